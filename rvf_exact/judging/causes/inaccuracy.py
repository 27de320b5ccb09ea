"""Why an answer's points are a little off."""

import math
from collections.abc import Callable, Iterator
from decimal import Context
from fractions import Fraction
from functools import partial
from operator import sub

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.rational import counted, decimal_text, signed
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.report import Report

_WIDEST_GAP = Fraction(1, 20)


def to_digits(value: Fraction, digits: int) -> Fraction:
    return Fraction(Context(prec=digits).divide(value.numerator, value.denominator))


def _roundings() -> Iterator[tuple[str, Callable[[Fraction], Fraction]]]:
    for places in range(7):
        text = counted(places, "decimal") if places else "whole numbers"
        yield f"rounded to {text}", partial(lambda n, a: round(a, n), places)
    yield "cut to whole numbers", lambda a: Fraction(math.trunc(a))
    for digits in range(2, 8):
        yield (
            f"rounded to {digits} significant digits",
            partial(lambda n, a: to_digits(a, n), digits),
        )


def inaccuracies(judge: Judge, candidate: Candidate, report: Report) -> Iterator[tuple[str, str]]:
    given = {vertex for cell in candidate.cells for vertex in cell.vertices}
    true = {vertex for cell in judge.result.frontier for vertex in cell.vertices}
    required = {
        signed(judge.signs, v) for _, c in judge.required(report.promise) for v in c.vertices
    }
    for text, rounded in _roundings():
        if all(rounded(a) == a for point in given for a in point):
            images = {point: tuple(map(rounded, point)) for point in true | required}
            is_telling = len(given) > 1 and any(map(any, given))
            if is_telling and {images[p] for p in required} <= given <= {*images.values()}:
                yield "rounding", f"these are the right points, {text}."
                return
    wrong = [finding for finding in report.findings if finding.kind != "missing"]
    if "feasible" not in report.keeps or not wrong:
        return
    if "weak" in report.keeps:
        missing = {finding.point for finding in report.findings if finding.kind == "missing"}
        if missing <= {finding.dominated_by for finding in wrong}:
            yield "ties", "ties are not broken, so some points are only weakly nondominated."
        return
    shares = []
    for finding in wrong:
        if finding.dominated_by is None or finding.point is None:
            return
        errors = zip(
            map(sub, finding.point, finding.dominated_by), finding.dominated_by, strict=True
        )
        shares.append(min(abs(e / a) if a else math.inf for e, a in errors if e))
    if (gap := max(shares)) <= _WIDEST_GAP and len(given) > 1:
        share = decimal_text(Fraction(gap), 2)
        yield (
            "gap",
            f"a MIP gap, since points fall short by a share of {share} at most.",
        )
