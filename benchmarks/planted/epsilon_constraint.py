"""Haimes, Lasdon and Wismer, "On a bicriterion formulation of the problems of integrated system
identification and system optimization", IEEE Trans. Systems, Man, and Cybernetics 1 (1971).

The ε-constraint method, for two objectives and integer variables.
"""

import numpy as np

from rvf_exact import Model

from .engine import Engine
from .reading import read


def solve(model: Model) -> object:
    problem = read(model)
    engine = Engine(problem)
    found, bound = [], np.inf
    while (x := engine.lexmin((0, 1), np.array([np.inf, bound]))) is not None:
        found.append(x)
        bound = engine.value(x)[1] - 0.5  # half a step is as far as can be from both neighbours
    return problem.answer(found)
