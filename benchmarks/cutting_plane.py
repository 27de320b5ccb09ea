"""The paper's algorithm against the default method, and with its tree dropped in each iteration.

    ./run python benchmarks/cutting_plane.py [PICTURE]

It updates two tables of results.md. Given a file name, it draws θ instead.
"""

import gc
import sys
from unittest.mock import patch

import peers
from matplotlib.figure import Figure
from structured import model_of
from timing import processor_seconds, record

import rvf_exact as rvf
from rvf_exact.search.branch_and_bound.subproblem import TreeSubproblem
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent

COMPLETE = "knapsack 50", "knapsack3 25", "lotsizing 12", "boland_40_6"
LARGE, FIRST_ITERATIONS, COLD_SOLVES = "two_rows 200", 6, 60
OUT_OF_REACH, SECONDS = "mixed_binary 320", 60
METHOD = {"method": "cutting-plane"}


def timed(model, **options):
    start = processor_seconds()
    result = rvf.solve(model, **options)
    return processor_seconds() - start, result


def from_the_root(model, **options):
    """The slices found so far are kept, so this measures the tree alone."""
    solve = TreeSubproblem.solve

    def replanted(self, known):
        self.plant(Incumbent.of(self.found.form, self.found.slices.since()))
        return solve(self, known)

    with patch.object(TreeSubproblem, "solve", replanted):
        return timed(model, **METHOD, **options)


def tables():
    header = "model", "iterations", "default", "cutting-plane", "ratio", "with a new tree each time"
    for name in COMPLETE:
        (usual, truth), (seconds, result) = (timed(model_of(name), **o) for o in ({}, METHOD))
        assert result.frontier == truth.frontier
        cold, again = from_the_root(model_of(name), time_limit=SECONDS)
        cold = f"{'> ' * (again.status == 'partial')}{cold:.1f}"
        times = (f"{a:.1f}" for a in (usual, seconds, seconds / usual))
        record("The paper's method", header, (name, len(result.trace), *times, cold))
    seconds, result = timed(model := model_of(LARGE), max_iterations=FIRST_ITERATIONS, **METHOD)
    cold, _ = from_the_root(model, max_iterations=FIRST_ITERATIONS)
    cells = [rvf.Cell.point(step.point) for step in result.trace]
    highs = peers.replay(model, cells)[0] * COLD_SOLVES / len(cells)
    header = "model", "iterations", "cutting-plane", "with a new tree each time", "60 HiGHS solves"
    row = LARGE, len(result.trace), *(f"{a:.1f}" for a in (seconds, cold, highs))
    record("Its first iterations", header, row)


def draw(path):
    start, moments = processor_seconds(), {}
    result = rvf.solve(
        model_of(OUT_OF_REACH),
        time_limit=SECONDS,
        progress=lambda state: moments.setdefault(state.steps, processor_seconds() - start),
        **METHOD,
    )
    steps, thetas = range(1, len(result.trace) + 1), [float(step.theta) for step in result.trace]
    figure = Figure((8, 3), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, label, xs in (
        (left, "iteration", steps),
        (right, "seconds", map(moments.get, steps)),
    ):
        axes.step([*xs], thetas, ".-", where="post")
        axes.set(xlabel=label)
        axes.grid(alpha=0.3)
    left.set_ylabel("θ, in units of the first objective")
    figure.suptitle(
        "The proved error of the value function: a mixed binary model with 320 variables"
    )
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    gc.set_threshold(100_000, 50, 100)  # as the rvf command does
    rvf.solve(rvf.knapsack(10))  # so that no row pays for loading HiGHS
    draw(sys.argv[1]) if sys.argv[1:] else tables()
