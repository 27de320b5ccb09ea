"""Shares: stacks of open nodes, each of which one worker searches depth first."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rvf_exact.geometry.rational import IntegerVector
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.expansion import Search
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, divided
from rvf_exact.search.branch_and_bound.tree.zones import without_points

_NODES_PER_DIVE = 20
_ZONES_TO_SHARE = 4
_MOST_OPEN_NODES = 1000
_DEEP = 0.03


@dataclass(frozen=True)
class Share:
    """A share with ``patience`` has one node, and scouts: it dives into one zone after another.

    That finds most of the frontier before the tree is built, so few slices are wasted.
    Scouting ends after that many dives in a row have found nothing.
    """

    nodes: tuple[Node, ...]
    patience: int = 0
    tried: frozenset[IntegerVector] = frozenset()


def patience(form: IntegerForm) -> int:
    """With few integer variables, the whole tree costs less than scouting would."""
    return min(20, form.problem.integers**2 // 40)


def _up_to_date(incumbent: Incumbent, node: Node) -> Node:
    corners, _ = without_points(node.corners, incumbent.points[incumbent.since(node.stamp)])
    return replace(node, corners=corners, stamp=len(incumbent.owners))


def advance(search: Search, share: Share) -> Iterator[Share]:
    """What is still open, after each node."""
    incumbent = search.incumbent
    while share.patience and share.nodes:
        node = _up_to_date(incumbent, share.nodes[0])
        corners = node.corners
        deepest = np.argsort(-search.depths(node), kind="stable").tolist()
        zone = next((i for i in deepest if tuple(corners[i].tolist()) not in share.tried), None)
        if zone is None:
            share = Share((node,))
            break
        share = Share((node,), share.patience - 1, share.tried | {tuple(corners[zone].tolist())})
        dive, known = [replace(node, corners=corners[zone : zone + 1])], len(incumbent.slices)
        for _ in range(_NODES_PER_DIVE * (1 if known else 1 + len(node.lower))):
            dive[-1:] = search.expand(dive[-1])
            if not dive:  # the zone has been searched to the end
                rest = replace(node, corners=np.delete(corners, zone, axis=0))
                share = replace(share, nodes=(rest,) * bool(len(rest.corners)))
            if len(incumbent.slices) > known:
                share = replace(share, patience=patience(search.form))
            yield share
            if not dive or len(incumbent.slices) > known:
                break
    stack = list(share.nodes)
    while stack:
        stack[-1:] = children = search.expand(stack[-1])
        if search.form.is_weak and not children and 1 < len(stack) < _MOST_OPEN_NODES:
            depths = [node.depth for node in stack]
            if (deepest := max(depths)) > max(_DEEP, 1.5 * depths[-1]):
                stack.append(stack.pop(depths.index(deepest)))
        yield Share(tuple(stack))


def halves(incumbent: Incumbent, share: Share) -> list[Share]:
    """Two shares that share the work, or this one if it cannot be shared."""
    if len(share.nodes) > 1:
        return [Share(share.nodes[0::2]), Share(share.nodes[1::2])]
    whole = _up_to_date(incumbent, share.nodes[0])
    if len(whole.corners) < _ZONES_TO_SHARE:
        return [share]
    return [replace(share, nodes=(node,)) for node in divided(incumbent.form, whole)[2]]


@dataclass(frozen=True)
class Stint:
    """What a worker did with a share. A point's owner counts on from the slices it was given."""

    share: Share
    steps: int
    known: int
    slices: list[Slice]
    points: list[tuple[IntegerVector, int]]


def wake_up() -> None:
    """A task that only makes a worker start and import this module, ahead of its first stint."""


def run_stint(packed: bytes, share: Share, work: int, most_steps: int | None) -> Stint:
    """A worker's task. It starts afresh from a pickled incumbent, so any worker does the same."""
    incumbent: Incumbent = pickle.loads(packed)
    known, stamp = len(incumbent.slices), len(incumbent.owners)
    search, steps = Search(incumbent), 0
    states = advance(search, share)
    while share.nodes and search.work < work and steps != most_steps:
        share, steps = next(states), steps + 1
    nodes = tuple(replace(node, stamp=min(node.stamp, stamp)) for node in share.nodes)
    fresh = incumbent.since(stamp).tolist()
    points = [(tuple(incumbent.points[i].tolist()), incumbent.owners[i]) for i in fresh]
    return Stint(replace(share, nodes=nodes), steps, known, incumbent.slices.since(known), points)


def merge(incumbent: Incumbent, stint: Stint) -> None:
    shift = len(incumbent.slices) - stint.known
    for found in stint.slices:
        incumbent.add(found, points=())
    for point, owner in stint.points:
        incumbent.add_point(point, owner + shift * (owner >= stint.known))
