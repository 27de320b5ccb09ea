"""The magnitudes of real data. No two values that matter differ by less than 1e-8 of their size."""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction

from rvf_exact.model.expression import Expression, binary, integer
from rvf_exact.model.model import Model
from rvf_exact.testing.family import (
    NOT_BINARY,
    Family,
    Form,
    added,
    needing_decimals,
    opposed,
    posed,
    total,
)


def _conflicting(rng: random.Random, form: Form, count: int, most: int) -> list[list[int]]:
    """Positive costs. What is cheap in the first objective tends to be dear in the second."""
    costs = [[rng.randint(1, most) for _ in range(count)] for _ in range(max(form.objectives, 2))]
    costs[1] = [most - a + rng.randint(1, most // 2) for a in costs[0]]
    return costs[: form.objectives]


def _selection(
    rng: random.Random, form: Form, scale: Callable[[int, int], Fraction | int], most: int = 60
) -> Model:
    """So many of the items, within a weight. ``scale`` turns an objective's costs into data."""
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    count, weights = min(len(x) // 2 + 1, 4), [rng.randint(5, 25) for _ in x]
    rows = [added(x) == count, total(weights, x) <= max(15 * count, sum(sorted(weights)[:count]))]
    costs = enumerate(_conflicting(rng, form, len(x), most))
    return posed(rng, form, [total([scale(k, a) for a in row], x) for k, row in costs], rows)


def _coarseness(form: Form, factor: int) -> int:
    """A continuous variable cannot be rounded back, so in doubles its costs must differ more."""
    return 1 if form.kind in ("integer", "binary") else factor + 1


def _millions(rng: random.Random, form: Form) -> Model:
    """In some, the sums pass 2²⁴, where single precision ends."""
    least = 10**6 * (5 if form.number % 4 == 3 and _coarseness(form, 1) == 1 else 1)
    bases = [least + rng.randint(0, 10**6) for _ in range(form.objectives)]
    return _selection(rng, form, lambda k, a: bases[k] + a * _coarseness(form, 100))


def _cents(rng: random.Random, form: Form) -> Model:
    bases = [rng.randint(2000, 9000) for _ in range(form.objectives)]
    return _selection(rng, form, lambda k, a: bases[k] + Fraction(a * _coarseness(form, 30), 100))


def _small_decimals(rng: random.Random, form: Form) -> Model:
    return _selection(rng, form, lambda _, a: Fraction(a * _coarseness(form, 30), 10**5))


def _units(rng: random.Random, form: Form) -> Model:
    """In turn, the first objective or the second is the large one."""
    large, small = rng.randint(1000, 9999), Fraction(1, 1 if form.number % 4 > 1 else 1000)
    return _selection(rng, form, lambda k, a: a * (small if (k + form.number) % 2 else large))


def _quantities(rng: random.Random, form: Form) -> Model:
    """Only rows hold the large variable, which has no cost. With constants, values pass 2³¹."""
    x = [integer(f"q{j + 1}", upper=3) for j in range(max(form.size - 1, 1))]
    level, stock = rng.randint(11 * 10**5, 2 * 10**6), integer("stock", (None, 0)[form.number % 2])
    if form.number % 4 == 2:
        level = -level
    if form.shape.bounded:
        stock = integer("stock", -2 * 10**6 - 9, 2 * 10**6 + 9)
    sunk = 3 * 10**9 * (form.number % 4 == 3 and form.shape.senses and form.kind == "integer")
    goals = [goal + sunk for goal in opposed(rng, form, x)]
    return posed(rng, form, goals, [stock - x[0] >= level, stock + x[-1] <= level + 4])


def _steep(rng: random.Random, form: Form) -> Model:
    """At each end of the frontier, one unit of an objective costs very many of the other."""
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    goals = opposed(rng, form, x)
    rates: Sequence[int] = [rng.randint(2, 9) * 10**power for power in (4, 4, 3, 3)]
    for j, (rate, variable) in enumerate(zip(rates, x, strict=False)):
        dear: Expression = rate * variable
        goals[j % 2 % len(goals)] += -dear if j % 2 else dear
    return posed(rng, form, goals, [added(x) <= len(x)])


MAGNITUDES = {
    "millions": Family("costs in the millions that differ in the last digits", _millions, size=12),
    "cents": Family("costs in the thousands that differ by cents", _cents, size=10),
    "small-decimals": Family(
        "costs far below 1", _small_decimals, size=10, ruled_out=needing_decimals
    ),
    "units": Family("objectives in very different units", _units, size=10),
    "quantities": Family("a variable in the millions", _quantities, size=4, kinds=NOT_BINARY),
    "steep": Family("rates of trade-off from 1e-4 to 1e4", _steep, size=6, least_objectives=2),
}
