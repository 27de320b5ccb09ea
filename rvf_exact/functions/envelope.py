"""The lower envelope of convex polyhedral functions, taken one at a time, in minimised form."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import le

from rvf_exact.functions import epigraph
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import difference, merged, remainder
from rvf_exact.geometry.rational import Extended, Vector, unit
from rvf_exact.model.model import Part
from rvf_exact.stopping import poll


@dataclass(frozen=True)
class Patch:
    """A cell of parameters, on which the envelope is a ``floor`` of a part, or else infinite."""

    cell: Cell
    floor: Condition | None = None
    part: Part | None = None

    @cached_property
    def key(self) -> str:
        """Its prism's rows as a text, which is quick to look up and the same in any process."""
        return ";".join(c.relation + ",".join(map(hex, c.row)) for c in self.prism.constraints)

    @cached_property
    def prism(self) -> Cell:
        """What is below the envelope there, over the value and the parameters."""
        walls = tuple(Condition((0, *c.row), c.relation) for c in self.cell.constraints)
        tops = () if self.floor is None else (self.floor.negated(),)
        return Cell(self.cell.dimension + 1, (*tops, *walls))

    @cached_property
    def _reach(self) -> list[float]:
        """Bounds from above on the value, each parameter, and each parameter's negative."""
        highest: Extended = math.inf
        if self.floor is not None:
            *slope, intercept = (Fraction(a, -self.floor.row[0]) for a in self.floor.row[1:])
            highest = self.cell.supremum(slope) + intercept
        top = (
            highest
            if isinstance(highest, float)
            else (highest.numerator << 64) // highest.denominator
        )
        return [top, *self.cell._ticks[1], *self.cell._ticks[-1]]


def lowered(patches: Sequence[Patch], part: Part | None, branch: Cell) -> Sequence[Patch]:
    """With one more function, given by its epigraph. A patch that it nowhere beats is kept."""
    needed = [-a - 1 for a in (*branch._ticks[-1], *branch._ticks[1][1:])]
    kept, taken, rests = list[Patch](), list[Cell](), list[Patch]()
    for patch in patches:
        if not all(map(le, needed, patch._reach)) or not (won := _won(patch, branch)):
            kept.append(patch)
            continue
        poll()
        taken.append(patch.cell.where(won[0]))
        rests += (Patch(rest, patch.floor, patch.part) for rest in difference(patch.cell, won[0]))
    if not taken:
        return patches
    pieces, taken = list(epigraph.pieces(branch)), merged(taken) if taken[1:] else taken
    for cell in taken:
        shares = ((piece, cell.cutting(piece.cell.inequalities())) for piece in pieces)
        common = [(piece, cell.where(rows)) for piece, rows in shares if rows is not None]
        # The largest first, so that a border goes to a piece that needs it.
        common.sort(key=lambda pair: -pair[1].affine_dimension if len(common) > 1 else 0)
        for i, (piece, share) in enumerate(common):
            earlier = [other.cell.inequalities() for other, _ in common[:i]]
            floor = epigraph.floor_of(piece)
            rests += (Patch(rest, floor, part) for rest in remainder(share, earlier))
    return [*kept, *_joined(rests)]


def _won(patch: Patch, branch: Cell) -> list[list[Condition]]:
    """Where the branch is at most the patch, alone in a list, if it is somewhere less."""
    if (floor := patch.floor) is None:
        strict = weak = [*epigraph.domain(branch).inequalities()]
    else:
        rows = branch.inequalities()
        weak = [epigraph.on_plane(row, floor) for row in rows]
        pairs = zip(weak, rows, strict=True)
        strict = [Condition(c.row, "<") if row.row[0] else c for c, row in pairs]
    return [patch.cell.cutting(weak) or []] if patch.cell.meets(strict) else []


def _joined(patches: Iterable[Patch]) -> Iterator[Patch]:
    groups: defaultdict[tuple[Condition | None, Part | None], list[Patch]] = defaultdict(list)
    for patch in patches:
        groups[patch.floor, patch.part].append(patch)
    for first, *others in groups.values():
        cells = merged(patch.cell for patch in (first, *others))
        yield from (Patch(cell, first.floor, first.part) for cell in cells)


def _at_points(window: Cell, branches: Sequence[tuple[Part | None, Cell]]) -> list[Patch]:
    """Where each is finite at one point only, as under an equation in integer variables."""
    best: dict[Vector, tuple[Fraction, Part | None]] = {}
    for part, branch in branches:
        value, *point = branch.vertices[0]
        if (at := tuple(point)) in window and (at not in best or value < best[at][0]):
            best[at] = value, part
    floor = unit(window.dimension + 1, 0, -1)
    return [
        Patch(Cell.point(at), Condition.of(floor, "<=", -value), part)
        for at, (value, part) in best.items()
    ]


def envelope(window: Cell, branches: Iterable[tuple[Part | None, Cell]]) -> list[Patch]:
    """The patches on which it is finite. Functions that it does not need leave no seams."""
    ordered = sorted(branches, key=lambda pair: (-pair[1]._ticks[-1][0], pair[0] or ()))
    if all(ray[0] > 0 and not any(ray[1:]) for _, b in ordered for ray in b.directions) and all(
        len(branch.vertices) == 1 for _, branch in ordered
    ):
        return _at_points(window, ordered)
    while True:
        patches: Sequence[Patch] = [Patch(window)]
        for part, branch in ordered:
            patches = lowered(patches, part, branch)
        owners = {patch.part for patch in patches if patch.floor is not None}
        needed = [pair for pair in ordered if pair[0] in owners]
        if len(needed) == len(ordered):
            return list(_joined(patch for patch in patches if patch.floor is not None))
        ordered = needed
