"""The tree of a certificate: the search runs again with the answer known, and says each step."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from rvf_exact.functions.envelope import Patch
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Interval, primitive
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers, primitive_row
from rvf_exact.search.branch_and_bound.lp.dual_bounds import POOL, DualBound
from rvf_exact.search.branch_and_bound.pipeline import FRONTIER
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import root
from rvf_exact.search.branch_and_bound.tree.prism_search import search_of
from rvf_exact.search.branch_and_bound.tree.zones import below
from rvf_exact.search.slices import PrimalSlicer

Emit = Callable[..., None]


def prove_tree(
    problem: Problem,
    bounds: Sequence[Interval],
    slices: Sequence[Slice],
    emit: Emit,
    patches: Sequence[Patch] = (),
) -> Iterator[None]:
    """It pauses after each node. A function's ``patches`` have the prisms that its proof lists."""
    incumbent = Incumbent.of(FRONTIER.presolved(problem, bounds), slices, patches)
    tolerance = None if incumbent.form.is_bottleneck else 1
    form = (incumbent := FRONTIER.restarted(incumbent, tolerance) or incumbent).form
    for line in (*form.proof, ("grid", form.scales)):
        emit(*line)
    # The slices' parts lack the columns that presolvers have added.
    logger = _ProofLogger(form, slices if form.problem.integers == problem.integers else (), emit)
    search, stack = search_of(incumbent, FRONTIER.techniques, logger), [root(form)]
    while stack:
        stack[-1:] = search.expand(stack[-1])
        yield


class _ProofLogger:
    """A dual bound is written only once a step uses it."""

    def __init__(self, form: IntegerForm, slices: Iterable[Slice], emit: Emit) -> None:
        self._numbers = [*range(len(form.problem.rows)), *form.cut_numbers]
        self._form, self._slicer, self._emit = form, PrimalSlicer(form.problem), emit
        self._slices: dict[Part, Slice | None] = {found.part: found for found in slices}
        self._unwritten: dict[int, Sequence[int]] = {}
        self._factors = [primitive_row(row)[1] for row in form.problem.rows]

    def cut(self, slot: int, cut: DualBound) -> None:
        self._unwritten[slot] = [*cut.weights.tolist(), *cut.multipliers.tolist()]

    def step(self, rule: str, *arguments: Any) -> None:
        size = self._form.size
        for slot in (
            np.asarray(arguments[0]).tolist()
            if rule in ("apply", "fix", "covered", "clear")
            else ()
        ):
            if duals := self._unwritten.pop(slot, None):
                pairs = zip(self._numbers, duals[size:], strict=False)
                self._emit("cut", slot, duals[:size], [[i, m] for i, m in pairs if m])
        if rule == "covered":
            corner = [None if a == self._form.unlimited else a for a in arguments[1].tolist()]
            arguments = (arguments[0], corner)
        self._emit(rule, *arguments)

    def leaf(self, part: Part, corner: Integers) -> bool:
        """Where the part is fixed, the cuts are its slice's facets. False if it is infeasible."""
        form = self._form
        if part not in self._slices:
            self._slices[part] = self._slicer.slice(part)
        if (found := self._slices[part]) is None:
            return False
        rows = {facet: Condition(form.row_of(facet.row)) for facet in found.image.facets}
        common = Cell(form.size, (*below(form, corner), *rows.values()))
        vertices = (1 << len(common.closure.points)) - 1
        facets = [
            f
            for f, row in rows.items()
            if any(row.row) and (common.is_empty or common.tight_mask(row.row) & vertices)
        ]
        for slot, (facet, duals) in enumerate(
            zip(facets, self._slicer.duals(part, facets), strict=True), POOL
        ):
            weights = (
                -facet.row[k] / scale for k, scale in zip(form.axes, form.scales, strict=True)
            )
            multipliers = (duals.get(i, 0) / factor for i, factor in enumerate(self._factors))
            self._unwritten[slot] = primitive([*weights, *multipliers])
        self.step("covered", list(range(POOL, POOL + len(facets))), corner)
        return True
