"""The problem in integers, so that bounds can be confirmed exactly with array arithmetic."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rvf_exact.geometry.rational import IntegerVector, Interval, Vector, dot, primitive
from rvf_exact.linear.simplex import SparseRow, sparse
from rvf_exact.model.box import inwards
from rvf_exact.model.problem import Problem
from rvf_exact.model.whole import Scales
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.stopping import poll

if TYPE_CHECKING:
    from rvf_exact.search.branch_and_bound.cuts.splits import Split
    from rvf_exact.search.branch_and_bound.presolve.symmetry import Symmetries

Integers: TypeAlias = NDArray[Any]
"""Of int64 where the sizes prove that nothing overflows, and of Python integers otherwise."""
IntegerRow: TypeAlias = tuple[tuple[int, int], ...]

_RESOLUTION = 2**18  # grid steps across a continuous objective. Finer ones outgrow int64
_INT64_ROOM = 2**60  # so that a sum of a few such numbers fits too
# Duals are rounded to the first. Below the second, cuts get too weak, and big integers are better.
_MULTIPLIER_PRECISION, _LEAST_PRECISION = 2**28, 2**20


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
    """The relaxation's rough extent along each axis. It is the direction in which LPs look."""
    source: Problem
    """The user's problem, to which all parts and slices belong."""
    sums: tuple[IntegerRow, ...] = ()
    """The first columns are these sums of the source's, and are branched on first."""
    made_whole: Scales = ()
    """The source's continuous columns that are the last integer ones here."""
    symmetry: "Symmetries | None" = None
    """What the last rows of ``problem`` rest on, for a proof."""
    is_weak: bool = False
    """Whether the relaxation was found to be far from the frontier, which changes the tactics."""
    splits: Mapping[int, "Split"] = field(default_factory=dict)
    """The split rows that were derived, numbered on from the model's rows, for a proof."""
    kept: tuple[int, ...] = ()
    """Those of them that are the last ``rows``."""

    @staticmethod
    def of(problem: Problem, bounds: Sequence[Interval]) -> "IntegerForm":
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
            problem,
        )

    @property
    def own(self) -> slice:
        """Where the source's integer columns are."""
        return slice(len(self.sums), len(self.sums) + self.source.integers)

    @property
    def size(self) -> int:
        return len(self.axes)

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
