"""The strongest promise that a candidate keeps, each judged at the tolerance that it would get."""

import random
from collections.abc import Callable, Sequence

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import IntegerVector, Vector, affine, dot, integer_dot, scaled
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.promises import PROMISES, Promise
from rvf_exact.judging.report import Report
from rvf_exact.run import ranges_of

_WEIGHTED_SUMS = 4


def strongest(
    judge_of: Callable[[Promise], Judge], lenient: Judge, candidate: Candidate, report: Report
) -> Promise | None:
    """From the weakest up, since each is more work than the last.

    ``lenient`` has the widest tolerance, so it rules a promise out without a search for one.
    """
    judged, kept = PROMISES.index(report.promise), None
    if report.ok:
        kept, untried = report.promise, PROMISES[:judged]
    elif candidate.cells and all(finding.kind == "missing" for finding in report.findings):
        kept, untried = PROMISES[4], PROMISES[judged + 1 : 4]
    else:
        untried = PROMISES[judged + 1 :]
    for promise in reversed(untried):
        if promise == "extreme" and _lacks_an_extreme_point(lenient, candidate):
            break
        if not (lenient.keeps(candidate, promise) and judge_of(promise).keeps(candidate, promise)):
            break
        kept = promise
    return kept


def _least(generators: Sequence[IntegerVector], weights: IntegerVector) -> Vector:
    """Of ties the lexicographic least, which is extreme too."""
    ticks = [integer_dot(weights, point) // point[-1] for point in generators]
    least = min(ticks)
    near = (affine(g) for g, a in zip(generators, ticks, strict=True) if a == least)
    return min(near, key=lambda point: (dot(weights, point), point))


def _lacks_an_extreme_point(judge: Judge, candidate: Candidate) -> bool:
    """Tries the minima of a few weighted sums, which may spare a hull of the whole frontier."""
    corners = [vertex for cell in judge.truth.cells for vertex in cell.vertices]
    ranges, rng, claimed = ranges_of(corners), random.Random(0), judge.claimed(candidate.cells)
    sums = ([rng.randint(1, 99) / width for width in ranges] for _ in range(_WEIGHTED_SUMS))
    generators = [point for cell in judge.truth.cells for point in cell.closure.points]
    minima = {_least(generators, scaled(weights)[0]) for weights in sums if corners}
    return any(judge.unmatched(claimed, claimed, [((), Cell.point(p)) for p in minima]))
