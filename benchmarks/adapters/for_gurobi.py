"""Gurobi's hierarchical objectives, in each order."""

import gurobipy
import scipy.sparse  # noqa: F401, or gurobipy imports it in each fork
from gurobipy import GRB

from . import answer, decline, minimised, priorities

SETTINGS = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "MIPGapAbs": 0}
SETTINGS |= dict.fromkeys(("FeasibilityTol", "OptimalityTol", "IntFeasTol"), 1e-9)


def solve(model):
    m, costs, _ = minimised(model)
    for order in priorities(model):
        with gurobipy.Env(params=SETTINGS) as env, gurobipy.Model(env=env) as g:
            kinds = ["I" if whole else "C" for whole in m["integer"]]
            x = g.addMVar(len(kinds), m["lower"], m["upper"], vtype=kinds)
            for row, low, high in zip(m["rows"], m["row_lower"], m["row_upper"], strict=True):
                g.addConstr(row @ x >= low), g.addConstr(row @ x <= high)
            for k, priority in enumerate(order):
                g.setObjectiveN(costs[k] @ x, k, priority, abstol=0, reltol=0)
            try:
                g.optimize()
            except gurobipy.GurobiError as error:
                if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:  # of the free licence
                    decline()
                raise
            if g.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # conform has no unbounded model
                return
            yield answer(m, x.X)
