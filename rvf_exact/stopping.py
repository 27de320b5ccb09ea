"""Cooperative stopping: inner loops call :func:`poll`, and callers say when it should raise."""

import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)

# The command `timeout` sends its signal twice, to the process and then to its group.
_SECONDS_OF_ONE_REQUEST = 0.25

_condition: ContextVar[Callable[[], bool] | None] = ContextVar("stop_condition", default=None)
_request: ContextVar[threading.Event | None] = ContextVar("stop_request", default=None)


class Stopped(Exception):
    """Time ran out, or a signal asked for a stop."""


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
def handling(handlers: Mapping[signal.Signals, Any]) -> Iterator[None]:
    """Use these signal handlers inside the block, where this thread may, and then the old ones."""
    is_main = threading.current_thread() is threading.main_thread()
    previous = {n: old for n in handlers if is_main and (old := signal.getsignal(n)) is not None}
    try:
        for number in previous:
            signal.signal(number, handlers[number])
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def catching_interrupt() -> Iterator[threading.Event]:
    """Turn Ctrl-C or SIGTERM into an event. A second one does what it did before.

    A program that handles SIGTERM in its own way keeps doing so. Blocks inside this one share its
    event, so that a stop which one stage hears also ends the next.
    """
    if (outer := _request.get()) is not None:
        yield outer
        return
    interrupted, first = threading.Event(), 0.0
    previous = {number: signal.getsignal(number) for number in STOP_SIGNALS}
    if previous[signal.SIGTERM] not in (signal.SIG_DFL, signal.default_int_handler):
        del previous[signal.SIGTERM]

    def note(number: int, _: object) -> None:
        nonlocal first
        if not interrupted.is_set():
            first = time.monotonic()
            interrupted.set()
        elif time.monotonic() > first + _SECONDS_OF_ONE_REQUEST:
            signal.signal(number, previous[signal.Signals(number)])
            signal.raise_signal(number)

    token = _request.set(interrupted)
    try:
        with handling(dict.fromkeys(previous, note)):
            yield interrupted
    finally:
        _request.reset(token)


@contextmanager
def without_catching() -> Iterator[None]:
    """Inside this block, a signal does what it does outside: no inner block starts to catch it."""
    token = _request.set(_request.get() or threading.Event())
    try:
        yield
    finally:
        _request.reset(token)


def was_interrupted() -> bool:
    return (request := _request.get()) is not None and request.is_set()


@contextmanager
def stop_at(deadline: float) -> Iterator[None]:
    """Polls raise from this time on the monotonic clock, or after Ctrl-C or SIGTERM."""
    with (
        catching_interrupt() as interrupted,
        stop_when(lambda: interrupted.is_set() or time.monotonic() >= deadline),
    ):
        yield
