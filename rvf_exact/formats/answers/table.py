"""Tables of numbers, as solvers and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.digits import Digits, digits_of
from rvf_exact.formats.text import at, plain, warn
from rvf_exact.geometry.rational import Extended, extended

_NUMERIC = re.compile(
    r"[+-]?(?:[.,]?\d[\d.,' _]*+(?:[eE][+-]?\d+)?(?:/ ?\d+)?|inf(?:inity)?|nan)|true|false", re.I
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"),
}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?")
_TRUTHS = {"true": "1", "false": "0"}
_RULE = re.compile(r"[-=_]{3,}")
_BRACKETED = re.compile(r"[(\[]+(.*?)[)\]]+,?")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """Nonempty rows. Those before the first row of numbers are titles, or the header."""

    source: str
    delimiter: str
    headings: tuple[Row, ...]
    rows: tuple[Row, ...]

    def numbers(self, columns: Sequence[int]) -> Iterator[tuple[int, list[Extended]]]:
        """The line of each row, and its numbers in these columns."""
        mark = self._decimal_mark(columns)
        for row in self.rows:
            with at(self.source, row.line):
                yield row.line, [extended(_spelled(row.cells[k], mark)) for k in columns]

    def digits(self, columns: Sequence[int]) -> list[Digits]:
        """What these columns show, whose numbers have been read."""
        return [*map(digits_of, self.texts(columns))]

    def texts(self, columns: Sequence[int]) -> list[list[str]]:
        mark = self._decimal_mark(columns)
        return [[_spelled(row.cells[k], mark) for row in self.rows] for k in columns]

    def _decimal_mark(self, columns: Sequence[int]) -> str:
        cells = [(row.line, row.cells[k]) for row in self.rows for k in columns]
        commas = [(line, cell) for line, cell in cells if "," in cell]
        if not commas:
            return "."
        line, cell = commas[0]
        for mark, grouped in _GROUPED.items():  # a number with both marks settles it
            if any(mark in c and grouped.fullmatch(c) for _, c in commas):
                return mark
        grouping = self.delimiter != ";" and all(_GROUPED["."].fullmatch(c) for _, c in commas)
        if grouping or any("." in cell or cell.count(",") > 1 for _, cell in cells):
            cause = f"the comma in {quoted(cell)} may be a decimal mark or a thousands separator"
            raise InputError(f"{cause}; write decimal points and no separators", self.source, line)
        return ","


def _spelled(cell: str, mark: str) -> str:
    """With a decimal point, and no separators."""
    if not cell:
        raise InputError("a number is missing")
    if _SPACED.fullmatch(cell) or _GROUPED[mark].fullmatch(cell):
        cell = "".join(c for c in cell if c.isdigit() or c in ("-", mark))
    elif mark == "," and "." in cell:
        raise InputError(f"{quoted(cell)} has a decimal point, where others have a comma")
    return _TRUTHS.get(cell.lower()) or cell.replace(mark, ".")


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def _delimiter(lines: Sequence[str]) -> str:
    """Go by the lines that are mostly digits, since a title may hold anything."""
    sample = [line for line in lines[:200] if not re.search(r"[^\W\d_]{4}", line)] or lines[-1:]
    for delimiter in ";\t|":
        if any(delimiter in line.strip(" \t" if delimiter != "\t" else " ") for line in sample):
            return " " if delimiter == "\t" and _spaces_separate_too(sample) else delimiter
    commas = [line for line in sample if "," in line]
    spaced = (re.search(r"\d +[-+\d]", line) and not re.search(r',\s|"', line) for line in commas)
    return " " if all(spaced) else ","  # "1,5 2,5" has decimal commas


def _spaces_separate_too(lines: Sequence[str]) -> bool:
    """Whether only tabs and spaces together make the rows of numbers equally long."""
    rows = [line for line in lines if all(map(is_numeric, line.split()))]
    cells = [[cell.strip() for cell in line.split("\t") if cell.strip()] for line in rows]
    glued = any(" " in cell and not _SPACED.fullmatch(cell) for row in cells for cell in row)
    uneven = len(set(map(len, cells))) > 1
    return (glued or uneven) and len({len(line.split()) for line in rows}) == 1


def _split(lines: Sequence[tuple[int, str]], delimiter: str, source: str) -> Iterator[Row]:
    for number, line in lines:
        if delimiter == " " and '"' not in line:
            cells = line.split()
        else:
            try:
                cells = next(
                    csv.reader(io.StringIO(line), delimiter=delimiter, skipinitialspace=True)
                )
            except csv.Error as error:
                raise InputError(str(error), source, number) from None
        yield Row(number, tuple(cell.strip().removeprefix("'") for cell in cells))


def parse_table(text: str, source: str) -> Table:
    lines = []
    for number, raw in enumerate(plain(text).replace("≈", "").split("\n"), 1):
        line = raw.strip(" ")
        bracketed = _BRACKETED.fullmatch(line.strip())
        if line.strip() and not re.match(r"//|%|```|sep=.$", line):
            lines.append((number, bracketed[1] if bracketed else line))
    delimiter = _delimiter([line for _, line in lines if not line.startswith("#")])
    return table_from(_split(lines, delimiter, source), source, delimiter)


def table_from(split: Iterator[Row], source: str, delimiter: str) -> Table:
    headings: list[Row] = []
    rows: list[Row] = []
    for row in split:
        filled = [cell for cell in row.cells if cell]
        if not filled or (rows and filled[0].startswith("#") and not _is_error(filled[0])):
            continue
        if _RULE.fullmatch(filled[0]):
            if rows:  # a rule ends the table, and a summary may follow it
                alike = (r for r in split if len(r.cells) == len(rows[-1].cells))
                for later in islice((r for r in alike if all(map(is_numeric, r.cells))), 1):
                    warn(
                        "the table ends at the dashes, so this row is left out", source, later.line
                    )
                break
        elif rows or _is_data(row):
            rows.append(row)
        else:
            headings.append(row)
    _note_runs(rows, source)
    return Table(source, delimiter, tuple(headings), tuple(rows))


def _note_runs(rows: Sequence[Row], source: str) -> None:
    """Blank lines or comments separate the runs of a heuristic, unless they follow every row."""
    starts = [row.line for before, row in pairwise(rows) if row.line > before.line + 1]
    if 0 < len(starts) < len(rows) - 1:
        text = f"blank lines or comments separate {len(starts) + 1} runs, which are joined into one"
        warn(f"{text}; to judge them one by one, give each a file", source, starts[0])


def _is_error(cell: str) -> bool:
    """A spreadsheet's #N/A or #DIV/0! is no comment."""
    return bool(re.fullmatch(r"#[A-Z/0]+[!?]?|#{3,}", cell))


def counts_from(start: int, cells: Sequence[str]) -> bool:
    return list(cells) == [str(start + k) for k in range(len(cells))]


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    if filled[0].startswith("#") and not _is_error(filled[0]):
        return False
    whole = [re.sub(r"(?i)\.0*(e\+?0+)?$", "", cell) for cell in filled]
    unnamed = not row.cells[0] and (counts_from(0, whole) or counts_from(1, whole))  # pandas
    numeric = sum(map(is_numeric, filled))
    return not unnamed and numeric > 0 and (is_numeric(filled[0]) or 2 * numeric >= len(filled))
