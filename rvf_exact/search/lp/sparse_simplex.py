"""An exact simplex method whose pivots take time only for the entries that they touch.

A dual simplex makes the basis feasible, and a primal one optimal. Where that takes many pivots,
HiGHS proposes a basis, and the exact pivots go on from there.
"""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING

from flint import fmpq

from rvf_exact.geometry.rational import Interval, Vector, exact, fraction
from rvf_exact.linear.simplex import Costs, Limit, LpStatus, SparseRow, UnboundedObjective
from rvf_exact.search.lp.basis import ONE, ZERO, Basis, Matrix
from rvf_exact.search.lp.factors import Sparse
from rvf_exact.stopping import poll

if TYPE_CHECKING:
    from rvf_exact.search.lp.highs import BasisProposer

_STALLS_BEFORE_BLAND = 40  # that rule cannot cycle but is slow, so it waits for signs of a cycle
# A start with so many violations is far off. Loading HiGHS costs about so many entries' work.
_VIOLATIONS_BEFORE_ASKING, _EFFORT_OF_LOADING = 60, 4000


class SparseSimplex:
    """It has the interface of ``Simplex``, and numbers its variables in the same way."""

    def __init__(self, rows: Sequence[SparseRow], bounds: Sequence[Interval]) -> None:
        self.columns = len(bounds) - len(rows)
        self._matrix = Matrix.of(rows, self.columns)
        basis = Basis.of(self._matrix, set(range(self.columns)))
        assert basis is not None
        self._basis = basis
        self._lower: list[fmpq | None] = [None] * len(bounds)
        self._upper: list[fmpq | None] = [None] * len(bounds)
        self.values = [ZERO] * len(bounds)
        self._crossed: set[int] = set()
        self._suspects: set[int] = set()  # basic variables that may be out of bounds
        self._tracked: dict[int, Sparse] = {}
        self._reduced: Sparse = {}
        self._ray: Sparse = {}
        self._proposer: list[BasisProposer] = []  # made on demand, and shared with the copies
        self.effort = 0
        """The entries that pivots have worked on."""
        self.touched: set[int] | None = None
        """If it is a set, it gathers each variable whose value or tracked rates change."""
        self.set_bounds(dict(enumerate(bounds)))

    def copy(self) -> "SparseSimplex":
        twin = copy.copy(self)
        twin._basis, twin.values = self._basis.copy(), self.values[:]
        twin._suspects, twin._crossed = set(self._suspects), set(self._crossed)
        twin._tracked = {k: rates.copy() for k, rates in self._tracked.items()}
        return twin

    def set_bounds(self, bounds: Mapping[int, tuple[Limit, Limit]]) -> None:
        self._lower, self._upper = self._lower[:], self._upper[:]  # copies share the old lists
        targets = {}
        for k, pair in bounds.items():
            low, high = (b if b is None else exact(b) for b in pair)
            was_up = self._lower[k] != self.values[k] == self._upper[k]
            self._lower[k], self._upper[k] = low, high
            crosses = low is not None and high is not None and low > high
            (self._crossed.add if crosses else self._crossed.discard)(k)
            if k in self._basis.nonbasic:
                targets[k] = self._resting(k, was_up)
            else:
                self._suspects.add(k)
        self._place(targets)

    def move_to(self, basic: Collection[int], at_upper: Collection[int]) -> None:
        """Take a proposed basis, unless it is singular. A bad proposal only costs time."""
        nonbasic = set(range(len(self.values))).difference(basic)
        if nonbasic != self._basis.nonbasic:
            if (basis := Basis.of(self._matrix, nonbasic)) is None:
                return
            self._suspects |= self._basis.nonbasic - nonbasic
            self._touch(*range(len(self.values)))
            self._basis = basis
            self._tracked = {k: basis.rates({k: ONE}) for k in self._tracked}
        self._place({k: self._resting(k, k in at_upper) for k in nonbasic})

    def track(self, variables: Sequence[int]) -> list[Sparse]:
        """Keep these variables' rates up to date, so that costs on them need no solve."""
        for k in variables:
            if k not in self._tracked:
                self._tracked[k] = self._basis.rates({k: ONE})
        return [self._tracked[k] for k in variables]

    def minimize(self, costs: Costs) -> LpStatus:
        self._reduced = {}
        if self._crossed:
            return "infeasible"
        weights = {k: exact(a) for k, a in costs.items() if a}
        is_far = not self._proposer and len(self._violations()) > _VIOLATIONS_BEFORE_ASKING
        # About what asking costs: a new factorisation and prices, and at first loading HiGHS.
        effort = len(self.values) + (0 if self._proposer else _EFFORT_OF_LOADING)
        if not is_far and (status := self._pivot_on(weights, effort)):
            return status
        self._ask_highs(weights)
        status = self._pivot_on(weights, None)
        assert status is not None
        return status

    def trade(self, first: int, second: int) -> Iterator[None]:
        """From an optimum of a weighted sum of two variables to that of the second.

        It pauses after each move. Each pivot gives up the least of the first for a unit of the
        second, so every vertex of their frontier is visited. Ties follow Bland's rule.
        """
        losses, gains = self.track([first, second])
        ratios: Sparse = {}

        def offers(variables: Collection[int]) -> Iterator[tuple[fmpq, int]]:
            for k in variables:
                if (gain := gains.get(k)) and self._can_move(k, gain < 0):
                    ratios[k] = -losses.get(k, ZERO) / gain
                    yield ratios[k], k
                else:
                    ratios.pop(k, None)

        heapify(heap := list(offers(gains)))
        while heap:
            ratio, entering = heappop(heap)
            if ratios.get(entering) is ratio:
                if (step := self._primal_step(entering, gains[entering] < 0)) is None:
                    raise UnboundedObjective
                for offer in offers(step[1]):
                    heappush(heap, offer)
                if step[0]:
                    yield

    def leap(self, goals: Sequence[int], start: Vector, end: Vector) -> bool:
        """To what floats take for the next vertex of two variables. Says if that is feasible."""
        if self._proposer and (basis := self._proposer[0].propose_next(goals, start, end)):
            self.move_to(*basis)
        return not self._violations()

    def value(self, variable: int) -> Fraction:
        return fraction(self.values[variable])

    def solution(self) -> Vector:
        return tuple(map(fraction, self.values[: self.columns]))

    def multipliers(self) -> dict[int, Fraction]:
        """As in ``Simplex``: the duals by the variable of each row, or else a Farkas ray."""
        return {k: fraction(a) for k, a in self._reduced.items() if k >= self.columns}

    def ray(self) -> Vector:
        return tuple(fraction(self._ray.get(j, ZERO)) for j in range(self.columns))

    def is_at_upper(self, variable: int) -> bool:
        return bool(self.values[variable] == self._upper[variable])

    def _touch(self, *variables: int) -> None:
        if self.touched is not None:
            self.touched.update(variables)

    def _resting(self, variable: int, up: bool) -> fmpq:
        low, high = self._lower[variable], self._upper[variable]
        return high if high is not None and (up or low is None) else low or ZERO

    def _can_move(self, variable: int, up: bool) -> bool:
        limit = (self._upper if up else self._lower)[variable]
        return limit is None or limit != self.values[variable]

    def _place(self, targets: Mapping[int, fmpq]) -> None:
        values = self.values
        if moves := {k: a - values[k] for k, a in targets.items() if a != values[k]}:
            changes = self._basis.response(moves)
            for k, change in (moves | changes).items():
                values[k] += change
            self._suspects.update(changes)
            self._touch(*moves, *changes)

    def _violations(self) -> Sparse:
        """How far each basic variable must rise to be within its bounds."""
        found, values, lower, upper = {}, self.values, self._lower, self._upper
        for k in self._suspects:
            if (low := lower[k]) is not None and values[k] < low:
                found[k] = low - values[k]
            elif (high := upper[k]) is not None and values[k] > high:
                found[k] = high - values[k]
        self._suspects = set(found)
        return found

    def _priced(self, weights: Sparse) -> Sparse:
        if not weights.keys() <= self._tracked.keys():
            return self._basis.rates(weights)
        total: Sparse = {}
        for goal, weight in weights.items():
            if not total:
                total = {k: weight * a for k, a in self._tracked[goal].items()}
                continue
            for k, a in self._tracked[goal].items():
                total[k] = total.get(k, ZERO) + weight * a
        return {k: a for k, a in total.items() if a}

    def _pivot_on(self, weights: Sparse, most: int | None) -> LpStatus | None:
        """None if that takes more effort than ``most``."""
        last = None if most is None else self.effort + most
        reduced = self._priced(weights)
        if self._violations():
            # A variable with two bounds moves to the right one. Other wrong costs wait.
            wrong = [k for k, a in reduced.items() if self._can_move(k, a < 0)]
            self._place({k: self._resting(k, reduced[k] < 0) for k in wrong})
            waiting = [reduced.pop(k) for k in wrong if self._can_move(k, reduced[k] < 0)]
            if (status := self._dual(reduced, last)) != "optimal":
                return status
            reduced = self._priced(weights) if waiting else reduced
        return self._primal(reduced, last)

    def _primal(self, reduced: Sparse, last: int | None) -> LpStatus | None:
        lower, upper, values, stalls = self._lower, self._upper, self.values, 0
        hopeful = {k for k, a in reduced.items() if (upper if a < ZERO else lower)[k] != values[k]}
        while hopeful:
            if last is not None and self.effort >= last:
                return None
            is_stuck = stalls > _STALLS_BEFORE_BLAND
            entering = (
                min(hopeful) if is_stuck else max(hopeful, key=lambda k: (abs(reduced[k]), k))
            )
            if (step := self._primal_step(entering, reduced[entering] < 0, reduced)) is None:
                return "unbounded"
            stalls = 0 if step[0] else stalls + 1
            for k in step[1]:
                can_help = k in reduced and self._can_move(k, reduced[k] < 0)
                (hopeful.add if can_help else hopeful.discard)(k)
        self._reduced = reduced
        return "optimal"

    def _primal_step(
        self, entering: int, up: bool, reduced: Sparse | None = None
    ) -> tuple[bool, Collection[int]] | None:
        """Move until a bound stops it, or give None. Says if it moved, and whose rates changed."""
        poll()
        response, values = self._basis.response({entering: ONE}), self.values
        best: tuple[fmpq, int] | None = None
        for k, rate in (*response.items(), (entering, ONE)):
            if (limit := (self._upper if (rate > 0) == up else self._lower)[k]) is not None:
                option = abs((limit - values[k]) / rate), k
                if best is None or option < best:
                    best = option
        if best is None:
            self._ray = {k: a if up else -a for k, a in (*response.items(), (entering, ONE))}
            return None
        self._advance(entering, response, best[0] if up else -best[0])
        if best[1] == entering:
            return bool(best[0]), [entering]
        rates = self._basis.rates({best[1]: ONE})
        self._exchange(entering, best[1], response, rates, reduced)
        return bool(best[0]), [*rates, best[1]]

    def _dual(self, reduced: Sparse, last: int | None) -> LpStatus | None:
        stalls = 0
        while violations := self._violations():
            if last is not None and self.effort >= last:
                return None
            poll()
            is_stuck = stalls > _STALLS_BEFORE_BLAND
            leaving = (
                min(violations) if is_stuck else max((abs(a), k) for k, a in violations.items())[1]
            )
            up, rates = violations[leaving] > 0, self._basis.rates({leaving: ONE})
            options = [
                (abs(reduced[k] / rate) if k in reduced else ZERO, k)
                for k, rate in rates.items()
                if self._can_move(k, (rate > 0) == up)
            ]
            if not options:
                farkas = rates | {leaving: -ONE}
                self._reduced = {k: -a if up else a for k, a in farkas.items()}
                return "infeasible"
            ratio, entering = min(options)
            stalls = 0 if ratio else stalls + 1
            response = self._basis.response({entering: ONE})
            self._advance(entering, response, violations[leaving] / rates[entering])
            self._suspects.update(response, [entering])
            self._exchange(entering, leaving, response, rates, reduced)
        return "optimal"

    def _advance(self, entering: int, response: Sparse, step: fmpq) -> None:
        self.effort += 1 + len(response)
        self._touch(entering, *response)
        if step:
            values = self.values
            values[entering] += step
            for k, rate in response.items():
                values[k] += rate * step

    def _exchange(
        self, entering: int, leaving: int, response: Sparse, rates: Sparse, reduced: Sparse | None
    ) -> None:
        self._touch(*rates)
        self.effort += len(rates)
        for costs in (*self._tracked.values(), reduced or {}):
            if entering in costs:
                factor = costs[entering] / rates[entering]
                for k, rate in rates.items():
                    if rest := costs.get(k, ZERO) - factor * rate:
                        costs[k] = rest
                    else:
                        del costs[k]
                costs[leaving] = factor
        self._basis = self._basis.exchanged(entering, leaving, response)

    def _ask_highs(self, weights: Sparse) -> None:
        from rvf_exact.search.lp.highs import BasisProposer  # slow to load

        if not self._proposer:
            self._proposer.append(BasisProposer(list(self._matrix.by_row.values()), self.columns))
        if proposal := self._proposer[0].propose(weights, self._lower, self._upper):
            self.move_to(*proposal)
