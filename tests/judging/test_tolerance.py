"""What ``check`` says by default: rounding and noise are forgiven, and whole points never."""

import json
import random
from collections import namedtuple
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import rvf_exact as rvf
from tests.support import FAULTS, SEEDS, exact

FORMATS = {"%g": "{:g}".format, "%.4f": "{:.4f}".format, "repr": repr}


def found(report):
    return sorted((finding.kind, finding.point) for finding in report.findings)


def checked(model, candidate, **options):
    return rvf.check(rvf.read(FAULTS / model), FAULTS / candidate, **options)


def test_large_numbers_hide_no_point():
    assert found(checked("tol_dominated.lp", "tol_dominated.csv")) == [
        ("dominated", (20003001, 40003001)),
        ("missing", (20000000, 40000000)),
    ]
    assert found(checked("tol_cents.lp", "tol_cents.csv")) == [
        ("missing", exact("100010.01 299990.01"))
    ]


@pytest.mark.parametrize(
    ("model", "candidate"),
    [
        ("six_digits.lp", "six_digits.csv"),
        ("tiny.lp", "name_case.json"),
        ("two_points.lp", "pandas_header_no_index.csv"),
        ("two_points.lp", "pandas_header_from_1.csv"),
        ("two_points.lp", "one_tab.dat"),
    ],
)
def test_right_answers_pass(model, candidate):
    assert checked(model, candidate).ok


def test_the_report_explains_its_tolerance():
    text = str(checked("six_digits.lp", "six_digits.csv"))
    assert "Tolerance: 0.00005, 5e-6 (rounding to 6 significant digits" in text


def test_a_misspelled_key_is_refused(tmp_path):
    with pytest.raises(rvf.InputError, match=r"'segment' is not a key.*'segments'"):
        checked("tiny.lp", "unknown_key.json")
    spelled = json.loads((FAULTS / "unknown_key.json").read_text().replace("segment", "segments"))
    assert rvf.check(rvf.read(FAULTS / "tiny.lp"), spelled).findings[0].kind == "unattainable"


def choice(*points, real=False):
    """A model whose feasible points are these. With ``real``, no objective has a step."""
    picks = [rvf.binary(f"x{i}") for i in range(len(points))]
    spare = rvf.continuous("spare") if real else 0
    goals = [
        rvf.minimize(sum(a * x for a, x in zip(axis, picks, strict=True)) + spare, name)
        for name, axis in zip(("cost", "risk"), zip(*points, strict=True), strict=True)
    ]
    return rvf.Model(goals, [sum(picks) == 1])


def test_a_first_row_that_a_solution_has_is_a_point(tmp_path):
    (path := tmp_path / "c.csv").write_text("0,1\n3,0\n")
    assert rvf.check(choice((0, 1), (3, 0)), path).ok
    assert found(rvf.check(choice((0, 1), (0, "1/2"), (3, 0)), path))[0] == ("dominated", (0, 1))


def test_tables_in_memory_match_by_name():
    model, frame = choice((5, 9), (7, 4)), pd.DataFrame({"Risk": [9, 4], "cost": [5.0, 7.0]})
    point = namedtuple("point", "risk cost")
    for table in (frame, frame.to_records(index=False), [point(9, 5), point(4, 7)]):
        assert rvf.check(model, table).ok and rvf.check(model, {"points": frame}).ok
    assert rvf.check(model, pd.DataFrame([[5, 9], [7, 4]])).ok
    with pytest.warns(rvf.InputWarning, match="'seconds' is ignored"):
        assert rvf.check(model, frame.assign(seconds=1.5)).ok
    with pytest.raises(rvf.InputError, match="no column is named 'cost'"):
        rvf.check(model, frame.rename(columns={"cost": "price"}))


def test_true_and_false_are_numbers(tmp_path):
    model, parts = choice((5, 9), (7, 4)), [[True, False], [False, True]]
    (path := tmp_path / "c.csv").write_text("x0,x1\nTrue,False\nFALSE,TRUE\n")
    for given in (parts, np.array(parts), pd.DataFrame(parts, columns=["x0", "x1"]), path):
        assert rvf.check(model, given, kind="parts").ok


@pytest.mark.parametrize("text", ["", "cost,risk\n", "[]", '{"points": []}'])
def test_an_empty_candidate_is_called_empty(text, tmp_path):
    (path := tmp_path / ("c.json" if text == "[]" else "c.txt")).write_text(text)
    report = rvf.check(choice((5, 9), (7, 4)), path)
    assert not report.ok and not report.slips and "The candidate is empty" in str(report)


def test_runs_are_joined_with_a_notice(tmp_path):
    (path := tmp_path / "runs.dat").write_text("5 9\n7 4\n\n5 9\n")
    with pytest.warns(rvf.InputWarning, match=r"runs\.dat:4: .*2 runs, which are joined"):
        assert rvf.check(choice((5, 9), (7, 4)), path).ok


def test_a_cause_is_named_only_if_it_explains_everything():
    model = choice((0, 6), (1, 5), (2, 4), (5, "1.5"), (6, 0))
    assert list(rvf.check(model, [(0, 6), (6, 0)]).slips) == ["extreme"]
    assert not rvf.check(model, [(0, 6), (1, 5), (6, 0)]).slips
    assert not rvf.check(model, [(5, 1)]).slips


def test_digits_that_cannot_tell_two_points_apart_are_reported():
    model = choice(("1.00001", "2.00002"), ("1.00002", "2.00001"), (3, 0))
    report = rvf.check(model, [("1.0000", "2.0000"), ("3.0000", "0.0000")])
    assert report.ok and "too coarse to tell" in str(report)
    assert not rvf.check(model, [(1.00001, 2.00002), (3.0, 0.0)]).ok
    assert "too coarse" in str(rvf.check(model, [(1.00001, 2.00002), (3, 0)], tol=0.01))


@pytest.mark.parametrize("size", [1e-3, 1, 1e9])
def test_noise_is_forgiven_but_hides_no_neighbour(size):
    points = [(size, 3 * size), (size * (1 + 1e-8), size * (3 - 1e-8)), (2 * size, size)]
    model = choice(*points, real=True)
    noisy = [(a * (1 + 3e-7), b * (1 - 2e-7)) for a, b in points]
    assert rvf.check(model, noisy).ok
    assert [kind for kind, _ in found(rvf.check(model, noisy[1:]))] == ["missing"]
    behind = (size * (2 + 1e-8), size)
    assert [kind for kind, _ in found(rvf.check(model, [*points, behind]))] == ["dominated"]


def scaled_model(seed):
    """Integer or mixed, with some close points, at a magnitude from 1e-3 to 1e9."""
    rng = random.Random(seed)
    size, places = Fraction(10) ** (seed % 13 - 3), rng.choice([1, 2, 4, 7, 11])

    def number():
        return size * Fraction(rng.randint(10**places, 10 ** (places + 1)), 10 ** (places + 1))

    picks = [rvf.binary(f"y{j}") for j in range(4)]
    real = [rvf.continuous("x", upper=1)] * (seed % 3 == 0)
    goals = [sum(number() * v for v in picks + real) for _ in range(2 + (seed % 5 == 1))]
    twin = rvf.binary("twin")
    step = size / 10 ** rng.randint(1, 8)
    goals[0], goals[1] = goals[0] + step * twin, goals[1] + step * twin
    rows = [x <= picks[0] / 3 for x in real]
    return rvf.Model([rvf.minimize(goals[0] + number()), *map(rvf.maximize, goals[1:])], rows)


@pytest.mark.parametrize("seed", range(0, SEEDS, 1 if SEEDS > 40 else 3))
def test_printed_frontiers(seed, tmp_path):
    truth, rng, path = rvf.solve(scaled_model(seed)), random.Random(seed), tmp_path / "c.json"
    signs, cells = truth.model.signs, [cell.vertices for cell in truth.frontier]
    for name, spell in FORMATS.items():

        def printed(point, spell=spell):
            return [spell(float(a)) for a in point]

        def is_ok(shapes):
            text = json.dumps([[*map(printed, shape)] for shape in shapes])
            path.write_text(text.replace('"', ""))
            return rvf.check(truth, path).ok

        def shows(point, others, spell=spell):
            """Whether the point is more than a last digit from the box of each other cell."""
            units = [
                {"%g": abs(a) / 10**5, "%.4f": Fraction(1, 10**4), "repr": abs(a) / 10**11}[name]  # noqa: B023
                for a in point
            ]
            return all(
                any(
                    not min(axis) - unit <= a <= max(axis) + unit
                    for a, unit, axis in zip(point, units, zip(*cell, strict=True), strict=True)
                )
                for cell in others
            )

        assert is_ok(cells), name
        for i in rng.sample(range(len(cells)), min(3, len(cells))):
            others = cells[:i] + cells[i + 1 :]
            if len(cells[i]) == 1 and shows(cells[i][0], others):
                assert not is_ok(others), name
            step = abs(cells[i][0][0]) / 10 ** rng.randint(1, 10)
            worse = tuple(a + sign * step for a, sign in zip(cells[i][0], signs, strict=True))
            if shows(worse, cells):
                assert not is_ok([*cells, [worse]]), name


@pytest.mark.slow
def test_the_work_grows_about_linearly_with_the_candidate(monkeypatch):
    truth, calls, cutting = rvf.solve(rvf.read(FAULTS / "line.lp")), [], rvf.Cell.cutting
    monkeypatch.setattr(rvf.Cell, "cutting", lambda *given: calls.append(1) or cutting(*given))

    def work(count):
        calls.clear()
        report = rvf.check(truth, [(k / count, 1 - k / count) for k in range(count + 1)])
        assert report.epsilon == Fraction(1, 2 * count)
        return len(calls)

    assert work(512) < 6 * work(128)


def test_whole_points_near_a_noisy_segment_are_found():
    x, b = rvf.continuous("x"), rvf.binary("b")
    goal = 100000 * x + 100009 * b
    model = rvf.Model([rvf.minimize(goal), rvf.maximize(goal)], [x + b <= 1])
    line, last = [(0, 0), (100000, 100000)], (100009, 100009)
    assert rvf.check(model, [[(0, -2), line[1]], last]).ok
    assert found(rvf.check(model, [[(0, -2), line[1]]])) == [("missing", last)]
    assert not rvf.check(model, [[(0, -8), line[0]], line, last]).ok


def test_another_integer_solution_is_not_noise():
    model = choice((100000, 300000), (200000, 200000), (200001, 200002), real=True)
    assert not rvf.check(model, [(100000, 300000), (200001, 200002)]).ok


def model_of(*points):
    picks = [rvf.binary(f"x{i}") for i in range(len(points))]
    axes = zip(*map(exact, points), strict=True)
    goals = (sum(a * x for a, x in zip(axis, picks, strict=True)) for axis in axes)
    return rvf.Model(map(rvf.minimize, goals), [sum(picks) == 1])


def test_a_repeated_row_shows_that_two_points_print_alike():
    model = model_of("1234.56 7654.32 1/3", "1234.561 7654.319 1/3")
    row = ("1234.56", "7654.32", "1/3")
    assert found(rvf.check(model, [row])) == [("missing", exact("1234.561 7654.319 1/3"))]
    report = rvf.check(model, [row, row])
    assert report.ok and "too coarse to tell" in str(report)


def test_an_isolated_point_beside_a_segment_is_no_sign_of_noise():
    n, x, near = rvf.binary("n"), rvf.continuous("x", upper=1), Fraction(1, 10**6)
    model = rvf.Model([rvf.minimize(x - near * n), rvf.minimize(1 - x + near * n)], [x + n <= 1])
    right = {"segments": [[(0, 1), (1, 0)]], "points": [(-near, 1 + near)]}
    report = rvf.check(model, right)
    assert report.ok and max(report.tolerance) < near / 1000
