"""Choosing a reader by a file's content, and by its suffix where the content is too broken to tell."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...core import InputError, Network
from ...core.keys import Pairs
from ...core.problems import PROBLEMS
from ..dataset import Dataset, Demand, Entry, real_demands
from ..documents import parse_json, record
from ..files import InputFile
from ..messages import located, shown
from ..native.instance import instance_dataset
from ..options import Options
from ..tables.names import NodeFinder
from .demands import table_demands
from .dimacs import dimacs_dataset
from .edge_list import edge_list_dataset, with_node_table
from .flow_graphs import flow_entries
from .gml import gml_dataset
from .graphml import graphml_dataset
from .markup import parse_xml
from .node_link import node_link_dataset
from .sndlib import native_dataset, xml_dataset
from .tntp import tntp_dataset, tntp_trips

_SIGNS = {
    "json": r"\A(\{|\[\s*[\[{])",
    "tntp": r"^[ \t]*<(NUMBER OF (ZONES|NODES|LINKS)|END OF METADATA)>",
    "xml": r"\A<[?!a-z]",
    "sndlib": r"\A\?SNDlib|^[ \t]*NODES[ \t]*\([ \t]*$",
    "gml": r"^[ \t]*graph\s{0,99}\[",
    "dimacs": r"\A((c.*)?\n[ \t]*+)*+p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+",
    "flows": r"\A(#.*+\s++)++\d+[ \t]*\n",
}
_SUFFIXES = {
    ".json": "json",
    ".tntp": "tntp",
    ".xml": "xml",
    ".graphml": "xml",
    ".gml": "gml",
    ".max": "dimacs",
    ".graph": "flows",
    ".grp": "flows",
}
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook; save it as .xlsx or CSV",
    b"BZh9": "packed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "packed with xz; unpack it, or use gzip",
    b"%PDF": "a PDF, not a network",
}


def entries(file: InputFile, options: Options) -> Iterator[Entry]:
    """The networks in a file; only flow files hold more than one."""
    format = _format(file)
    if options.sheet is not None and not file.is_workbook:
        raise InputError("--sheet is for xlsx workbooks, and this is none")
    if format == "flows":
        yield from flow_entries(file.lines(), file.name, options.graph)
    elif options.graph not in (None, 0, "0"):
        raise InputError("it holds one network, so --graph does not apply")
    else:
        yield Entry(file.name, partial(_only_dataset, file, format, options))


def with_side_files(dataset: Dataset, options: Options) -> Dataset:
    """The dataset with what the files of --nodes and --demands add."""
    if options.nodes is not None:
        with located(f"--nodes {options.nodes}"):
            file = InputFile(options.nodes, options.encoding)
            dataset = replace(dataset, network=with_node_table(dataset.network, file, options))
    if options.demands is not None:
        with located(f"--demands {options.demands}"):
            signed = _has_signed_pairs(options.problem or dataset.problem)
            demands = _demands(InputFile(options.demands, options.encoding), dataset.network, options, signed)
        dataset = replace(dataset, demands=real_demands(demands, options.demands))
    return dataset


def _has_signed_pairs(kind: str | None) -> bool:
    keys = PROBLEMS[kind].keys if kind else ()
    return any(isinstance(key.type, Pairs) and key.type.signed for key in keys)


def _format(file: InputFile) -> str:
    if file.is_workbook:
        return "table"
    for start, what in _FOREIGN.items():
        if file.data(len(start)) == start:
            raise InputError(f"it is {what}")
    if not file.head:
        raise InputError("the file is empty")
    if (zero := file.head.find("\0")) >= 0:
        line = file.head.count("\n", 0, zero) + 1
        raise InputError(f"line {line} holds a NUL byte, so this is neither text nor an xlsx workbook")
    signs = (
        name for name, sign in _SIGNS.items() if re.search(sign, file.head, re.IGNORECASE | re.MULTILINE)
    )
    return next(signs, _SUFFIXES.get(file.suffix, "table"))


def _only_dataset(file: InputFile, format: str, options: Options) -> Dataset:
    if format == "json":
        document = record(parse_json(file.text()), "the document", ())
        is_node_link = "nodes" in document and not document.keys() & {"format", "problem"}
        return (node_link_dataset if is_node_link else instance_dataset)(document, file.name)
    if format == "xml":
        root = parse_xml(file.text())
        if root.tag not in ("graphml", "network"):
            raise InputError(f"its root element is {shown(root.tag)}; only GraphML and SNDlib XML are read")
        return (graphml_dataset if root.tag == "graphml" else xml_dataset)(root, file.name)
    if format == "gml":
        return gml_dataset(file.text(), file.name)
    if format == "table":
        return edge_list_dataset(file, options)
    by_line = {"tntp": tntp_dataset, "sndlib": native_dataset, "dimacs": dimacs_dataset}
    return by_line[format](file.lines(), file.name)


def _demands(file: InputFile, network: Network, options: Options, signed: bool) -> list[Demand]:
    format, find = _format(file), NodeFinder(network)
    if format == "table":
        return table_demands(file, network, options, signed)
    if format == "tntp":
        return tntp_trips(file.lines(), find, file.path)
    if format == "flows" or (demands := _only_dataset(file, format, options).demands) is None:
        raise InputError("it holds no demands")
    return [
        (find(origin, "origin"), find(destination, "destination"), amount)
        for origin, destination, amount in demands
    ]
