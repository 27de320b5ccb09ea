"""Bensolve, through benpy: the vertices of an LP's upper image."""

import benpy
import numpy as np

from . import minimised


def solve(model):
    m, costs, signs = minimised(model)
    p = benpy.vlpProblem()
    p.B = np.vstack([m["rows"], np.ones(len(m["names"]))])  # it needs a row, so a free one is added
    p.a, p.b = np.append(m["row_lower"], -np.inf), np.append(m["row_upper"], np.inf)
    p.P, p.l, p.s, p.opt_dir = costs, m["lower"], m["upper"], 1
    p.options = p.default_options | {"message_level": 0}
    found = benpy.solve(p).Primal
    return np.array(found.vertex_value)[np.array(found.vertex_type) == 1] * signs + m["constants"]
