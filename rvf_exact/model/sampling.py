"""Small random models. The choices may come from a seeded generator or from Hypothesis."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model
from rvf_exact.model.shape import Shape

Chooser = Callable[[Sequence[int]], int]
"""Picks one of the options, of which the first is the simplest."""


def _number(choose: Chooser, shape: Shape) -> Fraction:
    size = choose(range(2 * shape.max_coefficient + 1))
    return Fraction((size + 1) // 2 * (1 if size % 2 else -1))


def sample_model(
    choose: Chooser, shape: Shape, is_feasible: bool = False, equations: bool = False
) -> Model:
    """Bounded, with whole numbers so small that ties and open ends are common.

    It is feasible, except that a binary one must be asked to be, which changes what a seed gives.
    """
    kinds = [True] * shape.max_integers + [False] * (shape.max_continuous * (not shape.binary))
    chosen = [whole for whole in kinds if choose(range(4))] or kinds[:1]
    uppers = [
        1 if shape.binary and is_feasible else choose(range(1, 4 - whole)) for whole in chosen
    ]
    variables = [
        Variable(
            f"{'n' if whole else 'x'}{j + 1}",
            Fraction(0),
            Fraction(1 if shape.binary else uppers[j]),
            whole,
        )
        for j, whole in enumerate(chosen)
    ]
    inside = [choose(range(upper + 1)) for upper in uppers]
    rows = []
    for _ in range(choose(range(min(equations, shape.max_rows), shape.max_rows + 1))):
        entries = [_number(choose, shape) for _ in variables]
        level = sum((a * x for a, x in zip(entries, inside, strict=True)), Fraction(0))
        slack = -1 if equations else choose((0, 1, 2, -1))
        limits = (level, level) if slack < 0 else (None, level + slack)
        rows.append(Constraint(tuple(zip(variables, entries, strict=True)), *limits))
    return Model(_goals(choose, shape, variables), rows, variables)


def sample_network(choose: Chooser, shape: Shape) -> Model:
    """Flows on arcs with capacities, and an equation for each node. Some flow meets them all."""
    nodes, variables, flows = 2 + choose(range(max(shape.max_rows, 1))), [], []
    most = shape.max_integers + shape.max_continuous
    is_whole = shape.kinds[0] != "linear"
    for j in range(1 + choose(range(most + 2))):
        tail, upper = choose(range(nodes)), 1 if shape.binary else choose(range(1, 4))
        head = (tail + choose(range(1, nodes))) % nodes
        variables.append(Variable(f"a{j + 1}_{tail}{head}", Fraction(0), Fraction(upper), is_whole))
        flows.append((variables[-1], tail, head, choose(range(upper + 1))))
    rows = []
    for node in range(nodes):
        arcs = [(v, Fraction((tail == node) - (head == node)), x) for v, tail, head, x in flows]
        supply = sum((a * x for _, a, x in arcs), Fraction(0))
        if terms := tuple((v, a) for v, a, _ in arcs if a):
            rows.append(Constraint(terms, supply, supply, f"node{node}"))
    return Model(_goals(choose, shape, variables), rows, variables)


def _goals(choose: Chooser, shape: Shape, variables: Sequence[Variable]) -> list[Objective]:
    costs = [[_number(choose, shape) for _ in variables] for _ in range(shape.objectives or 2)]
    if len(costs) > 1 and choose(range(4)):  # conflict makes a richer frontier
        others = zip(*costs[:-1], strict=True)
        costs[-1] = [choose((0, 1, -1)) - sum(column, Fraction(0)) for column in others]
    goals = []
    for entries in costs:
        sign = choose((1, 1, -1)) if shape.senses else 1
        constant = _number(choose, shape) if shape.senses and choose((0, 0, 1)) else Fraction(0)
        pairs = zip(variables, entries, strict=True)
        terms = tuple((v, sign * a) for v, a in pairs if v.integer or not shape.whole_objectives)
        goals.append(Objective(terms, "min" if sign > 0 else "max", constant))
    return goals
