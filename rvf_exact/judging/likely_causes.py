"""The usual slips: a simple change to a faulty candidate, or to what is asked, that mends it."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice, permutations
from typing import get_args

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector, dot, signed
from rvf_exact.judging.comparison import Judge, Only
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Model
from rvf_exact.run import ranges_of

_MOST_OF_A_KIND = 720
_WEIGHTED_SUMS = 4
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


def _passes(judge: Judge, candidate: Candidate, only: Only | None) -> bool:
    """Whether the candidate is the frontier, or just the part of it that ``only`` names."""
    claimed, required = judge.claimed(candidate.cells), judge.required(only)
    allowed = Target([cell for _, cell in required]) if only else judge.truth
    pairs = zip(claimed.cells, claimed.margins, strict=True)
    strays = (any(allowed.far_from(cell.where(judge.judged), margin)) for cell, margin in pairs)
    return not any(strays) and not any(judge.unmatched(claimed, claimed, required))


def _lacks_an_extreme_point(judge: Judge, report: Report) -> bool:
    """Tries the minima of a few weighted sums, which may spare a hull of the whole frontier."""
    corners = sorted({vertex for cell in judge.truth.cells for vertex in cell.vertices})
    missed = {
        v for f in report.findings for piece in f.pieces for v in piece.vertices if v in piece
    }
    ranges, rng = ranges_of(corners), random.Random(0)
    sums = ([rng.randint(1, 99) / width for width in ranges] for _ in range(_WEIGHTED_SUMS))
    minima = (min(corners, key=partial(dot, weights)) for weights in sums)
    return any(signed(judge.signs, corner) in missed for corner in minima)


def likely_causes(
    judge: Judge,
    judge_of: Callable[[Candidate], Judge],
    candidate: Candidate,
    report: Report,
    only: Only | None,
) -> dict[str, str]:
    """``judge_of`` gives a judge with the tolerance that a candidate would get."""
    if report.ok or not candidate.cells:
        return {}
    if all(finding.kind == "missing" for finding in report.findings):
        for kind in () if only or _lacks_an_extreme_point(judge, report) else get_args(Only):
            if _passes(judge, candidate, kind):
                points = "supported" if kind == "supported" else "extreme supported"
                advice = f"If that was meant, use --only {kind}."
                return {kind: f"these are only the {points} points. {advice}"}
        return {}
    slips: dict[str, str] = {}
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
        if kind in slips or any(any(judge.truth.far_from(cell, rough)) for cell in moved):
            continue
        changed = replace(
            candidate,
            cells=tuple(Cell.hull(cell.dimension, map(change, cell.vertices)) for cell in cells),
            digits=tuple(candidate.digits[order.index(k)] for k in range(len(candidate.digits))),
        )
        if _passes(judge_of(changed), changed, only) or (
            only and _passes(judge_of(changed), changed, None)
        ):
            slips[kind] = text
    return slips
