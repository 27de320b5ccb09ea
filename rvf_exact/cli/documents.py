"""The JSON of a choice, of an evaluation and of the dual polyhedron."""

from typing import Any

from rvf_exact.formats.answers.result_json import generators_document, solution_document
from rvf_exact.formats.document import texts
from rvf_exact.functions.choice import Choice
from rvf_exact.functions.dual import DualPolyhedron
from rvf_exact.functions.part_names import part_numbers
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import Vector, exact_text
from rvf_exact.queries.evaluate import Evaluation


def _optional(values: Vector | None) -> list[str] | None:
    return None if values is None else texts(values)


def choice_document(result: Result, chosen: Choice | None) -> dict[str, Any]:
    document: dict[str, Any] = {
        "status": result.status,
        "objectives": list(result.model.objective_names),
    }
    if result.rests_on:
        document["rests_on"] = result.rests_on
    if chosen is None:
        return document | {"point": None, "solution": None}
    return document | {
        "point": texts(chosen.point),
        "solution": solution_document(chosen.solution),
        "integer_part": list(chosen.integer_part),
        "part": part_numbers(result.description).get(chosen.integer_part),
        "may_be_dominated": chosen.may_be_dominated,
        "trade_offs": [
            each._asdict()
            | {"costs": exact_text(each.costs), "saves": exact_text(each.saves)}
            | {"next_better": _optional(each.next_better), "next_worse": _optional(each.next_worse)}
            for each in chosen.trade_offs
        ],
    }


def evaluation_document(found: Evaluation) -> dict[str, Any]:
    document = {
        "value": exact_text(found.value),
        "unbounded": found.unbounded,
        "solution": solution_document(found.solution),
        "active": [list(part) for part in found.active],
        "all_active": found.all_active,
        "point": found.dominance.standing,
        "dominated_by": _optional(found.dominance.dominated_by),
        "flat_direction": _optional(found.dominance.direction),
        "subdifferential": generators_document(found.subdifferential),
        "gradient": _optional(found.gradient),
    }
    if found.derivative is not None:
        document["derivative"] = exact_text(found.derivative)
    return document


def dual_document(dual: DualPolyhedron) -> dict[str, Any]:
    return {
        "u": list(dual.names[: dual.parameters]),
        "v": list(dual.names[dual.parameters :]),
        "vertices": [texts(vertex) for vertex in dual.vertices],
        "rays": [texts(ray) for ray in dual.rays],
        "lines": [texts(line) for line in dual.lines],
    }
