"""Dual bounds on a weighted sum of objectives, valid at every node. A proof calls them cuts.

After Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming" (2004).
For any weights w >= 0 and multipliers m, w·Gx = m·Ax + d·x with d = wG - mA. The rows' sides
bound the first term and the variables' bounds the second. So rounded duals are as valid as exact
ones, and only the integer variables' share differs between nodes.
"""

from dataclasses import dataclass
from fractions import Fraction
from operator import itemgetter

import numpy as np

from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.lp.highs import Floats

POOL = 128  # cuts that each node tries before an LP. Its work grows with this, and its LPs fall


@dataclass(frozen=True, eq=False, slots=True)
class DualBound:
    """``weights·y >= numerator / form.denominator + reduced·x_I``."""

    weights: Integers
    multipliers: Integers
    reduced: Integers
    numerator: int


class BoundMaker:
    def __init__(self, form: IntegerForm, dtype: type) -> None:
        self._form, split = form, form.problem.integers
        # By column, each with a zero entry first so that none is empty.
        entries = [(j, 0, 0) for j in range(len(form.bounds))] + [
            (j, i, a if i < form.size else -a)
            for i, row in enumerate(form.all_rows)
            for j, a in row
        ]
        entries.sort(key=itemgetter(0))
        columns, self._rows = (np.array([e[k] for e in entries], np.intp) for k in (0, 1))
        self._entries: Integers = np.array([a for *_, a in entries], dtype)
        self._starts = np.searchsorted(columns, np.arange(len(form.bounds)))
        limits = (*form.sides, *form.bounds[split:])
        ends = [[int((limit or 0) * form.denominator) for limit in pair] for pair in limits]
        self._ends: Integers = np.array(ends, dtype).reshape(len(limits), 2).T.copy()
        self._no_low, self._no_high = (
            np.array([p[side] is None for p in limits], bool) for side in (0, 1)
        )

    def cut(self, duals: Integers) -> DualBound | None:
        """From weights followed by multipliers. None if it leans on a bound that is not there."""
        size, split = self._form.size, self._form.problem.integers
        reduced = np.add.reduceat(duals[self._rows] * self._entries, self._starts)
        charged = np.concatenate((duals[size:], reduced[split:]))
        positive = charged > 0
        if (
            not self._form.is_bounded
            and (np.where(positive, self._no_low, self._no_high) & (charged != 0)).any()
        ):
            return None
        numerator = int(charged @ np.where(positive, self._ends[0], self._ends[1]))
        return DualBound(duals[:size], duals[size:], reduced[:split], numerator)


def least(form: IntegerForm, cut: DualBound, lower: Integers, upper: Integers) -> Fraction:
    """The cut's bound at a node."""
    share = cut.reduced @ np.where(cut.reduced > 0, lower, upper)
    return Fraction(cut.numerator, form.denominator) + int(share)


def _most(costs: Integers, lower: Integers, widths: Integers) -> Integers:
    """The largest value of each row over a box."""
    most: Integers = costs @ lower + np.maximum(costs, 0) @ widths
    return most


class BoundPool:
    """The cuts that were last of use, in exact integers, with a float copy to choose among them."""

    def __init__(self, form: IntegerForm, capacity: int) -> None:
        self._form, size, integers = form, form.size, form.problem.integers
        self._widths = form.array(form.widths)
        self._lattice = form.array(form.lattice)
        # A row (w, -d, -c) gives the slack w·corner - d·x - c, in which the lattice step is taken.
        self._exact: Integers = np.zeros((capacity, size + integers + 1), form.dtype)
        self._rough = np.zeros((capacity, size + integers + 1))
        self._rough[:, -1] = 1e30
        self._last_use = np.zeros(capacity, np.int64)
        self._clock = 0

    def add(self, cut: DualBound) -> int:
        slot, size = int(self._last_use.argmin()), self._form.size
        row = self._exact[slot]
        row[:size], row[size:-1] = cut.weights, -cut.reduced
        row[-1] = -cut.numerator // self._form.denominator - cut.weights @ self._lattice
        norm = self._norm(slot)
        self._rough[slot, size:] = row[size:] / norm
        self._rough[slot, :size] = cut.weights * self._widths / norm
        self.touch(slot)
        return slot

    def touch(self, slots: Integers | int) -> None:
        self._clock += 1
        self._last_use[slots] = self._clock

    def rough_slacks(self, corners: Integers, lower: Integers, upper: Integers) -> Floats:
        """One row for each zone, one column for each slot. Negative suggests the cut removes it."""
        size = self._form.size
        costs = self._rough[:, size:-1]
        offsets = (
            self._rough[:, -1]
            + costs @ lower.astype(float)
            + np.maximum(costs, 0) @ (upper - lower).astype(float)
        )
        slacks: Floats = (corners / self._widths).astype(float) @ self._rough[:, :size].T
        slacks += offsets
        return slacks

    def slacks(
        self, slots: Integers, corners: Integers, lower: Integers, upper: Integers
    ) -> Integers:
        """Exactly: negative where the cut removes the zone from the node."""
        rows, size = self._exact[slots], self._form.size
        weights, costs = rows[:, :size].T, rows[:, size:-1]
        slacks: Integers = corners @ weights + (rows[:, -1] + _most(costs, lower, upper - lower))
        if not self._form.is_bounded:
            slacks[(corners == self._form.unlimited) @ (weights > 0)] = self._form.unlimited**2
        return slacks

    def rows(self, slots: Integers) -> Integers:
        """A copy of each of these cuts, once."""
        rows: Integers = self._exact[list(set(slots.tolist()))]
        return rows

    def fixable(
        self, slots: Integers, corners: Integers, lower: Integers, upper: Integers
    ) -> tuple[Integers, Integers]:
        """With a cut for each zone: the variables that must stay at each of their bounds."""
        rows, size = self._exact[slots], self._form.size
        costs, widths = rows[:, size:-1], upper - lower
        slacks = (rows[:, :size] * corners).sum(1) + rows[:, -1] + _most(costs, lower, widths)
        slacks, free = np.maximum(slacks, 0)[:, None], widths > 0
        return (costs < -slacks).all(0) & free, (costs > slacks).all(0) & free

    def gaps(
        self, corners: Integers, lower: Integers, upper: Integers, more: Integers | None
    ) -> tuple[Integers, Integers]:
        """How far each corner must fall along the first axis for a cut to remove its zone.

        The cuts are the pool's and some more. It also gives the best of them.
        """
        size, unlimited = self._form.size, self._form.unlimited
        rows = self._exact[self._last_use > 0]
        rows = rows if more is None else np.concatenate((more, rows))
        if not len(rows) or not len(corners):
            return np.full(len(corners), unlimited, self._form.dtype), rows[:0]
        slacks = corners @ rows[:, :size].T + (
            rows[:, -1] + _most(rows[:, size:-1], lower, upper - lower)
        )
        steps = (1 - 2 * (slacks < 0).astype(self._form.dtype)) * unlimited
        steps = np.where(rows[:, 0] > 0, slacks // np.maximum(rows[:, 0], 1) + 1, steps)
        if not self._form.is_bounded:
            steps[(corners == unlimited) @ (rows[:, :size].T > 0)] = unlimited
        return steps.min(1), rows[list(set(steps.argmin(1).tolist()))]

    def distance(self, slot: int, slacks: Integers) -> Floats:
        norm = self._norm(slot)
        if not self._form.is_bounded:
            slacks = np.minimum(slacks, norm << 100, dtype=object)
        distances: Floats = (slacks / norm).astype(float)
        return distances

    def _norm(self, slot: int) -> int:
        """What turns a slack into a distance along the widths. A Farkas ray has no weights."""
        row = self._exact[slot]
        return int(row[: self._form.size] @ self._widths) or int(abs(row).max()) // 2**40 + 1
