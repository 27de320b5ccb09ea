"""Set operations on unions of cells."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import IntegerVector, integer_dot
from rvf_exact.stopping import poll

_MANY_OBSTACLES = 32


def difference(cell: Cell, obstacle: Iterable[Condition]) -> list[Cell]:
    """A nonempty cell less the set where all the inequalities hold, as disjoint nonempty cells."""
    cutting = cell.cutting(obstacle)
    if cutting is None:
        return [cell]
    if not cutting:
        return []
    common = cell.where(cutting)
    if common.is_empty:
        return [cell]
    # An inequality that touches no vertex of the common part is redundant there. Taking the
    # largest contacts first keeps the pieces few: removing a face leaves the rest in one piece.
    points = (1 << len(common.closure.points)) - 1
    contacts = [(common.tight_mask(condition.row), condition) for condition in cutting]
    contacts.sort(key=lambda contact: (-contact[0].bit_count(), contact[1].relation != "<"))
    borders = [condition for mask, condition in contacts if mask & points]
    pieces = (cell.where([*borders[:i], border.negated()]) for i, border in enumerate(borders))
    return [piece.reduced() for piece in pieces if not piece.is_empty]


def remainder(cell: Cell, obstacles: Sequence[Sequence[Condition]]) -> Iterator[Cell]:
    """The cell less all the obstacles, one disjoint nonempty piece at a time."""
    pending = [] if cell.is_empty else [(cell, obstacles, 0)]
    while pending:
        poll()
        piece, ahead, done = pending.pop()
        if done == len(ahead):
            yield piece
            continue
        for rest in reversed(pieces := difference(piece, ahead[done])):
            if len(pieces) > 1 and len(ahead) - done > _MANY_OBSTACLES:
                # As in quicksort, each piece goes on with only what is on its side.
                near = [rows for rows in ahead[done + 1 :] if rest.cutting(rows) is not None]
                pending.append((rest, near, 0))
            else:
                pending.append((rest, ahead, done + 1))


def scattered(positions: Iterable[int]) -> list[int]:
    """Obstacles in their order along a frontier would be peeled off one by one, in n² steps."""
    found = list(positions)
    return sorted(found, key=lambda i: i * 2654435761 % 2**32) if len(found) > 8 else found


def is_covered(cell: Cell, obstacles: Sequence[Sequence[Condition]]) -> bool:
    return next(remainder(cell, obstacles), None) is None


def disjoint(cells: Iterable[Cell]) -> list[Cell]:
    """The same union, where each cell keeps only what the earlier ones do not have."""
    earlier: list[tuple[Condition, ...]] = []
    pieces: list[Cell] = []
    for cell in cells:
        pieces += remainder(cell, earlier)
        earlier.append(cell.inequalities())
    return pieces


def convex_union(first: Cell, second: Cell) -> Cell | None:
    """The union as one cell, if the inequalities that hold on both describe it."""
    if all(c.relation != "=" for cell in (first, second) for c in cell.constraints):
        for owner, other in ((first, second), (second, first)):  # only the common facet may cut
            points = other.closure.points
            if sum(any(integer_dot(c.row, p) > 0 for p in points) for c in owner.constraints) > 1:
                return None
    shared = [
        condition
        for owner, other in ((first, second), (second, first))
        for condition in owner.inequalities()
        if not other.meets([condition.negated()])
    ]
    envelope = Cell(first.dimension, tuple(shared))
    covered = is_covered(envelope, [first.inequalities(), second.inequalities()])
    return envelope.reduced() if covered else None


def merged(cells: Iterable[Cell]) -> list[Cell]:
    """The same union in fewer cells: neighbours are joined where the result is convex."""
    kept: dict[Cell, None] = {}
    by_border: defaultdict[IntegerVector, list[Cell]] = defaultdict(list)
    pending = [cell.reduced() for cell in cells][::-1]
    while pending:
        cell = pending.pop()
        borders = cell.inequalities()
        neighbours = (other for c in borders for other in by_border[c.negated().row])
        corners = set(cell.closure.points)
        for other in dict.fromkeys(neighbours):
            touches = not corners.isdisjoint(other.closure.points) or cell.lines or other.lines
            if other in kept and touches and (union := convex_union(other, cell)):
                del kept[other]
                pending.append(union)
                break
        else:
            kept[cell] = None
            for border in borders:
                by_border[border.row].append(cell)
    return list(kept)
