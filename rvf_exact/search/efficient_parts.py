"""Every integer part that attains a nondominated point, ties included."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import dot
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.box import search_box
from rvf_exact.model.expression import Constraint
from rvf_exact.model.model import Model, Part, combination, minimised
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.reference.integer_parts import feasible_parts
from rvf_exact.search.auto import is_small
from rvf_exact.search.toolkit import TOOLKIT


def parts_within(problem: Problem, level: Fraction) -> tuple[Iterator[Part], bool]:
    """The feasible parts of a problem whose one objective a row keeps to a level.

    It also says whether that list is whole, which it may not be if it has no end.
    """
    box = search_box(problem, TOOLKIT.simplex, continuous=bool(problem.integers))
    if is_small(problem, box):
        found = feasible_parts(TOOLKIT.relaxation(problem, box.bounds), problem.integers)
    else:
        from rvf_exact.search.branch_and_bound.optimal_parts import optimal_parts

        found = optimal_parts(problem, box, level)
    return found, box.keeps_every_part(problem.integers)


def efficient_parts(problem: Problem, cells: Sequence[Cell]) -> Iterator[Part | None]:
    """For the frontier's cells in minimised form. None says that a cell may have endlessly many.

    A solution that is at most a point of a cell is that point, or else beats an open end.
    """
    model, slicer, seen = minimised(problem.model), TOOLKIT.slicer(problem), set[Part]()
    window = window_rows(problem.model, problem.upto or ())
    for cell in cells:
        mirrored = UpperImage.of(tuple(-a for a in vertex) for vertex in cell.vertices)
        sums = [
            (combination([-a for a in f.coefficients], model.objectives), f.rhs)
            for f in mirrored.facets
        ]
        rows = [Constraint(total.terms, None, side - total.constant) for total, side in sums]
        total = combination(
            weights := [
                -sum(a) for a in zip(*(f.coefficients for f in mirrored.facets), strict=True)
            ],
            model.objectives,
        )
        below = Problem.of(Model([total], (*model.constraints, *window, *rows), model.variables))
        parts, is_whole = parts_within(below, max(dot(weights, v) for v in cell.vertices))
        for part in parts:
            if (
                part not in seen
                and (found := slicer.slice(part))
                and cell.meets(found.image.facets)
            ):
                seen.add(part)
                yield part
        if not is_whole:
            yield None
