"""Branch and bound beyond the conformance suite: larger, worse conditioned, and in part."""

from dataclasses import replace

import numpy as np
import pytest

import rvf_exact as rvf
from rvf_exact.search import auto
from rvf_exact.search.branch_and_bound import frontier
from rvf_exact.search.branch_and_bound.pipeline import FRONTIER
from rvf_exact.search.lp.highs import Proposal, Proposer
from rvf_exact.stopping import Stopped
from tests.support import SEEDS, assert_certified, medium_model, points_of

METHOD = "branch-and-bound"


def assert_agrees(model):
    found, truth = (rvf.solve(model, method=method) for method in (METHOD, "enumerate"))
    assert found.status == truth.status and found.frontier == truth.frontier
    assert_certified(found)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_medium_models(seed):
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


def test_a_stop_with_too_much_to_tidy_still_lists_attainable_cells(monkeypatch):
    model = rvf.knapsack(14, 3)
    truth = rvf.solve(model)

    def out_of_time(slices):
        raise Stopped

    slow = replace(
        frontier.TOOLKIT,
        minimal_description=out_of_time,
        nondominated_cells=out_of_time,
    )
    monkeypatch.setattr(frontier, "TOOLKIT", slow)
    result = rvf.solve(model, method="branch-and-bound")
    assert result.status == "partial" and len(result.frontier) > 1
    for cell in result.frontier:
        solution = dict(zip(model.integer_variables, cell.integer_part, strict=True))
        assert model.is_feasible(solution) and (model.image(solution),) == cell.vertices
    assert result.upper_approximation == truth.upper_approximation


@pytest.mark.parametrize(
    "technique", [*FRONTIER.presolvers, *FRONTIER.strengtheners, *FRONTIER.techniques]
)
def test_any_technique_can_be_switched_off(technique, settings, at_once):
    settings(without=(technique.__name__,))
    for seed in range(SEEDS // 8):
        assert_agrees(medium_model(seed + len(technique.__name__)))
