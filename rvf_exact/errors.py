"""The one error that bad input raises, and the warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The error for input that cannot be used. It names the file, line and cause where known.

    >>> import rvf_exact as rvf
    >>> try:
    ...     rvf.read("absent.lp")
    ... except rvf.InputError as error:
    ...     print(error.source)
    absent.lp
    """

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause, self.source, self.line = cause, source, line

    def __str__(self) -> str:
        return located(self.cause, self.source, self.line)


class NothingJudged(InputError):
    """There is no verdict, where to return none would read as a pass."""


class InputWarning(UserWarning):
    """The warning for input that is used, but may not mean what was intended.

    >>> import rvf_exact as rvf
    >>> import warnings
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = result.frontier.solution((5, "-47/6"))
    >>> caught[0].category is rvf.InputWarning
    True
    """


class WriteFailure(InputWarning):
    """A file could not be written. The answer that it was for is still returned or printed."""


@contextmanager
def surviving_failed_write() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        warnings.warn(str(error), WriteFailure, stacklevel=3)


def located(text: str, source: str | None, line: int | None) -> str:
    """Prefix a message with as much of ``file:line:`` as is known."""
    if source is None:
        return text if line is None else f"line {line}: {text}"
    return f"{source}: {text}" if line is None else f"{source}:{line}: {text}"


def quoted(text: object) -> str:
    """A user's text as a message shows it: escaped, and short."""
    shown = repr(text)
    return shown if len(shown) <= 60 else f"{shown[:40]}...{shown[-12:]}"
