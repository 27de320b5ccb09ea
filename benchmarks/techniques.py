"""What each technique of the search gains: seconds with all of them, and with one switched off.

./run python benchmarks/techniques.py [TECHNIQUE ...]
"""

import gc
import sys
from functools import cache

from structured import model_of
from timing import processor_seconds, record

import rvf_exact as rvf
from rvf_exact.search.branch_and_bound.settings import configured

MODELS = {
    "totals": ("wide_bounds_1000",),
    "implied_integers": ("scheduling 7",),
    "Proposals": ("roster 24", "fctp 6", "lotsizing 24"),
    "Diving": ("mixed_binary 80",),
    "LocalSearch": ("knapsack 60",),
    "Propagation": ("centdian 30", "bottleneck 15", "gap 20"),
    "ReducedCostFixing": ("knapsack 60",),
    "Exhausting": ("scheduling 8", "port_stay", "gap 20"),
    "LazyZones": ("seven_goals",),
    "Refining": ("mixed_uflp_16_1",),
    "symmetry": ("bins 10",),
    "split_cuts": ("lotsizing 24",),
    "PseudoCosts": ("gap 20", "reserve 7", "fctp 6"),
}
LONGEST, MOST_TIMES_SLOWER = 60, 3


@cache
def measured(name, without=None, limit=LONGEST):
    """Processor seconds, with those of HiGHS's child processes; nodes; and the result."""
    steps = [0]
    model, start = model_of(name), processor_seconds()
    with configured(without=(without,)):
        result = rvf.solve(
            model,
            method="branch-and-bound",
            time_limit=limit,
            progress=lambda now: steps.append(now.steps),
        )
    return processor_seconds() - start, steps[-1], result


def main(names):
    gc.set_threshold(100_000, 50, 100)  # as the rvf command does
    rvf.solve(rvf.knapsack(10), method="branch-and-bound")  # so that no row pays for loading HiGHS
    header = "technique, on a model", "with", "without", "ratio", "nodes with", "nodes without"
    for technique in names or MODELS:
        for name in MODELS[technique]:
            seconds, nodes, truth = measured(name)
            slower, more, result = measured(name, technique, 1 + MOST_TIMES_SLOWER * seconds)
            over = "> " * (result.status == "partial")
            assert over or result.frontier == truth.frontier
            times = f"{seconds:.1f}", f"{over}{slower:.1f}", f"{over}{slower / seconds:.2f}"
            record("Techniques", header, (f"{technique}, {name}", *times, nodes, f"{over}{more}"))


if __name__ == "__main__":
    main(sys.argv[1:])
