"""Where an LP says little more than the bounds do, a tree without LPs searches whole zones.

It takes turns with the main tree. An *attempt* on a zone ends at a solution, or shows that the zone
is *empty* for every node, or pauses, so that no zone holds up the others. An LP is
*vain* in a zone if it reaches almost as deep as the bounds do, and such zones get most effort.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rvf_exact.search.branch_and_bound.domains.bound_tree import BoundTree, Box
from rvf_exact.search.branch_and_bound.domains.rows import HalfRows
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.node import Node, divided, root, up_to_date
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit

# In the tree's effort, of which a second has about a million.
_EFFORT_OF_WORK = 300
_ATTEMPT, _EFFORT_OF_A_START, _REWARD = 15_000, 1000, 20_000
# Where the LP is of use, and where it is vain.
_TRIALS, _EFFORTS_FOR_WORK, _MOST_SAVED = (20_000, 100_000), (3, 800), 2_000_000
_WORK_BETWEEN_TURNS, _LOOKS_IN_A_TURN = 100, 3
_VAIN = 0.7

_Corner = tuple[int, ...]


class Exhausting(Technique):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._zones, self._axis = root(self.form), int(np.argmax(self.form.widths))
        self._is_active: bool | None = None
        self._credits, self._last_turn = [_TRIALS[self.form.is_bottleneck], _TRIALS[1]], 0
        self._pause = self.form.settings.work_before_exhausting
        self._attempts, self._is_vain = dict[_Corner, float](), dict[_Corner, bool]()
        self._paused: dict[_Corner, Iterator[tuple[Box, object]]] = {}

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        is_pure = form.problem.integers == len(form.bounds) and not form.has_prisms
        return is_pure and form.size <= 3 and all(map(any, form.goals))  # more have too many zones

    @cached_property
    def _rows(self) -> HalfRows:
        return HalfRows(self.form)

    @cached_property
    def _tree(self) -> BoundTree:
        return BoundTree(self._rows.rows, self._rows.sides, _ends(self._zones), self.form.size)

    def divided(self, visit: Visit) -> list[Node]:
        """A proof searches an empty zone again, with each step written, so that must be alone."""
        if visit.logger is None or not (is_empty := self._are_empty(visit.corners)).any():
            return []
        if len(is_empty) == 1:
            self._prove(visit)
            return visit.close()
        k, level, halves = divided(
            self.form, Node(visit.lower, visit.upper, visit.corners, visit.stamp)
        )
        visit.log("divide", k, level)
        return halves[::-1]

    def tighten(self, visit: Visit) -> bool:
        if self._is_active is None:  # a worker's nodes are only a share of the whole box
            self._is_active = _ends(visit.node) == _ends(self._zones)
        statistics = self.search.statistics
        if has_turn := self._is_active and statistics.work >= self._last_turn + self._pause:
            self._take_turn(statistics.work - self._last_turn)
            self._last_turn, is_rare = statistics.work, not any(self._is_vain.values())
            self._pause = _WORK_BETWEEN_TURNS + is_rare * statistics.work // 10
            visit.refresh()
        if visit.logger is None and self.search.incumbent.empty:
            visit.keep(np.flatnonzero(~self._are_empty(visit.corners)))
        return has_turn  # the LP has other bounds now

    def _are_empty(self, corners: Integers) -> Integers:
        found = np.zeros(len(corners), bool)
        for corner in self.search.incumbent.empty:
            found |= (corners <= corner).all(1)
        return found

    def _take_turn(self, work: int) -> None:
        pairs = zip(self._credits, _EFFORTS_FOR_WORK, strict=True)
        self._credits = [min(credit + rate * work, _MOST_SAVED) for credit, rate in pairs]
        while corner := self._next_zone():
            before, is_vain = self._tree.effort, self._is_vain[corner]
            self.search.statistics.is_lp_vain = is_vain
            if self._attempt(corner):
                self.search.incumbent.empty.append(self.form.array(corner))
                self._credits[is_vain] += _REWARD
            self._credits[is_vain] -= (spent := self._tree.effort - before + _EFFORT_OF_A_START)
            self.search.statistics.work += spent // _EFFORT_OF_WORK
            self.search.heartbeat()

    def _next_zone(self) -> _Corner | None:
        """One that has had least effort. Of those the loosest, where solutions are easiest."""
        self._zones = up_to_date(self.search.incumbent, self._zones)
        corners = self._zones.corners[~self._are_empty(self._zones.corners)].tolist()
        ranked = sorted((self._attempts.get(c, 0), c[self._axis], c) for c in map(tuple, corners))
        self._paused = {c: self._paused[c] for _, _, c in ranked if c in self._paused}
        looks = 0
        for attempts, _, corner in ranked:
            if corner not in self._is_vain:
                if (looks := looks + 1) > _LOOKS_IN_A_TURN:
                    return None
                self._is_vain[corner] = self._reach(corner) >= _VAIN
            if attempts < math.inf and self._credits[self._is_vain[corner]] > 0:
                return corner
        return None

    def _root(self, corner: _Corner) -> Box:
        return self._tree.root(_ends(self._zones), [a - 1 for a in corner])

    def _reach(self, corner: _Corner) -> float:
        """How deep the LP reaches into the zone, as a share of how deep the bounds do."""
        box, floats, count = self._root(corner), self.search.floats, self._tree.count
        if box.failed is not None or floats is None:
            return 1
        floats.move_to(-self.form.array(box.ends[:count]), self.form.array(box.ends[count:]))
        values, _ = floats.solve(corner)
        own = min(
            a / width for a, width in zip(box.slacks, self.form.direction, strict=False) if width
        )
        return 0 if values is None else (1e-7 - float(values[-1])) / (1e-7 + own)

    def _attempt(self, corner: _Corner) -> bool:
        """Says whether the zone is empty."""
        tree = self._tree
        nodes = self._paused.pop(corner, None) or tree.nodes(self._root(corner), self._axis)
        self._attempts[corner], last = self._attempts.get(corner, 0) + 1, tree.effort + _ATTEMPT
        for box, branch in nodes:
            if box.failed is None and branch is None:
                self._attempts[corner] = math.inf  # in a proof, the main tree will object
                if not self.search.is_proving:
                    self.search.offer(tuple(box.ends[tree.count :][self.form.own]))
                return False
            if tree.effort > last:
                self._paused[corner] = nodes  # one that a stop has ended must not come back
                return False
        return True

    def _prove(self, visit: Visit) -> None:
        """Only the bounds that a failure rests on are written."""
        tree, count = self._tree, self._tree.count
        start = tree.root(_ends(visit), (visit.corners[0] - 1).tolist())
        nodes = [(box.trail, box.failed, branch) for box, branch in tree.nodes(start, self._axis)]
        needs = list[set[int]]()
        for trail, failed, _ in reversed(nodes):
            need = (
                needs.pop() | needs.pop() if failed is None else {t[2] for t in tree.terms[failed]}
            )
            for place in reversed(range(len(trail))):
                if (end := trail[place][0]) in need:
                    need.remove(end)
                    need.update(term[2] for term in tree.terms[trail[place][2]])
                else:
                    del trail[place]
            needs.append(need)
        for place, (trail, failed, branch) in enumerate(nodes, 1):
            for end, value, row in trail:
                self._rows.prove_bound(
                    visit, row, end % count, value if end >= count else -value, end < count
                )
            if failed is None:
                assert branch is not None, "the zone is empty"
                visit.log("branch", *branch)
                continue
            visit.log("apply", [self._rows.slot(visit, failed)])
            if place < len(nodes):  # the search itself ends the last
                visit.log("done")


def _ends(node: Node | Visit) -> list[int]:
    return [*(-node.lower).tolist(), *node.upper.tolist()]
