"""pymoo's NSGA-II, on integer variables."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from . import answer, decline, excess, minimised


def solve(model):
    m, costs, _ = minimised(model)

    class Linear(Problem):
        def _evaluate(self, x, out):
            out["F"], out["G"] = x @ costs.T, excess(m, x)

    problem = Linear(len(m["names"]), len(costs), 1, xl=m["lower"], xu=m["upper"], vtype=int)
    moves = {"crossover": SBX(repair=RoundingRepair()), "mutation": PM(repair=RoundingRepair())}
    search = NSGA2(20, IntegerRandomSampling(), eliminate_duplicates=False, **moves)
    if (found := minimize(problem, search, ("n_gen", 10), seed=1).X) is None:
        decline()  # a heuristic may find nothing, and it says so
    return [answer(m, x) for x in found]
