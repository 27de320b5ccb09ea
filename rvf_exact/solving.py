"""The one entry point: settle boundedness, run a method, and build the result."""

import importlib
import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.formats.checkpoint import with_checkpoint
from rvf_exact.formats.text import PathLike
from rvf_exact.functions.frontier import frontier_of
from rvf_exact.functions.partial import corner_cells, error_of_corners
from rvf_exact.functions.result import (
    Result,
    problem_of,
    require_bounded,
    require_complete,
    slices_of,
)
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Number, Vector, extended, rational
from rvf_exact.geometry.region import Region
from rvf_exact.model.expression import Constraint, Objective
from rvf_exact.model.model import Model, Part
from rvf_exact.model.problem import Problem, feasibility_problem
from rvf_exact.reference.method import run_with_rays
from rvf_exact.run import (
    Control,
    Guarantee,
    Outcome,
    Progress,
    Slice,
    Toolkit,
    error_from_ideal,
    guarantee_of,
    ranges_of,
)
from rvf_exact.stopping import (
    Stopped,
    catching_interrupt,
    poll,
    stop_at,
    stop_when,
    was_interrupted,
)

METHODS = {
    "auto": "rvf_exact.search.auto",
    "reference": "rvf_exact.reference.method",
    "enumerate": "rvf_exact.search.enumeration",
    "cutting-plane": "rvf_exact.search.cutting_plane",
    "branch-and-bound": "rvf_exact.search.branch_and_bound.frontier",
    "cp-sat": "rvf_exact.search.cp_sat",
}
"""Each method's module, which has ``run(problem, ideal, control)`` and a ``TOOLKIT``.

It is imported only when it is used, so the reference loads nothing of the search.
"""

MOST_PARTS = 10_000
_SECONDS_TO_WRAP_UP = 0.9
_SHARE_TO_WRAP_UP = 0.1


def solve(
    model: Model,
    *,
    method: str = "auto",
    upto: Number | Iterable[Number] | None = None,
    rays: bool = False,
    all_parts: bool = False,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    gap: Number | None = None,
    upper_bound: Number | None = None,
    checkpoint: PathLike | None = None,
    executor: Executor | None = None,
    jobs: int = 2,
    progress: Callable[[Progress], None] | None = None,
    _most_reports: float = math.inf,
) -> Result:
    """Compute the frontier and a minimal description of the value function, exactly.

    ``upto`` keeps each objective after the first no worse than a limit. With ``rays``, a model
    with unbounded objectives is solved too, if it has finitely many integer parts. ``time_limit``
    (seconds), ``max_iterations``, Ctrl-C and SIGTERM each end the run with a result marked partial.
    So does reaching a proved ``gap``, which is a share of each objective's range.
    ``upper_bound`` is the RVF Algorithm's U. Branch and bound saves to ``checkpoint`` and resumes
    from it, and keeps ``jobs`` workers of an ``executor`` busy. ``all_parts`` also lists every
    efficient integer part, and makes the result partial if there are more than 10,000.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper=1)
    >>> n = rvf.binary("n")
    >>> rvf.solve(rvf.Model([rvf.minimize(2 * x + n), rvf.maximize(x + 2 * n)])).frontier
    [(0, 0) → (1, 1/2)) ∪ [(1, 2) → (3, 3)]
    """
    seconds = math.inf if time_limit is None else seconds_of(time_limit)
    deadline = time.monotonic() + seconds
    if method not in METHODS:
        raise InputError(f"--method is one of {', '.join(METHODS)}, not {quoted(method)}")
    if upper_bound is not None and method not in ("cutting-plane", "reference"):
        raise InputError("only the cutting-plane and reference methods take an upper bound")
    if (max_iterations or 0) < 0 or jobs < 1:
        raise InputError("a limit on iterations cannot be negative, nor jobs less than 1")
    if (wanted := None if gap is None else rational(gap)) is not None and wanted < 0:
        raise InputError("a gap cannot be negative")
    problem = Problem.of(model, upto)
    cap = None if upper_bound is None else model.signs[0] * rational(upper_bound)
    control = Control(max_iterations, upper_bound=cap, executor=executor, jobs=jobs, rays=rays)
    reports = count(1)

    def report(state: Progress) -> None:
        if progress is not None:
            progress(state)
        if next(reports) > _most_reports:
            raise Stopped

    control = replace(control, report=report)
    if checkpoint is not None:
        if method not in ("auto", "branch-and-bound"):
            raise InputError("only branch-and-bound takes a checkpoint")
        method, control = "branch-and-bound", with_checkpoint(control, checkpoint, problem)
    watch = _GapWatch(problem, wanted, control.report) if wanted else None
    with catching_interrupt():
        result = solve_until(
            problem, method, replace(control, report=watch or control.report), deadline
        )
        if watch and watch.reached:
            return replace(watch.reached, method=result.method)
        if all_parts and result.status in ("complete", "infeasible"):
            return _with_all_parts(require_bounded(result, "--all-parts"), control, deadline)
    return result


def _with_all_parts(result: Result, control: Control, deadline: float) -> Result:
    from rvf_exact.search.efficient_parts import efficient_parts

    cells = [cell.reflected(result.model.signs) for cell in result.frontier]
    parts, is_whole, exact = set[Part | None](), False, Guarantee("epsilon", Fraction(0))
    with suppress(Stopped), stop_at(deadline):
        for part in efficient_parts(problem_of(result), cells):
            if len(parts) == MOST_PARTS:
                raise Stopped
            parts.add(part)
            control.report(Progress(0, len(parts), lambda: exact))
        is_whole = None not in parts
    result = replace(result, efficient_parts=tuple(sorted(p for p in parts if p is not None)))
    ranges = ranges_of(vertex for cell in cells for vertex in cell.vertices)
    partial = replace(result, status="partial", guarantee=exact, gap=Fraction(0), ranges=ranges)
    return result if is_whole else partial


def corrected(doubtful: Result, own: Result) -> Result:
    """A result that rests on another solver's word gives way to ours, if that differs."""
    if own.status == "partial" or own.frontier == doubtful.frontier:
        return doubtful
    text = f"{doubtful.rests_on}'s frontier is wrong, so that of our own search takes its place"
    warnings.warn(text, InputWarning, stacklevel=2)
    return own


def seconds_of(time_limit: Number) -> float:
    if (seconds := extended(time_limit)) < 0:
        raise InputError("a time limit cannot be negative")
    return math.inf if seconds > sys.float_info.max else float(seconds)


class _GapWatch:
    """Stops a run once its result is good enough. It looks by count, so runs repeat exactly."""

    def __init__(
        self, problem: Problem, wanted: Fraction, report: Callable[[Progress], None]
    ) -> None:
        self._problem, self._wanted, self._report = problem, wanted, report
        self._count, self._next_look = 0, 1
        self.reached: Result | None = None

    def __call__(self, state: Progress) -> None:
        self._report(state)
        self._count += 1
        if self._count < self._next_look or state._outcome is None:
            return
        self._next_look += 1 + self._count // 4
        if state.gap() <= self._wanted and (outcome := state._outcome()).guarantee is not None:
            listed = _partial_result(self._problem, replace(outcome, method="auto"), math.inf)
            if listed.gap is not None and listed.gap <= self._wanted:
                self.reached = listed
                raise Stopped


def regions(model: Model, **options: Any) -> dict[Part, Region[Cell]]:
    """The stability region of each part of a minimal description: the ζ at which it is optimal.

    Options go to :func:`solve`.

    >>> import rvf_exact as rvf
    >>> rvf.regions(rvf.paper_example(1))[1, 0]
    [-173/3, -73/6) ∪ [-47/6, -1394/219]
    """
    return dict(require_complete(solve(model, **options)).regions)


def toolkit(method: str = "auto") -> Toolkit:
    tools: Toolkit = importlib.import_module(METHODS[method]).TOOLKIT
    return tools


def solve_until(
    problem: Problem, method: str, control: Control, deadline: float = math.inf
) -> Result:
    """The deadline, on the monotonic clock, and a signal both give a partial result."""
    start = time.monotonic()
    with stop_at(deadline):
        outcome = Outcome((), Guarantee("epsilon", math.inf), method=method)
        with suppress(Stopped):
            outcome = run_method(problem, method, control)
            if outcome.guarantee is None:
                return _result(problem, outcome)
        with stop_when(None):
            return _partial_result(problem, outcome, patience(time.monotonic() - start))


def solve_whole(model: Model, control: Control | None = None) -> Result:
    """For callers that have no use for a partial result: Ctrl-C interrupts them as usual."""
    problem = Problem.of(model)
    if (outcome := run_method(problem, "auto", control or Control())).guarantee is not None:
        raise Stopped
    return _result(problem, outcome)


def solve_under(model: Model, goals: Sequence[Objective], rows: Sequence[Constraint]) -> Result:
    """For these objectives instead of the model's, and under further rows."""
    return solve_whole(Model(goals, (*model.constraints, *rows), model.variables))


def result_of_parts(model: Model, parts: Iterable[Part]) -> Result:
    """For a bounded model whose feasible integer parts are known by construction."""
    problem = Problem.of(model)
    return _result(problem, Outcome(toolkit().slicer(problem).slices(parts), method="enumerate"))


def solved_within(model: Model, steps: float = math.inf, parts: float = math.inf) -> Result | None:
    """None if the search passes so many steps or parts. That is the same on every machine."""

    def watch(state: Progress) -> None:
        if state.steps > steps or state.parts > parts:
            raise Stopped

    with suppress(Stopped):
        return solve_whole(model, Control(sys.maxsize, watch))  # a limit asks for the tree
    poll()  # a stop from outside is not ours to swallow
    return None


def extended_result(partial: Result, slices: Sequence[Slice], seconds: float) -> Result:
    """A partial result with more slices, which took so long to find. Its gap holds for them too."""
    gap, ranges = partial.gap, partial.ranges

    def error(direction: Vector) -> Extended:
        if not isinstance(gap, Fraction) or ranges is None:
            return math.inf
        return gap * max(a / b for a, b in zip(ranges, direction, strict=True))

    if not slices:
        return partial
    problem, guarantee = problem_of(partial), guarantee_of(error, len(partial.model.objectives))
    outcome = Outcome([*slices_of(partial), *slices], guarantee, error=error, method="auto")
    return _partial_result(problem, outcome, patience(seconds))


def patience(seconds: float) -> float:
    return max(_SECONDS_TO_WRAP_UP, 0 if was_interrupted() else _SHARE_TO_WRAP_UP * seconds)


def is_bounded(problem: Problem) -> bool:
    """Whether the relaxation is feasible, and bounds every objective."""
    return -math.inf not in (_ideal_point(problem, toolkit()) or [-math.inf])


def run_method(problem: Problem, method: str, control: Control) -> Outcome:
    """A method sees only problems in which every objective is bounded below."""
    if (best := _ideal_point(problem, toolkit(method))) is None:
        return Outcome((), method=method)
    ideal = tuple(value for value in best if isinstance(value, Fraction))
    if len(ideal) == len(best):
        outcome: Outcome = importlib.import_module(METHODS[method]).run(problem, ideal, control)
        error = outcome.error or error_from_ideal(outcome.slices, ideal)
        if outcome.guarantee is None:
            error = _no_error
        return replace(outcome, method=outcome.method or method, error=error)
    names = zip(problem.model.objective_names, best, strict=True)
    unbounded = tuple(name for name, value in names if value == -math.inf)
    # With rational data, a ray of the relaxation is one of the model, if that is feasible.
    quickest = method if method == "reference" else "auto"
    feasible = run_method(feasibility_problem(problem), quickest, Control())
    if feasible.guarantee is not None:
        raise Stopped
    if feasible.slices and control.rays and _has_finitely_many_parts(problem, toolkit(method)):
        return replace(run_with_rays(problem, control), unbounded=unbounded, method="reference")
    return Outcome((), unbounded=unbounded if feasible.slices else (), method=method)


def _no_error(_: Vector) -> Fraction:
    return Fraction(0)


def _ideal_point(problem: Problem, tools: Toolkit) -> list[Extended] | None:
    """A lower bound on each objective, or None if the relaxation is found to be infeasible."""
    if not problem.integers:  # the method solves these very LPs, so the variables' bounds will do
        rows = (zip(costs, problem.bounds, strict=True) for costs in problem.objectives)
        terms = [[(a, pair[a < 0]) for a, pair in row if a] for row in rows]
        if all(end is not None for row in terms for _, end in row):
            pairs = zip(terms, problem.constants, strict=True)
            return [sum((a * end for a, end in row if end), constant) for row, constant in pairs]
    relaxation = tools.relaxation(problem)
    ideal: list[Extended] = []
    for variable, constant in zip(problem.objective_variables, problem.constants, strict=True):
        status = relaxation.minimize({variable: 1})
        if status == "infeasible":
            return None
        ideal.append(relaxation.value(variable) + constant if status == "optimal" else -math.inf)
    return ideal


def _has_finitely_many_parts(problem: Problem, tools: Toolkit) -> bool:
    """For a feasible problem, that is so exactly if the relaxation bounds each integer variable."""
    relaxation = tools.relaxation(problem)
    moves = ({j: sign} for j in range(problem.integers) for sign in (1, -1))
    return all(relaxation.minimize(costs) == "optimal" for costs in moves)


def _result(problem: Problem, outcome: Outcome) -> Result:
    tools = toolkit(outcome.method)
    slices = tools.minimal_description(outcome.slices)
    return _assemble(problem, replace(outcome, slices=slices), tools.nondominated_cells(slices))


def _partial_result(problem: Problem, outcome: Outcome, seconds_left: float) -> Result:
    """List the cells of what was found. If that outlasts our patience, list only their corners."""
    tools, start = toolkit(outcome.method), time.monotonic()
    cells = None

    def within(seconds: float) -> AbstractContextManager[None]:
        if seconds == math.inf:  # the run's own stop still holds
            return nullcontext()
        return stop_when(lambda: time.monotonic() >= start + seconds)

    with suppress(Stopped), within(seconds_left / 3):
        outcome = replace(outcome, slices=tools.minimal_description(outcome.slices))
    with suppress(Stopped), within(seconds_left):
        cells = list(tools.nondominated_cells(outcome.slices))
    listed = corner_cells(outcome.slices) if cells is None else cells
    ranges = ranges_of(v for _, cell in listed for v in cell.vertices)
    gap: Extended = math.inf
    if listed and outcome.error is not None:
        gap = outcome.error(ranges)
        if cells is None and isinstance(gap, Fraction):
            gap += error_of_corners(outcome.slices, ranges)
    outcome = replace(outcome, guarantee=outcome.guarantee or Guarantee("epsilon", Fraction(0)))
    ranges = ranges or (Fraction(1),) * len(problem.objectives)
    return replace(_assemble(problem, outcome, listed), gap=gap, ranges=ranges)


def _assemble(problem: Problem, outcome: Outcome, cells: Iterable[tuple[Part, Cell]]) -> Result:
    slicer = toolkit(outcome.method).slicer
    return Result(
        outcome.status,
        outcome.method,
        tuple(candidate.part for candidate in outcome.slices),
        frontier_of(problem, cells, slicer, bool(outcome.slices), outcome.status == "partial"),
        outcome.trace,
        None if outcome.upper_bound is None else problem.model.signs[0] * outcome.upper_bound,
        outcome.guarantee,
        outcome.unbounded,
        _slices=tuple(outcome.slices),
    )
