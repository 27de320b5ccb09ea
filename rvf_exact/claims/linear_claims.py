"""Claims on the restricted LP value function. Each feasible integer part gives one such."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from rvf_exact.claims.probed_model import Case, Claims, ProbedModel, case
from rvf_exact.export.subproblem import Subproblem, subproblem
from rvf_exact.functions.dual import cone_of_q, face_by_rays
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.cones import echelon
from rvf_exact.geometry.rational import Extended, IntegerVector, Vector, along, dot, homogeneous
from rvf_exact.model.expression import Constraint
from rvf_exact.model.model import Model, Part, Solution
from rvf_exact.model.problem import Problem

CLAIMS = Claims()


def _tight_rank(cell: Cell, generator: IntegerVector) -> int:
    return len(echelon(c.row[:-1] for c in cell.constraints if not dot(c.row, generator)))


def extreme_points(cell: Cell, points: Iterable[Vector]) -> list[Vector]:
    """By the definition: the constraints that are tight there have full rank."""
    return [p for p in points if _tight_rank(cell, homogeneous(p)) == cell.dimension]


def extreme_rays(cell: Cell, directions: Iterable[IntegerVector]) -> list[IntegerVector]:
    """By the definition: the tight constraints leave one dimension, and only one way along it."""
    return [
        d
        for d in directions
        if _tight_rank(cell, (*d, 0)) == cell.dimension - 1
        and any(dot(c.row[:-1], d) for c in cell.constraints)
    ]


@dataclass(frozen=True)
class LinearCase:
    """z̄(zeta; part) = offset + z_LP(local; beta), with z_LP by its definition as ``value``."""

    probed: ProbedModel
    part: Part
    zeta: Vector
    local: Vector
    beta: Vector
    offset: Fraction
    value: Extended

    @staticmethod
    def at(probed: ProbedModel, part: Part, zeta: Vector) -> "LinearCase":
        offset, *shift = probed.form.shift(part)
        local = tuple(a - b for a, b in zip(zeta, shift, strict=True))
        value = probed.definitions.bounding(part, zeta) - offset
        return LinearCase(probed, part, zeta, local, probed.form.beta(part), offset, value)

    def outcome(self, holds: bool, **witness: object) -> Case:
        return case(holds, part=self.part, zeta=self.zeta, **witness)

    def objective(self, dual: Iterable[Fraction | int]) -> Fraction:
        return dot((*self.local, *self.beta), dual)

    def rays(self, printed: bool = False) -> list[IntegerVector]:
        """A polyhedron with a line has no extreme ray. Its lines must count both ways."""
        dual = self.probed.dual
        found = [*dual.rays, *dual.lines, *(tuple(-a for a in line) for line in dual.lines)]
        return extreme_rays(dual.cell, found) if printed else found

    def tight_normals(self) -> list[IntegerVector]:
        return [ray[: len(self.zeta)] for ray in self.rays() if self.objective(ray) == 0]

    def face(self) -> Cell:
        return self.probed.dual.projected_face(self.local, self.beta)

    def derivative(self, direction: IntegerVector) -> Extended:
        return self.probed.definitions.derivative(self.zeta, direction, [self.part])

    def leaves(self, direction: IntegerVector) -> bool:
        return self.probed.definitions.leaves_domain(self.zeta, direction, [self.part])

    def is_interior(self) -> bool:
        return not any(map(self.leaves, self.probed.axes))

    def points_out(self, direction: IntegerVector, printed: bool) -> bool:
        """Membership in δ⁻. As printed it is a conic hull, so sums of two members are in it."""
        normals = self.tight_normals()
        splits = (
            Cell(
                len(e),
                (Condition.of([-a for a in e], "<", 0), Condition.of(f, "<", dot(f, direction))),
            )
            for e, f in combinations(normals, 2)
        )
        return any(dot(e, direction) > 0 for e in normals) or (
            printed and any(not split.is_empty for split in splits)
        )


def _cases(probed: ProbedModel) -> Iterator[LinearCase]:
    return (LinearCase.at(probed, part, zeta) for part, zeta in probed.part_points)


def _feasible(probed: ProbedModel) -> Iterator[LinearCase]:
    return (lp for lp in _cases(probed) if lp.value != math.inf)


@CLAIMS.add("sec:RLPVF/domain", "Section 3.1, before Proposition 1", "DualPolyhedron.rays")
def domain(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """C_LP is cut out by the rays of the cone that is displayed, {C_Cᵀe + A_Cᵀh ≤ 0}.

    Corrected: The cone also has e ≤ 0, and its lines count both ways.
    """
    size = len(probed.dual.names)
    rows = [Condition.of([*c.costs[1:], *c.entries], "<=", 0) for c in probed.form.columns]
    unsigned = [d[:-1] for d in Cell(size, tuple(rows)).closure.directions] if printed else []
    for lp in _cases(probed):
        cuts = [ray for ray in (unsigned if printed else lp.rays()) if lp.objective(ray) > 0]
        yield lp.outcome(bool(cuts) == (lp.value == math.inf), value=lp.value, cut_off_by=cuts[:1])


def _by_extreme_points(lp: LinearCase, printed: bool) -> Extended:
    dual = lp.probed.dual
    points = extreme_points(dual.cell, dual.vertices) if printed else dual.vertices
    return max(map(lp.objective, points), default=-math.inf)


@CLAIMS.add("epiGraphConvex", "Proposition 1", "DualPolyhedron.vertices")
def polyhedral(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """On C_LP, z_LP is the maximum over the extreme points of P_D.

    Corrected: On C_LP, z_LP is the maximum over the minimal faces of P_D.
    """
    for lp in _feasible(probed):
        best = _by_extreme_points(lp, printed)
        yield lp.outcome(best == lp.value, value=lp.value, over_extreme_points=best)


@CLAIMS.add("lem:epi_z_lp", "Lemma 2", "DualPolyhedron.lp_value_function")
def epigraph(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The extreme points and rays of P_D give the epigraph of z_LP.

    Corrected: The minimal faces, rays and lines of P_D give the epigraph of z_LP.
    """
    for lp in _cases(probed):
        outside = any(lp.objective(ray) > 0 for ray in lp.rays(printed))
        lowest = math.inf if outside else _by_extreme_points(lp, printed)
        holds = lowest == lp.value == probed.dual.lp_value_function(lp.beta)(lp.local)
        yield lp.outcome(holds, value=lp.value, by_formula=lowest)


@CLAIMS.add("eq:dualoptfaceconvextr", "Equation (2)", "DualPolyhedron.projected_face_by_rays")
def projection(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The extreme rays Q give the projection of the optimal dual face.

    Corrected: So they do if Q holds all generators, with both signs of the line that β = 0 makes.
    """
    for lp in _feasible(probed):
        assert isinstance(lp.value, Fraction)
        cone = cone_of_q(probed.form, lp.beta)
        q = extreme_rays(cone, cone.directions) if printed else cone.directions
        formula = face_by_rays(probed.form, lp.local, lp.value, q)
        holds = formula == lp.face() == probed.dual.projected_face_by_rays(lp.local, lp.beta)
        yield lp.outcome(holds, projection=lp.face(), by_formula=formula)


@CLAIMS.add("lem:dualoptinsubdiff_restricted", "Lemma 1", "DualPolyhedron.projected_face")
def duals_are_subgradients(probed: ProbedModel) -> Iterator[Case]:
    """Every optimal u is a subgradient of z_LP."""
    for lp in _feasible(probed):
        for u in members(lp.face()):
            yield lp.outcome(probed.definitions.is_subgradient(lp.zeta, u, lp.part), u=u)


def members(cell: Cell) -> list[Vector]:
    """The vertices, and points far along the rays."""
    far = (
        along(v, Fraction(10**9), d[:-1])
        for v in cell.vertices[:1]
        for d in cell.closure.directions
    )
    return [*cell.vertices, *far]


@CLAIMS.add("lem:subdiffindualopt_restricted", "Lemma 3", "DualPolyhedron.projected_face")
def subgradients_are_duals(probed: ProbedModel) -> Iterator[Case]:
    """Every subgradient of z_LP is an optimal u.

    A subgradient g has g·d at most the quotient along d, so the face's own rows test it.
    """
    for lp in _feasible(probed):
        for row in lp.face().inequalities():
            quotient = lp.derivative(row.coefficients)
            yield lp.outcome(quotient <= row.rhs, direction=row.coefficients, quotient=quotient)


@CLAIMS.add("prop:subdiffeqdualopt", "Proposition 2", "PiecewiseAffine.subdifferential")
def subdifferential(probed: ProbedModel) -> Iterator[Case]:
    """The subdifferential of z_LP is the projected optimal face."""
    yield from duals_are_subgradients(probed)
    yield from subgradients_are_duals(probed)
    for lp in _feasible(probed):
        found = probed.bounding(lp.part).subdifferential(lp.zeta)
        yield lp.outcome(found == lp.face(), subdifferential=found, projection=lp.face())


@CLAIMS.add("sec:RLPVF/interior", "Section 3.1, after Proposition 2", "PiecewiseAffine.domain")
def interior(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """ζ is interior to C_LP exactly if no ray is tight.

    Corrected: ζ is interior to C_LP exactly if no ray with e ≠ 0 is tight.
    """
    for lp in _feasible(probed):
        tight = [
            r for r in lp.rays() if lp.objective(r) == 0 and (printed or any(r[: probed.size]))
        ]
        (domain,) = probed.bounding(lp.part).domain
        inside = all(dot(c.coefficients, lp.zeta) < c.rhs for c in domain.constraints)
        holds = inside == lp.is_interior() != bool(tight)
        yield lp.outcome(holds, interior=lp.is_interior(), tight=tight[:1])


@CLAIMS.add("sec:RLPVF/boundary", "Section 3.1, after Proposition 2", "DualPolyhedron.optimal_face")
def unbounded_on_boundary(probed: ProbedModel) -> Iterator[Case]:
    """On the boundary of C_LP, the optimal dual face is unbounded."""
    for lp in _feasible(probed):
        if not lp.is_interior():
            yield lp.outcome(bool(probed.dual.optimal_face(lp.local, lp.beta).closure.directions))


@CLAIMS.add(
    "sec:RLPVF/leaving", "Section 3.1, after Proposition 2", "PiecewiseAffine.leaving_directions"
)
def leaving(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """δ⁻, a conic hull of open half-spaces, is the set of directions that leave C_LP.

    Corrected: The union of those half-spaces is that set.
    """
    for lp in _feasible(probed):
        region = probed.bounding(lp.part).leaving_directions(lp.zeta)
        for d in probed.directions:
            holds = lp.points_out(d, printed) == (d in region) == lp.leaves(d)
            yield lp.outcome(holds, direction=d, leaves_the_domain=lp.leaves(d))


@CLAIMS.add("prop:differentiable_VF", "Proposition 6", "PiecewiseAffine.derivative")
def derivative(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The derivative of z_LP is +∞ on δ⁻, and elsewhere max u·d over optimal u.

    Corrected: So it is with δ⁻ as the union, without the conic hull.
    """
    for lp in _feasible(probed):
        face, function = lp.face(), probed.bounding(lp.part)
        for d in probed.directions:
            formula = math.inf if lp.points_out(d, printed) else face.supremum(d)
            holds = formula == function.derivative(lp.zeta, d) == lp.derivative(d)
            yield lp.outcome(holds, direction=d, quotient=lp.derivative(d), by_formula=formula)


@CLAIMS.add("cor-sec3", "Corollary 1", "PiecewiseAffine.gradient")
def differentiable(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """z_LP is differentiable exactly at interior points with a unique optimal (u, v).

    Corrected: z_LP is differentiable exactly at interior points with a unique optimal u.

    A convex function is differentiable where its partial derivatives exist.
    """
    for lp in _feasible(probed):
        slopes = [lp.derivative(d) for d in probed.axes]
        smooth = all(a + b == 0 for a, b in zip(slopes[::2], slopes[1::2], strict=True))
        duals = probed.dual.optimal_face(lp.local, lp.beta) if printed else lp.face()
        gradient = probed.bounding(lp.part).gradient(lp.zeta)
        holds = smooth == (lp.is_interior() and duals.affine_dimension == 0)
        holds = holds and gradient == (tuple(slopes[1::2]) if smooth else None)
        yield lp.outcome(holds, differentiable=smooth, dimension_of_duals=duals.affine_dimension)


@CLAIMS.add("sec:RVF/projection", "Equation (4)", "DualPolyhedron.projected_face")
def projection_for_part(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The formula with z̄(ζ; x_I) gives a part's projected optimal face.

    Corrected: So it does with z̄(ζ; x_I) − c⁰_I x_I.
    """
    for lp in _feasible(probed):
        assert isinstance(lp.value, Fraction)
        q = cone_of_q(probed.form, lp.beta).directions
        formula = face_by_rays(probed.form, lp.local, lp.value + printed * lp.offset, q)
        yield lp.outcome(formula == lp.face(), projection=lp.face(), by_formula=formula)


@CLAIMS.add("sec:MINLPderivation", "Section 5.2", "subproblem")
def bilinear(probed: ProbedModel) -> Iterator[Case]:
    """The supremum over P_D is the bounding function, so the bilinear program has the gap."""
    for lp in _cases(probed):
        best = probed.dual.cell.supremum((*lp.local, *lp.beta))
        yield lp.outcome(best == lp.value, value=lp.value, over_duals=best)
    written = subproblem(probed.model, 1)
    for part in probed.sample(probed.parts, 3):
        for x in probed.sample(probed.solutions(part), 2):
            first, *zeta = probed.problem.image(x)
            known = probed.definitions.value(tuple(zeta), written.known)
            gap = min(probed.run.upper_bound or Fraction(0), known) - first
            theta = _largest_theta(written, probed.problem.solution(x), zeta)
            yield case(theta == gap, point=(first, *zeta), gap=gap, theta=theta)


def _largest_theta(written: Subproblem, solution: Solution, zeta: Sequence[Fraction]) -> Extended:
    """With x fixed, ζ is too, and the bilinear program is an LP over θ and the duals."""
    model, rows = written.linear, list(written.linear.constraints)
    for row, u, position in written.products:
        factor = -zeta[position - len(solution) - 1]
        rows[row] = replace(rows[row], terms=(*rows[row].terms, (model.variables[u], factor)))
    fixed = (v for v in model.variables if v.name in solution)
    rows += [Constraint(((v, Fraction(1)),), solution[v.name], solution[v.name]) for v in fixed]
    problem = Problem.of(Model(model.objectives, rows, model.variables))
    relaxation, (goal,) = problem.relaxation(), problem.objective_variables
    return -relaxation.value(goal) if relaxation.minimize({goal: 1}) == "optimal" else math.nan
