"""The weights for which each extreme point is optimal: on a line, or in a triangle."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib import colormaps

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import DECIMAL, tuple_text
from rvf_exact.geometry.rational import Vector
from rvf_exact.pictures import axes_and_colours as scene
from rvf_exact.pictures.static_marks import NotebookFigure, literal, with_fonts

_LEAST_LABELLED = {2: 0.025, 3: 0.16}  # a narrower set has no room for its point


def _place(weights: Vector) -> tuple[float, float]:
    return float(weights[1] + weights[2] / 2), float(weights[2]) * 3**0.5 / 2


def weights_figure(names: Sequence[str], weights: Mapping[Vector, Cell]) -> Any:
    size, labels = len(names), [literal(scene.clipped(name, 30)) for name in names]
    axes: Any = NotebookFigure(
        (7, 3 if size == 2 else 6), dpi=130, layout="constrained"
    ).add_subplot()
    for k, (point, cell) in enumerate(weights.items()):
        if size == 2:
            low, high = sorted(float(vertex[0]) for vertex in cell.vertices)
            corners = [(low, 0.0), (high, 0.0), (high, 1.0), (low, 1.0)]
        else:
            corners = [*map(_place, scene.ring(scene.edges(cell)))]
        x, y = zip(*corners, strict=True)
        axes.fill(x, y, facecolor=colormaps["Set3"](k % 12), edgecolor="black", lw=0.5)
        if min(max(x) - min(x), 3 * (max(y) - min(y))) >= _LEAST_LABELLED[size]:
            look: dict[str, Any] = {"ha": "center", "va": "center", "rotation": 90 * (size == 2)}
            axes.text(sum(x) / len(x), sum(y) / len(y), tuple_text(point, DECIMAL), size=8, **look)
    axes.set_title("Which point is best for which weights", pad=6 if size == 2 else 18)
    if size == 2:
        axes.set(xlim=(0, 1), ylim=(0, 1), yticks=[])
        axes.set_xlabel(f"weight of {labels[0]}; {labels[1]} has the rest")
        return with_fonts(axes.figure)
    for label, x0, y0 in zip(labels, (0, 1, 0.5), (-0.04, -0.04, 0.89), strict=True):
        axes.text(x0, y0, f"only {label}", ha="center")
    axes.set(aspect=1, xlim=(-0.12, 1.12), ylim=(-0.06, 0.9))
    axes.set_axis_off()
    return with_fonts(axes.figure)
