"""SCIP 10 in exact mode, as an oracle and as a baseline. It must be on the PATH."""

import math
import re
import subprocess
from fractions import Fraction


def lp_text(model):
    """With the first objective minimised, less its constant. SCIP reads p/q exactly."""
    names = {v: f"x{j}" for j, v in enumerate(model.variables)}

    def total(terms, sign=1):
        return "\n ".join(f"{'+-'[sign * a < 0]} {abs(a)} {names[v]}" for v, a in terms) or "0 x0"

    rows = (
        f" {total(row.terms)} {relation} {side}"
        for row in model.constraints
        for relation, side in ((">=", row.lower), ("<=", row.upper))
        if side is not None
    )
    bounds = (
        f" {'-inf' if v.lower is None else v.lower} <= {name}"
        f" <= {'+inf' if v.upper is None else v.upper}"
        for v, name in names.items()
    )
    cost, integers = (
        total(model.objectives[0].terms, model.signs[0]),
        [f" {name}" for v, name in names.items() if v.integer],
    )
    lines = (
        "Minimize",
        f" cost: {cost}",
        "Subject To",
        *rows,
        "Bounds",
        *bounds,
        "Generals",
        *integers,
    )
    return "\n".join((*lines, "End", ""))


def exact_optimum(model, folder, seconds=600):
    """Of the first objective, which must be bounded. It raises if SCIP does not finish."""
    (path := folder / "exact.lp").write_text(lp_text(model))
    script = f"set exact enable TRUE set limits time {seconds} read exact.lp optimize quit"
    out = subprocess.run(
        ["scip", "-c", script], cwd=path.parent, capture_output=True, text=True
    ).stdout
    if "problem is solved [infeasible]" in out:
        return model.signs[0] * math.inf
    if "[optimal solution found]" not in out:
        raise RuntimeError(f"SCIP gave no exact optimum: {out[-300:]}")
    found = re.search(r"Exact Primal Bound\s*:\s*(\S+)", out)[1]
    return model.signs[0] * Fraction(found) + model.objectives[0].constant
