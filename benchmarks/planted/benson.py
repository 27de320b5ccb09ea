"""Ehrgott, Löhne and Shao, "A dual variant of Benson's outer approximation algorithm for multiple
objective linear programming", Journal of Global Optimization 52 (2012).

The extreme points of an LP with two or more objectives. The least weighted sum is a concave
function of the weights. Each known point bounds it from above, and the vertices of that
approximation are tested until all are right.
"""

import numpy as np
from scipy.spatial import HalfspaceIntersection

from rvf_exact import Model

from .engine import Engine
from .reading import read


def vertices(points: np.ndarray) -> np.ndarray:
    """The weights at the vertices of {(w, t): t <= w·y for each point y}, w in the simplex."""
    size = points.shape[1]
    # The coordinates are t and all weights but the last. A row (a, b) means a·(w, t) + b <= 0.
    last = points[:, -1:]
    cuts = np.hstack([last - points[:, :-1], np.ones_like(last), -last])
    floor = points.min() - 2
    walls = [*-np.eye(size - 1, size + 1), [1] * (size - 1) + [0, -1]]
    walls.append([0] * (size - 1) + [-1, floor])
    inside = np.array([1 / size] * (size - 1) + [floor + 1])
    found = HalfspaceIntersection(np.vstack([cuts, walls]), inside, qhull_options="Qx Q12")
    weights = found.intersections[found.intersections[:, -1] > floor + 1, :-1]
    weights = np.hstack([weights, 1 - weights.sum(axis=1, keepdims=True)])
    return np.where(weights < 1e-12, 0, weights)


def solve(model: Model) -> object:
    problem = read(model)
    engine = Engine(problem)
    axes = np.arange(engine.size)
    found = [engine.lexmin(np.roll(axes, -k)) for k in axes]
    if found[0] is None:
        return []
    points = np.array([engine.value(x) for x in found])
    noise = np.max([engine.noise(x) for x in found], axis=0)
    # Qhull needs coordinates of like size.
    ideal, spread = points.min(axis=0), np.ptp(points, axis=0)
    spread = np.where(spread > 1000 * noise, spread, 1)
    tested, known = set(), 0
    while known < len(found):
        known = len(found)
        for vertex in vertices((points - ideal) / spread):
            if (key := tuple(vertex.round(12))) in tested:
                continue
            tested.add(key)
            weights = vertex / spread
            weights *= 100 / weights.max()
            x = engine.minimise(weights)
            gain = ((points - engine.value(x)) @ weights).min()
            if gain > weights @ (noise + engine.noise(x)):
                if vertex.min() < 1e-7:  # an objective without weight may be needlessly bad
                    x = engine.improve(x, np.ones(engine.size), engine.value(x))
                found.append(x)
                points = np.vstack([points, engine.value(x)])
    return [problem.point(x) for x in found]
