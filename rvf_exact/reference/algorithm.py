"""Sections 5 and 5.3: the RVF Algorithm, with two repairs.

Where θ is not attained, it goes on from a point near the limit, which still has a positive gap.
And θ = 0 does not end it at once, since a nondominated point with y₀ = U leaves no gap.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from rvf_exact.geometry.furthest import INWARD
from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.linear.simplex import LinearProgram
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem
from rvf_exact.reference.subproblem import Subproblem
from rvf_exact.run import Iteration, Slice


def relaxation_bound(problem: Problem, relaxation: LinearProgram) -> Fraction | None:
    """U, as Section 5.3 chooses it: the largest c⁰x on the LP relaxation, if there is one."""
    first = problem.objective_variables[0]
    if relaxation.minimize({first: -1}) != "optimal":
        return None
    return relaxation.value(first) + problem.constants[0]


def vertex_bound(slices: Sequence[Slice]) -> Fraction:
    """A U for when the relaxation gives none. z never exceeds the largest y₀ at a vertex."""
    return max(vertex[0] for candidate in slices for vertex in candidate.image.vertices)


def iterations(problem: Problem, subproblem: Subproblem) -> Iterator[Iteration]:
    """The RVF Algorithm. Each iteration adds a part to Sᵏ, except the last.

    Each added part is new (Lemma 7), so it ends, and Sᵏ then describes z (Theorem 3).
    """
    known: list[Slice] = []

    def added(point: Vector, gap: Fraction) -> tuple[Part, Vector]:
        """Lines 4, 5 and 7. The efficient point comes in the user's own senses."""
        part, efficient = subproblem.efficient_below(point, gap)
        known.append(next(each for each in subproblem.slices if each.part == part))
        return part, signed(problem.model.signs, efficient)

    while reach := subproblem.solve(known):  # line 3, while θ > 0
        part, point = added(reach.point, reach.supremum * (1 if reach.attained else 1 - INWARD))
        at = point if reach.attained else signed(problem.model.signs, reach.limit)
        yield Iteration(reach.supremum, reach.attained, at[1:], part, point)  # line 6
    # Section 5.3 adds one more part if its point has y₀ = U, but there may be several.
    while uncovered := subproblem.point_at_cap(known):
        part, point = added(uncovered, Fraction(0))
        yield Iteration(Fraction(0), True, point[1:], part, point)
    yield Iteration(Fraction(0), True, None, None)
