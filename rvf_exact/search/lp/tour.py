"""Visiting every vertex or facet of an LP's known upper image, a few pivots at a time."""

from collections.abc import Iterator
from fractions import Fraction

from rvf_exact.geometry.index import members
from rvf_exact.geometry.rational import IntegerVector, Vector, primitive, unit
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.search.lp.choice import FastSimplex
from rvf_exact.search.lp.image import Objectives


def tour(
    simplex: FastSimplex, objectives: Objectives, image: UpperImage, with_facets: bool
) -> Iterator[tuple[Vector, IntegerVector]]:
    """Move the simplex to every vertex, and to an optimum along every facet's normal.

    It gives the point that it is at, and weights that are minimised there.
    """
    size, varying = len(objectives.variables), objectives.varying
    axes = [objectives.variables.index(variable) for variable in varying]
    if len(varying) > 2:
        for weights in _neighbouring_weights(image, with_facets):
            simplex.minimize(dict(zip(objectives.variables, weights, strict=True)))
            yield objectives.point(simplex.value), weights
        return
    simplex.minimize(dict.fromkeys(varying[:1], 1))
    point = objectives.point(simplex.value)
    yield from ((point, unit(size, k)) for k in range(size) if k not in axes[1:])
    if len(varying) == 2:
        for _ in simplex.trade(*varying):
            before, point = point, objectives.point(simplex.value)
            normal = [Fraction(0)] * size
            normal[axes[0]], normal[axes[1]] = (abs(point[k] - before[k]) for k in axes[::-1])
            yield point, primitive(normal)
        yield point, unit(size, axes[1])


def _neighbouring_weights(image: UpperImage, with_facets: bool) -> Iterator[IntegerVector]:
    """Depth first, so that each is a pivot or two from the one before."""
    count = len(image.vertices)
    corners = [list(members(mask & (1 << count) - 1)) for mask in image.incidence]
    normals = [primitive([-a for a in facet.row[:-1]]) for facet in image.facets]
    around: list[list[int]] = [[] for _ in range(count)]
    for i, vertices in enumerate(corners):
        for vertex in vertices:
            around[vertex].append(i)
    stack, seen, opened = [0], set[int](), set[int]()
    while stack:
        if (vertex := stack.pop()) not in seen:
            seen.add(vertex)
            yield primitive([*map(sum, zip(*(normals[i] for i in around[vertex]), strict=True))])
            for i in around[vertex]:
                if i not in opened:
                    opened.add(i)
                    stack += corners[i]
                    yield from [normals[i]] * with_facets
