"""Continuous variables that are whole at no loss become integer columns; see ``model/whole.py``.

An objective in them then moves in steps, so that the parts which tie with a known point lie clear
outside its zones, and propagation can round their bounds.
"""

from collections.abc import Sequence

from rvf_exact.geometry.rational import Interval
from rvf_exact.model.problem import Problem
from rvf_exact.model.whole import Scales, whole_scales
from rvf_exact.search.branch_and_bound.technique import Technique


class WholeVariables(Technique):
    @staticmethod
    def scales(problem: Problem, bounds: Sequence[Interval]) -> Scales:
        return whole_scales(problem, bounds) if problem.integers else ()
