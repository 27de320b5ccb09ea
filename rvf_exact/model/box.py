"""A box that is finite in the integer variables, and loses no nondominated point.

Every objective must be bounded below on the relaxation.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from rvf_exact.geometry.rational import IntegerVector, Interval, primitive
from rvf_exact.linear.simplex import LinearProgram, MakeLp, Simplex
from rvf_exact.model.problem import Problem
from rvf_exact.stopping import poll

Multipliers: TypeAlias = Mapping[int, Fraction]

_ENTRIES_TO_COMPARE = 64  # for one bound. All rows of a dense model would take cubic time


@dataclass(frozen=True)
class Derivation:
    """Why ``sign * x[column]`` has a lower bound.

    ``implied``: these multiples of the rows show it. ``monotone``: past the bound, stepping back
    breaks no row and harms no objective. ``retreat``: past ``least``, neither does a step back
    along ``ray``; ``proofs`` shows it for each column or row that the ray moves off a limit.
    ``rays``: see :func:`_box_from_rays`; this bounds all.
    """

    rule: Literal["implied", "monotone", "retreat", "rays"]
    column: int = 0
    sign: int = 1
    multipliers: Multipliers | None = None
    least: int = 0
    ray: IntegerVector = ()
    proofs: Mapping[int, Multipliers] = field(default_factory=dict)


@dataclass(frozen=True)
class Box:
    bounds: tuple[Interval, ...]
    derivations: tuple[Derivation, ...]

    def keeps_every_part(self, integers: int) -> bool:
        """False if there are infinitely many feasible integer parts, or might be."""
        return all(
            step.rule == "implied"
            or (step.rule != "rays" and step.column >= integers and not any(step.ray[:integers]))
            for step in self.derivations
        )


def search_box(problem: Problem, make_lp: MakeLp, continuous: bool = False) -> Box:
    """Derive the bounds that the integer variables lack, as whole numbers.

    With ``continuous``, the other variables get bounds too, where a row or an LP gives one.
    """
    return _Bounding(problem, make_lp).box(continuous)


def inwards(bounds: Interval) -> Interval:
    low, high = bounds
    return (
        None if low is None else Fraction(math.ceil(low)),
        None if high is None else Fraction(math.floor(high)),
    )


class _Bounding:
    """The arguments come cheapest first."""

    def __init__(self, problem: Problem, make_lp: MakeLp) -> None:
        self._problem, self._make_lp, split = problem, make_lp, problem.integers
        self._bounds = [*map(inwards, problem.bounds[:split]), *problem.bounds[split:]]
        self._steps: list[Derivation] = []

    def box(self, continuous: bool) -> Box:
        split, count = self._problem.integers, len(self._bounds)
        wanted = range(count if continuous else split)
        while any(self._missing(wanted)):
            known = len(self._steps)
            self._by_rows()
            self._by_monotony(range(split, count))
            self._by_twins(range(split, count) if continuous else ())
            if len(self._steps) > known:
                continue
            if self._lp.minimize({}) == "infeasible":
                return Box(tuple(self._bounds), tuple(self._steps))
            self._by_lps(wanted)
            self._by_monotony(range(split))
            if len(self._steps) == known and not any(map(self._retreats, self._missing(wanted))):
                break
        if any(self._missing(range(split))):
            return Box(
                _box_from_rays(self._problem, self._bounds), (*self._steps, Derivation("rays"))
            )
        return Box(tuple(self._bounds), tuple(self._steps))

    @cached_property
    def _lp(self) -> LinearProgram:
        return self._problem.relaxation(self._bounds, self._make_lp)

    @cached_property
    def _by_column(self) -> list[list[tuple[int, Fraction]]]:
        columns: list[list[tuple[int, Fraction]]] = [[] for _ in self._bounds]
        for i, row in enumerate(self._problem.rows):
            for j, a in row:
                columns[j].append((i, a))
        return columns

    def _missing(self, columns: Sequence[int]) -> Iterator[tuple[int, int]]:
        for j in columns:
            poll()
            yield from (
                (j, s) for s, bound in zip((1, -1), self._bounds[j], strict=True) if bound is None
            )

    def _tighten(self, step: Derivation, least: Fraction | int) -> None:
        j, (low, high) = step.column, self._bounds[step.column]
        limit = Fraction(
            step.sign * (math.ceil if j < self._problem.integers else math.floor)(least)
        )
        self._bounds[j] = (limit, high) if step.sign > 0 else (low, limit)
        if "_lp" in self.__dict__:
            self._lp.set_bounds({j: self._bounds[j]})
        self._steps.append(step)

    def _threshold(self, i: int, j: int, a: Fraction, turn: int, helpful: bool) -> Fraction | None:
        """How far variable j, whose entry is a, can push ``turn`` times row i up to its side.

        The other variables are at the bounds that leave the most room, or else the least.
        """
        if (side := self._problem.row_bounds[i][turn > 0]) is None:
            return None
        for k, entry in self._problem.rows[i]:
            if k != j:
                if (
                    end := self._bounds[k][((entry.numerator > 0) == (turn > 0)) != helpful]
                ) is None:
                    return None
                if end:
                    side -= entry * end
        return turn * side / abs(a)

    def _by_rows(self) -> None:
        """The shortest rows first. The first that gives a bound may hold a careless big M."""
        for j, sign in self._missing(range(len(self._bounds))):
            found, work = list[tuple[Fraction, int, Fraction]](), 0
            for i, a in sorted(self._by_column[j], key=lambda e: len(self._problem.rows[e[0]])):
                if (work := work + len(self._problem.rows[i])) > _ENTRIES_TO_COMPARE and found:
                    break
                reach = self._threshold(i, j, a, -1 if sign * a > 0 else 1, helpful=True)
                found += [] if reach is None else [(reach, i, a)]
            if found:
                reach, i, a = min(found)
                self._tighten(Derivation("implied", j, sign, {i: sign / a}), -reach)

    def _by_monotony(self, columns: Sequence[int]) -> None:
        """A value to which ``sign * x[j]`` can be raised, from below, in any feasible point."""
        for j, sign in self._missing(columns):
            opposite = self._bounds[j][sign > 0]
            limits = [] if opposite is None else [sign * opposite]
            for i, a in self._by_column[j]:
                turn = 1 if sign * a > 0 else -1
                if self._problem.row_bounds[i][turn > 0] is not None:
                    if (limit := self._threshold(i, j, a, turn, helpful=False)) is None:
                        break
                    limits.append(limit)
            else:
                if all(sign * costs[j] <= 0 for costs in self._problem.objectives):
                    self._tighten(
                        Derivation("monotone", j, sign), math.floor(min(limits, default=0))
                    )

    def _by_twins(self, columns: Sequence[int]) -> None:
        """Two columns that cancel in their one row, as the two sides of an absolute error do.

        If one is large then so is the other, and both can step back. That takes no LP.
        """
        problem, count = self._problem, len(self._bounds)
        for j, sign in self._missing(columns):
            if sign > 0 or len(self._by_column[j]) != 1 or self._bounds[j][0] is None:
                continue
            ((i, a),) = self._by_column[j]
            for k, _ in problem.rows[i]:
                low, high = self._bounds[k]
                is_twin = self._by_column[k] == [(i, -a)] and k in columns and high is None
                if (
                    is_twin
                    and low is not None
                    and all(c[j] + c[k] >= 0 for c in problem.objectives)
                ):
                    self._bounds[k] = low, low + 1
                    reach = self._threshold(i, j, a, 1 if a > 0 else -1, helpful=True)
                    self._bounds[k] = low, high
                    if reach is not None:
                        least = math.floor(-max(reach, (self._bounds[j][0] or 0) + 1))
                        ray, proofs = (
                            tuple(int(c in (j, k)) for c in range(count)),
                            {j: {}, k: {i: -1 / a}},
                        )
                        self._tighten(
                            Derivation("retreat", j, sign, None, least, ray, proofs), least
                        )
                    break

    def _multipliers(self, lp: LinearProgram) -> Multipliers:
        return {i - len(self._bounds): m for i, m in lp.multipliers().items()}

    def _by_lps(self, columns: Sequence[int]) -> None:
        endless = set[tuple[int, int]]()
        for j, sign in self._missing(columns):
            if (j, sign) in endless:
                continue
            if self._lp.minimize({j: sign}) == "optimal":
                step = Derivation("implied", j, sign, self._multipliers(self._lp))
                self._tighten(step, sign * self._lp.value(j))
            else:
                endless.update((k, -1 if a > 0 else 1) for k, a in enumerate(self._lp.ray()) if a)

    def _retreats(self, missing: tuple[int, int]) -> bool:
        """A ray improves no objective. Far enough out, a step back along it may break no limit."""
        (j, sign), lp, problem = missing, self._lp, self._problem
        lp.minimize({j: sign})
        ray = primitive(lp.ray())
        rates = [*ray, *(sum(a * ray[k] for k, a in row) for row in problem.rows)]
        limits, needs = [*self._bounds, *problem.row_bounds], {}
        opposite = self._bounds[j][sign > 0]
        least = 0 if opposite is None else math.floor(sign * opposite)
        for k, rate in enumerate(rates):
            if rate and (limit := limits[k][rate < 0]) is not None:
                needs[k], near = 1 if rate > 0 else -1, lp.copy()
                near.set_bounds({k: (limit, limit + rate) if rate > 0 else (limit + rate, limit)})
                if (status := near.minimize({j: sign})) == "unbounded":
                    return False
                if status == "optimal":
                    least = min(least, math.floor(sign * near.value(j)) - 1)
        beyond, proofs = lp.copy(), {}
        beyond.set_bounds({j: (None, least) if sign > 0 else (-least, None)})
        for k, turn in needs.items():
            beyond.minimize({k: turn})
            proofs[k] = self._multipliers(beyond)
        self._tighten(Derivation("retreat", j, sign, None, least, ray, proofs), least)
        return True


def _box_from_rays(problem: Problem, bounds: list[Interval]) -> tuple[Interval, ...]:
    """The box around conv(vertices) + Σ [0, 1]·r, over the relaxation's integer rays r.

    Taking a whole multiple of a ray off a feasible point keeps it feasible, and makes no
    objective worse. The vertices can be very many, so this is the last resort.
    """
    relaxation = Simplex(problem.rows, [*bounds, *problem.row_bounds]).polyhedron()
    if relaxation.is_empty:
        return tuple(bounds)
    box = []
    for j, (low, high) in enumerate(bounds):
        values = [vertex[j] for vertex in relaxation.vertices]
        steps = [direction[j] for direction in relaxation.directions]
        least = math.floor(min(values)) + sum(step for step in steps if step < 0)
        most = math.ceil(max(values)) + sum(step for step in steps if step > 0)
        box.append(
            (Fraction(least) if low is None else low, Fraction(most) if high is None else high)
        )
    return tuple(box)
