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
        scales = whole_scales(problem, bounds) if problem.integers else ()
        reals = range(problem.integers, len(bounds))
        terms = ({j for j in reals if costs[j]} for costs in problem.objectives)
        # Unless that puts an objective on steps, the new columns only lengthen a proof.
        return scales if any(own and own <= dict(scales).keys() for own in terms) else ()
