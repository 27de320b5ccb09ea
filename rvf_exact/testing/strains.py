"""Families that strain floating point. A solver that fails them may still be sound elsewhere."""

import random
from collections.abc import Callable
from fractions import Fraction

from rvf_exact.functions.result import Result
from rvf_exact.model.expression import binary, continuous, minimize
from rvf_exact.model.model import Model
from rvf_exact.testing.families import kept
from rvf_exact.testing.family import needing_decimals, total


def _big_m(rng: random.Random) -> Model:
    """A binary that is within 1e-6 of 0 lets the whole demand through."""
    big, demand = 10 ** rng.randint(7, 9), rng.randint(3, 9)
    opens = [binary(f"open{j}") for j in (1, 2, 3)]
    flows = [continuous(f"flow{j}", upper=demand) for j in (1, 2, 3)]
    fees, costs = sorted(rng.sample(range(1, 30), 3)), sorted(rng.sample(range(1, 10), 3))[::-1]
    rows = [flow <= big * is_open for flow, is_open in zip(flows, opens, strict=True)]
    goals = total(fees, opens), total(costs, flows)
    return Model(map(minimize, goals), [*rows, total([1] * 3, flows) >= demand])


def _choice(
    rng: random.Random, goals: Callable[[list[int], list[int]], list[list[Fraction]]]
) -> Model:
    """Two of five items, or shares of them, with costs that conflict."""
    is_whole = rng.random() < 1 / 2
    x = [binary(f"x{j}") if is_whole else continuous(f"x{j}", upper=1) for j in range(1, 6)]
    rising, falling = (sorted(rng.sample(range(1, 10), 5), reverse=down) for down in (False, True))
    return Model(
        (minimize(total(costs, x)) for costs in goals(rising, falling)), [total([1] * 5, x) >= 2]
    )


def _mixed_scales(rising: list[int], falling: list[int]) -> list[list[Fraction]]:
    return [[Fraction(a * 10**7) for a in rising], [Fraction(b, 10**5) for b in falling]]


def _near_parallel(rising: list[int], _: list[int]) -> list[list[Fraction]]:
    return [[*map(Fraction, rising)], [10 - a + Fraction(a * a, 10**8) for a in rising]]


def _beyond_doubles(rising: list[int], falling: list[int]) -> list[list[Fraction]]:
    return [[Fraction(2**53 + a) for a in rising], [*map(Fraction, falling)]]


def _has_a_trade_off(result: Result) -> bool:
    return len(result.frontier) > 1


STRAINS = {
    "big-m": kept(
        "big-M rows with M of 1e7 or more", _big_m, _has_a_trade_off, kinds=("mixed", "integer")
    ),
    "mixed-scales": kept(
        "objectives twelve orders apart",
        lambda rng: _choice(rng, _mixed_scales),
        _has_a_trade_off,
        ruled_out=needing_decimals,
    ),
    "near-parallel": kept(
        "slopes that differ by about 1e-7",
        lambda rng: _choice(rng, _near_parallel),
        _has_a_trade_off,
        ruled_out=needing_decimals,
    ),
    "huge-values": kept(
        "values beyond 2⁵³", lambda rng: _choice(rng, _beyond_doubles), _has_a_trade_off
    ),
}
