"""Checking candidates: each finding's witness is verified by brute force."""

import json
import math
import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from tests.oracle import Oracle
from tests.support import EXAMPLES, exact, example, probes, tiny_model

ONE = rvf.solve(example(1))


def corners(frontier):
    return [[[float(a) for a in vertex] for vertex in cell.vertices] for cell in frontier]


def kinds(report):
    return [finding.kind for finding in report.findings]


def three_points(constant=0):
    a, b, c = map(rvf.binary, "abc")
    goals = [
        rvf.minimize(a + 4 * b + 5 * c + constant, "cost"),
        rvf.maximize(2 * a + 3 * b + 9 * c, "gain"),
    ]
    return rvf.Model(goals, [a + b + c == 1])


@pytest.mark.parametrize("seed", range(24))
def test_a_rounded_frontier_passes_and_a_damaged_one_has_witnesses(seed):
    model, rng = tiny_model(seed, objectives=2 + seed % 2), random.Random(seed)
    truth, oracle = rvf.solve(model), Oracle(model)
    assert rvf.check(truth, corners(truth.frontier)).ok
    assert rvf.check(truth, truth.frontier, tol=0).ok
    points = probes(oracle, truth.frontier, seed, 2)
    points += [tuple(a + rng.randint(-1, 1) for a in point) for point in points[:2]]
    report = rvf.check(truth, points, tol=0)

    def gap(point, to):
        return max(sign * (b - a) for sign, a, b in zip(model.signs, point, to, strict=True))

    for finding in report.findings:
        assert finding.distance > 0
        if finding.kind == "unattainable":
            eased = [
                a + sign * finding.distance
                for a, sign in zip(finding.point, model.signs, strict=True)
            ]
            assert not oracle.covering(finding.point) and oracle.covering(eased)
            continue
        assert model.is_feasible(finding.solution)
        image = model.image(finding.solution)
        assert oracle.is_nondominated(image)
        if finding.kind == "missing":
            nearest = min(max(abs(a - b) for a, b in zip(image, p, strict=True)) for p in points)
            assert image == finding.point and finding.distance == nearest
        else:
            assert image != finding.point and gap(finding.point, image) <= 0
    ends = {v for cell in truth.frontier for v in cell.vertices}
    flagged = {
        v for f in report.findings if f.kind != "missing" for c in f.pieces for v in c.vertices
    }
    closure = [cell.closed() for cell in truth.frontier]
    assert flagged == {p for p in points if not any(p in cell for cell in closure)}
    assert all(report.epsilon >= min(gap(end, p) for p in points) for end in ends)


def test_a_hole_inside_a_segment_is_found_exactly():
    x = rvf.continuous("x", upper=10)
    model = rvf.Model([rvf.minimize(x), rvf.minimize(10 - x)])
    report = rvf.check(model, {"segments": [[(0, 10), (3, 7)], [(4, 6), (10, 0)]]}, tol=0)
    (finding,) = report.findings
    assert (finding.point, finding.distance, report.epsilon) == (exact("7/2 13/2"), 0.5, 0.5)
    assert rvf.check(model, {"segments": [[(0, 10), (3, 7)], [(4, 6), (10, 0)]]}, tol="1/2").ok


def test_a_face_with_its_hole_filled_in():
    on, shares = rvf.binary("on"), [rvf.continuous(name) for name in "abc"]
    model = rvf.Model([rvf.minimize(s + 2 * on) for s in shares], [sum(shares) + 9 * on == 9])
    report = rvf.check(
        model, {"polygons": [[(9, 0, 0), (0, 9, 0), (0, 0, 9)]], "points": [(2, 2, 2)]}
    )
    assert [(f.kind, f.point, f.dominated_by) for f in report.findings] == [
        ("dominated", (3, 3, 3), (2, 2, 2))
    ]
    with pytest.raises(rvf.InputError, match="not convex"):
        rvf.check(model, {"polygons": [[(9, 0, 0), (3, 3, 3), (0, 9, 0), (0, 0, 9)]]})


def test_only_marked_ends_can_be_wrong():
    assert rvf.check(ONE, [cell.vertices for cell in ONE.frontier], tol=0).ok
    cells = list(ONE.frontier)
    cells[3] = cells[3].closed()
    (finding,) = rvf.check(ONE, rvf.Region(2, tuple(cells)), tol=0).findings
    assert (finding.kind, finding.point, finding.distance) == ("dominated", exact("863/123 -10"), 0)


@pytest.mark.parametrize(
    ("points", "slip"),
    [
        ([(11, -2), (14, -3), (15, -9)], "negated"),
        ([(2, 11), (3, 14), (9, 15)], "swapped"),
        ([(1, 2), (4, 3), (5, 9)], "constant"),
        ([(11, 2), (15, 9)], "supported"),
    ],
)
def test_the_usual_slips_are_named(points, slip):
    report = rvf.check(three_points(10), points)
    assert not report.ok and list(report.slips) == [slip]


def test_only_supported_or_extreme_points():
    assert rvf.check(three_points(), [(1, 2), (5, 9)], only="supported").ok
    assert kinds(rvf.check(three_points(), [(1, 2), (4, 3)], only="supported")) == ["missing"]
    assert rvf.check(ONE, rvf.extreme_points(ONE.model), only="extreme").ok
    assert set(kinds(rvf.check(ONE, rvf.extreme_points(ONE.model), only="supported"))) == {
        "missing"
    }


def test_tolerances():
    near = [(1.01, 2), (4, 3), (5, 9)]
    assert not rvf.check(three_points(), near).ok
    assert rvf.check(three_points(), near, tol=0.01).ok
    assert rvf.check(three_points(), near, rel_tol=0.002).ok
    assert not rvf.check(three_points(10**6), [(10**6 + 1, 2), (10**6 + 5, 9)]).ok
    assert rvf.check(three_points(), [(0, 3), (3, 4), (4, 10)]).epsilon == -1
    assert rvf.check(three_points(), []).epsilon == math.inf


def test_a_list_of_integer_parts():
    report = rvf.check(ONE, [(0, 0), (1, 0), (1, 0), (1, 1), (2, 0)], kind="parts")
    assert (report.theta, report.redundant) == (Fraction(248, 123), ((1, 0),))
    assert [(f.kind, f.point) for f in report.findings] == [
        ("unattainable", None),
        ("missing", (5, -10)),
    ]
    assert rvf.check(ONE, {"integer_parts": ONE.description}).theta == 0


def test_a_table_of_values(tmp_path):
    path = tmp_path / "values.csv"
    path.write_text("zeta,value\n-9,5.0\n-60,inf\n-10.0000001,5\n-11,7\n-8,6\n0,inf\n")
    found = [(f.kind, f.point[1], f.distance) for f in rvf.check(ONE, path).findings]
    assert found == [
        ("missing", 0, math.inf),
        ("dominated", -8, 1),
        ("unattainable", -11, Fraction(20, 123)),
    ]


def test_points_beyond_the_window_are_not_judged():
    wide = rvf.solve(example(4), upto=7).frontier
    assert rvf.check(example(4), corners(wide), upto=6).ok


def test_the_assertion_explains_itself():
    rvf.assert_frontier(three_points(), [(1, 2), (4, 3), (5, 9)])
    with pytest.raises(AssertionError, match=r"missing: \(4, 3\).*\n.*b = 1"):
        rvf.assert_frontier(three_points(), [(1, 2), (5, 9)])


def test_the_command(cli, tmp_path):
    path = tmp_path / "candidate.json"
    path.write_text(json.dumps({"cells": [c for c in corners(ONE.frontier) if len(c) > 1]}))
    run = cli("check", EXAMPLES / "example1.lp", path, "--json")
    (finding,) = run.json["findings"]
    assert (run.status, run.json["ok"], finding["kind"], finding["point"]) == (
        1,
        False,
        "missing",
        ["5", "-10"],
    )
    rvf.write_result(ONE, path)
    assert cli("check", EXAMPLES / "example1.lp", path, "--tol", "0").status == 0
    assert cli("check", path, path).out.startswith("OK")
    assert cli("check", path, path, "--tol", "-1").status == 2


def staircase(total, constant=0):
    m, n = rvf.integer("m"), rvf.integer("n")
    return rvf.Model([rvf.minimize(m + constant), rvf.minimize(n + constant)], [m + n >= total])


@pytest.mark.parametrize("constant", [10**10, 10**13])
def test_a_large_constant_hides_no_point(constant):
    points = [(constant + k, constant + 120 - k) for k in range(121)]
    report = rvf.check(staircase(120, constant), points[:7] + points[8:])
    assert [finding.point for finding in report.findings] == [points[7]]


def test_what_is_beyond_the_window_neither_helps_nor_harms():
    report = rvf.check(staircase(3), [(2, 1), (3, 0), (-1000, "2.000001")], upto=2)
    assert [(finding.kind, finding.point) for finding in report.findings] == [("missing", (1, 2))]
    assert report.unjudged == 1 and "Not judged" in str(report)
    assert rvf.check(staircase(3), [(k, 3 - k) for k in range(4)], upto=2, kind="parts").ok


def test_an_empty_table_of_values_does_not_pass():
    with pytest.raises(rvf.InputError, match="no values"):
        rvf.check(ONE, [], kind="values")
