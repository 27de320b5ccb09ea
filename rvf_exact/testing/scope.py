"""The models that a solver says it can take, and random ones among them."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import cycle

from rvf_exact.functions.result import Result
from rvf_exact.model.model import Model, with_variables
from rvf_exact.model.sampling import Shape, sample_model


@dataclass(frozen=True)
class Scope:
    """The fields are the arguments of ``hunt``."""

    objectives: int | None = None
    max_integers: int = 3
    max_continuous: int = 3
    senses: bool = True
    faces: bool = False
    binary: bool = False
    bounded: bool = False
    constant_objectives: bool = True
    whole_objectives: bool = False

    def admits(self, model: Model) -> bool:
        """The two counts bound only random models, unless they are 0."""
        goals, variables = model.objectives, model.variables
        costs = [term for goal in goals for term in goal.terms]
        is_whole = all(v.integer and a.denominator == 1 for v, a in costs)
        return (
            self.objectives in (None, len(goals))
            and all(self.max_integers if v.integer else self.max_continuous for v in variables)
            and (self.senses or all(g.sense == "min" and not g.constant for g in goals))
            and (
                not self.binary
                or all(v.integer and v.lower == 0 and v.upper == 1 for v in variables)
            )
            and (not self.bounded or all(None not in (v.lower, v.upper) for v in variables))
            and (
                not self.whole_objectives or (is_whole and all(g.constant % 1 == 0 for g in goals))
            )
        )

    def admits_frontier(self, result: Result) -> bool:
        frontier = result.frontier
        ends = zip(frontier.ideal or (), frontier.nadir or (), strict=True)
        return (
            result.status == "complete"
            and (self.faces or all(len(cell.vertices) <= 2 for cell in frontier))
            and (self.constant_objectives or all(best != worst for best, worst in ends))
        )

    def random_models(self, seed: int) -> Iterator[Model]:
        """Without a number of objectives, they have two and three in turn."""
        rng, reals = random.Random(seed), 0 if self.binary else self.max_continuous
        counts = [self.objectives] if self.objectives is not None else [2, 3]
        shapes = [Shape(count, self.max_integers, reals, senses=self.senses) for count in counts]
        return (self._fitted(sample_model(rng.choice, shape)) for shape in cycle(shapes))

    def _fitted(self, model: Model) -> Model:
        if self.binary:
            model = with_variables(model, [replace(v, upper=Fraction(1)) for v in model.variables])
        if self.whole_objectives:
            goals = (
                replace(g, terms=tuple(t for t in g.terms if t[0].integer))
                for g in model.objectives
            )
            model = Model(goals, model.constraints, model.variables)
        return model
