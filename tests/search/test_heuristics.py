"""Local search."""

from itertools import pairwise

import pytest

import rvf_exact as rvf

SEARCH = {"method": "branch-and-bound"}
pytestmark = pytest.mark.usefixtures("at_once")


def test_local_search_does_not_stray_from_a_long_frontier():
    a, b = rvf.integer("a", 0, 100), rvf.integer("b", 0, 300)
    model, counts = rvf.Model([rvf.minimize(3 * a + 5 * b), rvf.maximize(a + b)]), [0]
    result = rvf.solve(model, progress=lambda state: counts.append(state.parts))
    wanted = {(3 * k + 2 * max(k - 100, 0), k) for k in range(401)}
    assert {cell.vertices[0] for cell in result.frontier} == wanted and max(counts) < 1200


def test_progress_comes_during_local_search():
    seen = []
    rvf.solve(
        rvf.knapsack(14, 3),
        method="branch-and-bound",
        progress=lambda state: seen.append((state.steps, state.parts)),
    )
    assert any(a[0] == b[0] and a[1] < b[1] for a, b in pairwise(seen))
