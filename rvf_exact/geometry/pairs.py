"""Exact distances from many points to the nearest of a few, by trying every pair in arrays."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvf_exact.geometry.rational import Vector, scaled
from rvf_exact.stopping import poll

_Integers = NDArray[Any]


class Pairs:
    """All coordinates are whole multiples of 1 / ``scale``."""

    def __init__(self, points: Sequence[Vector], others: Sequence[Vector]) -> None:
        flat, self.scale = scaled([a for group in (points, others) for p in group for a in p])
        self._size = 2 * max(map(abs, flat))
        self._all = np.array(flat, object).reshape(-1, len(points[0])).T
        self._count = len(points)

    def _least(self, measure: Callable[[_Integers], _Integers], largest: int) -> list[int]:
        """Over the others, of a measure of the steps to them, which is at most the largest."""
        both = self._all.astype(np.int64) if largest < 2**63 else self._all
        points, best = both[:, : self._count].copy(), None
        for other in both[:, self._count :].T:
            poll()
            found = measure(other[:, None] - points)
            best = found if best is None else np.minimum(best, found)
        return [] if best is None else best.tolist()

    def _fractions(self, values: list[int]) -> list[Fraction]:
        known = {a: Fraction(a, self.scale) for a in set(values)}
        return [*map(known.__getitem__, values)]

    def distances(self) -> list[Fraction]:
        """In the maximum norm."""
        return self._fractions(self._least(lambda steps: abs(steps).max(0), self._size))

    def within(self, radius: Fraction) -> list[int]:
        reach = radius * self.scale // 1
        found = self._least(lambda steps: abs(steps).max(0), self._size)
        return [i for i, distance in enumerate(found) if distance <= reach]

    def gaps(self) -> list[Fraction]:
        """The least ε for which another is at most the point + ε."""
        return self._fractions(self._least(lambda steps: steps.max(0), self._size))

    def squared_shortfalls(self) -> list[int]:
        """The squares of the Euclidean distances to what the others dominate, times scale²."""
        largest = len(self._all) * self._size**2
        return self._least(lambda steps: (np.maximum(steps, 0) ** 2).sum(0), largest)
