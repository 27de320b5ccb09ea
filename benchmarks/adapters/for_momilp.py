"""momilp, from the checkout that RVF_MOMILP names. It needs an objective in integers only."""

import logging
import os
import sys
import tempfile
from pathlib import Path

import gurobipy
import numpy as np
import pandas as pd
import scipy.sparse  # noqa: F401, or gurobipy imports it in each fork

from . import decline, minimised

sys.dont_write_bytecode = True
sys.path.insert(0, os.environ["RVF_MOMILP"])
gurobipy.tupledict.values = lambda self: list(dict.values(self))  # as in benchmarks/momilp.py
from src.momilp.executor import Executor  # noqa: E402

logging.disable()
INFEASIBLE = "'3' Gurobi status in the 'SolverStage.MODEL_SCALING' stage"  # its first solve


def write(m, gains, path):
    """As its own instances are: maximised, with falling priorities, and without constants."""
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as g:
        kinds = ["I" if whole else "C" for whole in m["integer"]]
        x = g.addMVar(len(kinds), m["lower"], m["upper"], vtype=kinds)
        for row, low, high in zip(m["rows"], m["row_lower"], m["row_upper"], strict=True):
            for constraint, side in ((row @ x >= low, low), (row @ x <= high, high)):
                if abs(side) < gurobipy.GRB.INFINITY:
                    g.addConstr(constraint)
        for k, gain in enumerate(gains):
            g.setObjectiveN(gain @ x, k, len(gains) - k, abstol=0, name=f"z_{k}")
        g.ModelSense = gurobipy.GRB.MAXIMIZE
        g.write(str(path))


def solve(model):
    """A discrete objective goes first. Two others get an empty one, as its BOMBLP models have."""
    m, costs, signs = minimised(model)
    order = sorted(range(len(costs)), key=lambda k: costs[k][~m["integer"]].any())
    gains = -costs[order]
    if len(gains) == 2:
        gains = np.vstack([0 * gains[0], gains])
    discrete = [k for k, gain in enumerate(gains) if not gain[~m["integer"]].any()]
    if len(gains) > 3 or not discrete or not m["integer"].any():
        decline()
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Gurobi's log
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        write(m, gains, path := Path("model.lp"))
        options = {"discrete_objective_indices": discrete, "explore_decision_space": False}
        try:
            Executor([str(path)], search_num_threads=1, **options).execute(".")
        except RuntimeError as error:
            if INFEASIBLE in str(error):
                return []
            raise
        found = pd.read_csv("model_nds.csv")
    table = -found[[f"z_{3 - len(costs) + order.index(k)}" for k in range(len(costs))]]
    table = (table * signs + m["constants"]).set_axis(model.objective_names, axis=1)
    return table.assign(connected=found.get("connected", False))
