"""Upper images: polyhedra conv(vertices) + R^p_+, in which every objective is minimised."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import compress

from rvf_exact.geometry.cell import Cell, Condition, Generators
from rvf_exact.geometry.index import members
from rvf_exact.geometry.rational import IntegerVector, Vector, homogeneous, integer_dot, unit
from rvf_exact.stopping import poll

MANY_OBJECTIVES = 7


@lru_cache(maxsize=2**14)  # the points of a large frontier share most of their coordinates
def _floor(size: int, k: int, top: int, bottom: int) -> Condition:
    return Condition((*unit(size, k, -bottom), top))


@dataclass(frozen=True)
class UpperImage:
    """Sorted vertices, and sorted facets whose coefficients are all at most zero.

    If an objective is not bounded below, ``directions`` generate its recession cone, which is
    otherwise R^p_+. Only the reference takes such an image.
    """

    vertices: tuple[Vector, ...]
    facets: tuple[Condition, ...]
    directions: tuple[IntegerVector, ...] = ()

    @staticmethod
    def of_cell(cell: Cell) -> "UpperImage":
        """A nonempty closed cell that holds all the points above each of its own."""
        is_bounded = all(min(direction) >= 0 for direction in cell.directions)
        directions = () if is_bounded else cell.directions
        return UpperImage(tuple(sorted(cell.vertices)), cell.reduced().constraints, directions)

    @staticmethod
    def of(points: Iterable[Vector]) -> "UpperImage":
        """The upper image of finitely many points, of which there is at least one."""
        distinct = sorted(set(given)) if len(given := [*points]) > 1 else given
        size = len(distinct[0])
        if len(distinct) == 1:
            floors = [_floor(size, k, *a.as_integer_ratio()) for k, a in enumerate(distinct[0])]
            return UpperImage((distinct[0],), tuple(floors))  # which is their sorted order
        hull = Cell.hull(size, distinct, [unit(size, k) for k in range(size)])
        if size < MANY_OBJECTIVES:
            return UpperImage(tuple(sorted(hull.vertices)), hull.constraints)
        # Converting back would cost far more. A vertex is on facets that no other point is all on.
        masks = [
            sum(
                1 << i
                for i, facet in enumerate(hull.constraints)
                if not integer_dot(facet.row, point)
            )
            for point in map(homogeneous, distinct)
        ]
        alone = (sum(mask & other == mask for other in masks) == 1 for mask in masks)
        return UpperImage(tuple(compress(distinct, alone)), hull.constraints)

    @property
    def dimension(self) -> int:
        return len(self.vertices[0])

    @cached_property
    def ideal(self) -> Vector:
        return tuple(map(min, zip(*self.vertices, strict=True)))

    @cached_property
    def cell(self) -> Cell:
        size = self.dimension
        if self.directions:
            return Cell(size, self.facets)
        rays = tuple(unit(size + 1, k) for k in reversed(range(size)))
        points = tuple(map(homogeneous, self.vertices))
        return Cell(size, self.facets)._knowing(Generators(points, rays))

    @cached_property
    def incidence(self) -> Sequence[int]:
        """For each facet, a bit for each of the cell's generators that is on it."""
        return [self.cell.tight_mask(facet.row) for facet in self.facets]

    def with_incidence(self, masks: Sequence[int]) -> "UpperImage":
        """Hand over what the caller already has, which saves a pass over all pairs."""
        self.__dict__["incidence"] = masks
        return self

    def improvable(self, objective: int) -> tuple[Condition, ...]:
        """The points that some point of the image matches, and beats in this objective."""
        return self.dominated[objective]

    @cached_property
    def dominated(self) -> tuple[tuple[Condition, ...], ...]:
        """The points that the image dominates, as a union of one set for each objective."""
        return tuple(
            tuple(Condition(facet.row, "<") if facet.row[k] else facet for facet in self.facets)
            for k in range(self.dimension)
        )

    @cached_property
    def _facets_at(self) -> list[list[int]]:
        count = len(self.cell.closure.points)
        found: list[list[int]] = [[] for _ in range(count)]
        for i, mask in enumerate(self.incidence):
            for vertex in members(mask & (1 << count) - 1):
                found[vertex].append(i)
        return found

    def touching(self, face: int) -> list[int]:
        """The facets that share a vertex with a face, which is given as in :attr:`incidence`."""
        vertices = members(face & (1 << len(self._facets_at)) - 1)
        return sorted({i for vertex in vertices for i in self._facets_at[vertex]})

    @cached_property
    def efficient_masks(self) -> list[int]:
        """The generators of each maximal nondominated face, largest first.

        A face is nondominated exactly if, for each objective, some facet that holds it has a
        nonzero coefficient there. If the objectives are bounded below, those are the bounded faces.
        """
        (points, rays, _), incidence = self.cell.closure, self.incidence

        def is_efficient(face: int) -> bool:
            if not self.directions:
                return not face >> len(points)
            rows = [self.facets[i].row for i in self.touching(face) if incidence[i] & face == face]
            return all(any(row[k] for row in rows) for k in range(self.dimension))

        seen, pending, efficient = set(incidence), list(incidence), []
        while pending:
            poll()
            if is_efficient(face := pending.pop()):
                efficient.append(face)
                continue
            smaller = {face & incidence[i] for i in self.touching(face)} - seen
            seen |= smaller
            pending += smaller
        maximal: list[int] = []
        holding: list[set[int]] = [set() for _ in (*points, *rays)]
        for face in sorted(efficient, key=lambda mask: (-mask.bit_count(), mask)):
            if not set.intersection(*(holders := [holding[k] for k in members(face)])):
                for each in holders:
                    each.add(len(maximal))
                maximal.append(face)
        return maximal

    @cached_property
    def efficient_faces(self) -> tuple[Cell, ...]:
        if len(self.vertices) == 1 and not self.directions:
            return (Cell.point(self.vertices[0]),)
        return tuple(self.face(mask).reduced() for mask in self.efficient_masks)

    def face(self, mask: int) -> Cell:
        poll()
        points, rays, lines = self.cell.closure
        conditions = tuple(
            Condition(self.facets[i].row, "=" if self.incidence[i] & mask == mask else "<=")
            for i in self.touching(mask)
        )
        corners = tuple(sorted(points[k] for k in members(mask & (1 << len(points)) - 1)))
        closure = Generators(corners, tuple(rays[k] for k in members(mask >> len(points))), lines)
        return Cell(self.dimension, conditions)._knowing(closure)

    def distance(self, point: Sequence[Fraction], direction: Vector | None = None) -> Fraction:
        """The least t with point + t·direction in the image. The default direction is all ones."""
        generator = homogeneous(point)
        *steps, scale = homogeneous(direction or [1] * len(point))
        return max(
            Fraction(
                integer_dot(f.row, generator) * scale, -integer_dot(f.row, steps) * generator[-1]
            )
            for f in self.facets
        )
