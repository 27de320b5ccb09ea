"""What a report is about: how much of the candidate was judged, and why the rest was not."""

from dataclasses import replace

from rvf_exact.formats.answers.candidate import Candidate, Unjudged
from rvf_exact.functions.result import reliance
from rvf_exact.geometry.cell import Cell
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.report import Report


def tallied(judge: Judge, candidate: Candidate, report: Report) -> Report:
    """A candidate that claims something, and of which nothing was judged, keeps no promise."""
    what, given = {
        "frontier": ("points", candidate.cells),
        "parts": ("parts", candidate.parts),
        "values": ("values", candidate.values),
    }[candidate.kind]
    cells = candidate.cells if candidate.kind == "frontier" and judge.judged else ()
    own = [cell.reflected(judge.signs) for cell in cells]
    beyond = [cell for cell in own if any(cell.meets([c.negated()]) for c in judge.judged)]
    outside = sum(_is_outside(judge, cell) for cell in beyond)
    partly = sum(not cell.where(judge.judged).is_empty for cell in beyond)
    left = (
        Unjudged(what, outside, "beyond the window"),
        Unjudged(what, report.undecided, "undecided when the search was stopped"),
        Unjudged("pieces", partly, "where a segment or face leaves the window"),
    )
    count = len(given) - outside - report.undecided
    return replace(
        report,
        judged={"points": 0, what: count, "solutions": len(candidate.solutions)},
        not_judged=(*(each for each in left if each.number), *candidate.unjudged),
        unjudged=len(beyond),
        rests_on=judge.result.rests_on,
        notices=(*reliance(judge.result), *candidate.notices, *report.notices),
        keeps=report.keeps if count or not given else (),
        _is_void=bool(given) and not count,
        _has_spans=any(len(cell.vertices) > 1 for cell in candidate.cells),
    )


def _is_outside(judge: Judge, cell: Cell) -> bool:
    """Noise may have moved a point of the frontier just past the window."""
    margin = judge.tolerance.around(cell.vertices)
    is_noise = judge.result.status != "partial" and not any(judge.truth.far_from(cell, margin))
    return cell.where(judge.judged).is_empty and not is_noise
