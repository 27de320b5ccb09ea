"""Cone conversion by cddlib."""

from collections.abc import Sequence

import cdd
import cdd.gmp

from rvf_exact.geometry.rational import IntegerVector, primitive, unit, unlimited_digits


def generators(
    dimension: int, inequalities: Sequence[IntegerVector], equations: Sequence[IntegerVector]
) -> tuple[list[IntegerVector], list[IntegerVector]]:
    # cddlib reads [b, a] as b + a·x >= 0. The row 1 >= 0 keeps the dimension if no other does.
    rows = [[0, *(-a for a in row)] for row in (*equations, *inequalities)]
    rows.append([*unit(dimension + 1, 0)])
    with unlimited_digits():
        matrix = cdd.gmp.matrix_from_array(
            rows, lin_set=set(range(len(equations))), rep_type=cdd.RepType.INEQUALITY
        )
        output = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix))
        found, linear = output.array, output.lin_set
    directions = [(i in linear, primitive(row[1:])) for i, row in enumerate(found) if not row[0]]
    return [d for line, d in directions if not line], [d for line, d in directions if line]
