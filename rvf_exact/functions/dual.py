"""The dual polyhedron P_D, and the LP value functions that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import comb

from rvf_exact.errors import InputError
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.cones import cone_generators
from rvf_exact.geometry.rational import IntegerVector, Vector, dot, primitive, unit, vector
from rvf_exact.model.model import Model, Part
from rvf_exact.model.problem import Problem
from rvf_exact.model.standard import StandardForm


@dataclass(frozen=True)
class DualPolyhedron:
    """P_D = {(u, v) : u <= 0, C_Cᵀ u + A_Cᵀ v <= c⁰_C}, with every objective minimised.

    u has an entry for each objective after the first. v has one for each constraint, then one
    for each upper bound that becomes a row. ζ and β are those of the paper's standard form.
    """

    _form: StandardForm = field(repr=False)

    @property
    def parameters(self) -> int:
        """The length of u."""
        return len(self._form.constants) - 1

    @property
    def names(self) -> tuple[str, ...]:
        """What each coordinate is the multiplier of."""
        return (*self._form.problem.model.objective_names[1:], *self._form.row_names)

    @property
    def is_large(self) -> bool:
        """By its number of bases, which bounds that of its vertices."""
        rows = len(self._form.columns) + self.parameters
        return comb(rows, min(rows, len(self.names))) > 10**6

    @cached_property
    def _inequalities(self) -> Cell:
        size = len(self.names)
        signs = [Condition(unit(size + 1, k)) for k in range(self.parameters)]
        columns = self._form.columns
        costs = [Condition.of([*c.costs[1:], *c.entries], "<=", c.costs[0]) for c in columns]
        return Cell(size, (*signs, *costs))

    @cached_property
    def cell(self) -> Cell:
        """The polyhedron, with its generators from cddlib where that is installed."""
        return self._inequalities.knowing(self._inequalities.convert("cdd"))

    @property
    def vertices(self) -> tuple[Vector, ...]:
        """If there are lines, one point of each minimal face."""
        return tuple(sorted(self.cell.vertices))

    @property
    def rays(self) -> tuple[IntegerVector, ...]:
        return self.cell.rays

    @property
    def lines(self) -> tuple[IntegerVector, ...]:
        return self.cell.lines

    def beta(self, part: Argument = ()) -> Vector:
        """b - A_I x_I."""
        return self._form.beta(self._form.problem.part(part))

    def lp_value_function(self, beta: Argument) -> PiecewiseAffine:
        """z_LP(·; β): each vertex gives an affine piece, and each ray or line limits the domain."""
        return PiecewiseAffine((1,) * (self.parameters + 1), self._epigraphs(self._beta(beta)))

    def optimal_face(self, zeta: Argument, beta: Argument) -> Cell:
        """OPT(ζ) over (u, v). It is empty outside the domain."""
        weights = (*vector(zeta, self.parameters, "ζ"), *self._beta(beta))
        best = self.cell.supremum(weights)
        if not isinstance(best, Fraction):
            return Cell.hull(len(weights), ())
        return self.cell.where([Condition.of(weights, "=", best)])

    def projected_face(self, zeta: Argument, beta: Argument) -> Cell:
        """The projection of OPT(ζ) on u."""
        return self.optimal_face(zeta, beta).projected(range(self.parameters)).reduced()

    def projected_face_by_rays(self, zeta: Argument, beta: Argument) -> Cell:
        """The same set, by the paper's formula over Q, the rays of {x >= 0 : A_C x + t β = 0}."""
        point, rhs = vector(zeta, self.parameters, "ζ"), self._beta(beta)
        best = self.cell.supremum((*point, *rhs))
        if not isinstance(best, Fraction):
            return Cell.hull(self.parameters, ())
        return face_by_rays(self._form, point, rhs, best)

    def bounding_epigraphs(self, part: Part) -> tuple[Cell, ...]:
        """The epigraph of z_LP(·; b - A_I x_I), moved by C_I x_I, unless it is empty."""
        shift, size = self._form.shift(part), self.parameters + 1
        back = [[*map(Fraction, unit(size, k)), -offset] for k, offset in enumerate(shift)]
        epigraphs = self._epigraphs(self._form.beta(part))
        return tuple(cell.pulled_back(size, back).reduced() for cell in epigraphs)

    def _beta(self, beta: Argument) -> Vector:
        return vector(beta, len(self._form.rhs), "β")

    def _epigraphs(self, beta: Vector) -> tuple[Cell, ...]:
        if self.cell.is_empty:
            raise InputError("the dual polyhedron is empty: z_LP is -inf wherever it is feasible")
        split = self.parameters

        def condition(height: int, dual: Sequence[Fraction | int]) -> Condition:
            return Condition.of([height, *dual[:split]], "<=", -dot(beta, dual[split:]))

        floors = [condition(-1, vertex) for vertex in self.vertices]
        walls = [condition(0, direction[:-1]) for direction in self.cell.closure.directions]
        cell = Cell(split + 1, (*floors, *walls))
        return () if cell.is_empty else (cell.reduced(),)


def face_by_rays(form: StandardForm, zeta: Vector, beta: Vector, value: Fraction) -> Cell:
    """{u <= 0 : (C_C r + s ζ)·u <= c⁰_C·r + s·value for all (r, s) in Q}."""
    count, size = len(form.columns), len(zeta)
    rows = [primitive([*(c.entries[i] for c in form.columns), b]) for i, b in enumerate(beta)]
    rays, lines = cone_generators(count + 1, [unit(count + 1, j, -1) for j in range(count)], rows)
    conditions = [Condition(unit(size + 1, k)) for k in range(size)]
    for ray in (*rays, *lines, *(tuple(-a for a in line) for line in lines)):
        first, *others = (
            dot([*(c.costs[k] for c in form.columns), level], ray)
            for k, level in enumerate((value, *zeta))
        )
        conditions.append(Condition.of(others, "<=", first))
    return Cell(size, tuple(conditions)).reduced()


def dual(model: Model) -> DualPolyhedron:
    """The dual polyhedron, which all of a model's slices share."""
    return DualPolyhedron(StandardForm.of(Problem.of(model)))
