"""Real solvers, each as a function ``solve`` from a model to a candidate."""

import sys
from itertools import permutations

import numpy as np


def decline():
    sys.exit(77)


def minimised(model):
    """The model's arrays, its costs with every objective minimised, and the signs that did it."""
    m, signs = model.to_matrices(), np.array(model.signs)
    return m, m["objectives"] * signs[:, None], signs


def answer(m, x):
    """A point with its solution, so that both are judged."""
    return {"point": m["objectives"] @ x + m["constants"], "x": x}


def excess(m, x):
    """By how much a solution, or each of several, breaks the rows beyond rounding."""
    rows = x @ m["rows"].T
    return (np.maximum(m["row_lower"] - rows, rows - m["row_upper"]) - 1e-9).clip(0).sum(-1)


def priorities(model):
    """One for each objective, in every order."""
    return permutations(range(1, len(model.objectives) + 1))
