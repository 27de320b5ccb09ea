"""Results as JSON, ``rvf-result/1``. A result carries its model, so it opens on its own."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, cast, get_args

from rvf_exact.errors import InputError
from rvf_exact.formats.document import Node, texts
from rvf_exact.formats.models.model_json import model_document, model_from
from rvf_exact.formats.text import at
from rvf_exact.functions.frontier import Frontier, FrontierCell
from rvf_exact.functions.result import Result, require_fitting_status
from rvf_exact.geometry.cell import Cell, Condition, Relation
from rvf_exact.geometry.rational import exact_text, parse_rational, unit
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem
from rvf_exact.run import Guarantee, Iteration, Status, Toolkit

FORMAT = "rvf-result/1"


def generators_document(cell: Cell) -> dict[str, Any]:
    """A line is listed as two opposite rays."""
    return {
        "vertices": [texts(vertex) for vertex in cell.vertices],
        "rays": [texts(direction) for direction in cell.directions],
    }


@lru_cache(maxsize=2**14)  # the points of a large frontier share most of their constraints
def _spelled(condition: Condition) -> tuple[tuple[str, ...], str]:
    return tuple(texts(condition.coefficients)), exact_text(condition.rhs)


def cell_document(cell: Cell) -> dict[str, Any]:
    document = {key: value for key, value in generators_document(cell).items() if value}
    document["constraints"] = [
        {"coefficients": [*row], "relation": c.relation, "rhs": rhs}
        for c, (row, rhs) in zip(cell.constraints, map(_spelled, cell.constraints), strict=True)
    ]
    return document


def solution_document(solution: Mapping[str, Fraction] | None) -> dict[str, str] | None:
    return None if solution is None else {name: exact_text(x) for name, x in solution.items()}


def _heading(result: Result) -> dict[str, Any]:
    document: dict[str, Any] = {
        "status": result.status,
        "objectives": list(result.model.objective_names),
        "senses": [objective.sense for objective in result.model.objectives],
        "integer_variables": list(result.model.integer_variables),
    }
    if result.rests_on:
        document["rests_on"] = result.rests_on
    if result.upto is not None:
        document["upto"] = texts(result.upto)
    if result.unbounded_objectives:
        document["unbounded_objectives"] = list(result.unbounded_objectives)
    return document


def result_document(result: Result) -> dict[str, Any]:
    document = {"format": FORMAT, **_heading(result), "method": result.method}
    if result.guarantee is not None:
        document["guarantee"] = exact_text(result.guarantee.bound)
        document["guarantee_kind"] = result.guarantee.kind
    if result.gap is not None and result.ranges is not None:
        document |= {"gap": exact_text(result.gap), "ranges": texts(result.ranges)}
    document["description"] = [list(part) for part in result.description]
    if result.efficient_parts is not None:
        document["efficient_parts"] = [list(part) for part in result.efficient_parts]
    document["frontier"] = [
        {"integer_part": list(cell.integer_part), **cell_document(cell)} for cell in result.frontier
    ]
    if (ideal := result.frontier.ideal) and (nadir := result.frontier.nadir):
        document |= {"ideal": texts(ideal), "nadir": texts(nadir)}
    if result.upper_bound is not None:
        document["upper_bound"] = exact_text(result.upper_bound)
    if result.trace or result.method == "cutting-plane":
        document["trace"] = [
            {
                "theta": exact_text(step.theta),
                "attained": step.attained,
                "zeta": None if step.zeta is None else texts(step.zeta),
                "integer_part": None if step.integer_part is None else list(step.integer_part),
                "point": None if step.point is None else texts(step.point),
            }
            for step in result.trace
        ]
    return document | {"model": model_document(result.model)}


def regions_document(result: Result) -> dict[str, Any]:
    regions = [
        {
            "integer_part": list(part),
            "cells": [{"integer_part": list(part), **cell_document(cell)} for cell in region],
        }
        for part, region in (result.regions if result.status == "complete" else {}).items()
    ]
    return {"format": "rvf-regions/1", **_heading(result), "regions": regions}


def conditions_from(node: Node, dimension: int) -> tuple[Condition, ...]:
    return tuple(
        Condition.of(
            row["coefficients"].vector(dimension),
            cast("Relation", row["relation"].text(get_args(Relation))),
            row["rhs"].rational(),
        )
        for row in node.items()
    )


@cache
def _axes(size: int) -> list[list[str]]:
    return [texts(unit(size, k)) for k in range(size)]


def _own_point(value: Any, size: int, integers: int) -> FrontierCell | None:
    """The quick way, for a point that is just as we would write it."""
    try:
        (vertex,), part = value["vertices"], tuple(value["integer_part"])
        point = Cell.point([*map(parse_rational, vertex)])
    except (AttributeError, InputError, LookupError, TypeError, ValueError):
        return None
    levels = zip(_axes(size), vertex, strict=False)
    rows = [{"coefficients": axis, "relation": "=", "rhs": text} for axis, text in levels]
    is_whole = len(part) == integers and {*map(type, part)} <= {int} and len(vertex) == size
    if not is_whole or value != {
        "integer_part": [*part],
        "vertices": [[*vertex]],
        "constraints": rows,
    }:
        return None
    cell = FrontierCell(size, point.constraints, part)
    cell._knowing(point.closure, point.vertices)
    return cell


def _cell(node: Node, size: int, integers: int, may_have_rays: bool) -> FrontierCell:
    part = node["integer_part"].integers(integers)
    cell = FrontierCell(size, conditions_from(node["constraints"], size), part)
    listed = {vertex.vector(size) for vertex in node["vertices"].items()}
    if not listed or listed != set(cell.vertices):
        node.fail("the vertices are not those of the constraints")
    rays = {ray.vector(size) for ray in node.get("rays", []).items()}
    if rays != set(cell.directions) or (rays and not may_have_rays):
        node.fail("the rays are not those of the constraints, or no objective is unbounded")
    return cell


def result_from(root: Node, toolkit: Callable[[str], Toolkit]) -> Result:
    """The toolkit of a method will solve the result's slices, if that is ever needed."""
    root.require_format(FORMAT)
    upto = [limit.extended() for limit in root["upto"].items()] if "upto" in root else None
    with at(root.source):
        problem = Problem.of(model_from(root["model"]), upto)
    size, integers = len(problem.objectives), problem.integers
    unbounded = tuple(name.text() for name in root.get("unbounded_objectives", []).items())
    slicer, cells = toolkit("reference" if unbounded else "auto").slicer, []
    for node in root["frontier"].items():
        cells.append(
            _own_point(node.value, size, integers) or _cell(node, size, integers, bool(unbounded))
        )
    trace = tuple(
        Iteration(
            step["theta"].rational(),
            step["attained"].flag(),
            step["zeta"].vector(size - 1) if "zeta" in step else None,
            step["integer_part"].integers(integers) if "integer_part" in step else None,
            step["point"].vector(size) if "point" in step else None,
        )
        for step in root.get("trace", []).items()
    )
    status, guarantee = root["status"].text(get_args(Status)), None
    if status == "partial":
        theta = root["guarantee_kind"].text(("theta", "epsilon")) == "theta"
        guarantee = Guarantee("theta" if theta else "epsilon", root["guarantee"].extended())

    def parts(key: str) -> tuple[Part, ...]:
        return tuple(part.integers(integers) for part in root[key].items())

    result = Result(
        cast("Status", status),
        root["method"].text(),
        parts("description"),
        Frontier(
            size,
            tuple(cells),
            _problem=problem,
            _slicer=slicer,
            _is_feasible=status == "complete",
            _is_partial=status == "partial",
        ),
        trace,
        root["upper_bound"].rational() if "upper_bound" in root else None,
        guarantee,
        unbounded,
        root["gap"].extended() if "gap" in root else None,
        root["ranges"].vector(size) if "ranges" in root else None,
        parts("efficient_parts") if "efficient_parts" in root else None,
    )
    with at(root.source):
        _require_agreement(root, require_fitting_status(result))
    return result


def _require_agreement(root: Node, result: Result) -> None:
    """What a file says twice must agree, or else one claim would be read and the other believed."""
    for key in ("objectives", "senses", "integer_variables"):
        if key in root and root[key].value != _heading(result)[key]:
            root[key].fail("these are not the model's")
    for key, corner in (("ideal", result.frontier.ideal), ("nadir", result.frontier.nadir)):
        if key in root and tuple(a.extended() for a in root[key].items()) != (corner or ()):
            root[key].fail("it is not that of the cells")
    for key in ("guarantee", "gap") if result.status != "partial" else ():
        if key in root:
            root[key].fail(f"a result that is {result.status} has none")
    owners = {cell.integer_part for cell in result.frontier}
    is_minimal = result.status == "complete" and not result.unbounded_objectives
    if is_minimal and owners != set(result.description):
        root["description"].fail("these are not the parts of the cells")
