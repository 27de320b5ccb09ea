"""HiGHS's MILP solver, as a source of integer parts. Each gets solved again exactly."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from rvf_exact.children import proposed_in_child
from rvf_exact.geometry.rational import Interval, scaled
from rvf_exact.model.model import Part
from rvf_exact.search.lp.highs import COST_SCALE, Entries, Floats, float_bounds, loaded, run

TIE_BREAK = 1e-3  # the weight of the other objectives, so that a part is likely to be efficient
_SOLUTIONS_KEPT = 3  # earlier ones are seldom efficient, and each costs a slice
# It gets few nodes, so what pays only in a long search is off.
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "mip_improving_solution_save": True,
    "mip_rel_gap": 0,
    "mip_abs_gap": 1e-3 * COST_SCALE,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


class Milp:
    """Goals and rows, each divided by its largest entry. The first columns are the integers."""

    def __init__(
        self,
        goals: Floats,
        rows: Sequence[Sequence[tuple[int, Fraction | int]]],
        bounds: Sequence[Interval],
        sides: Sequence[Interval],
        integers: int,
    ) -> None:
        self._goals, self._integers, largest = goals, integers, abs(goals).max(1, initial=0)
        self._units = np.where(largest, largest, 1)
        entries = [[(j, a) for j, a in enumerate(g) if a] for g in goals / self._units[:, None]]
        sizes = list[Fraction]()
        for row in rows:
            values, denominator = scaled([a for _, a in row])
            size = max(map(abs, values), default=1)
            entries.append([(j, a / size) for (j, _), a in zip(row, values, strict=True)])
            sizes.append(Fraction(size, denominator))
        self._matrix, limits = Entries.of(entries), [*bounds, *[(None, None)] * len(goals), *sides]
        self._limits = float_bounds(limits, [*[1] * (len(bounds) + len(goals)), *sizes])

    def parts(
        self, weights: Floats, levels: Floats, nodes: int, cutoff: float = np.inf
    ) -> tuple[list[Part], int]:
        """The best few that keep the goals to the levels, and the simplex iterations it took."""
        solve = partial(self._solve, weights, levels, nodes, cutoff * COST_SCALE)
        return proposed_in_child(solve, (list[Part](), 0))

    def _solve(
        self, weights: Floats, levels: Floats, nodes: int, cutoff: float
    ) -> tuple[list[Part], int]:
        count, lower, upper = self._integers, self._limits[0], self._limits[1].copy()
        upper[self._goals.shape[1] :][: len(levels)] = levels / self._units
        highs = loaded(weights @ self._goals * COST_SCALE, self._matrix, lower, upper)
        highs.resetOptions()
        for name, value in (_OPTIONS | {"mip_max_nodes": nodes, "objective_bound": cutoff}).items():
            highs.setOptionValue(name, value)
        highs.changeColsIntegrality(
            count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)
        )
        run(highs)
        found = [s for s in highs.getSavedMipSolutions() if s.objective < cutoff][::-1]
        parts = [tuple(map(round, s.col_value[:count])) for s in found[:_SOLUTIONS_KEPT]]
        return parts, highs.getInfo().simplex_iteration_count
