"""Ranging in a MILP: a slice suggests the answer, and a search looks for a part that differs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from rvf_exact.geometry.rational import Extended
from rvf_exact.model.expression import Constraint, Expression, Variable, minimize
from rvf_exact.model.model import Model, Solution, distinct_names, homogeneous_model
from rvf_exact.queries.edges import Edge
from rvf_exact.queries.evaluate import optimum

_NEAR, _STEEP = Fraction(1, 64), 1024  # any positive sizes are right
_HITS_BEFORE_LOOKING_NEARER = 3


@dataclass(frozen=True)
class Stretch:
    """One side of a row: the optimum's slope away from the right-hand side, and for how long."""

    slope: Extended
    length: Extended = Fraction(0)
    mark: Literal["", "jump", "infeasible"] = ""


def stretch_of(edge: Edge) -> Stretch:
    slope = edge.slope()
    if isinstance(slope, Fraction):
        return Stretch(slope, edge.length(slope))
    return Stretch(slope, mark="infeasible")


@dataclass(frozen=True)
class Side:
    """A minimised model in which the variable ``step`` moves one right-hand side one way.

    ``value`` is the optimum at step 0. ``in_slice`` gives the optimum of a solution's integer part
    at some step, and its stretch from there. ``guess`` may give a part that is below the line with
    some slope between two steps, and ``known`` gathers the solutions that are found.
    """

    model: Model
    step: str
    value: Fraction
    tightens: bool
    in_slice: Callable[[Solution, Fraction], tuple[Extended, Stretch]]
    guess: Callable[[Fraction, Fraction, Extended], Solution | None]
    known: list[Solution]

    def stretch(self, best: Solution) -> Stretch:
        own = self.in_slice(best, zero := Fraction(0))[1]
        if own.slope == math.inf:
            if (onward := self._onward(zero, self._cost - self.value, self.value)) is None:
                is_jump = self._onward(zero, None, math.inf) is not None
                return Stretch(math.inf, mark="jump" if is_jump else "infeasible")
            own = onward[1]
        if self.tightens and not own.slope:  # the optimum can only rise, so no line is undercut
            last = optimum(self.model, minimize(-self._step), [self._cost <= self.value])
            return Stretch(zero, math.inf if last is None else last[self.step])
        return self._followed(Fraction(own.slope), own.length)

    @property
    def _cost(self) -> Expression:
        return Expression(self.model.objectives[0].terms)

    @property
    def _step(self) -> Expression:
        return self.model.variable(self.step)

    def _excess(self, slope: Fraction) -> Expression:
        """Of the cost over the line."""
        return self._cost - self.value - slope * self._step

    def _followed(self, slope: Fraction, end: Extended) -> Stretch:
        """Slices keep to the line up to ``end``, and nothing is below it before ``start``."""
        start, is_cut = Fraction(0), False
        while True:
            clear, hits = start, 0
            while clear < end:
                # A search finds a deep point and not the first, so after a few it looks nearer.
                limit = clear + (end - clear) / 8 if hits > _HITS_BEFORE_LOOKING_NEARER else end
                if (below := self._below(slope, clear, limit)) is None:
                    if limit == end:
                        break
                    clear, hits = Fraction(limit), _HITS_BEFORE_LOOKING_NEARER
                    continue
                end, is_cut, hits = self._crossing(below, slope, start), True, hits + 1
                if not end:  # another optimal part has a better slope
                    better = self.in_slice(below, start)[1]
                    slope, end, is_cut, hits = Fraction(better.slope), better.length, False, 0
            if is_cut or not isinstance(end, Fraction):
                return Stretch(slope, end)
            level = self.value + slope * end
            onward = self._onward(end, self._excess(slope), level, widens=False)
            if onward is None or (onward[0], onward[1].slope) != (level, slope):
                return Stretch(slope, end)
            start, end = end, math.inf if end >= self._period(slope) else end + onward[1].length

    def _below(self, slope: Fraction, start: Fraction, end: Extended) -> Solution | None:
        """A solution that is strictly below the line, and strictly before the end."""
        if (guessed := self.guess(slope, start, end)) is not None:
            return guessed
        name = distinct_names([*(v.name for v in self.model.variables), ""], "depth")[-1]
        depth = Variable(name, Fraction(0), abs(self.value) + _STEEP)
        rows = [self._step >= start, self._excess(slope) + depth <= 0]
        if isinstance(end, Fraction):
            rows.append(self._step + depth / _STEEP <= end)
        found = optimum(self.model, minimize(-depth), rows)
        if found is None or not found[name]:
            return None
        self.known.append(found)
        return found

    def _crossing(self, solution: Solution, slope: Fraction, start: Fraction) -> Fraction:
        fixed = self.model.fixed({name: solution[name] for name in self.model.integer_variables})
        step, cost = fixed.variable(self.step), Expression(fixed.objectives[0].terms)
        found = optimum(fixed, minimize(step), [step >= start, cost - slope * step <= self.value])
        assert found is not None, "the solution is one"
        return found[self.step]

    def _onward(
        self, start: Fraction, excess: Expression | None, level: Extended, widens: bool = True
    ) -> tuple[Extended, Stretch] | None:
        """A slice that is at most at this level at the start, and goes on with no excess.

        If it ``widens``, an excess is allowed that vanishes as the look gets closer.
        """
        width = _NEAR
        while True:
            rows = [self._step >= start, self._step <= start + width]
            rows += [] if excess is None else [excess <= width * widens]
            found = optimum(self.model, minimize(-self._step), rows)
            if found is None or found[self.step] == start:
                return None
            value, stretch = self.in_slice(found, start)
            if value <= level and value != math.inf:
                return value, stretch
            width *= _NEAR

    def _period(self, slope: Fraction) -> Extended:
        """Every solution can be moved so far along the line, or to below it."""
        cone = homogeneous_model(self.model, frozen_integers=False)
        step, cost = cone.variable(self.step), Expression(cone.objectives[0].terms)
        if (ray := optimum(cone, minimize(0 * step), [step == 1, cost <= slope])) is None:
            return math.inf
        return Fraction(math.lcm(*(ray[name].denominator for name in self.model.integer_variables)))


def cost_room(
    model: Model,
    known: Sequence[Solution],
    name: str,
    sign: int,
    room: Extended,
    guess: Callable[[Fraction], Solution | None],
) -> tuple[Extended, list[Solution]]:
    """How much cheaper a move of a variable may get, before the first known solution is beaten.

    It is the least ratio of a solution's extra cost to its move, by Dinkelbach's method, "On
    nonlinear fractional programming" (1967). ``room`` is an upper bound, and ``guess`` may give a
    solution whose ratio is below one. It also gives the solutions that it has found.
    """
    best, found = known[0], list[Solution]()
    cost, move = Expression(model.objectives[0].terms), sign * (model.variable(name) - best[name])
    value, variable = model.image(best)[0], move.terms[0][0]

    def ratio(solution: Solution) -> Extended:
        moved = sign * (solution[name] - best[name])
        return (model.image(solution)[0] - value) / moved if moved > 0 else math.inf

    room, end = min([room, *map(ratio, known)]), variable.upper if sign > 0 else variable.lower
    if end == best[name]:
        return room, found
    rows: list[Constraint] = [move >= 1] if variable.integer else []
    is_last_step = variable.integer and end is not None and sign * (end - best[name]) < 2
    while isinstance(room, Fraction) and (guessed := guess(room)) is not None:
        room = ratio(guessed)
    while room:
        if isinstance(room, Fraction):
            goal, cutoff = cost - room * move, [cost - room * move <= value]
        else:
            goal, cutoff = cost if variable.integer else -move, []
        solution = optimum(model, minimize(goal), [*rows, *cutoff])
        lower = _ray_ratio(model, name, sign) if solution is None else ratio(solution)
        if lower >= room:
            break
        room, found = lower, found + ([] if solution is None else [solution])
        if is_last_step:
            break
    return room, found


def _ray_ratio(model: Model, name: str, sign: int) -> Extended:
    cone = homogeneous_model(model, frozen_integers=False)
    ray = optimum(cone, cone.objectives[0], [cone.variable(name) == sign])
    return math.inf if ray is None else cone.image(ray)[0]
