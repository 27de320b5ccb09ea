"""Check an rvf-function-certificate/1. This file needs only checker.py and the standard library.

    python function_checker.py MODEL.json FUNCTION.json CERTIFICATE

Each piece is attained, so the true function is no worse. *Prisms* hold all that is better than the
pieces. The tree of ``checker.Proof`` then shows that no solution is in a prism.
"""

import sys
from fractions import Fraction
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING or __package__:
    from rvf_exact.certificate import checker as base
else:
    import checker as base

Area = base.Area
Half = base.Half
Row = base.Row
dot, number, primitive, require, whole = (
    base.dot,
    base.number,
    base.primitive,
    base.require,
    base.whole,
)
FORMAT = "rvf-function-certificate/1"
SIDES = {"row": (0, 1), "lower": (0,), "upper": (1,)}


def area(size: int, halves: Any, label: int = 0) -> tuple[base.Cone, Area]:
    shape = base.polyhedron(size, halves)
    require(not shape.is_empty(), "a set is empty")
    return shape, Area(halves, *shape.box(), label)


def limits(pair: Any) -> dict[str, Any]:
    return {"lower": str(pair[0]), "upper": str(pair[1])}


def lifted(halves: Any) -> list[Half]:
    """From the parameters to the minimised cost and the parameters."""
    return [((0, *row), strict) for row, strict in halves]


class FunctionProof(base.Proof):
    formats = (FORMAT,)

    def __init__(self, model: Any, function: Any) -> None:
        require(function["format"] == "rvf-function/1", "the format is not rvf-function/1")
        self.read(model, function)
        self.function, self.count = function, len(self.levels)
        self.window: list[Half] = [
            (primitive([*(sign * (i == k) for i in range(self.count)), -sign * end]), False)
            for k, (_, _, ends) in enumerate(self.levels)
            for sign, end in zip((-1, 1), ends, strict=True)
            if not isinstance(end, float)
        ]
        stated = base.halves_of(function["window"], [1] * self.count)
        for one, other in ((stated, self.window), (self.window, stated)):
            rest = base.subtract(area(self.count, one)[0], other)
            require(rest == ([], True), "the window is not that of the parameters")
        self.unproved = [self.piece(i, piece) for i, piece in enumerate(function["pieces"])]
        cells = base.Index([cell for _, cell, _ in self.unproved])
        for shape, cell, _ in self.unproved:
            earlier = (other.halves for other in cells.near(cell) if other.label < cell.label)
            require(not any(base.subtract(shape, h)[1] for h in earlier), "two pieces overlap")
        status = "complete" if self.unproved else "infeasible"
        require(function["status"] == status and "guarantee" not in function, "the status is wrong")
        self.epigraphs = [
            area(self.count + 1, [(primitive([-1, *plane]), False), *lifted(cell.halves)])[1]
            for _, cell, plane in self.unproved
        ]
        self.stage = "pieces"

    def read(self, model: Any, function: Any) -> None:
        """The model without the sides that vary, and each parameter's row, sides and window."""
        own, goals = function["model"], base.read_model(model)[1]
        names = [
            [row.get("name") or f"c{i}" for i, row in enumerate(m.get("constraints", []))]
            for m in (model, own)
        ]
        is_same = base.read_model(model) == base.read_model(own) and names[0] == names[1]
        require(is_same and len({*names[0]}) == len(names[0]), "the function is of another model")
        goal = own["objectives"][0]
        stated = [goal["name"], function["objective"]], function["sense"]
        require(stated == ([*goals][:1] * 2, goal["sense"]), "the objective is another")
        self.sign = 1 if goal["sense"] == "min" else -1
        self.goal = {v: self.sign * number(a) for v, a in goal["coefficients"].items()}
        self.offset = self.sign * number(goal.get("constant", 0))
        self.variables = {v["name"]: v for v in own["variables"]}
        terms = [
            {v: number(a) for v, a in row["coefficients"].items()} for row in own["constraints"]
        ]
        self.limited = [
            (row, pair) for row, (_, pair) in zip(terms, base.read_model(own)[2], strict=True)
        ]
        self.levels: list[tuple[dict[Any, Any], list[Any], list[Any]]] = []
        for label, each in zip(function["parameters"], function["vary"], strict=True):
            name, ends = each["name"], [number(each["lower"]), number(each["upper"])]
            require(label in (name, f"{each['kind']}:{name}"), "a parameter's name is wrong")
            require(ends[0] != inf and ends[1] != -inf, "a limit is infinite on the wrong side")
            if each["kind"] == "variable":
                require("name" in self.variables[name], "a variable is varied twice")
                self.variables[name] = limits(ends)
                self.levels.append(({name: 1}, [0, 0], ends))
                continue
            row, pair = self.limited[names[0].index(name)]
            moved = [side for side in SIDES[each["kind"]] if not isinstance(pair[side], float)]
            require(len({pair[side] for side in moved}) == 1, "a row has no one side to vary")
            self.levels.append((row, [0 if 0 in moved else -inf, 0 if 1 in moved else inf], ends))
            for side in moved:
                pair[side] = (-inf, inf)[side]
        self.listed = base.read_model(self.document([{}], []))[0]
        integers = [name for name, is_integer, _ in self.listed if is_integer]
        require(function["integer_variables"] == integers, "the integer variables' names are wrong")

    def document(self, goals: Any, rows: Any, variables: Any = ()) -> dict[str, Any]:
        """A model with these objectives, in which the key None is the constant."""
        return {
            "format": "rvf-model/1",
            "variables": [*(v | {"name": name} for name, v in self.variables.items()), *variables],
            "objectives": [
                {
                    "name": f"f{k}",
                    "sense": "min",
                    "constant": goal.pop(None, 0),
                    "coefficients": goal,
                }
                for k, goal in enumerate(goals)
            ],
            "constraints": [
                {"coefficients": row} | limits(pair) for row, pair in (*self.limited, *rows)
            ],
        }

    def piece(self, index: int, piece: Any) -> tuple[base.Cone, Area, list[Any]]:
        shape, cell = area(
            self.count, base.halves_of(piece["constraints"], [1] * self.count), index
        )
        require(base.subtract(shape, self.window) == ([], True), "a piece leaves the window")
        listed = [
            primitive([*map(number, g), last])
            for key, last in (("vertices", 1), ("rays", 0))
            for g in piece.get(key, [])
        ]
        # Two sets of generators have one hull if they have the same valid inequalities.
        own, stated = (
            base.cone(self.count + 1, [(g, False) for g in each])
            for each in (self.generators(shape), listed)
        )
        require(
            all(len(g) == self.count + 1 for g in listed)
            and all(dot(row, g) <= 0 for row in self.generators(own) for g in listed)
            and all(
                dot(row, g) <= 0 for row in self.generators(stated) for g in self.generators(shape)
            ),
            "a piece has other vertices",
        )
        plane = [self.sign * Fraction(number(a)) for a in (*piece["slope"], piece["intercept"])]
        require(len(plane) == self.count + 1, "a slope is malformed")
        return shape, cell, plane

    @staticmethod
    def generators(shape: base.Cone) -> list[Row]:
        return [
            *(g for g, _ in shape.rays),
            *shape.lines,
            *(tuple(-a for a in g) for g in shape.lines),
        ]

    def step(self, rule: str, *arguments: Any) -> None:
        stages = {"piece": "pieces", "prisms": "pieces", "pose": "prisms", "image": "box"}
        if rule in stages:
            require(self.stage == stages[rule], "this rule cannot come here")
            getattr(self, f"rule_{rule}")(*arguments)
            return
        require(rule != "facets", "this rule cannot come here")
        if rule == "done" and self.stage == "tree" and not self.left.pop():
            self.stack[-1][1] = []
        super().step(rule, *arguments)
        if rule in ("branch", "divide"):
            self.left.append(self.left[-1])

    def rule_piece(self, solutions: Any) -> None:
        """For each vertex of the next piece a solution, and for each ray a direction of them."""
        shape, cell, plane = self.unproved.pop(0)
        part = whole(self.function["pieces"][cell.label]["integer_part"])
        require(len(part) == len(self.function["integer_variables"]), "a part is malformed")
        for g, reals in zip(self.generators(shape), solutions, strict=True):
            values = [*(a * g[-1] for a in part), *(Fraction(number(a)) for a in reals)]
            x = dict(zip((name for name, *_ in self.listed), values, strict=True))
            # All is multiplied by the last entry, which is 0 for a ray.
            rows = [
                *(({v: 1}, pair, 0) for v, _, pair in self.listed),
                *((*each, 0) for each in self.limited),
            ]
            for row, pair, level in [
                *rows,
                *((r, p, a) for (r, p, _), a in zip(self.levels, g, strict=False)),
            ]:
                ends = (end if isinstance(end, float) else end * g[-1] + level for end in pair)
                require(
                    base.within(sum(a * x[v] for v, a in row.items()), *ends),
                    "a solution is infeasible",
                )
            cost = sum(a * x[v] for v, a in self.goal.items()) + self.offset * g[-1]
            require(cost <= dot(plane, g), "a piece is not attained")

    def rule_prisms(self, prisms: Any) -> None:
        """Sets over the cost and the parameters. They hold all of the window below the pieces."""
        require(not self.unproved, "a piece has no solutions")
        size = self.count + 1
        sets = [[(whole(row), bool(strict)) for row, strict in prism] for prism in prisms]
        require(all(len(row) == size + 1 for each in sets for row, _ in each), "it is malformed")
        self.prisms = [area(size, halves, i) for i, halves in enumerate(sets)]
        everything = base.polyhedron(size, lifted(self.window))
        covers = [*(each for _, each in self.prisms), *self.epigraphs]
        require(not any(base.uncovered(everything, covers)), "a point is in no prism")
        self.left, self.stage = [frozenset(range(len(sets)))], "prisms"

    def rule_pose(self, basis: Any, tied: Any) -> None:
        """Objective i is basis[i]·(cost, parameters). A parameter is a new variable, or its row."""
        self.basis = [[Fraction(number(a)) for a in row] for row in basis]
        require(all(len(row) == self.count + 1 for row in self.basis), "it is malformed")
        terms: list[dict[Any, Any]] = [self.goal | {None: self.offset}]
        rows, variables = [], []
        for k, ((row, pair, ends), is_tied) in enumerate(zip(self.levels, tied, strict=True), 1):
            terms.append({(k,): 1} if is_tied else row)
            if is_tied:
                variables.append({"name": (k,)} | limits(ends))
                rows.append((row | {(k,): -1}, pair))
            elif self.function["vary"][k - 1]["kind"] != "variable":
                signs = [sign for sign, side in zip((1, -1), pair, strict=True) if side]
                require(
                    all(sign * each[k] >= 0 for sign in signs for each in self.basis),
                    "slack in a row could improve an objective",
                )
                rows.append((row, [side or end for side, end in zip(pair, ends, strict=True)]))
        keys = dict.fromkeys(key for each in terms for key in each)
        goals = [
            {key: dot(row, (each.get(key, 0) for each in terms)) for key in keys}
            for row in self.basis
        ]
        model = self.document(goals, rows, variables)
        names = {
            "objectives": [goal["name"] for goal in model["objectives"]],
            "senses": ["min"] * len(goals),
        }
        result = names | {"format": "rvf-result/1", "status": "complete", "model": model}
        super().__init__(model, result | {"integer_variables": self.function["integer_variables"]})
        self.index, self.stage = base.Index([each for _, each in self.prisms]), "box"

    def pulled_back(self, row: Any) -> Half:
        """row·(objectives, 1) <= 0, over the cost and the parameters."""
        return primitive(
            [*(dot(row, column) for column in zip(*self.basis, strict=True)), row[-1]]
        ), False

    def rule_image(self, facets: Any) -> None:
        """A set of objectives' values that holds all above its points, and meets no prism."""
        rows = [whole(row) for row in facets]
        require(
            all(len(row) == self.size + 1 and max(row[:-1]) <= 0 for row in rows), "it is malformed"
        )
        halves = [*map(self.pulled_back, rows)]
        if not (shape := base.polyhedron(self.count + 1, halves)).is_empty():
            near = (self.prisms[each.label][0] for each in self.index.near(Area([], *shape.box())))
            require(not any(base.subtract(prism, halves)[1] for prism in near), "it meets a prism")
        self.images.append(area(self.size, [(row, False) for row in rows])[1])

    def rule_grid(self, scales: Any) -> None:
        super().rule_grid(scales)
        axes = [k for k, costs in enumerate(self.costs) if any(costs)] or [0]
        self.scales = dict(zip(axes, map(number, scales), strict=True))

    def rule_clear(self, slots: Any, index: int) -> None:
        """These cuts, and the objectives that are constant, leave nothing of the prism."""
        shape = self.prisms[whole([index], len(self.prisms), 0)[0]][0]
        bounds = [({k: 1}, 0) for k in range(self.size) if k not in self.scales]
        for slot in slots:
            pairs = zip(self.scales.items(), self.cuts[slot][0], strict=True)
            bounds.append(({k: scale * w for (k, scale), w in pairs}, self.bound(slot)))
        for weights, bound in bounds:
            row = [weights.get(k, 0) for k in range(self.size)]
            shape = shape.cut(
                *self.pulled_back([*(-w for w in row), bound + dot(row, self.constants)])
            )
        require(shape.is_empty(), "a solution may be in the prism")
        self.left[-1] -= {index}


def covers(function: Any) -> tuple[str, list[str]]:
    """What a verified function says, and its keys that the proof says nothing about."""
    window = "".join(f", {v['name']!r} from {v['lower']} to {v['upper']}" for v in function["vary"])
    checked = {"format", "status", "objective", "sense", "parameters", "window", "vary"}
    checked |= {"integer_variables", "pieces", "model"}
    in_pieces = {key for piece in function["pieces"] for key in piece}
    in_pieces -= {"integer_part", "vertices", "constraints", "rays", "slope", "intercept"}
    claim = "the function is exact" if function["pieces"] else "there is no solution"
    others = [*(key for key in function if key not in checked), *sorted(in_pieces)]
    return claim + window.replace(", ", ", with ", 1), others


if __name__ == "__main__":
    sys.exit(base.main([Path(argument) for argument in sys.argv[1:]], FunctionProof, covers))
