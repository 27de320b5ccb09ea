"""One model put to a solver: whether it is fair to ask, and what is wrong with the answer."""

import math
import shlex
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.document import json_text
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.text import make_folder, write_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import exact_text
from rvf_exact.geometry.region import Region
from rvf_exact.judging.check import Standard, judged
from rvf_exact.judging.findings import Fault
from rvf_exact.judging.report import Report, report_document
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import solve_whole
from rvf_exact.testing.ownership import (
    digest,
    fault_folders,
    forget_fault,
    own_fault_files,
    require_room_for_faults,
)
from rvf_exact.testing.runner import Mishap, Solver, run_solver
from rvf_exact.testing.scope import Scope
from rvf_exact.testing.shrink import simpler_models

# A solver may take seconds to start, huge numbers shrink slowly, and a hang takes its timeout.
_MOST_CALLS_TO_SHRINK, _CALLS_OF_A_HANG = 200, 30


@dataclass(frozen=True)
class Failure:
    """The smallest model on which a hunted solver fails, and what went wrong.

    ``truth`` is the model's exact result, and ``original`` the model before it was shrunk. A wrong
    answer comes with a ``report``. ``fault`` tells failures apart, and ``count`` says how many
    models had it.

    >>> import rvf_exact as rvf
    >>> failure = rvf.hunt(lambda model: [])
    >>> failure.kind, failure.fault, failure.report.findings[0].kind
    ('wrong', 'missing', 'missing')
    """

    kind: Literal["wrong", "crash", "hang", "unreadable"]
    truth: Result
    cause: str
    detail: str
    report: Report | None = None
    answer: str | None = None
    """The solver's frontier as a candidate CSV."""
    fault: str = ""
    original: Model | None = field(default=None, compare=False, repr=False)
    count: int = 1
    repeat: tuple[str, ...] = field(default=(), compare=False)
    """Shell commands that show it again, once it is stored."""

    @property
    def model(self) -> Model:
        return self.truth.model

    def __str__(self) -> str:
        again = "\nTo repeat it:\n  " + "\n  ".join(self.repeat) if self.repeat else ""
        return f"{self.kind}: {self.cause}\n{self.detail}".strip() + again


Outcome: TypeAlias = Failure | Literal["passed", "declined"]


@dataclass(frozen=True)
class Trial:
    solver: Solver
    timeout: float
    scope: Scope
    standard: Standard

    def __post_init__(self) -> None:
        solver = self.solver
        if not callable(solver) and (isinstance(solver, str) or "{model}" not in " ".join(solver)):
            raise InputError("the command must be separate words, with {model} for the LP file")
        if not 0 < self.timeout < math.inf:
            raise InputError("the count and the timeout must be positive")

    def truth(self, model: Model) -> Result | None:
        """None for a model that it would be unfair to pose."""
        if not self.scope.admits(model):
            return None
        result = solve_whole(Problem.of(model))
        return result if self.scope.admits_frontier(result) else None

    def __call__(self, model: Model) -> Outcome:
        if (truth := self.truth(model)) is None:
            return "declined"
        if (answer := run_solver(self.solver, model, self.timeout)) is None:
            return "declined"
        if not isinstance(answer, Mishap):
            try:
                report = judged(truth, answer, self.standard)
            except InputError as error:
                answer = Mishap("unreadable", "its answer cannot be judged", error.cause)
        if isinstance(answer, Mishap):
            fault = (
                answer.place if answer.cause in answer.place else f"{answer.cause}: {answer.place}"
            )
            fault = fault.removesuffix(": ")
            return Failure(
                answer.kind, truth, answer.cause, answer.detail, fault=fault, original=model
            )
        if report.ok:
            return "passed"
        claimed = frontier_csv(model.objective_names, Region(len(model.signs), answer.cells))
        # A wrong point often leaves a right one missing too, so the gravest kind names the fault.
        fault = max((finding.kind for finding in report.findings), key=get_args(Fault).index)
        cause = "its answer is not the frontier" if report.promise == "all" else "a broken promise"
        return Failure("wrong", truth, cause, str(report), report, claimed, fault, model)

    def shrunk(
        self, failure: Failure, executor: Executor | None, progress: Callable[[str], None]
    ) -> Failure:
        """A simpler model counts only if it has the same fault."""
        tried, start, best = set[Model](), 0, failure
        most = _MOST_CALLS_TO_SHRINK
        while len(tried) < most:
            options = list(enumerate(dict.fromkeys(simpler_models(best.model))))
            # What failed before the last success will mostly fail again, so it comes last.
            fresh = [(k, m) for k, m in options[start:] + options[:start] if m not in tried]
            fresh = fresh[: most - len(tried)]
            with closing(ordered_map(self, (model for _, model in fresh), executor)) as outcomes:
                for (k, model), found in zip(fresh, outcomes, strict=True):
                    tried.add(model)
                    progress(f"shrinking, step {len(tried)}")
                    if isinstance(found, Failure) and found.fault == failure.fault:
                        start, best = k, found
                        most -= _CALLS_OF_A_HANG * (found.kind == "hang")
                        break
                else:
                    break
        return replace(best, original=failure.original, count=failure.count)

    def numbered(
        self,
        failures: Iterable[Failure],
        folder: Path | None,
        executor: Executor | None,
        progress: Callable[[str], None],
    ) -> tuple[Failure, ...]:
        """Each one shrunk, and stored at once under its number, so that a stop loses none."""
        shrunk = (self.shrunk(failure, executor, progress) for failure in failures)
        if folder is None:
            return tuple(shrunk)
        stored = tuple(self.stored(each, folder / str(k)) for k, each in enumerate(shrunk, 1))
        for stale in (each for each in fault_folders(folder) if int(each.name) > len(stored)):
            if own_fault_files(stale):  # it would pass for a fault of this run
                forget_fault(stale)
                if not any(stale.iterdir()):
                    stale.rmdir()
        return stored

    def stored(self, failure: Failure, folder: Path) -> Failure:
        """Write its files, and add the commands that repeat it."""
        failure = replace(failure, repeat=tuple(map(shlex.join, self._commands(failure, folder))))
        files = {
            "model.lp": lp_text(failure.model),
            "original.lp": lp_text(failure.original or failure.model),
            "truth.json": json_text(result_document(failure.truth)),
            "answer.csv": failure.answer or "",
            "report.txt": f"{failure}\n",
        }
        digests = {"sha256": {name: digest(text) for name, text in files.items()}}
        files = {"report.json": json_text(failure_document(failure) | digests), **files}
        with surviving_failed_write():
            require_room_for_faults([make_folder(folder)])
            forget_fault(folder)
            for name, text in files.items():
                write_text(folder / name, text)
        return failure

    def _commands(self, failure: Failure, folder: Path) -> Iterator[list[str]]:
        if callable(self.solver):
            return
        model, out = str(folder / "model.lp"), str(folder / "again.csv")
        words = [word.replace("{model}", model).replace("{out}", out) for word in self.solver]
        to_file = "{out}" in " ".join(self.solver)
        yield words if to_file else ["sh", "-c", '"$@" > "$0"', out, *words]
        if failure.kind in ("wrong", "unreadable"):
            given, usual = vars(self.standard).items(), vars(Standard.of())
            options = (
                f"--{name.replace('_', '-')}={value if name == 'promise' else exact_text(value)}"
                for name, value in given
                if value != usual[name]
            )
            yield ["rvf", "check", model, out, *options]


def failure_document(failure: Failure | None) -> dict[str, Any]:
    if failure is None:
        return {"ok": True, "findings": []}
    report = {"findings": []} if failure.report is None else report_document(failure.report)
    names = "kind", "cause", "detail", "fault", "count", "repeat"
    return {"ok": False, **{name: getattr(failure, name) for name in names}} | report


def tallied(failures: dict[Any, Failure], key: object, found: Failure) -> None:
    """The first failure of each fault stands for the rest."""
    first = failures.setdefault(key, replace(found, count=0))
    failures[key] = replace(first, count=first.count + 1)
