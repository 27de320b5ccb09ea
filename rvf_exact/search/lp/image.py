"""The upper image of a multiobjective LP. The work follows the output's size."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from heapq import heappop, heappush
from itertools import count, pairwise

from flint import fmpq

from rvf_exact.geometry.rational import Extended, Vector, dot, homogeneous, integer_dot, primitive
from rvf_exact.geometry.upper_image import MANY_OBJECTIVES, UpperImage
from rvf_exact.linear.simplex import UnboundedObjective
from rvf_exact.search.lp.choice import FastSimplex
from rvf_exact.search.lp.dense_simplex import DenseSimplex
from rvf_exact.search.lp.hull import Facet, GrowingHull, plane_image
from rvf_exact.search.lp.sparse_simplex import SparseSimplex

# An anchor costs a solve, and only serves the gap of a stopped run (benchmark: dispatch 672).
_COLUMNS_PER_ANCHOR, _MOST_ANCHORS = 150, 24
_EFFORT_OF_A_LEAP = 2  # for each variable (benchmark: storage)


@dataclass(frozen=True)
class Objectives:
    """Which variables are the objectives, what is added to each, and which of them vary."""

    variables: Sequence[int]
    offset: Vector
    varying: Sequence[int]

    def point(self, value: Callable[[int], Fraction]) -> Vector:
        return tuple([value(i) + c for i, c in zip(self.variables, self.offset, strict=True)])

    def minimise(self, start: FastSimplex, weights: Sequence[int]) -> tuple[Vector, FastSimplex]:
        simplex = start.copy()
        if simplex.minimize(dict(zip(self.variables, weights, strict=True))) == "unbounded":
            raise UnboundedObjective
        return self.point(simplex.value), simplex


class ImageSearch(ABC):
    """It starts from an optimum of the first varying objective, and can be left after any step."""

    points: Collection[Vector]

    @abstractmethod
    def steps(self) -> Iterator[None]:
        """Each finds a vertex, or confirms a facet."""

    @abstractmethod
    def image(self) -> UpperImage:
        """That of the points so far."""

    @abstractmethod
    def error(self, direction: Vector) -> Extended:
        """A t such that the image so far holds y + t·direction, for every feasible y."""


def image_search(
    simplex: FastSimplex, objectives: Objectives, spread: bool = False
) -> ImageSearch | None:
    """None if the LP is infeasible. With ``spread``, early points cover the whole frontier.

    The simplex is left at the optimum of one objective, which is a good start for a similar LP.
    """
    varying = objectives.varying
    if isinstance(simplex, SparseSimplex) and len(varying) > 1:
        simplex.track(varying)
    status = simplex.minimize(dict.fromkeys(varying[:1], 1))
    if status == "unbounded":
        raise UnboundedObjective
    if status == "infeasible":
        return None
    if len(varying) > 2:
        return _WeightedSums(simplex, objectives)
    anchors = min(_MOST_ANCHORS, simplex.columns // _COLUMNS_PER_ANCHOR) if spread else 0
    return _Walk(simplex, objectives, anchors)


@dataclass(frozen=True)
class _Anchor:
    """A point that minimises these weights, with its basis."""

    weights: Sequence[int]
    point: Vector
    simplex: FastSimplex


class _Walk(ImageSearch):
    """Two varying objectives take a parametric LP, with a pivot or a few for each vertex.

    First, weighted sums may place some *anchors* along the frontier, to walk between.
    """

    def __init__(self, simplex: FastSimplex, objectives: Objectives, anchors: int) -> None:
        self._objectives, self._wanted = objectives, anchors
        self._axes = [objectives.variables.index(i) for i in objectives.varying]
        self.points: list[Vector] = [objectives.point(simplex.value)]
        self._anchors = [_Anchor(self._weights(1, 0), self.points[0], simplex)]
        self._is_done, self._leaps, self._walked = len(self._axes) < 2, False, 0

    def _weights(self, *pair: int) -> list[int]:
        chosen = dict(zip(self._axes, pair, strict=False))
        return [chosen.get(k, 0) for k in range(len(self._objectives.variables))]

    def _anchor(self, position: int, weights: Sequence[int]) -> None:
        point, simplex = self._objectives.minimise(self._anchors[position - 1].simplex, weights)
        self._anchors.insert(position, _Anchor(weights, point, simplex))
        self.points.append(point)

    def steps(self) -> Iterator[None]:
        if self._is_done:
            return
        second, anchors = self._axes[1], self._anchors
        if self._wanted:
            self._anchor(1, self._weights(0, 1))
            yield
            extent = [abs(a - b) or Fraction(1) for a, b in zip(*self.points, strict=True)]
            while len(anchors) < self._wanted and self.error(tuple(extent)):
                _, i = max(
                    (self._error(a, b, extent), i) for i, (a, b) in enumerate(pairwise(anchors), 1)
                )
                self._anchor(i, self._chord(anchors[i - 1].point, anchors[i].point))
                yield
        while len(anchors) > 1 or not self._wanted:
            end = anchors[1].point[second] if len(anchors) > 1 else None
            walker, start = anchors[0].simplex.copy(), anchors[0].point
            for _ in () if self._leaps else walker.trade(*self._objectives.varying):
                self.points.append(start := self._objectives.point(walker.value))
                yield
                if end is not None and (start[second] <= end or self._turns_to_leaps(walker)):
                    break
            if self._leaps and isinstance(walker, SparseSimplex):
                yield from self._by_leaps(walker, start, anchors[1].point)
            if end is None:
                break
            del anchors[0]
            self._walked = 0
        self._is_done = True

    def _turns_to_leaps(self, walker: FastSimplex) -> bool:
        """In a degenerate LP, the pivots from one vertex to the next cost more than a new basis."""
        start = self._anchors[0].simplex
        if isinstance(walker, SparseSimplex) and isinstance(start, SparseSimplex):
            self._walked += 1
            allowed = _EFFORT_OF_A_LEAP * len(walker.values) * (self._walked + 3)
            self._leaps = walker.effort - start.effort > allowed
        return self._leaps

    def _by_leaps(self, walker: SparseSimplex, start: Vector, end: Vector) -> Iterator[None]:
        """Floats find the next vertex. An exact optimum across the chord to it proves the edge."""
        objectives, second, ahead = self._objectives, self._axes[1], [end]
        is_new = True
        while ahead := [point for point in ahead if point[second] < start[second]]:
            ends = (
                tuple(p[k] - objectives.offset[k] for k in self._axes) for p in (start, ahead[-1])
            )
            if is_new and walker.leap(objectives.varying, *ends):  # again, it might mislead again
                point = objectives.point(walker.value)
                ahead += [point] * (ahead[-1][second] < point[second] < start[second])
            weights = self._chord(start, ahead[-1])
            walker.minimize(dict(zip(objectives.variables, weights, strict=True)))
            is_new = dot(weights, point := objectives.point(walker.value)) >= dot(weights, start)
            if not is_new:
                ahead.append(point)
            else:
                self.points.append(start := ahead.pop())
                yield

    def _chord(self, start: Vector, end: Vector) -> list[int]:
        (a, b), (c, d) = ([point[k] for k in self._axes] for point in (start, end))
        return self._weights(*primitive([b - d, c - a]))

    def _error(self, start: _Anchor, end: _Anchor, direction: Sequence[Fraction]) -> Fraction:
        """From the corner where the anchors' supporting lines meet, to their chord."""
        (a, b), (c, d) = ([anchor.weights[k] for k in self._axes] for anchor in (start, end))
        normal = self._chord(start.point, end.point)
        if not (determinant := a * d - b * c) or not any(normal):
            return Fraction(0)
        # The chord's normal is a sum of the two weights, of which only the end's is slack at start.
        share = Fraction(a * normal[self._axes[1]] - b * normal[self._axes[0]], determinant)
        slack = dot(end.weights, start.point) - dot(end.weights, end.point)
        return share * slack / dot(normal, direction)

    def image(self) -> UpperImage:
        if len(self.points) == 1:
            return UpperImage.of(self.points)
        return plane_image(self.points, *self._axes)

    def error(self, direction: Vector) -> Extended:
        if self._is_done:
            return Fraction(0)
        errors = (self._error(a, b, direction) for a, b in pairwise(self._anchors))
        return max(errors, default=math.inf)


class _WeightedSums(ImageSearch):
    """The dual form of Benson's method: minimise along the normal of each facet of the hull.

    The facet that may be furthest from the truth comes first, and starts from a basis of its own.
    """

    def __init__(self, simplex: FastSimplex, objectives: Objectives) -> None:
        self._simplex, self._objectives = simplex, objectives
        self._hull = GrowingHull(objectives.point(simplex.value))
        self.points, self._is_bounded = self._hull.points.values(), False
        self._projection: UpperImage | None = None

    def steps(self) -> Iterator[None]:
        hull, objectives, size = self._hull, self._objectives, len(self._objectives.variables)
        varying = len(objectives.varying)
        if isinstance(self._simplex, DenseSimplex) and is_projected(varying, self._simplex.columns):
            self._projection = _by_projection(self._simplex, objectives)
            return
        bases = {size: self._simplex}

        def probe(facet: Facet) -> tuple[Vector, FastSimplex]:
            start, weights = max(facet.members), [-a for a in facet.row[:-1]]
            point, simplex = objectives.minimise(bases[start], weights)
            generator = homogeneous(point)
            facet.excess = fmpq(integer_dot(facet.row, generator), generator[-1])
            return point, simplex

        ends = [probe(facet)[0] for facet in hull.facets]
        *extent, _ = homogeneous([max(axis) - min(axis) or 1 for axis in zip(*ends, strict=True)])
        self._is_bounded, heap, ticket = True, list[tuple[float, int, Facet]](), count()
        fresh = list(hull.facets)
        while fresh or heap:
            for facet in fresh:
                if facet.excess > 0:
                    heappush(heap, (_rank(facet, extent), next(ticket), facet))
            fresh = []
            if heap and (facet := heappop(heap)[2]) in hull.facets:
                point, simplex = probe(facet)
                if facet.excess > 0:
                    fresh, bases[size + len(bases)] = hull.add(point, facet), simplex
                yield

    def image(self) -> UpperImage:
        return self._projection or self._hull.image()

    def error(self, direction: Vector) -> Extended:
        return self._hull.error(direction) if self._is_bounded else math.inf


def _rank(facet: Facet, extent: Sequence[int]) -> float:
    """The least for the facet that may be furthest off. Exact ratios are too long to compare."""
    return math.log(-integer_dot(facet.row, extent) * int(facet.excess.q)) - math.log(
        int(facet.excess.p)
    )


def is_projected(objectives: int, columns: int) -> bool:
    """With about as many objectives as columns, the feasible set is simpler than partial hulls."""
    return MANY_OBJECTIVES <= objectives >= columns / 2


def _by_projection(simplex: DenseSimplex, objectives: Objectives) -> UpperImage:
    feasible = simplex.polyhedron()
    if any(simplex.rate(i, ray) < 0 for ray in feasible.directions for i in objectives.varying):
        raise UnboundedObjective
    return UpperImage.of(
        objectives.point(partial(simplex.rate, direction=x)) for x in feasible.vertices
    )
