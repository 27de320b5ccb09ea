"""Running the search to its end or to a stop, alone or on an executor."""

import math
import pickle
import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import suppress
from fractions import Fraction
from operator import truediv

from rvf_exact.geometry.rational import Extended, Vector
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem
from rvf_exact.parallel import submitted
from rvf_exact.run import Control, Guarantee, OpenNode, Outcome, Progress, SearchState, guarantee_of
from rvf_exact.search.branch_and_bound.bounds.gap import epsilon
from rvf_exact.search.branch_and_bound.cuts.rounds import is_weak, strengthened
from rvf_exact.search.branch_and_bound.heuristics.proposals import PartProposer
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.expansion import Search
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, root
from rvf_exact.search.branch_and_bound.tree.totals import Totals
from rvf_exact.search.branch_and_bound.workers.stints import (
    Share,
    Stint,
    advance,
    halves,
    merge,
    patience,
    run_stint,
    wake_up,
)
from rvf_exact.search.toolkit import TOOLKIT
from rvf_exact.stopping import Stopped, poll, stop_when

_WORK_PER_STINT = 8000
_WORK_BEFORE_PREPARING = 3000
_SIZE_THAT_DOUBLES_AN_LP = 500
_MOST_MILPS = 200
_FEW_NODES = 60
_TOLERANCE_WITH_LOCAL_SEARCH = 8
_ENTRIES_THAT_DOUBLE_AN_LP = 12000


class _Run:
    """``shares`` and ``incumbent`` are consistent wherever a stop can come."""

    def __init__(self, form: IntegerForm, totals: Totals, control: Control) -> None:
        self._totals, self.control = totals, control
        known = totals.added_to(control.resume.slices if control.resume else ())
        self.incumbent = Incumbent.of(form, known)
        self.shares = deque([Share((root(form),), patience(form))])
        self.steps = 0
        if control.resume is not None:
            nodes = control.resume.nodes
            nodes = nodes if control.resume.totals else tuple(map(totals.opened, nodes))
            self.shares[0] = Share(tuple(_node(form, node) for node in nodes))
        self._search = Search(self.incumbent, heartbeat=self._report)
        self._measured: tuple[object, Vector, Extended] | None = None
        self._lp_cost = 1 + sum(map(len, form.all_rows)) / _ENTRIES_THAT_DOUBLE_AN_LP

    @property
    def form(self) -> IntegerForm:
        return self.incumbent.form

    @property
    def nodes(self) -> list[Node]:
        return [node for share in self.shares for node in share.nodes]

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
        guarantee = self.guarantee() if self.nodes else None
        slices = self._totals.taken_from(self.incumbent.slices.since())
        return Outcome(slices, guarantee, error=self.error)

    def guarantee(self) -> Guarantee:
        return guarantee_of(self.error, len(self.form.problem.objectives))

    def state(self) -> SearchState:
        nodes = tuple(_open_node(self.form, node) for node in self.nodes)
        slices, sums = self._totals.taken_from(self.incumbent.slices.since()), self._totals.sums
        return SearchState(self.form.bounds[len(sums) :], slices, nodes, sums)

    def _gap(self) -> Extended:
        return self.error(self.incumbent.ranges()) if self.incumbent.owners else math.inf

    def _report(self) -> None:
        parts = len(self.incumbent.slices)
        self.control.report(Progress(self.steps, parts, self.guarantee, self._gap, self.outcome))
        self.control.save(self.state, False)

    def alone(self, work: float) -> None:
        search = self._search
        work += search.work
        while self.shares:
            states = advance(search, self.shares[0])
            while self.shares[0].nodes:
                if search.work >= work:
                    return
                if self.control.exhausted(self.steps):
                    raise Stopped
                self.shares[0], self.steps = next(states), self.steps + 1
                self._report()
            self.shares.popleft()

    def needs_help(self) -> bool:
        """Where local search works, the plain tree is quicker on all but the weakest models."""
        search = self._search
        tolerance = _TOLERANCE_WITH_LOCAL_SEARCH if search.has_moved else 1
        return bool(search.floats) and (search.is_stuck or is_weak(self.incumbent, tolerance))

    def against_weakness(self) -> None:
        """Strengthen the form. Then take turns with HiGHS, while it often finds good parts."""
        proposer, size = PartProposer(self.form), self.form.size
        for turn in range(size):
            self._take(proposer.propose(turn, self.incumbent)[0])
        self._go_on_with(strengthened(self.incumbent).form)
        proposer, misses = PartProposer(self.form), 0
        for turn in range(size, _MOST_MILPS if size > 1 else 0):
            if misses > size + 2 or not self.nodes:
                break
            parts, work = proposer.propose(turn, self.incumbent)
            misses = 0 if self._take(parts) else misses + 1
            self.alone(work * 2 ** (misses - 1))

    def _take(self, parts: Sequence[Part]) -> bool:
        """Says whether they add a point."""
        known = len(self.incumbent.owners)
        for part in parts:
            self._search.offer(part)
        self._report()
        return len(self.incumbent.owners) > known

    def _go_on_with(self, form: IntegerForm) -> None:
        """The small tree so far is dropped, unless it came from a checkpoint."""
        nodes = [root(form)]
        if self.control.resume is not None:
            nodes = [_node(form, _open_node(self.form, node)) for node in self.nodes]
        incumbent = Incumbent.of(form, self.incumbent.slices.since())
        self._search, self._measured = Search(incumbent, heartbeat=self._report), None
        self.incumbent, self.shares = incumbent, deque([Share(tuple(nodes))])

    def shared(self, executor: Executor) -> None:
        """Stints are merged in the order that they began, so timing changes nothing.

        If a worker fails, this returns, with its share and all the others still open.
        """
        wanted = self.control.jobs + 1  # one waits in the queue, so that no worker idles
        running: deque[Future[Stint]] = deque()
        try:
            while self.nodes:
                if self.control.exhausted(self.steps):
                    raise Stopped
                packed = pickle.dumps(self.incumbent)
                for share in self._spread(len(running), wanted):
                    work = (
                        _WORK_PER_STINT / self._lp_cost / (1 if len(self.shares) >= wanted else 4)
                    )
                    most = self.control.max_steps and -(
                        (self.steps - self.control.max_steps) // wanted
                    )
                    running.append(
                        submitted(executor, run_stint, packed, share, math.ceil(work), most)
                    )
                while not (running[0].done() or wait([running[0]], timeout=0.05).done):
                    poll()
                try:
                    stint = running.popleft().result()
                except Exception as error:  # if it was the search's own, it comes again
                    text = f"a worker failed ({type(error).__name__}); this process goes on alone"
                    warnings.warn(text, RuntimeWarning, stacklevel=2)
                    return
                merge(self.incumbent, stint)
                self.shares.popleft()
                self.shares.extend([stint.share] * bool(stint.share.nodes))
                self.steps += stint.steps
                self._report()
        finally:
            for future in running:
                future.cancel()

    def _spread(self, busy: int, wanted: int) -> Sequence[Share]:
        """The shares that are not running, split as long as workers lack one."""
        running, idle = list(self.shares)[:busy], list(self.shares)[busy:]
        for _ in range(wanted - busy - len(idle) if idle else 0):
            idle += halves(self.incumbent, idle.pop(0))
        self.shares = deque(running + idle)  # only now, since a stop can come while splitting
        return idle


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    bounds = (control.resume or search_box(problem, TOOLKIT.simplex, continuous=True)).bounds
    if TOOLKIT.relaxation(problem, bounds).minimize({}) == "infeasible":
        return Outcome(())
    saved = control.resume.totals if control.resume else ()
    totals = Totals(saved) if saved else Totals.of(problem, bounds)
    if crosses((form := totals.form(problem, bounds)).sides):  # as for 2x + 2y = 7
        return Outcome(())
    search = _Run(form, totals, control)
    with suppress(Stopped):
        if control.executor is not None:
            for _ in range(control.jobs):
                submitted(control.executor, wake_up)
        size = len(form.bounds) + len(form.rows)
        search.alone(_WORK_BEFORE_PREPARING / (1 + size / _SIZE_THAT_DOUBLES_AN_LP))
        if search.nodes and search.needs_help():
            search.against_weakness()
        if control.executor is not None:
            search.shared(control.executor)
        search.alone(math.inf)
    with stop_when(None):
        control.save(search.state, True)
    return search.outcome()


def _open_node(form: IntegerForm, node: Node) -> OpenNode:
    def limits(corner: Sequence[int]) -> Iterator[Fraction | float]:
        known = {
            k: a / scale
            for k, a, top, scale in zip(form.axes, corner, form.top, form.scales, strict=True)
            if a != top
        }
        for k, constant in enumerate(form.problem.constants):
            yield known[k] + constant if k in known else math.inf

    zones = tuple(tuple(limits(corner)) for corner in node.corners.tolist())
    return OpenNode(tuple(node.lower.tolist()), tuple(node.upper.tolist()), zones)


def _node(form: IntegerForm, node: OpenNode) -> Node:
    """Corners are rounded up, which can only make the zones larger."""
    corners = {
        tuple(
            top
            if zone[k] == math.inf
            else min(top, math.ceil(scale * (zone[k] - form.problem.constants[k])))
            for k, top, scale in zip(form.axes, form.top, form.scales, strict=True)
        ): None
        for zone in node.zones
    }
    return Node(form.array(node.lower), form.array(node.upper), form.array([*corners]))
