"""Which of many integer points are nondominated, in array arithmetic.

After Chomicki, Godfrey, Gryz and Liang, "Skyline with presorting" (2003): in the order of a
positive weighted sum, only an earlier point can dominate. A block of those is held as bit sets, as
in Tan, Eng and Ooi, "Efficient progressive skyline computation" (2001), so a word compares 64.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from rvf_exact.geometry.rational import scaled
from rvf_exact.stopping import poll

Array: TypeAlias = NDArray[Any]

ROOM = 2**52  # so that a weighted sum of a thousand such numbers fits int64
# The first blocks are small, since they have most points to try, and remove most.
_FIRST_BLOCK, _LARGEST_BLOCK, _AT_ONCE = 64, 2048, 2**15


def _ranks(values: Array) -> Array:
    """Small integers in the same order."""
    order = np.arange(len(values))
    with suppress(OverflowError):
        order = values.astype(float).argsort()  # a proposal
    if ((ordered := values[order])[1:] < ordered[:-1]).any():
        order = np.array(sorted(order.tolist(), key=values.tolist().__getitem__))
    ranks = np.zeros(len(values), np.int64)
    ranks[order[1:]] = np.cumsum(values[order[1:]] != values[order[:-1]])
    return ranks


def nondominated(points: Array, charge: Callable[[int], None] = lambda _: None) -> Array:
    """Positions among the columns, ascending. Of equal ones the first stays.

    ``charge`` is told the work ahead, in operations on words.
    """
    if points.shape[1] < 2:
        return np.arange(points.shape[1])
    charge(points.size * (100 if points.dtype == object else 20))
    whole = map(_ranks, points) if points.dtype == object else points.astype(np.int64, copy=False)
    axes = [axis - axis.min() for axis in whole]
    axes = _without_equations([axis for axis in axes if axis.any()])
    if len(axes) < 3:
        return _staircase(*axes, *[np.zeros(points.shape[1], np.int64)] * (2 - len(axes)))
    widest = max(int(axis.max()) for axis in axes)
    if widest * len(axes) >= 2**63:
        return nondominated(points.astype(object), charge)
    left = np.argsort(sum(axis * (widest // axis.max()) for axis in axes), kind="stable")
    kept, rest, size = [], np.array(axes)[:, left], _FIRST_BLOCK
    while len(left):
        poll()
        charge(rest.size * (12 + size // 64))
        block = _Block(rest[:, :size])
        kept.append(left[:size][block.is_alone()])
        is_free = block.spares(rest := rest[:, size:])
        left, rest, size = left[size:][is_free], rest[:, is_free], min(4 * size, _LARGEST_BLOCK)
    return np.sort(np.concatenate(kept))


def _without_equations(axes: list[Array]) -> list[Array]:
    """Two axes with a constant sum make groups, between which nothing dominates.

    Two other axes can keep those apart as well, if one rises from group to group and one falls.
    """
    if len(axes) < 3:
        return axes
    probes = [tuple((axis[:: len(axis) // 8 + 1] - axis[0]).tolist()) for axis in axes]
    places = {probe: k for k, probe in enumerate(probes)}
    mirrors = (places.get(tuple(-a for a in probe)) for probe in probes)
    pairs = zip(axes, mirrors, strict=True)
    if not (fixed := [a for a, k in pairs if k is not None and not np.ptp(a + axes[k])]):
        return axes
    order, groups = np.lexsort(fixed), np.zeros(len(axes[0]), np.int64)
    is_new = np.any([np.diff(axis[order]) for axis in fixed], 0)
    groups[order[1:]] = np.cumsum(is_new)
    rest = [axis for axis in axes if np.diff(axis[order])[~is_new].any()]
    first, second, *others = rest + [0 * groups] * (2 - len(rest))
    if (step := int(max(first.max(), second.max())) + 1) * len(groups) > ROOM:
        return axes
    return [first + step * groups, second + step * (groups.max() - groups), *others]


def _staircase(across: Array, heights: Array) -> Array:
    order = np.lexsort((heights, across))
    lowest = np.minimum.accumulate(heights[order])
    return np.sort(order[np.append(True, lowest[1:] < lowest[:-1])])


class _Block:
    """For each axis and each level: the set of its points that are at most that level."""

    def __init__(self, points: Array) -> None:
        self._points, count = points, points.shape[1]
        positions = np.arange(count)
        self._bits = np.zeros((count + 1, -(-count // 64)), np.uint64)  # the first row is empty
        self._bits[positions + 1, positions // 64] = np.uint64(1) << (positions % 64).astype("u8")
        orders = points.argsort(1)
        self._levels = np.take_along_axis(points, orders, 1)
        self._sets = [np.bitwise_or.accumulate(self._bits[np.append(0, o + 1)]) for o in orders]

    def _below(self, points: Array, among: Array | None = None) -> Array:
        """Whether each has a point of the block that is at most it."""
        for levels, sets, axis in zip(self._levels, self._sets, points, strict=True):
            own = sets.take(levels.searchsorted(axis, "right"), 0)
            among = own if among is None else np.bitwise_and(among, own, out=own)
        found: Array = np.bitwise_or.reduce(among, 1) != 0  # type: ignore[arg-type]
        return found

    def is_alone(self) -> Array:
        return ~self._below(self._points, np.bitwise_or.accumulate(self._bits[:-1]))

    def spares(self, points: Array) -> Array:
        step = _AT_ONCE // self._bits.shape[1]  # which stays in the processor's cache
        parts = [self._below(points[:, i : i + step]) for i in range(0, points.shape[1], step)]
        return ~np.concatenate([np.zeros(0, bool), *parts])


def nondominated_among(points: Sequence[Sequence[Fraction]]) -> list[int]:
    """The same for rational points."""
    axes = [scaled(axis)[0] for axis in zip(*points, strict=True)]
    fits = all(min(axis) > -ROOM and max(axis) < ROOM for axis in axes)
    found: list[int] = nondominated(np.array(axes, np.int64 if fits else object)).tolist()
    return found
