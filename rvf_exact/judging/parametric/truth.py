"""The two questions that judges ask of a function, answered by a model or by its pieces."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from rvf_exact.functions import algebra
from rvf_exact.functions.function import Function
from rvf_exact.geometry.cell import Cell, Condition, box_between
from rvf_exact.geometry.rational import Extended, Vector, along, signed, unit
from rvf_exact.model.expression import Constraint, Expression, Variable, minimize
from rvf_exact.model.model import Model, Solution, distinct_names
from rvf_exact.model.parameters import Parametric
from rvf_exact.queries.evaluate import least
from rvf_exact.queries.function import whole_function


class Lowest(NamedTuple):
    """A least gap and where it is. If that is -inf, the gap at the point is negative."""

    gap: Extended
    point: Vector | None = None
    solution: Solution | None = None


@dataclass(frozen=True)
class Solved:
    """Each answer takes one exact optimisation. ``declared`` variables keep bounds and type."""

    source: Parametric
    declared: bool = False

    def lowest(self, cut: Vector, margins: Vector | None = None) -> Lowest:
        """Of the minimised function less the minimised cut, plus Σ margin·|parameter|."""
        source, sign = self.source, self.source.sign
        model = source.as_declared() if self.declared else source.lifted
        handles = [model.variable(handle.name) for handle in source.handles]
        value = model.objective(model.objective_names[0])
        gap = sign * (value - cut[0] - _weighted(cut[1:], handles))
        taken = [variable.name for variable in model.variables]
        names = distinct_names([*taken, *[""] * len(handles)], "size")[len(taken) :]
        rows: list[Constraint] = []
        for name, handle, margin in zip(names, handles, margins or (), strict=False):
            size = Variable(name)
            gap, rows = gap + margin * size, [*rows, size >= handle, size >= -handle]
        smallest, found = least(model, minimize(gap), rows)
        if smallest == -math.inf:
            found = least(model, minimize(0), [*rows, gap <= -1 - abs(cut[0])])[1]
        if found is None:
            return Lowest(smallest)
        point = tuple(found[handle.name] for handle in source.handles)
        better = self.at(point)[1] if smallest == -math.inf else None
        solution = source.own(better or found)
        return Lowest(smallest, (source.model.image(solution)[0], *point), solution)

    def at(self, point: Vector) -> tuple[Extended, Solution | None]:
        model = self.source.at(point)
        return least(model, model.objectives[0], [])

    def near(self, point: Vector, radii: Vector) -> Function:
        box = (
            replace(
                each,
                lower=a - r if each.lower is None else max(a - r, each.lower),
                upper=a + r if each.upper is None else min(a + r, each.upper),
            )
            for each, a, r in zip(self.source.parameters, point, radii, strict=True)
        )
        return whole_function(Parametric(self.source.model, tuple(box)))


def _weighted(factors: Vector, terms: list[Expression]) -> Expression:
    return sum((a * term for a, term in zip(factors, terms, strict=True)), Expression(()))


@dataclass(frozen=True)
class Known:
    """A function that is at hand. It gives solutions if it is a model's own."""

    function: Function

    def lowest(self, cut: Vector, margins: Vector | None = None) -> Lowest:
        f, size = self.function, len(cut) - 1
        lows = [self._lowest_in(f.window, cut)] if margins is None else []
        for signs in product((-1, 1), repeat=size) if margins is not None else ():
            orthant = (Condition.of(unit(size, k, -s), "<=", 0) for k, s in enumerate(signs))
            loose = along(cut[1:], Fraction(-f._sign), signed(signs, margins or ()))
            lows.append(self._lowest_in(f.window.where(orthant), (cut[0], *loose)))
        gap, point = min(lows, key=lambda pair: pair[0])
        if point is None:
            return Lowest(gap)
        value, solution = self.at(point)
        return Lowest(gap, (Fraction(value), *point), solution)

    def _lowest_in(self, region: Cell, cut: Vector) -> tuple[Extended, Vector | None]:
        f = self.function
        plane = algebra.Piece(region, tuple(-f._sign * a for a in cut[1:]), -f._sign * cut[0])
        gaps = [*algebra.added(f._minimised, [plane])] if not region.is_empty else []
        if (found := algebra.least(gaps)).value != -math.inf:
            return found.value, found.point
        level = algebra.Piece(region, (Fraction(0),) * len(plane.slope), -1 - abs(cut[0]))
        return found.value, algebra.point_above([level], gaps)

    def at(self, point: Vector) -> tuple[Extended, Solution | None]:
        f = self.function
        return f(point), f.solution(point) if f.model else None

    def near(self, point: Vector, radii: Vector) -> Function:
        ends = (along(point, Fraction(sign), radii) for sign in (-1, 1))
        return self.function.restricted(box_between(*ends))


def names_of(function: Function) -> Model:
    """A model to look up a table's columns in."""
    return function.model or Model([minimize(0, function.objective)])
