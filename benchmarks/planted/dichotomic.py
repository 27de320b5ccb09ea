"""Aneja and Nair, "Bicriteria transportation problem", Management Science 25 (1979).

Dichotomic search for the extreme points, with two objectives and any variables.
"""

import numpy as np

from rvf_exact import Model

from .engine import Engine
from .reading import read


def normal(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The weights under which a, on the left, ties with b. The smaller is about 1."""
    weights = np.array([a[1] - b[1], b[0] - a[0]])
    return weights / max(weights.min(), 1e-6 * weights.max())


def corners(engine: Engine) -> list[np.ndarray]:
    """Solutions for the corners of the convex hull's lower left side, from left to right."""
    left, right = engine.lexmin((0, 1)), engine.lexmin((1, 0))
    if left is None:
        return []
    done, waiting, seen = [left], [right], set()
    while waiting:
        a, b = engine.value(done[-1]), engine.value(waiting[-1])
        noise = engine.noise(done[-1]) + engine.noise(waiting[-1])
        if b[0] - a[0] <= noise[0] or a[1] - b[1] <= noise[1]:  # the same point
            waiting.pop()
            continue
        weights = normal(a, b)
        x = engine.minimise(weights)
        gain = weights @ (a - engine.value(x))
        if gain > weights @ (noise + 1e-14 * np.abs(a - b)) and tuple(x.round(7)) not in seen:
            seen.add(tuple(x.round(7)))  # or else noise could bring it back for ever
            waiting.append(x)
        else:
            done.append(waiting.pop())
    return done


def solve(model: Model) -> object:
    problem = read(model)
    return problem.answer(corners(Engine(problem)))
