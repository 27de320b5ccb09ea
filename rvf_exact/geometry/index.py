"""Orthant queries over points, so that no step compares all pairs of pieces."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, order_key, unit

_MAX_PREFIXES = 2048


class OrthantIndex:
    """Finds the points that are at most a corner in every coordinate.

    Each coordinate keeps its sorted order with prefixes as bit sets. A query is one bisection
    and one AND per coordinate.
    """

    def __init__(self, points: Sequence[Sequence[Extended]]) -> None:
        self._everything = (1 << len(points)) - 1
        self._stride = len(points) // _MAX_PREFIXES + 1
        self._axes: list[tuple[list[tuple[float, Extended]], list[int], list[int]]] = []
        for values in zip(*points, strict=True):
            keys = [*map(order_key, values)]
            order = sorted(range(len(keys)), key=keys.__getitem__)
            prefixes = [0]
            for start in range(0, len(order), self._stride):
                prefixes.append(prefixes[-1] | _bits(order[start : start + self._stride]))
            self._axes.append(([keys[i] for i in order], order, prefixes))

    def below(self, corner: Sequence[Extended]) -> Iterator[int]:
        """Positions, ascending."""
        mask = self._everything
        for limit, (values, order, prefixes) in zip(corner, self._axes, strict=False):
            count = bisect_right(values, order_key(limit))
            block = count // self._stride
            mask &= prefixes[block] | _bits(order[block * self._stride : count])
        return members(mask)


def _bits(positions: Sequence[int]) -> int:
    return sum(1 << position for position in positions)


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def upper_corner(cell: Cell, sign: int = 1) -> tuple[Extended, ...]:
    """The supremum of each coordinate over a cell; with sign -1, of its negative."""
    if cell.is_empty:
        return (-math.inf,) * cell.dimension
    if cell.closure.directions:
        return tuple(cell.supremum(unit(cell.dimension, k, sign)) for k in range(cell.dimension))
    if len(cell.vertices) == 1:
        return cell.vertices[0] if sign > 0 else tuple([-a for a in cell.vertices[0]])
    axes = zip(*cell.vertices, strict=True)
    return tuple(max(a, key=order_key) if sign > 0 else -min(a, key=order_key) for a in axes)


def corner_of(cells: Sequence[Cell], sign: int) -> tuple[Extended, ...]:
    """With sign 1 the supremum of each coordinate over some cells, and with -1 the infimum."""
    axes = zip(*(vertex for cell in cells for vertex in cell.vertices), strict=True)
    rays = {ray for cell in cells for ray in cell.closure.directions}
    return tuple(
        sign * math.inf
        if any(sign * ray[k] > 0 for ray in rays)
        else (max if sign > 0 else min)(axis, key=order_key)
        for k, axis in enumerate(axes)
    )


class CellIndex:
    """Finds the cells whose bounding boxes meet that of another."""

    def __init__(self, cells: Sequence[Cell], margins: Sequence[Sequence[Extended]] = ()) -> None:
        """Each box may be widened by a margin of its own."""
        corners = [[-a for sign in (-1, 1) for a in upper_corner(cell, sign)] for cell in cells]
        for corner, margin in zip(corners, margins, strict=False):
            corner[:] = (a - b for a, b in zip(corner, [*margin, *margin], strict=True))
        self._index = OrthantIndex(corners)

    def near(self, cell: Cell, margin: Sequence[Extended] = ()) -> list[int]:
        return self._meeting([*upper_corner(cell), *upper_corner(cell, -1)], margin)

    def around(self, point: Sequence[Extended], margin: Sequence[Extended] = ()) -> list[int]:
        return self._meeting([*point, *(-a for a in point)], margin)

    def _meeting(self, corner: list[Extended], margin: Sequence[Extended]) -> list[int]:
        if margin:
            corner = [a + b for a, b in zip(corner, [*margin, *margin], strict=True)]
        return list(self._index.below(corner))
