"""The one way to run a child process, for long calls into C and for solvers under test.

The child leads a process group, and holds the reading end of a pipe that only its parent can write
to. However the parent ends, that pipe closes, and the whole group is killed.
"""

import contextvars
import math
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

from rvf_exact.stopping import poll

R = TypeVar("R")

_SECONDS_BETWEEN_LOOKS = 0.02
_forking = threading.Lock()  # or else two children could each hold the other's pipe open


class Died(ChildProcessError):
    """A child ended without an answer. Its one argument says how."""

    def __str__(self) -> str:
        advice = "; it may have run out of memory" * (self.args[0] == ending(-9))
        return f"a child process gave no answer: {self.args[0]}{advice}"


def ending(status: int) -> str:
    return f"killed by signal {-status}" if status < 0 else f"exit status {status}"


def in_child(function: Callable[[], R], seconds: float = math.inf) -> R:
    """The function's value or its error, from a forked process that a stop can kill.

    It raises ``TimeoutError`` after so many seconds. Windows has no fork, and calls it directly.
    """
    if sys.platform == "win32":
        return function()
    deadline, status = time.monotonic() + seconds, None
    child, answers, lifeline = _start(function)
    try:
        while not answers.poll(_SECONDS_BETWEEN_LOOKS):
            poll()
            if time.monotonic() > deadline:
                raise TimeoutError
            # What the child started may keep the pipe open after it has died.
            if (status := _status(child, os.WNOHANG)) and not answers.poll():
                raise Died(status)
            if status:
                break
        try:
            value, error = pickle.loads(answers.recv_bytes())
        except (EOFError, OSError):
            raise Died(status := status or _status(child)) from None
    finally:
        for kill in (os.killpg, *[os.kill] * (status is None)):  # it may have no group yet
            with suppress(ProcessLookupError, PermissionError):
                kill(child, signal.SIGKILL)
        if status is None:
            _status(child)
        answers.close()
        lifeline.close()
    if error is not None:
        raise error
    result: R = value
    return result


def proposed_in_child(function: Callable[[], R], nothing: R) -> R:
    """For what is only a proposal, so that a library's crash does not end an exact search."""
    try:
        return in_child(function)
    except Died as error:
        warnings.warn(f"{error}; the search goes on without it", RuntimeWarning, stacklevel=2)
        return nothing


def _status(child: int, options: int = 0) -> str | None:
    """How the child ended, or None while it runs."""
    try:
        ended, status = os.waitpid(child, options)
    except ChildProcessError:
        return "its status is lost, since SIGCHLD is ignored"
    return ending(os.waitstatus_to_exitcode(status)) if ended else None


def _start(function: Callable[[], object]) -> tuple[int, Any, Any]:
    """It forks from a new thread, which becomes the child's main one.

    HiGHS and OpenMP keep a pool for each thread that has used them. A child would inherit that
    pool without its workers, and wait for them for ever.
    """
    outcome: list[Any] = []

    def fork() -> None:
        try:
            with _forking, warnings.catch_warnings(action="ignore"):  # about threads, as above
                answers, answering = multiprocessing.Pipe(duplex=False)
                watched, lifeline = multiprocessing.Pipe(duplex=False)
                child = os.fork()
                for end in (answering, watched) if child else (answers, lifeline):
                    end.close()
        except OSError as error:
            outcome.append(error)
            return
        if not child:
            _serve(function, answering, watched)
        outcome.append((child, answers, lifeline))

    (thread := threading.Thread(target=contextvars.copy_context().run, args=[fork])).start()
    thread.join()
    if isinstance(started := outcome.pop(), OSError):
        raise started
    return started  # type: ignore[no-any-return]


def _serve(function: Callable[[], object], answering: Any, watched: Any) -> NoReturn:
    try:
        os.setsid()
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # if it is ignored, every command gives 0
        _end_with(watched)
        try:
            answer = pickle.dumps((function(), None))
        except BaseException as error:
            answer = _pickled(error)
        answering.send_bytes(answer)
    finally:
        os._exit(0)


def _end_with(watched: Any) -> None:
    def watch() -> None:
        watched.poll(None)
        os.killpg(0, signal.SIGKILL)

    if sys.platform == "linux":  # the kernel acts even while a call into C holds the interpreter
        import fcntl

        fcntl.fcntl(watched, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(watched, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(watched, fcntl.F_SETFL, os.O_ASYNC)
    if sys.platform != "linux" or watched.poll():
        threading.Thread(target=watch, daemon=True).start()


def _pickled(error: BaseException) -> bytes:
    error.add_note(f"In a child process:\n{''.join(traceback.format_tb(error.__traceback__))}")
    try:
        pickle.loads(answer := pickle.dumps((None, error)))
    except Exception:  # its words can cross over, if it cannot
        return pickle.dumps((None, RuntimeError("".join(traceback.format_exception_only(error)))))
    return answer
