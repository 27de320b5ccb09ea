"""Candidates in JSON, or in Python data of the same shape."""

from collections.abc import Sequence
from difflib import get_close_matches
from fractions import Fraction
from itertools import chain, combinations

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate_table import Kind, Solved, Value, ignored, rounded_part
from rvf_exact.formats.answers.digits import Digits, digits_of
from rvf_exact.formats.answers.result_json import conditions_from
from rvf_exact.formats.document import Node
from rvf_exact.formats.models.names import positions
from rvf_exact.formats.text import at, warn
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, dot
from rvf_exact.model.model import Model, Part

_LISTS: dict[Kind, tuple[str, ...]] = {
    "frontier": ("points", "segments", "polygons", "cells", "frontier"),
    "parts": ("integer_parts", "efficient_parts", "description"),
    "values": ("values",),
}
_POINT_KEYS = ("vertices", "point", "Y", "y")
_SOLUTION_KEYS = ("solution", "X", "x")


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
            keys = _LISTS[self.kind]
            if not (lists := [root[key] for key in keys if key in root]):
                root.fail(f"expected a list, or an object with one of {', '.join(keys)}")
            lists = lists[:1] if self.kind == "parts" and "efficient_parts" in root else lists
            self._skip(root, (*keys, "objectives", "integer_variables"))
        self._items = [item for node in lists for item in node.items()]

    def _skip(self, node: Node, known: Sequence[str]) -> None:
        self._skipped |= {
            key: None for key in node.value if key not in (*known, "integer_part", *_SOLUTION_KEYS)
        }

    def finish(self) -> tuple[Digits, ...]:
        """Say what was skipped, unless the document is one of our own."""
        is_ours = "format" in self._root and str(self._root["format"].value).startswith("rvf-")
        keys = [] if is_ours else [*self._skipped]
        wanted = (*_LISTS[self.kind], "objectives", "constraints", "vertices")
        for key in keys:
            for meant in get_close_matches(key.lower(), wanted, 1, 0.85):
                self._root.fail(f"{quoted(key)} is not a key; is it meant to be {quoted(meant)}?")
        if keys:
            warn(ignored("key", keys), self._root.source)
        return tuple(map(digits_of, self._texts))

    def parts(self) -> tuple[Part, ...]:
        names = self._model.integer_variables
        order = self._order("integer_variables", names)
        with at(self._root.source):
            entries = (self._entries(item, names, order) for item in self._items)
            return tuple(rounded_part(tuple(map(Node.rational, each))) for each in entries)

    def values(self) -> tuple[Value, ...]:
        return tuple(map(self._value, self._items))

    def cells(self) -> tuple[Cell, ...]:
        order = self._order("objectives", self._model.objective_names)
        return tuple(self._cell(item, order) for item in self._items)

    def solutions(self, cells: Sequence[Cell]) -> tuple[tuple[Solved, ...], Digits]:
        """Of the points that have every variable, beside the objectives or under a key."""
        names, found, texts = [v.name for v in self._model.variables], [], [*chain(*self._texts)]
        for item, cell in zip(self._items, cells, strict=True):
            if not isinstance(item.value, dict) or len(cell.vertices) > 1:
                continue
            inner = (item[key] for key in _SOLUTION_KEYS if key in item)
            node = next((n for n in inner if isinstance(n.value, dict | list)), item)
            if isinstance(node.value, list):
                entries = node.items()
            else:
                keys = [
                    k
                    for k in node.value
                    if node is not item or k not in self._model.objective_names
                ]
                places = self._positions(names, keys)
                entries = [node[keys[places[name]]] for name in names if name in places]
            if names and len(entries) == len(names):
                try:
                    found.append((cell.vertices[0], tuple(map(Node.rational, entries))))
                except InputError as error:
                    warn(f"a solution is not judged: {error.cause}", node.source)
                    continue
                texts += (entry.value if isinstance(entry.value, str) else "/" for entry in entries)
        return tuple(found), digits_of(texts)

    def _order(self, key: str, names: Sequence[str]) -> list[int]:
        """Where each of the model's names stands in the document's vectors."""
        if key not in self._root:
            return [*range(len(names))]
        node = self._root[key]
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
            self._skip(node, [*own, *(variable.name for variable in self._model.variables)])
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
