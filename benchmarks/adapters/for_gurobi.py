"""Gurobi's hierarchical objectives, in each order."""

import gurobipy

from . import answer, minimised, priorities


def solve(model):
    m, costs, _ = minimised(model)
    for order in priorities(model):
        with (
            gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}) as env,
            gurobipy.Model(env=env) as g,
        ):
            kinds = ["I" if whole else "C" for whole in m["integer"]]
            x = g.addMVar(len(kinds), m["lower"], m["upper"], vtype=kinds)
            for row, low, high in zip(m["rows"], m["row_lower"], m["row_upper"], strict=True):
                g.addConstr(row @ x >= low), g.addConstr(row @ x <= high)
            for k, priority in enumerate(order):
                g.setObjectiveN(costs[k] @ x, k, priority, abstol=0, reltol=0)
            g.optimize()
            yield answer(m, x.X)
