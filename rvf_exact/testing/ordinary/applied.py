"""Textbook models as people write them: equations, big Ms, decimals, and few upper bounds."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from rvf_exact.model.expression import Constraint, Expression, binary, continuous
from rvf_exact.model.model import Model
from rvf_exact.testing.family import (
    NOT_BINARY,
    NOT_LINEAR,
    WHOLE_FIRST,
    Family,
    Form,
    added,
    named,
    posed,
    total,
)

_Costs = list[tuple[list[Expression], int, int, int]]
"""Variables, with the least and the most that each costs, in so many parts of a unit."""


def _priced(rng: random.Random, form: Form, costs: _Costs, rows: list[Constraint]) -> Model:
    """Each objective has prices of its own."""
    goals = [
        added([total([Fraction(rng.randint(a, b), d) for _ in x], x) for x, a, b, d in costs])
        for _ in range(form.objectives)
    ]
    model = posed(rng, form, goals, rows)
    return Model(named(model.objectives, ("cost", "co2", "risk")), rows, model.variables)


def _amount(rng: random.Random, form: Form) -> int:
    """Where quantities are whole they are few, or else each unit would be a point."""
    return rng.randint(1, 3) if form.kind == "integer" else rng.randint(20, 200)


def _lot_sizing(rng: random.Random, form: Form) -> Model:
    periods = range(max(form.size // 3, 1))
    demand, runs = [_amount(rng, form) for _ in periods], [binary(f"run{t}") for t in periods]
    make, stock = ([continuous(f"{name}{t}") for t in periods] for name in ("make", "stock"))
    rows = [make[t] + (stock[t - 1] if t else 0) - stock[t] == demand[t] for t in periods]
    rows += [make[t] <= sum(demand) * runs[t] for t in periods]
    costs = [(runs, demand[0], 4 * demand[0], 1), (make, 100, 600, 100), (stock, 1, 15, 10)]
    return _priced(rng, form, costs, rows)


def _facility_location(rng: random.Random, form: Form) -> Model:
    sites = max(2, round(math.sqrt(form.size) - 1))
    opens, customers = [binary(f"open{i}") for i in range(sites)], max(form.size // sites - 1, 1)
    shares = [[continuous(f"serve{i}_{j}") for j in range(customers)] for i in range(sites)]
    rows = [added(column) == 1 for column in zip(*shares, strict=True)]
    rows += [share <= is_open for is_open, row in zip(opens, shares, strict=True) for share in row]
    costs = [(opens, 100, 900, 1), *((row, 1000, 50000, 100) for row in shares)]
    return _priced(rng, form, costs, rows)


def _transport(rng: random.Random, form: Form) -> Model:
    """With a fixed charge on each arc."""
    sinks = range(max(form.size // 4, 1))
    demand = [_amount(rng, form) for _ in sinks]
    flow = {(i, j): continuous(f"flow{i}_{j}") for i, j in product((0, 1), sinks)}
    used = {(i, j): binary(f"use{i}_{j}") for i, j in flow}
    rows = [flow[i, j] <= demand[j] * used[i, j] for i, j in flow]
    rows += [flow[0, j] + flow[1, j] == demand[j] for j in sinks]
    rows += [added([flow[i, j] for j in sinks]) <= sum(demand) * 3 // 4 + 1 for i in (0, 1)]
    costs = [([*flow.values()], 100, 900, 100), ([*used.values()], 1, 2 * demand[0], 1)]
    return _priced(rng, form, costs, rows)


def _covering(rng: random.Random, form: Form) -> Model:
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    rows = [added(rng.sample(x, min(4, len(x)))) >= 1 for _ in range(len(x) // 2 + 1)]
    return _priced(rng, form, [(x, 1, 100, 1)], rows)


def _agents(rng: random.Random, form: Form) -> Model:
    x = [[binary(f"x{i}_{j}") for j in range(max(form.size // 3, 1))] for i in range(3)]
    rows = [added(column) == 1 for column in zip(*x, strict=True)]
    for agent in x:
        use = [rng.randint(5, 25) for _ in agent]
        rows.append(total(use, agent) <= max(sum(use) // 2, *use))
    return _priced(rng, form, [(agent, 10, 50, 1) for agent in x], rows)


def _scheduling(rng: random.Random, form: Form) -> Model:
    """One machine: weighted completion times against the greatest tardiness."""
    lengths = [rng.randint(1, 9) for _ in range(max(2, math.isqrt(2 * form.size)))]
    ends = [continuous(f"C{j}", a) for j, a in enumerate(lengths)]
    late = continuous("Tmax")
    big = 100
    rows = [end - late <= rng.randint(1, sum(lengths)) for end in ends]
    for i, j in combinations(range(len(ends)), 2):
        before = binary(f"y{i}_{j}")
        rows.append(ends[i] - ends[j] + big * before <= big - lengths[j])
        rows.append(ends[j] - ends[i] - big * before <= -lengths[i])
    return posed(rng, form, [total([rng.randint(1, 10) for _ in ends], ends), late], rows)


def _portfolio(rng: random.Random, form: Form) -> Model:
    """Mean absolute deviation against return, with at most two assets."""
    count = range(max(form.size // 3, 2))
    shares, held = [continuous(f"w{i}") for i in count], [binary(f"held{i}") for i in count]
    short, mean = [continuous(f"d{t}") for t in count], [rng.randint(20, 200) for _ in count]
    rows = [added(shares) == 1, added(held) <= 2]
    for share, is_held in zip(shares, held, strict=True):
        rows += [share <= is_held, share >= Fraction(1, 20) * is_held]
    for each in short:
        rows.append(
            each + total([Fraction(rng.randint(-4 * a, 3 * a), 10**4) for a in mean], shares) >= 0
        )
    return posed(rng, form, [added(short) / 4, total(mean, shares) / -(10**4)], rows)


def _dispatch(rng: random.Random, form: Form) -> Model:
    """Three plants that ramp, over some hours."""
    hours, sizes = range(max(form.size // 3, 1)), [10 * rng.randint(10, 40) for _ in range(3)]
    power = [[continuous(f"p{g}_{t}", upper=size) for t in hours] for g, size in enumerate(sizes)]
    loads = (Fraction(sum(sizes) * rng.randint(50, 65), 100) for _ in hours)
    rows = [added(now) == load for now, load in zip(zip(*power, strict=True), loads, strict=True)]
    for plant, size in zip(power, sizes, strict=True):
        rows += [a * (plant[t] - plant[t - 1]) <= size // 4 for t in hours[1:] for a in (1, -1)]
    return _priced(rng, form, [(plant, 2000, 6500, 100) for plant in power], rows)


_applied = partial(Family, each=2, is_natural=True)
APPLIED = {
    "lot-sizing": _applied("lot sizing with big Ms", _lot_sizing, size=15, kinds=NOT_BINARY),
    "facility-location": _applied("facility location", _facility_location, size=18),
    "transport": _applied("transport with fixed charges", _transport, size=12, kinds=NOT_BINARY),
    "covering": _applied("set covering", _covering, size=24, kinds=WHOLE_FIRST),
    "generalised-assignment": _applied("jobs for agents", _agents, size=21, kinds=WHOLE_FIRST),
    "scheduling": _applied("one machine, with big Ms", _scheduling, size=11, kinds=NOT_LINEAR[:2]),
    "portfolio": _applied("risk against return", _portfolio, size=12, kinds=("mixed", "linear")),
    "dispatch": _applied("power plants that ramp", _dispatch, size=15, kinds=("linear",)),
}
