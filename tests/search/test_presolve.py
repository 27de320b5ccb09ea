"""Implied integers, symmetry and propagation: forced on, and held to enumeration."""

import json
import random
from dataclasses import replace
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.certificate import checker
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.model.box import search_box
from rvf_exact.model.implied_integers import implied_scales
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound import frontier, prove
from rvf_exact.search.branch_and_bound.form import IntegerForm, Reduced
from rvf_exact.search.branch_and_bound.pipeline import FRONTIER
from rvf_exact.search.branch_and_bound.presolve import symmetry as swapping
from rvf_exact.search.branch_and_bound.presolve.implied_integers import implied_integers
from rvf_exact.search.branch_and_bound.presolve.symmetry import symmetry
from rvf_exact.search.toolkit import TOOLKIT
from tests.support import (
    FAULTS,
    SEEDS,
    assert_certified,
    assert_gap_holds,
    family,
    points_of,
    proof_of,
)

SEARCH = {"method": "branch-and-bound"}


@pytest.fixture
def forced(at_once, settings):
    settings(without=("Proposals",))


def machines_model(seed):
    """Like machines, or a ring of them, with a longest load, a big M, and at times a flaw."""
    rng = random.Random(seed)
    count, top = rng.choice([(2, 1), (3, 1), (2, 2)])
    sizes = [Fraction(rng.randint(1, 6), rng.choice([1, 1, 2, 10])) for _ in range(5 - count)]
    x = [[rvf.integer(f"x{i}_{k}", 0, top) for k in range(count)] for i in range(len(sizes))]
    used = [rvf.binary(f"y{k}") for k in range(count)]
    most = rvf.continuous("most", rng.choice([0, 0, "1/3"]))
    least = rvf.continuous("least", 0, rng.choice([4, "7/2"]))
    extra = [rvf.continuous(f"extra{k}", 0, 2) for k in range(count)]
    rows = [rng.choice([sum(row) == top, sum(row) >= 1, sum(row) <= top]) for row in x]
    share, big, is_ring = rng.choice([0, 0, 1, 2]), rng.choice([6, 1000]), rng.random() < 0.3
    for k in range(count):
        load = sum(size * row[k] for size, row in zip(sizes, x, strict=True))
        rows += [load <= big * used[k], load - share * extra[k] <= most]
        rows += [least <= load + big * (1 - used[k])]
        rows += [x[0][k] + x[1][k - 1] <= top] * is_ring
    goals = [
        rng.choice([most, most - least, 2 * most + sum(extra)]),
        rng.choice([sum(used), sum(used) + sum(extra), -sum(map(sum, x))]),
        rng.choice([-least, -sum(x[0]), most - sum(used), sum(used) + used[0]]),
    ]
    return rvf.Model(map(rvf.minimize, goals[: 2 + seed % 2]), rows)


def rounding_model(seed):
    """Rows that are, or just fail to be, differences of continuous variables."""
    rng = random.Random(seed)
    n = [rvf.integer(f"n{j}", *rng.choice([(0, 1), (-1, 2)])) for j in range(3)]
    x = [
        rvf.continuous(f"x{j}", rng.choice([0, -2, "-1/2"]), rng.choice([5, "9/2"]))
        for j in range(3)
    ]

    def expression(variables, entries):
        return sum(rng.choice(entries) * variable for variable in variables)

    rows = [
        expression(x, [0, 0, 0, 1, -1, 1, -1, 2]) + expression(n, range(-3, 4))
        >= Fraction(rng.randint(-6, 3), rng.choice([1, 1, 3]))
        for _ in range(3)
    ]
    signed = [rng.choice([1, -1]) * variable for variable in x]
    goals = (expression(signed, [0, 0, 1, 2]) + expression(n, range(-2, 3)) for _ in range(2))
    return rvf.Model(map(rvf.minimize, goals), rows)


@pytest.mark.parametrize("make", [machines_model, rounding_model])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_they_change_no_frontier(make, seed, forced, tmp_path):
    model, saved = make(seed), tmp_path / "checkpoint"
    result, truth = rvf.solve(model, **SEARCH), rvf.solve(model, method="enumerate")
    assert (result.status, result.frontier) == (truth.status, truth.frontier)
    assert_certified(result)
    for steps in (2, 3):
        if (
            stopped := rvf.solve(model, checkpoint=saved, max_iterations=steps)
        ).status == "partial":
            assert_gap_holds(stopped, truth)
    assert rvf.solve(model, checkpoint=saved).frontier == truth.frontier
    try:
        assert rvf.solve(model, method="cp-sat").frontier == truth.frontier
    except rvf.InputError as error:
        assert "cannot be taken as one" in str(error)


@pytest.mark.parametrize("flaw", ["upper", "lower", "goal", "entry", "side", "kind"])
@pytest.mark.parametrize("is_first", [True, False])
def test_columns_that_are_alike_but_for_one_thing_are_not_swapped(flaw, is_first, forced):
    def twin(name, is_odd):
        def pick(what, odd, usual):
            return odd if is_odd and flaw == what else usual

        count = rvf.integer(name, pick("lower", -2, 0), pick("upper", 5, 3))
        extra = pick("kind", rvf.integer, rvf.continuous)(f"{name}_extra", 0, 9)
        row = pick("entry", 3, 2) * extra >= 3 * count - pick("side", 4, 2)
        return count, pick("goal", 2, 1) * extra, row

    (a, p, first), (b, q, second) = twin("a", is_first), twin("b", not is_first)
    model = rvf.Model([rvf.maximize(a + b), rvf.minimize(p + q + a + b)], [first, second])
    result = rvf.solve(model, **SEARCH)
    assert result.frontier == rvf.solve(model, method="enumerate").frontier
    assert_certified(result)


def form_of(model):
    problem = Problem.of(model)
    return IntegerForm.of(Reduced(problem, problem.bounds, problem, problem.bounds))


def four_machines():
    small, large = ([rvf.binary(f"{name}{k}") for k in range(4)] for name in "ab")
    rows = [2 * a + 3 * b <= 4 for a, b in zip(small, large, strict=True)]
    goals = [rvf.maximize(sum(small)), rvf.maximize(sum(large))]
    return form_of(rvf.Model(goals, rows, [*small, *large]))


def propose(monkeypatch, *images):
    monkeypatch.setattr(swapping, "proposed_in_child", lambda *_: images)


@pytest.mark.parametrize("orders", [(), ("3120", "0321", "0132"), ("3120", "1230")])
def test_like_machines_chain_in_the_order_that_checkpoints_rest_on(orders, monkeypatch):
    """Whichever generators of the group are proposed."""
    if orders:
        propose(monkeypatch, *([int(k) + j for j in (0, 4) for k in each] for each in orders))
    (*_, order, swaps) = symmetry(four_machines()).proof[-1]
    assert order == [4, 5, 6, 7, 0, 1, 2, 3]
    neighbours = [{k: k + 1, k + 1: k, k + 4: k + 5, k + 5: k + 4} for k in range(3)]
    assert all(swap in [dict(pairs) for pairs, _ in swaps] for swap in neighbours)


def test_a_false_proposal_of_a_swap_is_dropped(monkeypatch):
    """One breaks a row, one is no permutation, and one changes an objective."""
    a, b, c, d = map(rvf.binary, "abcd")
    form = form_of(rvf.Model([rvf.maximize(a + b + c + 2 * d)], [a + b <= 1], [a, b, c, d]))
    propose(monkeypatch, [2, 1, 0, 3], [0, 1, 0, 3], [0, 1, 3, 2])
    assert symmetry(form) is form
    propose(monkeypatch, [1, 0, 2, 3])
    assert symmetry(form).rows[len(form.rows) :] == (((0, 1), (1, -1)),)


def test_without_integer_columns_nothing_is_swapped():
    x, y = (rvf.continuous(name, upper=1) for name in "xy")
    assert symmetry(form := form_of(rvf.Model([rvf.minimize(x + y)], [x + y >= 1]))) is form


def scales_of(model):
    problem = Problem.of(model)
    box = search_box(problem, TOOLKIT.simplex, continuous=True)
    return {problem.columns[j].name: s for j, s in implied_scales(problem, box.bounds)}


def test_which_variables_are_whole():
    assert scales_of(family("bins", 6)) == {"heaviest": 1}
    assert set(scales_of(family("scheduling", 3))) == {"C0", "C1", "C2", "Tmax"}
    assert scales_of(family("items", 2)) == {}
    n, x = rvf.binary("n"), rvf.continuous("x")
    assert scales_of(rvf.Model([rvf.maximize(x)], [4 * x <= 3 * n + 2])) == {"x": -4}
    assert scales_of(rvf.Model([rvf.maximize(x), rvf.minimize(x)], [x <= n])) == {}


def test_crews():
    result = rvf.solve(rvf.read(FAULTS / "crews_span.lp"), max_iterations=10_000)
    assert points_of(result) == {(101, 2), (85, 1), (0, 0)}
    assert_certified(result)


@pytest.mark.parametrize(("name", "size"), [("bins", 9), ("scheduling", 5), ("centdian", 10)])
def test_families_agree_with_cp_sat(name, size, forced):
    result = rvf.solve(model := family(name, size), max_iterations=5000)
    assert points_of(result) == points_of(rvf.solve(model, method="cp-sat"))
    assert_certified(result)


def test_a_false_witness_is_rejected(forced):
    def rejection(model, *arguments):
        document = result_document(result := rvf.solve(model))
        lines = proof_of(result)
        at = next(i for i, line in enumerate(lines) if line.startswith('["frontier"')) + 1
        step = json.dumps(["witness", *arguments])
        return checker.verify(document["model"], document, [*lines[:at], step]).split(": ")[-1]

    a, b, c = map(rvf.binary, "abc")
    x, y = (rvf.continuous(name, upper=4) for name in "xy")
    rows = [2 * x >= a + b + 1, x + y >= 2 * c + 1]
    model = rvf.Model([rvf.minimize(x + y), rvf.maximize(a + b + c)], rows)
    a, b, c, x, y = (
        Problem.of(model).columns.index(v) for v in sorted(model.variables, key=lambda v: v.name)
    )
    accepted, swap = "the proof is not finished", [[a, b], [b, a]]
    assert rejection(model, [], [a, b, c], [[swap, 1]]) == accepted
    for order, pairs in (
        ([a, c], swap),
        ([a, b, c], [[a, c], [c, a]]),
        ([a, b, c], [[a, b]]),
        ([], [[x, y], [y, x]]),
    ):
        assert rejection(model, [], order, [[pairs, 1]]) == "a swap changes the problem"
    for scales in ([[x, 2]], [[y, 1]], [[x, 2], [y, 2]]):
        assert rejection(model, scales, [], []) == "rounding may break a row"
    alone = rvf.Model(model.objectives, rows[:1], model.variables)
    assert rejection(alone, [[x, 2]], [], []) == accepted
    assert rejection(alone, [[x, 1]], [], []) == "rounding may break a row"
    assert rejection(alone, [[x, -2]], [], []) == "an objective would get worse"
    assert (
        rejection(alone, [[a, 2]], [], [])
        == rejection(alone, [[x, 0]], [], [])
        == "a scale is wrong"
    )


def test_no_column_is_made_whole_unless_an_objective_gains_steps():
    n, x, y = rvf.binary("n"), rvf.continuous("x", upper=3), rvf.continuous("y", upper=3)
    for first, count in ((x + n, 1), (x + y + n, 0)):
        problem = Problem.of(
            rvf.Model([rvf.minimize(first), rvf.minimize(y - n)], [x >= n, 100003 * y >= n])
        )
        assert len(implied_scales(problem, problem.bounds)) == 1
        reduced = implied_integers(Reduced(problem, problem.bounds, problem, problem.bounds))
        assert reduced.problem.integers - problem.integers == len(reduced.proof) == count


def singleton_rows(reduced):
    """A toy presolver: a row with one integer variable becomes its bound."""
    bounds, lines, problem = [*reduced.bounds], [], reduced.problem
    for i, (row, (_, side)) in enumerate(zip(problem.rows, problem.row_bounds, strict=True)):
        if len(row) == 1 and side is not None and row[0][0] < problem.integers and row[0][1] > 0:
            ((j, entry),) = row
            bounds[j] = bounds[j][0], min(bounds[j][1], Fraction(side // entry))
            lines.append(("implied", j, -1, [[i, -1]]))
    return reduced.after(*lines, bounds=bounds)


def forged_bound(reduced):
    return reduced.after(bounds=[(Fraction(0), Fraction(1)), *reduced.bounds[1:]])


@pytest.mark.parametrize("toy", [singleton_rows, forged_bound])
def test_a_presolver_carries_its_own_proof(toy, monkeypatch):
    x, y = rvf.integer("x", upper=9), rvf.integer("y", upper=9)
    model = rvf.Model([rvf.maximize(x + y), rvf.minimize(2 * x + 3 * y)], [2 * x <= 7, x + y <= 8])
    with_toy = replace(FRONTIER, presolvers=(toy, *FRONTIER.presolvers))
    for module in (frontier, prove):
        monkeypatch.setattr(module, "FRONTIER", with_toy)
    document = result_document(result := rvf.solve(model, **SEARCH))
    lines = proof_of(result)
    is_sound = toy is singleton_rows
    assert (result.frontier == rvf.solve(model, method="enumerate").frontier) == is_sound
    assert (checker.verify(document["model"], document, lines) is None) == is_sound
    assert ('["implied",0,-1,[[0,-1]]]' in lines) == is_sound
