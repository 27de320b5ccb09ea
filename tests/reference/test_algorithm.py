"""The RVF Algorithm's trace, bounds and description, held to their definitions."""

from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.model.problem import Problem
from rvf_exact.reference.bounding import DualSlicer
from rvf_exact.reference.value_function import minimal_description
from tests.support import SEEDS, example, points_of, tiny_model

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
    assert (stopped.upper_bound, stopped.guarantee.bound) == (120, thetas[steps])


def test_the_upper_bound_comes_from_the_relaxation_or_else_from_the_vertices():
    n, x = rvf.binary("n"), rvf.continuous("x")
    goals = [rvf.minimize(3 * n + x), rvf.minimize(50 - 7 * n)]
    bounded = rvf.solve(rvf.Model(goals, [x <= 2]), **REFERENCE)
    unbounded = rvf.solve(rvf.Model(goals), **REFERENCE)
    assert (bounded.upper_bound, unbounded.upper_bound) == (5, 3)
    assert points_of(bounded) == points_of(unbounded) == {(0, 50), (3, 43)}
    assert [step.zeta for step in unbounded.trace] == [(50,), (43,), None]


def test_a_description_is_cut_down_to_the_parts_that_matter():
    a, b, c = map(rvf.binary, "abc")
    model = rvf.Model([rvf.minimize(a + b + c), rvf.minimize(c - a - b)], [a + b <= 1])
    parts = [(i, j, k) for i, j in ((0, 0), (0, 1), (1, 0)) for k in (0, 1)]
    slices = DualSlicer(Problem.of(model)).slices(parts)
    assert [each.part for each in minimal_description(slices)] == [(0, 0, 0), (0, 1, 0)]


def test_a_relaxation_without_points_has_no_parts():
    x = rvf.continuous("x", upper=1)
    model = rvf.Model([rvf.minimize(x), rvf.maximize(x)], [x >= Fraction(3, 2)])
    assert rvf.solve(model, rays=True, **REFERENCE).status == "infeasible"
