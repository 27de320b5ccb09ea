"""Rows as a·x >= b in the integer columns, with the continuous ones at their most helpful bounds.

Such a row is a cut with no weights, so a proof needs only the steps that cuts have. An objective's
row is minus that objective, and a zone gives its side.
"""

import math
from fractions import Fraction

import numpy as np

from rvf_exact.model.implied_integers import half_rows
from rvf_exact.search.branch_and_bound.form import IntegerForm, IntegerRow
from rvf_exact.search.branch_and_bound.lp.dual_bounds import DualBound
from rvf_exact.search.branch_and_bound.tree.visit import Visit


class HalfRows:
    """The objectives' come first, and ``axes`` says which have one."""

    def __init__(self, form: IntegerForm) -> None:
        self._form, self._origins, self._written = form, list[tuple[int, int]](), set[int]()
        self.rows, self.sides, split = list[IntegerRow](), list[int](), form.problem.integers
        limits = [*[(None, Fraction(0))] * form.size, *form.sides]
        for i, sign, row, side in half_rows(form.all_rows, limits):
            reals = [(a, form.bounds[j][a > 0]) for j, a in row if j >= split]
            if len(reals) < len(row) and all(end is not None for _, end in reals):
                self.rows.append(tuple((j, int(a)) for j, a in row if j < split))
                self.sides.append(math.ceil(side - sum(a * (end or 0) for a, end in reals)))
                self._origins.append((i, sign))
        self.axes = [i for i, _ in self._origins if i < form.size]

    def slot(self, visit: Visit, row: int) -> int:
        """Negative, so that no other cut takes its place."""
        if visit.logger is not None and row not in self._written:
            self._written.add(row)
            (i, sign), size = self._origins[row], self._form.size
            duals = np.zeros(len(self._form.all_rows), np.int64)
            duals[i] = 1 if i < size else sign
            visit.logger.cut(~row, DualBound(duals[:size], duals[size:], duals[:0], 0))
        return ~row

    def prove_bound(self, visit: Visit, row: int, j: int, end: int, rises: bool) -> None:
        visit.log("branch", j, end - rises, int(not rises))
        visit.log("apply", [self.slot(visit, row)])
        visit.log("done")
