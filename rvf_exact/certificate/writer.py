"""Writing a certificate: the slices, the box that holds their rivals, and then the tree."""

import json
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from rvf_exact.certificate.checker import Proof
from rvf_exact.certificate.tours import facet_steps
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.functions.result import Result, problem_of, slices_of
from rvf_exact.geometry.rational import Interval, exact_text
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.expression import interval
from rvf_exact.model.problem import Problem, feasibility_problem
from rvf_exact.search.branch_and_bound.form import primitive_row
from rvf_exact.search.branch_and_bound.prove import Emit, prove_tree
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.search.slices import PrimalSlicer


def emitter(write: Callable[[str], object], name: str) -> Emit:
    """It starts a certificate of this format."""

    def emit(*entry: object) -> None:
        write(json.dumps(entry, separators=(",", ":"), default=_plain) + "\n")

    write(f'{{"format":"{name}"}}\n')
    return emit


def write_proof(
    result: Result, write: Callable[[str], object], progress: Callable[[int], None]
) -> None:
    emit, problem = emitter(write, "rvf-certificate/3"), problem_of(result)
    problem = feasibility_problem(problem) if result.status == "infeasible" else problem
    slicer, slices = PrimalSlicer(problem), slices_of(result)
    for found in slices:
        steps = (changes.items() for _, changes in slicer.walk(found))
        emit("walk", found.part, [[[j, exact_text(x)] for j, x in step] for step in steps])
    emit("frontier")
    if slices and not problem.integers:
        emit("facets", list(facet_steps(problem, slices[0].image)))
        return
    document = result_document(result)
    if (bounds := prove_box(problem, Proof(document["model"], document), emit)) is not None:
        for nodes, _ in enumerate(prove_tree(problem, bounds, slices, emit), 1):
            progress(nodes)


def _plain(value: Any) -> object:
    """An array, or a rational."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _on_primitive_rows(
    problem: Problem, multipliers: Mapping[int, Fraction], of_row: int = -1
) -> list[list[object]]:
    """If they bound a row, the checker has that in primitive form too."""
    scale = primitive_row(problem.rows[of_row])[1] if of_row >= 0 else 1
    factors = ((i, scale / primitive_row(problem.rows[i])[1]) for i in multipliers)
    return [[i, exact_text(multipliers[i] * factor)] for i, factor in factors]


def prove_box(problem: Problem, proof: Proof, emit: Emit) -> Sequence[Interval] | None:
    """The bounds as the checker derives them, or None if they already leave no solution."""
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
