"""Reliability branching, after Achterberg, Koch and Martin, "Branching rules revisited" (2005)."""

import math

import numpy as np

from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.node import Branch
from rvf_exact.search.branch_and_bound.tree.search import Search, Technique
from rvf_exact.search.branch_and_bound.tree.visit import Visit
from rvf_exact.search.lp.highs import Floats

# A trial is two LPs. So a variable gets few in all, and a node only a few (benchmark: gap 25).
_RELIABLE, _MOST_TRIALS = 2, 6


class PseudoCosts(Technique):
    """The mean fall in depth for a unit move, for each side and variable."""

    def __init__(self, search: Search) -> None:
        super().__init__(search)
        self._sums, self._counts = np.zeros((2, 2, self.form.problem.integers))

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.is_weak

    def closed(self, visit: Visit) -> None:
        self._learn(visit.node.origin, 0)

    def narrowed(self, visit: Visit, x: Floats, columns: Integers, depth: float) -> Integers:
        """Those of which little is known get a trial of each side."""
        self._learn(visit.node.origin, depth)
        if len(columns) == 1:
            return columns
        counts, fractions = self._counts[:, columns], x[columns] % 1
        distances = np.array([fractions, 1 - fractions])
        usual = self._sums.sum() / max(self._counts.sum(), 1) or 1
        falls = distances * (self._sums[:, columns] + 0.1 * usual) / (counts + 0.1)
        unsure = np.flatnonzero(counts.min(0) < _RELIABLE)
        promising = unsure[np.argsort(-falls[:, unsure].prod(0), kind="stable")]
        for k in promising[:_MOST_TRIALS].tolist():
            for side in (0, 1):
                branch = Branch(int(columns[k]), side, distances[side, k], depth)
                falls[side, k] = self._learn(branch, self._trial(visit, branch, x[branch.column]))
        return columns[[np.maximum(falls, 1e-3 * falls.max() + 1e-12).prod(0).argmax()]]

    def _trial(self, visit: Visit, branch: Branch, x: float) -> float:
        assert self.search.floats is not None
        self.search.statistics.work += 1
        low, high = usual = float(visit.lower[branch.column]), float(visit.upper[branch.column])
        limits = (math.ceil(x), high) if branch.side else (low, math.floor(x))
        return -self.search.floats.proposer.trial(branch.column, limits, usual)

    def _learn(self, branch: Branch | None, depth: float) -> float:
        """From the depth that the branch led to. Gives the fall."""
        if branch is None:
            return 0
        fall = max(branch.depth - max(depth, 0), 0)
        self._sums[branch.side, branch.column] += fall / max(branch.distance, 0.01)
        self._counts[branch.side, branch.column] += 1
        return fall
