"""The point of a polyhedron that is nearest to a given one, in the Euclidean norm."""

from collections.abc import Sequence
from fractions import Fraction

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.rational import Vector, along, dot


def nearest_point(inequalities: Sequence[Condition], point: Vector) -> Vector:
    """The inequalities are taken as weak, and must have a solution."""

    def projected(start: Vector, count: int, normals: Sequence[Vector]) -> Vector:
        """Seidel's recursion: if the answer so far breaks an inequality, the next one is on it.

        ``normals`` are orthogonal, and span the hyperplanes that the answer must stay on.
        """
        best = start
        for i, row in enumerate(condition.row for condition in inequalities[:count]):
            if dot(row[:-1], best) + row[-1] > 0:
                normal = tuple(map(Fraction, row[:-1]))
                for other in normals:
                    normal = along(normal, -dot(normal, other) / dot(other, other), other)
                step = -(dot(row[:-1], start) + row[-1]) / dot(normal, normal)
                best = projected(along(start, step, normal), i, [*normals, normal])
        return best

    return projected(point, len(inequalities), [])
