"""The RVF Algorithm's subproblem by branch and bound, on one tree for all its iterations.

The slices that the tree has found answer each question as the reference would. The tree's work is
to show that no other slice matters. Below the upper approximation lie boxes, the *targets*: one for
each choice among the known parts' corners. A node's cuts bound the gap in each target, and the node
with the largest bound goes first. θ only falls, so a bound holds in all later iterations, and a
node waits until θ has fallen to it.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count

import numpy as np

from rvf_exact.geometry.furthest import Reach
from rvf_exact.geometry.rational import Extended, IntegerVector, Vector
from rvf_exact.model.model import Part
from rvf_exact.reference.subproblem import Subproblem, largest_gap, rank
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import DualBound
from rvf_exact.search.branch_and_bound.lp.relaxations import FloatRelaxation
from rvf_exact.search.branch_and_bound.pipeline import SUBPROBLEM
from rvf_exact.search.branch_and_bound.tree.gap import epsilon
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, root
from rvf_exact.search.branch_and_bound.tree.search import Search
from rvf_exact.search.branch_and_bound.tree.visit import Visit
from rvf_exact.search.lp.highs import Floats

# Targets are a staircase around the known parts' edges. It is made finer while a step is above this
# share of the node's bound, and of a width: the edges themselves would take endless steps.
_SHARE_OF_THE_BOUND, _FINEST_STEP = 1 / 8, 1 / 200


@dataclass(frozen=True, eq=False)
class _Open:
    """A node, with the targets that it may reach after the first ``stamp`` known points."""

    node: Node
    targets: Integers
    stamp: int = 0


class TreeSubproblem(Subproblem):
    """Its slices are those found so far, and it finds more whenever an answer needs them."""

    def __init__(
        self, form: IntegerForm, upper_bound: Fraction, report: Callable[[], None]
    ) -> None:
        super().__init__([], upper_bound)
        self._report, self._ticket = report, count(1)
        self._known, self._may_strengthen = Incumbent(form), True
        self.plant(Incumbent(form))

    def plant(self, found: Incumbent) -> None:
        """Start from the root."""
        form, problem = found.form, found.form.problem
        cap = form.coordinates((self.upper_bound, *problem.constants[1:]))[0]
        self.found, self._search = found, _Aimed(found, self._known, cap)
        self._scale = form.scales[0] if form.axes[0] == 0 else Fraction(1)
        most = self.upper_bound - problem.constants[0] if form.axes[0] else cap - form.ideal[0]
        start = _Open(root(form), form.array([self._search.top]))
        self._heap: list[tuple[Extended, int, _Open]] = [(-max(most, Fraction(0)), 0, start)]

    def learn(self, known: Sequence[Slice]) -> None:
        parts = set(self._known.parts)
        for member in known:
            if member.part not in parts:
                self._known.add(member)

    def error(self, theta: Fraction, direction: Vector) -> Extended:
        """The known parts' ε. They match each point within θ, unless its y₀ is at least U − θ."""
        form = self._known.form
        overall = epsilon(form, self._known, [root(form)], direction)
        if form.axes[0]:
            return overall
        least = form.coordinates((self.upper_bound - theta, *form.problem.constants[1:]))[0]
        high = replace(form, ideal=(max(least, form.ideal[0]), *form.ideal[1:]))
        rest = epsilon(high, self._known, [root(form)], direction)
        return min(overall, max(theta / direction[0], rest))

    def solve(self, known: Sequence[Slice]) -> Reach | None:
        self.learn(known)
        best = super().solve(known)

        def is_low_enough(bound: Extended) -> bool:
            """A supremum that is only approached so far may be attained elsewhere."""
            level = 0 if best is None else best.supremum * self._scale
            return bound < level or (bound == level and (best is None or best.attained))

        while self._heap and not is_low_enough(bound := -self._heap[0][0]):
            children = self._search.lowered(self._heap[0][2], bound, is_low_enough)
            for fresh in self._replace(children):
                reach = largest_gap(fresh, known, self.upper_bound)
                if reach and reach.supremum > 0 and (best is None or rank(reach) > rank(best)):
                    best = reach
        return best

    def efficient_below(self, point: Vector, gap: Fraction) -> tuple[Part, Vector]:
        """The best of the slices found is efficient, once no node has anything below it."""
        form, least = self.found.form, gap * self._scale
        nodes = [entry.node for bound, _, entry in self._heap if -bound >= least or not gap]
        stack, tried = list[Node](), None
        part, best = super().efficient_below(point, gap)
        while stack or best != tried:
            if best != tried:
                tried = best
                corner = form.array([[math.floor(a) + 1 for a in form.coordinates(best)]])
                stack = [replace(node, corners=corner, stamp=0) for node in nodes]
                continue
            stack[-1:] = self._search.expand(stack[-1])
            if self._take_found():
                part, best = super().efficient_below(best, gap)
        return part, best

    def point_at_cap(self, known: Sequence[Slice]) -> Vector | None:
        """No gap is left to order the nodes by, so they go depth first."""
        while (point := super().point_at_cap(known)) is None and self._heap:
            entry = self._heap[0][2]
            self._replace([(0, replace(entry, node=n)) for n in self._search.expand(entry.node)])
        return point

    def _replace(self, children: Sequence[tuple[Extended, _Open]]) -> list[Slice]:
        """Only now does the first node go, since a stop can come before. Gives the new slices."""
        heapq.heappop(self._heap)
        for bound, child in children:
            heapq.heappush(self._heap, (-bound, -next(self._ticket), child))
        enough = self.found.form.settings.work_before_strengthening
        if self._may_strengthen and self._search.statistics.work > enough:
            self._may_strengthen = False
            if self._heap and self.found.owners and (found := SUBPROBLEM.restarted(self.found, 2)):
                self.plant(found)
        return self._take_found()

    def _take_found(self) -> list[Slice]:
        fresh = self.found.slices.since(len(self.slices))
        for found in fresh:
            self.add(found)
        self._report()
        return fresh


class _Aimed(Search):
    """While it lowers a node's bound, its LPs minimise the first objective within a target."""

    def __init__(self, found: Incumbent, known: Incumbent, cap: Fraction) -> None:
        super().__init__(found, SUBPROBLEM.techniques)
        form, self._known = found.form, known
        self.top = min(math.ceil(cap), form.top[0]), *form.top[1:]
        self._beyond_top = cap - self.top[0]
        along = (form.widths[0], *[0] * (form.size - 1))
        self._lp = FloatRelaxation(form, along) if self.floats and form.axes[0] == 0 else None
        self._is_low_enough: Callable[[Extended], bool] | None = None

    def lowered(
        self, entry: _Open, bound: Extended, is_low_enough: Callable[[Extended], bool]
    ) -> list[tuple[Extended, _Open]]:
        """The node with a bound that is low enough, or else its children."""
        self._targets, self._stamp, self._bound = entry.targets, entry.stamp, bound
        self._floors, self._is_low_enough = entry.node.floors, is_low_enough
        try:
            nodes = [replace(child, floors=self._floors) for child in self.expand(entry.node)]
        finally:
            self._is_low_enough = None
        return [(self._bound, _Open(node, self._targets, self._stamp)) for node in nodes]

    def _probe(self, visit: Visit) -> list[Node]:
        if self._is_low_enough is None or self._lp is None:
            return super()._probe(visit)
        solved: dict[IntegerVector, tuple[Floats | None, DualBound | None]] = {}
        while (target := self._deepest(visit)) not in solved:
            if self._is_low_enough(self._bound):
                return [Node(visit.lower, visit.upper, visit.corners, visit.stamp)]
            share = float(min(self._bound / self.form.widths[0], 1)) * _SHARE_OF_THE_BOUND
            if self._known.refine(target, -max(share, _FINEST_STEP)):
                continue
            if not solved:
                self._lp.move_to(visit.lower, visit.upper)
            self.statistics.work += 1
            _, cut = solved[target] = self._lp.solve(target)
            if cut is not None:
                visit.apply(self.pool, cut, 0)
            if not len(visit.corners):
                return []
        values, cut = solved[target]
        if self._is_low_enough(self._bound):
            return [Node(visit.lower, visit.upper, visit.corners, visit.stamp)]
        if values is None:
            return super()._probe(visit)
        return self._act(visit, values, cut, None)

    def _deepest(self, visit: Visit) -> IntegerVector:
        """Bring the targets and the bound up to date. Gives the target that sets the bound."""
        known, targets = self._known, self._targets
        if self._stamp < len(known.owners) and len(targets):
            targets, _ = known.zones(targets, known.since(self._stamp))
        self._stamp = len(known.owners)
        gaps, cuts = self.pool.gaps(targets, visit.lower, visit.upper, self._floors)
        # A target under U itself reaches as far as U does, which need not be on the grid.
        is_capped, unit = targets[:, 0] == self.top[0], self._beyond_top.denominator
        fine = gaps if unit == 1 else gaps.astype(object) * unit
        fine = np.where(is_capped, fine + self._beyond_top.numerator, fine)
        self._targets, self._floors = targets[fine > 0], cuts if len(cuts) else self._floors
        if not len(self._targets):
            self._bound = 0
            return self.top
        gap = int(fine[k := fine.argmax()])
        self._bound = min(self._bound, gap if unit == 1 else Fraction(gap, unit))
        return tuple(targets[k].tolist())
