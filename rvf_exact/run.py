"""What every method is given, and what it gives back."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, TypeAlias

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Interval, Vector, span
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.linear.simplex import LinearProgram, MakeLp
from rvf_exact.model.model import Part, Solution
from rvf_exact.model.problem import Problem

Status = Literal["complete", "partial", "infeasible", "unbounded"]
Error: TypeAlias = Callable[[Vector], Extended]
"""For a positive direction d, a proved t: the slices hold y + t·d, for every feasible y."""


@dataclass(frozen=True)
class Slice:
    """An integer part and its upper image, which is the epigraph of its bounding function."""

    part: Part
    image: UpperImage


class Slicer(ABC):
    """Solves the slices of one problem: the LPs that remain when an integer part is fixed."""

    @abstractmethod
    def slice(self, part: Part) -> Slice | None:
        """None if the part is infeasible."""

    @abstractmethod
    def solution(self, part: Part, limit: Sequence[Fraction]) -> Solution | None:
        """A solution with this part whose minimised image is at most the limit.

        Where the objectives are bounded, nothing else in the slice dominates it.
        """

    def walk(self, found: Slice) -> Iterator[tuple[Vector, dict[int, Fraction]]]:
        """If it has a quick way: each vertex, with the columns that change to reach it."""
        return iter(())

    def slices(self, parts: Iterable[Part]) -> list[Slice]:
        return [found for found in map(self.slice, parts) if found is not None]


@dataclass(frozen=True)
class Toolkit:
    """The steps that methods share. The reference has plain ones, and the search fast ones."""

    simplex: MakeLp
    slicer: Callable[[Problem], Slicer]
    minimal_description: Callable[[Sequence[Slice]], list[Slice]]
    nondominated_cells: Callable[[Sequence[Slice]], Iterator[tuple[Part, Cell]]]

    def relaxation(
        self, problem: Problem, bounds: Sequence[Interval] | None = None
    ) -> LinearProgram:
        return problem.relaxation(bounds, self.simplex)


@dataclass(frozen=True)
class Guarantee:
    """A bound on the error of a partial result.

    ``theta``: the upper approximation, capped at U, is within ``bound`` of z at every ζ.
    ``epsilon``: the description's slices come within ``bound`` of every feasible point, in all
    objectives at once.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1), method="cutting-plane", max_iterations=2)
    >>> result.guarantee
    Guarantee(kind='theta', bound=Fraction(3940, 17))
    """

    kind: Literal["theta", "epsilon"]
    bound: Extended


@dataclass(frozen=True)
class Iteration:
    """One subproblem of the RVF Algorithm: its supremum θ, where, and the part that it adds.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1), method="cutting-plane")
    >>> result.trace[1].theta, result.trace[1].attained, result.trace[1].integer_part
    (Fraction(3940, 17), False, (1, 0))
    """

    theta: Fraction
    attained: bool
    zeta: Vector | None
    integer_part: Part | None
    point: Vector | None = field(default=None, compare=False)
    """A point of that part that is proved nondominated."""


@dataclass(frozen=True)
class Progress:
    """A running search's ``steps`` and ``parts`` so far, with ``guarantee()`` and ``gap()``.

    >>> import rvf_exact as rvf
    >>> states = []
    >>> _ = rvf.solve(rvf.paper_example(1), progress=states.append)
    >>> states[-1].parts
    4
    """

    steps: int
    parts: int
    guarantee: Callable[[], Guarantee]
    gap: Callable[[], Extended] = lambda: math.inf
    _outcome: "Callable[[], Outcome] | None" = None


@dataclass(frozen=True)
class OpenNode:
    """Bounds on the integer variables, and the corners below which it is not yet searched."""

    lower: Part
    upper: Part
    zones: tuple[tuple[Extended, ...], ...]


@dataclass(frozen=True)
class SearchState:
    """All that branch and bound needs to go on: its box, what it found, and what is open.

    ``totals`` are sums of integer variables. A node's bounds list those first.
    """

    bounds: tuple[Interval, ...]
    slices: tuple[Slice, ...]
    nodes: tuple[OpenNode, ...]
    totals: tuple[tuple[tuple[int, int], ...], ...] = ()


@dataclass(frozen=True)
class Control:
    """``max_steps`` counts parts, subproblems or nodes, according to the method.

    ``upper_bound`` is the user's U in minimised form. ``save`` is offered the state after each
    step, and told when it is the last.
    """

    max_steps: int | None = None
    report: Callable[[Progress], None] = lambda _: None
    upper_bound: Fraction | None = None
    executor: Executor | None = None
    jobs: int = 1
    rays: bool = False
    resume: SearchState | None = None
    save: Callable[[Callable[[], SearchState], bool], None] = lambda *_: None

    def exhausted(self, steps: int) -> bool:
        return self.max_steps is not None and steps >= self.max_steps


@dataclass(frozen=True)
class Outcome:
    """Slices that cover the frontier, unless there is a guarantee: then the run stopped early."""

    slices: Sequence[Slice]
    guarantee: Guarantee | None = None
    trace: tuple[Iteration, ...] = ()
    upper_bound: Fraction | None = None
    unbounded: tuple[str, ...] = ()
    error: Error | None = None
    """For a stopped run. Without it, the entry point falls back on the ideal point."""
    method: str = ""
    """The entry point fills this in, unless the method handed its work to another."""

    @property
    def status(self) -> Status:
        if self.guarantee is not None:
            return "partial"
        return "complete" if self.slices else "unbounded" if self.unbounded else "infeasible"


def error_from_ideal(slices: Sequence[Slice], ideal: Vector) -> Error:
    """The crudest bound: no feasible point is better than the relaxation's ideal point."""

    def error(direction: Vector) -> Extended:
        nearest = min((s.image.distance(ideal, direction) for s in slices), default=math.inf)
        return max(nearest, Fraction(0))

    return error


def guarantee_of(error: Error, objectives: int) -> Guarantee:
    return Guarantee("epsilon", error((Fraction(1),) * objectives))


def ranges_of(points: Iterable[Vector]) -> Vector:
    """The width of some points in each objective, or 1 where that is 0."""
    return tuple(high - low or Fraction(1) for low, high in map(span, zip(*points, strict=True)))
