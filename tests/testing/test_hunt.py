"""hunt and fixtures, alone, on processes, and on a Dask cluster that loses a worker."""

import json
import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import Client, LocalCluster

import rvf_exact as rvf
from rvf_exact.testing.families import FAMILIES
from rvf_exact.testing.shrink import simpler_models
from tests import solvers
from tests.oracle import Oracle
from tests.support import METHODS


def test_a_right_solver_passes():
    assert rvf.hunt(solvers.right, count=25) is None
    assert rvf.hunt(solvers.right, count=8, objectives=3, faces=True) is None


def test_a_planted_fault_is_found_and_shrunk(tmp_path):
    failure = rvf.hunt(solvers.drops_isolated_points, out=tmp_path)
    model = rvf.read(tmp_path / "model.lp")
    assert model == failure.model and len(model.variables) == 2
    assert Oracle(model).is_nondominated(failure.report.findings[0].point)
    assert not rvf.check(model, tmp_path / "answer.csv").ok
    assert all(rvf.check(m, solvers.drops_isolated_points(m)).ok for m in simpler_models(model))


@pytest.mark.parametrize(
    ("solver", "kind", "cause"),
    [
        (solvers.crashes_on_equations, "crash", "NotImplementedError"),
        (solvers.dies, "crash", "exit status 7"),
        (lambda model: [["one", "two"]], "unreadable", "its answer cannot be read"),
        ([sys.executable, "-c", "raise SystemExit(4)", "{model}"], "crash", "exit status 4"),
        (
            [sys.executable, "-c", "pass", "{model}", "{out}"],
            "unreadable",
            "it wrote no output file",
        ),
        (
            [sys.executable, "-c", "print('1,2\\n3')", "{model}"],
            "unreadable",
            "its output cannot be read",
        ),
    ],
)
def test_mishaps_are_findings(solver, kind, cause):
    failure = rvf.hunt(solver)
    assert (failure.kind, failure.cause, len(failure.model.variables)) == (kind, cause, 1)


@pytest.mark.parametrize("solver", [solvers.hangs, ["sh", "-c", "sleep 60", "{model}"]])
def test_a_hang_is_a_finding(solver):
    assert rvf.hunt(solver, timeout=0.1).kind == "hang"


def test_no_shell_reads_the_command(cli, tmp_path):
    words = sys.executable, "-c", "pass", f"; touch {tmp_path}/marker", "{model}", "{out}"
    assert cli("hunt", "--out", tmp_path, "--", *words).status == 1
    assert not (tmp_path / "marker").exists() and (tmp_path / "model.lp").exists()
    run = cli("hunt", "--out", tmp_path, "--", "no-such-solver", "{model}")
    assert run.status == 2 and "cannot run 'no-such-solver'" in run.err


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    rvf.write_fixtures(folder, seed=5, count=3)
    return folder


def test_every_fixture_agrees_with_itself(suite):
    entries = json.loads((suite / "manifest.json").read_text())["fixtures"]
    assert [entry["name"] for entry in entries] == [
        *FAMILIES,
        "random-000",
        "random-001",
        "random-002",
    ]
    for entry in entries:
        name = entry["name"]
        truth = rvf.read_result(suite / f"{name}.result.json")
        assert name not in FAMILIES or FAMILIES[name].stored_has_feature(truth)
        for file in entry["sha256"]:
            if file.removeprefix(name) in (".lp", ".mop", ".json"):
                assert (
                    rvf.solve(rvf.read(suite / file), method=METHODS[-1]).frontier == truth.frontier
                )
        assert rvf.check(truth, suite / f"{name}.csv").ok
        assert rvf.check(truth, suite / f"{name}.values.json", tol=0).ok


def test_a_plain_model_has_none_of_the_features():
    x = rvf.continuous("x", upper=1)
    plain = rvf.solve(rvf.Model([rvf.minimize(x), rvf.minimize(-x)]))
    assert not any(family.stored_has_feature(plain) for family in FAMILIES.values())


def test_fixtures_replace_only_their_own_files(cli, tmp_path):
    arguments = (
        "fixtures",
        "--out",
        tmp_path,
        "--count",
        0,
        "--family",
        "open-ends",
        "--certificates",
    )
    assert cli(*arguments).status == cli(*arguments, "--seed", 1).status == 0
    files = (tmp_path / f"open-ends.{suffix}" for suffix in ("lp", "result.json", "certificate"))
    assert cli("verify", *files).status == 0
    (tmp_path / "open-ends.csv").write_text("my solver's output")
    assert cli(*arguments).status == 2
    assert (tmp_path / "open-ends.csv").read_text() == "my solver's output"


@pytest.mark.slow
def test_processes_and_threads_give_the_same_output(cli, suite, tmp_path):
    assert cli("fixtures", "--seed", 5, "--count", 3, "--out", tmp_path, "--jobs", 2).status == 0
    assert contents(tmp_path) == contents(suite)
    (tmp_path / "one-point.csv").write_text("1000,1000\n")
    run = cli("check", tmp_path, "--json")
    assert run.status == 1 and [m["name"] for m in run.json["models"] if not m["ok"]] == [
        "one-point"
    ]
    with ThreadPoolExecutor(2) as pool:
        assert [c.report.ok for c in rvf.check_folder(tmp_path, executor=pool)] == [
            m["ok"] for m in run.json["models"]
        ]


@pytest.mark.slow
def test_a_dask_cluster_that_loses_a_worker(cli, suite, tmp_path, settings):
    settings(work_before_preparing=400)
    settings(nodes_to_judge_by=0)
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(_):
            while victims:
                os.kill(victims.pop(), signal.SIGKILL)

        executor = client.get_executor(pure=False)
        rvf.write_fixtures(tmp_path, seed=5, count=3, executor=executor, progress=kill_one)
        assert not victims and contents(tmp_path) == contents(suite)
        solver = solvers.drops_isolated_points
        assert rvf.hunt(solver, executor=executor).model == rvf.hunt(solver).model
        assert cli("check", tmp_path, "--scheduler", cluster.scheduler_address).status == 0
        victims += list(client.run(os.getpid).values())[:1]
        model = rvf.knapsack(22, 3)

        def kill_later(state):
            kill_one(state) if state.steps > 300 else None

        shared = rvf.solve(model, method="branch-and-bound", executor=executor, progress=kill_later)
        assert not victims and shared.frontier == rvf.solve(model).frontier
