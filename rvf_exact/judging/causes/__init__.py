"""Likely causes. Each is a key and a sentence, and is named only if it explains every finding."""

from collections.abc import Mapping

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.judging.causes.inaccuracy import inaccuracies
from rvf_exact.judging.causes.misreading import misreadings
from rvf_exact.judging.causes.omission import omissions
from rvf_exact.judging.causes.slips import JudgeOf, slips
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.report import Report

_SLIPS = "constant", "negated", "swapped"


def fitting_causes(
    judge: Judge, judge_of: JudgeOf, candidate: Candidate, report: Report
) -> dict[str, str]:
    if report.ok:
        return {}
    found = dict(misreadings(judge, candidate, report))
    if not candidate.cells:
        return found
    if all(finding.kind == "missing" for finding in report.findings):
        return found | dict(omissions(judge, judge_of, candidate, report))
    found |= slips(judge, judge_of, candidate, report)
    return found or dict(inaccuracies(judge, candidate, report))


def likely(causes: Mapping[str, str]) -> dict[str, str]:
    """Where several unlike causes fit, the evidence names none."""
    if mended := {key: text for key, text in causes.items() if key in _SLIPS}:
        return mended
    if "rounding" in causes:  # which predicts every digit, as no other does
        return {"rounding": causes["rounding"]}
    return dict(causes) if len(causes) == 1 else {}
