"""One convex polyhedral function, given by its epigraph over (value, ζ) in minimised form.

The epigraph is closed, and every constraint that involves the value bounds it from below.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Extended, Vector, homogeneous, integer_dot, primitive


@dataclass(frozen=True)
class AffinePiece:
    """One piece of a function: ``gradient · ζ + constant``, on a ``cell`` over ζ.

    >>> import rvf_exact as rvf
    >>> piece = rvf.bounding_function(rvf.paper_example(1), (1, 1)).pieces[0]
    >>> piece.gradient, piece.constant
    ((Fraction(-6, 41),), Fraction(683, 123))
    """

    gradient: Vector
    constant: Fraction
    cell: Cell


def value(epigraph: Cell, zeta: Sequence[Fraction]) -> Extended:
    point = homogeneous([0, *zeta])
    best: Extended = -math.inf
    for condition in epigraph.constraints:
        if condition.row[0]:
            height = Fraction(integer_dot(condition.row, point), -condition.row[0] * point[-1])
            best = max(best, height)
        elif not condition.holds_at(point):
            return math.inf
    return best


def domain(epigraph: Cell) -> Cell:
    walls = (Condition(c.row[1:], c.relation) for c in epigraph.constraints if not c.row[0])
    return Cell(epigraph.dimension - 1, tuple(walls))


def tangent_cone(cell: Cell, point: Sequence[Fraction]) -> Cell:
    """The directions that stay in a closed cell, from one of its points.

    At a point of a graph, this is the epigraph of the directional derivative.
    """
    generator = homogeneous(point)
    tight = (c for c in cell.constraints if not integer_dot(c.row, generator))
    return Cell(
        cell.dimension, tuple(Condition(primitive([*c.row[:-1], 0]), c.relation) for c in tight)
    )


def subdifferential(cone: Cell) -> Cell:
    """From a tangent cone: the hull of its pieces' slopes, plus its walls' normals."""
    rows = [condition.row for condition in cone.inequalities()]
    slopes = [[Fraction(a, -row[0]) for a in row[1:-1]] for row in rows if row[0]]
    return Cell.hull(cone.dimension - 1, slopes, [row[1:-1] for row in rows if not row[0]])


def pieces(epigraph: Cell) -> Iterator[AffinePiece]:
    """The affine pieces. Their cells are closed, so neighbours share their borders."""
    for floor in epigraph.constraints:
        if floor.row[0]:
            *gradient, constant = (Fraction(a, -floor.row[0]) for a in floor.row[1:])
            cell = Cell(len(gradient), tuple(on_plane(c, floor) for c in epigraph.constraints))
            if not cell.is_empty:
                yield AffinePiece(tuple(gradient), constant, cell.reduced())


def on_plane(condition: Condition, floor: Condition) -> Condition:
    """What a condition on (value, ζ) says of ζ, when the value lies on the floor's hyperplane."""
    pairs = zip(condition.row[1:], floor.row[1:], strict=True)
    row = [condition.row[0] * b - floor.row[0] * a for a, b in pairs]
    return Condition(primitive(row), condition.relation)


def floor_of(piece: AffinePiece) -> Condition:
    return Condition(primitive([-1, *piece.gradient, piece.constant]))


def strictly_above(epigraph: Cell) -> list[Condition]:
    """The epigraph without the graph."""
    return [Condition(c.row, "<") if c.row[0] else c for c in epigraph.inequalities()]
