"""A node of the search for a function whose parameters move continuously.

After Acevedo and Pistikopoulos, "A multiparametric programming approach for linear process
engineering problems under uncertainty" (1997). Boxes fit badly under a slope, so the zones give way
to *prisms*: what lies under each patch of the best known function. A dual bound is affine in the
parameters, and clears a prism that is all below it.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from rvf_exact.functions.envelope import Patch
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import along
from rvf_exact.model.model import Part
from rvf_exact.search.branch_and_bound.form import Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import POOL, BoundPool, DualBound, least
from rvf_exact.search.branch_and_bound.lp.prisms import Chart, PrismRelaxation
from rvf_exact.search.branch_and_bound.tree.exact import high_point
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node
from rvf_exact.search.branch_and_bound.tree.search import CLEARLY_APART, Search, Techniques
from rvf_exact.search.branch_and_bound.tree.visit import ProofLog, Visit
from rvf_exact.search.lp.highs import Floats, rough

_FAR = 1000  # widths along a ray, where a rough test looks
_LATEST_KEPT = 24  # of all exact bounds, since a prism ties along the borders of its neighbours
_TIES_KEPT = 4  # exact bounds for each prism. A wall that ties once ties in many nodes


def search_of(
    incumbent: Incumbent,
    techniques: Techniques,
    logger: ProofLog | None = None,
    heartbeat: Callable[[], None] = lambda: None,
) -> Search:
    kind = PrismSearch if incumbent.form.has_prisms else Search
    return kind(incumbent, techniques, logger, heartbeat)


class PrismSearch(Search):
    """A node's one zone is the whole space, and goes when it has cleared every prism."""

    def __init__(
        self,
        incumbent: Incumbent,
        techniques: Techniques,
        logger: ProofLog | None,
        heartbeat: Callable[[], None],
    ) -> None:
        super().__init__(incumbent, techniques, logger, heartbeat)
        self._chart, self._points = Chart(self.form), self.floats
        self._within = PrismRelaxation(self.form, self._chart) if self.floats else None
        self.floats = self._within
        self._bounds = BoundPool(replace(self.form, lattice=(0,) * self.form.size), POOL)
        self._cuts: dict[int, DualBound] = {}
        self._ties = defaultdict[str, deque[DualBound]](lambda: deque(maxlen=_TIES_KEPT))
        self._latest = deque[DualBound](maxlen=_LATEST_KEPT)
        self._patches: Sequence[Patch] = ()
        self._shapes: dict[str, tuple[Cell, Floats]] = {}
        self._aim = 0

    def _catch_up(self) -> None:
        if self._patches is self.incumbent.patches:
            return
        self._patches, old = self.incumbent.patches, self._shapes
        self._shapes = {p.key: old.get(p.key) or self._shape(p) for p in self._patches}
        self._keys = [*self._shapes]
        self._prisms, corners = zip(*self._shapes.values(), strict=True)
        self._corners = np.concatenate(corners)
        self._starts = np.cumsum([0, *map(len, corners[:-1])])

    def _shape(self, patch: Patch) -> tuple[Cell, Floats]:
        prism, chart = patch.prism.where(self._chart.floors), self._chart
        points = [*prism.vertices] or [(Fraction(0),) * prism.dimension]
        for ray in prism.directions:
            if any(ray[1:]) or ray[0] > 0:
                step = min(size / abs(a) for a, size in zip(ray, chart.units, strict=True) if a)
                points.append(along(points[0], _FAR * step, ray))
        return prism, np.array([[*map(rough, chart.image(p))] for p in points])

    def _probe(self, visit: Visit) -> list[Node]:
        """Solve the LP of the prism that the pool leaves deepest, and act on what it shows."""
        own = self.form.own
        if self._logger is None and (visit.lower[own] == visit.upper[own]).all():
            self.offer(tuple(visit.lower[own].tolist()))
            return visit.close()
        if (i := self._deepest(visit)) is None:
            return visit.close()
        self._aim, prism = i, self._prisms[i]
        if any(self._clears(visit, i, cut) for cut in self._ties.get(self._keys[i], ())):
            return []
        if self._within is None or prism.is_empty:
            return self._settle(visit, visit.corners[0])
        self.statistics.work += 1
        values, cut = self._within.solve_in(prism, self._patches[i].floor is not None)
        if cut is not None:
            self._cuts[self._bounds.add(cut)] = cut
            if self._clears(visit, i, cut):
                return []
        if values is None or values[-1] > -CLEARLY_APART:
            return self._settle(visit, visit.corners[0])
        return self._act(visit, values, cut, None)

    def _deepest(self, visit: Visit) -> int | None:
        """First those go that a bound in the pool clears."""
        self._catch_up()
        left = [i for i, key in enumerate(self._keys) if key not in visit.cleared]
        if self._within is None or not left:
            return next(iter(left), None)
        slacks = self._bounds.rough_slacks(self._corners, visit.lower, visit.upper)
        slacks = np.maximum.reduceat(slacks, self._starts)[left]
        slots, depths = slacks.argmin(1), slacks.min(1)
        self._bounds.touch(slots)
        for k in np.flatnonzero(depths < 0).tolist():
            if self._clears(visit, left[k], self._cuts[slots[k]]):
                depths[k] = -np.inf
        return None if depths.max() == -np.inf else left[depths.argmax()]

    def _condition(self, visit: Visit, cut: DualBound) -> Condition:
        return self._chart.at_least(cut, least(self.form, cut, visit.lower, visit.upper))

    def _clears(self, visit: Visit, i: int, cut: DualBound) -> bool:
        if self._prisms[i].meets([self._condition(visit, cut)]):
            return False
        self._clear(visit, i, [cut])
        return True

    def _clear(self, visit: Visit, i: int, cuts: Sequence[DualBound]) -> None:
        visit.cleared |= {self._keys[i]}
        if visit.logger is not None:
            for slot, cut in enumerate(cuts, POOL):
                visit.logger.cut(slot, cut)
            visit.log("clear", [*range(POOL, POOL + len(cuts))], i)

    def _around_known(self, visit: Visit, part: Part, cut: DualBound | None) -> list[Node]:
        return self._settle(visit, visit.corners[0])

    def _settle(self, visit: Visit, corner: Integers) -> list[Node]:
        """Benson's method in the prism that was aimed at, by the exact simplex."""
        if any(self._clears(visit, self._aim, cut) for cut in self._latest):
            return []
        piece, cuts = self._prisms[self._aim], list[DualBound]()
        self._exact.move_to(visit.lower, visit.upper)
        if self._points is not None:
            self._points.move_to(visit.lower, visit.upper)
        while not piece.is_empty:
            self.statistics.work += 8
            point = self._chart.image(high_point(piece))
            if self._points is not None and (basis := self._points.basis_at(point)):
                self._exact.simplex.move_to(*basis)
            if not isinstance(found := self._exact.solve(point), DualBound):
                return self._at_solution(visit, found)
            cuts.append(found)
            piece = piece.where([self._condition(visit, found)])
        self._ties[self._keys[self._aim]].extendleft(cuts[-1:])
        self._latest.extendleft(cuts)
        self._clear(visit, self._aim, cuts)
        return []
