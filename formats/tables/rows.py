"""The rows of a delimited text or a workbook, as stripped text, with blank ones left out."""

import contextlib
import csv
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, repeat
from typing import NamedTuple

import numpy as np

from ...core import InputError
from ..files import InputFile
from ..limits import LARGEST_FILE

Row = tuple[int, list[str]]

SAMPLE = 100  # rows that tell the separator and hold the header

_SEPARATORS = ("\t", ";", "|", ",", " ")  # a comma or space may well stand inside the others' cells
_RUN = 1024  # lines
_OTHER_SPACES = [space for space in map(chr, range(0x3001)) if space.isspace() and space not in " \n"]
_SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\n])"?\s*', re.IGNORECASE)


class Rows(NamedTuple):
    """`head` holds a sample's worth of rows or more, and `rest` the others in runs.

    `unit` is what messages put before a row's number. `sheet` is the one read, among a workbook's `sheets`.
    With `are_quoted`, the first two lines start with a quotation mark.
    """

    head: list[Row]
    rest: Iterator[Iterable[Row]]
    format: str
    separator: str = "\t"
    unit: str = "line"
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    are_quoted: bool = False


@dataclass(frozen=True)
class TidyLines:
    """Lines without quotes or padding, which are split several times as fast as the csv module reads them."""

    first: int
    lines: list[str]
    separator: str

    def __iter__(self) -> Iterator[Row]:
        return enumerate((line[:-1].split(self.separator) for line in self.lines), self.first)

    def columns(self, width: int, header: list[str] | None) -> list[list[str]] | None:
        """None unless each line is a full row, and no comment, total or repeat of the header."""
        text, separator = "".join(self.lines), self.separator
        if set(map(str.count, self.lines, repeat(separator))) != {width - 1}:
            return None
        if ("#" in text and "\n#" in f"\n{text}") or (header and f"{separator.join(header)}\n" in self.lines):
            return None
        cells = text[:-1].replace("\n", separator).split(separator)
        return None if "" in cells[1::width] else [cells[column::width] for column in range(width)]


def with_head(runs: Iterator[Iterable[Row]]) -> tuple[list[Row], Iterator[Iterable[Row]]]:
    """The `head` and the `rest` of some runs of rows."""
    head: list[Row] = []
    while len(head) < SAMPLE and (run := next(runs, None)) is not None:
        head += run
    return head, runs


def in_runs(rows: Iterator[Row]) -> Iterator[list[Row]]:
    while run := list(islice(rows, _RUN)):
        yield run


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
    return Rows(*with_head(_runs(chain(start, lines), separator)), format, separator, are_quoted=are_quoted)


def _without_tntp_marks(line: str) -> str:
    """TNTP's tables of nodes and flows end rows with a semicolon, and may have metadata and a ~ header."""
    return "\n" if line.lstrip().startswith("<") else " ".join(re.sub("[~:;]", " ", line).split()) + "\n"


def _runs(lines: Iterator[str], separator: str) -> Iterator[Iterable[Row]]:
    number = 1
    while block := list(islice(lines, _RUN)):
        text = "".join(block)
        if '"' in text or separator == " ":  # a quoted cell may run on past the block
            yield from in_runs(_parsed(chain(block, lines), separator, number))
        elif _is_tidy(f"\n{text}", separator):
            yield TidyLines(number, block, separator)
        else:
            yield _parsed(block, separator, number)
        number += len(block)


def _is_tidy(text: str, separator: str) -> bool:
    """Whether no cell needs stripping, and each line is ended and has a first cell."""
    if text[-1] != "\n" or not separator.isascii() or any(s in text for s in _OTHER_SPACES if s != separator):
        return False
    data = np.frombuffer(text.encode("utf-8", "surrogatepass"), np.uint8)
    is_end, is_space = data == ord("\n"), data == ord(" ")
    is_edge = is_end | (data == ord(separator))
    return not ((is_end | is_space)[:-1] & is_edge[1:] | is_edge[:-1] & is_space[1:]).any()


def _parsed(lines: Iterable[str], separator: str, first: int) -> Iterator[Row]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))  # a geometry may fill megabytes
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line, strip = first, str.strip
    try:
        for raw in reader:
            if any(cells := list(map(strip, raw))):
                yield line, cells
            line = reader.line_num + first
    except csv.Error as error:
        raise InputError(f"line {line}: a quotation mark is misplaced ({error})") from None


def _separator(lines: list[str], is_header: Callable[[list[str]], bool]) -> str:
    """The one that gives a known header, else the one that splits most rows, else a space."""
    shares = {}
    for separator in _SEPARATORS:
        rows = []
        with contextlib.suppress(InputError):
            for _, cells in _parsed(lines, separator, 1):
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
