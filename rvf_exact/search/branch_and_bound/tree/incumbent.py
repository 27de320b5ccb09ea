"""The slices found so far, and the form points in their images that bound the zones."""

import copy
import math
import pickle
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Generic, TypeVar

import numpy as np

from rvf_exact.functions.envelope import Patch, lowered
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import IntegerVector, Vector, integer_dot
from rvf_exact.model.model import Part
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.zones import without_points
from rvf_exact.search.lp.highs import Floats

T = TypeVar("T")


class _Rows:
    """An array that grows at its end."""

    def __init__(self, width: int, dtype: type) -> None:
        self._room: Integers = np.zeros((64, width), dtype)
        self.all: Integers = self._room[:0]

    def __getstate__(self) -> dict[str, Integers]:
        return {"_room": self.all, "all": self.all}

    def extend(self, rows: Sequence[Sequence[object]] | Integers) -> None:
        start, end = len(self.all), len(self.all) + len(rows)
        if end > len(self._room):
            self._room = np.resize(self._room, (2 * end, self._room.shape[1]))
        self._room[start:end] = rows
        self.all = self._room[:end]


class _Shelf(Generic[T]):
    """A list that pickles each item only once, and unpickles only those that get used."""

    def __init__(self, packed: Sequence[bytes] = ()) -> None:
        self._packed = list(packed)
        self._items: list[T | None] = [None] * len(packed)

    def __reduce__(self) -> tuple[type, tuple[list[bytes]]]:
        self._packed += map(pickle.dumps, self._items[len(self._packed) :])
        return _Shelf, (self._packed,)

    def append(self, item: T) -> None:
        self._items.append(item)

    def __getitem__(self, position: int) -> T:
        item: T = self._items[position] or pickle.loads(self._packed[position])
        self._items[position] = item
        return item

    def __len__(self) -> int:
        return len(self._items)

    def since(self, start: int = 0) -> list[T]:
        return [self[position] for position in range(start, len(self))]


class Incumbent:
    """Points are only appended, so a node remembers how many it has seen."""

    def __init__(self, form: IntegerForm) -> None:
        self._form = _Shelf[IntegerForm]()
        self._form.append(form)
        self.slices = _Shelf[Slice]()
        self.parts: list[Part] = []
        self._points = _Rows(form.size, form.dtype)
        self.owners: list[int] = []
        """For each point, the slice whose image holds it."""
        self._best = np.zeros(0, np.int64)  # positions of the points that no other dominates
        self.staircase: Integers = np.zeros((form.size, 0), form.dtype)
        """Those points as columns, which is the quick way to compare with them all."""
        self.empty: list[Integers] = []
        """Corners below which a search of the whole box has found nothing."""
        self._facets: dict[int, tuple[Condition, ...]] = {}
        self._rough = _Rows(form.size + 1, float)
        self._starts: list[int] = []
        self._curved: list[int] = []
        self._ideals = _Rows(form.size, form.dtype)
        self.patches: Sequence[Patch] = (
            [Patch(graph.window)] if (graph := form.source.graph) else ()
        )
        """Where there are prisms, the best known function."""

    @staticmethod
    def of(
        form: IntegerForm, slices: Iterable[Slice], patches: Sequence[Patch] = ()
    ) -> "Incumbent":
        """The slices' patches need not be worked out again."""
        incumbent = Incumbent(form)
        for found in slices:
            (incumbent._add_slice if patches else incumbent.add)(found, None)
        incumbent.patches = patches or incumbent.patches
        return incumbent

    def __getstate__(self) -> dict[str, object]:
        """Workers get the incumbent often, so what they can derive stays behind."""
        return self.__dict__ | {"_facets": {}}

    @property
    def form(self) -> IntegerForm:
        return self._form[0]

    @property
    def points(self) -> Integers:
        return self._points.all

    def ranges(self) -> Vector:
        """The width of the points in each objective, or 1 where that is 0."""
        form, ranges = self.form, [Fraction(1)] * len(self.form.problem.objectives)
        widths = np.ptp(self.staircase, axis=1).tolist() if self.owners else ()
        for k, scale, width in zip(form.axes, form.scales, widths, strict=False):
            ranges[k] = width / scale or ranges[k]
        return tuple(ranges)

    def rough_points(self) -> Floats:
        """The nondominated points, in units of the form's widths."""
        points: Floats = (self.staircase.T / self.form.array(self.form.widths)).astype(float)
        return points

    def scratch(self) -> "Incumbent":
        """A copy that can be refined without changing this one."""
        other = copy.copy(self)
        other._points, other.owners = _Rows(self.form.size, self.form.dtype), list(self.owners)
        other._points.extend(self.points)
        return other

    def since(self, stamp: int) -> Integers:
        """Positions of the nondominated points from this one on."""
        return self._best[self._best.searchsorted(stamp) :]

    def zones(self, corners: Integers, positions: Integers) -> tuple[Integers, Integers]:
        """What is left of some zones after these points, and the positions that mattered."""
        if self.form.has_prisms:
            return corners, positions[:0]
        corners, used = without_points(corners, self.points[positions])
        return corners, positions[used]

    def add(self, found: Slice, points: Iterable[IntegerVector] | None = None) -> None:
        if self.form.has_prisms and (graph := self.form.source.graph):
            self.patches = lowered(self.patches, found.part, graph.epigraph(found.image.cell))
        self._add_slice(found, points)

    def _add_slice(self, found: Slice, points: Iterable[IntegerVector] | None) -> None:
        form, position = self.form, len(self.slices)
        self.slices.append(found)
        self.parts.append(found.part)
        self._ideals.extend(
            [[min(math.floor(a), form.unlimited) for a in form.coordinates(found.image.ideal)]]
        )
        if points is None:
            points = (tuple(map(math.ceil, form.coordinates(v))) for v in found.image.vertices)
        for point in points:
            self.add_point(point, position)

    def add_point(self, point: IntegerVector, owner: int) -> bool:
        if max(point) >= self.form.unlimited:
            return False
        new = self.form.array(point)[:, None]
        if (self.staircase <= new).all(0).any():
            return False
        if (beaten := (self.staircase >= new).all(0)).any():
            self._best, self.staircase = self._best[~beaten], self.staircase.compress(~beaten, 1)
        self._best = np.append(self._best, len(self.owners))
        self.staircase = np.concatenate((self.staircase, new), axis=1)
        self._points.extend(new.T)
        self.owners.append(owner)
        if len(self.slices[owner].image.vertices) > 1 and owner not in self._curved:
            self._add_rough(owner)
        return True

    def facets(self, position: int) -> tuple[Condition, ...]:
        """In the form's coordinates."""
        if position not in self._facets:
            rows = (self.form.row_of(facet.row) for facet in self.slices[position].image.facets)
            self._facets[position] = tuple(Condition(row) for row in rows if any(row[:-1]))
        return self._facets[position]

    def reaching(self, corner: Integers) -> list[Cell]:
        """The images that may reach below a corner. Those with nondominated points come first."""
        near = np.flatnonzero((self._ideals.all <= corner).all(1)).tolist()
        leaders = {self.owners[position] for position in self._best.tolist()}
        near.sort(key=lambda position: position not in leaders)
        return [Cell(self.form.size, self.facets(position)) for position in near]

    def _add_rough(self, position: int) -> None:
        rows = []
        for facet in self.facets(position):
            scaled = [a * width for a, width in zip(facet.row, (*self.form.widths, 1), strict=True)]
            norm = -sum(scaled[:-1])
            rows.append([max(min(a, norm << 900), -norm << 900) / norm for a in scaled])
        self._curved.append(position)
        self._starts.append(len(self._rough.all))
        self._rough.extend(rows)

    def refine(self, corner: Sequence[int], step: float) -> bool:
        """Add a point inside a zone, if a curved slice holds corner + step·widths, for step < 0."""
        nearest = self._nearest(corner)
        if nearest is None or nearest[0] >= min(step, 0):
            return False
        point = self._point_below(corner, nearest[1])
        inside = all(a < b for a, b in zip(point, corner, strict=True))
        return inside and self.add_point(point, nearest[1])

    def _nearest(self, corner: Sequence[int]) -> tuple[float, int] | None:
        """Roughly, the least t with corner + t·widths in a curved slice's image, and that slice."""
        if not self._curved:
            return None
        point = [a / width for a, width in zip(corner, self.form.widths, strict=True)]
        steps: Floats = np.maximum.reduceat(self._rough.all @ np.array([*point, 1.0]), self._starts)
        return float(steps.min()), self._curved[steps.argmin()]

    def _point_below(self, corner: Sequence[int], position: int) -> IntegerVector:
        """Exactly, the first form point of a slice's image on the line through a corner."""
        widths, top, bottom = self.form.widths, -1, 0
        for facet in self.facets(position):
            excess, rate = integer_dot(facet.row, (*corner, 1)), -integer_dot(facet.row, widths)
            if not bottom or excess * bottom > top * rate:
                top, bottom = excess, rate
        step = Fraction(top, bottom)
        return tuple(math.ceil(a + step * width) for a, width in zip(corner, widths, strict=True))
