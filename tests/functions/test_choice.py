"""Choosing a point, against a solve of the rule as a model of its own."""

import math
import random
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.model.model import minimised
from tests.support import EXAMPLES, SEEDS, tiny_model

LOTS = EXAMPLES / "lots.lp"


def lexicographic(model, goals, rows=()):
    """The model's point at the best of each goal in turn."""
    for goal in goals:
        found = rvf.solve(rvf.Model([rvf.minimize(goal)], [*model.constraints, *rows]))
        ((best,),) = found.frontier.cells[0].vertices
        rows = [*rows, goal <= best]
    return model.image(found.frontier.solution([best]))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_each_rule_gives_its_optimum(seed):
    model, rng = tiny_model(seed, 2 + seed % 2), random.Random(seed)
    if not (frontier := rvf.solve(model).frontier):
        return
    nothing = sum(0 * rvf.Expression(((v, Fraction(1)),)) for v in model.variables)
    goals = [rvf.Expression(g.terms, g.constant) + nothing for g in minimised(model).objectives]
    widths = [abs(a - b) for a, b in zip(frontier.ideal, frontier.nadir, strict=True)]
    weights, aim = [rng.randint(1, 3) for _ in goals], [rng.randint(-5, 5) for _ in goals]

    def weighted(factors):
        return lexicographic(
            model, [sum(w * g for w, g in zip(factors, goals, strict=True)), *goals]
        )

    def nearest(point):
        t, entries = rvf.continuous("t", -100), zip(goals, model.signs, point, widths, strict=True)
        shares = [(g - sign * a) / w for g, sign, a, w in entries if w]
        level = [g <= s * a for g, s, a in zip(goals, model.signs, frontier.nadir, strict=True)]
        return lexicographic(
            model, [t, sum(shares) + nothing, *goals], [s <= t for s in shares] + level
        )

    for chosen, point in (
        (frontier.choose(weights), weighted(weights)),
        (frontier.choose(knee=True), weighted([1 / (w or Fraction(1)) for w in widths])),
        (frontier.choose(near=aim), nearest(aim)),
        (frontier.choose(), nearest(frontier.ideal)),
    ):
        assert chosen.point == point == model.image(chosen.solution) and point in frontier
        assert model.is_feasible(chosen.solution)
        z, zeta = frontier.value_function(), point[1:]
        for k, trade in enumerate(chosen.trade_offs[1:]):
            step = [model.signs[k + 1] * (j == k) for j in range(len(zeta))]
            assert trade.saves == abs(z.derivative(zeta, step))
            assert trade.costs == abs(z.derivative(zeta, [-a for a in step]))


def test_an_open_end_is_never_chosen_and_a_jump_is_named():
    frontier = rvf.solve(rvf.read(LOTS)).frontier
    assert frontier.choose(near=(610, 400)).point == (510, 400)
    co2 = frontier.choose(near=(640, 280)).trade_offs[1]
    assert co2 == ("co2", "cost", math.inf, Fraction(1, 4), (740, 280), None)


def test_the_command(cli, tmp_path):
    run = cli("choose", LOTS, "--weights", "1,2", "--json", "--table", tmp_path / "plan.csv")
    assert (run.json["point"], run.json["solution"]["make_apr"]) == (["640", "280"], "50")
    assert (tmp_path / "plan.csv").read_text().split()[1] == "640,280,2,1,0,1,50,0,30,30,0"
    assert "a jump to just past (740, 280)" in cli("choose", LOTS, "--weights", "1,2").out
    for words in (
        ["--weights", "1,0"],
        ["--weights", "1"],
        ["--near", "inf,1"],
        ["--knee", "--near", "1,1"],
    ):
        assert cli("choose", LOTS, *words).status == 2
    cli("solve", LOTS, "--max-iterations", 1, "-o", tmp_path / "partial.json")
    run = cli("choose", tmp_path / "partial.json")
    assert run.status == 3 and "may be dominated" in run.out
