"""Work on any ``concurrent.futures`` executor, with output that does not depend on the workers."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from rvf_exact.errors import InputError, quoted
from rvf_exact.stopping import STOP_SIGNALS

T = TypeVar("T")
R = TypeVar("R")

_TASKS_AHEAD = 64


def ordered_map(
    function: Callable[[T], R], items: Iterable[T], executor: Executor | None
) -> Generator[R, None, None]:
    """Results in the order of the items. Closing it cancels the tasks that have not started.

    A task that fails, as when its worker dies, is done again in this process.
    """
    if executor is None:
        yield from map(function, items)
        return
    pending: deque[tuple[T, Future[R]]] = deque()

    def oldest() -> R:
        item, future = pending.popleft()
        try:
            return future.result()
        except Exception:  # if it was the task's own, it comes again
            return function(item)

    try:
        for item in items:
            pending.append((item, submitted(executor, function, item)))
            while pending and (len(pending) >= _TASKS_AHEAD or pending[0][1].done()):
                yield oldest()
        while pending:
            yield oldest()
    finally:
        for _, future in pending:
            future.cancel()


def submitted(executor: Executor, function: Callable[..., R], *arguments: object) -> Future[R]:
    """A pool that has lost a worker refuses new tasks. That, too, shows in the future."""
    try:
        return executor.submit(function, *arguments)
    except BrokenExecutor as error:
        future = Future[R]()
        future.set_exception(error)
        return future


def _serve_parent() -> None:
    """A worker leaves stops to its parent, and does not outlive it even after kill -9."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: None)  # unlike SIG_IGN, no child inherits this
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def workers(jobs: int = 1, scheduler: str | None = None) -> Iterator[tuple[Executor | None, int]]:
    """Local processes or a Dask cluster, and how many tasks to keep running. One job needs none."""
    if scheduler is not None:
        with _cluster(scheduler) as (executor, threads):
            yield executor, jobs if jobs > 1 else max(threads, 1)
    elif jobs <= 1:
        yield None, 1
    else:
        with processes(jobs) as pool:
            yield pool, jobs


@contextmanager
def processes(jobs: int) -> Iterator[Executor]:
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _serve_parent)
    try:
        yield pool
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()  # what they are still doing is no longer wanted
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {quoted(address)}: {error}") from None
    with client:
        yield client.get_executor(pure=False), sum(client.nthreads().values())
