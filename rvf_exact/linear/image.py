"""The upper image of a multiobjective LP, by weighted sums. The work follows the output's size."""

from collections.abc import Sequence

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.rational import IntegerVector, Vector, homogeneous, integer_dot
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.linear.simplex import Simplex


class UnboundedObjective(ArithmeticError):
    """Some objective has no lower bound, so there is no upper image with vertices."""


def upper_image(simplex: Simplex, objectives: Sequence[int], offset: Vector) -> UpperImage | None:
    """{offset + objectives' values} + R^p_+, or None if the LP is infeasible.

    This is the dual form of Benson's method, and for two objectives it is dichotomy: take the
    hull of the points found so far, and minimise along the normal of each unconfirmed facet.
    """
    size = len(objectives)
    bases: dict[IntegerVector, Simplex] = {}
    points: list[Vector] = []

    def minimise(start: Simplex, weights: Sequence[int]) -> IntegerVector | None:
        basis = start.copy()
        outcome = basis.minimize(dict(zip(objectives, weights, strict=True)))
        if outcome == "unbounded":
            raise UnboundedObjective
        if outcome == "infeasible":
            return None
        point = tuple([basis.value(i) + c for i, c in zip(objectives, offset, strict=True)])
        generator = homogeneous(point)
        if generator not in bases:
            bases[generator] = basis
            points.append(point)
        return generator

    if minimise(simplex, [1] * size) is None:
        return None
    confirmed: set[Condition] = set()
    while True:
        image = UpperImage.of(points)
        points[:] = image.vertices
        corners = image.cell.closure.points
        unconfirmed = [facet for facet in image.facets if facet not in confirmed]
        beyond: list[IntegerVector] = []
        for facet in unconfirmed:
            if any(integer_dot(facet.row, point) > 0 for point in beyond):
                continue
            nearest = next(corner for corner in corners if not integer_dot(facet.row, corner))
            best = minimise(bases[nearest], [-a for a in facet.row[:-1]])
            if best is not None and integer_dot(facet.row, best) > 0:
                beyond.append(best)
            else:
                confirmed.add(facet)
        if not beyond:
            return image
