"""What each technique of the search gains: seconds with all of them, and with one switched off.

./run python benchmarks/techniques.py [TECHNIQUE ...]
"""

import gc
import sys
from functools import cache

from structured import model_of
from timing import processor_seconds, record

import rvf_exact as rvf
from rvf_exact.search.branch_and_bound import driver

ALL = driver.TECHNIQUES
MODELS = {
    "TiedSums": ("wide_bounds_1000",),
    "WholeVariables": ("scheduling 7",),
    "Proposals": ("roster 24", "fctp 6", "lotsizing 24"),
    "Scouting": ("mixed_binary 80",),
    "LocalSearch": ("knapsack 60",),
    "Dividing": ("centdian 30",),
    "Propagation": ("centdian 30", "bins 10", "gap 20"),
    "Fixing": ("knapsack 60",),
    "Refining": ("mixed_uflp_16_1",),
    "Symmetry": ("bins 10",),
    "Tightening": ("items 8", "crews_span"),
    "SplitRows": ("lotsizing 24",),
    "PseudoCosts": ("scheduling 7", "fctp 6"),
}
LONGEST, MOST_TIMES_SLOWER = 60, 3


@cache
def measured(name, without=None, limit=LONGEST):
    """Processor seconds, with those of HiGHS's child processes; nodes; and the result."""
    driver.TECHNIQUES, steps = tuple(each for each in ALL if each.__name__ != without), [0]
    model, start = model_of(name), processor_seconds()
    result = rvf.solve(model, time_limit=limit, progress=lambda state: steps.append(state.steps))
    return processor_seconds() - start, steps[-1], result


def main(names):
    gc.set_threshold(100_000, 50, 100)  # as the rvf command does
    rvf.solve(rvf.knapsack(10))  # so that no row pays for loading HiGHS
    header = "technique, on a model", "with", "without", "ratio", "nodes with", "nodes without"
    for technique in names or [each.__name__ for each in ALL]:
        for name in MODELS[technique]:
            seconds, nodes, truth = measured(name)
            slower, more, result = measured(name, technique, 1 + MOST_TIMES_SLOWER * seconds)
            over = "> " * (result.status == "partial")
            assert over or result.frontier == truth.frontier
            times = f"{seconds:.1f}", f"{over}{slower:.1f}", f"{over}{slower / seconds:.2f}"
            record("Techniques", header, (f"{technique}, {name}", *times, nodes, f"{over}{more}"))


if __name__ == "__main__":
    main(sys.argv[1:])
