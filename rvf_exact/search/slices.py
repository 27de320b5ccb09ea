"""Slices: what is left of a problem when its integer part is fixed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from operator import le, mul

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.index import OrthantIndex
from rvf_exact.geometry.rational import Interval, Vector, scaled
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.linear.simplex import SparseRow, sparse
from rvf_exact.model.model import Part, Solution
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slice, Slicer
from rvf_exact.search.lp.choice import FastSimplex, fast_simplex
from rvf_exact.search.lp.dense_simplex import DenseSimplex
from rvf_exact.search.lp.image import Objectives, image_search, is_projected
from rvf_exact.search.lp.sparse_simplex import SparseSimplex
from rvf_exact.search.lp.tour import tour
from rvf_exact.stopping import poll

_MANY_POINTS = 300


def _whole_ends(low: Fraction | None, high: Fraction | None) -> tuple[float, float]:
    return -math.inf if low is None else math.ceil(low), math.inf if high is None else math.floor(
        high
    )


class _IntegerShare:
    """A row's terms in the integer variables, as integers."""

    def __init__(self, row: SparseRow, integers: int) -> None:
        self.columns = [j for j, _ in row if j < integers]
        self._entries, self._scale = scaled([a for j, a in row if j < integers])

    def numerator(self, part: Part) -> int:
        total: int = sum(map(mul, self._entries, map(part.__getitem__, self.columns)))
        return total

    def limits(self, sides: Interval) -> tuple[float, float]:
        """For the numerator."""
        return _whole_ends(*(side and side * self._scale for side in sides))

    def __call__(self, part: Part) -> Fraction:
        return Fraction(self.numerator(part), self._scale)


class PrimalSlicer(Slicer):
    """The work follows a slice's size. Slices share a matrix, and each starts from the last."""

    def __init__(self, problem: Problem) -> None:
        self.problem, split = problem, problem.integers
        box = [_whole_ends(*pair) for pair in problem.bounds[:split]]
        self._lowest, self._highest = ([ends[side] for ends in box] for side in (0, 1))
        goals = list(map(sparse, problem.objectives))
        self._shares = [_IntegerShare(row, split) for row in (*problem.rows, *goals)]
        self.mixed = [i for i, row in enumerate(problem.rows) if row and row[-1][0] >= split]
        """The rows that have continuous variables, in the order of the slices' LP."""
        pure = sorted(set(range(len(problem.rows))) - set(self.mixed))
        self._pure = [
            (self._shares[i], *self._shares[i].limits(problem.row_bounds[i])) for i in pure
        ]
        rows = [*(problem.rows[i] for i in self.mixed), *goals]
        sides = [*(problem.row_bounds[i] for i in self.mixed), *[(None, None)] * len(goals)]
        rest = [tuple((j - split, a) for j, a in row if j >= split) for row in rows]
        poll()
        varying = sum(map(bool, rest[len(self.mixed) :]))
        make = DenseSimplex if is_projected(varying, len(problem.bounds) - split) else fast_simplex
        self._simplex: FastSimplex = make(rest, [*problem.bounds[split:], *sides])
        self._used: dict[int, int] = {}
        first = self._simplex.columns + len(self.mixed)
        self._objectives = range(first, first + len(goals))
        self._varying = [i for i in self._objectives if rest[i - self._simplex.columns]]

    def fixed(self, part: Part) -> tuple[FastSimplex, Objectives] | None:
        """The slice's LP, which stays this slicer's own. None if the part alone breaks a row."""
        problem, shares = self.problem, self._shares
        is_in_box = all(map(le, self._lowest, part)) and all(map(le, part, self._highest))
        if not is_in_box or not all(
            low <= share.numerator(part) <= high for share, low, high in self._pure
        ):
            return None
        limits = {}
        for variable, i in enumerate(self.mixed, self._simplex.columns):
            if shares[i].columns and (used := shares[i].numerator(part)) != self._used.get(i, 0):
                low, high = (b if b is None else b - shares[i](part) for b in problem.row_bounds[i])
                limits[variable], self._used[i] = (low, high), used
        if limits:
            self._simplex.set_bounds(limits)
        own = zip(shares[len(problem.rows) :], problem.constants, strict=True)
        offset = tuple(
            share(part) + constant if constant else share(part) for share, constant in own
        )
        return self._simplex, Objectives(self._objectives, offset, self._varying)

    def slice(self, part: Part) -> Slice | None:
        if (fixed := self.fixed(part)) is None:
            return None
        if not self._simplex.columns:
            return Slice(part, UpperImage.of([fixed[1].offset]))
        if (search := image_search(*fixed)) is None:
            return None
        for _ in search.steps():
            pass
        return Slice(part, search.image())

    def walk(self, found: Slice) -> Iterator[tuple[Vector, dict[int, Fraction]]]:
        fixed = self.fixed(found.part)
        assert fixed is not None, "the description has an infeasible part"
        simplex, wanted = fixed[0].copy(), set(found.image.vertices)
        count, touched = simplex.columns, set(range(simplex.columns))
        if isinstance(simplex, SparseSimplex):
            simplex.touched = touched
        old = [Fraction(0)] * count
        for point, _ in tour(simplex, fixed[1], found.image, with_facets=False):
            if point in wanted:
                wanted.remove(point)
                changes = {}
                for j in sorted(j for j in touched if j < count):
                    if (value := simplex.value(j)) != old[j]:
                        changes[self.problem.integers + j] = old[j] = value
                if isinstance(simplex, SparseSimplex):
                    touched.clear()
                yield point, changes

    def duals(self, part: Part, facets: Sequence[Condition]) -> list[dict[int, Fraction]]:
        """For facets of a feasible part's image, the multipliers of the rows that prove each."""
        fixed, found = self.fixed(part), {}
        assert fixed is not None
        simplex = fixed[0].copy()
        first = self._varying[0] - self._objectives[0] if self._varying else 0
        # In this order each facet is near the one before, and so a pivot or two away.
        for facet in sorted(facets, key=lambda f: -Fraction(f.row[first], sum(f.row[:-1]))):
            simplex.minimize({i: -a for i, a in zip(self._objectives, facet.row, strict=False)})
            duals = simplex.multipliers().items()
            found[facet] = {self.mixed[i - simplex.columns]: dual for i, dual in duals}
        return [found[facet] for facet in facets]

    def solution(self, part: Part, limit: Sequence[Fraction]) -> Solution | None:
        if (fixed := self.fixed(part)) is None:
            return None
        if not (simplex := fixed[0]).columns:
            is_within = fixed[1].offset == limit or all(map(le, fixed[1].offset, limit))
            return self.problem.solution(part) if is_within else None
        rooms = zip(self._objectives, limit, fixed[1].offset, strict=True)
        simplex.set_bounds({variable: (None, most - used) for variable, most, used in rooms})
        status, values = simplex.minimize(dict.fromkeys(self._objectives, 1)), simplex.solution()
        simplex.set_bounds(dict.fromkeys(self._objectives, (None, None)))
        return None if status == "infeasible" else self.problem.solution([*part, *values])


def without_dominated_points(slices: Iterable[Slice]) -> list[Slice]:
    """Drop the slices that one vertex of another covers. Of equal ones the least part stays."""
    ordered = sorted(slices, key=lambda candidate: candidate.part)
    if len(ordered) < 2:
        return ordered
    if len(ordered) > _MANY_POINTS and all(len(each.image.vertices) == 1 for each in ordered):
        from rvf_exact.search.dominance import nondominated_among  # NumPy is slow to load

        return [ordered[i] for i in nondominated_among([s.image.vertices[0] for s in ordered])]
    distinct: dict[tuple[Vector, ...], Slice] = {}
    for candidate in ordered:
        distinct.setdefault(candidate.image.vertices, candidate)
    candidates = list(distinct.values())
    corners = [(i, vertex) for i, c in enumerate(candidates) for vertex in c.image.vertices]
    index = OrthantIndex([vertex for _, vertex in corners])
    kept = []
    for i, candidate in enumerate(candidates):
        poll()
        if all(corners[j][0] == i for j in index.below(candidate.image.ideal)):
            kept.append(candidate)
    return kept
