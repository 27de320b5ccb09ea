"""A node while it is expanded: its bounds, its zones, and the tightest cut on each zone."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from rvf_exact.model.model import Part
from rvf_exact.search.branch_and_bound.form import Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import BoundPool, DualBound
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Branch, Node
from rvf_exact.search.lp.highs import Floats

# So few parts are quicker to try than to dismiss by an exact argument.
_FEW_PARTS = 16


class ProofLog(Protocol):
    """Hears every step that a proof needs. See the certificate's format for their meaning."""

    def cut(self, slot: int, cut: DualBound) -> None: ...
    def step(self, rule: str, *arguments: object) -> None: ...
    def leaf(self, part: Part, corner: Integers) -> bool: ...


class Visit:
    """Floats choose which cuts to try. Zones go on exact evidence only."""

    def __init__(
        self,
        node: Node,
        incumbent: Incumbent,
        pool: BoundPool | None,
        logger: ProofLog | None,
        is_lazy: bool = False,
    ) -> None:
        self.node, self.lower, self.upper = node, node.lower, node.upper
        self.corners, self.stamp, self.refinements = node.corners, node.stamp, 0
        self.cleared, self._is_lazy = node.cleared, is_lazy
        self._incumbent, self._pool, self.logger = incumbent, pool, logger
        self._take_new_points()
        self._apply_pool()

    def log(self, rule: str, *arguments: object) -> None:
        if self.logger is not None:
            self.logger.step(rule, *arguments)

    def keep(self, alive: Integers) -> None:
        self.corners = self.corners[alive]
        self.depths: Floats = self.depths[alive]
        self.tightest: Integers = self.tightest[alive]

    def close(self) -> list[Node]:
        self.keep(np.zeros(0, np.int64))
        return []

    def refresh(self) -> None:
        if self._take_new_points():
            self._apply_pool()

    def _take_new_points(self) -> bool:
        incumbent = self._incumbent
        if self._is_lazy or self.stamp == len(incumbent.owners):
            return False
        corners, used = incumbent.zones(self.corners, incumbent.since(self.stamp))
        if (
            self.logger
            and corners.shape[1] == 2
            and len(used) > 2 * (most := incumbent.form.settings.points_at_once)
        ):
            corners, used = incumbent.zones(self.corners, used[:: len(used) // most])
        else:
            self.stamp = len(incumbent.owners)
        self._after_points(corners, used)
        return len(used) > 0

    def split(self, positions: Integers) -> None:
        """By these of the incumbent's points alone."""
        self._after_points(*self._incumbent.zones(self.corners, positions))
        self._apply_pool()

    def _after_points(self, corners: Integers, used: Integers) -> None:
        self.corners, incumbent = corners, self._incumbent
        for position in used.tolist() if self.logger else ():
            self.log("point", incumbent.owners[position], incumbent.points[position])

    def _apply_pool(self) -> None:
        if (pool := self._pool) is None:
            self.tightest = np.zeros(len(self.corners), np.int64)
            self.depths = np.full(len(self.corners), math.inf)
            return
        slacks = pool.rough_slacks(self.corners, self.lower, self.upper)
        self.tightest = slacks.argmin(1)
        self.depths = slacks[np.arange(len(slacks)), self.tightest]
        pool.touch(self.tightest)
        if promising := set(self.tightest[self.depths < 0].tolist()):
            slots = np.array(sorted(promising))
            self.keep(pool.slacks(slots, self.corners, self.lower, self.upper).min(1) >= 0)
            self.log("apply", slots)

    def apply(self, pool: BoundPool, cut: DualBound, zone: int) -> bool:
        """Add a new cut. Says whether it removes this zone."""
        slot = pool.add(cut)
        slacks = pool.slacks(np.array([slot]), self.corners, self.lower, self.upper)[:, 0]
        depths = pool.distance(slot, slacks)
        tighter = depths < self.depths
        self.depths[tighter], self.tightest[tighter] = depths[tighter], slot
        alive = slacks >= 0
        if self.logger is not None:
            self.logger.cut(slot, cut)
        if not alive.all():
            self.keep(alive)
            self.log("apply", [slot])
        return not alive[zone]

    def has_few_parts(self) -> bool:
        widths = (self.upper - self.lower + 1)[: self._incumbent.form.own.stop]
        return bool(math.prod(widths.tolist()) <= _FEW_PARTS)

    def isolate(self, j: int, value: int) -> list[Node]:
        """Branch next to a value, with its side first."""
        up = bool(value > self.lower[j])
        return self.branch(j, value - up, up_first=up)

    def branch(
        self, j: int, value: int, up_first: bool, origins: Sequence[Branch | None] = (None, None)
    ) -> list[Node]:
        """On x[j] <= value or x[j] > value, with the value moved to where both sides are there."""
        value = min(max(value, int(self.lower[j])), int(self.upper[j]) - 1)
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[j], upper[j] = value + 1, value
        # Elsewhere the gap can afford LPs of its own, since they are strong.
        is_weak = self._incumbent.form.is_weak
        shared = (
            self.corners,
            self.stamp,
            self._pool.rows(self.tightest) if self._pool and is_weak else None,
        )
        down = Node(self.lower, upper, *shared, origins[0], self.cleared)
        up = Node(lower, self.upper, *shared, origins[1], self.cleared)
        self.log("branch", j, value, int(up_first))
        return [down, up] if up_first else [up, down]
