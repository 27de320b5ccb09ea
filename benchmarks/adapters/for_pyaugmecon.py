"""pyaugmecon on Gurobi, with a grid that meets every whole value of each payoff range."""

import contextlib
import io
import math
import tempfile

import numpy as np
from pyaugmecon import PyAugmecon

from . import decline

MOST_GRID_POINTS = 700


def prepared(model, points):
    (pyomo := model.to_pyomo()).obj_list[1].deactivate()
    return PyAugmecon(
        pyomo, {"grid_points": points, "cpu_count": 1, "output_excel": False, "shared_flag": False}
    )


def solve(model):
    quiet = contextlib.redirect_stdout(io.StringIO())
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), quiet:  # for its logs
        (payoff := prepared(model, 2).model).min_to_max()
        payoff.construct_payoff()
        ranges = np.ptp(payoff.payoff, axis=0)[1:].round().astype(int)
        if (points := math.lcm(*filter(None, ranges)) + 1) ** len(ranges) > MOST_GRID_POINTS:
            decline()
        (solver := prepared(model, max(points, 2))).solve()
        return solver.get_pareto_solutions()
