"""Under a weak relaxation, parts from HiGHS's MILP solver, at levels that fill in evenly.

First each objective is minimised alone. The rest take turns with the tree, while they pay.
"""

from typing import TYPE_CHECKING

import numpy as np

from rvf_exact.search.branch_and_bound.technique import Technique
from rvf_exact.search.lp.highs import Floats
from rvf_exact.search.lp.milp import TIE_BREAK, Milp

if TYPE_CHECKING:
    from rvf_exact.search.branch_and_bound.driver import Run

_MOST_MILPS = 200  # by then the tree finds the rest more cheaply
_MOST_NODES = 100  # its heuristics find the parts, and a proof is of no use to us
_CLEAR_GAIN = 0.005  # of a range. A smaller one saves the tree little
_WORK_OF_A_MILP, _ITERATIONS_OF_AN_LP = 100, 10  # so that the tree's turn is about as long


class Proposals(Technique):
    @staticmethod
    def before_restart(run: "Run") -> None:
        milp = _milp(run)
        for turn in range(run.form.size):
            _propose(run, milp, turn)

    @staticmethod
    def after_restart(run: "Run") -> None:
        milp, size, misses = _milp(run), run.form.size, 0
        for turn in range(size, _MOST_MILPS if size > 1 else 0):
            if misses > size + 2 or not run.nodes:
                break
            known = len(run.incumbent.owners)
            work = _propose(run, milp, turn)
            misses = 0 if len(run.incumbent.owners) > known else misses + 1
            run.alone(work * 2 ** (misses - 1))


def _milp(run: "Run") -> Milp:
    form, problem = run.form, run.form.problem  # HiGHS makes its own cuts
    return Milp(form.rough_goals, problem.rows, form.bounds, problem.row_bounds, problem.integers)


def _propose(run: "Run", milp: Milp, turn: int) -> int:
    """Minimise one objective with the others below levels. Gives the work that it took."""
    points, size = run.incumbent.rough_points(), run.form.size
    k, levels = turn % size, np.full(size, np.inf)
    ranges = np.ptp(points, axis=0) if len(points) else np.zeros(size)
    if len(points) and turn >= size:
        levels = points.min(0) + ranges * np.roll(_spread(size, turn // size - 1), k)
        levels[k] = np.inf
    weights = np.where(np.arange(size) == k, 1, TIE_BREAK) / np.where(ranges, ranges, 1)
    cutoff = (points[(points <= levels).all(1)] @ weights).min(initial=np.inf) - _CLEAR_GAIN
    parts, iterations = milp.parts(weights, levels, _MOST_NODES, cutoff)
    for part in parts:
        run.search.offer(part[run.form.own])
    run.report()
    return _WORK_OF_A_MILP + iterations // _ITERATIONS_OF_AN_LP


def _spread(size: int, step: int) -> Floats:
    """Points of the unit cube that leave no large hole, if the first entry is ignored (Roberts)."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / size)
    return np.array([(0.5 + step / ratio**k) % 1 for k in range(size)])
