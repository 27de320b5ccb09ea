"""Functions as JSON, ``rvf-function/1``. A model's own function carries the model."""

from typing import Any, cast, get_args

from rvf_exact.formats.answers.result_json import cell_document, conditions_from
from rvf_exact.formats.document import Node, parse_json, texts
from rvf_exact.formats.models.model_json import model_document, model_from
from rvf_exact.formats.text import PathLike, at, read_text
from rvf_exact.functions.algebra import Piece, overlay
from rvf_exact.functions.function import Function, FunctionStatus
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.difference import is_covered
from rvf_exact.geometry.rational import exact_text
from rvf_exact.model.expression import Sense
from rvf_exact.model.parameters import KINDS, Kind, Parametric, parameter

FORMAT = "rvf-function/1"


def _pieces_document(function: Function) -> list[dict[str, Any]]:
    return [
        {"slope": texts(piece.slope), "intercept": exact_text(piece.intercept)}
        | ({} if piece.integer_part is None else {"integer_part": list(piece.integer_part)})
        | cell_document(piece.cell)
        for piece in function.pieces
    ]


def function_document(function: Function) -> dict[str, Any]:
    document: dict[str, Any] = {
        "format": FORMAT,
        "status": function.status,
        "objective": function.objective,
        "sense": function.sense,
        "parameters": list(function.parameters),
        "window": cell_document(function.window)["constraints"],
    }
    if (source := function._source) is not None:
        document["vary"] = [
            {"kind": each.kind, "name": each.target}
            | {"lower": "-inf" if each.lower is None else exact_text(each.lower)}
            | {"upper": "inf" if each.upper is None else exact_text(each.upper)}
            for each in source.parameters
        ]
        document["integer_variables"] = list(function.integer_variables)
    document["pieces"] = _pieces_document(function)
    if function.status == "partial":
        document["guarantee"] = exact_text(function.gap)
        document["bound"] = None if function.bound is None else _pieces_document(function.bound)
    return document if source is None else document | {"model": model_document(source.model)}


def is_function(document: object) -> bool:
    return isinstance(document, dict) and str(document.get("format")).startswith("rvf-function/")


def function_from(root: Node) -> Function:
    """What a file says twice must agree, or else one claim would be read and the other believed."""
    root.require_format(FORMAT)
    names = tuple(name.text() for name in root["parameters"].items())
    sense = cast("Sense", root["sense"].text(get_args(Sense)))
    status = cast("FunctionStatus", root["status"].text(get_args(FunctionStatus)))
    window, source = Cell(len(names), conditions_from(root["window"], len(names))), None
    if window.is_empty or any(c.relation == "<" for c in window.constraints):
        root["window"].fail("a window is closed, and not empty")
    if "model" in root or "vary" in root:
        source = _source_from(root, names)
        if source.window.reduced() != window.reduced() or source.model.objectives[0].sense != sense:
            root.fail("the window or the sense is not that of the model and its parameters")
        if root["integer_variables"].value != list(source.base.integer_variables):
            root["integer_variables"].fail("these are not the model's")
    pieces, objective = _pieces_from(root["pieces"], window, source), root["objective"].text()
    if status != "partial" and (bool(pieces) != (status == "complete") or "guarantee" in root):
        root["status"].fail(f"{status} does not fit the pieces, or a guarantee")
    bound = None
    if status == "partial" and "bound" in root:
        bound = Function(names, sense, window, _pieces_from(root["bound"], window, None)).found
    found = Function(names, sense, window, pieces, status, objective, bound, _source=source)
    if status == "partial" and root["guarantee"].extended() != found.gap:
        root["guarantee"].fail("it is not the gap between the pieces and the bound")
    return found


def _source_from(root: Node, names: tuple[str, ...]) -> Parametric:
    with at(root.source):
        model = model_from(root["model"])
        parameters = [
            parameter(
                model,
                cast("Kind", node["kind"].text(KINDS)),
                node["name"].text(),
                name,
                [node[side].extended() for side in ("lower", "upper")],
            )
            for name, node in zip(names, root["vary"].items(len(names)), strict=True)
        ]
        return Parametric(model, tuple(parameters))


def _pieces_from(root: Node, window: Cell, source: Parametric | None) -> tuple[Piece, ...]:
    size, pieces = window.dimension, []
    for node in root.items():
        cell = Cell(size, conditions_from(node["constraints"], size))
        for key, own in (("vertices", cell.vertices), ("rays", cell.directions)):
            if cell.is_empty or {g.vector(size) for g in node.get(key, []).items()} != set(own):
                node.fail(f"the {key} are not those of the constraints")
        if not is_covered(cell, [window.inequalities()]):
            node.fail("it goes beyond the window")
        part = node["integer_part"].integers(len(source.base.integer_variables)) if source else None
        pieces.append(Piece(cell, node["slope"].vector(size), node["intercept"].rational(), part))
    if sum(1 for _ in overlay(pieces, pieces)) > len(pieces):
        root.fail("two of them overlap")
    return tuple(pieces)


def read_function(path: PathLike) -> Function:
    """Open a function that ``write_result`` or ``rvf function -o`` stored.

    >>> import rvf_exact as rvf
    >>> rvf.write_result(rvf.function(rvf.paper_example(1), "x1=0:1"), "f.json")
    >>> rvf.read_function("f.json").parameters
    ('x1',)
    """
    return function_from(parse_json(read_text(path), str(path)))
