"""The RVF Algorithm's trace, bounds and description, held to their definitions."""

import math
import random
from fractions import Fraction
from itertools import permutations, product
from operator import le

import pytest

import rvf_exact as rvf
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.problem import Problem
from rvf_exact.reference.algorithm import iterations
from rvf_exact.reference.bounding import DualSlicer
from rvf_exact.reference.frontier import efficient_below, nondominated_cells
from rvf_exact.reference.subproblem import Subproblem
from rvf_exact.reference.value_function import minimal_description
from rvf_exact.run import Slice
from rvf_exact.stopping import Stopped
from tests.oracle import Oracle
from tests.support import SEEDS, exact, example, points_of, tiny_model

REFERENCE = {"method": "reference"}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_each_step_adds_a_nondominated_point_and_bounds_the_error(seed):
    model, reports = tiny_model(seed, objectives=2 + seed % 2), []

    def note(state):
        reports.append((state.steps, state.parts, state.guarantee().bound))

    result = rvf.solve(model, progress=note, **REFERENCE)
    thetas = [step.theta for step in result.trace]
    assert thetas == sorted(thetas, reverse=True)
    for step in result.trace[:-1]:
        assert step.point in result.frontier
        assert len(step.zeta) == len(model.objectives) - 1
        assert not step.attained or step.zeta == step.point[1:]
    listing = len(reports) - len(thetas)
    assert listing >= len(result.description)
    assert [report[:2] for report in reports[:listing]] == [(0, k + 1) for k in range(listing)]
    assert all(bound >= thetas[0] for *_, bound in reports[:listing])
    assert reports[listing:] == [(k, k, theta) for k, theta in enumerate(thetas, 1)]


@pytest.mark.parametrize("steps", range(4))
def test_a_stopped_run_gives_its_last_theta(steps):
    whole = rvf.solve(example(1), upper_bound=120, **REFERENCE)
    stopped = rvf.solve(example(1), upper_bound=120, max_iterations=steps, **REFERENCE)
    thetas = [120 - whole.frontier.ideal[0], *(step.theta for step in whole.trace)]
    assert (stopped.upper_bound, stopped.guarantee) == (120, rvf.Guarantee("theta", thetas[steps]))
    assert {*stopped.description} == {step.integer_part for step in whole.trace[:steps]}


def test_the_upper_bound_comes_from_the_relaxation_or_else_from_the_vertices():
    n, x = rvf.binary("n"), rvf.continuous("x")
    goals = [rvf.minimize(3 * n + x + 1), rvf.minimize(50 - 7 * n)]
    bounded = rvf.solve(rvf.Model(goals, [x <= 2]), **REFERENCE)
    unbounded = rvf.solve(rvf.Model(goals), **REFERENCE)
    assert (bounded.upper_bound, unbounded.upper_bound) == (6, 4)
    assert points_of(bounded) == points_of(unbounded) == {(1, 50), (4, 43)}
    assert [step.zeta for step in unbounded.trace] == [(50,), (43,), None]


def test_a_description_is_cut_down_to_the_parts_that_matter():
    a, b, c = map(rvf.binary, "abc")
    model = rvf.Model([rvf.minimize(a + b + c), rvf.minimize(c - a - b)], [a + b <= 1])
    parts = [(i, j, k) for i, j in ((0, 0), (0, 1), (1, 0)) for k in (0, 1)]
    slices = DualSlicer(Problem.of(model)).slices(parts)
    for given in (slices, slices[::-1]):
        assert [each.part for each in minimal_description(given)] == [(0, 0, 0), (0, 1, 0)]


def test_a_relaxation_without_points_has_no_parts():
    x = rvf.continuous("x", upper=1)
    model = rvf.Model([rvf.minimize(x), rvf.maximize(x)], [x >= Fraction(3, 2)])
    assert rvf.solve(model, rays=True, **REFERENCE).status == "infeasible"


def slices_at(*images):
    """The part (k,) has the k-th image, which is given by its vertices."""
    return [Slice((k,), UpperImage.of([*map(exact, each)])) for k, each in enumerate(images)]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_each_theta_is_the_largest_gap(seed):
    rng, cap = random.Random(seed), Fraction(9)
    points = [(rng.randint(0, 9), rng.randint(0, 3), rng.randint(0, 3)) for _ in range(12)]
    points += [(a, 4 - b, 2 - c) for a, b, c in points]
    slices = slices_at(*([" ".join(map(str, point))] for point in points))
    problem, known = Problem.of(example(3)), []
    for step in iterations(problem, Subproblem(slices, cap)):
        gaps = {
            y: min([cap, *(p[0] for p in known if all(map(le, p[1:], y[1:])))]) - y[0]
            for y in points
        }
        assert (step.theta, step.attained) == (max(0, *gaps.values()), True)
        if step.integer_part is not None:
            assert (step.zeta, gaps[step.point]) == (step.point[1:], step.theta)
            known.append(points[step.integer_part[0]])
    assert {*known} == {y for y in points if {p for p in points if all(map(le, p, y))} == {y}}


def test_a_gap_that_has_fallen_does_not_displace_the_largest():
    *known, wide, narrow = slices_at(["5 2"], ["2 4"], ["0 2"], ["1 4"])
    assert Subproblem([wide, narrow], Fraction(9)).solve(known).supremum == 5


def test_of_equal_gaps_one_that_is_attained_is_chosen():
    """With U = 4 and (0, 2) known, the segment's gap nears 3 as ζ nears 2, and the point's is 3."""
    known, segment, point = slices_at(["0 2"], ["2 1", "0 3"], ["1 0"])
    alone = Subproblem([segment], Fraction(4)).solve([known])
    assert (alone.supremum, alone.attained) == (3, False)
    for order in permutations([known, segment, point]):
        subproblem = Subproblem(order, Fraction(4))
        for _ in range(2):
            reach = subproblem.solve([known])
            assert (reach.supremum, reach.attained) == (3, True)


def test_every_point_at_the_upper_bound_is_added():
    slices = slices_at(["5 0 2"], ["5 1 1"], ["5 2 0"])
    steps = [*iterations(Problem.of(example(3)), Subproblem(slices, Fraction(5)))]
    assert [step.integer_part for step in steps] == [(0,), (1,), (2,), None]
    assert all(step.attained and not step.theta for step in steps)


@pytest.mark.parametrize(("upper", "cap"), [(0, 1), (1, 4)])
def test_a_point_has_the_gap_that_it_is_converted_with(upper, cap):
    """The search leaves out the nodes whose gaps are less. Here θ is 0, or is not attained."""
    n, x = rvf.binary("n"), rvf.continuous("x", upper=upper)
    model = rvf.Model([rvf.minimize(n + x), rvf.minimize((2 * upper - 1) * n - 2 * x)], [x <= n])
    oracle, problem, known = Oracle(model), Problem.of(model), []

    class Checked(Subproblem):
        def efficient_below(self, point, gap):
            assert min([cap, *(oracle.bounding(p, point[1:]) for p in known)]) - point[0] >= gap
            return super().efficient_below(point, gap)

    for step in iterations(problem, Checked(DualSlicer(problem).slices(oracle.slices), cap)):
        known.append(step.integer_part)
    assert known == [(0,), (1,), None]


def test_the_conversion_takes_the_least_sum_below_the_point():
    slices = slices_at(["0 5"], ["1 2"], ["6 -9"])
    assert efficient_below(slices, exact("5 5")) == ((1,), (1, 2))


def test_a_point_that_parts_share_is_in_one_cell_and_splits_no_segment():
    cells = [*nondominated_cells(slices_at(["1 1"], ["0 2", "2 0"], ["0 2", "2 0"]))]
    assert [(part, {*cell.vertices}) for part, cell in cells] == [((1,), {(0, 2), (2, 0)})]


def test_the_slicer_against_brute_force():
    n, x = rvf.integer("n", 0, 3), rvf.continuous("x", 0, 2)
    model = rvf.Model([rvf.minimize(n + x + 5), rvf.minimize(2 * n - x - 3)], [n + x >= 3])
    oracle, slicer = Oracle(model), DualSlicer(Problem.of(model))
    parts = [(k,) for k in range(-1, 6)]
    assert [each.part for each in slicer.slices(parts)] == [*oracle.slices]
    for part, limit in product(oracle.slices, product(range(7, 11), range(-4, 4))):
        solution = slicer.solution(part, limit)
        assert (solution is not None) == (part in oracle.covering(limit))
        if solution is not None:
            assert solution["n"] == part[0] and all(map(le, model.image(solution), limit))


def test_an_upper_bound_below_z_is_refused():
    n = rvf.integer("n", upper=3)
    model = rvf.Model([rvf.maximize(n + 1), rvf.minimize(n)])
    assert len(rvf.solve(model, upper_bound=1, **REFERENCE).frontier) == 4
    with pytest.raises(rvf.InputError, match=r"U = 2 .* z reaches 1$"):
        rvf.solve(model, upper_bound=2, **REFERENCE)


def test_integer_variables_without_bounds_get_a_box():
    m, n = rvf.integer("m"), rvf.integer("n")
    model = rvf.Model([rvf.minimize(m), rvf.minimize(n)], [3 * m - 5 * n == 1])
    assert points_of(rvf.solve(model, **REFERENCE)) == {(2, 1)}  # beyond the LP's only vertex


@pytest.mark.parametrize(("upper", "theta"), [(None, math.inf), (2, 2), (0, 0)])
def test_a_run_that_is_stopped_before_its_first_step_has_the_gap_up_to_u(upper, theta):
    def stop(_):
        raise Stopped

    n, x = rvf.binary("n"), rvf.continuous("x", upper=upper)
    result = rvf.solve(rvf.Model([rvf.minimize(x), rvf.minimize(n)]), progress=stop, **REFERENCE)
    assert (result.status, result.guarantee) == ("partial", rvf.Guarantee("theta", theta))


def test_a_stopped_run_with_rays_keeps_its_parts_and_promises_nothing():
    n, x, reports = rvf.integer("n", upper=3), rvf.continuous("x"), []
    model = rvf.Model([rvf.minimize(x), rvf.minimize(-x), rvf.minimize(n), rvf.minimize(-n)])
    result = rvf.solve(model, rays=True, max_iterations=2, progress=reports.append, **REFERENCE)
    unknown = rvf.Guarantee("epsilon", math.inf)
    assert (result.status, result.guarantee) == ("partial", unknown)
    assert result.description == ((0,), (1,))
    assert [(r.steps, r.parts, r.guarantee()) for r in reports] == [(k, k, unknown) for k in (1, 2)]


def test_without_dual_points_the_rays_still_give_the_domain():
    x, y = rvf.continuous("x"), rvf.continuous("y", lower=2)
    model = rvf.Model([rvf.minimize(-x), rvf.minimize(y)])
    z = rvf.solve(model, rays=True, **REFERENCE).value_function
    assert (z("199/100"), z(2), z(50)) == (math.inf, -math.inf, -math.inf)
