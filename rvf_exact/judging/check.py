"""Comparing a solver's output with the exact answer: read it, find the truth, and judge."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import Number, Vector, vector
from rvf_exact.indicators.summary import Indicators, indicators_of
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.parametric.question import AnyKind, ParametricQuestion
from rvf_exact.judging.parts_and_values import cells_of
from rvf_exact.judging.promises import Promise
from rvf_exact.judging.refutation import best_known
from rvf_exact.judging.report import Report
from rvf_exact.judging.standard import Standard, is_pointwise, require_fit
from rvf_exact.judging.tolerance import given_tolerance
from rvf_exact.judging.verdict import judged
from rvf_exact.model.model import Model
from rvf_exact.model.parameters import Vary
from rvf_exact.opening import candidate_from
from rvf_exact.solving import corrected, seconds_of, solve
from rvf_exact.stopping import without_catching

# In reports of progress: how long the whole frontier is tried, where each point could be judged
# alone. It gives more, and an exact question about one point takes about as long as the second.
_STEPS_FOR_THE_FRONTIER, _STEPS_OF_A_QUESTION = 1000, 200


def check(
    truth: Model | Result | Function,
    candidate: object,
    *,
    promise: Promise | None = None,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    feasibility_tol: Number | None = None,
    only: Promise | None = None,
    kind: AnyKind | None = None,
    vary: Vary | None = None,
    as_declared: bool = False,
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

    The candidate may also be ``cuts``, an LP's ``prices``, or the ``values`` of a function. The
    truth is then a :class:`Function`, or a model with ``vary`` as for :func:`function`. With
    ``as_declared``, cuts need hold only where variables keep their own bounds and type.

    >>> import rvf_exact as rvf
    >>> x = rvf.integer("x", upper=2)
    >>> report = rvf.check(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), [(0, 0), (2, 2)])
    >>> [(finding.kind, finding.solution) for finding in report.findings]
    [('missing', {'x': Fraction(1, 1)})]
    """
    standard = Standard.of(promise, only, tol, rel_tol, feasibility_tol, all_parts)
    if not isinstance(truth, Model | Result | Function):
        raise InputError(f"expected a Model or a Result, or a Function, not {quoted(truth)}")
    if other := ParametricQuestion.of(truth, candidate, standard, kind, vary, as_declared, upto):
        return other.report(time_limit)
    question = Question.of(truth, candidate, standard, kind, upto, reference_point, indicators)
    return question.report(*question.known(time_limit))


@dataclass(frozen=True)
class Question:
    """One check, with its input read. The command line takes its two steps apart."""

    truth: Model | Result
    claimed: Candidate
    standard: Standard
    upto: Number | Iterable[Number] | None
    corner: Vector | None
    indicators: bool | None

    @staticmethod
    def of(
        truth: Model | Result | Function,
        candidate: object,
        standard: Standard,
        kind: AnyKind | None,
        upto: Number | Iterable[Number] | None,
        point: Iterable[Number] | None,
        indicators: bool | None,
    ) -> "Question":
        assert not isinstance(truth, Function) and kind != "cuts" and kind != "prices"
        if isinstance(truth, Result) and upto is not None:
            raise InputError("a result has its own window, so --upto does not apply")
        model, upto = (truth.model, truth.upto) if isinstance(truth, Result) else (truth, upto)
        corner = None if point is None else vector(point, len(model.signs), "the reference point")
        require_fit(claimed := candidate_from(candidate, model, kind), standard)
        return Question(truth, claimed, standard, upto, corner, indicators)

    def known(
        self, time_limit: float | None, solver: Callable[..., Result] = solve
    ) -> tuple[Result, float]:
        """As much of the frontier as the promise needs and the time allows, and the deadline."""
        truth, claimed, standard = self.truth, self.claimed, self.standard
        # What another solver's word says against a candidate, our own search must confirm.
        if (
            isinstance(truth, Result)
            and truth.rests_on
            and not judged(truth, claimed, standard, explain=False)
        ):
            own, deadline = replace(self, truth=truth.model).known(time_limit, solver)
            corrected(truth, own)
            return own, deadline
        seconds = math.inf if time_limit is None else seconds_of(time_limit)
        deadline, is_alone = time.monotonic() + seconds, is_pointwise(claimed, standard.promise)
        solved = partial(
            solver, truth.model if isinstance(truth, Result) else truth, upto=self.upto
        )
        if standard.all_parts and getattr(truth, "efficient_parts", None) is None:
            return solved(time_limit=seconds, all_parts=True), deadline
        if time_limit is not None and not is_alone:
            return best_known(truth, claimed, seconds, lambda s: solved(time_limit=s)), deadline
        if isinstance(truth, Result):
            return truth, deadline
        steps = _STEPS_FOR_THE_FRONTIER + _STEPS_OF_A_QUESTION * len(claimed.cells)
        most = steps if is_alone and not self.indicators else math.inf
        with without_catching() if time_limit is None else nullcontext():
            return solved(time_limit=seconds / 3, _most_reports=most), deadline

    def report(self, known: Result, deadline: float) -> Report:
        report = judged(known, self.claimed, self.standard, deadline)
        if self.indicators is False or self.claimed.kind == "values":
            return report
        return replace(report, _measure=partial(self._measured, known))

    def _measured(self, known: Result) -> Indicators | None:
        judge = Judge.of(known, given_tolerance(known, self.claimed, Fraction(0), Fraction(0)))
        cells = judge.claimed(cells_of(self.claimed, known)).cells
        return indicators_of(known, cells, self.corner, bool(self.indicators))


def assert_frontier(truth: Model | Result | Function, candidate: object, **options: Any) -> None:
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
