"""One model, with the points at which its claims get tested."""

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, partial
from itertools import combinations, islice, product
from typing import Any, TypeAlias, TypeVar

from rvf_exact.claims.definitions import Definitions
from rvf_exact.errors import InputError
from rvf_exact.functions.dual import DualPolyhedron, dual
from rvf_exact.functions.piecewise import PiecewiseAffine
from rvf_exact.functions.result import Result, require_complete
from rvf_exact.functions.value_function import ValueFunction
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import PLAIN, cell_text
from rvf_exact.geometry.rational import IntegerVector, Vector, along, exact_text, unit
from rvf_exact.model.box import search_box
from rvf_exact.model.expression import Constraint
from rvf_exact.model.model import Model, Part, minimised
from rvf_exact.model.problem import Problem
from rvf_exact.model.standard import StandardForm
from rvf_exact.queries.bounding import bounding_function
from rvf_exact.queries.equality import equality_value_function
from rvf_exact.reference.integer_parts import feasible_parts
from rvf_exact.run import Slice
from rvf_exact.solving import solve, toolkit

T = TypeVar("T")
Case: TypeAlias = dict[str, str] | None
"""The outcome of one test: None, or a counterexample."""

MAX_PARTS = 2000


class Untestable(Exception):
    """The claim cannot be tried on this model; the message says why."""


@dataclass(frozen=True)
class Claim:
    """``reference`` is its place in the PDF of July 2024, and ``function`` implements it."""

    id: str
    statement: str
    reference: str
    function: str
    check: Callable[["ProbedModel"], Iterable[Case]]


class Claims(list[Claim]):
    def add(
        self, label: str, reference: str, function: str, alias: bool = False
    ) -> Callable[[T], T]:
        """Decorates a check, whose docstring opens with the statement.

        If a paragraph "Corrected:" follows, the check takes ``printed`` to tell which form to try.
        With ``alias`` it holds as printed, and programs also know it by an id with ``/corrected``.
        """

        def register(check: Any) -> Any:
            printed, *more = (" ".join(p.split()) for p in (check.__doc__ or "").split("\n\n"))
            forms = [(printed, check)] * (1 + alias)
            if more and (corrected := more[0].removeprefix("Corrected: ")) != more[0]:
                forms = [(t, partial(check, printed=t is printed)) for t in (printed, corrected)]
            for name, (text, form) in zip((label, f"{label}/corrected"), forms, strict=False):
                self.append(Claim(name, text, reference, function, form))
            return check

        return register


def case(holds: bool, **witness: object) -> Case:
    return None if holds else {key: _text(value) for key, value in witness.items()}


def _text(value: object) -> str:
    if isinstance(value, Cell):
        return cell_text(value, [f"u{k + 1}" for k in range(value.dimension)], PLAIN)
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_text, value))})"
    if isinstance(value, Fraction | float | int) and not isinstance(value, bool):
        return exact_text(value)
    return str(value).lower() if isinstance(value, bool) else str(value)


@dataclass(frozen=True, eq=False)
class ProbedModel:
    """``effort`` is the number of points for each claim. The model is minimised and bounded."""

    model: Model
    effort: int
    seed: int = 0

    @staticmethod
    def of(model: Model, effort: int, seed: int = 0) -> "ProbedModel":
        """Where there are infinitely many integer parts, keep to a box that holds the frontier."""
        probed = ProbedModel(minimised(model), effort, seed)
        if require_complete(probed.result).status == "infeasible":
            raise InputError("the model is infeasible, so there is nothing to check")
        problem, box = probed.problem, search_box(probed.problem, toolkit().simplex)
        if box.keeps_every_part(problem.integers):
            return probed
        pairs = zip(problem.columns[: problem.integers], box.bounds, strict=False)
        rows = (*model.constraints, *(Constraint(((v, Fraction(1)),), *b) for v, b in pairs))
        return ProbedModel(Model(probed.model.objectives, rows, model.variables), effort, seed)

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.model)

    @property
    def size(self) -> int:
        """The length of ζ."""
        return len(self.model.objectives) - 1

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        box = search_box(self.problem, toolkit().simplex)
        found = feasible_parts(
            toolkit().relaxation(self.problem, box.bounds), self.problem.integers
        )
        parts = tuple(islice(found, MAX_PARTS + 1))
        if len(parts) > MAX_PARTS:
            raise InputError(
                f"claims are checked by brute force, on at most {MAX_PARTS} integer parts"
            )
        return parts

    @cached_property
    def slices(self) -> dict[Part, Slice]:
        return {found.part: found for found in toolkit().slicer(self.problem).slices(self.parts)}

    @cached_property
    def definitions(self) -> Definitions:
        return Definitions(self.problem, self.parts)

    @cached_property
    def equality_definitions(self) -> Definitions:
        return Definitions(self.problem, self.parts, equality=True)

    @cached_property
    def result(self) -> Result:
        return solve(self.model)

    @cached_property
    def run(self) -> Result:
        """That of the RVF Algorithm."""
        return solve(self.model, method="cutting-plane")

    @cached_property
    def is_bounded(self) -> bool:
        """Whether the model meets the paper's assumption that X_MO is bounded."""
        relaxation, columns = self.problem.relaxation(), range(len(self.problem.columns))
        return all(relaxation.minimize({j: s}) == "optimal" for j in columns for s in (1, -1))

    @property
    def z(self) -> ValueFunction:
        return self.result.value_function

    @cached_property
    def equality_form(self) -> PiecewiseAffine:
        try:
            return equality_value_function(self.model)
        except InputError:
            raise Untestable("the equality form is unbounded") from None

    def bounding(self, part: Part) -> PiecewiseAffine:
        return self._bounding(part)

    @cached_property
    def _bounding(self) -> Callable[[Part], PiecewiseAffine]:
        return cache(partial(bounding_function, self.model))

    def solutions(self, part: Part) -> Iterator[Vector]:
        """Feasible solutions with this part, efficient or not."""
        simplex = self.problem.relaxation()
        simplex.set_bounds({j: (value, value) for j, value in enumerate(part)})
        for variable, sign in product(self.problem.objective_variables, (1, -1)):
            simplex.minimize({variable: sign})
            yield simplex.solution()

    @cached_property
    def form(self) -> StandardForm:
        return StandardForm.of(self.problem)

    @cached_property
    def dual(self) -> DualPolyhedron:
        if (polyhedron := dual(self.model)).is_large:
            raise Untestable("the dual polyhedron is too large to enumerate")
        return polyhedron

    def sample(self, items: Iterable[T], most: int) -> list[T]:
        """A seeded choice that keeps the order."""
        pool = list(dict.fromkeys(items))
        chosen = random.Random(self.seed).sample(range(len(pool)), min(most, len(pool)))
        return [pool[i] for i in sorted(chosen)]

    def aimed(self, function: PiecewiseAffine, most: int) -> list[Vector]:
        """Half are corners of pieces; the rest are on edges, inside, or just off a corner."""
        cells = [piece.cell for piece in function.pieces]
        corners = sorted({vertex for cell in cells for vertex in cell.vertices})
        inside = [cell.interior_point() for cell in cells]
        for cell in cells:
            inside += [midpoint(a, b) for a, b in combinations(cell.vertices, 2)]
            inside += [along(v, Fraction(99), ray) for v in cell.vertices[:1] for ray in cell.rays]
        off = [along(v, Fraction(1, 97), d) for v in corners for d in self.axes]
        shares = ((corners, most // 2), (inside, most // 3), (off, most // 6))
        return [
            *dict.fromkeys(p for pool, share in shares for p in self.sample(pool, max(1, share)))
        ]

    @cached_property
    def points(self) -> list[Vector]:
        """Aimed at z, at a few slices in case z has lost one, and once outside the domain."""
        corners = [vertex[1:] for found in self.slices.values() for vertex in found.image.vertices]
        outside = tuple(min(axis) - 1 for axis in zip(*corners, strict=True))
        others = self.sample(corners, self.effort // 4)
        return [*dict.fromkeys([*self.aimed(self.z, self.effort), *others, outside])]

    def graph(self) -> Iterator[tuple[Vector, Fraction]]:
        """The aimed points that are in the domain, with z by its definition."""
        for zeta in self.points:
            if isinstance(value := self.definitions.value(zeta), Fraction):
                yield zeta, value

    @cached_property
    def part_points(self) -> list[tuple[Part, Vector]]:
        """Points aimed at single bounding functions."""
        parts = self.sample(self.parts, max(2, self.effort // 8))
        most = max(4, 2 * self.effort // len(parts))
        return [(part, zeta) for part in parts for zeta in self.aimed(self.bounding(part), most)]

    @cached_property
    def axes(self) -> list[IntegerVector]:
        return [unit(self.size, k, sign) for k in range(self.size) for sign in (-1, 1)]

    @cached_property
    def directions(self) -> list[IntegerVector]:
        slanted = (d for d in islice(product((1, -1, 2), repeat=self.size), 81) if self.size > 1)
        return [*self.axes, *self.sample(slanted, self.effort // 4)]


def midpoint(first: Sequence[Fraction], second: Sequence[Fraction]) -> Vector:
    return tuple((a + b) / 2 for a, b in zip(first, second, strict=True))
