"""Plots. Matplotlib and Plotly are slow to load, so they are imported on use."""

import os
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import PathLike, replacing, write_text
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Number, Vector, vector
from rvf_exact.judging.parts_and_values import cells_of
from rvf_exact.judging.report import Report
from rvf_exact.model.model import Model
from rvf_exact.opening import candidate_from
from rvf_exact.pictures.axes_and_colours import coordinates, floats
from rvf_exact.pictures.cut_figures import cuts_figure, cuts_page
from rvf_exact.pictures.function_figures import function_figure, function_page
from rvf_exact.queries.function import function_of_result
from rvf_exact.solving import solve

Picture: TypeAlias = Literal["overview", "frontier", "value", "iterations", "regions"]

_WITHOUT_DATES: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}


def picture_format(path: PathLike) -> str:
    suffix, source = Path(path).suffix.lower()[1:], os.fspath(path)
    if suffix not in (*_WITHOUT_DATES, "html"):
        raise InputError("a picture's file name ends in .png, .svg, .pdf or .html", source)
    if suffix == "html" and find_spec("plotly") is None:
        raise InputError("a page needs Plotly: pip install plotly", source)
    return suffix


def _is_page(path: PathLike | None) -> bool:
    return path is not None and picture_format(path) == "html"


def _saved(figure: Any, path: PathLike | None) -> Any:
    if path is not None and _is_page(path):
        from rvf_exact.pictures.interactive_page import page_text

        write_text(path, page_text(figure))
    elif path is not None:
        import matplotlib

        suffix = picture_format(path)
        with replacing(path) as file, matplotlib.rc_context({"svg.hashsalt": "rvf"}):
            figure.savefig(file, format=suffix, metadata=_WITHOUT_DATES[suffix])
    return figure


def plot(
    result: Result | Function | Model,
    path: PathLike | None = None,
    *,
    ax: Any = None,
    kind: Picture = "overview",
    bounding: bool = False,
    zoom: Sequence[Number] | None = None,
) -> Any:
    """Draw a result, coloured by integer part, and save it if there is a path.

    The overview has the frontier, with the value function for two objectives and the stability
    regions for three. More give parallel coordinates. ``bounding`` adds the bounding functions,
    and ``zoom`` is a range for the horizontal axis. It returns a Matplotlib figure. A path that
    ends in ``.html`` gives a page of the frontier to explore, and returns a Plotly figure.
    With ``ax``, one panel is drawn on your own axes. A model is solved first. A function has one
    picture, with its jumps and open ends.

    >>> import rvf_exact as rvf
    >>> figure = rvf.plot(rvf.solve(rvf.paper_example(1)), "frontier.png")
    >>> [axes.get_title() for axes in figure.axes]
    ['Efficient frontier', 'Value function']
    """
    if kind not in get_args(Picture):
        raise InputError(f"the kind is one of {', '.join(get_args(Picture))}, not {quoted(kind)}")
    if ax is not None and (_is_page(path) or not hasattr(ax, "plot")):
        raise InputError("ax is one set of Matplotlib axes, and a page cannot be drawn on it")
    result = solve(result) if isinstance(result, Model) else result
    ends = None if zoom is None else vector(zoom, 2, "zoom")
    if ends and (
        not -(10**300) < ends[0] < ends[1] < 10**300
        or (isinstance(result, Result) and len(coordinates(result)) == 3 and kind != "regions")
    ):
        raise InputError("zoom is a range from low to high, for a picture in the plane")
    if isinstance(result, Function):
        if bounding or kind not in ("overview", "value"):
            raise InputError("a function has one picture, which is its graph")
        return _saved(
            function_page(result, ends) if _is_page(path) else function_figure(result, ends, ax),
            path,
        )
    if _is_page(path):
        from rvf_exact.pictures.interactive_page import result_page

        if bounding or kind not in ("overview", "frontier"):
            raise InputError("a page shows the frontier; draw the rest as .png, .svg or .pdf")
        return _saved(result_page(result, ends, kind == "overview"), path)
    from rvf_exact.pictures.static_figures import result_figure
    from rvf_exact.pictures.static_marks import with_fonts, zoom_to

    figure = result_figure(result, kind, bounding, ax)
    if ends:
        zoom_to(figure.axes if ax is None else [ax], *floats(ends))
    return _saved(with_fonts(figure), path)


def plot_check(
    truth: Result | Function, candidate: object, report: Report, path: PathLike | None = None
) -> Any:
    """Draw a candidate over the exact frontier, with its report's findings marked.

    A report on cuts is drawn on their function, and needs no candidate.

    >>> import rvf_exact as rvf
    >>> result, points = rvf.solve(rvf.paper_example(1)), [(6, -9)]
    >>> figure = rvf.plot_check(result, points, rvf.check(result, points))
    >>> [text.get_text() for text in figure.legends[0].texts]
    ['exact frontier', 'candidate', 'missing', 'dominated']
    """
    if isinstance(truth, Function) or report.cuts:
        if not report.cuts:
            raise InputError("on a function, only cuts are drawn, and this report has none")
        function = truth if isinstance(truth, Function) else function_of_result(truth)
        return _saved((cuts_page if _is_page(path) else cuts_figure)(function, report.cuts), path)
    cells = cells_of(candidate_from(candidate, truth.model), truth)
    if _is_page(path):
        from rvf_exact.pictures.interactive_page import check_page

        return _saved(check_page(truth, cells, report), path)
    from rvf_exact.pictures.static_figures import check_figure
    from rvf_exact.pictures.static_marks import with_fonts

    return _saved(with_fonts(check_figure(truth, cells, report)), path)


def require_weights_picture(objectives: int, path: PathLike | None) -> None:
    if objectives not in (2, 3):
        raise InputError("weights are drawn for two or three objectives")
    if _is_page(path):
        raise InputError("weights are drawn as .png, .svg or .pdf", os.fspath(path or ""))


def plot_weights(model: Model, weights: Mapping[Vector, Cell], path: PathLike | None = None) -> Any:
    """Draw what ``extreme_weights`` gives, for two or three objectives.

    >>> import rvf_exact as rvf
    >>> model = rvf.paper_example(3)
    >>> rvf.plot_weights(model, rvf.extreme_weights(model)).axes[0].get_title()
    'Which point is best for which weights'
    """
    from rvf_exact.pictures.weight_figures import weights_figure

    require_weights_picture(len(model.objectives), path)
    return _saved(weights_figure(model.objective_names, weights), path)
