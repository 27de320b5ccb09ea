"""One HiGHS model, with a row for each objective, that answers all of a method's questions."""

from collections.abc import Iterable

import highspy
import numpy as np

from .reading import Problem

Status = highspy.HighsModelStatus

OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "presolve": "off",
    # On small models these take most of the time.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
}
SECOND_OPINION = {
    "presolve": "on",
    "primal_feasibility_tolerance": 1e-7,
    "dual_feasibility_tolerance": 1e-7,
}


class Engine:
    """Its ``costs``, and so all weights, limits and values, are scaled and have no constants.

    A ``discrete`` objective has only integer variables. It is counted in whole steps.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.size = problem, len(problem.costs)
        self.discrete = ~problem.costs[:, ~problem.integer].any(axis=1)
        largest = np.abs(problem.costs).max(axis=1)
        self.units = np.where(self.discrete, problem.steps, largest / 100)
        self.costs = problem.costs / self.units[:, None]
        self.costs[self.discrete] = self.costs[self.discrete].round()
        self.columns = np.arange(len(problem.names), dtype=np.int32)
        self.highs = highspy.Highs()
        # Without its presolve, HiGHS now and then misses the optimum of these.
        is_wide = (problem.integer & (problem.upper - problem.lower > 99)).any()
        is_large = problem.integer.all() and np.abs(self.costs).max() > 1e6
        self.options = OPTIONS | ({"presolve": "on"} if is_wide or is_large else {})
        self._set(self.options)
        self.highs.addVars(len(self.columns), problem.lower, problem.upper)
        self.scales = np.array([self._add_row(row, -np.inf, np.inf) for row in self.costs])
        for row in zip(problem.matrix, problem.row_lower, problem.row_upper, strict=True):
            self._add_row(*row)
        self.fix(None)

    def _set(self, options: dict[str, object]) -> None:
        for option, value in options.items():
            self.highs.setOptionValue(option, value)

    def _add_row(self, row: np.ndarray, low: float, high: float) -> float:
        """HiGHS has absolute tolerances, so the row is scaled, by a power of two."""
        scale = 2.0 ** (7 - np.frexp(np.abs(row).max())[1])
        (used,) = row.nonzero()
        self.highs.addRow(low * scale, high * scale, len(used), used, row[used] * scale)
        return scale

    def fix(self, x: np.ndarray | None) -> None:
        """Fix the integer variables as in x, which leaves an LP, or release them."""
        problem = self.problem
        self.integer = problem.integer & (x is None)
        self.lower = problem.lower if x is None else np.where(problem.integer, x, problem.lower)
        self.upper = problem.upper if x is None else np.where(problem.integer, x, problem.upper)
        kinds = self.integer.astype(np.uint8)
        self.highs.changeColsIntegrality(len(self.columns), self.columns, kinds)

    def value(self, x: np.ndarray) -> np.ndarray:
        return self.costs @ x

    def noise(self, x: np.ndarray) -> np.ndarray:
        """How far off each value may be."""
        return np.where(self.discrete, 0, 1e-12 * (1 + np.abs(self.costs) @ np.abs(x)))

    def _run(self, cost: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray | None:
        self.highs.changeColsCost(len(self.columns), self.columns, cost)
        self.highs.changeColsBounds(len(self.columns), self.columns, lower, upper)
        self.highs.run()
        status = self.highs.getModelStatus()
        # At tight tolerances HiGHS sometimes gives up, or wrongly calls a MILP infeasible.
        if status != Status.kOptimal and (status != Status.kInfeasible or self.integer.any()):
            self.highs.clearSolver()
            self._set(SECOND_OPINION)
            self.highs.run()
            if status != Status.kInfeasible or self.highs.getModelStatus() == Status.kOptimal:
                status = self.highs.getModelStatus()
            self._set(self.options)
        if status == Status.kInfeasible:
            return None
        unbounded = status in (Status.kUnbounded, Status.kUnboundedOrInfeasible)
        if unbounded and cost.any() and self._run(0 * cost, lower, upper) is None:
            return None
        if status != Status.kOptimal:
            raise RuntimeError(f"HiGHS ended with {status.name}")
        return np.array(self.highs.getSolution().col_value)

    def _rounded(
        self, cost: np.ndarray, limits: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> np.ndarray | None:
        """An almost whole number can hide a step of a large cost, or open a big M. Branch on it."""
        raw = self._run(cost, lower, upper)
        if raw is None:
            return None
        raw = raw.clip(lower, upper)
        x = np.where(self.problem.integer, raw.round(), raw) + 0.0
        j, holds = np.abs(x - raw).argmax(), not (self.value(x) > limits)[self.discrete].any()
        if holds and self.integer.any() and not self.integer.all():
            self.fix(x)  # an LP gives the other variables more exactly
            polished = self._run(cost, self.lower, self.upper)
            self.fix(None)
            if polished is not None:
                return np.where(self.integer, x, polished)
            holds = False
        if holds or x[j] == raw[j]:
            return x
        below, above = upper.copy(), lower.copy()
        below[j], above[j] = np.floor(raw[j]), np.ceil(raw[j])
        found = [self._rounded(cost, limits, *box) for box in ((lower, below), (above, upper))]
        return min((x for x in found if x is not None), key=cost.dot, default=None)

    def minimise(self, weights: np.ndarray, limits: np.ndarray | None = None) -> np.ndarray | None:
        """The best solution whose values are within the limits, or None if there is none."""
        limits = np.full(self.size, np.inf) if limits is None else limits
        for k, limit in enumerate(limits * self.scales):
            self.highs.changeRowBounds(k, -np.inf, limit)
        cost = weights @ self.costs
        return self._rounded(cost, limits, self.lower, self.upper)

    def improve(self, x: np.ndarray, weights: np.ndarray, limits: np.ndarray) -> np.ndarray:
        """The same where x is known to be within the limits, so only noise can exclude it."""
        for slack in (0, 1, 100, 10_000):
            better = self.minimise(weights, limits + slack * self.noise(x) + self.discrete / 2)
            if better is not None:
                return better
        return x

    def lexmin(self, order: Iterable[int], limits: np.ndarray | None = None) -> np.ndarray | None:
        """Minimise the objectives in turn, each without harm to the earlier ones."""
        first, *later = order
        axes = np.eye(self.size)
        x = self.minimise(axes[first], limits)
        if x is None:
            return None
        held = np.full(self.size, np.inf)
        if limits is not None:
            held = np.where(self.discrete, np.floor(limits), limits)
        for previous, k in zip((first, *later), later, strict=False):
            held[previous] = self.value(x)[previous]
            x = self.improve(x, axes[k], held)
        return x
