"""A function of named parameters, as a value: what it is at a point, and how it combines."""

import html
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions import algebra
from rvf_exact.functions.algebra import Extremum, Piece, scaled_pieces
from rvf_exact.functions.envelope import envelope
from rvf_exact.functions.epigraph import tangent_cone
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.functions.table import Entry, Rows, as_float, table_html
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import is_covered
from rvf_exact.geometry.index import CellIndex
from rvf_exact.geometry.printing import PLAIN, affine_text, cell_text
from rvf_exact.geometry.rational import (
    Extended,
    Number,
    Vector,
    counted,
    dot,
    point_text,
    rational,
    unit,
    vector,
)
from rvf_exact.geometry.region import Region, tidy_region
from rvf_exact.model.expression import Constraint, Sense
from rvf_exact.model.model import Model, Solution, distinct_names
from rvf_exact.model.parameters import Parametric
from rvf_exact.model.problem import Problem

FunctionStatus: TypeAlias = Literal["complete", "partial", "infeasible"]
Polyhedron: TypeAlias = Cell | Iterable[Constraint]
"""A cell over the parameters, or rows in variables that have the parameters' names."""


@dataclass(frozen=True, eq=False, repr=False)
class Function:
    """An exact piecewise affine function of named ``parameters``, known on a ``window``.

    Where it has no piece it is ``inf``, or ``-inf`` if its ``sense`` is ``max``. Beyond the window
    it is unknown, and refuses to answer. Functions add, take multiples, and compare by value.
    If ``status`` is ``partial``, the pieces are attained but may not be the best: such a function
    has only ``found``, ``bound`` and ``gap``.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n")
    >>> f = rvf.function(rvf.Model([rvf.minimize(n)], [(2 * n >= 0).named("b")]), "b=0:4")
    >>> f(3), f.derivative(2, 1), (f + f.shifted(1))(2)
    (Fraction(2, 1), inf, Fraction(3, 1))
    """

    parameters: tuple[str, ...]
    sense: Sense
    window: Cell
    pieces: tuple[Piece, ...]
    status: FunctionStatus = "complete"
    objective: str = "value"
    bound: "Function | None" = None
    """If partial: a function that the true one is nowhere better than, if one was found in time."""
    _source: Parametric | None = field(default=None, kw_only=True)

    @property
    def model(self) -> Model | None:
        """None if the function is not a model's own, as after arithmetic."""
        return self._source.model if self._source else None

    @property
    def integer_variables(self) -> tuple[str, ...]:
        """Their names, in the order of every integer part. A parameter is not among them."""
        return self._source.base.integer_variables if self._source else ()

    @property
    def found(self) -> "Function":
        """The pieces as a function in its own right, even if the search was stopped."""
        return self._with(self.pieces, self.window, is_tidy=True)

    @cached_property
    def gap(self) -> Extended:
        """The most by which the true function may be better than the pieces."""
        if self.status != "partial":
            return Fraction(0)
        if self.bound is None or self.bound.domain.point_outside(self.found.domain) is not None:
            return math.inf
        excess = algebra.added(self.bound._minimised, scaled_pieces(self.found._minimised, -1))
        return max(-algebra.least(excess).value, Fraction(0))

    @cached_property
    def domain(self) -> Region[Cell]:
        """Where the value is finite."""
        return tidy_region(len(self.parameters), (piece.cell for piece in self._minimised))

    def __call__(self, point: Argument = ()) -> Extended:
        piece = self.piece_at(at := self._inside(point))
        return self._sign * math.inf if piece is None else piece._at(at)

    def piece_at(self, point: Argument) -> Piece | None:
        """None where the value is infinite."""
        at = self._inside(point)
        return next(
            (self.pieces[i] for i in self._index.around(at) if at in self.pieces[i].cell), None
        )

    def solution(self, point: Argument) -> Solution | None:
        """An optimal solution of the model at this point. None where it has none."""
        if self._source is None:
            raise InputError("this function is not a model's own, so it has no solutions")
        if (piece := self.piece_at(point)) is None:
            return None
        problem = Problem.of(self._source.at(self._inside(point)))
        relaxation = problem.relaxation()
        relaxation.set_bounds({j: (a, a) for j, a in enumerate(piece.integer_part or ())})
        if relaxation.minimize({problem.objective_variables[0]: 1}) != "optimal":
            raise InputError("the piece here does not fit the function's model")
        return self._source.own(problem.solution(relaxation.solution()))

    def derivative(self, point: Argument, direction: Argument) -> Extended:
        """The one-sided derivative. At a jump or outside the domain it is the worst infinity."""
        step = vector(direction, len(self.parameters), "the direction")
        return self._near(point, step).derivative(point, step)

    def subdifferential(self, point: Argument) -> Cell:
        """The local subdifferential. For a maximum, these are supergradients."""
        return self._near(point).subdifferential(point)

    def gradient(self, point: Argument) -> Vector | None:
        """None where the function is not differentiable."""
        return self._near(point).gradient(point)

    def __add__(self, other: "Function | Number") -> "Function":
        """On the common window."""
        if not isinstance(other, Function):
            return self.tilted([0] * len(self.parameters), other)
        window = self._shared(other)
        return self._with(algebra.added(self.pieces, other.pieces), window)

    def __radd__(self, other: Number) -> "Function":
        return self + other

    def __sub__(self, constant: Number) -> "Function":
        return self + -rational(constant)

    def __mul__(self, factor: Number) -> "Function":
        """A negative factor turns a minimum into a maximum. Infinite values stay infinite."""
        size = rational(factor)
        pieces = scaled_pieces(self._whole.pieces, size)
        sense: Sense = "min" if (self._sign > 0) == (size >= 0) else "max"
        return replace(self._with(pieces, self.window, is_tidy=bool(size)), sense=sense)

    def __rmul__(self, factor: Number) -> "Function":
        return self * factor

    def __truediv__(self, divisor: Number) -> "Function":
        if not (size := rational(divisor)):
            raise InputError("a function cannot be divided by 0")
        return self * (1 / size)

    def __neg__(self) -> "Function":
        return self * -1

    def tilted(self, slope: Argument, intercept: Number = 0) -> "Function":
        """Plus ``slope`` · parameters + ``intercept``."""
        plane = Piece(
            self.window, vector(slope, len(self.parameters), "the slope"), rational(intercept)
        )
        return self._with(algebra.added(self._whole.pieces, [plane]), self.window, is_tidy=True)

    def shifted(self, by: Argument) -> "Function":
        """The function whose value at x is this one's at x + ``by``."""
        size = len(self.parameters)
        return self.composed([unit(size, k) for k in range(size)], by, self.parameters)

    def composed(
        self, matrix: Iterable[Argument], offset: Argument, parameters: Sequence[str]
    ) -> "Function":
        """The function of new ``parameters`` x whose value is this one's at matrix · x + offset."""
        names = (parameters,) if isinstance(parameters, str) else tuple(parameters)
        if len(set(names)) < len(names):
            raise InputError("two parameters have the same name")
        rows = [vector(row, len(names), "a row of the matrix") for row in matrix]
        start = vector(offset, len(self.parameters), "the offset")
        if len(rows) != len(start):
            raise InputError(f"the matrix needs {counted(len(start), 'row')}, not {len(rows)}")
        mapping = [(*row, a) for row, a in zip(rows, start, strict=True)]
        slopes = [[row[j] for row in rows] for j in range(len(names))]
        pieces = (
            Piece(
                cell.reduced(),
                tuple(dot(piece.slope, column) for column in slopes),
                piece._at(start),
            )
            for piece in self._whole.pieces
            if not (cell := piece.cell.pulled_back(len(names), mapping)).is_empty
        )
        window = self.window.pulled_back(len(names), mapping)
        return replace(self, parameters=names)._with(pieces, window)

    def restricted(self, to: Polyhedron) -> "Function":
        """On the part of its window that is in a closed polyhedron."""
        window = self.window.where(self._cell(to).closed().constraints)
        return self._with(algebra.within(self._whole.pieces, window), window)

    def minimum(self, other: "Function") -> "Function":
        """The pointwise minimum, on the common window."""
        if self.sense == "max":
            return -(-self).maximum(-other)
        window = self._shared(other)
        return self._lowest(
            map(algebra.closed_epigraph, (*self._minimised, *other._minimised)), window
        )

    def maximum(self, other: "Function") -> "Function":
        """The pointwise maximum, on the common window."""
        if self.sense == "max":
            return -(-self).minimum(-other)
        window = self._shared(other)
        return self._from(algebra.higher(self._minimised, other._minimised), window)

    def convex_envelope(self) -> "Function":
        """The closed convex envelope over the window, or for a maximum the concave one."""
        hull = algebra.convex_hull(len(self.parameters), self._minimised)
        if self.pieces and not any(c.row[0] for c in hull.constraints):
            raise InputError("the envelope is infinite all over; give the window its ends")
        return self._lowest([hull] * bool(self.pieces), self.window)

    def point_above(self, other: "Function") -> Vector | None:
        """A point of the common window where this function is the greater, or None."""
        window = self._shared(other, is_sense_free=True)
        for worst, rival, sense in ((self, other, "min"), (other, self, "max")):
            if worst.sense == sense:  # where it is infinite, the rival must be so too
                is_like = rival.sense == sense
                for cell in (
                    [piece.cell for piece in algebra.within(rival.pieces, window)]
                    if is_like
                    else [window]
                ):
                    near = (worst.pieces[i] for i in worst._index.near(cell))
                    for rest in algebra.outside(cell, near):
                        return algebra.some_point(rest)
        return algebra.point_above(self.pieces, other.pieces)

    def __le__(self, other: "Function") -> bool:
        return self.point_above(other) is None

    def __ge__(self, other: "Function") -> bool:
        return other <= self

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Function):
            return NotImplemented
        traits = [
            (f.sense, f.status == "partial", Region(f.window.dimension, (f.window,)))
            for f in (self, other)
        ]
        return traits[0] == traits[1] and self.found <= other.found <= self.found

    def __hash__(self) -> int:
        return hash((self.sense, len(self.parameters)))

    def infimum(self, over: Polyhedron | None = None) -> Extremum:
        """Of the finite values in a polyhedron within the window, by default all of it."""
        region = self.window if over is None else self._cell(over)
        if not is_covered(region, [self.window.inequalities()]):
            raise InputError("the polyhedron goes beyond the function's window")
        return algebra.least(algebra.within(self._whole.pieces, region))

    def supremum(self, over: Polyhedron | None = None) -> Extremum:
        """Of the finite values in a polyhedron within the window, by default all of it."""
        found = (-self).infimum(over)
        return replace(found, value=-found.value)

    def table(self, *, exact: bool = False) -> list[dict[str, Entry]]:
        """A row for each vertex and each ray of each piece. Numbers are floats, or ``exact``."""
        titles, rows = function_table(self)
        return [
            dict(zip(titles, row if exact else map(as_float, row), strict=True)) for row in rows
        ]

    def __str__(self) -> str:
        lines = (
            f"{affine_text(p.slope, p.intercept, self.parameters, PLAIN)}  on "
            + cell_text(p.cell, self.parameters, PLAIN)
            for p in self.pieces
        )
        return "\n".join([*["PARTIAL"] * (self.status == "partial"), *lines])

    def __repr__(self) -> str:
        size = counted(len(self.pieces), "piece")
        return f"<Function of {', '.join(self.parameters) or 'nothing'}, {self.status}: {size}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{table_html(*function_table(self))}"

    @property
    def _sign(self) -> int:
        return 1 if self.sense == "min" else -1

    @property
    def _whole(self) -> "Function":
        if self.status == "partial":
            raise InputError("the function is partial; it has only found, bound and gap")
        return self

    @cached_property
    def _minimised(self) -> Sequence[Piece]:
        return self._whole.pieces if self.sense == "min" else scaled_pieces(self._whole.pieces, -1)

    @cached_property
    def _index(self) -> CellIndex:
        return CellIndex([piece.cell for piece in self._whole.pieces])

    def _inside(self, point: Argument) -> Vector:
        if (at := vector(point, len(self.parameters), "a point")) not in self.window:
            raise InputError(f"{point_text(at)} is beyond the function's window")
        return at

    def _near(self, point: Argument, step: Vector | None = None) -> PiecewiseAffine:
        """The pieces around a point. On the window's border, only steps into it are known."""
        inward = tangent_cone(self.window, at := self._inside(point))
        if inward.constraints and (step is None or step not in inward):
            raise InputError("this needs values beyond the function's window")
        branches = (algebra.closed_epigraph(self._minimised[i]) for i in self._index.around(at))
        closed = (Cell(each.dimension, each.inequalities()) for each in branches)
        return PiecewiseAffine((self._sign, *[1] * len(at)), tuple(closed))

    def _cell(self, polyhedron: Polyhedron) -> Cell:
        if isinstance(polyhedron, Cell) and polyhedron.dimension == len(self.parameters):
            return polyhedron
        rows = [*polyhedron] if isinstance(polyhedron, Iterable) else [polyhedron]
        return Cell(len(self.parameters), tuple(c for row in rows for c in self._conditions(row)))

    def _conditions(self, row: object) -> Iterator[Condition]:
        if not isinstance(row, Constraint):
            raise InputError(
                f"a polyhedron is rows, or a Cell over the parameters, not {quoted(row)}"
            )
        entries = dict(row._named)
        for name in entries.keys() - self.parameters:
            raise InputError(f"no parameter is named {quoted(name)}")
        for sign, side in ((-1, row.lower), (1, row.upper)):
            if side is not None:
                yield Condition.of(
                    (sign * entries.get(n, 0) for n in self.parameters), "<=", sign * side
                )

    def _shared(self, other: "Function", is_sense_free: bool = False) -> Cell:
        """Parameters are matched by position."""
        if not isinstance(other, Function) or len(other._whole.parameters) != len(
            self._whole.parameters
        ):
            raise InputError(f"expected a function of {counted(len(self.parameters), 'parameter')}")
        if other.sense != self.sense and not is_sense_free:
            raise InputError("one function is a minimum and the other a maximum")
        if (window := self.window.where(other.window.constraints)).is_empty:
            raise InputError("the two functions' windows have no point in common")
        return window

    def _with(self, pieces: Iterable[Piece], window: Cell, is_tidy: bool = False) -> "Function":
        if window.is_empty:
            raise InputError("no point of the function's window is left")
        plain = (Piece(piece.cell, piece.slope, piece.intercept) for piece in pieces)
        found = tuple(plain) if is_tidy else algebra.tidy(plain)
        status: FunctionStatus = "complete" if found else "infeasible"
        return Function(
            self.parameters, self.sense, window.reduced(), found, status, self.objective
        )

    def _from(self, minimised: Iterable[Piece], window: Cell) -> "Function":
        return self._with(
            minimised if self.sense == "min" else scaled_pieces(minimised, -1), window
        )

    def _lowest(self, epigraphs: Iterable[Cell], window: Cell) -> "Function":
        branches = [(None, Cell(each.dimension, each.inequalities())) for each in epigraphs]
        return self._from(algebra.pieces_of(envelope(window, branches)), window)


def function_table(function: Function) -> tuple[list[str], Rows]:
    """``open`` marks a vertex at which the value is another, and ``ray`` a direction."""
    found, names = function.found, function.parameters
    rows: list[list[int | Fraction]] = []
    for number, piece in enumerate(function.pieces, 1):
        rest: list[int | Fraction] = [*piece.slope, *(piece.integer_part or ())]
        for vertex in piece.cell.vertices:
            is_open = found(vertex) != (value := piece._at(vertex))
            rows.append([*vertex, value, number, int(is_open), 0, 1, *rest])
        for ray in piece.cell.directions:
            rows.append([*ray, dot(piece.slope, ray), number, 0, 1, 1, *rest])
    marks = ["value", "piece", "open", "ray", "partial"]
    slopes = (f"slope in {name}" for name in names)
    titles = distinct_names([*names, *marks, *slopes, *function.integer_variables], "column")
    unused = {len(names) + 3} - {len(names) + 3 for row in rows if row[len(names) + 3]}
    unused |= {len(names) + 4} if function.status != "partial" else set()
    shown = [j for j in range(len(titles)) if j not in unused]
    return [titles[j] for j in shown], ([row[j] for j in shown] for row in rows)
