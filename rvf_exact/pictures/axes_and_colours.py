"""What static pictures and pages share: their axes, their colours and their shapes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from rvf_exact.errors import InputError
from rvf_exact.functions.frontier import Frontier
from rvf_exact.functions.part_names import part_texts, shortened
from rvf_exact.functions.result import Result
from rvf_exact.geometry.cell import Cell, box_between
from rvf_exact.geometry.rational import Vector, dot, rational, signed
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Part

# Okabe and Ito's palette, which readers with colour blindness can tell apart, and two more.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31")
FAULT_COLOURS = {"missing": "#d55e00", "dominated": "#6a3d9a", "unattainable": "#009e73"}
GREY, TRUTH_COLOUR, CANDIDATE_COLOUR = "#8a8a8a", "#bdbdbd", "#0072b2"

SCALE_TITLE = "integer part, by its number"
_LONGEST_LABEL, _LONGEST_NAME = 46, 44
_SHADES = 24


def colours(parts: Sequence[Part]) -> dict[Part, str]:
    """A colour for each part, or if they are too many, a scale by their place in the list."""
    if len(parts) <= len(PALETTE):
        return dict(zip(parts, PALETTE, strict=False))
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    shades = [to_hex(colormaps["viridis"](0.9 * k / (_SHADES - 1))) for k in range(_SHADES)]
    return {part: shades[i * _SHADES // len(parts)] for i, part in enumerate(parts)}


def part_key(parts: Sequence[Part], names: Sequence[str]) -> tuple[str, list[str]]:
    """The title of a colour key, and each part's number with what sets it apart."""
    shared, texts = part_texts(names, parts, _LONGEST_LABEL)
    title = "integer parts" + f", all with {shortened(shared, _LONGEST_LABEL)}" * bool(shared)
    labels = [f"{k}: {clipped(text, _LONGEST_LABEL + 15)}" for k, text in enumerate(texts, 1)]
    return clipped(title, 2 * _LONGEST_LABEL), labels


def clipped(text: str, width: int) -> str:
    """Names tend to differ at their ends, so the middle goes."""
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def truth_label(result: Result) -> str:
    return "solutions found" if result.status == "partial" else "exact frontier"


def floats(values: Sequence[Fraction]) -> list[float]:
    """This is where exact numbers become floats."""
    if any(abs(value) > 10**300 for value in values):
        raise InputError("the numbers are too large to draw")
    return [float(value) for value in values]


def shares(
    values: Iterable[Fraction], ranges: Iterable[tuple[Fraction, Fraction]]
) -> list[Fraction]:
    """Heights between 0 and 1, for parallel coordinates."""
    pairs = zip(values, ranges, strict=True)
    return [(a - low) / (high - low) if high > low else Fraction(1, 2) for a, (low, high) in pairs]


def corners(cells: Iterable[Cell]) -> list[Vector]:
    return [vertex for cell in cells for vertex in cell.vertices]


def coordinates(result: Result) -> tuple[int, ...]:
    """ζ across and the first objective up, as in the paper. Constant objectives are left out."""
    goals = result.model.objectives
    shown = [k for k, goal in enumerate(goals) if goal.terms]
    shown = shown if len(shown) > 1 else list(range(len(goals)))
    return (*shown[1:], shown[0]) if len(shown) <= 3 else tuple(shown)


def azimuth(result: Result) -> float:
    """In degrees: from this side, a frontier in three objectives is seen face on, or nearly."""
    x, y, z = (result.model.signs[k] for k in coordinates(result))
    return math.degrees(math.atan2(y * z, x * z)) + 15


def axis_names(result: Result) -> list[str]:
    return [
        f"{clipped(goal.name, _LONGEST_NAME)} ({goal.sense})" for goal in result.model.objectives
    ]


def beyond(result: Result, points: Sequence[Vector]) -> Vector:
    """A little worse than all the points in each objective, but within the window."""
    signs = result.model.signs
    axes = zip(*(signed(signs, point) for point in points), strict=True)
    worst = [max(values) + ((max(values) - min(values)) / 8 or 1) for values in axes]
    for k, limit in enumerate(result.upto or (), 1):
        worst[k] = min(worst[k], signs[k] * limit) if isinstance(limit, Fraction) else worst[k]
    return signed(signs, worst)


def frame(frontier: Frontier) -> Cell | None:
    """If the frontier has rays, a box well around its vertices, at which they are cut off."""
    if not any(cell.directions for cell in frontier):
        return None
    axes = list(zip(*corners(frontier), strict=True))
    widths = [max(axis) - min(axis) for axis in axes]
    margins = [width / 2 or max(widths) / 2 or 1 for width in widths]
    sides = [(min(axis) - m, max(axis) + m) for axis, m in zip(axes, margins, strict=True)]
    return box_between([low for low, _ in sides], [high for _, high in sides])


def cut_off(cell: Cell, frame: Cell | None) -> Cell:
    return cell.where(frame.constraints).reduced() if frame and cell.directions else cell


def edges(cell: Cell) -> list[tuple[Vector, Vector]]:
    """Two vertices span an edge if no third is on all the borders that they share."""
    if len(cell.vertices) == 2:
        return [(cell.vertices[0], cell.vertices[1])]
    borders = {
        v: {c for c in cell.constraints if dot(c.coefficients, v) == c.rhs} for v in cell.vertices
    }
    return [
        (a, b)
        for a, b in combinations(cell.vertices, 2)
        if sum(borders[a] & borders[b] <= others for others in borders.values()) == 2
    ]


def ring(edges: Sequence[tuple[Vector, Vector]]) -> list[Vector]:
    """A polygon's vertices, in their order around it."""
    ring = list(edges[0])
    while len(ring) < len(edges):
        ring.append(
            next(
                b
                for edge in edges
                for a, b in (edge, edge[::-1])
                if a == ring[-1] and b != ring[-2]
            )
        )
    return ring


def ranges(points: Sequence[Vector], axes: Sequence[int]) -> tuple[tuple[Fraction, Fraction], ...]:
    columns = ([point[k] for point in points] or [Fraction(0)] for k in axes)
    return tuple((min(column), max(column)) for column in columns)


def located(report: Report) -> Iterator[tuple[Finding, Vector]]:
    """The findings that have a place in a picture."""
    for finding in report.findings:
        if (
            finding.kind in FAULT_COLOURS
            and finding.point
            and all(isinstance(a, Fraction) for a in finding.point)
        ):
            yield finding, tuple(map(rational, finding.point))
