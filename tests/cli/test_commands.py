"""The command line's fixed names, exit statuses and messages."""

import os
import signal

import pytest

import rvf_exact as rvf
from tests.support import EXAMPLES, FAULTS, METHODS, example, python

ONE, FOUR = EXAMPLES / "example1.lp", EXAMPLES / "example4.lp"


def test_solve_for_people(cli):
    run = cli("solve", ONE)
    assert run.status == 0
    assert "[(22/3, -73/6) → (≈7.01626, -10))" in run.out
    assert "[(22/3, -73/6) → (863/123, -10))" in cli("solve", ONE, "--exact").out


def test_solve_for_programs(cli, tmp_path):
    run = cli("solve", ONE, "--json", "-o", tmp_path / "r.json", "--method", "cutting-plane")
    assert run.out == (tmp_path / "r.json").read_text()
    assert run.json["format"] == "rvf-result/1" and run.json["integer_variables"] == ["x1", "x2"]
    assert run.json["frontier"][3] == {
        "integer_part": [1, 1],
        "vertices": [["22/3", "-73/6"], ["863/123", "-10"]],
        "constraints": [
            {"coefficients": ["41", "6"], "relation": "=", "rhs": "683/3"},
            {"coefficients": ["0", "-1"], "relation": "<=", "rhs": "73/6"},
            {"coefficients": ["0", "1"], "relation": "<", "rhs": "-10"},
        ],
    }
    assert rvf.read_result(tmp_path / "r.json") == rvf.solve(example(1), method="cutting-plane")


def test_a_partial_result_says_so(cli):
    arguments = "solve", ONE, "--method", "cutting-plane", "--max-iterations", 2
    run = cli(*arguments, "--json")
    assert (run.status, run.json["status"], run.json["guarantee"]) == (3, "partial", "3940/17")
    assert cli(*arguments).out.startswith("PARTIAL")


def test_unbounded_and_infeasible_are_answers(cli):
    run = cli("solve", FOUR)
    assert run.status == 0 and "'z'" in run.out and "--upto" in run.out
    run = cli("solve", FOUR, "--upto", "5", "--json")
    assert (run.status, run.json["status"], run.json["frontier"]) == (0, "infeasible", [])


def test_value(cli):
    found = cli("value", ONE, "--at", "-47/6", "--direction", "-1", "--json").json
    assert (found["value"], found["derivative"], found["point"]) == (
        "5",
        "0",
        "weakly-nondominated",
    )
    assert found["active"] == [[0, 1], [1, 0]] and found["solution"]["x2"] == "1"
    assert found["subdifferential"] == {"vertices": [], "rays": []}
    found = cli("value", ONE, "--at", "-60", "--json").json
    assert (found["value"], found["point"], found["active"]) == ("inf", "outside", [])
    assert cli("value", ONE, "--at", "-9.95", "--equality", "--exact").out.startswith(
        "z′(-199/20) = 8621/1230"
    )


def test_regions_and_dual(cli):
    first = cli("regions", ONE, "--json").json["regions"][0]
    assert first["integer_part"] == [0, 0]
    assert (first["cells"][0]["vertices"], first["cells"][0]["rays"]) == ([["-1394/219"]], [["1"]])
    assert "[-173/3, -73/6)" in cli("regions", ONE).out
    assert ["-6/41", "20/123", "0", "0"] in cli("dual", ONE, "--json").json["vertices"]
    assert "v[c1]" in cli("dual", ONE).out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.lp"], "missing.lp: cannot read it"),
        (["solve", ONE, "-o", "no/folder/r.json"], "folder does not exist"),
        (["solve", ONE, "-o", ONE], "choose another name"),
        (["solve", ONE, "--first", "cost"], "no objective is 'cost'"),
        (["solve", ONE, "--time-limit", "-1"], "--time-limit"),
        (["solve", ONE, "--method", "guess"], "--method"),
        (["value", ONE, "--at", "1,2"], "--at needs 1 finite number, for: zeta"),
        (["value", ONE, "--at", "one"], "--at: 'one' is not a number"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli(*arguments)
    assert (run.status, run.out) == (2, "") and message in run.err


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_gives_a_partial_result(method):
    def interrupt(_):
        if not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))

    sent, before = [], signal.getsignal(signal.SIGINT)
    assert rvf.solve(example(1), method=method, progress=interrupt).status == "partial"
    assert signal.getsignal(signal.SIGINT) is before


def test_the_same_bytes_in_every_process():
    arguments = "-m", "rvf_exact", "regions", EXAMPLES / "example3.lp", "--json"
    assert python(*arguments, PYTHONHASHSEED="1") == python(*arguments, PYTHONHASHSEED="2")


def test_value_calls_an_efficient_solution_efficient(cli):
    out = cli("value", FAULTS / "value_says_dominated.lp", "--at", 10).out
    assert "The solution is efficient, at (5, 2). The limit on co2 is slack." in out
    assert "dominated" not in out


def test_a_single_point_has_no_gap_in_percent(cli, tmp_path):
    (path,) = rvf.write(rvf.knapsack(9), tmp_path / "m.lp")
    out = cli("solve", path, "--method", "enumerate", "--max-iterations", 1).out
    assert "%" not in out and "come within ε ≈ " in out
