"""The one conversion that cddlib and PPL do for us: from a cone's rows to its generators.

By polarity the same call goes from generators to rows. Its answer is canonical, so nothing
downstream depends on the back end.
"""

import importlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from math import comb
from typing import TypeAlias

from rvf_exact.children import in_child
from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import IntegerVector, primitive
from rvf_exact.stopping import poll

Rows: TypeAlias = Sequence[IntegerVector]
_Backend: TypeAlias = Callable[[int, Rows, Rows], tuple[list[IntegerVector], list[IntegerVector]]]

BACKENDS = ("ppl", "cdd")
_LONG = 10**7
_HOW_TO_INSTALL = (
    "PPL is 'pip install passagemath-ppl', except on Windows. cddlib is 'pip install pycddlib', "
    "which needs Windows with an x64 Python 3.11 to 3.13, or else a C compiler and the headers of "
    "cddlib and GMP"
)
_FROM_ENVIRONMENT = os.environ.get("RVF_BACKEND")
_chosen: ContextVar[str | None] = ContextVar("backend", default=None)


@cache
def _load(name: str) -> _Backend | None:
    try:
        backend: _Backend = importlib.import_module(f"rvf_exact.geometry._{name}").generators
    except ImportError:
        return None
    return backend


@contextmanager
def use_backend(name: str) -> Iterator[None]:
    """Have ``"cdd"`` or ``"ppl"`` do every conversion of polyhedra inside a ``with`` block.

    >>> import rvf_exact as rvf
    >>> with rvf.use_backend("ppl"):
    ...     rvf.solve(rvf.paper_example(1))
    <Result complete: 9 cells, 4 parts>
    """
    token = _chosen.set(name)
    try:
        yield
    finally:
        _chosen.reset(token)


def _backend(preferred: str) -> _Backend:
    chosen = _chosen.get() or _FROM_ENVIRONMENT
    if chosen and chosen not in BACKENDS:
        raise InputError(f"the back end must be cdd or ppl, not {quoted(chosen)}")
    for name in [chosen] if chosen else [preferred, *BACKENDS]:
        if backend := _load(name):
            return backend
    lacking = f"the back end {chosen} is not" if chosen else "neither cddlib nor PPL is"
    raise InputError(f"{lacking} installed; {_HOW_TO_INSTALL}")


def _may_take_long(dimension: int, inequalities: Rows) -> bool:
    """By the upper bound theorem on the number of rays, times the work that each takes."""
    count, half = len(inequalities), dimension // 2
    return count > 16 and comb(max(count - half, half), half) * count * dimension > _LONG


def cone_generators(
    dimension: int, inequalities: Rows, equations: Rows = (), preferred: str = "ppl"
) -> tuple[list[IntegerVector], list[IntegerVector]]:
    """Extreme rays and lines of {x : inequalities·x <= 0, equations·x = 0}."""
    poll()
    convert = partial(_backend(preferred), dimension, inequalities, equations)
    rays, lines = in_child(convert) if _may_take_long(dimension, inequalities) else convert()
    if lines:
        lines = echelon(lines)
        rays = [modulo(ray, lines) for ray in rays]
    return sorted(rays), lines


def pivot(row: IntegerVector) -> int:
    return next(index for index, entry in enumerate(row) if entry)


def modulo(row: IntegerVector, basis: Rows) -> IntegerVector:
    """A positive multiple of the row, cleared in the pivot columns of an echelon basis."""
    for other in basis:
        column = pivot(other)
        if factor := row[column]:
            row = primitive(
                [a * other[column] - factor * b for a, b in zip(row, other, strict=True)]
            )
    return row


def echelon(rows: Iterable[IntegerVector]) -> list[IntegerVector]:
    """The reduced row echelon basis of a span, in integers with positive pivots."""
    basis: list[IntegerVector] = []
    for row in rows:
        rest = modulo(row, basis)
        if any(rest):
            rest = primitive(rest if rest[pivot(rest)] > 0 else [-a for a in rest])
            basis = [*(modulo(other, [rest]) for other in basis), rest]
    return sorted(basis, key=pivot)
