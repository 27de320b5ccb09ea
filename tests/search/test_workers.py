"""The tree, shared among workers."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.parallel import workers
from rvf_exact.search.branch_and_bound import driver
from rvf_exact.search.branch_and_bound.heuristics import proposals
from rvf_exact.search.branch_and_bound.workers import sharing
from tests.support import SEEDS, medium_model

METHOD = "branch-and-bound"


@pytest.mark.parametrize("seed", range(SEEDS // 5))
def test_sharing_gives_the_same_frontier_whatever_the_workers(seed, monkeypatch):
    monkeypatch.setattr(driver, "_WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr(driver, "_NODES_TO_JUDGE_BY", 0)
    monkeypatch.setattr(proposals, "_MOST_MILPS", 0)
    monkeypatch.setattr(sharing, "_WORK_PER_STINT", 24)
    model, results = medium_model(seed), []
    for threads in (1, 3):
        with ThreadPoolExecutor(threads) as pool:
            results.append(rvf.solve(model, method=METHOD, executor=pool, jobs=3))
    assert result_document(results[0]) == result_document(results[1])
    assert results[0].frontier == rvf.solve(model, method="enumerate").frontier


def test_a_dead_workers_share_is_done_again(
    monkeypatch,
):
    def kill(_):
        if not killed:
            killed.append(multiprocessing.active_children()[0].kill())

    model, killed = rvf.knapsack(20, 3), []
    monkeypatch.setattr("rvf_exact.search.branch_and_bound.driver._WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr("rvf_exact.search.branch_and_bound.driver._NODES_TO_JUDGE_BY", 0)
    monkeypatch.setattr("rvf_exact.search.branch_and_bound.heuristics.proposals._MOST_MILPS", 0)
    with workers(2) as (pool, _), pytest.warns(RuntimeWarning, match="goes on alone"):
        assert rvf.solve(model, executor=pool, progress=kill).frontier == rvf.solve(model).frontier
