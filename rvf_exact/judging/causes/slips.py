"""The usual slips: a simple change to a faulty candidate that mends it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, islice, permutations

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.promises import PROMISES, Promise
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Model

_MOST_OF_A_KIND = 720
_Change = tuple[str, str, Callable[[Vector], Vector], Sequence[int]]
"""A key, a sentence, what it does to a point, and the order that the columns were in."""


def _changes(model: Model) -> Iterator[_Change]:
    names, size = model.objective_names, len(model.objectives)
    constants, same = [objective.constant for objective in model.objectives], range(size)

    def listing(positions: Sequence[int]) -> str:
        return ", ".join(names[k] for k in positions)

    def subsets(positions: Sequence[int]) -> Iterator[tuple[int, ...]]:
        sizes = (len(positions), *range(1, len(positions)))
        return islice((c for n in sizes if n for c in combinations(positions, n)), _MOST_OF_A_KIND)

    def shifting(chosen: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: tuple(a + (constants[k] if k in chosen else 0) for k, a in enumerate(y))

    def negating(chosen: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: signed([-1 if k in chosen else 1 for k in range(size)], y)

    def reordering(order: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: tuple(y[order.index(k)] for k in range(size))

    for chosen in subsets([k for k in range(size) if constants[k] != Fraction(0)]):
        yield (
            "constant",
            f"the constant was forgotten in {listing(chosen)}.",
            shifting(chosen),
            same,
        )
    for chosen in subsets(range(size)):
        yield "negated", f"the values of {listing(chosen)} are negated.", negating(chosen), same
    for order in islice(permutations(range(size)), 1, _MOST_OF_A_KIND):
        yield (
            "swapped",
            f"the columns are swapped; they are in the order {listing(order)}.",
            reordering(order),
            order,
        )


def passes(judge: Judge, candidate: Candidate, promise: Promise) -> bool:
    """Whether the candidate keeps the promise, with nothing but the points that it requires."""
    claimed, required = judge.claimed(candidate.cells), judge.required(promise)
    allowed = Target([cell for _, cell in required]) if promise in PROMISES[1:3] else judge.truth
    pairs = zip(claimed.cells, claimed.margins, strict=True)
    strays = (any(allowed.far_from(cell.where(judge.judged), margin)) for cell, margin in pairs)
    return not any(strays) and not any(judge.unmatched(claimed, claimed, required))


def slips(
    judge: Judge,
    judge_of: Callable[[Candidate, Promise], Judge],
    candidate: Candidate,
    report: Report,
) -> dict[str, str]:
    found: dict[str, str] = {}
    model, cells = judge.result.model, candidate.cells
    corners = [vertex for cell in judge.truth.cells for vertex in cell.vertices]
    sample = [cell.vertices[0] for cell in cells[:: len(cells) // 8 + 1]]
    rough = (
        tuple(
            max(axis) / 20 - min(axis) / 20 + max(map(abs, axis)) / 100 + slack
            for slack, *axis in zip(report.tolerance, *corners, strict=True)
        )
        if corners
        else ()
    )
    for kind, text, change, order in _changes(model) if corners else ():
        moved = (
            Cell.point(signed(model.signs, change(point))).where(judge.judged) for point in sample
        )
        if kind in found or any(any(judge.truth.far_from(cell, rough)) for cell in moved):
            continue
        changed = replace(
            candidate,
            cells=tuple(Cell.hull(cell.dimension, map(change, cell.vertices)) for cell in cells),
            digits=tuple(candidate.digits[order.index(k)] for k in range(len(candidate.digits))),
        )
        if any(
            passes(judge_of(changed, p), changed, p)
            for p in dict.fromkeys((report.promise, PROMISES[0]))
        ):
            found[kind] = text
    return found
