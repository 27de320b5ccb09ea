"""The literature's random instances, written from their descriptions."""

import random
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.model.matrices import from_matrices
from rvf_exact.model.model import Model

Seed = int | str | random.Random


def _generator(family: str, size: int, objectives: int, seed: Seed) -> random.Random:
    if size < 2 or objectives < 1:
        raise InputError("the size must be at least 2, with at least one objective")
    if isinstance(seed, random.Random):
        return seed
    return random.Random(f"{family} {size} {objectives} {seed}")


def _draw(rng: random.Random, count: int, low: int, high: int) -> list[int]:
    return [rng.randint(low, high) for _ in range(count)]


def knapsack(size: int, objectives: int = 2, seed: Seed = 0) -> Model:
    """A random knapsack problem with ``size`` items.

    Profits and weights run from 1 to 1000, with room for half the weight, after Kirlik and Sayın.

    >>> import rvf_exact as rvf
    >>> rvf.solve(rvf.knapsack(8, objectives=2, seed=1))
    <Result complete: 2 cells, 2 parts>
    """
    rng = _generator("knapsack", size, objectives, seed)
    weights, *profits = (_draw(rng, size, 1, 1000) for _ in range(objectives + 1))
    capacity = (sum(weights) + 1) // 2
    return from_matrices(
        profits, [weights], row_upper=capacity, upper=1, integer=True, senses="max"
    )


def assignment(size: int, objectives: int = 2, seed: Seed = 0) -> Model:
    """A random assignment problem with ``size`` agents and tasks.

    Costs run from 1 to 20, after Kirlik and Sayın.

    >>> import rvf_exact as rvf
    >>> len(rvf.assignment(3, objectives=2, seed=1).variables)
    9
    """
    rng = _generator("assignment", size, objectives, seed)
    costs = [_draw(rng, size * size, 1, 20) for _ in range(objectives)]
    rows = [
        [int(divmod(j, size)[side] == i) for j in range(size * size)]
        for side in (0, 1)
        for i in range(size)
    ]
    return from_matrices(costs, rows, row_lower=1, row_upper=1, upper=1, integer=True)


def mixed_binary(size: int, objectives: int = 2, seed: Seed = 0) -> Model:
    """A random dense model with ``size`` rows, and as many variables, half of them binary.

    It follows Mavrotas and Diakoulaki, as Boland, Charkhgard and Savelsbergh use it. Costs go up to
    200 in size for the binaries, and up to 10 for the others. Each binary is in one packing row,
    and at most a third of them are 1.

    >>> import rvf_exact as rvf
    >>> rvf.solve(rvf.mixed_binary(8, objectives=2, seed=1))
    <Result complete: 2 cells, 1 parts>
    """
    rng = _generator("mixed binary", size, objectives, seed)
    binaries, reals = size // 2, size - size // 2
    costs = [
        _draw(rng, binaries, -200, 200) + _draw(rng, reals, -10, 10) for _ in range(objectives)
    ]
    rows = [
        [rng.randint(1, 20) * (j == i) for j in range(binaries)] + _draw(rng, reals, -1, 20)
        for i in range(size - 1)
    ]
    rows[-1][binaries:] = [max(entry, 1) for entry in rows[-1][binaries:]]  # so that it is bounded
    limits = [*map(Fraction, _draw(rng, size - 1, 50, 100)), Fraction(max(binaries // 3, 1))]
    return from_matrices(
        costs,
        [*rows, [1] * binaries + [0] * reals],
        row_upper=limits,
        upper=[1] * binaries + [None] * reals,
        integer=[True] * binaries + [False] * reals,
        names=[f"y{j + 1}" for j in range(binaries)] + [f"x{j + 1}" for j in range(reals)],
    )
