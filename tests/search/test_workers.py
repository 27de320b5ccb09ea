"""The tree, shared among workers."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.parallel import workers
from tests.support import SEEDS, medium_model

METHOD = "branch-and-bound"


@pytest.mark.parametrize("seed", range(SEEDS // 5))
def test_sharing_gives_the_same_frontier_whatever_the_workers(seed, settings):
    settings(work_before_preparing=0)
    settings(nodes_to_judge_by=0)
    settings(most_milps=0)
    settings(work_per_stint=24)
    model, results = medium_model(seed), []
    for threads in (1, 3):
        with ThreadPoolExecutor(threads) as pool:
            results.append(rvf.solve(model, method=METHOD, executor=pool, jobs=3))
    assert result_document(results[0]) == result_document(results[1])
    assert results[0].frontier == rvf.solve(model, method="enumerate").frontier


def test_a_dead_workers_share_is_done_again(
    settings,
):
    def kill(_):
        if not killed:
            killed.append(multiprocessing.active_children()[0].kill())

    model, killed = rvf.knapsack(20, 3), []
    settings(work_before_preparing=0)
    settings(nodes_to_judge_by=0)
    settings(most_milps=0)
    with workers(2) as (pool, _), pytest.warns(RuntimeWarning, match="goes on alone"):
        assert (
            rvf.solve(model, method=METHOD, executor=pool, progress=kill).frontier
            == rvf.solve(model).frontier
        )
