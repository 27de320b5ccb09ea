"""The state of one search for a frontier: what is open, what is found, and how far off it is."""

import math
from collections import deque
from operator import truediv

from rvf_exact.geometry.rational import Extended, Interval, Vector
from rvf_exact.run import Control, Guarantee, Outcome, Progress, SearchState, guarantee_of
from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.gap import epsilon
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, Share, reopened, root, stored
from rvf_exact.search.branch_and_bound.tree.prism_search import search_of
from rvf_exact.search.branch_and_bound.tree.search import Techniques
from rvf_exact.search.slices import without_dominated_points
from rvf_exact.stopping import Stopped, stop_when


class Run:
    """``shares`` and ``incumbent`` are consistent wherever a stop can come."""

    def __init__(
        self, form: IntegerForm, box: tuple[Interval, ...], control: Control, techniques: Techniques
    ) -> None:
        self._box, self.control, self.techniques, self.steps = box, control, techniques, 0
        if (resume := control.resume) is None:
            self.start(Incumbent(form), Share((root(form),), misses=0))
        else:
            nodes = tuple(reopened(form, node) for node in resume.nodes)
            self.start(Incumbent.of(form, resume.slices), Share(nodes))

    def start(self, incumbent: Incumbent, share: Share) -> None:
        self.search = search_of(incumbent, self.techniques, heartbeat=self.report)
        self.form, self.incumbent, self.shares = incumbent.form, incumbent, deque([share])
        self._measured: tuple[object, Vector, Extended] | None = None

    @property
    def nodes(self) -> list[Node]:
        return [node for share in self.shares for node in share.nodes]

    def alone(self, work: float, until: float = math.inf) -> None:
        """Search in this process, for so much work, or until the run has taken so many steps."""
        work += self.search.statistics.work
        while self.shares:
            states = self.search.advance(self.shares[0])
            while self.shares[0].nodes:
                if self.search.statistics.work >= work or self.steps >= until:
                    return
                if self.control.exhausted(self.steps):
                    raise Stopped
                self.shares[0], self.steps = next(states), self.steps + 1
                self.report()
            self.shares.popleft()

    def error(self, direction: Vector) -> Extended:
        """With many open nodes this is slow, so one direction then answers for all."""
        with stop_when(None):
            if len(self.nodes) <= self.form.settings.few_nodes:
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
