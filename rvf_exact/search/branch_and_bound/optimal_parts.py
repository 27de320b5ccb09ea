"""Listing every integer part that attains one optimum, with the same bounds as the search."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import floor

import numpy as np

from rvf_exact.model.box import Box
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem
from rvf_exact.search.branch_and_bound.domains.reduced_costs import ReducedCostFixing
from rvf_exact.search.branch_and_bound.form import IntegerForm, Reduced
from rvf_exact.search.branch_and_bound.lp.dual_bounds import DualBound
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node, root
from rvf_exact.search.branch_and_bound.tree.search import Search
from rvf_exact.search.branch_and_bound.tree.visit import Visit


class _Collector(Search):
    """It keeps no incumbent, so a zone stays until the node has no solution left in it."""

    def __init__(self, form: IntegerForm) -> None:
        super().__init__(Incumbent(form), [ReducedCostFixing])
        self.found: list[Part] = []

    def _add_new(self, visit: Visit, part: Part) -> bool:
        return False

    def _around_known(self, visit: Visit, part: Part, cut: DualBound | None) -> list[Node]:
        free = np.flatnonzero(visit.lower < visit.upper)
        if not len(free):
            self.found.append(tuple(visit.lower.tolist()))
            return visit.close()
        j = int(free[0] if cut is None else free[abs(cut.reduced[free]).argmax()])
        return visit.isolate(j, part[j])

    def _at_uncovered(self, visit: Visit, part: Part) -> list[Node]:
        return self._around_known(visit, part, None)


def optimal_parts(problem: Problem, box: Box, optimum: Fraction) -> Iterator[Part]:
    """The problem has one objective, and rows that keep it to the optimum."""
    form = IntegerForm.of(Reduced(problem, tuple(box.bounds), problem, box.bounds))
    search = _Collector(form)
    (level,) = form.coordinates((optimum,))
    stack = [replace(root(form), corners=form.array([[floor(level) + 1]]))]
    while stack:
        stack[-1:] = search.expand(stack[-1])
        while search.found:
            if search.slicer.slice(part := search.found.pop()) is not None:
                yield part
