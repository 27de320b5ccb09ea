"""Writing frontiers as tables, which ``check`` reads as candidates."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import compress, count
from operator import is_not
from typing import Literal

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.workbook import is_workbook, write_workbook
from rvf_exact.formats.text import PathLike, printable, write_text
from rvf_exact.functions.function import Function, function_table
from rvf_exact.functions.result import Result, table_of
from rvf_exact.functions.sensitivity import Sensitivity, sensitivity_table
from rvf_exact.functions.table import Rows, as_float, corner_rows, titles_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, decimal_text, exact_text
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Model

_DIGITS_OF_A_DOUBLE = 17


def _csv_text(titles: Sequence[str], rows: Iterable[Iterable[str]]) -> str:
    return "".join(f"{line}\n" for line in (_csv_line(titles), *map(",".join, rows)))


def _csv_line(cells: Sequence[str]) -> str:
    """A text that a spreadsheet would run gets the apostrophe that makes it text."""
    out, texts = io.StringIO(), list(map(printable, cells))
    # Where lists are separated by semicolons, a spreadsheet would start a cell at each bare one.
    quoting: Literal[0, 1] = csv.QUOTE_ALL if ";" in "".join(texts) else csv.QUOTE_MINIMAL
    guarded = ("'" * text.lstrip().startswith(tuple("=+-@'")) + text for text in texts)
    csv.writer(out, lineterminator="", quoting=quoting).writerow(guarded)
    return out.getvalue()


def _decimal(value: int | Fraction) -> str:
    return exact_text(value) if value.denominator == 1 else _double(Fraction(value))


def _double(value: Fraction) -> str:
    rough = as_float(value)
    return repr(rough) if isinstance(rough, float) else decimal_text(value, _DIGITS_OF_A_DOUBLE)


def _in_sheet(text: str) -> float | str:
    """A fraction stays text, and so does a number that a sheet's 15 digits would change."""
    is_long = text.lstrip("-").isdigit() and len(text) > 15
    return (
        text
        if "/" in text or is_long or re.search(r"e[-+][3-9]\d\d|e.\d{4}", text)
        else float(text)
    )


def frontier_csv(model: Model, cells: Region[Cell], marks_ends: bool = False) -> str:
    """The cells alone, in doubles. A 1 under "open" marks a corner that they lack."""
    faces, (titles, _) = any(len(cell.vertices) > 2 for cell in cells), titles_of(model)
    marks = ["connected", *["face"] * faces, *["open"] * marks_ends]
    rows = []
    for cell, vertex, joined, number in corner_rows(cells):
        is_open = marks_ends and vertex not in cell and vertex not in cells
        own = {"connected": joined, "face": number, "open": int(is_open)}
        rows.append([*map(_double, vertex), *(str(own[mark]) for mark in marks)])
    return _csv_text([*model.objective_names, *(titles[mark] for mark in marks)], rows)


def write_table(
    result: Result | Function | Sensitivity,
    path: PathLike,
    *,
    exact: bool = False,
    sample: int | None = None,
    progress: Callable[[int], None] = lambda _: None,
) -> None:
    """Write the points of a result with their solutions as a CSV file or an .xlsx workbook.

    The rows are those of :meth:`Result.table` or :meth:`Function.table`, or a sensitivity report's.
    Numbers are decimals, or with ``exact`` fractions.

    >>> import rvf_exact as rvf
    >>> from pathlib import Path
    >>> x = rvf.continuous("x", upper="1/3")
    >>> result = rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(x)]))
    >>> rvf.write_table(result, "t.csv", exact=True)
    >>> Path("t.csv").read_text().split()
    ['f0,f1,connected,x', '0,0,1,0', '1/3,1/3,0,1/3']
    """
    if sample is not None and not isinstance(result, Result):
        raise InputError("only the table of a frontier takes a sample")
    if isinstance(result, Sensitivity):
        return _write_mixed(path, *sensitivity_table(result), exact)
    if isinstance(result, Function):
        return write_rows(path, *function_table(result), exact=exact, progress=progress)
    points = None if sample is None else result.frontier._spread(sample)
    return write_rows(path, *table_of(result, points), exact=exact, progress=progress)


def write_rows(
    path: PathLike,
    titles: Sequence[str],
    rows: Rows,
    exact: bool,
    progress: Callable[[int], None] = lambda _: None,
) -> None:
    """A row of a large LP shares most of its numbers with the one before."""
    spell, lines = exact_text if exact else _decimal, list[list[str]]()
    before: Sequence[object] = [None] * len(titles)
    for row in rows:
        lines.append(lines[-1].copy() if lines else [""] * len(row))
        for j in compress(count(), map(is_not, row, before)):
            lines[-1][j] = spell(row[j])
        before = row
        progress(len(lines))
    if is_workbook(path):
        write_workbook(path, titles, [map(_in_sheet, line) for line in lines])
        return
    _write_csv(path, _csv_text(titles, lines))


def _write_mixed(
    path: PathLike, titles: Sequence[str], rows: Iterable[Iterable[str | Extended]], exact: bool
) -> None:
    """Names, which stay text, and numbers."""

    def spelled(entry: str | Extended) -> tuple[str, bool]:
        if isinstance(entry, Fraction):
            return (exact_text if exact else _decimal)(entry), True
        return printable(entry) if isinstance(entry, str) else exact_text(entry), False

    lines = [[*map(spelled, row)] for row in rows]
    if is_workbook(path):
        sheet = [[_in_sheet(text) if is_number else text for text, is_number in r] for r in lines]
        return write_workbook(path, titles, sheet, "sensitivity")
    plain = ("", "-inf")
    cells = (
        [t if is_number or t in plain else _csv_line([t]) for t, is_number in r] for r in lines
    )
    return _write_csv(path, _csv_text(titles, cells))


def _write_csv(path: PathLike, text: str) -> None:
    """Without its mark, Excel reads UTF-8 in a local code page."""
    write_text(path, text if text.isascii() else f"\ufeff{text}")
