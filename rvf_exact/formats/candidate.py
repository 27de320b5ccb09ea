"""Another solver's output: a frontier, a list of integer parts, or a table of ζ and z(ζ)."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.candidate_table import (
    Value,
    frontier_from_table,
    guess_kind,
    parts_from_table,
    rounded_part,
    values_from_table,
)
from rvf_exact.formats.document import Node, parse_json
from rvf_exact.formats.result_json import conditions_from
from rvf_exact.formats.table import parse_table
from rvf_exact.formats.text import at, read_text, warn
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, dot
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Model, Part

Kind: TypeAlias = Literal["frontier", "parts", "values"]

_SHAPES = ("points", "segments", "polygons", "cells", "frontier")
_POINT_KEYS = ("point", "Y", "y")


@dataclass(frozen=True)
class Candidate:
    """What a solver claims, in the objectives' own senses. Only its kind's field is filled."""

    kind: Kind
    cells: tuple[Cell, ...] = ()
    parts: tuple[Part, ...] = ()
    values: tuple[Value, ...] = ()
    marks_ends: bool = False


def candidate_from(given: object, model: Model, kind: Kind | None = None) -> Candidate:
    """From a file name, a region, or Python data shaped like a candidate's JSON."""
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"the kind is frontier, parts or values, not {quoted(kind)}")
    if isinstance(given, Candidate):
        return given
    if isinstance(given, Region):
        if given.dimension != len(model.objectives):
            raise InputError("the candidate and the model differ in their number of objectives")
        return Candidate("frontier", given.cells, marks_ends=True)
    if isinstance(given, str | os.PathLike):
        return parse_candidate(read_text(given), os.fspath(given), model, kind)
    return _from_document(Node(_plain_data(given), "candidate"), model, kind)


def parse_candidate(text: str, source: str, model: Model, kind: Kind | None = None) -> Candidate:
    named_json = source.lower().removesuffix(".gz").endswith(".json")
    if named_json or re.match(r"\s*(?:\{|\[\s*[\[\]{])", text):
        return _from_document(parse_json(text, source), model, kind)
    if not text.strip():
        warn("the file is empty, so it claims that there is no solution", source)
    table = parse_table(text, source)
    match kind or guess_kind(table, model):
        case "parts":
            return Candidate("parts", parts=parts_from_table(table, model))
        case "values":
            return Candidate("values", values=values_from_table(table, model))
        case _:
            return Candidate("frontier", frontier_from_table(table, model))


def _plain_data(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain_data(item) for key, item in value.items()}
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain_data(item) for item in value]
    return value if value is None or isinstance(value, bool | int | Fraction) else str(value)


def _from_document(root: Node, model: Model, kind: Kind | None) -> Candidate:
    keys = {
        "frontier": _SHAPES,
        "parts": ("integer_parts", "description"),
        "values": ("values",),
    }
    if isinstance(root.value, list):
        kind, lists = kind or "frontier", [root]
    else:
        kind = kind or next(
            (k for k in get_args(Kind) if any(key in root for key in keys[k])), "frontier"
        )
        lists = [root[key] for key in keys[kind] if key in root]
        if not lists:
            root.fail(f"expected a list, or an object with one of {', '.join(keys[kind])}")
    items, size = [item for node in lists for item in node.items()], len(model.objectives)
    if kind == "parts":
        names = model.integer_variables
        order = _order(root, "integer_variables", names)
        with at(root.source):
            parts = tuple(rounded_part(_entries(item, names, order)) for item in items)
        return Candidate(kind, parts=parts)
    if kind == "values":
        return Candidate(kind, values=tuple(_value(item, size - 1) for item in items))
    order = _order(root, "objectives", model.objective_names)
    cells = tuple(_cell(item, model.objective_names, order) for item in items)
    strict = any(c.relation == "<" for cell in cells for c in cell.constraints)
    return Candidate(kind, cells, marks_ends=strict or "format" in root)


def _order(root: Node, key: str, names: Sequence[str]) -> list[int]:
    """Where each of the model's names stands in the document's vectors."""
    given = [node.text() for node in root[key].items(len(names))] if key in root else names
    return (
        [given.index(name) for name in names] if set(given) == set(names) else [*range(len(names))]
    )


def _entries(node: Node, names: Sequence[str], order: Sequence[int]) -> Vector:
    if isinstance(node.value, dict):
        return tuple(node[name].rational() for name in names)
    if len(names) == 1 and not isinstance(node.value, list):
        return (node.rational(),)
    entries = node.vector(len(names))
    return tuple(entries[k] for k in order)


def _value(node: Node, size: int) -> Value:
    if isinstance(node.value, dict):
        zeta = node["zeta"]
        single = size == 1 and not isinstance(zeta.value, list)
        return (zeta.rational(),) if single else zeta.vector(size), node["value"].extended()
    *zetas, value = node.items(size + 1)
    return tuple(entry.rational() for entry in zetas), value.extended()


def _cell(node: Node, names: Sequence[str], order: Sequence[int]) -> Cell:
    size = len(names)
    if "constraints" in node:
        rows = [[int(order[k] == i) for k in range(size)] + [0] for i in range(size)]
        cell = Cell(size, conditions_from(node["constraints"], size)).pulled_back(size, rows)
        if cell.is_empty or cell.closure.directions:
            node.fail(
                "its constraints give an empty or unbounded set; if rounded, give only vertices"
            )
        return cell
    if not all(name in node for name in names):
        node = next((node[key] for key in ("vertices", *_POINT_KEYS) if key in node), node)
    if isinstance(node.value, list) and node.value and isinstance(node.value[0], list | dict):
        corners = [_entries(vertex, names, order) for vertex in node.items()]
        cell = Cell.hull(size, corners)
        if size > 1 and len(corners) > 3 and _has_dent(corners):
            node.fail("this polygon is not convex; split it into convex ones")
        return cell
    return Cell.point(_entries(node, names, order))


def _has_dent(corners: Sequence[Vector]) -> bool:
    """Whether the corners are flat, up to rounding, with one well inside the others' hull."""

    def depth(hull: Cell, point: Sequence[Fraction]) -> Fraction:
        if hull.affine_dimension < 2:
            return Fraction(0)
        rows = hull.constraints
        return min(
            (c.rhs - dot(c.coefficients, point)) / sum(map(abs, c.coefficients)) for c in rows
        )

    noise = max(abs(a) for corner in corners for a in corner) / 10**5
    dented = set(range(len(corners)))
    for axes in combinations(range(len(corners[0])), 2):
        shadows = [[corner[k] for k in axes] for corner in corners]
        hull = Cell.hull(2, shadows)
        if depth(hull, hull.interior_point()) > noise:
            dented -= {i for i, shadow in enumerate(shadows) if depth(hull, shadow) <= noise}
    return 0 < len(dented) < len(corners)
