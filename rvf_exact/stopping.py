"""Cooperative stopping: inner loops call :func:`poll`, and callers say when it should raise."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_condition: ContextVar[Callable[[], bool] | None] = ContextVar("stop_condition", default=None)


class Stopped(Exception):
    """Time ran out, or the user pressed Ctrl-C."""


def poll() -> None:
    condition = _condition.get()
    if condition is not None and condition():
        raise Stopped


@contextmanager
def stop_when(condition: Callable[[], bool] | None) -> Iterator[None]:
    token = _condition.set(condition)
    try:
        yield
    finally:
        _condition.reset(token)


@contextmanager
def killed_by_interrupt() -> Iterator[None]:
    """For a long call into cddlib, during which Python's own handler would never get to run."""
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def catching_interrupt() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into an event. The second one interrupts as usual."""
    interrupted = threading.Event()
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or previous is None:
        yield interrupted
        return

    def note(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)
