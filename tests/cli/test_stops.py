"""No work is lost to a failed write or a signal, and a signal ends a command."""

import errno
import os
import signal
import subprocess
import sys

import pytest

import rvf_exact as rvf
from tests.support import EXAMPLES, example

ONE = EXAMPLES / "example1.lp"


@pytest.fixture
def full_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", refuse)


@pytest.mark.parametrize("option", ["-o", "--checkpoint", "--certificate", "--plot"])
def test_an_answer_survives_a_failed_write(option, cli, full_disk, tmp_path):
    run = cli("solve", ONE, "--json", option, tmp_path / "file.png")
    assert (run.status, run.json["status"], len(run.json["frontier"])) == (2, "complete", 9)
    assert run.err.count("error: ") == 1 and "No space left" in run.err


def test_so_does_a_partial_one(cli, full_disk, tmp_path):
    run = cli("solve", ONE, "--max-iterations", 2, "-o", tmp_path / "r.json")
    assert run.status == 2 and run.out.startswith("PARTIAL")


def test_the_library_warns_of_a_failed_checkpoint(full_disk, tmp_path):
    with pytest.warns(rvf.InputWarning, match="No space left"):
        assert rvf.solve(example(1), checkpoint=tmp_path / "saved").status == "complete"


def test_sigterm_acts_as_ctrl_c_even_if_it_comes_twice(tmp_path):
    def terminate(state):
        if state.steps == 3:
            os.kill(os.getpid(), signal.SIGTERM)
            os.kill(os.getpid(), signal.SIGTERM)

    model, path = rvf.knapsack(12, 2), tmp_path / "saved"
    assert rvf.solve(model, checkpoint=path, progress=terminate).status == "partial"
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    assert rvf.solve(model, checkpoint=path).frontier == rvf.solve(model).frontier


STOPPED_IN = """
import importlib, os, signal, sys, time
from rvf_exact.cli import common, main
common._SECONDS_AFTER_A_STOP = 0.2

def patch(name, before):
    module, _, function = name.rpartition(".")
    usual = getattr(module := importlib.import_module(f"rvf_exact.{module}"), function)
    setattr(module, function, lambda *a, **k: (before(), usual(*a, **k))[1])

def never_ending():
    while True:
        time.sleep(0.01)

number, stage, later, *arguments = sys.argv[1:]
signal.signal(signal.SIGINT, signal.default_int_handler)
patch(later, never_ending)
patch(stage, lambda: os.kill(os.getpid(), int(number)))
main.main(arguments)
"""
COMPARING, LIMITED = "judging.verdict._judges", "check m.lp m.csv --time-limit 3"


@pytest.mark.parametrize(
    ("number", "stage", "later", "command", "status"),
    [
        (signal.SIGTERM, "solving.run_method", COMPARING, "check m.lp m.csv", 3),
        (signal.SIGINT, "solving._partial_result", "search.aiming.aimed_slices", LIMITED, 1),
        (signal.SIGTERM, "search.aiming.aimed_slices", COMPARING, LIMITED, 3),
        (signal.SIGINT, "judging.check.judged", COMPARING, LIMITED, 3),
        (signal.SIGTERM, "solving.run_method", COMPARING, "check . --time-limit 50", 130),
        (signal.SIGTERM, "solving.run_method", "pictures.plots.plot", "solve m.lp --plot p.png", 3),
        (signal.SIGINT, "solving.run_method", "claims.verdicts.judge", "claims m.lp", 130),
    ],
)
def test_a_signal_in_one_stage_ends_the_later_ones(number, stage, later, command, status, tmp_path):
    rvf.write(rvf.knapsack(60, 3), tmp_path / "m.lp")
    (tmp_path / "m.csv").write_text("1e9,1e9,1e9\n")
    words = [sys.executable, "-c", STOPPED_IN, str(int(number)), stage, later, *command.split()]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (
        done.returncode in (status, 3 if status == 1 else status) and "Traceback" not in done.stderr
    )
