"""What an answer is held to."""

from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.rational import Number, rational
from rvf_exact.judging.promises import POINTWISE, Promise, promise_of

FEASIBILITY = Fraction(1, 10**6)


@dataclass(frozen=True)
class Standard:
    """What an answer is held to. It is made before any solving, so that an error shows at once."""

    promise: Promise
    tol: Fraction | None
    rel_tol: Fraction | None
    feasibility_tol: Fraction
    all_parts: bool

    @staticmethod
    def of(
        promise: Promise | None = None,
        only: Promise | None = None,
        tol: Number | None = None,
        rel_tol: Number | None = None,
        feasibility_tol: Number | None = None,
        all_parts: bool = False,
    ) -> "Standard":
        given = [None if t is None else rational(t) for t in (tol, rel_tol, feasibility_tol)]
        if any(t and t < 0 for t in given):
            raise InputError("a tolerance cannot be negative")
        feasibility = FEASIBILITY if given[2] is None else given[2]
        return Standard(promise_of(promise, only), given[0], given[1], feasibility, all_parts)


def require_fit(claimed: Candidate, standard: Standard) -> None:
    if claimed.kind == "values" and not claimed.values:
        raise InputError("the table has no values to compare")
    if claimed.kind == "parts" and standard.promise == "weak":
        raise InputError("the promise weak is about points, and these are integer parts")
    if standard.all_parts and (claimed.kind != "parts" or standard.promise != "all"):
        raise InputError("--all-parts judges a list of integer parts, under the promise all")


def is_pointwise(claimed: Candidate, promise: Promise) -> bool:
    return claimed.kind == "frontier" and promise in POINTWISE
