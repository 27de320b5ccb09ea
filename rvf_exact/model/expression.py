"""Linear expressions, for writing a model in Python."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

from rvf_exact.errors import InputError
from rvf_exact.geometry.rational import Number, rational
from rvf_exact.model.model import Constraint, Objective, Terms, Variable, interval


@dataclass(frozen=True, eq=False)
class Expression:
    """A linear expression in variables, which becomes a constraint when it is compared.

    It is ``terms`` plus a ``constant``, and can be compared with ``<=``, ``>=`` or ``==``.

    >>> import rvf_exact as rvf
    >>> x, y = rvf.binary("x"), rvf.continuous("y")
    >>> (2 * (x + 3) - y / 4).constant
    Fraction(6, 1)
    """

    terms: Terms = ()
    constant: Fraction = Fraction(0)

    __array_ufunc__ = None  # so that a NumPy scalar on the left defers to us

    def __add__(self, other: "Expression | Number") -> "Expression":
        addend = _expression(other)
        return Expression(self.terms + addend.terms, self.constant + addend.constant)

    def __radd__(self, other: Number) -> "Expression":
        return self + other

    def __mul__(self, other: Number) -> "Expression":
        if isinstance(other, Expression):
            raise InputError("a product of variables is not linear")
        factor = rational(other)
        return Expression(tuple((v, factor * a) for v, a in self.terms), factor * self.constant)

    def __rmul__(self, other: Number) -> "Expression":
        return self * other

    def __truediv__(self, other: Number) -> "Expression":
        return self * (1 / rational(other))

    def __neg__(self) -> "Expression":
        return self * -1

    def __pos__(self) -> "Expression":
        return self

    def __sub__(self, other: "Expression | Number") -> "Expression":
        return self + -_expression(other)

    def __rsub__(self, other: Number) -> "Expression":
        return -self + other

    def __le__(self, other: "Expression | Number") -> Constraint:
        return between(None, self - other, 0)

    def __ge__(self, other: "Expression | Number") -> Constraint:
        return between(0, self - other, None)

    def __eq__(self, other: "Expression | Number") -> Constraint:  # type: ignore[override]
        return between(0, self - other, 0)

    def __ne__(self, other: object) -> NoReturn:
        raise InputError("!= is not a linear constraint")

    __hash__ = None  # type: ignore[assignment]


def _expression(value: Expression | Number) -> Expression:
    return value if isinstance(value, Expression) else Expression((), rational(value))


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


def between(lower: Number | None, expression: Expression, upper: Number | None) -> Constraint:
    """The ranged row ``lower <= expression <= upper``.

    >>> import rvf_exact as rvf
    >>> row = rvf.between(1, rvf.continuous("x") + 1, 4)
    >>> row.lower, row.upper
    (Fraction(0, 1), Fraction(3, 1))
    """
    low, high = (b if b is None else b - expression.constant for b in interval(lower, upper))
    return Constraint(expression.terms, low, high)


def minimize(expression: Expression | Number, name: str = "") -> Objective:
    """An objective in which less is better.

    >>> import rvf_exact as rvf
    >>> rvf.minimize(2 * rvf.binary("x") + 5, "cost").constant
    Fraction(5, 1)
    """
    goal = _expression(expression)
    return Objective(goal.terms, "min", goal.constant, name)


def maximize(expression: Expression | Number, name: str = "") -> Objective:
    """An objective in which more is better.

    >>> import rvf_exact as rvf
    >>> rvf.maximize(2 * rvf.binary("x"), "profit").sense
    'max'
    """
    goal = _expression(expression)
    return Objective(goal.terms, "max", goal.constant, name)
