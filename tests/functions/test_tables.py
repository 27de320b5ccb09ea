"""Tables of solutions, samples, and solutions at rounded points."""

import csv
import math
import warnings
from fractions import Fraction
from itertools import combinations, pairwise

import pandas
import pytest

import rvf_exact as rvf
from tests.oracle import Oracle
from tests.support import EXAMPLES, SEEDS, exact, example, tiny_model

EXAMPLE = EXAMPLES / "example1.lp"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_row_is_a_solution_and_the_table_is_the_frontier(seed, tmp_path):
    model = tiny_model(seed)
    result, oracle, path = rvf.solve(model), Oracle(model), tmp_path / "t.csv"
    rows = result.table(exact=True)
    points = [tuple(row[name] for name in model.objective_names) for row in rows]
    assert points == [vertex for cell in result.frontier for vertex in cell.vertices]
    for row, point in zip(rows, points, strict=True):
        assert model.is_feasible(row) and model.image(row) == point
        assert oracle.is_nondominated(point) == (not row.get("open"))
    rvf.write_table(result, path, exact=True)
    assert [{key: Fraction(text) for key, text in row.items()} for row in rows_of(path)] == rows
    assert rvf.check(result, path, tol=0, indicators=False).ok
    rvf.write_table(result, path)
    assert rvf.check(result, path, indicators=False).ok


def test_the_command_and_pandas_give_the_same_rows(cli, tmp_path):
    assert cli("solve", EXAMPLE, "--table", tmp_path / "t.csv").status == 0
    result = rvf.solve(example(1))
    frame, read = pandas.DataFrame(result.table()), pandas.read_csv(tmp_path / "t.csv")
    pandas.testing.assert_frame_equal(frame, read, check_dtype=False)
    assert list(frame.columns[:7]) == ["z", "zeta", "connected", "open", "part", "x1", "x2"]
    assert list(frame.zeta[frame.open == 1]) == [-73 / 6, -10, -47 / 6]
    assert rvf.check(result, frame).ok and "863/123" in result._repr_html_()


def test_slips_on_the_command_line(cli, tmp_path):
    run = cli("solve", EXAMPLE, "-o", tmp_path / "front.csv")
    assert "--table" in run.err and rvf.read_result(tmp_path / "front.csv").status == "complete"
    for options in (["--sample", 3], ["--table", tmp_path / "t.ods"]):
        assert cli("solve", EXAMPLE, *options).status == 2
    assert cli("solve", EXAMPLE, "--table", tmp_path / "t.csv", "--sample", 10**20).status == 2


def test_a_partial_table_says_so(cli, tmp_path):
    options = "--method", "cutting-plane", "--max-iterations", 1, "--table", tmp_path / "t.csv"
    for more in ([], ["--sample", 2]):
        assert cli("solve", EXAMPLE, *options, *more).status == 3
        assert {row["partial"] for row in rows_of(tmp_path / "t.csv")} == {"1"}


@pytest.mark.parametrize(
    "names",
    [
        ("=1+1", "@SUM(A1)", "-x", "+y"),
        ("a;=cmd", 'b,"c"', "\t=x", "line\n=break"),
        ("cost", "Cost2", "cost", "face"),
        ("connected", "open", "connected", "Open"),
        ("größe", "'q", "π", " =x"),
        ("1", "2", "3", "4"),
        ("a", "b", "part", "Part (mark)"),
        ("open", "open (mark)", "x", "n"),
        ("x", "x (variable)", "x", "n"),
    ],
)
def test_names_stay_text_and_apart(names, tmp_path):
    x, n = rvf.continuous(names[2], upper=2), rvf.binary(names[3])
    model = rvf.Model([rvf.minimize(x + n, names[0]), rvf.maximize(x + 2 * n, names[1])])
    result = rvf.solve(model)
    rvf.write_table(result, tmp_path / "t.csv", exact=True)
    titles = list(rows_of(tmp_path / "t.csv")[0])
    assert len(titles) == len(result.table()[0]) == 7
    assert not any(title.lstrip().startswith(tuple("=+-@")) for title in titles)
    assert rvf.check(result, tmp_path / "t.csv", tol=0).ok


def test_numbers_past_the_range_of_floats(tmp_path):
    x = rvf.continuous("x", upper=Fraction(10**400, 3))
    result = rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(x / 10**800)]))
    rvf.write_table(result, tmp_path / "t.csv")
    assert rows_of(tmp_path / "t.csv")[1]["f1"] == "3.3333333333333333e-401"
    assert result.table()[1]["x"] == Fraction(10**400, 3)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_samples_ideal_and_nadir(seed):
    model = tiny_model(seed)
    frontier, oracle = rvf.solve(model).frontier, Oracle(model)
    sample, is_finite = frontier.sample(9), all(len(cell.vertices) == 1 for cell in frontier)
    assert len(sample) == (min(9, len(frontier)) if is_finite else 9)
    for point, solution in sample.items():
        assert oracle.is_nondominated(point)
        assert model.is_feasible(solution) and model.image(solution) == point
    for k, sign in enumerate(model.signs if frontier else ()):
        assert sign * frontier.ideal[k] == min(sign * corner[k] for corner in oracle.corners())
        assert sign * frontier.nadir[k] == max(sign * v[k] for c in frontier for v in c.vertices)


def test_samples_are_even():
    x, y = rvf.continuous("x"), rvf.continuous("y")
    line = rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(100 * x)], [x <= 3])).frontier
    assert [point[0] for point in line.sample(4)] == [0, 1, 2, 3]
    bent = rvf.solve(
        rvf.Model([rvf.maximize(x), rvf.maximize(y)], [x + 3 * y <= 4, 3 * x + y <= 4])
    )
    steps = [math.dist(a, b) for a, b in pairwise(bent.frontier.sample(20))]
    assert max(steps) < 1.5 * min(steps)
    goals = [rvf.maximize(x), rvf.maximize(y), rvf.minimize(x + y)]
    triangle = rvf.solve(rvf.Model(goals, [x + y <= 1])).frontier
    points = triangle.sample(30)
    closest = min(math.dist(a, b) for a, b in combinations(points, 2))
    assert max(min(math.dist(a, b) for b in points) for a in triangle.sample(200)) < 1.3 * closest


def test_ideal_and_nadir_of_example_1(cli):
    frontier = rvf.solve(example(1)).frontier
    assert (frontier.ideal, frontier.nadir) == (exact("0 -173/3"), exact("301/3 40/9"))
    assert "Ideal: (0, -173/3). Nadir: (301/3, 40/9)." in cli("solve", EXAMPLE).out


def test_solutions_at_typed_points():
    model = example(1)
    frontier = rvf.solve(model).frontier
    for typed in ((22 / 3, -73 / 6), (7.33333, -12.1667), ("7.33", "-12.17")):
        assert model.image(frontier.solution(typed)) == exact("22/3 -73/6")
    inside = model.image(frontier.solution((0.650407, 0)))
    assert inside == exact("80/123 0")
    for typed in ((7.5, -12.1667), (Fraction("7.33333"), Fraction("-12.1667")), (5.0, -9.0)):
        with pytest.raises(rvf.InputError, match="not on the frontier"):
            frontier.solution(typed)
    for typed in (exact("5 -47/6"), (5, -7.83333)):
        with pytest.warns(rvf.InputWarning, match=r"open end.*\(5, -10\) dominates"):
            limit = frontier.solution(typed)
        assert model.is_feasible(limit) and model.image(limit) == exact("5 -47/6")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_every_printed_vertex_has_a_solution(seed):
    model = tiny_model(seed)
    frontier = rvf.solve(model).frontier
    for vertex in (vertex for cell in frontier for vertex in cell.vertices):
        printed = [f"{float(a):.6g}" for a in vertex]
        # If the rounded figures are on the frontier themselves, they are taken as they are.
        meant = literal if (literal := exact(" ".join(printed))) in frontier else vertex
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert model.image(frontier.solution(printed)) == meant
        assert bool(caught) == (meant not in frontier)
