"""Writing a certificate: the search runs again with the answer known, and says each step."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from rvf_exact.certificate.checker import Proof
from rvf_exact.certificate.tours import facet_steps
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.document import texts
from rvf_exact.functions.result import Result, problem_of, slices_of
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Interval, exact_text, primitive
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.expression import interval
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem, feasibility_problem
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.bounds.dual_bounds import POOL, Cut
from rvf_exact.search.branch_and_bound.cuts.rounds import is_weak, weak_form
from rvf_exact.search.branch_and_bound.driver import TECHNIQUES
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm, Integers, primitive_row
from rvf_exact.search.branch_and_bound.presolve.columns import presolved
from rvf_exact.search.branch_and_bound.tree.expansion import Search
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import root
from rvf_exact.search.branch_and_bound.tree.zones import below
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.search.slices import PrimalSlicer

Emit = Callable[..., None]


def write_proof(
    result: Result, write: Callable[[str], object], progress: Callable[[int], None]
) -> None:
    def emit(*entry: object) -> None:
        write(json.dumps(entry, separators=(",", ":"), default=lambda array: array.tolist()) + "\n")

    write('{"format":"rvf-certificate/3"}\n')
    problem = problem_of(result)
    problem = feasibility_problem(problem) if result.status == "infeasible" else problem
    slicer, slices = PrimalSlicer(problem), slices_of(result)
    for found in slices:
        steps = (changes.items() for _, changes in slicer.walk(found))
        emit("walk", found.part, [[[j, exact_text(x)] for j, x in step] for step in steps])
    emit("frontier")
    if slices and not problem.integers:
        emit("facets", list(facet_steps(problem, slices[0].image)))
        return
    if (bounds := _prove_box(problem, result, emit)) is None:
        return
    if (form := presolved(problem, bounds, TECHNIQUES)).made_whole:
        emit("witness", form.made_whole, [], [])
    if form.sums:
        emit("totals", form.sums)
    if is_weak(incumbent := Incumbent.of(form, slices)):
        incumbent = Incumbent.of(form := weak_form(incumbent, TECHNIQUES), slices)
    if form.symmetry is not None:
        order, swaps = form.symmetry
        emit("witness", [], order, [[[*swap.items()], length] for swap, length in swaps])
    numbers = [*range(len(form.problem.rows)), *_prove_splits(form, emit)]
    if form.sums or form.made_whole:
        slicer, slices = PrimalSlicer(form.problem), ()
    emit("grid", texts(form.scales))
    scribe = _Scribe(form, numbers, slicer, slices, emit)
    search, stack, nodes = Search(incumbent, TECHNIQUES, scribe), [root(form)], 0
    while stack:
        stack[-1:] = search.expand(stack[-1])
        progress(nodes := nodes + 1)


def _prove_splits(form: IntegerForm, emit: Emit) -> list[int]:
    """Write the kept rows, and those that their proofs need. Gives the kept ones' new numbers."""
    splits, needed = form.splits, set(form.kept)
    for i in sorted(splits, reverse=True):
        for _, multipliers in splits[i].proofs if i in needed else ():
            needed |= multipliers.keys() & splits.keys()
    numbers = {i: k for k, i in enumerate(sorted(needed), len(form.problem.rows))}
    for split in map(splits.__getitem__, numbers):
        proofs = [
            [str(weight), [[numbers.get(i, i), str(m)] for i, m in multipliers.items()]]
            for weight, multipliers in split.proofs
        ]
        emit("split", split.row, split.side, split.disjunction, split.level, proofs)
    return [numbers[i] for i in form.kept]


def _on_primitive_rows(
    problem: Problem, multipliers: Mapping[int, Fraction], of_row: int = -1
) -> list[list[object]]:
    """If they bound a row, the checker has that in primitive form too."""
    scale = primitive_row(problem.rows[of_row])[1] if of_row >= 0 else 1
    factors = ((i, scale / primitive_row(problem.rows[i])[1]) for i in multipliers)
    return [[i, exact_text(multipliers[i] * factor)] for i, factor in factors]


def _prove_box(problem: Problem, result: Result, emit: Emit) -> Sequence[Interval] | None:
    """The bounds as the checker derives them, or None if they already leave no solution."""
    document = result_document(result)
    proof = Proof(document["model"], document)
    proof.stage = "box"
    for step in search_box(problem, fast_simplex, continuous=True).derivations:
        arguments: list[Any] = [] if step.rule == "rays" else [step.column, step.sign]
        if step.multipliers is not None:
            arguments.append(_on_primitive_rows(problem, step.multipliers))
        if step.rule == "retreat":
            proofs = [
                [k, _on_primitive_rows(problem, multipliers, k - len(problem.columns))]
                for k, multipliers in step.proofs.items()
            ]
            arguments += [step.least, [[j, a] for j, a in enumerate(step.ray) if a], proofs]
        proof.step(step.rule, *arguments)
        emit(step.rule, *arguments)
    bounds = [interval(*pair) for pair in proof.bounds]
    if crosses([*bounds, *(interval(*pair) for pair in proof.sides)]):
        emit("empty", [])
        return None
    relaxation = problem.relaxation(bounds, fast_simplex)
    if relaxation.minimize({}) != "infeasible":
        return bounds
    ray = {i - len(bounds): m for i, m in relaxation.multipliers().items()}
    emit("empty", _on_primitive_rows(problem, ray))
    return None


class _Scribe:
    """The search's witness. A cut is written only once a step uses it."""

    def __init__(
        self,
        form: IntegerForm,
        numbers: Sequence[int],
        slicer: PrimalSlicer,
        slices: Iterable[Slice],
        emit: Emit,
    ) -> None:
        """``numbers`` are those that the form's rows have in the proof."""
        self._numbers = numbers
        self._form, self._slicer, self._emit = form, slicer, emit
        self._slices: dict[Part, Slice | None] = {found.part: found for found in slices}
        self._unwritten: dict[int, Sequence[int]] = {}
        self._factors = [primitive_row(row)[1] for row in form.problem.rows]

    def cut(self, slot: int, cut: Cut) -> None:
        self._unwritten[slot] = [*cut.weights.tolist(), *cut.multipliers.tolist()]

    def step(self, rule: str, *arguments: Any) -> None:
        size = self._form.size
        for slot in (
            np.asarray(arguments[0]).tolist() if rule in ("apply", "fix", "covered") else ()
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
