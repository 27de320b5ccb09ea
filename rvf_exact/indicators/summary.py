"""The figures by which papers compare heuristics: hypervolume and IGD+."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from operator import ge, sub

from flint import fmpz

from rvf_exact.functions.result import Result, slices_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.nearest import nearest_point
from rvf_exact.geometry.rational import Extended, Vector, dot, fraction, signed
from rvf_exact.geometry.spread import spread
from rvf_exact.indicators.hypervolume import hypervolume
from rvf_exact.run import ranges_of
from rvf_exact.stopping import Stopped, stop_when

_SAMPLE_SIZE = 500
_SHARE_BEYOND_THE_NADIR = Fraction(1, 10)
_MOST_STEPS_UNASKED = 300_000
_DIGITS = 15


@dataclass(frozen=True)
class Indicators:
    """The hypervolume and IGD+ of a candidate, which say how much of the frontier it achieves.

    ``hypervolume`` is the volume of the points that the candidate dominates and that are no worse
    than ``reference_point``, and ``hypervolume_ratio`` is that over ``frontier_hypervolume``.
    ``igd_plus`` is the mean distance from ``igd_points`` points of the frontier to what the
    candidate dominates. It has square roots, and is rounded; all else is exact. A figure that is
    not known is None.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper=1)
    >>> model = rvf.Model([rvf.minimize(x), rvf.maximize(x)])
    >>> rvf.check(model, [(0.5, 0.5)], reference_point=(1, 0)).indicators.hypervolume_ratio
    Fraction(1, 2)
    """

    reference_point: Vector
    hypervolume: Fraction | None
    frontier_hypervolume: Fraction | None
    hypervolume_ratio: Fraction | None
    igd_plus: Extended | None
    igd_points: int
    beyond_reference: int
    """How many of the candidate's cells are too bad in one objective to have any volume."""


def indicators_of(
    result: Result, claimed: Sequence[Cell], reference: Vector | None, is_patient: bool
) -> Indicators | None:
    """The claimed cells are in minimised form. Without patience, a hard volume is left out."""
    signs, is_known = result.model.signs, result.status != "partial"
    truth = [cell.reflected(signs) for cell in result.frontier] if is_known else []
    if reference is None and not truth:
        return None
    corner = _beyond_nadir(truth) if reference is None else signed(signs, reference)
    own = whole = None
    steps = count()
    with suppress(Stopped), stop_when(lambda: not is_patient and next(steps) > _MOST_STEPS_UNASKED):
        own = hypervolume([cell.vertices for cell in claimed], corner)
        if is_known:
            shapes = [cell.vertices for cell in truth]
            whole = hypervolume(shapes, corner, lambda: [s.image for s in slices_of(result)])
    is_finite = all(len(cell.vertices) == 1 for cell in truth)
    points = spread(truth, len(truth) if is_finite else _SAMPLE_SIZE)
    return Indicators(
        signed(signs, corner),
        None if own is None else fraction(own),
        None if whole is None else fraction(whole),
        None if own is None or not whole else fraction(own / whole),
        _igd_plus(points, Target(claimed)) if points else None,
        len(points),
        sum(any(map(ge, map(min, zip(*c.vertices, strict=True)), corner)) for c in claimed),
    )


def _beyond_nadir(cells: Sequence[Cell]) -> Vector:
    corners = [vertex for cell in cells for vertex in cell.vertices]
    pairs = zip(zip(*corners, strict=True), ranges_of(corners), strict=True)
    return tuple(
        max(axis) + (width * _SHARE_BEYOND_THE_NADIR if min(axis) < max(axis) else width)
        for axis, width in pairs
    )


def _igd_plus(points: Sequence[Vector], claimed: Target) -> Extended:
    if not claimed.cells:
        return math.inf
    squares = [_squared_distance(point, claimed) for point in points]
    if not (largest := max(squares)):
        return Fraction(0)
    size = len(str(fmpz(largest.numerator))) - len(str(fmpz(largest.denominator)))
    scale = Fraction(10) ** (_DIGITS - size // 2)
    return (
        sum(math.isqrt(math.floor(square * scale**2)) for square in squares) / scale / len(points)
    )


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
