"""The dual polyhedron P_D, and the LP value functions that it gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import comb

from rvf_exact.errors import InputError
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import IntegerVector, Vector, brief_text, dot, unit, vector
from rvf_exact.model.model import Model, Part
from rvf_exact.model.notation import MOST_TERMS, inert, rows_html
from rvf_exact.model.problem import Problem
from rvf_exact.model.standard import StandardForm
from rvf_exact.reference.bounding import bounding_epigraph
from rvf_exact.reference.dual import DualGenerators, dual_polyhedron, lp_epigraph


@dataclass(frozen=True, repr=False)
class DualPolyhedron:
    """The paper's dual polyhedron P_D, which holds the dual solutions of every slice.

    P_D = {(u, v) : u <= 0, C_Cᵀ u + A_Cᵀ v <= c⁰_C}, with every objective minimised. u has an entry
    for each objective after the first. v has one for each constraint, then one for each upper bound
    that becomes a row. ζ and β are those of the paper's standard form.

    >>> import rvf_exact as rvf
    >>> polyhedron = rvf.dual(rvf.paper_example(1))
    >>> polyhedron.lp_value_function(polyhedron.beta((0, 0))).domain
    [-111/2, ∞)
    """

    _form: StandardForm

    def __repr__(self) -> str:
        return f"<DualPolyhedron: {self.parameters} u and {len(self.names) - self.parameters:,} v>"

    def _repr_html_(self) -> str:
        """A large one is not listed, since that could take very long."""
        groups: dict[str, Sequence[Sequence[Fraction | int]]] = (
            {} if self.is_large else {"vertex": self.vertices, "ray": self.rays, "line": self.lines}
        )
        rows = [
            (kind, *map(brief_text, g[:MOST_TERMS]))
            for kind, group in groups.items()
            for g in group
        ]
        more = ["…"] * (len(self.names) > MOST_TERMS)
        table = rows_html(rows, len(rows), ("", *self.names[:MOST_TERMS], *more) if rows else ())
        return inert(f"<p>{repr(self)[1:-1]}</p>{table}")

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
    def cell(self) -> Cell:
        """The polyhedron, with its generators from cddlib where that is installed."""
        return dual_polyhedron(self._form)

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
        epigraph = lp_epigraph(self._generators, self._beta(beta), self.parameters)
        return PiecewiseAffine((1,) * (self.parameters + 1), _unless_empty(epigraph))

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
        return face_by_rays(self._form, point, best, cone_of_q(self._form, rhs).directions)

    def bounding_epigraphs(self, part: Part) -> tuple[Cell, ...]:
        """The epigraph of z_LP(·; b - A_I x_I), moved by C_I x_I, unless it is empty."""
        return _unless_empty(bounding_epigraph(self._form, self._generators, part))

    def _beta(self, beta: Argument) -> Vector:
        return vector(beta, len(self._form.rhs), "β")

    @property
    def _generators(self) -> DualGenerators:
        if self.cell.is_empty:
            raise InputError("the dual polyhedron is empty: z_LP is -inf wherever it is feasible")
        return DualGenerators(self.vertices, self.cell.directions)


def _unless_empty(epigraph: Cell) -> tuple[Cell, ...]:
    return () if epigraph.is_empty else (epigraph.reduced(),)


def cone_of_q(form: StandardForm, beta: Vector) -> Cell:
    """{(x_C, t) : x_C >= 0, A_C x_C + t β = 0}. With β = 0 it holds a line."""
    count = len(form.columns)
    signs = (Condition.of(unit(count + 1, j, -1), "<=", 0) for j in range(count))
    rows = ([*(c.entries[i] for c in form.columns), b] for i, b in enumerate(beta))
    return Cell(count + 1, (*signs, *(Condition.of(row, "=", 0) for row in rows)))


def face_by_rays(
    form: StandardForm, zeta: Vector, value: Fraction, q: Sequence[IntegerVector]
) -> Cell:
    """{u <= 0 : (C_C r + s ζ)·u <= c⁰_C·r + s·value for all (r, s) in Q}."""
    size = len(zeta)
    conditions = [Condition(unit(size + 1, k)) for k in range(size)]
    for ray in q:
        first, *others = (
            dot([*(c.costs[k] for c in form.columns), level], ray)
            for k, level in enumerate((value, *zeta))
        )
        conditions.append(Condition.of(others, "<=", first))
    return Cell(size, tuple(conditions)).reduced()


def dual(model: Model) -> DualPolyhedron:
    """The dual polyhedron, which all of a model's slices share.

    >>> import rvf_exact as rvf
    >>> len(rvf.dual(rvf.paper_example(1)).vertices)
    6
    """
    return DualPolyhedron(StandardForm.of(Problem.of(model)))
