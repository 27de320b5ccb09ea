"""Cells: convex polyhedra in which each inequality may be strict."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import mul
from typing import Literal, NamedTuple, TypeAlias

from rvf_exact.geometry.cones import cone_generators, echelon, modulo
from rvf_exact.geometry.printing import LATEX, PLAIN, Notation, cell_text, condition_text
from rvf_exact.geometry.rational import (
    Extended,
    IntegerVector,
    Number,
    Vector,
    affine,
    dot,
    homogeneous,
    integer_dot,
    order_key,
    primitive,
    scaled,
    signed,
    unit,
    vector,
)

Relation: TypeAlias = Literal["<=", "<", "="]

_MOST_CONDITIONS_SHOWN = 10


def _names(dimension: int, latex: bool = False) -> list[str]:
    return [f"y_{{{k}}}" if latex else f"y{k}" for k in range(dimension)]


@dataclass(frozen=True, order=True, slots=True, repr=False)
class Condition:
    """One constraint of a cell: ``coefficients``·y ``relation`` ``rhs``.

    The relation is ``<=``, ``<`` or ``=``. It is held in integers, as ``row·(y, 1) relation 0``.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> end = result.frontier.cells[3].constraints[-1]
    >>> end.coefficients, end.relation, end.rhs
    ((0, 1), '<', Fraction(-10, 1))
    """

    row: IntegerVector
    relation: Relation = "<="

    @staticmethod
    def of(
        coefficients: Iterable[Fraction | int], relation: Relation, rhs: Fraction | int
    ) -> "Condition":
        return Condition(primitive([*coefficients, -rhs]), relation)

    @property
    def coefficients(self) -> IntegerVector:
        divisor = math.gcd(*self.row[:-1])
        return self.row[:-1] if divisor <= 1 else tuple([a // divisor for a in self.row[:-1]])

    @property
    def rhs(self) -> Fraction:
        return Fraction(-self.row[-1], math.gcd(*self.row[:-1]) or 1)

    def __repr__(self) -> str:
        return condition_text(self, _names(len(self.row) - 1), PLAIN)

    def holds_at(self, generator: IntegerVector) -> bool:
        """Test a point in homogeneous integers."""
        value = integer_dot(self.row, generator)
        return self.relation != "<" if value == 0 else value < 0 and self.relation != "="

    def negated(self) -> "Condition":
        """The complement of an inequality."""
        return Condition(tuple([-a for a in self.row]), "<=" if self.relation == "<" else "<")

    def as_inequalities(self) -> tuple["Condition", ...]:
        if self.relation != "=":
            return (self,)
        return Condition(self.row), Condition(tuple([-a for a in self.row]))


@lru_cache(maxsize=2**14)  # the points of a large frontier share most of their coordinates
def _level(size: int, k: int, top: int, bottom: int) -> Condition:
    return Condition((*unit(size, k, bottom), -top), "=")


class Generators(NamedTuple):
    """A closed polyhedron in homogeneous integers: a point's last entry is its denominator."""

    points: tuple[IntegerVector, ...]
    rays: tuple[IntegerVector, ...] = ()
    lines: tuple[IntegerVector, ...] = ()

    @property
    def directions(self) -> tuple[IntegerVector, ...]:
        if not self.lines:
            return self.rays
        return (*self.rays, *self.lines, *(tuple(-a for a in line) for line in self.lines))


@dataclass(frozen=True, repr=False)
class Cell:
    """A convex set of points, given by linear ``constraints`` of which some may be strict.

    ``vertices``, ``rays`` and ``lines`` generate its closure. Where there are lines,
    ``vertices`` holds one point of each minimal face.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> cell = result.frontier.cell_at((5, -10))
    >>> cell.vertices, (5, -9) in cell
    (((Fraction(5, 1), Fraction(-10, 1)),), False)
    """

    dimension: int
    constraints: tuple[Condition, ...] = ()

    @staticmethod
    def hull(
        dimension: int,
        vertices: Iterable[Sequence[Fraction | int]],
        rays: Iterable[Sequence[Fraction | int]] = (),
        lines: Iterable[Sequence[Fraction | int]] = (),
    ) -> "Cell":
        """conv(vertices) + cone(rays) + span(lines)."""
        points = [homogeneous(vertex) for vertex in vertices]
        if not points:
            return Cell(dimension, (Condition(unit(dimension + 1, dimension)),))
        facets, equations = cone_generators(
            dimension + 1,
            [*points, *(primitive([*ray, 0]) for ray in rays)],
            [primitive([*line, 0]) for line in lines],
        )
        # The cone has one facet that no point is on: it only says that 1 >= 0.
        proper = [row for row in facets if not all(integer_dot(row, point) for point in points)]
        return Cell(dimension, (*(Condition(e, "=") for e in equations), *map(Condition, proper)))

    @staticmethod
    def point(point: Sequence[Fraction]) -> "Cell":
        size, generator = len(point), homogeneous(point)
        vertex = tuple(point) if {*map(type, point)} == {Fraction} else affine(generator)
        rows = [_level(size, k, *a.as_integer_ratio()) for k, a in enumerate(vertex)]
        return Cell(size, tuple(rows))._knowing(Generators((generator,)), (vertex,))

    @staticmethod
    def segment(start: Vector, end: Vector, closed: tuple[bool, bool] = (True, True)) -> "Cell":
        """The segment between two different points; ``closed`` says which ends belong to it."""
        size, step = len(start), primitive([b - a for a, b in zip(start, end, strict=True)])
        k = max(i for i in range(size) if step[i])
        sign = 1 if step[k] > 0 else -1
        conditions = []
        for i in (*range(k), *range(k + 1, size)):
            row = [*unit(size, i, abs(step[k]))]
            row[k] = -sign * step[i]
            conditions.append(Condition.of(row, "=", dot(row, start)))
        for point, side, included in zip((start, end), (-sign, sign), closed, strict=True):
            relation: Relation = "<=" if included else "<"
            conditions.append(Condition.of(unit(size, k, side), relation, side * point[k]))
        points = tuple(sorted(map(homogeneous, (start, end))))
        return Cell(size, tuple(conditions))._knowing(Generators(points))

    def _raised(self) -> "Cell":
        """Of what :meth:`point` made: the ray from it along the first axis."""
        level, *others = self.constraints
        rows = (*others, Condition(tuple([-a for a in level.row])))
        rising = Generators(self.closure.points, (unit(self.dimension + 1, 0),))
        return Cell(self.dimension, rows)._knowing(rising, self.vertices)

    def _text(self, notation: Notation) -> str | None:
        """None for a cell that is too large to read, and perhaps to convert."""
        if (
            len(self.constraints) > max(_MOST_CONDITIONS_SHOWN, self.dimension + 1)
            or self.dimension > 12
        ):
            return None
        return cell_text(self, _names(self.dimension, notation is LATEX), notation)

    def __repr__(self) -> str:
        size = f"{len(self.constraints):,} constraints in {self.dimension:,} dimensions"
        return self._text(PLAIN) or f"<Cell: {size}>"

    def _repr_latex_(self) -> str | None:
        return (text := self._text(LATEX)) and f"${text}$"

    def _knowing(self, closure: Generators, vertices: tuple[Vector, ...] | None = None) -> "Cell":
        """Hand over generators that the caller already has, which saves a conversion."""
        self.__dict__["closure"] = closure
        if vertices is not None:
            self.__dict__["vertices"] = vertices
        return self

    @cached_property
    def closure(self) -> Generators:
        """The generators of the closure. An empty cell has none."""
        return self._convert("ppl")

    def converted_by(self, preferred: str) -> "Cell":
        """The same cell, with its generators from this back end where it is installed."""
        return Cell(self.dimension, self.constraints)._knowing(self._convert(preferred))

    def _convert(self, preferred: str) -> Generators:
        rays, lines = cone_generators(
            self.dimension + 1,
            [unit(self.dimension + 1, self.dimension, -1)]
            + [c.row for c in self.constraints if c.relation != "="],
            [c.row for c in self.constraints if c.relation == "="],
            preferred,
        )
        points = tuple([ray for ray in rays if ray[-1]])
        strict = (c.row for c in self.constraints if c.relation == "<")
        if not points or any(not any(integer_dot(row, ray) for ray in rays) for row in strict):
            return Generators(())
        return Generators(points, tuple([ray for ray in rays if not ray[-1]]), tuple(lines))

    @property
    def is_empty(self) -> bool:
        return not self.closure.points

    @cached_property
    def vertices(self) -> tuple[Vector, ...]:
        if len(points := [*map(affine, self.closure.points)]) > 1:
            points.sort(key=lambda vertex: [*map(order_key, vertex[::-1])])
        return tuple(points)

    @property
    def rays(self) -> tuple[IntegerVector, ...]:
        return tuple(ray[:-1] for ray in self.closure.rays)

    @property
    def lines(self) -> tuple[IntegerVector, ...]:
        return tuple(line[:-1] for line in self.closure.lines)

    @property
    def directions(self) -> tuple[IntegerVector, ...]:
        """The rays, and each line both ways."""
        return tuple(direction[:-1] for direction in self.closure.directions)

    @property
    def affine_dimension(self) -> int:
        """0 for a point, 1 for a segment, and so on; -1 if empty."""
        if len(self.closure.points) < 3 and not self.closure.directions:
            return len(self.closure.points) - 1
        return len(echelon(g for group in self.closure for g in group)) - 1

    def __contains__(self, point: Number | Iterable[Number]) -> bool:
        return self.holds_at(homogeneous(vector(point, self.dimension, "a point")))

    def holds_at(self, generator: IntegerVector) -> bool:
        return all(condition.holds_at(generator) for condition in self.constraints)

    @cached_property
    def _ticks(self) -> dict[int, list[float]]:
        """By sign, the supremum of each signed coordinate in units of 2⁻⁶⁴, rounded down.

        Integers are quick to compare. They only save work.
        """
        points, directions = self.closure.points, self.closure.directions
        return {
            sign: [
                math.inf
                if any(sign * ray[k] > 0 for ray in directions)
                else max(
                    ((sign * point[k] << 64) // point[-1] for point in points), default=-math.inf
                )
                for k in range(self.dimension)
            ]
            for sign in (1, -1)
        }

    def interior_point(self) -> Vector:
        """A point of the relative interior, which therefore is in the cell. It must be nonempty."""
        points, rays, _ = self.closure
        return affine([sum(column) for column in zip(*points, *rays, strict=True)])

    def where(self, conditions: Iterable[Condition]) -> "Cell":
        """The part of the cell that meets further conditions."""
        if not (further := tuple(conditions)):
            return self  # with the closure that it may already know
        return Cell(self.dimension, (*self.constraints, *further))

    def closed(self) -> "Cell":
        if self.is_empty:
            return self
        weak = (Condition(c.row) if c.relation == "<" else c for c in self.constraints)
        return Cell(self.dimension, tuple(weak))._knowing(self.closure)

    def supremum(self, coefficients: Sequence[Fraction | int]) -> Extended:
        if any(dot(coefficients, direction[:-1]) > 0 for direction in self.closure.directions):
            return math.inf
        return max((dot(coefficients, vertex) for vertex in self.vertices), default=-math.inf)

    def cutting(self, inequalities: Iterable[Condition]) -> list[Condition] | None:
        """The inequalities that the closure may violate; None if one of them excludes the cell."""
        points, directions = self.closure.points, self.closure.directions
        found = []
        for condition in inequalities:
            row, strict = condition.row, condition.relation == "<"
            values = [sum(map(mul, row, point)) for point in points]
            slopes = [sum(map(mul, row, direction)) for direction in directions] or [0]
            # The values are integers, so "< 0" is "<= -1".
            if min(values, default=1) + strict > 0 and min(slopes) >= 0:
                return None
            if max(values) + strict > 0 or max(slopes) > 0:
                found.append(condition)
        return found

    def meets(self, inequalities: Iterable[Condition]) -> bool:
        if (cutting := self.cutting(inequalities)) is None:
            return False
        if any(all(integer_dot(c.row, p) < 0 for c in cutting) for p in self.closure.points):
            return True
        if len(cutting) != 1 or self.closure.lines:
            return not self.where(cutting).is_empty
        if any(integer_dot(cutting[0].row, ray) < 0 for ray in self.closure.rays):
            return True
        # It touches the closure in a face, which is no part of the cell if an open side has it all.
        face = self.tight_mask(cutting[0].row)
        return all(face & ~self.tight_mask(c.row) for c in self.constraints if c.relation == "<")

    def inequalities(self) -> tuple[Condition, ...]:
        return tuple(half for c in self.constraints for half in c.as_inequalities())

    def tight_mask(self, row: IntegerVector) -> int:
        """Bit i is set if the closure's i-th generator is on the hyperplane; points come first."""
        generators = enumerate((*self.closure.points, *self.closure.rays))
        return sum([1 << i for i, generator in generators if not sum(map(mul, row, generator))])

    def reduced(self) -> "Cell":
        """The same set without redundant constraints. Equal closed cells come out equal."""
        if self.is_empty:
            return Cell.hull(self.dimension, ())
        points = (1 << len(self.closure.points)) - 1
        everything = (1 << len(self.closure.points) + len(self.closure.rays)) - 1
        masks = [(self.tight_mask(c.row), c) for c in self.constraints]
        equations = echelon(c.row for mask, c in masks if mask == everything)
        faces: dict[int, Condition] = {}
        for mask, condition in masks:
            if (
                mask & points
                and mask != everything
                and (mask not in faces or condition.relation == "<")
            ):
                faces[mask] = condition

        def is_implied(mask: int, condition: Condition) -> bool:
            larger = (faces[other] for other in faces if other != mask and other & mask == mask)
            return any(condition.relation == "<=" or c.relation == "<" for c in larger)

        kept = sorted(
            Condition(modulo(c.row, equations), c.relation)
            for mask, c in faces.items()
            if not is_implied(mask, c)
        )
        constraints = (*(Condition(row, "=") for row in equations), *kept)
        return Cell(self.dimension, constraints)._knowing(self.closure)

    def reflected(self, signs: Sequence[int]) -> "Cell":
        """The image under negating the coordinates whose sign is -1."""
        if all(sign > 0 for sign in signs):
            return self
        if self._is_plain_point:
            return Cell.point(signed(signs, self.vertices[0]))

        def flip(row: IntegerVector) -> IntegerVector:
            return tuple(map(mul, row, (*signs, 1)))

        def mirror(condition: Condition) -> Condition:
            row = flip(condition.row)
            if condition.relation == "=" and row < (0,) * len(row):
                row = tuple(-a for a in row)
            return Condition(row, condition.relation)

        cell = Cell(self.dimension, tuple(map(mirror, self.constraints)))
        if "closure" in self.__dict__ and not self.closure.lines:
            cell._knowing(Generators(*(tuple(sorted(map(flip, group))) for group in self.closure)))
        return cell

    @property
    def _is_plain_point(self) -> bool:
        """Whether it is known to be just as :meth:`point` makes it."""
        known, size = self.__dict__.get("vertices", ()), self.dimension
        return len(known) == 1 and self.constraints == tuple(
            [_level(size, k, *a.as_integer_ratio()) for k, a in enumerate(known[0])]
        )

    def translated(self, shift: Sequence[Fraction]) -> "Cell":
        size = self.dimension
        return self.pulled_back(size, [[*unit(size, k), -a] for k, a in enumerate(shift)])

    def projected(self, coordinates: Sequence[int]) -> "Cell":
        """The shadow of the closure on some of the coordinates."""
        groups = (self.vertices, self.rays, self.lines)
        shadows = ([[g[k] for k in coordinates] for g in group] for group in groups)
        return Cell.hull(len(coordinates), *shadows)

    def pulled_back(self, dimension: int, rows: Sequence[Sequence[Fraction | int]]) -> "Cell":
        """{x : y is in the cell}, where y_k = rows[k] · (x, 1)."""
        flat = scaled([a for row in (*rows, unit(dimension + 1, dimension)) for a in row])[0]
        columns = [flat[k :: dimension + 1] for k in range(dimension + 1)]
        constraints = (
            Condition(primitive([sum(map(mul, c.row, column)) for column in columns]), c.relation)
            for c in self.constraints
        )
        return Cell(dimension, tuple(constraints))


def at_most(point: Sequence[Extended], relation: Relation = "<=") -> list[Condition]:
    """The conditions y <= point, for its finite entries."""
    finite = ((k, a) for k, a in enumerate(point) if isinstance(a, Fraction))
    return [Condition.of(unit(len(point), k), relation, a) for k, a in finite]


def box_between(low: Sequence[Fraction], high: Sequence[Fraction]) -> Cell:
    return Cell(len(low), (*at_most(high), *(c.negated() for c in at_most(low, "<"))))
