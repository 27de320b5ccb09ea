"""From a model to a result: settle boundedness, run a method, and build the frontier."""

import math
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Literal, get_args

from rvf_exact.algorithms.cutting_plane import cutting_plane
from rvf_exact.algorithms.enumeration import enumerate_slices, feasible_parts
from rvf_exact.algorithms.result import Result
from rvf_exact.algorithms.run import Control, Guarantee, Outcome, Progress
from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.description import minimal_description, nondominated_cells
from rvf_exact.functions.frontier import frontier_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended, Number, rational
from rvf_exact.model.box import search_box
from rvf_exact.model.model import Model, Objective, Part
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.stopping import Stopped, catching_interrupt, stop_when

Method = Literal["auto", "enumerate", "cutting-plane"]

_SECONDS_TO_WRAP_UP = 0.6


def solve(
    model: Model,
    *,
    method: Method = "auto",
    upto: Number | Iterable[Number] | None = None,
    time_limit: float | None = None,
    max_iterations: int | None = None,
    upper_bound: Number | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Compute the frontier and a minimal description of the value function, exactly.

    ``upto`` keeps each objective after the first no worse than a limit. ``upper_bound`` is the
    cutting-plane method's U. ``time_limit`` (seconds), ``max_iterations`` and Ctrl-C each end
    the run with a result marked partial.
    """
    if method not in get_args(Method):
        raise InputError(
            f"the method is one of {', '.join(get_args(Method))}, not {quoted(method)}"
        )
    if upper_bound is not None and method != "cutting-plane":
        raise InputError("only the cutting-plane method takes an upper bound")
    if not (time_limit or 0) >= 0 or (max_iterations or 0) < 0:
        raise InputError("a limit on time or iterations must be a number that is not negative")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    problem = Problem.of(model, upto)
    cap = None if upper_bound is None else model.signs[0] * rational(upper_bound)
    control = Control(max_iterations) if progress is None else Control(max_iterations, progress)
    with catching_interrupt() as interrupted:
        with stop_when(lambda: interrupted.is_set() or time.monotonic() >= deadline):
            outcome = Outcome((), Guarantee("epsilon", math.inf))
            with suppress(Stopped):
                method, outcome = _search(problem, method, control, cap)
                if outcome.guarantee is None:
                    return _result(problem, method, outcome)
        return _partial_result(problem, method, outcome)


def solve_whole(problem: Problem) -> Result:
    """For callers that have no use for a partial result: Ctrl-C interrupts them as usual."""
    return _result(problem, *_search(problem, "auto", Control(), None))


def ideal_point(problem: Problem) -> list[Extended] | None:
    """The best value of each objective on the relaxation, or None if that is infeasible."""
    relaxation = problem.relaxation()
    ideal: list[Extended] = []
    for variable, constant in zip(problem.objective_variables, problem.constants, strict=True):
        outcome = relaxation.minimize({variable: 1})
        if outcome == "infeasible":
            return None
        ideal.append(relaxation.value(variable) + constant if outcome == "optimal" else -math.inf)
    return ideal


def feasibility_problem(problem: Problem) -> Problem:
    """The same feasible set, with the one objective 0."""
    model = problem.model
    rows = (*model.constraints, *window_rows(model, problem.upto or ()))
    return Problem.of(Model([Objective(())], rows, model.variables))


def _search(
    problem: Problem, method: Method, control: Control, upper_bound: Fraction | None
) -> tuple[Method, Outcome]:
    method = "enumerate" if method == "auto" else method
    if (best := ideal_point(problem)) is None:
        return method, Outcome(())
    ideal = tuple(value for value in best if isinstance(value, Fraction))
    if len(ideal) < len(best):
        # With rational data, a ray of the relaxation is one of the model, if that is feasible.
        plain = feasibility_problem(problem)
        if next(feasible_parts(plain, search_box(plain)), None) is None:
            return method, Outcome(())
        names = zip(problem.model.objective_names, best, strict=True)
        return method, Outcome((), unbounded=tuple(n for n, value in names if value == -math.inf))
    box = search_box(problem)
    if method == "cutting-plane":
        return method, cutting_plane(problem, box, ideal, control, upper_bound)
    return method, enumerate_slices(problem, box, ideal, control)


def _result(problem: Problem, method: str, outcome: Outcome) -> Result:
    slices = minimal_description(outcome.slices)
    return _assemble(problem, method, replace(outcome, slices=slices), nondominated_cells(slices))


def _partial_result(problem: Problem, method: str, outcome: Outcome) -> Result:
    """Tidy what was found, as far as a moment allows."""
    outcome = replace(outcome, guarantee=outcome.guarantee or Guarantee("epsilon", Fraction(0)))
    deadline = time.monotonic() + _SECONDS_TO_WRAP_UP
    cells: list[tuple[Part, Cell]] = []
    with stop_when(lambda: time.monotonic() >= deadline):
        with suppress(Stopped):
            outcome = replace(outcome, slices=minimal_description(outcome.slices))
        deadline += _SECONDS_TO_WRAP_UP
        with suppress(Stopped):
            for cell in nondominated_cells(outcome.slices):
                cells.append(cell)
    return _assemble(problem, method, outcome, cells)


def _assemble(
    problem: Problem, method: str, outcome: Outcome, cells: Iterable[tuple[Part, Cell]]
) -> Result:
    return Result(
        outcome.status,
        method,
        tuple(candidate.part for candidate in outcome.slices),
        frontier_of(problem, cells),
        outcome.trace,
        None if outcome.upper_bound is None else problem.model.signs[0] * outcome.upper_bound,
        outcome.guarantee,
        outcome.unbounded,
        _slices=tuple(outcome.slices),
    )
