"""Sections 5 and 5.2: the subproblem, which finds where the upper approximation errs most.

The upper approximation (6) is z̄ᵏ(ζ) = min(U, z̄(ζ; x_I) for the known parts x_I in Sᵏ). The
subproblem (7) asks for the largest gap z̄ᵏ(ζ) − y₀ over the feasible points y = (y₀, ζ).

The paper solves it as the bilinear program (13) to (18), which `export/subproblem.py` writes out.
Here it is solved exactly, in the form (10) and (11) from which the paper derives that program.
"""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.furthest import Reach, furthest
from rvf_exact.geometry.rational import Vector, unit
from rvf_exact.model.model import Part
from rvf_exact.reference.frontier import efficient_below
from rvf_exact.run import Slice


def largest_gap(candidate: Slice, known: Sequence[Slice], upper_bound: Fraction) -> Reach | None:
    """(7) within one integer part: the supremum of θ ≥ 0 over the points y of its epigraph with

        θ + y₀ ≤ U                                  (10)
        θ + y₀ ≤ z̄(ζ; x_I)  for each known x_I.     (11)

    (11) says that the point (y₀ + θ, ζ) is not strictly above that part's graph. The paper has a
    maximum here, but z̄ᵏ jumps, so the supremum need not be attained. None if no θ ≥ 0 is possible.
    """
    first = unit(candidate.image.dimension, 0)
    strictly_above = [other.image.improvable(0) for other in known]
    cap = Condition.of(first, "<=", upper_bound)
    return furthest(candidate.image.cell, first, strictly_above, cap)


class Subproblem:
    """The algorithm's questions, answered from a list of parts, for an Sᵏ that only grows.

    The reference lists all of S_I. ``search/`` has a subclass that finds the parts that matter.
    """

    def __init__(self, slices: Sequence[Slice], upper_bound: Fraction) -> None:
        self.slices: list[Slice] = []
        self.upper_bound, self._covered = upper_bound, 0
        # Gaps only fall, so a part's last gap bounds its next one. The heap has them negated.
        self._gaps: list[tuple[Fraction, int]] = []
        for candidate in slices:
            self.add(candidate)

    def add(self, candidate: Slice) -> None:
        heapq.heappush(self._gaps, (candidate.image.ideal[0] - self.upper_bound, len(self.slices)))
        self.slices.append(candidate)

    def solve(self, known: Sequence[Slice]) -> Reach | None:
        """θᵏ⁺¹ and where it is, which by Lemma 6 is the largest z̄ᵏ − z. None if it is 0.

        Of equal gaps, one that is attained is preferred.
        """
        best: Reach | None = None
        fresh = []
        while self._gaps and (best is None or (-self._gaps[0][0], True) > rank(best)):
            _, i = heapq.heappop(self._gaps)
            reach = largest_gap(self.slices[i], known, self.upper_bound)
            if reach is not None and reach.supremum > 0:
                fresh.append((-reach.supremum, i))
                best = reach if best is None or rank(reach) > rank(best) else best
        for entry in fresh:
            heapq.heappush(self._gaps, entry)
        return best

    def efficient_below(self, point: Vector, gap: Fraction) -> tuple[Part, Vector]:
        """The conversion (8), of a point whose gap is at least this."""
        return efficient_below(self.slices, point)

    def point_at_cap(self, known: Sequence[Slice]) -> Vector | None:
        """A point with y₀ = U that is in some epigraph, but in none that is known."""
        while self._covered < len(self.slices):
            cell = self.slices[self._covered].image.cell
            at_cap = cell.where([Condition.of(unit(cell.dimension, 0), "=", self.upper_bound)])
            for piece in remainder(at_cap, [member.image.facets for member in known]):
                return piece.interior_point()
            self._covered += 1
        return None


def rank(reach: Reach) -> tuple[Fraction, bool]:
    return reach.supremum, reach.attained
