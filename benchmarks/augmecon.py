"""pyaugmecon on HiGHS, for a knapsack in rvf-model/1. It runs in an environment of its own."""

import json
import sys
from pathlib import Path

import pyomo.environ as pyomo
from pyaugmecon import PyAugmecon, PyAugmeconConfig


def knapsack(document):
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var([v["name"] for v in document["variables"]], within=pyomo.Binary)
    model.rows, model.obj_list = pyomo.ConstraintList(), pyomo.ObjectiveList()

    def linear(row):
        return sum(int(a) * model.x[name] for name, a in row["coefficients"].items())

    for row in document["constraints"]:
        model.rows.add(linear(row) <= int(row["upper"]))
    for goal in document["objectives"]:
        model.obj_list.add(expr=linear(goal), sense=pyomo.maximize)
    return model


if __name__ == "__main__":
    config = PyAugmeconConfig(mode="exact", solver_name="highs", workers=1)
    result = PyAugmecon(knapsack(json.loads(Path(sys.argv[1]).read_text())), config).solve()
    Path(sys.argv[2]).write_text(json.dumps([list(map(float, point)) for point in result.points]))
