"""The value function at one ζ, without the whole frontier."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from rvf_exact.algorithms.enumeration import feasible_parts
from rvf_exact.algorithms.equality import on_balance, with_balancing_objective
from rvf_exact.algorithms.solve import solve_whole
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.functions.value_function import Dominance
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Vector, signed, vector
from rvf_exact.model.box import search_box
from rvf_exact.model.model import (
    Constraint,
    Model,
    Objective,
    Part,
    Solution,
    Variable,
    combination,
    distinct_names,
)
from rvf_exact.model.problem import Problem, window_rows

MAX_ACTIVE = 1000
_RADIUS = Fraction(1, 1024)


@dataclass(frozen=True)
class Evaluation:
    """Everything local about z, or z′, at one ζ.

    ``active`` lists every integer part that attains the value, unless ``all_active`` is false:
    then there are over a thousand. ``derivative`` is None if no direction was given.
    """

    value: Extended
    solution: Solution | None
    active: tuple[Part, ...]
    all_active: bool
    dominance: Dominance
    derivative: Extended | None
    subdifferential: Cell
    gradient: Vector | None


def evaluate(
    model: Model, zeta: Argument = (), direction: Argument | None = None, *, equality: bool = False
) -> Evaluation:
    """Evaluate z at ζ, or with ``equality`` z′. Unbounded objectives are no obstacle."""
    size = len(model.signs) - 1
    at = vector(zeta, size, "ζ")
    step = None if direction is None else vector(direction, size, "the direction")
    posed, limits = model, at
    if equality:
        posed = with_balancing_objective(model)
        limits = (*at, -sum(signed(model.signs[1:], at), Fraction(0)))
    local = solve_whole(Problem.of(_near(posed, limits)))
    epigraphs = () if local.status == "unbounded" else local.value_function.epigraphs
    z = PiecewiseAffine(model.signs, on_balance(epigraphs, size + 1) if equality else epigraphs)
    value = z(at)
    calculus = (
        None if step is None else z.derivative(at, step),
        z.subdifferential(at),
        z.gradient(at),
    )
    if not isinstance(value, Fraction):
        rows = window_rows(posed, limits)
        if local.status == "unbounded" and optimum(posed, Objective(()), rows) is not None:
            value = -model.signs[0] * math.inf
        return Evaluation(value, None, (), True, Dominance("outside"), *calculus)
    attained = local.value_function.solution(limits) or {}
    solution = {variable.name: attained[variable.name] for variable in model.variables}
    better = dominating_solution(model, (value, *at))
    dominance = Dominance("nondominated")
    if better is not None:
        image = model.image(better)
        toward = tuple(a - b for a, b in zip(image[1:], at, strict=True))
        dominance = Dominance("weakly-nondominated", image, None if equality else toward)
        solution = solution if equality else better
    active, complete = _active_parts(posed, (value, *limits))
    return Evaluation(value, solution, active, complete, dominance, *calculus)


def _near(model: Model, zeta: Vector) -> Model:
    """A model whose value function agrees with this one's around ζ, and is trivial elsewhere."""
    names = distinct_names([*(v.name for v in model.variables), *[""] * len(zeta)], "level")
    first = model.objectives[0]
    goals, rows = [Objective(first.terms, first.sense, first.constant)], list(model.constraints)
    for goal, centre, name in zip(
        model.objectives[1:], zeta, names[len(model.variables) :], strict=True
    ):
        level = Variable(name, centre - _RADIUS, centre + _RADIUS)
        limits = (None, -goal.constant) if goal.sense == "min" else (-goal.constant, None)
        rows.append(Constraint((*goal.terms, (level, Fraction(-1))), *limits))
        goals.append(Objective(((level, Fraction(1)),), goal.sense))
    return Model(goals, rows, model.variables)


def optimum(model: Model, goal: Objective, rows: Sequence[Constraint]) -> Solution | None:
    """An optimal solution for one objective under further rows; None if there is none."""
    result = solve_whole(Problem.of(Model([goal], (*model.constraints, *rows), model.variables)))
    if result.status != "complete":
        return None
    return result.frontier.solution(result.frontier.cells[0].vertices[0])


def dominating_solution(model: Model, point: Vector) -> Solution | None:
    """A solution that dominates an attainable point. It is efficient, if any such is."""
    total = combination(model.signs, model.objectives)
    rows = window_rows(model, point, first=0)
    found = optimum(model, total, rows)
    if found is None:  # the sum is unbounded, so settle for a smaller one
        less = sum(signed(model.signs, point), Fraction(-1)) - total.constant
        found = optimum(model, Objective(()), [*rows, Constraint(total.terms, None, less)])
    return None if found is None or model.image(found) == point else found


def _active_parts(model: Model, point: Vector) -> tuple[tuple[Part, ...], bool]:
    rows = (*model.constraints, *window_rows(model, point, first=0))
    problem = Problem.of(Model([Objective(())], rows, model.variables))
    box = search_box(problem)
    parts = tuple(islice(feasible_parts(problem, box), MAX_ACTIVE + 1))
    return parts[:MAX_ACTIVE], len(parts) <= MAX_ACTIVE and box.keeps_every_part(problem.integers)
