"""PPOPT: the value function as a multiparametric program, read off at a grid of ζ."""

import math
from itertools import product

import numpy as np
from ppopt.mp_solvers.solve_mpmiqp import solve_mpmiqp
from ppopt.mp_solvers.solve_mpqp import solve_mpqp
from ppopt.mplp_program import MPLP_Program
from ppopt.mpmilp_program import MPMILP_Program

from . import decline, minimised

MOST_BINARIES = 4
SHARES = 0.013, 0.137, 0.291, 0.413, 0.547, 0.683, 0.829, 0.971  # of the box, and at no tidy place


def solve(model):
    m, costs, signs = minimised(model)
    # It has only binaries, so an integer from l to u becomes l and a sum of u - l of them.
    start = np.where(m["integer"], np.ceil(m["lower"]), 0)
    copies = np.where(m["integer"], np.floor(m["upper"]) - start, 1).astype(int)
    if m["integer"].all() or copies[m["integer"]].sum() > MOST_BINARIES:
        decline()
    m["constants"] += m["objectives"] @ start
    m |= {side: m[side] - m["rows"] @ start for side in ("row_lower", "row_upper")}
    m |= {side: np.where(m["integer"], k, m[side]) for k, side in enumerate(("lower", "upper"))}
    m |= {key: m[key].repeat(copies, -1) for key in ("rows", "lower", "upper", "integer")}
    costs, binaries = costs.repeat(copies, 1), m["integer"].nonzero()[0].tolist()
    size, count = len(costs) - 1, costs.shape[1]
    is_equation = m["row_lower"] == m["row_upper"]
    rows = np.vstack([m["rows"][~is_equation], np.eye(count)[~m["integer"]]])
    low = np.append(m["row_lower"][~is_equation], m["lower"][~m["integer"]])
    high = np.append(m["row_upper"][~is_equation], m["upper"][~m["integer"]])
    a, b = np.vstack([rows, -rows]), np.append(high, -low)
    a = np.vstack([m["rows"][is_equation], a[np.isfinite(b)], costs[1:]])
    b = np.concatenate([m["row_lower"][is_equation], b[np.isfinite(b)], np.zeros(size)])
    f = np.vstack([np.zeros((len(a) - size, size)), np.eye(size)])
    ends = np.array([costs[1:] * m[side] for side in ("lower", "upper")])
    least, most = ends.min(0).sum(1) - 1, ends.max(0).sum(1) + 1
    box = np.vstack([np.eye(size), -np.eye(size)]), np.append(most, -least)[:, None]
    data = a, b[:, None], costs[0][:, None], np.zeros((count, size)), *box, f
    equations = {"equality_indices": [*range(is_equation.sum())]}
    if binaries:
        found = solve_mpmiqp(MPMILP_Program(*data, binaries, **equations), num_cores=1)
    else:
        found = solve_mpqp(MPLP_Program(*data, **equations))
    values = []
    for shares in product(SHARES, repeat=size):
        z = found.evaluate_objective((zeta := least + shares * (most - least))[:, None])
        z = math.inf if z is None else float(np.ravel(z)[0])
        point = np.append(z, zeta) * signs + m["constants"]
        values.append({"zeta": point[1:], "value": point[0]})
    return {"values": values}
