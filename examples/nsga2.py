"""Judge pymoo's NSGA-II on a model with binary variables and <= rows, such as a knapsack.

python examples/nsga2.py MODEL
"""

import sys

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.problems.functional import FunctionalProblem

import rvf_exact as rvf

model = rvf.read(sys.argv[1])
names = [variable.name for variable in model.variables]


def affine(terms, factor=1, constant=0):
    row = np.array([factor * dict(terms).get(variable, 0) for variable in model.variables], float)
    return lambda x: row @ x + float(constant)


goals = [affine(goal.terms, sign) for goal, sign in zip(model.objectives, model.signs, strict=True)]
rows = [affine(row.terms, constant=-row.upper) for row in model.constraints]
search = NSGA2(
    sampling=BinaryRandomSampling(), crossover=TwoPointCrossover(), mutation=BitflipMutation()
)
found = minimize(FunctionalProblem(len(names), goals, rows), search, ("n_gen", 60), seed=1)

points = [model.image(dict(zip(names, x.astype(int), strict=True))) for x in found.X]
print(rvf.check(model, points))
