"""Comparing a solver's output with the exact answer."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, get_args

from rvf_exact.algorithms.result import Result, problem_of, require_complete
from rvf_exact.algorithms.solve import solve_whole
from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.candidate import Kind, candidate_from
from rvf_exact.geometry.rational import Number, rational
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.validation.judge import Judge, Only
from rvf_exact.validation.listings import judge_parts, judge_value
from rvf_exact.validation.report import Report


def check(
    truth: Model | Result,
    candidate: object,
    *,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    only: Only | None = None,
    kind: Kind | None = None,
    upto: Number | Iterable[Number] | None = None,
) -> Report:
    """Find what a solver's output misses, and what in it is dominated or unattainable.

    The candidate is a file name, a list of points, or data shaped like a candidate's JSON.
    ``tol`` is absolute, in the maximum norm, and 0 compares exactly. ``rel_tol`` is relative to
    each objective's largest magnitude on the frontier, and by default about 1e-4. With ``only``,
    just the supported or the extreme points are required.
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
    claimed = candidate_from(candidate, truth if isinstance(truth, Model) else truth.model, kind)
    if claimed.kind == "values" and not claimed.values:
        raise InputError("the table has no values to compare")
    result = require_complete(
        truth if isinstance(truth, Result) else solve_whole(Problem.of(truth, upto))
    )
    tolerance = tuple(
        _default_tolerance(result, k)
        if tol is None and rel_tol is None and claimed.kind != "parts"
        else max(absolute, relative * _extent(result, k)[0])
        for k in range(result.frontier.dimension)
    )
    judge = Judge(result, tolerance)
    if claimed.kind == "values":
        return judge.report(filter(None, (judge_value(judge, entry) for entry in claimed.values)))
    if claimed.kind == "parts":
        return judge_parts(judge, claimed.parts, only)
    return judge.frontier(claimed, only)


def _extent(result: Result, objective: int) -> tuple[Fraction, Fraction]:
    """An objective's largest magnitude on the frontier (1 if that is 0), and its range."""
    values = [v[objective] for cell in result.frontier for v in cell.vertices] or [Fraction(0)]
    return max(max(values), -min(values)) or Fraction(1), max(values) - min(values)


def _default_tolerance(result: Result, objective: int) -> Fraction:
    """1e-4 of the magnitude, like the usual MIP gap, but not so much that it hides a point."""
    size, width = _extent(result, objective)
    step = problem_of(result).lattice_step(objective) or Fraction(0)
    coarse = step > (width or size / 100) / 10**7
    caps = [width / 100] * bool(width) + [step / 4] * coarse
    return max(min([size / 10**4, *caps]), size / 10**15)  # a double resolves no more


def assert_frontier(truth: Model | Result, candidate: object, **options: Any) -> None:
    """For a test suite: raise AssertionError, with the report, unless :func:`check` passes."""
    __tracebackhide__ = True
    if not (report := check(truth, candidate, **options)).ok:
        raise AssertionError(f"the candidate is not the model's frontier.\n{report}")
