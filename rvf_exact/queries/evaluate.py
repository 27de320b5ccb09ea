"""The value function at one ζ, without the whole frontier."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from rvf_exact.frozen import freeze
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.functions.result import slices_of
from rvf_exact.functions.value_function import Dominance
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Vector, signed, unit, vector
from rvf_exact.linear.simplex import UnboundedObjective
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model, Part, Solution, combination, distinct_names
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.solving import solve_under, solve_whole, toolkit

MAX_ACTIVE = 1000
_ENTRIES_TO_CONFIRM = 50_000
_RADIUS = Fraction(1, 1024)


@dataclass(frozen=True)
class Evaluation:
    """The value of z at one ζ, with a solution, the derivative and the subdifferential there.

    ``active`` lists every integer part that attains the value, unless ``all_active`` is false:
    then there are too many to list. ``derivative`` is None if no direction was given.

    >>> import rvf_exact as rvf
    >>> found = rvf.evaluate(rvf.paper_example(1), -11)
    >>> found.value, found.gradient, found.active
    (Fraction(881, 123), (Fraction(-6, 41),), ((1, 1),))
    """

    value: Extended
    solution: Solution | None
    active: tuple[Part, ...]
    all_active: bool
    dominance: Dominance
    derivative: Extended | None
    subdifferential: Cell
    gradient: Vector | None
    unbounded: bool = False
    """Whether an infinite value is the best one, rather than a sign that ζ is infeasible."""

    _is_efficient: bool = field(default=True, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        freeze(self, "solution")


def evaluate(
    model: Model, zeta: Argument = (), direction: Argument | None = None, *, equality: bool = False
) -> Evaluation:
    """Evaluate z at one ζ, without computing the frontier.

    A ``direction`` adds the derivative along it, and ``equality`` evaluates z′ instead. Unbounded
    objectives are no obstacle.

    >>> import rvf_exact as rvf
    >>> found = rvf.evaluate(rvf.paper_example(1), -10, direction=-1)
    >>> found.value, found.derivative
    (Fraction(5, 1), inf)
    """
    size = len(model.signs) - 1
    at = vector(zeta, size, "ζ")
    step = None if direction is None else vector(direction, size, "the direction")
    posed, limits = model, at
    if equality:
        # y <= ζ and -Σy <= -Σζ say that y = ζ.
        posed = model.with_objectives(
            combination([-s for s in model.signs[1:]], model.objectives[1:])
        )
        limits = (*at, -sum(signed(model.signs[1:], at), Fraction(0)))
    first, rows = posed.objectives[0], window_rows(posed, limits)
    plain = solve_under(posed, [first], rows)
    if plain.status != "complete":
        value: Extended = (1 if plain.status == "infeasible" else -1) * model.signs[0] * math.inf
        slope: Extended | None = None if step is None else model.signs[0] * math.inf
        return Evaluation(
            value,
            None,
            (),
            True,
            Dominance("outside"),
            slope,
            Cell.hull(size, ()),
            None,
            plain.status == "unbounded",
        )
    value = plain.frontier.cells[0].vertices[0][0]
    solution = plain.frontier.solution([value])
    active, complete = _active_parts(posed, (value, *limits))
    # Only active parts shape z next to ζ. If they are too many, solve for those that matter.
    near = Problem.of(_near(posed, limits))
    slices = (
        toolkit().slicer(near).slices(active) if complete else slices_of(solve_whole(near.model))
    )
    epigraphs = tuple(found.image.cell for found in slices)
    z = PiecewiseAffine(model.signs, _on_balance(epigraphs, size + 1) if equality else epigraphs)
    among = None if equality or not complete else active
    better, is_efficient = _dominating_solution(model, (value, *at), among)
    dominance = Dominance("nondominated")
    if better is not None:
        image = model.image(better)
        toward = tuple(a - b for a, b in zip(image[1:], at, strict=True))
        dominance = Dominance("weakly-nondominated", image, None if equality else toward)
        solution = solution if equality else better
    slope = None if step is None else z.derivative(at, step)
    local = slope, z.subdifferential(at), z.gradient(at)
    is_efficient = better is None or (is_efficient and not equality)
    return Evaluation(
        value, solution, active, complete, dominance, *local, _is_efficient=is_efficient
    )


def _on_balance(epigraphs: Sequence[Cell], size: int) -> tuple[Cell, ...]:
    """Restrict epigraphs over (value, ζ, balance) to balance = -Σζ."""
    rows = [*(unit(size + 1, k) for k in range(size)), (0, *[-1] * (size - 1), 0)]
    cells = (cell.pulled_back(size, rows) for cell in epigraphs)
    return tuple(cell.reduced() for cell in cells if not cell.is_empty)


def _single(model: Model, goal: Objective, rows: Sequence[Constraint]) -> Problem:
    return Problem.of(Model([goal], (*model.constraints, *rows), model.variables))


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
    return least(model, goal, rows)[1]


def least(
    model: Model, goal: Objective, rows: Sequence[Constraint]
) -> tuple[Extended, Solution | None]:
    """The same with its value, which is the worst infinity if there is no solution."""
    result = solve_under(model, [goal], rows)
    if result.status != "complete":
        is_high = (result.status == "infeasible") == (goal.sense == "min")
        return math.inf if is_high else -math.inf, None
    point = result.frontier.cells[0].vertices[0]
    return point[0], result.frontier.solution(point)


def _dominating_solution(
    model: Model, point: Vector, among: Sequence[Part] | None
) -> tuple[Solution | None, bool]:
    """A solution that dominates an attainable point, and whether any such, and so it, is efficient.

    ``among`` may list all the parts that attain the point, which saves a search.
    """
    total = combination(model.signs, model.objectives)
    rows = window_rows(model, point, first=0)
    if among is None:
        found = optimum(model, total, rows)
    else:
        slicer, found = toolkit().slicer(_single(model, total, rows)), None
        with suppress(UnboundedObjective):
            best = min(slicer.slices(among), key=lambda each: each.image.ideal)
            found = slicer.solution(best.part, best.image.ideal)
    if not (is_efficient := found is not None):  # the sum is unbounded, so settle for a smaller one
        less = sum(signed(model.signs, point), Fraction(-1)) - total.constant
        found = optimum(model, Objective(()), [*rows, Constraint(total.terms, None, less)])
    return None if found is None or model.image(found) == point else found, is_efficient


def _active_parts(model: Model, point: Vector) -> tuple[tuple[Part, ...], bool]:
    from rvf_exact.search.efficient_parts import parts_within

    problem = _single(model, model.objectives[0], window_rows(model, point, first=0))
    found, is_whole = parts_within(problem, model.signs[0] * point[0])
    # Each part takes an exact LP to confirm, so a large model lists fewer.
    entries = len(problem.rows) * (len(problem.columns) - problem.integers)
    most = max(10, min(MAX_ACTIVE, _ENTRIES_TO_CONFIRM // (entries + 1)))
    parts = sorted(islice(found, most + 1))
    return tuple(parts[:most]), len(parts) <= most and is_whole
