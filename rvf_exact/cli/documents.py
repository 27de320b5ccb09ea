"""The JSON of an evaluation and of the dual polyhedron."""

from typing import Any

from rvf_exact.formats.answers.result_json import generators_document, solution_document
from rvf_exact.formats.document import texts
from rvf_exact.functions.dual import DualPolyhedron
from rvf_exact.geometry.rational import Vector, exact_text
from rvf_exact.queries.evaluate import Evaluation


def _optional(values: Vector | None) -> list[str] | None:
    return None if values is None else texts(values)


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
