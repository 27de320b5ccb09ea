"""Each promise against its definition by brute force, with the frontier and without it."""

import random
from fractions import Fraction
from itertools import permutations

import pytest

import rvf_exact as rvf
from rvf_exact.judging import check as checking
from rvf_exact.judging.promises import POINTWISE, PROMISES
from tests.oracle import Oracle
from tests.support import EXAMPLES, FAULTS, SEEDS, probes, tiny_model

LOTS = rvf.solve(rvf.read(EXAMPLES / "lots.lp"))
TINY = Fraction(1, 10**9)


@pytest.fixture
def without_frontier(monkeypatch):
    monkeypatch.setattr(checking, "_STEPS_FOR_THE_FRONTIER", 0)
    monkeypatch.setattr(checking, "_STEPS_OF_A_QUESTION", 0)


def standing(oracle, point):
    """The strongest promise that one point keeps. The data are too coarse for a smaller gap."""
    better = [a - sign * TINY for a, sign in zip(point, oracle.signs, strict=True)]
    if not oracle.covering(point):
        return None
    if oracle.covering(better):
        return "feasible"
    return "nondominated" if oracle.is_nondominated(point) else "weak"


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_single_points(seed, without_frontier):
    model, rng = tiny_model(seed, objectives=2 + seed % 2), random.Random(seed)
    truth, oracle = rvf.solve(model), Oracle(model)
    points = rng.sample(found := probes(oracle, truth.frontier, seed), min(3, len(found)))
    points += [tuple(a + rng.choice([0, 0, 1, -1]) for a in point) for point in points]
    for point in points or [(0,) * len(model.signs)]:
        kept = standing(oracle, point)
        wanted = POINTWISE[POINTWISE.index(kept) :] if kept else ()
        for promise in POINTWISE:
            whole, alone = (rvf.check(x, [point], promise=promise, tol=0) for x in (truth, model))
            assert whole.ok == alone.ok == (promise in wanted), (point, promise)
            assert whole.keeps[-3:] == wanted and {*alone.keeps} <= {*whole.keeps}
            for finding in (*whole.findings, *alone.findings):
                assert finding.kind == ("dominated" if kept else "unattainable")
                if kept:
                    pairs = zip(model.signs, model.image(finding.solution), point, strict=True)
                    gains = [sign * (b - a) for sign, a, b in pairs]
                    assert model.is_feasible(finding.solution) and min(gains) >= 0 and any(gains)
                    assert promise != "weak" or all(gains)
    for promise in PROMISES:
        for source in (truth, model):
            assert rvf.check(source, [], promise=promise).ok == (truth.status == "infeasible")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_keeps_lists_just_the_promises_that_pass(seed):
    model, rng = tiny_model(seed, objectives=2 + seed % 2), random.Random(seed)
    truth, corners = rvf.solve(model), Oracle(model).corners()

    def optimum(order):
        return min(corners, key=lambda p: [model.signs[k] * p[k] for k in order])

    optima = sorted({optimum(order) for order in permutations(range(len(model.signs))) if corners})
    assert rvf.check(truth, optima, promise="lexicographic", tol=0).ok
    assert not optima or not rvf.check(truth, optima[1:], promise="lexicographic").ok
    noisy = [[float(a) * (1 + rng.uniform(-1e-9, 1e-9)) for a in point] for point in optima * 2]
    assert rvf.check(truth, noisy, promise="lexicographic").ok or any(
        g.constant for g in model.objectives
    )
    whole = [cell.vertices for cell in truth.frontier]
    for given in (optima, noisy, whole, whole[1:], rng.sample(corners, min(3, len(corners)))):
        reports = [rvf.check(truth, given, promise=promise) for promise in PROMISES]
        assert {report.keeps for report in reports} == {tuple(r.promise for r in reports if r.ok)}


def test_a_grid_keeps_its_promise(cli):
    files = FAULTS / "grid_sample.lp", FAULTS / "grid_sample.csv"
    run = cli("check", *files, "--promise", "nondominated", "--json")
    assert (run.status, run.json["promise"], run.json["keeps"]) == (
        0,
        "nondominated",
        [*PROMISES[2:]],
    )
    assert cli("check", *files, "--promise", "weak", "--only", "extreme").status == 2
    rvf.assert_frontier(LOTS, [(670, 280)], promise="weak")
    with pytest.raises(AssertionError, match="not what its solver promises"):
        rvf.assert_frontier(LOTS, [(670, 280)], promise="nondominated")


def test_under_feasible_the_indicators_lead():
    lines = str(rvf.check(LOTS, [(700, 300), (500, 400)], promise="feasible")).split("\n")
    starts = [line.split(":")[0] for line in lines]
    assert (
        starts.index("Hypervolume ratio") < starts.index("Tolerance") < starts.index("unattainable")
    )


@pytest.mark.slow
def test_a_few_points_of_a_frontier_that_is_out_of_reach(cli, tmp_path):
    model = rvf.knapsack(60, 5)
    total = rvf.Objective([term for goal in model.objectives for term in goal.terms], "max")
    best = rvf.solve(rvf.Model([total], model.constraints)).frontier
    point = model.image(best.solution(best.cells[0].vertices[0]))
    worse, beyond = [point[0] - 1, *point[1:]], [point[0] + 1, *point[1:]]
    for given, kept in ((point, POINTWISE), ([a - 1 for a in point], ("feasible",)), (beyond, ())):
        for promise in POINTWISE:
            report = rvf.check(model, [given], promise=promise)
            assert report.complete and report.ok == (promise in kept)
    (path,), candidate = rvf.write(model, tmp_path / "m.lp"), tmp_path / "m.csv"
    candidate.write_text(",".join(map(str, worse)))
    assert cli("check", path, candidate, "--promise", "nondominated").status == 1
    assert cli("check", path, candidate, "--promise", "weak", "--time-limit", 0).status == 3


def test_an_unfinished_check_proves_a_missing_optimum():
    partial = rvf.solve(LOTS.model, method="cutting-plane", max_iterations=2)
    ends = [(510, 400), (770, 220)]
    assert not rvf.check(partial, ends, promise="lexicographic").findings
    report = rvf.check(partial, [(640, 280)], promise="lexicographic")
    assert report.findings and {f.point for f in report.findings} <= {*ends}


def test_parts_keep_promises_too():
    assert rvf.check(LOTS, LOTS.description, kind="parts").keeps == (*PROMISES[:5], "feasible")
    assert rvf.check(LOTS, [(1, 0, 0)], kind="parts", promise="feasible").ok
    with pytest.raises(rvf.InputError, match="about points"):
        rvf.check(LOTS, [(1, 0, 0)], kind="parts", promise="weak")
