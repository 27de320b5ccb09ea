"""Zones that are far apart need different branches, so each half gets a tree of its own.

It is objective branching, after Stidsen, Andersen and Dammann, "A branch and bound algorithm for a
class of biobjective mixed integer programs" (2014).
"""

from rvf_exact.search.branch_and_bound.tree.node import Node, divided
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit


class Dividing(Technique):
    def __init__(self, search: Search) -> None:
        """Where an objective is one integer variable, each zone bounds it, and that propagates."""
        super().__init__(search)
        form = self.form
        self._most = 1 if form.is_weak and form.is_bottleneck else form.settings.most_zones

    def divided(self, visit: Visit) -> list[Node]:
        if len(visit.corners) <= self._most or visit.refinements:
            return []
        now = visit.lower, visit.upper, visit.corners, visit.stamp
        k, level, halves = divided(self.form, Node(*now, visit.node.floors))
        visit.log("divide", k, level)
        return halves[::-1]
