"""Fixtures of a shape, of the user's own models, and in other languages; and conjectures."""

import csv
import shutil
import subprocess
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.optimize import linprog

import rvf_exact as rvf
from rvf_exact.strategies import counterexample, models
from tests.support import EXAMPLES, SEEDS, points_of, tiny_model


@pytest.mark.parametrize(
    ("family", "shape"),
    [
        ("knapsack", {"objectives": 3, "variables": (12, 14), "cells": (10, 40)}),
        ("assignment", {"objectives": 2, "cells": (8, 99)}),
        ("open-ends", {"variables": (12, 12), "cells": (10, 30)}),
        ("lot-sizing", {"objectives": 2, "max_integers": 0, "variables": (20, 30)}),
        ("random", {"binary": True, "variables": (7, 9), "cells": (6, 50)}),
    ],
)
def test_so_many_distinct_models_of_a_shape(family, shape):
    made = [*rvf.fixtures(families=[family], each=3, seed=SEEDS, **shape)]
    assert len({fixture.model for fixture in made}) == len(made) == 3
    for fixture in made:
        sizes = {"variables": len(fixture.model.variables), "cells": len(fixture.truth.frontier)}
        assert all(shape[k][0] <= size <= shape[k][1] for k, size in sizes.items() if k in shape)
        assert len(fixture.model.objectives) == shape.get(
            "objectives", len(fixture.model.objectives)
        )
        assert rvf.solve(fixture.model).frontier == fixture.truth.frontier
        assert family != "knapsack" or all(v.integer for v in fixture.model.variables)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--binary --variables 1:4 --cells 50:60", "4 binary variables give 16 at most"),
        (
            "--family knapsack --variables 3:5 --cells 20:",
            "knapsack: none of its models met --cells 20: and --variables 3:5",
        ),
        ("--family open-ends --variables :3", "met --variables :3"),
        ("--family open-ends --max-continuous 0", "no model with integer variables"),
        ("--family cut-faces --objectives 2", "--objectives 2"),
        ("--objectives 1 --cells 2:", "one point"),
        ("--variables 9:3", "LOW:HIGH"),
        ("--cells many", "LOW:HIGH"),
    ],
)
def test_a_shape_that_cannot_be_met_names_its_limit(words, cause, cli, tmp_path):
    run = cli("fixtures", "--out", tmp_path, *words.split())
    assert run.status == 2 and cause in run.err and not any(tmp_path.iterdir())


def test_your_own_model_with_its_open_ends_marked(cli, tmp_path):
    own = "--each", 0, "--count", 0, "--certificates"
    run = cli("fixtures", EXAMPLES / "lots.lp", "--out", tmp_path, *own, "--json")
    ((name, files),) = ((entry["name"], entry["sha256"]) for entry in run.json["fixtures"])
    assert name == "lots" and {*files, "manifest.json"} == {
        path.name for path in tmp_path.iterdir()
    }
    rows = [*csv.DictReader((tmp_path / "lots.csv").read_text().splitlines())]
    assert {(r["cost"], r["co2"]) for r in rows if r["open"] == "1"} == {
        ("740.0", "280.0"),
        ("610.0", "400.0"),
    }
    assert cli("check", tmp_path).status == 0
    assert (
        cli("fixtures", EXAMPLES / "lots.lp", EXAMPLES / "lots.lp", "--out", tmp_path).status == 2
    )
    assert "without end" in cli("fixtures", EXAMPLES / "example4.lp", "--out", tmp_path, *own).err
    pyomo = rvf.from_pyomo(rvf.knapsack(5).to_pyomo())
    (fixture,) = rvf.fixtures({"mine": pyomo}, each=0, count=0)
    assert (fixture.name, fixture.truth.frontier) == ("mine", rvf.solve(rvf.knapsack(5)).frontier)
    with pytest.raises(rvf.InputError, match="cannot be the name"):
        rvf.write_fixtures(tmp_path, {"../up": pyomo})


@pytest.mark.skipif(not shutil.which("c++"), reason="needs a C++ compiler")
@pytest.mark.slow
def test_a_suite_in_cpp(tmp_path):
    program, suite = tmp_path / "suite_test", tmp_path / "suite"
    source = EXAMPLES / "other_languages" / "suite_test.cpp"
    subprocess.run(["c++", "-std=c++17", "-O1", "-o", program, source], check=True)
    rvf.write_fixtures(suite, families=["knapsack"], each=3, variables=(8, 12))
    assert subprocess.run([program, suite]).returncode == 0
    lines = (suite / "knapsack.csv").read_text().splitlines(keepends=True)
    (suite / "knapsack.csv").write_text("".join(lines[:-1]))
    assert subprocess.run([program, suite]).returncode == 1


@pytest.mark.skipif(not shutil.which("rustc"), reason="needs rustc")
@pytest.mark.slow
def test_a_solver_in_rust(tmp_path):
    source = EXAMPLES / "other_languages" / "solver.rs"
    subprocess.run(["rustc", "-O", "-o", tmp_path / "solver", source], check=True)
    command = [str(tmp_path / "solver"), "{model}", "{out}"]
    card = rvf.conform(command, binary=True, variables=(1, 12), strain=False, count=10)
    assert card.ok and sum(score.passed for score in card.families) > 30


def best_margin(points, point):
    """By an LP in floats: how much better than all others some weights can make the point."""
    others = np.array([p for p in points if p != point] or [[a + 1 for a in point]], float)
    rows = np.c_[np.array(point, float) - others, np.ones(len(others))]
    bounds = [(1, 1000)] * len(point) + [(None, 1)]
    return -linprog([0] * len(point) + [-1], rows, np.zeros(len(rows)), bounds=bounds).fun


@pytest.mark.parametrize("seed", range(SEEDS))
def test_supported_and_extreme_points(seed):
    x, rng = [rvf.binary(f"x{j}") for j in range(5)], np.random.default_rng(seed)
    costs = rng.integers(1, 5, (2 + seed % 2, 5)).tolist()
    sums = [sum(a * v for a, v in zip(row, x, strict=True)) for row in costs]
    result = rvf.solve(rvf.Model([rvf.maximize(sums[0]), *map(rvf.minimize, sums[1:])]))
    points = {point: (-point[0], *point[1:]) for point in points_of(result)}
    for point, own in points.items():
        margin = best_margin(points.values(), own)
        assert result.frontier.is_supported(point) == (margin > -1e-9)
        assert result.frontier.is_extreme(point) == (margin > 1e-9)
    frontier = rvf.solve(model := tiny_model(seed)).frontier
    assert {*frontier.extreme_points} == {*rvf.extreme_points(model)}
    assert not any(a.meets(b.inequalities()) for a, b in combinations(frontier.supported, 2))
    relaxed = rvf.solve(model.relaxed()).frontier
    assert relaxed.supported == relaxed and all(map(relaxed.is_supported, relaxed))


def is_network(model):
    columns = ([dict(row.terms).get(v, 0) for row in model.constraints] for v in model.variables)
    return all(sorted(filter(None, column)) == [-1, 1] for column in columns)


@pytest.mark.parametrize(
    ("structure", "holds"),
    [
        ({"binary": True}, lambda m: all(v.integer and v.upper == 1 for v in m.variables)),
        (
            {"equations": True},
            lambda m: m.constraints and all(r.lower == r.upper for r in m.constraints),
        ),
        ({"network": True}, is_network),
        ({"family": "knapsack", "binary": True}, lambda m: len(m.constraints) == 1),
        ({"variables": (3, 4)}, lambda m: 3 <= len(m.variables) <= 4),
    ],
)
def test_the_strategy_keeps_its_structure_as_it_shrinks(structure, holds):
    def has_few_points(model):
        assert holds(model)
        frontier = rvf.solve(model).frontier
        return len(frontier) < 3

    model = counterexample(has_few_points, tries=100, **structure)
    assert holds(model) and len(rvf.solve(model).frontier) >= 3
    assert len(model.variables) <= 6 or "family" in structure


@settings(max_examples=10)
@given(models(network=True, binary=True))
def test_a_drawn_model_is_feasible(model):
    values = product((0, 1), repeat=len(model.variables))
    names = [variable.name for variable in model.variables]
    assert any(model.is_feasible(dict(zip(names, map(Fraction, x), strict=True))) for x in values)


def test_a_claim_that_says_nothing_is_refused():
    with pytest.raises(rvf.InputError, match="True or False"):
        counterexample(lambda model: None)
