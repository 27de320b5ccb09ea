"""The steps of a proof that visit an LP's facets. Each lists only what changes."""

from collections.abc import Iterator
from typing import Any

from rvf_exact.geometry.rational import exact, primitive
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.form import primitive_row
from rvf_exact.search.lp.basis import ZERO
from rvf_exact.search.lp.image import Objectives
from rvf_exact.search.lp.sparse_simplex import SparseSimplex
from rvf_exact.search.lp.tour import tour


def facet_steps(problem: Problem, image: UpperImage) -> Iterator[list[Any]]:
    """For the rule ``facets``, in a problem with no integer variables: a dual for each facet."""
    simplex = problem.relaxation(make_lp=SparseSimplex)
    assert isinstance(simplex, SparseSimplex)
    goals, count = problem.objective_variables, simplex.columns
    varying = [k for k, costs in zip(goals, problem.objectives, strict=True) if any(costs)]
    factors = [exact(primitive_row(row)[1]) for row in problem.rows]
    wanted = {primitive([-a for a in facet.row[:-1]]) for facet in image.facets}
    simplex.touched = touched = set(range(goals.start))
    old, at_upper = [[ZERO] * len(goals)] * len(factors), set[int]()
    for _, weights in tour(simplex, Objectives(goals, problem.constants, varying), image, True):
        if weights in wanted:
            wanted.remove(weights)
            rates, multipliers = simplex.track(goals), []
            changed = sorted(k for k in touched if k < goals.start)
            for i in (k - count for k in changed if k >= count):
                if (new := [each.get(count + i, ZERO) for each in rates]) != old[i]:
                    multipliers.append([i, [str(a / factors[i]) for a in new]])
                    old[i] = new
            flips = [k for k in changed if simplex.is_at_upper(k) != (k in at_upper)]
            at_upper.symmetric_difference_update(flips)
            touched.clear()
            yield [weights, multipliers, flips]
