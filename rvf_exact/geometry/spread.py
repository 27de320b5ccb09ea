"""Points that are spread evenly over a union of bounded cells.

They are chosen from a finer pool. Distances are Euclidean, with each axis divided by its range and
rounded to an integer grid, so the choice is the same on every machine.
"""

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from operator import mul, sub
from typing import NamedTuple

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import IntegerVector, Vector, dot
from rvf_exact.geometry.simplices import simplices
from rvf_exact.stopping import poll

_GRID = 2**40
_POOL_FOR_EACH_POINT = 10


class _Mix(NamedTuple):
    """A weighted mean of corners, and its place on the grid."""

    place: IntegerVector
    corners: Sequence[Vector]
    weights: IntegerVector

    def point(self) -> Vector:
        axes = zip(*self.corners, strict=True)
        return tuple(dot(self.weights, axis) / sum(self.weights) for axis in axes)


def spread(cells: Sequence[Cell], count: int) -> list[Vector]:
    """So many points of a frontier's cells, or all if there are fewer, sorted as cells are."""
    if not cells:
        return []
    pool = _pool(cells, count)
    if len(pool) > count:
        varying = sum(len(set(axis)) > 1 for axis in zip(*(m.place for m in pool), strict=True))
        pool = _in_equal_steps(pool, count) if varying <= 2 else _furthest_first(pool, count)
    return sorted((mix.point() for mix in pool), key=lambda point: point[::-1])


def _pool(cells: Sequence[Cell], count: int) -> list[_Mix]:
    """The vertices that belong to their cells, and a lattice inside each simplex of each cell."""
    axes = zip(*(vertex for cell in cells for vertex in cell.vertices), strict=True)
    scales = [(min(axis), _GRID / (max(axis) - min(axis) or Fraction(1))) for axis in axes]

    def place(point: Vector) -> IntegerVector:
        return tuple(
            round((a - low) * scale) for a, (low, scale) in zip(point, scales, strict=True)
        )

    pool = [_Mix(place(v), (v,), (1,)) for cell in cells for v in cell.vertices if v in cell]
    shapes = [s for cell in cells if len(cell.vertices) > 1 for s in simplices(cell)]
    placed = [list(zip(*map(place, shape), strict=True)) for shape in shapes]
    sizes = [(max(max(axis) - min(axis) for axis in axes) or 1, len(axes[0])) for axes in placed]

    def divisions(fineness: int) -> Iterator[tuple[int, int]]:
        return ((max(-(-width * fineness // _GRID), order), order) for width, order in sizes)

    # Where it is a multiple of count - 1, a single segment is cut into exactly equal steps.
    is_curve = all(order == 2 for _, order in sizes)
    fineness, wanted = max(count - 1, 1) if is_curve else 1, _POOL_FOR_EACH_POINT * count
    while sizes and sum(math.comb(n - 1, k - 1) for n, k in divisions(fineness)) < wanted:
        fineness += fineness if is_curve else fineness // 4 + 1
    for shape, columns, (total, order) in zip(shapes, placed, divisions(fineness), strict=True):
        poll()
        for cuts in combinations(range(1, total), order - 1):
            weights = tuple(b - a for a, b in pairwise((0, *cuts, total)))
            spot = tuple(sum(map(mul, weights, column)) // total for column in columns)
            pool.append(_Mix(spot, shape, weights))
    return sorted(pool)


def _squared(first: _Mix, second: _Mix) -> int:
    steps = list(map(sub, first.place, second.place))
    total: int = sum(map(mul, steps, steps))
    return total


def _in_equal_steps(pool: Sequence[_Mix], count: int) -> list[_Mix]:
    """Along a curve, from end to end, with the shortest step as long as it can be."""

    def walk(step: int) -> list[int]:
        stops = [0]
        while stops[-1] < len(pool) and len(stops) < count:
            last = stops[-1]
            stops.append(
                bisect_left(pool, step**2, last + 1, key=lambda m: _squared(m, pool[last]))
            )
        return stops

    longest = bisect_left(range(2 * _GRID), True, key=lambda step: walk(step)[-1] == len(pool)) - 1
    return [pool[i] for i in (*walk(max(longest, 0))[:-1], -1 if count > 1 else 0)]


def _furthest_first(pool: Sequence[_Mix], count: int) -> list[_Mix]:
    """Each point is the furthest from those before it (Gonzalez)."""
    chosen = [0]
    # For each chosen point, those that are nearest to it, as a heap with the furthest on top.
    groups = [sorted((-_squared(pool[0], pool[i]), i) for i in range(1, len(pool)))]
    while len(chosen) < count:
        poll()
        _, new = heapq.heappop(min(filter(None, groups), key=lambda group: group[0]))
        taken = []
        for centre, group in zip(chosen, groups, strict=True):
            if group and _squared(pool[centre], pool[new]) < -4 * group[0][0]:
                offers = [(old, -_squared(pool[new], pool[i]), i) for old, i in group]
                group[:] = sorted((old, i) for old, offer, i in offers if offer <= old)
                taken += [(offer, i) for old, offer, i in offers if offer > old]
        chosen.append(new)
        groups.append(sorted(taken))
    return [pool[i] for i in chosen]
