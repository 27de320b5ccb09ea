"""The search itself: what happens at one node."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Protocol

import numpy as np

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import difference
from rvf_exact.geometry.rational import Vector, homogeneous
from rvf_exact.model.model import Part
from rvf_exact.search.branch_and_bound.bounds.dual_bounds import Cut, CutPool, least
from rvf_exact.search.branch_and_bound.bounds.relaxations import (
    ExactRelaxation,
    FloatRelaxation,
    suits_floats,
)
from rvf_exact.search.branch_and_bound.heuristics.local_search import Neighbourhood
from rvf_exact.search.branch_and_bound.integer_form import Integers
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, divided
from rvf_exact.search.branch_and_bound.tree.pseudo_costs import Branch, PseudoCosts
from rvf_exact.search.branch_and_bound.tree.zones import below, without_points
from rvf_exact.search.lp.highs import Floats
from rvf_exact.search.slices import PrimalSlicer
from rvf_exact.stopping import poll

POOL = 128
_MOST_ZONES = 256
_MOST_DENSE_ENTRIES = 4_000_000
_FEW_PARTS = 16
_MOST_REFINEMENTS = 16
_FRACTIONAL = 1e-6
_CLEARLY_APART = 1e-7


class Witness(Protocol):
    """Hears every step that a proof needs. See the certificate's format for their meaning."""

    def cut(self, slot: int, cut: Cut) -> None: ...
    def step(self, rule: str, *arguments: object) -> None: ...
    def leaf(self, part: Part, corner: Integers) -> bool: ...


class Search:
    """Floats choose what to try. Zones go, and bounds move, on exact evidence only.

    With a witness, the incumbent must already cover the frontier, and no slice is added.
    ``heartbeat`` is called during local search, which can keep one node busy for minutes.
    """

    def __init__(
        self,
        incumbent: Incumbent,
        witness: Witness | None = None,
        heartbeat: Callable[[], None] = lambda: None,
    ) -> None:
        form, self._heartbeat = incumbent.form, heartbeat
        self.form, self.incumbent, self._witness = form, incumbent, witness
        self.pool = CutPool(form, POOL)
        self.floats = FloatRelaxation(form) if suits_floats(form) else None
        self.work = 0
        """A deterministic stand-in for time: a node or a float LP is 1, and exact work more."""
        self.slicer = PrimalSlicer(form.problem)
        self._seen, self.has_moved = set(incumbent.parts), False
        self._split = form.problem.integers
        pairs = zip(form.goals, form.widths, strict=True)
        shares = [
            [min(abs(a), 1000 * width) / width for a in row[: self._split]] for row, width in pairs
        ]
        # Of the fractional variables, the one that moves the objectives most is branched on.
        self._influence = np.sum(shares, axis=0)
        self._pseudo_costs = PseudoCosts(self._split) if form.is_weak else None
        self._origin: Branch | None = None
        # The node that is being expanded, and for each of its zones the tightest cut so far.
        self._lower = self._upper = self._corners = form.array([])
        self._stamp = 0
        self._refinements = 0
        self._depths: Floats = np.zeros(0)
        self._tightest: Integers = np.zeros(0, np.int64)

    @cached_property
    def _exact(self) -> ExactRelaxation:
        return ExactRelaxation(self.form)

    @cached_property
    def _neighbourhood(self) -> Neighbourhood | None:
        pure = self.form.dtype is not object and 0 < self._split == len(self.form.bounds)
        is_small = len(self.form.rows) * self._split <= _MOST_DENSE_ENTRIES
        return Neighbourhood(self.form) if pure and is_small else None

    @property
    def is_stuck(self) -> bool:
        """Whether local search applies but finds no move, as among many equalities."""
        return self._neighbourhood is not None and not self.has_moved

    def expand(self, node: Node) -> list[Node]:
        """The node's children, with the one to search first at the end."""
        self._lower, self._upper = node.lower, node.upper
        self._corners, self._stamp = node.corners, node.stamp
        self.work, self._refinements, self._origin = self.work + 1, 0, node.origin
        self._take_new_points()
        self._apply_pool()
        moved = False
        while len(self._corners):
            poll()
            if len(self._corners) > _MOST_ZONES and not self._refinements:
                whole = Node(
                    self._lower, self._upper, self._corners, self._stamp, node.floors, node.depth
                )
                k, level, halves = divided(self.form, whole)
                self._log("divide", k, level)
                return halves[::-1]
            if self.floats is None:
                children = self._settle(self._corners[0])
            else:
                if self._fix() or not moved:
                    moved = True
                    self.floats.move_to(self._lower, self._upper)
                children = self._probe(self.floats)
            if children:
                return children
        self._learn(0)
        self._log("done")
        return []

    def depths(self, node: Node) -> Floats:
        """Roughly how far the node may reach into each of its zones."""
        if self.floats is None:
            return np.zeros(len(node.corners))
        lowest: Floats = self.pool.rough_slacks(node.corners, node.lower, node.upper).min(1)
        return lowest

    def _log(self, rule: str, *arguments: object) -> None:
        if self._witness is not None:
            self._witness.step(rule, *arguments)

    def _keep(self, alive: Integers) -> None:
        self._corners = self._corners[alive]
        self._depths, self._tightest = self._depths[alive], self._tightest[alive]

    def _take_new_points(self) -> bool:
        incumbent = self.incumbent
        if self._stamp == len(incumbent.owners):
            return False
        fresh = incumbent.since(self._stamp)
        corners, used = without_points(self._corners, incumbent.points[fresh])
        if self._witness and self.form.size == 2 and len(used) > 2 * _MOST_ZONES:
            # The checker's time is points times zones, so the rest wait until the node is divided.
            fresh = fresh[used][:: len(used) // _MOST_ZONES]
            corners, used = without_points(self._corners, incumbent.points[fresh])
        else:
            self._stamp = len(incumbent.owners)
        self._corners = corners
        for position in fresh[used].tolist():
            self._log("point", incumbent.owners[position], incumbent.points[position])
        return bool(used)

    def _refresh(self) -> None:
        if self._take_new_points():
            self._apply_pool()

    def _apply_pool(self) -> None:
        if self.floats is None:
            self._depths, self._tightest = (
                np.zeros(len(self._corners)),
                np.zeros(len(self._corners), np.int64),
            )
            return
        slacks = self.pool.rough_slacks(self._corners, self._lower, self._upper)
        self._tightest = slacks.argmin(1)
        self._depths = slacks[np.arange(len(slacks)), self._tightest]
        self.pool.touch(self._tightest)
        if promising := set(self._tightest[self._depths < 0].tolist()):
            slots = np.array(sorted(promising))
            self._keep(self.pool.slacks(slots, self._corners, self._lower, self._upper).min(1) >= 0)
            self._log("apply", slots)

    def _apply_new(self, cut: Cut, zone: int) -> bool:
        """Says whether the cut removes this zone."""
        slot = self.pool.add(cut)
        slacks = self.pool.slacks(np.array([slot]), self._corners, self._lower, self._upper)[:, 0]
        depths = self.pool.distance(slot, slacks)
        tighter = depths < self._depths
        self._depths[tighter], self._tightest[tighter] = depths[tighter], slot
        alive = slacks >= 0
        if self._witness is not None:
            self._witness.cut(slot, cut)
        if not alive.all():
            self._keep(alive)
            self._log("apply", [slot])
        return not alive[zone]

    def _fix(self) -> bool:
        """Fix each variable whose smallest move lets every zone's tightest cut remove that zone."""
        if self._depths.max() > 1e20 or not self.form.is_bounded:  # some zone may have no cut
            return False
        down, up = self.pool.fixable(self._tightest, self._corners, self._lower, self._upper)
        if not np.count_nonzero(down | up):
            return False
        self._lower, self._upper = (
            np.where(up, self._upper, self._lower),
            np.where(down, self._lower, self._upper),
        )
        if self._witness is not None:
            self._log("fix", np.unique(self._tightest), np.flatnonzero(down), np.flatnonzero(up))
        return True

    def _probe(self, floats: FloatRelaxation) -> list[Node]:
        """Solve the LP of the zone that the cuts leave deepest, and act on what it shows."""
        zone = int(self._depths.argmax())
        corner = self._corners[zone]
        self.work += 1
        values, cut = floats.solve(corner.tolist())
        if cut is not None and self._apply_new(cut, zone):
            return []
        if values is None or values[-1] > _CLEARLY_APART:
            return self._settle(corner)
        x, free = values[: self._split], self._lower < self._upper
        nearest = np.rint(x)
        fractional = (abs(x - nearest) > _FRACTIONAL) & free
        if fractional.any():
            if self._refine(corner.tolist(), float(values[-1])):
                return []
            return self._branch_on_fraction(floats, x, fractional, -float(values[-1]))
        whole = self.form.array(nearest.astype(np.int64).tolist())
        part = tuple(np.clip(whole, self._lower, self._upper).tolist())
        if self._add_part(part) or self._refine(corner.tolist(), float(values[-1])):
            return []
        return self._around_known(part, cut)

    def _learn(self, depth: float) -> None:
        if self._pseudo_costs and self._origin:
            self._pseudo_costs.learn(self._origin, depth)

    def _branch_on_fraction(
        self, floats: FloatRelaxation, x: Floats, fractional: Integers, depth: float
    ) -> list[Node]:
        def trial(j: int, side: int) -> float:
            self.work += 1
            low, high = usual = float(self._lower[j]), float(self._upper[j])
            limits = (math.ceil(x[j]), high) if side else (low, math.floor(x[j]))
            return -floats.proposer.trial(j, limits, usual)

        self._learn(depth)
        if self.form.totals and fractional[: self.form.totals].any():
            fractional[self.form.totals :] = False
        if self._pseudo_costs:
            j = self._pseudo_costs.choose(x, np.flatnonzero(fractional), depth, trial)
        else:
            j = int(np.where(fractional, self._influence, -1).argmax())
        f = float(x[j]) % 1
        origins = Branch(j, 0, f, depth), Branch(j, 1, 1 - f, depth)
        return self._branch(j, math.floor(x[j]), f > 0.5, origins)

    def _around_known(self, part: Part, cut: Cut | None) -> list[Node]:
        """A known slice is the relaxation's best here, so fix its variables one by one.

        If moving them costs nothing, many parts may tie, and only an exact argument can dismiss
        them together.
        """
        free = self._lower < self._upper
        if not free.any() and (not self._witness or self._witness.leaf(part, self._corners.max(0))):
            return self._close()  # the only slice here is in the incumbent
        if free.any() and cut is not None and not all(self.form.lattice):
            costs = np.where(free, abs(cut.reduced), -1)
            j = int(costs.argmax())
            negligible = cut.weights @ self.form.array(self.form.widths) // 10**6
            if self._has_few_parts() or costs[j] > negligible:
                return self._isolate(j, part[j])
        return self._settle(self._corners.max(0))

    def _close(self) -> list[Node]:
        self._keep(np.zeros(0, np.int64))
        return []

    def _has_few_parts(self) -> bool:
        return bool(math.prod((self._upper - self._lower + 1).tolist()) <= _FEW_PARTS)

    def _isolate(self, j: int, value: int) -> list[Node]:
        """Branch next to a value, with its side first."""
        up = bool(value > self._lower[j])
        return self._branch(j, value - up, up_first=up)

    def _add_part(self, part: Part) -> bool:
        """Says whether the part is new."""
        if part in self._seen or self._witness is not None:
            return False
        self.offer(part)
        self._refresh()
        return True

    def offer(self, part: Part) -> None:
        """Add a part's slice, and what local search finds from there."""
        incumbent, start = self.incumbent, len(self.incumbent.owners)

        def add(new: Part) -> None:
            if new not in self._seen and (found := self.slicer.slice(new)) is not None:
                incumbent.add(found)
                self.work += 4 * len(found.image.vertices)
            self._seen.add(new)

        add(part)
        while self._neighbourhood and len(fresh := incumbent.since(start)):
            poll()
            self._heartbeat()
            start = int(fresh[0]) + 1
            origin = incumbent.parts[incumbent.owners[start - 1]]
            for neighbour in self._neighbourhood.improvements(origin, incumbent.staircase):
                add(neighbour)
                self.has_moved = True

    def _refine(self, corner: Sequence[int], step: float) -> bool:
        """Where a slice reaches well beyond the relaxation, another of its points will do."""
        if self._refinements == _MOST_REFINEMENTS:  # where the two touch, it would never end
            return False
        if self._has_few_parts() or not self.incumbent.refine(corner, step * 4 / 5):
            return False
        self._refinements += 1
        self._refresh()
        return True

    def _branch(
        self, j: int, value: int, up_first: bool, origins: Sequence[Branch | None] = (None, None)
    ) -> list[Node]:
        """On x[j] <= value or x[j] > value, with the value moved to where both sides are there."""
        value = min(max(value, int(self._lower[j])), int(self._upper[j]) - 1)
        lower, upper = self._lower.copy(), self._upper.copy()
        lower[j], upper[j] = value + 1, value
        floors, depth = None, math.inf
        if self.form.is_weak:  # elsewhere few nodes are open, and the gap can afford their LPs
            floors, depth = self.pool.rows(self._tightest), self._depths.max()
        shared = self._corners, self._stamp, floors, depth
        down = Node(self._lower, upper, *shared, origins[0])
        up = Node(lower, self._upper, *shared, origins[1])
        self._log("branch", j, value, int(up_first))
        return [down, up] if up_first else [up, down]

    def _settle(self, corner: Integers) -> list[Node]:
        """Decide the box below a corner exactly, by Benson's method on what no slice covers.

        It ends when the cuts leave nothing uncovered, or at a solution: that gives a new slice,
        or a variable to branch on.
        """
        form, exact = self.form, self._exact
        exact.move_to(self._lower, self._upper)
        cuts: list[Cut] = []
        rows: list[Condition] = []
        pieces, slices = [Cell(form.size, below(form, corner))], self.incumbent.reaching(corner)
        while pieces:
            piece = pieces.pop()
            cutting = piece.cutting(rows)
            if cutting is None or (piece := piece.where(cutting)).is_empty:
                continue
            point = _high_point(piece)
            if cover := next((s for s in slices if s.holds_at(homogeneous(point))), None):
                pieces += difference(piece, cover.constraints)
                continue
            self.work += 8
            if self.floats is not None and (basis := self.floats.basis_at(point)):
                exact.simplex.move_to(*basis)
            if not isinstance(found := exact.solve(point), Cut):
                return self._pursue(found)
            bound = least(form, found, self._lower, self._upper)
            cuts.append(found)
            rows.append(Condition.of(found.weights.tolist(), "<", bound).negated())
            assert not rows[-1].holds_at(homogeneous(point)), "a cut must exclude its point"
            pieces.append(piece)
        self._keep(np.flatnonzero((self._corners > corner).any(1)))
        if self._witness is not None:
            for slot, cut in enumerate(cuts, POOL):
                self._witness.cut(slot, cut)
            self._log("covered", list(range(POOL, POOL + len(cuts))), corner)
        return []

    def _pursue(self, solution: Vector) -> list[Node]:
        """Act on an exact solution of the relaxation that no known slice covers."""
        part = solution[: self._split]
        for j, value in enumerate(part):
            if value.denominator > 1:
                return self._branch(j, math.floor(value), up_first=value % 1 > Fraction(1, 2))
        return self._at_uncovered(tuple(map(int, part)))

    def _at_uncovered(self, part: Part) -> list[Node]:
        if not self._add_part(part):
            raise ArithmeticError("a feasible point is beyond the slices that should cover it")
        return []


def _high_point(cell: Cell) -> Vector:
    """A point of the cell near its top, since a cut through there removes the most."""
    inside = cell.interior_point()
    top = max(cell.vertices, key=sum)
    return (
        top if top in cell else tuple((a + 15 * b) / 16 for a, b in zip(inside, top, strict=True))
    )
