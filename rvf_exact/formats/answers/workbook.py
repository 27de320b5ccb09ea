"""Tables in .xlsx workbooks, through openpyxl."""

import io
import os
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.table import UNSAVED_FORMULA, Row, Table, table_from
from rvf_exact.formats.text import PathLike, plain, printable, replacing

MAX_BYTES = 32 * 2**20
_MOST_CELLS = 5_000_000
_MOST_ROWS, _MOST_COLUMNS = 2**20, 2**14  # of one sheet
_NO_DATE = datetime(1980, 1, 1)  # the same table gives the same bytes


def is_workbook(path: PathLike) -> bool:
    return os.fspath(path).lower().endswith(".xlsx")


def require_openpyxl(path: PathLike) -> Any:
    try:
        import openpyxl
    except ImportError:
        cause = "a workbook needs openpyxl: pip install openpyxl"
        raise InputError(cause, os.fspath(path)) from None
    return openpyxl


def read_workbook(path: PathLike) -> dict[str, Table]:
    """The sheets that have anything in them. A formula counts as the value that was saved."""
    source, openpyxl = os.fspath(path), require_openpyxl(path)
    try:
        with zipfile.ZipFile(path) as archive:  # it never unpacks more than an entry declares
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise InputError(f"it is past the limit of {MAX_BYTES >> 20} MiB, unpacked", source)
        with Path(path).open("rb") as file, warnings.catch_warnings(action="ignore"):
            books = (openpyxl.load_workbook(file, True, data_only=x).worksheets for x in (1, 0))
            sheets = {a.title: [*_rows(a, b, source)] for a, b in zip(*books, strict=True)}
    except InputError:
        raise
    except Exception as error:  # its parsers raise errors of every kind
        cause = getattr(error, "strerror", None) or "it is damaged, or not an .xlsx workbook"
        raise InputError(f"cannot read it: {cause}", source) from None
    filled = {name: rows for name, rows in sheets.items() if rows} or {"": []}
    return {name: table_from(iter(rows), source, "\t") for name, rows in filled.items()}


def _rows(values: Any, formulas: Any, source: str) -> Iterator[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # the size that a file states can be wrong, or huge
    cells = 0
    for number, (saved, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        if (cells := cells + len(saved)) > _MOST_CELLS or number > _MOST_ROWS:
            raise InputError(f"a sheet is past the limit of {_MOST_CELLS:,} cells", source)
        if any(texts := tuple(map(_text, saved, typed))):
            yield Row(number, texts)


def _text(saved: Any, typed: Any) -> str:
    """A formula that gave empty text has the type of text."""
    if saved.value is not None:
        return plain(str(saved.value)).strip()
    return UNSAVED_FORMULA if typed.data_type == "f" and saved.data_type == "n" else ""


def write_workbook(
    path: PathLike,
    titles: Sequence[str],
    rows: Sequence[Iterable[float | str]],
    name: str = "frontier",
) -> None:
    """Text stays text, even where it looks like a formula or a date."""
    openpyxl = require_openpyxl(path)
    if len(titles) > _MOST_COLUMNS or len(rows) >= _MOST_ROWS:
        raise InputError("this table is too large for a sheet; write CSV", os.fspath(path))
    with replacing(path) as file:  # openpyxl needs the disk too, so its errors belong in here
        file.write(_packed(openpyxl, titles, rows, name))


def _packed(
    openpyxl: Any, titles: Sequence[str], rows: Iterable[Iterable[float | str]], name: str
) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    book.properties.created = book.properties.modified = _NO_DATE
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"
    for number, title in enumerate(titles, 1):
        column = sheet.column_dimensions[openpyxl.utils.get_column_letter(number)]
        column.width = min(max(len(title) + 2, 10), 60)

    def cell(value: float | str) -> Any:
        found = openpyxl.cell.WriteOnlyCell(sheet, value)
        found.data_type = "s" if isinstance(value, str) else "n"
        return found

    try:
        for row in (map(printable, titles), *rows):
            sheet.append([*map(cell, row)])
        sheet.close()
    except OSError:
        with suppress(OSError, AttributeError):  # or else it fails again when it is collected
            sheet._writer.close()
        raise
    openpyxl.writer.excel.ExcelWriter(book, zipfile.ZipFile(draft := io.BytesIO(), "w")).save()
    with zipfile.ZipFile(draft) as dated, zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in dated.namelist():
            archive.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
