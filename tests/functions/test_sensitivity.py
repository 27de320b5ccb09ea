"""Prices, ranges and weights, against finite differences of brute force and against functions."""

import csv
import math
import random
from dataclasses import replace
from fractions import Fraction

import openpyxl
import pytest

import rvf_exact as rvf
from rvf_exact.queries import ranging
from rvf_exact.queries.evaluate import optimum as exact_optimum
from rvf_exact.stopping import Stopped
from tests.oracle import Oracle
from tests.parametric import optimum, varied
from tests.support import EXAMPLES, FAULTS, SEEDS, exact, family, tiny_model

TINY, FAR = Fraction(1, 10**9), 10**4


def with_cost(model, name, cost):
    goal = model.objectives[0]
    terms = [(v, cost if v.name == name else dict(goal.terms).get(v, 0)) for v in model.variables]
    return rvf.Model([replace(goal, terms=tuple(terms))], model.constraints, model.variables)


def assert_side(value_at, value, sign, row, turn):
    """The line holds all along the range, and not just beyond it."""
    slope, end = (row.right, row.high) if turn > 0 else (row.left, row.low)
    near, word = value_at(row.rhs + turn * TINY), "above" if turn > 0 else "below"
    if abs(slope) == math.inf:
        assert slope == sign * turn * math.inf and end == row.rhs and sign * (near - value) > 1e-4
        assert f"{'infeasible' if abs(near) == math.inf else 'jump'} {word}" in row.marks
        return
    length = min(abs(end - row.rhs), FAR)
    steps = [TINY, *(length * Fraction(k, 7) for k in range(7)), length - TINY]
    assert all(value_at(row.rhs + turn * s) == value + slope * turn * s for s in steps)
    if abs(end) != math.inf:
        assert value_at(at := end + turn * TINY) != value + slope * (at - row.rhs)


@pytest.mark.parametrize("seed", range(6 * SEEDS))
def test_against_finite_differences(seed):
    model = varied(seed)[0]
    model = model.relaxed() if seed % 3 == 0 else model
    report = rvf.sensitivity(model)
    assert report.value == Oracle(model).value(())
    if report.status != "complete":
        assert (report.status == "infeasible") == (report.value == model.signs[0] * math.inf)
        return
    assert model.is_feasible(report.solution) and model.image(report.solution) == (report.value,)
    for row in report.rows:
        for turn in (-1, 1):
            value_at = lambda a, row=row: optimum(model, [row.name], [a])  # noqa: E731
            assert_side(value_at, report.value, model.signs[0], row, turn)
        assert ("kink" in row.marks) == (0 < abs(row.left - row.right) < math.inf)
    assert [cost.name for cost in report.costs] == [v.name for v in model.variables]
    for cost in report.costs:
        for turn, end in ((-1, cost.low), (1, cost.high)):
            trials = (
                {turn * FAR: True}
                if abs(end) == math.inf
                else {end: True, end + turn * TINY: False}
            )
            for a, stays in trials.items():
                changed = with_cost(model, cost.name, a)
                assert (Oracle(changed).value(()) == changed.image(report.solution)[0]) == stays


@pytest.mark.parametrize("name, size", [("lotsizing", 5), ("fctp", 3), ("dispatch", 3)])
def test_against_the_function(name, size):
    model = family(name, size, seed=SEEDS)
    report = rvf.sensitivity(model)
    for row in random.Random(0).sample(report.rows, 5):
        f = rvf.function(model, {row.name: (row.rhs - 3 * FAR, row.rhs + 3 * FAR)})
        for turn in (-1, 1):
            assert_side(f, report.value, 1, row, turn)


def test_a_line_that_endless_parts_continue():
    n, x = rvf.integer("n", None), rvf.continuous("x", upper=5)
    (row,) = rvf.sensitivity(rvf.Model([rvf.minimize(10 * n + 2 * x)], [5 * n + x == 7])).rows
    assert (row.left, row.right, row.low, row.high) == (2, 2, -math.inf, math.inf)


def test_the_first_of_very_many_steps_takes_few_solves(monkeypatch):
    solves, n = [], rvf.integer("n")
    monkeypatch.setattr(
        ranging, "optimum", lambda *given: solves.append(0) or exact_optimum(*given)
    )
    (row,) = rvf.sensitivity(rvf.Model([rvf.minimize(n)], [n >= 20000])).rows
    assert (row.left, row.low, row.right, len(solves) < 40) == (0, 19999, math.inf, True)


def test_a_cost_beyond_which_the_model_is_unbounded():
    n, m = rvf.integer("n"), rvf.integer("m")
    report = rvf.sensitivity(rvf.Model([rvf.minimize(n + 3 * m)], [2 * n - 3 * m <= 0]))
    assert [(c.low, c.high) for c in report.costs] == [(-2, math.inf), (0, math.inf)]


def test_a_stopped_report_keeps_what_it_has():
    def stop(done, _):
        if done == 2:
            raise Stopped

    model = rvf.read(EXAMPLES / "workshop.lp")
    whole, part = rvf.sensitivity(model), rvf.sensitivity(model, progress=stop)
    assert (part.status, part.value, part.rows) == ("partial", whole.value, whole.rows[:2])
    assert part.pending == tuple(each.name for each in (*whole.rows[2:], *whole.costs))


def test_the_command(cli, tmp_path):
    path = EXAMPLES / "workshop.lp"
    found = cli("sensitivity", path, "--row", "hours", "--json").json
    (row,) = found["rows"]
    assert [row[key] for key in ("left", "right", "from", "to")] == ["7/3", "7/3", "16", "34"]
    assert (found["value"], found["costs"]) == ("299/3", [])
    stopped = cli("sensitivity", FAULTS / "lots12.lp", "--time-limit", 0, "--json")
    assert (stopped.status, stopped.json["status"], stopped.json["value"]) == (3, "partial", None)
    wrong = cli("sensitivity", path, "--row", "hour")
    assert wrong.status == 2 and "is it meant to be 'hours'" in wrong.err


def test_names_stay_text_in_tables(tmp_path):
    x = rvf.continuous("=1+1", upper=4)
    report = rvf.sensitivity(rvf.Model([rvf.maximize(x / 3)], [(x <= 2).named('-a,"b')]))
    rvf.write_table(report, tmp_path / "t.csv", exact=True)
    rvf.write_table(report, tmp_path / "t.xlsx")
    assert [*csv.reader((tmp_path / "t.csv").open())][1:] == [
        ["row", "'-a,\"b", "2", "2", "1/3", "1/3", "0", "4", ""],
        ["cost", "'=1+1", "2", "1/3", "", "", "0", "inf", ""],
    ]
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert (sheet["B3"].value, sheet["B3"].data_type, sheet["C3"].value) == ("=1+1", "s", 2)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_weights_against_their_definition(seed):
    model, rng = tiny_model(seed), random.Random(seed)
    sets, corners = rvf.extreme_weights(model), Oracle(model).corners()
    assert tuple(sets) == rvf.extreme_points(model)
    drawn = (
        [rng.randint(0, 4) + (k == seed % len(model.signs)) for k in range(len(model.signs))]
        for _ in range(20)
    )
    trials = [tuple(Fraction(a, sum(w)) for a in w) for w in drawn]
    for weights in [*trials, *(v for cell in sets.values() for v in cell.vertices)]:

        def total(point, weights=weights):
            return sum(map(math.prod, zip(weights, model.signs, point, strict=True)))

        best = min(map(total, corners), default=None)
        assert {p for p in sets if weights in sets[p]} == {p for p in sets if total(p) == best}


@pytest.mark.parametrize("name", ["example3", "lots"])
def test_the_weights_command(name, cli, tmp_path):
    path, picture = EXAMPLES / f"{name}.lp", tmp_path / "w.svg"
    found = cli("vertices", path, "--weights", "--plot", picture, "--json").json["weights"]
    stated = {
        exact(" ".join(w["point"])): {exact(" ".join(v)) for v in w["vertices"]} for w in found
    }
    assert stated == {p: {*c.vertices} for p, c in rvf.extreme_weights(rvf.read(path)).items()}
    assert "<svg" in picture.read_text()
