"""Running someone's solver on one model, where it may crash, hang or write nonsense."""

import os
import re
import subprocess
import tempfile
import traceback
import warnings
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

from rvf_exact.children import Died, ending, in_child
from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.text import write_text
from rvf_exact.model.model import Model
from rvf_exact.opening import candidate_from

Solver: TypeAlias = Sequence[str] | Callable[[Model], object]

_TAIL = 2000
DECLINED = 77  # the exit status that Automake and Meson read as a skipped test


@dataclass(frozen=True)
class Mishap:
    """``cause`` and ``place`` stay the same while a model is shrunk; ``detail`` is for reading."""

    kind: Literal["crash", "hang", "unreadable"]
    cause: str
    detail: str = ""

    @property
    def place(self) -> str:
        """A traceback's last error and frame, or else the last line less its names and numbers."""
        frames = re.findall(
            r'File "(?:.*[/\\])?(.*)", (line \d+).*\n(?:   .*\n)*([\w.]+)', self.detail
        )
        if frames:
            return "{2} in {0}, {1}".format(*frames[-1])
        last = self.detail.rpartition("\n")[2]
        return re.sub(r"""'[^']*'|"[^"]*"|[-+]?\d[\w.+-]*""", "…", last)[:100]


Answer: TypeAlias = Candidate | Mishap | None
"""None if the solver declines the model."""


def run_solver(solver: Solver, model: Model, timeout: float) -> Answer:
    """In a child process, which can be killed with all that it started, and needs no pickling."""
    with tempfile.TemporaryDirectory(prefix="rvf-solver-") as name:
        folder = Path(name)
        try:
            if callable(solver):
                return in_child(partial(_call, solver, model), timeout)
            write_text(folder / "model.lp", lp_text(model))
            status = in_child(partial(_run, solver, folder, timeout))
        except (TimeoutError, subprocess.TimeoutExpired):
            return Mishap("hang", f"no answer within {timeout:,g} s")
        except Died as error:
            return Mishap("crash", error.args[0])
        return _collected(status, model, folder)


def _run(command: Sequence[str], folder: Path, timeout: float) -> int:
    """No shell is involved: each word is one argument. Without {out}, stdout is the answer."""
    source, out, log = folder / "model.lp", folder / "out.csv", folder / "log"
    words = [word.replace("{model}", str(source)).replace("{out}", str(out)) for word in command]
    to_file = any("{out}" in word for word in command)
    with log.open("ab") as errors, (log if to_file else out).open("ab") as output:
        try:
            return subprocess.call(
                words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, timeout=timeout
            )
        except OSError as error:
            raise InputError(f"cannot run {quoted(command[0])}: {error.strerror}") from None


def _collected(status: int, model: Model, folder: Path) -> Answer:
    """What a command left behind."""
    if status == DECLINED:
        return None
    if status:
        with (log := folder / "log").open("rb") as file:
            file.seek(max(0, log.stat().st_size - _TAIL))
            tail = file.read().decode(errors="replace")
        return Mishap("crash", ending(status), tail.replace(f"{folder}{os.sep}", "").strip())
    if not (out := folder / "out.csv").exists():
        return Mishap("unreadable", "it wrote no output file")
    try:
        return _read(out, model)
    except InputError as error:
        detail = str(error).replace(f"{folder}{os.sep}", "")
        return Mishap("unreadable", "its output cannot be read", detail)


def _read(answer: object, model: Model) -> Candidate:
    """A warning would come for each model. The scorecard counts what was not judged instead."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return candidate_from(answer, model)


def _call(solver: Callable[[Model], object], model: Model) -> Answer:
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            answer = solver(model)
            answer = (
                [*answer] if isinstance(answer, Generator) else answer
            )  # its errors are its own
        try:
            return _read(answer, model)
        except InputError as error:
            return Mishap("unreadable", "its answer cannot be read", str(error))
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.code == DECLINED:
            return None
        return Mishap("crash", type(error).__name__, traceback.format_exc(-3)[-_TAIL:].strip())
