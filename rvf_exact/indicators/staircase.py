"""The area that points and segments dominate in the plane, kept up as each one is added."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from flint import fmpq

_Line: TypeAlias = tuple[fmpq, fmpq]
"""A slope, and the height at 0."""


class Staircase:
    """The lower border of the dominated set, which is a line between each two breakpoints."""

    def __init__(self, left: fmpq, right: fmpq, top: fmpq) -> None:
        self._breaks, self._lines = [left, right], [(fmpq(0), top)]

    def add(self, chain: Sequence[Sequence[fmpq]]) -> list[fmpq]:
        """Add a falling chain of points, from left to right. The new area comes as summands."""
        gains: list[fmpq] = []
        for (x, y), (next_x, next_y) in pairwise(chain):
            slope = (next_y - y) / (next_x - x)
            self._lower((slope, y - slope * x), x, next_x, gains)
        x, y = chain[-1]
        self._lower((fmpq(0), y), x, self._breaks[-1], gains)
        return gains

    def _lower(self, line: _Line, start: fmpq, end: fmpq, gains: list[fmpq]) -> None:
        breaks, lines = self._breaks, self._lines
        if start >= (end := min(end, breaks[-1])):
            return
        first, beyond = bisect_right(breaks, start) - 1, bisect_left(breaks, end)
        pieces, lowest = [(breaks[first], lines[first])], line[0] * end + line[1]
        for i in range(first, beyond):
            old, a, b = lines[i], max(breaks[i], start), min(breaks[i + 1], end)
            if old[0] * a + old[1] <= lowest:  # the border only falls from here
                end, beyond = a, i + (a > breaks[i])
                break
            at_a, at_b = ((old[0] - line[0]) * x + old[1] - line[1] for x in (a, b))
            stretches = [(a, b, at_a + at_b)]
            if at_a * at_b < 0:
                crossing = a + (b - a) * at_a / (at_a - at_b)
                stretches = [(a, crossing, at_a), (crossing, b, at_b)]
            for left, right, twice_the_height in stretches:
                pieces.append((left, line if twice_the_height > 0 else old))
                if twice_the_height > 0:
                    gains.append((right - left) * twice_the_height / 2)
        if len(pieces) == 1:
            return
        pieces += [(end, lines[beyond - 1]), (breaks[beyond], line)]
        wide = [piece for piece, following in pairwise(pieces) if piece[0] < following[0]]
        kept = [wide[0], *(piece for before, piece in pairwise(wide) if piece[1] is not before[1])]
        breaks[first:beyond] = [x for x, _ in kept]
        lines[first:beyond] = [each for _, each in kept]
