"""Pyomo and PuLP, against the real libraries."""

import pulp
import pyomo.environ as pyomo
import pytest

import rvf_exact as rvf

n, x = rvf.integer("n", 0, 3), rvf.continuous("x", None, 2.5)
WANTED = rvf.solve(
    rvf.Model(
        [rvf.minimize(2 * n + x + 1), rvf.maximize(n + 0.1 * x)],
        [rvf.between(-1, x - n, 2), n + x >= 0],
    )
).frontier


def test_pyomo():
    m = pyomo.ConcreteModel()
    m.n, m.x = (
        pyomo.Var(within=pyomo.NonNegativeIntegers, bounds=(None, 3)),
        pyomo.Var(bounds=(None, 2.5)),
    )
    m.one, m.two = pyomo.Var(initialize=1), pyomo.Param(initialize=2, mutable=True)
    m.one.fix()
    m.cost = pyomo.Objective(expr=m.two * m.n + m.x + m.one)
    m.gain = pyomo.Objective(expr=m.n + 0.1 * m.x, sense=pyomo.maximize)
    m.gain.deactivate()
    m.range, m.sum = (
        pyomo.Constraint(expr=(0, m.x - m.n + 1, 3)),
        pyomo.Constraint(expr=m.n >= -m.x),
    )
    m.off = pyomo.Constraint(expr=m.n == 9)
    m.off.deactivate()
    model = rvf.from_pyomo(m)
    assert model.objective_names == ("cost", "gain") and rvf.solve(model).frontier == WANTED
    m.curve = pyomo.Constraint(expr=m.x * m.n <= 1)
    with pytest.raises(rvf.InputError, match="'curve' is not linear"):
        rvf.from_pyomo(m)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_pulp():
    problem = pulp.LpProblem("p", pulp.LpMinimize)
    k, y = pulp.LpVariable("n", 0, 3, pulp.LpInteger), pulp.LpVariable("x", None, 2.5)
    for row in (y - k >= -1, y <= k + 2, k + y >= 0):
        problem += row
    assert (
        rvf.solve(rvf.from_pulp(problem, [2 * k + y + 1, k + 0.1 * y], ["min", "max"])).frontier
        == WANTED
    )
    assert rvf.from_pulp(problem, [k, y]).signs == (1, 1)
