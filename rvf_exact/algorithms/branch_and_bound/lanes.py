"""Lanes: stacks of open nodes, each of which one worker searches depth first."""

import pickle
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rvf_exact.algorithms.branch_and_bound.grid import Grid
from rvf_exact.algorithms.branch_and_bound.incumbent import Incumbent
from rvf_exact.algorithms.branch_and_bound.node import Node, divided
from rvf_exact.algorithms.branch_and_bound.search import Search
from rvf_exact.algorithms.branch_and_bound.zones import without_points
from rvf_exact.functions.slices import Slice
from rvf_exact.geometry.rational import IntegerVector

_NODES_PER_DIVE = 20
_ZONES_TO_SHARE = 4


@dataclass(frozen=True)
class Lane:
    """A lane with ``patience`` has one node, and scouts: it dives into one zone after another.

    That finds most of the frontier before the tree is built, so few slices are wasted.
    Scouting ends after that many dives in a row have found nothing.
    """

    nodes: tuple[Node, ...]
    patience: int = 0
    tried: frozenset[IntegerVector] = frozenset()


def patience(grid: Grid) -> int:
    """With few integer variables, the whole tree costs less than scouting would."""
    return min(20, grid.problem.integers**2 // 40)


def _up_to_date(incumbent: Incumbent, node: Node) -> Node:
    corners, _ = without_points(node.corners, incumbent.points[incumbent.since(node.stamp)])
    return replace(node, corners=corners, stamp=len(incumbent.owners))


def advance(search: Search, lane: Lane) -> Iterator[Lane]:
    """What is still open, after each node."""
    incumbent = search.incumbent
    while lane.patience and lane.nodes:
        node = _up_to_date(incumbent, lane.nodes[0])
        corners = node.corners
        deepest = np.argsort(-search.depths(node), kind="stable").tolist()
        zone = next((i for i in deepest if tuple(corners[i].tolist()) not in lane.tried), None)
        if zone is None:
            lane = Lane((node,))
            break
        lane = Lane((node,), lane.patience - 1, lane.tried | {tuple(corners[zone].tolist())})
        dive, known = [replace(node, corners=corners[zone : zone + 1])], len(incumbent.slices)
        for _ in range(_NODES_PER_DIVE * (1 if known else 1 + len(node.lower))):
            dive[-1:] = search.expand(dive[-1])
            if not dive:  # the zone has been searched to the end
                rest = replace(node, corners=np.delete(corners, zone, axis=0))
                lane = replace(lane, nodes=(rest,) * bool(len(rest.corners)))
            if len(incumbent.slices) > known:
                lane = replace(lane, patience=patience(search.grid))
            yield lane
            if not dive or len(incumbent.slices) > known:
                break
    stack = list(lane.nodes)
    while stack:
        stack[-1:] = search.expand(stack[-1])
        yield Lane(tuple(stack))


def halves(incumbent: Incumbent, lane: Lane) -> list[Lane]:
    """Two lanes that share the work, or this one if it cannot be shared."""
    if len(lane.nodes) > 1:
        return [Lane(lane.nodes[0::2]), Lane(lane.nodes[1::2])]
    whole = _up_to_date(incumbent, lane.nodes[0])
    if len(whole.corners) < _ZONES_TO_SHARE:
        return [lane]
    return [replace(lane, nodes=(node,)) for node in divided(incumbent.grid, whole)[2]]


@dataclass(frozen=True)
class Leg:
    """What a worker did with a lane. A point's owner counts on from the slices it was given."""

    lane: Lane
    steps: int
    known: int
    slices: list[Slice]
    points: list[tuple[IntegerVector, int]]


def wake_up() -> None:
    """A task that only makes a worker start and import this module, ahead of its first leg."""


def run_leg(packed: bytes, lane: Lane, work: int, most_steps: int | None) -> Leg:
    """A worker's task. It starts afresh from a pickled incumbent, so any worker does the same."""
    incumbent: Incumbent = pickle.loads(packed)
    known, stamp = len(incumbent.slices), len(incumbent.owners)
    search, steps = Search(incumbent), 0
    states = advance(search, lane)
    while lane.nodes and search.work < work and steps != most_steps:
        lane, steps = next(states), steps + 1
    nodes = tuple(replace(node, stamp=min(node.stamp, stamp)) for node in lane.nodes)
    fresh = incumbent.since(stamp).tolist()
    points = [(tuple(incumbent.points[i].tolist()), incumbent.owners[i]) for i in fresh]
    return Leg(replace(lane, nodes=nodes), steps, known, incumbent.slices.since(known), points)


def merge(incumbent: Incumbent, leg: Leg) -> None:
    shift = len(incumbent.slices) - leg.known
    for found in leg.slices:
        incumbent.add(found, points=())
    for point, owner in leg.points:
        incumbent.add_point(point, owner + shift * (owner >= leg.known))
