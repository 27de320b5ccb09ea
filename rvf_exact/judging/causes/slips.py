"""The usual slips: a simple change to a faulty candidate that mends it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice, permutations

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.promises import PROMISES, Promise
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Model

JudgeOf = Callable[[Candidate, Promise], Judge]
"""Gives a judge with the tolerance that a candidate would get."""

_MOST_OF_A_KIND = 720
_Change = tuple[str, str, Sequence[int], Sequence[int], Sequence[Fraction | int]]
"""A key, a sentence, and for each objective the column that it is in, its sign and its shift."""


def _changes(model: Model) -> Iterator[_Change]:
    names, size = model.objective_names, len(model.objectives)
    constants, same = [objective.constant for objective in model.objectives], range(size)
    plus, none = [1] * size, [0] * size

    def subsets(positions: Sequence[int]) -> Iterator[tuple[tuple[int, ...], str]]:
        sizes = (len(positions), *range(1, len(positions)))
        chosen = islice(
            (c for n in sizes if n for c in combinations(positions, n)), _MOST_OF_A_KIND
        )
        return ((each, ", ".join(names[k] for k in each)) for each in chosen)

    for chosen, listed in subsets([k for k in same if constants[k]]):
        shifts = [constants[k] * (k in chosen) for k in same]
        yield "constant", f"the constant was forgotten in {listed}.", same, plus, shifts
    for chosen, listed in subsets(same):
        signs = [-1 if k in chosen else 1 for k in same]
        yield "negated", f"the values of {listed} are negated.", same, signs, none
    for order in islice(permutations(same), 1, _MOST_OF_A_KIND):
        text = (
            f"the columns are swapped; they are in the order {', '.join(names[k] for k in order)}."
        )
        yield "swapped", text, [*map(order.index, same)], plus, none


def _changed(change: _Change, point: Vector) -> Vector:
    return tuple(sign * point[k] + shift for k, sign, shift in zip(*change[2:], strict=True))


def passes(judge: Judge, candidate: Candidate, promise: Promise) -> bool:
    """Whether the candidate keeps the promise, with nothing but the points that it requires."""
    claimed, required = judge.claimed(candidate.cells), judge.required(promise)
    allowed = Target([cell for _, cell in required]) if promise in PROMISES[1:3] else judge.truth
    pairs = zip(claimed.cells, claimed.margins, strict=True)
    strays = (any(allowed.far_from(cell.where(judge.judged), margin)) for cell, margin in pairs)
    return not any(strays) and not any(judge.unmatched(claimed, claimed, required))


def slips(judge: Judge, judge_of: JudgeOf, candidate: Candidate, report: Report) -> dict[str, str]:
    """A few points are tried roughly first, since a whole judgement takes long."""
    found, cells = dict[str, str](), candidate.cells
    if not (corners := [vertex for cell in judge.truth.cells for vertex in cell.vertices]):
        return found
    axes = zip(report.tolerance, *corners, strict=True)
    rough = tuple((max(a) - min(a)) / 20 + max(map(abs, a)) / 100 + slack for slack, *a in axes)
    sample = [cell.vertices[0] for cell in cells[:: len(cells) // 8 + 1]]
    for change in _changes(judge.result.model):
        (kind, text, order, *_), mended = change, partial(_changed, change)
        moved = (Cell.point(signed(judge.signs, mended(p))).where(judge.judged) for p in sample)
        if kind in found or any(any(judge.truth.far_from(cell, rough)) for cell in moved):
            continue
        hulls = tuple(Cell.hull(cell.dimension, map(mended, cell.vertices)) for cell in cells)
        digits = tuple(candidate.digits[k] for k in order if candidate.digits)
        changed = replace(candidate, cells=hulls, digits=digits)
        if any(passes(judge_of(changed, p), changed, p) for p in {report.promise, PROMISES[0]}):
            found[kind] = text
    return found
