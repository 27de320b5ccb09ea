"""Parameters: the right-hand sides and variables on which a model's optimum is made to depend."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.rational import Number, exact_text, unit
from rvf_exact.model.expression import Constraint, Variable, interval
from rvf_exact.model.model import Model, Solution, distinct_names, with_variables

Kind: TypeAlias = Literal["row", "variable", "lower", "upper"]
Limits: TypeAlias = tuple[Number | None, Number | None]
Vary: TypeAlias = str | Iterable[str] | Mapping[str, Limits | None]
"""Texts such as ``"hours"`` or ``"hours=0:40"``, or each name with its two limits."""

KINDS: tuple[Kind, ...] = ("row", "variable", "lower", "upper")


@dataclass(frozen=True)
class Parameter:
    """It stands for a variable, or for every finite side of a row, or for one of them."""

    name: str
    kind: Kind
    target: str
    lower: Fraction | None = None
    upper: Fraction | None = None


@dataclass(frozen=True)
class Parametric:
    """A model of which only the first objective counts, with its parameters."""

    model: Model
    parameters: tuple[Parameter, ...]
    auxiliary: tuple[str, ...] = ()
    """Variables that are not the user's."""

    @staticmethod
    def of(model: Model, vary: Vary) -> "Parametric":
        if not isinstance(model, Model):
            raise InputError(f"expected a Model, such as read() gives, not {quoted(model)}")
        if isinstance(vary, Mapping):
            given = [*vary.items()]
        else:
            given = [_split(model, text) for text in ([vary] if isinstance(vary, str) else vary)]
        return Parametric(model, tuple(_named(model, str(name), limits) for name, limits in given))

    def __post_init__(self) -> None:
        sides = Counter(
            (kind, each.target)
            for each in self.parameters
            for kind in (("lower", "upper") if each.kind == "row" else (each.kind,))
        )
        for _, name in sides - Counter(sides.keys()):
            raise InputError(f"{quoted(name)} is varied twice")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.parameters)

    @property
    def sign(self) -> int:
        return self.model.signs[0]

    @cached_property
    def window(self) -> Cell:
        size = len(self.parameters)
        walls = (
            Condition.of(unit(size, k, sign), "<=", sign * limit)
            for k, each in enumerate(self.parameters)
            for sign, limit in ((-1, each.lower), (1, each.upper))
            if limit is not None
        )
        return Cell(size, tuple(walls))

    @cached_property
    def _freed(self) -> Model:
        """Each variable that is a parameter has its window for bounds, and is continuous."""
        new = {
            each.target: Variable(each.target, each.lower, each.upper)
            for each in self.parameters
            if each.kind == "variable"
        }
        model = Model(self.model.objectives[:1], self.model.constraints, self.model.variables)
        return with_variables(model, [new.get(v.name, v) for v in model.variables])

    @cached_property
    def base(self) -> Model:
        """That model without the sides that vary. The rows keep their places."""
        varied = {(each.kind, each.target) for each in self.parameters}

        def rest(row: Constraint) -> Constraint:
            low, high = (
                None if {("row", row.name), (kind, row.name)} & varied else side
                for kind, side in (("lower", row.lower), ("upper", row.upper))
            )
            return replace(row, lower=low, upper=high)

        model = self._freed
        return Model(model.objectives, map(rest, model.constraints), model.variables)

    @cached_property
    def levels(self) -> tuple[Constraint, ...]:
        """For each parameter, the row that it is the right-hand side of, as if it were 0."""
        rows, zero = {row.name: row for row in self._freed.constraints}, Fraction(0)

        def level(each: Parameter) -> Constraint:
            if each.kind == "variable":
                return Constraint(self._freed.variable(each.target).terms, zero, zero)
            row = rows[each.target]
            low = None if row.lower is None or each.kind == "upper" else zero
            high = None if row.upper is None or each.kind == "lower" else zero
            return Constraint(row.terms, low, high)

        return tuple(map(level, self.parameters))

    @cached_property
    def handles(self) -> tuple[Variable, ...]:
        """For each parameter, a variable that has its value."""
        taken = [variable.name for variable in self.model.variables]
        fresh = distinct_names([*taken, *[""] * len(self.parameters)], "parameter")[len(taken) :]
        return tuple(
            Variable(each.target if each.kind == "variable" else name, each.lower, each.upper)
            for each, name in zip(self.parameters, fresh, strict=True)
        )

    def tie(self, k: int) -> Constraint:
        """The row of a parameter, with its handle for the right-hand side."""
        level = self.levels[k]
        return replace(level, terms=(*level.terms, (self.handles[k], Fraction(-1))))

    @cached_property
    def lifted(self) -> Model:
        """One model for all the window, in which the handles are free to move."""
        ties = [self.tie(k) for k, each in enumerate(self.parameters) if each.kind != "variable"]
        base = self.base
        return Model(base.objectives, (*base.constraints, *ties), (*base.variables, *self.handles))

    def as_declared(self) -> Model:
        """The same, where a variable that is a parameter also keeps its own bounds and type."""
        own = {v.name: v for v in self.model.variables if v.name not in self.auxiliary}
        windows = (Constraint(((v, Fraction(1)),), v.lower, v.upper) for v in self.handles)
        model = self.lifted.with_constraints(windows)
        return with_variables(model, [own.get(v.name, v) for v in model.variables])

    def own(self, solution: Solution) -> Solution:
        names = (v.name for v in self.model.variables if v.name not in self.auxiliary)
        return {name: solution[name] for name in names}

    def at(self, point: Sequence[Fraction]) -> Model:
        """The model for one value of each parameter, which may be outside the window."""
        pairs = zip(self.parameters, point, strict=True)
        fixed = Parametric(self.model, tuple(replace(p, lower=a, upper=a) for p, a in pairs))
        rows = (
            Constraint(
                row.terms, None if row.lower is None else a, None if row.upper is None else a
            )
            for row, a in zip(fixed.levels, point, strict=True)
        )
        return fixed.base.with_constraints(rows)


def _split(model: Model, text: str) -> tuple[str, Limits | None]:
    """A name that holds an equals sign is taken whole."""
    if not isinstance(text, str):
        raise InputError(f'a parameter is given as "NAME" or "NAME=LOW:HIGH", not {quoted(text)}')
    name, equals, window = text.rpartition("=")
    if not equals or _meanings(model, text):
        return text, None
    if len(ends := window.split(":")) != 2:
        raise InputError(f"the window of {quoted(name)} is LOW:HIGH, not {quoted(window)}")
    return name, (ends[0].strip() or None, ends[1].strip() or None)


def _meanings(model: Model, name: str) -> list[tuple[Kind, str]]:
    rows, variables = (
        {each.name for each in all_} for all_ in (model.constraints, model.variables)
    )
    plain: list[tuple[Kind, str]] = [("row", name), ("variable", name)]
    marked = [(k, name.removeprefix(f"{k}:")) for k in KINDS if name.startswith(f"{k}:")]
    for options in (plain, marked):
        if found := [(k, n) for k, n in options if n in (variables if k == "variable" else rows)]:
            return found
    return []


def _named(model: Model, name: str, limits: Limits | None) -> Parameter:
    if not (found := _meanings(model, name)):
        known = [each.name for group in (model.constraints, model.variables) for each in group]
        hint = "".join(
            f"; is it meant to be {quoted(n)}?" for n in get_close_matches(name, known, 1)
        )
        raise InputError(f"no row or variable is named {quoted(name)}{hint}")
    if len(found) > 1:
        both = f"{quoted(f'row:{name}')} or {quoted(f'variable:{name}')}"
        raise InputError(f"{quoted(name)} names both a row and a variable; say {both}")
    return parameter(model, *found[0], name, limits)


def parameter(
    model: Model, kind: Kind, target: str, name: str, limits: Sequence[Number | None] | None
) -> Parameter:
    if kind == "variable":
        model.variable(target)
    elif (row := next((r for r in model.constraints if r.name == target), None)) is not None:
        _require_side(row, kind)
    else:
        raise InputError(f"no row is named {quoted(target)}")
    if limits is not None and (
        not isinstance(limits, Sequence) or len(limits) != 2 or isinstance(limits, str)
    ):
        raise InputError(f"the window of {quoted(name)} is a pair of limits, not {quoted(limits)}")
    try:
        low, high = interval(*(limits or (None, None)))
    except InputError as error:
        raise InputError(f"the window of {quoted(name)}: {error.cause}") from None
    if low is not None and high is not None and low > high:
        ends = f"{exact_text(low)} is above {exact_text(high)}"
        raise InputError(f"the window of {quoted(name)} is empty, since {ends}")
    return Parameter(name, kind, target, low, high)


def _require_side(row: Constraint, kind: Kind) -> None:
    sides = {"lower": [row.lower], "upper": [row.upper]}.get(kind, [row.lower, row.upper])
    if not (finite := {side for side in sides if side is not None}):
        wanted = "right-hand" if kind == "row" else kind
        raise InputError(f"the row {quoted(row.name)} has no {wanted} side")
    if len(finite) > 1:
        both = " or ".join(quoted(f"{side}:{row.name}") for side in ("lower", "upper"))
        raise InputError(f"the ranged row {quoted(row.name)} has two right-hand sides; say {both}")
