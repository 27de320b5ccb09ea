"""The paper's script for binary models, on PuLP's CBC, from the checkout that RVF_PAPER names.

The script is in SamiraFallah/RestrictedValueFunction. Its model is a few assignments at its top,
which a user edits. Only those are replaced here.
"""

import ast
import contextlib
import io
import math
import os
import tempfile
from pathlib import Path

import numpy as np
import pulp
import pyomo.environ  # noqa: F401, so that no fork imports it again

from . import minimised

SCRIPT = (Path(os.environ["RVF_PAPER"]) / "RVF_IP_LinearVersion.py").read_text()
os.environ["PATH"] += os.pathsep + str(Path(pulp.PULP_CBC_CMD().path).parent)  # for Pyomo


def equations(model):
    """Each has whole coefficients, the sign of its integer slack, and a right-hand side."""
    for row in model.constraints:
        scale, terms = math.lcm(*(a.denominator for _, a in row.terms)), dict(row.terms)
        entries = [int(terms.get(v, 0) * scale) for v in model.variables]
        if row.upper is not None:
            yield entries, 1, math.floor(row.upper * scale)
        if row.lower is not None:
            yield entries, -1, math.ceil(row.lower * scale)
    for j, v in enumerate(model.variables):  # also for a variable that is in no row
        entries = [int(k == j) for k in range(len(model.variables))]
        yield (entries, -1, 1) if v.lower > 0 else (entries, 1, math.floor(v.upper))


def solve(model):
    m, costs, signs = minimised(model)
    entries, slacks, sides = zip(*equations(model), strict=True)
    rows = np.hstack([entries, np.diag(slacks)])
    costs = np.pad(costs, ((0, 0), (0, len(rows)))).astype(int)
    data = {
        "numVars": rows.shape[1],
        "numIntVars": len(model.variables),
        "numConsFixed": len(rows),
        "numConsVar": len(costs) - 1,
        "OBJ": costs[0].tolist(),
        "MAT": {place: int(a) for place, a in np.ndenumerate(costs[1:])},
        "MATFixed": {place: int(a) for place, a in np.ndenumerate(rows)},
        "RHS": dict(enumerate(sides)),
        "M": int(abs(costs[1:]).sum(1).max()) + 1,
        "debug_print": False,
    }
    for statement in (tree := ast.parse(SCRIPT)).body:
        match statement:
            case ast.Assign(targets=[ast.Name(name)]) if name in data:
                statement.value = ast.parse(repr(data[name]), mode="eval").body
    quiet = contextlib.redirect_stdout(io.StringIO())
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), quiet:  # for its logs
        exec(compile(tree, "RVF_IP_LinearVersion.py", "exec"), names := {})
    return np.array(names["EF"]) * signs + m["constants"]
