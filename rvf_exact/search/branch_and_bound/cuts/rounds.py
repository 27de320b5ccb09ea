"""Rounds of split cuts at the root, aimed at points all along the relaxation's frontier.

Only the rows that bind are kept. Gomory cuts from the tableau cost more than they save.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from rvf_exact.search.branch_and_bound.cuts.separation import Separator
from rvf_exact.search.branch_and_bound.cuts.splits import Split, System, with_splits
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.lp.relaxations import suits_floats
from rvf_exact.search.lp.highs import COST_SCALE, Entries, Floats, is_optimal, loaded, run
from rvf_exact.stopping import poll

# Later rounds, and further rows at one point, mostly make the LP larger (benchmark: lotsizing).
_MOST_ROUNDS, _MOST_AT_A_POINT = 12, 30
# In widths: what a round must gain for another to follow, and all must gain to be kept.
_LEAST_GAIN_OF_A_ROUND, _LEAST_GAIN = 0.002, 0.01
_UNIT_OF_A_FUNCTION = 0.02  # its widths are mostly the window's, whatever the relaxation is like


def directions(size: int) -> list[Floats]:
    """A few weights, spread over the simplex and a little inside it."""
    steps = {2: 6, 3: 2}.get(size, 1)
    if steps == 1:
        return [*(np.eye(size) + 0.05), np.ones(size) / size]
    grid = (w for w in product(range(steps + 1), repeat=size) if sum(w) == steps)
    return [np.array(w) / steps + 0.02 for w in grid]


class _Rounds:
    def __init__(self, form: IntegerForm) -> None:
        self.system = System(form)
        self.splits: list[Split] = []
        self._separator = separator = Separator(self.system)
        self._costs = [weights @ form.rough_goals for weights in directions(form.size)]
        matrix = Entries.of([list(row.items()) for row in separator.rows.values()])
        self._highs = loaded(self._costs[0], matrix, *np.array(separator.limits).T.copy())
        self._longest = 10 + self.system.columns // 5
        self._tried: set[object] = set()
        self.binding: set[int] = set()

    def sweep(self, separate: bool) -> float:
        """Solve for each direction, and cut off its optimum. Gives the mean of those optima."""
        highs, count, values = self._highs, self.system.columns, []
        self.binding = set()
        for costs in self._costs:
            poll()
            highs.changeColsCost(count, np.arange(count, dtype=np.int32), COST_SCALE * costs)
            if not is_optimal(run(highs)):
                return -np.inf
            solution = highs.getSolution()
            values.append(costs @ solution.col_value)
            self.binding.update(np.flatnonzero(np.abs(solution.row_dual) > 1e-7).tolist())
            if separate:
                self._add(list(self._violated([*solution.col_value, *solution.row_value])))
        return float(np.mean(values))

    def _violated(self, values: list[float]) -> Iterator[Split]:
        separator = self._separator
        separator.move_to(values)
        candidates = sorted(separator.roundings(), key=lambda c: -c.violation)[:_MOST_AT_A_POINT]
        for candidate in candidates:
            poll()
            found = self.system.split(separator.exact(candidate.multipliers), candidate.at_upper)
            if found and 0 < len(found.row) <= self._longest and found.row not in self._tried:
                size = max(abs(a) for _, a in found.row)
                if found.side - sum(a * values[j] for j, a in found.row) > 1e-6 * size:
                    self._tried.add(found.row)
                    yield found

    def _add(self, splits: Sequence[Split]) -> None:
        separator, known = self._separator, len(self._separator.sizes)
        for split in splits:
            self.system.add(split)
        self.splits += splits
        separator.catch_up()
        for v in range(known, len(separator.sizes)):
            row = separator.rows[v]
            entries = np.array([*row], np.int32), np.array([*row.values()])
            self._highs.addRow(*separator.limits[v], len(row), *entries)


def split_cuts(form: IntegerForm) -> IntegerForm:
    if not any(form.rows):
        return form
    rounds, unit = _Rounds(form), _UNIT_OF_A_FUNCTION if form.source.graph else 1
    first = last = rounds.sweep(separate=True)
    for _ in range(_MOST_ROUNDS):
        before, last = last, rounds.sweep(separate=True)
        if not last - before > _LEAST_GAIN_OF_A_ROUND * unit:
            break
    if not rounds.sweep(separate=False) - first > _LEAST_GAIN * unit:
        return form
    return with_splits(form, rounds.splits, rounds.binding)


def distance_to_relaxation(form: IntegerForm, points: Integers) -> float:
    """How much better its weighted sums are than those of the known points, in widths."""
    if not (suits_floats(form) and any(form.rows)):
        return -np.inf
    rough = (points / form.array(form.widths)).astype(float)
    known = np.mean([(rough @ w).min(initial=np.inf) for w in directions(form.size)])
    return float(known - _Rounds(form).sweep(separate=False))
