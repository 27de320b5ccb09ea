"""Many variables, real branching, many objectives, and large frontiers."""

import math
import random
from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import product

from rvf_exact.geometry.rational import unit
from rvf_exact.model.expression import Constraint, Expression, binary, continuous, integer
from rvf_exact.model.model import Model, Part
from rvf_exact.testing.family import (
    NOT_BINARY,
    NOT_LINEAR,
    Family,
    Form,
    added,
    opposed,
    posed,
    total,
)


def _many_variables(rng: random.Random, form: Form) -> Model:
    """One of each group. The last variables are the best, so that none can be left out."""
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    costs = [[rng.randint(10, 99) for _ in x] for _ in range(form.objectives)]
    for k, row in enumerate(costs):
        row[(-1 - k) % len(x)] = 1
    rows = [added(x[start::3]) == 1 for start in range(min(3, len(x)))]
    rows.append(total([rng.randint(1, 9) for _ in x[3:]] + [9, 9, 9][: len(x)], x) <= 20)
    return posed(rng, form, [total(row, x) for row in costs], rows)


def _branching(rng: random.Random, form: Form) -> Model:
    """A knapsack whose profits follow its weights, so that the relaxation says little."""
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    unit = (1, 30)[form.number % 2]  # with the larger, many solutions are within 1e-4 of the best
    weights = [[rng.randint(100, 999) for _ in x] for _ in range(2)]
    goals = [
        total([-unit * a - rng.randint(0, 60) for a in weights[0]], x)
        for _ in range(form.objectives)
    ]
    return posed(rng, form, goals, [total(row, x) <= sum(row) // 2 for row in weights])


def _general_integers(rng: random.Random, form: Form) -> Model:
    """Whole quantities in the hundreds, of which a demand leaves few choices."""
    x = [integer(f"n{j + 1}", upper=rng.choice((None, 400))) for j in range(form.size)]
    sizes, demand = rng.sample(range(7, 30), min(len(x), 23)), rng.randint(2000, 2700)
    sizes += [rng.randint(7, 30) for _ in x[len(sizes) :]]
    rows = [total(sizes, x) >= demand, total(sizes, x) <= demand + 5, added(x[1:]) <= 9]
    return posed(rng, form, opposed(rng, form, x, lambda: rng.randint(1, 20)), rows)


def _ties(rng: random.Random, form: Form) -> Model:
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    goals = opposed(rng, form, x, lambda: rng.choice((0, 0, 1, 1, 2)))
    return posed(rng, form, goals, [added(x) <= len(x) - 1, added(x) >= len(x) // 3], x)


def _many_objectives(rng: random.Random, form: Form) -> Model:
    x = [binary(f"x{j + 1}") for j in range(form.size)]
    goals = [total([rng.randint(1, 20) for _ in x], x) for _ in range(form.objectives)]
    return posed(rng, form, goals, [added(x) == min(2, len(x))])


def _ladder(
    rng: random.Random, form: Form, count: int
) -> tuple[list[Expression], list[Expression]]:
    """Each variable's step is more than all before it can make, so every part is efficient."""
    digits = math.ceil(math.log(count, 2 if form.kind == "binary" else 11))
    base, goals, reach, x = math.ceil(count ** (1 / digits)), [Expression()] * 2, [1, 1], []
    for j in range(digits):
        x.append(integer(f"n{j + 1}", upper=(upper := min(base, math.ceil(count / base**j)) - 1)))
        for k, sign in enumerate((1, -1)):
            step = reach[k] + rng.randint(1, 3 + reach[k] // 8)
            goals[k], reach[k] = goals[k] + sign * step * x[-1], reach[k] + step * upper
    return goals, x


def _convex(form: Form, count: int) -> tuple[list[Expression], list[Constraint], list[Expression]]:
    """So many extreme points: an LP's variables each add a segment, and binaries each are one."""
    x = [binary(f"x{j + 1}") for j in range(count)]
    if form.kind == "linear":
        return [total(range(1, count + 1), x), total(range(-count, 0), x)], [added(x) >= 0], x
    costs = [j * (j + 1) // 2 for j in range(count)]
    return [total(costs, x), total(costs[::-1], x)], [added(x) == 1], x


def _large(least: int, rng: random.Random, form: Form) -> Model:
    count, rows = least + rng.randint(0, least // 12), list[Constraint]()
    if form.kind == "linear" or (
        form.number % 2 and form.kind != "mixed" and count <= min(999, form.shape.variables[1])
    ):
        goals, rows, x = _convex(form, count)
    else:
        goals, x = _ladder(rng, form, count)
        rows.append(added(x) >= 0)
    if form.kind == "mixed":
        share = continuous("y", upper=1)
        goals = [goals[0] + share, goals[1] - Fraction(rng.randint(2, 9), 10) * share]
    if form.kind != "linear":
        goals += [total([rng.randint(-9, 9) for _ in x], x) for _ in range(form.objectives - 2)]
    return posed(rng, form, goals, rows)


def _all_parts(model: Model) -> Iterable[Part]:
    """Those of a ladder are its whole box, and otherwise just one variable is 1."""
    uppers = [int(variable.upper or 0) for variable in model.variables if variable.integer]
    if model.constraints[0].upper is None:
        return product(*(range(upper + 1) for upper in uppers))
    return (unit(len(uppers), j) for j in range(len(uppers)))


def _with_cells(least: int, objectives: tuple[int, ...], each: int) -> Family:
    return Family(
        f"a frontier of at least {least:,} points, segments or slices",
        partial(_large, least),
        lambda result: len(result.frontier) >= least,
        objectives=objectives,
        least_objectives=2,
        ruled_out=lambda shape: "--cells" if shape.cells[1] < least else None,
        each=each,
        all_parts=_all_parts,
    )


SIZES = {
    "ties": Family(
        "many solutions for each point, and weakly dominated ones", _ties, size=9, each=8
    ),
    "general-integers": Family(
        "integers in the hundreds", _general_integers, size=3, kinds=NOT_BINARY
    ),
    "many-objectives": Family(
        "four objectives or more",
        _many_objectives,
        size=10,
        objectives=(4, 5),
        least_objectives=4,
        each=3,
    ),
    "many-variables": Family("seventy variables", _many_variables, size=70, each=3),
    "branching": Family(
        "a tree of many nodes", _branching, size=16, kinds=NOT_LINEAR, objectives=(2,)
    ),
    "tens": _with_cells(60, (2, 3), 4),
    "hundreds": _with_cells(260, (2,), 3),
    "thousands": _with_cells(1030, (2,), 3),
}
