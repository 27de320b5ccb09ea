"""Cells as text for people, plain or in LaTeX, with brackets that show open ends."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from rvf_exact.geometry.rational import Extended, brief_text, decimal_text, exact_text

# These print themselves with this module, so it cannot import them.
Cell: TypeAlias = Any
Condition: TypeAlias = Any


@dataclass(frozen=True)
class Notation:
    number: Callable[[Extended | int], str]
    symbols: Mapping[int, str]

    def __call__(self, template: str, *parts: str) -> str:
        """Spell a template's symbols in this notation, and put the parts at its underscores."""
        if len(parts) == 1 and len(self.symbols) == 1 and ";" not in template:
            return template.replace("_", parts[0])
        pieces = template.split("_")
        spelled = (piece.translate(self.symbols) for piece in pieces)
        return "".join(a + b for a, b in zip(spelled, (*parts, ""), strict=True))


def _latex_number(value: Extended | int) -> str:
    if isinstance(value, float):
        return r"\infty" if value > 0 else r"-\infty"
    top, _, bottom = exact_text(value).lstrip("-").partition("/")
    return "-" * (value < 0) + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)


_LATEX_SYMBOLS = {
    "≤": r"\le", "≥": r"\ge", "∪": r"\cup", "∅": r"\emptyset", "→": r"\to",
    "{": r"\left\{", "}": r"\right\}", "(": r"\left(", ")": r"\right)", "[": r"\left[",
    "]": r"\right]", ";": r",\;",
}  # fmt: skip
PLAIN = Notation(lambda value: exact_text(value).replace("inf", "∞"), {ord(";"): ","})
DECIMAL = Notation(lambda value: decimal_text(value).replace("inf", "∞"), PLAIN.symbols)
BRIEF = Notation(lambda value: brief_text(value).replace("inf", "∞"), PLAIN.symbols)
LATEX = Notation(_latex_number, str.maketrans(_LATEX_SYMBOLS))


def parameter_names(dimension: int, latex: bool = False) -> list[str]:
    if dimension == 1:
        return [r"\zeta" if latex else "ζ"]
    return [rf"\zeta_{{{k}}}" if latex else f"ζ{k}" for k in range(1, dimension + 1)]


def affine_text(
    coefficients: Iterable[Fraction | int],
    constant: Fraction | int,
    names: Sequence[str],
    notation: Notation,
) -> str:
    text = ""
    for value, name in (*zip(coefficients, names, strict=True), (constant, "")):
        if value:
            size = "" if value in (1, -1) and name else notation.number(value).lstrip("-")
            sign = (" - " if text else "-") if value < 0 else (" + " if text else "")
            text += sign + f"{size} {name}".strip()
    return text or "0"


def condition_text(condition: Condition, names: Sequence[str], notation: Notation) -> str:
    sign = -1 if next((a for a in condition.coefficients if a), 1) < 0 else 1
    relation = {"<=": "≥ ≤", "<": "> <", "=": "= ="}[condition.relation][sign + 1]
    left = affine_text([sign * a for a in condition.coefficients], 0, names, notation)
    return notation(f"_ {relation} _", left, notation.number(sign * condition.rhs))


def tuple_text(point: Iterable[Extended | int], notation: Notation) -> str:
    return notation("(_)", ", ".join(map(notation.number, point)))


def cell_text(cell: Cell, names: Sequence[str], notation: Notation) -> str:
    """An interval, a point or a segment by its ends; anything else by its constraints."""
    if cell.is_empty:
        return notation("∅")
    if cell.dimension == 1:
        ends = -cell.supremum([-1]), cell.supremum([1])
        closed = [isinstance(end, Fraction) and end in cell for end in ends]
        texts, joint = [notation.number(end) for end in ends], ", "
    elif len(cell.vertices) <= 2 and not cell.closure.directions:
        closed = [end in cell for end in cell.vertices] if cell.vertices[1:] else []
        texts, joint = [tuple_text(end, notation) for end in cell.vertices], " → "
    else:
        conditions = [condition_text(c, names, notation) for c in cell.constraints]
        return notation("{_}", notation("; ").join(conditions) or "0 = 0")
    if len(cell.vertices) == 1 and not cell.closure.directions:
        return notation("{_}", texts[0])
    return notation(f"{'[' if closed[0] else '('}_{joint}_{']' if closed[1] else ')'}", *texts)


def union_text(cells: Iterable[Cell], names: Sequence[str], notation: Notation) -> str:
    return notation(" ∪ ").join(cell_text(cell, names, notation) for cell in cells) or notation("∅")
