"""Where a known slice reaches well beyond the relaxation, another of its points splits the zone."""

from collections.abc import Sequence

from rvf_exact.search.branch_and_bound.tree.search import Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit

# Where the slice and the relaxation touch, one node could be refined for ever.
_MOST_REFINEMENTS = 16


class Refining(Technique):
    def removes_zone(self, visit: Visit, corner: Sequence[int], depth: float) -> bool:
        if visit.refinements == _MOST_REFINEMENTS or visit.has_few_parts():
            return False
        if not self.search.incumbent.refine(corner, -depth * 4 / 5):
            return False
        visit.refinements += 1
        visit.refresh()
        return True
