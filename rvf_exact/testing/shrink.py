"""Shrinking a failure: simpler versions of its model are tried, the boldest first.

A solver call may take seconds, so these steps act on the model itself. That needs far fewer calls
than shrinking the random choices behind it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain, islice, tee
from typing import TypeVar

from rvf_exact.model.expression import Constraint, Objective, Terms, Variable
from rvf_exact.model.model import Model, with_variables
from rvf_exact.model.shape import ANY
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import solved_within
from rvf_exact.testing.drawing import objections
from rvf_exact.testing.failure import Failure
from rvf_exact.testing.trial import Trial

# A solver may take seconds to start, huge numbers shrink slowly, and a hang takes its timeout.
_MOST_CALLS, _CALLS_OF_A_HANG, _CELLS_OF_A_CALL = 200, 30, 12
_FEW, _MOST_STEPS = 8, 3000

T = TypeVar("T")
Row = TypeVar("Row", Constraint, Objective)


def _with(items: Sequence[T], position: int, *new: T) -> list[T]:
    return [*items[:position], *new, *items[position + 1 :]]


def _smaller(value: Fraction) -> list[Fraction]:
    sign = 1 if value > 0 else -1
    options = (0, sign, int(value / 2), *[int(value) - sign] * (abs(value) < 16))
    return [*dict.fromkeys(Fraction(a) for a in options if abs(a) < abs(value))]


def _chunks(count: int) -> Iterator[slice]:
    """Halves, then quarters and so on, where there are too many to try one by one."""
    size = count // 2 if count > _FEW else 0
    while size > 1:
        yield from (slice(start, start + size) for start in range(0, count, size))
        size //= 2


def _nearest_zero(variable: Variable) -> Fraction:
    return max(variable.lower or Fraction(0), Fraction(0)) + min(variable.upper or 0, 0)


def _fixing(model: Model, values: Mapping[Variable, Fraction]) -> Model:
    """Put values in variables' places. What they add to the objectives is dropped."""

    def others(terms: Terms) -> Terms:
        return tuple(term for term in terms if term[0] not in values)

    rows = []
    for row in model.constraints:
        used = sum(a * values.get(variable, 0) for variable, a in row.terms)
        lower, upper = (
            limit if limit is None else limit - used for limit in (row.lower, row.upper)
        )
        rows += [Constraint(others(row.terms), lower, upper, row.name)] * bool(others(row.terms))
    goals = (replace(goal, terms=others(goal.terms)) for goal in model.objectives)
    return Model(goals, rows, (other for other in model.variables if other not in values))


def _simpler_terms(row: Row) -> Iterator[Row]:
    for k, (variable, value) in enumerate(row.terms):
        for smaller in _smaller(value):
            yield replace(row, terms=tuple(_with(row.terms, k, (variable, smaller))))


def simpler_models(model: Model) -> Iterator[Model]:
    """Each is strictly simpler, so shrinking ends. The number of objectives stays."""
    goals, rows, variables = model.objectives, model.constraints, model.variables
    if len(variables) > 1:
        first = variables[0]
        yield Model(Objective(((first, Fraction(1)),), name=goal.name) for goal in goals)
    for chunk in _chunks(len(rows)):
        yield Model(goals, rows[: chunk.start] + rows[chunk.stop :], variables)
    for chunk in _chunks(len(variables)):
        yield _fixing(model, {v: _nearest_zero(v) for v in variables[chunk]})
    for i in range(len(rows)):
        yield Model(goals, _with(rows, i), variables)
    for variable in variables if len(variables) > 1 else ():
        ends = (b for b in (variable.lower, variable.upper) if b is not None)
        for value in dict.fromkeys(ends) or [_nearest_zero(variable)]:
            yield _fixing(model, {variable: value})
    for k, goal in enumerate(goals):
        options = [replace(goal, constant=smaller) for smaller in _smaller(goal.constant)]
        if goal.sense == "max":
            options.append(replace(goal, sense="min", terms=tuple((v, -a) for v, a in goal.terms)))
        for option in (*options, *_simpler_terms(goal)):
            yield Model(_with(goals, k, option), rows, variables)
    for j, variable in enumerate(variables):
        for upper in filter(None, _smaller(variable.upper or Fraction(0))):
            yield with_variables(model, _with(variables, j, replace(variable, upper=upper)))
    for i, row in enumerate(rows):
        limits = _smaller(row.upper or Fraction(0))
        eased = [replace(row, lower=None if row.lower is None else b, upper=b) for b in limits]
        eased += [replace(row, lower=None)] * (row.lower is not None and row.upper is not None)
        for simpler in (*eased, *_simpler_terms(row)):
            yield Model(goals, _with(rows, i, simpler), variables)


def _failure_on(trial: Trial, status: str, model: Model) -> Failure | None:
    """A model must keep to the solver's scope, though it may be smaller than was asked for."""
    shape = replace(trial.shape, variables=ANY, cells=ANY)
    truth = solved_within(model, steps=_MOST_STEPS) if shape.admits(model) else None
    if truth is None or truth.status != status or any(objections(shape, truth)):
        return None
    return trial(truth).failure


def shrunk(
    trial: Trial, failure: Failure, executor: Executor | None, progress: Callable[[str], None]
) -> Failure:
    """A simpler model counts only if it has the same fault. A large one gets fewer tries."""
    tried, start, best, calls = set[Model](), 0, failure, _MOST_CALLS
    while (room := calls // (cost := 1 + len(best.truth.frontier) // _CELLS_OF_A_CALL)) > 0:
        # What failed before the last success will mostly fail again, so it comes last.
        ahead, behind = (enumerate(simpler_models(best.model)) for _ in range(2))
        options = chain(islice(ahead, start, None), islice(behind, start))
        known = frozenset(tried)  # workers look ahead, and that must not change what is tried
        fresh, again = tee(islice(((k, m) for k, m in options if m not in known), room))
        task = partial(_failure_on, trial, failure.truth.status)
        with closing(ordered_map(task, (model for _, model in again), executor)) as outcomes:
            for (k, model), found in zip(fresh, outcomes, strict=True):
                tried.add(model)
                calls -= cost
                progress(f"shrinking, step {len(tried)}")
                if found is not None and found.fault == failure.fault:
                    start, best = k, found
                    calls -= _CALLS_OF_A_HANG * (found.kind == "hang")
                    break
            else:
                break
    return replace(best, original=failure.original, count=failure.count)
