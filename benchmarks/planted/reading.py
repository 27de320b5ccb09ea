"""The solvers' front end. It parses the text of an LP file, as a real solver has to."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from rvf_exact import Model
from rvf_exact.formats.models.lp_writer import lp_text

Terms = dict[str, Fraction]
Row = tuple[Terms, float, float]

NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


@dataclass
class Problem:
    """All objectives are minimised, and ``signs`` turns them back."""

    names: list[str]
    costs: np.ndarray
    constants: np.ndarray
    signs: np.ndarray
    steps: np.ndarray  # the greatest common divisor of each objective's costs
    matrix: np.ndarray
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    shown: int  # any later columns were added by the file's writer

    def point(self, x: np.ndarray) -> list[float]:
        values = self.signs * (self.costs @ x) + self.constants
        return values.tolist()

    def answer(self, solutions: list[np.ndarray]) -> list[dict[str, list[float]]]:
        """One row for each distinct point."""
        rows = {}
        for x in solutions:
            point = self.point(x)
            rows[tuple(point)] = {"point": point, "x": x[: self.shown].tolist()}
        return list(rows.values())


def _sections(text: str) -> dict[str, list[str]]:
    sections: dict[str, list[str]] = {}
    for line in text.splitlines():
        if line[:1].isalpha():
            lines = sections[line.split()[0]] = []
        elif line.startswith(" "):
            lines.append(line)
    return sections


def _statements(lines: list[str]) -> list[list[str]]:
    """The words after each label, over any number of lines."""
    statements: list[list[str]] = []
    for line in lines:
        words = line.split()
        if words and words[0].endswith(":"):
            statements.append(words[1:])
        else:
            statements[-1] += words
    return statements


def _terms(words: list[str]) -> Terms:
    terms, sign, size = {}, 1, Fraction(1)
    for word in words:
        if word in ("+", "-"):
            sign = -1 if word == "-" else 1
        elif NUMBER.fullmatch(word):
            size = Fraction(word)
        else:
            terms[word] = terms.get(word, 0) + sign * size
            sign, size = 1, Fraction(1)
    return terms


def _objectives(sections: dict[str, list[str]]) -> tuple[list[Terms], list[int], list[float]]:
    heading, sense = ("Maximize", -1) if "Maximize" in sections else ("Minimize", 1)
    goals, signs, constants = [], [], []
    for words in _statements(sections[heading]):
        options = dict(word.split("=") for word in words if "=" in word)
        terms = _terms([word for word in words if "=" not in word])
        ones = [name for name in terms if re.fullmatch(r"Constant\d*", name)]
        constants.append(float(sum(terms.pop(name) for name in ones)))
        signs.append(sense * int(options.get("Weight", 1)))
        goals.append(terms)
    return goals, signs, constants


def _rows(lines: list[str]) -> list[Row]:
    """A ranged row is written as two rows with the same left side, which are joined again."""
    limits: dict[tuple[tuple[str, Fraction], ...], tuple[float, float]] = {}
    for *words, relation, right in _statements(lines):
        left, limit = tuple(_terms(words).items()), float(right)
        low, high = limits.get(left, (-math.inf, math.inf))
        if relation in (">=", "="):
            low = max(low, limit)
        if relation in ("<=", "="):
            high = min(high, limit)
        limits[left] = low, high
    return [(dict(left), low, high) for left, (low, high) in limits.items()]


def _bounds(lines: list[str]) -> dict[str, tuple[float, float]]:
    bounds = {}
    for line in lines:
        match line.split():
            case [name, "free"]:
                bounds[name] = -math.inf, math.inf
            case [name, "=", value]:
                bounds[name] = float(value), float(value)
            case [low, "<=", name, "<=", high]:
                bounds[name] = float(low), float(high)
            case _:
                raise ValueError(f"not a bound: {line}")
    return bounds


def _gcd(values: list[Fraction]) -> Fraction:
    common = math.lcm(*(value.denominator for value in values))
    return Fraction(math.gcd(*(int(value * common) for value in values)), common)


def read(model: Model) -> Problem:
    sections = _sections(lp_text(model))
    goals, signs, constants = _objectives(sections)
    rows, bounds = _rows(sections["Subject"]), _bounds(sections.get("Bounds", []))
    binaries = " ".join(sections.get("Binaries", [])).split()
    generals = " ".join(sections.get("Generals", [])).split()
    bounds |= dict.fromkeys(binaries, (0.0, 1.0))
    names = list(goals[0]) or ["unused"]  # the first objective lists every variable
    # An objective with a cost such as 1/3 is a variable that a row defines, which hides its step.
    for name in names[len(model.variables) : len(goals[0])]:
        k = next(k for k, goal in enumerate(goals) if goal.get(name))
        terms, limit, _ = rows.pop(next(i for i, row in enumerate(rows) if name in row[0]))
        factor = -terms.pop(name)
        goals[k], constants[k] = {v: a / factor for v, a in terms.items()}, -limit / factor
        bounds[name] = 0.0, 0.0
    # Costs that share their leading digits along an equation, as for a demand, lose them to it.
    for terms, low, high in sorted(rows, key=lambda row: -len(row[0])):
        if low == high and not {*terms} <= {*binaries, *generals} and all(terms.values()):
            for k, goal in enumerate(goals):
                ratios = [goal.get(name, 0) / a for name, a in terms.items()]
                if 1000 * (max(ratios) - min(ratios)) < abs(ratios[0]):
                    goal |= {name: goal[name] - ratios[0] * a for name, a in terms.items()}
                    constants[k] += float(ratios[0] * Fraction(str(low)))

    def dense(expressions: list[Terms]) -> np.ndarray:
        table = [[float(terms.get(name, 0)) for name in names] for terms in expressions]
        return np.array(table).reshape(-1, len(names))

    lower, upper = np.array([bounds.get(name, (0.0, math.inf)) for name in names]).T
    return Problem(
        names=names,
        costs=np.array(signs)[:, None] * dense(goals),
        constants=np.array(constants),
        signs=np.array(signs),
        steps=np.array([float(_gcd(list(goal.values())) or 1) for goal in goals]),
        matrix=dense([terms for terms, _, _ in rows]),
        row_lower=np.array([low for _, low, _ in rows]),
        row_upper=np.array([high for _, _, high in rows]),
        lower=lower,
        upper=upper,
        integer=np.array([name in binaries or name in generals for name in names]),
        shown=len(model.variables),
    )
