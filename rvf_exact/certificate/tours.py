"""The steps of a proof that visit one slice's vertices or facets. Each lists only what changes."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from rvf_exact.geometry.index import members
from rvf_exact.geometry.rational import IntegerVector, Vector, exact, exact_text, primitive, unit
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slice
from rvf_exact.search.branch_and_bound.integer_form import primitive_row
from rvf_exact.search.lp.basis import ZERO
from rvf_exact.search.lp.choice import FastSimplex
from rvf_exact.search.lp.image import Objectives
from rvf_exact.search.lp.sparse_simplex import SparseSimplex
from rvf_exact.search.slices import PrimalSlicer


def _tour(
    simplex: FastSimplex, objectives: Objectives, image: UpperImage, with_facets: bool
) -> Iterator[tuple[Vector, IntegerVector]]:
    """Move the simplex to every vertex, and to an optimum along every facet's normal.

    It gives the point that it is at, and weights that are minimised there.
    """
    size, varying = len(objectives.variables), objectives.varying
    axes = [objectives.variables.index(variable) for variable in varying]
    if len(varying) > 2:
        for weights in _neighbouring_weights(image, with_facets):
            simplex.minimize(dict(zip(objectives.variables, weights, strict=True)))
            yield objectives.point(simplex.value), weights
        return
    simplex.minimize(dict.fromkeys(varying[:1], 1))
    point = objectives.point(simplex.value)
    yield from ((point, unit(size, k)) for k in range(size) if k not in axes[1:])
    if len(varying) == 2:
        for _ in simplex.trade(*varying):
            before, point = point, objectives.point(simplex.value)
            normal = [Fraction(0)] * size
            normal[axes[0]], normal[axes[1]] = (abs(point[k] - before[k]) for k in axes[::-1])
            yield point, primitive(normal)
        yield point, unit(size, axes[1])


def _neighbouring_weights(image: UpperImage, with_facets: bool) -> Iterator[IntegerVector]:
    """Depth first, so that each is a pivot or two from the one before."""
    count = len(image.vertices)
    corners = [list(members(mask & (1 << count) - 1)) for mask in image.incidence]
    normals = [primitive([-a for a in facet.row[:-1]]) for facet in image.facets]
    around: list[list[int]] = [[] for _ in range(count)]
    for i, vertices in enumerate(corners):
        for vertex in vertices:
            around[vertex].append(i)
    stack, seen, opened = [0], set[int](), set[int]()
    while stack:
        if (vertex := stack.pop()) not in seen:
            seen.add(vertex)
            yield primitive([*map(sum, zip(*(normals[i] for i in around[vertex]), strict=True))])
            for i in around[vertex]:
                if i not in opened:
                    opened.add(i)
                    stack += corners[i]
                    yield from [normals[i]] * with_facets


def walk_steps(slicer: PrimalSlicer, found: Slice) -> Iterator[list[Any]]:
    """For the rule ``walk``: a solution at each vertex."""
    fixed = slicer.fixed(found.part)
    assert fixed is not None, "the description has an infeasible part"
    simplex, wanted = fixed[0].copy(), set(found.image.vertices)
    count, touched = simplex.columns, set(range(simplex.columns))
    if isinstance(simplex, SparseSimplex):
        simplex.touched = touched
    old = [Fraction(0)] * count
    for point, _ in _tour(simplex, fixed[1], found.image, with_facets=False):
        if point in wanted:
            wanted.remove(point)
            changes = []
            for j in sorted(j for j in touched if j < count):
                if (value := simplex.value(j)) != old[j]:
                    changes.append([slicer.problem.integers + j, exact_text(value)])
                    old[j] = value
            if isinstance(simplex, SparseSimplex):
                touched.clear()
            yield changes


def facet_steps(problem: Problem, image: UpperImage) -> Iterator[list[Any]]:
    """For the rule ``facets``, in a problem with no integer variables: a dual for each facet."""
    simplex = problem.relaxation(make_lp=SparseSimplex)
    assert isinstance(simplex, SparseSimplex)
    goals, count = problem.objective_variables, simplex.columns
    varying = [k for k, costs in zip(goals, problem.objectives, strict=True) if any(costs)]
    factors = [exact(primitive_row(row)[1]) for row in problem.rows]
    wanted = {primitive([-a for a in facet.row[:-1]]) for facet in image.facets}
    simplex.touched = touched = set(range(goals.start))
    old, at_upper = [[ZERO] * len(goals)] * len(factors), set[int]()
    for _, weights in _tour(simplex, Objectives(goals, problem.constants, varying), image, True):
        if weights in wanted:
            wanted.remove(weights)
            rates, multipliers = simplex.track(goals), []
            changed = sorted(k for k in touched if k < goals.start)
            for i in (k - count for k in changed if k >= count):
                if (new := [each.get(count + i, ZERO) for each in rates]) != old[i]:
                    multipliers.append([i, [str(a / factors[i]) for a in new]])
                    old[i] = new
            flips = [k for k in changed if simplex.is_at_upper(k) != (k in at_upper)]
            at_upper.symmetric_difference_update(flips)
            touched.clear()
            yield [weights, multipliers, flips]
