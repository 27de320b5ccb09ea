"""Each outcome of the simplex method comes with its own proof, which is checked here."""

import random
from fractions import Fraction

import pytest

from rvf_exact.geometry.rational import dot
from rvf_exact.linear.simplex import Simplex, sparse
from rvf_exact.model.model import within
from rvf_exact.search.lp.dense_simplex import DenseSimplex
from rvf_exact.search.lp.sparse_simplex import SparseSimplex


def least(coefficients, bounds):
    return sum(a * pair[a < 0] for a, pair in zip(coefficients, bounds, strict=True) if a)


@pytest.mark.parametrize("seed", range(8))
def test_outcomes_are_proved(seed, monkeypatch):
    if seed % 4 > 1:  # let HiGHS propose at once
        monkeypatch.setattr("rvf_exact.search.lp.dense_simplex._LARGE", 1)
        monkeypatch.setattr("rvf_exact.search.lp.dense_simplex._STEPS_BEFORE_ASKING", 1)
        monkeypatch.setattr("rvf_exact.search.lp.sparse_simplex._VIOLATIONS_BEFORE_ASKING", -1)
    rng, seen = random.Random(seed), set()

    def number():
        return Fraction(rng.randint(-3, 3), rng.choice([1, 1, 2, 3]))

    def interval():
        low, high = sorted([number(), number()])
        return rng.choice([(low, high), (low, None), (None, high), (None, None), (0, None)])

    for _ in range(150):
        n, m = rng.randint(1, 5), rng.randint(0, 5)
        rows = [[number() for _ in range(n)] for _ in range(m)]
        bounds = [interval() for _ in range(n + m)]
        simplex = (DenseSimplex if seed % 2 else SparseSimplex)([*map(sparse, rows)], bounds)
        for _ in range(3):
            changed = rng.randrange(n + m)
            bounds[changed] = interval()
            simplex.set_bounds({changed: bounds[changed]})
            simplex.move_to(rng.sample(range(n + m), m), rng.sample(range(n + m), n))
            costs = [number() for _ in range(n)]
            outcome = simplex.minimize(dict(enumerate(costs)))
            seen.add(outcome)
            plain = Simplex([*map(sparse, rows)], bounds)
            assert plain.minimize(dict(enumerate(costs))) == outcome
            x = simplex.solution()
            if outcome != "infeasible":
                values = [*x, *(dot(row, x) for row in rows)]
                assert all(within(v, *pair) for v, pair in zip(values, bounds, strict=True))
            if outcome == "unbounded":
                ray = simplex.ray()
                rates = [*ray, *(dot(row, ray) for row in rows)]
                assert dot(costs, ray) < 0
                assert all(b[r > 0] is None for r, b in zip(rates, bounds, strict=True) if r)
                continue
            duals = [simplex.multipliers().get(n + i, 0) for i in range(m)]
            own = costs if outcome == "optimal" else [0] * n
            reduced = [c - dot(duals, [row[j] for row in rows]) for j, c in enumerate(own)]
            bound = least([*reduced, *duals], bounds)
            assert bound == dot(costs, x) if outcome == "optimal" else bound > 0
    assert seen == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("kind", [Simplex, SparseSimplex])
def test_beales_cycling_example(kind):
    rows = [["1/4", -8, -1, 9], ["1/2", -12, "-1/2", 3], [0, 0, 1, 0]]
    bounds = [(0, None)] * 4 + [(None, 0), (None, 0), (None, 1)]
    simplex = kind([sparse(map(Fraction, row)) for row in rows], bounds)
    assert simplex.minimize({0: Fraction(-3, 4), 1: 20, 2: Fraction(-1, 2), 3: 6}) == "optimal"
    assert simplex.solution() == (1, 0, 1, 0)
