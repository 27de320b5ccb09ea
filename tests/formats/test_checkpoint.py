"""Stopping, saving and resuming branch and bound."""

import json
import math
import signal
import subprocess
import sys
import time
from fractions import Fraction
from itertools import count

import pytest

import rvf_exact as rvf
from tests.support import EXAMPLES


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
