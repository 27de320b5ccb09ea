"""Nodes of the search."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rvf_exact.geometry.rational import Extended, IntegerVector
from rvf_exact.run import OpenNode
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent


class Branch(NamedTuple):
    """A variable moved by some distance, down (0) or up (1), from an LP of some depth."""

    column: int
    side: int
    distance: float
    depth: float


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """Bounds on the integer variables, and zones that reflect the first ``stamp`` points.

    ``floors`` are its parent's best cuts, as rows of the pool.
    """

    lower: Integers
    upper: Integers
    corners: Integers
    stamp: int = 0
    floors: Integers | None = None
    origin: Branch | None = None
    cleared: frozenset[str] = frozenset()
    """For a function: the prisms that it cannot reach, by their keys."""


@dataclass(frozen=True)
class Share:
    """A stack of open nodes for one worker. While it dives, it counts its ``misses`` in a row."""

    nodes: tuple[Node, ...]
    misses: int | None = None
    tried: frozenset[IntegerVector] = frozenset()


def up_to_date(incumbent: Incumbent, node: Node) -> Node:
    if incumbent.form.has_lazy_zones:
        return node
    corners, _ = incumbent.zones(node.corners, incumbent.since(node.stamp))
    return replace(node, corners=corners, stamp=len(incumbent.owners))


def root(form: IntegerForm) -> Node:
    pairs = form.bounds[: form.problem.integers]
    lower, upper = (form.array([int(pair[side] or 0) for pair in pairs]) for side in (0, 1))
    return Node(lower, upper, form.array([form.top]))


def divided(form: IntegerForm, node: Node) -> tuple[int, int, list[Node]]:
    """An axis, a level, and the node with the zones up to that level and with those beyond."""
    ordered, count = np.sort(node.corners, axis=0), len(node.corners)
    spreads = (ordered[3 * count // 4] - ordered[count // 4]) * 1024 // form.array(form.widths)
    k = int(np.where(ordered[0] < ordered[-1], spreads, -1).argmax())
    level = min(int(ordered[count // 2, k]), int(ordered[-1, k]) - 1)
    low = node.corners[:, k] <= level
    return k, level, [replace(node, corners=node.corners[side]) for side in (low, ~low)]


def stored(form: IntegerForm, node: Node) -> OpenNode:
    def zone(corner: list[int]) -> tuple[Extended, ...]:
        entries = zip(form.axes, corner, form.top, form.scales, strict=True)
        known = {k: a / scale for k, a, top, scale in entries if a != top}
        constants = enumerate(form.problem.constants)
        return tuple(known[k] + c if k in known else math.inf for k, c in constants)

    zones = tuple(map(zone, node.corners.tolist()))
    lower, upper = (tuple(ends[: form.own.stop].tolist()) for ends in (node.lower, node.upper))
    return OpenNode(lower, upper, zones)


def reopened(form: IntegerForm, node: OpenNode) -> Node:
    """Corners are rounded up, and bounds that were not saved are the root's: it can only grow."""

    def corner(zone: tuple[Extended, ...]) -> IntegerVector:
        constants = form.problem.constants
        entries = zip(form.axes, form.top, form.scales, strict=True)
        return tuple(
            top if zone[k] == math.inf else min(top, math.ceil(scale * (zone[k] - constants[k])))
            for k, top, scale in entries
        )

    corners = [*dict.fromkeys(map(corner, node.zones))]
    whole, saved = root(form), slice(form.own.stop - len(node.lower), form.own.stop)
    whole.lower[saved], whole.upper[saved] = node.lower, node.upper
    return replace(whole, corners=form.array(corners))
