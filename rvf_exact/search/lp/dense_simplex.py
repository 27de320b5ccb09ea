"""The plain simplex for small or dense LPs, with a parametric walk and HiGHS's proposals."""

from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mat, fmpz_mat

from rvf_exact.geometry.rational import Interval, dot
from rvf_exact.linear.simplex import Simplex, SparseRow, UnboundedObjective
from rvf_exact.stopping import poll

if TYPE_CHECKING:
    from rvf_exact.search.lp.highs import BasisProposer

# With so many entries, asking HiGHS for a basis costs about as much as so many exact pivots.
_LARGE, _STEPS_BEFORE_ASKING = 2500, 10


class DenseSimplex(Simplex):
    def __init__(self, rows: Sequence[SparseRow], bounds: Sequence[Interval]) -> None:
        super().__init__(rows, bounds)
        self._proposer: list[BasisProposer] = []  # made on demand, and shared with the copies

    def move_to(self, basic: Collection[int], at_upper: Collection[int]) -> None:
        """Take a proposed basis, unless it is singular. A bad proposal only costs time."""
        count = self.columns
        nonbasic = [i for i in range(len(self._lower)) if i not in basic]
        columns = [j for j in range(count) if j in basic]
        tight = [i for i in nonbasic if i >= count]
        if len(nonbasic) != count:
            return
        if set(nonbasic) != set(self._nonbasic):
            entries = [self._rows[i - count][j] for i in tight for j in columns]
            core = fmpz_mat(len(tight), len(tight), entries)
            if not (determinant := abs(core.det())):
                return
            inverse, denominator = fmpq_mat(core).inv().numer_denom()
            adjugate = inverse * (determinant // denominator)
            self._inverse = fmpz_mat(count, count)
            for position, entry in enumerate(adjugate.entries()):
                row, slot = divmod(position, len(tight))
                self._inverse[columns[row], count - len(tight) + slot] = entry
            self._determinant, self._nonbasic = int(determinant), nonbasic
        self._at_upper, self._values = set(at_upper), None

    def trade(self, first: int, second: int) -> Iterator[None]:
        """From an optimum of one variable to that of another, pausing at each vertex on the way.

        Each pivot gives up the least of the first for a unit of the second, so every vertex of
        their frontier is visited. Ties follow Bland's rule.
        """
        goals = [self._on_columns({variable: 1}) for variable in (first, second)]
        while True:
            poll()
            best: tuple[int, int, int, int] | None = None
            for slot, (loss, gain) in enumerate(zip(*map(self._price, goals), strict=True)):
                variable, sign = self._nonbasic[slot], 1 if gain < 0 else -1
                if gain and self._can_move(variable, sign):
                    order = -1 if best is None else sign * loss * best[1] - best[0] * abs(gain)
                    if (
                        best is None
                        or order < 0
                        or (order == 0 and variable < self._nonbasic[best[2]])
                    ):
                        best = sign * loss, abs(gain), slot, sign
            if best is None:
                return
            if (moved := self._step(best[2], best[3], {})) is None:
                raise UnboundedObjective
            if moved:
                yield

    def rate(self, variable: int, direction: Sequence[Fraction | int]) -> Fraction:
        """A row's value at a point of the columns, or its change along a direction."""
        return dot(self._rows[variable - self.columns], direction) / self._scale[variable]

    def _jumps(self, steps: int, costs: fmpz_mat) -> bool:
        if steps != _STEPS_BEFORE_ASKING or self.columns * len(self._rows) < _LARGE:
            return False
        from rvf_exact.search.lp.highs import BasisProposer  # slow to load, and seldom needed

        if not self._proposer:
            rows = [[(j, fmpq(a)) for j, a in enumerate(row) if a] for row in self._rows]
            self._proposer.append(BasisProposer(rows, self.columns))
        lower, upper = (
            [b if b is None else fmpq(b, self._denominator) for b in side]
            for side in (self._lower, self._upper)
        )
        weights = {j: fmpq(a) for j, a in enumerate(costs.entries()) if a}
        if basis := self._proposer[0].propose(weights, lower, upper):
            self.move_to(*basis)
        return True
