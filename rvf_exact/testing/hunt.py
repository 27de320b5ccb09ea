"""Hunting for a small model on which someone's solver fails."""

import math
import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import write_result
from rvf_exact.formats.document import json_text
from rvf_exact.formats.files import write
from rvf_exact.formats.text import PathLike, make_folder, write_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import Number
from rvf_exact.geometry.region import Region
from rvf_exact.judging.check import check
from rvf_exact.judging.comparison import Only
from rvf_exact.judging.report import Report, report_document
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.model.sampling import Shape, sample_model
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import solve_whole
from rvf_exact.testing.runner import Mishap, Solver, run_solver
from rvf_exact.testing.shrink import simpler_models


@dataclass(frozen=True)
class Failure:
    """The smallest model on which a hunted solver fails, and what went wrong.

    ``truth`` is the model's exact result. A wrong answer comes with a ``report``.

    >>> import rvf_exact as rvf
    >>> failure = rvf.hunt(lambda model: [])
    >>> failure.kind, failure.report.findings[0].kind
    ('wrong', 'missing')
    """

    kind: Literal["wrong", "crash", "hang", "unreadable"]
    truth: Result
    cause: str
    detail: str
    report: Report | None = None
    answer: str | None = None
    """The solver's frontier as a candidate CSV."""

    @property
    def model(self) -> Model:
        return self.truth.model

    def __str__(self) -> str:
        return f"{self.kind}: {self.cause}\n{self.detail}".strip()


@dataclass(frozen=True)
class _Trial:
    solver: Solver
    timeout: float
    faces: bool
    options: Mapping[str, Any]

    def truth(self, model: Model) -> Result | None:
        """None for a model that it would be unfair to pose."""
        result = solve_whole(Problem.of(model))
        drawable = self.faces or all(len(cell.vertices) <= 2 for cell in result.frontier)
        return result if result.status == "complete" and drawable else None

    def __call__(self, model: Model) -> Failure | None:
        if (truth := self.truth(model)) is None:
            return None
        answer = run_solver(self.solver, model, self.timeout)
        if isinstance(answer, Mishap):
            return Failure(answer.kind, truth, answer.cause, answer.detail)
        if (report := check(truth, answer, indicators=False, **self.options)).ok:
            return None
        claimed = frontier_csv(model.objective_names, Region(len(model.signs), answer.cells))
        return Failure(
            "wrong", truth, "its answer is not the frontier", str(report), report, claimed
        )


def hunt(
    solver: Solver,
    *,
    objectives: int = 2,
    seed: int = 0,
    count: int = 100,
    max_integers: int = 3,
    max_continuous: int = 3,
    senses: bool = True,
    faces: bool = False,
    timeout: float = 10,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    only: Only | None = None,
    out: PathLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> Failure | None:
    """Try a solver on ``count`` models, and shrink the first failure. None if all pass.

    The solver is a function from a model to a candidate, or a command as a list of words with
    ``{model}`` and ``{out}`` in it. Without ``faces``, frontiers hold only points and segments.

    >>> import rvf_exact as rvf
    >>> rvf.hunt(lambda model: rvf.solve(model).frontier, count=3) is None
    True
    """
    if not callable(solver) and (
        isinstance(solver, str) or not any("{model}" in w for w in solver)
    ):
        raise InputError("the command must be separate words, with {model} for the LP file")
    if count < 1 or not 0 < timeout < math.inf:
        raise InputError("the count and the timeout must be positive")
    shape = Shape(objectives, max_integers, max_continuous, senses=senses)
    trial = _Trial(solver, timeout, faces, {"tol": tol, "rel_tol": rel_tol, "only": only})
    folder = None if out is None else make_folder(out)

    def first(models: Iterable[Model], stage: str, like: Failure | None = None) -> Failure | None:
        with closing(ordered_map(trial, models, executor)) as outcomes:
            for number, found in enumerate(outcomes, 1):
                progress(f"{stage} {number}")
                if found and (like is None or (found.kind, found.cause) == (like.kind, like.cause)):
                    return found
        return None

    rng = random.Random(seed)
    drawn: Iterator[Model] = iter(lambda: sample_model(rng.choice, shape), None)
    failure = first(islice(filter(trial.truth, drawn), count), "model")
    tried: set[Model] = set()
    while failure is not None:
        options = [
            model for model in dict.fromkeys(simpler_models(failure.model)) if model not in tried
        ]
        if (smaller := first(options, "shrinking, step", failure)) is None:
            break
        tried.update(options[: options.index(smaller.model)])
        failure = smaller
    if failure is not None and folder is not None:
        with surviving_failed_write():
            write(failure.model, folder / "model.lp")
            write_result(failure.truth, folder / "truth.json")
            write_text(folder / "answer.csv", failure.answer or "")
            write_text(folder / "report.txt", f"{failure}\n")
            write_text(folder / "report.json", json_text(failure_document(failure)))
    return failure


def failure_document(failure: Failure | None) -> dict[str, Any]:
    if failure is None:
        return {"ok": True, "findings": []}
    report = {"findings": []} if failure.report is None else report_document(failure.report)
    return {
        "ok": False,
        "kind": failure.kind,
        "cause": failure.cause,
        "detail": failure.detail,
    } | report
