"""Models, results and proofs as plain data, made without the solver."""

import json
import re
from fractions import Fraction
from typing import NamedTuple

from rvf_exact.certificate import checker


def terms(text):
    """The coefficients of "2n - 1/2x + 3", with the constant under ""."""
    found = re.findall(r"([-+]?)(?=\w)([\d/]*)([a-z]?)", text.replace(" ", ""))
    return {name: sign.strip("+") + (size or "1") for sign, size, name in found}


def model(variables, objectives, *rows):
    """As in model("n:0..1 x:0..", "n, max x", "n + x <= 1"). The names k to n are integer."""
    document = {"format": "rvf-model/1", "variables": [], "objectives": [], "constraints": []}
    for name, low, high in re.findall(r"(\w):(\S*)\.\.(\S*)", variables):
        kind = "integer" if name in "klmn" else "continuous"
        item = {"name": name, "type": kind, "lower": low or "-inf", "upper": high or "inf"}
        document["variables"].append(item)
    for k, text in enumerate(objectives.split(",")):
        row = terms(text.replace("max", ""))
        item = {"name": f"f{k}", "sense": "max" if "max" in text else "min"}
        document["objectives"].append(item | {"constant": row.pop("", "0"), "coefficients": row})
    for text in rows:
        left, relation, side = re.split(r" ([<>]?=) ", text)
        keys = {"<=": ["upper"], ">=": ["lower"], "=": ["lower", "upper"]}[relation]
        document["constraints"].append({"coefficients": terms(left)} | dict.fromkeys(keys, side))
    return document


def condition(coefficients, relation, rhs):
    return {"coefficients": coefficients, "relation": relation, "rhs": str(rhs)}


def point(part, *y):
    rows = [condition([int(i == k) for i in range(len(y))], "=", a) for k, a in enumerate(y)]
    return {"integer_part": part, "vertices": [list(y)], "constraints": rows}


def segment(part, start, ends, stop):
    """From left to right in the plane. ``ends`` is "[]", "[)", "(]" or "()"."""
    (a, b), (c, d) = (map(Fraction, end) for end in (start, stop))
    rows = [
        condition([str(b - d), str(c - a)], "=", b * c - a * d),
        condition([-1, 0], "<=" if ends[0] == "[" else "<", -a),
        condition([1, 0], "<=" if ends[1] == "]" else "<", c),
    ]
    return {"integer_part": part, "vertices": [start, stop], "constraints": rows}


def result(problem, *cells):
    return {
        "format": "rvf-result/1",
        "status": "complete" if cells else "infeasible",
        "objectives": [goal["name"] for goal in problem["objectives"]],
        "senses": [goal["sense"] for goal in problem["objectives"]],
        "integer_variables": [v["name"] for v in problem["variables"] if v["name"] in "klmn"],
        "description": [list(part) for part in {tuple(cell["integer_part"]) for cell in cells}],
        "frontier": list(cells),
        "model": problem,
    }


class Claim(NamedTuple):
    """What the checker is given. The methods make changed copies."""

    model: dict
    result: dict
    lines: list

    def failure(self, verify=checker.verify):
        return verify(self.model, self.result, map(json.dumps, self.lines))

    def stating(self, **keys):
        return self._replace(result=self.result | keys)

    def of(self, problem):
        return self.stating(model=problem)._replace(model=problem)

    def edited(self, kind, index, **keys):
        items = [item | keys if k == index else item for k, item in enumerate(self.model[kind])]
        return self.of(self.model | {kind: items})

    def cell(self, index, *new):
        cells = self.result["frontier"]
        return self.stating(frontier=[*cells[:index], *new, *cells[index + 1 :]])

    def swap(self, rule, *new):
        """With these lines in place of the first one of that rule."""
        at = next(k for k, line in enumerate(self.lines) if k and line[0] == rule)
        return self._replace(lines=[*self.lines[:at], *new, *self.lines[at + 1 :]])

    def but(self, rule, *arguments):
        return self.swap(rule, [rule, *arguments])


def claim(problem, cells, *lines):
    return Claim(problem, result(problem, *cells), [{"format": "rvf-certificate/3"}, *lines])


def optimum(problem, part, step, value, *box, multipliers=()):
    """The one objective is least at this solution: by these box rules, and then by one cut."""
    return claim(
        problem,
        [point(part, value)],
        *(["walk", part, [step]], ["frontier"], *box, ["grid", [1]]),
        *(["cut", 0, [1], multipliers], ["covered", [0], [None]], ["done"]),
    )
