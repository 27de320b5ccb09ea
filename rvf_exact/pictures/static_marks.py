"""Marks on Matplotlib axes."""

import io
import math
import re
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import font_manager
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from rvf_exact.errors import InputError
from rvf_exact.formats.text import printable
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, decimal_text
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Part
from rvf_exact.pictures import axes_and_colours as scene

_INCHES_OF_A_LETTER = 0.085


class NotebookFigure(Figure):
    """It shows in a notebook without pyplot, which would keep every figure alive."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png")
        return buffer.getvalue()


def literal(text: str) -> str:
    """Between dollar signs, Matplotlib would take a name for a formula."""
    return printable(text).replace("$", r"\$")


def part_legend(figure: Figure, parts: Sequence[Part], names: Sequence[str]) -> None:
    """It goes below the panels, and the figure grows to make room."""
    palette = scene.colours(parts)
    if len(parts) > len(scene.PALETTE):
        shades = ScalarMappable(
            Normalize(0.5, len(parts) + 0.5), ListedColormap([*palette.values()])
        )
        look: dict[str, Any] = {"shrink": 0.7, "aspect": 30, "ticks": MaxNLocator(integer=True)}
        figure.colorbar(shades, ax=figure.axes, label=scene.SCALE_TITLE, **look)
    elif parts and names:
        title, handles = _part_handles(parts, names)
        inches = 0.8 + _INCHES_OF_A_LETTER * max(len(str(each.get_label())) for each in handles)
        columns = max(1, min(len(parts), int(figure.get_figwidth() / inches)))
        figure.set_figheight(figure.get_figheight() + 0.25 * (1 + math.ceil(len(parts) / columns)))
        place: dict[str, Any] = {"loc": "outside lower center", "ncols": columns, "frameon": False}
        figure.legend(handles=handles, title=title, **place)


def part_legend_in(axes: Any, parts: Sequence[Part], names: Sequence[str]) -> None:
    """For a user's axes, whose figure is not ours to lay out."""
    if names and 0 < len(parts) <= len(scene.PALETTE):
        title, handles = _part_handles(parts, names)
        axes.legend(handles=handles, title=title, frameon=False, fontsize="small")


def _part_handles(parts: Sequence[Part], names: Sequence[str]) -> tuple[str, list[Line2D]]:
    title, labels = scene.part_key(parts, names)
    pairs = zip(scene.colours(parts).values(), map(literal, labels), strict=True)
    return literal(title), [Line2D([], [], color=own, lw=3, label=label) for own, label in pairs]


def with_fonts(figure: Figure) -> Figure:
    """Where the usual font lacks a character of a name, add an installed one that has it."""
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    lacking = {ord(c) for text in texts for c in text.get_text()} - usual.get_charmap().keys()
    families = [usual.family_name]
    # Matplotlib's own list leaves out what was installed after its first run.
    listed = (
        font.fname for font in font_manager.fontManager.ttflist if "LastResort" not in font.fname
    )
    paths = {*listed, *font_manager.findSystemFonts()} if lacking else set()
    for path in sorted(
        paths, key=lambda path: (bool(re.search("Bol|Ital|Obli", path)), "Sans" not in path, path)
    ):
        with suppress(OSError, RuntimeError, NotImplementedError):  # as for a font of bitmaps
            if lacking and (
                had := lacking & (font := font_manager.get_font(path)).get_charmap().keys()
            ):
                font_manager.fontManager.addfont(path)
                families, lacking = [*families, font.family_name], lacking - had
    for text in texts:
        text.set_fontfamily(families)
    return figure


def _beside(point: Vector, other: Vector, step: Fraction) -> Vector:
    """A step from the point, away from the other."""
    return tuple(a + step * (a - b) for a, b in zip(point, other, strict=True))


def _outline(
    cell: Cell, edges: Sequence[tuple[Vector, Vector]], holder: Cell | Region[Cell]
) -> Iterator[tuple[Vector, Vector]]:
    """The stretches of a cell's edges beyond which its set does not go on."""
    near = holder.cells_near(cell) if isinstance(holder, Region) else []
    corners, centre = {v for other in (cell, *near) for v in other.vertices}, cell.interior_point()
    for edge in edges:
        segment = Cell.segment(*edge)
        for a, b in pairwise(sorted(v for v in {*corners, *edge} if v in segment)):
            if _beside(_beside(a, b, Fraction(-1, 2)), centre, Fraction(1, 10**9)) not in holder:
                yield a, b


@dataclass(frozen=True)
class Canvas:
    """Axes, and which coordinate goes on each. With over three, they are parallel coordinates."""

    axes: Any
    coordinates: tuple[int, ...]
    ranges: tuple[tuple[Fraction, Fraction], ...] = ()
    marker_size: float = 6

    def place(self, point: Sequence[Fraction]) -> list[float]:
        values = [point[k] for k in self.coordinates]
        return scene.floats(scene.shares(values, self.ranges) if self.ranges else values)

    def line(self, points: Iterable[Sequence[Fraction]], **style: Any) -> None:
        places = [self.place(point) for point in points]
        if self.ranges:
            for place in places:
                self.axes.plot(
                    place, **(style | {"ls": "-", "lw": style.get("lw", 1.2), "alpha": 0.7})
                )
        else:
            self.axes.plot(*zip(*places, strict=True), **style)

    def dot(self, point: Sequence[Fraction], colour: str, closed: bool = True) -> None:
        self._dots([point], colour, closed)

    def _dots(self, points: Sequence[Sequence[Fraction]], colour: str, closed: bool) -> None:
        """An open end is a ring around and beneath a closed one, so neither can hide the other."""
        size, face = (self.marker_size, colour) if closed else (1.6 * self.marker_size, "white")
        style = {"marker": "o", "ms": size, "color": colour, "mfc": face, "mew": 1.3 * (not closed)}
        self.line(points, ls="", zorder=4 + closed, **style)

    def arrow(self, start: Vector, end: Vector, colour: str) -> None:
        """A head at the end, which shows that a ray goes on."""
        tip, tail = np.array(self.place(end)), np.array(self.place(start))
        if len(tip) == 3:
            step = (tip - tail) / 8
            self.axes.quiver(*(tip - step), *step, color=colour, arrow_length_ratio=0.8)
        else:
            style = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 18, "shrinkB": 0}
            self.axes.annotate("", tip, tip + (tail - tip) / 50, arrowprops=style)

    def crowd(self, cells: Sequence[tuple[Cell, str]], holder: Region[Cell]) -> None:
        """Many cells with their colours, in few marks. Of all that is open, only ends show."""
        rings, paths, dots = [], list[tuple[list[Vector], str]](), defaultdict(list)
        for cell, colour in cells:
            if len(cell.vertices) > 2:
                rings.append(
                    ([self.place(vertex) for vertex in scene.ring(scene.edges(cell))], colour)
                )
                continue
            for vertex in cell.vertices:
                if len(cell.vertices) == 1 or (vertex not in cell and vertex not in holder):
                    dots[colour, len(cell.vertices) == 1].append(vertex)
            if paths and paths[-1][1] == colour and paths[-1][0][-1] == cell.vertices[0]:
                paths[-1][0].append(cell.vertices[-1])
            elif len(cell.vertices) == 2:
                paths.append(([*cell.vertices], colour))
        for path, colour in paths:
            self.line(path, color=colour, lw=2, zorder=3)
        for (colour, closed), points in dots.items():
            self._dots(points, colour, closed)
        if rings:
            shapes, fills = zip(*rings, strict=True)
            style = {"facecolors": fills, "edgecolors": fills, "alpha": 0.45, "lw": 0.2}
            self.axes.add_collection3d(Poly3DCollection(shapes, **style))
            self.axes.auto_scale_xyz(*np.concatenate(shapes).T)

    def cell(
        self,
        cell: Cell,
        colour: str,
        holder: Cell | Region[Cell] | None = None,
        width: float = 2,
        ends: bool = True,
    ) -> None:
        """Borders and ends that ``holder`` lacks are dashed or hollow."""
        holder = cell if holder is None else holder
        if len(cell.vertices) == 1 or self.ranges:
            for vertex in cell.vertices:
                self.dot(vertex, colour, vertex in holder)
            return
        edges = scene.edges(cell)
        if len(edges) > 1 and cell.affine_dimension == 2:
            ring = [self.place(vertex) for vertex in scene.ring(edges)]
            if len(self.coordinates) == 3:
                self.axes.add_collection3d(
                    Poly3DCollection([ring], facecolor=colour, alpha=0.45, lw=0)
                )
            else:
                self.axes.fill(*zip(*ring, strict=True), color=colour, alpha=0.3, lw=0)
        if len(edges) == 1:
            self.line(edges[0], color=colour, lw=width, zorder=3)
        for a, b in _outline(cell, edges, holder) if len(edges) > 1 else ():
            closed = _beside(a, b, Fraction(-1, 2)) in holder
            style = "-" if closed else (0, (3, 2))
            self.line([a, b], color=colour, lw=1.2, ls=style, zorder=4 - closed)
        for vertex in cell.vertices if ends and len(edges) == 1 else ():
            if vertex not in holder:
                self.dot(vertex, colour, closed=False)


def zoom_to(panels: Iterable[Any], left: float, right: float) -> None:
    """Show this range across each panel, and as much upwards as its lines need there."""
    for axes in panels:
        heights = []
        for line in axes.lines:
            xs, ys = np.asarray(line.get_xydata())[np.argsort(line.get_xdata())].T
            if line.get_transform() is axes.transData and xs[0] <= right and xs[-1] >= left:
                heights += [*np.interp(np.clip(xs, left, right), xs, ys)]
        margin = (max(heights, default=0) - min(heights, default=0)) / 16 or 1
        axes.set(
            xlim=(left, right),
            ylim=(min(heights, default=0) - margin, max(heights, default=0) + margin),
        )


def canvas(
    figure: Figure,
    slot: Any,
    coordinates: Sequence[int],
    names: Sequence[str],
    points: Sequence[Vector],
) -> Canvas:
    """Axes that suit the number of coordinates, with labels. The slot may be a user's axes."""
    axes, projection = slot, "3d" if len(coordinates) == 3 else "rectilinear"
    if isinstance(slot, tuple):
        axes = figure.add_subplot(*slot, projection=projection)
    elif getattr(axes, "name", None) != projection:
        raise InputError(f"this picture needs Matplotlib axes with projection={projection!r}")
    labels = [literal(names[k]) for k in coordinates]
    size = 6 if len(points) < 60 else max(1.5, 45 / math.sqrt(len(points)))
    if len(coordinates) == 3:
        axes.set(xlabel=labels[0], ylabel=labels[1], zlabel=labels[2])
        axes.locator_params(nbins=4)
        axes.set_box_aspect((1, 1, 0.9), zoom=1)
        axes.tick_params(pad=0, labelsize=8)
        return Canvas(axes, tuple(coordinates), marker_size=size)
    axes.spines[["top", "right"]].set_visible(False)
    if len(coordinates) == 2:
        axes.set(xlabel=labels[0], ylabel=labels[1])
        axes.grid(color="#ececec", zorder=0)
        return Canvas(axes, tuple(coordinates), marker_size=size)
    ranges = scene.ranges(points, coordinates)
    labels = [textwrap.fill(label, 16) for label in labels]
    axes.set(xticks=range(len(labels)), xticklabels=labels, yticks=[], ylim=(-0.1, 1.1))
    axes.spines[["left", "bottom"]].set_visible(False)
    for position, ends in enumerate(ranges):
        axes.plot([position] * 2, [0, 1], color="#444444", lw=0.8, zorder=6)
        for height, end in zip((-0.05, 1.04), ends, strict=True):
            axes.text(position, height, decimal_text(end), ha="center", va="center", size=9)
    return Canvas(axes, tuple(coordinates), ranges, 0)
