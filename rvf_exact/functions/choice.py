"""Choosing one point of a frontier. Cells and points are in minimised form, except in a ``Choice``.

Each rule prefers a point to any that it dominates. So its best on the cells' closures is never an
open end, which the frontier dominates.
"""

import html
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from rvf_exact.errors import InputError
from rvf_exact.frozen import freeze
from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.printing import BRIEF, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    Number,
    Vector,
    brief_text,
    dot,
    signed,
    unit,
    vector,
)
from rvf_exact.model.model import Model, Part, Solution
from rvf_exact.model.notation import inert, rows_html
from rvf_exact.run import ranges_of


class TradeOff(NamedTuple):
    """The rates at which one objective is traded for another, with the rest held no worse.

    One unit better ``costs`` so much of ``paid_in``, and one unit worse ``saves`` so much. Where
    the frontier breaks off, those are ∞ and 0, and ``next_better`` or ``next_worse`` is where it
    goes on, if it does.
    """

    objective: str
    paid_in: str
    costs: Extended
    saves: Extended
    next_better: Vector | None
    next_worse: Vector | None


@dataclass(frozen=True, repr=False)
class Choice:
    """One ``point`` of a frontier, its ``solution``, and the ``trade_offs`` on either side of it.

    It ``may_be_dominated`` if the frontier is that of a partial result.

    >>> import rvf_exact as rvf
    >>> choice = rvf.solve(rvf.paper_example(1)).frontier.choose(weights=[1, 1])
    >>> choice.point, choice.integer_part
    ((Fraction(5, 1), Fraction(-10, 1)), (0, 1))
    """

    point: Vector
    solution: Solution
    integer_part: Part
    trade_offs: tuple[TradeOff, ...]
    may_be_dominated: bool

    def __post_init__(self) -> None:
        freeze(self, "solution")

    def __repr__(self) -> str:
        doubt = ", which may be dominated" * self.may_be_dominated
        return f"<Choice {tuple_text(self.point, BRIEF)}{doubt}>"

    def _repr_html_(self) -> str:
        plan = [(html.escape(name), brief_text(x)) for name, x in self.solution.items() if x]
        table = rows_html(plan, len(plan), ("variable", "value, where not 0"))
        return inert(f"<p>{html.escape(repr(self)[1:-1])}</p>{table}")


def positive_weights(weights: Iterable[Number], count: int) -> Vector:
    if min(found := vector(weights, count, "the list of weights")) <= 0:
        raise InputError("weights must be positive; each counts in its objective's own sense")
    return found


def weighted_best(cells: Sequence[Cell], weights: Iterable[Number] | None) -> Vector:
    """Without weights, the knee."""
    corners = [vertex for cell in cells for vertex in cell.vertices]
    given = [1 / width for width in ranges_of(corners)] if weights is None else weights
    factors = positive_weights(given, cells[0].dimension)
    return min(corners, key=lambda corner: (dot(factors, corner), corner))


def nearest_best(cells: Sequence[Cell], aim: Vector | None) -> Vector:
    """An objective that is constant on the frontier has no say."""
    corners, size = [vertex for cell in cells for vertex in cell.vertices], cells[0].dimension
    axes = [*zip(*corners, strict=True)]
    widths = {k: width for k, axis in enumerate(axes) if (width := max(axis) - min(axis))}
    target = aim or tuple(map(min, axes))

    def rank(point: Vector) -> tuple[Fraction, Fraction, Vector]:
        shortfalls = [(point[k] - target[k]) / width for k, width in widths.items()]
        return max(shortfalls, default=Fraction(0)), sum(shortfalls, Fraction(0)), point

    best = min(map(rank, corners))
    above = [Condition.of((*unit(size, k), -width), "<=", target[k]) for k, width in widths.items()]
    for cell in (cell for cell in cells if len(cell.vertices) > 1):
        if rank(tuple(map(min, zip(*cell.vertices, strict=True)))) < best:
            # The best is at a vertex of the points (y, t) in which t is at least each shortfall.
            lifted = cell.closed().pulled_back(size + 1, [unit(size + 2, k) for k in range(size)])
            best = min(best, *(rank(vertex[:-1]) for vertex in lifted.where(above).vertices))
    return best[-1]


def trade_offs(model: Model, cells: Sequence[Cell], point: Vector) -> tuple[TradeOff, ...]:
    """Each objective is paid for in the first, and the first in the second."""
    names, found = model.objective_names, []
    for k in range(len(point)) if len(point) > 1 else ():
        other = 0 if k else 1
        (costs, better), (back, worse) = (
            _price(cells, point, *pair) for pair in ((k, other), (other, k))
        )
        ends = (end and signed(model.signs, end) for end in (better, worse))
        saves = Fraction(0) if back == math.inf else 1 / back
        found.append(TradeOff(names[k], names[other], costs, saves, *ends))
    return tuple(found)


def _price(
    cells: Sequence[Cell], point: Vector, gained: int, paid: int
) -> tuple[Extended, Vector | None]:
    """The least rate at which one objective improves from here, or else where it next does."""
    limits = at_most([math.inf if k == paid else a for k, a in enumerate(point)])
    rates, starts = list[Fraction](), list[Vector]()
    for cell in cells:
        if (cutting := cell.cutting(limits)) is not None:
            corners = cell.closed().where(cutting).vertices if cutting else cell.vertices
            if gains := [v for v in corners if v[gained] < point[gained]]:
                starts += corners
                if point in corners:
                    rates += ((v[paid] - point[paid]) / (point[gained] - v[gained]) for v in gains)
    if rates:
        return min(rates), None
    return math.inf, min(starts, key=lambda start: (start[paid], start), default=None)
