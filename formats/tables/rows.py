"""The rows of a delimited text or a workbook, as stripped text, with blank ones left out."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ...core import InputError
from ..files import InputFile
from ..limits import LARGEST_FILE

Row = tuple[int, list[str]]

SAMPLE = 100  # rows that tell the separator and hold the header

_SEPARATORS = ("\t", ";", "|", ",", " ")  # a comma or space may well stand inside the others' cells
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\n])"?\s*', re.IGNORECASE)


class Rows(NamedTuple):
    """`unit` is what messages put before a row's number.

    `sheet` is the one read, among a workbook's `sheets`.
    With `are_quoted`, the first two lines start with a quotation mark.
    """

    rows: Iterator[Row]
    format: str
    separator: str = "\t"
    unit: str = "line"
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    are_quoted: bool = False


def delimited_rows(file: InputFile, is_header: Callable[[list[str]], bool]) -> Rows:
    lines = file.raw_lines()
    if file.suffix == ".tntp":
        lines = map(_without_tntp_marks, lines)
    start = list(islice(lines, SAMPLE))
    if start and (declared := _SEPARATOR_LINE.fullmatch(start[0])):
        start[0], separator = "\n", declared[1]
    else:
        separator = _separator(start, is_header)
    format = {"\t": "TSV", " ": "text table"}.get(separator, "CSV")
    are_quoted = all(line.startswith('"') for line in start[:2])
    return Rows(_split(chain(start, lines), separator), format, separator, are_quoted=are_quoted)


def _without_tntp_marks(line: str) -> str:
    """TNTP's tables of nodes and flows end rows with a semicolon, and may have metadata and a ~ header."""
    return "\n" if line.lstrip().startswith("<") else " ".join(re.sub("[~:;]", " ", line).split()) + "\n"


def _split(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))  # a geometry may fill megabytes
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line, strip = 1, str.strip
    try:
        for raw in reader:
            if any(cells := list(map(strip, raw))):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: a quotation mark is misplaced ({error})") from None


def _separator(lines: list[str], is_header: Callable[[list[str]], bool]) -> str:
    """The one that gives a known header, else the one that splits most rows, else a space."""
    shares = {}
    for separator in _SEPARATORS:
        rows = []
        with contextlib.suppress(InputError):
            for _, cells in _split(lines, separator):
                rows.append(cells)
        header = next(filter(is_header, rows), None)
        if header is not None and _fits(header, rows[-1], separator):
            return separator
        body = [cells for cells in rows if not cells[0].startswith("#")][-SAMPLE // 2 :]
        shares[separator] = sum(len(cells) > 1 for cells in body) / max(len(body), 1)
    return next((separator for separator, share in shares.items() if share > 0.5), " ")


def _fits(header: list[str], row: list[str], separator: str) -> bool:
    """Tabs may only be lining columns up, and spaces also part a title such as "Links from A to B"."""
    if separator == " ":
        return len(header) == len(row) and not any(re.search(r"\w[,;|]", cell) for cell in header)
    return separator != "\t" or not any(row[len(header) :])
