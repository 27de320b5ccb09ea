"""Split cuts: inequalities that hold where π·x <= k and where π·x >= k + 1, so for all solutions.

Mixed integer rounding (MIR) cuts, with their cover and flow cover forms, are all one formula,
applied to different sums of rows. Here it is applied exactly. After Marchand and Wolsey,
"Aggregation and mixed integer rounding to solve MIPs" (2001).
"""

import math
from collections.abc import Container, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq

from rvf_exact.geometry.rational import exact
from rvf_exact.search.branch_and_bound.form import IntegerForm, IntegerRow

Terms = dict[int, fmpq]
Limits = tuple[fmpq | None, fmpq | None]

_LARGEST_ENTRY = 2**20  # larger entries would take the form out of int64


@dataclass(frozen=True, eq=False)
class Split:
    """``row·x >= side``, since ``disjunction·x`` is at most ``level`` or above it.

    For each of the two cases, ``proofs`` has a multiplier for it and multipliers for earlier rows.
    """

    row: IntegerRow
    side: int
    disjunction: IntegerRow
    level: int
    proofs: tuple[tuple[fmpq, Terms], ...]


class System:
    """Rows with limits. Its variables are the columns, and then the rows' activities."""

    def __init__(self, form: IntegerForm) -> None:
        self.columns, self.integers = len(form.bounds), form.problem.integers
        self.rows: list[IntegerRow] = list(form.rows)
        self.limits: list[Limits] = [
            (None if low is None else exact(low), None if high is None else exact(high))
            for low, high in (*form.bounds, *form.sides)
        ]
        self.is_whole = [j < self.integers for j in range(self.columns)]
        self.is_whole += map(self._has_only_integers, self.rows)

    def add(self, split: Split) -> None:
        self.rows.append(split.row)
        self.limits.append((fmpq(split.side), None))
        self.is_whole.append(self._has_only_integers(split.row))

    def _has_only_integers(self, row: IntegerRow) -> bool:
        return not row or row[-1][0] < self.integers

    def _in_columns(self, terms: Mapping[int, fmpq]) -> Terms:
        found = {v: a for v, a in terms.items() if v < self.columns}
        for v, factor in terms.items():
            for j, a in self.rows[v - self.columns] if v >= self.columns and factor else ():
                found[j] = found.get(j, 0) + factor * a
        return {j: found[j] for j in sorted(found) if found[j]}

    def split(self, multipliers: Mapping[int, fmpq], at_upper: Set[int]) -> Split | None:
        """Gomory's mixed integer cut from this sum of rows, each numbered as a variable.

        With s the variables' distances from one of their limits, the sum reads Σ a·s = b. Let g be
        a less the whole number π that is next to it, and f the fractional part of b. Then Σ g·s is
        at least f or at most f - 1, so Σ max(g/f, g/(f - 1))·s >= 1.
        """
        terms = self._in_columns(multipliers) | {v: -a for v, a in multipliers.items()}
        ends = {v: end for v in terms if (end := self.limits[v][v in at_upper]) is not None}
        total = -sum((terms[v] * end for v, end in ends.items()), fmpq())
        if len(ends) < len(terms) or not (f := total - total.floor()):
            return None
        cut: Terms = {}
        whole: Terms = {}
        below: Terms = {}
        above: Terms = {}
        for v, a in terms.items():
            sign, (low, high) = -1 if v in at_upper else 1, self.limits[v]
            g = sign * a
            if self.is_whole[v] and low != high:
                rounded = g.floor() if g - g.floor() <= f else g.ceil()
                whole[v], g = fmpq(sign * rounded), g - rounded
            first, second = g / f, g / (f - 1)
            rate = fmpq() if low == high else max(first, second)
            cut[v] = sign * rate
            if v >= self.columns:
                below[v], above[v] = sign * (rate - first), sign * (rate - second)
        side = 1 + sum((a * ends[v] for v, a in cut.items()), fmpq())
        if (scaled := self._in_integers(self._in_columns(cut), side)) is None:
            return None
        row, least, scale = scaled
        level = total.floor() + sum((a * ends[v] for v, a in whole.items()), fmpq())
        proofs = tuple(
            (scale / width, {v - self.columns: scale * m for v, m in found.items() if m})
            for width, found in ((f, below), (1 - f, above))
        )
        disjunction = tuple((j, int(a.p)) for j, a in self._in_columns(whole).items())
        return Split(row, least, disjunction, int(level.p), proofs)

    def _in_integers(self, cut: Terms, side: fmpq) -> tuple[IntegerRow, int, fmpq] | None:
        """A row with small entries, its side and its scale. The side pays for any rounding."""
        if not cut:
            return None
        largest = max(map(abs, cut.values()))
        values: Sequence[fmpq] = [*cut.values(), *[side] * (max(cut) >= self.integers)]
        scale = fmpq(math.lcm(*(int(a.q) for a in values)), math.gcd(*(int(a.p) for a in values)))
        if scale * largest > _LARGEST_ENTRY:
            scale = _LARGEST_ENTRY / largest
        row, side = [], side * scale
        for j, a in cut.items():
            a, (low, high) = a * scale, self.limits[j]
            entry = (
                a.ceil() if high is None else a.floor() if low is None else (a + fmpq(1, 2)).floor()
            )
            if error := entry - a:
                if (end := low if error > 0 else high) is None:
                    return None
                side += error * end
            row += [(j, int(entry))] if entry else []
        is_whole = self._has_only_integers(tuple(row))
        return tuple(row), int(side.ceil() if is_whole else side.floor()), scale


def with_splits(form: IntegerForm, found: Sequence[Split], wanted: Container[int]) -> IntegerForm:
    """They are numbered on from the form's rows. The proof has the wanted, and what those need."""
    splits = dict(enumerate(found, len(form.rows)))
    needed = set(kept := [i for i in splits if i in wanted])
    for i in reversed(splits):
        for _, multipliers in splits[i].proofs if i in needed else ():
            needed |= multipliers.keys() & splits.keys()
    numbers, lines = {i: k for k, i in enumerate(sorted(needed), len(form.rows))}, []
    for s in map(splits.__getitem__, numbers):
        proofs = [(w, [(numbers.get(i, i), m) for i, m in each.items()]) for w, each in s.proofs]
        lines.append(("split", s.row, s.side, s.disjunction, s.level, proofs))
    return replace(
        form,
        rows=form.rows + tuple(splits[i].row for i in kept),
        sides=form.sides + tuple((Fraction(splits[i].side), None) for i in kept),
        proof=(*form.proof, *lines),
        cut_numbers=tuple(map(numbers.__getitem__, kept)),
    )
