"""An OK says what was judged, and no row of a candidate excuses another."""

import json
import random
import warnings
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.judging import check as checking
from rvf_exact.judging.promises import PROMISES
from tests.oracle import Oracle
from tests.support import EXAMPLES, FAULTS, SEEDS, tiny_model

LOTS = EXAMPLES / "lots.lp"


def test_a_penalty_row_hides_no_impossible_point(cli):
    files = FAULTS / "penalty_row.lp", FAULTS / "penalty_row.csv"
    run = cli("check", *files, "--promise", "feasible", "--json")
    assert [(f["kind"], f["point"]) for f in run.json["findings"]] == [
        ("unattainable", ["99999"] * 3)
    ]
    assert run.status == 1 and all(Fraction(t) < 1 for t in run.json["tolerance"])


@pytest.mark.parametrize("promise", PROMISES[4:])
def test_if_nothing_was_judged_the_status_is_3(promise, cli, tmp_path):
    stored = tmp_path / "partial.json"
    rvf.write_result(rvf.solve(rvf.read(LOTS), upto=300, max_iterations=1), stored)
    for source in ((LOTS, "--upto", 300), (stored,)):
        run = cli("check", *source, FAULTS / "beyond.csv", "--promise", promise)
        assert run.status == 3 and run.out.startswith("NOTHING JUDGED") and "Keeps" not in run.out
        assert "Not judged: 1 point (beyond the window)." in run.out
    report = cli("check", stored, FAULTS / "beyond.csv", "--promise", promise, "--json").json
    assert (report["ok"], report["judged"]) == (False, {"points": 0, "solutions": 0})
    assert report["not_judged"] == [{"what": "points", "count": 1, "reason": "beyond the window"}]


def test_each_solution_stands_or_falls_alone(cli):
    for name, judged in (("blank_zeros", 2), ("one_nan", 1)):
        run = cli("check", LOTS, FAULTS / f"{name}.csv", "--promise", "nondominated", "--json")
        assert run.status == 1 and run.json["judged"] == {"points": 2, "solutions": judged}
        assert ("infeasible", ["510", "400"]) in [
            (f["kind"], f["point"]) for f in run.json["findings"]
        ]
    assert run.json["not_judged"][0]["reason"] == "a value is no number, on line 3"


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ({"x": [1, 0]}, "2 values for 3 variables"),
        ({"x": {"a": 1}}, "no value for 'b', 'c'"),
        ({"a": 1}, "no value for 'b', 'c'"),
        ({"variables": {"aa": 1}}, "'aa' is no variable"),
    ],
)
def test_a_solution_that_cannot_be_judged_has_its_reason(entry, reason):
    report = rvf.check(rvf.read(FAULTS / "pick.lp"), [{"z1": 2, "z2": 14} | entry], only="feasible")
    assert report.ok and report.not_judged == (("solutions", 1, reason),)


@pytest.mark.parametrize(
    "name", ["archive.json", "solutions.json", "count-last.txt", "count-first.txt"]
)
def test_answers_as_solvers_save_them(name, cli, tmp_path):
    model, text = FAULTS / "pick.lp", (FAULTS / f"pick.{name}").read_text()
    run = cli("check", model, FAULTS / f"pick.{name}", "--json")
    assert (run.status, run.err) == (0, "")
    assert run.json["judged"] == {"points": 3, "solutions": 3 * (name == "solutions.json")}
    miscounted = text.replace('ard": 3', 'ard": 4').replace('ount": 3', 'ount": 4')
    (path := tmp_path / name).write_text(f"\n{miscounted}".replace("\n3\n", "\n4\n"))
    run = cli("check", model, path)
    assert run.status == 2 and ("should be 3" in run.err or "but 3 entries" in run.err)
    path.write_text(text.replace("14", "13"))
    assert cli("check", model, path).status == 1


def test_an_archive_has_its_own_names_and_an_empty_answer_its_count(tmp_path):
    archive = json.loads((FAULTS / "pick.archive.json").read_text())
    model = rvf.read(FAULTS / "pick.lp")
    renamed = rvf.Model((rvf.Objective(g.terms) for g in model.objectives), model.constraints)
    assert rvf.check(renamed, archive).ok
    with pytest.warns(rvf.InputWarning, match="direction"):
        rvf.check(model, archive | {"direction": ["min", "max"]})
    with pytest.raises(rvf.InputError, match="it is 3, but the model has 2"):
        rvf.check(model, archive | {"objectives": 3})
    (path := tmp_path / "none.txt").write_text("0\n")
    assert rvf.check(rvf.Model(model.objectives, [rvf.binary("a") >= 2]), path).ok


def scaled_model(seed):
    """Its values have thirds and sevenths, at a magnitude from 1e-2 to 1e7."""
    model, size = (
        tiny_model(seed, 2 + seed % 5 // 4),
        Fraction(22, 21) * Fraction(10) ** (seed % 10 - 2),
    )
    size = round(size) or size if seed % 3 else size
    goals = (
        rvf.Objective([(v, a * size) for v, a in g.terms], g.sense, g.constant * size)
        for g in model.objectives
    )
    return rvf.Model(goals, model.constraints, model.variables), size


def companions(rng, corners, size):
    """Rows that could widen a tolerance: far off, of few digits, noisy or repeated."""
    corner, width = rng.choice(corners), len(corners[0])
    return rng.choice(
        [
            [rng.choice(["1e30", "-1e30"])] * width,
            [rng.choice(["1e30", "-1e9", repr(float(a))]) for a in corner],
            [repr(float(a + size * rng.randint(-999, 999))) for a in corner],
            [rng.choice(["1.25", "0.50", "12.5", "1e2", "-3.10e4"]) for _ in corner],
            [repr(float(a) * (1 + rng.uniform(-9e-6, 9e-6))) for a in corner],
            [repr(float(a)) for a in corner],
        ]
    )


def ways_to_know(model, monkeypatch):
    """With the frontier, against a stopped run, and with a question for each point."""
    yield rvf.solve(model)
    yield rvf.solve(model, method="enumerate", max_iterations=1)
    monkeypatch.setattr(checking, "_STEPS_FOR_THE_FRONTIER", 0)
    monkeypatch.setattr(checking, "_STEPS_OF_A_QUESTION", 0)
    yield model


def accused(report, row):
    point = tuple(map(Fraction, row))
    wrong = (f for f in report.findings if f.kind != "missing")
    return any(f.point == point or any(point in piece for piece in f.pieces) for f in wrong)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_no_row_excuses_another_or_widens_its_tolerance(seed, monkeypatch):
    (model, size), rng = scaled_model(seed), random.Random(seed)
    if not (corners := Oracle(model).corners()):
        return
    # No objective's value is beyond this, even in the relaxation.
    largest = 20 * size * len(model.variables)
    for known in ways_to_know(model, monkeypatch):
        for promise in PROMISES:
            error = (
                size * rng.choice([1, -1]) * Fraction(rng.choice([4, 30]), 10 ** rng.randint(1, 6))
            )
            style = rng.choice(["{:.0f}", "{:.3g}", "{:.6g}", "{!r}"])
            row = [style.format(float(a + error)) for a in rng.choice(corners)]
            rows = [row, *(companions(rng, corners, size) for _ in range(rng.randint(1, 3)))]
            options = {
                "promise": promise,
                "indicators": False,
                "rel_tol": rng.choice([None] * 3 + [1e-6]),
            }
            alone, together = (rvf.check(known, given, **options) for given in ([row], rows))
            assert accused(together, row) or not accused(alone, row), (promise, rows)
            assert max(together.tolerance) <= largest / 100 + Fraction(1, 20), (promise, rows)


def spoiled(rng, titles, rows):
    """The lines of a file with one change, and the word that a report must then have."""
    lines, at = [",".join(row) for row in (titles, *rows)], rng.randint(1, len(rows))
    extra = rng.choice(["# 9,9", "% 9,9", "// 9,9", "n/a,none", "x9,y9", *["---\n9,9"] * (at > 1)])
    if rng.random() < 1 / 2:
        return [*lines[:at], extra, *lines[at:]], str(at + 1 + extra.count("\n"))
    if rng.random() < 1 / 2:
        name = rng.choice(["seconds", "open", "part", "partial"])
        return [f"{line},{1 if k else name}" for k, line in enumerate(lines)], name
    cells = lines[at].split(",")
    cells[rng.randrange(len(cells))] = rng.choice(["nan", "#N/A", "inf", "?"])
    return [*lines[:at], ",".join(cells), *lines[at + 1 :]], str(at + 1)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_no_row_or_cell_is_dropped_without_a_word(seed, monkeypatch, tmp_path):
    model, rng, path = tiny_model(seed, 2), random.Random(seed), tmp_path / "c.csv"
    if not (frontier := rvf.solve(model).frontier):
        return
    titles = [*model.objective_names, *(variable.name for variable in model.variables)]
    rows = [[*map(str, (*p, *x.values()))] for p, x in frontier.sample(4).items()]
    for known in ways_to_know(model, monkeypatch):
        for promise in PROMISES:
            lines, word = spoiled(rng, titles, rows)
            path.write_text("\n".join(lines))
            upto = None if known is not model or seed % 2 else rng.choice(rows)[1]
            try:
                with warnings.catch_warnings(action="ignore"):
                    report = rvf.check(known, path, promise=promise, indicators=False, upto=upto)
            except rvf.InputError as error:
                assert str(error.line) == word, lines
                continue
            assert any(word in reason for *_, reason in report.not_judged), lines
            left = {
                w: sum(n for what, n, _ in report.not_judged if what == w)
                for w in ("points", "solutions", "lines")
            }
            for what in ("points", "solutions"):
                assert report.judged[what] + left[what] <= len(rows) + 1
                assert report.judged[what] + left[what] + left["lines"] >= len(rows), lines
            assert report.judged["points"] or not report.ok


def test_a_coarse_format_counts_once_a_right_row_has_shown_it():
    a, b = map(rvf.binary, "ab")
    goals = [rvf.minimize("510.4" * a + "1.234" * b), rvf.minimize(7 * a + 900 * b)]
    model = rvf.Model(goals, [a + b == 1])
    assert rvf.check(model, [("510", "7"), ("1.23", "900")]).ok
    for company in ([], [("1.25", "999")], [("1.234", "900")]):
        assert accused(rvf.check(model, [("510", "7"), *company], only="feasible"), ("510", "7"))
