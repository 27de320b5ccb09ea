"""Split rows, on models with big-M rows."""

import copy
import json
import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.certificate import checker
from rvf_exact.formats.answers.result_json import result_document
from tests.support import SEEDS, assert_certified, family, proof_of

SEARCH = {"method": "branch-and-bound"}


pytestmark = pytest.mark.usefixtures("at_once")


def big_m_model(seed):
    """Fixed charges, an equality, a knapsack row, ties, and for some seeds 17-digit data."""
    rng = random.Random(seed)
    digits = rng.choice([0, 0, 17])
    y = [rvf.integer(f"y{j}", *rng.choice([(0, 1), (0, 1), (0, 3), (-1, 1)])) for j in range(4)]
    x = [rvf.continuous(f"x{j}", 0, rng.choice([None, 4, "7/2"])) for j in range(4)]

    def expression(variables, low=0):
        noise = (Fraction(rng.randint(0, digits), 10**digits) for _ in variables)
        return sum((rng.randint(low, 4) + a) * v for a, v in zip(noise, variables, strict=True))

    rows = [a <= rng.choice([5, 20, 1000]) * b for a, b in zip(x[:3], y, strict=False)]
    rows += [expression(x[:3], 1) - x[3] == rng.randint(1, 7), expression(y, 1) <= 8]
    rows += [expression([*x[:2], *y[2:]], -2) >= Fraction(rng.randint(-3, 3), 2)]
    return rvf.Model([rvf.minimize(expression([*x, *y])) for _ in range(2 + seed % 4 // 3)], rows)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_big_m_models_agree_with_enumeration(seed):
    model = big_m_model(seed)
    result = rvf.solve(model, **SEARCH)
    assert result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)


@pytest.mark.parametrize(
    ("name", "size", "method"),
    [("lotsizing", 3, "reference"), ("fctp", 3, "enumerate"), ("cflp", 3, "enumerate")],
)
def test_split_rows_fire_and_change_nothing(name, size, method):
    result = rvf.solve(model := family(name, size), **SEARCH)
    assert result.frontier == rvf.solve(model, method=method).frontier
    assert any(line.startswith('["split"') for line in proof_of(result))
    assert_certified(result)


def test_a_tampered_split_row_is_rejected():
    result = rvf.solve(family("lotsizing", 4), **SEARCH)
    document, lines = result_document(result), proof_of(result)
    at = next(i for i, line in enumerate(lines) if line.startswith('["split"'))
    honest = json.loads(lines[at])
    real = len(result.model.integer_variables)
    changes = [
        (2, honest[2] + 1),
        (3, [*honest[3], [real, 1]]),
        (3, [[j, a / 2] for j, a in honest[3]]),
        (4, honest[4] + 1),
        (4, honest[4] - 1),
        (5, honest[5][:1]),
        (5, [["-" + weight, multipliers] for weight, multipliers in honest[5]]),
    ]
    for position, value in changes:
        (forged := copy.deepcopy(honest))[position] = value
        failure = checker.verify(document["model"], document, [*lines[:at], json.dumps(forged)])
        assert failure.startswith(f"line {at + 1} (split)")


def test_a_checkpoint_resumes_across_strengthening(tmp_path):
    model, saved = family("lotsizing", 5), tmp_path / "checkpoint"
    assert rvf.solve(model, checkpoint=saved, max_iterations=2).status == "partial"
    resumed = rvf.solve(model, checkpoint=saved)
    assert resumed.frontier == rvf.solve(model, method="enumerate").frontier
