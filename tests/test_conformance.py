"""Every method is held to the same answer, and that answer to brute force."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import chain, combinations, count, pairwise

import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.model.model import with_variables
from tests.oracle import Oracle
from tests.support import (
    METHODS,
    SEEDS,
    assert_certified,
    assert_gap_holds,
    example,
    needs_both_backends,
    points_of,
    probes,
    tiny_model,
)

TINY = range(max(SEEDS, 20))


def assert_right(model, seed, reach=6, methods=METHODS):
    oracle = Oracle(model, reach)
    first, *others = (rvf.solve(model, method=method) for method in methods)
    assert {r.status for r in (first, *others)} == {"complete" if oracle.slices else "infeasible"}
    z, rebuilt = first.value_function, first.frontier.value_function()
    for point in probes(oracle, first.frontier, seed):
        holders = [cell for cell in first.frontier if point in cell]
        assert len(holders) == oracle.is_nondominated(point), point
        value = oracle.value(point[1:])
        assert z(point[1:]) == rebuilt(point[1:]) == value
        if holders:
            solution = first.frontier.solution(point)
            assert model.is_feasible(solution) and model.image(solution) == point
            assert tuple(solution[n] for n in model.integer_variables) == holders[0].integer_part
        if isinstance(value, Fraction):
            best = model.image(z.solution(point[1:]))
            assert best[0] == value and best in first.frontier
            assert set(z.active(point[1:])) == oracle.active(point[1:]) & set(first.description)
    for result in (first, *others):
        assert result.frontier == first.frontier and result.value_function == rebuilt
        assert_well_formed(result)
    assert_certified(others[seed % len(others)])


def assert_well_formed(result):
    cells = result.frontier.cells
    assert all(not rvf.Cell(cell.dimension, cell.constraints).is_empty for cell in cells)
    assert all(rvf.Cell(c.dimension, c.constraints).vertices == c.vertices for c in cells)
    assert not any(a.meets(b.inequalities()) for a, b in combinations(cells, 2))
    assert {cell.integer_part for cell in cells} == set(result.description)
    functions = {part: rvf.bounding_function(result.model, part) for part in result.description}
    for cell in cells:
        assert all(functions[cell.integer_part](v[1:]) == v[0] for v in cell.vertices)
    for part, region in result.regions.items():  # minimal: each part is alone somewhere
        others = [
            cell for other in result.regions if other != part for cell in result.regions[other]
        ]
        assert region.point_outside(rvf.Region(region.dimension, tuple(others))) is not None
    if result.frontier.dimension == 2:
        for a, b in pairwise(cells):
            assert a.vertices[-1][1] <= b.vertices[0][1]
            if a.integer_part == b.integer_part and a.vertices[-1] == b.vertices[0]:
                straight = rvf.Cell.hull(2, a.vertices + b.vertices).affine_dimension < 2
                assert not (straight and a.vertices[-1] in result.frontier)


@pytest.mark.parametrize("seed", TINY)
def test_tiny_models(seed):
    assert_right(tiny_model(seed), seed)


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_coefficients_near_ten_to_the_thirty(seed):
    assert_right(tiny_model(seed, objectives=2 + seed % 2, scale=10**30), seed)


def integer_model(seed):
    """Half of them have rows near 1e11, where a presolve in doubles loses solutions."""
    rng, size = random.Random(seed), 10**11 if seed % 2 else 9
    variables = [rvf.integer(f"n{j}", upper=rng.choice([1, 1, 2, 3])) for j in range(5)]

    def expression(most):
        return sum(rng.randint(-most, most) * variable for variable in variables)

    rows = [expression(size) <= rng.randint(-size // 9, size // 3) for _ in range(3)]
    return rvf.Model([rvf.minimize(expression(10)) for _ in range(2 + seed % 3 // 2)], rows)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_integer_models_with_cp_sat_too(seed):
    assert_right(integer_model(seed), seed, methods=("cp-sat", "enumerate", "branch-and-bound"))
    tiny = tiny_model(seed, scale=10**9 if seed % 5 == 4 else 1)
    whole = with_variables(tiny, [replace(v, integer=True) for v in tiny.variables])
    assert_right(whole, seed, methods=("cp-sat", "enumerate"))


def test_a_three_dimensional_face_with_a_corner_cut_out():
    on, shares = rvf.binary("on"), [rvf.continuous(name) for name in "abcd"]
    goals = [rvf.minimize(share + on) for share in shares]
    model = rvf.Model(goals, [sum(shares) + 8 * on == 8])
    assert_right(model, 0)
    assert {cell.affine_dimension for cell in rvf.solve(model).frontier} == {0, 3}


def test_the_tiny_models_have_the_hard_features():
    results = [rvf.solve(tiny_model(seed)) for seed in TINY]
    cells = [cell for result in results for cell in result.frontier]
    assert {cell.affine_dimension for cell in cells} >= {0, 1, 2}
    assert (
        sum(any(v not in r.frontier for c in r.frontier for v in c.vertices) for r in results) >= 3
    )
    assert any(result.status == "infeasible" for result in results)


@needs_both_backends
@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_the_back_ends_give_the_same_bytes(seed):
    answers = []
    for backend in ("cdd", "ppl"):
        with rvf.use_backend(backend):
            model = tiny_model(seed)
            dual = rvf.dual(model)
            results = [
                result_document(rvf.solve(model, method=m)) for m in ("reference", "enumerate")
            ]
            answers.append((results, dual.vertices, dual.rays, dual.lines))
    assert answers[0] == answers[1]


@pytest.mark.parametrize("method", METHODS)
def test_a_difference_of_one_in_ten_to_the_thirty(method):
    big, (a, b, c) = 10**30, map(rvf.binary, "abc")
    goals = [big * a + (big + 1) * b + (big + 1) * c, (big + 1) * a + big * b + (big + 1) * c]
    model = rvf.Model(map(rvf.minimize, goals), [a + b + c == 1])
    assert points_of(rvf.solve(model, method=method)) == {(big, big + 1), (big + 1, big)}


def unbounded_model(seed):
    rng = random.Random(seed)
    variables = [rvf.integer(name, rng.choice([0, 0, None])) for name in "mn"]
    variables += [rvf.continuous("x", rng.choice([0, None]))][: seed % 2]

    def expression(low):
        return sum(rng.randint(low, 2) * variable for variable in variables)

    rows = [expression(-2) >= rng.randint(-2, 3) for _ in range(2)]
    rows += [expression(-2) == 1] * (rng.random() < 0.3)
    return rvf.Model([rvf.minimize(expression(-1)) for _ in range(2)], rows)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_unbounded_variables(seed):
    model = unbounded_model(seed)
    result = rvf.solve(model)
    if result.status != "unbounded":
        reach = max((abs(x) for part in result.description for x in part), default=0)
        assert_right(model, seed, reach=reach + 3)
        return
    for name in result.unbounded_objectives:
        goal = rvf.Model([model.with_first(name).objectives[0]], model.constraints, model.variables)
        near, far = (Oracle(goal, reach).value(()) for reach in (6, 14))
        assert far == -math.inf or far < near


@pytest.mark.parametrize("method", METHODS)
def test_an_unbounded_relaxation_without_integer_points_is_infeasible(method):
    m, n = rvf.integer("m"), rvf.integer("n")
    model = rvf.Model([rvf.maximize(m), rvf.minimize(n)], [2 * m - 2 * n == 1])
    assert rvf.solve(model, method=method).status == "infeasible"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(1, 16, 2))
def test_a_run_stopped_after_each_step_keeps_its_guarantee(method, seed):
    model = tiny_model(seed, objectives=2 + seed // 2 % 2)
    truth, oracle = rvf.solve(model), Oracle(model)
    points = [p for p in probes(oracle, truth.frontier, seed, 15) if p in truth.frontier]
    for steps in chain(range(8), (2**k for k in count(3))):
        result = rvf.solve(model, method=method, max_iterations=steps)
        if result.status != "partial":
            break
        assert all(oracle.covering(v) for cell in result.frontier for v in cell.vertices)
        with pytest.raises(rvf.InputError, match="partial"):
            _ = result.value_function
        assert_gap_holds(result, truth)
        bound, signs = result.guarantee.bound, model.signs
        for point in points if bound != math.inf else ():
            shift = bound if result.guarantee.kind == "epsilon" else 0
            zeta = [y + sign * shift for y, sign in zip(point[1:], signs[1:], strict=True)]
            assert signs[0] * (result.upper_approximation(zeta) - point[0]) <= bound
    assert result.status == truth.status and result.frontier == truth.frontier


@pytest.mark.parametrize("method", METHODS)
def test_no_time_at_all_is_partial(method):
    result = rvf.solve(example(1), method=method, time_limit=0)
    assert (result.status, result.guarantee.bound) == ("partial", math.inf)
