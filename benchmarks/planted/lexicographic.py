"""Ehrgott, "Multicriteria Optimization", 2nd edition, Springer (2005), section 5.1.

The lexicographic optimum of every order of the objectives, for any model.
"""

from itertools import permutations

from rvf_exact import Model

from .engine import Engine
from .reading import read


def solve(model: Model) -> object:
    problem = read(model)
    engine = Engine(problem)
    found = [engine.lexmin(order) for order in permutations(range(engine.size))]
    return problem.answer([x for x in found if x is not None])
