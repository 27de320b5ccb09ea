"""Arithmetic on functions that are given by affine pieces on disjoint cells."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from operator import add, sub

from rvf_exact.functions.envelope import Patch
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import merged, remainder, scattered
from rvf_exact.geometry.index import OrthantIndex
from rvf_exact.geometry.rational import Extended, Vector, dot, primitive
from rvf_exact.model.model import Part
from rvf_exact.stopping import poll


@dataclass(frozen=True)
class Piece:
    """One piece of a function: ``slope`` · parameters + ``intercept``, on a ``cell``.

    Its ``integer_part`` attains all of it. That is None if the function is not a model's own.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x")
    >>> piece = rvf.function(rvf.Model([rvf.minimize(3 * x)], [x >= 0]), "c0=1:2").pieces[0]
    >>> piece.cell, piece.slope, piece.intercept
    ([1, 2], (Fraction(3, 1),), Fraction(0, 1))
    """

    cell: Cell
    slope: Vector
    intercept: Fraction
    integer_part: Part | None = None

    @property
    def _place(self) -> tuple[float, ...]:
        """From left to right, and then upwards."""
        return (*(-a for a in self.cell._ticks[-1][::-1]), *self.cell._ticks[1][::-1])

    def _at(self, point: Sequence[Fraction]) -> Fraction:
        return dot(self.slope, point) + self.intercept


@dataclass(frozen=True)
class Extremum:
    """An infimum or a supremum: its ``value``, and whether it is ``attained`` at ``point``.

    If it is not attained, the point is where it is approached, or None if the value is infinite.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n")
    >>> f = rvf.function(rvf.Model([rvf.minimize(n)], [n >= 0]), "c0=0:1")
    >>> f.tilted(-1).supremum()
    Extremum(value=Fraction(1, 1), attained=False, point=(Fraction(0, 1),))
    """

    value: Extended
    attained: bool
    point: Vector | None


def scaled_pieces(pieces: Iterable[Piece], factor: Fraction | int) -> list[Piece]:
    return [
        Piece(p.cell, tuple([factor * a for a in p.slope]), factor * p.intercept, p.integer_part)
        for p in pieces
    ]


def patch_of(piece: Piece) -> Patch:
    floor = Condition(primitive([-1, *piece.slope, piece.intercept]))
    return Patch(piece.cell, floor, piece.integer_part)


def pieces_of(patches: Iterable[Patch]) -> Iterator[Piece]:
    for patch in patches:
        if (floor := patch.floor) is not None:
            *slope, intercept = (Fraction(a, -floor.row[0]) for a in floor.row[1:])
            yield Piece(patch.cell, tuple(slope), intercept, patch.part)


def closed_epigraph(piece: Piece) -> Cell:
    walls = (Condition((0, *c.row), c.relation) for c in piece.cell.closed().constraints)
    return Cell(
        len(piece.slope) + 1, (Condition(primitive([-1, *piece.slope, piece.intercept])), *walls)
    )


def tidy(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    """Sorted, and merged where that leaves a cell."""
    groups = defaultdict[tuple[Vector, Fraction], list[Cell]](list)
    for piece in pieces:
        groups[piece.slope, piece.intercept].append(piece.cell)
    joined = ((key, merged(cells) if cells[1:] else cells) for key, cells in groups.items())
    return sorted_pieces(Piece(cell, *key) for key, cells in joined for cell in cells)


def sorted_pieces(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    return tuple(sorted(pieces, key=lambda piece: piece._place))


def within(pieces: Iterable[Piece], region: Cell) -> Iterator[Piece]:
    rows = region.inequalities()
    for piece in pieces:
        if (cutting := piece.cell.cutting(rows)) is not None:
            if not cutting:
                yield piece
            elif not (cell := piece.cell.where(cutting)).is_empty:
                yield replace(piece, cell=cell.reduced())


def overlay(first: Sequence[Piece], second: Sequence[Piece]) -> Iterator[tuple[Piece, Piece]]:
    """Each piece of the first, cut down to where it meets one of the second."""
    index = OrthantIndex([[-a for s in (-1, 1) for a in p.cell._ticks[s]] for p in second])
    for piece in first:
        poll()
        corner = [a + 1 for sign in (1, -1) for a in piece.cell._ticks[sign]]
        for other in map(second.__getitem__, index.below(corner)):
            yield from ((common, other) for common in within([piece], other.cell))


def added(first: Sequence[Piece], second: Sequence[Piece]) -> Iterator[Piece]:
    for a, b in overlay(first, second):
        yield Piece(a.cell, tuple(map(add, a.slope, b.slope)), a.intercept + b.intercept)


def _above(a: Piece, b: Piece) -> Condition:
    return Condition.of(map(sub, b.slope, a.slope), "<", a.intercept - b.intercept)


def higher(first: Sequence[Piece], second: Sequence[Piece]) -> Iterator[Piece]:
    """The maximum, where both have a piece."""
    for a, b in overlay(first, second):
        for piece, side in ((a, _above(a, b)), (b, _above(a, b).negated())):
            if not (cell := a.cell.where([side])).is_empty:
                yield Piece(cell.reduced(), piece.slope, piece.intercept)


def outside(region: Cell, pieces: Iterable[Piece]) -> Iterator[Cell]:
    cells = [piece.cell for piece in pieces]
    return remainder(region, [cells[i].inequalities() for i in scattered(range(len(cells)))])


def point_above(first: Sequence[Piece], second: Sequence[Piece]) -> Vector | None:
    """Among the points where both have a piece."""
    cells = (a.cell.where([_above(a, b)]) for a, b in overlay(first, second))
    return next((some_point(cell) for cell in cells if not cell.is_empty), None)


def some_point(cell: Cell) -> Vector:
    """A vertex if it has one of its own, since those are the simplest."""
    return next((vertex for vertex in cell.vertices if vertex in cell), cell.interior_point())


def least(pieces: Iterable[Piece]) -> Extremum:
    best = Extremum(math.inf, False, None)
    for piece in pieces:
        lowest = -piece.cell.supremum([-a for a in piece.slope])
        if not isinstance(lowest, Fraction):
            return Extremum(-math.inf, False, None)
        if (value := lowest + piece.intercept, False) < (best.value, not best.attained):
            level = [Condition.of(piece.slope, "<=", lowest)]
            is_attained = not (face := piece.cell.where(level)).is_empty
            face = face if is_attained else piece.cell.closed().where(level)
            best = Extremum(value, is_attained, some_point(face))
    return best


def convex_hull(size: int, pieces: Iterable[Piece]) -> Cell:
    """The epigraph of the closed convex envelope."""
    points, rays = list[Vector](), [(Fraction(1), *[Fraction(0)] * size)]
    for piece in pieces:
        points += ((piece._at(vertex), *vertex) for vertex in piece.cell.vertices)
        rays += ((dot(piece.slope, ray), *map(Fraction, ray)) for ray in piece.cell.directions)
    return Cell.hull(size + 1, dict.fromkeys(points), dict.fromkeys(rays))
