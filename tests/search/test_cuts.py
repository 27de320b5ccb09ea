"""Split rows, proposed parts and the gap, on models with big-M rows."""

import copy
import json
import random
from fractions import Fraction

import numpy as np
import pytest

import rvf_exact as rvf
from rvf_exact.certificate import checker
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.files import parse_model
from rvf_exact.search.branch_and_bound import driver
from rvf_exact.search.branch_and_bound.cuts import rounds as strengthening
from rvf_exact.search.branch_and_bound.tree import expansion as node_search
from rvf_exact.search.branch_and_bound.tree import zones
from tests.support import FAULTS, SEEDS, assert_certified, assert_gap_holds, family, proof_of

SEARCH = {"method": "branch-and-bound"}


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    """Small models take the path that only long runs would."""
    monkeypatch.setattr(driver, "_WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr(driver, "_MOST_MILPS", 4)
    monkeypatch.setattr(driver, "_FEW_NODES", 2)
    monkeypatch.setattr(strengthening, "_WEAK", -1)


def big_m_model(seed):
    """Fixed charges, an equality, a knapsack row, ties, and for some seeds 17-digit data."""
    rng = random.Random(seed)
    digits = rng.choice([0, 0, 17])
    y = [rvf.integer(f"y{j}", *rng.choice([(0, 1), (0, 1), (0, 3), (-1, 1)])) for j in range(4)]
    x = [rvf.continuous(f"x{j}", 0, rng.choice([None, 4, "7/2"])) for j in range(4)]

    def expression(variables, low=0):
        noise = (Fraction(rng.randint(0, digits), 10**digits) for _ in variables)
        return sum((rng.randint(low, 4) + a) * v for a, v in zip(noise, variables, strict=True))

    rows = [a <= rng.choice([5, 20, 1000]) * b for a, b in zip(x[:3], y, strict=False)]
    rows += [expression(x[:3], 1) - x[3] == rng.randint(1, 7), expression(y, 1) <= 8]
    rows += [expression([*x[:2], *y[2:]], -2) >= Fraction(rng.randint(-3, 3), 2)]
    return rvf.Model([rvf.minimize(expression([*x, *y])) for _ in range(2 + seed % 4 // 3)], rows)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_big_m_models_agree_with_enumeration(seed):
    model = big_m_model(seed)
    result = rvf.solve(model, **SEARCH)
    assert result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)


@pytest.mark.parametrize(
    ("name", "size", "method"),
    [("lotsizing", 3, "reference"), ("fctp", 3, "enumerate"), ("cflp", 3, "enumerate")],
)
def test_split_rows_fire_and_change_nothing(name, size, method):
    result = rvf.solve(model := family(name, size), **SEARCH)
    assert result.frontier == rvf.solve(model, method=method).frontier
    assert any(line.startswith('["split"') for line in proof_of(result))
    assert_certified(result)


def test_a_tampered_split_row_is_rejected():
    result = rvf.solve(family("lotsizing", 4), **SEARCH)
    document, lines = result_document(result), proof_of(result)
    at = next(i for i, line in enumerate(lines) if line.startswith('["split"'))
    honest = json.loads(lines[at])
    real = len(result.model.integer_variables)
    changes = [
        (2, honest[2] + 1),
        (3, [*honest[3], [real, 1]]),
        (3, [[j, a / 2] for j, a in honest[3]]),
        (4, honest[4] + 1),
        (4, honest[4] - 1),
        (5, honest[5][:1]),
        (5, [["-" + weight, multipliers] for weight, multipliers in honest[5]]),
    ]
    for position, value in changes:
        (forged := copy.deepcopy(honest))[position] = value
        failure = checker.verify(document["model"], document, [*lines[:at], json.dumps(forged)])
        assert failure.startswith(f"line {at + 1} (split)")


@pytest.mark.parametrize(
    "model",
    [family("lotsizing", 5), family("gap", 5), big_m_model(3)],
    ids=["lots", "gap", "big M"],
)
def test_no_stop_gives_a_false_gap(model, monkeypatch):
    monkeypatch.setattr(driver.PartProposer, "propose", lambda *_: ([], 1))
    truth = rvf.solve(model, method="branch-and-bound")
    for steps in range(SEEDS // 2):
        if (result := rvf.solve(model, max_iterations=steps, **SEARCH)).status == "partial":
            assert_gap_holds(result, truth)
        else:
            assert result.frontier == truth.frontier


@pytest.mark.parametrize(("name", "size"), [("lotsizing", 9), ("dispatch3", 1)])
def test_a_run_stops_at_a_wanted_gap(name, size, cli, tmp_path):
    model = family(name, size)
    result = rvf.solve(model, gap="1/10")
    assert result.status == "partial" and result.gap <= Fraction(1, 10)
    assert_gap_holds(result, rvf.solve(model))
    (path,) = rvf.write(model, tmp_path / "model.lp")
    run = cli("solve", path, "--gap", "0.1", "--json")
    assert run.status == 3 and Fraction(run.json["gap"]) == result.gap
    assert cli("solve", path, "--gap", "-1").status == 2


def test_a_checkpoint_resumes_across_strengthening(tmp_path):
    model, saved = family("lotsizing", 5), tmp_path / "checkpoint"
    assert rvf.solve(model, checkpoint=saved, max_iterations=2).status == "partial"
    resumed = rvf.solve(model, checkpoint=saved)
    assert resumed.frontier == rvf.solve(model, method="enumerate").frontier


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_staircase_is_the_points_one_by_one(seed):
    rng = random.Random(seed)

    def falling(count):
        return np.array([sorted(rng.sample(range(16), count), reverse=r) for r in (0, 1)]).T

    corners, points = falling(rng.randint(1, 6)), falling(8)
    found, used = zones.without_points(corners, points)
    assert used == [i for i, point in enumerate(points) if (corners > point).all(1).any()]
    for point in points[used]:
        corners = zones.without_point(corners, point)
    assert sorted(found.tolist()) == sorted(corners.tolist())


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
    result = rvf.solve(model, **SEARCH)
    assert seed % 2 or result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)
    assert_gap_holds(rvf.solve(model, checkpoint=saved, max_iterations=1), result)
    assert rvf.solve(model, checkpoint=saved).frontier == result.frontier


@pytest.mark.parametrize("bound", [10**3, 10**6])
def test_work_does_not_grow_with_a_generous_bound(bound, tmp_path):
    text = (FAULTS / "wide_bounds_1000.lp").read_text().replace("1000", str(bound))
    (path := tmp_path / "wide.lp").write_text(text)
    result = rvf.solve(rvf.read(path), max_iterations=30)
    half = Fraction(1, 2)
    assert result.status == "complete"
    assert {cell.vertices for cell in result.frontier} == {((half, 0),), ((0, half),)}


def test_local_search_does_not_stray_from_a_long_frontier():
    a, b = rvf.integer("a", 0, 100), rvf.integer("b", 0, 300)
    model, counts = rvf.Model([rvf.minimize(3 * a + 5 * b), rvf.maximize(a + b)]), [0]
    result = rvf.solve(model, progress=lambda state: counts.append(state.parts))
    wanted = {(3 * k + 2 * max(k - 100, 0), k) for k in range(401)}
    assert {cell.vertices[0] for cell in result.frontier} == wanted and max(counts) < 1200


def test_a_proof_may_take_its_points_in_batches(monkeypatch):
    monkeypatch.setattr(node_search, "_MOST_ZONES", 3)
    assert_certified(rvf.solve(rvf.knapsack(25, 2)))


@pytest.mark.parametrize("power", [400, 4400])
def test_coefficients_beyond_floats(power):
    y, w = [rvf.binary(f"y{j}") for j in range(4)], rvf.continuous("w", 0, 2)
    costs = [sum((1 + k * j % 5) * 10**power * v for j, v in enumerate(y)) for k in (2, 3)]
    rows = [w <= 10**power * y[0], w + 3 * y[1] + 4 * y[2] + 5 * y[3] >= 6]
    model = rvf.Model([rvf.minimize(cost + w) for cost in costs], rows)
    truth = rvf.solve(model, method="enumerate")
    assert rvf.solve(model, **SEARCH).frontier == truth.frontier
    assert_gap_holds(rvf.solve(model, max_iterations=1, **SEARCH), truth)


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


def test_a_proof_with_tiny_coefficients():
    assert_certified(rvf.solve(rvf.read(FAULTS / "overflow.lp")))


def extreme_model(seed):
    """A column, a row, an objective or a bound is far outside the range of floats."""
    rng = random.Random(seed)
    factor = Fraction(10) ** rng.choice([-400, -310, -200, 200, 310, 400])
    odd = [factor if kind == seed % 5 else 1 for kind in range(5)]
    x = [rvf.binary(f"y{j}") for j in range(4)]
    x += [rvf.continuous("w", 0, 3 * odd[0])] * (odd[0] != 1 or rng.random() < 0.5)
    rng.shuffle(x)

    def expression(extra=1):
        return sum(rng.randint(1, 9) * v for v in (odd[1] * extra * x[0], *x[1:]))

    rows = [odd[2] * expression() <= odd[2] * 12, expression(odd[3]) <= 13]
    return rvf.Model([rvf.maximize(odd[4] * expression()), rvf.maximize(expression())], rows)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_conversion_to_floats_raises(seed, tmp_path):
    model = extreme_model(seed)
    truth, partial = (rvf.solve(model, max_iterations=most, **SEARCH) for most in (None, 1))
    assert truth.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(truth)
    if partial.status == "partial":
        assert_gap_holds(partial, truth)
        assert not rvf.check(partial, truth.frontier, time_limit=1, tol=0).findings
    for name in ("t.csv", "t.xlsx"):
        rvf.write_table(truth, tmp_path / name)
        assert "Tolerance" in str(rvf.check(truth, tmp_path / name))
    assert frontier_csv(model.objective_names, truth.frontier)
