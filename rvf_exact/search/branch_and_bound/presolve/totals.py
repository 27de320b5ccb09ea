"""Totals: extra integer variables for the sums in which wide integer variables occur.

If x and y matter only through x - y, a great many parts tie, and branching on x or y would visit
them all. Branching on the total does not.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.geometry.rational import Interval
from rvf_exact.linear.simplex import SparseRow, sparse
from rvf_exact.model.expression import Variable
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.form import IntegerRow, Reduced, primitive_row
from rvf_exact.search.lp.choice import fast_simplex

_WIDE = 16  # the ties of narrower variables are few enough to visit


def totals(reduced: Reduced) -> Reduced:
    """They are the first columns, and their definitions are the last rows."""
    sums = reduced.sums or _sums(reduced.source, reduced.box)
    problem, bounds = reduced.problem, reduced.bounds
    if not (count := len(sums)):
        return reduced
    zero, rows = Fraction(0), list[SparseRow](problem.rows) + list(sums)
    shifted = [tuple((j + count, Fraction(a)) for j, a in row) for row in rows]
    for k in range(count):
        shifted[k - count] = ((k, Fraction(-1)), *shifted[k - count])
    columns = (Variable(f"total{k}", integer=True, lower=None) for k in range(count))
    larger = replace(
        problem,
        columns=(*columns, *problem.columns),
        objectives=tuple((*[zero] * count, *costs) for costs in problem.objectives),
        rows=tuple(shifted),
        row_bounds=(*problem.row_bounds, *[(zero, zero)] * count),
    )

    def end(row: IntegerRow, is_upper: bool) -> Fraction:
        return Fraction(sum(a * (bounds[j][(a > 0) == is_upper] or 0) for j, a in row))

    ends = [*((end(row, False), end(row, True)) for row in sums), *bounds]
    return reduced.after(("totals", sums), problem=larger, bounds=ends, sums=sums)


def _sums(problem: Problem, bounds: Sequence[Interval]) -> tuple[IntegerRow, ...]:
    """None unless the wide variables have more values than their sums, so that parts tie.

    Otherwise few values of the totals belong to any part, and branching on them finds none.
    """
    widths = {j: int((b or 0) - (a or 0)) for j, (a, b) in enumerate(bounds[: problem.integers])}
    if problem.integers == len(bounds) or not _tied_sums(problem, widths):
        return ()
    wide = [j for j, width in widths.items() if width > _WIDE]
    return _tied_sums(problem, _widths_near_frontier(problem, bounds, wide))


def _tied_sums(problem: Problem, widths: Mapping[int, int]) -> tuple[IntegerRow, ...]:
    wide = {j for j, width in widths.items() if width > _WIDE}
    mixed = (row for row in problem.rows if row and row[-1][0] >= problem.integers)
    sums: dict[IntegerRow, None] = {}
    for row in (*mixed, *map(sparse, problem.objectives)) if wide else ():
        if share := [(j, a) for j, a in row if j in wide]:
            sums[primitive_row([(j, a / share[0][1]) for j, a in share])[0]] = None
    values = math.prod(1 + sum(abs(a) * widths[j] for j, a in row) for row in sums)
    is_tied = values < math.prod(1 + widths[j] for j in wide)
    return tuple(row for row in sums if len(row) > 1 and is_tied)


def _widths_near_frontier(
    problem: Problem, bounds: Sequence[Interval], columns: Sequence[int]
) -> dict[int, int]:
    """A generous bound says little: a variable that costs something stays far below it."""
    relaxation, goals = problem.relaxation(bounds, fast_simplex), problem.objective_variables

    def optimum(variable: int, sign: int, wanted: Sequence[int]) -> list[Fraction]:
        relaxation.minimize({variable: sign})
        return [relaxation.value(k) for k in wanted]

    worst = map(max, zip(*(optimum(goal, 1, goals) for goal in goals), strict=True))
    rounding = (sum(map(abs, costs[: problem.integers])) for costs in problem.objectives)
    limits = zip(goals, worst, rounding, strict=True)
    relaxation.set_bounds({goal: (None, value + more) for goal, value, more in limits})
    return {j: math.ceil(optimum(j, -1, [j])[0] - optimum(j, 1, [j])[0]) for j in columns}
