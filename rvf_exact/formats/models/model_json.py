"""Our own model format, ``rvf-model/1``. It holds any model exactly."""

import math
from fractions import Fraction
from typing import Any

from rvf_exact.errors import quoted
from rvf_exact.formats.document import Node
from rvf_exact.formats.models.builder import ModelBuilder, RowBuilder, VariableBuilder
from rvf_exact.geometry.rational import Extended, exact_text
from rvf_exact.model.expression import Terms
from rvf_exact.model.model import Model

FORMAT = "rvf-model/1"


def model_document(model: Model) -> dict[str, Any]:
    def limits(lower: Fraction | None, upper: Fraction | None) -> dict[str, str]:
        return {
            "lower": "-inf" if lower is None else exact_text(lower),
            "upper": "inf" if upper is None else exact_text(upper),
        }

    def coefficients(terms: Terms) -> dict[str, dict[str, str]]:
        return {"coefficients": {variable.name: exact_text(a) for variable, a in terms}}

    return {
        "format": FORMAT,
        "variables": [
            {"name": v.name, "type": "integer" if v.integer else "continuous"}
            | limits(v.lower, v.upper)
            for v in model.variables
        ],
        "objectives": [
            {
                "name": o.name,
                "sense": o.sense,
                **coefficients(o.terms),
                "constant": exact_text(o.constant),
            }
            for o in model.objectives
        ],
        "constraints": [
            {"name": c.name, **coefficients(c.terms), **limits(c.lower, c.upper)}
            for c in model.constraints
        ],
    }


def model_from(root: Node) -> Model:
    root.require_format(FORMAT)
    root.fields(("format", "variables", "objectives", "constraints", "comment"))
    builder = ModelBuilder(root.source)

    def limits(node: Node, lower: Extended, upper: Extended) -> tuple[Extended, Extended]:
        low, high = node.get("lower", lower), node.get("upper", upper)
        found = (
            -math.inf if low.value is None else low.extended(),
            math.inf if high.value is None else high.extended(),
        )
        if found[0] == math.inf or found[1] == -math.inf:
            node.fail("a lower bound cannot be +inf, nor an upper bound -inf")
        return found

    def row(node: Node, *keys: str) -> RowBuilder:
        node.fields(("name", "coefficients", *keys))
        found = RowBuilder(node.get("name", "").text())
        for name, value in node["coefficients"].fields().items():
            if name not in builder.variables:
                node.fail(f"{quoted(name)} is not among the variables")
            found.add(name, value.rational())
        return found

    for node in root["variables"].items():
        node.fields(("name", "type", "lower", "upper"))
        name = node["name"].text()
        if name in builder.variables:
            node.fail(f"two variables are named {quoted(name)}")
        kind = node.get("type", "continuous").text(("continuous", "integer", "binary"))
        lower, upper = limits(node, Fraction(0), math.inf)
        if kind == "binary":
            lower, upper = max(lower, Fraction(0)), min(upper, Fraction(1))
        builder.variables[name] = VariableBuilder(lower, upper, kind != "continuous")
    for node in root["objectives"].items():
        objective = row(node, "sense", "constant")
        objective.sense = "min" if node["sense"].text(("min", "max")) == "min" else "max"
        objective.constant = node.get("constant", 0).rational()
        builder.objectives.append(objective)
    for node in root.get("constraints", []).items():
        constraint = row(node, "lower", "upper")
        constraint.lower, constraint.upper = limits(node, -math.inf, math.inf)
        builder.constraints.append(constraint)
    return builder.model()
