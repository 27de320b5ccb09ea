"""Finite unions of cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.difference import merged, remainder
from rvf_exact.geometry.index import CellIndex, corner_of
from rvf_exact.geometry.printing import LATEX, PLAIN, parameter_names, union_text
from rvf_exact.geometry.rational import Extended, Number, Vector, homogeneous, order_key, vector

C = TypeVar("C", bound=Cell, covariant=True)

_CELLS_IN_A_NOTEBOOK = 30


@dataclass(frozen=True, eq=False, repr=False)
class Region(Generic[C]):
    """A set that is a union of disjoint nonempty cells.

    It supports ``in`` and iteration. ``==`` compares sets, however they are cut up.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> result.regions[1, 1]
    [-73/6, -10)
    >>> -10 in result.regions[1, 1]
    False
    """

    dimension: int
    cells: tuple[C, ...]

    @cached_property
    def _index(self) -> CellIndex:
        return CellIndex(self.cells)

    def __iter__(self) -> Iterator[C]:
        return iter(self.cells)

    def __len__(self) -> int:
        return len(self.cells)

    def __contains__(self, point: Number | Iterable[Number]) -> bool:
        return self.cell_at(point) is not None

    def cells_near(self, cell: Cell) -> list[C]:
        """The cells whose bounding boxes meet that of this one."""
        return [self.cells[i] for i in self._index.near(cell)]

    def cell_at(self, point: Number | Iterable[Number]) -> C | None:
        exact = vector(point, self.dimension, "a point")
        near = map(self.cells.__getitem__, self._index.around(exact))
        return next((cell for cell in near if cell.holds_at(homogeneous(exact))), None)

    def point_outside(self, other: "Region[Cell]") -> Vector | None:
        """A point of this set that the other lacks, or None if it is a subset."""
        for cell in self.cells:
            obstacles = [near.inequalities() for near in other.cells_near(cell)]
            for piece in remainder(cell, obstacles):
                return piece.interior_point()
        return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Region):
            return NotImplemented
        return (
            self.dimension == other.dimension
            and self.point_outside(other) is None
            and other.point_outside(self) is None
        )

    def __hash__(self) -> int:
        return hash((self.dimension, bool(self.cells)))

    def _names(self, latex: bool) -> Sequence[str]:
        return parameter_names(self.dimension, latex)

    def __repr__(self) -> str:
        return union_text(self.cells, self._names(False), PLAIN)

    def latex(self) -> str:
        return union_text(self.cells, self._names(True), LATEX)

    def _repr_latex_(self) -> str:
        first = union_text(self.cells[:_CELLS_IN_A_NOTEBOOK], self._names(True), LATEX)
        rest = len(self.cells) - _CELLS_IN_A_NOTEBOOK
        return f"${first}$" + f" and {rest:,} more cells" * (rest > 0)


def in_order(cells: Iterable[C]) -> tuple[C, ...]:
    """Sorted by the last coordinate first, which runs along a line or a frontier in the plane."""

    def place(cell: Cell) -> list[tuple[float, Extended]]:
        if len(cell.vertices) == 1 and not cell.closure.directions:
            return [*map(order_key, cell.vertices[0][::-1])] * 2
        if not cell.closure.directions:
            axes = [[*map(order_key, axis)] for axis in zip(*cell.vertices, strict=True)][::-1]
            return [*map(min, axes), *map(max, axes)]
        return [*map(order_key, (*corner_of([cell], -1)[::-1], *corner_of([cell], 1)[::-1]))]

    return tuple(sorted(cells, key=place))


def tidy_region(dimension: int, cells: Iterable[Cell]) -> Region[Cell]:
    """The union of disjoint nonempty cells, merged and sorted."""
    return Region(dimension, in_order(merged(cells)))
