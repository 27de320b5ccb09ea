"""A worker's side: it searches one share for a while, and hands back what is new."""

import pickle
from dataclasses import dataclass, replace

from rvf_exact.geometry.rational import IntegerVector
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Share
from rvf_exact.search.branch_and_bound.tree.prism_search import search_of
from rvf_exact.search.branch_and_bound.tree.search import Techniques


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


def run_stint(
    packed: bytes, techniques: Techniques, share: Share, work: int, most_steps: int | None
) -> Stint:
    """A worker's task. It starts afresh from a pickled incumbent, so any worker does the same."""
    incumbent: Incumbent = pickle.loads(packed)
    known, stamp = len(incumbent.slices), len(incumbent.owners)
    search, steps = search_of(incumbent, techniques), 0
    states = search.advance(share)
    while share.nodes and search.statistics.work < work and steps != most_steps:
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
