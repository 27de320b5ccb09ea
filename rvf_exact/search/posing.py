"""A function of parameters, posed as a problem with several objectives.

Let K be the cone of directions in which any solution can carry its cost and parameters along, by
moving only continuous variables. The objectives generate the cone dual to K, so that a solution
which is at least as good in each can be carried to the other. For the right-hand side of an
inequality, they are the cost and the row. Parameters that cannot move freely either way are
*balanced*: each is an objective, and so is minus their sum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.geometry.cones import cone_generators
from rvf_exact.geometry.rational import Vector, primitive, unit
from rvf_exact.model.expression import Constraint, Objective, Terms
from rvf_exact.model.model import Model, combination, homogeneous_model, minimised
from rvf_exact.model.parameters import Parametric
from rvf_exact.model.problem import Graph, Problem
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.search.slices import PrimalSlicer


def posed(source: Parametric, is_feasibility: bool = False) -> Problem:
    """The model must be bounded for each value of the parameters, unless feasibility is all."""
    tied = ties(source)
    rows, goals = [*source.base.constraints], [*minimised(source.base).objectives]
    for k, (each, level) in enumerate(zip(source.parameters, source.levels, strict=True)):
        goals.append(Objective(((source.handles[k], Fraction(1)),) if tied[k] else level.terms))
        if tied[k]:
            rows.append(source.tie(k))
        elif each.kind != "variable":
            low = None if level.lower is None else each.lower
            rows.append(Constraint(level.terms, low, None if level.upper is None else each.upper))
    plain = Model((replace(goal, name="") for goal in goals), rows, source.base.variables)
    rays, lines = ([(0,) * len(goals)], []) if is_feasibility else _dual_cone(source, plain, tied)
    basis: list[Sequence[Fraction | int]] = [*sorted(rays, reverse=True)]
    balanced = [*lines, [-sum(column) for column in zip(*lines, strict=True)]] if lines else []
    basis += balanced
    model = Model([combination(row, goals) for row in basis], rows, plain.variables)
    exact = tuple(tuple(map(Fraction, row)) for row in basis)
    return replace(Problem.of(model), graph=Graph(exact, len(balanced), source.window))


def ties(source: Parametric) -> list[bool]:
    """Whether each parameter is its handle. If not, its row stands for it."""
    return [_is_tied(source, k) for k in range(len(source.parameters))]


def _least(terms: Terms, sign: int) -> Fraction | None:
    ends = [(sign * a, v.lower if sign * a > 0 else v.upper) for v, a in terms]
    finite = [a * end for a, end in ends if end is not None]
    return sum(finite, Fraction(0)) if len(finite) == len(ends) else None


def _is_tied(source: Parametric, k: int) -> bool:
    """An inequality's own row would also be searched before the window begins."""
    each, level = source.parameters[k], source.levels[k]
    sign = 1 if level.lower is None else -1
    near, far = (each.lower, each.upper)[::sign]
    if level.lower == level.upper or near is None:
        return False
    least = _least(level.terms, sign)
    return least is None or (far is not None and sign * near - least > abs(far - near))


def _dual_cone(
    source: Parametric, plain: Model, tied: Sequence[bool]
) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    size = len(plain.objectives)
    directions = [unit(size, 0), *_free_directions(source, tied)]
    if source.window.directions:
        directions += _recession(plain)
    return cone_generators(size, [primitive([-a for a in each]) for each in directions])


def _free_directions(
    source: Parametric, tied: Sequence[bool]
) -> Iterator[Sequence[Fraction | int]]:
    """Those along one parameter that break nothing before the window ends."""
    size, costs = len(tied) + 1, dict(minimised(source.base).objectives[0].terms)
    for k, (each, level) in enumerate(zip(source.parameters, source.levels, strict=True)):
        if level.lower != level.upper:
            yield unit(size, k + 1, 1 if level.lower is None else -1)
        elif len(level.terms) == 1 and not level.terms[0][0].integer:
            (variable, a), others = level.terms[0], (*source.levels[:k], *source.levels[k + 1 :])
            entries = [
                (row, b)
                for row in (*source.base.constraints, *others)
                for v, b in row.terms
                if v == variable
            ]
            if any(row in others for row, _ in entries):
                continue
            for sign, end in ((-1, each.lower), (1, each.upper)):
                reach = _least(level.terms, -sign)
                is_within = reach is None or (end is not None and sign * end <= -reach)
                sides = (row.upper if sign * a * b > 0 else row.lower for row, b in entries)
                if is_within and all(side is None for side in sides):
                    yield (sign * costs.get(variable, 0) / a, *unit(size - 1, k, sign))


def has_cost_ray(source: Parametric) -> bool:
    """If so, the cost is unbounded wherever there is a solution."""
    if _least(source.base.objectives[0].terms, source.sign) is not None:
        return False
    still = source.at([Fraction(0)] * len(source.parameters))
    cone = Problem.of(homogeneous_model(still, frozen_integers=False))
    return (
        cone.relaxation(make_lp=fast_simplex).minimize({cone.objective_variables[0]: 1})
        == "unbounded"
    )


def _recession(plain: Model) -> list[Vector]:
    """Where the window is open: how cost and parameters move along the slices' common rays."""
    cone = homogeneous_model(plain, frozen_integers=True)
    cost, *levels = cone.objectives
    goals = [cost, *levels, combination([-1] * len(levels), levels)]
    rows = [Constraint(level.terms, Fraction(-1), Fraction(1)) for level in levels]
    within = Model((replace(g, name="") for g in goals), (*cone.constraints, *rows), cone.variables)
    found = PrimalSlicer(Problem.of(within)).slice(())
    assert found is not None, "0 is a solution"
    return [vertex[:-1] for vertex in found.image.vertices]
