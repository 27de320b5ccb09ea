"""The restricted value function of a model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from rvf_exact.errors import InputError
from rvf_exact.functions import epigraph
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Part, Solution
from rvf_exact.model.problem import Problem
from rvf_exact.reference.frontier import efficient_below
from rvf_exact.run import Slice, Slicer

Standing = Literal["nondominated", "weakly-nondominated", "outside"]


@dataclass(frozen=True)
class Dominance:
    """Whether the point (z(ζ), ζ) is nondominated, and if not, what dominates it.

    If it is on the graph but dominated, ``dominated_by`` is a nondominated point with the same
    first objective, and the derivative along ``direction``, which leads there, is zero.

    >>> import rvf_exact as rvf
    >>> z = rvf.solve(rvf.paper_example(1)).value_function
    >>> z.dominance(-9).standing
    'weakly-nondominated'
    >>> z.dominance(-9).dominated_by
    (Fraction(5, 1), Fraction(-10, 1))
    """

    standing: Standing
    dominated_by: Vector | None = None
    direction: Vector | None = None


@dataclass(frozen=True, eq=False, repr=False)
class ValueFunction(PiecewiseAffine):
    """z(ζ): the best first objective among the solutions whose others are no worse than ζ.

    >>> import rvf_exact as rvf
    >>> z = rvf.solve(rvf.paper_example(1)).value_function
    >>> z(-9), z.active(-9)
    (Fraction(5, 1), ((0, 1),))
    """

    _problem: Problem = field(kw_only=True)
    _slices: tuple[Slice, ...] = field(kw_only=True)
    _slicer: Callable[[Problem], Slicer] = field(kw_only=True)

    @property
    def description(self) -> tuple[Part, ...]:
        """The integer parts whose bounding functions make up this function."""
        return tuple(candidate.part for candidate in self._slices)

    def active(self, zeta: Argument = ()) -> tuple[Part, ...]:
        """The parts of the description whose bounding function equals z at ζ."""
        return tuple(self._slices[i].part for i in self._best(self._minimised(zeta))[1])

    def solution(self, zeta: Argument = ()) -> Solution | None:
        """An optimal solution at ζ that is also efficient. None outside the domain."""
        if (found := self._efficient(self._minimised(zeta))) is None:
            return None
        return self._slicer(self._problem).solution(*found)

    def dominance(self, zeta: Argument = ()) -> Dominance:
        """Whether (z(ζ), ζ) is nondominated, and what dominates it if not."""
        point = self._minimised(zeta)
        if (found := self._efficient(point)) is None:
            return Dominance("outside")
        return dominance_of(self.signs, point, found[1])

    def stability_region(self, part: Argument) -> Region[Cell]:
        """Where this integer part's bounding function equals z. It may be any part."""
        wanted = self._problem.part(part)
        found = next((s for s in self._slices if s.part == wanted), None)
        found = found or self._slicer(self._problem).slice(wanted)
        if found and not any(facet.row[0] for facet in found.image.facets):  # z is -inf there
            return self._region([epigraph.domain(found.image.cell).where(self._limits)])
        return self._region(p.cell for p in (self._attained(found.image.cell) if found else ()))

    @property
    def _has_frontier(self) -> bool:
        """All slices have the same directions, so either all have efficient points or none."""
        return bool(self._slices[0].image.efficient_faces)

    def _efficient(self, point: Vector) -> tuple[Part, Vector] | None:
        best, active = self._best(point)
        if any(self._slices[i].image.directions for i in active) and not self._has_frontier:
            raise InputError("no point is nondominated, so no solution is efficient")
        if not isinstance(best, Fraction):
            return None
        return efficient_below((self._slices[i] for i in active), (best, *point))


def value_function_of(
    problem: Problem, slices: Sequence[Slice], slicer: Callable[[Problem], Slicer]
) -> ValueFunction:
    epigraphs = tuple(candidate.image.cell for candidate in slices)
    return ValueFunction(
        problem.model.signs,
        epigraphs,
        problem.upto,
        _problem=problem,
        _slices=tuple(slices),
        _slicer=slicer,
    )


def dominance_of(signs: Sequence[int], zeta: Vector, efficient: Vector) -> Dominance:
    """Compare ζ with an efficient point that attains z(ζ), both in minimised form."""
    if efficient[1:] == zeta:
        return Dominance("nondominated")
    step = [a - b for a, b in zip(efficient[1:], zeta, strict=True)]
    return Dominance("weakly-nondominated", signed(signs, efficient), signed(signs[1:], step))
