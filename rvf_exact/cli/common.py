"""What the commands share: exit statuses, tables and progress."""

import _thread
import os
import re
import shutil
import signal
import sys
import textwrap
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any, NoReturn

import typer

from rvf_exact.errors import InputError, WriteFailure
from rvf_exact.formats.document import json_text
from rvf_exact.formats.files import read
from rvf_exact.formats.text import plain, printable, require_writable
from rvf_exact.geometry.rational import Extended, extended
from rvf_exact.model.model import Model

FAULT, BAD_INPUT, PARTIAL = 1, 2, 3

_USUAL_WIDTH, _LEAST_WIDTH, _NARROWEST_COLUMN = 100, 40, 12
_SECONDS_AFTER_A_STOP = 3
_SECONDS_BEFORE_PROGRESS = 0.9
_SECONDS_BETWEEN_LIVE_LINES = 0.5
_SECONDS_BETWEEN_LOG_LINES = 10


def load(
    path: Path, senses: str | None, first: str | None = None, last_rows: bool = False
) -> Model:
    model = read(path, last_rows=last_rows, senses=senses)
    return model if first is None else model.with_first(first)


def entries(text: str) -> list[str]:
    """A point may keep the brackets that it was printed in."""
    inner = plain(text).strip().lstrip("([{").rstrip(")]}")
    return inner.split(",") if inner.strip() else []


def numbers(text: str | None, option: str) -> list[Extended] | None:
    """A comma-separated vector option."""
    if text is None:
        return None
    try:
        return [*map(extended, entries(text))]
    except InputError as error:
        raise InputError(f"{option}: {error.cause}") from None


def tolerances(*texts: str | None) -> dict[str, Any]:
    """Read them before any solving, so that a typing error shows at once."""
    found = {}
    for name, text in zip(("tol", "rel_tol", "feasibility_tol"), texts, strict=True):
        option = f"--{name.replace('_', '-')}"
        if (values := numbers(text, option)) is not None:
            if len(values) != 1 or not 0 <= values[0] < float("inf"):
                raise InputError(f"{option} is one finite number, which is not negative")
            found[name] = values[0]
    return found


def require_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path]) -> None:
    """Check before the work that each output can be written, and overwrites nothing in use."""
    taken = {path.resolve() for path in inputs}
    for path in filter(None, outputs):
        require_writable(path)
        if path.resolve() in taken:
            raise InputError("this command also reads or writes it; choose another name", str(path))
        taken.add(path.resolve())


@contextmanager
def hurried(interrupted: threading.Event) -> Iterator[None]:
    """After a stop, what is left of a command gets a moment. Then it is stopped again."""
    timer = threading.Timer(_SECONDS_AFTER_A_STOP, _thread.interrupt_main, [signal.SIGTERM])
    if interrupted.is_set():
        timer.start()
    try:
        yield
    finally:
        timer.cancel()


def exit_interrupted(as_json: bool) -> NoReturn:
    text = "PARTIAL: interrupted before the exact answer was known."
    show(as_json, lambda: {"ok": False, "status": "partial"}, [text])
    raise typer.Exit(PARTIAL)


def note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def show(as_json: bool, document: Callable[[], dict[str, Any]], lines: Iterable[str]) -> None:
    """Print for programs or for people. Only the form that is wanted gets computed."""
    text = json_text(document()) if as_json else "".join(f"{printable(line)}\n" for line in lines)
    try:
        print(text, end="", flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # a reader that has seen enough is no failure
            warnings.warn(f"cannot write the output: {error.strerror}", WriteFailure, stacklevel=2)


def screen_width() -> int:
    """That of the terminal, or of ``COLUMNS``. Output to a file or a pipe is always the same."""
    return max(shutil.get_terminal_size((_USUAL_WIDTH, 24)).columns, _LEAST_WIDTH)


def _wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """It never breaks a number, a name with its value, or a point that fits."""
    if len(text) <= width:
        return [text]
    glued = re.sub(r"(?<=\S) ([=≈]) ", "\0\\1\0", text)
    glued = re.sub(
        r"\([^()]*\)", lambda m: m[0].replace(" ", "\0") if len(m[0]) < width - 4 else m[0], glued
    )
    lines = textwrap.wrap(
        glued, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def fitted(lines: Iterable[str]) -> Iterator[str]:
    width = screen_width()
    return (row for line in lines for row in _wrapped(printable(line), width, "    "))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Aligned columns. The widest wrap, as far as the screen needs and their words allow."""
    cells = [[printable(text) for text in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    room, most = screen_width() - 2 * (len(widths) - 1), screen_width()
    while most > _NARROWEST_COLUMN and sum(min(width, most) for width in widths) > room:
        most -= 1
    blocks = [[_wrapped(text, most, " ") for text in row] for row in cells]
    widths = [
        min(max(len(line) for block in column for line in block), room)
        for column in zip(*blocks, strict=True)
    ]
    blocks.insert(1, [["─" * width] for width in widths])
    for row in (row for block in blocks for row in zip_longest(*block, fillvalue="")):
        yield "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()


@contextmanager
def progress_line() -> Iterator[Callable[[Callable[[], str]], None]]:
    """Show a long run's state on standard error: live on a terminal, else now and then."""
    start, is_over, live = time.monotonic(), threading.Event(), sys.stderr.isatty()
    interval = _SECONDS_BETWEEN_LIVE_LINES if live else _SECONDS_BETWEEN_LOG_LINES
    due, latest = start + _SECONDS_BEFORE_PROGRESS / 2, "setting up"

    def update(describe: Callable[[], str]) -> None:
        nonlocal due, latest
        if (now := time.monotonic()) >= due:
            latest = describe()
            due = time.monotonic() + max(interval / 2, 20 * (time.monotonic() - now))

    def tell() -> None:
        """In a thread of its own, so that it also speaks while one long step runs."""
        with ExitStack() as stack:
            pause, say = _SECONDS_BEFORE_PROGRESS, None
            while not is_over.wait(pause):
                say = say or (stack.enter_context(_live_line()) if live else note)
                say(f"{time.monotonic() - start:.0f} s: {latest}")
                pause = interval

    (thread := threading.Thread(target=tell, daemon=True)).start()
    try:
        yield update
    finally:
        is_over.set()
        thread.join()


@contextmanager
def _live_line() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("") as status:
        yield lambda text: status.update(Text(text))
