"""What a tolerance leaves unexplained. The default one is the finest that leaves the least.

Whole points are no sign of noise, so they cannot widen the tolerance that would hide them. Those
are missing isolated points, rows that the candidate itself dominates, and rows that are off by
whole steps of the integer variables.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import le

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.parts_and_values import judge_value
from rvf_exact.judging.promises import Promise
from rvf_exact.judging.tolerance import Defaults, Tolerance, integer_step

Misfits = Callable[[Tolerance], int]


def default_tolerance(judge: Judge, candidate: Candidate, promise: Promise) -> Tolerance:
    """Without the frontier it is the widest, since less cannot be justified."""
    defaults = Defaults(judge.result, candidate)
    if candidate.kind == "values":
        wrong = [entry for entry in candidate.values if judge_value(judge, entry)]
        if judge.result.status == "partial":
            return defaults.widest()
        return defaults.finest(
            lambda t: sum(bool(judge_value(replace(judge, tolerance=t), e)) for e in wrong)
        )
    cells, finest = [c.reflected(judge.signs) for c in candidate.cells], defaults.noises[0].slack
    exact = _exact_points(judge, cells, finest)
    if judge.result.status == "partial":
        return defaults.widest(_off_frontier(judge, cells, exact, finest, "nondominated"))
    off = _off_frontier(judge, cells, exact, finest, promise)
    lacking = _lacking(judge, cells, exact, defaults, promise)
    found = defaults.finest(lambda tolerance: off(tolerance) + lacking(tolerance))

    if found.slack == finest:
        return found
    # The noise of other rows does not cover one that is off by steps too large to be chance.
    whole = _exact_points(judge, cells, finest, least_step=defaults.noises[2].slack)
    whole = {point for point in whole if judge.truth.far(point, finest)}

    def slack(points: Sequence[Vector]) -> Vector:
        if len(points) == 1 and points[0] in whole:
            return finest
        return found.slack if found.own is None else found.own(points)

    return replace(found, own=slack)


def _exact_points(
    judge: Judge, cells: Sequence[Cell], finest: Vector, least_step: Vector = ()
) -> set[Vector]:
    """The single points that are a corner of the frontier, or whole steps away from one."""
    steps = [integer_step(goal) for goal in judge.result.model.objectives]
    for k, least in enumerate(least_step):
        steps[k] *= steps[k] >= least

    def is_exact(point: Vector) -> bool:
        near = judge.truth.nearest_corner(point) if judge.truth.cells else point
        return all(
            abs(a - b) <= room or (step and (a - b) % step == 0)
            for a, b, step, room in zip(point, near, steps, finest, strict=True)
        )

    return set(filter(is_exact, (cell.vertices[0] for cell in cells if len(cell.vertices) == 1)))


def _off_frontier(
    judge: Judge, cells: Sequence[Cell], exact: set[Vector], finest: Vector, promise: Promise
) -> Misfits:
    """Counts corners. A solver that promises less than all may give a point twice, with noise."""
    plain = Target(cells)

    def is_whole_point(vertex: Vector, cell: Cell) -> bool:
        if len(cell.vertices) > 1:
            return any(v != vertex and all(map(le, v, vertex)) for v in cell.vertices)
        return vertex in exact or (promise == "all" and plain.is_dominated(vertex))

    doubtful = [
        (vertex, cell, is_whole_point(vertex, cell))
        for cell in cells
        for vertex in cell.vertices
        if judge.truth.far(vertex, finest)
    ]

    def is_off(vertex: Vector, margin: Vector) -> bool:
        if promise in ("weak", "feasible"):
            return any(judge.faulty(Target([Cell.point(vertex)], [margin]), promise))
        return not judge.truth.around(vertex, margin)

    def count(tolerance: Tolerance) -> int:
        quiet = replace(tolerance, slack=finest, own=None)
        return sum(
            is_off(vertex, (quiet if is_whole else tolerance).around(cell.vertices))
            for vertex, cell, is_whole in doubtful
        )

    return count


def _lacking(
    judge: Judge, cells: Sequence[Cell], exact: set[Vector], defaults: Defaults, promise: Promise
) -> Misfits:
    """Counts the holes in segments and faces, and the required points that a corner slid from."""
    finest, widest, plain = defaults.noises[0].slack, defaults.widest(), Target(cells)
    spans = Target([cell for cell in cells if len(cell.vertices) > 1])
    required = [cell for _, cell in judge.required(promise)]
    extended = [cell for cell in required if spans.cells and len(cell.vertices) > 1]
    holes = [piece for cell in extended for piece in spans.far_from(cell, finest)]
    loose = [c for c in cells if len(c.vertices) > 1 or c.vertices[0] not in exact]
    near = Target(loose, [widest.around(cell.vertices) for cell in loose])
    slid = [
        (point, [loose[i] for i in nearby])
        for point in (cell.vertices[0] for cell in required if len(cell.vertices) == 1)
        if loose and (nearby := near.around(point)) and not plain.around(point, finest)
    ]

    def count(tolerance: Tolerance) -> int:
        return sum(
            not Target(nearby, [tolerance.around(c.vertices) for c in nearby]).around(point)
            for point, nearby in slid
        ) + sum(any(spans.far_from(h, tolerance.around(h.vertices))) for h in holes)

    return count
