"""Integer parts from HiGHS's MILP solver, aimed at one place on the frontier after another."""

from functools import partial

import numpy as np

from rvf_exact.model.model import Part
from rvf_exact.parallel import stoppable
from rvf_exact.search.branch_and_bound.cuts.rounds import rough_goals
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.lp.highs import Entries, Floats, float_bounds, milp_solutions

_WORK_OF_A_MILP = 100
_ITERATIONS_OF_AN_LP = 10
_TIE_BREAK = 1e-3
_CLEAR_GAIN = 0.005
_MOST_NODES = 100


class PartProposer:
    """Points are in units of the form's widths."""

    def __init__(self, form: IntegerForm) -> None:
        self._form = form
        rows = form.all_rows[: form.size + len(form.problem.rows)]  # HiGHS makes its own cuts
        sizes = [max((abs(a) for _, a in row), default=1) for row in rows]
        self._goals = rough_goals(form)
        self._shrink = np.array([w / size for w, size in zip(form.widths, sizes, strict=False)])
        self._matrix = Entries.of(
            [[(j, a / size) for j, a in row] for row, size in zip(rows, sizes, strict=True)]
        )
        limits = [*form.bounds, *[(None, None)] * form.size, *form.sides[: len(form.problem.rows)]]
        self._lower, self._upper = float_bounds(limits, [*[1] * len(form.bounds), *sizes])

    def propose(self, turn: int, incumbent: Incumbent) -> tuple[list[Part], int]:
        """Parts that may clearly beat the known points, and the work that it took to find them.

        Each objective is minimised alone, and then in turn with the others below levels.
        """
        form, size = self._form, self._form.size
        points = (incumbent.staircase.T / form.array(form.widths)).astype(float)
        k, levels, ranges = turn % size, np.full(size, np.inf), np.zeros(size)
        if len(points):
            ranges = np.ptp(points, axis=0)
        if len(points) and turn >= size:
            levels = points.min(0) + ranges * np.roll(_spread(size, turn // size - 1), k)
            levels[k] = np.inf
        weights = np.where(np.arange(size) == k, 1, _TIE_BREAK) / np.where(ranges, ranges, 1)
        cutoff = (points[(points <= levels).all(1)] @ weights).min(initial=np.inf) - _CLEAR_GAIN
        upper = self._upper.copy()
        upper[len(form.bounds) :][:size] = levels * self._shrink
        arguments = (weights @ self._goals, self._matrix, self._lower, upper, form.problem.integers)
        try:
            parts, iterations = stoppable(partial(milp_solutions, *arguments, cutoff, _MOST_NODES))
        except MemoryError:  # a proposal is never needed
            parts, iterations = [], 0
        return parts, _WORK_OF_A_MILP + iterations // _ITERATIONS_OF_AN_LP


def _spread(size: int, step: int) -> Floats:
    """Points of the unit cube that leave no large hole, if the first entry is ignored (Roberts)."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / size)
    return np.array([(0.5 + step / ratio**k) % 1 for k in range(size)])
