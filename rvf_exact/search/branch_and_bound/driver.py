"""The stages of a run, and the techniques in the order that they are asked."""

import math
from collections import deque
from contextlib import suppress
from operator import truediv

from rvf_exact.geometry.rational import Extended, Interval, Vector
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.problem import Problem
from rvf_exact.parallel import submitted
from rvf_exact.run import Control, Guarantee, Outcome, Progress, SearchState, guarantee_of
from rvf_exact.search.branch_and_bound.bounds.fixing import Fixing
from rvf_exact.search.branch_and_bound.bounds.gap import epsilon
from rvf_exact.search.branch_and_bound.bounds.propagation import Propagation
from rvf_exact.search.branch_and_bound.cuts.rounds import SplitRows, is_weak, weak_form
from rvf_exact.search.branch_and_bound.heuristics.local_search import LocalSearch
from rvf_exact.search.branch_and_bound.heuristics.proposals import Proposals
from rvf_exact.search.branch_and_bound.heuristics.refining import Refining
from rvf_exact.search.branch_and_bound.heuristics.scouting import Scouting
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.presolve.columns import presolved
from rvf_exact.search.branch_and_bound.presolve.symmetry import Symmetry
from rvf_exact.search.branch_and_bound.presolve.tightening import Tightening
from rvf_exact.search.branch_and_bound.presolve.totals import TiedSums
from rvf_exact.search.branch_and_bound.presolve.whole_variables import WholeVariables
from rvf_exact.search.branch_and_bound.technique import Techniques
from rvf_exact.search.branch_and_bound.tree.dividing import Dividing
from rvf_exact.search.branch_and_bound.tree.expansion import Search
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, Share, reopened, root, stored
from rvf_exact.search.branch_and_bound.tree.pseudo_costs import PseudoCosts
from rvf_exact.search.branch_and_bound.workers.sharing import share_out
from rvf_exact.search.branch_and_bound.workers.stints import wake_up
from rvf_exact.search.slices import without_dominated_points
from rvf_exact.search.toolkit import TOOLKIT
from rvf_exact.stopping import Stopped, stop_when

TECHNIQUES: Techniques = (
    TiedSums,
    WholeVariables,
    Proposals,
    Scouting,
    LocalSearch,
    Dividing,
    Propagation,
    Fixing,
    Refining,
    Symmetry,
    Tightening,
    SplitRows,
    PseudoCosts,
)
"""Leave one out to switch it off, as ``benchmarks/techniques.py`` does."""

# About a second of the plain tree, which ends most small models and finds points to judge by.
_WORK_BEFORE_PREPARING, _SIZE_THAT_DOUBLES_AN_LP = 3000, 500
# Where slices are dear, that second finds so few that any relaxation looks weak (boland_160_16).
_NODES_TO_JUDGE_BY = 100
# Where local search works, the plain tree is quicker on all but the weakest (benchmark: packing).
_TOLERANCE_WITH_LOCAL_SEARCH = 8
_FEW_NODES = 60  # the gap of so many is quick enough to measure for each direction


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    bounds = (control.resume or search_box(problem, TOOLKIT.simplex, continuous=True)).bounds
    if TOOLKIT.relaxation(problem, bounds).minimize({}) == "infeasible":
        return Outcome(())
    form = presolved(problem, bounds, TECHNIQUES, control.resume.totals if control.resume else ())
    if crosses(form.sides):  # as for 2x + 2y = 7
        return Outcome(())
    state, size = Run(form, tuple(bounds), control), len(form.bounds) + len(form.rows)
    with suppress(Stopped):
        if control.executor is not None:
            for _ in range(control.jobs):
                submitted(control.executor, wake_up)
        state.alone(_WORK_BEFORE_PREPARING / (1 + size / _SIZE_THAT_DOUBLES_AN_LP))
        if state.steps < _NODES_TO_JUDGE_BY and state.needs_restart():
            state.alone(math.inf, until=_NODES_TO_JUDGE_BY)
        if state.steps >= _NODES_TO_JUDGE_BY and state.needs_restart():
            state.restart()
        if control.executor is not None:
            share_out(state, control.executor)
        state.alone(math.inf)
    with stop_when(None):
        control.save(state.saved, True)
    return state.outcome()


class Run:
    """``shares`` and ``incumbent`` are consistent wherever a stop can come."""

    def __init__(self, form: IntegerForm, box: tuple[Interval, ...], control: Control) -> None:
        self._box, self.control, self.techniques, self.steps = box, control, TECHNIQUES, 0
        if (resume := control.resume) is None:
            self._start(Incumbent(form), Share((root(form),), misses=0))
        else:
            nodes = tuple(reopened(form, node) for node in resume.nodes)
            self._start(Incumbent.of(form, resume.slices), Share(nodes))

    def _start(self, incumbent: Incumbent, share: Share) -> None:
        self.search = Search(incumbent, self.techniques, heartbeat=self.report)
        self.form, self.incumbent, self.shares = incumbent.form, incumbent, deque([share])
        self._measured: tuple[object, Vector, Extended] | None = None

    @property
    def nodes(self) -> list[Node]:
        return [node for share in self.shares for node in share.nodes]

    def alone(self, work: float, until: float = math.inf) -> None:
        """Search in this process, for so much work, or until the run has taken so many steps."""
        work += self.search.work
        while self.shares:
            states = self.search.advance(self.shares[0])
            while self.shares[0].nodes:
                if self.search.work >= work or self.steps >= until:
                    return
                if self.control.exhausted(self.steps):
                    raise Stopped
                self.shares[0], self.steps = next(states), self.steps + 1
                self.report()
            self.shares.popleft()

    def needs_restart(self) -> bool:
        """If the relaxation is weak, or local search finds no move, as among many equalities."""
        if not self.nodes or self.search.floats is None:
            return False
        tolerance = _TOLERANCE_WITH_LOCAL_SEARCH if self.search.has_moved else 1
        return self.search.has_moved is False or is_weak(self.incumbent, tolerance)

    def restart(self) -> None:
        """The small tree so far is dropped, unless it came from a checkpoint."""
        for technique in self.techniques:
            technique.before_restart(self)
        nodes = [root(form := weak_form(self.incumbent, self.techniques))]
        if self.control.resume is not None:
            nodes = [reopened(form, stored(self.form, node)) for node in self.nodes]
        self._start(Incumbent.of(form, self.incumbent.slices.since()), Share(tuple(nodes)))
        for technique in self.techniques:
            technique.after_restart(self)

    def error(self, direction: Vector) -> Extended:
        """With many open nodes this is slow, so one direction then answers for all."""
        with stop_when(None):
            if len(self.nodes) <= _FEW_NODES:
                return epsilon(self.form, self.incumbent, self.nodes, direction)
            moment = self.steps, len(self.incumbent.owners)
            if self._measured is None or self._measured[0] != moment:
                ranges = self.incumbent.ranges()
                found = epsilon(self.form, self.incumbent, self.nodes, ranges)
                self._measured = moment, ranges, found
        _, ranges, found = self._measured
        return found if found == math.inf else found * max(map(truediv, ranges, direction))

    def outcome(self) -> Outcome:
        slices = self.incumbent.slices.since()
        return Outcome(slices, self._guarantee() if self.nodes else None, error=self.error)

    def saved(self) -> SearchState:
        nodes = tuple(stored(self.form, node) for node in self.nodes)
        slices = without_dominated_points(self.incumbent.slices.since())
        return SearchState(self._box, tuple(slices), nodes, self.form.sums)

    def report(self) -> None:
        parts = len(self.incumbent.slices)
        self.control.report(Progress(self.steps, parts, self._guarantee, self._gap, self.outcome))
        self.control.save(self.saved, False)

    def _guarantee(self) -> Guarantee:
        return guarantee_of(self.error, len(self.form.problem.objectives))

    def _gap(self) -> Extended:
        return self.error(self.incumbent.ranges()) if self.incumbent.owners else math.inf
