"""Comparing a solver's output with the exact answer."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate, Kind
from rvf_exact.functions.result import Result, require_bounded, require_complete
from rvf_exact.geometry.rational import Number, Vector, rational, vector
from rvf_exact.indicators.summary import Indicators, indicators_of
from rvf_exact.judging.causes import fitting_causes, likely
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.keeping import strongest
from rvf_exact.judging.misfits import default_tolerance
from rvf_exact.judging.parts_and_values import cells_of, judge_parts, judge_values
from rvf_exact.judging.pointwise import judge_pointwise
from rvf_exact.judging.promises import POINTWISE, Promise, implied_by, promise_of
from rvf_exact.judging.refutation import best_known, refute
from rvf_exact.judging.report import Report
from rvf_exact.judging.solutions import FEASIBILITY, faulty_solutions
from rvf_exact.judging.tally import tallied
from rvf_exact.judging.tolerance import Defaults, given_tolerance
from rvf_exact.model.model import Model
from rvf_exact.opening import candidate_from
from rvf_exact.solving import corrected, seconds_of, solve
from rvf_exact.stopping import Stopped, stop_at, without_catching

# In reports of progress: how long the whole frontier is tried, where each point could be judged
# alone. It gives more, and an exact question about one point takes about as long as the second.
_STEPS_FOR_THE_FRONTIER, _STEPS_OF_A_QUESTION = 1000, 200


@dataclass(frozen=True)
class Standard:
    """What an answer is held to. It is made before any solving, so that an error shows at once."""

    promise: Promise
    tol: Fraction | None
    rel_tol: Fraction | None
    feasibility_tol: Fraction
    all_parts: bool

    @staticmethod
    def of(
        promise: Promise | None = None,
        only: Promise | None = None,
        tol: Number | None = None,
        rel_tol: Number | None = None,
        feasibility_tol: Number | None = None,
        all_parts: bool = False,
    ) -> "Standard":
        given = [None if t is None else rational(t) for t in (tol, rel_tol, feasibility_tol)]
        if any(t and t < 0 for t in given):
            raise InputError("a tolerance cannot be negative")
        feasibility = FEASIBILITY if given[2] is None else given[2]
        return Standard(promise_of(promise, only), given[0], given[1], feasibility, all_parts)


def check(
    truth: Model | Result,
    candidate: object,
    *,
    promise: Promise | None = None,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    feasibility_tol: Number | None = None,
    only: Promise | None = None,
    kind: Kind | None = None,
    all_parts: bool = False,
    upto: Number | Iterable[Number] | None = None,
    time_limit: float | None = None,
    reference_point: Iterable[Number] | None = None,
    indicators: bool | None = None,
) -> Report:
    """Find what a solver's output misses, and what in it is dominated or unattainable.

    The candidate is a file name, a list of points, a DataFrame, or data shaped like a candidate's
    JSON. ``promise`` is what the solver claims, by default ``"all"``, and ``only`` is another name
    for it. ``tol`` is absolute, in the maximum norm, and 0 compares exactly. ``rel_tol`` is
    relative to each objective's largest magnitude on the frontier. Without either, the tolerance is
    the least noise and rounding that the candidate shows. Where it gives every variable, each row
    must hold within ``feasibility_tol`` of its terms. With ``all_parts``, or against a result that
    has them, a list of parts must be just the efficient ones.

    If the model is not solved within ``time_limit`` seconds, or the result is partial, the report
    has the findings that are proved so far, and is not ``ok`` unless each point could be judged
    alone. Its hypervolume reaches up to ``reference_point``. One that would take long is left out,
    unless ``indicators`` is True; False leaves out all the indicators.

    >>> import rvf_exact as rvf
    >>> x = rvf.integer("x", upper=2)
    >>> report = rvf.check(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), [(0, 0), (2, 2)])
    >>> [(finding.kind, finding.solution) for finding in report.findings]
    [('missing', {'x': Fraction(1, 1)})]
    """
    standard = Standard.of(promise, only, tol, rel_tol, feasibility_tol, all_parts)
    if not isinstance(truth, Model | Result):
        raise InputError(f"expected a Model or a Result, not {quoted(truth)}")
    model = truth if isinstance(truth, Model) else truth.model
    corner, claimed = (
        reference_corner(model, reference_point),
        candidate_from(candidate, model, kind),
    )
    known, deadline = known_of(truth, claimed, standard, upto, time_limit, indicators)
    return judged(known, claimed, standard, deadline, corner, indicators)


def known_of(
    truth: Model | Result,
    claimed: Candidate,
    standard: Standard,
    upto: Number | Iterable[Number] | None,
    time_limit: float | None,
    indicators: bool | None,
    solver: Callable[..., Result] = solve,
) -> tuple[Result, float]:
    """As much of the frontier as the promise needs and the time allows, and the deadline."""
    if isinstance(truth, Result) and upto is not None:
        raise InputError("a result has its own window, so --upto does not apply")
    if claimed.kind == "values" and not claimed.values:
        raise InputError("the table has no values to compare")
    if claimed.kind == "parts" and standard.promise == "weak":
        raise InputError("the promise weak is about points, and these are integer parts")
    if standard.all_parts and (claimed.kind != "parts" or standard.promise != "all"):
        raise InputError("--all-parts judges a list of integer parts, under the promise all")
    if isinstance(truth, Result) and truth.rests_on and _accuses(truth, claimed, standard):
        own, deadline = known_of(
            truth.model, claimed, standard, truth.upto, time_limit, indicators, solver
        )
        corrected(truth, own)
        return own, deadline
    model, window = (truth.model, truth.upto) if isinstance(truth, Result) else (truth, upto)
    seconds = math.inf if time_limit is None else seconds_of(time_limit)
    deadline, is_pointwise = time.monotonic() + seconds, _is_pointwise(claimed, standard.promise)
    if standard.all_parts and getattr(truth, "efficient_parts", None) is None:
        return solver(model, upto=window, time_limit=seconds, all_parts=True), deadline
    if time_limit is not None and not is_pointwise:
        return best_known(
            truth, claimed, seconds, lambda s: solver(model, upto=window, time_limit=s)
        ), deadline
    if isinstance(truth, Result):
        return truth, deadline
    steps = iter(range(_STEPS_FOR_THE_FRONTIER + _STEPS_OF_A_QUESTION * len(claimed.cells)))

    def count(_: object) -> None:
        if is_pointwise and not indicators and next(steps, None) is None:
            raise Stopped

    with without_catching() if time_limit is None else nullcontext():
        return solver(model, upto=window, time_limit=seconds / 3, progress=count), deadline


def _accuses(result: Result, claimed: Candidate, standard: Standard) -> bool:
    """What another solver's word says against a candidate, our own search must confirm."""
    return result.status == "partial" or bool(judged(result, claimed, standard).findings)


def _is_pointwise(claimed: Candidate, promise: Promise) -> bool:
    return claimed.kind == "frontier" and promise in POINTWISE


def judged(
    result: Result,
    claimed: Candidate,
    standard: Standard,
    deadline: float = math.inf,
    corner: Vector | None = None,
    indicators: bool | None = False,
    explain: bool = True,
) -> Report:
    """Without ``explain``, it spares the search for kept promises and for likely causes."""
    require_bounded(result if result.status == "partial" else require_complete(result), "check")
    if result.status == "partial" and claimed.kind == "parts":  # their points help to give the size
        claimed = replace(claimed, cells=tuple(cells_of(claimed, result)))
    report, judge = _compared(result, claimed, standard, deadline, explain)
    report = tallied(judge, claimed, report)
    if faults := faulty_solutions(result.model, claimed, judge.tolerance, standard.feasibility_tol):
        report = replace(report, findings=(*faults, *report.findings), keeps=())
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


def _compared(
    result: Result, claimed: Candidate, standard: Standard, deadline: float, explain: bool
) -> tuple[Report, Judge]:
    given, promise = (standard.tol, standard.rel_tol), standard.promise
    base = Judge.of(result, given_tolerance(result, claimed, *(t or Fraction(0) for t in given)))

    def judge_of(each: Candidate, promise: Promise | None) -> Judge:
        """With no promise, it has the widest tolerance that any would get."""
        if given != (None, None):
            return base
        if each.kind == "parts":
            return replace(base, tolerance=replace(base.tolerance, reason="parts are exact"))
        if promise is None:
            return replace(base, tolerance=Defaults(result, each).widest())
        return replace(base, tolerance=default_tolerance(base, each, promise))

    judge = judge_of(claimed, promise)
    if result.status == "partial" and _is_pointwise(claimed, promise):
        with nullcontext() if deadline == math.inf else stop_at(deadline):
            report = judge_pointwise(judge, claimed, promise)
    elif result.status == "partial":
        report = refute(judge, claimed, promise)
    elif claimed.kind == "values":
        report = judge_values(judge, claimed.values)
    elif claimed.kind == "parts":
        report = judge_parts(judge, claimed.parts, promise)
    else:
        report = replace(judge.frontier(claimed, promise), promise=promise)
        if explain:
            kept = strongest(partial(judge_of, claimed), judge_of(claimed, None), claimed, report)
            report = replace(report, keeps=implied_by(kept))
            causes = fitting_causes(judge, judge_of, claimed, report)
            report = replace(report, slips=likely(causes), _causes=causes)
    return replace(report, promise=promise), judge


def assert_frontier(truth: Model | Result, candidate: object, **options: Any) -> None:
    """Raise AssertionError, with the report, unless ``check`` passes. It is for test suites.

    >>> import rvf_exact as rvf
    >>> x = rvf.binary("x")
    >>> rvf.assert_frontier(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), [(0, 0), (1, 1)])
    """
    __tracebackhide__ = True
    if not (report := check(truth, candidate, **options)).ok:
        verdict = "is not" if report.findings else "is not proved to be"
        what = "the model's frontier" if report.promise == "all" else "what its solver promises"
        raise AssertionError(f"the candidate {verdict} {what}.\n{report}")
