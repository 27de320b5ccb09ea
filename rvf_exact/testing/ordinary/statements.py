"""All that a model file can say. Each thing is said where it changes the frontier."""

import random
from fractions import Fraction

from rvf_exact.model.expression import Expression, between, binary, continuous, integer
from rvf_exact.model.model import Model
from rvf_exact.testing.family import NOT_BINARY, Family, Form, added, named, opposed, posed, total

_LIKE_KEYWORDS = "end", "gen", "bin", "st", "max", "min", "bounds", "free", "sos"
_AWKWARD_NAMES = (
    *("x1", "X1", "x", "x_1", "x.1", "x1e2", "_x", "x(1)", "x(1,2)", "x#3", "y10", "y2", "y1"),
    *("end_stock", "max_load", "minute", "st1", "free_seats", "bound_1", "binary_2", "general_3"),
    *(f"shipment_from_the_northern_depot_to_the_southern_customer_in_week_{k}" for k in (1, 2)),
)


def _bounds(rng: random.Random, form: Form) -> Model:
    """A side without a bound is held by a row. The models share out the kinds of bound."""
    a, tie = rng.randint(2, 6), binary("tie")
    ends = {
        "negative": (-a, 1 - a + rng.randint(0, 1)),
        "free": (None, None),
        "fixed": (a, a),
        "around": (-1, 1),
        "default": (0, None),
        "raised": (a, a + 1),
        "below": (None, -a),
        "zero": (0, 0),
        "capped": (None, 1),
        "wide": (0, 2),
        "above": (-a, None),
        "pinned": (-a, -a),
    }
    names = [*ends][form.number % 2 * 6 :][:6] if form.objectives > 2 else [*ends]
    variables, rows = [tie], []
    for name in names:
        (low, high), x = ends[name], integer(f"v_{name}", *ends[name])
        variables.append(x)
        rows += [x + tie >= (-a if high is None else high - 2)] * (low is None)
        rows += [x - tie <= (1 - a if low is None else low + 2)] * (high is None)
    # This row would bound the last variable, if the first could not be negative.
    variables += [debt := integer("v_debt", -2, 0), lent := integer("v_lent", 0, 3)] * (
        form.objectives < 3
    )
    rows += [debt + lent <= 1] * (form.objectives < 3)
    if form.kind != "integer":
        variables.append(continuous("v_fraction", Fraction(-a, 4), Fraction(2 * a + 1, 10)))
    return posed(rng, form, opposed(rng, form, variables), rows)


def _rows(rng: random.Random, form: Form) -> Model:
    """Each kind of row holds a group of variables, which the objectives press both ways."""
    kinds = [
        lambda a, b, c: [between(1, a + b + c, 2)],
        lambda a, b, c: [2 * a + b + c >= 2],
        lambda a, b, c: [a + b + c == rng.randint(1, 2)],
        lambda a, b, c: [between(-4, -3 * a - 2 * b - c, -2)],
        lambda a, b, c: [a - b <= 0, b - c == 0, a + c <= 1, 0 * a <= 1],
        lambda a, b, c: [-a - b <= -1, -2 * b - c >= -2, -2 * b - c >= -2],
        lambda a, b, c: [2 * a >= 2, -3 * b >= 0, c <= 3, c >= -2, a + b + c <= 9],
        lambda a, b, c: [a + b + c <= 2, 2 * a + 2 * b + 2 * c <= 3, a - b - c <= 0],
    ]
    count = max(1, form.size // 3)
    groups = [[binary(f"g{i}{letter}") for letter in "abc"] for i in range(count)]
    start = form.number * (count // 2 + 1)
    rows = [row for i, g in enumerate(groups, start) for row in kinds[i % len(kinds)](*g)]  # type: ignore[no-untyped-call]
    return posed(rng, form, opposed(rng, form, [x for group in groups for x in group]), rows)


def _decimals(rng: random.Random, form: Form) -> Model:
    """Some solutions meet a row exactly, though its terms do not add up so in doubles."""
    places = (100, 10, 1000, 100)[form.number % 4]
    x = [integer(f"x{j + 1}", upper=rng.randint(1, 2)) for j in range(form.size)]
    weights = [Fraction(rng.choice((1, 1, 2, 3, 7, 11)), 10) for _ in x]
    rows = [
        between(min(weights), total(weights, x), sum(weights[: len(x) * 2 // 3 + 1])),
        added(x[:3]) <= Fraction(rng.choice((25, 27, 35)), 10),
        added(x[-3:]) >= Fraction(rng.choice((3, 5, 12)), 10),
    ]
    goals = opposed(rng, form, x, lambda: Fraction(rng.randint(places // 5, 3 * places), places))
    return posed(rng, form, goals, rows)


def _names(rng: random.Random, form: Form) -> Model:
    """Neither the variables nor the objectives are in the order of their names."""
    names = [f"x{j + 1}" for j in range(form.size)]
    if (style := form.number % 5) in (2, 4):
        starts = ["production"] if style == 2 else _LIKE_KEYWORDS
        names = [f"{starts[j % len(starts)]}_{name}" for j, name in enumerate(names)]
    elif style:
        names[: len(_AWKWARD_NAMES)] = _AWKWARD_NAMES[: len(names)]
    x = [integer(name, upper=rng.choice((1, 1, 2))) for name in names]
    groups = (x[start::2] for start in range(min(2, len(x))))
    rows = [
        (added(group) <= 2).named(name) for group, name in zip(groups, ("r10", "r2"), strict=False)
    ]
    rows.append((total([rng.randint(1, 9) for _ in x], x) >= 6).named("demand(1)"))
    model = posed(rng, form, opposed(rng, form, x, lambda: rng.randint(1, 30)), rows)
    titles = ("waste", "cost", "Risk") if form.number % 2 else ("obj2", "obj10", "obj1")
    return Model(named(model.objectives, titles), model.constraints, model.variables)


def _infeasible(rng: random.Random, form: Form) -> Model:
    """Its rows contradict each other, or only the integers cannot meet them."""
    x = [binary(f"x{j + 1}") for j in range(max(form.size - (form.kind == "mixed"), 1))]
    if form.kind == "linear" or form.number % 4 == 2:
        rows = [added(x) >= len(x) // 2 + 1, total([rng.randint(2, 3) for _ in x], x) <= len(x)]
    else:
        rows = [total([2 * rng.randint(1, 3) for _ in x], x) == len(x) | 1]
    if form.number % 4 == 3:  # as a modelling library leaves it, when a sum is over an empty set
        rows = [0 * x[0] >= 1]
    x += [continuous("y", upper=2)] * (form.kind == "mixed")
    return posed(rng, form, opposed(rng, form, x), rows)


def _unused(rng: random.Random, form: Form) -> Model:
    """Variables that are in nothing, in a row alone or in one objective, and at times no row."""
    x = [integer(f"x{j + 1}", upper=rng.randint(1, 2)) for j in range(max(form.size - 4, 3))]
    idle, hidden, early, late = map(binary, ("idle", "hidden", "early", "late"))
    goals = opposed(rng, form, x)
    goals[0], rows = goals[0] - 3 * early, [added(x) + 2 * hidden == 3, late <= hidden]
    goals[-1] -= 5 * late
    order: list[Expression] = [x[0], idle, *x[1:], hidden, early, late]
    return posed(rng, form, goals, rows * (form.number % 2 == 0), order)


STATEMENTS = {
    "bounds": Family("every kind of bound", _bounds, kinds=NOT_BINARY),
    "rows": Family("every kind of row", _rows, size=15),
    "decimals": Family(
        "decimal costs, coefficients and right-hand sides",
        _decimals,
        size=7,
    ),
    "names": Family("many variables, with awkward names", _names, size=24, each=5),
    "infeasible": Family(
        "no solution", _infeasible, lambda result: result.status == "infeasible", size=5
    ),
    "unused-variables": Family("variables that are in no row or no objective", _unused, size=7),
}
