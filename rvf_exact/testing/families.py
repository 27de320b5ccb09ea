"""Families of models that are built to break solvers. Each comes with a test for its feature."""

import math
import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from typing import Any

from rvf_exact.functions.result import Result, problem_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import signed
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.linear.simplex import Simplex
from rvf_exact.model.box import search_box
from rvf_exact.model.expression import Expression, binary, continuous, integer, maximize, minimize
from rvf_exact.model.model import Model
from rvf_exact.model.shape import Kind, Shape
from rvf_exact.queries.extreme_points import extreme_points
from rvf_exact.testing.family import (
    NOT_BINARY,
    NOT_LINEAR,
    WHOLE_FIRST,
    Family,
    Form,
    needing_decimals,
)
from rvf_exact.testing.generators import Seed, assignment, knapsack, mixed_binary

Polytope = Sequence[Sequence[Fraction | int]]


def kept(
    feature: str,
    stored: Callable[[random.Random], Model],
    has_feature: Callable[[Result], bool],
    /,
    **fields: Any,
) -> Family:
    """A family whose models stay the same in every release. In other scopes they are fitted."""
    usual = Family(feature, lambda rng, _: stored(rng), objectives=(2,), least_objectives=2, each=2)
    return replace(usual, stored=stored, stored_has_feature=has_feature, **fields)


def _union(rng: random.Random, *polytopes: Polytope, stretch: bool = True) -> Model:
    """A model whose slices are these polytopes, with each objective stretched and moved."""
    size = len(polytopes[0][0])
    scales = [rng.randint(1, 9) if stretch else 1 for _ in range(size)]
    shifts = [rng.randint(-20, 20) if stretch else 0 for _ in range(size)]
    goals, rows, choices = [Expression()] * size, [], Expression()
    for i, vertices in enumerate(polytopes, 1):
        choice = binary(f"pick{i}")
        weights = (
            [continuous(f"w{i}_{j + 1}") for j in range(len(vertices))] if len(vertices) > 1 else []
        )
        rows += [sum(weights, -choice) == 0] * bool(weights)
        choices += choice
        for weight, vertex in zip(weights or [choice], vertices, strict=True):
            goals = [goals[k] + (scales[k] * vertex[k] + shifts[k]) * weight for k in range(size)]
    return Model(map(minimize, goals), [choices == 1, *rows])


def _has_open_end(result: Result) -> bool:
    return any(v not in result.frontier for cell in result.frontier for v in cell.vertices)


def _has_isolated_point(result: Result) -> bool:
    segments = [cell.closed() for cell in result.frontier if len(cell.vertices) > 1]
    points = [cell.vertices[0] for cell in result.frontier if len(cell.vertices) == 1]
    return bool(segments) and any(all(point not in s for s in segments) for point in points)


def _has_unsupported_point(result: Result) -> bool:
    points = [signed(result.model.signs, cell.interior_point()) for cell in result.frontier]
    hull = UpperImage.of(
        signed(result.model.signs, point) for point in extreme_points(result.model)
    )
    return any(hull.distance(point) < 0 for point in points)


def _has_overlap(result: Result) -> bool:
    pairs = combinations(result.regions.values(), 2)
    shared = (a.where(b.constraints) for first, second in pairs for a in first for b in second)
    inside = (cell.interior_point() for cell in shared if cell.affine_dimension == 1)
    return any(result.value_function.dominance(zeta).standing == "nondominated" for zeta in inside)


def _has_plateau(result: Result) -> bool:
    """Part of a feasible segment is on the graph of z, and dominated."""
    z = result.value_function
    flat = [p.cell for p in z.pieces if not any(p.gradient) and not p.cell.rays]
    return any(
        z.dominance(cell.interior_point()).standing == "weakly-nondominated" for cell in flat
    )


def _has_cut_face(result: Result) -> bool:
    for part in result.description:
        faces = [
            cell
            for cell in result.frontier
            if cell.integer_part == part and cell.affine_dimension == 2
        ]
        whole = Cell.hull(3, [vertex for cell in faces for vertex in cell.vertices])
        if faces and whole.interior_point() not in result.frontier:
            return True
    return False


def _constant_and_duplicate(rng: random.Random) -> Model:
    model = _union(rng, [(0, 6), (4, 2)], [(2, 3)], [(5, 0)])
    first, second = (Expression(objective.terms) for objective in model.objectives)
    goals = [first, Expression() + rng.randint(1, 9), second, first]
    return Model(map(minimize, goals), model.constraints)


def _constant_or_duplicate(rng: random.Random, form: Form) -> Model:
    model = _constant_and_duplicate(rng)
    first, constant, second, _ = model.objectives
    extra = (constant, replace(first, name=""))[form.number % 2]
    goals = {2: (first, extra), 3: (first, second, extra)}.get(form.objectives, model.objectives)
    return Model((replace(goal, name="") for goal in goals), model.constraints)


def _needing_constants(shape: Shape) -> str | None:
    return None if shape.constant_objectives else "--no-constant-objectives"


def _has_constant_and_duplicate(result: Result) -> bool:
    terms = [objective.terms for objective in result.model.objectives]
    return () in terms and len(set(terms)) < len(terms) and len(result.frontier) > 1


def _mixed_senses(rng: random.Random) -> Model:
    model = _union(rng, [(0, 8), (6, 2)], [(3, 3)], [(7, 0)])
    first, second = (Expression(objective.terms) for objective in model.objectives)
    return Model(
        [maximize(rng.randint(1, 99) - first), minimize(second - rng.randint(1, 99))],
        model.constraints,
    )


def _tiny_gaps(rng: random.Random) -> Model:
    tiny = Fraction(rng.randint(1, 9), 10**10)
    points = [(2 - tiny, 2)], [(5, -1)], [(5 + tiny, -1 - tiny)]
    return _union(rng, [(0, 4), (4, 0)], *points, stretch=False)


def _has_tiny_gap(result: Result) -> bool:
    corners = {vertex for cell in result.frontier for vertex in cell.vertices}
    gaps = (
        max(abs(a - b) for a, b in zip(*pair, strict=True)) for pair in combinations(corners, 2)
    )
    return min(gaps) < Fraction(1, 10**9)


def _covering(rng: random.Random) -> Model:
    m, n, x, y = integer("m"), integer("n"), continuous("x"), continuous("y", None)
    a, b, c = (rng.randint(2, 5) for _ in range(3))
    goals = [a * m + n + 2 * x, m + b * n + y]
    return Model(map(minimize, goals), [2 * m + 3 * n + x >= 5 + c, y >= c - x, y >= -1])


def _needs_dominance(result: Result) -> bool:
    problem = problem_of(result)
    return len(result.frontier) > 1 and not search_box(problem, Simplex).keeps_every_part(
        problem.integers
    )


def _from_literature(
    generator: Callable[[int, int, Seed], Model], size: int, objectives: int, **fields: Any
) -> Family:
    variables = len(generator(size, 1, 0).variables)

    def build(rng: random.Random, form: Form) -> Model:
        count = form.size if variables == size else round(math.sqrt(form.size))
        return generator(max(count, 2), form.objectives, rng)

    return kept(
        f"{generator.__name__}({size}, objectives={objectives}), with several cells",
        lambda rng: generator(size, objectives, rng.randrange(10**9)),
        lambda result: len(result.frontier) > 2,
        build=build,
        size=variables * 5 // 4,
        objectives=(objectives,),
        least_objectives=1,
        is_natural=True,
        **fields,
    )


_MIXED: tuple[Kind, ...] = ("mixed",)
FAMILIES = {
    "open-ends": kept(
        "segments with open ends",
        lambda rng: _union(rng, [(0, 10), (10, 0)], [(3, 5), (5, 4)]),
        _has_open_end,
        kinds=_MIXED,
    ),
    "isolated-points": kept(
        "an isolated point between segments",
        lambda rng: _union(rng, [(0, 10), (3, 7)], [(4, 4)], [(7, 3), (10, 0)]),
        _has_isolated_point,
        kinds=_MIXED,
    ),
    "unsupported": kept(
        "points and a segment that no weighted sum finds",
        lambda rng: _union(rng, [(0, 10)], [(4, 8)], [(6, 7), (8, 4)], [(10, 0)]),
        _has_unsupported_point,
        kinds=NOT_LINEAR,
    ),
    "overlapping": kept(
        "collinear, overlapping segments of different parts",
        lambda rng: _union(rng, [(0, 10), (6, 4)], [(4, 6), (10, 0)], [(5, 5)]),
        _has_overlap,
        kinds=_MIXED,
    ),
    "plateaus": kept(
        "feasible plateaus that are only weakly nondominated",
        lambda rng: _union(
            rng, [(8, 0), (5, 2), (5, 7)], [(2, 6), (2, 9), (4, 6)], [(9, 0), (8, 0)]
        ),
        _has_plateau,
    ),
    "cut-faces": kept(
        "a two-dimensional face with a part cut out",
        lambda rng: _union(rng, [(9, 0, 0), (0, 9, 0), (0, 0, 9)], [(2, 2, 2)]),
        _has_cut_face,
        kinds=_MIXED,
        objectives=(3,),
        least_objectives=3,
        ruled_out=lambda shape: None if shape.faces else "--no-faces",
    ),
    "one-point": kept(
        "a frontier of one point, which several parts attain",
        lambda rng: _union(rng, [(1, 1), (1, 5), (4, 2)], [(1, 1), (6, 1)], [(2, 3)]),
        lambda result: [len(cell.vertices) for cell in result.frontier] == [1],
        has_feature=lambda result: result.frontier.ideal == result.frontier.nadir,
        ruled_out=_needing_constants,
    ),
    "constant-and-duplicate": kept(
        "a constant objective and a duplicate one",
        _constant_and_duplicate,
        _has_constant_and_duplicate,
        build=_constant_or_duplicate,
        has_feature=lambda result: bool(result.frontier),
        objectives=(4,),
        ruled_out=_needing_constants,
    ),
    "mixed-senses": kept(
        "a maximised and a minimised objective, with constants",
        _mixed_senses,
        lambda result: {o.sense for o in result.model.objectives if o.constant} == {"min", "max"},
        ruled_out=lambda shape: None if shape.senses else "--no-senses",
    ),
    "tiny-gaps": kept(
        "distinct ends less than 1e-9 apart", _tiny_gaps, _has_tiny_gap, ruled_out=needing_decimals
    ),
    "unbounded-variables": kept(
        "infinitely many feasible integer parts",
        _covering,
        _needs_dominance,
        kinds=NOT_BINARY,
        ruled_out=lambda shape: "--bounded" if shape.bounded else None,
    ),
    "knapsack": _from_literature(knapsack, 10, 3, kinds=WHOLE_FIRST),
    "assignment": _from_literature(assignment, 4, 3, kinds=WHOLE_FIRST),
    "mixed-binary": _from_literature(mixed_binary, 12, 2, kinds=("mixed", "linear")),
}
