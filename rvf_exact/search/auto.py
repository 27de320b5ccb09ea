"""``auto``: enumeration where there are few integer parts, and branch and bound elsewhere."""

import math
from dataclasses import replace

from rvf_exact.geometry.rational import Vector
from rvf_exact.model.box import Box, search_box
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, Outcome
from rvf_exact.search import enumeration
from rvf_exact.search.toolkit import TOOLKIT

_MOST_PARTS_TO_ENUMERATE = 64  # so many small slices take as long as loading NumPy and HiGHS


def is_small(problem: Problem, box: Box) -> bool:
    """Whether enumerating is quicker than setting up branch and bound."""
    ranges = (int((high or 0) - (low or 0)) + 1 for low, high in box.bounds[: problem.integers])
    return math.prod(ranges) <= _MOST_PARTS_TO_ENUMERATE


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    if is_small(problem, search_box(problem, TOOLKIT.simplex)):
        return replace(enumeration.run(problem, ideal, control), method="enumerate")
    # Imported here, since NumPy and HiGHS take longer to load than a small model takes to solve.
    from rvf_exact.search.branch_and_bound import frontier

    return replace(frontier.run(problem, ideal, control), method="branch-and-bound")
