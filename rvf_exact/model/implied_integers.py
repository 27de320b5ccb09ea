"""Implied integers: continuous variables that may be taken as whole, such as a makespan.

Put z = ⌊s·x⌋ in place of s·x, for a scale s of either sign. If that makes no objective worse and
breaks no row, then every solution gives way to one in which s·x is whole. A row survives if what
rounding can cost it is less than one *unit*, and all its numbers are whole in that unit.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from rvf_exact.geometry.rational import Interval
from rvf_exact.linear.simplex import SparseRow
from rvf_exact.model.expression import Variable
from rvf_exact.model.problem import Problem
from rvf_exact.stopping import poll

Scales: TypeAlias = tuple[tuple[int, int], ...]
"""Columns in ascending order, each with its s."""

_FINEST = 10**4  # four decimals. A finer step is as good as continuous, and its numbers are large


def half_rows(
    rows: Sequence[SparseRow], sides: Sequence[Interval]
) -> Iterator[tuple[int, int, SparseRow, Fraction]]:
    """Each finite side as row·x >= side, after the row's number and the sign that turned it."""
    for i, (row, (low, high)) in enumerate(zip(rows, sides, strict=True)):
        if low is not None:
            yield i, 1, row, low
        if high is not None:
            yield i, -1, [(j, -a) for j, a in row], -high


def implied_scales(problem: Problem, bounds: Sequence[Interval]) -> Scales:
    """One size serves all the scales. A column that fails a row goes, and others may go with it."""
    split, signs = problem.integers, _harmless_signs(problem, bounds)
    if not signs:
        return ()
    units, limits = [((j, Fraction(1)),) for j in signs], [problem.bounds[j] for j in signs]
    rows = half_rows([*problem.rows, *units], [*problem.row_bounds, *limits])
    mixed = [(row, side, [(j, a) for j, a in row if j >= split]) for *_, row, side in rows]
    for _, _, reals in mixed:  # where one column costs a row something, the others should not
        if any(signs.get(j, 0) * a > 0 for j, a in reals):
            signs |= {j: -1 if a > 0 else 1 for j, a in reals if signs.get(j) == 0}
    signs, known, size = {j: sign or 1 for j, sign in signs.items()}, 0, 1
    while len(signs) != known:
        poll()
        known, size = len(signs), 1
        for row, side, reals in mixed:
            harmful = {j: max(a, -a) for j, a in reals if signs.get(j, 0) * a > 0}
            numbers = (side, *(a for j, a in row if j < split))
            unit = Fraction(sum(harmful.values()))
            if unit and all(j in signs and not a % unit for j, a in reals):
                needed = math.lcm(size, *((a / unit).denominator for a in numbers))
                size, harmful = (needed, {}) if needed <= _FINEST else (size, harmful)
            for j in harmful:
                del signs[j]
    return tuple((j, sign * size) for j, sign in signs.items())


def _harmless_signs(problem: Problem, bounds: Sequence[Interval]) -> dict[int, int]:
    """The way in which no objective minds a column being rounded, or 0 if none has it."""
    reals = (j for j in range(problem.integers, len(bounds)) if None not in bounds[j])
    wanted = {j: {1 if c[j] > 0 else -1 for c in problem.objectives if c[j]} for j in reals}
    return {j: next(iter(signs), 0) for j, signs in wanted.items() if len(signs) < 2}


def with_implied_integers(
    problem: Problem, bounds: Sequence[Interval], scales: Scales
) -> tuple[Problem, Sequence[Interval]]:
    """With each z as an integer column, next after the problem's own."""
    if not (scale := dict(scales)):
        return problem, bounds
    order = sorted(range(len(bounds)), key=lambda j: j >= problem.integers and j not in scale)
    position = {j: k for k, j in enumerate(order)}
    columns, box = list(problem.columns), list(bounds)
    for j, s in scales:
        low, high = sorted(Fraction(math.floor(s * (end or 0))) for end in bounds[j])
        columns[j], box[j] = Variable(columns[j].name, low, high, integer=True), (low, high)
    rows = (sorted((position[j], a / scale.get(j, 1)) for j, a in row) for row in problem.rows)
    return replace(
        problem,
        columns=tuple(columns[j] for j in order),
        objectives=tuple(tuple(c[j] / scale.get(j, 1) for j in order) for c in problem.objectives),
        rows=tuple(map(tuple, rows)),
    ), [box[j] for j in order]
