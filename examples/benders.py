"""Four kinds of cut on one recourse problem, made in floating point and judged exactly.

The first stage opens depots. Each cut is made at the point where only the south one is open.
"""

from pathlib import Path

import numpy as np
from scipy.optimize import linprog, milp

import rvf_exact as rvf

model = rvf.read(Path(__file__).with_name("recourse.lp"))
FIRST, POINT = ["north", "south"], np.array([0.0, 1.0])
m = model.to_matrices()
costs, sides = m["objectives"][0], (m["rows"], m["row_lower"], m["row_upper"])
copies = np.array([[v.name == name for v in model.variables] for name in FIRST], float)
bounds = m["lower"], m["upper"]


def best(costs, *rows):
    options = {"integrality": m["integer"], "bounds": bounds, "options": {"mip_rel_gap": 0}}
    return milp(costs, constraints=[sides, *rows], **options)


def tangent(lower, upper):
    """Of the LP within these bounds, from the duals of the rows that fix the first stage."""
    rows, limits = np.vstack([m["rows"], -m["rows"]]), np.append(sides[2], -sides[1])
    free = copies.any(0)
    box = np.column_stack([np.where(free, -np.inf, lower), np.where(free, np.inf, upper)])
    lp = linprog(costs, rows[limits < np.inf], limits[limits < np.inf], copies, POINT, box)
    return lp.fun - lp.eqlin.marginals @ POINT, *lp.eqlin.marginals


here, lowest = best(costs, (copies, POINT, POINT)), best(costs).fun
benders, steps = tangent(*bounds), (here.fun - lowest) * (2 * POINT - 1)
cuts = {
    "Benders, from the LP relaxation": benders,
    "integer L-shaped": (here.fun - steps @ POINT, *steps),
    "Lagrangian, with the Benders slopes": (best(costs - benders[1:] @ copies).fun, *benders[1:]),
    "duals with the integers fixed": tangent(*(np.where(m["integer"], here.x, b) for b in bounds)),
}
report = rvf.check(model, [*cuts.values()], kind="cuts", vary=FIRST, as_declared=True)
for name, cut in zip(cuts, report.cuts, strict=True):
    print(f"{name}: {cut.verdict}, with a slack of {float(round(cut.slack, 6)):g}")
print(report)
