"""A model on which a solver fails, as a value and as a folder of files."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from rvf_exact.errors import surviving_failed_write
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.document import json_text
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.text import make_folder, write_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import exact_text
from rvf_exact.judging.report import Report, report_document
from rvf_exact.judging.standard import Standard
from rvf_exact.model.model import Model
from rvf_exact.testing.ownership import digest, forget_fault, require_room_for_faults
from rvf_exact.testing.runner import Solver


@dataclass(frozen=True, repr=False)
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
    _claimed: Candidate | None = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def model(self) -> Model:
        return self.truth.model

    def __repr__(self) -> str:
        return f"<Failure {self.kind}: {self.fault}, on\n{self.model!r}>"

    def __str__(self) -> str:
        again = "\nTo repeat it:\n  " + "\n  ".join(self.repeat) if self.repeat else ""
        return f"{self.kind}: {self.cause}\n{self.detail}".strip() + again


def stored(failure: Failure, folder: Path, solver: Solver, standard: Standard) -> Failure:
    """Write its files, and add the commands that repeat it."""
    failure = replace(
        failure, repeat=tuple(map(shlex.join, _commands(failure, folder, solver, standard)))
    )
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


def _commands(
    failure: Failure, folder: Path, solver: Solver, standard: Standard
) -> Iterator[list[str]]:
    if callable(solver):
        return
    model, out = str(folder / "model.lp"), str(folder / "again.csv")
    words = [word.replace("{model}", model).replace("{out}", out) for word in solver]
    to_file = "{out}" in " ".join(solver)
    yield words if to_file else ["sh", "-c", '"$@" > "$0"', out, *words]
    if failure.kind in ("wrong", "unreadable"):
        given, usual = vars(standard).items(), vars(Standard.of())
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
