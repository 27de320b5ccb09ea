"""Tables of numbers, as solvers and spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.digits import Digits, digits_of
from rvf_exact.formats.text import at, plain, warn
from rvf_exact.geometry.rational import Extended, extended, unmarked

_NUMERIC = re.compile(
    r"[+-]?(?:[.,]?\d[\d.,' _]*+(?:[eE][+-]?\d+)?(?:/ ?\d+)?|inf(?:inity)?|nan)|true|false", re.I
)
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?"),
}
_SPACED = re.compile(r"[+-]?[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?")
UNSAVED_FORMULA = "=?"
_TRUTHS = {"true": "1", "false": "0"}
_RULE = re.compile(r"[-=_]{3,}")
_BRACKETED = re.compile(r"[(\[]+(.*?)[)\]]+,?")


@dataclass(frozen=True)
class Row:
    line: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Nonempty rows. Those before the first row of numbers are titles, or the header."""

    source: str
    delimiter: str
    headings: tuple[Row, ...]
    rows: tuple[Row, ...]
    others: tuple[int, ...] = ()
    """The lines that hold comments, a count of the rows, or what follows a rule."""

    def numbers(self, columns: Sequence[int]) -> Iterator[tuple[int, list[Extended]]]:
        """The line of each row, and its numbers in these columns."""
        mark = self.decimal_mark(columns)
        for row in self.rows:
            with at(self.source, row.line):
                yield row.line, [extended(spelled(row.cells[k], mark)) for k in columns]

    def digits(self, columns: Sequence[int]) -> list[Digits]:
        """What these columns show, whose numbers have been read."""
        return [*map(digits_of, self.texts(columns))]

    def texts(self, columns: Sequence[int]) -> list[list[str]]:
        mark = self.decimal_mark(columns)
        return [[spelled(row.cells[k], mark) for row in self.rows] for k in columns]

    def decimal_mark(self, columns: Sequence[int]) -> str:
        cells = [(row.line, row.cell(k)) for row in self.rows for k in columns]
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


def spelled(cell: str, mark: str) -> str:
    """With a decimal point, and no separators."""
    if not cell:
        raise InputError("a number is missing")
    if is_formula(cell):
        raise InputError("a formula has no saved value; open the file in a spreadsheet and save it")
    if _SPACED.fullmatch(cell) or _GROUPED[mark].fullmatch(cell):
        cell = "".join(c for c in cell if c.isdigit() or c in ("-", mark))
    elif mark == "," and "." in cell:
        raise InputError(f"{quoted(cell)} has a decimal point, where others have a comma")
    return _TRUTHS.get(cell.lower()) or cell.replace(mark, ".")


def is_formula(cell: str) -> bool:
    return cell == UNSAVED_FORMULA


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
    lines, comments = [], []
    for number, raw in enumerate(unmarked(plain(text)).split("\n"), 1):
        line = raw.strip(" ")
        bracketed = _BRACKETED.fullmatch(line.strip())
        if re.match(r"//|%|```|sep=.$", line):
            comments.append(number)
        elif line.strip():
            lines.append((number, bracketed[1] if bracketed else line))
    delimiter = _delimiter([line for _, line in lines if not line.startswith("#")])
    table = table_from(_split(lines, delimiter, source), source, delimiter)
    return replace(table, others=(*comments, *table.others))


def table_from(split: Iterator[Row], source: str, delimiter: str) -> Table:
    headings, rows, others = list[Row](), list[Row](), list[Row]()
    for row in (filled := (row for row in split if any(row.cells))):
        first = next(filter(None, row.cells))
        if _RULE.fullmatch(first) and rows:  # a rule ends the table, and a summary may follow it
            others += (later := [*filled])
            alike = (r for r in later if len(r.cells) == len(rows[-1].cells))
            if lines := [r.line for r in alike if all(map(is_numeric, r.cells))]:
                warn("the table ends at the dashes, so this row is left out", source, lines[0])
        elif _RULE.fullmatch(first) or (rows and first.startswith("#") and not _is_error(first)):
            others += [row] * any(map(str.isalnum, "".join(row.cells)))
        else:
            (rows if rows or _is_data(row) else headings).append(row)
    return Table(source, delimiter, (*headings,), (*rows,), tuple(row.line for row in others))


def without_count(table: Table, may_be_alone: bool) -> Table:
    """Less a first or last line that holds only the number of rows, which must be right."""
    for count, rest in ((table.rows[:1], table.rows[1:]), (table.rows[-1:], table.rows[:-1])):
        cells = [cell for row in count for cell in row.cells if cell]
        is_wide = all(sum(map(bool, row.cells)) > 1 for row in rest) and (rest or may_be_alone)
        if is_wide and len(cells) == 1 and re.fullmatch(r"[0-9]{1,18}", cells[0]):
            if int(cells[0]) == len(rest):
                return replace(table, rows=rest, others=(*table.others, count[0].line))
            if len(count[0].cells) == 1:
                cause = f"this row has 1 column. If it is a count, it should be {len(rest):,}"
                raise InputError(f"{cause}; is the file truncated?", table.source, count[0].line)
    return table


def note_runs(table: Table) -> None:
    """Blank lines or comments separate the runs of a heuristic, unless they follow every row."""
    rows, source = table.rows, table.source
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
    numeric = [is_numeric(cell) or is_formula(cell) for cell in filled]
    return not unnamed and any(numeric) and (numeric[0] or 2 * sum(numeric) >= len(filled))
