"""Zones that are far apart need different branches, so each half gets a tree of its own."""

from rvf_exact.search.branch_and_bound.technique import Technique
from rvf_exact.search.branch_and_bound.tree.node import Node, divided
from rvf_exact.search.branch_and_bound.tree.visit import Visit

# Above this many zones, halving the node is cheaper than cutting them all (benchmark: knapsacks).
_MOST_ZONES = 256


class Dividing(Technique):
    def divided(self, visit: Visit) -> list[Node]:
        if len(visit.corners) <= _MOST_ZONES or visit.refinements:
            return []
        now = visit.lower, visit.upper, visit.corners, visit.stamp
        k, level, halves = divided(self.form, Node(*now, visit.node.floors))
        visit.log("divide", k, level)
        return halves[::-1]
