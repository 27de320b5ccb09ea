"""One fault of an answer, as data, as lines for people and as JSON."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from rvf_exact.errors import quoted
from rvf_exact.formats.answers.result_json import solution_document
from rvf_exact.formats.document import texts
from rvf_exact.frozen import freeze
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import DECIMAL, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    brief_text,
    counted,
    decimal_text,
    exact_text,
    point_text,
    with_decimal,
)
from rvf_exact.model.model import Part, Solution

Fault: TypeAlias = Literal[
    "missing", "dominated", "unattainable", "infeasible", "mismatch", "invalid"
]

_MOST_VARIABLES_SHOWN = 24
_MEANINGS = {
    "missing": "from the candidate",
    "dominated": "from the frontier",
    "unattainable": "better than any solution",
    "mismatch": "from the point of its own solution",
}
_MEANINGS_SO_FAR = _MEANINGS | {
    "missing": "from the candidate; it is feasible, and there may be better still",
    "dominated": "from the best solutions found",
    "unattainable": "or more better than any solution",
}


@dataclass(frozen=True, repr=False)
class Finding:
    """One fault of a candidate: a ``point`` that is missing or wrong, or has a wrong solution.

    It stands for all the neighbouring faults of its ``kind``, and the point is the worst of them.
    ``solution`` is feasible. For ``missing`` its image is the point, and for ``dominated`` its
    image is ``dominated_by``. ``pieces`` are all the points that are at fault. If the
    candidate's own solution is ``infeasible``, it breaks ``constraint``, a row or a variable, by
    ``violation``. In a ``mismatch`` it gives ``image``, and not the point.

    An ``invalid`` cut has its position in ``cut``, and its worst point as the true value and the
    parameters. An ``invalid`` price has its row in ``constraint``, and in ``image`` that of the
    nearest optimal dual solution.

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
    constraint: str | None = None
    violation: Fraction | None = None
    image: Vector | None = None
    cut: int | None = None

    def __post_init__(self) -> None:
        freeze(self, "solution")

    def __repr__(self) -> str:
        return f"<Finding {next(finding_lines(self, True))}>"


@dataclass(frozen=True)
class Cut:
    """A judged cut, ``intercept`` + ``slope`` · parameters, with its least gap to the function.

    That gap is its ``slack``, and ``point`` is the value and the parameters there. A cut is
    ``tight`` if the slack is 0 up to the tolerance, ``valid`` above that, and ``invalid`` below.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n")
    >>> model = rvf.Model([rvf.minimize(n)], [(2 * n >= 0).named("b")])
    >>> report = rvf.check(model, [(0, "1/2"), (1, 0)], kind="cuts", vary="b=0:4")
    >>> [(cut.verdict, str(cut.slack)) for cut in report.cuts]
    [('tight', '0'), ('invalid', '-1')]
    """

    intercept: Fraction
    slope: Vector
    verdict: Literal["tight", "valid", "invalid"]
    slack: Extended
    point: Vector | None


def _brief(value: Extended) -> str:
    """A fault may be tiny, so it gets more digits than usual. The JSON always has them all."""
    return f"≈{decimal_text(value, 9)}" if (text := brief_text(value))[0] == "≈" else text


def brief_point(point: Sequence[Extended]) -> str:
    return f"({', '.join(map(_brief, point))})"


def amount_text(value: Extended) -> str:
    return with_decimal(value) if "/" in _brief(value) else _brief(value)


def solution_text(
    values: Mapping[str, Fraction], number: Callable[[Fraction], str] = exact_text
) -> str:
    nonzero = [name + f" = {number(x)}".replace("= ≈", "≈ ") for name, x in values.items() if x]
    return ", ".join(nonzero + ["others 0" if nonzero else "all 0"] * (len(nonzero) < len(values)))


def brief_solution(values: Mapping[str, Fraction]) -> str:
    nonzero = [(name, x) for name, x in values.items() if x]
    if (rest := len(nonzero) - _MOST_VARIABLES_SHOWN) <= 0:
        return solution_text(values, _brief)
    first = solution_text(dict(nonzero[:_MOST_VARIABLES_SHOWN]), _brief)
    return f"{first}, and {rest:,} more that are not 0"


def span_text(points: Sequence[tuple[Extended, ...]]) -> str:
    first, last = (tuple_text(point, DECIMAL) for point in (min(points), max(points)))
    return f"at {first}" if first == last else f"from {first} to {last}"


def finding_lines(finding: Finding, is_complete: bool) -> Iterator[str]:
    if finding.point is None:
        part = point_text(finding.integer_part or ())
        yield f"{finding.kind}: the integer part {part} is infeasible"
        return
    where = brief_point(finding.point)
    if finding.integer_part is not None:
        verb = "attains" if finding.kind == "missing" else "is not efficient, as at"
        yield f"{finding.kind}: the integer part {point_text(finding.integer_part)} {verb} {where}"
        return
    if finding.violation is not None:
        name, amount = quoted(finding.constraint), amount_text(finding.violation)
        yield f"infeasible: the solution of {where} violates {name} by {amount}"
        return
    if finding.kind == "invalid":
        yield from _invalid_lines(finding, finding.point)
        return
    meaning = (_MEANINGS if is_complete else _MEANINGS_SO_FAR)[finding.kind]
    yield f"{finding.kind}: {where}, {amount_text(finding.distance)} {meaning}"
    shapes = {piece.vertices for piece in finding.pieces}
    if len(corners := [vertex for shape in shapes for vertex in shape]) > 1:
        yield f"  in {counted(len(shapes), 'piece')} {span_text(corners)}"
    elif len(finding.pieces) > 1:
        yield f"  one point, given {len(finding.pieces):,} times"
    if finding.image is not None:
        yield f"  which is {brief_point(finding.image)}"
    if finding.dominated_by is not None:
        yield f"  dominated by {brief_point(finding.dominated_by)}"
    if finding.solution is not None:
        yield f"  solution: {brief_solution(finding.solution)}"


def _invalid_lines(finding: Finding, point: Sequence[Extended]) -> Iterator[str]:
    if finding.cut is None:
        name, nearest = quoted(finding.constraint), _brief((finding.image or point)[0])
        yield (
            f"invalid: the price of {name} is {_brief(point[0])}, and in the nearest optimal "
            f"dual solution it is {nearest}"
        )
        return
    is_endless = finding.distance == math.inf
    amount = "without limit" if is_endless else f"by up to {amount_text(finding.distance)}"
    yield f"invalid: cut {finding.cut + 1} passes the function {amount}"
    yield f"  at {brief_point(point[1:])}, the value {_brief(point[0])} is attained"
    if finding.solution is not None:
        yield f"  solution: {brief_solution(finding.solution)}"


def cut_document(cut: Cut) -> dict[str, Any]:
    return {
        "intercept": exact_text(cut.intercept),
        "slope": texts(cut.slope),
        "verdict": cut.verdict,
        "slack": exact_text(cut.slack),
        "point": cut.point and texts(cut.point),
    }


def finding_document(finding: Finding) -> dict[str, Any]:
    optional = {
        "solution": solution_document(finding.solution),
        "dominated_by": finding.dominated_by and texts(finding.dominated_by),
        "integer_part": finding.integer_part,
        "constraint": finding.constraint,
        "cut": finding.cut,
        "violation": finding.violation and exact_text(finding.violation),
        "image": finding.image and texts(finding.image),
        "pieces": [[texts(vertex) for vertex in piece.vertices] for piece in finding.pieces]
        or None,
    }
    return {
        "kind": finding.kind,
        "point": None if finding.point is None else texts(finding.point),
        "distance": exact_text(finding.distance),
    } | {key: value for key, value in optional.items() if value is not None}
