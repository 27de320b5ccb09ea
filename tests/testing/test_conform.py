"""conform, hunt --keep-going, and the options that narrow their models."""

import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest

import rvf_exact as rvf
from rvf_exact.model.model import with_variables
from rvf_exact.testing.drawing import CATALOGUE
from rvf_exact.testing.strains import STRAINS
from tests import solvers
from tests.support import SEEDS, tiny_model


def three_faults(model):
    if not all(goal.terms and goal.constant < 2 for goal in model.objectives):
        raise ZeroDivisionError
    if any(row.lower is not None for row in model.constraints):
        raise ZeroDivisionError
    return solvers.right(model)[:2]


def test_keep_going_tells_faults_apart(tmp_path):
    failures = rvf.hunt(three_faults, keep_going=True, count=40, out=tmp_path)
    assert sorted(f.kind for f in failures) == ["crash", "crash", "wrong"]
    assert len({f.fault for f in failures}) == 3 and sum(f.count for f in failures) > 3
    for number, failure in enumerate(failures, 1):
        small, original = (
            rvf.read(tmp_path / str(number) / f"{n}.lp") for n in ("model", "original")
        )
        assert len(small.variables) <= min(2, len(original.variables))
        assert original.variables == failure.original.variables
    (omission,) = (failure for failure in failures if failure.kind == "wrong")
    assert len(omission.truth.frontier) == 3


def test_the_models_keep_to_the_scope(tmp_path):
    def strict(model):
        frontier = rvf.solve(model).frontier
        assert all(v.integer and v.upper == 1 for v in model.variables)
        assert all(a != b for a, b in zip(frontier.ideal, frontier.nadir, strict=True))
        return solvers.right(model)[:2]

    failures = rvf.hunt(strict, keep_going=True, count=20, binary=True, constant_objectives=False)
    assert [failure.fault for failure in failures] == ["missing"]

    def whole(model):
        assert all(v.integer for goal in model.objectives for v, _ in goal.terms)
        assert all(v.upper is not None for v in model.variables)
        return solvers.right(model)

    large = ["hundreds", "thousands", "branching"]
    card = rvf.conform(whole, count=5, bounded=True, whole_objectives=True, exclude=large)
    assert card.ok and {"knapsack", "random"} <= {s.name for s in card.families if s.passed}
    with pytest.raises(rvf.InputError, match="no random model fits"):
        rvf.hunt(whole, objectives=1, constant_objectives=False)


@pytest.mark.slow
def test_a_right_solver_in_doubles_passes_everything():
    card = rvf.conform(solvers.right, count=6, faces=True)
    assert {score.name for score in card.families} == {*CATALOGUE, "random"}
    assert card.ok and all(score.passed and not score.declined for score in card.families)


SOLVER = """
import sys
text = open(sys.argv[1]).read()
if "open1" in text:
    sys.exit(77)
if "w1_1" in text:
    raise KeyError("```\\x07<b>")
print("1e9,1e9")
"""


def test_the_command_and_its_files(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my solver.py").write_text(SOLVER)
    names = [word for name in ("big-m", "plateaus", "random") for word in ("--family", name)]
    options = "--out", "card", "--count", 2, "--objectives", 2, "--promise", "nondominated", *names
    options += ("--no-senses",)
    command = "--", sys.executable, "-S", "my solver.py", "{model}"
    run = cli("conform", *options, "--json", *command)
    counts = [
        [f[k] for k in ("passed", "failed", "crashed", "declined")] for f in run.json["families"]
    ]
    assert (run.status, run.json["ok"]) == (1, False)
    assert counts == [[0, 0, 0, 1], [0, 0, 1, 0], [0, 2, 0, 0]]
    suite = ElementTree.parse("card/junit.xml").getroot()[0]
    assert [case[0].tag for case in suite] == ["skipped", "error", "failure"]
    assert (
        "````text\nFault 1: exit status 1: KeyError in my solver.py"
        in Path("card/report.md").read_text()
    )
    solve, check = run.json["failures"][1]["repeat"]
    subprocess.run(shlex.split(solve), check=True)
    assert cli(*shlex.split(check)[1:], "--json").json["findings"][0]["kind"] == "dominated"
    green = cli("conform", *options, "--exclude", "plateaus", "--exclude", "random", *command)
    assert green.status == 3 and "NOTHING JUDGED" in green.out
    assert cli("conform", *options, "--exclude", "plateau", *command).status == 2


@pytest.mark.parametrize("fixture", list(rvf.fixtures(count=1, families=STRAINS)), ids=str)
def test_fixtures_as_parameters(fixture):
    assert rvf.solve(fixture.model, method="reference").frontier == fixture.truth.frontier


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_model_goes_to_matrices_and_pyomo_and_back(seed):
    model = tiny_model(seed)
    assert rvf.from_matrices(**model.to_matrices(exact=True)) == model
    arrays = model.to_matrices()
    assert arrays["rows"].shape == (len(model.constraints), len(model.variables))
    assert arrays["rows"].dtype == float and rvf.from_matrices(**arrays) == model
    back = rvf.from_pyomo(model.to_pyomo())
    assert back.signs == model.signs and rvf.solve(back).frontier == rvf.solve(model).frontier


def test_a_mended_fault_leaves_no_folder_and_strain_is_named(tmp_path):
    options = {"count": 1, "families": ["knapsack", "huge-values"], "out": tmp_path}
    card = rvf.conform(lambda model: [], **options)
    assert "FAULTS: 2 distinct, 1 under floating-point strain." in str(card)
    (tmp_path / "1" / "notes.txt").write_text("mine")
    assert rvf.conform(lambda model: rvf.solve(model).frontier, **options).ok
    left = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*")}
    assert left == {"junit.xml", "report.md", "1", "1/notes.txt"}


@pytest.mark.parametrize("command", ["conform", "hunt"])
def test_a_solver_that_declines_everything_gets_no_pass(command, cli, tmp_path):
    options = "--out", tmp_path, "--count", 2, *["--family", "random"] * (command == "conform")
    run = cli(command, *options, "--json", "--", "sh", "-c", "exit 77", "{model}")
    assert (run.status, run.json["ok"]) == (3, False)
    with pytest.raises(rvf.InputError, match="nothing was judged"):
        rvf.hunt(lambda model: sys.exit(77), count=2)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("hunt", "model.lp"),
        ("hunt", "answer.csv"),
        ("conform", "report.md"),
        ("conform", "junit.xml"),
        ("conform", "1/model.lp"),
    ],
)
def test_only_what_we_wrote_is_replaced(command, name, cli, tmp_path):
    options = "--out", tmp_path, "--count", 1, *["--family", "random"] * (command == "conform")
    arguments, path = (command, *options, "--", "true", "{model}"), tmp_path / name
    path.parent.mkdir(exist_ok=True)
    path.write_text("mine")
    assert (cli(*arguments).status, path.read_text()) == (2, "mine")
    path.unlink()
    assert cli(*arguments).status == cli(*arguments).status == 1
    path.write_text(edited := path.read_text() + "my notes\n")
    run = cli(*arguments)
    assert (run.status, path.read_text()) == (2, edited) and name in run.err


def test_a_scorecard_says_what_it_covers(cli, tmp_path):
    names = ["tens", "open-ends", "infeasible"]
    card = rvf.conform(solvers.right, families=names, max_continuous=0, count=10, out=tmp_path)
    tens, skipped, infeasible = card.families
    assert card.ok and tens.cells >= 60 and tens.points == tens.cells and tens.seconds > 0
    assert (infeasible.passed, infeasible.cells, skipped.declined) == (1, 0, 0)
    assert "Not tried: open-ends (it has no model with integer variables)." in str(card)
    case, *_ = ElementTree.parse(tmp_path / "junit.xml").getroot()[0]
    listed = {each.get("name"): each.get("value") for each in case.iter("property")}
    assert listed["cells"] == str(tens.cells) and float(case.get("time")) > 0
    words = "--family", "infeasible", "--out", tmp_path, "--json", "--", "true", "{model}"
    assert "seconds" not in cli("conform", *words).json["families"][0]
    assert "seconds" in cli("conform", "--times", *words).json["families"][0]


def test_small_models_come_first_and_large_ones_get_more_time(monkeypatch):
    calls = []

    def note(solver, model, timeout):
        calls.append((len(rvf.solve(model).frontier), timeout))

    monkeypatch.setattr("rvf_exact.testing.trial.run_solver", note)
    rvf.conform(print, families=["tens", "one-point"], count=10, timeout=2)
    assert calls[0] == (1, 2) and calls[1][0] >= 60 and calls[1][1] == 6


def test_a_fault_under_strain_alone_is_told_so_first(cli, tmp_path):
    def rounds(model):
        return [[[round(a, 4) for a in v] for v in cell] for cell in solvers.right(model)]

    options = {"families": ["knapsack", "tiny-gaps"], "count": 1, "tol": 0}
    assert (
        "only under floating-point strain; --no-strain"
        in str(rvf.conform(rounds, **options)).split("\n")[0]
    )
    assert rvf.conform(rounds, strain=False, **options).ok
    names = "--family", "infeasible", "--family", "big-m"
    arguments = "conform", *names, "--count", 1, "--out", tmp_path
    assert "--no-strain" in cli(*arguments, "--", "true", "{model}").out.split("\n")[0]
    assert cli(*arguments, "--no-strain", "--", "true", "{model}").status == 0


def test_a_cause_must_hold_beyond_the_shrunk_model():
    def said(solver, **options):
        card = rvf.conform(solver, objectives=2, max_continuous=0, count=20, **options)
        return [[*failure.report.slips] for failure in card.failures]

    names = ["rows", "decimals", "units"]
    assert said(lambda model: (own := solvers.right(model))[:3] + own[3:][-1:], families=names) == [
        ["cap"]
    ]
    assert said(lambda model: rvf.extreme_points(model), families=names)[0] in (
        ["extreme"],
        ["supported"],
    )

    def drops_one(model):
        return (own := solvers.right(model))[:1] + own[2:]

    assert said(drops_one, families=names) == [[]]


def test_your_own_models_and_earlier_faults(tmp_path):
    rvf.write_fixtures(tmp_path / "suite", count=1, families=["open-ends", "isolated-points"])
    options = {"families": ["one-point"], "count": 1}
    first = rvf.conform(
        solvers.drops_isolated_points, models=tmp_path / "suite", out=tmp_path / "card", **options
    )
    assert (score := first.families[-1]).name == "models" and score.passed + score.failed == 3
    again = rvf.conform(solvers.drops_isolated_points, models=tmp_path / "card", **options)
    assert (
        again.families[-1].failed == 2
        and rvf.conform(solvers.right, models=tmp_path / "card", **options).ok
    )
    with pytest.warns(rvf.InputWarning, match="not tried, because of --binary"):
        assert (
            rvf.conform(print, models=tmp_path / "card", binary=True, **options)
            .families[-1]
            .declined
            == 2
        )
    with pytest.raises(rvf.InputError, match="not a folder"):
        rvf.conform(print, models=tmp_path / "absent")


def test_a_hunt_goes_beyond_tiny_models(cli, tmp_path):
    def reads_no_negative_bound(model):
        variables = [replace(v, lower=max(v.lower or 0, 0)) for v in model.variables]
        return solvers.right(with_variables(model, variables))

    failure = rvf.hunt(
        reads_no_negative_bound, max_continuous=0, families=["random", "bounds"], time_limit=600
    )
    assert len(failure.model.variables) == 1 and "bound" in failure.report.slips
    assert rvf.hunt(reads_no_negative_bound, max_integers=2, count=50) is None
    run = cli("hunt", "--time-limit", 0, "--out", tmp_path, "--", "true", "{model}")
    assert run.status == 3 and run.out.startswith("NOTHING JUDGED")
