"""Cuts on their function. With two parameters, the picture is of the gap between them."""

from collections.abc import Iterator, Sequence
from typing import Any

from rvf_exact.functions.function import Function
from rvf_exact.geometry.rational import Vector, dot
from rvf_exact.judging.findings import Cut
from rvf_exact.judging.parametric.cuts import gaps
from rvf_exact.pictures import axes_and_colours as scene
from rvf_exact.pictures.function_figures import frame_of, function_figure, function_page

_COLOURS = {"tight": "#000000", "valid": scene.GREY, "invalid": "#b2182b"}


def _shown(function: Function, cuts: Sequence[Cut]) -> tuple[Function, str]:
    if len(function.parameters) == 1:
        return function, "Cuts on the value function"
    return gaps(function, cuts), "The gap that the cuts leave; below 0, one is invalid"


def _marks(shown: Function, cuts: Sequence[Cut]) -> Iterator[tuple[int, Cut, list[Vector]]]:
    """A cut's line across the picture, or with two parameters its worst point."""
    frame = frame_of(shown, None)
    for number, cut in enumerate(cuts, 1):
        if frame.dimension == 1:
            ends = sorted(frame.vertices)
            yield number, cut, [(*v, cut.intercept + dot(cut.slope, v)) for v in ends]
        elif cut.point is not None and (piece := shown.piece_at(at := cut.point[1:])):
            yield number, cut, [(*at, piece._at(at))]


def cuts_figure(function: Function, cuts: Sequence[Cut]) -> Any:
    from matplotlib.lines import Line2D

    from rvf_exact.pictures.static_marks import NotebookFigure

    shown, title = _shown(function, cuts)
    axes = NotebookFigure((7, 4.6), dpi=130, layout="constrained").add_subplot()
    function_figure(shown, None, axes)
    low, high = axes.get_ylim()
    is_plane = len(function.parameters) == 1
    look: dict[str, Any] = {"ls": "--", "lw": 1, "zorder": 1}
    look = look if is_plane else {"ls": "", "marker": "o", "mec": "white", "zorder": 5}
    for _, cut, points in _marks(shown, cuts):
        x, y, *_ = zip(*map(scene.floats, points), strict=True)
        axes.plot(x, y, color=_COLOURS[cut.verdict], **look)
    margin = (high - low) / 8 * is_plane  # a steep cut must not flatten the function
    axes.set(title=title, ylim=(low - margin, high + margin))
    label = "{} cut" if is_plane else "worst point, {} cut"
    handles = [
        Line2D([], [], color=colour, label=label.format(verdict), **look)
        for verdict, colour in _COLOURS.items()
        if any(cut.verdict == verdict for cut in cuts)
    ]
    axes.figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    return axes.figure


def cuts_page(function: Function, cuts: Sequence[Cut]) -> Any:
    shown, title = _shown(function, cuts)
    figure = function_page(shown, None)
    for number, cut, points in _marks(shown, cuts):
        look: dict[str, Any] = dict(
            zip("xyz", zip(*map(scene.floats, points), strict=True), strict=False)
        )
        look |= {"name": f"cut {number}: {cut.verdict}", "hoverinfo": "name"}
        if "z" in look:
            figure.add_scatter3d(**look, mode="markers", marker_color=_COLOURS[cut.verdict])
        else:
            line = {"color": _COLOURS[cut.verdict], "dash": "dash", "width": 1}
            figure.add_scatter(**look, mode="lines", line=line)
    return figure.update_layout(title_text=title)
