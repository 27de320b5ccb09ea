"""What a check finds, as data, as JSON and as lines for people."""

import html
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, get_args

from rvf_exact.formats.answers.candidate import Unjudged
from rvf_exact.formats.document import texts
from rvf_exact.frozen import freeze
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    counted,
    decimal_text,
    exact_text,
    point_text,
    with_decimal,
)
from rvf_exact.indicators.summary import Indicators, indicator_lines, indicators_document
from rvf_exact.judging.findings import (
    Cut,
    Fault,
    Finding,
    amount_text,
    brief_point,
    cut_document,
    finding_document,
    finding_lines,
    span_text,
)
from rvf_exact.judging.promises import MEANINGS, POINTWISE, Promise
from rvf_exact.model.model import Part
from rvf_exact.model.notation import inert, rows_html

_SHOWN_OF_EACH_KIND, _CUTS_SHOWN = 4, 20


@dataclass(frozen=True, repr=False)
class Report:
    """What a check found. It is true only if the candidate is proved right.

    Findings come worst first. ``epsilon`` is the additive ε-indicator of the candidate. For a list
    of integer parts, ``theta`` is the gap that they leave. ``slips`` names usual mistakes that
    would explain the findings, by a short key and a sentence.

    >>> import rvf_exact as rvf
    >>> report = rvf.check(rvf.paper_example(1), [(5, -10)])
    >>> report.ok, report.complete, report.findings[0].kind
    (False, True, 'missing')
    """

    findings: tuple[Finding, ...]
    tolerance: Vector
    epsilon: Extended | None = None
    theta: Fraction | None = None
    redundant: tuple[Part, ...] = ()
    slips: Mapping[str, str] = field(default_factory=dict)
    unjudged: int = 0
    """How many of the candidate's cells reach beyond the window, where nothing is known."""
    reason: str = "as given"
    """Why the tolerance is what it is. Where it varies, ``tolerance`` is the largest."""
    notices: tuple[str, ...] = ()
    complete: bool = True
    """False if the model was not solved in time. The findings are proved, but may not be all."""
    undecided: int = 0
    """If not complete: how many of the candidate's cells or values have no finding."""
    promise: Promise = "all"
    """The one that the findings are against."""
    keeps: tuple[Promise, ...] = ()
    """All that the candidate is proved to keep, the strongest first."""
    judged: Mapping[str, int] = field(default_factory=dict, compare=False)
    """How many ``points``, ``parts``, ``values``, ``cuts``, ``prices`` and ``solutions``."""
    not_judged: tuple[Unjudged, ...] = field(default=(), compare=False)
    """All the rest of the candidate, as triples of what, how many and why."""
    rests_on: str | None = None
    """The outside solver, if any, on whose word the true frontier lacks no point."""
    cuts: tuple[Cut, ...] = ()
    """The verdict on each cut, in their order."""
    gap: Extended | None = None
    """If the function was at hand: its largest gap to all the cuts together."""
    envelope_gap: Extended | None = None
    """The same for its convex envelope, which valid cuts can close."""
    _causes: Mapping[str, str] = field(
        default_factory=dict, compare=False, repr=False, kw_only=True
    )
    _is_void: bool = field(default=False, repr=False, kw_only=True)
    _has_spans: bool = field(default=False, compare=False, repr=False, kw_only=True)
    _has_frontier: bool = field(default=True, compare=False, repr=False, kw_only=True)
    _measure: Callable[[], Indicators | None] | None = field(
        default=None, compare=False, repr=False, kw_only=True
    )

    def __post_init__(self) -> None:
        freeze(self, "slips", "judged")

    @property
    def ok(self) -> bool:
        """Whether the candidate is proved right."""
        return self.complete and not self.findings and not self._is_void

    @cached_property
    def indicators(self) -> Indicators | None:
        """Hypervolume and IGD+, which are computed on first use."""
        return None if self._measure is None else self._measure()

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return (
            f"<Report {summary(self)}, under the promise {self.promise}; judged {tally_text(self)}>"
        )

    def _repr_html_(self) -> str:
        def row(finding: Finding) -> tuple[str, ...]:
            where = brief_point(finding.point or finding.integer_part or ())
            return finding.kind, where, amount_text(finding.distance)

        titles = ("kind", "point", "distance") if self.findings else ()
        lines = (
            repr(self)[1:-1],
            *islice(_tally_lines(self), 1, None),
            *self.notices,
            *self.slips.values(),
        )
        table = rows_html(map(row, self.findings), len(self.findings), titles)
        return inert("".join(f"<p>{html.escape(line)}</p>" for line in lines) + table)

    def __str__(self) -> str:
        return "\n".join(report_lines(self))


def measured(report: Report, is_wanted: bool = True) -> Report:
    """With its indicators computed or dropped, so that it no longer holds the frontier."""
    light = replace(report, _measure=None)
    light.__dict__["indicators"] = report.indicators if is_wanted else None
    return light


def summary(report: Report) -> str:
    counts = [(kind, sum(f.kind == kind for f in report.findings)) for kind in get_args(Fault)]
    faults = ", ".join(f"{count:,} {kind}" for kind, count in counts if count)
    if report.complete:
        return faults or ("nothing judged" if report._is_void else "ok")
    return f"at least {faults}" if faults else "undecided"


def tally_text(report: Report) -> str:
    """For one row of a table."""
    parts = []
    for what, number in report.judged.items():
        left = sum(each.number for each in report.not_judged if each.what == what)
        parts += [f"{number:,} of " * bool(left) + counted(number + left, what[:-1])] * bool(
            number + left
        )
    return ", ".join(parts) or "an empty answer"


def report_lines(report: Report) -> Iterator[str]:
    each = [decimal_text(t, 3) for t in report.tolerance]
    slack = ", ".join(each if len(set(each)) > 1 else each[:1])
    if report.findings:
        yield f"FAULTS: {summary(report)}."
    elif not report.complete:
        yield "UNDECIDED: no fault is proved so far."
    else:
        yield "OK: no fault." if report.ok else "NOTHING JUDGED: so there is no verdict."
    yield from _tally_lines(report)
    if report.promise != "all":
        yield f"Promise: {report.promise}."
    if report.keeps:
        yield f"Keeps: {report.keeps[0]} ({MEANINGS[report.keeps[0]]})."
    if report.promise == "feasible":
        yield from _figures(report)
    is_all_said = any(why == "stopped early" for *_, why in report.not_judged)
    if not report.complete and report.promise not in POINTWISE and not is_all_said:
        yield "The model was not solved to the end, so other points may be missing."
    yield f"Tolerance: {slack} ({report.reason})."
    yield from report.notices
    yield from (f"Likely cause: {text}" for text in report.slips.values())
    yield from _cut_lines(report)
    yield from _worst_findings(report)
    if report.theta is not None:
        yield f"The parts leave θ = {with_decimal(report.theta)}."
    if report.redundant:
        yield f"Redundant parts: {', '.join(map(point_text, report.redundant))}"
    if report.promise != "feasible":
        yield from _figures(report)


def _cut_lines(report: Report) -> Iterator[str]:
    for number, cut in enumerate(report.cuts[:_CUTS_SHOWN], 1):
        slack = amount_text(cut.slack)
        tight = "valid and tight" + f" up to the tolerance, with a slack of {slack}" * bool(
            cut.slack
        )
        words = {"tight": tight, "valid": f"valid, with a slack of {slack}"}
        yield f"cut {number}: {words.get(cut.verdict, cut.verdict)}"
    if rest := Counter(cut.verdict for cut in report.cuts[_CUTS_SHOWN:]):
        yield f"The other cuts: {', '.join(f'{n:,} {word}' for word, n in sorted(rest.items()))}."
    for name, gap in (("the function", report.gap), ("its envelope", report.envelope_gap)):
        if gap is not None:
            yield f"The cuts' largest gap to {name}: {amount_text(gap)}"


def _worst_findings(report: Report) -> Iterator[str]:
    shown: dict[str, list[Finding]] = {}
    for finding in report.findings:
        shown.setdefault(finding.kind, []).append(finding)
        if len(shown[finding.kind]) <= _SHOWN_OF_EACH_KIND:
            yield from finding_lines(finding, report._has_frontier)
    for kind, findings in shown.items():
        if rest := findings[_SHOWN_OF_EACH_KIND:]:
            points = [finding.point for finding in rest if finding.point is not None]
            yield f"and {len(rest):,} more {kind} {span_text(points) if points else ''}".rstrip()


def _tally_lines(report: Report) -> Iterator[str]:
    def amount(what: str, number: int) -> str:
        return counted(number, "cell" if what == "points" and report._has_spans else what[:-1])

    kinds = [what for what in report.judged if what != "points" or len(report.judged) < 3]
    yield f"Judged: {' and '.join(amount(what, report.judged[what]) for what in kinds)}."
    for what, number, reason in report.not_judged:
        yield f"Not judged: {amount(what, number)} ({reason})."


def _figures(report: Report) -> Iterator[str]:
    if report.epsilon is not None:
        yield f"Additive ε-indicator: {amount_text(report.epsilon)}"
    if report.indicators is not None:
        yield from indicator_lines(report.indicators)
        if any(finding.kind == "unattainable" and finding.point for finding in report.findings):
            yield "These figures count the unattainable points too."


def unjudged_document(unjudged: Iterable[Unjudged]) -> list[dict[str, Any]]:
    return [{"what": what, "count": number, "reason": why} for what, number, why in unjudged]


def report_document(report: Report) -> dict[str, Any]:
    document: dict[str, Any] = {
        "ok": report.ok,
        "promise": report.promise,
        "keeps": list(report.keeps),
        "complete": report.complete,
        "tolerance": texts(report.tolerance),
        "tolerance_reason": report.reason,
        "notices": list(report.notices),
        "epsilon": None if report.epsilon is None else exact_text(report.epsilon),
        "slips": [{"kind": kind, "text": text} for kind, text in report.slips.items()],
        "indicators": report.indicators and indicators_document(report.indicators),
        "judged": report.judged,
        "not_judged": unjudged_document(report.not_judged),
        "rests_on": report.rests_on,
        "unjudged": report.unjudged,
        "undecided": report.undecided,
        "findings": [finding_document(finding) for finding in report.findings],
    }
    if report.theta is not None:
        document |= {"theta": exact_text(report.theta), "redundant": report.redundant}
    if "cuts" in report.judged:
        gaps = {"gap": report.gap, "envelope_gap": report.envelope_gap}
        document["cuts"] = [*map(cut_document, report.cuts)]
        document |= {key: None if gap is None else exact_text(gap) for key, gap in gaps.items()}
    return document
