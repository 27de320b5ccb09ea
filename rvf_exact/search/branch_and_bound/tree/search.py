"""What happens at one node, and the order of the nodes."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

import numpy as np

from rvf_exact.geometry.rational import Vector
from rvf_exact.model.model import Part
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import POOL, BoundPool, DualBound
from rvf_exact.search.branch_and_bound.lp.relaxations import (
    ExactRelaxation,
    FloatRelaxation,
    suits_floats,
)
from rvf_exact.search.branch_and_bound.settings import Statistics
from rvf_exact.search.branch_and_bound.tree.exact import settle
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Branch, Node, Share
from rvf_exact.search.branch_and_bound.tree.visit import ProofLog, Visit
from rvf_exact.search.lp.highs import Floats
from rvf_exact.search.slices import PrimalSlicer
from rvf_exact.stopping import poll

_FRACTIONAL = 1e-6  # HiGHS's own tolerance for integers
CLEARLY_APART = 1e-7  # and for rows. An LP that misses a zone by more should have cut it off


class Uncovered(ArithmeticError):
    """In a proof, this shows that the result is wrong."""


class Technique:
    """A subclass fills in the hooks that it needs. The search is right without any, only slower."""

    def __init__(self, search: "Search") -> None:
        self.search, self.form = search, search.form

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        """If not, the search of this form goes without it."""
        return True

    def before_tree(self, share: Share) -> Iterator[Share]:
        """What is still open, after each node of its own."""
        return iter(())

    def divided(self, visit: Visit) -> list[Node]:
        """Children, without an LP."""
        return []

    def tighten(self, visit: Visit) -> bool:
        """Before each LP. Says whether it moved a bound."""
        return False

    def removes_zone(self, visit: Visit, corner: Sequence[int], depth: float) -> bool:
        """Instead of a branch, where the LP reaches so deep into a zone."""
        return False

    def narrowed(self, visit: Visit, x: Floats, columns: Integers, depth: float) -> Integers:
        """Of these fractional columns, those that are best to branch on."""
        return columns

    def closed(self, visit: Visit) -> None:
        """After a node that has no zone left."""

    def after_part(self, stamp: int) -> None:
        """After a new part, whose points are the incumbent's from the stamp on."""


Techniques: TypeAlias = Sequence[type[Technique]]


class Search:
    """With a logger, the incumbent must already cover the frontier, and no slice is added.

    ``heartbeat`` is for techniques that can keep one node busy for long.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        techniques: Techniques,
        logger: ProofLog | None = None,
        heartbeat: Callable[[], None] = lambda: None,
    ) -> None:
        form, self.heartbeat = incumbent.form, heartbeat
        self.form, self.incumbent, self._logger = form, incumbent, logger
        self.pool, self.slicer = BoundPool(form, POOL), PrimalSlicer(form.source)
        self.floats = FloatRelaxation(form) if suits_floats(form) else None
        self.statistics, self.is_proving = Statistics(), logger is not None
        self.is_lazy = False
        """Whether a technique says which points split a node's zones."""
        self._seen, self._split = set(incumbent.parts), form.problem.integers
        pairs = zip(form.goals, form.widths, strict=True)
        shares = [[min(abs(a), 1000 * w) / w for a in row[: self._split]] for row, w in pairs]
        # Of the fractional variables, the one that moves the objectives most is branched on.
        self._influence = np.sum(shares, axis=0)
        # With one objective, an LP within a step of the grid most likely ties with the incumbent.
        is_tie = form.lattice == (0,) and not form.has_prisms
        self._least_reach = -1.5 / min(form.widths[0], 10**9) if is_tie else CLEARLY_APART
        self._techniques = [
            each(self)
            for each in techniques
            if each.applies(form) and each.__name__ not in form.settings.without
        ]

    @cached_property
    def _exact(self) -> ExactRelaxation:
        return ExactRelaxation(self.form)

    def advance(self, share: Share) -> Iterator[Share]:
        """What is still open, after each node. The order is depth first."""
        for technique in self._techniques:
            for share in technique.before_tree(share):  # noqa: B020
                yield share
        stack = list(share.nodes)
        while stack:
            stack[-1:] = self.expand(stack[-1])
            yield Share(tuple(stack))

    def expand(self, node: Node) -> list[Node]:
        """The node's children, with the one to search first at the end."""
        self.statistics.work, floats, is_loaded = self.statistics.work + 1, self.floats, False
        pool = self.pool if floats and not self.form.has_prisms else None
        visit = Visit(node, self.incumbent, pool, self._logger, self.is_lazy)
        while len(visit.corners):
            poll()
            for technique in self._techniques:
                if children := technique.divided(visit):
                    return children
                is_loaded &= not (len(visit.corners) and technique.tighten(visit))
            if not len(visit.corners):
                break
            if floats is not None and not is_loaded:
                is_loaded = True
                floats.move_to(visit.lower, visit.upper)
            if children := self._probe(visit):
                return children
        for technique in self._techniques:
            technique.closed(visit)
        visit.log("done")
        return []

    def add(self, part: Part) -> None:
        if part not in self._seen and (found := self.slicer.slice(part)) is not None:
            self.incumbent.add(found)
            self.statistics.work += 4 * len(found.image.vertices)
        self._seen.add(part)

    def offer(self, part: Part) -> None:
        """Add a part's slice, and what the techniques find from there."""
        stamp = len(self.incumbent.owners)
        self.add(part)
        self.follow_up(stamp)

    def follow_up(self, stamp: int) -> None:
        for technique in self._techniques:
            technique.after_part(stamp)

    def _probe(self, visit: Visit) -> list[Node]:
        """Solve the LP of the zone that the cuts leave deepest, and act on what it shows."""
        corner = visit.corners[zone := int(visit.depths.argmax())]
        if self.floats is None:
            return self._settle(visit, corner)
        self.statistics.work += 1
        values, cut = self.floats.solve(limits := corner.tolist())
        if cut is not None and visit.apply(self.pool, cut, zone):
            return []
        if values is None or values[-1] > self._least_reach:
            return self._settle(visit, corner)
        return self._act(visit, values, cut, limits)

    def _act(
        self, visit: Visit, values: Floats, cut: DualBound | None, zone: list[int] | None
    ) -> list[Node]:
        """On an LP's solution, which reaches into the zone if it was aimed at one."""
        x, depth = values[: self._split], -float(values[-1])
        is_fractional = (abs(x - np.rint(x)) > _FRACTIONAL) & (visit.lower < visit.upper)
        columns = np.flatnonzero(is_fractional[: self.form.own.stop])
        if not len(columns):
            whole = self.form.array(np.rint(x).astype(np.int64).tolist())
            part = tuple(np.clip(whole, visit.lower, visit.upper).tolist())
            if self._add_new(visit, part):
                return []
        if zone and any(each.removes_zone(visit, zone, depth) for each in self._techniques):
            return []
        if len(columns):
            return self._branch_on_fraction(visit, x, columns, depth)
        return self._around_known(visit, part, cut)

    def _branch_on_fraction(
        self, visit: Visit, x: Floats, columns: Integers, depth: float
    ) -> list[Node]:
        if columns[0] < len(self.form.sums):  # totals first, since the variables in them tie
            columns = columns[columns < len(self.form.sums)]
        for technique in self._techniques:
            columns = technique.narrowed(visit, x, columns, depth)
        j = int(columns[self._influence[columns].argmax()])
        f = float(x[j]) % 1
        origins = Branch(j, 0, f, depth), Branch(j, 1, 1 - f, depth)
        return visit.branch(j, math.floor(x[j]), f > 0.5, origins)

    def _around_known(self, visit: Visit, part: Part, cut: DualBound | None) -> list[Node]:
        """A known slice is the relaxation's best here, so fix its variables one by one.

        If moving them costs nothing, many parts may tie, and only an exact argument can dismiss
        them together.
        """
        free, top = visit.lower < visit.upper, visit.corners.max(0)
        is_leaf = not (free if self._logger else free[: self.form.own.stop]).any()
        if is_leaf and (not self._logger or self._logger.leaf(part, top)):
            return visit.close()  # the only slice here is in the incumbent
        free[self.form.own.stop :] = False
        if free.any() and cut is not None and (self.is_lazy or not all(self.form.lattice)):
            costs = np.where(free, abs(cut.reduced), -1)
            j = int(costs.argmax())
            negligible = cut.weights @ self.form.array(self.form.widths) // 10**6
            if self.is_lazy or visit.has_few_parts() or costs[j] > negligible:
                return visit.isolate(j, part[j])
        return self._settle(visit, top)

    def _add_new(self, visit: Visit, part: Part) -> bool:
        if part[self.form.own] in self._seen or self._logger is not None:
            return False
        self.offer(part[self.form.own])
        visit.refresh()
        return True

    def _settle(self, visit: Visit, corner: Integers) -> list[Node]:
        solution, count = settle(visit, corner, self.incumbent, self._exact, self.floats)
        self.statistics.work += 8 * count
        return [] if solution is None else self._at_solution(visit, solution)

    def _at_solution(self, visit: Visit, solution: Vector) -> list[Node]:
        """Of the relaxation, where no slice covers it."""
        for j, value in enumerate(part := solution[: self._split]):
            if value.denominator > 1:
                return visit.branch(j, math.floor(value), up_first=value % 1 > Fraction(1, 2))
        return self._at_uncovered(visit, tuple(map(int, part)))

    def _at_uncovered(self, visit: Visit, part: Part) -> list[Node]:
        if not self._add_new(visit, part):
            raise Uncovered("a feasible point is beyond the slices that should cover it")
        return []
