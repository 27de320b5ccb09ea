"""From a truth and a candidate to a report: a tolerance, a strategy, and then the tally."""

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from functools import partial

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.functions.result import Result, require_bounded, require_complete
from rvf_exact.judging.causes import fitting_causes, likely
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.keeping import strongest
from rvf_exact.judging.misfits import default_tolerance
from rvf_exact.judging.parts_and_values import cells_of, judge_parts, judge_values
from rvf_exact.judging.pointwise import judge_pointwise
from rvf_exact.judging.promises import Promise, implied_by
from rvf_exact.judging.refutation import refute
from rvf_exact.judging.report import Report
from rvf_exact.judging.solutions import faulty_solutions
from rvf_exact.judging.standard import Standard, is_pointwise
from rvf_exact.judging.tally import tallied
from rvf_exact.judging.tolerance import Defaults, given_tolerance
from rvf_exact.stopping import stop_at


def judged(
    result: Result,
    claimed: Candidate,
    standard: Standard,
    deadline: float = math.inf,
    explain: bool = True,
) -> Report:
    """Without ``explain``, it spares the search for kept promises and for likely causes."""
    require_bounded(result if result.status == "partial" else require_complete(result), "check")
    if result.status == "partial" and claimed.kind == "parts":  # their points help to give the size
        claimed = replace(claimed, cells=tuple(cells_of(claimed, result)))
    judge_of = _judges(result, claimed, standard)
    judge, promise = judge_of(claimed, standard.promise), standard.promise
    strategy = _strategy(result, claimed, promise)
    with (
        stop_at(deadline) if strategy is judge_pointwise and deadline < math.inf else nullcontext()
    ):
        report = replace(strategy(judge, claimed, promise), promise=promise)
    if explain and claimed.kind == "frontier" and result.status != "partial":
        kept = strongest(partial(judge_of, claimed), judge_of(claimed, None), claimed, report)
        causes = fitting_causes(
            judge, judge_of, claimed, report := replace(report, keeps=implied_by(kept))
        )
        report = replace(report, slips=likely(causes), _causes=causes)
    report = tallied(judge, claimed, report)
    faults = faulty_solutions(result.model, claimed, judge.tolerance, standard.feasibility_tol)
    return replace(report, findings=(*faults, *report.findings), keeps=()) if faults else report


def _strategy(
    result: Result, claimed: Candidate, promise: Promise
) -> Callable[[Judge, Candidate, Promise], Report]:
    if result.status == "partial":
        return judge_pointwise if is_pointwise(claimed, promise) else refute
    if claimed.kind == "frontier":
        return Judge.frontier
    return judge_parts if claimed.kind == "parts" else judge_values


def _judges(
    result: Result, claimed: Candidate, standard: Standard
) -> Callable[[Candidate, Promise | None], Judge]:
    """A judge for a candidate and a promise. With none, it has the widest tolerance of any."""
    given = standard.tol, standard.rel_tol
    base = Judge.of(result, given_tolerance(result, claimed, *(t or Fraction(0) for t in given)))

    def judge_of(each: Candidate, promise: Promise | None) -> Judge:
        if given != (None, None):
            return base
        if each.kind == "parts":
            return replace(base, tolerance=replace(base.tolerance, reason="parts are exact"))
        tolerance = (
            default_tolerance(base, each, promise) if promise else Defaults(result, each).widest()
        )
        return replace(base, tolerance=tolerance)

    return judge_of
