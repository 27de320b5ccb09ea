"""Exact prices and ranges at one optimum, for an LP or a MILP."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.sensitivity import CostRange, RowRange, Sensitivity
from rvf_exact.geometry.rational import Extended, Interval, dot
from rvf_exact.linear.simplex import LinearProgram
from rvf_exact.model.expression import Constraint, Variable
from rvf_exact.model.model import Model, Solution, distinct_names, minimised, require_known, within
from rvf_exact.model.problem import Problem
from rvf_exact.queries.edges import Edge, Optimum
from rvf_exact.queries.ranging import Side, Stretch, cost_room, stretch_of
from rvf_exact.solving import seconds_of, solve_whole, toolkit
from rvf_exact.stopping import Stopped, poll, stop_at

_MOST_GUESSES = 40  # parts, whose LPs together cost about a tenth of a small search
_EDGE = Fraction(1, 2**20)


def sensitivity(
    model: Model,
    *,
    rows: Iterable[str] | None = None,
    variables: Iterable[str] | None = None,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> Sensitivity:
    """Each row's left and right price with how far it holds, and the range of each cost.

    Only the first objective counts. If ``rows`` or ``variables`` are named, only those are
    reported. ``time_limit`` and Ctrl-C give a partial report. ``progress`` hears how many entries
    are done, and of how many.

    >>> import rvf_exact as rvf
    >>> vans, post = rvf.integer("vans"), rvf.continuous("post")
    >>> model = rvf.Model([rvf.minimize(8 * vans + 4 * post)], [5 * vans + post >= 6])
    >>> (row,) = rvf.sensitivity(model).rows
    >>> print(row.left, row.right, row.low, row.high)
    4 4 5 7
    """
    if not isinstance(model, Model):
        raise InputError(f"expected a Model, such as read() gives, not {quoted(model)}")
    deadline = time.monotonic() + (math.inf if time_limit is None else seconds_of(time_limit))
    model = model.without_objectives(*model.objective_names[1:])
    sides, names = _chosen(model, rows, variables)
    report, ranges, costs = Sensitivity("partial", None), list[RowRange](), list[CostRange]()
    pending = [*(side.name for side in sides), *names]
    with suppress(Stopped), stop_at(deadline):
        if (result := solve_whole(model)).status != "complete":
            worst = model.signs[0] * math.inf
            return Sensitivity(result.status, worst if result.status == "infeasible" else -worst)
        part = dict(zip(model.integer_variables, result.description[0], strict=True))
        ranging = _Ranging(model, sides, {name: Fraction(a) for name, a in part.items()})
        report = Sensitivity("partial", model.image(ranging.best)[0], ranging.best)
        for k, name in enumerate(pending):
            progress(k, len(pending))
            poll()
            if k < len(sides):
                ranges.append(ranging.row(k))
            else:
                costs.append(ranging.cost(name))
        report = replace(report, status="complete")
    rest = tuple(pending[len(ranges) + len(costs) :])
    return replace(report, rows=tuple(ranges), costs=tuple(costs), pending=rest)


def _sides(row: Constraint) -> Iterator[Constraint]:
    if None in (row.lower, row.upper) or row.lower == row.upper:
        yield row
    else:
        yield replace(row, upper=None, name=f"lower:{row.name}")
        yield replace(row, lower=None, name=f"upper:{row.name}")


def _chosen(
    model: Model, rows: Iterable[str] | None, variables: Iterable[str] | None
) -> tuple[list[Constraint], list[str]]:
    """Rows with one right-hand side each, and names of variables."""
    pairs = [(row.name, side) for row in model.constraints for side in _sides(row)]
    names = [variable.name for variable in model.variables]
    if rows is None and variables is None:
        return [side for _, side in pairs], names
    rows, variables = ([n] if isinstance(n, str) else [*(n or ())] for n in (rows, variables))
    require_known("row", rows, {name for own, side in pairs for name in (own, side.name)})
    require_known("variable", variables, set(names))
    sides = [side for own, side in pairs if own in rows or side.name in rows]
    return sides, [name for name in names if name in variables]


class _Ranging:
    """One LP serves every slice. Each side has a column, fixed at 0, by which it can be moved."""

    def __init__(self, model: Model, sides: Sequence[Constraint], part: Solution) -> None:
        self._sign, self._sides, count = model.signs[0], sides, len(model.variables)
        goal = replace(minimised(model).objectives[0], constant=Fraction(0))
        rows = [side for row in model.constraints for side in _sides(row)]
        self._model = Model([goal], rows, model.variables)
        names = distinct_names([*(v.name for v in model.variables), *[""] * len(sides)], "step")
        self._steps = [Variable(name, Fraction(0), Fraction(0)) for name in names[count:]]
        problem = Problem.of(self._moved(dict(zip(sides, self._steps, strict=True)), 1))
        self._columns = {variable.name: j for j, variable in enumerate(problem.columns)}
        lp, (cost,) = toolkit().relaxation(problem), problem.objective_variables
        start = Optimum(lp, cost, problem.objectives[0]).fixing(self._part(part))
        assert start is not None, "the part is optimal"
        self._start, values = start, problem.solution(start.lp.solution())
        self.best = {variable.name: values[variable.name] for variable in model.variables}
        self._known, self._costs = [self.best], dict(goal.terms)
        self._slices: dict[object, LinearProgram] = {}
        self._parts = [
            self.best | {v.name: a}
            for v in model.variables
            for a in (self.best[v.name] - 1, self.best[v.name] + 1)
            if v.integer and within(a, v.lower, v.upper)
        ]

    def _moved(self, steps: dict[Constraint, Variable], sign: int) -> Model:
        rows = (
            replace(row, terms=(*row.terms, (steps[row], Fraction(-sign)))) if row in steps else row
            for row in self._model.constraints
        )
        return Model(self._model.objectives, rows, self._model.variables)

    def _part(self, solution: Solution) -> dict[int, Fraction]:
        return {self._columns[name]: solution[name] for name in self._model.integer_variables}

    def _guess(
        self, column: int, weight: Fraction, ends: Interval | None = None
    ) -> Solution | None:
        """Among the parts that are known: the best that beats ours, with this added to a cost."""
        start, costs = self._start, {self._start.goal: Fraction(1), column: weight}
        level, best = start.value + weight * start.lp.value(column), None
        for part in dict.fromkeys(
            tuple(self._part(each).items()) for each in self._parts[-_MOST_GUESSES:]
        ):
            if (kept := self._slices.get(part)) is None:
                kept = self._slices[part] = start.lp.copy()
                kept.set_bounds({j: (a, a) for j, a in part})
                kept.minimize({start.goal: 1})
            (lp := kept.copy()).set_bounds({} if ends is None else {column: ends})
            if (
                lp.minimize(costs) == "optimal"
                and (value := dot(costs.values(), map(lp.value, costs))) < level
            ):
                level, best = value, lp
        if best is None:
            return None
        return {v.name: best.value(self._columns[v.name]) for v in self._model.variables}

    def row(self, k: int) -> RowRange:
        row = self._sides[k]
        activity = sum((a * self.best[v.name] for v, a in row.terms), Fraction(0))
        if (rhs := row.lower if row.upper is None else row.upper) is None:
            return RowRange(
                row.name, activity, math.inf, Fraction(0), Fraction(0), -math.inf, math.inf
            )
        down, up = (self._stretch(k, sign, activity != rhs) for sign in (-1, 1))
        left, right = -self._sign * down.slope, self._sign * up.slope
        marks = [f"{s.mark} {word}" for s, word in ((down, "below"), (up, "above")) if s.mark]
        marks += ["kink"] * (not marks and left != right)
        ends = rhs - down.length, rhs + up.length
        return RowRange(row.name, activity, rhs, left, right, *ends, tuple(marks))

    def _stretch(self, k: int, sign: int, is_slack: bool) -> Stretch:
        row, name = self._sides[k], self._steps[k].name
        column, is_equation = self._columns[name], row.lower == row.upper
        tightens = not is_equation and (row.lower is None) == (sign < 0)

        def in_slice(solution: Solution, step: Fraction) -> tuple[Extended, Stretch]:
            if (start := self._start.fixing(self._part(solution) | {column: sign * step})) is None:
                return math.inf, Stretch(math.inf)
            return start.value, stretch_of(Edge(start, column, sign))

        def guess(slope: Fraction, start: Fraction, end: Extended) -> Solution | None:
            last = (
                start + (end - start) * (1 - _EDGE)
                if isinstance(end, Fraction)
                else start + 1 / _EDGE
            )
            ends = sorted((sign * start, sign * last))
            return self._guess(column, -sign * slope, (ends[0], ends[1]))

        if self._model.integer_variables:
            moving = self._moved({row: Variable(name)}, sign)
            side = Side(moving, name, self._start.value, tightens, in_slice, guess, self._parts)
            return side.stretch(self.best)
        edge, zero = Edge(self._start, column, sign), Fraction(0)
        if is_slack:
            return Stretch(zero, edge.length(zero) if tightens else math.inf)
        return stretch_of(edge)

    def _cheaper(self, name: str, sign: int, room: Fraction) -> Solution | None:
        return self._guess(self._columns[name], -sign * room)

    def cost(self, name: str) -> CostRange:
        variable, at = self._model.variable(name).terms[0][0], self.best[name]
        cost, ends = self._costs.get(variable, Fraction(0)), list[Extended]()
        for sign, limit in ((1, variable.upper), (-1, variable.lower)):
            free = (
                Fraction(0) if variable.integer else math.inf if limit is None else abs(limit - at)
            )
            room = Edge(self._start, self._columns[name], sign, free).slope()
            if self._model.integer_variables:
                guess = partial(self._cheaper, name, sign)
                room, found = cost_room(self._model, self._known, name, sign, room, guess)
                self._known += found
                self._parts += found
            ends.append(self._sign * (cost - sign * room))
        return CostRange(name, at, self._sign * cost, min(ends), max(ends))
