"""Branch and bound beyond the conformance suite: larger, worse conditioned, stopped and shared."""

import json
import math
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import count, pairwise

import numpy as np
import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.search import auto
from rvf_exact.search.branch_and_bound import driver
from rvf_exact.search.branch_and_bound.tree import expansion as node_search
from rvf_exact.search.branch_and_bound.tree.zones import without_points
from rvf_exact.search.lp.highs import Proposal, Proposer
from rvf_exact.stopping import Stopped
from tests.support import EXAMPLES, SEEDS, assert_certified, medium_model, points_of

METHOD = "branch-and-bound"


def assert_agrees(model):
    found, truth = (rvf.solve(model, method=method) for method in (METHOD, "enumerate"))
    assert found.status == truth.status and found.frontier == truth.frontier
    assert_certified(found)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_medium_models(seed, monkeypatch):
    monkeypatch.setattr(node_search, "_MOST_ZONES", [256, 12][seed % 2])
    assert_agrees(medium_model(seed))


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_the_answer_is_right_when_floats_lie(seed, monkeypatch):
    rng, honest = np.random.default_rng(seed), Proposer.solve

    def lying(self):
        proposal = honest(self)
        if proposal is None or rng.random() < 0.1:
            return None
        duals = proposal.duals + rng.normal(0, rng.choice([1e-9, 1]), len(proposal.duals))
        if proposal.values is None or rng.random() < 0.2:
            return Proposal(None, duals)
        return Proposal(
            proposal.values + rng.integers(-1, 2, len(proposal.values)) / rng.choice([1, 3]), duals
        )

    monkeypatch.setattr(Proposer, "solve", lying)
    assert_agrees(medium_model(seed))


@pytest.mark.parametrize("size", [10**12, 10**30, 10**400])
def test_huge_integer_ranges(size):
    m, n = rvf.integer("m", upper=size), rvf.integer("n", upper=size)
    model = rvf.Model(
        [rvf.maximize(m), rvf.maximize(n)],
        [2 * m + 2 * n <= 2 * size + 1, rvf.between(0, m - n, 2)],
    )
    half = size // 2
    assert points_of(rvf.solve(model)) == {(half, half), (half + 1, half - 1)}


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_one_value_without_the_frontier(seed, monkeypatch):
    model = medium_model(seed)
    for cell in rvf.solve(model).frontier.cells[::7][:2]:
        zeta, answers = cell.vertices[0][1:], []
        for most in (0, 10**6):
            monkeypatch.setattr(auto, "_MOST_PARTS_TO_ENUMERATE", most)
            found = rvf.evaluate(model, zeta, [1] * len(zeta))
            answers.append((found.value, found.active, found.derivative, found.subdifferential))
        assert answers[0] == answers[1]


@pytest.mark.parametrize("size", [10**100, 10**300])
def test_huge_rows_beside_unbounded_variables(size):
    a, b, over, under = *map(rvf.binary, "ab"), rvf.continuous("over"), rvf.continuous("under")
    rows = [a + 2 * b + under - over == 2, size * a + (size + 1) * b + over >= size + 1]
    assert_agrees(rvf.Model([rvf.minimize(over + under), rvf.minimize(a + 3 * b)], rows))


def test_ties_between_very_many_parts_are_dismissed_together():
    x, idle = rvf.continuous("x", upper=1), [rvf.binary(f"b{j}") for j in range(40)]
    result = rvf.solve(
        rvf.Model([rvf.minimize(x), rvf.minimize(-x)], [x + sum(idle) <= 30]), max_iterations=200
    )
    assert result.status == "complete" and len(result.description) == 1


@pytest.mark.parametrize("size", [2, 3, 4])
def test_zones_are_the_maximal_boxes_without_points(size):
    rng, top = random.Random(size), np.full((1, size), 5)
    points = np.array([[rng.randrange(5) for _ in range(size)] for _ in range(12)])
    free = {u for u in np.ndindex(*[6] * size) if not (points < u).all(1).any()}
    maximal = {u for u in free if not any(tuple(u + e) in free for e in np.eye(size, dtype=int))}
    assert sorted(map(tuple, without_points(top, points)[0])) == sorted(maximal)


@pytest.mark.parametrize(
    "model", [rvf.knapsack(7, 2, 1), rvf.mixed_binary(12, 2, 3)], ids=["pure", "mixed"]
)
def test_stopping_after_each_node_and_resuming(model, tmp_path):
    truth, bounds = rvf.solve(model, method="enumerate"), []
    for steps in count():
        path = tmp_path / f"{steps}.json"
        result = rvf.solve(model, max_iterations=steps, checkpoint=path)
        if result.status == "complete":
            break
        bounds.append(result.guarantee.bound)
        assert rvf.check(truth, result.frontier, tol=0).epsilon <= bounds[-1]
        assert rvf.solve(model, checkpoint=path).frontier == truth.frontier
    assert result.frontier == truth.frontier and len(bounds) > 5
    assert bounds[0] == math.inf and bounds[-1] < 1000 and isinstance(bounds[-1], Fraction)
    results = (
        rvf.solve(model, max_iterations=2, checkpoint=tmp_path / "0.json") for _ in range(200)
    )
    assert next(r for r in results if r.status == "complete").frontier == truth.frontier


def test_a_stop_with_too_much_to_tidy_still_lists_attainable_cells(monkeypatch):
    model = rvf.knapsack(14, 3)
    truth = rvf.solve(model)

    def out_of_time(slices):
        raise Stopped

    slow = replace(
        driver.TOOLKIT,
        minimal_description=out_of_time,
        nondominated_cells=out_of_time,
    )
    monkeypatch.setattr(driver, "TOOLKIT", slow)
    result = rvf.solve(model)
    assert result.status == "partial" and len(result.frontier) > 1
    for cell in result.frontier:
        solution = dict(zip(model.integer_variables, cell.integer_part, strict=True))
        assert model.is_feasible(solution) and (model.image(solution),) == cell.vertices
    assert result.upper_approximation == truth.upper_approximation


def test_progress_comes_during_local_search():
    seen = []
    rvf.solve(rvf.knapsack(14, 3), progress=lambda state: seen.append((state.steps, state.parts)))
    assert any(a[0] == b[0] and a[1] < b[1] for a, b in pairwise(seen))


def test_a_checkpoint_is_for_one_model_and_cannot_be_edited(cli, tmp_path):
    path = tmp_path / "state.json"
    assert (
        cli("solve", EXAMPLES / "example1.lp", "--checkpoint", path, "--max-iterations", 1).status
        == 3
    )
    saved = path.read_text()
    for arguments in (["example3.lp"], ["example1.lp", "--upto", "0"]):
        run = cli("solve", EXAMPLES / arguments[0], *arguments[1:], "--checkpoint", path)
        assert run.status == 2 and "another model" in run.err and path.read_text() == saved
    path.write_text(json.dumps(json.loads(saved) | {"nodes": []}))
    assert "changed or damaged" in cli("solve", EXAMPLES / "example1.lp", "--checkpoint", path).err


def test_resuming_after_kill_9(tmp_path):
    model, state = rvf.knapsack(18, 3), tmp_path / "state.json"
    rvf.write(model, tmp_path / "m.lp")
    command = [sys.executable, "-m", "rvf_exact", "solve", tmp_path / "m.lp", "--checkpoint", state]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while not state.exists() and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGKILL)
    assert rvf.solve(model, checkpoint=state).frontier == rvf.solve(model).frontier


@pytest.mark.parametrize("seed", range(SEEDS // 5))
def test_sharing_gives_the_same_frontier_whatever_the_workers(seed, monkeypatch):
    monkeypatch.setattr(driver, "_WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr(driver, "_MOST_MILPS", 0)
    monkeypatch.setattr(driver, "_WORK_PER_STINT", 24)
    model, results = medium_model(seed), []
    for threads in (1, 3):
        with ThreadPoolExecutor(threads) as pool:
            results.append(rvf.solve(model, method=METHOD, executor=pool, jobs=3))
    assert result_document(results[0]) == result_document(results[1])
    assert results[0].frontier == rvf.solve(model, method="enumerate").frontier
