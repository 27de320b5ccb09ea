"""Exact distances from whole cells to a union of cells, in minimised form."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise, product
from operator import add, sub
from typing import TYPE_CHECKING

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import remainder, scattered
from rvf_exact.geometry.furthest import furthest, highest
from rvf_exact.geometry.index import CellIndex, OrthantIndex, upper_corner
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    dot,
    has_short_scale,
    homogeneous,
    order_key,
    primitive,
    unit,
)
from rvf_exact.geometry.upper_image import UpperImage

if TYPE_CHECKING:
    from rvf_exact.geometry.pairs import Pairs

_HUGE = 10**300
_MANY_POINTS, _FEW_CELLS = 50, 300


def _rough(point: Vector) -> list[float]:
    pairs = ((a.numerator, a.denominator) for a in point)
    return [p / q if abs(p) < _HUGE * q else 1e300 if p > 0 else -1e300 for p, q in pairs]


class _Corners:
    """Proposes the corner nearest to a point, in floats, from blocks of about √n corners."""

    def __init__(self, corners: Sequence[Vector]) -> None:
        import numpy as np

        self._corners, self._rough = corners, np.array([_rough(corner) for corner in corners])
        self._by_rounding = dict(zip(map(tuple, self._rough.tolist()), corners, strict=True))
        self._blocks = [np.arange(len(corners))]
        while len(self._blocks[0]) > 4 * math.isqrt(len(corners)) + 64:
            axes = (np.ptp(self._rough[block], axis=0).argmax() for block in self._blocks)
            ordered = (
                block[self._rough[block, k].argsort(kind="stable")]
                for block, k in zip(self._blocks, axes, strict=True)
            )
            self._blocks = [half for block in ordered for half in np.array_split(block, 2)]
        self._lows = np.array([self._rough[block].min(0) for block in self._blocks])
        self._highs = np.array([self._rough[block].max(0) for block in self._blocks])

    def nearest(self, point: Vector, one_sided: bool) -> Vector:
        import numpy as np

        if not one_sided and (twin := self._by_rounding.get(tuple(_rough(point)))):
            return twin
        here, best = np.array(_rough(point)), (math.inf, 0)
        least = (
            self._lows - here if one_sided else np.maximum(self._lows - here, here - self._highs)
        )
        bounds = least.max(1)
        for position in bounds.argsort(kind="stable"):
            if bounds[position] >= best[0]:
                break
            offsets = self._rough[block := self._blocks[position]] - here
            distances = (offsets if one_sided else abs(offsets)).max(1)
            best = min(best, (distances.min(), block[distances.argmin()]))
        return self._corners[best[1]]


class Target:
    """Bounded cells to measure against. It indexes them, and remembers what it derives.

    Each cell may have a margin: how far it may be from where it is meant to be.
    """

    def __init__(self, cells: Sequence[Cell], margins: Sequence[Vector] = ()) -> None:
        self.cells, self.margins = cells, margins
        self._normals = cache(self._neighbourhood_normals)
        self._image = cache(lambda i: UpperImage.of(cells[i].vertices))

    @cached_property
    def _boxes(self) -> CellIndex:
        return CellIndex(self.cells, self.margins)

    @cached_property
    def _ideals(self) -> OrthantIndex:
        ideals = [[-a for a in upper_corner(cell, -1)] for cell in self.cells]
        for ideal, margin in zip(ideals, self.margins, strict=False):
            ideal[:] = (a - b for a, b in zip(ideal, margin, strict=True))
        return OrthantIndex(ideals)

    @cached_property
    def _corners(self) -> _Corners:
        return _Corners([vertex for cell in self.cells for vertex in cell.vertices])

    def nearest_corner(self, point: Vector, one_sided: bool = False) -> Vector:
        """Nearest as far as floats can tell. If one-sided, to be better is no distance."""
        return self._corners.nearest(point, one_sided)

    def _radius(self, piece: Cell, one_sided: bool) -> Fraction:
        """An upper bound for the whole piece, from one corner."""
        inside = piece.vertices[0] if len(piece.vertices) == 1 else piece.interior_point()
        corner = self._corners.nearest(inside, one_sided)
        steps = [a - b for vertex in piece.vertices for a, b in zip(corner, vertex, strict=True)]
        return max(steps if one_sided else map(abs, steps))

    def _widened(self, i: int, slack: Vector) -> Vector:
        if not self.margins:
            return slack or (Fraction(0),) * self.cells[i].dimension
        return tuple(map(add, self.margins[i], slack)) if slack else self.margins[i]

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

    def _twins(self, cell: Cell) -> Iterator[tuple[int, list[tuple[Vector, Vector]]]]:
        """Cells that may be this one but for rounding, with their vertex nearest to each of its."""
        pairs = [(vertex, self._corners.nearest(vertex, False)) for vertex in cell.vertices]
        for i in set.intersection(*(self._owners[corner] for _, corner in pairs)):
            yield i, pairs

    @cached_property
    def _owners(self) -> dict[Vector, set[int]]:
        owners: dict[Vector, set[int]] = {}
        for i, cell in enumerate(self.cells):
            for vertex in cell.vertices:
                owners.setdefault(vertex, set()).add(i)
        return owners

    def _has_twin(self, cell: Cell, slack: Vector) -> bool:
        """If each vertex is near a vertex of one cell, all is near it, since both are convex."""
        return any(
            all(
                abs(a - b) <= room
                for pair in pairs
                for a, b, room in zip(*pair, self._widened(i, slack), strict=True)
            )
            for i, pairs in (self._twins(cell) if self.cells and cell.vertices else ())
        )

    def around(self, point: Vector, slack: Vector = ()) -> list[int]:
        """The cells that the point is within their margin of, plus some slack."""

        def holds(i: int) -> bool:
            if len(self.cells[i].vertices) == 1:
                return True  # its box says it all
            room = self._widened(i, slack)
            return all(dot(a, point) <= b + dot(map(abs, a), room) for a, b in self._normals(i))

        return list(filter(holds, self._boxes.around(point, slack)))

    def near(self, points: Sequence[Vector]) -> list[int]:
        """The positions of those that are within the margin of some cell."""
        positions: Iterable[int] = range(len(points))
        if (pairs := self._pairs(points)) is not None:
            widest = max((a for margin in self.margins for a in margin), default=Fraction(0))
            positions = pairs.within(widest)
        return [i for i in positions if self.around(points[i])]

    def _pairs(self, points: Sequence[Vector]) -> "Pairs | None":
        """If the cells are a few points, and these are many."""
        if len(points) < _MANY_POINTS or not 0 < len(self.cells) <= _FEW_CELLS:
            return None
        from rvf_exact.geometry.pairs import Pairs  # NumPy is slow to load

        is_finite = all(len(cell.vertices) == 1 for cell in self.cells)
        own = [cell.vertices[0] for cell in self.cells] if is_finite else []
        return Pairs(points, own) if own and has_short_scale([*points, *own]) else None

    def distances(self, points: Sequence[Vector]) -> Sequence[Extended]:
        pairs = self._pairs(points)
        return [*map(self.distance, points)] if pairs is None else pairs.distances()

    def far(self, point: Vector, slack: Vector) -> bool:
        return any(self.far_from(Cell.point(point), slack))

    def far_from(self, cell: Cell, slack: Vector = ()) -> Iterator[Cell]:
        """The pieces of a cell that are beyond the margins of the closures, plus some slack."""
        if self._has_twin(cell, slack):
            return iter(())
        if len(cell.vertices) == 1:
            return iter(() if self.around(cell.vertices[0], slack) else (cell,))

        def neighbourhood(i: int) -> list[Condition]:
            room = self._widened(i, slack)
            return [Condition.of(a, "<=", b + dot(map(abs, a), room)) for a, b in self._normals(i)]

        return remainder(cell, [*map(neighbourhood, scattered(self._boxes.near(cell, slack)))])

    def images_below(self, corner: Sequence[Extended]) -> Iterator[UpperImage]:
        """The upper images of the cells that may have a point below the corner."""
        return map(self._image, scattered(self._ideals.below(corner)))

    def attains(self, point: Vector) -> bool:
        """Whether the closure of some cell has a point that is at most this one."""
        generator = homogeneous(point)
        return any(self._image(i).cell.holds_at(generator) for i in self._ideals.below(point))

    def is_dominated(self, point: Vector) -> bool:
        """Whether some cell has a point that dominates this one."""
        generator = homogeneous(point)
        return any(
            all(condition.holds_at(generator) for condition in conditions)
            for i in self._ideals.below(point)
            for conditions in self._image(i).dominated
        )

    def reaching(self, cell: Cell, slack: Vector = ()) -> list[list[Condition]]:
        """For each cell near enough to matter: the points that it matches, given the room."""
        top = list(map(add, upper_corner(cell), slack)) if slack else upper_corner(cell)
        rooms = ((i, self._widened(i, slack)) for i in scattered(self._ideals.below(top)))
        return [
            [
                Condition.of(c.coefficients, "<=", c.rhs - dot(c.coefficients, room))
                for c in self._image(i).facets
            ]
            for i, room in rooms
        ]

    def distance(self, point: Vector) -> Extended:
        """In the maximum norm."""
        if not self.cells:
            return math.inf
        radius = max(map(abs, map(sub, self._corners.nearest(point, False), point)))

        def to_cell(i: int) -> Fraction:
            if len(ends := self.cells[i].vertices) == 1:
                return Fraction(max(map(abs, map(sub, ends[0], point))))
            return max((dot(a, point) - b) / sum(map(abs, a)) for a, b in self._normals(i))

        return max(min(map(to_cell, self._boxes.around(point, [radius] * len(point)))), Fraction(0))

    def most_distant(self, piece: Cell) -> Vector:
        """A point of the piece that is furthest away in the maximum norm, or nearly if none is."""
        if not self.cells or len(piece.vertices) == 1:
            return piece.interior_point()
        size, radius = piece.dimension, self._radius(piece, False)
        obstacles = [
            [Condition(primitive([*a, -sum(map(abs, a)), -b]), "<") for a, b in self._normals(i)]
            for i in scattered(self._boxes.near(piece, [radius] * size))
        ]
        reach = highest(
            piece, obstacles, Fraction(0), Condition.of(unit(size + 1, size), "<=", radius)
        )
        return piece.interior_point() if reach is None else reach.point

    def gap(self, point: Vector) -> Extended:
        """The least ε for which the target has a point that is at most ``point + ε``."""
        if not self.cells:
            return math.inf
        radius = max(map(sub, self._corners.nearest(point, True), point))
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
        """The additive ε-indicator: the largest gap over all the cells. Margins would spoil it."""
        assert not self.margins
        worst: Extended = -math.inf
        if all(len(cell.vertices) == 1 for cell in cells) and (
            pairs := self._pairs([cell.vertices[0] for cell in cells])
        ):
            return max(pairs.gaps(), key=order_key)
        for cell in cells:
            if isinstance(worst, Fraction) and len(cell.vertices) == 1:
                if self._radius(cell, True) <= worst:
                    continue
            elif isinstance(worst, Fraction):
                twins = (zip(*pair, strict=True) for _, both in self._twins(cell) for pair in both)
                if max((b - a for each in twins for a, b in each), default=math.inf) <= worst:
                    continue
                matched = self.reaching(cell, (worst,) * cell.dimension)
                if next(remainder(cell, matched), None) is None:
                    continue
            worst = max(worst, self.largest_gap(cell)[0])
        return worst if cells else Fraction(0)


def _crowded(points: Sequence[Vector], margin: Vector) -> list[int]:
    """The positions of those that may have another within the margin, going by each axis alone."""
    left = [*range(len(points))]
    for k, room in enumerate(margin):
        ticks = sorted((order_key(points[i][k])[0], i) for i in left)
        reach = order_key(room)[0] + 2
        left = sorted({i for a, b in pairwise(ticks) if b[0] - a[0] <= reach for i in (a[1], b[1])})
    return left


def neighbours(pieces: Sequence[Cell], labels: Sequence[object], margin: Vector) -> list[list[int]]:
    """Group the pieces that share a label, or have corners within the margin of each other."""
    leader = list(range(len(pieces)))

    def find(i: int) -> int:
        while leader[i] != i:
            leader[i] = leader[leader[i]]
            i = leader[i]
        return i

    owners = [i for i, piece in enumerate(pieces) for _ in piece.vertices]
    corners = [vertex for piece in pieces for vertex in piece.vertices]
    first = dict[object, int]()
    for i, label in enumerate(labels):
        leader[find(first.setdefault(label, i))] = find(i)
    crowded = _crowded(corners, margin)
    keys = [(*corners[k], *(-a for a in corners[k])) for k in crowded]
    index = OrthantIndex(keys)
    for k, key in zip(crowded, keys, strict=True):
        for other in index.below([*map(add, key, margin * 2)]):
            leader[find(owners[crowded[other]])] = find(owners[k])
    groups: dict[int, list[int]] = {}
    for i in range(len(pieces)):
        groups.setdefault(find(i), []).append(i)
    return list(groups.values())
