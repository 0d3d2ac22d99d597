"""`write`: a problem or a result, in the format that the file's name says."""

import json
from pathlib import Path

from ...core import InputError, Problem, Result
from ..documents import laid_out
from ..files import FilePath, save_bytes, save_text
from ..native.instance import problem_to_dict
from .result_tables import result_table, table_names
from .spreadsheets import csv_text, workbook_bytes

_OTHER_FORMATS = """.csv .tsv .xlsx .xlsm .xls .ods .parquet .gml .graphml .gexf .xml .geojson .gpkg .shp
    .tntp .max .graph .grp .dot .gv .net .lgf .edgelist .lp .mps .toml .yaml .yml .html .tex .png .svg .pdf
    .ngraph .pkl .pickle .zip .bz2 .xz"""


def write(problem: Problem | Result, path: FilePath) -> None:
    """Save a problem as netgap/1, or a result as .json, .csv or .xlsx; gzipped if the name ends in .gz."""
    if isinstance(problem, Result):
        _write_result(problem, path)
    elif (suffix := suffix_of(path)) in _OTHER_FORMATS.split():
        raise InputError(
            f"a problem is written as netgap/1, which is JSON, not {suffix}; end the name in .json"
        )
    else:
        save_text(laid_out(problem_to_dict(problem)), path)


def suffix_of(path: FilePath) -> str:
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def result_format(path: FilePath) -> str:
    if (suffix := suffix_of(path)) not in (".json", ".csv", ".xlsx"):
        raise InputError(f"a result is written as .json, .csv or .xlsx, and {str(path)!r} is none of them")
    return suffix


def _write_result(result: Result, path: FilePath) -> None:
    suffix = result_format(path)
    if suffix == ".json":
        save_text([json.dumps(result.to_dict()), "\n"], path)
    elif suffix == ".csv":
        columns = result_table(result, "summary" if result.solution is None else None)
        save_text([csv_text([columns, *zip(*columns.values())])], path)
    else:
        names = dict.fromkeys(["summary", *table_names(result)])
        save_bytes(workbook_bytes({name: result_table(result, name) for name in names}), path)
