"""What a check finds, as data, as JSON and as lines for people."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.formats.answers.result_json import solution_document
from rvf_exact.formats.document import texts
from rvf_exact.frozen import freeze
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import DECIMAL, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    counted,
    decimal_text,
    exact_text,
    point_text,
    with_decimal,
)
from rvf_exact.indicators.summary import Indicators
from rvf_exact.model.model import Part, Solution

Fault: TypeAlias = Literal["missing", "dominated", "unattainable"]

_SHOWN_OF_EACH_KIND = 4
_LONGEST_FRACTION = 16
_MOST_VARIABLES_SHOWN = 24
_MEANINGS = {
    "missing": "from the candidate",
    "dominated": "from the frontier",
    "unattainable": "better than any solution",
}
_MEANINGS_SO_FAR = {
    "missing": "from the candidate; it is feasible, and there may be better still",
    "dominated": "from the best solutions found",
    "unattainable": "or more better than any solution",
}


@dataclass(frozen=True)
class Finding:
    """One fault of a candidate: a ``point`` that is missing, dominated or unattainable.

    It stands for all the neighbouring faults of its ``kind``, and the point is the worst of them.
    ``solution`` is feasible. For ``missing`` its image is the point, and for ``dominated`` its
    image is ``dominated_by``. ``pieces`` are all the points that are at fault.

    >>> import rvf_exact as rvf
    >>> report = rvf.check(rvf.paper_example(1), [(6, -9)])
    >>> next(f.dominated_by for f in report.findings if f.kind == "dominated")
    (Fraction(5, 1), Fraction(-10, 1))
    """

    kind: Fault
    point: tuple[Extended, ...] | None
    distance: Extended
    solution: Solution | None = None
    dominated_by: Vector | None = None
    pieces: tuple[Cell, ...] = field(default=(), repr=False)
    integer_part: Part | None = None

    def __post_init__(self) -> None:
        freeze(self, "solution")


@dataclass(frozen=True)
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
    _measure: Callable[[], Indicators | None] | None = field(
        default=None, compare=False, repr=False, kw_only=True
    )

    def __post_init__(self) -> None:
        freeze(self, "slips")

    @property
    def ok(self) -> bool:
        """Whether the candidate is proved right."""
        return self.complete and not self.findings

    @cached_property
    def indicators(self) -> Indicators | None:
        """Hypervolume and IGD+, which are computed on first use."""
        return None if self._measure is None else self._measure()

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return "\n".join(report_lines(self))


def measured(report: Report, is_wanted: bool = True) -> Report:
    """With its indicators computed or dropped, so that it no longer holds the frontier."""
    light = replace(report, _measure=None)
    light.__dict__["indicators"] = report.indicators if is_wanted else None
    return light


def _brief(value: Extended) -> str:
    """Floats in a candidate make long fractions. The JSON always has them whole."""
    exact = exact_text(value)
    if "/" not in exact or len(exact) <= _LONGEST_FRACTION // 2:
        return exact
    if Decimal(decimal := decimal_text(value, 12)) == value:
        return decimal
    return exact if len(exact) <= _LONGEST_FRACTION else f"≈{decimal_text(value, 9)}"


def brief_point(point: Sequence[Extended]) -> str:
    return f"({', '.join(map(_brief, point))})"


def _amount(value: Extended) -> str:
    return with_decimal(value) if "/" in _brief(value) else _brief(value)


def solution_text(
    values: Mapping[str, Fraction], number: Callable[[Fraction], str] = exact_text
) -> str:
    nonzero = [f"{name} = {number(x)}" for name, x in values.items() if x]
    return ", ".join(nonzero + ["others 0" if nonzero else "all 0"] * (len(nonzero) < len(values)))


def brief_solution(values: Mapping[str, Fraction]) -> str:
    nonzero = [(name, x) for name, x in values.items() if x]
    if (rest := len(nonzero) - _MOST_VARIABLES_SHOWN) <= 0:
        return solution_text(values, _brief)
    first = solution_text(dict(nonzero[:_MOST_VARIABLES_SHOWN]), _brief)
    return f"{first}, and {rest:,} more that are not 0"


def summary(report: Report) -> str:
    counts = [(kind, sum(f.kind == kind for f in report.findings)) for kind in get_args(Fault)]
    faults = ", ".join(f"{count:,} {kind}" for kind, count in counts if count)
    if report.complete:
        return faults or "ok"
    return f"at least {faults}" if faults else "undecided"


def _span(points: Sequence[tuple[Extended, ...]]) -> str:
    first, last = (tuple_text(point, DECIMAL) for point in (min(points), max(points)))
    return f"at {first}" if first == last else f"from {first} to {last}"


def finding_lines(finding: Finding, is_complete: bool) -> Iterator[str]:
    if finding.point is None:
        part = point_text(finding.integer_part or ())
        yield f"{finding.kind}: the integer part {part} is infeasible"
        return
    where = brief_point(finding.point)
    meaning = (_MEANINGS if is_complete else _MEANINGS_SO_FAR)[finding.kind]
    yield f"{finding.kind}: {where}, {_amount(finding.distance)} {meaning}"
    shapes = {piece.vertices for piece in finding.pieces}
    if len(corners := [vertex for shape in shapes for vertex in shape]) > 1:
        yield f"  in {counted(len(shapes), 'piece')} {_span(corners)}"
    elif len(finding.pieces) > 1:
        yield f"  one point, given {len(finding.pieces):,} times"
    if finding.dominated_by is not None:
        yield f"  dominated by {brief_point(finding.dominated_by)}"
    if finding.solution is not None:
        yield f"  solution: {brief_solution(finding.solution)}"


def report_lines(report: Report) -> Iterator[str]:
    each = [decimal_text(t, 3) for t in report.tolerance]
    slack = ", ".join(each if len(set(each)) > 1 else each[:1])
    if report.findings:
        yield f"FAULTS: {summary(report)}."
    else:
        yield "OK: no fault." if report.complete else "UNDECIDED: no fault is proved so far."
    if not report.complete:
        yield "The model was not solved to the end, so other points may be missing."
    if report.undecided:
        yield f"Undecided: {counted(report.undecided, 'cell')} of the candidate."
    yield f"Tolerance: {slack} ({report.reason})."
    yield from report.notices
    yield from (f"Likely cause: {text}" for text in report.slips.values())
    if report.unjudged:
        yield f"Not judged beyond the window: {counted(report.unjudged, 'candidate cell')}."
    shown: dict[str, list[Finding]] = {}
    for finding in report.findings:
        shown.setdefault(finding.kind, []).append(finding)
        if len(shown[finding.kind]) <= _SHOWN_OF_EACH_KIND:
            yield from finding_lines(finding, report.complete)
    for kind, findings in shown.items():
        if rest := findings[_SHOWN_OF_EACH_KIND:]:
            points = [finding.point for finding in rest if finding.point is not None]
            yield f"and {len(rest):,} more {kind} {_span(points) if points else ''}".rstrip()
    if report.theta is not None:
        yield f"The parts leave θ = {with_decimal(report.theta)}."
    if report.redundant:
        yield f"Redundant parts: {', '.join(map(point_text, report.redundant))}"
    if report.epsilon is not None:
        yield f"Additive ε-indicator: {_amount(report.epsilon)}"
    if report.indicators is not None:
        yield from _indicator_lines(report.indicators)
        if any(finding.kind == "unattainable" and finding.point for finding in report.findings):
            yield "These figures count the unattainable points too."


def _volume(value: Fraction) -> str:
    text = decimal_text(value, 9)
    return text if Decimal(text) == value else f"≈{text}"


def ratio_text(ratio: Fraction) -> str:
    """1 is to mean all of it."""
    texts = (decimal_text(ratio, digits) for digits in (6, 15))
    return next((text for text in texts if text != "1" or ratio == 1), "≈1")


def _indicator_lines(found: Indicators) -> Iterator[str]:
    own, whole, ratio = found.hypervolume, found.frontier_hypervolume, found.hypervolume_ratio
    corner = f"up to {tuple_text(found.reference_point, DECIMAL)}"
    if own is None or (whole is None and found.igd_points):
        yield "Hypervolume: it would take long; ask for it with --indicators."
    elif whole is None or ratio is None:
        yield f"Hypervolume: {_volume(own)}, {corner}"
    else:
        yield f"Hypervolume: {_volume(own)} of the frontier's {_volume(whole)}, {corner}"
        yield f"Hypervolume ratio: {ratio_text(ratio)}"
    if found.beyond_reference and own is not None:
        cells = counted(found.beyond_reference, "cell")
        yield f"Beyond that corner, and so without volume: {cells} of the candidate."
    if found.igd_plus is not None:
        points = counted(found.igd_points, "point")
        yield f"IGD+: {decimal_text(found.igd_plus)}, over {points} of the frontier"


def _indicators_document(found: Indicators) -> dict[str, Any]:
    """Exact volumes can have thousands of digits, so each also comes rounded."""
    names = "hypervolume", "frontier_hypervolume", "hypervolume_ratio", "igd_plus"
    figures: dict[str, Extended | None] = {name: getattr(found, name) for name in names}
    return {
        **{name: None if a is None else exact_text(a) for name, a in figures.items()},
        "reference_point": texts(found.reference_point),
        "igd_points": found.igd_points,
        "beyond_reference": found.beyond_reference,
        "rounded": {
            name: None if a is None else decimal_text(a, 15) for name, a in figures.items()
        },
    }


def report_document(report: Report) -> dict[str, Any]:
    def finding_document(finding: Finding) -> dict[str, Any]:
        optional = {
            "solution": solution_document(finding.solution),
            "dominated_by": finding.dominated_by and texts(finding.dominated_by),
            "integer_part": finding.integer_part,
            "pieces": [[texts(vertex) for vertex in piece.vertices] for piece in finding.pieces]
            or None,
        }
        return {
            "kind": finding.kind,
            "point": None if finding.point is None else texts(finding.point),
            "distance": exact_text(finding.distance),
        } | {key: value for key, value in optional.items() if value is not None}

    document = {
        "ok": report.ok,
        "complete": report.complete,
        "tolerance": texts(report.tolerance),
        "tolerance_reason": report.reason,
        "notices": list(report.notices),
        "epsilon": None if report.epsilon is None else exact_text(report.epsilon),
        "slips": [{"kind": kind, "text": text} for kind, text in report.slips.items()],
        "indicators": report.indicators and _indicators_document(report.indicators),
        "unjudged": report.unjudged,
        "undecided": report.undecided,
        "findings": [finding_document(finding) for finding in report.findings],
    }
    if report.theta is not None:
        document |= {"theta": exact_text(report.theta), "redundant": report.redundant}
    return document
