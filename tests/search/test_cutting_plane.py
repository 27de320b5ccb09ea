"""The RVF Algorithm on its tree, against the definition of θ and against the reference."""

import math
from fractions import Fraction
from itertools import product

import pytest

import rvf_exact as rvf
from rvf_exact.geometry.rational import signed
from rvf_exact.model.problem import Problem
from rvf_exact.reference.subproblem import Subproblem, largest_gap, rank
from rvf_exact.search.branch_and_bound import subproblem
from rvf_exact.search.toolkit import TOOLKIT
from tests.oracle import Oracle
from tests.search.test_cuts import big_m_model
from tests.search.test_totals import tied_model
from tests.support import SEEDS, assert_gap_holds, example, family, medium_model, tiny_model

METHOD = {"method": "cutting-plane"}


def assert_each_iteration(model, every_part):
    """θ is the largest gap of any part at all, and each point is efficient."""
    result, truth = rvf.solve(model, **METHOD), rvf.solve(model)
    assert result.frontier == truth.frontier and result.status == truth.status
    slices = {s.part: s for s in TOOLKIT.slicer(Problem.of(model)).slices(every_part)}
    known, cap = [], model.signs[0] * (result.upper_bound or 0)
    for step in result.trace:
        reaches = filter(None, (largest_gap(each, known, cap) for each in slices.values()))
        assert (step.theta, step.attained) == max([(0, True), *map(rank, reaches)])
        if step.integer_part is not None:
            known.append(slices[step.integer_part])
            assert step.point in truth.frontier
            assert signed(model.signs, step.point) in known[-1].image.cell


def all_parts(model):
    whole = [
        range(math.ceil(v.lower), math.floor(v.upper) + 1) for v in model.variables if v.integer
    ]
    return product(*whole)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_theta_in_every_iteration(seed, settings):
    settings(work_before_strengthening=[1500, 3][seed % 5 == 0])
    build = [tiny_model, lambda s: tiny_model(s, 2 + s % 3), medium_model, big_m_model][seed % 4]
    model = build(seed // 4)
    assert_each_iteration(model, all_parts(model))


@pytest.mark.parametrize("model", [rvf.knapsack(8, 2), rvf.knapsack(7, 4), tied_model(0, 17)])
def test_theta_on_knapsacks_and_totals(model):
    assert_each_iteration(model, all_parts(model))


@pytest.mark.parametrize("method", ["reference", "cutting-plane"])
@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_theta_is_the_largest_error_by_brute_force(method, seed):
    model = tiny_model(seed, objectives=2)
    result, oracle, known = rvf.solve(model, method=method), Oracle(model), []
    shifts = (0, Fraction(-1, 10**9), Fraction(1, 10**9))
    corners = {*oracle.corners(), *(v for cell in result.frontier for v in cell.vertices)}
    levels = {p[1] for p in corners} | {step.zeta[0] for step in result.trace if step.zeta}
    inside = [(z,) for a in levels for d in shifts if abs(oracle.value([z := a + d])) < math.inf]
    for step in result.trace:
        sign, cap = model.signs[0], model.signs[0] * result.upper_bound
        errors = [
            min([cap, *(oracle.bounding(part, zeta, False) for part in known)])
            - sign * oracle.value(zeta)
            for zeta in inside
        ]
        assert step.theta - Fraction(1, 10**6) <= max(errors) <= step.theta
        assert (max(errors) == step.theta) == step.attained
        known.append(step.integer_part)


@pytest.mark.parametrize("method", ["reference", "cutting-plane"])
def test_the_last_sweep_cannot_stand_in_for_the_subproblem(method, monkeypatch):
    for kind in (Subproblem, subproblem.TreeSubproblem):
        monkeypatch.setattr(kind, "solve", lambda *_: None)
    assert rvf.solve(example(1), method=method).frontier != rvf.solve(example(1)).frontier


@pytest.mark.parametrize(("number", "upto"), [(1, None), (3, None), (4, 6), (4, 10)])
def test_the_papers_examples_have_the_references_traces(number, upto):
    tree, listed = (
        rvf.solve(example(number), upto=upto, method=m) for m in ("cutting-plane", "reference")
    )
    assert tree.trace == listed.trace and tree.upper_bound == listed.upper_bound


def test_the_first_iterations_list_few_parts(cli, tmp_path):
    model, found = rvf.knapsack(30, 4), []
    add = Subproblem.add
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Subproblem, "add", lambda self, s: (found.append(s), add(self, s)))
        result = rvf.solve(model, max_iterations=4, **METHOD)
    assert result.status == "partial" and len(result.trace) == 4 and len(found) < 60
    assert rvf.check(model, [step.point for step in result.trace], promise="nondominated").ok
    rvf.write_result(result, tmp_path / "r.json")
    assert rvf.read_result(tmp_path / "r.json").trace[3].point == result.trace[3].point


@pytest.mark.parametrize(
    ("model", "gap"), [(family("lotsizing", 7), 5), (rvf.mixed_binary(30), Fraction(1, 4))]
)
def test_it_stops_at_a_wanted_gap(model, gap):
    result = rvf.solve(model, gap=gap, **METHOD)
    assert result.status == "partial" and result.gap <= gap and result.trace
    assert_gap_holds(result, rvf.solve(model))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_gap_of_each_stopped_run_holds(seed):
    truth = rvf.solve(model := medium_model(seed))
    for count in (1, 2, 4):
        if (result := rvf.solve(model, max_iterations=count, **METHOD)).status == "partial":
            assert_gap_holds(result, truth)
