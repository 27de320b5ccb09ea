"""A frontier as rows of points with their solutions."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

from rvf_exact.errors import InputError
from rvf_exact.functions.frontier import Frontier, solver_of
from rvf_exact.functions.part_names import part_numbers
from rvf_exact.geometry.rational import Vector, signed, with_decimal
from rvf_exact.geometry.region import C, Region
from rvf_exact.model.model import Model, Part
from rvf_exact.model.notation import MOST_ROWS, inert, rows_html
from rvf_exact.run import Slice

MARKS = ("connected", "face", "open", "partial", "part")
Entry: TypeAlias = int | Fraction | float
Rows: TypeAlias = Iterator[list[int | Fraction]]

_FEW_CELLS = 30  # are as quick to solve one by one


def corner_rows(region: Region[C]) -> Iterator[tuple[C, Vector, int, int]]:
    """Each vertex of each cell, with 1 if a segment starts there, and with the cell's number."""
    for number, cell in enumerate(region, 1):
        for i, vertex in enumerate(cell.vertices):
            yield cell, vertex, int(len(cell.vertices) == 2 and i == 0), number


def titles_of(model: Model) -> tuple[dict[str, str], list[str]]:
    """The title of each mark and of each variable. No two columns may share one, in any case."""
    taken = {name.strip().casefold() for name in model.objective_names}

    def unused(name: str, suffix: str) -> str:
        while name.strip().casefold() in taken:
            name += suffix
        return name

    marks = {mark: unused(mark, " (mark)") for mark in MARKS[:-1]}
    taken |= {*MARKS[:-1], *marks.values()}
    variables = [unused(variable.name, " (variable)") for variable in model.variables]
    taken |= {title.strip().casefold() for title in variables}  # a variable "part" keeps its name
    return marks | {"part": unused("part", " (mark)")}, variables


def frontier_table(
    frontier: Frontier,
    description: Sequence[Part],
    slices: Callable[[], Sequence[Slice]],
    points: Sequence[Vector] | None,
) -> tuple[list[str], Rows]:
    """The titles, and a row for each point or else each vertex. Only needed marks appear."""
    model = frontier._problem.model
    if any(cell.directions for cell in frontier):
        raise InputError("a table cannot hold cells with rays; solve a window with --upto")
    entries = [(point, frontier.cell_at(point), dict[str, int]()) for point in points or ()]
    for cell, vertex, joined, number in corner_rows(frontier) if points is None else ():
        is_open = vertex not in cell and vertex not in frontier
        entries.append((vertex, cell, {"connected": joined, "face": number, "open": int(is_open)}))
    needed = {mark: any(own.get(mark) for *_, own in entries) for mark in ("connected", "open")}
    needed["face"] = points is None and any(len(cell.vertices) > 2 for cell in frontier)
    needed |= {"partial": frontier._is_partial, "part": bool(model.integer_variables)}
    shown, numbers = [mark for mark in MARKS if needed[mark]], part_numbers(description)

    def rows() -> Rows:
        solution_at, walked = solver_of(frontier), {} if points else _walked(frontier, slices)
        for point, cell, own in entries:
            if (values := walked.get(point)) is None:
                found = solution_at(point, cell)
                values = [
                    int(found[v.name]) if v.integer else found[v.name] for v in model.variables
                ]
            own |= {"partial": 1, "part": numbers.get(cell.integer_part, 0) if cell else 0}
            yield [*point, *(own[mark] for mark in shown), *values]

    marks, variables = titles_of(model)
    return [*model.objective_names, *(marks[mark] for mark in shown), *variables], rows()


def _walked(
    frontier: Frontier, slices: Callable[[], Sequence[Slice]]
) -> dict[Vector, list[int | Fraction]]:
    """An LP's solutions at all its vertices. One walk is far quicker than a solve for each."""
    model, found = frontier._problem.model, dict[Vector, list[int | Fraction]]()
    if not frontier._is_partial and not model.integer_variables and len(frontier) > _FEW_CELLS:
        values: list[int | Fraction] = [Fraction(0)] * len(model.variables)
        for point, changes in frontier._slicer(frontier._problem).walk(slices()[0]):
            values = found[signed(model.signs, point)] = values.copy()
            for j, value in changes.items():
                values[j] = value
    return found


def as_float(value: int | Fraction) -> Entry:
    """Integer columns stay whole, and a number past the range of floats stays exact."""
    is_in_range = abs(value.numerator.bit_length() - value.denominator.bit_length()) < 1000
    return float(value) if isinstance(value, Fraction) and is_in_range else value


def table_html(titles: Sequence[str], rows: Rows) -> str:
    first = [
        [with_decimal(Fraction(a)) for a in row[:MOST_ROWS]] for row in islice(rows, MOST_ROWS)
    ]
    is_cut = len(titles) > MOST_ROWS or next(rows, None) is not None
    more = "<p>This is cut short; table() has it all.</p>" * is_cut
    return inert(rows_html(first, len(first), titles[:MOST_ROWS]) + more)
