"""Models from Pyomo and PuLP. Neither is imported unless it is used."""

from collections.abc import Iterable, Sequence
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import rational
from rvf_exact.model.expression import Expression, between
from rvf_exact.model.model import Model, Objective, Sense, Variable, interval


def from_pyomo(model: Any, objectives: Iterable[Any] | None = None) -> Model:
    """A concrete Pyomo model. By default all its objectives count, active or not, in their order.

    Pyomo computes in floats, and each of those means its shortest decimal.
    """
    import pyomo.environ as pyomo
    from pyomo.gdp import Disjunction
    from pyomo.repn import generate_standard_repn

    if not model.is_constructed():
        raise InputError("the Pyomo model is abstract; create an instance first")
    for kind in (pyomo.SOSConstraint, pyomo.LogicalConstraint, Disjunction):
        for component in model.component_data_objects(kind, active=True):
            raise InputError(f"{quoted(component.name)}: {kind.__name__} is not supported")
    variables: dict[str, Variable] = {}

    def linear(expression: Any, name: str) -> Expression:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise InputError(
                f"{quoted(name)} is not linear: quadratic terms and the like are not supported"
            )
        for x in form.linear_vars:
            if not (x.is_integer() or x.is_continuous()):
                raise InputError(f"{quoted(x.name)} is neither real nor integer")
            variables[x.name] = Variable(x.name, *interval(x.lb, x.ub), x.is_integer())
        pairs = zip(form.linear_vars, form.linear_coefs, strict=True)
        return Expression(
            tuple((variables[x.name], rational(a)) for x, a in pairs), rational(form.constant)
        )

    goals = []
    for goal in (
        model.component_data_objects(pyomo.Objective, active=None)
        if objectives is None
        else objectives
    ):
        cost = linear(goal.expr, goal.name)
        goals.append(
            Objective(
                cost.terms, "min" if goal.is_minimizing() else "max", cost.constant, goal.name
            )
        )
    rows = [
        between(row.lb, linear(row.body, row.name), row.ub).named(row.name)
        for row in model.component_data_objects(pyomo.Constraint, active=True)
    ]
    declared = (x.name for x in model.component_data_objects(pyomo.Var))
    return Model(goals, rows, (variables[name] for name in declared if name in variables))


def from_pulp(
    problem: Any, objectives: Sequence[Any], senses: Sequence[Sense] | None = None
) -> Model:
    """A PuLP problem's constraints, with these expressions as objectives.

    Without ``senses``, each has the problem's sense.
    """
    import pulp

    if problem.sos1 or problem.sos2:
        raise InputError("SOS constraints are not supported")
    senses = senses or ["min" if problem.sense == pulp.LpMinimize else "max"] * len(objectives)
    if len(senses) != len(objectives):
        raise InputError("give one sense for each objective")

    def variable(x: Any) -> Variable:
        return Variable(x.name, *interval(x.lowBound, x.upBound), x.cat == pulp.LpInteger)

    def linear(expression: Any) -> Expression:
        return Expression(
            tuple((variable(x), rational(a)) for x, a in expression.items()),
            rational(expression.constant),
        )

    goals = []
    for goal, sense in zip(objectives, senses, strict=True):
        cost = linear(pulp.LpAffineExpression(goal))
        goals.append(Objective(cost.terms, sense, cost.constant, getattr(goal, "name", "") or ""))
    rows = [
        between(None if row.sense < 0 else 0, linear(row), None if row.sense > 0 else 0).named(name)
        for name, row in problem.constraints.items()
    ]
    return Model(goals, rows, (variable(x) for x in problem.variables() if x.name != "__dummy"))
