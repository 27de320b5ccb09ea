"""One self-contained HTML page to explore, drawn by Plotly."""

import html
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice, pairwise
from typing import Any

import plotly.graph_objects as plotly

from rvf_exact.formats.text import printable
from rvf_exact.functions.frontier import FrontierCell, solver_of
from rvf_exact.functions.part_names import part_numbers
from rvf_exact.functions.result import Result
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, decimal_text, with_decimal
from rvf_exact.judging.findings import brief_solution, finding_lines
from rvf_exact.judging.report import Report, summary
from rvf_exact.model.model import Part
from rvf_exact.pictures import axes_and_colours as scene

_LINE_WIDTH = 64
_MOST_LINES_OF_PLANS = 400_000  # in all, which is about 10 MB
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
body {{margin: 0; height: 100vh; display: flex; font: 14px sans-serif}}
main {{flex: 1; min-width: 0}} main > div {{height: 100%}}
aside {{width: min(22rem, 30vw); padding: 1rem; overflow: auto; background: #f6f6f6}}
pre {{white-space: pre-wrap; overflow-wrap: anywhere; user-select: all}}
</style></head>
<body><main>{plot}</main>
<aside><pre id="plan">Click a point to keep its plan here, to copy.</pre></aside></body></html>
"""
_ON_CLICK = """
const plot = document.getElementById("plot");
Plotly.Plots.resize(plot);
plot.on("plotly_click", ({points}) => {
  if (points[0].customdata) document.getElementById("plan").textContent = points[0].customdata;
});
"""


def page_text(figure: Any) -> str:
    options = {"displaylogo": False, "showSendToCloud": False, "scrollZoom": True}
    plot = figure.to_html(
        include_plotlyjs=True, full_html=False, div_id="plot", config=options, post_script=_ON_CLICK
    )
    return _PAGE.format(title=figure.layout.title.text, plot=plot)


def page_literal(text: str) -> str:
    """Plotly reads tags in its labels, and in some also formulas and templates."""
    return html.escape(printable(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def _label(lines: Iterable[str]) -> str:
    return "<br>".join(
        page_literal(row) for line in lines for row in textwrap.wrap(line, _LINE_WIDTH)
    )


class _Page:
    """Gathers marks by their style, so that thousands of cells make few traces."""

    def __init__(self, result: Result, points: Sequence[Vector]) -> None:
        self._result, self._coordinates = result, scene.coordinates(result)
        self._is_parallel = len(self._coordinates) not in (2, 3)
        self._ranges = scene.ranges(points, self._coordinates)
        self._size = 8 if len(points) < 200 else 5
        self._traces: list[Any] = []
        self._dots = defaultdict[tuple[str, str, int], dict[Vector, str]](dict)
        self.plans: dict[Vector, str] = {}
        """What a click on a point shows, as plain text."""
        self._lines = defaultdict[tuple[str, str, float], list[Vector | None]](list)
        self._faces = defaultdict[str, list[tuple[Sequence[Vector], str]]](list)

    def dot(
        self, point: Vector, label: str, colour: str, symbol: str = "circle", more: int = 0
    ) -> None:
        self._dots[colour, symbol, self._size + more].setdefault(point, label)

    def line(self, start: Vector, end: Vector, colour: str, dash: str, width: float) -> None:
        self._lines[colour, dash, width] += [start, end, None]

    def cell(self, cell: Cell, colour: str, width: float, label: str = "") -> None:
        """Its inside, without its vertices."""
        if len(cell.vertices) > 1 and not self._is_parallel:
            sides = scene.edges(cell)
            if len(self._coordinates) == 3 and cell.affine_dimension == 2:
                self._faces[colour].append((scene.ring(sides), label))
                width = 1
            for start, end in sides:
                self.line(start, end, colour, "solid", width)

    def key(self, name: str, colour: str, symbol: str = "circle") -> None:
        marker = {
            "color": colour,
            "symbol": symbol,
            "size": 9,
            "line": {"width": 4 * ("line" in symbol) or None},
        }
        self._add([None], mode="markers", marker=marker, name=page_literal(name), showlegend=True)

    def scale(self, title: str, shades: Sequence[str]) -> None:
        bar = {"title": {"text": title, "side": "right"}, "len": 0.6, "y": 0, "yanchor": "bottom"}
        steps = [*dict.fromkeys(shades)]
        marker = {
            "color": [1],
            "cmin": 1,
            "cmax": len(shades),
            "colorscale": steps,
            "colorbar": bar,
        }
        self._add([None], mode="markers", marker=marker)

    def _places(self, points: Sequence[Vector | None]) -> dict[str, list[float | None]]:
        size = len(self._coordinates)
        values = (point and [point[k] for k in self._coordinates] for point in points)
        if self._is_parallel:
            heights = (v and scene.floats(scene.shares(v, self._ranges)) for v in values)
            ys = [y for each in heights for y in (*(each or [None] * size), None)]
            return {"x": [*range(size), None] * len(points), "y": ys}
        places = [scene.floats(v) if v else [None] * size for v in values]
        return {name: [place[k] for place in places] for k, name in enumerate("xyz"[:size])}

    def _add(self, points: Sequence[Vector | None], **style: Any) -> None:
        kind = "scatter3d" if len(self._coordinates) == 3 else "scatter"
        plain = {"type": kind, "showlegend": False, "hoverinfo": "skip"}
        self._traces.append(plain | self._places(points) | style)

    def _add_faces(self, colour: str, faces: Sequence[tuple[Sequence[Vector], str]]) -> None:
        corners, labels, triangles = list[Vector](), list[str](), list[tuple[int, int, int]]()
        known = {p: text for dots in self._dots.values() for p, text in dots.items()}
        for ring, label in faces:
            first = len(corners)
            triangles += [(first, a, b) for a, b in pairwise(range(first + 1, first + len(ring)))]
            corners += ring
            labels += [label or known.get(corner, "") for corner in ring]
        indices = dict(zip("ijk", zip(*triangles, strict=True), strict=True))
        look = {"color": colour, "opacity": 0.6, "lighting": {"ambient": 1, "diffuse": 0}}
        self._add(
            corners,
            type="mesh3d",
            hoverinfo="text",
            hovertext=labels,
            customdata=[self.plans.get(c, "") for c in corners],
            **indices,
            **look,
        )

    def figure(self, title: str) -> Any:
        keys, self._traces, is_solid = self._traces, [], len(self._coordinates) == 3
        for colour, faces in self._faces.items():
            self._add_faces(colour, faces)
        for (colour, dash, width), points in self._lines.items():
            line = {"color": colour, "dash": dash, "width": width * (1 + is_solid)}
            self._add(points, mode="lines", line=line)
        for (colour, symbol, size), dots in sorted(self._dots.items(), key=lambda d: d[0][2]):
            marker = {"color": colour, "symbol": symbol, "size": size / (1 + is_solid)}
            repeats = len(self._coordinates) + 1 if self._is_parallel else 1
            self._add(
                [*dots],
                mode="lines+markers" if self._is_parallel else "markers",
                marker=marker | {"line": {"color": colour, "width": 2 * ("open" in symbol)}},
                line={"color": colour, "width": 1, "dash": "dot" if "open" in symbol else "solid"},
                hoverinfo="text",
                hovertext=[label for label in dots.values() for _ in range(repeats)],
                customdata=[self.plans.get(point, "") for point in dots for _ in range(repeats)],
            )
        layout = {
            "title": {"text": page_literal(title)},
            "template": "plotly_white",
            "hovermode": "closest",
            "hoverlabel": {"align": "left", "bgcolor": "white"},
            "legend": {
                "itemclick": False,
                "itemdoubleclick": False,
                "orientation": "h",
                "y": -0.02 if is_solid else -0.12,
            },
            "margin": {"t": 50, "b": 10, "l": 10, "r": 10},
        }
        return plotly.Figure([*self._traces, *keys], layout | self._axes())

    def _axes(self) -> dict[str, Any]:
        own = [scene.axis_names(self._result)[k] for k in self._coordinates]
        # The axes of a 3D view read tags but no entities.
        names = [
            printable(n).replace("<", "‹").replace(">", "›") if len(own) == 3 else page_literal(n)
            for n in own
        ]
        if not self._is_parallel:
            axes = {f"{x}axis": {"title": {"text": n}} for x, n in zip("xyz", names, strict=False)}
            if len(names) == 2:
                return axes
            turn = math.radians(scene.azimuth(self._result))
            eye = {"x": 2 * math.cos(turn), "y": 2 * math.sin(turn), "z": 0.9}
            return {
                "scene": axes
                | {"aspectmode": "cube", "camera": {"eye": eye, "center": {"z": -0.2}}}
            }
        ends = [
            {"x": k, "y": y, "text": decimal_text(end), "showarrow": False, "bgcolor": "white"}
            for k, pair in enumerate(self._ranges)
            for y, end in zip((-0.04, 1.04), pair, strict=True)
        ]
        texts = ["<br>".join(map(page_literal, textwrap.wrap(name, 18))) for name in own]
        across: dict[str, Any] = {
            "tickvals": [*range(len(own))],
            "ticktext": texts,
            "gridcolor": "#444444",
        }
        across |= {"range": [-0.5, len(own) - 0.5], "ticklabeloverflow": "allow", "tickangle": 0}
        up = {"visible": False, "range": [-0.08, 1.08]}
        return {"xaxis": across | {"zerolinecolor": "#444444"}, "yaxis": up, "annotations": ends}


def _values(result: Result, point: Vector) -> list[str]:
    pairs = zip(result.model.objective_names, point, strict=True)
    return [f"{name} = {with_decimal(value)}" for name, value in pairs]


def _add_frontier(page: _Page, result: Result, palette: Mapping[Part, str], width: float) -> None:
    frontier, solution_at = result.frontier, solver_of(result.frontier)
    frame, numbers = scene.frame(frontier), part_numbers(result.description)
    seen, has_open_end, whole = set[Vector](), False, set(result.model.integer_variables)
    most = max(_MOST_LINES_OF_PLANS // (len(frontier) + 1), 20)

    def mark(point: Vector, cell: FrontierCell, note: str = "", symbol: str = "circle") -> None:
        solution, title = solution_at(point, cell), f"integer part {numbers.get(cell.integer_part)}"
        lines = [note] * bool(note) + _values(result, point)
        plan = [
            f"{name} = {with_decimal(x)}"
            for name, x in islice(((n, x) for n, x in solution.items() if x), most)
        ]
        rest = sum(map(bool, solution.values())) - len(plan)
        plan.append(
            f"and {rest:,} more that are not 0; see rvf choose --near" if rest else "all others 0"
        )
        page.plans.setdefault(
            point, "\n".join(map(printable, [*lines, *[title] * bool(whole), "", *plan]))
        )
        for heading, is_integer in ((title, True), ("continuous variables", False)):
            if values := {n: x for n, x in solution.items() if (n in whole) == is_integer}:
                lines.append(f"{heading}: {brief_solution(values)}")
        page.dot(point, _label(lines), palette[cell.integer_part], symbol, 3 * bool(note))

    for cell in frontier:
        colour = palette[cell.integer_part]
        shown = scene.cut_off(cell, frame)
        page.cell(shown, colour, width)
        for vertex in (vertex for vertex in shown.vertices if vertex not in seen):
            if vertex not in cell.vertices:
                mark(vertex, cell, "The cell goes on without end.", "diamond")
            elif vertex in cell:
                mark(vertex, cell)
            elif vertex in frontier:
                continue  # the cell that holds it marks it, unless it is no vertex there
            else:
                mark(
                    vertex, cell, "Open end: a limit of the frontier, but dominated.", "circle-open"
                )
                has_open_end = True
            seen.add(vertex)
    for cell in frontier:
        for vertex in (vertex for vertex in cell.vertices if vertex not in seen):
            mark(vertex, frontier.cell_at(vertex) or cell)
    if has_open_end:
        page.key("open end", scene.GREY, "circle-open")


def _title(result: Result, subject: str) -> str:
    if result.status == "partial":
        return f"PARTIAL: {subject}. The solutions found may be dominated, and others missing."
    return subject if result.frontier else f"{subject}: no point is nondominated ({result.status})"


def _add_value_function(page: _Page, result: Result) -> None:
    """It runs along the frontier, and stays level across each gap and past the last point."""
    (across, _), signs = scene.coordinates(result), result.model.signs
    ends = [
        sorted(cell.vertices, key=lambda v: signs[across] * v[across]) for cell in result.frontier
    ]
    ends.sort(key=lambda pair: [signs[across] * vertex[across] for vertex in pair])
    for own, following in pairwise([*ends, [scene.beyond(result, scene.corners(result.frontier))]]):
        stop = tuple(following[0][k] if k == across else a for k, a in enumerate(own[-1]))
        for start, end in pairwise(dict.fromkeys([*own, stop])):
            page.line(start, end, scene.TRUTH_COLOUR, "solid", 5)
    page.key("value function", scene.TRUTH_COLOUR, "line-ew-open")


def result_page(result: Result, zoom: tuple[Fraction, ...] | None, with_function: bool) -> Any:
    page, palette = _Page(result, scene.corners(result.frontier)), scene.colours(result.description)
    title = ""
    if len(palette) > len(scene.PALETTE):
        page.scale(scene.SCALE_TITLE, [*palette.values()])
    elif names := result.model.integer_variables:
        title, labels = scene.part_key(result.description, names)
        for label, colour in zip(labels, palette.values(), strict=True):
            page.key(label, colour)
    is_plane = len(scene.coordinates(result)) == 2 and not result.unbounded_objectives
    if with_function and is_plane and result.status == "complete":
        _add_value_function(page, result)
    _add_frontier(page, result, palette, 2.5)
    figure = page.figure(_title(result, "Efficient frontier"))
    figure.update_layout(legend_title={"text": page_literal(title), "side": "top"})
    if zoom is not None:
        figure.update_xaxes(range=scene.floats(zoom))
    return figure


def check_page(result: Result, claimed: Sequence[Cell], report: Report) -> Any:
    page = _Page(result, scene.corners((*result.frontier, *claimed)))
    page.key(scene.truth_label(result), scene.TRUTH_COLOUR)
    is_solid = len(scene.coordinates(result)) == 3  # there, a thick line hides the marks on it
    _add_frontier(page, result, defaultdict(lambda: scene.TRUTH_COLOUR), 3 if is_solid else 6)
    page.key("candidate", scene.CANDIDATE_COLOUR, "cross")
    located = list(scene.located(report))
    labels = {point: _label(finding_lines(f, report.complete)) for f, point in located}
    for cell in claimed:
        page.cell(cell, scene.CANDIDATE_COLOUR, 1.3)
        for vertex in cell.vertices:
            label = labels.get(vertex) or _label(["candidate", *_values(result, vertex)])
            page.dot(vertex, label, scene.CANDIDATE_COLOUR, "cross", 10 if is_solid else 1)
    for kind in dict.fromkeys(finding.kind for finding, _ in located):
        page.key(kind, scene.FAULT_COLOURS[kind], "square-open")
    for finding, point in located:
        colour, label = scene.FAULT_COLOURS[finding.kind], labels[point]
        page.dot(point, label, colour, "square-open", 12 if is_solid else 8)
        for piece in finding.pieces:
            page.cell(piece, colour, 3, label)
            if len(piece.vertices) == 1:
                page.dot(piece.vertices[0], label, colour, "square-open", 12 if is_solid else 8)
    return page.figure(_title(result, f"Check: {summary(report)}"))
