"""Where floats fail, or many parts tie: a box in objective space, decided by the exact simplex."""

from fractions import Fraction

import numpy as np

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import difference
from rvf_exact.geometry.rational import Vector, homogeneous
from rvf_exact.search.branch_and_bound.form import Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import POOL, DualBound, least
from rvf_exact.search.branch_and_bound.lp.relaxations import ExactRelaxation, FloatRelaxation
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.visit import Visit
from rvf_exact.search.branch_and_bound.tree.zones import below


def settle(
    visit: Visit,
    corner: Integers,
    incumbent: Incumbent,
    exact: ExactRelaxation,
    floats: FloatRelaxation | None,
) -> tuple[Vector | None, int]:
    """Benson's method on what no slice covers below a corner. It also counts its LPs.

    It ends at a solution of the relaxation there, or when the cuts leave nothing uncovered. The
    zones below the corner then go.
    """
    form, cuts, rows = incumbent.form, list[DualBound](), list[Condition]()
    exact.move_to(visit.lower, visit.upper)
    pieces, slices = [Cell(form.size, below(form, corner))], incumbent.reaching(corner)
    while pieces:
        piece = pieces.pop()
        cutting = piece.cutting(rows)
        if cutting is None or (piece := piece.where(cutting)).is_empty:
            continue
        point = high_point(piece)
        if cover := next((s for s in slices if s.holds_at(homogeneous(point))), None):
            pieces += difference(piece, cover.constraints)
            continue
        if floats is not None and (basis := floats.basis_at(point)):
            exact.simplex.move_to(*basis)
        if not isinstance(found := exact.solve(point), DualBound):
            return found, len(cuts) + 1
        bound = least(form, found, visit.lower, visit.upper)
        cuts.append(found)
        rows.append(Condition.of(found.weights.tolist(), "<", bound).negated())
        assert not rows[-1].holds_at(homogeneous(point)), "a cut must exclude its point"
        pieces.append(piece)
    visit.keep(np.flatnonzero((visit.corners > corner).any(1)))
    if visit.logger is not None:
        for slot, cut in enumerate(cuts, POOL):
            visit.logger.cut(slot, cut)
        visit.log("covered", list(range(POOL, POOL + len(cuts))), corner)
    return None, len(cuts)


def high_point(cell: Cell) -> Vector:
    """A point of the cell near its top, since a cut through there removes the most."""
    inside, top = cell.interior_point(), max(cell.vertices, key=sum)
    return (
        top
        if top in cell
        else tuple(Fraction(a + 15 * b, 16) for a, b in zip(inside, top, strict=True))
    )
