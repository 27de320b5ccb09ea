"""Models from Pyomo and PuLP. Neither is imported unless it is used."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import filterfalse
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import Extended, extended, rational
from rvf_exact.model.expression import Expression, Objective, Sense, Variable, between, interval
from rvf_exact.model.model import Model

# They are constraints or objectives, or else they restrict nothing by themselves.
_PYOMO_COMPONENTS = frozenset(
    ("Block", "Var", "BooleanVar", "Param", "Set", "SetOf", "RangeSet", "ContinuousSet", "Suffix")
) | {"Objective", "Constraint", "Expression", "BuildAction", "BuildCheck", "Port"}


def _meant(value: Any) -> Extended:
    """A float means its shortest decimal, unless that is the rounding of a simple fraction.

    Both libraries turn ``x / 3`` and ``0.1 * (3 * x)`` into one float before we can see them.
    """
    exact = extended(value)
    if isinstance(value, float) and math.isfinite(value) and float(f"{value:.15g}") != value:
        simple = Fraction(value).limit_denominator(10**6)
        if abs(simple - Fraction(value)) <= 2 * Fraction(math.ulp(value)):
            return simple if 0 < abs(simple.numerator) * simple.denominator < 10**10 else exact
    return exact


def _require_own_name(owners: dict[str, int], name: str, identity: int) -> None:
    """Here a variable is known by its name, so two that share one would become one."""
    if owners.setdefault(name, identity) != identity:
        raise InputError(f"two variables are named {quoted(name)}; rename one")


def _is_template(item: Any) -> bool:
    return hasattr(item, "template_expr")


def _is_skipped(item: Any) -> bool:
    """Pyomo keeps a template even of a rule that gives ``Skip``."""
    return _is_template(item) and item.template_expr()[0] is item.parent_component().Skip


def _expression(item: Any) -> Any:
    """A constraint's or an objective's expression, with its template filled in if it has one.

    There ``item.expr`` would change the model, and run its rule again on data that may have moved.
    """
    if not _is_template(item):
        return item.expr
    from pyomo.core.expr.template_expr import resolve_template

    template, placeholders = item.template_expr()
    if not hasattr(template, "is_expression_type"):
        return template
    try:
        for placeholder in placeholders:
            placeholder.set_value(item.index())
        return resolve_template(template)
    except (LookupError, ValueError, ArithmeticError) as error:
        raise InputError(f"the template of {quoted(item.name)} has no value: {error}") from None
    finally:
        for placeholder in placeholders:
            placeholder.set_value()


def _sides_and_body(row: Any) -> tuple[Any, Any, Any]:
    """A side that is infinite is None, and only Pyomo's own evaluation says whether it is."""
    from pyomo.core.base.constraint import ConstraintData
    from pyomo.core.expr import InequalityExpression

    plain = ConstraintData() if _is_template(row) else row
    relation = None if plain is row else _expression(row)
    try:
        if plain is not row:
            if isinstance(relation, bool):  # as when a sum is empty
                relation = InequalityExpression((0 if relation else 1, 0), False)
            plain.set_value(relation)
        lower, body, upper = plain.to_bounded_expression()
        return None if plain.lb is None else lower, body, None if plain.ub is None else upper
    except ValueError as error:
        cause = str(error).replace(plain.name, row.name)
        raise InputError(f"{quoted(row.name)}: {cause}") from None


class _PyomoReader:
    """Walks expressions, since Pyomo's own linear form adds and divides in floats."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self._owners: dict[str, int] = {}

    def limit(self, node: Any, name: str) -> Extended | None:
        if node is None or isinstance(node, int | float):
            return None if node is None else _meant(node)
        if (found := self.linear(node, name)).terms:
            raise InputError(f"{quoted(name)} has a range whose ends are not constant")
        return found.constant

    def linear(self, node: Any, name: str) -> Expression:
        from pyomo.core import expr

        if node is None:
            raise InputError(f"{quoted(name)} has an expression that was never set")
        if not hasattr(node, "is_expression_type"):
            return Expression((), rational(_meant(node)))
        if node.is_variable_type() and not node.fixed:
            return Expression(((self._variable(node), Fraction(1)),))
        if not node.is_expression_type():
            return self._evaluated(node, name)
        if node.is_named_expression_type():
            return self.linear(_expression(node), name)
        known = (expr.SumExpression, expr.NegationExpression, expr.ProductExpression)
        if not isinstance(node, (*known, expr.DivisionExpression, expr.PowExpression)):
            return self._other(node, name)
        parts = [self.linear(argument, name) for argument in node.args]
        if isinstance(node, expr.SumExpression):
            terms = tuple(term for part in parts for term in part.terms)
            return Expression(terms, sum((part.constant for part in parts), Fraction(0)))
        if isinstance(node, expr.NegationExpression):
            return -parts[0]
        left, right = parts
        if isinstance(node, expr.ProductExpression) and not any(a for _, a in left.terms):
            return right * left.constant
        if any(a for _, a in right.terms):
            return self._evaluated(node, name)
        if isinstance(node, expr.ProductExpression):
            return left * right.constant
        if isinstance(node, expr.DivisionExpression) and right.constant:
            return left / right.constant
        if isinstance(node, expr.PowExpression) and right.constant in (0, 1):
            return left if right.constant else Expression((), Fraction(1))
        is_whole = right.constant.denominator == 1 and abs(right.constant) <= 1000
        if isinstance(node, expr.PowExpression) and is_whole and left.constant and not left.terms:
            return Expression((), left.constant ** int(right.constant))
        return self._evaluated(node, name)

    def _other(self, node: Any, name: str) -> Expression:
        from pyomo.core import expr, value

        if isinstance(node, expr.Expr_ifExpression):
            condition, then, otherwise = node.args
            if not hasattr(condition, "is_fixed") or condition.is_fixed():
                return self.linear(then if value(condition) else otherwise, name)
        elif node.is_fixed() and node.getname() in ("abs", "max", "min"):
            values = [self.linear(argument, name).constant for argument in node.args]
            values += [-values[0]] * (node.getname() == "abs")
            return Expression((), min(values) if node.getname() == "min" else max(values))
        return self._evaluated(node, name)

    def _evaluated(self, node: Any, name: str) -> Expression:
        from pyomo.core import value

        if not node.is_fixed():
            cause = "quadratic terms and the like are not supported"
            raise InputError(f"{quoted(name)} is not linear: {cause}")
        try:
            return Expression((), rational(_meant(value(node, exception=False))))
        except (InputError, ArithmeticError, ValueError):
            raise InputError(f"in {quoted(name)}, {quoted(str(node))} has no value") from None

    def _variable(self, x: Any) -> Variable:
        _require_own_name(self._owners, x.name, id(x))
        if x.name not in self.variables:
            if not hasattr(x, "is_integer") or not (x.is_integer() or x.is_continuous()):
                raise InputError(f"{quoted(x.name)} is neither real nor integer")
            sides = ((x.lb, x.lower), (x.ub, x.upper))
            bounds = (None if b is None else self.limit(node, x.name) for b, node in sides)
            self.variables[x.name] = Variable(x.name, *interval(*bounds), x.is_integer())
        return self.variables[x.name]


def from_pyomo(model: Any, objectives: Iterable[Any] | None = None) -> Model:
    """A model from a concrete Pyomo model.

    By default all its objectives count, active or not, in their order. Its expressions are
    evaluated exactly. An active component that is not linear, such as an SOS, a disjunct or a
    complementarity, is refused by name.

    >>> import rvf_exact as rvf
    >>> import pyomo.environ as pyomo
    >>> m = pyomo.ConcreteModel()
    >>> m.x = pyomo.Var(within=pyomo.Binary)
    >>> m.cost, m.waste = pyomo.Objective(expr=m.x), pyomo.Objective(expr=1 - m.x)
    >>> rvf.solve(rvf.from_pyomo(m)).frontier
    {(1, 0)} ∪ {(0, 1)}
    """
    import pyomo.environ as pyomo

    if not hasattr(model, "is_constructed"):
        raise InputError(f"expected a Pyomo ConcreteModel, not {type(model).__name__}")
    if not model.is_constructed():
        raise InputError("the Pyomo model is abstract; create an instance first")
    for component in model.component_objects(active=True):
        if (kind := component.ctype.__name__) not in _PYOMO_COMPONENTS:
            members = component.values() if component.is_indexed() else [component]
            if kind != "ExternalFunction" and any(member.active for member in members):
                raise InputError(f"{quoted(component.name)}: {kind} is not supported")
    reader, goals, rows = _PyomoReader(), [], []
    if objectives is None:
        objectives = model.component_data_objects(pyomo.Objective, active=None)
    for goal in filterfalse(_is_skipped, objectives):
        cost = reader.linear(_expression(goal), goal.name)
        sense: Sense = "min" if goal.is_minimizing() else "max"
        goals.append(Objective(cost.terms, sense, cost.constant, goal.name))
    constraints = model.component_data_objects(pyomo.Constraint, active=True)
    for row in filterfalse(_is_skipped, constraints):
        lower, body, upper = _sides_and_body(row)
        low, high = reader.limit(lower, row.name), reader.limit(upper, row.name)
        rows.append(between(low, reader.linear(body, row.name), high).named(row.name))
    declared = (x.name for x in model.component_data_objects(pyomo.Var))
    return Model(goals, rows, (reader.variables[n] for n in declared if n in reader.variables))


def from_pulp(
    problem: Any, objectives: Sequence[Any], senses: Sequence[Sense] | None = None
) -> Model:
    """A model from a PuLP problem's constraints, with these expressions as objectives.

    Without ``senses``, each has the problem's sense.

    >>> import rvf_exact as rvf
    >>> import pulp
    >>> problem = pulp.LpProblem()
    >>> x = problem.add_variable("x", 0, 2)
    >>> problem += x <= 1
    >>> rvf.solve(rvf.from_pulp(problem, [x, 1 - x])).frontier
    [(1, 0) → (0, 1)]
    """
    import pulp

    if problem.has_sos() if hasattr(problem, "has_sos") else problem.sos1 or problem.sos2:
        raise InputError("SOS constraints are not supported")
    senses = senses or ["min" if problem.sense == pulp.LpMinimize else "max"] * len(objectives)
    if len(senses) != len(objectives):
        raise InputError("give one sense for each objective")

    owners: dict[str, int] = {}

    def variable(x: Any) -> Variable:
        _require_own_name(owners, x.name, hash(x))
        bounds = (None if bound is None else _meant(bound) for bound in (x.lowBound, x.upBound))
        return Variable(x.name, *interval(*bounds), x.cat != pulp.LpContinuous)

    def linear(expression: Any) -> Expression:
        return Expression(
            tuple((variable(x), rational(_meant(a))) for x, a in expression.items()),
            rational(_meant(expression.constant)),
        )

    goals = []
    for goal, sense in zip(objectives, senses, strict=True):
        cost = linear(pulp.lpSum([goal]))
        goals.append(Objective(cost.terms, sense, cost.constant, getattr(goal, "name", "") or ""))
    listed = problem.constraints  # a dictionary before PuLP 4, and a method since
    named = listed.items() if hasattr(listed, "items") else ((row.name, row) for row in listed())
    rows = [
        between(None if row.sense < 0 else 0, linear(row), None if row.sense > 0 else 0).named(name)
        for name, row in named
    ]
    return Model(goals, rows, (variable(x) for x in problem.variables() if x.name != "__dummy"))
