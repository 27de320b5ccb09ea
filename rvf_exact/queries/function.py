"""The optimum of a model as a function of right-hand sides or of variables."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions import algebra
from rvf_exact.functions.envelope import Patch, envelope, lowered
from rvf_exact.functions.function import Function, FunctionStatus
from rvf_exact.functions.result import Result, problem_of, slices_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.model.expression import Constraint, Variable
from rvf_exact.model.model import Model, Part, distinct_names
from rvf_exact.model.parameters import Parameter, Parametric, Vary
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, Progress, Slice
from rvf_exact.solving import patience, run_method, seconds_of
from rvf_exact.stopping import Stopped, stop_at, stop_when


def function(
    model: Model,
    vary: Vary,
    *,
    convex: bool = False,
    time_limit: float | None = None,
    executor: Executor | None = None,
    jobs: int = 2,
    progress: Callable[[Progress], None] = lambda _: None,
) -> Function:
    """The first objective's optimum, exactly, as a function of the parameters in ``vary``.

    Each is a row, whose right-hand side varies, or a variable, which is fixed at the parameter.
    Give ``"NAME"``, ``"NAME=LOW:HIGH"``, a list of those, or ``{NAME: (LOW, HIGH)}``. A limit
    may be left out. ``convex`` gives the convex envelope instead. ``time_limit`` and Ctrl-C give a
    function that is marked partial. The other options are those of :func:`solve`.

    >>> import rvf_exact as rvf
    >>> vans, post = rvf.integer("vans", upper=1), rvf.continuous("post")
    >>> row = (5 * vans + post >= 0).named("parcels")
    >>> print(rvf.function(rvf.Model([rvf.minimize(8 * vans + 4 * post)], [row]), "parcels=0:"))
    4 parcels  on [0, 2)
    8  on [2, 5]
    4 parcels - 12  on (5, ∞)
    """
    start, source = time.monotonic(), Parametric.of(model, vary)
    if jobs < 1:
        raise InputError("jobs cannot be less than 1")
    control = Control(report=progress, executor=executor, jobs=jobs)
    slices, problem = list[Slice](), None
    with stop_at(start + (math.inf if time_limit is None else seconds_of(time_limit))):
        with suppress(Stopped):
            problem, slices, is_whole = searched(source, control)
            if is_whole:
                found = _function(source, envelope(source.window, branches(problem, slices)))
                return found.convex_envelope() if convex else found
        found = _partial(source, problem, slices, patience(time.monotonic() - start))
    with stop_when(None):
        if convex:  # the envelope of what is found is no better than the true one's
            return replace(found.found.convex_envelope(), status="partial", bound=found.bound)
    return found


def whole_function(source: Parametric, method: str = "auto") -> Function:
    """For callers that have no use for a partial one."""
    problem, slices, is_whole = searched(source, Control(), method)
    if not is_whole:
        raise Stopped
    return _function(source, envelope(source.window, branches(problem, slices)))


def restricted(problem: Problem) -> Parametric:
    """The restricted value function z, whose parameters ζ are named as their objectives are."""
    model, taken = problem.model, [variable.name for variable in problem.model.variables]
    names = distinct_names([*taken, *[""] * len(model.objectives[1:])], "zeta")[len(taken) :]
    rows, parameters, limits = [], [], problem.upto or [math.inf] * len(names)
    for goal, name, limit in zip(model.objectives[1:], names, limits, strict=True):
        turn, end = 1 if goal.sense == "min" else -1, limit if isinstance(limit, Fraction) else None
        terms = (*goal.terms, (Variable(name), Fraction(-1)))
        low, high = (None, -goal.constant)[::turn]
        rows.append(Constraint(terms, low, high))
        parameters.append(Parameter(goal.name, "variable", name, *(None, end)[::turn]))
    return Parametric(model.with_constraints(rows), tuple(parameters), tuple(names))


def function_of_result(result: Result) -> Function:
    """The z of a complete result."""
    source, signs = restricted(problem_of(result)), (1, *result.model.signs[1:])
    images = ((found.part, found.image.cell.reflected(signs)) for found in slices_of(result))
    return _function(source, envelope(source.window, images))


def searched(
    source: Parametric, control: Control, method: str = "auto"
) -> tuple[Problem, list[Slice], bool]:
    """The posed problem, its slices, and whether they are all that the function needs."""
    from rvf_exact.search.posing import has_cost_ray, posed  # the reference must not load it

    problem = posed(source, is_feasibility=(has_ray := has_cost_ray(source)))
    outcome = run_method(problem, method, control)
    if has_ray and outcome.slices:
        name = quoted(source.model.objective_names[0])
        raise InputError(
            f"the model is unbounded: {name} can improve without end wherever it is feasible"
        )
    if outcome.unbounded:
        raise InputError(
            "integer variables can grow without end as the parameters do, so the pieces may be "
            "infinitely many; give the window its ends, as in NAME=LOW:HIGH"
        )
    return problem, list(outcome.slices), outcome.guarantee is None


def branches(problem: Problem, slices: Iterable[Slice]) -> Iterable[tuple[Part, Cell]]:
    """Each part that may matter, with its epigraph."""
    from rvf_exact.search.slices import without_dominated_points

    assert problem.graph is not None
    for found in without_dominated_points(slices):
        if not (epigraph := problem.graph.epigraph(found.image.cell)).is_empty:
            yield found.part, epigraph


def _function(source: Parametric, patches: Iterable[Patch], is_partial: bool = False) -> Function:
    pieces = algebra.scaled_pieces(algebra.pieces_of(patches), source.sign)
    status: FunctionStatus = "partial" if is_partial else "complete" if pieces else "infeasible"
    goal, window = source.model.objectives[0], source.window.reduced()
    ordered = algebra.sorted_pieces(pieces)
    return Function(source.names, goal.sense, window, ordered, status, goal.name, _source=source)


def _partial(
    source: Parametric, problem: Problem | None, slices: Sequence[Slice], seconds: float
) -> Function:
    """The latest slices are the best. The bound is the function of the LP relaxation."""
    start, bound = time.monotonic(), None
    patches: Sequence[Patch] = [Patch(source.window)]
    with suppress(Stopped), stop_when(lambda: time.monotonic() >= start + seconds):
        for found in reversed(slices):
            assert problem is not None
            for part, epigraph in branches(problem, [found]):
                patches = lowered(patches, part, epigraph)
    relaxed = Parametric(source.model.relaxed(), source.parameters)
    with suppress(Stopped, InputError), stop_when(lambda: time.monotonic() >= start + 2 * seconds):
        bound = whole_function(relaxed).found  # an unbounded relaxation bounds nothing
    with stop_when(None):
        return replace(_function(source, patches, is_partial=True), bound=bound)
