"""Each isolated point of the frontier needs a row of its own, however close another one is."""

from collections.abc import Sequence
from fractions import Fraction

from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector
from rvf_exact.judging.tolerance import Tolerance


def without_own_row(
    points: Sequence[Vector], claimed: Target, truth: Target, tolerance: Tolerance
) -> list[int]:
    """The positions of the points that a largest matching with the candidate's points leaves out.

    A point needs no row if it would print as part of the candidate does, or if it lies on or
    closes a segment or face that the candidate has.
    """
    distances: dict[int, dict[int, Fraction]] = {}
    excused: set[int] = set()
    for i in (close := claimed.near(points)):
        point = points[i]
        near = {j: claimed.cells[j].vertices for j in claimed.around(point)}
        rows = {j: vertices for j, vertices in near.items() if len(vertices) == 1}
        if spans := [claimed.cells[j] for j in near.keys() - rows.keys()]:
            printed = Target(spans, [tolerance.rounding(span.vertices) for span in spans])
            is_on_span = any(len(truth.cells[j].vertices) > 1 for j in truth.around(point))
            if is_on_span or printed.around(point):
                continue
        offsets = {
            j: [abs(a - b) for a, b in zip(v[0], point, strict=True)] for j, v in rows.items()
        }
        distances[i] = {j: max(offsets[j]) for j in sorted(offsets, key=lambda j: max(offsets[j]))}
        if any(all(map(Fraction.__le__, offsets[j], tolerance.rounding(rows[j]))) for j in rows):
            excused.add(i)
    owners: dict[int, int] = {}

    def seat(start: int) -> bool:
        """Breadth first, along a path of points that each move on to another row."""
        came_from: dict[int, tuple[int, int | None]] = {}
        queue: list[tuple[int, int | None]] = [(start, None)]
        for i, left in queue:
            for j in distances[i]:
                if j in came_from:
                    continue
                came_from[j] = i, left
                if j in owners:
                    queue.append((owners[j], j))
                    continue
                row: int | None = j
                while row is not None:
                    owners[row], row = came_from[row]
                return True
        return False

    nearest_first = sorted(distances, key=lambda i: min(distances[i].values(), default=0))
    far = {*range(len(points))}.difference(close)
    return sorted([*far, *(i for i in nearest_first if not seat(i) and i not in excused)])
