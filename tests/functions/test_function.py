"""Functions of right-hand sides and variables, against brute force and known answers."""

import csv
import math
import shutil
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

import rvf_exact as rvf
from benchmarks.exact_scip import exact_optimum
from rvf_exact.model.parameters import Parametric
from rvf_exact.queries.function import whole_function
from rvf_exact.stopping import Stopped
from tests.parametric import at, failure, optimum, probes, varied
from tests.support import EXAMPLES, FAULTS, SAMPLES, SEEDS, family

WORKSHOP = EXAMPLES / "workshop.lp"


def computed(model, vary, method="auto"):
    """None if the model is unbounded, which brute force must confirm somewhere."""
    try:
        return whole_function(Parametric.of(model, vary), method)
    except rvf.InputError as error:
        assert "the model is unbounded" in str(error)
    free = rvf.function(rvf.Model([rvf.minimize(0)], model.constraints, model.variables), vary)
    assert optimum(model, vary, free.pieces[0].cell.interior_point()) == -model.signs[0] * math.inf
    return None


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_tiny_models_against_brute_force(seed, tmp_path):
    model, vary = varied(seed)
    if (f := computed(model, vary)) is None:
        return
    for point in probes(f, seed):
        assert f(point) == optimum(model, vary, point)
        assert sum(point in piece.cell for piece in f.pieces) == (abs(f(point)) != math.inf)
        if (solution := f.solution(point)) is not None:
            there = at(model, vary, point)
            assert there.is_feasible(solution) and there.image(solution) == (f(point),)
            assert tuple(map(solution.get, f.integer_variables)) == f.piece_at(point).integer_part
    assert f == computed(model, vary, "branch-and-bound")
    assert len(vary) > 2 or f == computed(model, vary, "reference")
    assert failure(f) is None
    rvf.write_result(f, tmp_path / "f.json")
    assert rvf.read_function(tmp_path / "f.json").pieces == f.pieces


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_tree_against_enumeration(seed, settings):
    """With scales and digits that floats cannot hold, and every technique forced on."""
    model, vary = varied(seed, is_medium=True)
    if (f := computed(model, vary, "enumerate")) is None:
        return
    settings(work_before_preparing=[3000, 0][seed % 2], work_per_stint=20)
    with ThreadPoolExecutor(2) as pool:
        found = rvf.function(model, vary, executor=pool if seed % 3 == 0 else None)
    assert found == f and failure(found) is None


def rows_of(name):
    with (FAULTS / f"{name}.right.csv").open() as file:
        return [
            [Fraction(a) if a != "inf" else math.inf for a in row]
            for row in [*csv.reader(file)][1:]
        ]


def test_a_budget():
    f, steps = rvf.function(rvf.read(FAULTS / "budget.lp"), "budget=0:120"), rows_of("budget")
    assert [[piece.cell.vertices[0][0], piece.intercept] for piece in f.pieces] == steps
    assert all(f(b) == value > f(b - Fraction(1, 10**9)) for b, value in steps[1:])
    assert failure(f) is None


def test_a_recourse():
    model = rvf.read(FAULTS / "recourse.lp")
    f = rvf.function(model, ["fix_van=0:4", "fix_crew=0:4"])
    old = rvf.classical_value_function(model, [0, 0], [4, 4], ["fix_van", "fix_crew"])
    assert all(f(point) == old(point) == value for *point, value in rows_of("recourse"))


@pytest.mark.slow
def test_an_hourly_price():
    f = rvf.function(rvf.read(FAULTS / "hourly_price.lp"), "load1=0:100")
    assert all(f(load) == pytest.approx(value) for load, value in rows_of("hourly_price"))


def test_an_open_window_and_an_envelope(cli):
    f = rvf.function(rvf.read(FAULTS / "ranging.lp"), "hours=0:")
    assert str(f) == "6 hours  on [0, 16]\nhours + 80  on (16, 60]\n140  on (60, ∞)"
    found = cli("function", FAULTS / "envelope.lp", "--vary", "parcels=0:12", "--convex", "--json")
    pieces = [(p["slope"], p["intercept"], p["vertices"]) for p in found.json["pieces"]]
    assert pieces == [(["2"], "0", [["0"], ["10"]]), (["4"], "-20", [["10"], ["12"]])]
    assert "integer_part" not in found.out


def test_the_released_function_takes_one_name_and_an_open_end():
    model = rvf.read(FAULTS / "ranging.lp")
    assert rvf.classical_value_function(model, 0, "inf", rows="hours")(1000) == 140
    with pytest.raises(rvf.InputError, match="empty"):
        rvf.classical_value_function(model, 5, 4, ["hours"])


def test_derivatives_and_subdifferentials():
    f = rvf.function(rvf.read(FAULTS / "ranging.lp"), "hours=0:70")
    assert [f.derivative(16, step) for step in (-1, 1)] == [-6, 1]
    assert f.subdifferential(16).vertices == ((1,), (6,))
    assert (f.gradient(16), f.gradient(20), f.derivative(70, -1)) == (None, (1,), 0)
    for beyond in (lambda: f(71), lambda: f.derivative(70, 1), lambda: f.subdifferential(0)):
        with pytest.raises(rvf.InputError, match="beyond"):
            beyond()


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (["hour"], "no row or variable is named 'hour'; is it meant to be 'hours'?"),
        (["x"], "names both a row and a variable; say 'row:x' or 'variable:x'"),
        (["range"], "say 'lower:range' or 'upper:range'"),
        (["lower:hours"], "has no lower side"),
        (["hours=5:4"], "is empty, since 5 is above 4"),
        (["hours=5"], "is LOW:HIGH"),
        (["hours=a:"], "the window of 'hours': 'a' is not a number"),
        (["hours=inf:"], "cannot be +inf"),
        (["hours", "upper:hours"], "varied twice"),
        (["variable:x=0:1"], "the model is unbounded"),
        ([], "name a row or a variable"),
    ],
)
def test_bad_input(vary, cause, cli, tmp_path):
    x, y = rvf.continuous("x"), rvf.continuous("y")
    rows = [(x <= 3).named("hours"), (x >= 0).named("x"), rvf.between(0, x, 9).named("range")]
    (path,) = rvf.write(rvf.Model([rvf.maximize(x + y)], rows), tmp_path / "m.json")
    run = cli("function", path, *(word for text in vary for word in ("--vary", text)))
    assert (run.status, run.out) == (2, "") and cause in run.err


def test_endless_steps_need_a_window():
    n = rvf.integer("n")
    with pytest.raises(rvf.InputError, match="infinitely many"):
        rvf.function(rvf.Model([rvf.minimize(n)], [n >= 0]), "c0=0:")


@pytest.mark.parametrize("steps", [1, 10, 20])
def test_a_stopped_search_has_a_true_bound(steps, tmp_path):
    def stop(state):
        if state.steps >= steps:
            raise Stopped

    model = family("fctp", 4)
    truth, f = (rvf.function(model, "demand0=0:30", progress=each) for each in (id, stop))
    assert f.status == "partial" and f.bound <= truth <= f.found
    assert f.gap == math.inf or f.found <= truth + f.gap
    assert steps == 10 or (f.gap == math.inf) == (steps == 1)
    for use in (lambda: f(1), lambda: f + truth, f.infimum, lambda: truth <= f):
        with pytest.raises(rvf.InputError, match="partial"):
            use()
    rvf.write_result(f, tmp_path / "f.json")
    stored = rvf.read_function(tmp_path / "f.json")
    assert (stored.status, stored.gap, stored.found) == ("partial", f.gap, f.found)


def test_a_time_limit_on_the_command_line(cli, tmp_path):
    proof, picture = tmp_path / "proof", tmp_path / "f.png"
    options = ["--time-limit", "0", "--certificate", proof, "--plot", picture]
    run = cli("function", WORKSHOP, "--vary", "hours=0:80", *options)
    assert run.status == 3 and run.out.startswith("PARTIAL")
    assert picture.exists() and not proof.exists()


def test_the_stored_samples(cli):
    stored, proof = SAMPLES / "function-1.json", SAMPLES / "function-certificate-1"
    f = rvf.read_function(stored)
    assert f == rvf.function(f.model, ["hours=0:80", "wood=0:"])
    assert f.solution((30, 40)) is not None and cli("verify", stored, stored, proof).status == 0
    assert rvf.read_function(SAMPLES / "function-1-partial.json").status == "partial"


def test_a_table_marks_open_ends_and_rays(cli, tmp_path):
    cli("function", FAULTS / "budget.lp", "--vary", "budget=0:", "--table", tmp_path / "t.csv")
    rows = [*csv.DictReader((tmp_path / "t.csv").open())]
    shown = [[row[key] for key in ("budget", "value", "open", "ray")] for row in rows]
    assert shown[:3] == [["0", "0", "0", "0"], ["3", "0", "1", "0"], ["3", "21", "0", "0"]]
    assert shown[-1] == ["1", "0", "0", "1"]


@pytest.mark.parametrize("suffix", ["png", "svg", "html"])
@pytest.mark.parametrize("vary", [["hours"], ["hours=0:80", "wood=0:"], ["saw=1:1", "wood"]])
def test_pictures(vary, suffix, cli, tmp_path):
    rvf.write_result(rvf.function(rvf.read(WORKSHOP), vary), tmp_path / "f.json")
    assert cli("plot", tmp_path / "f.json", "-o", tmp_path / f"f.{suffix}").status == 0
    assert (tmp_path / f"f.{suffix}").stat().st_size > 1000


def test_a_picture_shows_which_ends_are_open():
    n = rvf.integer("n")
    axes = rvf.plot(rvf.function(rvf.Model([rvf.minimize(n)], [n >= 0]), "c0=0:2")).axes[0]
    dots = [line for line in axes.lines if line.get_marker() == "o"]
    ends = {(*line.get_xydata()[0], line.get_markerfacecolor() == "white") for line in dots}
    assert ends == {(0, 0, False), (0, 1, True), (1, 1, False), (1, 2, True), (2, 2, False)}


def test_a_picture_shades_what_is_infeasible(tmp_path):
    n, x = rvf.binary("n"), rvf.continuous("x", upper=1)
    model = rvf.Model([rvf.minimize(x)], [3 * n + x == 0])
    f, wanted = rvf.function(model, "c0=-1:6"), [(-1, 0), (1, 3), (4, 6)]
    assert [tuple(span.get_extents().intervalx) for span in spans_of(f)] == wanted
    assert [(s.x0, s.x1) for s in rvf.plot(f, tmp_path / "f.html").layout.shapes] == wanted
    assert not spans_of(rvf.function(model, "c0=-1:6", time_limit=0))


def spans_of(f):
    spans = rvf.plot(f).axes[0].patches
    return [span.get_path().transformed(span.get_patch_transform()) for span in spans]


@pytest.mark.skipif(not shutil.which("scip"), reason="no SCIP with exact mode is on the PATH")
@pytest.mark.parametrize(
    ("name", "size", "row"), [("lotsizing", 12, "balance3"), ("fctp", 4, "supply1")]
)
def test_against_exact_scip(name, size, row, tmp_path):
    f = rvf.function(model := family(name, size), f"{row}=0:100")
    for point in probes(f, 0, most=3):
        assert exact_optimum(at(model, [row], point), tmp_path) == f(point)
