"""Listing in arrays, the tree of bounds and lazy zones: forced on, and held to brute force."""

import csv
import math
import random
from fractions import Fraction
from itertools import product
from operator import le

import numpy as np
import pytest

import rvf_exact as rvf
from rvf_exact.geometry.rational import order_key
from rvf_exact.search import auto, dominance, listing
from rvf_exact.search.branch_and_bound.domains import exhausting
from rvf_exact.search.lp import image
from rvf_exact.stopping import Stopped
from tests.search.test_presolve import machines_model
from tests.support import (
    FAULTS,
    SEEDS,
    assert_certified,
    assert_gap_holds,
    family,
    points_of,
    proof_of,
)

SEARCH = {"method": "branch-and-bound"}


def pure_model(seed, objectives):
    """With equations, ranged rows, big M, ties, and at times numbers beyond 64 bits."""
    rng = random.Random(seed)
    ranges = [(0, 1)] * 4 + [(-1, 1), (2, 2)]
    x = [rvf.integer(f"n{j}", *rng.choice(ranges)) for j in range(rng.randint(2, 5))]
    x.append(rvf.integer("wide", *rng.choice([(0, 1), (-3, 2)])))
    size, noise = (
        rng.choice([2, 9, 9, 60]),
        rng.choice([0, 0, 0, Fraction(1, 7), Fraction(1, 10**21)]),
    )

    def expression():
        terms = [(rng.randint(-size, size) + noise * rng.randint(-1, 1)) * v for v in x]
        return sum(rng.sample(terms, rng.randint(1, len(x))))

    rows = []
    for _ in range(rng.randint(0, 4)):
        left, right = expression(), rng.randint(0, 2 * size)
        kinds = [left <= right, left >= -right, rvf.between(-size, left, right), left <= 999 * x[0]]
        rows.append(rng.choice([*kinds, sum(rng.sample(x, 3)) == rng.randint(1, 2)]))
    goals = [expression() + rng.randint(-2, 2) for _ in range(objectives)]
    goals[-1] = rng.choice([goals[-1], goals[-1], x[-1], -goals[0]])
    return rvf.Model((rng.choice([rvf.minimize, rvf.maximize])(g) for g in goals), rows, x)


def brute_force(model):
    names, best = model.integer_variables, []
    boxes = product(*(range(int(v.lower), int(v.upper) + 1) for v in model.variables))
    solutions = filter(model.is_feasible, (dict(zip(names, each, strict=True)) for each in boxes))
    for point in sorted(
        {tuple(map(math.prod, zip(model.signs, model.image(s), strict=True))) for s in solutions}
    ):
        best += [point] * (not any(all(map(le, other, point)) for other in best))
    return {tuple(map(math.prod, zip(model.signs, point, strict=True))) for point in best}


def assert_right(result):
    assert {cell.vertices[0] for cell in result.frontier} == brute_force(result.model)
    assert result.status == ("complete" if result.frontier else "infeasible")
    for cell in result.frontier:
        solution = dict(zip(result.model.integer_variables, cell.integer_part, strict=True))
        assert result.model.is_feasible(solution) and result.model.image(solution) in cell


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_listing(seed, monkeypatch):
    monkeypatch.setattr(auto, "_MOST_PARTS_TO_ENUMERATE", 0)
    monkeypatch.setattr(listing, "_MOST_ENTRIES", [2**23, 60][seed % 2])
    monkeypatch.setattr(listing, "_FEW_PARTS", [2**21, 1, 1][seed % 3])
    assert_right(result := rvf.solve(pure_model(seed, 1 + seed % 7)))
    assert result.method == "enumerate" or not result.frontier


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_dominance_against_all_pairs(seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(-4, rng.choice([1, 30]), (1 + seed % 6, rng.choice([2, 90, 700])))
    if seed % 4 == 1:
        points = np.vstack([points, 3 - points[:2]])
    points = points.astype(object) * 10**400 + points[::-1] if seed % 5 == 2 else points
    at_most = (points[:, :, None] <= points[:, None, :]).astype(bool).all(0)
    beats = at_most & (~at_most.T | np.tri(len(at_most), k=-1, dtype=bool).T)
    assert dominance.nondominated(points).tolist() == np.flatnonzero(~beats.any(0)).tolist()


def test_the_quick_order_is_the_true_one():
    values = [
        a + Fraction(b, 3 << 70) for a in (-2, 0, Fraction(1, 3), 5) for b in (-2, -1, 0, 1, 2)
    ]
    assert sorted([math.inf, *values[::-1], -math.inf], key=order_key) == [
        -math.inf,
        *values,
        math.inf,
    ]


def test_seven_objectives():
    with (FAULTS / "seven_goals.right.csv").open() as file:
        wanted = {tuple(map(Fraction, row)) for row in [*csv.reader(file)][1:]}
    result = rvf.solve(rvf.read(FAULTS / "seven_goals.lp"))
    assert points_of(result) == wanted
    assert_certified(result)


@pytest.mark.parametrize("steps", [1, 7, 11])
def test_a_stopped_listing_has_a_true_gap(steps):
    def stop(state):
        if state.steps >= steps:
            raise Stopped

    model = rvf.knapsack(12, 3)
    assert_gap_holds(partial := rvf.solve(model, progress=stop), rvf.solve(model, **SEARCH))
    assert partial.method == "enumerate" and partial.frontier


def test_the_tree_takes_over_where_states_are_too_many(monkeypatch):
    model = rvf.knapsack(24, 2)
    listed = rvf.solve(model)
    monkeypatch.setattr(listing, "_WORK", 1000)
    searched = rvf.solve(model)
    assert (listed.method, searched.method) == ("enumerate", "branch-and-bound")
    assert listed.frontier == searched.frontier


def test_an_equation_gives_a_function_of_single_points():
    x, sizes = [rvf.binary(f"x{j}") for j in range(8)], [3, 5, 8, 13, 2, 7, 11, 17]
    weight = sum(a * v for a, v in zip(sizes, x, strict=True))
    f = rvf.function(rvf.Model([rvf.minimize(sum(x))], [weight == 0]), "c0=4:50")
    sums = sorted(((sum(c), np.dot(c, sizes)) for c in product((0, 1), repeat=8)), reverse=True)
    wanted = {(int(total),): count for count, total in sums if 4 <= total <= 50}
    assert {p.cell.vertices[0]: f(p.cell.vertices[0]) for p in f.pieces} == wanted


@pytest.fixture
def by_bounds(settings, monkeypatch):
    settings(work_before_exhausting=0, without=("Proposals", "LocalSearch"))
    monkeypatch.setattr(exhausting, "_ATTEMPT", 50)


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_the_tree_of_bounds(seed, by_bounds, request):
    if seed % 2:
        request.getfixturevalue("at_once")
    assert_right(result := rvf.solve(pure_model(seed, 1 + seed % 3), **SEARCH))
    assert_certified(result)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_it_goes_with_presolve_and_checkpoints(seed, by_bounds, at_once, tmp_path):
    truth, saved = rvf.solve(model := machines_model(seed), method="enumerate"), tmp_path / "state"
    if (stopped := rvf.solve(model, checkpoint=saved, max_iterations=1)).status == "partial":
        assert_gap_holds(stopped, truth)
    result = rvf.solve(model, checkpoint=saved)
    assert result.frontier == truth.frontier
    assert_certified(result)


def test_a_longest_stay():
    counts = []
    result = rvf.solve(rvf.read(FAULTS / "port_stay.lp"), progress=lambda s: counts.append(s.steps))
    assert points_of(result) == {(195, 2), (149, 1), (0, 0)} and max(counts) < 5000


def test_order_rows_are_proved_without_lps(settings):
    settings(work_before_exhausting=0)
    result = rvf.solve(model := family("scheduling", 5))
    assert result.frontier == rvf.solve(model, method="cp-sat").frontier
    assert not [line for line in proof_of(result) if line.startswith('["cut",') and line[7] != "-"]
    assert_certified(result)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_lazy_zones(seed, settings, tmp_path):
    settings(many_objectives=2, without=("LocalSearch",) * (seed % 2))
    model, saved = pure_model(seed, 2 + seed % 6), tmp_path / "state"
    stopped = rvf.solve(model, checkpoint=saved, max_iterations=3)
    assert_right(result := rvf.solve(model, checkpoint=saved))
    assert_certified(result)
    if stopped.status == "partial":
        assert_gap_holds(stopped, result)


@pytest.mark.parametrize("seed", range(SEEDS // 4))
@pytest.mark.parametrize("name", ["storage", "dispatch"])
def test_leaps_find_what_pivots_do(name, seed, monkeypatch):
    model = family(name, {"storage": 40, "dispatch": 8}[name], seed)
    walked = rvf.solve(model)
    monkeypatch.setattr(image, "_COLUMNS_PER_ANCHOR", 30)
    monkeypatch.setattr(image, "_EFFORT_OF_A_LEAP", 0)
    assert rvf.solve(model).frontier.cells == walked.frontier.cells


def test_leaps_end_where_costs_nearly_tie(monkeypatch):
    model, rng = family("storage", 40, 1), random.Random(1)
    gas = [model.variable(f"gas{t}") for t in range(40)]
    fuel = sum((1 + Fraction(rng.randint(-99, 99), 10**14)) * each for each in gas)
    model = rvf.Model([model.objectives[0], rvf.minimize(fuel)], model.constraints)
    walked = rvf.solve(model)
    monkeypatch.setattr(image, "_COLUMNS_PER_ANCHOR", 30)
    monkeypatch.setattr(image, "_EFFORT_OF_A_LEAP", 0)
    assert rvf.solve(model, time_limit=300).frontier.cells == walked.frontier.cells


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_the_two_sides_of_an_error(seed):
    result = rvf.solve(model := family("regression", 3, seed), **SEARCH)
    assert result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)
