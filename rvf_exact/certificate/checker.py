"""Check a certificate, rvf-certificate/1 to /3. This file needs only the standard library.

    python checker.py MODEL.json RESULT.json CERTIFICATE

It solves no LP, and computes in integers and fractions. Infinity only marks a missing bound.
"""

import gzip
import json
import re
import sys
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import islice
from math import ceil, floor, gcd, inf, lcm
from operator import add, le, lt, mul
from pathlib import Path
from typing import Any, NamedTuple

Row = tuple[int, ...]
Half = tuple[Row, bool]  # the points y with row·(y, 1) <= 0, or < 0 if the flag is set


class Rejected(Exception):
    """A step that does not hold."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


def number(value: Any) -> Any:
    if value in ("inf", "-inf", "+inf"):
        return float(value)
    if isinstance(value, Fraction):
        return value
    require(re.fullmatch(r"[-+./0-9]+([eE][-+]?[0-9]{1,5})?", str(value)), "a number is wrong")
    return Fraction(value)


def whole(values: Iterable[Any], below: float = inf, least: float = -inf) -> Row:
    row = tuple(values)
    require(all(type(a) is int and least <= a < below for a in row), "a whole number is wrong")
    return row


def dot(left: Iterable[Any], right: Iterable[Any]) -> Any:
    return sum(map(mul, left, right))


def primitive(values: Sequence[Any]) -> Row:
    scale = lcm(*[a.denominator for a in values])
    row = [a.numerator * (scale // a.denominator) for a in values]
    divisor = gcd(*row) or 1
    return tuple([a // divisor for a in row])


def least(coefficients: Iterable[Any], bounds: Iterable[Any]) -> Any:
    """The minimum of a linear function over a box, which must be finite."""
    terms = [(a, pair[a < 0]) for a, pair in zip(coefficients, bounds, strict=True) if a]
    require(not any(isinstance(end, float) for _, end in terms), "it leans on a missing bound")
    return sum([a * end for a, end in terms])


def within(value: Any, low: Any, high: Any) -> bool:
    return (isinstance(low, float) or low <= value) and (isinstance(high, float) or value <= high)


def inwards(low: Any, high: Any) -> list[Any]:
    return [low if low == -inf else ceil(low), high if high == inf else floor(high)]


# Geometry, by the double description method. A point y is the ray through (y, 1).


class Cone(NamedTuple):
    """Each ray has a mask of the rows that it is tight on. ``strict`` masks the strict rows."""

    lines: list[Row]
    rays: list[tuple[Row, int]]
    bit: int = 1
    strict: int = 0

    def cut(self, row: Row, strict: bool) -> "Cone":
        def onto(g: Row, below: Row) -> Row:
            a, b = dot(row, g), dot(row, below)
            return primitive([a * y - b * x for x, y in zip(g, below, strict=True)])

        lines, bit = self.lines, self.bit
        if line := next((line for line in lines if dot(row, line)), None):
            down = line if dot(row, line) < 0 else tuple(-a for a in line)
            rays = [*((onto(g, down), mask | bit) for g, mask in self.rays), (down, bit - 1)]
            lines = [onto(other, down) for other in lines if other is not line]
        else:
            valued = [(dot(row, g), g, mask) for g, mask in self.rays]
            rays = [(g, mask if value else mask | bit) for value, g, mask in valued if value <= 0]
            for g, above in [(g, mask) for value, g, mask in valued if value > 0]:
                for h, both in [(h, above & mask) for value, h, mask in valued if value < 0]:
                    enough = both.bit_count() >= len(row) - len(lines) - 2
                    if enough and sum(both & mask == both for _, mask in self.rays) == 2:
                        rays.append((onto(g, h), both | bit))  # they are the ends of an edge
        return Cone(lines, rays, bit << 1, self.strict | bit * strict)

    def is_empty(self) -> bool:
        always_tight = self.strict
        for _, mask in self.rays:
            always_tight &= mask
        return bool(always_tight)  # with no rays too, since a polyhedron has a strict row

    def misses(self, row: Row, strict: bool) -> bool:
        """A quick test, which may fail to notice that the set misses the half-space."""
        values = (dot(row, g) - (not strict and g[-1] > 0) for g, _ in self.rays)
        return all(value >= 0 for value in values) and not any(dot(row, g) for g in self.lines)

    def box(self) -> tuple[list[Any], list[Any]]:
        """Bounds from below and above, in units of 2⁻⁶⁴. They only save work."""
        ends = [
            [
                (a << 64) // g[-1] if g[-1] else inf if a > 0 else -inf
                for g, _ in self.rays
                if (a := g[k]) or g[-1]
            ]
            + [-inf, inf] * any(line[k] for line in self.lines)
            for k in range(len(self.rays[0][0]) - 1)
        ]
        return [min(values) for values in ends], [max(values) + 1 for values in ends]


def cone(size: int, halves: Iterable[Half]) -> Cone:
    found = Cone([tuple(int(i == k) for i in range(size)) for k in range(size)], [])
    for half in halves:
        found = found.cut(*half)
    return found


def polyhedron(size: int, halves: Iterable[Half]) -> Cone:
    return cone(size + 1, [((*[0] * size, -1), True), *halves])


def subtract(piece: Cone, halves: Sequence[Half]) -> tuple[list[Cone], bool]:
    """The piece less the intersection of the half-spaces, and whether that removed anything."""
    if any(piece.misses(*half) for half in halves):
        return [piece], False
    rest, outside = piece, []
    for row, strict in halves:
        opposite = tuple([-a for a in row]), not strict
        if not rest.misses(*opposite):
            outside.append(rest.cut(*opposite))
            if (rest := rest.cut(row, strict)).is_empty():
                return [piece], False
    return [each for each in outside if not each.is_empty()], True


class Area(NamedTuple):
    """An intersection of half-spaces, inside a box."""

    halves: Sequence[Half]
    low: list[Any]
    high: list[Any]
    label: int = 0


def meet(a: Any, b: Area) -> bool:
    return all(map(le, a.low, b.high)) and all(map(le, b.low, a.high))


def near(piece: Cone, areas: Iterable[Area]) -> list[Area]:
    """Those that may hold all the piece come first, since the others would only cut it up."""
    box = Area([], *piece.box())
    found = [area for area in areas if meet(area, box)]
    return sorted(found, key=lambda area: not all(map(le, area.low, box.low)))


class Index:
    """Finds the areas whose boxes meet a given one, in a tree of boxes."""

    def __init__(self, areas: Sequence[Area], axis: int = 0) -> None:
        self.low = [min(ends) for ends in zip(*(a.low for a in areas), strict=True)]
        self.high = [max(ends) for ends in zip(*(a.high for a in areas), strict=True)]
        self.areas, self.halves = areas, list[Index]()
        if len(areas) > 8:
            ordered, middle = sorted(areas, key=lambda a: a.low[axis]), len(areas) // 2
            turn = (axis + 1) % len(self.low)
            self.halves = [Index(ordered[:middle], turn), Index(ordered[middle:], turn)]

    def near(self, box: Area) -> list[Area]:
        if self.halves:
            return [area for half in self.halves if meet(half, box) for area in half.near(box)]
        return [area for area in self.areas if meet(area, box)]


def hull(size: int, points: Sequence[Row]) -> dict[Row, set[int]]:
    """The facets of the points' hull plus the orthant, with the generators on each.

    Those are numbered: the axes, then the points. The facets that a new point is beyond are
    connected, so only their neighbours are looked at.
    """
    generators, horizon = [*cone(size + 1, []).lines[:-1], *points], (*[0] * size, -1)
    facets: dict[Row, set[int]] = {}
    at: defaultdict[int, set[Row]] = defaultdict(set)

    def note(row: Row, members: Iterable[int]) -> None:
        for member in members:
            facets.setdefault(row, set()).add(member)
            at[member].add(row)

    for row, mask in cone(size + 1, [(g, False) for g in generators[: size + 1]]).rays:
        note(row, [i for i in range(size + 1) if mask >> i & 1])
    for new, g in enumerate(generators[size + 1 :], size + 1):
        visible, fresh = [*islice((row for row in reversed(facets) if dot(row, g) > 0), 1)], []
        for f in visible:
            for h in {horizon}.union(*(at[m] for m in facets[f] if m >= size)) - {f, *visible}:
                ridge = facets[f] & facets[h]
                holders = sorted((at[m] for m in ridge), key=len) or [set(facets)]
                if len(ridge) >= size - 1 and len(set.intersection(*holders)) == 2:
                    if (b := dot(h, g)) > 0:
                        visible.append(h)
                    else:
                        row = primitive([dot(f, g) * y - b * x for x, y in zip(f, h, strict=True)])
                        fresh.append((row, {*ridge, new}))
        for f in visible:
            for member in facets.pop(f):
                at[member].remove(f)
        for row, ridge in fresh:
            note(row, ridge)
    del facets[horizon]
    return facets


def bounded_faces(size: int, facets: dict[Row, set[int]]) -> Iterator[list[Half]]:
    """The largest faces with no axis among their generators: the points that none dominates."""
    at: defaultdict[int, set[Row]] = defaultdict(set)
    for row, member in [(row, m) for row, members in facets.items() for m in members if m >= size]:
        at[member].add(row)
    pending = list({frozenset(members) for members in facets.values()})
    seen, bounded = set(pending), []
    while pending:
        face = pending.pop()
        touching = set[Row]().union(*(at[m] for m in face))
        if min(face) >= size:
            bounded.append((face, touching))
        else:
            pending += (smaller := {face & facets[row] for row in touching} - seen)
            seen |= smaller
    larger: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
    for face, touching in sorted(bounded, key=lambda pair: -len(pair[0])):
        if not any(face <= other for other in larger[min(face)]):
            for member in face:
                larger[member].append(face)
            holding = [row for row in touching if face <= facets[row]]
            flat = tuple(-sum(entries) for entries in zip(*holding, strict=True))
            yield [(row, False) for row in (*holding, flat, *touching.difference(holding))]


def uncovered(piece: Cone, areas: Sequence[Area]) -> Iterator[Cone]:
    pending = [] if piece.is_empty() else [(piece, near(piece, areas))]
    while pending:
        piece, others = pending.pop()
        if not others:
            yield piece
        for rest in subtract(piece, others[0].halves)[0] if others else ():
            pending.append((rest, others[1:] if rest is piece else near(rest, others[1:])))


def read_model(document: Any) -> tuple[Any, Any, Any]:
    """Variables, objectives by name, and rows, with the format's defaults filled in."""
    require(document["format"] == "rvf-model/1", "the model's format is not rvf-model/1")

    keys = {
        "variables": {"name", "type", "lower", "upper"},
        "objectives": {"name", "sense", "coefficients", "constant"},
        "constraints": {"name", "coefficients", "lower", "upper"},
    }
    known = (set(item) <= keys[kind] for kind in keys for item in document.get(kind, []))
    require(set(document) <= {"format", "comment", *keys} and all(known), "a key is unknown")

    def limits(item: Any, lower: Any) -> list[Any]:
        pair = ((item.get("lower", lower), -inf), (item.get("upper"), inf))
        low, high = (missing if value is None else number(value) for value, missing in pair)
        require(low != inf and high != -inf, "a limit is infinite on the wrong side")
        return [low, high]

    def row(item: Any) -> dict[int, Fraction]:
        require(item["coefficients"].keys() <= position.keys(), "a variable is unknown")
        entries = (
            (position[name], Fraction(number(a))) for name, a in item["coefficients"].items()
        )
        return {j: a for j, a in entries if a}

    variables = []
    for item in document["variables"]:
        kind, (low, high) = item.get("type", "continuous"), limits(item, 0)
        bounds = [max(low, 0), min(high, 1)] if kind == "binary" else [low, high]
        variables.append(
            (item["name"], {"continuous": False, "integer": True, "binary": True}[kind], bounds)
        )
    variables.sort(key=lambda variable: not variable[1])
    position = {variable[0]: j for j, variable in enumerate(variables)}
    goals = {
        goal.get("name") or f"f{k}": (
            {"min": 1, "max": -1}[goal["sense"]],
            row(goal),
            Fraction(number(goal.get("constant", 0))),
        )
        for k, goal in enumerate(document["objectives"])
    }
    require(len(goals) == len(document["objectives"]), "two objectives have one name")
    require(len(position) == len(variables), "two variables have one name")
    return (
        variables,
        goals,
        [(row(item), limits(item, None)) for item in document.get("constraints", [])],
    )


def halves_of(constraints: Any, signs: Sequence[int]) -> list[Half]:
    halves = []
    for item in constraints:
        pairs = zip(signs, item["coefficients"], strict=True)
        row = primitive([*(s * number(a) for s, a in pairs), -number(item["rhs"])])
        opposite = tuple(-a for a in row), False
        kinds = {"<": [(row, True)], "<=": [(row, False)], "=": [(row, False), opposite]}
        halves += kinds[item["relation"]]
    return halves


class Proof:
    """The state of a proof. Each method ``rule_NAME`` checks the line ["NAME", arguments...]."""

    formats: Sequence[str] = ("rvf-certificate/1", "rvf-certificate/2", "rvf-certificate/3")

    def __init__(self, model: Any, result: Any) -> None:
        require(result["format"] == "rvf-result/1", "the result's format is not rvf-result/1")
        require(
            result["status"] in ("complete", "infeasible"),
            "only a complete or infeasible result can be proved",
        )
        for key in ("guarantee", "guarantee_kind", "gap", "ranges", "unbounded_objectives"):
            require(result.get(key) in (None, []), f"a {result['status']} result has no {key}")
        variables, goals, rows = read_model(model)
        names = [name for name, is_integer, _ in variables if is_integer]
        require(
            (variables, goals, rows) == read_model(result["model"]),
            "the result is of another model",
        )
        orders = result["objectives"], [goal["name"] for goal in result["model"]["objectives"]]
        require(orders == (list(goals), list(goals)), "the objectives are in another order")
        require(result["integer_variables"] == names, "the integer variables' names are wrong")
        self.signs, costs, constants = zip(*goals.values(), strict=True)
        require(
            result["senses"] == ["min" if s > 0 else "max" for s in self.signs], "a sense is wrong"
        )
        self.result, self.integers, self.size = result, len(names), len(goals)
        self.costs = [
            [sign * row.get(j, 0) for j in range(len(variables))]
            for sign, row in zip(self.signs, costs, strict=True)
        ]
        self.constants = list(map(mul, self.signs, constants))
        for k, limit in enumerate(map(number, result.get("upto", [])), 1):
            require(limit != -self.signs[k] * inf, "the window is empty")
            if isinstance(limit, Fraction):
                side = limit - constants[k]
                rows.append((costs[k], [-inf, side] if self.signs[k] > 0 else [side, inf]))
        if result["status"] == "infeasible":  # any solution would refute it, however poor
            self.costs, self.constants, self.size = [[0] * len(variables)], [0], 1
        self.bounds = [inwards(*pair) if is_integer else pair for _, is_integer, pair in variables]
        self.rows: list[dict[int, int]] = []
        self.sides: list[list[Any]] = []
        self.columns: list[list[tuple[int, int]]] = [[] for _ in variables]
        for row, pair in rows:
            self.add_row(row, pair)
        self.parts: list[Row] = []
        self.images: list[Area] = []
        self.faces: list[Area] = []
        self.cuts: dict[int, tuple[Row, list[int], Any]] = {}
        self.stack: list[list[Any]] = []  # open nodes, as [bounds, zones], with the current last
        self.stage = "slices"

    def add_row(self, row: dict[int, Any], pair: Sequence[Any]) -> None:
        """In coprime integers. If its variables are all integer, its sides are rounded inwards."""
        new = dict(zip(row, primitive([*row.values()]), strict=True))
        scale = next((Fraction(new[j]) / a for j, a in row.items()), 1)
        sides = [side if isinstance(side, float) else side * scale for side in pair]
        self.append_row(new, inwards(*sides) if self.is_whole(new) else sides)

    def append_row(self, row: dict[int, int], sides: list[Any]) -> None:
        for j, a in row.items():
            self.columns[j].append((len(self.rows), a))
        self.rows.append(row)
        self.sides.append(sides)

    def whole_row(self, pairs: Any, columns: int) -> dict[int, int]:
        entries = whole(a for _, a in pairs)
        return dict(zip(whole((j for j, _ in pairs), columns, 0), entries, strict=True))

    def is_whole(self, row: Iterable[int]) -> bool:
        return max(row, default=-1) < self.integers

    def step(self, rule: str, *arguments: Any) -> None:
        box = "facets implied monotone retreat rays witness totals split empty grid"
        stages = dict.fromkeys(("slice", "walk", "frontier"), "slices")
        stages |= dict.fromkeys(box.split(), "box")
        require(self.stage == stages.get(rule, "tree"), "this rule cannot come here")
        getattr(self, f"rule_{rule}")(*arguments)

    def rule_slice(self, part: Any, solutions: Any) -> None:
        """As ``walk``, with all the continuous values of each solution and then a denominator."""
        steps = []
        for *reals, scale in map(whole, solutions):
            require(scale > 0 and len(reals) + self.integers == len(self.bounds), "it is malformed")
            steps.append([(j, Fraction(a, scale)) for j, a in enumerate(reals, self.integers)])
        self.rule_walk(part, steps)

    def rule_walk(self, part: Any, steps: Any) -> None:
        """Feasible solutions, each by its changes. What their hull dominates is covered."""
        fixed, points = whole(part), list[Row]()
        require(len(fixed) == self.integers and steps, "the slice is malformed")
        x: list[Any] = [0] * len(self.bounds)
        levels, y = [0] * len(self.rows), list(self.constants)
        for step in steps:
            whole([j for j, _ in step], len(x), self.integers)
            changes = [
                *(() if points else enumerate(fixed)),
                *((j, Fraction(number(a))) for j, a in step),
            ]
            for j, value in changes:
                if change := value - x[j]:
                    x[j], y = value, [a + c[j] * change for a, c in zip(y, self.costs, strict=True)]
                    for i, a in self.columns[j]:
                        levels[i] += a * change
            moved = [j for j, _ in changes] if points else range(len(x))
            rows = {i for j in moved for i, _ in self.columns[j]} if points else range(len(levels))
            require(
                all(within(x[j], *self.bounds[j]) for j in moved)
                and all(within(levels[i], *self.sides[i]) for i in rows),
                "a solution is infeasible",
            )
            points.append(primitive([*y, 1]))
        facets, axes = hull(self.size, points), cone(self.size + 1, []).lines[:-1]
        box = Cone([], [(g, 0) for g in (*points, *axes)]).box()
        for halves in bounded_faces(self.size, facets):
            self.faces.append(Area(halves, [], [], len(self.parts)))
        self.images.append(Area([(row, False) for row in facets], *box, len(self.parts)))
        self.parts.append(fixed)

    def rule_frontier(self) -> None:
        """The result's cells are exactly the nondominated points of the slices, each once."""
        beaten = Index([
            image._replace(halves=[(row, row[k] != 0) for row, _ in image.halves])
            for image in self.images
            for k in range(self.size)
        ])  # fmt: skip
        shapes = [polyhedron(self.size, face.halves) for face in self.faces]
        faces = [Area(f.halves, *s.box(), f.label) for f, s in zip(self.faces, shapes, strict=True)]
        efficient, cells, pieces = Index(faces), list[Area](), list[Cone]()
        slices = {part: label for label, part in enumerate(self.parts)}
        owners = [whole(cell["integer_part"]) for cell in self.result["frontier"]]
        require(
            sorted(set(owners))
            == sorted(self.parts)
            == sorted(map(whole, self.result["description"])),
            "the description is not the slices' parts",
        )
        require(bool(owners) == (self.result["status"] == "complete"), "the status is wrong")
        for index, (cell, owner) in enumerate(zip(self.result["frontier"], owners, strict=True)):
            halves = halves_of(cell["constraints"], self.signs)
            piece, name = polyhedron(self.size, halves), f"cell {index}"
            listed = {
                primitive([*(s * number(a) for s, a in zip(self.signs, v, strict=True)), 1])
                for v in cell["vertices"]
            }
            require(not piece.is_empty(), f"{name} is empty")
            require(
                not piece.lines and not cell.get("rays") and listed == {g for g, _ in piece.rays},
                f"{name} has other vertices",
            )
            area = Area(halves, *piece.box(), index)
            own = (face.halves for face in efficient.near(area) if face.label == slices[owner])
            require(
                any(all(dot(row, g) <= 0 for row, _ in face for g in listed) for face in own),
                f"{name} is not attained by its part, or that part dominates a point of it",
            )
            rivals = (a.halves for a in beaten.near(area) if a.label != slices[owner])
            require(
                not any(subtract(piece, rival)[1] for rival in rivals),
                f"{name} holds a dominated point",
            )
            cells.append(area)
            pieces.append(piece)
        corners = [[*map(number, v)] for cell in self.result["frontier"] for v in cell["vertices"]]
        axes = list(zip(self.signs, zip(*corners, strict=True), strict=False))
        for key, side in (("ideal", 1), ("nadir", -1)):
            ends = [(min if sign == side else max)(axis) for sign, axis in axes]
            stated = ends if self.result.get(key) is None else self.result[key]
            require(type(stated) is list and [*map(number, stated)] == ends, f"the {key} is wrong")
        claimed = Index(cells)
        for cell, piece in zip(cells, pieces, strict=True):
            earlier = (a.halves for a in claimed.near(cell) if a.label < cell.label)
            require(
                not any(subtract(piece, other)[1] for other in earlier),
                f"cell {cell.label} overlaps another",
            )
        for face, shape in zip(faces, shapes, strict=True):
            others = (a for a in beaten.near(face) if a.label != face.label)
            require(
                not any(uncovered(shape, [*claimed.near(face), *others])),
                f"a nondominated point of the part {list(self.parts[face.label])} is left out",
            )
        self.stage = "box"

    def combined(self, costs: Sequence[Any], multipliers: Any) -> tuple[list[Any], Any]:
        """costs·x = reduced·x + multiples of the rows, and the least that those can be."""
        reduced, pairs = (
            list(costs),
            [
                (whole([i], len(self.rows), 0)[0], m if type(m) is int else Fraction(number(m)))
                for i, m in multipliers
            ],
        )
        for i, multiple in pairs:
            for j, a in self.rows[i].items():
                reduced[j] -= multiple * a
        return reduced, least([m for _, m in pairs], [self.sides[i] for i, _ in pairs])

    def tighten(self, j: int, sign: int, value: Any) -> None:
        """sign·x[j] is at least the value."""
        whole([j], len(self.bounds), 0)
        require(whole([sign]) in ((1,), (-1,)), "a sign is wrong")
        value = ceil(value) if j < self.integers else floor(value)
        self.bounds[j][sign < 0] = sign * max(value, sign * self.bounds[j][sign < 0])

    def lowest(self, row: dict[int, Any], multipliers: Any, bounds: Sequence[Any]) -> Any:
        """A lower bound on row·x, within these bounds."""
        reduced, constant = self.combined([row.get(j, 0) for j in range(len(bounds))], multipliers)
        value = constant + least(reduced, bounds)
        return ceil(value) if self.is_whole(row) else value

    def rule_facets(self, steps: Any) -> None:
        """With no integer variables: no solution is beyond any facet of the one slice.

        Each objective is a sum over the columns and the rows, whose ``rates`` the steps change.
        Every one of those rests on a limit, and the weighted rate must push it against that limit.
        """
        require(not self.integers and len(self.images) == 1, "this needs one slice, and no integer")
        limits, count = [*self.bounds, *self.sides], len(self.bounds)
        rates = [*map(list, zip(*self.costs, strict=True)), *([0] * self.size for _ in self.rows)]
        sides, bound = [0] * len(limits), list(self.constants)
        shares, pushes = [[0] * self.size for _ in limits], [dict[int, int]() for _ in bound]
        unlimited, changed = set[int](), set(range(count))
        wanted = {primitive([-a for a in row[:-1]]): row for row, _ in self.images[0].halves}
        for weights, multipliers, flips in steps:
            for i, values in multipliers:
                row, new = self.rows[whole([i], len(self.rows), 0)[0]], [*map(number, values)]
                change = [Fraction(a) - b for a, b in zip(new, rates[count + i], strict=True)]
                for j, a in row.items():
                    rates[j] = [r - a * d for r, d in zip(rates[j], change, strict=True)]
                rates[count + i] = new
                changed.update(row, [count + i])
            for v in whole(flips, len(limits), 0):
                sides[v] ^= 1
            for v in changed.union(flips):
                has_end = not isinstance(end := limits[v][sides[v]], float)
                sign, ends = (1 - 2 * sides[v]) * (limits[v][0] != limits[v][1]), has_end and end
                for k, push in enumerate(primitive(rates[v])):
                    if (share := ends and push and rates[v][k] * end) or shares[v][k]:
                        bound[k], shares[v][k] = bound[k] + share - shares[v][k], share
                    pushes[k][v] = sign * push
                    if not (sign and any(rates[v])):
                        del pushes[k][v]
                (unlimited.add if any(rates[v]) and not has_end else unlimited.discard)(v)
            pairs = zip(whole(weights), pushes, strict=True)
            totals = reduce(partial(map, add), (map(w.__mul__, each.values()) for w, each in pairs))
            require(
                min(totals, default=0) >= 0 and not any(dot(weights, rates[v]) for v in unlimited),
                "a multiplier has the wrong sign",
            )
            changed = set()
            require(dot(wanted.pop(tuple(weights)), (*bound, 1)) <= 0, "a facet is not reached")
        require(not wanted, "a facet has no proof")
        self.stage = "done"

    def rule_implied(self, j: int, sign: int, multipliers: Any) -> None:
        self.tighten(j, sign, self.lowest({j: sign}, multipliers, self.bounds))

    def rule_retreat(self, j: int, sign: int, value: int, ray: Any, proofs: Any) -> None:
        """While sign·x[j] <= value, taking the ray off x breaks no limit and harms no objective."""
        step = self.whole_row(ray, len(self.bounds))
        require(sign * step[j] < 0, "the ray goes the wrong way")
        harms = (sum(costs[k] * a for k, a in step.items()) < 0 for costs in self.costs)
        require(not any(harms), "an objective would get worse")
        bounds, multipliers = list(self.bounds), dict(proofs)
        bounds[j] = [-inf, *whole([value])] if sign > 0 else [*whole([-value]), inf]
        rows = [*({k: 1} for k in range(len(bounds))), *self.rows]
        for k, (row, pair) in enumerate(zip(rows, [*self.bounds, *self.sides], strict=True)):
            rate = sum(a * step.get(column, 0) for column, a in row.items())
            if rate and not isinstance(limit := pair[rate < 0], float):
                turn = 1 if rate > 0 else -1
                level = self.lowest({c: turn * a for c, a in row.items()}, multipliers[k], bounds)
                require(level >= turn * (limit + rate), "a step back would break a limit")
        self.tighten(j, sign, value)

    def rule_monotone(self, j: int, sign: int) -> None:
        """Raising sign·x[j] to this value breaks no row, and makes no objective worse."""
        require(all(sign * costs[j] <= 0 for costs in self.costs), "an objective would get worse")
        limits = [sign * self.bounds[j][sign > 0]]
        for i, entry in self.columns[j]:
            turn, others = 1 if sign * entry > 0 else -1, [k for k in self.rows[i] if k != j]
            if not isinstance(side := self.sides[i][turn > 0], float):
                room = least(
                    [-turn * self.rows[i][k] for k in others], [self.bounds[k] for k in others]
                )
                limits.append(Fraction(turn * side + room, abs(entry)))
        self.tighten(j, sign, 0 if min(limits) == inf else floor(min(limits)))

    def rule_rays(self) -> None:
        """Taking whole multiples of the relaxation's rays off a point leaves it in this box."""
        count = len(self.bounds)
        dense = [[row.get(j, 0) for j in range(count)] for row in self.rows]
        rows = zip([*cone(count, []).lines, *dense], [*self.bounds, *self.sides], strict=True)
        sides = (
            (s, row, side) for row, pair in rows for s, side in zip((-1, 1), pair, strict=True)
        )
        found = polyhedron(
            count,
            [
                (primitive([*(s * a for a in row), -s * b]), False)
                for s, row, b in sides
                if not isinstance(b, float)
            ],
        )
        steps = [
            *(g for g, _ in found.rays if not g[-1]),
            *found.lines,
            *(tuple(-a for a in g) for g in found.lines),
        ]
        require(
            all(dot(costs, step) >= 0 for costs in self.costs for step in steps),
            "an objective is unbounded",
        )
        for j, sign in [(j, sign) for j in range(count) for sign in (1, -1)]:
            lowest = min((Fraction(sign * g[j], g[-1]) for g, _ in found.rays if g[-1]), default=0)
            self.tighten(j, sign, lowest + sum(min(sign * step[j], 0) for step in steps))

    def rule_witness(self, scales: Any, order: Any, swaps: Any) -> None:
        """Keep only special solutions. Rounding and swapping take any other to one, at no loss."""
        self.round_down(self.whole_row(scales, len(self.bounds)))
        rank = {j: k for k, j in enumerate(whole(order, self.integers, 0))}
        halves = {(frozenset(row.items()), side) for row, side in self.half_rows()}
        traits = [
            (j < self.integers, j in rank, pair, [costs[j] for costs in self.costs])
            for j, pair in enumerate(self.bounds)
        ]
        for pairs, length in swaps:
            swap = self.whole_row(pairs, len(self.bounds))
            images = ((frozenset((swap.get(j, j), a) for j, a in row), b) for row, b in halves)
            require(
                sorted(swap) == sorted(swap.values())
                and all(traits[j] == traits[k] for j, k in swap.items())
                and halves.issuperset(images),
                "a swap changes the problem",
            )
            # The greatest solution in this order is at least its image. A pair counts only once.
            moved = sorted((j for j in rank if swap.get(j, j) != j), key=rank.__getitem__)
            firsts = [j for j in moved if swap[swap[j]] != j or rank[j] < rank[swap[j]]]
            row, weight = defaultdict[int, int](int), 1
            for j in reversed(firsts[: whole([length], least=0)[0]]):
                row[j] += weight
                row[swap[j]] -= weight
                low, high = whole(self.bounds[j])
                weight *= high - low + 1
            self.add_row({j: a for j, a in row.items() if a}, [0, inf])

    def half_rows(self) -> Iterator[tuple[dict[int, int], Any]]:
        """Each finite side, as row·x >= side."""
        for row, pair in zip(self.rows, self.sides, strict=True):
            for sign, side in zip((1, -1), pair, strict=True):
                if not isinstance(side, float):
                    yield {j: sign * a for j, a in row.items()}, sign * side

    def round_down(self, scales: dict[int, int]) -> None:
        """Each s·x[j] gives way to an integer column, which has its floor."""
        require(all(s and j >= self.integers for j, s in scales.items()), "a scale is wrong")
        harms = (costs[j] * s < 0 for j, s in scales.items() for costs in self.costs)
        require(not any(harms), "an objective would get worse")
        order = sorted(
            range(len(self.bounds)), key=lambda j: not (j < self.integers or j in scales)
        )
        new, self.integers = {j: k for k, j in enumerate(order)}, self.integers + len(scales)

        def scaled(row: dict[int, int]) -> dict[int, Fraction]:
            return {new[j]: Fraction(a, scales.get(j, 1)) for j, a in row.items() if a}

        for row, side in self.half_rows():
            # The row loses less than this unit, and is then a multiple of it, as its side is.
            if unit := sum(
                Fraction(a, scales[j]) for j, a in row.items() if a * scales.get(j, 0) > 0
            ):
                is_even = not any(a % unit for a in (*scaled(row).values(), side))
                require(is_even and self.is_whole(scaled(row)), "rounding may break a row")
        for j, s in scales.items():
            self.bounds[j] = sorted(floor(s * end) for end in self.bounds[j])
        self.bounds = [self.bounds[j] for j in order]
        self.costs = [[Fraction(costs[j], scales.get(j, 1)) for j in order] for costs in self.costs]
        rows = list(zip(map(scaled, self.rows), self.sides, strict=True))
        self.rows, self.sides, self.columns = [], [], [[] for _ in order]
        for entries, pair in rows:
            self.add_row(entries, pair)

    def rule_totals(self, sums: Any) -> None:
        """New first columns. A new row makes each equal to a sum of integer variables."""
        rows, count = [self.whole_row(pairs, self.integers) for pairs in sums], len(sums)
        ends = [
            [
                s * least([s * a for a in row.values()], [self.bounds[j] for j in row])
                for s in (1, -1)
            ]
            for row in rows
        ]
        self.rows = [{j + count: a for j, a in row.items()} for row in self.rows]
        self.bounds, self.columns = ends + self.bounds, [[] for _ in rows] + self.columns
        self.costs = [[0] * count + costs for costs in self.costs]
        self.integers += count
        for k, row in enumerate(rows):
            self.append_row({k: -1} | {j + count: a for j, a in row.items()}, [0, 0])

    def rule_split(self, pairs: Any, side: int, disjunction: Any, level: int, proofs: Any) -> None:
        """A new row·x >= side. It holds where π·x <= level, and where π·x >= level + 1."""
        row = self.whole_row(pairs, len(self.bounds))
        pi, (side, level) = self.whole_row(disjunction, self.integers), whole([side, level])
        for sign, limit, (weight, multipliers) in zip(
            (-1, 1), (level, level + 1), proofs, strict=True
        ):
            require((factor := sign * Fraction(number(weight))) * sign >= 0, "a weight is negative")
            costs = [row.get(j, 0) - (j in pi and factor * pi[j]) for j in range(len(self.bounds))]
            reduced, constant = self.combined(costs, multipliers)
            value = constant + least(reduced, self.bounds) + factor * limit
            require((ceil(value) if self.is_whole(row) else value) >= side, "a case is not proved")
        self.append_row({j: a for j, a in row.items() if a}, [side, inf])

    def rule_empty(self, multipliers: Any) -> None:
        if all(low <= high for low, high in (*self.bounds, *self.sides)):
            reduced, constant = self.combined([0] * len(self.bounds), multipliers)
            require(constant + least(reduced, self.bounds) > 0, "this is no Farkas ray")
        self.stage = "done"

    def rule_grid(self, scales: Any) -> None:
        """Coordinates in which the objectives that are not constant have whole coefficients."""
        axes = [k for k, costs in enumerate(self.costs) if any(costs)] or [0]
        pairs = list(zip(axes, map(number, scales), strict=True))
        grid = [[scale * a for a in self.costs[k]] for k, scale in pairs]
        require(
            all(s > 0 for _, s in pairs) and all(a.denominator == 1 for row in grid for a in row),
            "a scale is wrong",
        )
        self.grid = [[int(a) for a in row] for row in grid]
        self.lattice = [int(not any(row[self.integers :])) for row in grid]
        self.on_grid = []
        for image in self.images:
            rows = (
                primitive([*(row[k] / s for k, s in pairs), dot(row, (*self.constants, 1))])
                for row, _ in image.halves
            )
            low = [floor(s * (image.low[k] - self.constants[k] * 2**64)) for k, s in pairs]
            self.on_grid.append(Area([(row, False) for row in rows], low, [inf] * len(axes)))
        top = []
        for row in self.grid:
            missing = any(
                a and isinstance(pair[a > 0], float)
                for a, pair in zip(row, self.bounds, strict=True)
            )
            top.append(inf if missing else floor(-least([-a for a in row], self.bounds)) + 1)
        self.stack = [[[whole(pair) for pair in self.bounds[: self.integers]], [tuple(top)]]]
        self.stage = "tree"

    def rule_cut(self, slot: int, weights: Any, multipliers: Any) -> None:
        """Store: weights·g >= constant + reduced·x_I."""
        require(len(whole(weights, least=0)) == len(self.grid), "the weights are malformed")
        reduced, constant = self.combined(
            [dot(weights, column) for column in zip(*self.grid, strict=True)], multipliers
        )
        constant += least(reduced[self.integers :], self.bounds[self.integers :])
        self.cuts[slot] = tuple(weights), reduced[: self.integers], constant

    def bound(self, slot: int) -> Any:
        _, reduced, constant = self.cuts[slot]
        return constant + sum(
            [a * pair[a < 0] for a, pair in zip(reduced, self.stack[-1][0], strict=True)]
        )

    def slacks(self, slot: int) -> list[Any]:
        """For each zone of the node. Negative means that no solution of the node is in it."""
        weights, zones = self.cuts[slot][0], self.stack[-1][1]
        level = ceil(self.bound(slot)) + dot(weights, self.lattice)
        return [
            sum(map(mul, weights, zone)) - level if inf not in zone
            else inf if any(w and a == inf for w, a in zip(weights, zone, strict=True))
            else sum(w * a for w, a in zip(weights, zone, strict=True) if w) - level
            for zone in zones
        ]  # fmt: skip

    def rule_apply(self, slots: Any) -> None:
        for slot in slots:
            node = self.stack[-1]
            node[1] = [
                zone for zone, slack in zip(node[1], self.slacks(slot), strict=True) if slack >= 0
            ]

    def rule_fix(self, slots: Any, at_lower: Any, at_upper: Any) -> None:
        """A step of one off this bound would let some cut remove each zone."""
        tables = [(self.cuts[slot][1], self.slacks(slot)) for slot in slots]
        bounds, zones = list(self.stack[-1][0]), range(len(self.stack[-1][1]))
        for sign, columns in ((1, at_lower), (-1, at_upper)):
            for j in whole(columns, self.integers, 0):
                raised = [
                    (step, slacks)
                    for reduced, slacks in tables
                    if (step := floor(sign * reduced[j])) > 0
                ]
                require(
                    all(any(step > slacks[z] for step, slacks in raised) for z in zones),
                    "a zone would remain",
                )
                bounds[j] = (self.stack[-1][0][j][sign < 0],) * 2
        self.stack[-1][0] = bounds

    def rule_point(self, owner: int, values: Any) -> None:
        """What is at least a covered point is covered, so the zones that hold it are split."""
        point, zones = whole(values), self.stack[-1][1]
        require(len(point) == len(self.grid), "the point is malformed")
        require(
            all(dot(row, (*point, 1)) <= 0 for row, _ in self.on_grid[owner].halves),
            "the slice does not cover the point",
        )
        rivals = [zone for zone in zones if all(map(le, point, zone))]
        hit = {zone: None for zone in rivals if all(map(lt, point, zone))}
        children = [
            (zone, (*zone[:k], a, *zone[k + 1 :])) for zone in hit for k, a in enumerate(point)
        ]
        # A child that is in a rival is in that rival's child, if the rival goes. No zone is ever
        # inside another, so two children cannot drop each other.
        kept = [
            child
            for zone, child in children
            if not any(rival != zone and all(map(le, child, rival)) for rival in rivals)
        ]
        self.stack[-1][1] = [zone for zone in zones if zone not in hit] + kept

    def rule_covered(self, slots: Any, values: Any) -> None:
        """Below this corner, the slices cover all that the cuts allow."""
        corner = [inf if a is None else whole([a])[0] for a in values]
        limits = zip(cone(len(self.grid), []).lines, corner, self.lattice, strict=True)
        halves = [((*axis, step - int(a)), not step) for axis, a, step in limits if a != inf]
        halves += [
            (primitive([*(-w for w in self.cuts[slot][0]), self.bound(slot)]), False)
            for slot in slots
        ]
        require(
            not any(uncovered(polyhedron(len(corner), halves), self.on_grid)),
            "a point may be beyond the slices",
        )
        self.stack[-1][1] = [zone for zone in self.stack[-1][1] if not all(map(le, zone, corner))]

    def rule_branch(self, j: int, value: int, up_first: int) -> None:
        """x[j] <= value, or x[j] >= value + 1."""
        whole([j], self.integers, 0)
        bounds, zones = self.stack.pop()
        sides = [(value + 1, bounds[j][1]), (bounds[j][0], whole([value])[0])]
        self.stack += [
            [[*bounds[:j], side, *bounds[j + 1 :]], zones]
            for side in (sides[::-1] if up_first else sides)
        ]

    def rule_divide(self, k: int, level: int) -> None:
        bounds, zones = self.stack.pop()
        self.stack += [
            [bounds, [zone for zone in zones if (zone[k] <= level) == low]] for low in (False, True)
        ]

    def rule_done(self) -> None:
        require(not self.stack.pop()[1], "the node still has a zone")
        self.stage = "tree" if self.stack else "done"


def verify(model: Any, result: Any, lines: Iterable[Any], kind: type[Proof] = Proof) -> str | None:
    """None if the lines prove the result, and otherwise the step that fails."""
    step = "the model and the result"
    try:
        proof, count = kind(model, result), 0
        for count, line in enumerate(lines, 1):
            step = f"line {count}"
            entry = json.loads(line, parse_float=number)
            if count == 1:
                known = [{"format": name} for name in kind.formats]
                require(entry in known, f"the format is not {' or '.join(kind.formats)}")
            else:
                step += f" ({str(entry[0])[:20]})"
                proof.step(*entry)
        step = f"the end, after {count} lines"
        require(proof.stage == "done", "the proof is not finished")
    except Rejected as reason:
        return f"{step}: {reason}"
    except (
        ArithmeticError,
        AttributeError,
        EOFError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        return f"{step}: it is malformed ({type(error).__name__}: {str(error)[:80]})"
    return None


def claim(result: Any) -> str:
    """What a verified result says."""
    limits = zip(result["objectives"][1:], result.get("upto", []), strict=False)
    window = "".join(f", with {name!r} no worse than {limit}" for name, limit in limits)
    return ("the frontier is exact" if result["frontier"] else "there is no solution") + window


def not_covered(result: Any) -> list[str]:
    """The keys of a verified result that the proof says nothing about."""
    checked = {"format", "status", "objectives", "senses", "integer_variables", "upto", "model"}
    checked |= {"description", "frontier", "guarantee", "guarantee_kind", "unbounded_objectives"}
    checked |= {"gap", "ranges", "ideal", "nadir", "rests_on"}
    in_cells = {key for cell in result["frontier"] for key in cell}
    in_cells -= {"integer_part", "vertices", "constraints", "rays"}
    return [*(key for key in result if key not in checked), *sorted(in_cells)]


def verdict(claimed: str, others: Iterable[str]) -> str:
    names = [*(key if key.isidentifier() else ascii(key) for key in others), ""]
    return f"VERIFIED: {claimed}.\nNot covered: {', '.join(names)}that the description is minimal."


def lines_of(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file


def covers(result: Any) -> tuple[str, list[str]]:
    return claim(result), not_covered(result)


def main(paths: Sequence[Path], kind: type[Proof] = Proof, scope: Any = covers) -> int:
    sys.set_int_max_str_digits(0)
    try:
        *documents, certificate = paths
        model, result = (
            json.loads(b"".join(lines_of(path)), parse_float=number) for path in documents
        )
        failure = verify(model, result, lines_of(certificate), kind)
    except (OSError, EOFError, Rejected, RecursionError, ValueError, zlib.error) as error:
        print(f"usage: checker.py MODEL.json RESULT.json CERTIFICATE\n{error}", file=sys.stderr)
        return 2
    print(f"REJECTED at {failure}" if failure else verdict(*scope(result)))
    return int(failure is not None)


if __name__ == "__main__":
    sys.exit(main([Path(argument) for argument in sys.argv[1:]]))
