"""The second exact engine."""

import sys

import pytest

import rvf_exact as rvf
from rvf_exact.model.model import Variable, with_variables
from tests.support import EXAMPLES, SEEDS, assert_certified, assert_gap_holds, tiny_model

CP_SAT = {"method": "cp-sat"}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_it_agrees_with_enumeration(seed):
    model = tiny_model(seed, scale=10**9 if seed % 5 == 4 else 1)
    model = with_variables(
        model, [Variable(v.name, v.lower, v.upper, True) for v in model.variables]
    )
    result, truth = rvf.solve(model, **CP_SAT), rvf.solve(model, method="enumerate")
    assert (result.status, result.frontier) == (truth.status, truth.frontier)
    assert result.method == "cp-sat"


def test_a_stopped_run_and_a_proof():
    truth = rvf.solve(model := rvf.knapsack(10, 3), **CP_SAT)
    assert truth.frontier == rvf.solve(model).frontier
    assert_certified(truth)
    assert_gap_holds(rvf.solve(model, max_iterations=2, **CP_SAT), truth)


def test_refusals_give_the_cause(cli, monkeypatch):
    run = cli("solve", EXAMPLES / "lots.lp", "--method", "cp-sat")
    assert run.status == 2 and "cannot be taken as one" in run.err
    a, b = map(rvf.binary, "ab")
    for goal, row, cause in (
        (a, 10**20 * a + b >= 1, "row 1"),
        (10**20 * a + b, a >= b, "objective"),
    ):
        with pytest.raises(rvf.InputError, match=f"{cause}.*2\\^53"):
            rvf.solve(rvf.Model([rvf.minimize(goal)], [row]), **CP_SAT)
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with pytest.raises(rvf.InputError, match="pip install"):
        rvf.solve(rvf.knapsack(3), **CP_SAT)
