"""The exact volume of what some cells dominate, up to a reference point, in minimised form.

In the plane it is the area under a staircase, which is swept along a third objective if the cells
are level in it. Points take a recursion in integers, and all else a determinant for each simplex.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest
from operator import le, lt
from typing import TypeAlias

from flint import fmpq, fmpq_mat

from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.index import CellIndex, OrthantIndex, upper_corner
from rvf_exact.geometry.rational import (
    IntegerVector,
    Vector,
    affine,
    exact,
    has_short_scale,
    scaled,
)
from rvf_exact.geometry.simplices import simplices
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.indicators.staircase import Staircase
from rvf_exact.stopping import poll

Shape: TypeAlias = Sequence[Vector]
"""The vertices of a polytope."""


def hypervolume(
    shapes: Sequence[Shape],
    reference: Vector,
    images: Callable[[], Sequence[UpperImage]] | None = None,
) -> fmpq:
    """``images`` may give fewer, larger sets that dominate just what the shapes do."""
    shapes = [s for s in shapes if all(map(lt, _lowest(s), reference))]
    if not shapes:
        return fmpq(0)
    origin, axes = shapes[0][0], range(len(reference))
    varying = [k for k in axes if any(v[k] != origin[k] for shape in shapes for v in shape)]
    level = [k for k in varying if all(v[k] == shape[0][k] for shape in shapes for v in shape[1:])]
    if len(varying) <= 1:
        least = map(min, zip(*(vertex for shape in shapes for vertex in shape), strict=True))
        return exact(math.prod(b - a for a, b in zip(least, reference, strict=True)))
    if len(varying) == 2 and level == varying and has_short_scale(s[0] for s in shapes):
        volume = _of_rational_points([shape[0] for shape in shapes], reference, varying)
    elif len(varying) == 2:
        volume = _swept(shapes, reference, varying, None)
    elif len(varying) == 3 and level:
        volume = _swept(shapes, reference, [k for k in varying if k != level[0]], level[0])
    elif level == varying:
        volume = _of_rational_points([shape[0] for shape in shapes], reference, varying)
    else:
        return _total(_by_facets(images() if images else [*map(UpperImage.of, shapes)], reference))
    return volume * exact(math.prod(reference[k] - origin[k] for k in axes if k not in varying))


def _lowest(shape: Shape) -> Iterable[Fraction]:
    return map(min, *shape) if shape[1:] else shape[0]


def _total(summands: Iterable[fmpq]) -> fmpq:
    """In pairs, since a running sum of unlike fractions would be long all the way."""
    terms = [fmpq(0), *summands]
    while len(terms) > 1:
        terms = [a + b for a, b in zip_longest(terms[::2], terms[1::2], fillvalue=fmpq(0))]
    return terms[0]


def _swept(
    shapes: Sequence[Shape], reference: Vector, plane: Sequence[int], height: int | None
) -> fmpq:
    """Each shape is level. From the lowest up, the area that it adds counts up to the reference."""
    across, up = plane

    def chain(shape: Shape) -> list[list[fmpq]]:
        flat = sorted((vertex[across], vertex[up]) for vertex in shape)
        if len(flat) > 2 or (flat[1:] and (flat[0][0] == flat[1][0] or flat[0][1] <= flat[1][1])):
            return [[*map(exact, vertex)] for vertex in UpperImage.of(flat).vertices]
        return [[*map(exact, vertex)] for vertex in flat]

    layers = sorted(
        (exact(-1 if height is None else s[0][height] - reference[height]), chain(s))
        for s in shapes
    )
    left = min(points[0][0] for _, points in layers)
    staircase = Staircase(left, exact(reference[across]), exact(reference[up]))
    return _total(-depth * gain for depth, points in layers for gain in staircase.add(points))


def _of_rational_points(points: Sequence[Vector], reference: Vector, axes: Sequence[int]) -> fmpq:
    columns = [scaled([point[k] for point in (reference, *points)]) for k in axes]
    boxes = list(zip(*([top - a for a in rest] for (top, *rest), _ in columns), strict=True))
    return fmpq(_of_boxes(boxes), math.prod(scale for _, scale in columns))


def _of_boxes(boxes: Iterable[IntegerVector]) -> int:
    """The union of boxes with a corner at 0, by what each adds to the taller ones.

    This is the algorithm of While, Bradstreet and Barone.
    """
    total, bases = 0, list[IntegerVector]()
    for height, *base in sorted(boxes, reverse=True):
        if len(base) == 1:
            if (gain := base[0] - (bases[0][0] if bases else 0)) > 0:
                total, bases = total + height * gain, [(base[0],)]
        elif not any(all(map(le, base, other)) for other in bases):
            poll()
            shared = {tuple(map(min, base, other)) for other in bases}
            total += height * (math.prod(base) - _of_boxes(shared))
            bases = [*(other for other in bases if not all(map(le, other, base))), tuple(base)]
    return total


def _by_facets(images: Sequence[UpperImage], reference: Vector) -> Iterator[fmpq]:
    """The dominated set stands on the pieces of facets that no other image covers from below."""
    limits, size = at_most(reference), len(reference)
    ideals = OrthantIndex([image.ideal for image in images])
    spans = ((image.ideal, tuple(map(max, zip(*image.vertices, strict=True)))) for image in images)
    boxes = CellIndex([Cell.point(a) if a == b else Cell.segment(a, b) for a, b in spans])

    @cache
    def obstacle(j: int, is_earlier: bool) -> Sequence[Condition]:
        """A piece that two images share goes to the earlier."""
        return images[j].facets if is_earlier else images[j].improvable(0)

    def uncovered(cell: Cell, i: int, rivals: Iterable[int]) -> Iterator[Cell]:
        for piece in remainder(cell, [obstacle(j, j < i) for j in rivals if j != i]):
            if piece.affine_dimension == size - 1:
                yield piece

    for i, image in enumerate(images):
        for facet, mask in zip(image.facets, image.incidence, strict=True):
            if not facet.row[0] or (cutting := (face := image.face(mask)).cutting(limits)) is None:
                continue
            # Neighbours cover most of a facet that has rays, so they come before all the others.
            near = boxes.near(
                Cell.point(affine([*map(sum, zip(*face.closure.points, strict=True))]))
            )
            for share in uncovered(face.where(cutting), i, near if face.rays else ()):
                for piece in uncovered(share, i, ideals.below(upper_corner(share))):
                    yield from (_column(simplex, reference) for simplex in simplices(piece))


def _column(simplex: Sequence[Vector], reference: Vector) -> fmpq:
    """The volume between a simplex and the reference's level in the first objective."""
    size = len(simplex)
    base = fmpq_mat([[fmpq(1), *map(exact, corner[1:])] for corner in simplex]).det()
    return abs(base) * exact(sum(reference[0] - c[0] for c in simplex)) / math.factorial(size)
