"""What a solver may claim of its answer. Each promise implies all the later ones."""

from collections.abc import Iterator, Sequence
from typing import Literal, TypeAlias, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import Vector, order_key

Promise: TypeAlias = Literal[
    "all", "supported", "extreme", "lexicographic", "nondominated", "weak", "feasible"
]

PROMISES: tuple[Promise, ...] = get_args(Promise)
POINTWISE = PROMISES[4:]
"""These require no particular point, so each point that is given can be judged alone."""
MEANINGS: dict[Promise, str] = {
    "all": "the whole frontier",
    "supported": "every point given is nondominated, and no supported one is missing",
    "extreme": "every point given is nondominated, and no extreme one is missing",
    "lexicographic": "every point given is nondominated, and no lexicographic optimum is missing",
    "nondominated": "every point given is nondominated",
    "weak": "no solution beats a point given in every objective at once",
    "feasible": "some solution matches each point given",
}


def promise_of(promise: Promise | None, only: Promise | None = None) -> Promise:
    for given in (promise, only):
        if given not in (None, *PROMISES):
            raise InputError(f"a promise is one of {', '.join(PROMISES)}, not {quoted(given)}")
    if only and promise and only != promise:
        raise InputError("--only is another name for --promise, so give just one")
    return promise or only or "all"


def implied_by(promise: Promise | None) -> tuple[Promise, ...]:
    return () if promise is None else PROMISES[PROMISES.index(promise) :]


def lexicographic_minima(points: Sequence[Vector]) -> Iterator[Vector]:
    """For every order of the axes. Only ties make a later axis matter."""
    keys = [[*map(order_key, axis)] for axis in zip(*points, strict=True)]
    stack, seen = [frozenset(range(len(points)))] * bool(points), set[frozenset[int]]()
    while stack:
        tied = stack.pop()
        ends = ((axis, min(map(axis.__getitem__, tied))) for axis in keys)
        fewer = {frozenset(i for i in tied if axis[i] == least) for axis, least in ends} - {tied}
        if not fewer:
            yield points[min(tied)]
        stack += fewer - seen
        seen |= fewer
