"""Real solvers pass, so that no false alarm comes back. Faults planted in their output do not."""

import importlib
from operator import mul

import pytest

import rvf_exact as rvf
from benchmarks.adapters import for_z3
from rvf_exact.judging.promises import PROMISES

INTEGER = {"max_continuous": 0, "bounded": True}
PEERS = {
    "highs": ("highspy", {"promise": "lexicographic"}),
    "gurobi": ("gurobipy", {"promise": "lexicographic"}),
    "z3": ("z3", INTEGER),
    "nsga2": ("pymoo", {"promise": "feasible", **INTEGER}),
}
FAMILIES = [
    *("open-ends", "unsupported", "plateaus", "one-point", "mixed-senses", "unbounded-variables"),
    *("bounds", "rows", "decimals", "names", "unused-variables", "infeasible"),
    *("millions", "cents", "small-decimals", "units", "steep", "covering", "random"),
]


@pytest.mark.slow
@pytest.mark.parametrize("name", PEERS)
def test_no_false_alarm(name):
    package, options = PEERS[name]
    pytest.importorskip(package)
    solve = importlib.import_module(f"benchmarks.adapters.for_{name}").solve
    # The tenth random model is the one of docs/solvers.md that HiGHS gets wrong.
    card = rvf.conform(solve, count=9, families=FAMILIES, timeout=100, **options)
    assert card.ok and card.families[-1].passed > 5, str(card)


def test_each_promise_finds_its_own_planted_fault():
    """Each fault breaks one promise and the stronger ones, and keeps the weaker."""
    points = [(0, 24), (4, 12), (8, 8), (12, 4), (16, 3), (18, 0)]
    picks = [rvf.binary(f"pick{j}") for j in range(len(points))]
    goals = (sum(map(mul, axis, picks)) for axis in zip(*points, strict=True))
    model = rvf.Model(map(rvf.minimize, goals), [sum(picks) == 1])
    answer = [found["point"] for found in for_z3.solve(model)]
    assert rvf.check(model, answer).keeps == PROMISES
    planted = [[p for p in answer if p != lost] for lost in ((16, 3), (8, 8), (4, 12), (0, 24))]
    planted += [[*answer, wrong] for wrong in ((20, 0), (9, 9), (3, 12))]
    for k, candidate in enumerate(planted):
        kept = [promise for promise in PROMISES if rvf.check(model, candidate, promise=promise).ok]
        assert tuple(kept) == PROMISES[k + 1 :] == rvf.check(model, candidate).keeps
