"""From a model or a function, and a table of cuts, values or prices, to a report."""

import math
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal, TypeAlias

from rvf_exact.errors import InputError
from rvf_exact.formats.answers import columns
from rvf_exact.formats.answers.candidate import Unjudged
from rvf_exact.formats.answers.digits import usual_digits
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import Number
from rvf_exact.judging.parametric.allowance import Allowance
from rvf_exact.judging.parametric.cuts import judge_cuts, with_gaps
from rvf_exact.judging.parametric.prices import judge_prices, require_linear
from rvf_exact.judging.parametric.truth import Known, Solved, names_of
from rvf_exact.judging.parametric.values import judge_function_values
from rvf_exact.judging.report import Report
from rvf_exact.judging.standard import Standard
from rvf_exact.model.model import Model
from rvf_exact.model.parameters import Parametric, Vary
from rvf_exact.model.problem import Problem
from rvf_exact.queries.function import function_of_result, restricted, whole_function
from rvf_exact.solving import seconds_of
from rvf_exact.stopping import Stopped, stop_at

AnyKind: TypeAlias = Literal["frontier", "parts", "values", "cuts", "prices"]


@dataclass(frozen=True)
class ParametricQuestion:
    """One check. ``function`` is the truth if it is at hand, and otherwise ``source`` is."""

    kind: AnyKind
    model: Model
    allowance: Allowance
    source: Parametric | None = None
    function: Function | None = None
    as_declared: bool = False

    @staticmethod
    def of(
        truth: Model | Result | Function,
        candidate: object,
        standard: Standard,
        kind: AnyKind | None,
        vary: Vary | None,
        as_declared: bool,
        upto: Number | Iterable[Number] | None,
    ) -> "ParametricQuestion | None":
        """None if the candidate is about a frontier."""
        is_function = isinstance(truth, Function)
        model = names_of(truth) if isinstance(truth, Function) else getattr(truth, "model", truth)
        assert isinstance(model, Model)
        kind = kind or columns.announced_kind(candidate, model)
        if as_declared and kind != "cuts":
            raise InputError("--as-declared is for cuts")
        if kind not in ("cuts", "prices") and not vary and not is_function:
            return None
        if (kind := kind or "values") not in ("cuts", "prices", "values"):
            raise InputError("against a function, the kind is cuts or values")
        if standard.promise != "all" or standard.all_parts:
            raise InputError(f"promises and --all-parts are about a frontier, and not about {kind}")
        if upto is not None and (vary or kind == "prices" or not isinstance(truth, Model)):
            raise InputError("--upto does not apply here; it limits the ζ of a model")
        if kind == "prices":
            if vary or is_function:
                raise InputError("prices are judged against a model, at its own right-hand sides")
            require_linear(model)
            numbers = columns.read_prices(candidate, model, [r.name for r in model.constraints])
            return ParametricQuestion(kind, model, Allowance.of(numbers, standard, model))
        source, function = _function_at_hand(truth, model, vary, upto)
        if as_declared and source is None:
            raise InputError("--as-declared needs a model, or a model's own function")
        names = source.names if source else function.parameters if function else ()
        numbers = (columns.read_cuts if kind == "cuts" else columns.read_values)(
            candidate, model, names
        )
        allowance = Allowance.of(numbers, standard, model)
        return ParametricQuestion(kind, model, allowance, source, function, as_declared)

    def with_function(self, time_limit: float | None) -> "ParametricQuestion":
        """For a picture. It stays as it is if the time runs out."""
        with suppress(Stopped), stop_at(_deadline(time_limit)):
            if self.function is None and self.source is not None:
                return replace(self, function=whole_function(self.source))
        return self

    def report(self, time_limit: float | None) -> Report:
        """As for a frontier, fewer than six digits count as rounding only if that explains more."""
        numbers = self.allowance.numbers
        usual = replace(numbers, digits=usual_digits(numbers.digits))
        with stop_at(_deadline(time_limit)):
            report = self._judged(replace(self.allowance, numbers=usual))
            if report.findings and not self.allowance.is_given and _is_coarser(numbers, usual):
                other = self._judged(self.allowance)
                if not other.complete or len(other.findings) < len(report.findings):
                    report = other
            with suppress(Stopped):
                if self.function is not None and report.complete and not self.as_declared:
                    return with_gaps(report, self.function)
            return report

    def _judged(self, allowance: Allowance) -> Report:
        if self.kind == "prices":
            with suppress(Stopped):
                return judge_prices(self.model, allowance)
            left = Unjudged("prices", len(self.model.constraints), "stopped early")
            report = Report((), (Fraction(0),), judged={"prices": 0}, not_judged=(left,))
            return replace(report, complete=False, undecided=left.number)
        truth: Solved | Known
        if self.function is not None and not self.as_declared:
            truth, window, sign = Known(self.function), self.function.window, self.function._sign
        else:
            assert self.source is not None
            truth = Solved(self.source, self.as_declared)
            window, sign = self.source.window, self.source.sign
        if self.kind == "values":
            return judge_function_values(truth, allowance, window, sign)
        return judge_cuts(truth, allowance)


def _is_coarser(own: columns.Numbers, usual: columns.Numbers) -> bool:
    values = (a for row in own.rows for a in row if isinstance(a, Fraction))
    return any(own.digits.rounding(a) > usual.digits.rounding(a) for a in values)


def _deadline(time_limit: float | None) -> float:
    return time.monotonic() + (math.inf if time_limit is None else seconds_of(time_limit))


def _function_at_hand(
    truth: Model | Result | Function,
    model: Model,
    vary: Vary | None,
    upto: Number | Iterable[Number] | None,
) -> tuple[Parametric | None, Function | None]:
    if isinstance(truth, Function):
        if vary:
            raise InputError("a function has its own parameters, so --vary does not apply")
        if truth.status == "partial":
            raise InputError("this function is partial; give its model, with --vary")
        return truth._source, truth
    if vary:
        return Parametric.of(model, vary), None
    if len(model.objectives) == 1:
        raise InputError("say with --vary what the cuts are functions of")
    if isinstance(truth, Model):
        return restricted(Problem.of(truth, upto)), None
    is_whole = truth.status == "complete" and not truth.unbounded_objectives
    source = restricted(Problem.of(model, truth.upto))
    return source, function_of_result(truth) if is_whole else None
