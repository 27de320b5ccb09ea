"""Running someone's solver on one model, where it may crash, hang or write nonsense."""

import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.formats.models.lp_writer import lp_text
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
    with tempfile.TemporaryDirectory(prefix="rvf-hunt-") as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        if callable(solver):
            return _call_apart(solver, model, Path(folder), timeout)
        return _run_command(solver, model, Path(folder), timeout)


def _hang(timeout: float) -> Mishap:
    return Mishap("hang", f"no answer within {timeout:g} s")


def _ended(status: int) -> str:
    return f"killed by signal {-status}" if status < 0 else f"exit status {status}"


def _run_command(command: Sequence[str], model: Model, folder: Path, timeout: float) -> Answer:
    """No shell is involved: each word is one argument. Without {out}, stdout is the answer."""
    source, out, log = folder / "model.lp", folder / "out.csv", folder / "log"
    source.write_text(lp_text(model), encoding="utf-8")
    words = [word.replace("{model}", str(source)).replace("{out}", str(out)) for word in command]
    to_file = any("{out}" in word for word in command)
    with log.open("ab") as errors, (log if to_file else out).open("ab") as output:
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                start_new_session=True,
            )
        except OSError as error:
            raise InputError(f"cannot run {quoted(command[0])}: {error.strerror}") from None
        try:
            status = process.wait(timeout)
        except subprocess.TimeoutExpired:
            return _hang(timeout)
        finally:
            _kill(process.pid)
            process.kill()
            process.wait()
    if status == DECLINED:
        return None
    if status:
        with log.open("rb") as file:
            file.seek(max(0, log.stat().st_size - _TAIL))
            tail = file.read().decode(errors="replace").replace(str(folder) + os.sep, "")
        return Mishap("crash", _ended(status), tail.strip())
    if not out.exists():
        return Mishap("unreadable", "it wrote no output file")
    try:
        return candidate_from(out, model)
    except InputError as error:
        return Mishap(
            "unreadable", "its output cannot be read", str(error).replace(str(folder) + os.sep, "")
        )


def _kill(leader: int) -> None:
    """The whole process group, so that nothing a solver started is left running."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def _call(solver: Callable[[Model], object], model: Model) -> Answer:
    try:
        answer = solver(model)
        try:
            return candidate_from(answer, model)
        except InputError as error:
            return Mishap("unreadable", "its answer cannot be read", str(error))
    except (Exception, SystemExit) as error:
        if isinstance(error, SystemExit) and error.code == DECLINED:
            return None
        return Mishap("crash", type(error).__name__, traceback.format_exc(-3)[-_TAIL:].strip())


def _call_apart(
    solver: Callable[[Model], object], model: Model, folder: Path, timeout: float
) -> Answer:
    """In a forked process, which can be killed and needs no pickling. Windows has no fork."""
    if sys.platform == "win32":
        return _call(solver, model)
    answer = folder / "answer"
    if (child := os.fork()) == 0:
        try:
            os.setsid()
            answer.write_bytes(pickle.dumps(_call(solver, model)))
        finally:
            os._exit(0)
    deadline, ended = time.monotonic() + timeout, 0
    try:
        while time.monotonic() < deadline:
            ended, status = os.waitpid(child, os.WNOHANG)
            if ended:
                break
            time.sleep(0.002)
        else:
            return _hang(timeout)
    finally:
        _kill(child)
        if not ended:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
    if status or not answer.exists():
        return Mishap("crash", _ended(os.waitstatus_to_exitcode(status)))
    result: Answer = pickle.loads(answer.read_bytes())
    return result
