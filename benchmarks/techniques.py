"""What each technique of the search gains: seconds with all of them, and with one switched off.

./run python benchmarks/techniques.py [TECHNIQUE ...]
"""

import gc
import sys
from functools import cache

from structured import model_of
from timing import line, processor_seconds

import rvf_exact as rvf
from rvf_exact.search.branch_and_bound import driver

ALL = driver.TECHNIQUES
WEAK = "lotsizing 24", "fctp 6", "gap 20", "scheduling 7", "uflp 15"
MODELS = {
    "TiedSums": ("wide_bounds_1000",),
    "Scouting": ("mixed_binary 80", "mixed_binary3 26", "assignment 15"),
    "LocalSearch": ("knapsack 60", "knapsack3 25"),
    "Dividing": ("knapsack3 30", "mixed_binary 80", "mixed_binary3 26"),
    "Fixing": ("knapsack 60", "knapsack3 25", "assignment 15"),
    "Refining": ("mixed_binary 80", "mixed_binary3 26", "lotsizing 24"),
    "SplitRows": WEAK,
    "Proposals": WEAK,
    "PseudoCosts": WEAK,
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
    header = "technique", "model", "with", "without", "ratio", "nodes with", "nodes without"
    print(line(header), line(["---"] * len(header)), sep="\n")
    for technique in names or [each.__name__ for each in ALL]:
        for name in MODELS[technique]:
            seconds, nodes, truth = measured(name)
            slower, more, result = measured(name, technique, 1 + MOST_TIMES_SLOWER * seconds)
            over = "> " * (result.status == "partial")
            assert over or result.frontier == truth.frontier
            times = f"{seconds:.1f}", f"{over}{slower:.1f}", f"{over}{slower / seconds:.2f}"
            print(line((technique, name, *times, nodes, f"{over}{more}")), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
