"""Judging cuts: affine functions that are said to be nowhere better than the true one."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.candidate import Unjudged, listing
from rvf_exact.functions import algebra
from rvf_exact.functions.function import Function
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Extended, Vector, dot
from rvf_exact.judging.findings import Cut, Finding
from rvf_exact.judging.parametric.allowance import Allowance
from rvf_exact.judging.parametric.truth import Known, Solved
from rvf_exact.judging.report import Report
from rvf_exact.model.model import within
from rvf_exact.stopping import Stopped, poll


def judge_cuts(truth: Solved | Known, allowance: Allowance) -> Report:
    """A stop leaves the later ones unjudged."""
    given, cuts, findings, widest = allowance.numbers, list[Cut](), list[Finding](), Fraction(0)
    with suppress(Stopped):
        for k, is_exact in enumerate(given.is_exact):
            poll()
            cut = given.finite(k)
            room = allowance.of_number(cut[0], is_exact)
            margins = tuple(allowance.of_factor(a, is_exact) for a in cut[1:])
            slack, point, _ = worst = truth.lowest(cut)
            is_endless, allowed = slack == -math.inf, _allowed(room, margins, point)
            is_invalid = slack < -allowed
            # Noise may explain the worst point, and yet not one that is nearer to 0.
            if any(margins) and slack < -room and (is_endless or not is_invalid):
                worst = truth.lowest(cut, margins)
                if not (is_invalid := worst.gap < -room) and is_endless:
                    allowed = _allowed(room, margins, point := worst.point)
                    slack = worst.gap + room - allowed
            if is_invalid:
                findings.append(Finding("invalid", worst.point, -slack, worst.solution, cut=k))
            judged = Cut(cut[0], cut[1:], "valid" if slack > allowed else "tight", slack, point)
            cuts.append(replace(judged, verdict="invalid") if is_invalid else judged)
            widest = max(widest, room if slack == -math.inf else allowed)
    left = len(given.rows) - len(cuts)
    is_void = all(cut.slack == math.inf for cut in cuts) and bool(cuts)
    notices = ["The model is infeasible in all the window, where any cut is valid."] * is_void
    return Report(
        tuple(sorted(findings, key=lambda finding: -finding.distance)),
        (widest,),
        reason=allowance.reason,
        notices=tuple(notices),
        slips=dict(_undeclared(truth, findings)),
        complete=not left,
        undecided=left,
        judged={"cuts": len(cuts)},
        not_judged=(*given.unjudged, *[Unjudged("cuts", left, "stopped early")] * bool(left)),
        cuts=tuple(cuts),
        _is_void=is_void,
    )


def _allowed(room: Fraction, margins: Vector, point: Vector | None) -> Fraction:
    return room + (dot(margins, map(abs, point[1:])) if point else 0)


def _undeclared(truth: Solved | Known, findings: Sequence[Finding]) -> Iterator[tuple[str, str]]:
    """Cuts for a binary first stage often hold only where it is binary."""
    if (source := truth.source if isinstance(truth, Solved) else truth.function._source) is None:
        return
    own = {v.name: v for v in source.model.variables if v.name not in source.auxiliary}
    names = [
        each.target
        for finding in findings
        for each, a in zip(source.parameters, (finding.point or ())[1:], strict=True)
        if each.kind == "variable"
        and each.target in own
        and isinstance(a, Fraction)
        and (not within(a, (v := own[each.target]).lower, v.upper) or (v.integer and a % 1))
    ]
    if names:
        which = listing([*dict.fromkeys(names)])
        advice = "If the cuts need hold only within those, add --as-declared."
        yield "undeclared", f"a worst point breaks the bounds or type of {which}. {advice}"


def approximation(function: Function, cuts: Sequence[Cut]) -> Function:
    """The best bound that the cuts give together, on the function's window."""
    sign, size = function._sign, len(function.parameters)
    floors = (
        Condition.of([-1, *(sign * a for a in c.slope)], "<=", -sign * c.intercept) for c in cuts
    )
    return function._lowest([Cell(size + 1, tuple(floors)).reduced()], function.window)


def gaps(function: Function, cuts: Sequence[Cut]) -> Function:
    """By how much the function is worse than that, where it is finite."""
    bound = algebra.scaled_pieces(approximation(function, cuts)._minimised, -1)
    pieces = algebra.added(function._minimised, bound)
    return replace(function, sense="min", objective="gap")._with(pieces, function.window)


def with_gaps(report: Report, function: Function) -> Report:
    if not report.cuts or not function.pieces:
        return report
    widest: Extended | None = None
    with suppress(InputError):  # it has no envelope, and so every cut is invalid
        widest = gaps(function.convex_envelope(), report.cuts).supremum().value
    return replace(report, gap=gaps(function, report.cuts).supremum().value, envelope_gap=widest)
