"""How far a candidate may be from the truth. By default, only as far as it shows that it needs.

Rounding and noise are each tried from the finest to the coarsest. The one that is taken is the
finest that leaves as few of the candidate's points off the frontier as any does.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.answers.digits import Digits
from rvf_exact.functions.result import Result
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, counted, scaled
from rvf_exact.model.model import Objective, Variable

_NOISES = tuple(Fraction(1, 10**power) for power in (12, 9, 7, 6, 5))
_MIP_GAP = Fraction(1, 10**4)
_DOUBLE = Fraction(1, 10**15)


@dataclass(frozen=True)
class Tolerance:
    """``slack`` for each objective, plus what ``digits`` may have rounded off each number.

    A ``given`` one is the user's, within which one point of a candidate may stand for several.
    ``gap`` may replace the slack for segments and faces, whose ends solvers find less exactly.
    """

    slack: Vector
    digits: tuple[Digits, ...] = ()
    reason: str = "as given"
    given: bool = True
    gap: Vector = ()

    def rounding(self, points: Sequence[Vector]) -> Vector:
        if not self.digits:
            return (Fraction(0),) * len(self.slack)
        pairs = zip(self.digits, zip(*points, strict=True), strict=True)
        return tuple(digits.rounding(max(map(abs, axis))) for digits, axis in pairs)

    def around(self, points: Sequence[Vector]) -> Vector:
        """For a cell of the candidate with these vertices."""
        slack = self.gap if self.gap and len(points) > 1 else self.slack
        if not self.digits:
            return slack
        return tuple(a + b for a, b in zip(slack, self.rounding(points), strict=True))


def _values(result: Result, objective: int, claimed: Sequence[Cell]) -> list[Fraction]:
    """Where the frontier is not known, the candidate's cells help to give its size."""
    cells = (*result.frontier, *(claimed if result.status == "partial" else ()))
    return [vertex[objective] for cell in cells for vertex in cell.vertices] or [Fraction(0)]


def given_tolerance(
    result: Result, candidate: Candidate, absolute: Fraction, relative: Fraction
) -> Tolerance:
    axes = (_values(result, k, candidate.cells) for k in range(result.frontier.dimension))
    sizes = (max(map(abs, axis)) or 1 for axis in axes)
    if result.status == "partial" and relative < 1:  # the candidate may be that much too small
        relative /= 1 - relative
    return Tolerance(tuple(max(absolute, relative * size) for size in sizes))


def integer_step(goal: Objective) -> Fraction:
    """The least change that the integer variables can make, or 0 if they can make none."""
    integers, denominator = scaled([a for v, a in goal.terms if v.integer and _varies(v)])
    return Fraction(math.gcd(*integers), denominator)


def _varies(variable: Variable) -> bool:
    return variable.lower is None or variable.lower != variable.upper


def _noises(result: Result, claimed: Sequence[Cell] = ()) -> Iterator[Tolerance]:
    """Relative to each objective's size, but short of its step and of a share of its range."""
    limits, stepped = [], []
    for k, goal in enumerate(result.model.objectives):
        values, step = _values(result, k, claimed), integer_step(goal)
        low, high = min(values), max(values)
        least, width = max(-low, high) * _DOUBLE, high - low
        size = max(goal.constant - low, high - goal.constant)
        size = size or max((abs(a) for _, a in goal.terms), default=Fraction(1))
        caps = [width / 100] * bool(width)
        is_discrete = all(v.integer or not _varies(v) for v, _ in goal.terms)
        if is_discrete and step and step / 4 >= least:  # or else doubles cannot show the step
            caps.append(step / 4)
            stepped.append(goal.name)
        limits.append((size, caps, least))
    to_step = f"; {', '.join(stepped)} judged to the step" * bool(stepped)

    def slack(noise: Fraction) -> Vector:
        return tuple(max(min([noise * size, *caps]), least) for size, caps, least in limits)

    for noise in _NOISES:
        reason = f"noise of up to {float(noise):.0e} of each objective's size"
        yield Tolerance(slack(noise), (), reason + to_step, given=False)
    reason += ", or 1e-04 for segments and faces"
    yield Tolerance(slack(noise), (), reason + to_step, given=False, gap=slack(_MIP_GAP))


def finest_noise(result: Result) -> Vector:
    return next(_noises(result)).slack


def _roundings(candidate: Candidate) -> Iterator[tuple[tuple[Digits, ...], str]]:
    """One format for all the columns comes first, since that is how programs print."""
    columns = candidate.digits
    significant = max((column.significant or 0 for column in columns), default=0)
    decimals = max((column.decimals or 0 for column in columns), default=0)
    points = [cell.vertices for cell in candidate.cells if len(cell.vertices) == 1]
    if not significant or not (any(c.padded for c in columns) or len(set(points)) < len(points)):
        yield (), ""
    shared = [(Digits(significant), counted(significant, "significant digit"))] * bool(significant)
    if decimals:
        fixed = Digits(None, decimals), counted(decimals, "decimal")
        # Under a fixed format the small numbers have fewer digits, so it must not come second.
        shared.insert(0 if any(c.padded and c.decimals == decimals for c in columns) else 1, fixed)
    for digits, text in shared:
        yield tuple(digits if c.significant else c for c in columns), f"rounding to {text}, and "
    if significant:
        yield columns, "rounding to each column's digits, and "


def _combined(noise: Tolerance, digits: tuple[Digits, ...], text: str) -> Tolerance:
    return replace(noise, digits=digits, reason=text + noise.reason)


def widest_tolerance(result: Result, candidate: Candidate) -> Tolerance:
    """The most that the default may forgive. Without the frontier, less cannot be justified."""
    return _combined([*_noises(result, candidate.cells)][-1], *[*_roundings(candidate)][-1])


def default_tolerance(
    result: Result, candidate: Candidate, misfits: Callable[[Tolerance], int]
) -> Tolerance:
    """``misfits`` counts what a tolerance leaves unexplained."""

    def finest(options: Sequence[Tolerance]) -> Tolerance:
        counts = []
        for option in options:
            counts.append(misfits(option))
            if not counts[-1]:
                break
        return options[counts.index(min(counts))]

    noises, roundings = list(_noises(result)), list(_roundings(candidate))
    options = [_combined(noises[0], *rounding) for rounding in roundings]
    rounding = roundings[options.index(finest(options))]
    options = [_combined(noise, *rounding) for noise in noises]
    if rounding != roundings[-1]:  # under noise, no rounding alone may have explained anything
        options += [_combined(noise, *roundings[-1]) for noise in noises[-2:]]
    return finest(options)
