"""A child gives its real error, works after the host has used threads, and never outlives it."""

import os
import signal
import subprocess
import sys
import time
import warnings
from pathlib import Path

import pytest

import rvf_exact as rvf
from rvf_exact.children import Died, in_child, proposed_in_child
from rvf_exact.search.branch_and_bound.presolve import symmetry
from rvf_exact.stopping import handling
from tests.support import FAULTS, python


def test_the_real_error_comes_back(monkeypatch):
    class Local(Exception):
        pass

    def fail(error):
        raise error

    with pytest.raises(ZeroDivisionError) as caught:
        in_child(lambda: 1 / 0)
    assert "test_children.py" in caught.value.__notes__[0]
    with pytest.raises(RuntimeError, match="Local: its words"):
        in_child(lambda: fail(Local("its words")))
    with pytest.raises(Died, match="exit status 7"):
        in_child(lambda: os._exit(7))
    with pytest.warns(RuntimeWarning, match="signal 9; it may have run out of memory"):
        assert proposed_in_child(lambda: signal.raise_signal(signal.SIGKILL), []) == []
    monkeypatch.setattr(symmetry, "_automorphisms", lambda *_: fail(KeyError("a slip")))
    with pytest.raises(KeyError, match="a slip"):
        rvf.solve(rvf.read(FAULTS / "crews_span.lp"))


def test_a_death_is_seen_although_a_grandchild_holds_the_pipe():
    with pytest.raises(Died, match="exit status 3"):
        in_child(lambda: os._exit(3) if os.fork() else time.sleep(600))


def test_with_sigchld_ignored_and_warnings_as_errors():
    with handling({signal.SIGCHLD: signal.SIG_IGN}), warnings.catch_warnings(action="error"):
        assert in_child(lambda: bytes(10**6)) == bytes(10**6)
        assert rvf.hunt(["sh", "-c", "exit 4", "{model}"]).cause == "exit status 4"
        with pytest.raises(Died):
            in_child(lambda: os._exit(1))


def test_the_child_may_set_handlers_and_have_children():
    def child():
        signal.signal(signal.SIGALRM, print)  # which only a main thread may do
        return in_child(lambda: 5)

    assert in_child(child) == 5


AFTER_THREADS = """
import warnings, numpy as np, rvf_exact as rvf
from scipy.optimize import milp
warnings.simplefilter("ignore")
def solve(model):
    m = model.to_matrices()
    x = milp(-m["objectives"].sum(0), integrality=m["integer"], bounds=(m["lower"], m["upper"]),
             constraints=(m["rows"], m["row_lower"], m["row_upper"]), options={"threads": 4}).x
    return [m["objectives"] @ x]
solve(rvf.knapsack(5))
print(rvf.conform(solve, promise="feasible", count=1, families=["knapsack"], timeout=60).ok)
"""


def test_a_solver_that_the_host_has_run_on_several_threads():
    assert python("-c", AFTER_THREADS) == b"True\n"


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def eventually(condition):
    return any(condition() or time.sleep(0.05) for _ in range(2400))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("name", "jobs"),
    [("SIGINT", 2), ("SIGTERM", 2), ("SIGHUP", 1), ("SIGHUP", 2), ("SIGUSR1", 1), ("SIGKILL", 1)],
)
def test_no_solver_is_left_after_a_signal(name, jobs, tmp_path):
    (pids := tmp_path / "pids").touch()
    solver = (
        "sh",
        "-c",
        'trap "" INT TERM HUP; sleep 600 & echo $! $$ >> "$1"; wait',
        "{model}",
        pids,
    )
    options = (
        "--out",
        tmp_path / "card",
        "--jobs",
        str(jobs),
        "--timeout",
        "600",
        "--family",
        "random",
    )
    command = sys.executable, "-m", "rvf_exact", "conform", *options, "--", *solver

    def listen():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen(command, stderr=subprocess.DEVNULL, preexec_fn=listen) as program:
        assert eventually(lambda: len(pids.read_text().split()) >= 2 * jobs)
        program.send_signal(getattr(signal, name))
    assert eventually(lambda: not any(map(is_running, pids.read_text().split())))
