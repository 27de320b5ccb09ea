"""From a problem to the form that a tree is grown on: presolve, and if it is weak, strengthen.

A *presolver* is a function from a reduced problem to a smaller one, with the lines that prove it.
A *strengthener* does the same for a form whose relaxation is weak, and the tree then restarts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from rvf_exact.geometry.rational import Interval
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.branching.lazy_zones import LazyZones
from rvf_exact.search.branch_and_bound.branching.pseudo_costs import PseudoCosts
from rvf_exact.search.branch_and_bound.cuts.rounds import distance_to_relaxation, split_cuts
from rvf_exact.search.branch_and_bound.domains.exhausting import Exhausting
from rvf_exact.search.branch_and_bound.domains.propagation import Propagation
from rvf_exact.search.branch_and_bound.domains.reduced_costs import ReducedCostFixing
from rvf_exact.search.branch_and_bound.form import IntegerForm, IntegerRow, Reduced
from rvf_exact.search.branch_and_bound.heuristics.diving import Diving
from rvf_exact.search.branch_and_bound.heuristics.local_search import LocalSearch
from rvf_exact.search.branch_and_bound.heuristics.proposals import Proposals
from rvf_exact.search.branch_and_bound.heuristics.refining import Refining
from rvf_exact.search.branch_and_bound.presolve.implied_integers import implied_integers
from rvf_exact.search.branch_and_bound.presolve.symmetry import symmetry
from rvf_exact.search.branch_and_bound.presolve.totals import totals
from rvf_exact.search.branch_and_bound.settings import current
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.search import Techniques


@dataclass(frozen=True)
class Pipeline:
    presolvers: Sequence[Callable[[Reduced], Reduced]]
    strengtheners: Sequence[Callable[[IntegerForm], IntegerForm]]
    techniques: Techniques

    def presolved(
        self, problem: Problem, bounds: Sequence[Interval], sums: tuple[IntegerRow, ...] = ()
    ) -> IntegerForm:
        """Sums that are given, as by a checkpoint, become the totals."""
        reduced = Reduced(problem, tuple(bounds), problem, tuple(bounds), sums)
        for presolver in self.presolvers:
            reduced = reduced if presolver.__name__ in current.get().without else presolver(reduced)
        return IntegerForm.of(reduced)

    def restarted(
        self,
        incumbent: Incumbent,
        tolerance: float | None = 1,
        first: Callable[[], None] = lambda: None,
    ) -> Incumbent | None:
        """The same parts on a stronger form, if the relaxation is weak or there is no tolerance.

        ``first`` is called once that is known, and may still add parts.
        """
        if not is_weak(incumbent, tolerance):
            return None
        first()
        form = _widened(incumbent)
        for strengthener in self.strengtheners:
            form = form if strengthener.__name__ in form.settings.without else strengthener(form)
        stronger = Incumbent.of(form, incumbent.slices.since(), incumbent.patches)
        stronger.empty = incumbent.empty
        return stronger


def is_weak(incumbent: Incumbent, tolerance: float | None) -> bool:
    form, points = _widened(incumbent), incumbent.staircase.T
    return (
        tolerance is None
        or form.has_prisms
        or distance_to_relaxation(form, points) > form.settings.weak * form.size * tolerance
    )


def _widened(incumbent: Incumbent) -> IntegerForm:
    """Its widths are the known points', since a weak relaxation's frontier can be far narrower."""
    form, points = incumbent.form, incumbent.staircase.T
    ranges = np.ptp(points, axis=0).tolist() if len(points) else form.widths
    return replace(form, widths=tuple(map(max, ranges, form.widths)), is_weak=True)


FRONTIER = Pipeline(
    presolvers=(implied_integers, totals),
    strengtheners=(symmetry, split_cuts),
    techniques=(
        *(Proposals, Diving, LocalSearch, Exhausting),
        *(Propagation, ReducedCostFixing, LazyZones, Refining, PseudoCosts),
    ),
)
# No heuristic is among them, since one would find the frontier ahead of the RVF Algorithm.
SUBPROBLEM = Pipeline([totals], [split_cuts], [ReducedCostFixing, Refining, PseudoCosts])
