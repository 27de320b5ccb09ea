"""Exact distances from whole cells to a union of cells, in minimised form."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import product

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.furthest import furthest, highest
from rvf_exact.geometry.index import CellIndex, OrthantIndex, upper_corner
from rvf_exact.geometry.rational import Extended, Vector, dot, primitive, unit
from rvf_exact.geometry.upper_image import UpperImage

_HUGE = 10**300


def _rough(point: Vector) -> list[float]:
    return [float(a) if abs(a) < _HUGE else 1e300 if a > 0 else -1e300 for a in point]


class Target:
    """Bounded cells to measure against. It indexes them, and remembers what it derives."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self.cells = cells
        self._boxes = CellIndex(cells)
        self._normals = cache(self._neighbourhood_normals)
        self._image = cache(lambda i: UpperImage.of(cells[i].vertices))

    @cached_property
    def _ideals(self) -> OrthantIndex:
        return OrthantIndex([[-a for a in upper_corner(cell, -1)] for cell in self.cells])

    @cached_property
    def _corners(self) -> list[Vector]:
        return [vertex for cell in self.cells for vertex in cell.vertices]

    @cached_property
    def _rough_corners(self) -> object:
        import numpy as np

        return np.array([_rough(corner) for corner in self._corners])

    def _radius(self, piece: Cell, one_sided: bool) -> Fraction:
        """An upper bound for the whole piece, from one corner. Floats only propose the corner."""
        import numpy as np

        offsets = np.asarray(self._rough_corners) - np.array(_rough(piece.interior_point()))
        corner = self._corners[int((offsets if one_sided else abs(offsets)).max(axis=1).argmin())]
        steps = [a - b for vertex in piece.vertices for a, b in zip(corner, vertex, strict=True)]
        return max(steps if one_sided else map(abs, steps))

    def _neighbourhood_normals(self, i: int) -> list[tuple[tuple[int, ...], Fraction]]:
        """The facet normals of the cell plus any box, with the cell's support along each."""
        cell = self.cells[i]
        size = cell.dimension
        normals = [unit(size, k, sign) for k in range(size) for sign in (-1, 1)]
        if len(cell.vertices) > 1:
            offsets = list(product((0, 1), repeat=size))
            corners = (
                [a + b for a, b in zip(v, o, strict=True)] for v in cell.vertices for o in offsets
            )
            normals = [condition.coefficients for condition in Cell.hull(size, corners).constraints]
        return [(normal, max(dot(normal, v) for v in cell.vertices)) for normal in normals]

    def far_from(self, cell: Cell, tolerance: Vector) -> Iterator[Cell]:
        """The pieces of a cell that are not within the tolerance of the target's closure."""
        obstacles = [
            [Condition.of(a, "<=", b + dot(map(abs, a), tolerance)) for a, b in self._normals(i)]
            for i in self._boxes.near(cell, tolerance)
        ]
        return remainder(cell, obstacles)

    def images_below(self, corner: Sequence[Extended]) -> Iterator[UpperImage]:
        """The upper images of the cells that may have a point below the corner."""
        return map(self._image, self._ideals.below(corner))

    def reaching(self, cell: Cell, slack: Vector) -> list[list[Condition]]:
        """For each cell near enough to matter: the points that it matches, given some slack."""
        top = [a + b for a, b in zip(upper_corner(cell), slack, strict=True)]
        return [
            [
                Condition.of(c.coefficients, "<=", c.rhs - dot(c.coefficients, slack))
                for c in image.facets
            ]
            for image in self.images_below(top)
        ]

    def distance(self, point: Vector) -> Extended:
        """In the maximum norm."""
        if not self.cells:
            return math.inf
        cell = Cell.point(point)
        near = self._boxes.near(cell, [self._radius(cell, False)] * len(point))
        each = (
            max((dot(a, point) - b) / sum(map(abs, a)) for a, b in self._normals(i)) for i in near
        )
        return max(min(each), Fraction(0))

    def most_distant(self, piece: Cell) -> Vector:
        """A point of the piece that is furthest away in the maximum norm, or nearly if none is."""
        if not self.cells or len(piece.vertices) == 1:
            return piece.interior_point()
        size, radius = piece.dimension, self._radius(piece, False)
        obstacles = [
            [Condition(primitive([*a, -sum(map(abs, a)), -b]), "<") for a, b in self._normals(i)]
            for i in self._boxes.near(piece, [radius] * size)
        ]
        reach = highest(
            piece, obstacles, Fraction(0), Condition.of(unit(size + 1, size), "<=", radius)
        )
        return piece.interior_point() if reach is None else reach.point

    def gap(self, point: Vector) -> Extended:
        """The least ε for which the target has a point that is at most ``point + ε``."""
        if not self.cells:
            return math.inf
        radius = self._radius(Cell.point(point), True)
        return min(
            image.distance(point) for image in self.images_below([a + radius for a in point])
        )

    def largest_gap(self, piece: Cell) -> tuple[Extended, Vector]:
        """The supremum of :meth:`gap`, and a point of the piece that has it, or nearly."""
        inside = piece.interior_point()
        least = self.gap(inside)
        if not isinstance(least, Fraction) or len(piece.vertices) == 1:
            return least, inside
        radius = self._radius(piece, True)
        interiors = [
            [Condition(facet.row, "<") for facet in image.facets]
            for image in self.images_below([a + radius for a in upper_corner(piece)])
        ]
        reach = furthest(piece, (1,) * piece.dimension, interiors, floor=least)
        assert reach is not None
        return reach.supremum, reach.point

    def indicator(self, cells: Sequence[Cell]) -> Extended:
        """The additive ε-indicator: the largest gap over all the cells."""
        worst: Extended = -math.inf
        for cell in cells:
            if isinstance(worst, Fraction):
                matched = self.reaching(cell, (worst,) * cell.dimension)
                if next(remainder(cell, matched), None) is None:
                    continue
            worst = max(worst, self.largest_gap(cell)[0])
        return worst if cells else Fraction(0)


def neighbours(pieces: Sequence[Cell], labels: Sequence[object], margin: Vector) -> list[list[int]]:
    """Group the pieces that share a label, or have corners within the margin of each other."""
    leader = list(range(len(pieces)))

    def find(i: int) -> int:
        while leader[i] != i:
            leader[i] = leader[leader[i]]
            i = leader[i]
        return i

    owners = [i for i, piece in enumerate(pieces) for _ in piece.vertices]
    corners = [Cell.point(vertex) for piece in pieces for vertex in piece.vertices]
    index, first = CellIndex(corners), dict[object, int]()
    for i, corner in zip(owners, corners, strict=True):
        for j in (first.setdefault(labels[i], i), *(owners[k] for k in index.near(corner, margin))):
            leader[find(j)] = find(i)
    groups: dict[int, list[int]] = {}
    for i in range(len(pieces)):
        groups.setdefault(find(i), []).append(i)
    return list(groups.values())
