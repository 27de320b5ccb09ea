"""Totals, where wide integer variables tie."""

import json
import random
from fractions import Fraction
from itertools import product

import pytest

import rvf_exact as rvf
from rvf_exact.formats.files import parse_model
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.form import Reduced
from rvf_exact.search.branch_and_bound.presolve.totals import totals
from tests.oracle import Oracle
from tests.support import FAULTS, assert_certified, assert_gap_holds

SEARCH = {"method": "branch-and-bound"}
pytestmark = pytest.mark.usefixtures("at_once")


def tied_model(seed, bound):
    """Wide variables that matter only through one sum."""
    rng = random.Random(seed)
    n = [rvf.integer(f"n{j}", 0, bound) for j in range(2 + seed % 2)]
    over, under = rvf.continuous("over"), rvf.continuous("under", 0, rng.choice([None, 3]))
    total = rng.randint(1, 3) * n[0] - sum(rng.randint(1, 3) * v for v in n[1:])
    row = total - over + under == Fraction(rng.randint(1, 9), 4)
    return rvf.Model([rvf.minimize(over), rvf.minimize(under + seed % 3 * total / 7)], [row])


@pytest.mark.parametrize("seed", [0, 3, 6, 9, 2, 4])
def test_totals_change_nothing(seed, tmp_path):
    model, saved = tied_model(seed, 17), tmp_path / "checkpoint"
    steps = []
    result = rvf.solve(model, **SEARCH, progress=lambda state: steps.append(state.steps))
    assert seed % 2 or result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)
    assert_gap_holds(rvf.solve(model, checkpoint=saved, max_iterations=max(steps) // 2), result)
    assert rvf.solve(model, checkpoint=saved).frontier == result.frontier


@pytest.mark.parametrize("bound", [10**3, 10**6])
def test_work_does_not_grow_with_a_generous_bound(bound, tmp_path):
    text = (FAULTS / "wide_bounds_1000.lp").read_text().replace("1000", str(bound))
    (path := tmp_path / "wide.lp").write_text(text)
    result = rvf.solve(rvf.read(path), max_iterations=30)
    half = Fraction(1, 2)
    assert result.status == "complete"
    assert {cell.vertices for cell in result.frontier} == {((half, 0),), ((0, half),)}


@pytest.mark.parametrize(
    ("name", "bound"), [("totals_hang", 20), ("totals_hang", 10**6), ("totals_resume", 20)]
)
def test_totals_stay_off_where_parts_do_not_tie(name, bound):
    text = (FAULTS / f"{name}.lp").read_text().replace("<= 20", f"<= {bound}")
    result = rvf.solve(parse_model(text, "m.lp"), max_iterations=200)
    assert result.status == "complete" and (name != "totals_hang" or len(result.frontier) == 10)
    assert_certified(result)


@pytest.mark.parametrize("seed", [0, 6])
def test_a_run_resumed_after_each_node_keeps_its_limits_on_totals(seed, tmp_path):
    model, saved = tied_model(seed, 1000), tmp_path / "checkpoint"
    runs = (rvf.solve(model, checkpoint=saved, max_iterations=1) for _ in range(40))
    finished = next(result for result in runs if result.status == "complete")
    assert json.loads(saved.read_text())["totals"]
    assert finished.frontier == rvf.solve(model).frontier


def with_totals(model, sums=()):
    problem = Problem.of(model)
    return totals(Reduced(problem, problem.bounds, problem, problem.bounds, sums))


def test_sums_that_are_given_become_columns_that_equal_them():
    m, n = rvf.integer("m", -1, 2), rvf.integer("n", 1, 3)
    model = rvf.Model([rvf.minimize(m), rvf.maximize(n)], [m + n <= 4, n - m <= 3, 2 * m >= n - 4])
    reduced = with_totals(model, (((0, 1), (1, -1)), ((0, 2), (1, 3))))
    assert [*reduced.bounds] == [(-4, 1), (1, 13), (-1, 2), (1, 3)]

    def holds(x):
        values = (sum(a * x[j] for j, a in row) for row in reduced.problem.rows)
        pairs = zip(values, reduced.problem.row_bounds, strict=True)
        return all((a is None or a <= v) and (b is None or v <= b) for v, (a, b) in pairs)

    box = product(*(range(int(low), int(high) + 1) for low, high in reduced.bounds))
    wanted = {(a - b, 2 * a + 3 * b, a, b) for a, b in Oracle(model).slices}
    assert {*filter(holds, box)} == wanted


def test_totals_are_the_sums_of_several_wide_variables_that_tie():
    (k, m, n), x = (rvf.integer(name, upper=99) for name in "kmn"), rvf.continuous("x", upper=1)

    def sums(first, second, *rows):
        goals = map(rvf.minimize, (first, second))
        return with_totals(rvf.Model(goals, [m - n + x >= 0, *rows], [k, m, n, x])).sums

    assert sums(x, -x) == sums(x + k, -x - k) == (((1, 1), (2, -1)),)
    assert sums(x + m, -x - m, k <= 0) == ()  # m and m - n tell the parts apart
    assert sums(x + k + m + n, -x) == ()  # near the frontier, all three are narrow
