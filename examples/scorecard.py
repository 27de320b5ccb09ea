"""A scorecard for a small solver: weighted sums on SciPy. Put your own in place of ``solve``."""

import numpy as np
from scipy.optimize import milp

import rvf_exact as rvf


def solve(model):
    m = model.to_matrices()
    rows, bounds = (m["rows"], m["row_lower"], m["row_upper"]), (m["lower"], m["upper"])
    for weights in 1 + 9 * np.eye(len(model.objectives)):
        costs = weights * model.signs @ m["objectives"]  # a sign of -1 is a maximised objective
        x = milp(costs, integrality=m["integer"], bounds=bounds, constraints=rows).x
        yield {"point": m["objectives"] @ x + m["constants"], "x": x}


print(rvf.conform(solve, promise="nondominated", out="scorecard"))
