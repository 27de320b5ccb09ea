"""How far a cell reaches beyond a union of upward-closed sets. Gaps and distances are such."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import difference
from rvf_exact.geometry.rational import (
    Extended,
    IntegerVector,
    Vector,
    along,
    homogeneous,
    integer_dot,
    unit,
)

INWARD = Fraction(1, 64)
"""Where a supremum is not attained, the point that is given falls short by at most this share."""


@dataclass(frozen=True)
class Reach:
    """A supremum of t. It is approached at ``limit``, and ``point`` comes close to it."""

    supremum: Fraction
    attained: bool
    limit: Vector
    point: Vector


def furthest(
    cell: Cell,
    direction: IntegerVector,
    obstacles: Sequence[Sequence[Condition]],
    ceiling: Condition | None = None,
    floor: Fraction = Fraction(0),
) -> Reach | None:
    """sup {t >= floor : y in the cell, y + t·direction meets the ceiling and is in no obstacle}."""

    def lifted(condition: Condition) -> Condition:
        return _lifted(condition, integer_dot(condition.row, direction))

    lifts = [[*map(lifted, obstacle)] for obstacle in obstacles]
    return highest(cell, lifts, floor, ceiling and lifted(ceiling))


def _lifted(condition: Condition, slope: int) -> Condition:
    return Condition((*condition.row[:-1], slope, condition.row[-1]), condition.relation)


def highest(
    cell: Cell, obstacles: Sequence[Sequence[Condition]], floor: Fraction, ceiling: Condition | None
) -> Reach | None:
    """sup {t >= floor : y in the cell, (y, t) meets the ceiling and is in no obstacle}.

    The supremum must be finite. None means that not even the floor is possible. The search is
    best first: take the piece with the largest t, find an obstacle that it meets, and branch
    on that obstacle's inequalities.
    """
    size = cell.dimension
    height = unit(size + 1, size)
    start = [*(_lifted(c, 0) for c in cell.constraints), Condition.of(height, "<", floor).negated()]
    root = Cell(size + 1, (*start, *([ceiling] if ceiling else [])))
    ticket = count()
    heap: list[tuple[Extended, int, Cell, Sequence[Sequence[Condition]]]] = []
    if not root.is_empty:
        heap.append((-root.supremum(height), next(ticket), root, obstacles))
    best: Reach | None = None
    while heap and (best is None or (-heap[0][0] == best.supremum and not best.attained)):
        negative, _, piece, candidates = heapq.heappop(heap)
        near = [rows for rows in map(piece.cutting, candidates) if rows is not None]
        for position in _likeliest_first(piece, near):
            pieces = difference(piece, near[position])
            if pieces != [piece]:
                others = near[:position] + near[position + 1 :]
                for rest in pieces:
                    heapq.heappush(heap, (-rest.supremum(height), next(ticket), rest, others))
                break
        else:
            assert isinstance(negative, Fraction), "the supremum is infinite"
            reach = _reach(piece, -negative)
            best = reach if best is None or reach.attained else best
    return best


def _likeliest_first(piece: Cell, obstacles: Sequence[Sequence[Condition]]) -> Iterator[int]:
    """Obstacles that hold the piece's highest vertex are sure to lower it."""
    top = homogeneous(max(piece.vertices, key=lambda vertex: vertex[-1]))
    misses = [sum(integer_dot(c.row, top) > 0 for c in rows) for rows in obstacles]
    return iter(sorted(range(len(obstacles)), key=lambda i: (misses[i], len(obstacles[i]))))


def _reach(piece: Cell, supremum: Fraction) -> Reach:
    limit = next(vertex for vertex in piece.vertices if vertex[-1] == supremum)
    top = piece.where([Condition.of(unit(piece.dimension, piece.dimension - 1), "=", supremum)])
    if not top.is_empty:
        point = next((v for v in top.vertices if v in top), None) or top.interior_point()
        return Reach(supremum, True, point[:-1], point[:-1])
    inward = [a - b for a, b in zip(piece.interior_point(), limit, strict=True)]
    return Reach(supremum, False, limit[:-1], along(limit, INWARD, inward)[:-1])
