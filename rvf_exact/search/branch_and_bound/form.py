"""The problem in integers, so that bounds can be confirmed exactly with array arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rvf_exact.geometry.rational import IntegerVector, Interval, Vector, dot, primitive
from rvf_exact.linear.simplex import SparseRow, sparse
from rvf_exact.model.box import inwards
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.settings import Settings, current
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.stopping import poll

Integers: TypeAlias = NDArray[Any]
"""Of int64 where the sizes prove that nothing overflows, and of Python integers otherwise."""
IntegerRow: TypeAlias = tuple[tuple[int, int], ...]
Line: TypeAlias = tuple[object, ...]
"""A rule of the certificate's format, and its arguments."""

_RESOLUTION = 2**18  # grid steps across a continuous objective. Finer ones outgrow int64
_MOST_DENSE_ENTRIES = 4_000_000  # 32 MB for the rows as one array
_INT64_ROOM = 2**60  # so that a sum of a few such numbers fits too
# Duals are rounded to the first. Below the second, cuts get too weak, and big integers are better.
_MULTIPLIER_PRECISION, _LEAST_PRECISION = 2**28, 2**20


class Reduced(NamedTuple):
    """A problem within bounds, as presolvers have left the ``source`` within its ``box``."""

    source: Problem
    box: tuple[Interval, ...]
    problem: Problem
    bounds: Sequence[Interval]
    sums: tuple[IntegerRow, ...] = ()
    proof: tuple[Line, ...] = ()

    def after(self, *lines: Line, **changes: Any) -> "Reduced":
        """With these fields changed, as the checker does when it has read these lines."""
        return self._replace(proof=(*self.proof, *lines), **changes)


@dataclass(frozen=True, eq=False)
class IntegerForm:
    """Coordinate k is ``scales[k]`` times objective ``axes[k]``, less its constant.

    Constant objectives are set aside. On a ``lattice`` axis every solution has a whole
    coordinate. ``goals`` are the objectives in integers. ``rows`` are the constraints' primitive
    integer rows, by their nonzero entries, with
    ``sides`` rounded inwards where a row has integer variables only.
    """

    problem: Problem
    bounds: tuple[Interval, ...]
    axes: tuple[int, ...]
    scales: Vector
    lattice: tuple[int, ...]
    goals: tuple[IntegerVector, ...]
    rows: tuple[IntegerRow, ...]
    sides: tuple[Interval, ...]
    ideal: Vector
    widths: IntegerVector
    """The relaxation's rough extent along each axis."""
    source: Problem
    """The user's problem, to which all parts and slices belong."""
    sums: tuple[IntegerRow, ...] = ()
    """The first columns are these sums of the source's, and are branched on first."""
    proof: tuple[Line, ...] = ()
    """The lines of a certificate that lead from the source to this form."""
    settings: Settings = field(default_factory=current.get)
    is_weak: bool = False
    """Whether the relaxation was found to be far from the frontier, which changes the tactics."""
    cut_numbers: tuple[int, ...] = ()
    """The numbers that the last ``rows``, the split cuts, have in a proof."""

    @staticmethod
    def of(reduced: Reduced) -> "IntegerForm":
        problem, bounds = reduced.problem, reduced.bounds
        axes = tuple(k for k, costs in enumerate(problem.objectives) if any(costs)) or (0,)
        relaxation, payoffs = problem.relaxation(bounds, fast_simplex), []
        variables = [problem.objective_variables[k] for k in axes]
        for variable in variables:
            relaxation.minimize({variable: 1})
            payoffs.append([relaxation.value(other) for other in variables])
        scales, lattice, goals, ideal, widths = [], [], [], [], []
        for position, k in enumerate(axes):
            costs, values = problem.objectives[k], [row[position] for row in payoffs]
            row = primitive(costs)
            scale = primitive_row(sparse(costs))[1]
            width = scale * (max(values) - values[position]) or max(map(abs, row), default=0) or 1
            lattice.append(int(not any(costs[problem.integers :])))
            finer = 1 if lattice[-1] else math.ceil(_RESOLUTION / Fraction(width))
            goals.append(tuple(finer * entry for entry in row))
            scales.append(finer * scale)
            ideal.append(finer * scale * values[position])
            widths.append(math.ceil(finer * width))
        rows: list[IntegerRow] = []
        sides: list[Interval] = []
        for entries, limits in zip(problem.rows, problem.row_bounds, strict=True):
            poll()
            whole, scale = primitive_row(entries)
            low, high = (limit and limit * scale for limit in limits)
            rows.append(whole)
            is_mixed = whole and whole[-1][0] >= problem.integers
            sides.append((low, high) if is_mixed else inwards((low, high)))
        return IntegerForm(
            problem,
            tuple(bounds),
            axes,
            tuple(scales),
            tuple(lattice),
            tuple(goals),
            tuple(rows),
            tuple(sides),
            tuple(ideal),
            tuple(widths),
            reduced.source,
            reduced.sums,
            reduced.proof,
        )

    @property
    def own(self) -> slice:
        """Where the source's integer columns are."""
        return slice(len(self.sums), len(self.sums) + self.source.integers)

    @property
    def size(self) -> int:
        return len(self.axes)

    @cached_property
    def direction(self) -> IntegerVector:
        """In which LPs look. No solution can improve all of the balanced objectives.

        Nor need one improve a single variable, which may be at its bound in all of a node.
        """
        graph, pairs = self.source.graph, zip(self.axes, self.widths, strict=True)
        single = len(self.source.objectives) - (graph.balanced if graph else 0)
        rest = tuple(width * (k < single) for k, width in pairs)
        if self.is_weak and not self.has_prisms:
            rest = tuple(width * (k not in self.single_axes) for k, width in enumerate(rest))
        return rest if any(rest) else self.widths

    @cached_property
    def single_axes(self) -> list[int]:
        """Those of the objectives that are one integer variable."""
        pairs = enumerate(zip(self.all_rows, self.lattice, strict=False))
        return [k for k, (row, is_whole) in pairs if len(row) == is_whole == 1]

    @cached_property
    def has_lazy_zones(self) -> bool:
        is_on = "LazyZones" not in self.settings.without and not self.source.graph
        return is_on and all(self.lattice) and self.size >= self.settings.many_objectives

    @property
    def is_bottleneck(self) -> bool:
        """Whether it has few points, each of which bounds such a variable, and that propagates."""
        return (
            bool(self.single_axes)
            and not self.has_lazy_zones
            and sum(self.lattice) >= self.size - 1 > 0
            and not self.has_prisms
        )

    @cached_property
    def has_prisms(self) -> bool:
        """Whether it stands for a function with a parameter that moves continuously."""
        return (graph := self.source.graph) is not None and any(
            any(graph.basis[k][1:]) and not step
            for k, step in zip(self.axes, self.lattice, strict=True)
        )

    @cached_property
    def all_rows(self) -> tuple[IntegerRow, ...]:
        """The objectives, and then the constraints."""
        return (
            *(tuple((j, a) for j, a in enumerate(goal) if a) for goal in self.goals),
            *self.rows,
        )

    @cached_property
    def rough_goals(self) -> NDArray[np.float64]:
        """The objectives, in units of their widths."""
        pairs = zip(self.goals, self.widths, strict=True)
        return np.array([[a / width for a in row] for row, width in pairs])

    @cached_property
    def is_bounded(self) -> bool:
        return all(None not in pair for pair in self.bounds)

    @property
    def suits_local_search(self) -> bool:
        """Each neighbour in a mixed model would cost a slice."""
        is_small = len(self.rows) * len(self.bounds) <= _MOST_DENSE_ENTRIES
        is_pure = 0 < self.source.integers == len(self.bounds) and self.dtype is not object
        return is_pure and is_small and "LocalSearch" not in self.settings.without

    @cached_property
    def magnitudes(self) -> IntegerVector:
        """For each row, a bound on the sum of the sizes of its terms and its sides."""
        reach = [
            max([1, *(math.ceil(abs(b)) for b in pair if b is not None)]) for pair in self.bounds
        ]
        sides = [()] * self.size + [[b for b in pair if b is not None] for pair in self.sides]
        return tuple(
            sum(abs(a) * reach[j] for j, a in row) + math.ceil(sum(map(abs, limits))) + 2
            for row, limits in zip(self.all_rows, sides, strict=True)
        )

    @cached_property
    def denominator(self) -> int:
        limits = (b for pair in (*self.bounds, *self.sides) for b in pair if b is not None)
        return math.lcm(*(limit.denominator for limit in limits))

    @cached_property
    def budget(self) -> int:
        """Multipliers are scaled so that Σ |multiplier|·magnitude is about this.

        Some of their precision is given up, if they then fit machine integers.
        """
        bounds = [math.ceil(abs(b)) for pair in self.bounds for b in pair if b is not None]
        largest, room = max(*self.magnitudes, *self.widths, *bounds), _INT64_ROOM // 2
        fitting = room // (largest * self.denominator)
        enough = _LEAST_PRECISION <= fitting < _MULTIPLIER_PRECISION
        return largest * (fitting if enough else _MULTIPLIER_PRECISION)

    @cached_property
    def dtype(self) -> type:
        fits = self.is_bounded and self.budget * self.denominator < _INT64_ROOM
        return np.int64 if fits else object

    def array(self, values: Any) -> Integers:
        return np.array(values, dtype=self.dtype)

    @cached_property
    def unlimited(self) -> int:
        """Stands for infinity in a corner. No point this far out is ever used."""
        return self.budget * 2**30 if self.dtype is object else _INT64_ROOM

    @cached_property
    def top(self) -> IntegerVector:
        """A corner above every point of the box."""
        corner = []
        for row in self.goals:
            ends = [(a, pair[a > 0]) for a, pair in zip(row, self.bounds, strict=True) if a]
            finite = [a * end for a, end in ends if end is not None]
            corner.append(
                math.floor(sum(finite)) + 1 if len(finite) == len(ends) else self.unlimited
            )
        return tuple(corner)

    def coordinates(self, point: Vector) -> Vector:
        constants = self.problem.constants
        return tuple(
            s * (point[k] - constants[k]) for k, s in zip(self.axes, self.scales, strict=True)
        )

    def row_of(self, facet: IntegerVector) -> IntegerVector:
        """A homogeneous row over the objectives, as one over the form's coordinates."""
        constant = dot(facet[:-1], self.problem.constants) + facet[-1]
        return primitive(
            [*(facet[k] / s for k, s in zip(self.axes, self.scales, strict=True)), constant]
        )


def primitive_row(entries: SparseRow) -> tuple[IntegerRow, Fraction]:
    """The primitive integer row, and the factor that makes it."""
    values = primitive([a for _, a in entries])
    row = tuple(zip([j for j, _ in entries], values, strict=True))
    return row, Fraction(values[0]) / entries[0][1] if row else Fraction(1)
