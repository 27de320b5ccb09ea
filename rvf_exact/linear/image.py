"""The upper image of a multiobjective LP. The work follows the output's size."""

from collections.abc import Sequence

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.rational import IntegerVector, Vector, homogeneous, integer_dot
from rvf_exact.geometry.upper_image import MANY_OBJECTIVES, UpperImage
from rvf_exact.linear.simplex import Simplex, UnboundedObjective


def upper_image(
    simplex: Simplex, objectives: Sequence[int], offset: Vector, varying: Sequence[int]
) -> UpperImage | None:
    """{offset + objectives' values} + R^p_+, or None if the LP is infeasible.

    ``varying`` are the objectives that are not constant. The simplex is left at the optimum of
    the first, which is a good start for a similar LP.
    """
    outcome = simplex.minimize(dict.fromkeys(varying[:1], 1))
    if outcome == "unbounded":
        raise UnboundedObjective
    if outcome == "infeasible":
        return None
    if len(varying) >= MANY_OBJECTIVES and simplex.columns <= 2 * len(varying):
        return _by_projection(simplex, objectives, offset)
    if len(varying) > 2:
        return _by_weighted_sums(simplex, objectives, offset)
    walker = simplex.copy()
    points = [_point(walker, objectives, offset)]
    if len(varying) == 2:
        points += (_point(walker, objectives, offset) for _ in walker.trade(*varying))
    return UpperImage.of(points)


def _point(simplex: Simplex, objectives: Sequence[int], offset: Vector) -> Vector:
    return tuple([simplex.value(i) + c for i, c in zip(objectives, offset, strict=True)])


def _by_projection(simplex: Simplex, objectives: Sequence[int], offset: Vector) -> UpperImage:
    """With about as many objectives as columns, the feasible set is simpler than partial hulls."""
    feasible = simplex.polyhedron()
    if any(simplex.rate(i, d[:-1]) < 0 for d in feasible.closure.directions for i in objectives):
        raise UnboundedObjective
    pairs = list(zip(objectives, offset, strict=True))
    return UpperImage.of(tuple(simplex.rate(i, x) + c for i, c in pairs) for x in feasible.vertices)


def _by_weighted_sums(simplex: Simplex, objectives: Sequence[int], offset: Vector) -> UpperImage:
    """The dual form of Benson's method.

    Take the hull of the points so far, and minimise along the normal of each unconfirmed facet.
    """
    bases: dict[IntegerVector, Simplex] = {}
    points: list[Vector] = []

    def minimise(start: Simplex, weights: Sequence[int]) -> IntegerVector:
        basis = start.copy()
        if basis.minimize(dict(zip(objectives, weights, strict=True))) == "unbounded":
            raise UnboundedObjective
        point = _point(basis, objectives, offset)
        generator = homogeneous(point)
        if generator not in bases:
            bases[generator] = basis
            points.append(point)
        return generator

    minimise(simplex, [1] * len(objectives))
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
            if integer_dot(facet.row, best) > 0:
                beyond.append(best)
            else:
                confirmed.add(facet)
        if not beyond:
            return image
