"""The second opinion, which is never the authority. The conformance suite has it too."""

import sys
from dataclasses import replace

import pytest

import rvf_exact as rvf
from rvf_exact.search import cp_sat
from tests.oracle import Oracle
from tests.support import EXAMPLES, FAULTS, assert_certified, assert_gap_holds, points_of

CP_SAT = {"method": "cp-sat"}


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


def test_large_coefficients_lose_no_point():
    model = rvf.read(FAULTS / "cp_sat_omits.lp")
    oracle, found = Oracle(model), points_of(rvf.solve(model, **CP_SAT))
    assert found == set(filter(oracle.is_nondominated, oracle.corners())) and len(found) == 20


def test_a_result_says_on_whose_word_it_rests(cli, tmp_path, monkeypatch):
    model, stored = FAULTS / "pick.lp", tmp_path / "result.json"
    for command in (("solve", model, "-o", stored), ("regions", model)):
        assert "rests on CP-SAT's word" in cli(*command, "--method", "cp-sat").out
        assert cli(*command, "--method", "cp-sat", "--json").json["rests_on"] == "CP-SAT"
    for command in (("check", stored, FAULTS / "pick.count-last.txt"), ("choose", stored)):
        assert "rests on CP-SAT's word" in cli(*command).out
        assert cli(*command, "--json").json["rests_on"] == "CP-SAT"
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    run = cli("solve", FAULTS / "cp_sat_omits.lp", "--json")
    assert len(run.json["frontier"]) == 20 and "rests_on" not in run.json


@pytest.mark.parametrize("lost", [slice(1, 2), slice(None)], ids=["a point", "everything"])
def test_a_wrong_result_accuses_nobody_and_gets_no_proof(lost, cli, tmp_path, monkeypatch):
    def forgetful(*arguments, run=cp_sat.run):
        del (slices := list((outcome := run(*arguments)).slices))[lost]
        return replace(outcome, slices=slices)

    monkeypatch.setattr(cp_sat, "run", forgetful)
    model, stored, proof = FAULTS / "pick.lp", tmp_path / "result.json", tmp_path / "proof"
    wrong = rvf.solve(rvf.read(model), **CP_SAT)
    rvf.write_result(wrong, stored)
    run = cli("check", stored, FAULTS / "pick.count-last.txt", "--json")
    assert (run.status, run.json["rests_on"]) == (0, None) and "frontier is wrong" in run.err
    with pytest.raises(rvf.InputError, match="lacks a point"):
        rvf.write_certificate(wrong, proof)
    run = cli("solve", model, "--method", "cp-sat", "-o", stored, "--certificate", proof)
    assert run.status == 0 and "frontier is wrong" in run.err and "Complete: 3 cells" in run.out
    assert cli("verify", model, stored, proof).status == 0
