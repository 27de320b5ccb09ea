"""The arithmetic of functions, against their values point by point."""

import math
import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from tests.parametric import probes
from tests.support import SEEDS


def some_function(seed, size, sense):
    """With jumps, kinks, and places where it is infinite."""
    rng = random.Random(seed)
    xs = [rvf.integer("n", -1, 1), rvf.binary("m"), rvf.continuous("x", upper=rng.choice([1, 2]))]
    cost, *rows = (sum(rng.randint(-3, 3) * x for x in xs) for _ in range(size + 1))
    rows = [rng.choice([row <= 0, row >= 0, row == 0]) for row in rows]
    goal = rvf.minimize(cost) if sense == "min" else rvf.maximize(cost)
    return rvf.function(
        rvf.Model([goal], rows), {f"c{k}": (-4, rng.choice([4, 5])) for k in range(size)}
    )


@pytest.mark.parametrize("seed", range(SEEDS))
def test_operations_point_by_point(seed):
    size, sense = 1 + seed % 2, ["min", "max"][seed // 2 % 2]
    f, g = (some_function(2 * seed + k, size, sense) for k in (0, 1))
    total, low, high, hull = f + g, f.minimum(g), f.maximum(g), f.convex_envelope()
    moved, tilted, line = (
        f.shifted([1] * size),
        3 + f.tilted([2] * size),
        f.composed([[1]] * size, [0] * size, "t"),
    )
    for x in (p for each in (total, low, high) for p in probes(each, seed, 8)):
        assert (total(x), low(x), high(x)) == (f(x) + g(x), min(f(x), g(x)), max(f(x), g(x)))
        assert ((f * -2)(x), (f / 3)(x), tilted(x)) == (-2 * f(x), f(x) / 3, f(x) + 2 * sum(x) + 3)
        assert moved([a - 1 for a in x]) == f(x) and line(min(x[0], 4)) == f([min(x[0], 4)] * size)
        assert hull(x) <= f(x) if sense == "min" else hull(x) >= f(x)
        assert f(x) <= g(x) or f.point_above(g) is not None
        assert abs(f(x)) == math.inf or f.infimum().value <= f(x) <= f.supremum().value
    for a, b in ((f, g), (g, f), (f, -g), (-f, g), (hull, f)):
        assert (x := a.point_above(b)) is None or a(x) > b(x)
    assert low <= f <= high and f + g == g + f and hull == hull.convex_envelope()
    assert f != f + 1 or not f.pieces
    # The envelope touches the function at its own vertices, so no convex function lies between.
    assert all(hull(v) == f(v) for piece in hull.pieces for v in piece.cell.vertices)
    for found in (f.infimum(), f.supremum()):
        assert found.attained == (found.point is not None and f(found.point) == found.value)


def test_an_infimum_over_a_polyhedron():
    n, b = rvf.integer("n"), rvf.continuous("b")
    f = rvf.function(rvf.Model([rvf.maximize(n)], [(n <= 0).named("b")]), "b=0:3").tilted(-1)
    assert f.supremum() == rvf.Extremum(0, True, (0,))
    assert f.infimum(rvf.between(0, b, 2)) == rvf.Extremum(-1, False, (2,))
    assert f.infimum([rvf.between(0, b, "1/2")]) == rvf.Extremum(
        Fraction(-1, 2), True, (Fraction(1, 2),)
    )
    assert f.infimum([b >= 2, b <= 1]) == rvf.Extremum(math.inf, False, None)
    for use in (lambda: f.infimum([b >= 1]), lambda: f.infimum([n >= 1]), lambda: f + -f):
        with pytest.raises(rvf.InputError):
            use()
