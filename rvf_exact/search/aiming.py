"""Slices from HiGHS's MILP solver, aimed at a candidate frontier that they may refute."""

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest

import numpy as np
from numpy.typing import NDArray

from rvf_exact.geometry.rational import Vector
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slice, ranges_of
from rvf_exact.search.lp.highs import Floats
from rvf_exact.search.lp.milp import TIE_BREAK, Milp
from rvf_exact.search.slices import PrimalSlicer

# Most candidates fall to the root's heuristics, so each target gets those before any gets a tree.
_NODES_IN_EACH_ROUND = (1, 100, 3000)
_MOST_TARGETS = 400  # more than a time limit of minutes gets through
# In ranges: how far below a target counts as beating it, as enough, and as a tie.
_LEAST_DEPTH, _CLEAR_DEPTH, _NEARLY_LEVEL = 1e-6, 0.01, 1e-9


def aimed_slices(problem: Problem, corners: Sequence[Vector]) -> Iterator[Slice]:
    """Try to beat each point of a candidate, to fill its gaps, and to pass its ends.

    The corners are its cells' vertices, in minimised form. Every objective must be bounded.
    """
    try:
        aimer = _Aimer(problem, corners)
    except OverflowError:  # floats cannot help here, and a proposal is never needed
        return
    slicer, seen = PrimalSlicer(problem), set()
    reached = np.empty((0, len(problem.objectives)))
    for nodes in _NODES_IN_EACH_ROUND:
        for target in aimer.targets:
            if (reached < target - _CLEAR_DEPTH * aimer.varies + _NEARLY_LEVEL).all(1).any():
                continue
            for part in aimer.parts_below(target, nodes):
                if part not in seen and (found := slicer.slice(part)) is not None:
                    reached = np.concatenate((reached, aimer.placed(found.image.vertices)))
                    yield found
                seen.add(part)


class _Aimer:
    """Points are in units of the candidate's ranges. A last column t says how far below one is."""

    def __init__(self, problem: Problem, corners: Sequence[Vector]) -> None:
        self._problem, size = problem, len(problem.objectives)
        pairs = zip(ranges_of(corners), zip(*corners, strict=True), strict=True)
        self._widths = [w if len(set(axis)) > 1 else max(abs(axis[0]), w) for w, axis in pairs]
        self._widths = self._widths or [1] * size
        goals = zip(problem.objectives, self._widths, strict=True)
        rows = [[*(float(a / width) for a in costs), -1] for costs, width in goals]
        depth = np.array([*rows, [0] * len(problem.columns) + [1]], float)
        bounds = [*problem.bounds, (None, None)]
        self._milp = Milp(depth, problem.rows, bounds, problem.row_bounds, problem.integers)
        self.varies = np.array([any(costs) for costs in problem.objectives])
        steps = [(problem.lattice_step(k) or 0) / width for k, width in enumerate(self._widths)]
        self.targets = _targets(self.placed(corners), self.varies, np.array(steps, float) / 2)

    def placed(self, points: Sequence[Vector]) -> Floats:
        offsets = list(zip(self._problem.constants, self._widths, strict=True))
        rough = [
            [
                min(max((a - b) / width, -1e15), 1e15)
                for a, (b, width) in zip(p, offsets, strict=True)
            ]
            for p in points
        ]
        return np.array(rough, float).reshape(len(points), len(offsets))

    def parts_below(self, target: Floats, nodes: int) -> list[tuple[int, ...]]:
        """Minimise t such that each objective is at most the target's plus t."""
        most = -_LEAST_DEPTH if np.isfinite(target[self.varies]).all() else np.inf
        levels = np.append(np.where(self.varies, target, np.inf), most)
        weights = np.append(np.full(len(target), TIE_BREAK), 1 + TIE_BREAK * len(target))
        return self._milp.parts(weights, levels, nodes)[0]


def _targets(points: Floats, varies: NDArray[np.bool_], half_steps: Floats) -> list[Floats]:
    """Corners to get below: the candidate's points, its gaps and its ends, in turns."""
    best = points.min(0) if len(points) else np.zeros(len(varies))
    ends = [np.where(axis, best, np.inf) for axis in np.eye(len(varies), dtype=bool)[varies]]
    # A vertex that two segments share is at no gap.
    distinct, uses = np.unique(points, axis=0, return_counts=True)
    loose = distinct[uses == 1]
    gaps = []
    for point in _scattered(loose)[:_MOST_TARGETS]:
        distances = abs(loose - point).max(1)
        for other in distances.argsort(kind="stable")[1 : 2 * len(varies) - 1]:
            corner = np.maximum(point, loose[other])
            if not (points < corner)[:, varies].all(1).any():
                gaps.append((-distances[other], tuple(corner)))
    widest = [np.array(corner) for _, corner in sorted(set(gaps))]
    # To beat a point, a tie will do in an objective that moves in whole steps.
    own = _scattered(distinct)[:_MOST_TARGETS] + half_steps
    turns = chain.from_iterable(zip_longest(own, widest, ends))
    return [target for target in turns if target is not None][:_MOST_TARGETS]


def _scattered(points: Floats) -> Floats:
    """In an order whose every beginning is spread over them all."""
    return points[((np.arange(len(points)) * 0.6180339887 + 0.5) % 1).argsort()]
