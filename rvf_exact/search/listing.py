"""The parts of a pure integer problem, listed in arrays, one choice at a time.

A *state* is what the choices so far add to each objective and row. One goes when a row can no
longer hold, or when another is at least as good in everything, as in Nemhauser and Ullmann,
"Discrete dynamic programming and capital allocation" (1969). No LP is solved, so many objectives
cost little. It gives up where the states would grow too many.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain

import numpy as np

from rvf_exact.geometry.rational import Interval, Vector, scaled
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.implied_integers import half_rows
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, Outcome, Progress, Slice, error_from_ideal, guarantee_of
from rvf_exact.search.dominance import ROOM, Array, nondominated
from rvf_exact.stopping import Stopped, poll, stop_when

_FEW_PARTS = 2**21  # are listed whatever it takes, which is under a second with few rows
_FEW_STATES, _FEW_ROWS = 2**12, 4  # among so few, dominance always repays its cost
_MOST_ENTRIES = 2**23  # in one array of states
_KEPT_AT_A_STOP = 2000
# Operations on words, of which a second has about 500 million. The tree's time also grows
# about so fast with the objectives (benchmark: knapsacks).
_WORK, _GROWTH, _MOST_WORK = 10**8, 5, 2 * 10**10
_WORK_OF_A_REPORT = 2 * 10**6  # about a node's time, since a brief try is limited in reports


class _TooMany(Exception):
    """The tree is likely to be quicker."""


def listed(
    problem: Problem, bounds: Sequence[Interval], ideal: Vector, control: Control
) -> Outcome | None:
    """None if it gives up."""
    guarantee = partial(guarantee_of, error_from_ideal((), ideal), len(ideal))
    listing = _Listing(problem, bounds, lambda steps: control.report(Progress(steps, 0, guarantee)))
    try:
        listing.run()
    except _TooMany:
        return None
    except Stopped:
        with stop_when(None):
            slices = listing.so_far()
        return Outcome(slices, guarantee_of(error_from_ideal(slices, ideal), len(ideal)))
    return Outcome(listing.slices(*listing.finished))


def _steps(width: int) -> Iterator[int]:
    """Some of them add up to each number from 0 to the width."""
    step = 1
    while width > 0:
        yield (taken := min(step, width))
        width, step = width - taken, 2 * step


class _Listing:
    """States are columns: the objectives, and then by how much each row is broken at the least.

    A state's *code* has the variables' distances from their lower bounds, as mixed-radix digits.
    """

    def __init__(
        self, problem: Problem, bounds: Sequence[Interval], report: Callable[[int], None]
    ) -> None:
        self._report, self._steps, self._unreported = report, 0, 0
        self._problem, self._size = problem, len(problem.objectives)
        self._lows = [int(low or 0) for low, _ in bounds]
        self._radices = [int(high or 0) - int(low or 0) + 1 for low, high in bounds]
        goals, self._scales = zip(*map(scaled, problem.objectives), strict=True)
        halves, sides = [*half_rows(problem.rows, problem.row_bounds)], [0] * self._size
        matrix = np.zeros((self._size + len(halves), len(bounds)), object)
        matrix[: self._size] = goals
        for i, (_, _, row, side) in enumerate(halves, self._size):
            entries, scale = scaled([-a for _, a in row])
            matrix[i, [j for j, _ in row]] = entries
            sides.append(math.floor(-side * scale))
        # Short rows first: one that is finished no longer keeps states apart.
        supports = sorted(([j for j, _ in row] for _, _, row, _ in halves), key=len)
        order = dict.fromkeys(chain(*supports, range(len(bounds))))
        choices = [(j, step) for j in order for step in _steps(self._radices[j] - 1)]
        effects = matrix[:, [j for j, _ in choices]] * np.array([s for _, s in choices], object)
        start = matrix @ np.array(self._lows, object) - np.array(sides, object)
        # What the choices from each on can still take off a row, and add to it.
        falls, rises = (
            np.cumsum(np.column_stack((part, 0 * start))[self._size :, ::-1], 1)[:, ::-1]
            for part in (np.minimum(effects, 0), np.maximum(effects, 0))
        )
        reach = (abs(effects).sum(1) + abs(start)).max()
        dtype = np.min_scalar_type(-reach - 1) if reach < ROOM else np.dtype(object)
        self._effects, self._falls, self._rises = (a.astype(dtype) for a in (effects, falls, rises))
        self._codes = [step * math.prod(self._radices[:j]) for j, step in choices]
        self._count = math.prod(self._radices)
        codes = np.zeros(1, np.int64 if self._count < 2**62 else object)
        self._open = [(0, start.astype(dtype)[:, None], codes)] * (min(self._radices) > 0)
        self.finished = np.zeros((self._size, 0), dtype), codes[:0]
        self._work = min(_WORK * _GROWTH ** max(self._size - 2, 0), _MOST_WORK)
        self._spent, self._ahead = 0, 1

    def run(self) -> None:
        last = len(self._codes)
        while self._open:
            poll()
            level, states, codes = self._open[-1]
            self._spent, self._ahead = 0, max(1, (last - level) // 2)
            self._charge(states.size * (100 if states.dtype == object else 10))
            states, codes = self._pruned(level, states, codes)
            if level == last or not len(codes):
                self.finished = self._joined(states, codes)
                following = []
            else:
                shifted = states + self._effects[:, level, None], codes + self._codes[level]
                following = [(level + 1, *shifted), (level + 1, states, codes)]
                if 2 * states.size <= _MOST_ENTRIES:
                    following = [
                        (level + 1, np.hstack((states, shifted[0])), np.append(codes, shifted[1]))
                    ]
            self._open[-1:] = following
            self._work -= self._spent
            self._steps += 1
            self._report(self._steps)

    def _charge(self, work: int) -> None:
        """Later choices are likely to cost as much as this one."""
        self._spent += work
        if self._count > _FEW_PARTS and self._spent * self._ahead > self._work:
            raise _TooMany
        reports, self._unreported = divmod(self._unreported + work, _WORK_OF_A_REPORT)
        for _ in range(reports):
            self._report(self._steps)

    def _pruned(self, level: int, states: Array, codes: Array) -> tuple[Array, Array]:
        size = self._size
        rows = (
            np.flatnonzero(self._effects[size:, level - 1])
            if level
            else np.arange(len(states) - size)
        )
        fits = (states[size + rows] <= -self._falls[rows, level, None]).all(0)
        states, codes = states.compress(fits, 1), codes[fits]
        # Beyond the point where a row can no longer break, more room is no better.
        states[size + rows] = np.maximum(states[size + rows], -self._rises[rows, level, None])
        if not len(codes) or level == len(self._codes):
            return states, codes
        is_short = len(codes) << len(self._codes) - level <= _FEW_PARTS
        if is_short and (len(codes) > _FEW_STATES or len(states) > size + _FEW_ROWS):
            return states, codes
        kept = nondominated(states, self._charge)
        return states[:, kept], codes[kept]

    def _joined(self, states: Array, codes: Array) -> tuple[Array, Array]:
        points = np.hstack((self.finished[0], states[: self._size]))
        kept = nondominated(points)
        return points[:, kept], np.append(self.finished[1], codes)[kept]

    def so_far(self) -> list[Slice]:
        """With some of the states that are solutions as they stand."""
        for _, states, codes in self._open[-1:]:
            solved = np.flatnonzero((states[self._size :] <= 0).all(0))
            best = solved[
                states[: self._size, solved].sum(0).argsort(kind="stable")[:_KEPT_AT_A_STOP]
            ]
            return self.slices(*self._joined(states[:, best], codes[best]))
        return self.slices(*self.finished)

    def slices(self, points: Array, codes: Array) -> list[Slice]:
        digits = []
        for low, radix in zip(self._lows, self._radices, strict=True):
            digits.append([low + a for a in (codes % radix).tolist()])
            codes = codes // radix
        axes = []
        for axis, scale, constant in zip(
            points.tolist(), self._scales, self._problem.constants, strict=True
        ):
            values = {
                a: Fraction(a, scale) + constant if constant else Fraction(a, scale)
                for a in set(axis)
            }
            axes.append(map(values.__getitem__, axis))
        pairs = zip(zip(*digits, strict=True), zip(*axes, strict=True), strict=True)
        return [Slice(part, UpperImage.of([point])) for part, point in pairs]
