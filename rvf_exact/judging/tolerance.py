"""How far a candidate may be from the truth. By default, only as far as it shows that it needs.

Rounding and noise are each tried from the finest to the coarsest. The one that is taken is the
finest that leaves as few of the candidate's points off the frontier as any does. Their limits come
from the model's values and from a row's own numbers, so that no row can excuse another.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from operator import add
from typing import Any

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.answers.digits import Digits, usual_digits
from rvf_exact.functions.result import Result, problem_of
from rvf_exact.geometry.rational import Vector, counted, scaled, signed, span
from rvf_exact.model.expression import Objective, Variable
from rvf_exact.solving import toolkit

NOISES = tuple(Fraction(1, 10**power) for power in (12, 9, 7, 6, 5))
_MIP_GAP = Fraction(1, 10**4)
_DOUBLE = Fraction(1, 10**15)

Spans = Sequence[tuple[Fraction, Fraction]]
"""The least and the greatest value of each objective, in minimised form."""


@dataclass(frozen=True)
class Tolerance:
    """``slack`` for each objective, plus what ``digits`` may have rounded off each number.

    A ``given`` one is the user's, within which one point of a candidate may stand for several.
    ``own`` may give a cell another slack, from its vertices. Points are in minimised form.
    """

    slack: Vector
    digits: tuple[Digits, ...] = ()
    reason: str = "as given"
    given: bool = True
    own: Callable[[Sequence[Vector]], Vector] | None = None
    reach: Vector = ()
    """A number beyond this size is far from the frontier, and has no more rounding than at it."""
    is_shown: bool = False
    """Whether a point that is right has shown that the file is rounded to few digits."""

    def rounding(self, points: Sequence[Vector]) -> Vector:
        if not self.digits:
            return (Fraction(0),) * len(self.slack)
        axes = zip(self.digits, self.reach, zip(*points, strict=True), strict=True)
        return tuple(
            max(
                min(d.rounding(a), d.rounding(most)) if abs(a) > most else d.rounding(a)
                for a in axis
            )
            for d, most, axis in axes
        )

    def around(self, points: Sequence[Vector]) -> Vector:
        """For a cell of the candidate with these vertices."""
        slack = self.slack if self.own is None else self.own(points)
        return tuple(map(add, slack, self.rounding(points))) if self.digits else slack


class Scale:
    """What the model's own values say about the size of each objective.

    They are those of the frontier. Without it they are those of the known solutions, and a cell of
    the candidate adds its own, for itself alone and as far as the LP relaxation has such values.
    """

    def __init__(self, result: Result, candidate: Candidate) -> None:
        self._result, self.is_known = result, result.status != "partial"
        cells = (*result.frontier, *(candidate.cells if candidate.kind == "parts" else ()))
        points = [signed(result.model.signs, vertex) for cell in cells for vertex in cell.vertices]
        known = [*map(span, zip(*points, strict=True))]
        self.spans: Spans = known or [(a, a) for a in problem_of(result).constants]
        self._limit = cache(self._relaxed_limit)

    def _relaxed_limit(self, k: int, sign: int) -> Fraction | None:
        problem = problem_of(self._result)
        relaxation, goal = toolkit().relaxation(problem), problem.objective_variables[k]
        if (status := relaxation.minimize({goal: -sign})) == "unbounded":
            return None
        return problem.constants[k] + (relaxation.value(goal) if status == "optimal" else 0)

    def _justified(self, k: int, value: Fraction) -> Fraction:
        low, high = self.spans[k]
        if abs(value) <= 2 * max(-low, high):  # which spares an LP for nearly every answer
            return value
        limit = self._limit(k, 1 if value > high else -1)
        return value if limit is None else min(value, limit) if value > high else max(value, limit)

    def with_cell(self, points: Sequence[Vector]) -> Spans:
        axes = enumerate(zip(*points, strict=True))
        own = [[self._justified(k, end(axis)) for end in (min, max)] for k, axis in axes]
        return [
            (min(a, low), max(b, high)) for (a, b), (low, high) in zip(own, self.spans, strict=True)
        ]

    def reach(self, candidate: Candidate) -> Vector:
        signs, spans = self._result.model.signs, self.spans
        points = [signed(signs, vertex) for cell in candidate.cells for vertex in cell.vertices]
        if candidate.kind == "values":  # ζ need not be near the frontier
            points = [
                (z if isinstance(z, Fraction) else Fraction(0), *zeta)
                for zeta, z in candidate.values
            ]
            return tuple(max(map(abs, axis)) for axis in zip(*points, strict=True))
        spans = spans if self.is_known or not points else self.with_cell(points)
        return tuple(2 * max(-low, high) for low, high in spans)

    def tolerance(self, slack: Callable[[Spans], Vector], **fields: Any) -> Tolerance:
        own = None if self.is_known else lambda points: slack(self.with_cell(points))
        return Tolerance(slack(self.spans), own=own, **fields)


def given_tolerance(
    result: Result, candidate: Candidate, absolute: Fraction, relative: Fraction
) -> Tolerance:
    if not relative:
        return Tolerance((absolute,) * len(result.model.objectives))
    if result.status == "partial" and relative < 1:  # the candidate may be that much too small
        relative /= 1 - relative
    return Scale(result, candidate).tolerance(
        lambda spans: tuple(max(absolute, relative * (max(-a, b) or 1)) for a, b in spans)
    )


def integer_step(goal: Objective) -> Fraction:
    """The least change that the integer variables can make, or 0 if they can make none."""
    integers, denominator = scaled([a for v, a in goal.terms if v.integer and _varies(v)])
    return Fraction(math.gcd(*integers), denominator)


def _varies(variable: Variable) -> bool:
    return variable.lower is None or variable.lower != variable.upper


class Defaults:
    """The tolerances that a candidate may get, if the user gives none."""

    def __init__(self, result: Result, candidate: Candidate) -> None:
        self._candidate, self._scale = candidate, Scale(result, candidate)
        self._goals, self._constants = result.model.objectives, problem_of(result).constants
        self._steps = [
            integer_step(goal) * all(v.integer or not _varies(v) for v, _ in goal.terms)
            for goal in self._goals
        ]
        self._reach = self._scale.reach(candidate)
        self.noises = [*self._noises()]

    def _slack(self, noise: Fraction, spans: Spans) -> Vector:
        """Relative to each objective's size, but short of its step and of a share of its range."""
        slack = []
        for k, (low, high) in enumerate(spans):
            size = max(self._constants[k] - low, high - self._constants[k])
            least = _least(low, high)
            size = size or max((abs(a) for _, a in self._goals[k].terms), default=Fraction(1))
            quarter = self._steps[k] / 4 * (self._steps[k] / 4 >= least)
            slack.append(max(min(filter(None, (noise * size, (high - low) / 100, quarter))), least))
        return tuple(slack)

    def _noises(self) -> Iterator[Tolerance]:
        triples = zip(self._goals, self._steps, self._scale.spans, strict=True)
        stepped = [goal.name for goal, step, ends in triples if step and step / 4 >= _least(*ends)]
        to_step = f"; {', '.join(stepped)} judged to the step" * bool(stepped)
        made = partial(self._scale.tolerance, given=False, reach=self._reach)
        for noise in NOISES:
            reason = f"noise of up to {float(noise):.0e} of each objective's size"
            yield (last := made(partial(self._slack, noise), reason=reason + to_step))
        gap = made(partial(self._slack, _MIP_GAP))  # solvers find the ends of these less exactly
        yield replace(
            last,
            reason=f"{reason}, or 1e-04 for segments and faces{to_step}",
            own=lambda points: (gap if len(points) > 1 else last).around(points),
        )

    def _roundings(self, is_shown: bool) -> Iterator[tuple[tuple[Digits, ...], str]]:
        """One format for all the columns comes first, since that is how programs print."""
        columns = tuple(c.throughout() if is_shown else c for c in self._candidate.digits)
        significant = max((column.significant or 0 for column in columns), default=0)
        decimals = max((column.decimals or 0 for column in columns), default=0)
        points = [cell.vertices for cell in self._candidate.cells if len(cell.vertices) == 1]
        if not significant or not (
            any(c.padded for c in columns) or len(set(points)) < len(points)
        ):
            yield (), ""
        shared = [(Digits(significant), counted(significant, "significant digit"))] * bool(
            significant
        )
        if decimals:
            fixed = Digits(None, decimals), counted(decimals, "decimal")
            # Under a fixed format the small numbers have fewer digits, so it must not come second.
            shared.insert(
                0 if any(c.padded and c.decimals == decimals for c in columns) else 1, fixed
            )
        for digits, text in shared:
            each = tuple(replace(digits, plain=c.plain) if c.significant else c for c in columns)
            yield each, f"rounding to {text}, and "
        if significant:
            yield columns, "rounding to each column's digits, and "

    def _is_shown(self, misfits: Callable[[Tolerance], int]) -> bool:
        """Whether some number is a true one, rounded to as few digits as it is written with.

        Only then are the whole and short numbers beside it taken to be rounded as coarsely.
        """
        columns = self._candidate.digits
        usual = replace(self.noises[0], digits=tuple(map(usual_digits, columns)))
        return (off := misfits(usual)) > 0 and misfits(replace(usual, digits=columns)) < off

    def widest(self, misfits: Callable[[Tolerance], int] | None = None) -> Tolerance:
        """The most that may be forgiven. Without ``misfits``, it bounds what any promise gets."""
        is_shown = misfits is None or self._is_shown(misfits)
        widest = _combined(self.noises[-1], *[*self._roundings(is_shown)][-1])
        return replace(widest, is_shown=is_shown)

    def finest(self, misfits: Callable[[Tolerance], int]) -> Tolerance:
        """``misfits`` counts what a tolerance leaves unexplained."""

        def best(options: Sequence[Tolerance]) -> int:
            counts = []
            for option in options:
                counts.append(misfits(option))
                if not counts[-1]:
                    break
            return counts.index(min(counts))

        noises, roundings = self.noises, [*self._roundings(is_shown := self._is_shown(misfits))]
        rounding = roundings[best([_combined(noises[0], *rounding) for rounding in roundings])]
        options = [_combined(noise, *rounding) for noise in noises]
        if rounding != roundings[-1]:  # under noise, no rounding alone may have explained anything
            options += [_combined(noise, *roundings[-1]) for noise in noises[-2:]]
        return replace(options[best(options)], is_shown=is_shown)


def _least(low: Fraction, high: Fraction) -> Fraction:
    """What doubles cannot show."""
    return max(-low, high) * _DOUBLE


def _combined(noise: Tolerance, digits: tuple[Digits, ...], text: str) -> Tolerance:
    return replace(noise, digits=digits, reason=text + noise.reason)
