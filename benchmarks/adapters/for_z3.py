"""Z3's Pareto mode, in exact arithmetic. It gives one point at a time, so frontiers are finite."""

import z3


def solve(model):
    z = z3.Optimize()
    z.set(priority="pareto")
    x = {v: z3.Int(v.name) for v in model.variables}

    def linear(terms, constant=0):
        return z3.Sum([z3.RealVal(constant), *(z3.RealVal(a) * x[v] for v, a in terms)])

    limits = [(x[v], v) for v in x] + [(linear(row.terms), row) for row in model.constraints]
    for value, item in limits:
        z.add([value >= z3.RealVal(item.lower)] if item.lower is not None else [])
        z.add([value <= z3.RealVal(item.upper)] if item.upper is not None else [])
    for goal in model.objectives:
        (z.minimize if goal.sense == "min" else z.maximize)(linear(goal.terms, goal.constant))
    while z.check() == z3.sat:
        solution = {v.name: z.model().eval(x[v], model_completion=True).as_long() for v in x}
        yield {"point": model.image(solution), "solution": solution}
