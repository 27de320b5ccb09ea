"""Candidates in CSV or plain columns: which column is what."""

import re
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from itertools import chain

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import (
    Candidate,
    Kind,
    Unjudged,
    ignored,
    leaving,
    listing,
    rounded_part,
    with_solutions,
)
from rvf_exact.formats.answers.digits import Digits
from rvf_exact.formats.answers.table import Row, Table, counts_from, is_numeric, spelled
from rvf_exact.formats.models.names import folded, positions
from rvf_exact.formats.text import at, printable, warn
from rvf_exact.functions.table import titles_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Vector, counted, parse_rational
from rvf_exact.model.model import Model

_INDEX_NAMES = ("", "#", "index", "id", "row", "no", "no.", "nr", "unnamed: 0")
_EXTRA_NAMES = ("connected", "face")
_FLAGS = {"true": True, "yes": True, "false": False, "no": False, "": False}


def _titles(row: Row) -> list[str]:
    """A header may be commented out."""
    first, *rest = row.cells
    return rest if first == "#" and rest else [first.lstrip("# "), *rest]


def _width(table: Table) -> int:
    return max((k + 1 for row in table.rows for k, cell in enumerate(row.cells) if cell), default=0)


def _header(table: Table, names: Sequence[str]) -> tuple[int, list[str]]:
    """The heading that knows most of the names, else the last one that is as wide as the rows."""
    wanted, width = {folded(name) for name in (*names, *_EXTRA_NAMES)}, _width(table)
    options = []
    for row in table.headings:
        titles = (
            list(row.cells) if row.cells[0] == "#" and len(row.cells) == width else _titles(row)
        )
        known = len(wanted & set(map(folded, titles)))
        spare = int(width > 1 and _counts_rows(table, 0))  # a column of row numbers needs no name
        numbered = not titles[0] and len(titles) > 1 and all(map(is_numeric, titles[1:]))
        if (
            known
            or numbered
            or (sum(map(bool, titles)) >= max(width - spare, 1) and not any(titles[width:]))
        ):
            options.append((known, row.line, titles))
    _, line, titles = max(options, default=(0, 0, []))
    if titles and len(titles) == width - 1 and _counts_rows(table, 0):  # R leaves it out
        titles = ["", *titles]
    return line, titles


def _counts_rows(table: Table, column: int) -> bool:
    cells = [row.cells[column] for row in table.rows]
    return counts_from(0, cells) or counts_from(1, cells)


def _is_flags(table: Table, column: int) -> bool:
    cells = (row.cells[column].lower() if column < len(row.cells) else "?" for row in table.rows)
    return all(cell in _FLAGS or re.fullmatch(r"[01](?:[.,]0*)?", cell) for cell in cells)


def columns_of(
    table: Table,
    model: Model,
    names: Sequence[str],
    optional: Sequence[str] = (),
    flags: bool = False,
) -> dict[str, int]:
    """The column of each name, and of "connected" and "face" under those keys with a "+" first."""
    line, titles = _header(table, names)
    with at(table.source, line):
        found = positions(names, titles, model)
        others = ["" if k in found.values() else title for k, title in enumerate(titles)]
        mark_titles, _ = titles_of(model)
        meanings = {mark_titles[name]: name for name in _EXTRA_NAMES if flags}
        marks = positions([*meanings], others, model)
    extras = {f"+{meanings[title]}": k for title, k in marks.items()}
    if any(name not in found and name not in optional for name in names):
        found = _by_position(table, names, optional, flags, line, titles, found, extras)
    columns = found | extras
    needed = max(found.values(), default=-1) + 1
    for row in table.rows:
        if len(row.cells) < needed or (titles and any(row.cells[len(titles) :])):
            cause = f"this row has {counted(len(row.cells), 'column')}, not {len(titles) or needed}"
            raise InputError(
                cause + "; is it truncated?" * (len(row.cells) < needed), table.source, row.line
            )
    return columns


def _by_position(
    table: Table,
    names: Sequence[str],
    optional: Sequence[str],
    flags: bool,
    line: int,
    titles: Sequence[str],
    found: dict[str, int],
    extras: dict[str, int],
) -> dict[str, int]:
    """Without the names, the columns must be in the model's order. Adds to ``extras``."""
    first = table.rows[0]
    free = [k for k in range(_width(table)) if k not in extras.values()]
    for row in () if titles else table.rows:
        if _filled(row) != _filled(first):
            cause = (
                f"this row has {counted(_filled(row), 'column')}, and the first {_filled(first)}"
            )
            raise InputError(cause, table.source, row.line)
    free = [k for k in free if any(k < len(row.cells) and row.cells[k] for row in table.rows)]
    required = [name for name in names if name not in optional]
    is_index = titles and free and folded(titles[free[0]]) in _INDEX_NAMES
    if is_index and (len(free) > len(required) or not titles[free[0]]):
        free = free[1:]
    # No header, or one that only numbers the columns.
    numbered = any(counts_from(start, [*filter(None, titles)]) for start in (0, 1))
    if numbered and len(free) > len(required):
        # A constant objective may be left out, which shows when its column would not be constant.
        varies = any(
            name in optional
            and k < len(free)
            and len({row.cells[free[k]] for row in table.rows}) > 1
            for k, name in enumerate(names)
        )
        surplus = len(free) - len(required if varies else names)
        joined = flags and surplus > 0 and _is_flags(table, free[-1])
        indexed = surplus > 0 and _counts_rows(table, free[0])
        if joined and indexed and surplus == 1:
            cause = "either the first column counts rows or the last is connected; add a header"
            raise InputError(cause, table.source, first.line)
        if joined:
            extras["+connected"] = free.pop()
        free = free[indexed:]
    present = names if len(free) == len(names) else required
    columns = dict(zip(present, free, strict=False))
    if any(columns.get(name) != k for name, k in found.items()):
        known, lacking = next(iter(found)), next(name for name in required if name not in found)
        cause = f"the header has {quoted(known)}, but no column is named {quoted(lacking)}"
        raise InputError(cause, table.source, line)
    if len(free) != len(present):
        wanted = ", ".join(map(quoted, names[:8])) + ", ..." * (len(names) > 8)
        cause = f"expected a column for each of {wanted}, by name or in that order"
        raise InputError(
            f"{cause}, but found {counted(len(free), 'column')}", table.source, line or first.line
        )
    if not numbered:
        warn(
            "the header does not have the model's names, so columns go by order", table.source, line
        )
    return columns


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def finite(table: Table, line: int, values: Sequence[Extended]) -> Vector:
    exact = tuple(value for value in values if isinstance(value, Fraction))
    if len(exact) < len(values):
        raise InputError("expected a finite number", table.source, line)
    return exact


def names_known(table: Table, model: Model) -> int:
    """How many of the model's objectives and variables stand in the table's headings."""
    titles = {folded(title) for row in table.headings for title in _titles(row)}
    names = (*model.objective_names, *(variable.name for variable in model.variables))
    return len(titles.intersection(map(folded, names)))


def guess_kind(table: Table, model: Model) -> Kind:
    def has_all(names: Sequence[str]) -> bool:
        with suppress(InputError):
            found = (positions(names, _titles(row), model) for row in table.headings)
            return any(len(each) == len(names) for each in found)
        return True  # a name is there twice, which the kind's own reader reports

    headers = [set(map(folded, _titles(row))) for row in table.headings]
    if has_all(model.objective_names):
        return "frontier"
    if any(titles & {"value", "z(zeta)", "z(ζ)"} or {"zeta", "z"} <= titles for titles in headers):
        return "values"
    return "parts" if model.integer_variables and has_all(model.integer_variables) else "frontier"


def _require_numbers(table: Table) -> None:
    if not table.rows and len(table.headings) > 1:
        raise InputError("no row of numbers follows", table.source, table.headings[0].line)


def with_the_rest(
    found: Candidate, table: Table, model: Model, names: Sequence[str], used: Collection[int] = ()
) -> Candidate:
    """Name the lines and columns that nothing was taken from, and warn of a strange column."""
    line, titles = _header(table, names)
    is_named = not all(map(is_numeric, filter(None, titles)))  # or else it could be a point
    headings = (row.line for row in table.headings if row.line != line or not is_named)
    lines, header = sorted({*table.others, *headings}), Row(line, tuple(titles))
    filled = (k for k in range(_width(table)) if any(row.cell(k) for row in table.rows))
    columns = {k: header.cell(k) or f"number {k + 1}" for k in filled if k not in used}
    marks, variables = titles_of(model)
    own = (*model.objective_names, *(v.name for v in model.variables), *variables)
    known = {folded(printable(n)) for n in (*own, marks["open"], marks["partial"], marks["part"])}
    is_index = folded(header.cell(0)) in _INDEX_NAMES
    strange = [t for k, t in columns.items() if folded(t) not in known and (k or not is_index)]
    if strange and titles:
        meant = get_close_matches("connected", list(map(folded, strange)), 1)
        hint = f"; is {quoted(meant[0])} meant to be connected?" if meant else ""
        warn(f"{ignored('column', strange)}{hint}", table.source, line)
    where = f"taken for a title, comment or count: line{'s' * (len(lines) > 1)} {listing(lines)}"
    rest = Unjudged("columns", len(columns), listing([*columns.values()]))
    return leaving(found, Unjudged("lines", len(lines), where), rest)


def frontier_from_table(table: Table, model: Model) -> Candidate:
    _require_numbers(table)
    if not table.rows:
        return with_the_rest(Candidate("frontier"), table, model, model.objective_names)
    constants = {goal.name: goal.constant for goal in model.objectives if not goal.terms}
    names = model.objective_names
    columns = columns_of(
        table, model, names, [*constants] if len(constants) < len(names) else [], flags=True
    )
    present = [name for name in names if name in columns]
    points = []
    for line, values in table.numbers([columns[name] for name in present]):
        given = constants | dict(zip(present, finite(table, line, values), strict=True))
        points.append(tuple(given[name] for name in names))

    def extra(row: Row, name: str) -> str:
        return row.cell(columns.get(name, len(row.cells)))

    joins = [_flag(extra(row, "+connected"), table, row) for row in table.rows]
    if joins[-1]:
        cause = "the last row is connected to nothing; is the file truncated?"
        raise InputError(cause, table.source, table.rows[-1].line)
    cells, faces = [], dict[str, list[Vector]]()
    for i, (row, point) in enumerate(zip(table.rows, points, strict=True)):
        if face := extra(row, "+face"):
            faces.setdefault(face, []).append(point)
        if joins[i] and point != points[i + 1]:
            cells.append(Cell.segment(point, points[i + 1]))
        elif not face and not (i and joins[i - 1] and point != points[i - 1]):
            cells.append(Cell.point(point))
    cells += (Cell.hull(len(names), corners) for corners in faces.values())
    shown = dict(zip(present, table.digits([columns[name] for name in present]), strict=True))
    digits = tuple(shown.get(name, Digits()) for name in names)
    found = Candidate("frontier", tuple(cells), digits=digits)
    found, variables = _with_solutions(found, table, model, columns, points)
    return with_the_rest(found, table, model, names, {*columns.values(), *variables})


def _with_solutions(
    found: Candidate, table: Table, model: Model, used: Mapping[str, int], points: Sequence[Vector]
) -> tuple[Candidate, list[int]]:
    """Each row's solution stands or falls alone. It also gives the variables' columns."""
    line, titles = _header(table, model.objective_names)
    others = ["" if k in used.values() else title for k, title in enumerate(titles)]
    names = [variable.name for variable in model.variables]
    own = dict(zip(titles_of(model)[1], names, strict=True))  # as our own tables have them
    try:
        places = positions(names, [own.get(title, title) for title in others], model)
        mark = table.decimal_mark(columns := [places[name] for name in names if name in places])
    except InputError as error:
        warn(f"the solutions are not judged: {error.cause}", table.source, error.line or line)
        return leaving(found, Unjudged("solutions", len(points), error.cause)), []
    if lacking := [name for name in names if name not in places]:
        reason = f"no column for {listing(lacking)}"
        return leaving(found, Unjudged("solutions", len(points) * bool(places), reason)), columns
    rows, reasons, unusable = [], [], []
    for point, row in zip(points, table.rows, strict=True) if names else ():
        try:
            texts = [cell and _number_text(cell, mark) for cell in map(row.cell, columns)]
        except InputError as error:
            unusable.append((row.line, error.cause))
            continue
        rows += [(point, texts)] * any(texts)
        reasons += ["every variable is blank"] * (not any(texts))
    if unusable:
        text = "the solutions are not judged on lines such as this, where"
        warn(f"{text} {unusable[0][1]}", table.source, unusable[0][0])
        lines = listing([line for line, _ in unusable])
        reasons += [f"a value is no number, on line {lines}"] * len(unusable)
    goals = table.texts([k for name, k in used.items() if name in model.objective_names])
    return with_solutions(found, rows, chain(*goals), reasons), columns


@lru_cache(maxsize=1024)  # most values of a large answer are the same few
def _number_text(cell: str, mark: str) -> str:
    parse_rational(text := spelled(cell, mark))
    return text


def _flag(cell: str, table: Table, row: Row) -> bool:
    if cell.lower() in _FLAGS:
        return _FLAGS[cell.lower()]
    if not is_numeric(cell) or not re.fullmatch(r"\+?[01](?:[.,]0*)?(?:[eE][+-]?0+)?", cell):
        raise InputError(f"connected is 0 or 1, not {quoted(cell)}", table.source, row.line)
    return cell.lstrip("+")[0] == "1"


def parts_from_table(table: Table, model: Model) -> Candidate:
    _require_numbers(table)
    names, parts = model.integer_variables, []
    columns = columns_of(table, model, names) if table.rows else {}
    for line, values in table.numbers([columns[name] for name in names if name in columns]):
        with at(table.source, line):
            parts.append(rounded_part(finite(table, line, values)))
    return with_the_rest(Candidate("parts", parts=(*parts,)), table, model, names, columns.values())


def values_from_table(table: Table, model: Model) -> Candidate:
    """The columns are ζ and then z, unless a header says otherwise. The digits have z first."""
    _require_numbers(table)
    if not table.rows:
        return Candidate("values")
    first, *others = model.objective_names
    titles = {folded(title) for row in table.headings for title in _titles(row)}
    generic = ["zeta"] if len(others) == 1 else [f"zeta{k + 1}" for k in range(len(others))]
    names = generic if set(generic) <= titles and not set(map(folded, others)) <= titles else others
    value = next(
        (
            n
            for n in ("value", "z(zeta)", "z(ζ)", first, "z")
            if folded(n) in titles and n not in names
        ),
        first,
    )
    columns = columns_of(table, model, [*names, value])
    rows = table.numbers([columns[name] for name in (*names, value)])
    entries = tuple((finite(table, line, values[:-1]), values[-1]) for line, values in rows)
    digits = tuple(table.digits([columns[name] for name in (value, *names)]))
    found = Candidate("values", values=entries, digits=digits)
    return with_the_rest(found, table, model, [*names, value], columns.values())
