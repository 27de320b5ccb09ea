"""A frontier as rows of points with their solutions."""

import html
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import TypeAlias

from rvf_exact.errors import InputError
from rvf_exact.functions.frontier import Frontier, solver_of
from rvf_exact.geometry.rational import Vector, with_decimal
from rvf_exact.geometry.region import C, Region
from rvf_exact.model.model import Model

MARKS = ("connected", "face", "open", "partial")
Entry: TypeAlias = int | Fraction | float
Rows: TypeAlias = Iterator[list[int | Fraction]]

_ROWS_IN_A_NOTEBOOK, _COLUMNS_IN_A_NOTEBOOK = 30, 30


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

    marks = {mark: unused(mark, " (mark)") for mark in MARKS}
    taken |= {*MARKS, *marks.values()}
    return marks, [unused(variable.name, " (variable)") for variable in model.variables]


def table_of(
    frontier: Frontier, is_partial: bool, sample: int | None = None
) -> tuple[list[str], Rows]:
    """The titles, and the rows, each of which costs an LP. Only marks that are needed appear."""
    if any(cell.directions for cell in frontier):
        raise InputError("a table cannot hold cells with rays; solve a window with --upto")
    model, solution_at = frontier._problem.model, solver_of(frontier)
    if sample is None:
        entries = []
        for cell, vertex, joined, number in corner_rows(frontier):
            is_open = vertex not in cell and vertex not in frontier
            entries.append(
                (vertex, cell, {"connected": joined, "face": number, "open": int(is_open)})
            )
        needed = {mark: any(own[mark] for *_, own in entries) for mark in ("connected", "open")}
        needed["face"] = any(len(cell.vertices) > 2 for cell in frontier)
        solved = ((vertex, solution_at(vertex, cell), own) for vertex, cell, own in entries)
    else:
        needed = {}
        solved = ((point, solution, {}) for point, solution in frontier.sample(sample).items())
    needed["partial"] = is_partial
    shown = [mark for mark in MARKS if needed.get(mark)]
    marks, variables = titles_of(model)
    rows: Rows = (
        [
            *point,
            *(1 if mark == "partial" else own[mark] for mark in shown),
            *(int(solution[v.name]) if v.integer else solution[v.name] for v in model.variables),
        ]
        for point, solution, own in solved
    )
    return [*model.objective_names, *(marks[mark] for mark in shown), *variables], rows


def as_float(value: int | Fraction) -> Entry:
    """Integer columns stay whole, and a number past the range of floats stays exact."""
    is_in_range = abs(value.numerator.bit_length() - value.denominator.bit_length()) < 1000
    return float(value) if isinstance(value, Fraction) and is_in_range else value


def table_html(titles: Sequence[str], rows: Rows) -> str:
    def line(tag: str, texts: Iterable[str]) -> str:
        shown = [*islice(texts, _COLUMNS_IN_A_NOTEBOOK)] + ["…"] * is_wide
        return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in shown)}</tr>"

    is_wide = len(titles) > _COLUMNS_IN_A_NOTEBOOK
    first = islice(rows, _ROWS_IN_A_NOTEBOOK)
    body = "".join(line("td", (with_decimal(Fraction(a)) for a in row)) for row in first)
    more = "<p>This is cut short; table() has it all.</p>" * (is_wide or bool(next(rows, None)))
    # The class keeps MathJax away from names with dollar signs.
    return f'<table class="tex2jax_ignore mathjax_ignore">{line("th", titles)}{body}</table>{more}'
