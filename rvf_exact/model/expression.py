"""Variables, linear expressions, rows and objectives: what a model is written in."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, NoReturn, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import Interval, Number, extended, rational
from rvf_exact.model.notation import (
    MOST_TERMS,
    inert,
    relation_code,
    relation_html,
    sum_code,
    sum_html,
)

Sense: TypeAlias = Literal["min", "max"]
Terms: TypeAlias = tuple[tuple["Variable", Fraction], ...]


def interval(lower: Number | None, upper: Number | None) -> Interval:
    """Exact bounds. None and infinity both mean that there is no bound."""
    low = -math.inf if lower is None else extended(lower)
    high = math.inf if upper is None else extended(upper)
    if low == math.inf or high == -math.inf:
        raise InputError("a lower bound cannot be +inf, nor an upper bound -inf")
    return low if isinstance(low, Fraction) else None, high if isinstance(high, Fraction) else None


def assign(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def _collected(terms: Iterable[tuple["Variable", Number]]) -> Terms:
    """Exact coefficients, with those of one variable added up."""
    total: dict[Variable, Fraction] = {}
    for variable, coefficient in terms:
        value = rational(coefficient)
        total[variable] = total[variable] + value if variable in total else value
    return tuple(total.items())


class _Linear:
    """The arithmetic that variables and expressions share."""

    __array_ufunc__ = None  # so that a NumPy scalar on the left defers to us

    def __add__(self, other: "_Linear | Number") -> "Expression":
        own, addend = _expression(self), _expression(other)
        return Expression(own.terms + addend.terms, own.constant + addend.constant)

    def __radd__(self, other: Number) -> "Expression":
        return self + other

    def __mul__(self, other: Number) -> "Expression":
        if isinstance(other, _Linear):
            raise InputError("a product of variables is not linear")
        own, factor = _expression(self), rational(other)
        return Expression(tuple((v, factor * a) for v, a in own.terms), factor * own.constant)

    def __rmul__(self, other: Number) -> "Expression":
        return self * other

    def __truediv__(self, other: Number) -> "Expression":
        return self * (1 / rational(other))

    def __neg__(self) -> "Expression":
        return self * -1

    def __pos__(self) -> "Expression":
        return _expression(self)

    def __sub__(self, other: "_Linear | Number") -> "Expression":
        return self + -_expression(other)

    def __rsub__(self, other: Number) -> "Expression":
        return -self + other

    def __le__(self, other: "_Linear | Number") -> "Constraint":
        return between(None, self - other, 0)

    def __ge__(self, other: "_Linear | Number") -> "Constraint":
        return between(0, self - other, None)


class _Shown:
    """What rows, objectives and expressions need to show themselves."""

    terms: Terms

    @property
    def _named(self) -> list[tuple[str, Fraction]]:
        return [(variable.name, a) for variable, a in _collected(self.terms) if a]

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))


@dataclass(frozen=True)
class Variable(_Linear):
    """A variable's ``name``, its bounds, where None is no bound, and whether it is integer.

    >>> import rvf_exact as rvf
    >>> rvf.paper_example(1).variables[0]
    Variable(name='x1', lower=Fraction(0, 1), upper=Fraction(1, 1), integer=True)
    """

    name: str
    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None
    integer: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a variable needs a name, not {quoted(self.name)}")
        lower, upper = interval(self.lower, self.upper)
        assign(self, lower=lower, upper=upper, integer=bool(self.integer))

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True, repr=False)
class Constraint(_Shown):
    """A row of a model: ``lower`` <= the sum of its ``terms`` <= ``upper``, where None is no limit.

    >>> import rvf_exact as rvf
    >>> row = (2 * rvf.continuous("x") + 1 <= 4).named("capacity")
    >>> row.name, row.lower, row.upper
    ('capacity', None, Fraction(3, 1))
    """

    terms: Terms
    lower: Fraction | None = None
    upper: Fraction | None = None
    name: str = ""

    def __post_init__(self) -> None:
        lower, upper = interval(self.lower, self.upper)
        assign(self, terms=_collected(self.terms), lower=lower, upper=upper)

    def __bool__(self) -> bool:
        raise TypeError("a constraint has no truth value; for a <= x <= b write between(a, x, b)")

    def named(self, name: str) -> "Constraint":
        return replace(self, name=name)

    def __repr__(self) -> str:
        code = relation_code(sum_code(self._named, most=MOST_TERMS), self.lower, self.upper)
        return f"({code}).named({self.name!r})" if self.name else code

    def _repr_html_(self) -> str:
        return inert(relation_html(sum_html(self._named), self.lower, self.upper))


@dataclass(frozen=True, repr=False)
class Objective(_Shown):
    """A linear function to minimise or maximise: ``terms`` plus a ``constant``, with a ``sense``.

    >>> import rvf_exact as rvf
    >>> goal = rvf.maximize(3 * rvf.continuous("x") + 2, "profit")
    >>> goal.name, goal.sense, goal.constant
    ('profit', 'max', Fraction(2, 1))
    """

    terms: Terms
    sense: Sense = "min"
    constant: Fraction = Fraction(0)
    name: str = ""

    def __post_init__(self) -> None:
        if self.sense not in ("min", "max"):
            raise InputError(f"a sense is 'min' or 'max', not {quoted(self.sense)}")
        assign(self, terms=_collected(self.terms), constant=rational(self.constant))

    def __repr__(self) -> str:
        name = f", {self.name!r}" * bool(self.name)
        return f"{self.sense}imize({sum_code(self._named, self.constant, MOST_TERMS)}{name})"

    def _repr_html_(self) -> str:
        return inert(f"{self.sense} {sum_html(self._named, self.constant)}")


@dataclass(frozen=True, eq=False, repr=False)
class Expression(_Linear, _Shown):
    """A linear expression in variables, which becomes a constraint when it is compared.

    It is ``terms`` plus a ``constant``, and can be compared with ``<=``, ``>=`` or ``==``.

    >>> import rvf_exact as rvf
    >>> x, y = rvf.binary("x"), rvf.continuous("y")
    >>> (2 * (x + 3) - y / 4).constant
    Fraction(6, 1)
    """

    terms: Terms = ()
    constant: Fraction = Fraction(0)

    def __repr__(self) -> str:
        return sum_code(self._named, self.constant, MOST_TERMS)

    def _repr_html_(self) -> str:
        return inert(sum_html(self._named, self.constant))

    def __eq__(self, other: "_Linear | Number") -> Constraint:  # type: ignore[override]
        return between(0, self - other, 0)

    def __ne__(self, other: object) -> NoReturn:
        raise InputError("!= is not a linear constraint")

    __hash__ = None  # type: ignore[assignment]


def _expression(value: _Linear | Number) -> Expression:
    if isinstance(value, Variable):
        return Expression(((value, Fraction(1)),))
    return value if isinstance(value, Expression) else Expression((), rational(value))  # type: ignore[arg-type]


def continuous(name: str, lower: Number | None = 0, upper: Number | None = None) -> Expression:
    """A real variable, by default nonnegative. A bound of None is no bound.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper="3/2")
    >>> rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(x)])).frontier
    [(0, 0) → (3/2, 3/2)]
    """
    return Expression(((Variable(name, *interval(lower, upper)), Fraction(1)),))


def integer(name: str, lower: Number | None = 0, upper: Number | None = None) -> Expression:
    """An integer variable, by default nonnegative. A bound of None is no bound.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n", upper=2)
    >>> rvf.solve(rvf.Model([rvf.minimize(n), rvf.maximize(n)])).frontier
    {(0, 0)} ∪ {(1, 1)} ∪ {(2, 2)}
    """
    return Expression(((Variable(name, *interval(lower, upper), True), Fraction(1)),))


def binary(name: str) -> Expression:
    """A variable that is 0 or 1.

    >>> import rvf_exact as rvf
    >>> x = rvf.binary("x")
    >>> rvf.solve(rvf.Model([rvf.minimize(x), rvf.maximize(x)])).frontier
    {(0, 0)} ∪ {(1, 1)}
    """
    return integer(name, 0, 1)


def between(
    lower: Number | None, expression: Expression | Variable, upper: Number | None
) -> Constraint:
    """The ranged row ``lower <= expression <= upper``.

    >>> import rvf_exact as rvf
    >>> row = rvf.between(1, rvf.continuous("x") + 1, 4)
    >>> row.lower, row.upper
    (Fraction(0, 1), Fraction(3, 1))
    """
    body = _expression(expression)
    low, high = (b if b is None else b - body.constant for b in interval(lower, upper))
    return Constraint(body.terms, low, high)


def minimize(expression: Expression | Variable | Number, name: str = "") -> Objective:
    """An objective in which less is better.

    >>> import rvf_exact as rvf
    >>> rvf.minimize(2 * rvf.binary("x") + 5, "cost").constant
    Fraction(5, 1)
    """
    goal = _expression(expression)
    return Objective(goal.terms, "min", goal.constant, name)


def maximize(expression: Expression | Variable | Number, name: str = "") -> Objective:
    """An objective in which more is better.

    >>> import rvf_exact as rvf
    >>> rvf.maximize(2 * rvf.binary("x"), "profit").sense
    'max'
    """
    goal = _expression(expression)
    return Objective(goal.terms, "max", goal.constant, name)
