"""One model put to a solver: how long it may take, and what is wrong with the answer."""

import math
import shutil
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate, Unjudged
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.functions.result import Result
from rvf_exact.geometry.region import Region
from rvf_exact.judging.findings import Fault
from rvf_exact.judging.promises import POINTWISE
from rvf_exact.judging.report import Report
from rvf_exact.judging.standard import Standard
from rvf_exact.judging.verdict import judged
from rvf_exact.model.shape import Shape
from rvf_exact.testing.failure import Failure
from rvf_exact.testing.runner import Mishap, Solver, run_solver

_CELLS_OF_A_TIMEOUT = 20


@dataclass(frozen=True)
class Attempt:
    """How a solver fared on one model, whose frontier has so many ``cells``."""

    verdict: Literal["passed", "failed", "crashed", "declined"]
    variables: int
    cells: int
    seconds: float = 0
    failure: Failure | None = None
    given: int = 0
    """How many cells the answer had."""
    solutions: int = 0
    not_judged: tuple[Unjudged, ...] = ()


@dataclass(frozen=True)
class Trial:
    solver: Solver
    timeout: float
    shape: Shape
    standard: Standard

    def __post_init__(self) -> None:
        if not callable(solver := self.solver):
            if isinstance(solver, str) or "{model}" not in " ".join(solver):
                raise InputError("the command must be separate words, with {model} for the LP file")
            if shutil.which(solver[0]) is None:
                raise InputError(f"cannot run {quoted(solver[0])}: there is no such program")
        if not 0 < self.timeout < math.inf:
            raise InputError("the count and the timeout must be positive")

    @staticmethod
    def of(solver: Solver, timeout: float = 10, **options: Any) -> "Trial":
        """The options are the fields of a shape, and the arguments of a standard."""
        shape, standard = Shape.taken_from(options), Standard.of(**options)
        if standard.promise in ("lexicographic", *POINTWISE):  # such answers need list no face
            shape = replace(shape, faces=True)
        return Trial(solver, timeout, shape, standard)

    def __call__(self, truth: Result) -> Attempt:
        """The time allowed grows with the frontier, so that a slow solver is no hung one."""
        model, start = truth.model, time.monotonic()
        share = len(truth.frontier) * max(len(model.objectives) - 1, 1) / _CELLS_OF_A_TIMEOUT
        answer = run_solver(self.solver, model, self.timeout * max(1, round(share)))
        done = Attempt(
            "declined", len(model.variables), len(truth.frontier), time.monotonic() - start
        )
        if answer is None:
            return done
        if isinstance(answer, Mishap):
            return replace(done, verdict="crashed", failure=_crashed(truth, answer))
        try:
            report = judged(truth, answer, self.standard, explain=False)
        except InputError as error:
            mishap = Mishap("unreadable", "its answer cannot be judged", error.cause)
            return replace(done, verdict="crashed", failure=_crashed(truth, mishap))
        return replace(
            done,
            verdict="passed" if report.ok else "failed",
            failure=None if report.ok else _wrong(truth, answer, report),
            given=len(answer.cells),
            solutions=len(answer.solutions),
            not_judged=report.not_judged,
        )

    def explained(self, failure: Failure) -> Failure:
        """With the promise that its answer keeps, and the causes that fit. That takes longer."""
        if (answer := failure._claimed) is None:
            return failure
        report = judged(failure.truth, answer, self.standard)
        return replace(failure, report=report, detail=str(report))


def _crashed(truth: Result, mishap: Mishap) -> Failure:
    fault = mishap.place if mishap.cause in mishap.place else f"{mishap.cause}: {mishap.place}"
    fault = "no answer in time" if mishap.kind == "hang" else fault.removesuffix(": ")
    return Failure(
        mishap.kind, truth, mishap.cause, mishap.detail, fault=fault, original=truth.model
    )


def _wrong(truth: Result, answer: Candidate, report: Report) -> Failure:
    model = truth.model
    claimed = frontier_csv(model, Region(len(model.signs), answer.cells))
    # A wrong point often leaves a right one missing too, so the gravest kind names the fault.
    kinds: Sequence[str] = get_args(Fault)
    fault = max((finding.kind for finding in report.findings), key=kinds.index)
    cause = "its answer is not the frontier" if report.promise == "all" else "a broken promise"
    return Failure(
        "wrong", truth, cause, str(report), report, claimed, fault, model, _claimed=answer
    )
