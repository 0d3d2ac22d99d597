"""xlsx workbooks, through openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from ...core import InputError
from ...core.errors import suggestion
from ..files import InputFile
from ..limits import check_size
from .numerals import StoredNumber
from .rows import SAMPLE, Row, Rows

_MOST_ROWS = 2**20  # Excel's own limit


def workbook_rows(
    file: InputFile, sheet: str | None, usual_titles: tuple[str, ...], is_header: Callable[[list[str]], bool]
) -> Rows:
    """The rows of the named sheet, else of the only one with content, a usual title or a known header."""
    import openpyxl

    data = io.BytesIO(file.data())
    with _damage_reported(), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and extensions, which are not read
        with zipfile.ZipFile(data) as archive:
            check_size(sum(part.file_size for part in archive.infolist()), len(data.getvalue()))
        book = openpyxl.load_workbook(data, read_only=True, data_only=True)
        sheets = {page.title: page for page in book.worksheets if next(_rows(page), None)}
    headed = [
        title
        for title, page in sheets.items()
        if any(is_header(row) for _, row in islice(_rows(page), SAMPLE))
    ]
    title = _title(list(sheets), sheet, usual_titles, headed)
    # Numbers typed as text may follow either convention, as they may between semicolons.
    return Rows(_rows(sheets[title]), f"xlsx sheet {title!r}", ";", f"sheet {title!r}, row")


def _title(titles: list[str], wanted: str | None, usual: tuple[str, ...], headed: list[str]) -> str:
    if not titles:
        raise InputError("the workbook is empty")
    listing = ", ".join(map(repr, titles))
    if wanted is not None:
        if wanted not in titles:
            raise InputError(
                f"no sheet {wanted!r} has content{suggestion(wanted, titles) or f'; there are {listing}'}"
            )
        return wanted
    likely = titles if len(titles) == 1 else [title for title in titles if title.strip().lower() in usual]
    likely = likely or headed
    if len(likely) != 1:
        option = "add --sheet NAME or " * ("edges" in usual)
        raise InputError(f"it has the sheets {listing}; {option}call the one to read {usual[0]!r}")
    return likely[0]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the stored size may be wrong, and would cut rows off
    with _damage_reported():
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if number > _MOST_ROWS:
                raise InputError(f"it has more than {_MOST_ROWS:,} rows, the limit")
            if any(cells := list(map(_text, values))):
                yield number, cells


def _text(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(value)
    return "" if value is None else str(value).strip()


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl passes on whatever zipfile, zlib, XML or its own checks raise
        raise InputError(
            "it is a zip archive but no sound xlsx workbook; unpack it, or save it again"
        ) from None
