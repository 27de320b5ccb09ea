"""Small random models. The choices may come from a seeded generator or from Hypothesis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.model.model import Constraint, Model, Objective, Variable

Chooser = Callable[[Sequence[int]], int]
"""Picks one of the options, of which the first is the simplest."""


@dataclass(frozen=True)
class Shape:
    """What to draw. With ``senses``, objectives may be maximised or have constants."""

    objectives: int = 2
    max_integers: int = 3
    max_continuous: int = 3
    max_rows: int = 3
    max_coefficient: int = 3
    senses: bool = True

    def __post_init__(self) -> None:
        counts = self.max_integers, self.max_continuous, self.max_rows
        if min(self.objectives, self.max_coefficient, sum(counts[:2])) < 1 or min(counts) < 0:
            raise InputError("a model needs an objective and a variable, and no count is negative")


def sample_model(choose: Chooser, shape: Shape) -> Model:
    """Feasible and bounded, with whole numbers so small that ties and open ends are common."""
    kinds = [True] * shape.max_integers + [False] * shape.max_continuous
    chosen = [whole for whole in kinds if choose(range(4))] or kinds[:1]
    uppers = [choose(range(1, 4 - whole)) for whole in chosen]
    variables = [
        Variable(f"{'n' if whole else 'x'}{j + 1}", Fraction(0), Fraction(uppers[j]), whole)
        for j, whole in enumerate(chosen)
    ]
    inside = [choose(range(upper + 1)) for upper in uppers]

    def number() -> Fraction:
        size = choose(range(2 * shape.max_coefficient + 1))
        return Fraction((size + 1) // 2 * (1 if size % 2 else -1))

    rows = []
    for _ in range(choose(range(shape.max_rows + 1))):
        entries = [number() for _ in variables]
        level = sum((a * x for a, x in zip(entries, inside, strict=True)), Fraction(0))
        slack = choose((0, 1, 2, -1))
        limits = (level, level) if slack < 0 else (None, level + slack)
        rows.append(Constraint(tuple(zip(variables, entries, strict=True)), *limits))
    costs = [[number() for _ in variables] for _ in range(shape.objectives)]
    if shape.objectives > 1 and choose(range(4)):  # conflict makes a richer frontier
        others = zip(*costs[:-1], strict=True)
        costs[-1] = [choose((0, 1, -1)) - sum(column, Fraction(0)) for column in others]
    goals = []
    for entries in costs:
        sign = choose((1, 1, -1)) if shape.senses else 1
        constant = number() if shape.senses and choose((0, 0, 1)) else Fraction(0)
        terms = tuple((v, sign * a) for v, a in zip(variables, entries, strict=True))
        goals.append(Objective(terms, "min" if sign > 0 else "max", constant))
    return Model(goals, rows, variables)
