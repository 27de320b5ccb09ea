"""Pareto local search: good incumbents early make the tree small.

After Paquete, Chiarandini and Stützle, "Pareto local optimum sets in the biobjective traveling
salesman problem: an experimental study" (2004).
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from rvf_exact.model.model import Part
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.search import Technique
from rvf_exact.stopping import poll

_MOST_MOVES = 300  # each way, since their pairs are held in memory
_FEW_ROWS = 8  # are quicker to try on every pair than to screen (benchmark: roster)
_ENTRIES_AT_ONCE = 30_000
_NEAREST = 12  # known points, which match most neighbours before the rest are tried


class LocalSearch(Technique):
    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.suits_local_search

    @cached_property
    def _neighbourhood(self) -> "_Neighbourhood":
        return _Neighbourhood(self.form)

    def after_part(self, stamp: int) -> None:
        search, incumbent = self.search, self.search.incumbent
        while len(fresh := incumbent.since(stamp)):
            poll()
            search.heartbeat()
            stamp = int(fresh[0]) + 1
            origin = incumbent.parts[incumbent.owners[stamp - 1]]
            for neighbour in self._neighbourhood.improvements(origin, incumbent.staircase):
                search.add(neighbour)
                search.statistics.neighbours += 1


class _Neighbourhood:
    """A move changes one or two variables by 1. It only proposes parts, which get checked."""

    def __init__(self, form: IntegerForm) -> None:
        self._form, count = form, len(form.bounds)
        self._matrix = np.zeros((len(form.all_rows), count), np.int64)
        for i, row in enumerate(form.all_rows):
            self._matrix[i, [j for j, _ in row]] = [a for _, a in row]
        self._lower, self._upper = (
            form.array([int(b[side] or 0) for b in form.bounds]) for side in (0, 1)
        )
        self._is_wide = bool((self._upper - self._lower > 1).any())
        limits = [
            (i, sign, sign * int(side))
            for i, pair in enumerate(form.sides, form.size)
            for sign, side in zip((-1, 1), pair, strict=True)
            if side is not None
        ]
        rows, signs, self._limits = np.array(limits, np.int64).reshape(-1, 3).T
        self._rows = self._matrix[rows] * signs[:, None]

    def improvements(self, part: Part, known: Integers) -> Iterator[Part]:
        """Feasible neighbours that no known column matches, nor another neighbour before them.

        Over wide ranges, those that dominate the part itself are given alone, if there are any: the
        rest would lead astray. Among binaries the rest pay (benchmark: knapsacks, 2 objectives).
        """
        x, size = self._form.array(part), self._form.size
        up, down = np.flatnonzero(x < self._upper), np.flatnonzero(x > self._lower)
        # The last move does nothing, so pairs of moves include the single ones.
        columns = np.concatenate((up[:_MOST_MOVES], down[:_MOST_MOVES], [0]))
        signs = np.concatenate(
            (np.ones_like(up[:_MOST_MOVES]), -np.ones_like(down[:_MOST_MOVES]), [0])
        )
        effects, here = self._matrix[:size, columns] * signs, self._matrix[:size] @ x
        gains = np.any([axis < -axis[:, None] for axis in effects], 0)  # in some objective
        loads, room = self._rows[:, columns] * signs, self._limits - self._rows @ x
        first, second = _fitting_pairs(np.tril(gains, -1), loads, room)
        images = effects[:size, first] + effects[:size, second] + here[:size, None]
        if not len(first):
            return
        change = images - here[:size, None]
        better = np.flatnonzero((change <= 0).all(0) & (change < 0).any(0))
        positions = better if len(better) and self._is_wide else np.arange(len(first))
        images = images[:, positions]
        known = known.compress((known <= images.max(1)[:, None]).all(0), 1).T
        distances = abs((known - here[:size]) / self._form.array(self._form.widths)).sum(1)
        order = known[distances.argsort(kind="stable")]
        for point in order[:_NEAREST]:
            free = (images < point[:, None]).any(0)
            images, positions = images[:, free], positions[free]
        for block in range(_NEAREST, len(order), 128):
            free = (images < order[block : block + 128, :, None]).any(1).all(0)
            images, positions = images[:, free], positions[free]
        while len(positions):
            best = images.sum(0).argmin()
            moved = x.copy()
            for move in (first[positions[best]], second[positions[best]]):
                moved[columns[move]] += signs[move]
            yield tuple(moved.tolist())
            free = (images < images[:, best, None]).any(0)
            images, positions = images[:, free], positions[free]


def _fitting_pairs(pairs: Integers, loads: Integers, room: Integers) -> tuple[Integers, Integers]:
    """Of these pairs of columns, those whose sum is at most the room, in each row."""
    is_tight = 2 * loads.max(1) > room
    loads, room = loads[is_tight], room[is_tight]
    if len(room) > _FEW_ROWS:  # a move that breaks a row needs a partner that eases it
        moves, broken = np.nonzero(room < loads.T)
        moves, starts = np.unique(moves, return_index=True)
        partners = np.ones_like(pairs)
        partners[moves] = np.logical_and.reduceat((loads < 0)[broken], starts)
        pairs &= partners & partners.T
    first, second = np.nonzero(pairs)
    for start in range(0, len(room), step := 1 + _ENTRIES_AT_ONCE // (len(first) + 1)):
        rows, limits = loads[start : start + step], room[start : start + step, None]
        fits = (rows[:, first] + rows[:, second] <= limits).all(0)
        first, second = first[fits], second[fits]
    return first, second
