"""Two ways in which tools keep several objectives in single-objective files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.models.exact_decimals import require_one_sense, with_decimals
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model, distinct_names

_PYOMO_CONSTANT_ROW = "c_e_ONE_VAR_CONSTANT"


def _side(row: Constraint) -> Fraction | None:
    return row.lower if row.upper is None else row.upper


def looks_like_last_rows(model: Model) -> bool:
    """An empty objective, and a last row whose right-hand side could count objectives."""
    if len(model.objectives) > 1 or model.objectives[0].terms or not model.constraints:
        return False
    return _side(model.constraints[-1]) in range(2, len(model.constraints) + 1)


def from_last_rows(model: Model) -> Model:
    """The last row's right-hand side is p, and the last p rows are the objectives."""
    rows = model.constraints
    count = _side(rows[-1]) if rows else None
    if count is None or count not in range(1, len(rows) + 1) or len(model.objectives) > 1:
        raise InputError(
            "the last row's right-hand side must count the objectives, after one dummy objective"
        )
    split, sense = len(rows) - int(count), model.objectives[0].sense
    names = ("" if row.name == f"c{i}" else row.name for i, row in enumerate(rows[split:], split))
    goals = (
        Objective(row.terms, sense, name=name)
        for row, name in zip(rows[split:], names, strict=True)
    )
    return Model(goals, rows[:split], model.variables)


def to_last_rows(model: Model) -> Model:
    """A constant becomes the cost of a variable that is fixed at 1."""
    sense, model = require_one_sense(model, "the last-rows layout"), with_decimals(model)
    one = Variable(
        distinct_names([*(v.name for v in model.variables), "one"], "")[-1],
        Fraction(1),
        Fraction(1),
    )
    rows = []
    for k, goal in enumerate(model.objectives, 1):
        terms = (*goal.terms, *[(one, goal.constant)] * bool(goal.constant))
        lower, upper = (None, Fraction(k)) if sense == "min" else (Fraction(k), None)
        rows.append(Constraint(terms, lower, upper, goal.name))
    return Model([Objective((), sense, name="dummy")], (*model.constraints, *rows), model.variables)


def _has_pyomos_numbers(model: Model) -> bool:
    names = (*model.objective_names, *(row.name for row in model.constraints))
    return all(re.fullmatch(r"x\d+|[cr]_[elu]_(x\d+_|ONE_VAR_CONSTANT)", name) for name in names)


def joined(models: Sequence[Model], sources: Sequence[str]) -> Model:
    """The objectives of all the models, which must agree in everything else."""

    def rows(model: Model) -> set[object]:
        own = (row for row in model.constraints if row.name != _PYOMO_CONSTANT_ROW)
        return {(frozenset(row.terms), row.lower, row.upper) for row in own}

    first = models[0]
    for model, source in zip(models, sources, strict=True):
        if ".lp" in source.lower() and _has_pyomos_numbers(model):
            cause = "Pyomo numbers the variables anew in each LP file"
            raise InputError(f"{cause}; write them with symbolic_solver_labels=True", source)
        known = {variable.name: variable for variable in first.variables}
        if any(known.get(v.name, v) != v for v in model.variables) or rows(model) != rows(first):
            raise InputError(
                f"its rows or variables differ from those of {quoted(sources[0])}", source
            )
    goals = [goal for model in models for goal in model.objectives]
    if len({goal.name for goal in goals}) < len(goals):
        goals = [replace(goal, name=f"{goal.name}_{k}") for k, goal in enumerate(goals, 1)]
    constants = [r for model in models for r in model.constraints if r.name == _PYOMO_CONSTANT_ROW]
    shared = [row for row in first.constraints if row.name != _PYOMO_CONSTANT_ROW] + constants[:1]
    return Model(goals, shared, dict.fromkeys(v for model in models for v in model.variables))
