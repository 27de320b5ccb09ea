"""A textbook ε-constraint loop on HiGHS, for two objectives. It has a fault, which hunt finds.

Usage: python epsilon_constraint.py MODEL.lp OUT.csv
"""

import sys
from pathlib import Path

import highspy

import rvf_exact

model = rvf_exact.read(sys.argv[1])
highs = highspy.Highs()
highs.silent()
x = {
    v: highs.addIntegral(float(v.lower), float(v.upper))
    if v.integer
    else highs.addVariable(float(v.lower), float(v.upper))
    for v in model.variables
}


def linear(terms):
    return sum(float(a) * x[v] for v, a in terms) + 0 * next(iter(x.values()))


for row in model.constraints:
    lower = -highspy.kHighsInf if row.lower is None else float(row.lower)
    highs.addConstr(lower <= linear(row.terms) <= float(row.upper))
first, second = (s * linear(o.terms) for s, o in zip(model.signs, model.objectives, strict=True))

lines = [",".join(model.objective_names)]
highs.minimize(first)
while highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
    point = model.image({v.name: round(highs.val(x[v])) for v in model.variables})
    lines.append(",".join(map(str, point)))
    highs.addConstr(second <= highs.val(second) - 0.5)
    highs.minimize(first)
Path(sys.argv[2]).write_text("\n".join(lines) + "\n")
