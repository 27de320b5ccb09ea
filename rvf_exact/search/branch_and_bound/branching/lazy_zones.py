"""With many objectives, a point splits a node's zones only once the relaxation runs into it.

n points in p objectives can leave about n^(p/2) zones (Klamroth, Lacour and Vanderpooten, "On the
representation of the search region in multi-objective optimization", 2015). Most of them are far
from any one node, so it is much cheaper never to make them.
"""

from collections.abc import Sequence

import numpy as np

from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit

_MOST_ZONES = 200  # with more, a branch is the cheaper way to get rid of them
_DEEP = 0.8  # of the relaxation's own depth in the zone


class LazyZones(Technique):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._widths = self.form.array(self.form.widths)[:, None]
        search.is_lazy = search.floats is not None  # the exact way never asks for a split

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.has_lazy_zones

    def removes_zone(self, visit: Visit, corner: Sequence[int], depth: float) -> bool:
        form, incumbent = self.form, self.search.incumbent
        rooms = form.array(corner)[:, None] - incumbent.staircase
        inside = np.flatnonzero((rooms > 0).all(0))
        # A search closes a known part at once. A proof would need polyhedra for that.
        is_wanted = (
            self.search.is_proving if visit.has_few_parts() else len(visit.corners) <= _MOST_ZONES
        )
        if not is_wanted or not len(inside):
            return False
        depths = ((rooms[:, inside] - form.array(form.lattice)[:, None]) / self._widths).min(0)
        if depths.max() < _DEEP * depth - 1e-7:
            return False
        visit.split(incumbent.since(0)[inside[[depths.argmax()]]])
        return True
