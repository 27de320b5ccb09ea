"""The exact values of the paper's examples."""

import math
from fractions import Fraction

import pytest

import rvf_exact as rvf
from tests.support import METHODS, exact, example, points_of

BREAKPOINTS = {
    (0, 0): ["-111/2 98", "-167/5 46", "-32/3 28/3", "-14/3 4/3", "40/9 0"],
    (0, 1): ["-10 5"],
    (1, 0): ["-173/3 301/3", "-35 47", "-43/3 41/3", "-41/6 11/3", "41/9 2"],
    (1, 1): ["-73/6 22/3", "-89/9 7"],
}


def test_dual_of_example_1():
    dual = rvf.dual(example(1))
    vertices = "0 0 0 0, 0 -1 0 0, -6/41 20/123 0 0, -4/3 -11/9 0 0, -50/31 -61/31 0 0"
    assert set(dual.vertices) == set(map(exact, f"{vertices}, -40/17 -41/17 -78/17 0".split(",")))
    rays = "0 0 0 -1, 0 0 -1 0, 0 -1 0 -10, -3 -8 0 -62, -6 -7 -27 -34"
    assert set(dual.rays) == set(map(exact, rays.split(",")))
    assert dual.lines == ()


@pytest.mark.parametrize("route", ["dual", "primal"])
@pytest.mark.parametrize("part", BREAKPOINTS)
def test_bounding_functions_of_example_1(part, route):
    function = rvf.bounding_function(example(1), part, route)
    assert [(*zeta, z) for zeta, z in function.breakpoints] == list(map(exact, BREAKPOINTS[part]))


def test_lp_value_function_of_example_1():
    z = rvf.dual(example(1)).lp_value_function([4, 5, 5])
    assert str(z.domain) == "[-111/2, ∞)"
    assert (z("-111/2"), z(1000), z(-56)) == (98, 0, math.inf)


@pytest.mark.parametrize("method", METHODS)
def test_regions_and_frontier_of_example_1(method):
    result = rvf.solve(example(1), method=method)
    assert {part: str(region) for part, region in result.regions.items()} == {
        (0, 0): "[-1394/219, ∞)",
        (0, 1): "[-10, -47/6]",
        (1, 0): "[-173/3, -73/6) ∪ [-47/6, -1394/219]",
        (1, 1): "[-73/6, -10)",
    }
    frontier = result.frontier
    open_ends = {v for cell in frontier for v in cell.vertices if v not in frontier}
    assert open_ends == {exact("97/9 -73/6"), exact("863/123 -10"), exact("5 -47/6")}
    assert [cell.vertices for cell in frontier if cell.affine_dimension == 0] == [((5, -10),)]


def test_regions_in_one_call():
    assert rvf.regions(example(1)) == rvf.solve(example(1)).regions


def test_trace_of_example_1():
    result = rvf.solve(example(1), method="cutting-plane")
    assert result.upper_bound == 327
    assert [(s.theta, s.attained, s.zeta, s.integer_part) for s in result.trace] == [
        (327, True, exact("40/9"), (0, 0)),
        (Fraction(3940, 17), False, exact("-111/2"), (1, 0)),
        (Fraction(31, 9), True, exact("-73/6"), (1, 1)),
        (Fraction(248, 123), True, (-10,), (0, 1)),
        (0, True, None, None),
    ]


def test_the_users_upper_bound():
    result = rvf.solve(example(1), method="cutting-plane", upper_bound="301/3")
    assert result.trace[0].theta == Fraction(301, 3)
    assert result.frontier == rvf.solve(example(1)).frontier
    with pytest.raises(rvf.InputError, match="reaches 301/3"):
        rvf.solve(example(1), method="cutting-plane", upper_bound=100)


def test_points_at_the_upper_bound_are_not_lost():
    x = rvf.binary("x")
    result = rvf.solve(rvf.Model([rvf.minimize(x), rvf.minimize(-x)]), method="cutting-plane")
    assert points_of(result) == {(0, 0), (1, -1)}
    assert [(s.theta, s.integer_part) for s in result.trace] == [(1, (0,)), (0, (1,)), (0, None)]


@pytest.mark.parametrize("method", METHODS)
def test_frontier_of_example_3(method):
    cells = rvf.Cell.hull(3, [(2, 2, 2)]), rvf.Cell.hull(3, [(0, 5, 0), (5, 0, 0)])
    assert rvf.solve(example(3), method=method).frontier == rvf.Region(3, cells)


@pytest.mark.parametrize("method", METHODS)
def test_example_4_in_a_window(method):
    result = rvf.solve(example(4), method=method)
    assert (result.status, result.unbounded_objectives) == ("unbounded", ("z",))
    z = rvf.solve(example(4), method=method, upto=10).value_function
    assert str(z.domain) == "[16/3, 10]"
    assert (z("16/3"), z(6), z(10)) == (Fraction(34, 5), 3, -5)
    with pytest.raises(rvf.InputError, match="beyond the window"):
        z(11)
    with pytest.raises(rvf.InputError, match="beyond the window"):
        z.derivative(10, 1)


def test_example_4_far_out():
    assert rvf.evaluate(example(4), 100).value == -185
