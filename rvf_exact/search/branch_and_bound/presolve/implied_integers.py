"""Implied integers become integer columns, so that an objective in them moves in steps.

After Achterberg and others, "Presolve reductions in mixed integer programming" (2020). The parts
that tie with a known point then lie clear outside its zones, and propagation can round bounds.
"""

from rvf_exact.model.implied_integers import implied_scales, with_implied_integers
from rvf_exact.search.branch_and_bound.form import Reduced


def implied_integers(reduced: Reduced) -> Reduced:
    problem, bounds = reduced.problem, reduced.bounds
    scales = implied_scales(problem, bounds) if problem.integers else ()
    reals = range(problem.integers, len(bounds))
    terms = ({j for j in reals if costs[j]} for costs in problem.objectives)
    if not any(own and own <= dict(scales).keys() for own in terms):
        return reduced  # the new columns would only lengthen a proof
    problem, bounds = with_implied_integers(problem, bounds, scales)
    return reduced.after(("witness", scales, [], []), problem=problem, bounds=bounds)
