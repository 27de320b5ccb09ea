"""Piecewise-affine functions that are the best of finitely many convex ones, and their calculus."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias

from rvf_exact.errors import InputError
from rvf_exact.functions import epigraph
from rvf_exact.functions.epigraph import AffinePiece
from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.difference import disjoint, is_covered, merged, remainder
from rvf_exact.geometry.index import OrthantIndex, upper_corner
from rvf_exact.geometry.printing import (
    LATEX,
    PLAIN,
    Notation,
    affine_text,
    cell_text,
    parameter_names,
)
from rvf_exact.geometry.rational import Extended, Number, Vector, point_text, signed, vector
from rvf_exact.geometry.region import Region, in_order, tidy_region
from rvf_exact.model.problem import Window

Argument: TypeAlias = Number | Iterable[Number]
"""A vector, or one number where the vector has one entry."""


@dataclass(frozen=True, eq=False, repr=False)
class PiecewiseAffine:
    """An exact piecewise affine function of ζ, which may jump.

    Arguments and values are in the objectives' own senses. Outside its domain the value is the
    worst possible: ``inf``, or ``-inf`` if the first objective is maximised. ``signs`` has -1 for
    each maximised objective. Negating those gives the paper's form, in which the function is the
    minimum of convex ones with these ``epigraphs``. With a ``window`` it is known only up to there,
    and refuses to go beyond. ``==`` compares the values of functions with the same signs and
    window.

    >>> import rvf_exact as rvf
    >>> f = rvf.bounding_function(rvf.paper_example(1), (1, 1))
    >>> f(0), f(-20), f.domain
    (Fraction(7, 1), inf, [-73/6, ∞))
    """

    signs: tuple[int, ...]
    epigraphs: tuple[Cell, ...]
    window: Window | None = None

    @property
    def dimension(self) -> int:
        return len(self.signs) - 1

    def __call__(self, zeta: Argument = ()) -> Extended:
        return self.signs[0] * self._best(self._minimised(zeta))[0]

    @cached_property
    def domain(self) -> Region[Cell]:
        """Where the value is finite."""
        cells = (epigraph.domain(cell).where(self._limits) for cell in self.epigraphs)
        return self._region(disjoint(cells))

    @cached_property
    def pieces(self) -> tuple[AffinePiece, ...]:
        """Affine functions on disjoint cells that make up the domain."""
        shares: dict[tuple[Vector, Fraction], list[Cell]] = {}
        for i in range(len(self.epigraphs)):
            for piece in self._attained(self.epigraphs[i], yields_to=i):
                shares.setdefault((piece.gradient, piece.constant), []).append(piece.cell)
        sign, found = self.signs[0], {}
        for (gradient, constant), cells in shares.items():
            slopes = tuple(sign * slope for slope in signed(self.signs[1:], gradient))
            for cell in merged(cells):
                own = cell.reflected(self.signs[1:])
                found[own] = AffinePiece(slopes, sign * constant, own)
        return tuple(found[cell] for cell in in_order(found))

    @property
    def breakpoints(self) -> tuple[tuple[Vector, Extended], ...]:
        """(ζ, value) at each vertex of the pieces."""
        corners = {vertex for piece in self.pieces for vertex in piece.cell.vertices}
        return tuple((zeta, self(zeta)) for zeta in sorted(corners))

    def derivative(self, zeta: Argument, direction: Argument) -> Extended:
        """The one-sided derivative. At a jump or outside the domain it is the worst infinity."""
        point = self._minimised(zeta)
        step = signed(self.signs[1:], vector(direction, self.dimension, "the direction"))
        self._require_inside(point, step)
        slopes = (epigraph.value(cone, step) for cone in self._tangent_cones(point))
        return self.signs[0] * min(slopes, default=math.inf)

    def subdifferential(self, zeta: Argument) -> Cell:
        """The local subdifferential, which for a convex function is the usual one.

        If the first objective is maximised, these are supergradients.
        """
        return self._subgradients(zeta).reflected([self.signs[0] * s for s in self.signs[1:]])

    def gradient(self, zeta: Argument) -> Vector | None:
        """None where the function is not differentiable."""
        candidates = self._subgradients(zeta)
        if candidates.affine_dimension != 0:
            return None
        # No branch is below the plane of the subgradient. Some branch must be on it, everywhere.
        plane = Condition.of([-1, *candidates.vertices[0]], "<=", 0)
        cones = self._tangent_cones(self._minimised(zeta))
        on_plane = [[epigraph.on_plane(c, plane) for c in cone.inequalities()] for cone in cones]
        if not is_covered(Cell(self.dimension), on_plane):
            return None
        return self.subdifferential(zeta).vertices[0]

    def is_differentiable(self, zeta: Argument) -> bool:
        return self.gradient(zeta) is not None

    def leaving_directions(self, zeta: Argument) -> Region[Cell]:
        """The directions in which every small step ends outside the domain."""
        point = self._minimised(zeta)
        self._require_inside(point)
        domains = (epigraph.domain(cell) for cell in self.epigraphs)
        staying = [epigraph.tangent_cone(d, point).inequalities() for d in domains if point in d]
        return self._region(remainder(Cell(self.dimension), staying))

    def latex(self) -> str:
        rows = (rf"{formula} & \text{{on }} {where}" for formula, where in self._cases(LATEX))
        worst = LATEX.number(self.signs[0] * math.inf)
        rest = rf"{worst} & \text{{elsewhere{' in the window' * bool(self._limits)}}}"
        return r"\begin{cases} " + r" \\ ".join([*rows, rest]) + r" \end{cases}"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PiecewiseAffine):
            return NotImplemented
        return (
            (self.signs, self._limits) == (other.signs, other._limits)
            and not self._is_beaten_by(other)
            and not other._is_beaten_by(self)
        )

    def __hash__(self) -> int:
        return hash(self.signs)

    def __str__(self) -> str:
        return "\n".join(f"{formula}  on {where}" for formula, where in self._cases(PLAIN))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} on R^{self.dimension}, best of {len(self.epigraphs)}>"

    def _cases(self, notation: Notation) -> Iterator[tuple[str, str]]:
        names = parameter_names(self.dimension, notation is LATEX)
        for piece in self.pieces:
            formula = affine_text(piece.gradient, piece.constant, names, notation)
            yield formula, cell_text(piece.cell, names, notation)

    @cached_property
    def _limits(self) -> list[Condition]:
        if self.window is None:
            return []
        return at_most([s * limit for s, limit in zip(self.signs[1:], self.window, strict=True)])

    def _minimised(self, zeta: Argument) -> Vector:
        exact = vector(zeta, self.dimension, "ζ")
        point = signed(self.signs[1:], exact)
        if self._limits and point not in Cell(self.dimension, tuple(self._limits)):
            raise InputError(f"ζ = {point_text(exact)} is beyond the window that was solved")
        return point

    def _require_inside(self, point: Vector, step: Vector | None = None) -> None:
        """On the window's border, only steps into the window can be answered."""
        inward = epigraph.tangent_cone(Cell(self.dimension, tuple(self._limits)), point)
        if inward.constraints and (step is None or step not in inward):
            raise InputError("this needs values beyond the window that was solved; widen upto")

    def _best(self, point: Vector) -> tuple[Extended, list[int]]:
        """The minimised value, and the epigraphs that have it if it is finite."""
        values = [epigraph.value(cell, point) for cell in self.epigraphs]
        best = min(values, default=math.inf)
        return best, [i for i, value in enumerate(values) if value == best != math.inf]

    def _tangent_cones(self, point: Vector) -> list[Cell]:
        best, active = self._best(point)
        if not isinstance(best, Fraction):
            return []
        return [epigraph.tangent_cone(self.epigraphs[i], (best, *point)) for i in active]

    def _subgradients(self, zeta: Argument) -> Cell:
        point = self._minimised(zeta)
        self._require_inside(point)
        sets = [epigraph.subdifferential(cone) for cone in self._tangent_cones(point)]
        if not sets:
            return Cell.hull(self.dimension, ())
        return Cell(self.dimension, tuple(c for cell in sets for c in cell.constraints)).reduced()

    @cached_property
    def _lowest(self) -> OrthantIndex:
        return OrthantIndex([[-a for a in upper_corner(cell, -1)] for cell in self.epigraphs])

    def _attained(self, branch: Cell, yields_to: int = 0) -> Iterator[AffinePiece]:
        """Disjoint pieces where a branch is best. It loses ties to the first ``yields_to``."""
        earlier: list[Sequence[Condition]] = []
        for piece in epigraph.pieces(branch):
            floor, cell = epigraph.floor_of(piece), piece.cell.where(self._limits)
            highest = cell.supremum(piece.gradient) + piece.constant
            rivals = [
                other.inequalities() if j < yields_to else epigraph.strictly_above(other)
                for j in self._lowest.below([highest, *upper_corner(cell)])
                if (other := self.epigraphs[j]) is not branch or j < yields_to
            ]
            obstacles = [[epigraph.on_plane(c, floor) for c in rival] for rival in rivals]
            for rest in remainder(cell, [*obstacles, *earlier]):
                yield AffinePiece(piece.gradient, piece.constant, rest)
            earlier.append(piece.cell.inequalities())

    def _is_beaten_by(self, other: "PiecewiseAffine") -> bool:
        """Whether the other is better at some ζ."""
        own = set(self.epigraphs)
        new = (branch for branch in other.epigraphs if branch not in own)
        return any(any(self._attained(branch, yields_to=len(self.epigraphs))) for branch in new)

    def _region(self, cells: Iterable[Cell]) -> Region[Cell]:
        return tidy_region(self.dimension, (cell.reflected(self.signs[1:]) for cell in cells))
