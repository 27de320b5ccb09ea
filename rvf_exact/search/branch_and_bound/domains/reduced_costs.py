"""Fix each variable whose smallest move lets every zone's tightest dual bound remove that zone.

After Crowder, Johnson and Padberg, "Solving large-scale zero-one linear programming problems".
"""

import numpy as np

from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.search import Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit


class ReducedCostFixing(Technique):
    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.is_bounded

    def tighten(self, visit: Visit) -> bool:
        if visit.depths.max() > 1e20:  # some zone has no cut yet
            return False
        lower, upper = visit.lower, visit.upper
        down, up = self.search.pool.fixable(visit.tightest, visit.corners, lower, upper)
        if not np.count_nonzero(down | up):
            return False
        visit.lower, visit.upper = np.where(up, upper, lower), np.where(down, lower, upper)
        if visit.logger is not None:
            visit.log("fix", np.unique(visit.tightest), np.flatnonzero(down), np.flatnonzero(up))
        return True
