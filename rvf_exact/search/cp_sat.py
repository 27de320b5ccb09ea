"""``cp-sat``: a second opinion, for models in integers. It shares nothing with the tree.

CP-SAT is asked for the best solution in one *zone* after another: a box that no known point reaches
into. Each solution is confirmed here. That a zone is empty rests on CP-SAT's word.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from operator import ge, gt, lt
from typing import Any

from rvf_exact.children import in_child
from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import IntegerVector, Interval, Vector, integer_dot, primitive
from rvf_exact.model.box import search_box
from rvf_exact.model.implied_integers import half_rows, implied_scales, with_implied_integers
from rvf_exact.model.problem import Problem
from rvf_exact.run import (
    Control,
    Guarantee,
    Outcome,
    Progress,
    Slice,
    error_from_ideal,
    guarantee_of,
)
from rvf_exact.search.toolkit import TOOLKIT
from rvf_exact.stopping import Stopped

_LARGEST = 2**53  # it checks its own sums for overflow, but holds an objective's value in a double


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    box = search_box(problem, TOOLKIT.simplex, continuous=True).bounds
    if TOOLKIT.relaxation(problem, box).minimize({}) == "infeasible":
        return Outcome(())
    whole, bounds = with_implied_integers(problem, box, implied_scales(problem, box))
    if whole.integers < len(bounds):
        name = quoted(whole.columns[whole.integers].name)
        raise InputError(f"cp-sat needs integer variables, and {name} cannot be taken as one")
    engine, slicer, slices = _Engine(whole, bounds), TOOLKIT.slicer(problem), list[Slice]()

    def guarantee() -> Guarantee:
        return guarantee_of(error_from_ideal(slices, ideal), len(ideal))

    zones, empty = [engine.top], list[IntegerVector]()
    with suppress(Stopped):
        while zones and not control.exhausted(len(slices)):
            if (x := in_child(partial(engine.best_below, zones[-1]))) is None:
                empty.append(zones[-1])
            else:
                point = tuple(integer_dot(goal, x) for goal in engine.goals)
                found = slicer.slice(x[: problem.integers])
                is_attained = found is not None and found.image.vertices == (whole.image(x),)
                if not (found and is_attained and all(map(lt, point, zones[-1]))):
                    raise ArithmeticError("CP-SAT gave a solution that does not hold")
                slices.append(found)
                empty += [(point[0], *zones[-1][1:])] * engine.is_lexicographic
                zones = _without(zones, point)
            zones = [zone for zone in zones if not any(all(map(ge, e, zone)) for e in empty)]
            control.report(Progress(len(slices), len(slices), guarantee))
    return Outcome(slices, guarantee() if zones else None)


def _without(zones: Sequence[IntegerVector], point: IntegerVector) -> list[IntegerVector]:
    """A zone that holds the point is cut off at it, once along each axis."""
    hit = [zone for zone in zones if all(map(gt, zone, point))]
    cut = [*dict.fromkeys((*z[:k], a, *z[k + 1 :]) for z in hit for k, a in enumerate(point))]
    rest = [zone for zone in zones if zone not in hit]
    return rest + [z for z in cut if not any(z != o and all(map(ge, o, z)) for o in rest + cut)]


class _Engine:
    def __init__(self, problem: Problem, box: Sequence[Interval]) -> None:
        try:
            from ortools.sat.python import cp_model
        except ImportError as error:
            raise InputError(f'cp-sat needs pip install "rvf-exact[cp-sat]" ({error})') from None
        self._api, self._model = cp_model, cp_model.CpModel()
        ends = [(int(low or 0), int(high or 0)) for low, high in box]
        self._sizes = [max(1, -low, high) for low, high in ends]
        self._require_fit([(j, 1) for j in range(len(ends))], "the variables' bounds")
        self._x = [self._model.new_int_var(low, high, "") for low, high in ends]
        for i, _, row, side in half_rows(problem.rows, problem.row_bounds):
            values = primitive([a for _, a in row])
            terms = [(j, a) for (j, _), a in zip(row, values, strict=True)]
            size = self._require_fit(terms, f"the numbers of row {i + 1}")
            least = math.ceil(side * values[0] / row[0][1] if row else side)
            self._model.add(self._sum(terms) >= max(-size, min(least, size)))
        self.goals = [primitive(costs) for costs in problem.objectives]
        self.top = tuple(
            self._require_fit([*enumerate(g)], "an objective's values") for g in self.goals
        )
        # The first objective leads if it can, which shows the box beside each point to be empty.
        lead = 2 * sum(self.top[1:]) + 1
        self.is_lexicographic = (lead + 1) * self.top[0] < _LARGEST
        weights = [lead if self.is_lexicographic else 1, *[1] * (len(self.goals) - 1)]
        costs = [*enumerate(integer_dot(weights, each) for each in zip(*self.goals, strict=True))]
        self._require_fit(costs, "the objectives' values")
        self._model.minimize(self._sum(costs))

    def _require_fit(self, terms: Sequence[tuple[int, int]], what: str) -> int:
        """A number above the size of this sum."""
        if (size := 1 + sum(abs(a) * self._sizes[j] for j, a in terms)) >= _LARGEST:
            raise InputError(f"{what}, made whole, can pass 2^53, which is too large for cp-sat")
        return size

    def _sum(self, terms: Sequence[tuple[int, int]]) -> Any:
        return self._api.LinearExpr.weighted_sum(
            [self._x[j] for j, _ in terms], [a for _, a in terms]
        )

    def best_below(self, corner: IntegerVector) -> IntegerVector | None:
        model, solver = self._model.clone(), self._api.CpSolver()
        for goal, limit in zip(self.goals, corner, strict=True):
            model.add(self._sum([*enumerate(goal)]) <= limit - 1)
        options = solver.parameters
        options.num_workers, options.absolute_gap_limit, options.catch_sigint_signal = 1, 0, False
        options.linearization_level = 2
        options.presolve_inclusion_work_limit = 0  # with large coefficients, it loses solutions
        if (status := solver.solve(model)) not in (self._api.OPTIMAL, self._api.INFEASIBLE):
            raise ArithmeticError(f"CP-SAT ended with {solver.status_name(status)}")
        return tuple(map(solver.value, self._x)) if status == self._api.OPTIMAL else None
