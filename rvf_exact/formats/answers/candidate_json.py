"""Candidates in JSON, or in Python data of the same shape."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from difflib import get_close_matches
from fractions import Fraction
from functools import lru_cache
from itertools import chain, combinations

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import (
    Candidate,
    Kind,
    Unjudged,
    Value,
    ignored,
    leaving,
    listing,
    rounded_part,
    with_solutions,
)
from rvf_exact.formats.answers.digits import digits_of
from rvf_exact.formats.answers.result_json import conditions_from
from rvf_exact.formats.document import Node
from rvf_exact.formats.models.names import positions
from rvf_exact.formats.text import at, plain, warn
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, counted, dot, exact_text, parse_rational
from rvf_exact.model.model import Model, Part

_LISTS: dict[Kind, tuple[str, ...]] = {
    "frontier": ("points", "segments", "polygons", "cells", "frontier"),
    "parts": ("integer_parts", "efficient_parts", "description"),
    "values": ("values",),
}
_POINT_KEYS = ("vertices", "point", "Y", "y", "values")
_SOLUTION_KEYS = ("solution", "X", "x", "variables")
_COUNT_KEYS = ("card", "solutionCount")  # as in MOrepo and PaMILO
_KNOWN_KEYS = ("integer_part", "type")


class CandidateDocument:
    """One document while it is read. It notes the digits that it meets, and the keys it skips."""

    def __init__(self, root: Node, model: Model, kind: Kind | None) -> None:
        self._root, self._model = root, model
        self._skipped: dict[str, None] = {}
        self._texts: list[list[str]] = [[] for _ in model.objectives]
        self._keys: dict[tuple[str, ...], dict[str, int]] = {}
        present = (k for k, keys in _LISTS.items() if any(key in root for key in keys))
        self.kind: Kind = kind or next(present, "frontier")
        lists = [root]
        if not isinstance(root.value, list):
            keys = [key for key in _LISTS[self.kind] if key in root]
            if self.kind == "frontier" and not keys and "solutions" in root:
                keys = ["solutions"]
            if not keys:
                root.fail(
                    f"expected a list, or an object with one of {', '.join(_LISTS[self.kind])}"
                )
            keys = keys[:1] if self.kind == "parts" and "efficient_parts" in root else keys
            lists = [root[key] for key in keys]
            self._skip(root, (*keys, *_COUNT_KEYS, "objectives", "direction", "integer_variables"))
        self._items = [item for node in lists for item in node.items()]
        for count in (root[key] for key in _COUNT_KEYS if key in root):
            if count.integer() != len(self._items):
                count.fail(f"it is {count.integer()}, but {len(self._items)} entries are listed")

    def _skip(self, node: Node, used: Collection[str]) -> None:
        self._skipped |= {k: None for k in node.value if k not in used and k in node}

    def candidate(self) -> Candidate:
        match self.kind:
            case "parts":
                found = Candidate("parts", parts=self._parts())
            case "values":
                found = Candidate("values", values=tuple(map(self._value, self._items)))
            case _:
                found = self._frontier()
        keys = [*self._skipped]
        if "format" in self._root and str(self._root["format"].value).startswith("rvf-"):
            keys = [key for key in keys if key != "format"]
        else:
            self._warn_of_strange_keys()
        found = replace(found, digits=tuple(map(digits_of, self._texts)))
        return leaving(found, Unjudged("keys", len(keys), listing(keys)))

    def _warn_of_strange_keys(self) -> None:
        known = {*_KNOWN_KEYS, *_SOLUTION_KEYS, *(v.name for v in self._model.variables)}
        keys = [key for key in self._skipped if key not in known]
        wanted = (*_LISTS[self.kind], "objectives", "constraints", "vertices")
        for key in keys:
            for meant in get_close_matches(key.lower(), wanted, 1, 0.85):
                self._root.fail(f"{quoted(key)} is not a key; is it meant to be {quoted(meant)}?")
        if keys:
            warn(ignored("key", keys), self._root.source)

    def _parts(self) -> tuple[Part, ...]:
        names = self._model.integer_variables
        order = self._order("integer_variables", names)
        with at(self._root.source):
            entries = (self._entries(item, names, order) for item in self._items)
            return tuple(rounded_part(tuple(map(Node.rational, each))) for each in entries)

    def _frontier(self) -> Candidate:
        order = self._order("objectives", self._model.objective_names)
        goals = self._model.objectives
        if "direction" in self._root:
            given = self._root["direction"].value
            senses = given if isinstance(given, list) else [given] * len(goals)
            if [str(sense)[:3].lower() for sense in senses] != [
                goals[order.index(k)].sense for k in range(len(goals))
            ]:
                warn("the direction is not that of the model's objectives", self._root.source)
        cells = tuple(self._cell(item, order) for item in self._items)
        strict = any(c.relation == "<" for cell in cells for c in cell.constraints)
        found = Candidate("frontier", cells, marks_ends=strict or "format" in self._root)
        return self._with_solutions(found)

    def _with_solutions(self, found: Candidate) -> Candidate:
        """A variable that other solutions have is 0 where it is left out, as under "variables"."""
        given = [
            (item, cell, self._solution(item))
            for item, cell in zip(self._items, found.cells, strict=True)
        ]
        names = [variable.name for variable in self._model.variables]
        seen = {name for *_, entries in given if isinstance(entries, dict) for name in entries}
        rows, reasons = [], []
        for item, cell, entries in given:
            if entries is None:
                continue
            lacking = [] if "variables" in item else [name for name in names if name not in seen]
            if len(cell.vertices) > 1:
                reasons.append("a segment or face has no one solution")
            elif isinstance(entries, str) or lacking:
                reasons.append(
                    entries if isinstance(entries, str) else f"no value for {listing(lacking)}"
                )
            else:
                try:
                    rows.append(
                        (
                            cell.vertices[0],
                            [_text(entries[n]) if n in entries else "" for n in names],
                        )
                    )
                except InputError as error:
                    warn(f"a solution is not judged: {error.cause}", item.source)
                    reasons.append("a value is no number")
        return with_solutions(found, rows, chain(*self._texts), reasons)

    def _solution(self, item: Node) -> dict[str, object] | str | None:
        """The variables' values, under a key or beside the objectives, or why they are no use."""
        if not isinstance(item.value, dict):
            return None
        names, goals = [v.name for v in self._model.variables], self._model.objective_names
        key = next((k for k in _SOLUTION_KEYS if isinstance(item.value.get(k), dict | list)), None)
        node = item if key is None else item[key]
        self._skipped.pop(key or "", None)
        if isinstance(node.value, list):
            if len(node.value) != len(names):
                return f"{counted(len(node.value), 'value')} for {counted(len(names), 'variable')}"
            return dict(zip(names, node.value, strict=True))
        keys = [k for k in node.value if key or k not in goals]
        found = {name: keys[k] for name, k in self._positions(names, keys).items()}
        if key and (strange := [k for k in keys if k not in found.values()]):
            if len(found) < len(names):  # it may be one of them, which would then be read as 0
                return f"{quoted(strange[0])} is no variable"
            self._skipped |= dict.fromkeys(strange)
        for own in found.values():
            self._skipped.pop(own, None)
        return {name: node.value[own] for name, own in found.items()} if key or found else None

    def _order(self, key: str, names: Sequence[str]) -> list[int]:
        """Where each of the model's names stands in the document's vectors."""
        if key not in self._root:
            return [*range(len(names))]
        if not isinstance((node := self._root[key]).value, list):  # it counts them
            if node.integer() != len(names):
                node.fail(f"it is {node.integer()}, but the model has {len(names)}")
            return [*range(len(names))]
        found = self._positions(names, [item.text() for item in node.items(len(names))])
        if len(found) == len(names):
            return [found[name] for name in names]
        lacking = next(name for name in names if name not in found)
        if any(names[k] != name for name, k in found.items()):
            node.fail(f"it has {quoted(next(iter(found)))}, but not {quoted(lacking)}")
        warn(f"{key} does not have the model's names, so entries go by order", node.source)
        return [*range(len(names))]

    def _positions(self, names: Sequence[str], keys: Sequence[str]) -> dict[str, int]:
        if (signature := (*names, *keys)) not in self._keys:
            try:
                self._keys[signature] = positions(names, keys, self._model)
            except InputError as error:
                self._root.fail(error.cause)
        return self._keys[signature]

    def _entries(self, node: Node, names: Sequence[str], order: Sequence[int]) -> list[Node]:
        if isinstance(node.value, dict):
            keys = list(node.value)
            found = self._positions(names, keys)
            own = [keys[found[name]] if name in found else name for name in names]
            numbered = [f"z{k + 1}" for k in order]  # as MOrepo names them, whatever the model does
            own = numbered if not found and all(key in node for key in numbered) else own
            self._skip(node, own)
            return [node[key] for key in own]
        if len(names) == 1 and not isinstance(node.value, list):
            return [node]
        entries = node.items(len(names))
        return [entries[k] for k in order]

    def _noted(self, entries: Sequence[Node]) -> Sequence[Node]:
        for texts, entry in zip(self._texts, entries, strict=True):
            texts.append(entry.value if isinstance(entry.value, str) else "/")
        return entries

    def _point(self, node: Node, order: Sequence[int]) -> Vector:
        entries = self._entries(node, self._model.objective_names, order)
        return tuple(entry.rational() for entry in self._noted(entries))

    def _value(self, node: Node) -> Value:
        size = len(self._texts) - 1
        if isinstance(node.value, dict):
            self._skip(node, ("zeta", "value"))
            zeta, value = node["zeta"], node["value"]
            zetas = [zeta] if size == 1 and not isinstance(zeta.value, list) else zeta.items(size)
        else:
            *zetas, value = node.items(size + 1)
        self._noted([value, *zetas])
        return tuple(entry.rational() for entry in zetas), value.extended()

    def _cell(self, node: Node, order: Sequence[int]) -> Cell:
        names = self._model.objective_names
        size = len(names)
        if "constraints" in node:
            self._skip(node, ("constraints", "vertices"))
            rows = [[int(order[k] == i) for k in range(size)] + [0] for i in range(size)]
            cell = Cell(size, conditions_from(node["constraints"], size)).pulled_back(size, rows)
            if cell.is_empty or cell.closure.directions:
                node.fail(
                    "its constraints give an empty or unbounded set; if rounded, give only vertices"
                )
            return cell
        key = next((key for key in _POINT_KEYS if key in node), None)
        if key is not None and len(self._positions(names, list(node.value))) < size:
            self._skip(node, [key])
            node = node[key]
        if isinstance(node.value, list) and node.value and isinstance(node.value[0], list | dict):
            corners = [self._point(vertex, order) for vertex in node.items()]
            if size > 1 and len(corners) > 3 and _has_dent(corners):
                node.fail("this polygon is not convex; split it into convex ones")
            return Cell.hull(size, corners)
        return Cell.point(self._point(node, order))


@lru_cache(maxsize=1024, typed=True)  # most values of a large answer are the same few
def _number_text(value: str | Fraction) -> str:
    """A finite number as it was written. A fraction is exact, however it is spelled."""
    if isinstance(value, Fraction):
        return f"{exact_text(value.numerator)}/{exact_text(value.denominator)}"
    parse_rational(text := plain(value))
    return text


def _text(value: object) -> str:
    if not isinstance(value, str | Fraction):
        raise InputError("expected a number")
    return _number_text(value)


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
