"""The first straight piece of an LP's optimum, as one of its columns moves.

The optimum is convex in that column. So a chord that no solution is below lies on the graph, and
a solution below it gives a shorter chord, as in Eisner and Severance, "Mathematical techniques for
efficient record segmentation in large shared databases" (1976).
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.geometry.rational import Extended, Vector, dot
from rvf_exact.linear.simplex import LinearProgram

_SMALL = Fraction(1, 2**20)  # any size is right, and a small one seldom passes a kink


@dataclass(frozen=True)
class Optimum:
    """An LP at its least ``costs``·x, which is its variable ``goal``."""

    lp: LinearProgram
    goal: int
    costs: Vector

    @property
    def value(self) -> Fraction:
        return self.lp.value(self.goal)

    def fixing(self, values: Mapping[int, Fraction]) -> "Optimum | None":
        """None if that is infeasible."""
        lp = self.lp.copy()
        lp.set_bounds({j: (a, a) for j, a in values.items()})
        is_solved = lp.minimize({self.goal: 1}) == "optimal"
        return Optimum(lp, self.goal, self.costs) if is_solved else None


class Edge:
    """The column moves in the direction of ``sign``, by at most ``room``."""

    def __init__(self, start: Optimum, column: int, sign: int, room: Extended = math.inf) -> None:
        self._start, self._column, self._sign, self._room = start, column, sign, room
        self._lp, self._origin = start.lp.copy(), start.lp.value(column)

    def slope(self) -> Extended:
        """Infinite if the column cannot move."""
        step = Fraction(min(_SMALL, self._room))
        if not step:
            return math.inf
        self._allow(step, step)
        if self._lp.minimize({self._start.goal: 1}) == "infeasible":
            self._allow(Fraction(0), step)
            self._lp.minimize({self._column: -self._sign})
            if not (step := self._reached()[0]):
                return math.inf
            self._allow(step, step)
            self._lp.minimize({self._start.goal: 1})
        step, rise = self._reached()
        self._allow(Fraction(0), step)
        while True:
            self._tilt(chord := rise / step)
            step, rise = self._reached()
            if rise == chord * step:
                return chord

    def length(self, slope: Fraction) -> Extended:
        """How far that slope holds. A slightly steeper line touches the graph at its end."""
        self._allow(Fraction(0), self._room)
        steeper = slope + _SMALL
        while True:
            if is_bounded := self._tilt(steeper):
                step, rise = self._reached()
            else:
                ray = self._lp.ray()
                step, rise = self._sign * ray[self._column], dot(self._start.costs, ray)
            if rise == slope * step:
                return step if is_bounded else math.inf
            steeper = (slope + rise / step) / 2

    def _allow(self, least: Fraction, most: Extended) -> None:
        near = self._origin + self._sign * least
        far = self._origin + self._sign * most if isinstance(most, Fraction) else None
        self._lp.set_bounds({self._column: (near, far) if self._sign > 0 else (far, near)})

    def _tilt(self, slope: Fraction) -> bool:
        costs = {self._start.goal: Fraction(1), self._column: -self._sign * slope}
        return self._lp.minimize(costs) == "optimal"

    def _reached(self) -> tuple[Fraction, Fraction]:
        step = self._sign * (self._lp.value(self._column) - self._origin)
        return step, self._lp.value(self._start.goal) - self._start.value
