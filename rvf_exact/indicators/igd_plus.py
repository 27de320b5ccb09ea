"""IGD+: the mean distance from points of the frontier to what a candidate matches."""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import sub

from flint import fmpz

from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.nearest import nearest_point
from rvf_exact.geometry.rational import Extended, Vector, dot, has_short_scale

_DIGITS = 15
_FEW_POINTS = 200  # are quicker to try than to search


def igd_plus(points: Sequence[Vector], claimed: Target) -> Extended:
    if not claimed.cells:
        return math.inf
    corners = [vertex for cell in claimed.cells for vertex in cell.vertices]
    squares: Sequence[Fraction | int]
    if len(corners) == len(claimed.cells) <= _FEW_POINTS and has_short_scale(points):
        from rvf_exact.geometry.pairs import Pairs  # NumPy is slow to load

        squares, unit = (pairs := Pairs(points, corners)).squared_shortfalls(), pairs.scale**2
    else:
        squares, unit = [_squared_distance(point, claimed) for point in points], 1
    if not (largest := Fraction(max(squares), unit)):
        return Fraction(0)
    size = len(str(fmpz(largest.numerator))) - len(str(fmpz(largest.denominator)))
    scale = Fraction(10) ** (_DIGITS - size // 2)
    top, bottom = (scale**2 / unit).as_integer_ratio()
    return sum(math.isqrt(square * top // bottom) for square in squares) / scale / len(points)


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
