"""Upper images of points that arrive one by one, at a cost that follows what each changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.rational import (
    IntegerVector,
    Vector,
    homogeneous,
    integer_dot,
    primitive,
    unit,
)
from rvf_exact.geometry.upper_image import UpperImage

_FINE = 2**64


def plane_image(points: Sequence[Vector], first: int, second: int) -> UpperImage:
    """For points that differ only in these two coordinates: a monotone chain."""
    chain: list[tuple[Vector, tuple[int, ...]]] = []
    edges: list[tuple[int, int, int]] = []
    for point in sorted(points):
        x, y, scale = homogeneous((point[first], point[second]))
        if chain and point[second] >= chain[-1][0][second]:
            continue
        while edges and integer_dot(edges[-1], (x, y, scale)) >= 0:
            del chain[-1], edges[-1]
        if chain:
            a, b, c = chain[-1][1]
            edges.append((y * c - b * scale, a * scale - x * c, x * b - a * y))
        chain.append((point, (x, y, scale)))
    size, rows = len(points[0]), []
    for edge in edges:
        row, divisor = [0] * (size + 1), math.gcd(*edge)
        row[first], row[second], row[-1] = (a // divisor for a in edge)
        rows.append(tuple(row))
    ideal = map(min, chain[0][0], chain[-1][0])
    rows += [(*unit(size, k, -a.denominator), a.numerator) for k, a in enumerate(ideal)]
    return UpperImage(tuple(point for point, _ in chain), tuple(map(Condition, sorted(rows))))


@dataclass(eq=False, slots=True)
class Facet:
    """row·(y, 1) <= 0 on the hull. No point that is still to come has more than ``excess``."""

    row: IntegerVector
    members: set[int]
    excess: fmpq


class GrowingHull:
    """The double description method, which visits only the facets around those that a point sees.

    Generators are numbered: first the axes, as rays, and then the points.
    """

    def __init__(self, point: Vector) -> None:
        self._size = size = len(point)
        self.points = {size: point}
        rows = [(*unit(size, k, -a.denominator), a.numerator) for k, a in enumerate(point)]
        sides = [Facet(row, set(range(size + 1)) - {k}, fmpq(0)) for k, row in enumerate(rows)]
        self._horizon = horizon = Facet(unit(size + 1, size, -1), set(range(size)), fmpq(-1))
        # Dictionaries, as sets with a fixed order.
        self.facets = dict.fromkeys(sides)
        self._holders = [
            dict.fromkeys(f for f in (*sides, horizon) if k in f.members) for k in range(size + 1)
        ]

    def add(self, point: Vector, seen: Facet) -> list[Facet]:
        """Take a point that is beyond this facet, and give the new facets."""
        generator, number = homogeneous(point), len(self._holders)
        heights, visible, fresh = {seen: integer_dot(seen.row, generator)}, [seen], []
        for facet in visible:
            for other in self._neighbours(facet):
                if other not in heights:
                    heights[other] = integer_dot(other.row, generator)
                    visible += [other] * (heights[other] > 0)
                if (below := -heights[other]) > 0:
                    above = heights[facet]
                    row = [below * a + above * b for a, b in zip(facet.row, other.row, strict=True)]
                    excess = (below * facet.excess + above * other.excess) / math.gcd(*row)
                    excess = fmpq((excess * _FINE).ceil(), _FINE)  # or it would grow ever longer
                    fresh.append(Facet(primitive(row), facet.members & other.members, excess))
        for facet in visible:
            del self.facets[facet]
            for member in facet.members:
                del self._holders[member][facet]
        for facet in fresh:
            self.facets[facet] = None
            for member in facet.members:
                self._holders[member][facet] = None
        self.points[number] = point
        self._holders.append(dict.fromkeys([*fresh, *(f for f, h in heights.items() if not h)]))
        for facet in self._holders[number]:
            facet.members.add(number)
        return fresh

    def _neighbours(self, facet: Facet) -> Iterator[Facet]:
        """Those that share a ridge with it: generators that no third facet has all of."""
        holders, size = self._holders, self._size
        # A ridge without a point is on the horizon. Going by points skips the rays' many facets.
        points = sorted(member for member in facet.members if member >= size)
        near = {other: None for member in points for other in holders[member]}
        if len(facet.members) - len(points) == size - 1:
            near[self._horizon] = None
        for other in near:
            if other is not facet and len(shared := facet.members & other.members) >= size - 1:
                fewest = min((holders[member] for member in shared), key=len)
                if sum(shared <= third.members for third in fewest) == 2:
                    yield other

    def image(self) -> UpperImage:
        def is_vertex(number: int) -> bool:
            around = [facet.members for facet in self._holders[number]]
            return bool(around) and len(set.intersection(*around)) == 1

        numbers = sorted(filter(is_vertex, self.points), key=self.points.__getitem__)
        # As in the image's own cell: the vertices, and then the axes from the last to the first.
        bits = {k: i for i, k in enumerate([*numbers, *reversed(range(self._size))])}
        facets = sorted(self.facets, key=lambda facet: facet.row)
        image = UpperImage(
            tuple(self.points[k] for k in numbers), tuple(Condition(f.row) for f in facets)
        )
        return image.with_incidence(
            [sum(1 << bits[k] for k in f.members if k in bits) for f in facets]
        )

    def error(self, direction: Sequence[Fraction]) -> Fraction:
        """How far along this direction any point that is still to come may be from the hull."""
        *steps, scale = homogeneous(direction)
        open_facets = (facet for facet in self.facets if facet.excess > 0)
        worst = max(
            (f.excess * scale / -integer_dot(f.row, steps) for f in open_facets), default=fmpq(0)
        )
        return Fraction(int(worst.p), int(worst.q))
