"""Tables in .xlsx workbooks, through openpyxl."""

import io
import os
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.table import Row, Table, table_from
from rvf_exact.formats.text import PathLike, plain, printable, replacing, warn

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


def read_workbook(path: PathLike) -> Table:
    """The first sheet that has anything in it. A formula counts as the value that was saved."""
    source, openpyxl = os.fspath(path), require_openpyxl(path)
    try:
        with zipfile.ZipFile(path) as archive:  # it never unpacks more than an entry declares
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise InputError(f"it is past the limit of {MAX_BYTES >> 20} MiB, unpacked", source)
        with Path(path).open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheets = [(s.title, rows) for s in book.worksheets if (rows := [*_rows(s, source)])]
    except InputError:
        raise
    except Exception as error:  # its parsers raise errors of every kind
        cause = getattr(error, "strerror", None) or "it is damaged, or not an .xlsx workbook"
        raise InputError(f"cannot read it: {cause}", source) from None
    if len(sheets) > 1:
        warn(f"only the sheet {quoted(sheets[0][0])} is read", source)
    return table_from(iter(sheets[0][1] if sheets else ()), source, "\t")


def _rows(sheet: Any, source: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # the size that a file states can be wrong, or huge
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(values)) > _MOST_CELLS or number > _MOST_ROWS:
            raise InputError(f"a sheet is past the limit of {_MOST_CELLS:,} cells", source)
        if any(value is not None for value in values):
            texts = ("" if value is None else plain(str(value)).strip() for value in values)
            yield Row(number, tuple(texts))


def write_workbook(
    path: PathLike, titles: Sequence[str], rows: Sequence[Iterable[float | str]]
) -> None:
    """Text stays text, even where it looks like a formula or a date."""
    openpyxl = require_openpyxl(path)
    if len(titles) > _MOST_COLUMNS or len(rows) >= _MOST_ROWS:
        raise InputError("this table is too large for a sheet; write CSV", os.fspath(path))
    book = openpyxl.Workbook(write_only=True)
    book.properties.created = book.properties.modified = _NO_DATE
    sheet = book.create_sheet("frontier")
    sheet.freeze_panes = "A2"
    for number, title in enumerate(titles, 1):
        column = sheet.column_dimensions[openpyxl.utils.get_column_letter(number)]
        column.width = min(max(len(title) + 2, 10), 60)

    def cell(value: float | str) -> Any:
        found = openpyxl.cell.WriteOnlyCell(sheet, value)
        found.data_type = "s" if isinstance(value, str) else "n"
        return found

    for row in (map(printable, titles), *rows):
        sheet.append([*map(cell, row)])
    openpyxl.writer.excel.ExcelWriter(book, zipfile.ZipFile(draft := io.BytesIO(), "w")).save()
    with zipfile.ZipFile(draft) as dated, zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in dated.namelist():
            archive.writestr(zipfile.ZipInfo(name), dated.read(name), zipfile.ZIP_DEFLATED)
    with replacing(path) as file:
        file.write(packed.getvalue())
