"""Parts from HiGHS's MILP solver, at levels that fill in evenly.

First each objective is minimised alone. Under a weak relaxation the rest take turns with the tree,
while they pay. A large pure integer model instead gets a few before anything else.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from rvf_exact.functions.envelope import Patch
from rvf_exact.model.model import Part
from rvf_exact.run import ranges_of
from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.lp.prisms import Chart
from rvf_exact.search.branch_and_bound.tree.node import Share
from rvf_exact.search.branch_and_bound.tree.run import Run
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.lp.highs import Floats, rough
from rvf_exact.search.lp.milp import TIE_BREAK, Milp

# With fewer, as in a knapsack, the first dives are as good (benchmark: covering).
_MANY_COLUMNS, _MANY_ROWS, _EARLY_WORK = 200, 10, 1500
_MOST_NODES = 100  # its heuristics find the parts, and a proof is of no use to us
_MOST_MISSES = 8  # patches in a row (benchmark: fctp 4)
_CLEAR_GAIN = 0.005  # of a range. A smaller one saves the tree little
_WORK_OF_A_MILP, _ITERATIONS_OF_AN_LP = 100, 10  # so that the tree's turn is about as long


class Proposals(Technique):
    def before_tree(self, share: Share) -> Iterator[Share]:
        """Local search would take long to walk to the frontier of a large model from a dive."""
        search, form = self.search, self.form
        if form.has_prisms and form.is_weak and not share.nodes[1:] and not share.nodes[0].origin:
            _fill_patches(search)
        if _come_early(search) and not search.incumbent.owners:
            milp, work = _milp(form), 0
            for turn in range(form.settings.most_milps):
                known = len(search.incumbent.owners)
                work += _propose(search, milp, turn, search.add)
                if turn >= form.size and (
                    work > _EARLY_WORK or len(search.incumbent.owners) == known
                ):
                    break
            search.follow_up(0)
        return iter(())


def _fill_patches(search: Search) -> None:
    """For a function: the best part amid each patch, until several in a row bring nothing."""
    form, chart, milp = search.form, Chart(search.form), _milp(search.form)
    weights, tried, misses = np.sign(form.direction) * 1.0, set[str](), 0
    weights[1:] *= TIE_BREAK
    while misses < _MOST_MISSES and len(tried) < form.settings.most_milps:
        patches = search.incumbent.patches
        if not (fresh := [patch for patch in patches if patch.key not in tried]):
            return
        patch = max(fresh, key=_extent)
        tried.add(patch.key)
        point = chart.image(patch.prism.interior_point())
        levels = np.array([rough(a / width) for a, width in zip(point, form.widths, strict=True)])
        levels[0] = np.inf
        for part in milp.parts(weights, levels, _MOST_NODES)[0][:1]:
            search.offer(part[form.own])
        search.heartbeat()
        misses = misses + 1 if search.incumbent.patches is patches else 0


def _extent(patch: Patch) -> Fraction:
    return math.prod(ranges_of(patch.cell.vertices), start=Fraction(1))


def before_restart(run: Run) -> None:
    if not _take_turns(run):
        return
    milp = _milp(run.form)
    for turn in range(run.form.size):
        _propose(run.search, milp, turn, run.search.offer)


def after_restart(run: Run) -> None:
    if (size := run.form.size) <= 1 or not run.nodes or not _take_turns(run):
        return
    milp, misses = _milp(run.form), 0
    for turn in range(size, run.form.settings.most_milps):
        if misses > size + 2 or not run.nodes:
            break
        known = len(run.incumbent.owners)
        work = _propose(run.search, milp, turn, run.search.offer)
        misses = 0 if len(run.incumbent.owners) > known else misses + 1
        run.alone(work * 2 ** (misses - 1))


def _take_turns(run: Run) -> bool:
    is_off = "Proposals" in run.form.settings.without or run.form.has_prisms
    return not (is_off or run.search.statistics.is_lp_vain or _come_early(run.search))


def _come_early(search: Search) -> bool:
    form = search.form
    is_large = len(form.bounds) >= _MANY_COLUMNS and len(form.rows) >= _MANY_ROWS
    return is_large and form.suits_local_search and bool(search.floats)


def _milp(form: IntegerForm) -> Milp:
    problem = form.problem  # HiGHS makes its own cuts
    return Milp(form.rough_goals, problem.rows, form.bounds, problem.row_bounds, problem.integers)


def _propose(search: Search, milp: Milp, turn: int, take: Callable[[Part], None]) -> int:
    """Minimise one objective with the others below levels. Gives the work that it took."""
    points, size = search.incumbent.rough_points(), search.form.size
    k, levels = turn % size, np.full(size, np.inf)
    ranges = np.ptp(points, axis=0) if len(points) else np.zeros(size)
    if len(points) and turn >= size:
        levels = points.min(0) + ranges * np.roll(_spread(size, turn // size - 1), k)
        levels[k] = np.inf
    weights = np.where(np.arange(size) == k, 1, TIE_BREAK) / np.where(ranges, ranges, 1)
    cutoff = (points[(points <= levels).all(1)] @ weights).min(initial=np.inf) - _CLEAR_GAIN
    parts, iterations = milp.parts(weights, levels, _MOST_NODES, cutoff)
    for part in parts:
        take(part[search.form.own])
    search.heartbeat()
    return _WORK_OF_A_MILP + iterations // _ITERATIONS_OF_AN_LP


def _spread(size: int, step: int) -> Floats:
    """Points of the unit cube that leave no large hole, if the first entry is ignored (Roberts)."""
    ratio = 2.0
    for _ in range(40):
        ratio = (1 + ratio) ** (1 / size)
    return np.array([(0.5 + step / ratio**k) % 1 for k in range(size)])
