"""Preparing a model for formats that hold only decimals and plain names. Nothing is rounded."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.formats.models.builder import SOLVERS_INFINITY
from rvf_exact.formats.models.names import spelled
from rvf_exact.geometry.rational import exact_text
from rvf_exact.model.expression import Constraint, Sense, Variable
from rvf_exact.model.model import Model, distinct_names, with_variables


def _awkward(values: Iterable[Fraction | None]) -> int:
    """The least factor that makes all the values finite decimals."""
    common = math.lcm(*(value.denominator for value in values if value is not None))
    return common // math.gcd(common, 10 ** common.bit_length())


def decimal(value: Fraction) -> str:
    """All the digits of a finite decimal."""
    assert _awkward([value]) == 1
    places = value.denominator.bit_length() - 1
    digits = exact_text(abs(value.numerator) * 10**places // value.denominator).zfill(places + 1)
    split = len(digits) - places
    return "-" * (value < 0) + digits[:split] + f".{digits[split:]}".rstrip("0").rstrip(".")


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=3)


def scaled_row(row: Constraint) -> Constraint:
    factor = _awkward([row.lower, row.upper, *(a for _, a in row.terms)])
    lower, upper = (limit and limit * factor for limit in (row.lower, row.upper))
    return Constraint(tuple((v, a * factor) for v, a in row.terms), lower, upper, row.name)


def one_sided(model: Model, keep_ranges: bool = False) -> Iterator[Constraint]:
    """Not every reader knows ranges, or rows without limits. None knows an empty range."""
    for row in model.constraints:
        if row.lower is None or row.upper is None:
            yield from [row] * (row.lower is not None or row.upper is not None)
        elif row.lower == row.upper or (keep_ranges and row.lower < row.upper):
            yield row
        else:
            yield replace(row, upper=None, name=f"{row.name}_lower")
            yield replace(row, lower=None, name=f"{row.name}_upper")


def require_one_sense(model: Model, what: str) -> Sense:
    if len(set(model.signs)) > 1:
        raise InputError(
            f"{what} has one sense for all objectives; --minimise negates the maximised"
        )
    return model.objectives[0].sense


def with_decimals(model: Model) -> Model:
    """The same frontier and integer parts, with finite decimals only.

    A row is scaled, an integer's bounds are rounded inwards, another bound also becomes a row,
    and an objective gets a variable of its own, defined by a row.
    """
    one, rows, variables = Fraction(1), [], []
    for variable in model.variables:
        bounds = variable.lower, variable.upper
        if variable.integer or _awkward(bounds) > 1:
            down, up = (math.ceil, math.floor) if variable.integer else (math.floor, math.ceil)
            lower = None if variable.lower is None else Fraction(down(variable.lower))
            upper = None if variable.upper is None else Fraction(up(variable.upper))
            variable = replace(variable, lower=lower, upper=upper)
            if not variable.integer:
                rows.append(Constraint(((variable, one),), *bounds, f"{variable.name}_bounds"))
        variables.append(variable)
    model = with_variables(model, variables)
    wanted = [f"{name}_value" for name in model.objective_names]
    names = distinct_names([*(v.name for v in variables), *wanted], "")[len(variables) :]
    goals = []
    for goal, name in zip(model.objectives, names, strict=True):
        if _awkward([goal.constant, *(a for _, a in goal.terms)]) > 1:
            _warn(f"{quoted(goal.name)} has no decimal form, so a row defines it as {quoted(name)}")
            value = Variable(name, None, None)
            rows.append(
                Constraint((*goal.terms, (value, -one)), -goal.constant, -goal.constant, name)
            )
            goal = replace(goal, terms=((value, one),), constant=Fraction(0))
        goals.append(goal)
    model = Model(goals, map(scaled_row, (*model.constraints, *rows)), variables)
    holders: tuple[Variable | Constraint, ...] = (*model.variables, *model.constraints)
    for holder in holders:
        if any(limit and abs(limit) >= SOLVERS_INFINITY for limit in (holder.lower, holder.upper)):
            _warn(f"{quoted(holder.name)} has a limit of 1e20 or more, which to solvers is none")
            break
    return model


def with_names(model: Model, is_allowed: Callable[[str], bool]) -> Model:
    """Rename what a format cannot spell. Objectives and constraints get distinct names."""

    def renamed(names: Sequence[str], prefix: str) -> list[str]:
        result = spelled(names, prefix, is_allowed)
        if changed := [pair for pair in zip(names, result, strict=True) if pair[0] != pair[1]]:
            old, new = map(quoted, changed[0])
            more = f" ({len(changed)} names change in all)" * (len(changed) > 1)
            _warn(f"the name {old} is written as {new}{more}")
        return result

    names = renamed([variable.name for variable in model.variables], "x")
    model = with_variables(
        model, [replace(v, name=n) for v, n in zip(model.variables, names, strict=True)]
    )
    labels = iter(renamed([*model.objective_names, *(row.name for row in model.constraints)], "r"))
    return Model(
        [replace(goal, name=next(labels)) for goal in model.objectives],
        [replace(row, name=next(labels)) for row in model.constraints],
        model.variables,
    )
