"""The pictures of a result, and of a check."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from rvf_exact.errors import InputError
from rvf_exact.functions.frontier import Frontier, frontier_of
from rvf_exact.functions.result import Result, problem_of, require_bounded, slices_of
from rvf_exact.geometry.cell import Cell, at_most
from rvf_exact.geometry.rational import Vector, along, decimal_text, signed
from rvf_exact.geometry.region import Region
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Part
from rvf_exact.pictures import axes_and_colours as scene
from rvf_exact.pictures.axes_and_colours import GREY, colours, corners
from rvf_exact.pictures.static_marks import (
    Canvas,
    NotebookFigure,
    canvas,
    part_legend,
    part_legend_in,
)
from rvf_exact.run import Control, ranges_of
from rvf_exact.solving import solve_until, toolkit

_TITLES = {
    "frontier": "Efficient frontier",
    "value": "Value function",
    "regions": "Stability regions",
}
_MOST_PANELS = 12
_MOST_REGIONS_UNASKED = 40
_MOST_CELLS_IN_DETAIL = 300


def _figure(result: Result, width: float, height: float = 4.2) -> Figure:
    figure = NotebookFigure((width, height), dpi=130, layout="constrained")
    if result.status != "complete":
        figure.suptitle(result.status.upper(), color=scene.FAULT_COLOURS["missing"])
    return figure


def _frontier_canvas(figure: Figure, slot: Any, result: Result, points: Sequence[Vector]) -> Canvas:
    view = canvas(figure, slot, scene.coordinates(result), scene.axis_names(result), points)
    if len(view.coordinates) == 3:
        view.axes.view_init(elev=25, azim=scene.azimuth(result))
        # By default the frame is far larger than what is in it.
        for name, (low, high) in zip("xyz", scene.ranges(points, view.coordinates), strict=True):
            if low < high and not result.unbounded_objectives:
                pad = (high - low) / 50
                view.axes.set(**{f"{name}lim": scene.floats([low - pad, high + pad])})
    return view


def _draw_frontier(view: Canvas, frontier: Frontier, palette: dict[Part, str]) -> None:
    # Where two segments of one part meet there is no end.
    segments = (cell for cell in frontier if len(cell.vertices) == 2 or cell.directions)
    uses = Counter((cell.integer_part, vertex) for cell in segments for vertex in cell.vertices)
    frame, spans = scene.frame(frontier), ranges_of(corners(frontier))
    open_ends = {vertex for _, vertex in uses if vertex not in frontier}

    def is_end(part: Part, vertex: Vector) -> bool:
        """Or else an open end beside it would seem to be the only one there."""
        offsets = (zip(vertex, end, spans, strict=True) for end in open_ends)
        is_near = (all(30 * abs(a - b) < span for a, b, span in each) for each in offsets)
        return uses[part, vertex] <= 1 or any(is_near)

    if not frame and not view.ranges and len(frontier) > _MOST_CELLS_IN_DETAIL:
        view.crowd([(cell, palette[cell.integer_part]) for cell in frontier], frontier)
        return
    for cell in frontier:
        colour = palette[cell.integer_part]
        shown = scene.cut_off(cell, frame)
        view.cell(shown, colour, frontier)
        for vertex in cell.vertices if len(shown.vertices) == 2 and not cell.lines else ():
            if vertex in cell and is_end(cell.integer_part, vertex):
                view.dot(vertex, colour)
        for vertex, direction in product(cell.vertices, cell.directions) if frame else ():
            line = Cell.hull(cell.dimension, [vertex], [direction]).where(
                shown.closed().constraints
            )
            if len(line.vertices) == 2:
                view.arrow(vertex, next(end for end in line.vertices if end != vertex), colour)


def _draw_function(
    view: Canvas, frontier: Frontier, palette: dict[Part, str], end: Vector, signs: Sequence[int]
) -> None:
    """In the plane, z is the frontier with a plateau after each gap, up to ``end``."""
    across, up = view.coordinates
    cells = sorted(
        frontier, key=lambda cell: sorted(signs[across] * v[across] for v in cell.vertices)
    )
    stretches: list[tuple[list[Vector], str]] = []
    for cell in cells:
        points = sorted(cell.vertices, key=lambda v: signs[across] * v[across])
        colour = palette[cell.integer_part]
        if stretches and stretches[-1][1] == colour and stretches[-1][0][-1] == points[0]:
            stretches[-1][0].extend(points[1:])
        else:
            stretches.append((points, colour))
    for position, ((points, colour), (following, _)) in enumerate(
        pairwise([*stretches, ([end], "")])
    ):
        stop = tuple(following[0][k] if k == across else a for k, a in enumerate(points[-1]))
        view.line([*points, stop], color=colour, lw=2, zorder=3)
        if position == 0:
            view.dot(points[0], colour)
        if position + 1 < len(stretches) and stop[up] != following[0][up]:
            view.line([stop, following[0]], color=GREY, lw=1, ls=":")
            view.dot(stop, colour, closed=False)
            view.dot(following[0], stretches[position + 1][1])


def _draw_value(view: Canvas, result: Result, bounding: bool) -> None:
    signs = result.model.signs
    palette = colours(result.description)
    points = corners(result.frontier)
    outlines = {
        s.part: [signed(signs, v) for v in s.image.vertices]
        for s in (slices_of(result) if bounding else ())
    }
    end = scene.beyond(result, [*points, *(v for outline in outlines.values() for v in outline)])
    across = view.coordinates[0]
    for part, outline in outlines.items():
        outline.sort(key=lambda vertex: signs[across] * vertex[across])
        tail = tuple(end[k] if k == across else a for k, a in enumerate(outline[-1]))
        view.line([*outline, tail], color=palette[part], lw=1, ls="--", alpha=0.7)
    _draw_function(view, result.frontier, palette, end, signs)


def _draw_regions(view: Canvas, result: Result) -> None:
    signs = result.model.signs[1:]
    box = Cell(
        2, tuple(at_most(signed(signs, scene.beyond(result, corners(result.frontier))[1:])))
    ).reflected(signs)
    for part, colour in colours(result.description).items():
        for cell in result.regions[part]:
            if not (shown := cell.where(box.constraints)).is_empty:
                view.cell(shown.reduced(), colour, result.regions[part])
    for (first, one), (second, other) in combinations(colours(result.description).items(), 2):
        for edge in _shared_borders(result.regions[first], result.regions[second], box):
            view.line(edge, color=one, lw=6, solid_capstyle="butt", zorder=5)
            view.line(edge, color=other, lw=2, solid_capstyle="butt", zorder=6)
    view.axes.margins(0.03)


def _shared_borders(
    first: Region[Cell], second: Region[Cell], box: Cell
) -> Iterator[Sequence[Vector]]:
    """The segments that belong to both regions, where they do not overlap on either side."""
    for cell, other in ((a, b) for a in first for b in second.cells_near(a)):
        if (common := cell.where((*other.constraints, *box.constraints))).affine_dimension == 1:
            (a, b), middle = common.vertices, common.interior_point()
            sides = (along(middle, Fraction(s, 10**9), (a[1] - b[1], b[0] - a[0])) for s in (1, -1))
            if not any(side in first and side in second for side in sides):
                yield common.vertices


def result_figure(result: Result, kind: str, bounding: bool, ax: Any = None) -> Figure:
    coordinates = scene.coordinates(result)
    names = scene.axis_names(result)
    points = corners(result.frontier)
    size, regional = len(coordinates), len(names) == 3 and result.status == "complete"
    if result.unbounded_objectives and result.description:
        if kind not in ("overview", "frontier") or size > 3:
            require_bounded(result, "a picture other than a frontier in two or three objectives")
        kind = "frontier"
    if kind in ("value", "iterations") and size != 2:
        raise InputError(f"the picture '{kind}' needs two objectives that are not constant")
    if kind == "regions" and not regional:
        raise InputError("the picture 'regions' needs a complete result with three objectives")
    if ax is not None:
        if kind == "iterations":
            raise InputError("the picture 'iterations' has many panels, so it cannot go on one ax")
        view = _panel(ax.figure, ax, result, "frontier" if kind == "overview" else kind, bounding)
        part_legend_in(ax, result.description if points else (), result.model.integer_variables)
        if result.status != "complete":
            ax.set_title(f"{result.status.upper()}: {ax.get_title()}")
        return view.axes.figure  # type: ignore[no-any-return]
    if kind == "iterations":
        return _iterations_figure(result)
    panels = [kind]
    if kind == "overview":
        few = len(result.description) <= _MOST_REGIONS_UNASKED
        few = few and len(result.frontier) <= _MOST_CELLS_IN_DETAIL
        panels = (
            ["frontier"] + ["value"] * (size == 2) + ["regions"] * (size == 3 and regional and few)
        )
    side = 5.6 if size == 3 else 4.6  # a 3D view is square, and fills a frame that is
    figure = _figure(result, max(1.4 + side * len(panels), 1.4 * size), side - 0.4 * (size != 3))
    if size == 3:  # the layout does not see the labels of a 3D view
        figure.set_layout_engine("constrained", w_pad=0.25)
    for position, panel in enumerate(panels if points else panels[:1], 1):
        _panel(figure, (1, len(panels) if points else 1, position), result, panel, bounding)
    part_legend(figure, result.description if points else (), result.model.integer_variables)
    return figure


def _panel(figure: Figure, slot: Any, result: Result, kind: str, bounding: bool) -> Canvas:
    names, points = scene.axis_names(result), corners(result.frontier)
    if kind == "regions":
        view = canvas(figure, slot, (0, 1), names[1:], points)
        _draw_regions(view, result)
    elif kind == "value":
        view = canvas(figure, slot, scene.coordinates(result), names, points)
        _draw_value(view, result, bounding) if points else None
    else:
        view = _frontier_canvas(figure, slot, result, points)
        _draw_frontier(view, result.frontier, colours(result.description))
    is_void = result.status == "complete" and not points
    view.axes.set_title("No point is nondominated" if is_void else _TITLES[kind])
    return view


def _iterations_figure(result: Result) -> Figure:
    """One panel for each part that the RVF Algorithm adds, with z in grey beneath."""
    problem, signs = problem_of(result), result.model.signs
    run = result if result.trace else solve_until(problem, "cutting-plane", Control(_MOST_PANELS))
    steps = [step for step in run.trace if step.integer_part is not None][:_MOST_PANELS]
    if not steps:
        raise InputError("the algorithm has no iteration to draw")
    tools = toolkit()
    added = tools.slicer(problem).slices(step.integer_part or () for step in steps)
    palette = colours([*dict.fromkeys([*result.description, *(found.part for found in added)])])
    points = corners(result.frontier)
    end, columns = scene.beyond(result, points), 2 if len(steps) <= 4 else 3
    rows = math.ceil(len(steps) / columns)
    figure = _figure(result, 1.2 + 4.2 * columns, 3.2 * rows)
    for k, step in enumerate(steps, 1):
        view = canvas(
            figure, (rows, columns, k), scene.coordinates(result), scene.axis_names(result), points
        )
        _draw_function(
            replace(view, marker_size=0),
            result.frontier,
            dict.fromkeys(palette, "#c8c8c8"),
            end,
            signs,
        )
        _draw_function(
            view,
            frontier_of(problem, tools.nondominated_cells(added[:k]), tools.slicer),
            palette,
            end,
            signs,
        )
        if step.zeta is not None and view.coordinates[0]:
            view.axes.axvline(
                float(step.zeta[view.coordinates[0] - 1]), color=GREY, lw=0.8, ls="--"
            )
        part = f", adds part {[*palette].index(added[k - 1].part) + 1}" * bool(added[0].part)
        view.axes.set_title(f"{k}: θ = {decimal_text(step.theta, 4)}{part}", size=10)
    part_legend(figure, list(palette), result.model.integer_variables)
    key = {
        "the value function z": {"color": "#c8c8c8", "lw": 2},
        "the upper approximation, by part": {"color": scene.PALETTE[0], "lw": 2},
        "a jump": {"color": GREY, "lw": 1, "ls": ":"},
        "the ζ of the largest error θ": {"color": GREY, "lw": 0.8, "ls": "--"},
    }
    handles = [Line2D([], [], label=label, **style) for label, style in key.items()]  # type: ignore[arg-type]
    figure.legend(handles=handles, loc="outside upper center", ncols=4, frameon=False, fontsize=9)
    return figure


def check_figure(result: Result, claimed: Sequence[Cell], report: Report) -> Figure:
    height = 6 if len(scene.coordinates(result)) == 3 else 5
    figure, points = _figure(result, 8, height), corners((*result.frontier, *claimed))
    view = _frontier_canvas(figure, (1, 1, 1), result, points)
    styles = {
        scene.truth_label(result): (scene.TRUTH_COLOUR, 6.0),
        "candidate": (scene.CANDIDATE_COLOUR, 1.3),
    }
    for cell in result.frontier:
        replace(view, marker_size=1.7 * view.marker_size).cell(
            cell, scene.TRUTH_COLOUR, result.frontier, 6, ends=False
        )
    for given in claimed:
        replace(view, marker_size=0.7 * view.marker_size).cell(
            given, scene.CANDIDATE_COLOUR, width=1.3, ends=False
        )
    for finding, point in scene.located(report):
        styles[finding.kind] = colour, _ = scene.FAULT_COLOURS[finding.kind], 3
        for piece in finding.pieces:
            view.cell(piece, colour, piece.closed(), 3)
        view.line([point], marker="o", ms=13, mfc="none", mew=1.5, color=colour, zorder=8)
    handles = [
        Line2D([], [], color=colour, lw=width, label=name)
        for name, (colour, width) in styles.items()
    ]
    figure.legend(handles=handles, loc="outside right center", frameon=False)
    return figure
