"""Solvers to hunt: a right one, and some with planted faults."""

import os
import time

import rvf_exact as rvf


def right(model):
    return [[[float(a) for a in v] for v in cell.vertices] for cell in rvf.solve(model).frontier]


def drops_isolated_points(model):
    cells = right(model)
    return [cell for cell in cells if len(cell) > 1] or cells


def crashes_on_equations(model):
    if any(row.lower is not None for row in model.constraints):
        raise NotImplementedError("equations")
    return right(model)


def hangs(model):
    time.sleep(60)


def dies(model):
    os._exit(7)
