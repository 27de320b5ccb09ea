"""IGD+: the mean distance from points of the frontier to what a candidate matches."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from flint import fmpz

from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.nearest import nearest_point
from rvf_exact.geometry.rational import Extended, Vector, dot, homogeneous, scaled

_DIGITS = 15
_FEW_POINTS = 200  # are quicker to try than to search


def igd_plus(points: Sequence[Vector], claimed: Target) -> Extended:
    if not claimed.cells:
        return math.inf
    corners = [vertex for cell in claimed.cells for vertex in cell.vertices]
    if len(corners) == len(claimed.cells) <= _FEW_POINTS:
        squares = _squared_distances_to_points(points, corners)
    else:
        squares = [_squared_distance(point, claimed) for point in points]
    if not (largest := max(squares)):
        return Fraction(0)
    size = len(str(fmpz(largest.numerator))) - len(str(fmpz(largest.denominator)))
    scale = Fraction(10) ** (_DIGITS - size // 2)
    return (
        sum(math.isqrt(math.floor(square * scale**2)) for square in squares) / scale / len(points)
    )


def _squared_distances_to_points(
    points: Sequence[Vector], corners: Sequence[Vector]
) -> list[Fraction]:
    """Every pair is tried, in integers."""
    import numpy as np

    flat, unit = scaled([a for corner in corners for a in corner])
    rows, found = np.array(flat, object).reshape(len(corners), -1), []
    for *point, scale in map(homogeneous, points):
        steps = np.maximum(rows * scale - np.array(point, object) * unit, 0)
        found.append(Fraction((steps * steps).sum(1).min(), (unit * scale) ** 2))
    return found


def _squared_distance(point: Vector, claimed: Target) -> Fraction:
    """To the set that the candidate dominates."""

    def shortfall(corner: Vector) -> Fraction:
        steps = [max(step, 0) for step in map(sub, corner, point)]
        return dot(steps, steps)

    if not (best := shortfall(claimed.nearest_corner(point, one_sided=True))):
        return best
    radius = Fraction(math.isqrt(best.numerator * best.denominator) + 1, best.denominator)
    images = claimed.images_below([a + radius for a in point])
    for least, image in sorted(((shortfall(i.ideal), i) for i in images), key=lambda pair: pair[0]):
        if least >= best:
            break
        is_point = len(image.vertices) == 1
        best = min(best, least if is_point else shortfall(nearest_point(image.facets, point)))
    return best
