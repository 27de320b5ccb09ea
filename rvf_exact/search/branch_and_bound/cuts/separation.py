"""Choosing, in floats, the sums of rows whose split cuts would cut off a point."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import fmpq

from rvf_exact.search.branch_and_bound.cuts.splits import System, Terms
from rvf_exact.search.lp.highs import rough

# Longer sums and further divisors seldom give the best cut, and this search is in Python.
_MOST_ROWS_IN_A_SUM, _MOST_DIVISORS = 6, 6
_LEAST_VIOLATION = 0.02  # a shallower cut does not repay its row in each later LP
_NEAR = 1e-6  # HiGHS's solutions are on their bounds only to about this
_WIDEST = 10**30  # keeps products of a row's entries within the range of floats

Rough = dict[int, float]


class Candidate(NamedTuple):
    """``violation`` is by how much the point misses the cut, whose side is 1."""

    violation: float
    multipliers: Rough
    at_upper: frozenset[int]


class Separator:
    """A float copy of a system, with each row divided by its largest entry, less tiny ones."""

    def __init__(self, system: System) -> None:
        self._system, self._original = system, len(system.rows)
        self.sizes = [1] * system.columns
        self.rows: dict[int, Rough] = {}
        self.limits: list[tuple[float, float]] = []
        self._is_whole: list[bool] = []
        self._holding: list[list[int]] = [[] for _ in self.sizes]
        self._variable_bounds: list[list[int]] = [[] for _ in self.sizes]
        self.catch_up()
        for v, row in self.rows.items():
            reals = [j for j in row if j >= system.integers]
            is_variable_bound = len(row) == 2 and len(reals) == 1
            for j in reals:
                (self._variable_bounds if is_variable_bound else self._holding)[j].append(v)

    def catch_up(self) -> None:
        """Copy the rows that the system has gained."""
        system = self._system
        for row in system.rows[len(self.rows) :]:
            size = max((abs(a) for _, a in row), default=1)
            self.rows[len(self.sizes)] = {j: a / size for j, a in row if abs(a) * _WIDEST > size}
            self.sizes.append(size)
        for v in range(len(self.limits), len(self.sizes)):
            low, high = (b and b / self.sizes[v] for b in system.limits[v])
            self.limits.append((rough(low, -np.inf), rough(high, np.inf)))
            self._is_whole.append(system.is_whole[v] and self.sizes[v] < _WIDEST)

    def exact(self, multipliers: Rough) -> Terms:
        """Simple fractions where the floats look like them, so that tidy cuts come out exact."""
        near = {v: Fraction(m).limit_denominator(10**9) for v, m in multipliers.items()}
        return {v: fmpq(m.numerator, m.denominator * self.sizes[v]) for v, m in near.items() if m}

    def move_to(self, values: list[float]) -> None:
        """The values of the columns, and then of the scaled rows."""
        pairs = [(x - low, high - x) for x, (low, high) in zip(values, self.limits, strict=True)]
        self._room = [max(min(pair), 0.0) for pair in pairs]
        self._is_high = [above < below for below, above in pairs]

    def roundings(self) -> Iterator[Candidate]:
        """Marchand and Wolsey's search: add rows that cancel a real variable between its bounds."""
        system, room = self._system, self._room
        substitute: dict[int, int] = {}
        distance = list(room)
        for j, rows in enumerate(self._variable_bounds):
            for v in rows:
                if (away := room[v] / abs(self.rows[v][j])) < distance[j] + _NEAR:
                    substitute[j], distance[j] = v, away
        for start in range(system.columns, system.columns + self._original):
            if room[start] > 0.5 and not self._is_whole[start]:
                continue
            multipliers, terms = {start: 1.0}, dict(self.rows[start])
            for _ in range(_MOST_ROWS_IN_A_SUM):
                bounded, rest = dict(multipliers), dict(terms)
                for j in terms.keys() & substitute.keys():
                    if substitute[j] not in multipliers:
                        self._cancel(bounded, rest, j, substitute[j])
                if found := self._best_division(bounded, rest):
                    yield found
                    break
                ways = [
                    (room[v] > _NEAR, -distance[j] * abs(a), room[v], j, v)
                    for j, a in terms.items()
                    if j >= system.integers and distance[j] > _NEAR
                    for v in self._holding[j]
                    if v not in multipliers
                ]
                if not ways:
                    break
                self._cancel(multipliers, terms, *min(ways)[3:])

    def _cancel(self, multipliers: Rough, terms: Rough, j: int, v: int) -> None:
        multipliers[v] = factor = -terms[j] / self.rows[v][j]
        for k, a in self.rows[v].items():
            terms[k] = terms.get(k, 0.0) + factor * a
            if abs(terms[k]) < 1e-12:
                del terms[k]

    def _best_division(self, multipliers: Rough, terms: Rough) -> Candidate | None:
        """Divide the sum by the entry of a fractional variable, or by a part of it."""
        system, room = self._system, self._room
        loose = {abs(a) for j, a in terms.items() if j < system.integers and room[j] > _NEAR}
        if not loose:
            return None
        total, moving = 0.0, []
        for v, a in (*terms.items(), *((v, -m) for v, m in multipliers.items())):
            total -= a * self.limits[v][self._is_high[v]]
            if room[v] > _NEAR:
                size = self.sizes[v] if self._is_whole[v] else 1
                moving.append((-a / size if self._is_high[v] else a / size, room[v] * size, v))
        if not abs(total) < 1e12:
            return None

        def violation(divisor: float) -> float:
            if not 1e-4 < (f := total / divisor % 1) < 1 - 1e-4:
                return 0.0
            reached = 0.0
            for a, away, v in moving:
                g = a / divisor
                if self._is_whole[v]:
                    g = g % 1 - (g % 1 > f)
                reached += away * max(g / f, g / (f - 1))
            return 1 - reached

        divisor = max(sorted(loose)[-_MOST_DIVISORS:], key=violation)
        divisor = max((divisor / k for k in (1, 2, 4, 8)), key=violation)
        if (found := violation(divisor)) < _LEAST_VIOLATION:
            return None
        high = frozenset(v for v in (*terms, *multipliers) if self._is_high[v])
        return Candidate(found, {v: m / divisor for v, m in multipliers.items()}, high)
