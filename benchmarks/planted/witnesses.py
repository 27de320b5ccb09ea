"""Small models on which the planted faults show."""

import random
from collections.abc import Callable, Sequence
from fractions import Fraction

import rvf_exact as rvf

Number = int | str | Fraction
Witness = Callable[[], rvf.Model]


def choice(*points: Sequence[Number], integer: bool = True, **options: object) -> Witness:
    """Choose one of the points, or without ``integer`` a mixture of them."""
    costs = [[Fraction(a) for a in axis] for axis in zip(*points, strict=True)]
    ones = [[1] * len(points)]
    return lambda: rvf.from_matrices(
        costs, ones, row_lower=1, row_upper=1, upper=1, integer=integer, **options
    )


def line(lower: Number | None, upper: Number | None, *rows: Callable, integer=True) -> Witness:
    """One variable, of which one objective wants less and the other more. Rows are made of it."""

    def model() -> rvf.Model:
        x = (rvf.integer if integer else rvf.continuous)("x", lower, upper)
        return rvf.Model([rvf.minimize(x), rvf.minimize(-x)], [row(x) for row in rows])

    return model


def knapsack(size: int, seed: int = 0, base: int = 0) -> Witness:
    """Each profit is ``base`` more than a number up to 100."""

    def model() -> rvf.Model:
        rng = random.Random(seed)
        weights, *profits = ([rng.randint(10, 100) for _ in range(size)] for _ in range(3))
        profits = [[base + a for a in row] for row in profits]
        return rvf.from_matrices(
            profits, [weights], row_upper=sum(weights) // 2, upper=1, integer=True, senses="max"
        )

    return model


def parabola(size: int, integer: bool = True) -> Witness:
    """A choice among points that are all extreme."""
    return choice(*((k, (size - k) ** 2) for k in range(size)), integer=integer)


def segments(*pairs: tuple[Sequence[Number], Sequence[Number]]) -> Witness:
    """Choose one of the segments, and a place on it."""

    def model() -> rvf.Model:
        used = [rvf.binary(f"y{i}") for i in range(len(pairs))]
        shares = [rvf.continuous(f"t{i}") for i in range(len(pairs))]
        goals = [
            sum(
                Fraction(a[k]) * (y - t) + Fraction(b[k]) * t
                for (a, b), y, t in zip(pairs, used, shares, strict=True)
            )
            for k in (0, 1)
        ]
        rows = [sum(used) == 1, *(t <= y for y, t in zip(used, shares, strict=True))]
        return rvf.Model(map(rvf.minimize, goals), rows)

    return model


def long_row() -> rvf.Model:
    """Its row, its objectives and its list of binaries each take several lines of an LP file."""
    items = [rvf.binary(f"take_item_number_{j}") for j in range(8)]
    value = sum((j + 1) * item for j, item in enumerate(items))
    return rvf.Model([rvf.maximize(value), rvf.minimize(sum(items))], [2 * sum(items) <= 5])


def names_in_two_cases() -> rvf.Model:
    small, capital = rvf.binary("x"), rvf.binary("X")
    return rvf.Model([rvf.minimize(small + 2 * capital), rvf.maximize(2 * small + 3 * capital)])


def names_with_indices() -> rvf.Model:
    a, b = rvf.binary("ship(1,1)"), rvf.binary("ship(1,2)")
    return rvf.Model([rvf.minimize(a + 2 * b), rvf.maximize(2 * a + 3 * b)])


def long_names() -> rvf.Model:
    a, b = rvf.binary("production_1"), rvf.binary("production_2")
    return rvf.Model([rvf.minimize(a + 2 * b), rvf.maximize(2 * a + 3 * b)])


def unused_variable() -> rvf.Model:
    """The first objective does not use the second variable."""
    a, b = rvf.binary("a"), rvf.binary("b")
    return rvf.Model([rvf.minimize(a), rvf.maximize(a + b)])


def no_upper_bound() -> rvf.Model:
    """Both objectives have a best value, but no worst."""
    a, b = rvf.integer("a"), rvf.integer("b")
    return rvf.Model([rvf.minimize(a), rvf.minimize(b)], [a + b >= 2])
