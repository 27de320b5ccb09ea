"""Platypus's NSGA-II, on integer variables."""

import random

import numpy as np
from platypus import NSGAII, Integer, Problem, nondominated

from . import answer, decline, excess, minimised


def solve(model):
    m, costs, _ = minimised(model)
    lower, upper = np.ceil(m["lower"]).astype(int), np.floor(m["upper"]).astype(int)
    if not (free := lower < upper).any():  # its integers need two values, so fixed ones stay out
        decline()

    def solution(values):
        (x := lower.copy())[free] = values
        return x

    problem = Problem(int(free.sum()), len(costs), 1)
    problem.types[:] = [*map(Integer, lower[free].tolist(), upper[free].tolist())]
    problem.constraints[:] = "<=0"
    problem.function = lambda values: ([*costs @ (x := solution(values))], [excess(m, x)])
    random.seed(1)
    (search := NSGAII(problem, population_size=20)).run(200)
    if not (found := [each for each in nondominated(search.result) if each.feasible]):
        decline()  # a heuristic may find nothing, and it says so
    decoded = (map(Integer.decode, problem.types, each.variables) for each in found)
    return [answer(m, solution([*values])) for values in decoded]
