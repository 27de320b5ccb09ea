"""A model for NumPy and for Pyomo. Neither is imported unless it is used."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.model.expression import Constraint, Objective, Terms, Variable


def to_matrices(
    goals: Sequence[Objective],
    constraints: Sequence[Constraint],
    variables: Sequence[Variable],
    exact: bool,
) -> dict[str, Any]:
    import numpy as np

    def array(values: Iterable[Fraction | None], missing: float = 0) -> Any:
        numbers = [missing if a is None else a if exact else double(a) for a in values]
        return np.array(numbers, object if exact else float)

    def matrix(holders: Sequence[Objective | Constraint]) -> Any:
        rows = (dict(holder.terms) for holder in holders)
        entries = array(row.get(v, Fraction(0)) for row in rows for v in variables)
        return entries.reshape(len(holders), len(variables))

    return {
        "objectives": matrix(goals),
        "constants": array(goal.constant for goal in goals),
        "senses": [goal.sense for goal in goals],
        "rows": matrix(constraints),
        "row_lower": array((row.lower for row in constraints), -math.inf),
        "row_upper": array((row.upper for row in constraints), math.inf),
        "lower": array((variable.lower for variable in variables), -math.inf),
        "upper": array((variable.upper for variable in variables), math.inf),
        "integer": np.array([variable.integer for variable in variables], bool),
        "names": [variable.name for variable in variables],
        "objective_names": [goal.name for goal in goals],
    }


def double(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        raise InputError("a number of this model is too large for a float") from None


def to_pyomo(
    goals: Sequence[Objective], constraints: Sequence[Constraint], variables: Sequence[Variable]
) -> Any:
    import pyomo.environ as pyomo

    def limits(item: Variable | Constraint) -> tuple[float | None, ...]:
        return tuple(None if end is None else double(end) for end in (item.lower, item.upper))

    def linear(terms: Terms) -> Any:
        """With no term, Pyomo would take the row for a truth value."""
        terms = terms or tuple((variable, Fraction(0)) for variable in variables[:1])
        return pyomo.quicksum(double(a) * made.x[variable.name] for variable, a in terms)

    made = pyomo.ConcreteModel()
    made.x = pyomo.Var([variable.name for variable in variables])
    for variable in variables:
        made.x[variable.name].domain = pyomo.Integers if variable.integer else pyomo.Reals
        made.x[variable.name].bounds = ends = limits(variable)
        # A solver leaves a variable that is in no row as it is, and Pyomo cannot evaluate None.
        made.x[variable.name].set_value(next((e for e in ends if e is not None), 0), True)
    rows = [row for row in constraints if limits(row) != (None, None)]
    made.rows, made.obj_list = pyomo.Constraint([row.name for row in rows]), pyomo.ObjectiveList()
    for row in rows:
        (low, high), body = limits(row), linear(row.terms)
        made.rows[row.name] = (body, low) if low == high else (low, body, high)
    for k, goal in enumerate(goals):
        added = made.obj_list.add(
            linear(goal.terms) + double(goal.constant), sense=1 if goal.sense == "min" else -1
        )
        if k:
            added.deactivate()
    return made
