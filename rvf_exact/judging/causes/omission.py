"""Why an answer lacks points, when all that it has are right."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.rational import Vector, decimal_text, order_key, scaled
from rvf_exact.judging.causes.inaccuracy import to_digits
from rvf_exact.judging.causes.slips import JudgeOf, passes
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.promises import PROMISES
from rvf_exact.judging.report import Report

_GRIDS = [5, 8, 10, 15, 16, 20, 25, 30, 32, 40, 50, 60, 64, 75, 100, 128, 150, 200, 250, 256]
_GRIDS += [500, 1000]
_ENOUGH = 4  # with fewer points, almost any pattern fits


def omissions(
    judge: Judge, judge_of: JudgeOf, candidate: Candidate, report: Report
) -> Iterator[tuple[str, str]]:
    for promise in PROMISES[1:3] if report.promise == "all" else ():
        if promise in report.keeps and passes(judge_of(candidate, promise), candidate, promise):
            points = "supported" if promise == "supported" else "extreme supported"
            advice = f"If that was meant, use --promise {promise}."
            yield promise, f"these are only the {points} points. {advice}"
            break
    claimed = judge.claimed(candidate.cells)
    corners = {vertex for _, cell in judge.required(report.promise) for vertex in cell.vertices}
    kept = {*map((listed := [*corners]).__getitem__, claimed.near(listed))}
    if kept and (lost := corners - kept) and report.promise != "lexicographic":
        is_finite = all(len(cell.vertices) == 1 for cell in claimed.cells)
        count, found = len(claimed.cells) * is_finite, [*_merged(kept, lost)]
        if not found and is_finite and len(judge.signs) == 2 and len(kept) >= _ENOUGH:
            found += _thinned(judge, kept, lost) if len(lost) > 1 else ()
        yield from (found := [*_cut_off(judge, kept, lost, count), *found])
        if not found and count and count % 50 == 0 and len(lost) > 1:  # the weakest evidence
            yield "cap", f"there are exactly {count:,} points, as with a cap or a grid."


def _cut_off(
    judge: Judge, kept: set[Vector], lost: set[Vector], count: int
) -> Iterator[tuple[str, str]]:
    """A search that goes along one objective, and starts late or ends early."""
    is_round = count >= 10 and (count % 25 == 0 or count in _GRIDS)
    cuts = []
    for k, name in enumerate(judge.result.model.objective_names):
        for side in (1, -1):
            ends = (max, min)[::side]
            last, first = (
                side * end((p[k] for p in s), key=order_key)
                for end, s in zip(ends, (kept, lost), strict=True)
            )
            if last < first:
                own = [side * judge.signs[k] * a for a in (last, first)]
                cuts.append((name, min(own), max(own)))
    for name, low, high in cuts if not is_round else ():
        powers = (sign * 10**n for n in range(4, 19) for sign in (1, -1))
        if limit := next((a for a in powers if low <= a <= high and high - low < abs(a) / 4), 0):
            yield (
                "limit",
                f"the points end where {name} passes {limit:.0e}, which may stand for infinity.",
            )
            return
    if cuts and is_round:
        yield "cap", f"the search stops after {count:,} points, as it would at a cap."
    elif cuts and len(kept) > 1:
        yield "cap", f"the frontier is cut off along {cuts[0][0]}, as by a cap or an early stop."


def _merged(kept: set[Vector], lost: set[Vector]) -> Iterator[tuple[str, str]]:
    for digits in range(9, 3, -1):

        def alike(points: set[Vector], digits: int = digits) -> Iterator[Vector]:
            return (tuple(to_digits(a, digits) for a in point) for point in points)

        left = {*alike(kept)}
        if len(left) == len(kept) and all(map(left.__contains__, alike(lost))):
            yield "rounding", f"points that round alike to {digits} digits are taken for one."
            return


def _thinned(judge: Judge, kept: set[Vector], lost: set[Vector]) -> Iterator[tuple[str, str]]:
    """An ε-constraint loop that moves its limit too far."""
    found = {}
    for k, name in enumerate(judge.result.model.objective_names):
        whole, scale = scaled([p[k] for p in (*kept, *lost)])
        levels, chosen = sorted(whole), sorted(whole[: len(kept)])
        if step := _step(levels, chosen, scale):
            found["step"] = (
                f"the limit on {name} moves in fixed steps, of {step}, that pass points."
            )
        if count := next((n for n in _GRIDS if _is_grid(levels, chosen, n)), 0):
            found["grid"] = (
                f"these are the points that a grid of about {count} limits on {name} finds."
            )
    yield from found.items()


def _step(levels: Sequence[int], chosen: Sequence[int], scale: int) -> str:
    """Each point that is lost is nearer to the one found before it than any two found ones are."""
    if levels[-1] != chosen[-1]:
        return ""
    skipped = max(chosen[bisect_right(chosen, a)] - a for a in {*levels} - {*chosen})
    if skipped >= (taken := min(b - a for a, b in pairwise(chosen))):
        return ""
    step = Fraction(taken, scale)
    power = Fraction(10) ** math.floor(math.log10(step.numerator) - math.log10(step.denominator))
    return f"about {decimal_text(power if power * scale > skipped else step, 3)}"


def _is_grid(levels: Sequence[int], chosen: Sequence[int], count: int) -> bool:
    for intervals in (count - 1, count) if len(chosen) <= count + 1 else ():
        first, span, fine = levels[0], levels[-1] - levels[0], 10**6
        # A limit that falls on a point may miss it in doubles.
        sure, possible = (
            {
                levels[
                    max(
                        bisect_right(
                            levels, first + (i * fine + error) * span // (intervals * fine)
                        )
                        - 1,
                        0,
                    )
                ]
                for i in range(intervals + 1)
            }
            for error in (-1, 1)
        )
        if sure & possible <= {*chosen} <= sure | possible:
            return True
    return False
