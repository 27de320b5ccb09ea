"""Simpler versions of a model, the boldest first.

A solver call may take seconds, so these steps act on the model itself. That needs far fewer calls
than shrinking the random choices behind it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from rvf_exact.model.model import Constraint, Model, Objective, Terms, Variable, with_variables

T = TypeVar("T")
Row = TypeVar("Row", Constraint, Objective)


def _with(items: Sequence[T], position: int, *new: T) -> list[T]:
    return [*items[:position], *new, *items[position + 1 :]]


def _smaller(value: Fraction) -> list[Fraction]:
    sign = 1 if value > 0 else -1
    options = (0, sign, int(value / 2), *[int(value) - sign] * (abs(value) < 16))
    return [*dict.fromkeys(Fraction(a) for a in options if abs(a) < abs(value))]


def _fixing(model: Model, variable: Variable, value: Fraction) -> Model:
    """Put a value in a variable's place. What it adds to the objectives is dropped."""

    def others(terms: Terms) -> Terms:
        return tuple(term for term in terms if term[0] != variable)

    rows = []
    for row in model.constraints:
        used = value * dict(row.terms).get(variable, 0)
        lower, upper = (
            limit if limit is None else limit - used for limit in (row.lower, row.upper)
        )
        rows += [Constraint(others(row.terms), lower, upper, row.name)] * bool(others(row.terms))
    goals = (replace(goal, terms=others(goal.terms)) for goal in model.objectives)
    return Model(goals, rows, (other for other in model.variables if other != variable))


def _simpler_terms(row: Row) -> Iterator[Row]:
    for k, (variable, value) in enumerate(row.terms):
        for smaller in _smaller(value):
            yield replace(row, terms=tuple(_with(row.terms, k, (variable, smaller))))


def simpler_models(model: Model) -> Iterator[Model]:
    """Each is strictly simpler, so shrinking ends. The number of objectives stays."""
    goals, rows, variables = model.objectives, model.constraints, model.variables
    if len(variables) > 1:
        first = variables[0]
        yield Model(Objective(((first, Fraction(1)),), name=goal.name) for goal in goals)
    for i in range(len(rows)):
        yield Model(goals, _with(rows, i), variables)
    for variable in variables if len(variables) > 1 else ():
        for value in dict.fromkeys(b for b in (variable.lower, variable.upper) if b is not None):
            yield _fixing(model, variable, value)
    for k, goal in enumerate(goals):
        options = [replace(goal, constant=smaller) for smaller in _smaller(goal.constant)]
        if goal.sense == "max":
            options.append(replace(goal, sense="min", terms=tuple((v, -a) for v, a in goal.terms)))
        for option in (*options, *_simpler_terms(goal)):
            yield Model(_with(goals, k, option), rows, variables)
    for j, variable in enumerate(variables):
        for upper in filter(None, _smaller(variable.upper or Fraction(0))):
            yield with_variables(model, _with(variables, j, replace(variable, upper=upper)))
    for i, row in enumerate(rows):
        limits = _smaller(row.upper or Fraction(0))
        eased = [replace(row, lower=None if row.lower is None else b, upper=b) for b in limits]
        eased += [replace(row, lower=None)] * (row.lower is not None and row.upper is not None)
        for simpler in (*eased, *_simpler_terms(row)):
            yield Model(goals, _with(rows, i, simpler), variables)
