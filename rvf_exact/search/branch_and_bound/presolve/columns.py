"""The search's columns: totals, the integer variables, those made whole, and the rest."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.geometry.rational import Interval
from rvf_exact.linear.simplex import SparseRow
from rvf_exact.model.expression import Variable
from rvf_exact.model.problem import Problem
from rvf_exact.model.whole import Scales, made_whole
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm, IntegerRow
from rvf_exact.search.branch_and_bound.technique import Techniques


def presolved(
    source: Problem,
    bounds: Sequence[Interval],
    techniques: Techniques,
    sums: tuple[IntegerRow, ...] = (),
) -> IntegerForm:
    """Sums that are given, as by a checkpoint, take the place of the techniques' own."""
    sums = sums or tuple(row for each in techniques for row in each.sums(source, bounds))
    scales: Scales = tuple(pair for each in techniques for pair in each.scales(source, bounds))
    form = IntegerForm.of(*_with_totals(*made_whole(source, bounds, scales), sums))
    return replace(form, source=source, sums=sums, made_whole=scales)


def _with_totals(
    problem: Problem, bounds: Sequence[Interval], sums: Sequence[IntegerRow]
) -> tuple[Problem, Sequence[Interval]]:
    """Their definitions are the last rows."""
    if not (count := len(sums)):
        return problem, bounds
    zero, rows = Fraction(0), list[SparseRow](problem.rows) + list(sums)
    shifted = [tuple((j + count, Fraction(a)) for j, a in row) for row in rows]
    for k in range(count):
        shifted[k - count] = ((k, Fraction(-1)), *shifted[k - count])
    totals = (Variable(f"total{k}", integer=True, lower=None) for k in range(count))
    larger = replace(
        problem,
        columns=(*totals, *problem.columns),
        objectives=tuple((*[zero] * count, *costs) for costs in problem.objectives),
        rows=tuple(shifted),
        row_bounds=(*problem.row_bounds, *[(zero, zero)] * count),
    )

    def end(row: IntegerRow, is_upper: bool) -> Fraction:
        return Fraction(sum(a * (bounds[j][(a > 0) == is_upper] or 0) for j, a in row))

    return larger, [*((end(row, False), end(row, True)) for row in sums), *bounds]
