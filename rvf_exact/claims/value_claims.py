"""Claims on the structure and the calculus of the restricted value function."""

import math
from collections.abc import Iterator
from fractions import Fraction

from rvf_exact.claims.linear_claims import LinearCase, members
from rvf_exact.claims.probed_model import Case, Claims, ProbedModel, case
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Vector, along, dot
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Part

CLAIMS = Claims()


def necessary_active(probed: ProbedModel, zeta: Vector) -> list[Part]:
    """S*_I(ζ) ∩ S_min."""
    return [part for part in probed.definitions.active(zeta) if part in probed.result.description]


@CLAIMS.add("z_bar_bound", "Proposition 3", "bounding_function")
def bounds_from_above(probed: ProbedModel) -> Iterator[Case]:
    """A bounding function is nowhere below z."""
    for part in probed.sample(probed.parts, 4):
        function = probed.bounding(part)
        for zeta, value in probed.graph():
            holds = value <= function(zeta) == probed.definitions.bounding(part, zeta)
            yield case(holds, part=part, zeta=zeta, value=value, bound=function(zeta))


@CLAIMS.add("thm:Dis_Representation", "Theorem 1", "Result.value_function")
def discrete_representation(probed: ProbedModel) -> Iterator[Case]:
    """z is the minimum of the bounding functions of a description."""
    for zeta in probed.points:
        value = probed.definitions.value(zeta)
        holds = value == probed.z(zeta) == probed.definitions.value(zeta, probed.result.description)
        yield case(holds, zeta=zeta, value=value, from_description=probed.z(zeta))


@CLAIMS.add("sec:RVF/regions", "Section 3.2, after Theorem 1", "ValueFunction.stability_region")
def stability_regions(probed: ProbedModel) -> Iterator[Case]:
    """A stability region is where the part's bounding function equals z."""
    for part in probed.sample((*probed.result.description, *probed.parts[:2]), 6):
        region = probed.z.stability_region(part)
        for zeta in probed.points:
            holds = (zeta in region) == (part in probed.definitions.active(zeta))
            yield case(holds, part=part, zeta=zeta, in_region=zeta in region)


@CLAIMS.add("sec:RVF/minimal", "Section 3.2, after Example 3", "Result.description")
def each_part_is_needed(probed: ProbedModel) -> Iterator[Case]:
    """Each part of a minimal description is the only active one somewhere."""
    regions = probed.result.regions
    for part in probed.sample(regions, 6):
        others = tuple(cell for other in regions if other != part for cell in regions[other])
        alone = regions[part].point_outside(Region(probed.size, others))
        yield case(alone is not None and necessary_active(probed, alone) == [part], part=part)


@CLAIMS.add("MVF_Pro", "Proposition 7", "PiecewiseAffine.pieces")
def monotone_and_closed(probed: ProbedModel) -> Iterator[Case]:
    """z is lower semicontinuous, nonincreasing and piecewise affine.

    A drop at ζ, against lower semicontinuity, would make a derivative -inf.
    """
    for zeta, value in probed.graph():
        for d in probed.directions:
            slope = probed.definitions.derivative(zeta, d)
            holds = slope != -math.inf
            further = probed.definitions.value(along(zeta, Fraction(1), d))
            holds = holds and (min(d) < 0 or (slope <= 0 and further <= value))
            yield case(holds, zeta=zeta, direction=d, quotient=slope)
        heights = [dot(p.gradient, zeta) + p.constant for p in probed.z.pieces if zeta in p.cell]
        yield case(heights == [value], zeta=zeta, value=value, by_pieces=heights)


@CLAIMS.add("lem:upifinactive", "Lemma 4", "ValueFunction.active")
def active_parts_suffice_nearby(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """Near ζ, z is at least the minimum over the parts that are active at ζ.

    Corrected: So it is where that minimum is finite. Elsewhere z has jumped above z(ζ).

    Every ball around ζ holds a point of this ray, and along it the outcome is the same.
    """
    for zeta, _ in probed.graph():
        active = necessary_active(probed, zeta)
        for d in probed.directions:
            near = along(zeta, probed.definitions.small_step(zeta, d), d)
            least = probed.definitions.value(near, active)
            holds = probed.definitions.value(near) >= least and tuple(active) == probed.z.active(
                zeta
            )
            if least == math.inf and not printed:
                holds = probed.definitions.derivative(zeta, d) == math.inf
            yield case(holds, zeta=zeta, direction=d, active=active, active_finite=least < math.inf)


@CLAIMS.add("prop:dirderivminpolyfunc", "Proposition 10", "PiecewiseAffine.derivative")
def derivative_of_minimum(probed: ProbedModel) -> Iterator[Case]:
    """The derivative of a minimum is the least derivative of its active functions."""
    for zeta, _ in probed.graph():
        for d in probed.directions:
            quotient = probed.definitions.derivative(zeta, d)
            least = min(
                probed.definitions.derivative(zeta, d, [p]) for p in probed.definitions.active(zeta)
            )
            holds = quotient == least == probed.z.derivative(zeta, d)
            holds = holds and (
                d in probed.z.leaving_directions(zeta)
            ) == probed.definitions.leaves_domain(zeta, d)
            yield case(holds, zeta=zeta, direction=d, quotient=quotient, least=least)


@CLAIMS.add("RVFDirDev", "Proposition 4", "PiecewiseAffine.derivative")
def derivative_by_duals(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The derivative of z is +∞ on every active part's δ⁻, and elsewhere min max u·d.

    Corrected: So it is with δ⁻ as the union, without the conic hull.
    """
    for zeta, _ in probed.graph():
        active = [LinearCase.at(probed, part, zeta) for part in necessary_active(probed, zeta)]
        faces = [lp.face() for lp in active]
        for d in probed.directions:
            blocked = all(lp.points_out(d, printed) for lp in active)
            formula = math.inf if blocked else min(face.supremum(d) for face in faces)
            quotient = probed.definitions.derivative(zeta, d)
            holds = formula == quotient == probed.z.derivative(zeta, d)
            yield case(holds, zeta=zeta, direction=d, quotient=quotient, by_formula=formula)


@CLAIMS.add("RVFDiff", "Proposition 5", "PiecewiseAffine.subdifferential")
def local_subdifferential(probed: ProbedModel) -> Iterator[Case]:
    """The local subdifferential of z is the intersection of the active projected faces.

    Members must meet the inequality, and points just beyond each face must not.
    """
    for zeta, _ in probed.graph():
        faces = [
            LinearCase.at(probed, part, zeta).face() for part in necessary_active(probed, zeta)
        ]
        formula = Cell(probed.size, tuple(c for face in faces for c in face.constraints)).reduced()
        yield case(formula == probed.z.subdifferential(zeta), zeta=zeta, by_formula=formula)
        slopes = [*members(formula), *(vertex for face in faces for vertex in face.vertices)]
        for row in () if formula.is_empty else formula.inequalities():
            border = formula.where([Condition(row.row, "=")]).interior_point()
            slopes.append(along(border, Fraction(1, 10**12), row.coefficients))
        for slope in dict.fromkeys(slopes):
            holds = (slope in formula) == probed.definitions.is_subgradient(zeta, slope)
            yield case(holds, zeta=zeta, slope=slope, by_formula=formula)


@CLAIMS.add("sec:RVF/gradient", "Section 3.2", "PiecewiseAffine.gradient")
def gradient(probed: ProbedModel) -> Iterator[Case]:
    """Where z is differentiable, its gradient gives every directional derivative."""
    for zeta, _ in probed.graph():
        if (found := probed.z.gradient(zeta)) is not None:
            holds = all(
                probed.definitions.derivative(zeta, d) == dot(found, d) for d in probed.directions
            )
            yield case(holds, zeta=zeta, gradient=found)
        elif probed.size == 1:
            left, right = (probed.definitions.derivative(zeta, d) for d in probed.axes)
            yield case(left + right != 0, zeta=zeta, derivative=right)
