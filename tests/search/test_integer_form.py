"""Data beyond the range of floats."""

import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers.result_csv import frontier_csv
from tests.support import FAULTS, SEEDS, assert_certified, assert_gap_holds

SEARCH = {"method": "branch-and-bound"}
pytestmark = pytest.mark.usefixtures("at_once")


@pytest.mark.parametrize("power", [400, 4400])
def test_coefficients_beyond_floats(power):
    y, w = [rvf.binary(f"y{j}") for j in range(4)], rvf.continuous("w", 0, 2)
    costs = [sum((1 + k * j % 5) * 10**power * v for j, v in enumerate(y)) for k in (2, 3)]
    rows = [w <= 10**power * y[0], w + 3 * y[1] + 4 * y[2] + 5 * y[3] >= 6]
    model = rvf.Model([rvf.minimize(cost + w) for cost in costs], rows)
    truth = rvf.solve(model, method="enumerate")
    assert rvf.solve(model, **SEARCH).frontier == truth.frontier
    assert_gap_holds(rvf.solve(model, max_iterations=1, **SEARCH), truth)


def test_a_proof_with_tiny_coefficients():
    assert_certified(rvf.solve(rvf.read(FAULTS / "overflow.lp")))


def extreme_model(seed):
    """A column, a row, an objective or a bound is far outside the range of floats."""
    rng = random.Random(seed)
    factor = Fraction(10) ** rng.choice([-400, -310, -200, 200, 310, 400])
    odd = [factor if kind == seed % 5 else 1 for kind in range(5)]
    x = [rvf.binary(f"y{j}") for j in range(4)]
    x += [rvf.continuous("w", 0, 3 * odd[0])] * (odd[0] != 1 or rng.random() < 0.5)
    rng.shuffle(x)

    def expression(extra=1):
        return sum(rng.randint(1, 9) * v for v in (odd[1] * extra * x[0], *x[1:]))

    rows = [odd[2] * expression() <= odd[2] * 12, expression(odd[3]) <= 13]
    return rvf.Model([rvf.maximize(odd[4] * expression()), rvf.maximize(expression())], rows)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_no_conversion_to_floats_raises(seed, tmp_path):
    model = extreme_model(seed)
    truth, partial = (rvf.solve(model, max_iterations=most, **SEARCH) for most in (None, 1))
    assert truth.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(truth)
    if partial.status == "partial":
        assert_gap_holds(partial, truth)
        assert not rvf.check(partial, truth.frontier, time_limit=1, tol=0).findings
    for name in ("t.csv", "t.xlsx"):
        rvf.write_table(truth, tmp_path / name)
        assert "Tolerance" in str(rvf.check(truth, tmp_path / name))
    assert frontier_csv(model, truth.frontier)
