"""MathOptFormat, .mof.json, as far as it is linear."""

import json
import math
from fractions import Fraction
from typing import Any

from rvf_exact.errors import quoted
from rvf_exact.formats.document import Node
from rvf_exact.formats.models.builder import ModelBuilder, RowBuilder, VariableBuilder
from rvf_exact.formats.models.exact_decimals import decimal, require_one_sense, with_decimals
from rvf_exact.geometry.rational import Extended
from rvf_exact.model.expression import Terms
from rvf_exact.model.model import Model

_ZERO, _ONE = Fraction(0), Fraction(1)
_FIXED_SETS: dict[str, tuple[Extended, Extended]] = {
    "Nonnegatives": (_ZERO, math.inf),
    "Nonpositives": (-math.inf, _ZERO),
    "Zeros": (_ZERO, _ZERO),
    "Reals": (-math.inf, math.inf),
    "Integer": (-math.inf, math.inf),
    "ZeroOne": (_ZERO, _ONE),
}
_REFUSED = {
    "Quadratic": "quadratic terms",
    "SOS": "SOS constraints",
    "Indicator": "indicator constraints",
    "Semi": "semicontinuous variables",
}


def _refuse(node: Node, kind: str) -> None:
    what = next((text for word, text in _REFUSED.items() if word in kind), None)
    node.fail(f"{what} ({kind}) are not supported" if what else f"{quoted(kind)} is not supported")


def _rows(function: Node, builder: ModelBuilder) -> list[RowBuilder]:
    def add(row: RowBuilder, variable: Node, value: Fraction) -> RowBuilder:
        if variable.text() not in builder.variables:
            variable.fail(f"{quoted(variable.text())} is not among the variables")
        row.add(variable.text(), value)
        return row

    kind = function["type"].text()
    if kind in ("Variable", "SingleVariable"):
        return [add(RowBuilder(""), function["name" if kind == "Variable" else "variable"], _ONE)]
    if kind == "VectorOfVariables":
        return [add(RowBuilder(""), name, _ONE) for name in function["variables"].items()]
    if kind not in ("ScalarAffineFunction", "VectorAffineFunction"):
        _refuse(function, kind)
    scalar = kind.startswith("Scalar")
    constants = [function["constant"]] if scalar else function["constants"].items()
    rows = [RowBuilder("", constant=constant.rational()) for constant in constants]
    for term in function["terms"].items():
        index, entry = (
            (1, term) if scalar else (term["output_index"].integer(), term["scalar_term"])
        )
        if not 1 <= index <= len(rows):
            term.fail(f"output_index must be from 1 to {len(rows)}")
        add(rows[index - 1], entry["variable"], entry["coefficient"].rational())
    return rows


def _limits(chosen: Node, count: int) -> list[tuple[Extended, Extended]]:
    kind = chosen["type"].text()
    if kind == "HyperRectangle":
        ends = (
            [entry.extended() for entry in chosen[key].items(count)] for key in ("lower", "upper")
        )
        return list(zip(*ends, strict=True))
    if kind in ("EqualTo", "Parameter"):
        return [(chosen["value"].rational(),) * 2] * count
    if kind in ("LessThan", "GreaterThan", "Interval"):
        lower = -math.inf if kind == "LessThan" else chosen["lower"].extended()
        return [(lower, math.inf if kind == "GreaterThan" else chosen["upper"].extended())] * count
    if kind not in _FIXED_SETS:
        _refuse(chosen, kind)
    return [_FIXED_SETS[kind]] * count


def mof_from(root: Node) -> Model:
    if root["version"]["major"].integer() != 1:
        root["version"].fail("only version 1 of MathOptFormat is known")
    builder = ModelBuilder(root.source)
    for node in root["variables"].items():
        if (name := node["name"].text()) in builder.variables:
            node.fail(f"two variables are named {quoted(name)}")
        builder.variables[name] = VariableBuilder(-math.inf)
    sense = root["objective"]["sense"].text(("min", "max", "feasibility"))
    builder.objectives = (
        [RowBuilder("")]
        if sense == "feasibility"
        else _rows(root["objective"]["function"], builder)
    )
    for goal in builder.objectives:
        goal.sense = "max" if sense == "max" else "min"
    if "objective_names" in root:
        for goal, title in zip(
            builder.objectives, root["objective_names"].items(len(builder.objectives)), strict=True
        ):
            goal.name = title.text()
    for node in root["constraints"].items():
        rows = _rows(node["function"], builder)
        whole = node["set"]["type"].text() in ("Integer", "ZeroOne")
        is_bound = "Affine" not in node["function"]["type"].text()
        if whole and not is_bound:
            node.fail("only a variable can be integer")
        for row, (lower, upper) in zip(rows, _limits(node["set"], len(rows)), strict=True):
            if is_bound:
                variable = builder.variables[next(iter(row.coefficients))]
                variable.lower = max(variable.lower, lower)
                variable.upper = min(variable.upper, upper)
                variable.integer |= whole
            else:
                row.name = node.get("name", "").text()
                builder.constraints.append(row.limited(lower, upper))
    return builder.model()


def _set(lower: Fraction | None, upper: Fraction | None) -> dict[str, Any]:
    if lower is None or upper is None:
        return (
            {"type": "LessThan", "upper": upper}
            if lower is None
            else {"type": "GreaterThan", "lower": lower}
        )
    return (
        {"type": "EqualTo", "value": lower}
        if lower == upper
        else {"type": "Interval", "lower": lower, "upper": upper}
    )


def _scalar(terms: Terms, constant: Fraction) -> dict[str, Any]:
    entries = [{"coefficient": a, "variable": variable.name} for variable, a in terms]
    return {"type": "ScalarAffineFunction", "terms": entries, "constant": constant}


def _render(value: Any) -> str:
    """The json module would write a decimal through a float."""
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(f"{json.dumps(key)}: {_render(item)}" for key, item in value.items())
            + "}"
        )
    if isinstance(value, list):
        return (
            "["
            + (",\n " if value and isinstance(value[0], dict) else ", ").join(map(_render, value))
            + "]"
        )
    return decimal(value) if isinstance(value, Fraction) else json.dumps(value)


def mof_text(model: Model) -> str:
    """The format has no names for objectives, so they go under a key that other readers skip."""
    sense, model = require_one_sense(model, "MathOptFormat"), with_decimals(model)
    scalars = [_scalar(goal.terms, goal.constant) for goal in model.objectives]
    function = {
        "type": "VectorAffineFunction",
        "terms": [
            {"output_index": k, "scalar_term": t}
            for k, f in enumerate(scalars, 1)
            for t in f["terms"]
        ],
        "constants": [goal.constant for goal in model.objectives],
    }
    constraints: list[dict[str, Any]] = [
        {"name": row.name, "function": _scalar(row.terms, _ZERO), "set": _set(row.lower, row.upper)}
        for row in model.constraints
        if row.lower is not None or row.upper is not None
    ]
    for v in model.variables:
        sets = [_set(v.lower, v.upper)] * (v.lower is not None or v.upper is not None) + [
            {"type": "Integer"}
        ] * v.integer
        constraints += (
            {"function": {"type": "Variable", "name": v.name}, "set": each} for each in sets
        )
    document = {
        "version": {"major": 1, "minor": 7},
        "variables": [{"name": variable.name} for variable in model.variables],
        "objective": {"sense": sense, "function": function if len(scalars) > 1 else scalars[0]},
        "objective_names": list(model.objective_names),
        "constraints": constraints,
    }
    return _render(document) + "\n"
