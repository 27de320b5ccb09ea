"""No work is lost to a failed write, a signal or a dead worker, and a host is left as it was."""

import errno
import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import Executor, Future
from concurrent.futures.process import BrokenProcessPool

import pytest

import rvf_exact as rvf
from rvf_exact.parallel import ordered_map, workers
from tests.support import EXAMPLES, example, python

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


def test_a_dead_workers_share_is_done_again(
    monkeypatch,
):
    def kill(_):
        if not killed:
            killed.append(multiprocessing.active_children()[0].kill())

    model, killed = rvf.knapsack(20, 3), []
    monkeypatch.setattr("rvf_exact.search.branch_and_bound.driver._WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr("rvf_exact.search.branch_and_bound.driver._MOST_MILPS", 0)
    with workers(2) as (pool, _), pytest.warns(RuntimeWarning, match="goes on alone"):
        assert rvf.solve(model, executor=pool, progress=kill).frontier == rvf.solve(model).frontier


def test_tasks_of_a_broken_pool_are_done_here():
    class Broken(Executor):
        def submit(self, function, item):
            if item > 1:
                raise BrokenProcessPool
            (future := Future()).set_exception(BrokenProcessPool())
            return future

    assert list(ordered_map(str, range(4), Broken())) == ["0", "1", "2", "3"]


HOST = """
import concurrent.futures, ctypes, faulthandler, json, signal, highspy
faulthandler.enable()
signal.signal(signal.SIGQUIT, print)

def handlers():
    found = []
    for number in sorted(signal.valid_signals()):
        ctypes.CDLL(None).sigaction(number, None, action := (ctypes.c_size_t * 128)())
        found.append((repr(signal.getsignal(number)), action[0]))
    return found

def own_solve(threads):
    (highs := highspy.Highs()).silent()
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk

before, first = handlers(), own_solve(3)
import rvf_exact as rvf
def ours():
    return len(rvf.solve(rvf.paper_example(1), method="branch-and-bound").frontier)
cells = {call}
print(json.dumps([cells, ours(), first, own_solve(4), handlers() == before]))
"""


@pytest.mark.parametrize(
    "call", ["ours()", "concurrent.futures.ThreadPoolExecutor().submit(ours).result()"]
)
def test_the_hosts_handlers_and_highs_are_left_as_they_were(call):
    assert json.loads(python("-c", HOST.format(call=call))) == [9, 9, True, True, True]


@pytest.mark.parametrize(
    ("key", "value"),
    [("guarantee", "0"), ("guarantee_kind", "theta"), ("unbounded_objectives", ["z"])],
)
def test_verify_checks_each_field_or_names_it(key, value, cli, tmp_path):
    files = ONE, tmp_path / "r.json", tmp_path / "proof"
    cli("solve", ONE, "--method", "cutting-plane", "-o", files[1], "--certificate", files[2])
    result = json.loads(files[1].read_text())
    files[1].write_text(json.dumps(result | {"upper_bound": "1", "extra": 1}))
    assert "Not covered: method, upper_bound, trace, extra, that" in cli("verify", *files).out
    files[1].write_text(json.dumps(result | {key: value}))
    assert f"has no {key}" in cli("verify", *files, "--json").json["step"]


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
COMPARING, LIMITED = "judging.check._judged", "check m.lp m.csv --time-limit 3"


@pytest.mark.parametrize(
    ("number", "stage", "later", "command", "status"),
    [
        (signal.SIGTERM, "solving.run_method", COMPARING, "check m.lp m.csv", 3),
        (signal.SIGINT, "solving._partial_result", "search.aiming.aimed_slices", LIMITED, 1),
        (signal.SIGTERM, "search.aiming.aimed_slices", COMPARING, LIMITED, 3),
        (signal.SIGINT, "judging.check.given_tolerance", COMPARING, LIMITED, 3),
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
