"""What a tolerance leaves unexplained. The default one is the finest that leaves the least."""

from collections.abc import Callable
from dataclasses import replace
from operator import le

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.parts_and_values import judge_value
from rvf_exact.judging.promises import Promise
from rvf_exact.judging.tolerance import Tolerance, finest_noise, integer_step, widest_tolerance


def misfits(judge: Judge, candidate: Candidate, promise: Promise) -> Callable[[Tolerance], int]:
    """Counts the candidate's corners that a tolerance leaves off the frontier, the holes that
    it leaves in segments and faces, and the required points that a corner has slid away from.

    Whole points are no sign of noise, so they cannot widen the tolerance that would hide them.
    Those are missing isolated points, rows that the candidate itself dominates, and rows that
    are off by whole steps of the integer variables. But a solver that promises less than all may
    give one point twice, with two errors.
    """
    if candidate.kind == "values":
        wrong = [entry for entry in candidate.values if judge_value(judge, entry)]
        return lambda t: sum(bool(judge_value(replace(judge, tolerance=t), e)) for e in wrong)
    cells = [cell.reflected(judge.signs) for cell in candidate.cells]
    plain, finest = Target(cells), finest_noise(judge.result)
    steps = [integer_step(goal) for goal in judge.result.model.objectives]

    def is_exact(vertex: Vector) -> bool:
        near = judge.truth.nearest_corner(vertex) if judge.truth.cells else vertex
        return all(
            abs(a - b) <= room or (step and (a - b) % step == 0)
            for a, b, step, room in zip(vertex, near, steps, finest, strict=True)
        )

    def is_whole_point(vertex: Vector, cell: Cell) -> bool:
        if len(cell.vertices) > 1:
            return any(v != vertex and all(map(le, v, vertex)) for v in cell.vertices)
        return is_exact(vertex) or (promise == "all" and plain.is_dominated(vertex))

    doubtful = [
        (vertex, cell, is_whole_point(vertex, cell))
        for cell in cells
        for vertex in cell.vertices
        if any(judge.truth.far_from(Cell.point(vertex), finest))
    ]
    spans = Target([cell for cell in cells if len(cell.vertices) > 1])
    required = [cell for _, cell in judge.required(promise)]
    extended = [cell for cell in required if spans.cells and len(cell.vertices) > 1]
    holes = [piece for cell in extended for piece in spans.far_from(cell, finest)]
    widest = widest_tolerance(judge.result, candidate)
    loose = [c for c in cells if len(c.vertices) > 1 or not is_exact(c.vertices[0])]
    near = Target(loose, [widest.around(cell.vertices) for cell in loose])
    slid = [
        (point, [loose[i] for i in nearby])
        for point in (cell.vertices[0] for cell in required if len(cell.vertices) == 1)
        if loose and (nearby := near.around(point)) and not plain.around(point, finest)
    ]

    def is_off(vertex: Vector, margin: Vector) -> bool:
        if promise in ("weak", "feasible"):
            return any(judge.faulty(Target([Cell.point(vertex)], [margin]), promise))
        return not judge.truth.around(vertex, margin)

    def count(tolerance: Tolerance) -> int:
        quiet = replace(tolerance, slack=finest, gap=())
        off = sum(
            is_off(vertex, (quiet if whole else tolerance).around(cell.vertices))
            for vertex, cell, whole in doubtful
        )
        off += sum(
            not Target(nearby, [tolerance.around(c.vertices) for c in nearby]).around(point)
            for point, nearby in slid
        )
        return off + sum(any(spans.far_from(h, tolerance.around(h.vertices))) for h in holes)

    return count
