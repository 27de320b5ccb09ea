"""Fix each variable whose smallest move lets every zone's tightest cut remove that zone."""

import numpy as np

from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.technique import Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit


class Fixing(Technique):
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
        if visit.witness is not None:
            visit.log("fix", np.unique(visit.tightest), np.flatnonzero(down), np.flatnonzero(up))
        return True
