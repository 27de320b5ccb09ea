"""What solving a model gives."""

import html
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from rvf_exact.errors import InputError, quoted
from rvf_exact.frozen import FrozenDict
from rvf_exact.functions.frontier import Frontier
from rvf_exact.functions.piecewise import PiecewiseAffine
from rvf_exact.functions.table import Entry, Rows, as_float, frontier_table, table_html
from rvf_exact.functions.value_function import ValueFunction, value_function_of
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Extended, Vector, unit
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Model, Part
from rvf_exact.model.problem import Problem, Window
from rvf_exact.run import Guarantee, Iteration, Slice, Slicer, Status


@dataclass(frozen=True, repr=False)
class Result:
    """A model's frontier and a minimal description of its value function.

    Look at ``status`` first. If it is ``partial``, the frontier is attainable but may be
    dominated or incomplete, and ``guarantee`` bounds the error.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> result.status, result.description
    ('complete', ((0, 0), (0, 1), (1, 0), (1, 1)))
    >>> result.table()[0]["zeta"]
    -57.666666666666664
    """

    status: Status
    method: str
    description: tuple[Part, ...]
    frontier: Frontier
    trace: tuple[Iteration, ...] = ()
    upper_bound: Fraction | None = None
    """The U of the RVF Algorithm, in the first objective's own sense."""
    guarantee: Guarantee | None = None
    unbounded_objectives: tuple[str, ...] = ()
    """Those that can improve without end. With ``rays``, such a result can still be complete."""
    gap: Extended | None = None
    """If partial: the cells, made better by ``gap`` × ``ranges``, match every feasible point."""
    ranges: Vector | None = None
    """If partial: the width of the listed cells in each objective, or 1 where that is 0."""
    efficient_parts: tuple[Part, ...] | None = None
    """With ``all_parts``: each part that attains a nondominated point. If partial, only some."""
    _slices: tuple[Slice, ...] | None = field(default=None, compare=False, kw_only=True)

    @property
    def model(self) -> Model:
        return problem_of(self).model

    @property
    def upto(self) -> Window | None:
        return problem_of(self).upto

    @property
    def rests_on(self) -> str | None:
        """The outside solver on whose word no point is missing, or None if all is our own proof."""
        claims_all = self.status != "unbounded" and not self.gap
        return "CP-SAT" if self.method == "cp-sat" and claims_all else None

    @cached_property
    def value_function(self) -> ValueFunction:
        """z. A partial or unbounded result has none."""
        return value_function_of(
            problem_of(self), slices_of(require_complete(self)), self.frontier._slicer
        )

    @cached_property
    def upper_approximation(self) -> PiecewiseAffine:
        """The best of the description's bounding functions, capped at U if the run had one."""
        signs = self.model.signs
        epigraphs = [candidate.image.cell for candidate in slices_of(self)]
        if self.upper_bound is not None:
            cap = Condition.of(unit(len(signs), 0, -1), "<=", -signs[0] * self.upper_bound)
            epigraphs.append(Cell(len(signs), (cap,)))
        return PiecewiseAffine(signs, tuple(epigraphs), self.upto)

    @cached_property
    def regions(self) -> dict[Part, Region[Cell]]:
        """The stability region of each part of the description."""
        return FrozenDict(
            {part: self.value_function.stability_region(part) for part in self.description}
        )

    @cached_property
    def _solved_slices(self) -> Sequence[Slice]:
        """A result that was read from a file solves its slices again."""
        if self._slices is not None:
            return self._slices
        return tuple(slicer_of(self).slices(self.description))

    def table(self, *, exact: bool = False, sample: int | None = None) -> list[dict[str, Entry]]:
        """A row for each vertex of each cell: the objectives, marks, and each variable's value.

        ``pandas.DataFrame`` takes the list as it is. Numbers are floats, or with ``exact``
        fractions. With ``sample``, the rows are so many evenly spread points instead.
        """
        titles, rows = table_of(self, None if sample is None else self.frontier._spread(sample))
        return [
            dict(zip(titles, row if exact else map(as_float, row), strict=True)) for row in rows
        ]

    def _repr_html_(self) -> str:
        heading = f"<p>{html.escape(repr(self)[1:-1])}</p>"
        if any(cell.directions for cell in self.frontier):
            return f"{heading}<pre>{html.escape(repr(self.frontier))}</pre>"
        return heading + table_html(*table_of(self))

    def __repr__(self) -> str:
        status = self.status + f" on {self.rests_on}'s word" * bool(self.rests_on)
        return f"<Result {status}: {len(self.frontier)} cells, {len(self.description)} parts>"


def problem_of(result: Result) -> Problem:
    return result.frontier._problem


def slices_of(result: Result) -> Sequence[Slice]:
    return result._solved_slices


def table_of(result: Result, points: Sequence[Vector] | None = None) -> tuple[list[str], Rows]:
    return frontier_table(result.frontier, result.description, lambda: slices_of(result), points)


def slicer_of(result: Result) -> Slicer:
    return result.frontier._slicer(problem_of(result))


def reliance(result: Result) -> list[str]:
    """The sentence, if any, that must go with whatever is said of this result."""
    text = f"That no point is missing rests on {result.rests_on}'s word, not on our own arithmetic."
    return [text] if result.rests_on else []


def require_fitting_status(result: Result) -> Result:
    """For a result that may have been edited."""
    has_parts, has_rays = bool(result.frontier or result.description), result.unbounded_objectives
    fits = {
        "complete": bool(result.frontier or has_rays),
        "infeasible": not has_parts and not has_rays,
        "unbounded": not has_parts and bool(has_rays),
        "partial": True,
    }
    if not fits[result.status]:
        raise InputError(f"the status {result.status} does not fit the result's cells and parts")
    return result


def telling_gap(result: Result) -> Fraction | None:
    """A partial result's gap, unless its cells are too few for a share of them to mean much."""
    corners = {vertex for cell in result.frontier for vertex in cell.vertices}
    return (
        result.gap if isinstance(result.gap, Fraction) and result.gap <= 1 < len(corners) else None
    )


def unbounded_advice(
    model: Model, names: Sequence[str], tried_rays: bool = False, tried_window: bool = False
) -> str:
    cause = f"objective {' and '.join(map(quoted, names))} can improve without end"
    ways = ["give the variables bounds"]
    if len(names) == 1 < len(model.objectives) and not (
        tried_window and names[0] == model.objective_names[0]
    ):
        first = "make it the first with --first and " * (names[0] != model.objective_names[0])
        ways.insert(0, f"{first}limit the other objectives with --upto")
    if tried_rays:
        cause += ", and --rays cannot take infinitely many integer parts"
    else:
        ways.insert(0, "solve with --rays (for finitely many integer parts)")
    return f"{cause}; {', or '.join(ways)}"


def require_bounded(result: Result, purpose: str) -> Result:
    if result.unbounded_objectives:
        cause = f"{purpose} needs bounded objectives, and cannot take a result with rays"
        raise InputError(f"{cause}; give the variables bounds, or solve a window with --upto")
    return result


def require_complete(result: Result) -> Result:
    if result.status == "unbounded":
        raise InputError(unbounded_advice(result.model, result.unbounded_objectives))
    if result.status == "partial":
        raise InputError("the result is partial; it has only an upper_approximation")
    return result
