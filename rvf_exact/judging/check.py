"""Comparing a solver's output with the exact answer."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.answers.candidate_table import Kind
from rvf_exact.functions.result import Result, require_bounded, require_complete
from rvf_exact.geometry.rational import Number, Vector, rational, vector
from rvf_exact.indicators.summary import Indicators, indicators_of
from rvf_exact.judging.comparison import Judge, Only
from rvf_exact.judging.likely_causes import likely_causes
from rvf_exact.judging.misfits import misfits
from rvf_exact.judging.parts_and_values import cells_of, judge_parts, judge_values
from rvf_exact.judging.refutation import best_known, refute
from rvf_exact.judging.report import Report
from rvf_exact.judging.tolerance import default_tolerance, given_tolerance, widest_tolerance
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.opening import candidate_from
from rvf_exact.solving import solve, solve_whole


def check(
    truth: Model | Result,
    candidate: object,
    *,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    only: Only | None = None,
    kind: Kind | None = None,
    upto: Number | Iterable[Number] | None = None,
    time_limit: float | None = None,
    reference_point: Iterable[Number] | None = None,
    indicators: bool | None = None,
) -> Report:
    """Find what a solver's output misses, and what in it is dominated or unattainable.

    The candidate is a file name, a list of points, a DataFrame, or data shaped like a candidate's
    JSON. ``tol`` is absolute, in the maximum norm, and 0 compares exactly. ``rel_tol`` is relative
    to each objective's largest magnitude on the frontier. Without either, the tolerance is the
    least noise and rounding that the candidate shows. With ``only``, just the supported or the
    extreme points are required.

    If the model is not solved within ``time_limit`` seconds, or the result is partial, the report
    has the findings that are proved so far, and is never ``ok``. Its hypervolume reaches up to
    ``reference_point``. One that would take long is left out, unless ``indicators`` is True; False
    leaves out all the indicators.

    >>> import rvf_exact as rvf
    >>> x = rvf.integer("x", upper=2)
    >>> report = rvf.check(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), [(0, 0), (2, 2)])
    >>> [(finding.kind, finding.solution) for finding in report.findings]
    [('missing', {'x': Fraction(1, 1)})]
    """
    if only not in (None, *get_args(Only)):
        raise InputError(f"only is 'supported' or 'extreme', not {quoted(only)}")
    absolute, relative = (Fraction(0) if t is None else rational(t) for t in (tol, rel_tol))
    if min(absolute, relative) < 0:
        raise InputError("a tolerance cannot be negative")
    if not isinstance(truth, Model | Result):
        raise InputError(f"expected a Model or a Result, not {quoted(truth)}")
    if isinstance(truth, Result) and upto is not None:
        raise InputError("a result has its own window, so upto does not apply")
    model = truth if isinstance(truth, Model) else truth.model
    corner = reference_corner(model, reference_point)
    claimed = candidate_from(candidate, model, kind)
    if claimed.kind == "values" and not claimed.values:
        raise InputError("the table has no values to compare")
    if time_limit is not None:
        window = truth.upto if isinstance(truth, Result) else upto
        truth = best_known(
            truth, claimed, time_limit, lambda s: solve(model, upto=window, time_limit=s)
        )
    result = truth if isinstance(truth, Result) else solve_whole(Problem.of(truth, upto))
    require_bounded(result if result.status == "partial" else require_complete(result), "check")
    if result.status == "partial" and claimed.kind == "parts":  # their points help to give the size
        claimed = replace(claimed, cells=tuple(cells_of(claimed, result)))
    base = Judge.of(result, given_tolerance(result, claimed, absolute, relative))
    report = _judged(base, claimed, only, tol is not None or rel_tol is not None)
    if indicators is False or claimed.kind == "values":
        return report
    return replace(report, _measure=partial(_measured, result, claimed, corner, bool(indicators)))


def reference_corner(model: Model, point: Iterable[Number] | None) -> Vector | None:
    return None if point is None else vector(point, len(model.objectives), "the reference point")


def _measured(
    result: Result, claimed: Candidate, corner: Vector | None, is_patient: bool
) -> Indicators | None:
    judge = Judge.of(result, given_tolerance(result, claimed, Fraction(0), Fraction(0)))
    cells = judge.claimed(cells_of(claimed, result)).cells
    return indicators_of(result, cells, corner, is_patient)


def _judged(base: Judge, claimed: Candidate, only: Only | None, is_given: bool) -> Report:
    result = base.result

    def judge_of(each: Candidate) -> Judge:
        if is_given:
            return base
        if each.kind == "parts":
            return replace(base, tolerance=replace(base.tolerance, reason="parts are exact"))
        if result.status == "partial":
            return replace(base, tolerance=widest_tolerance(result, each))
        return replace(base, tolerance=default_tolerance(result, each, misfits(base, each, only)))

    judge = judge_of(claimed)
    if result.status == "partial":
        return refute(judge, claimed, only)
    if claimed.kind == "values":
        return judge_values(judge, claimed.values)
    if claimed.kind == "parts":
        return judge_parts(judge, claimed.parts, only)
    report = judge.frontier(claimed, only)
    return replace(report, slips=likely_causes(judge, judge_of, claimed, report, only))


def assert_frontier(truth: Model | Result, candidate: object, **options: Any) -> None:
    """Raise AssertionError, with the report, unless ``check`` passes. It is for test suites.

    >>> import rvf_exact as rvf
    >>> x = rvf.binary("x")
    >>> rvf.assert_frontier(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), [(0, 0), (1, 1)])
    """
    __tracebackhide__ = True
    if not (report := check(truth, candidate, **options)).ok:
        verdict = "is not" if report.findings else "is not proved to be"
        raise AssertionError(f"the candidate {verdict} the model's frontier.\n{report}")
