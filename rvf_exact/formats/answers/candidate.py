"""Another solver's output: a frontier, a list of integer parts, or a table of ζ and z(ζ)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.digits import Digits, digits_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Vector, decimal_text, parse_rational
from rvf_exact.model.expression import Constraint
from rvf_exact.model.model import Part

Kind: TypeAlias = Literal["frontier", "parts", "values"]
Value: TypeAlias = tuple[Vector, Extended]
Solved: TypeAlias = tuple[Vector, Vector]
"""A point, and the value of every variable in the solution that is said to have it."""

INTEGRALITY = Fraction(1, 10**5)


class Unjudged(NamedTuple):
    """So many of a candidate's points, solutions, lines, columns or keys, and why."""

    what: str
    number: int
    reason: str


@dataclass(frozen=True)
class Candidate:
    """What a solver claims, in the objectives' own senses. Reading fills only its kind's field.

    ``digits`` says how each objective's numbers are written, if they may have been rounded.
    """

    kind: Kind
    cells: tuple[Cell, ...] = ()
    parts: tuple[Part, ...] = ()
    values: tuple[Value, ...] = ()
    marks_ends: bool = False
    digits: tuple[Digits, ...] = ()
    solutions: tuple[Solved, ...] = ()
    solution_digits: Digits = field(default_factory=Digits)
    unjudged: tuple[Unjudged, ...] = ()
    """All else that the input holds."""
    notices: tuple[str, ...] = ()
    doubt: "tuple[tuple[Constraint, ...], Candidate] | None" = None
    """If the first row may be a header: what a solution with it meets, and the rest without it."""


def leaving(candidate: Candidate, *unjudged: Unjudged) -> Candidate:
    return replace(candidate, unjudged=(*candidate.unjudged, *(u for u in unjudged if u.number)))


def with_solutions(
    candidate: Candidate,
    rows: Sequence[tuple[Vector, Sequence[str]]],
    point_texts: Iterable[str],
    reasons: Iterable[str],
) -> Candidate:
    """Each row has a number, or a blank, for every variable. Each other one has a reason."""
    values = {a: parse_rational(a or "0") for a in set[str]().union(*(row for _, row in rows))}
    solved = tuple((point, tuple(map(values.__getitem__, row))) for point, row in rows)
    digits = digits_of(chain(point_texts, values)) if rows else Digits()
    notices = ("A variable that a solution leaves out is read as 0.",) * ("" in values)
    return leaving(
        replace(candidate, solutions=solved, solution_digits=digits, notices=notices),
        *(Unjudged("solutions", count, reason) for reason, count in Counter(reasons).items()),
    )


def listing(names: Sequence[object]) -> str:
    return ", ".join(map(quoted, names[:6])) + ", ..." * (len(names) > 6)


def ignored(noun: str, names: Sequence[str]) -> str:
    subject = f"{noun} {listing(names)} is" if len(names) == 1 else f"{noun}s {listing(names)} are"
    return f"the {subject} ignored"


def rounded_part(values: Vector) -> Part:
    """A floating-point solver reports integers only up to its tolerance."""
    for value in values:
        if abs(value - round(value)) > INTEGRALITY:
            raise InputError(f"an integer part cannot hold {decimal_text(value)}")
    return tuple(map(round, values))
