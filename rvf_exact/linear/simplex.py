"""An exact simplex method for bounded variables, on a fraction-free tableau in flint.

Variables are the columns, then one for the value of each row. An objective is a row without
bounds, so costs are weights on variables, and a limit on an objective is just a bound.
"""

import copy
import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Literal, TypeAlias

from flint import fmpz, fmpz_mat

from rvf_exact.geometry.rational import Interval, Vector, scaled
from rvf_exact.stopping import poll

Outcome: TypeAlias = Literal["optimal", "infeasible", "unbounded"]
Costs: TypeAlias = Mapping[int, Fraction | int]

_STALLS_BEFORE_BLAND = 12


class Simplex:
    """A basis that persists between solves, so that each one starts warm."""

    def __init__(
        self, rows: Sequence[Sequence[Fraction | int]], bounds: Sequence[Interval]
    ) -> None:
        self.columns = len(bounds) - len(rows)
        integer_rows = [scaled(row) for row in rows]
        # Internally variable i is multiplied by scale[i] * denominator, which makes all integer.
        self._scale = [1] * self.columns + [denominator for _, denominator in integer_rows]
        self._denominator = 1
        entries = [entry for row, _ in integer_rows for entry in row]
        # basic = tableau · nonbasic / determinant
        self._tableau = fmpz_mat(len(rows), self.columns, entries)
        self._determinant = 1
        self._nonbasic = list(range(self.columns))
        self._basic = list(range(self.columns, len(bounds)))
        self._lower: list[int | None] = [None] * len(bounds)
        self._upper: list[int | None] = [None] * len(bounds)
        self._at_upper: set[int] = set()
        self._values: list[int] | None = None
        self._reduced: list[int] = []
        self._cost_scale = 1
        self._entering = (0, 0)
        self.pivots = 0
        self.set_bounds(dict(enumerate(bounds)))

    def copy(self) -> "Simplex":
        """Cheap, because pivots replace the tableau and never change it."""
        twin = copy.copy(self)
        twin._nonbasic, twin._basic = self._nonbasic[:], self._basic[:]
        twin._lower, twin._upper = self._lower[:], self._upper[:]
        twin._at_upper = set(self._at_upper)
        return twin

    def set_bounds(
        self, bounds: Mapping[int, tuple[Fraction | int | None, Fraction | int | None]]
    ) -> None:
        denominator = math.lcm(
            self._denominator,
            *{b.denominator for pair in bounds.values() for b in pair if b is not None},
        )
        if (factor := denominator // self._denominator) > 1:
            self._lower = [b if b is None else b * factor for b in self._lower]
            self._upper = [b if b is None else b * factor for b in self._upper]
            self._denominator = denominator
        for variable, pair in bounds.items():
            scale = self._scale[variable] * denominator
            self._lower[variable], self._upper[variable] = (
                b if b is None else b.numerator * (scale // b.denominator) for b in pair
            )
        self._values = None

    def move_to(self, basic: Collection[int], at_upper: Collection[int]) -> None:
        """Go as near to a proposed basis as exact pivots allow. A bad proposal only costs time."""
        for column in range(self.columns):
            if self._nonbasic[column] in basic:
                poll()
                leaving = (i for i, variable in enumerate(self._basic) if variable not in basic)
                row = next((i for i in leaving if self._tableau[i, column]), None)
                if row is not None:
                    self._pivot(row, column, self._column(column))
        self._at_upper = set(at_upper)
        self._values = None

    def minimize(self, costs: Costs) -> Outcome:
        self._reduced, self._cost_scale = [0] * self.columns, 1
        if any(
            low is not None and high is not None and low > high
            for low, high in zip(self._lower, self._upper, strict=True)
        ):
            return "infeasible"
        integers, cost_scale = scaled([Fraction(c, self._scale[i]) for i, c in costs.items()])
        weights = dict(zip(costs, integers, strict=True))
        stalls, feasible = 0, False
        while True:
            poll()
            violations = {} if feasible else self._violations()
            feasible = not violations
            self._reduced = self._price(violations or weights)
            entering = self._choose_entering(bland=stalls > _STALLS_BEFORE_BLAND)
            if entering is None:
                self._cost_scale = cost_scale if feasible else 1
                return "optimal" if feasible else "infeasible"
            self._entering = entering
            moved = self._step(*entering, violations)
            if moved is None:
                return "unbounded"
            stalls = 0 if moved else stalls + 1

    def value(self, variable: int) -> Fraction:
        scale = self._scale[variable] * self._denominator
        if variable in self._nonbasic:
            return Fraction(self._resting(variable), scale)
        return Fraction(
            self._basic_values()[self._basic.index(variable)], scale * self._determinant
        )

    def solution(self) -> Vector:
        return tuple(map(self.value, range(self.columns)))

    def multipliers(self) -> dict[int, Fraction]:
        """The dual solution, by the variable of each row.

        The costs less these multiples of the rows leave the columns' reduced costs. After
        "infeasible" they are a Farkas ray: the same holds for costs of zero.
        """
        scale = self._cost_scale * self._determinant
        found = {
            variable: Fraction(reduced * self._scale[variable], scale)
            for variable, reduced in zip(self._nonbasic, self._reduced, strict=True)
            if reduced and variable >= self.columns
        }
        for variable, violation in self._violations().items():
            if variable >= self.columns:
                found[variable] = Fraction(-violation * self._scale[variable])
        return found

    def ray(self) -> Vector:
        """After "unbounded": a direction of the columns along which the cost falls for ever."""
        column, sign = self._entering
        rates = dict(zip(self._basic, self._column(column), strict=True))
        rates[self._nonbasic[column]] = self._determinant
        return tuple(Fraction(sign * rates.get(j, 0)) for j in range(self.columns))

    def _resting(self, variable: int) -> int:
        """Where a nonbasic variable sits."""
        low, high = self._lower[variable], self._upper[variable]
        if high is not None and (low is None or variable in self._at_upper):
            return high
        return low or 0

    def _basic_values(self) -> list[int]:
        """Times the determinant."""
        if self._values is None:
            resting = fmpz_mat(self.columns, 1, list(map(self._resting, self._nonbasic)))
            self._values = list(map(int, (self._tableau * resting).entries()))
        return self._values

    def _violations(self) -> dict[int, int]:
        """The costs of phase one: -1 below a lower bound, 1 above an upper one."""
        found = {}
        for variable, value in zip(self._basic, self._basic_values(), strict=True):
            low, high = self._lower[variable], self._upper[variable]
            if low is not None and value < low * self._determinant:
                found[variable] = -1
            elif high is not None and value > high * self._determinant:
                found[variable] = 1
        return found

    def _price(self, weights: Mapping[int, int]) -> list[int]:
        """Reduced costs of the nonbasic variables, times the determinant."""
        basic = fmpz_mat(1, len(self._basic), [weights.get(i, 0) for i in self._basic])
        return [
            int(entry) + weights.get(variable, 0) * self._determinant
            for entry, variable in zip(
                (basic * self._tableau).entries(), self._nonbasic, strict=True
            )
        ]

    def _can_move(self, variable: int, sign: int) -> bool:
        return (self._upper if sign > 0 else self._lower)[variable] != self._resting(variable)

    def _choose_entering(self, bland: bool) -> tuple[int, int] | None:
        """The column to move, and its direction. Bland's rule is slow, but never cycles."""
        best, best_key = None, 0
        for column, reduced in enumerate(self._reduced):
            if reduced:
                variable, sign = self._nonbasic[column], 1 if reduced < 0 else -1
                key = variable if bland else -abs(reduced)
                if (best is None or key < best_key) and self._can_move(variable, sign):
                    best, best_key = (column, sign), key
        return best

    def _column(self, column: int) -> list[int]:
        tableau = self._tableau
        return [int(tableau[row, column]) for row in range(len(self._basic))]

    def _step(self, column: int, sign: int, violations: Mapping[int, int]) -> bool | None:
        """Move a nonbasic variable until a bound stops it. Says if it moved; None if for ever."""
        entering, entries = self._nonbasic[column], self._column(column)
        low, high = self._lower[entering], self._upper[entering]
        # The shortest step so far is room / rate; a rate of 0 stands for no limit.
        room, rate = (1, 0) if low is None or high is None else (high - low, 1)
        leaving, leaving_row, rises = entering, None, sign > 0
        rows = zip(self._basic, entries, self._basic_values(), strict=True)
        for row, (variable, entry, value) in enumerate(rows):
            if not entry:
                continue
            direction = sign if entry > 0 else -sign
            violation = violations.get(variable, 0)
            if violation == direction:
                continue
            to_upper = violation > 0 if violation else direction > 0
            bound = (self._upper if to_upper else self._lower)[variable]
            if bound is None:
                continue
            distance, speed = abs(bound * self._determinant - value), abs(entry)
            order = distance * rate - room * speed
            if order < 0 or (order == 0 and variable < leaving):
                room, rate, leaving, leaving_row, rises = distance, speed, variable, row, to_upper
        if not rate:
            return None
        if leaving_row is not None:
            self._pivot(leaving_row, column, entries)
        (self._at_upper.add if rises else self._at_upper.discard)(leaving)
        self._values = None
        return room > 0

    def _pivot(self, row: int, column: int, entries: list[int]) -> None:
        """Bareiss' exchange step as one rank-one update. Its division is exact."""
        old, element = self._determinant, entries[row]
        left = entries[:]
        left[row] += old
        right = [self._tableau[row, j] for j in range(self.columns)]
        right[column] -= old
        if element < 0:
            right = [-entry for entry in right]
        update = fmpz_mat(len(left), 1, left) * fmpz_mat(1, len(right), right)
        self._tableau = (self._tableau * fmpz(abs(element)) - update) / fmpz(old)
        self._determinant = abs(element)
        self._basic[row], self._nonbasic[column] = self._nonbasic[column], self._basic[row]
        self.pivots += 1
