"""HiGHS, in floating point. What it says is a proposal: exact arithmetic decides."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import compress
from operator import is_not
from typing import Any, NamedTuple

import highspy
import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from rvf_exact.geometry.rational import Interval
from rvf_exact.stopping import poll

Floats = NDArray[np.float64]

_MOST_STRETCHES = 500  # a million iterations, by when it is cycling
_TIE, _TILT, _MOST_CHORDS = 1e-12, 1e-7, 60
COST_SCALE = 1000  # so that its absolute tolerance on reduced costs is a finer one
_DECIDED = (
    highspy.HighsModelStatus.kOptimal,
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kUnbounded,
)
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "dual_feasibility_tolerance": 1e-9,
    "simplex_iteration_limit": 2000,
    "simplex_dual_edge_weight_strategy": 1,
}


class Proposal(NamedTuple):
    """``values`` is None for an LP that looks infeasible; ``duals`` then is a Farkas ray."""

    values: Floats | None
    duals: Floats


class Entries(NamedTuple):
    """A sparse matrix by row: where each row starts, and then all the columns and values."""

    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    values: Floats

    @staticmethod
    def of(rows: Sequence[Sequence[tuple[int, float]]]) -> "Entries":
        return Entries(
            np.cumsum([0, *map(len, rows)], dtype=np.int32),
            np.array([j for row in rows for j, _ in row], np.int32),
            np.array([a for row in rows for _, a in row], float),
        )


def loaded(costs: Floats, matrix: Entries, lower: Floats, upper: Floats, **options: Any) -> Any:
    """HiGHS with this LP. Bounds list the columns, and then the rows."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in (_OPTIONS | options).items():
        highs.setOptionValue(name, value)
    count, none = len(costs), np.zeros(0, np.int32)
    highs.addCols(count, costs, lower[:count], upper[:count], 0, none, none, np.zeros(0))
    rows = len(matrix.starts) - 1
    highs.addRows(
        rows, lower[count:], upper[count:], len(matrix.values), matrix.starts[:-1], *matrix[1:]
    )
    return highs


def run(highs: Any) -> Any:
    """Solve in stretches of iterations, between which a stop is heard. Gives the status."""
    for _ in range(_MOST_STRETCHES):
        # HiGHS keeps one pool of threads, and fails if it has another size than was asked for.
        highs.resetGlobalScheduler(True)
        highs.run()
        highs.resetGlobalScheduler(True)
        if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kIterationLimit:
            break
        poll()
    return status


def is_optimal(status: Any) -> bool:
    return bool(status == highspy.HighsModelStatus.kOptimal)


class Proposer:
    """One LP whose bounds change between warm solves."""

    def __init__(self, costs: Floats, matrix: Entries, lower: Floats, upper: Floats) -> None:
        self._highs, self._columns = loaded(costs, matrix, lower, upper), len(costs)
        self._positions = np.arange(len(costs), dtype=np.int32)
        self._first_free, self._last_rows = len(matrix.starts) - 1, list[dict[int, float]]()

    def add_column(self, entries: Sequence[float]) -> None:
        """A free one, with its entries in the first rows."""
        rows, limit = np.arange(len(entries), dtype=np.int32), highspy.kHighsInf
        self._highs.addCol(0, -limit, limit, len(rows), rows, np.array(entries))

    def set_last_rows(self, rows: Sequence[tuple[dict[int, float], float]]) -> None:
        """Rows after the LP's own, each with its upper limit. All have the same columns."""
        highs, limit, none = self._highs, highspy.kHighsInf, np.zeros(0, np.int32)
        while len(self._last_rows) < len(rows):
            highs.addRow(-limit, limit, 0, none, np.zeros(0))
            self._last_rows.append({})
        for i, old in enumerate(self._last_rows):
            entries, upper = rows[i] if i < len(rows) else (old, limit)
            for j, a in entries.items() - old.items():
                highs.changeCoeff(self._first_free + i, j, a)
            highs.changeRowBounds(self._first_free + i, -limit, upper)
            self._last_rows[i] = entries

    def set_first_columns(self, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(lower), self._positions, lower, upper)

    def limit_first_rows(self, upper: list[float]) -> None:
        for row, limit in enumerate(upper):
            self._highs.changeRowBounds(row, -highspy.kHighsInf, limit)

    def trial(self, column: int, limits: tuple[float, float], usual: tuple[float, float]) -> float:
        """The optimum with other limits on one column. It is infinite if none is found."""
        self._highs.changeColBounds(column, *limits)
        value = self._highs.getObjectiveValue() if is_optimal(run(self._highs)) else np.inf
        self._highs.changeColBounds(column, *usual)
        return float(value)

    def solve(self) -> Proposal | None:
        """None if HiGHS gives up."""
        status = run(self._highs)
        if status == highspy.HighsModelStatus.kOptimal:
            solution = self._highs.getSolution()
            return Proposal(np.array(solution.col_value), np.array(solution.row_dual))
        if status == highspy.HighsModelStatus.kInfeasible:
            _, exists, ray = self._highs.getDualRay()
            return Proposal(None, np.array(ray)) if exists else None
        if status == highspy.HighsModelStatus.kUnbounded:  # only the last cost is essential
            count = self._columns - 1
            self._highs.changeColsCost(count, self._positions, np.zeros(count))
        self._highs.clearSolver()
        return None

    def basis(self) -> tuple[set[int], set[int]] | None:
        """The basic variables and those at their upper bounds, for ``Simplex.move_to``."""
        basis = self._highs.getBasis()
        if not basis.valid:
            return None
        states = list(enumerate(map(int, (*basis.col_status, *basis.row_status))))
        basic, upper = int(highspy.HighsBasisStatus.kBasic), int(highspy.HighsBasisStatus.kUpper)
        return {i for i, s in states if s == basic}, {i for i, s in states if s == upper}


def float_bounds(
    bounds: Sequence[Interval], scales: Sequence[Fraction | int]
) -> tuple[Floats, Floats]:
    """The lower and the upper bounds, each divided by its scale."""
    pairs = list(zip(bounds, scales, strict=True))
    lower = np.array([rough(b and b / scale, -np.inf) for (b, _), scale in pairs])
    upper = np.array([rough(b and b / scale, np.inf) for (_, b), scale in pairs])
    return lower, upper


def rough(value: fmpq | Fraction | None, missing: float = 0.0) -> float:
    """A float, whatever the size of the number or of its numerator and denominator."""
    if value is None:
        return missing
    try:
        return int(value.numerator) / int(value.denominator)
    except OverflowError:
        return 1e300 if value > 0 else -1e300


class BasisProposer:
    """A float copy of an exact LP. Its variables are the columns, and then the rows."""

    def __init__(self, rows: Sequence[Sequence[tuple[int, fmpq]]], columns: int) -> None:
        sizes = [max((abs(a) for _, a in row), default=fmpq(1)) for row in rows]
        self._rows = [
            [(j, rough(a / size)) for j, a in row] for row, size in zip(rows, sizes, strict=True)
        ]
        self._sizes, self._columns = [fmpq(1)] * columns + sizes, columns
        self._exact: list[Sequence[fmpq | None]] = [[None] * len(self._sizes)] * 2
        self._limits = np.outer([-1, 1], np.full(len(self._sizes), np.inf))
        matrix, self._ahead = Entries.of(self._rows), list[tuple[Floats, Floats, Floats]]()
        self._highs = loaded(np.zeros(columns), matrix, *self._limits, simplex_scale_strategy=1)

    def propose(
        self,
        weights: Mapping[int, fmpq],
        lower: Sequence[fmpq | None],
        upper: Sequence[fmpq | None],
    ) -> tuple[set[int], set[int]] | None:
        """A basis that may be optimal: its variables, and the others at their upper bounds."""
        if (
            not self._highs.getNumNz()
        ):  # it then runs no simplex, and crashes if asked for the basis
            return None
        self._set_bounds(lower, upper)
        scale = max((abs(a) * self._sizes[k] for k, a in weights.items()), default=fmpq(1))
        costs = self._costs({k: rough(a * self._sizes[k] / scale) for k, a in weights.items()})
        return self._basis() if self._solves(costs) else None

    def propose_next(
        self, goals: Sequence[int], start: Sequence[Fraction], end: Sequence[Fraction]
    ) -> tuple[set[int], set[int]] | None:
        """For two variables: at the vertex after the start, and optimal for the edge to it.

        It minimises across ever shorter chords, and remembers the vertices that it passes.
        """
        rows = np.array([self._costs({k: 1.0}) * rough(self._sizes[k]) for k in goals])
        here, last, ahead = (
            np.array([*map(rough, start)]),
            np.array([*map(rough, end)]),
            self._ahead,
        )

        def optimum(a: Floats, b: Floats) -> Floats | None:
            weights = np.array([a[1] - b[1], b[0] - a[0]])
            costs = weights * (1, 1 + _TILT) @ rows  # so that a tie goes to the far end
            if weights.min() < 0 or not costs.any() or not self._solves(costs / abs(costs).max()):
                return None
            point: Floats = rows @ self._highs.getSolution().col_value
            return point if weights @ (a - point) > _TIE * abs(weights * a).sum() else None

        ahead[:] = (each for each in ahead if last[1] < each[0][1] < here[1] - _TIE * abs(here[1]))
        if ahead:  # goes back to that vertex, where the solver then stays among ties
            optimum(*ahead[-1][1:])
        for _ in range(_MOST_CHORDS):
            far = ahead[-1][0] if ahead else last
            if (point := optimum(here, far)) is None:
                break
            ahead.append((point, here, far))
        return self._basis()

    def _costs(self, factors: Mapping[int, float]) -> Floats:
        costs, count = np.zeros(self._columns), self._columns
        for k, factor in factors.items():
            for j, a in self._rows[k - count] if k >= count else [(k, 1.0)]:
                costs[j] += factor * a
        return costs

    def _solves(self, costs: Floats) -> bool:
        highs, count = self._highs, self._columns
        highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs * COST_SCALE)
        if not (is_decided := run(highs) in _DECIDED):
            highs.clearSolver()
        return is_decided

    def _basis(self) -> tuple[set[int], set[int]] | None:
        highs, count = self._highs, self._columns
        if not highs.getBasis().valid:
            return None
        status, basic = highs.getBasicVariables()
        solution = highs.getSolution()
        if status != highspy.HighsStatus.kOk or len(solution.col_value) != count:
            highs.clearSolver()
            return None
        values = np.array([*solution.col_value, *solution.row_value])
        at_upper = abs(values - self._limits[1]) < abs(values - self._limits[0])
        variables = np.where(basic < 0, count - 1 - basic, basic)
        return set(variables.tolist()), set(np.flatnonzero(at_upper).tolist())

    def _set_bounds(self, *sides: Sequence[fmpq | None]) -> None:
        changed: set[int] = set()
        for side, (old, new) in enumerate(zip(self._exact, sides, strict=True)):
            for k in compress(range(len(new)), map(is_not, old, new)):
                limit = new[k]
                size = rough(limit and limit / self._sizes[k], (-np.inf, np.inf)[side])
                self._limits[side, k] = size if limit is None else min(max(size, -1e19), 1e19)
                changed.add(k)
        self._exact, count = list(sides), self._columns
        columns = np.array(sorted(k for k in changed if k < count), np.int32)
        rows = np.array(sorted(k for k in changed if k >= count), np.int32)
        self._highs.changeColsBounds(len(columns), columns, *self._limits[:, columns].copy())
        self._highs.changeRowsBounds(len(rows), rows - count, *self._limits[:, rows].copy())
