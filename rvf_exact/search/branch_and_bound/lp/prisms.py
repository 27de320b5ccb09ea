"""A node's LP for a function: how deep its relaxation reaches into a prism under the incumbent."""

import math
from fractions import Fraction

import numpy as np

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Vector, dot, integer_dot, scaled
from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.lp.dual_bounds import DualBound
from rvf_exact.search.branch_and_bound.lp.relaxations import FloatRelaxation
from rvf_exact.search.lp.highs import Floats, rough

_INSET = 1e-5  # of a width. A solution on an open wall shows nothing


class Chart:
    """From a cost and parameters to the form's coordinates, and back for inequalities."""

    def __init__(self, form: IntegerForm) -> None:
        assert form.source.graph is not None
        basis, constants = form.source.graph.basis, form.source.constants
        self.rows = [
            tuple(scale * a for a in (*basis[k], -constants[k]))
            for k, scale in zip(form.axes, form.scales, strict=True)
        ]
        self.floors = [
            Condition.of([-a for a in row], "<=", -constant)
            for k, (row, constant) in enumerate(zip(basis, constants, strict=True))
            if k not in form.axes
        ]
        """What the constant objectives say."""
        entries, self._denominator = scaled([a for row in self.rows for a in row])
        self._columns = [entries[j :: len(self.rows[0])] for j in range(len(self.rows[0]))]
        self.units = [
            min(
                (w / abs(a) for a, w in zip(column, form.widths, strict=True) if a),
                default=Fraction(1),
            )
            for column in [*zip(*self.rows, strict=True)][:-1]
        ]
        """A step in the cost or a parameter that moves some objective by its width."""

    def image(self, point: Vector) -> Vector:
        return tuple(dot(row, (*point, 1)) for row in self.rows)

    def at_least(self, cut: DualBound, bound: Fraction) -> Condition:
        weights = cut.weights.tolist()
        row = [-bound.denominator * integer_dot(weights, column) for column in self._columns]
        row[-1] += bound.numerator * self._denominator
        return Condition(tuple(row))


class PrismRelaxation(FloatRelaxation):
    """The least t such that a solution is at least as good as a point of the prism, raised by t.

    That point is in further columns, and the prism in further rows, which are rewritten.
    """

    def __init__(self, form: IntegerForm, chart: Chart) -> None:
        super().__init__(form, [0] * form.size)
        self._units, self._step, count = chart.units, len(form.bounds), len(chart.units)
        rows = list(zip(chart.rows, self._scales, strict=False))
        for j, size in enumerate(chart.units):
            self.proposer.add_column([rough(-row[j] * size / scale) for row, scale in rows])
        self.proposer.limit_first_rows([rough(row[-1] / scale) for row, scale in rows])
        # A prism without a top gets one that the objectives cannot fall below for ever.
        shares = [
            [a / width for a in row] for row, width in zip(chart.rows, form.widths, strict=True)
        ]
        total = [sum(column) for column in zip(*shares, strict=True)]
        level = sum(a / width + 2 for a, width in zip(form.ideal, form.widths, strict=True))
        self._lid = Condition.of(total[:count], "<=", level - total[-1])
        self._known: dict[Cell, list[tuple[dict[int, float], float]]] = {}

    def solve_in(self, prism: Cell, has_top: bool) -> tuple[Floats | None, DualBound | None]:
        if prism not in self._known:
            rows = (*[self._lid] * (not has_top), *prism.inequalities())
            self._known[prism] = [self._row(row, i == 0) for i, row in enumerate(rows)]
        self.proposer.set_last_rows(self._known[prism])
        values, cut = self._confirmed(self.proposer.solve())
        if values is not None:
            values = values[: self._step + 1]
            values[-1] = values[-1] if has_top else -math.exp(-np.arcsinh(values[-1]))
        return values, cut

    def _row(self, condition: Condition, is_top: bool) -> tuple[dict[int, float], float]:
        entries = [a * size for a, size in zip(condition.row, self._units, strict=False)]
        norm = (is_top and entries[0]) or max(map(abs, entries)) or Fraction(1)
        row = {j: rough(a / norm) for j, a in enumerate(entries, self._step + 1)}
        inset = _INSET * (condition.relation == "<" and not is_top)
        return row | {self._step: -1.0 * is_top}, rough(-condition.row[-1] / norm) - inset
