"""Bounds that the rows and the zones' limits on the objectives imply, without an LP.

After Savelsbergh, "Preprocessing and probing techniques for mixed integer programming problems".
"""

from operator import is_

import numpy as np

from rvf_exact.search.branch_and_bound.domains.rows import HalfRows
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit

_MOST_ROUNDS = 8  # a cycle of rows can creep on for as long as its bounds are wide


class Propagation(Technique):
    def __init__(self, search: Search) -> None:
        super().__init__(search)
        form, self._halves, split = self.form, HalfRows(self.form), self.form.problem.integers
        entries = [(i, j, a) for i, row in enumerate(self._halves.rows) for j, a in row]
        sides = self._halves.sides
        self._rows, self._columns = (np.array([e[k] for e in entries], np.intp) for k in (0, 1))
        self._entries, self._sides = form.array([a for *_, a in entries]), form.array(sides)
        self._is_rising, self._sizes = self._entries > 0, abs(self._entries)
        self._best = self._columns + split * self._is_rising
        self._starts = np.searchsorted(self._rows, np.arange(len(sides)))
        self._axes, self._lattice = self._halves.axes, form.array(form.lattice)
        self._settled: tuple[object, object, object] = None, None, None

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.is_weak

    def tighten(self, visit: Visit) -> bool:
        state = visit.lower, visit.upper, visit.corners
        if not len(self._sides) or all(map(is_, state, self._settled)):
            return False
        room = -self._sides
        room[: len(self._axes)] += (visit.corners.max(0) - self._lattice)[self._axes]
        for _ in range(_MOST_ROUNDS):
            if not self._round(visit, room):
                break
        self._settled = visit.lower, visit.upper, visit.corners
        return visit.lower is not state[0]

    def _round(self, visit: Visit, room: Integers) -> bool:
        lower, upper = visit.lower, visit.upper
        best = np.concatenate((lower, upper))[self._best]
        slacks = np.add.reduceat(self._entries * best, self._starts) + room
        if slacks[row := int(slacks.argmin())] < 0:
            visit.log("apply", [self._halves.slot(visit, row)])
            return bool(visit.close())
        slacks = slacks[self._rows]
        if not len(hits := np.flatnonzero(self._sizes * (upper - lower)[self._columns] > slacks)):
            return False
        steps, is_rising = slacks[hits] // self._sizes[hits], self._is_rising[hits]
        ends, columns = best[hits] + np.where(is_rising, -steps, steps), self._columns[hits]
        visit.lower, visit.upper = lower.copy(), upper.copy()
        np.maximum.at(visit.lower, columns[is_rising], ends[is_rising])
        # Where the two would cross, the next round finds the row that fails.
        falls = ~is_rising & (ends >= visit.lower[columns])
        np.minimum.at(visit.upper, columns[falls], ends[falls])
        if visit.logger is not None:
            self._prove(visit, (lower, upper), hits, ends)
        return True

    def _prove(
        self, visit: Visit, old: tuple[Integers, Integers], hits: Integers, ends: Integers
    ) -> None:
        fixed: dict[int, tuple[list[int], list[int]]] = {}
        done = set[tuple[int, bool]]()
        for hit, end in zip(hits.tolist(), ends.tolist(), strict=True):
            j, rises = int(self._columns[hit]), bool(self._is_rising[hit])
            if end == (visit.lower if rises else visit.upper)[j] and (j, rises) not in done:
                done.add((j, rises))
                row = int(self._rows[hit])
                if end == old[rises][j]:
                    fixed.setdefault(self._halves.slot(visit, row), ([], []))[rises].append(j)
                else:
                    self._halves.prove_bound(visit, row, j, end, rises)
        for slot, columns in fixed.items():
            visit.log("fix", [slot], *columns)
