"""Under each mode, a right answer passes with any noise up to the documented limit."""

import math
import random
from fractions import Fraction
from itertools import combinations

import pytest

import rvf_exact as rvf
from rvf_exact.geometry.upper_image import UpperImage
from tests.support import EXAMPLES, FAULTS, SEEDS, tiny_model

MODES = None, "supported", "extreme"


def limits(truth):
    """The most noise in each objective, as the manual words it."""
    axes = zip(*(v for cell in truth.frontier for v in cell.vertices), strict=True)
    for goal, axis in zip(truth.model.objectives, axes, strict=True):
        most = [max(abs(a - goal.constant) for a in axis) / 10**5]
        most += [(max(axis) - min(axis)) / 100] * (len(set(axis)) > 1)
        if goal.terms and all(v.integer for v, _ in goal.terms):
            most.append(Fraction(math.gcd(*(int(a) for _, a in goal.terms)), 4))
        yield min(most)


def supported(truth):
    """The cells, cut to the bounded faces of the upper image of the extreme points."""
    signs = truth.model.signs
    points = (rvf.Cell.point(p).reflected(signs) for p in rvf.extreme_points(truth.model))
    faces = UpperImage.of(cell.vertices[0] for cell in points).efficient_faces
    shares = (c.where(f.reflected(signs).constraints) for c in truth.frontier for f in faces)
    shapes = {cell.vertices for cell in shares if not cell.is_empty}
    return sorted(a for a in shapes if not any({*a} < {*b} for b in shapes))


def answers(truth):
    """Each mode with a right answer. One that promises more is right too."""
    whole, extreme = [cell.vertices for cell in truth.frontier], rvf.extreme_points(truth.model)
    for k, shapes in enumerate((whole, supported(truth), [(point,) for point in extreme])):
        yield from ((mode, shapes) for mode in MODES[k:])


def noisy(shapes, rng, most):
    """Each corner moves anywhere, along an axis, or towards another, which may be no error."""
    corners, moved = sorted({v for shape in shapes for v in shape}), {}
    scale = rng.choice([Fraction(99, 100), Fraction(1, 10), Fraction(1, 10**4)])
    for corner in corners:
        toward = [b - a for a, b in zip(corner, rng.choice(corners), strict=True)]
        anywhere = [m * Fraction(rng.randint(-1000, 1000), 1000) for m in most]
        step = rng.choice([toward, toward, anywhere, [a * rng.randint(0, 1) for a in anywhere]])
        shares = [m / abs(d) for m, d in zip(most, step, strict=True) if d]
        factor = scale * min(shares, default=0)
        moved[corner] = [float(a + factor * d) for a, d in zip(corner, step, strict=True)]
    return [[moved[v] for v in shape] for shape in shapes]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_noise_passes_and_damage_does_not(seed):
    truth, rng = rvf.solve(tiny_model(seed, objectives=2 + seed % 3 // 2)), random.Random(seed)
    if truth.status != "complete":
        assert all(rvf.check(truth, [], only=mode).ok for mode in MODES)
        return
    most, signs = list(limits(truth)), truth.model.signs
    for mode, shapes in answers(truth):
        given = noisy(shapes, rng, most)
        report = rvf.check(truth, given, only=mode, indicators=False)
        assert report.ok, (mode, given)
        if rng.random() < 1 / 2:
            continue
        point = rng.choice(rvf.extreme_points(truth.model))
        without = [g for g, shape in zip(given, shapes, strict=True) if point not in shape]
        assert not rvf.check(truth, without, only=mode).ok, (mode, point)
        way = rng.choice([-1, 1]) * Fraction(1, 100)
        moved = [[float(a + way * sign) for a, sign in zip(point, signs, strict=True)]]
        assert not rvf.check(truth, [*without, moved], only=mode).ok, (mode, moved)


@pytest.mark.parametrize("name", ["slide", "gurobi_false_missing", "benpy_false_missing"])
def test_real_extreme_points_pass(name, cli):
    run = cli("check", FAULTS / f"{name}.lp", FAULTS / f"{name}.csv", "--only", "extreme")
    assert run.status == 0 and run.out.startswith("OK")


def test_a_neighbour_on_the_frontier_is_no_extreme_point():
    a, b, c, spare = *map(rvf.binary, "abc"), rvf.continuous("spare")
    goals = [b / 10**7 + c + spare, a + (1 - Fraction(1, 10**8)) * b + spare]
    truth = rvf.solve(rvf.Model(map(rvf.minimize, goals), [a + b + c == 1]))
    points = [[float(y) for y in cell.vertices[0]] for cell in truth.frontier]
    passing = [p for p in combinations(points, 2) if rvf.check(truth, p, only="extreme").ok]
    assert [sorted(pair) for pair in passing] == [[[0, 1], [1, 0]]]


def test_noise_and_rounding_add_up():
    x = rvf.continuous("x", 1, "10001/1000")
    model = rvf.Model([rvf.minimize(x), rvf.maximize(x)])
    assert rvf.check(model, [("1.00010", "0.99990"), ("10.0011", "10.0009")], only="extreme").ok
    assert not rvf.check(model, [("1.00010", "0.99990"), ("10.0012", "10.0008")], only="extreme")


def test_a_sample_is_told_that_its_points_are_nondominated(cli):
    run = cli("check", FAULTS / "grid_sample.lp", FAULTS / "grid_sample.csv")
    assert run.status == 1 and "every point given is nondominated" in run.out
    run = cli("check", EXAMPLES / "lots.lp", FAULTS / "repeated_rows.csv")
    assert "every point" not in run.out
    assert "one point, given 3 times" in run.out and "3 pieces" not in run.out
