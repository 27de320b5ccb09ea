"""One self-contained HTML page to explore, drawn by Plotly."""

import html
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import plotly.graph_objects as plotly

from rvf_exact.formats.text import printable
from rvf_exact.functions.frontier import FrontierCell, solver_of
from rvf_exact.functions.result import Result
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, decimal_text, with_decimal
from rvf_exact.judging.findings import brief_solution, finding_lines
from rvf_exact.judging.report import Report, summary
from rvf_exact.model.model import Part, Solution
from rvf_exact.pictures import axes_and_colours as scene

_LINE_WIDTH = 64
_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>html, body, body > div {{height: 100%; margin: 0}}</style></head>
<body>{plot}</body></html>
"""


def page_text(figure: Any) -> str:
    options = {"displaylogo": False, "showSendToCloud": False, "scrollZoom": True}
    plot = figure.to_html(include_plotlyjs=True, full_html=False, div_id="plot", config=options)
    return _PAGE.format(title=figure.layout.title.text, plot=plot)


def _literal(text: str) -> str:
    """Plotly reads tags in its labels, and in some also formulas and templates."""
    return html.escape(printable(text), quote=False).replace("$", "&#36;").replace("%", "&#37;")


def _label(lines: Iterable[str]) -> str:
    return "<br>".join(_literal(row) for line in lines for row in textwrap.wrap(line, _LINE_WIDTH))


class _Page:
    """Gathers marks by their style, so that thousands of cells make few traces."""

    def __init__(self, result: Result, points: Sequence[Vector]) -> None:
        self._result, self._coordinates = result, scene.coordinates(result)
        self._is_parallel = len(self._coordinates) not in (2, 3)
        self._ranges = scene.ranges(points, self._coordinates)
        self._size = 8 if len(points) < 200 else 5
        self._traces: list[Any] = []
        self._dots = defaultdict[tuple[str, str, int], dict[Vector, str]](dict)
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
        marker = {"color": colour, "symbol": symbol, "size": 9}
        self._add([None], mode="markers", marker=marker, name=_literal(name), showlegend=True)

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
        self._add(corners, type="mesh3d", hoverinfo="text", hovertext=labels, **indices, **look)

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
            )
        layout = {
            "title": {"text": _literal(title)},
            "template": "plotly_white",
            "hovermode": "closest",
            "hoverlabel": {"align": "left", "bgcolor": "white"},
            "legend": {"itemclick": False, "itemdoubleclick": False},
            "margin": {"t": 50, "b": 10, "l": 10, "r": 10},
        }
        return plotly.Figure([*self._traces, *keys], layout | self._axes())

    def _axes(self) -> dict[str, Any]:
        names = [_literal(scene.axis_names(self._result)[k]) for k in self._coordinates]
        if not self._is_parallel:
            axes = {f"{x}axis": {"title": {"text": n}} for x, n in zip("xyz", names, strict=False)}
            if len(names) == 2:
                return axes
            turn = math.radians(scene.azimuth(self._result))
            eye = {"x": 2 * math.cos(turn), "y": 2 * math.sin(turn), "z": 0.9}
            return {"scene": axes | {"aspectmode": "cube", "camera": {"eye": eye}}}
        ends = [
            {"x": k, "y": y, "text": decimal_text(end), "showarrow": False, "bgcolor": "white"}
            for k, pair in enumerate(self._ranges)
            for y, end in zip((-0.04, 1.04), pair, strict=True)
        ]
        across = {"tickvals": [*range(len(names))], "ticktext": names, "gridcolor": "#444444"}
        up = {"visible": False, "range": [-0.08, 1.08]}
        return {"xaxis": across | {"zerolinecolor": "#444444"}, "yaxis": up, "annotations": ends}


def _values(result: Result, point: Vector) -> list[str]:
    pairs = zip(result.model.objective_names, point, strict=True)
    return [f"{name} = {with_decimal(value)}" for name, value in pairs]


def _solution_lines(result: Result, solution: Solution) -> Iterable[str]:
    whole = set(result.model.integer_variables)
    for title, is_integer in (("integer part", True), ("continuous variables", False)):
        if values := {name: x for name, x in solution.items() if (name in whole) == is_integer}:
            yield f"{title}: {brief_solution(values)}"


def _add_frontier(page: _Page, result: Result, palette: Mapping[Part, str], width: float) -> None:
    frontier, solution_at = result.frontier, solver_of(result.frontier)
    frame = scene.frame(frontier)
    seen, has_open_end = set[Vector](), False

    def mark(point: Vector, cell: FrontierCell, note: str = "", symbol: str = "circle") -> None:
        lines = [note, *_values(result, point), *_solution_lines(result, solution_at(point, cell))]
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


def result_page(result: Result, zoom: tuple[Fraction, ...] | None) -> Any:
    page, palette = _Page(result, scene.corners(result.frontier)), scene.colours(result.description)
    title, labels = scene.key_of(result.description, result.model.integer_variables)
    if len(palette) > len(scene.PALETTE):
        page.scale(title, [*palette.values()])
    elif result.model.integer_variables:
        for label, colour in zip(labels, palette.values(), strict=True):
            page.key(f"{title} = {label}" if label[0] == "(" else f"integer part {label}", colour)
    _add_frontier(page, result, palette, 2.5)
    figure = page.figure(_title(result, "Efficient frontier"))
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
