"""The equality form z′, in which the other objectives must equal ζ, and the classical one.

Both reduce to z. Add minus the sum of the other objectives as one more: then y <= ζ and
-Σy <= -Σζ say that y = ζ.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.functions.result import require_complete
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import unit, vector
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model, combination
from rvf_exact.solving import solve_whole


def with_balancing_objective(model: Model) -> Model:
    balance = combination([-sign for sign in model.signs[1:]], model.objectives[1:])
    return Model((*model.objectives, balance), model.constraints, model.variables)


def on_balance(epigraphs: Sequence[Cell], size: int) -> tuple[Cell, ...]:
    """Restrict epigraphs over (value, ζ, balance) to balance = -Σζ."""
    rows = [*(unit(size + 1, k) for k in range(size)), (0, *[-1] * (size - 1), 0)]
    cells = (cell.pulled_back(size, rows) for cell in epigraphs)
    return tuple(cell.reduced() for cell in cells if not cell.is_empty)


def equality_value_function(
    model: Model, lower: Argument | None = None, upper: Argument | None = None
) -> PiecewiseAffine:
    """z′(ζ): the best first objective where the others equal ζ.

    It needs the others bounded on both sides. If they are not, give ``lower`` and ``upper``:
    the result is then that of the model with these limits, and so infinite outside them.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper=2)
    >>> print(rvf.equality_value_function(rvf.Model([rvf.minimize(3 * x), rvf.minimize(x)])))
    3 ζ  on [0, 2]
    """
    others, rows = model.objectives[1:], list(model.constraints)
    for side, limits in enumerate((lower, upper)):
        if limits is not None:
            for goal, limit in zip(others, vector(limits, len(others), "a window"), strict=True):
                level = limit - goal.constant
                rows.append(Constraint(goal.terms, *((None, level) if side else (level, None))))
    balanced = with_balancing_objective(Model(model.objectives, rows, model.variables))
    result = solve_whole(balanced)
    if result.status == "unbounded" and result.unbounded_objectives != model.objective_names[:1]:
        raise InputError("the equality form is unbounded in ζ; give lower and upper")
    epigraphs = require_complete(result).value_function.epigraphs
    return PiecewiseAffine(model.signs, on_balance(epigraphs, len(model.signs)))


def classical_value_function(
    model: Model, lower: Argument, upper: Argument, rows: Sequence[str] | None = None
) -> PiecewiseAffine:
    """The first objective's optimum as a function of right-hand sides, from lower to upper.

    ``rows`` names the constraints that vary, by default all. Each keeps its relation. The
    function is infinite outside the window, as if that were part of the model.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n", upper=9)
    >>> print(rvf.classical_value_function(rvf.Model([rvf.minimize(n)], [2 * n >= 0]), 0, 4))
    0  on {0}
    1  on (0, 2]
    2  on (2, 4]
    """
    by_name = {constraint.name: constraint for constraint in model.constraints}
    names = list(by_name if rows is None else rows)
    for name in names:
        if name not in by_name:
            raise InputError(f"no constraint is named {quoted(name)}")
    fixed = [constraint for constraint in model.constraints if constraint.name not in names]
    taken = max((len(variable.name) for variable in model.variables), default=0)
    goals = [replace(model.objectives[0], name="")]
    for k, name in enumerate(names):
        row = by_name[name]
        if row.lower != row.upper and None not in (row.lower, row.upper):
            raise InputError(f"the ranged row {quoted(name)} has two right-hand sides")
        # The right-hand side becomes a variable of its own, and that an objective.
        side = Variable(f"{'_' * taken}rhs{k}", None, None)
        low, high = (None if limit is None else Fraction(0) for limit in (row.lower, row.upper))
        fixed.append(Constraint((*row.terms, (side, Fraction(-1))), low, high))
        goals.append(Objective(((side, Fraction(1)),)))
    return equality_value_function(Model(goals, fixed, model.variables), lower, upper)
