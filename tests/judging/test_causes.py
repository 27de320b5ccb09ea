"""A likely cause is named where the evidence fits one, and not otherwise."""

import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.model.model import with_variables
from tests.support import SEEDS, points_of


def staircase(count, seed=0, unit=1, start=0):
    """A model with just these points, in the order of the first objective."""
    rng, points, x, y = random.Random(seed), [], start, 0
    for _ in range(count):
        x, y = x + rng.randint(1, 30) * unit, y - rng.randint(1, 30) * unit
        points.append((x, y))
    picks = [rvf.binary(f"x{i}") for i in range(count)]
    goals = (
        sum(a * x for a, x in zip(axis, picks, strict=True)) for axis in zip(*points, strict=True)
    )
    return rvf.solve(rvf.Model(map(rvf.minimize, goals), [sum(picks) == 1])), points


def causes(truth, points, **options):
    report = rvf.check(truth, points, indicators=False, **options)
    assert not report.ok
    return [*report.slips]


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_omissions(seed):
    truth, points = staircase(60, seed, unit=Fraction(1, 10))
    assert causes(truth, points[:50]) == causes(truth, points[7:]) == ["cap"]
    stepped = [points[0]]
    for point in points:
        stepped += [point] * (point[1] <= stepped[-1][1] - 1)
    assert causes(truth, stepped) == ["step"]
    assert "steps, of about 1," in rvf.check(truth, stepped, indicators=False).slips["step"]
    top, bottom = points[0][1], points[-1][1]
    levels = (bottom + (top - bottom) * Fraction(i, 19) for i in range(20))
    assert causes(truth, [*{min(p for p in points if p[1] <= y) for y in levels}]) == ["grid"]
    assert causes(truth, rvf.extreme_points(truth.model)) in (["supported"], ["extreme"])
    scattered = [points[0], points[-1], *random.Random(seed).sample(points[1:-1], 41)]
    assert causes(truth, scattered) == []


def test_a_first_bound_and_merged_points():
    truth, points = staircase(30, unit=1000, start=800_000)
    assert causes(truth, [p for p in points if p[0] < 10**6]) == ["limit"]
    n = rvf.integer("n", upper=40)
    truth = rvf.solve(rvf.Model([rvf.minimize(n + 3 * 10**6), rvf.minimize(5 * 10**6 - n)]))
    kept = {(f"{float(a):g}", f"{float(b):g}"): (a, b) for a, b in sorted(points_of(truth))}
    assert causes(truth, [*kept.values()]) == ["rounding"]


def test_truncation_is_not_called_the_supported_points():
    picks = [rvf.binary(name) for name in "abcd"]
    costs = (0, 0, 0, 1), (0, 9, 3, 2), (9, 0, 3, 8)
    goals = (sum(a * x for a, x in zip(row, picks, strict=True)) for row in costs)
    truth = rvf.solve(rvf.Model(map(rvf.minimize, goals), [sum(picks) == 1]))
    first = sorted(points_of(truth))[:3]
    assert rvf.check(truth, first, promise="supported").ok and causes(truth, first) == []


def test_inaccuracies():
    truth, points = staircase(12, unit=Fraction(7, 100), start=1000)
    assert causes(truth, [(round(a), round(b)) for a, b in points]) == ["rounding"]
    assert causes(truth, [*points, (points[3][0], points[3][1] + 1)]) == ["ties"]
    assert causes(truth, [*points[:6], (points[3][0], points[3][1] + 1), points[-1]]) == []
    worse = (points[3][0] + 1, points[3][1] + Fraction(1, 100))
    assert causes(truth, [*points[:3], worse, *points[4:]]) == ["gap"]
    assert causes(truth, [*points, (2000, 500)]) == causes(truth, [*points, (0, -500)]) == []


def test_misread_models():
    x, y, z = rvf.integer("x", -2, 3), rvf.integer("y", -1, 4), rvf.integer("z", 0, 2)
    goals = [rvf.minimize(2 * x + 3 * y + 7 * z), rvf.maximize(5 * x - y + 3 * z)]
    band, other = rvf.between(-1, x + y + z, 6).named("band"), (x - y <= 1).named("other")
    model = rvf.Model(goals, [band, other])

    def said(misread):
        report = rvf.check(model, rvf.solve(misread).frontier)
        return dict(report.slips)

    positive = [rvf.Variable(v.name, 0, v.upper, True) for v in model.variables]
    assert "negative lower bounds were 0" in said(with_variables(model, positive))["bound"]
    assert "had no lower side" in said(rvf.Model(goals, [x + y + z <= 6, other]))["row"]
    assert "'other' were lost" in said(rvf.Model(goals, [band]))["row"]


@pytest.mark.parametrize(
    ("x", "key", "text"),
    [
        ((0, 3, False), "integrality", "integer variables were continuous"),
        ((0, 1, True), "bound", "integer variables were binary"),
        ((0, None, True), "bound", "the upper bound of 'x' were lost"),
    ],
)
def test_a_misread_variable_is_named(x, key, text):
    def model(lower, upper, integer):
        x, y = rvf.Variable("x", lower, upper, integer), rvf.continuous("y", upper=1)
        return rvf.Model([rvf.minimize(x + 3 * y), rvf.maximize(x + y)], [x + y <= 7])

    report = rvf.check(model(0, 3, True), rvf.solve(model(*x)).frontier, indicators=False)
    assert report.slips == {key: f"the answer would be right if {text}."}
