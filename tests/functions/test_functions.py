"""Bounding functions, pieces, regions and single evaluations, against brute force."""

import math
from fractions import Fraction

import pytest

import rvf_exact as rvf
from tests.oracle import Oracle
from tests.support import SEEDS, example, probes, tiny_model


def piece_values(function, zeta):
    return [
        piece.constant + sum(g * a for g, a in zip(piece.gradient, zeta, strict=True))
        for piece in function.pieces
        if zeta in piece.cell
    ]


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_both_routes_give_the_same_bounding_function(seed):
    model = tiny_model(seed)
    oracle = Oracle(model)
    for part in list(oracle.slices)[:3]:
        function = rvf.bounding_function(model, part, "dual")
        primal = rvf.bounding_function(model, part, "primal")
        assert function == primal and function.epigraphs == primal.epigraphs
        for _, *zeta in oracle.corners()[:8]:
            assert function(zeta) == model.signs[0] * oracle.bounding(part, zeta)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_pieces_domain_and_regions(seed):
    model = tiny_model(seed)
    oracle, result = Oracle(model), rvf.solve(model)
    z = result.value_function
    regions = {part: z.stability_region(part) for part in list(oracle.slices)[:4]}
    for _, *zeta in probes(oracle, result.frontier, seed, 15):
        value, active = oracle.value(zeta), oracle.active(zeta)
        assert (zeta in z.domain) == bool(active)
        assert piece_values(z, zeta) == [value] * bool(active)
        for part, region in regions.items():
            assert sum(zeta in cell for cell in region) == (part in active)


@pytest.mark.parametrize("seed", range(SEEDS // 4))
def test_functions_are_equal_when_their_values_are(seed):
    model = tiny_model(seed)

    def best_of(parts):
        cells = (cell for part in parts for cell in rvf.bounding_function(model, part).epigraphs)
        return rvf.PiecewiseAffine(model.signs, tuple(cells))

    z = rvf.solve(model).value_function
    assert z == best_of(Oracle(model).slices) and hash(z) == hash(best_of(z.description))
    for part in z.description:
        fewer = best_of(set(z.description) - {part})
        assert z != fewer and fewer != z


@pytest.mark.parametrize("equality", [False, True])
@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_evaluation_at_one_point(seed, equality):
    model = tiny_model(seed)
    oracle = Oracle(model)
    for _, *zeta in probes(oracle, rvf.solve(model).frontier, seed, 2):
        direction = [(-1) ** (seed + k) * (k + 1) for k in range(len(zeta))]
        found = rvf.evaluate(model, zeta, direction, equality=equality)
        assert found.value == oracle.value(zeta, equality)
        assert set(found.active) == oracle.active(zeta, equality) and found.all_active
        if found.solution is None:
            assert found.dominance.standing == "outside" and not found.active
            continue
        image = model.image(found.solution)
        assert model.is_feasible(found.solution) and image[0] == found.value
        assert image[1:] == tuple(zeta) or not equality
        nondominated = oracle.is_nondominated((found.value, *zeta))
        assert (found.dominance.standing == "nondominated") == nondominated
        assert nondominated or oracle.is_nondominated(found.dominance.dominated_by)
        step = Fraction(1, 10**30)
        moved = [a + step * d for a, d in zip(zeta, direction, strict=True)]
        quotient = (oracle.value(moved, equality) - found.value) / step
        assert found.derivative == (quotient if abs(quotient) < 10**15 else quotient * math.inf)


def test_evaluation_where_an_objective_is_unbounded():
    x, y = rvf.continuous("x", None), rvf.integer("y")
    model = rvf.Model([rvf.minimize(y), rvf.minimize(x)], [x + y >= 0.5])
    assert rvf.evaluate(model, -3).value == 4
    assert rvf.evaluate(model, -3).dominance.dominated_by == (4, Fraction(-7, 2))
    model = rvf.Model([rvf.maximize(x), rvf.minimize(y)])
    assert (rvf.evaluate(model, 0).value, rvf.evaluate(model, "-1e-9").value) == (
        math.inf,
        -math.inf,
    )


def test_infinitely_many_active_parts_are_flagged():
    m, n = rvf.integer("m"), rvf.integer("n")
    assert not rvf.evaluate(rvf.Model([rvf.minimize(m - n)], [m >= n])).all_active


def test_dual_rows_follow_the_model():
    n, x, y = rvf.binary("n"), rvf.continuous("x", 1, 4), rvf.continuous("y", None)
    rows = [(n == 1).named("whole"), rvf.between(0, x + y, 2).named("range")]
    dual = rvf.dual(rvf.Model([rvf.minimize(y), rvf.maximize(x)], rows))
    assert dual.names == ("f1", "whole", "range", "bound[x]", "bound[range]")
    assert dual.lines == ((0, 1, 0, 0, 0),)
    assert dual.lp_value_function(dual.beta([0])).domain == rvf.Region(1, ())


def test_any_objective_can_be_first():
    swapped = rvf.solve(example(1).with_first("zeta")).frontier
    straight = rvf.solve(example(1)).frontier
    cells = tuple(cell.pulled_back(2, [(0, 1, 0), (1, 0, 0)]) for cell in swapped)
    assert straight == rvf.Region(2, cells)
    assert straight != rvf.Region(2, tuple(cell.closed() for cell in cells))


@pytest.mark.parametrize("seed", range(4))
def test_many_objectives_take_another_route_to_the_same_function(seed):
    model = tiny_model(seed, objectives=8)
    for part in list(Oracle(model).slices)[:2]:
        dual, auto = (rvf.bounding_function(model, part, route) for route in ("dual", "auto"))
        assert dual == auto and dual.epigraphs == auto.epigraphs
