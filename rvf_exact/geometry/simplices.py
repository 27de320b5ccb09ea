"""Cutting a cell into simplices."""

from collections.abc import Iterator

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import IntegerVector, Vector, affine


def simplices(cell: Cell) -> Iterator[tuple[Vector, ...]]:
    """The corners of simplices that fill a nonempty cell's closure, and overlap only at borders.

    A face is filled by joining one of its vertices to each of its facets that lacks this vertex.
    """
    return (tuple(map(affine, generators)) for generators in simplicial_cones(cell))


def simplicial_cones(cell: Cell) -> Iterator[tuple[IntegerVector, ...]]:
    """The same in homogeneous integers, for a cell that may have rays, but no line."""
    corners = [*cell.closure.points, *cell.closure.rays]
    if len(corners) <= 3:
        yield tuple(corners)
        return
    borders = {cell.tight_mask(condition.row) for condition in cell.constraints}
    borders.add((1 << len(corners)) - (1 << len(cell.closure.points)))  # the face at infinity

    def filling(face: int) -> Iterator[tuple[IntegerVector, ...]]:
        apex = face & -face
        corner = corners[apex.bit_length() - 1]
        if face == apex:
            yield (corner,)
            return
        smaller = sorted({face & border for border in borders} - {face, 0})
        for side in smaller:
            if not side & apex and sum(side & other == side for other in smaller) == 1:
                yield from ((corner, *rest) for rest in filling(side))

    yield from filling((1 << len(corners)) - 1)
