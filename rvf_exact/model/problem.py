"""The form that the algorithms see. Senses, constants and the window are handled here, once."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from operator import itemgetter

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import (
    Extended,
    Interval,
    Number,
    Vector,
    affine,
    counted,
    dot,
    exact_text,
    extended,
    listed,
    scaled,
    signed,
    unit,
    vector,
)
from rvf_exact.linear.simplex import LinearProgram, MakeLp, Simplex, dense, sparse
from rvf_exact.model.expression import Constraint, Objective, Terms, Variable
from rvf_exact.model.model import Model, Part, Solution, within

Window = tuple[Extended, ...]
"""The worst value of interest for each objective after the first, in its own sense."""


@dataclass(frozen=True)
class Graph:
    """Of a problem that stands for a function of parameters, on a ``window``.

    Objective i is ``basis[i]`` times the minimised cost and the parameters. The last ``balanced``
    ones add up to 0.
    """

    basis: tuple[Vector, ...]
    balanced: int
    window: Cell

    @cached_property
    def _is_all_balanced(self) -> bool:
        """Then one solution says nothing of other parameters than its own."""
        size = self.window.dimension + 1
        return self.balanced == size and all(self.basis[k] == unit(size, k) for k in range(size))

    def epigraph(self, image: Cell) -> Cell:
        """An upper image, over the cost and the parameters."""
        size, closure = self.window.dimension + 1, image.closure
        if self._is_all_balanced and min(map(min, closure.directions)) >= 0:
            (*point, scale), *others = closure.points
            if not others and self.window.holds_at((*point[1:size], scale)):  # spares a conversion
                return Cell.point(affine((*point[:size], scale)))._raised()
        walls = (Condition((0, *c.row)) for c in self.window.constraints)
        rows = [(*row, Fraction(0)) for row in self.basis]
        return image.pulled_back(size, rows).where(walls).reduced()


@dataclass(frozen=True)
class Problem:
    """Minimise ``objectives·x + constants``, with the integer variables as the first columns."""

    model: Model
    upto: Window | None
    columns: tuple[Variable, ...]
    objectives: tuple[Vector, ...]
    constants: Vector
    rows: tuple[tuple[tuple[int, Fraction], ...], ...]
    """Each row's nonzero entries with their columns, in ascending order."""
    row_bounds: tuple[Interval, ...]
    graph: Graph | None = None

    @staticmethod
    def of(model: Model, upto: Number | Iterable[Number] | None = None) -> "Problem":
        if not isinstance(model, Model):
            raise InputError(f"expected a Model, such as read() gives, not {quoted(model)}")
        window = None if upto is None else _window(model, upto)
        columns = tuple(sorted(model.variables, key=lambda variable: not variable.integer))
        position = {variable: j for j, variable in enumerate(columns)}

        def row(terms: Terms, sign: int = 1) -> tuple[tuple[int, Fraction], ...]:
            entries = ((position[v], a if sign > 0 else -a) for v, a in terms if a)
            return tuple(sorted(entries, key=itemgetter(0)))

        goals = zip(model.objectives, model.signs, strict=True)
        constraints = (*model.constraints, *window_rows(model, window or ()))
        return Problem(
            model,
            window,
            columns,
            tuple(dense(row(goal.terms, sign), len(columns)) for goal, sign in goals),
            signed(model.signs, (objective.constant for objective in model.objectives)),
            tuple(row(constraint.terms) for constraint in constraints),
            tuple((constraint.lower, constraint.upper) for constraint in constraints),
        )

    @cached_property
    def integers(self) -> int:
        return sum(variable.integer for variable in self.columns)

    @cached_property
    def dense_rows(self) -> tuple[Vector, ...]:
        """For the routes that suit only small models."""
        return tuple(dense(row, len(self.columns)) for row in self.rows)

    @cached_property
    def bounds(self) -> tuple[Interval, ...]:
        return tuple((variable.lower, variable.upper) for variable in self.columns)

    @property
    def objective_variables(self) -> range:
        """Where the objectives stand among the variables of :meth:`relaxation`."""
        start = len(self.columns) + len(self.rows)
        return range(start, start + len(self.objectives))

    def lattice_step(self, objective: int) -> Fraction | None:
        """The least difference between two values of an objective in integer variables only."""
        costs = self.objectives[objective]
        if any(costs[self.integers :]) or not any(costs):
            return None
        integers, denominator = scaled(costs)
        return Fraction(math.gcd(*integers), denominator)

    def relaxation(
        self, bounds: Sequence[Interval] | None = None, make_lp: MakeLp = Simplex
    ) -> LinearProgram:
        """The LP relaxation, with the objectives, less their constants, as the last rows."""
        free = [(None, None)] * len(self.objectives)
        columns = self.bounds if bounds is None else bounds
        return make_lp(
            [*self.rows, *map(sparse, self.objectives)], [*columns, *self.row_bounds, *free]
        )

    def image(self, x: Sequence[Fraction | int]) -> Vector:
        return tuple(dot(c, x) + d for c, d in zip(self.objectives, self.constants, strict=True))

    def solution(self, x: Sequence[Fraction | int]) -> Solution:
        """The way back to the user's names and order."""
        return {name: Fraction(x[j]) for name, j in self._places}

    @cached_property
    def _places(self) -> list[tuple[str, int]]:
        columns = {variable.name: j for j, variable in enumerate(self.columns)}
        return [(variable.name, columns[variable.name]) for variable in self.model.variables]

    def part(self, values: Number | Iterable[Number]) -> Part:
        """A user's integer part, checked for its length and for whole numbers."""
        exact = vector(values, self.integers, "an integer part")
        for value in exact:
            if value.denominator != 1:
                raise InputError(f"an integer part cannot hold {quoted(exact_text(value))}")
        return tuple(map(int, exact))

    def respects_bounds(self, part: Part) -> bool:
        pairs = zip(part, self.columns, strict=False)
        return all(within(value, v.lower, v.upper) for value, v in pairs)


def feasibility_problem(problem: Problem) -> Problem:
    """The same feasible set, with the one objective 0."""
    model = problem.model
    rows = (*model.constraints, *window_rows(model, problem.upto or ()))
    return Problem.of(Model([Objective(())], rows, model.variables))


def _window(model: Model, upto: Number | Iterable[Number]) -> Window:
    window, signs = tuple(map(extended, listed(upto))), model.signs[1:]
    if len(window) != len(signs):
        raise InputError(
            f"upto needs {counted(len(signs), 'number')}, one for each objective after the first, "
            f"not {len(window)}"
        )
    if any(limit == -sign * math.inf for limit, sign in zip(window, signs, strict=True)):
        raise InputError("for no limit in upto, use inf if minimised and -inf if maximised")
    return window


def window_rows(model: Model, window: Sequence[Extended], first: int = 1) -> list[Constraint]:
    """Rows that keep each objective, from the ``first`` on, no worse than its limit."""
    rows = []
    for objective, limit in zip(model.objectives[first:], window, strict=False):
        if isinstance(limit, Fraction):
            side = limit - objective.constant
            limits = (None, side) if objective.sense == "min" else (side, None)
            rows.append(Constraint(objective.terms, *limits))
    return rows
