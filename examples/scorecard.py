"""A scorecard for a small solver: weighted sums on SciPy. Put your own in place of ``solve``."""

import numpy as np
from scipy.optimize import milp

import rvf_exact as rvf

EXACT = {"mip_rel_gap": 0}  # without this, the scorecard shows a fault


def solve(model):
    m = model.to_matrices()
    rows, bounds = (m["rows"], m["row_lower"], m["row_upper"]), (m["lower"], m["upper"])
    for weights in 1 + 9 * np.eye(len(model.objectives)):
        costs = weights * model.signs @ m["objectives"]  # a sign of -1 is a maximised objective
        x = milp(costs, integrality=m["integer"], bounds=bounds, constraints=rows, options=EXACT).x
        if x is not None:  # an infeasible model has no points
            yield {"point": m["objectives"] @ x + m["constants"], "x": x}


print(rvf.conform(solve, promise="nondominated", out="scorecard"))
