"""``auto``: enumeration where parts or states are few, and branch and bound elsewhere."""

import math
from dataclasses import replace

from rvf_exact.geometry.rational import Vector
from rvf_exact.model.box import Box, search_box
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, Outcome
from rvf_exact.search import enumeration
from rvf_exact.search.toolkit import TOOLKIT

_MOST_PARTS_TO_ENUMERATE = 64  # so many small slices take as long as loading NumPy and HiGHS
_MOST_CHOICES_TO_LIST, _MOST_ENTRIES_TO_LIST = 200, 50_000  # beyond, it would only give up


def is_small(problem: Problem, box: Box) -> bool:
    """Whether enumerating is quicker than setting up branch and bound."""
    ranges = (int((high or 0) - (low or 0)) + 1 for low, high in box.bounds[: problem.integers])
    return math.prod(ranges) <= _MOST_PARTS_TO_ENUMERATE


def _suits_listing(problem: Problem, box: Box) -> bool:
    if problem.integers < len(problem.columns) or any(None in pair for pair in box.bounds):
        return False
    choices = sum(int((high or 0) - (low or 0)).bit_length() for low, high in box.bounds)
    return choices <= _MOST_CHOICES_TO_LIST and choices * len(problem.rows) <= _MOST_ENTRIES_TO_LIST


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    if is_small(problem, box := search_box(problem, TOOLKIT.simplex)):
        return replace(enumeration.run(problem, ideal, control), method="enumerate")
    # Imported here, since NumPy and HiGHS take longer to load than a small model takes to solve.
    if _suits_listing(problem, box) and control.max_steps is None:  # which counts nodes
        from rvf_exact.search.listing import listed

        if (outcome := listed(problem, box.bounds, ideal, control)) is not None:
            return replace(outcome, method="enumerate")
    from rvf_exact.search.branch_and_bound import frontier

    return replace(frontier.run(problem, ideal, control), method="branch-and-bound")
