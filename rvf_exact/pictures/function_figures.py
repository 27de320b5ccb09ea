"""The picture of a function of one or two parameters, as a figure or as a page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.functions.algebra import Piece, within
from rvf_exact.functions.function import Function
from rvf_exact.geometry.cell import Cell, box_between
from rvf_exact.geometry.printing import BRIEF, affine_text, cell_text
from rvf_exact.geometry.rational import Vector
from rvf_exact.pictures import axes_and_colours as scene

_SHADES = 48
_MOST_ENDS_DRAWN = 400  # more would hide the graph


@dataclass(frozen=True)
class Stroke:
    """Points over the parameters and then the value. Alone, a point is a dot."""

    points: Sequence[Vector]
    piece: Piece
    kind: str = "piece"


def frame_of(function: Function, zoom: Sequence[Fraction] | None) -> Cell:
    """Where the window is open, a little beyond the last vertex."""
    size = len(function.parameters)
    if size not in (1, 2):
        raise InputError("a picture shows one or two parameters; fix the others, or use a table")
    cells = [function.window, *(piece.cell for piece in function.pieces)]
    spans = scene.ranges(scene.corners(cells), range(size))
    ends = [[low - ((high - low) / 4 or 1), high + ((high - low) / 4 or 1)] for low, high in spans]
    ends[0] = [*zoom] if zoom else ends[0]
    return box_between(*zip(*ends, strict=True)).where(function.window.constraints)


def _strokes(function: Function, frame: Cell) -> Iterator[Stroke]:
    """A piece's graph. Where it ends at another value than the function's, it is open."""
    found = function.found
    for piece in within(function.pieces, frame):
        cell = piece.cell.reduced()
        edges = scene.edges(cell) if cell.vertices[1:] else []
        ring = scene.ring(edges) if len(edges) > 1 else cell.vertices
        yield Stroke([(*v, piece._at(v)) for v in ring], piece)
        borders = edges if len(edges) > 1 else [(v, v) for v in cell.vertices]
        for a, b in borders:
            middle = tuple((x + y) / 2 for x, y in zip(a, b, strict=True))
            kind = "closed" if found(middle) == piece._at(middle) else "open"
            near = (found.pieces[i] for i in found._index.around(middle))
            goes_on = [
                p for p in near if middle in p.cell.closed() and p._at(middle) == piece._at(middle)
            ]
            is_cut_off = middle not in function.window or not _is_border(function, frame, middle)
            if kind == "open" or (len(goes_on) < 2 and not is_cut_off) or not cell.vertices[1:]:
                yield Stroke([(*v, piece._at(v)) for v in dict.fromkeys((a, b))], piece, kind)


def _is_border(function: Function, frame: Cell, point: Vector) -> bool:
    """False where only the picture ends."""
    walls = (c for c in frame.constraints if c not in function.window.constraints)
    return not any(sum(map(Fraction.__mul__, point, c.coefficients)) == c.rhs for c in walls)


def _infeasible(function: Function, frame: Cell) -> list[list[float]]:
    """The stretches of one parameter that have no piece. A partial function cannot tell."""
    is_crowded = len(function.pieces) > _MOST_ENDS_DRAWN
    if function.status == "partial" or frame.dimension > 1 or frame.is_empty or is_crowded:
        return []
    (low,), (high,) = min(frame.vertices), max(frame.vertices)
    spans = sorted(sorted(p.cell.vertices) for p in within(function.pieces, frame))
    ends = zip([low, *(s[-1][0] for s in spans)], [*(s[0][0] for s in spans), high], strict=True)
    return [scene.floats(pair) for pair in ends if pair[0] < pair[1]]


def _title(function: Function, frame: Cell) -> str:
    words = {"partial": "PARTIAL: the best found", "infeasible": "Infeasible in all the window"}
    key = " (grey: infeasible)" * bool(_infeasible(function, frame))
    return words.get(function.status, f"Value function{key}")


def _labels(function: Function) -> list[str]:
    names = (*function.parameters, f"{function.objective} ({function.sense})")
    return [scene.clipped(name, 50) for name in names]


def function_figure(function: Function, zoom: Sequence[Fraction] | None, axes: Any) -> Any:
    from rvf_exact.pictures.static_marks import NotebookFigure, literal, part_legend, with_fonts

    frame, is_own = frame_of(function, zoom), axes is None
    axes = axes or NotebookFigure((7, 4.6), dpi=130, layout="constrained").add_subplot()
    strokes, labels = [*_strokes(function, frame)], [*map(literal, _labels(function))]
    axes.set(title=_title(function, frame), xlabel=labels[0], ylabel=labels[1])
    for name, (low, high) in zip(
        "xy", scene.ranges(frame.vertices, range(frame.dimension)), strict=False
    ):
        if low < high:
            axes.set(
                **{f"{name}lim": scene.floats([low - (high - low) / 40, high + (high - low) / 40])}
            )
    if frame.dimension == 2:
        _draw_surface(axes, strokes, labels[2])
        return with_fonts(axes.figure)
    for stretch in _infeasible(function, frame):
        axes.axvspan(*stretch, color=scene.GREY, alpha=0.15, lw=0)
    parts = sorted({piece.integer_part or () for piece in function.pieces})
    palette = scene.colours(parts)
    for stroke in (
        strokes if len(strokes) <= _MOST_ENDS_DRAWN else (s for s in strokes if s.kind == "piece")
    ):
        colour = palette[stroke.piece.integer_part or ()]
        look: dict[str, Any] = {"lw": 2, "marker": "." * (len(stroke.points) == 1)}
        if stroke.kind != "piece":
            is_open = stroke.kind == "open"
            look = {
                "marker": "o",
                "ms": 5,
                "mfc": "white" if is_open else colour,
                "zorder": 4 - is_open,
            }
        axes.plot(*zip(*map(scene.floats, stroke.points), strict=True), color=colour, **look)
    for stroke in _strokes(function.bound, frame) if function.bound else ():
        axes.plot(*zip(*map(scene.floats, stroke.points), strict=True), "--", color=scene.GREY)
    if is_own:
        part_legend(axes.figure, parts, function.integer_variables)
    return with_fonts(axes.figure)


def _draw_surface(axes: Any, strokes: Sequence[Stroke], label: str) -> None:
    """Colour is the value. At a jump, the better side has the border."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import LineCollection
    from matplotlib.colors import Normalize
    from matplotlib.lines import Line2D

    shapes = [[*map(scene.floats, s.points)] for s in strokes]
    values = [point[2] for shape in shapes for point in shape] or [0]
    scale: Any = ScalarMappable(Normalize(min(values), max(values)), "viridis")
    corners, triangles = list[list[float]](), list[tuple[int, int, int]]()
    for stroke, shape in zip(strokes, shapes, strict=True):
        if stroke.kind == "piece" and len(shape) > 2:
            start = len(corners)
            triangles += ((start, start + i, start + i + 1) for i in range(1, len(shape) - 1))
            corners += shape
        elif stroke.kind == "piece":
            x, y, z = zip(*shape, strict=True)
            axes.plot(
                x,
                y,
                "." if len(x) == 1 else "-",
                color=scale.to_rgba(sum(z) / len(z)),
                lw=3,
                zorder=4,
            )
    if triangles:
        x, y, z = zip(*corners, strict=True)
        low, width = min(values), max(values) - min(values) or 1
        levels = [low + width * (k - 0.5) / _SHADES for k in range(_SHADES + 2)]
        axes.tricontourf(x, y, triangles, z, levels=levels, norm=scale.norm, cmap="viridis")
    looks = {
        "piece": ("white", 0.5, "border of a piece"),
        "open": ("#d55e00", 1.2, "jump; the better side has it"),
    }
    handles = []
    for kind, (colour, width, text) in looks.items():
        lines = [
            [p[:2] for p in (*shape, shape[0])]
            for s, shape in zip(strokes, shapes, strict=True)
            if s.kind == kind
        ]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width), autolim=False)
        handles += [Line2D([], [], color=colour, label=text)] * (bool(lines) and kind == "open")
    handles.append(Line2D([], [], color=axes.get_facecolor(), label="blank: infeasible"))
    axes.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=2, frameon=False
    )
    axes.figure.colorbar(scale, ax=axes, label=label)


def function_page(function: Function, zoom: Sequence[Fraction] | None) -> Any:
    """The graph, in the plane or in space. A vertex tells its piece."""
    import plotly.graph_objects as plotly

    from rvf_exact.pictures.interactive_page import page_literal

    frame, names, figure = frame_of(function, zoom), function.parameters, plotly.Figure()
    palette = scene.colours(sorted({piece.integer_part or () for piece in function.pieces}))
    for stroke in _strokes(function, frame):
        piece, colour = stroke.piece, palette[stroke.piece.integer_part or ()]
        part = zip(function.integer_variables, piece.integer_part or (), strict=True)
        formula = affine_text(piece.slope, piece.intercept, names, BRIEF)
        text = f"{formula} on {cell_text(piece.cell, names, BRIEF)}"
        plan = "\n".join([text, *(f"{name} = {a}" for name, a in part if a)])
        ring = [*stroke.points, *stroke.points[: len(stroke.points) > 2]]
        look: dict[str, Any] = dict(
            zip("xyz", zip(*map(scene.floats, ring), strict=True), strict=False)
        )
        if len(stroke.points) > 2:
            fan = range(1, len(stroke.points) - 1)
            figure.add_mesh3d(
                **look,
                i=[0] * len(fan),
                j=[*fan],
                k=[i + 1 for i in fan],
                color=colour,
                opacity=0.8,
                hoverinfo="skip",
            )
        look |= {"mode": "lines" if ring[1:] else "markers", "customdata": [plan] * len(ring)}
        look |= {"hovertext": page_literal(text), "hoverinfo": "text+x+y", "showlegend": False}
        look |= {
            "marker": {
                "color": colour,
                "symbol": "circle-open" if stroke.kind == "open" else "circle",
            }
        }
        look |= {"line": {"color": "white" if stroke.kind == "open" else colour, "width": 3}}
        figure.add_trace((plotly.Scatter if frame.dimension == 1 else plotly.Scatter3d)(**look))
    titles = {
        f"{axis}axis_title_text": page_literal(label)
        for axis, label in zip("xyz", _labels(function), strict=False)
    }
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line_width": 0, "opacity": 0.15}
    shades = [{"x0": a, "x1": b, "fillcolor": scene.GREY} for a, b in _infeasible(function, frame)]
    camera = {"eye": {"x": -1.2, "y": -2, "z": 0.9}, "center": {"z": -0.2}}
    layout: dict[str, Any] = {"scene": titles | {"aspectmode": "cube", "camera": camera}}
    if frame.dimension == 1:
        layout = titles | {"shapes": [shade | each for each in shades]}
    return figure.update_layout(
        title_text=_title(function, frame), template="plotly_white", **layout
    )
