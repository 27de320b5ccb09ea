"""Z3's Pareto mode, in exact arithmetic. It gives one point at a time, so frontiers are finite."""

import math

import z3


def solve(model):
    z = z3.Optimize()
    z.set(priority="pareto")
    x = {v: z3.Int(v.name) for v in model.variables}

    def whole(terms):
        """A multiple with whole coefficients, which Z3 solves faster, and its factor."""
        scale = math.lcm(*(a.denominator for _, a in terms))
        return z3.Sum([z3.IntVal(0), *(int(a * scale) * x[v] for v, a in terms)]), scale

    limits = [(x[v], 1, v) for v in x] + [(*whole(row.terms), row) for row in model.constraints]
    for value, scale, item in limits:
        z.add([value >= math.ceil(item.lower * scale)] if item.lower is not None else [])
        z.add([value <= math.floor(item.upper * scale)] if item.upper is not None else [])
    for goal in model.objectives:
        (z.minimize if goal.sense == "min" else z.maximize)(whole(goal.terms)[0])
    while (status := z.check()) == z3.sat:
        solution = {v.name: z.model().eval(x[v], model_completion=True).as_long() for v in x}
        yield {"point": model.image(solution), "solution": solution}
    if status != z3.unsat:
        raise RuntimeError(z.reason_unknown())
