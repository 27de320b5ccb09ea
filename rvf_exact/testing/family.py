"""What a family of models is, and how one of its models is made to fit a solver's scope."""

import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import get_args

from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import scaled
from rvf_exact.model.expression import Constraint, Expression, Objective, Variable, minimize
from rvf_exact.model.model import Model, Part, combination, minimised, with_variables
from rvf_exact.model.shape import Kind, Shape

KINDS: tuple[Kind, ...] = get_args(Kind)
NOT_BINARY: tuple[Kind, ...] = "mixed", "integer", "linear"
WHOLE_FIRST: tuple[Kind, ...] = "integer", "binary", "linear"
NOT_LINEAR: tuple[Kind, ...] = "mixed", "integer", "binary"

_MOST_RELAXED, _WIDE_BOUND = 3, 1000


@dataclass(frozen=True)
class Form:
    """One model's place in a scope: the family's ``number``-th, of about ``size`` variables."""

    shape: Shape
    kind: Kind
    objectives: int
    size: int
    number: int


def has_trade_off(result: Result) -> bool:
    corners = {vertex for cell in result.frontier for vertex in cell.vertices}
    return len(corners) > (len(result.model.objectives) > 1)


@dataclass(frozen=True)
class Family:
    """``build`` need not keep to the form, since its model is then :func:`fitted`.

    ``size`` is the usual number of variables, or 0 if it is not free. ``ruled_out`` gives the
    option, if any, with which the family makes no sense. ``each`` is how many models a scorecard
    has by default. ``stored`` is the builder whose models are kept from release to release.
    One that ``is_natural`` has only the first of its kinds that the scope allows.
    ``all_parts`` lists a model's feasible integer parts, where that spares a search.
    """

    feature: str
    build: Callable[[random.Random, Form], Model]
    has_feature: Callable[[Result], bool] = has_trade_off
    size: int = 0
    kinds: tuple[Kind, ...] = KINDS
    objectives: tuple[int, ...] = (2, 3)
    least_objectives: int = 1
    ruled_out: Callable[[Shape], str | None] = lambda _: None
    each: int = 4
    is_natural: bool = False
    all_parts: Callable[[Model], Iterable[Part]] | None = None
    stored: Callable[[random.Random], Model] | None = None
    stored_has_feature: Callable[[Result], bool] = has_trade_off


def needing_decimals(shape: Shape) -> str | None:
    return "--whole-objectives" if shape.whole_objectives else None


def total(factors: Iterable[Fraction | int], variables: Iterable[Expression]) -> Expression:
    pairs = zip(factors, variables, strict=True)
    return Expression(tuple((v, a * b) for a, x in pairs for v, b in x.terms))


def added(variables: Sequence[Expression]) -> Expression:
    return total([1] * len(variables), variables)


def opposed(
    rng: random.Random,
    form: Form,
    variables: Sequence[Expression],
    cost: Callable[[], Fraction | int] | None = None,
) -> list[Expression]:
    """The first objective wants each variable low and the second high, so every limit matters."""
    draw = cost or (lambda: rng.randint(1, 9))
    sides = [1, -1, None] if form.objectives > 1 else [None]
    return [
        total([(sides[min(k, 2)] or rng.choice((1, -1))) * draw() for _ in variables], variables)
        for k in range(form.objectives)
    ]


def posed(
    rng: random.Random,
    form: Form,
    goals: Sequence[Expression],
    rows: Iterable[Constraint] = (),
    variables: Iterable[Expression] = (),
) -> Model:
    """A model that minimises these, though it may say so with other senses and with constants."""
    objectives = []
    for k, goal in enumerate(goals):
        is_maximised = (False, k > 0, True, k == 0)[form.number % 4] and form.shape.senses
        constant = rng.randint(-99, 99) if form.number % 3 == 1 and form.shape.senses else 0
        own = minimize((-goal if is_maximised else goal) + constant)
        objectives.append(replace(own, sense="max" if is_maximised else "min"))
    return Model(objectives, rows, (v for x in variables for v, _ in x.terms))


def fitted(rng: random.Random, form: Form, model: Model) -> Model:
    model = with_variables(model, _fitted_variables(rng, form, model.variables))
    if not form.shape.senses:
        model = minimised(model)
    goals = [*model.objectives[: form.objectives]]
    for k, goal in enumerate(goals):
        if not form.shape.senses:
            goal = replace(goal, constant=Fraction(0))
        if form.shape.whole_objectives:
            factor = scaled([goal.constant, *(a for _, a in goal.terms)])[1]
            goal = replace(combination([factor], [goal]), sense=goal.sense, name=goal.name)
        if k > 1 and not form.shape.faces:  # then each slice varies in two objectives only
            goal = replace(goal, terms=tuple(term for term in goal.terms if term[0].integer))
        goals[k] = goal
    while len(goals) > 2 and not goals[-1].terms and model.objectives[len(goals) - 1].terms:
        goals.pop()
    first = minimised(Model(goals[:2])).objectives
    while len(goals) < form.objectives:  # a sum of the others leaves the efficient solutions alone
        goals.append(combination([rng.randint(1, 3) for _ in first], first))
    return Model(goals, model.constraints, model.variables)


def _fitted_variables(
    rng: random.Random, form: Form, variables: Sequence[Variable]
) -> list[Variable]:
    relaxed: Sequence[Variable] = ()
    if form.kind == "mixed":
        relaxed = [v for v in variables if not v.integer]
        count = min(len(variables) // 2, _MOST_RELAXED)
        relaxed = relaxed or rng.sample(variables, count)
    wide = max((abs(end) for v in variables for end in (v.lower, v.upper) if end), default=0)
    wide, found = Fraction(2 * wide + _WIDE_BOUND), []
    for variable in variables:
        lower, upper = variable.lower, variable.upper
        if form.kind == "binary":
            lower, upper = Fraction(0), Fraction(1)
        elif form.shape.bounded:
            lower, upper = -wide if lower is None else lower, wide if upper is None else upper
        is_integer = form.kind != "linear" and variable not in relaxed
        found.append(Variable(variable.name, lower, upper, is_integer))
    return found


def enlarged(form: Form, model: Model, doublings: int, variables: int, span: Fraction) -> Model:
    """The frontier is repeated along a line, each time twice as often, with ``span`` to spare.

    Then it gets variables that no efficient solution uses, until there are so many.
    """
    goals, is_integer = [*model.objectives], form.kind != "linear"
    for j in range(max(doublings, variables - len(model.variables))):
        name = f"copy{j + 1}" if j < doublings else f"spare{j + 1}"
        new = Variable(name, Fraction(0), Fraction(1), is_integer)
        for k, (goal, sign) in enumerate(zip(goals, model.signs, strict=True)):
            cost = Fraction(1 + (j + k) % 9)
            if j < doublings:  # in an LP it adds one segment, which needs a slope of its own
                cost = (span * 2**j if is_integer else Fraction(1 + j * (k == 1))) * (-1) ** (
                    k == 1
                )
            goals[k] = replace(goal, terms=(*goal.terms, (new, sign * cost)))
    return Model(goals, model.constraints, model.variables)


def is_enlarged(model: Model) -> bool:
    return model.variables[-1].name.startswith(("copy", "spare"))


def named(objectives: Sequence[Objective], names: Sequence[str]) -> list[Objective]:
    return [replace(g, name=names[k]) if k < len(names) else g for k, g in enumerate(objectives)]
