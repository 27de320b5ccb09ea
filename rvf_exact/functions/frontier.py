"""The efficient frontier, as disjoint half-open cells."""

import textwrap
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from numbers import Integral

from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.functions.choice import Choice, nearest_best, trade_offs, weighted_best
from rvf_exact.functions.piecewise import PiecewiseAffine
from rvf_exact.functions.rounded import point_meant
from rvf_exact.functions.support import convex_hull, on_faces
from rvf_exact.geometry.cell import Cell, at_most
from rvf_exact.geometry.difference import disjoint, merged
from rvf_exact.geometry.index import corner_of
from rvf_exact.geometry.printing import parameter_names
from rvf_exact.geometry.rational import (
    Extended,
    Number,
    Vector,
    listed,
    point_text,
    signed,
    unit,
    vector,
)
from rvf_exact.geometry.region import Region, in_order
from rvf_exact.geometry.spread import spread
from rvf_exact.model.model import Part, Solution
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slicer

_SOLUTIONS_KEPT = 1024  # neighbouring cells share their vertices
_LARGEST_SAMPLE = 100_000


@dataclass(frozen=True, repr=False)
class FrontierCell(Cell):
    """A cell of a frontier, each point of which has a solution with its ``integer_part``.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> result.frontier.cell_at((5, -10)).integer_part
    (0, 1)
    """

    integer_part: Part = ()

    def __repr__(self) -> str:
        part = textwrap.shorten(point_text(self.integer_part), 60, placeholder=" …)")
        return super().__repr__() + f" of the part {part}" * bool(self.integer_part)


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Region[FrontierCell]):
    """The nondominated points of a model, as a union of disjoint cells.

    Each point lists all objectives, in their own senses. It supports ``in``, iteration over its
    cells, and ``==`` as sets.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> (5, -10) in result.frontier, len(result.frontier)
    (True, 9)
    >>> result.frontier.solution((5, -10))["x2"]
    Fraction(1, 1)
    """

    _problem: Problem = field(kw_only=True)
    _slicer: Callable[[Problem], Slicer] = field(kw_only=True)
    _is_feasible: bool = field(kw_only=True)
    _is_partial: bool = field(default=False, kw_only=True)

    @property
    def ideal(self) -> tuple[Extended, ...] | None:
        """The best value of each objective, or None if there is no point."""
        return self._corner(-1)

    @property
    def nadir(self) -> tuple[Extended, ...] | None:
        """The worst value of each objective on the frontier, which may be at an open end."""
        return self._corner(1)

    def _corner(self, side: int) -> tuple[Extended, ...] | None:
        signs = enumerate(self._problem.model.signs)
        return tuple(self._ends[side * sign][k] for k, sign in signs) if self.cells else None

    @cached_property
    def _ends(self) -> dict[int, tuple[Extended, ...]]:
        return {sign: corner_of(self.cells, sign) for sign in (-1, 1)}

    @cached_property
    def _minimised(self) -> list[tuple[Part, Cell]]:
        if self._is_partial or any(cell.directions for cell in self.cells):
            raise InputError("only a complete frontier without rays can say what is supported")
        return [(c.integer_part, c.reflected(self._problem.model.signs)) for c in self.cells]

    @cached_property
    def extreme_points(self) -> tuple[Vector, ...]:
        """The points that are the only optimum of some weighted sum of the objectives."""
        corners = convex_hull(self._minimised).vertices if self._minimised else ()
        return tuple(sorted(signed(self._problem.model.signs, corner) for corner in corners))

    @cached_property
    def supported(self) -> Region[FrontierCell]:
        """The points that are optimal for some sum of the objectives with positive weights."""
        faces = convex_hull(self._minimised).efficient_faces if self._minimised else ()
        shares = dict[Part, list[Cell]]()
        for part, cell in on_faces(self._minimised, faces):
            shares.setdefault(part, []).append(cell)
        cells = ((part, cell) for part, own in shares.items() for cell in merged(disjoint(own)))
        return Region(self.dimension, frontier_of(self._problem, cells, self._slicer).cells)

    def is_supported(self, item: Cell | Number | Iterable[Number]) -> bool:
        """Whether a point is supported, or all of a cell is."""
        if isinstance(item, Cell):
            return Region(self.dimension, (item,)).point_outside(self.supported) is None
        return item in self.supported

    def is_extreme(self, item: Cell | Number | Iterable[Number]) -> bool:
        """Whether a point is extreme, or a cell is just one such point."""
        points = (
            item.vertices if isinstance(item, Cell) else [vector(item, self.dimension, "a point")]
        )
        return len(points) == 1 and points[0] in self.extreme_points

    def solution(self, point: Number | Iterable[Number]) -> Solution:
        """An efficient solution whose image is the point.

        Any number but a fraction may be rounded: it stands for the point of the frontier that
        prints so. At an open end, this warns, and gives the limit of the solutions beside it.
        """
        exact = vector(typed := listed(point), self.dimension, "a point")
        if (meant := point_meant(self, typed)) is None:
            raise InputError(f"{point_text(exact)} is not on the frontier")
        if meant in self:
            return solver_of(self)(meant, None)
        cell = next(c for c in self.cells_near(Cell.point(meant)) if meant in c.closed())
        text = f"{point_text(meant)} is an open end: the frontier comes as near as you like, but"
        text += f" {point_text(better_than(self, meant))} dominates it. This solution is the limit"
        warnings.warn(text, InputWarning, stacklevel=2)
        return solver_of(self)(meant, cell)

    def sample(self, count: int) -> dict[Vector, Solution]:
        """So many nondominated points, evenly spread, each with a solution.

        A frontier that has fewer points gives them all.
        """
        solution_at = solver_of(self)
        return {point: solution_at(point, None) for point in self._spread(count)}

    def _spread(self, count: int) -> list[Vector]:
        if not isinstance(count, Integral) or count < 1:
            raise InputError(f"a sample has at least one point, not {quoted(count)}")
        if any(cell.directions for cell in self.cells):
            raise InputError("cells with rays cannot be sampled; solve a window with --upto")
        if count > _LARGEST_SAMPLE and any(len(cell.vertices) > 1 for cell in self.cells):
            raise InputError(f"a sample of segments or faces has at most {_LARGEST_SAMPLE} points")
        return spread(self.cells, int(count))

    def choose(
        self,
        weights: Iterable[Number] | None = None,
        *,
        knee: bool = False,
        near: Iterable[Number] | None = None,
    ) -> Choice:
        """One nondominated point with its solution, by one of three rules.

        ``weights`` are positive, in the objectives' own units and senses. ``knee`` weighs each by
        one over its range. ``near`` minimises the largest shortfall from a point, in shares of the
        ranges, and then their sum; the default is near the ideal. A tie goes to the best first
        objective, then the second, and so on.
        """
        model = self._problem.model
        if (weights is not None) + knee + (near is not None) > 1:
            raise InputError("choose by only one of weights, the knee and a point to be near")
        if not self.cells:
            raise InputError("there is no nondominated point to choose")
        if any(cell.directions for cell in self.cells):
            raise InputError("a choice needs cells without rays; solve a window with --upto")
        cells = [cell.reflected(model.signs) for cell in self.cells]
        aim = (
            None if near is None else signed(model.signs, vector(near, self.dimension, "the point"))
        )
        best = (
            weighted_best(cells, weights)
            if knee or weights is not None
            else nearest_best(cells, aim)
        )
        point = signed(model.signs, best)
        if (cell := self.cell_at(point)) is None:
            raise InputError(
                f"these cells are no frontier: they lack their best, {point_text(point)}"
            )
        solution, prices = solver_of(self)(point, cell), trade_offs(model, cells, best)
        return Choice(point, solution, cell.integer_part, prices, self._is_partial)

    def value_function(self) -> PiecewiseAffine:
        """z(ζ), rebuilt from the cells alone as the best first objective within ζ.

        Closing a cell changes nothing, since the frontier dominates its open ends.
        """
        if self._is_feasible and not self.cells:
            raise InputError("no point is nondominated, so the frontier does not give z")
        signs, size = self._problem.model.signs, self.dimension
        axes = [unit(size, k) for k in range(size)]
        cells = (cell.reflected(signs) for cell in self.cells)
        epigraphs = (Cell.hull(size, cell.vertices, [*cell.directions, *axes]) for cell in cells)
        return PiecewiseAffine(signs, tuple(epigraphs), self._problem.upto)

    def _names(self, latex: bool) -> Sequence[str]:
        return ["z", *parameter_names(self.dimension - 1, latex)]


def solver_of(frontier: Frontier) -> Callable[[Vector, FrontierCell | None], Solution]:
    """For the solutions at many points, which share the work of setting up an LP.

    A point may come with a cell whose closure holds it. Otherwise it must be on the frontier.
    """
    slicer, signs = frontier._slicer(frontier._problem), frontier._problem.model.signs

    def attaining(point: Vector, part: Part) -> Solution:
        if (found := slicer.solution(part, signed(signs, point))) is None:
            raise InputError(f"the integer part of its cell does not attain {point_text(point)}")
        return found

    remembered = lru_cache(maxsize=_SOLUTIONS_KEPT)(attaining)

    def solution(point: Vector, cell: FrontierCell | None) -> Solution:
        if (cell := cell or frontier.cell_at(point)) is None:
            raise InputError(f"{point_text(point)} is not on the frontier")
        return (remembered if cell.vertices[1:] else attaining)(point, cell.integer_part)

    return solution


def better_than(frontier: Frontier, point: Vector) -> Vector:
    """A point of the frontier that dominates one of its open ends."""
    signs = frontier._problem.model.signs
    limits = at_most(signed(signs, point))
    cells = (cell.reflected(signs).closed() for cell in frontier)
    shares = (cell.where(limits) for cell in cells if cell.cutting(limits) is not None)
    return signed(signs, min((v for share in shares for v in share.vertices), key=sum))


def frontier_of(
    problem: Problem,
    cells: Iterable[tuple[Part, Cell]],
    slicer: Callable[[Problem], Slicer],
    is_feasible: bool = False,
    is_partial: bool = False,
) -> Frontier:
    """Turn cells in minimised form back to the objectives' own senses."""
    size, labelled = len(problem.objectives), []
    for part, cell in cells:
        own = cell.reflected(problem.model.signs)
        labelled.append(FrontierCell(size, own.constraints, part))
        labelled[-1]._knowing(own.closure, own.__dict__.get("vertices"))
    return Frontier(
        size,
        in_order(labelled),
        _problem=problem,
        _slicer=slicer,
        _is_feasible=is_feasible,
        _is_partial=is_partial,
    )
