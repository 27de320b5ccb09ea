"""What an unfinished check says is true, and it never says OK."""

import random
from fractions import Fraction
from operator import le

import pytest

import rvf_exact as rvf
from rvf_exact.functions.result import slicer_of
from rvf_exact.geometry.rational import signed
from rvf_exact.judging.refutation import best_known
from rvf_exact.model.problem import Problem
from rvf_exact.opening import candidate_from
from rvf_exact.search.aiming import aimed_slices
from rvf_exact.solving import extended_result
from tests.support import (
    EXAMPLES,
    SEEDS,
    assert_gap_holds,
    example,
    family,
    medium_model,
    tiny_model,
)


def stopped(model, steps=1):
    return rvf.solve(model, method="enumerate", max_iterations=steps)


def assert_proved(report, truth, whole):
    model = truth.model
    assert not report.complete and not report.ok and "OK" not in str(report)
    for finding in report.findings:
        assert not whole.ok
        if finding.kind == "missing":
            assert model.is_feasible(finding.solution)
            assert model.image(finding.solution) == finding.point
            assert {"missing", "unattainable"} & {each.kind for each in whole.findings}
            continue
        alone = rvf.check(truth, [finding.point], tol=0, indicators=False)
        assert finding.kind in {each.kind for each in alone.findings}
        if finding.kind == "dominated":
            assert model.is_feasible(finding.solution)
            better, point = (signed(model.signs, p) for p in (finding.dominated_by, finding.point))
            assert model.image(finding.solution) == finding.dominated_by
            assert better != point and all(map(le, better, point))
        else:
            assert 0 < finding.distance <= max(each.distance for each in alone.findings)


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_findings_hold_for_the_whole_frontier(seed, tmp_path):
    model, rng = (medium_model if seed % 2 else tiny_model)(seed), random.Random(seed)
    truth, partial = rvf.solve(model), stopped(model, 1 + seed % 5)
    if partial.status != "partial":
        return
    rvf.write_table(truth, tmp_path / "right.csv")
    rvf.write_table(truth, tmp_path / "exact.csv", exact=True)
    for name, options in (("", {"tol": 0}), ("right.csv", {}), ("exact.csv", {"tol": 0})):
        right = tmp_path / name if name else truth.frontier
        report = rvf.check(partial, right, **options)
        assert not report.findings and not report.ok and str(report).startswith("UNDECIDED")
    shifts = [-9, -1, 0, 0, Fraction(1, 3), 2, 9]
    points = [[a + rng.choice(shifts) for a in point] for point in truth.frontier.sample(6)]
    for candidate in (points, {"segments": [points[:2]]} if len(points) > 1 else []):
        for options in ({"tol": 0}, {"tol": "1/2"}, {"tol": 0, "only": "extreme"}):
            whole = rvf.check(truth, candidate, indicators=False, **options)
            assert_proved(rvf.check(partial, candidate, **options), truth, whole)


def test_each_kind_of_finding_and_the_exit_statuses(cli, tmp_path):
    stored, candidate = tmp_path / "partial.json", tmp_path / "c.csv"
    rvf.write_result(stopped(example(1), 2), stored)
    candidate.write_text("z,zeta\n6,-9\n-50,-90\n47,-35\n")
    run = cli("check", stored, candidate, "--json", "--plot", tmp_path / "p.svg")
    assert (run.status, run.json["ok"], run.json["complete"]) == (1, False, False)
    found = {finding["kind"]: finding["point"] for finding in run.json["findings"]}
    assert (found["dominated"], found["unattainable"]) == (["6", "-9"], ["-50", "-90"])
    assert "missing" not in found and run.json["undecided"] == 1
    rvf.write_table(rvf.solve(example(1)), candidate)
    run = cli("check", stored, candidate)
    assert run.status == 3 and run.out.startswith("UNDECIDED") and "OK" not in run.out
    assert cli("check", EXAMPLES / "example1.lp", candidate, "--time-limit", 0).status == 3
    for source in (EXAMPLES / "example1.lp", stored):
        run = cli("check", source, candidate, "--time-limit", 600, "--json")
        assert run.status == 0 and run.json["complete"]
    with pytest.raises(AssertionError, match="not proved"):
        rvf.assert_frontier(rvf.read_result(stored), candidate)


def test_a_tie_refutes_only_where_noise_cannot_explain_it():
    n, x = rvf.integer("n", upper=3), rvf.continuous("x", upper=9)
    whole_steps = rvf.Model([rvf.minimize(n), rvf.minimize(x - n)])
    (beaten,) = rvf.check(stopped(whole_steps), [(0.0, 5.123), (0, 0)]).findings
    assert (beaten.kind, beaten.dominated_by) == ("dominated", (0, 0))
    real = rvf.Model([rvf.minimize(n + x), rvf.minimize(-n)])
    assert not rvf.check(stopped(real), [(1e-9, 5.123), (0, 0)], tol="1e-6").findings
    assert rvf.check(stopped(real), [("1/9", 5), (0, 0)], tol=0).findings


def test_an_open_end_is_no_fault_before_its_cell_is_found():
    x, n = rvf.continuous("x", upper=1), rvf.binary("n")
    model = rvf.Model([rvf.minimize(x + n), rvf.minimize(-x - 2 * n)], [x + n <= 1])
    known = [*slicer_of(rvf.solve(model)).slices([(1,)])]
    partial = extended_result(rvf.solve(model, time_limit=0), known, 600)
    right = {"segments": [[(0, 0), (1, -1)]], "points": [(1, -2)]}
    assert rvf.check(model, right, tol=0).ok and not rvf.check(partial, right, tol=0).findings


def test_the_candidate_gives_the_size_for_a_relative_tolerance():
    n = rvf.binary("n")
    model = rvf.Model([rvf.minimize(1 + 99 * n), rvf.minimize(10 - 9 * n)])
    options = {"candidate": [(0,), (1,)], "kind": "parts", "rel_tol": "1/10"}
    assert rvf.check(stopped(model), **options).tolerance >= (10, 1)
    small = [(1, 9), (90, 1)]
    assert rvf.check(model, small, rel_tol="1/10").ok
    assert not rvf.check(stopped(model), small, rel_tol="1/10").findings


def test_a_stopped_run_of_an_unbounded_model_is_refused():
    model = rvf.Model([rvf.maximize(rvf.continuous("x")), rvf.maximize(rvf.binary("n"))])
    with pytest.raises(rvf.InputError, match="without end"):
        rvf.check(model, [(1,)], kind="parts", time_limit=0)
    assert not rvf.check(example(1), [], time_limit=10**400).undecided


def test_parts_and_values_are_refuted_too():
    partial = stopped(example(1), 2)
    kinds = {f.kind for f in rvf.check(partial, {"integer_parts": [[1, 1], [7, 7]]}).findings}
    assert kinds == {"missing", "unattainable"}
    values = {"values": [{"zeta": [-9], "value": 6}, {"zeta": [-35], "value": 47}]}
    report = rvf.check(partial, values)
    assert [f.dominated_by for f in report.findings] == [(5, -10)] and report.undecided == 1


@pytest.mark.parametrize("model", [family("lotsizing", 8, 1), rvf.knapsack(14, 3, 1)])
def test_aiming_beats_each_point_and_fills_a_gap(model):
    truth, nothing = rvf.solve(model), rvf.solve(model, time_limit=0)
    points = list(truth.frontier.sample(5))

    def aimed_at(candidate):
        corners = [signed(model.signs, point) for point in candidate]
        slices = list(aimed_slices(Problem.of(model), corners))
        return rvf.check(extended_result(nothing, slices, 600), candidate)

    worse = [[a + s * abs(a) / 50 for a, s in zip(p, model.signs, strict=True)] for p in points]
    report = aimed_at(worse)
    assert {f.point for f in report.findings if f.kind == "dominated"} == set(map(tuple, worse))
    assert report.undecided == 0
    assert {f.kind for f in aimed_at([points[0], points[-1]]).findings} == {"missing"}


def test_the_stages_keep_what_each_found():
    model = family("lotsizing", 6, 2)
    truth, limits = rvf.solve(model), []

    def solve(seconds):
        limits.append(seconds)
        return stopped(model, 9)

    known = best_known(stopped(model, 2), candidate_from([[9999, 9999]], model), 600, solve)
    assert len(limits) == 1 and known.frontier.ideal[0] == truth.frontier.ideal[0]
    assert known.frontier.ideal[1] <= stopped(model, 9).frontier.ideal[1]
    assert_gap_holds(known, truth)


def test_what_aiming_found_outlasts_a_search_that_finds_nothing():
    model = family("lotsizing", 6, 2)
    nothing, candidate = rvf.solve(model, time_limit=0), [[9999, 9999]]
    known = best_known(nothing, candidate_from(candidate, model), 600, lambda _: nothing)
    assert "dominated" in {finding.kind for finding in rvf.check(known, candidate).findings}
