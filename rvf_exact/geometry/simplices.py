"""Cutting a bounded cell into simplices."""

from collections.abc import Iterator

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Vector, affine


def simplices(cell: Cell) -> Iterator[tuple[Vector, ...]]:
    """The corners of simplices that fill a nonempty cell's closure, and overlap only at borders.

    A face is filled by joining one of its vertices to each of its facets that lacks this vertex.
    """
    corners = [affine(point) for point in cell.closure.points]
    if len(corners) <= 3:
        yield tuple(corners)
        return
    borders = {cell.tight_mask(condition.row) for condition in cell.constraints}

    def filling(face: int) -> Iterator[tuple[Vector, ...]]:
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
