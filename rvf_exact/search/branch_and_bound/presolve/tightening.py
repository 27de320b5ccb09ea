"""Coefficient tightening: a big M shrinks to what the other variables' bounds need.

Let a row hold whatever the others do, once an integer x is one step off its worst bound. Then x's
entry need only be large enough for that. The new row is a split row, and implies the old one.
"""

import math
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from rvf_exact.linear.simplex import SparseRow
from rvf_exact.model.whole import half_rows
from rvf_exact.search.branch_and_bound.cuts.splits import Split, with_splits
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.technique import Technique


class Tightening(Technique):
    @staticmethod
    def stronger(form: IntegerForm) -> IntegerForm:
        rows, sides, splits = list(form.rows), list(form.sides), list[Split]()
        for i, sign, row, side in half_rows(form.rows, form.sides):
            if None in form.sides[i] and (split := _tightened(form, i, sign, row, side)):
                rows[i], sides[i] = (), (None, None)  # it keeps its number, for a proof
                splits.append(split)
        form = replace(form, rows=tuple(rows), sides=tuple(sides))
        return with_splits(form, splits, range(len(rows) + len(splits)))


def _tightened(
    form: IntegerForm, i: int, sign: int, row: SparseRow, side: Fraction
) -> Split | None:
    """For the row's largest entry in an integer column."""
    worst = {j: end for j, a in row if (end := form.bounds[j][a < 0]) is not None}
    entries = [(abs(int(a)), j, a) for j, a in row if j < form.problem.integers]
    if len(worst) < len(row) or not entries or side.denominator > 1:
        return None
    size, column, entry = max(entries)
    if not 0 < (need := math.ceil(side - sum(a * worst[j] for j, a in row))) < size:
        return None
    turn, at, cut = 1 if entry > 0 else -1, int(worst[column]), size - need
    new = tuple((j, turn * need if j == column else int(a)) for j, a in row)
    # At its worst bound the old row proves it, and a step away the others' bounds do.
    proofs = (fmpq(cut), {i: fmpq(sign)}), (fmpq(need), dict[int, fmpq]())
    return Split(new, int(side) - turn * cut * at, ((column, turn),), turn * at, proofs)
