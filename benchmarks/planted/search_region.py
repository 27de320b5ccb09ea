"""Klamroth, Lacour and Vanderpooten, "On the representation of the search region in
multi-objective optimization", European Journal of Operational Research 245 (2015).

For any number of objectives and integer variables. Every point that is still to be found lies
strictly below one of the local upper bounds.
"""

import numpy as np

from rvf_exact import Model

from .engine import Engine
from .reading import read


def split(bounds: np.ndarray, point: np.ndarray) -> np.ndarray:
    """The local upper bounds once the point is known."""
    hit = (point < bounds).all(axis=1)
    kept = [bounds[~hit]]
    for k in range(len(point)):
        children = bounds[hit]
        children[:, k] = point[k]
        rivals = np.vstack([children, bounds[~hit & (bounds[:, k] == point[k])]])
        covers = (children[:, None] <= rivals).all(axis=2).sum(axis=1)
        kept.append(children[covers == 1])  # each covers itself
    return np.vstack(kept)


def solve(model: Model) -> object:
    problem = read(model)
    engine = Engine(problem)
    bounds = np.full((1, engine.size), np.inf)
    weights = np.ones(engine.size)  # all positive, so that each optimum is nondominated
    found, empty = [], set()
    while untried := [bound for bound in map(tuple, bounds.tolist()) if bound not in empty]:
        x = engine.minimise(weights, np.array(untried[-1]) - 0.5)
        if x is None:
            empty.add(untried[-1])
        else:
            found.append(x)
            bounds = split(bounds, engine.value(x))
    return problem.answer(found)
