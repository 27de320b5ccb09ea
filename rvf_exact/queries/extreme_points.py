"""The extreme supported points, without the frontier."""

from collections.abc import Iterable
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.functions.result import unbounded_advice
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.index import members
from rvf_exact.geometry.rational import Number, Vector, affine, signed
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control
from rvf_exact.solving import run_method


def extreme_points(
    model: Model, *, upto: Number | Iterable[Number] | None = None
) -> tuple[Vector, ...]:
    """The extreme supported points: each is the only optimum of some weighted sum.

    They are the vertices of the upper image's convex hull. It skips the frontier's faces, of which
    a model with many objectives has very many.

    >>> import rvf_exact as rvf
    >>> [tuple(map(str, point)) for point in rvf.extreme_points(rvf.paper_example(3))]
    [('0', '5', '0'), ('2', '2', '2'), ('5', '0', '0')]
    """
    hull = _hull(model, upto)
    return tuple(sorted(signed(model.signs, vertex) for vertex in (hull.vertices if hull else ())))


def extreme_weights(
    model: Model, *, upto: Number | Iterable[Number] | None = None
) -> dict[Vector, Cell]:
    """For each extreme point, the weights for which it is optimal. They add up to 1.

    The weighted sum is minimised, so a maximised objective enters it negated.

    >>> import rvf_exact as rvf
    >>> min(rvf.extreme_weights(rvf.paper_example(3))[2, 2, 2].vertices)
    (Fraction(2, 5), Fraction(2, 5), Fraction(1, 5))
    """
    if (hull := _hull(model, upto)) is None:
        return {}
    normals: list[list[Vector]] = [[] for _ in hull.vertices]
    for facet, mask in zip(hull.facets, hull.incidence, strict=True):
        weights = tuple(Fraction(a, sum(facet.row[:-1])) for a in facet.row[:-1])
        for k in members(mask & (1 << len(normals)) - 1):
            normals[k].append(weights)
    points = (signed(model.signs, affine(generator)) for generator in hull.cell.closure.points)
    pairs = sorted(zip(points, normals, strict=True))
    return {point: Cell.hull(len(point), corners) for point, corners in pairs}


def _hull(model: Model, upto: Number | Iterable[Number] | None) -> UpperImage | None:
    outcome = run_method(Problem.of(model, upto), "auto", Control())
    if outcome.unbounded:
        raise InputError(unbounded_advice(model, outcome.unbounded))
    images = [found.image for found in outcome.slices]
    if len(images) > 1:
        return UpperImage.of(vertex for image in images for vertex in image.vertices)
    return images[0] if images else None
