"""Judging a table of a function's values. As for z, the tolerance applies to the point too."""

import math
from contextlib import suppress
from fractions import Fraction

from rvf_exact.formats.answers.candidate import Unjudged
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import is_covered
from rvf_exact.geometry.rational import Extended, Vector, counted
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.parametric.allowance import Allowance
from rvf_exact.judging.parametric.truth import Known, Solved
from rvf_exact.judging.report import Report
from rvf_exact.stopping import Stopped, poll


def judge_function_values(
    truth: Solved | Known, allowance: Allowance, window: Cell, sign: int
) -> Report:
    given, findings, count, widest = allowance.numbers, list[Finding](), 0, Fraction(0)
    pairs = zip(given.rows, given.is_exact, strict=True)
    rows = [(row[0], tuple(Fraction(a) for a in row[1:]), is_exact) for row, is_exact in pairs]
    inside = [row for row in rows if row[1] in window]
    moved = 0
    with suppress(Stopped):
        for claimed, point, is_exact in inside:
            poll()
            size = claimed if isinstance(claimed, Fraction) else Fraction(0)
            room, (true, solution) = allowance.of_number(size, is_exact), truth.at(point)
            room = Fraction(min(room, allowance.most + given.digits.rounding(size)))
            radii = tuple(allowance.of_number(a, is_exact or a.denominator == 1) for a in point)
            distance = Fraction(0) if claimed == true else _distance(claimed, true)
            if distance > room and _is_near(truth, claimed, room, point, radii, sign):
                moved += 1
            elif distance > room:
                image = (true, *point) if isinstance(true, Fraction) else None
                if sign * claimed < sign * true:
                    findings.append(Finding("unattainable", (claimed, *point), distance))
                elif isinstance(claimed, Fraction):
                    findings.append(
                        Finding("dominated", (claimed, *point), distance, solution, image)
                    )
                else:
                    findings.append(Finding("missing", (true, *point), distance, solution))
            count, widest = count + 1, max(widest, room)
    beyond = Unjudged("values", len(rows) - len(inside), "beyond the window")
    stopped = Unjudged("values", len(inside) - count, "stopped early")
    return Report(
        tuple(sorted(findings, key=lambda finding: -finding.distance)),
        (widest,),
        reason=allowance.reason,
        notices=(
            f"{counted(moved, 'value')} passed only at a point within the tolerance of its own.",
        )
        * bool(moved),
        unjudged=beyond.number,
        complete=not stopped.number,
        undecided=stopped.number,
        judged={"values": count},
        not_judged=(*given.unjudged, *(each for each in (beyond, stopped) if each.number)),
        _is_void=not count,
    )


def _distance(a: Extended, b: Extended) -> Extended:
    return abs(a - b) if isinstance(a, Fraction) and isinstance(b, Fraction) else math.inf


def _is_near(
    truth: Solved | Known,
    claimed: Extended,
    room: Fraction,
    point: Vector,
    radii: Vector,
    sign: int,
) -> bool:
    """Whether the function has about this value somewhere near the point."""
    if not any(radii) or sign * claimed == -math.inf:
        return False
    near = truth.near(point, radii)
    if not isinstance(claimed, Fraction):
        return not is_covered(near.window, [piece.cell.inequalities() for piece in near.pieces])
    return any(
        piece.cell.meets(
            [
                Condition.of(
                    [s * a for a in piece.slope], "<=", s * (claimed - piece.intercept) + room
                )
                for s in (-1, 1)
            ]
        )
        for piece in near.pieces
    )
