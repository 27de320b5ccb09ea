"""The ε-constraint method as most people write it: SciPy's ``milp`` with no gap, and no more.

It is a second control, which shows whether an ordinary family needs unusual care.
"""

import numpy as np
from scipy.optimize import milp

from rvf_exact import Model
from rvf_exact.judging.tolerance import integer_step


def solve(model: Model) -> object:
    m, points = model.to_matrices(), []
    steps = np.array([float(integer_step(goal) or 1) for goal in model.objectives])
    costs = np.round(m["objectives"] * (model.signs / steps)[:, None])

    def best(cost, limits):
        rows = [(m["rows"], m["row_lower"], m["row_upper"]), (costs, -np.inf, limits)]
        options = {"integrality": m["integer"], "bounds": (m["lower"], m["upper"])}
        x = milp(cost, constraints=rows, options={"mip_rel_gap": 0}, **options).x
        return None if x is None else x.round()

    limit = np.inf
    while (x := best(costs[0], [np.inf, limit])) is not None:
        x = best(costs[1], [costs[0] @ x + 0.5, limit])
        points.append(m["objectives"] @ x + m["constants"])
        if costs[1] @ x > limit:
            raise ArithmeticError("a rounded solution breaks the limit")
        limit = costs[1] @ x - 0.5
    return points
