"""The shortcuts of a cell's tests, held to a conversion."""

import random

import pytest

from rvf_exact.geometry.cell import Cell, Condition
from tests.support import SEEDS


@pytest.mark.parametrize("seed", range(SEEDS))
def test_meets_where_it_only_touches(seed):
    rng, size = random.Random(seed), 1 + seed % 3

    def condition():
        row = tuple(rng.randint(-1, 1) for _ in range(size + 1))
        return Condition(row, rng.choice(["<", "<=", "<="]))

    for _ in range(150):
        cell, row = Cell(size, tuple(condition() for _ in range(rng.randint(1, 5)))), condition()
        assert cell.meets([row]) != cell.where([row]).is_empty, (cell.constraints, row)
