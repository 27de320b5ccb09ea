"""Reliability branching: learn how much each variable's branches raise the LP, and pick by that."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rvf_exact.search.branch_and_bound.integer_form import Integers
from rvf_exact.search.lp.highs import Floats

_RELIABLE = 2
_MOST_TRIALS = 6


class Branch(NamedTuple):
    """A variable moved by some distance, down (0) or up (1), from an LP of some depth."""

    column: int
    side: int
    distance: float
    depth: float


class PseudoCosts:
    """The mean fall in depth for a unit move, for each side and variable."""

    def __init__(self, integers: int) -> None:
        self._sums, self._counts = np.zeros((2, integers)), np.zeros((2, integers))

    def learn(self, branch: Branch, depth: float) -> float:
        """From the depth that the branch led to. Gives the fall."""
        fall = max(branch.depth - max(depth, 0), 0)
        self._sums[branch.side, branch.column] += fall / max(branch.distance, 0.01)
        self._counts[branch.side, branch.column] += 1
        return fall

    def choose(
        self, x: Floats, columns: Integers, depth: float, trial: Callable[[int, int], float]
    ) -> int:
        """Of these fractional columns. Those of which little is known get a trial of each side."""
        if len(columns) == 1:
            return int(columns[0])
        counts, fractions = self._counts[:, columns], x[columns] % 1
        distances = np.array([fractions, 1 - fractions])
        usual = self._sums.sum() / max(self._counts.sum(), 1) or 1
        falls = distances * (self._sums[:, columns] + 0.1 * usual) / (counts + 0.1)
        unsure = np.flatnonzero(counts.min(0) < _RELIABLE)
        if len(unsure):
            promising = unsure[np.argsort(-falls[:, unsure].prod(0), kind="stable")]
            for k in promising[:_MOST_TRIALS].tolist():
                for side in (0, 1):
                    branch = Branch(int(columns[k]), side, distances[side, k], depth)
                    falls[side, k] = self.learn(branch, trial(branch.column, side))
        return int(columns[np.maximum(falls, 1e-3 * falls.max() + 1e-12).prod(0).argmax()])
