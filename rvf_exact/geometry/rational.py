"""Rational numbers and vectors: reading, printing and scaling them exactly."""

import math
import numbers
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Context, Decimal
from fractions import Fraction
from operator import mul
from typing import SupportsFloat, TypeAlias

from flint import fmpq, fmpz

from rvf_exact.errors import InputError, quoted

Vector: TypeAlias = tuple[Fraction, ...]
IntegerVector: TypeAlias = tuple[int, ...]
Extended: TypeAlias = Fraction | float
"""A rational, or plus or minus ``math.inf``. No finite float ever has this type."""
Number: TypeAlias = int | Fraction | float | Decimal | str | SupportsFloat
Interval: TypeAlias = tuple[Fraction | None, Fraction | None]
"""Closed bounds, with None for a side that has none."""

MAX_DIGITS = 1_000_000
MAX_EXPONENT = 10_000
_LONGEST_FRACTION, _MOST_EXACT_DIGITS = 6, 12  # as in 173/12; more is hard to take in

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_INFINITY = re.compile(r"([+-]?)(?:inf|infinity|∞)", re.IGNORECASE)


def unmarked(text: str) -> str:
    """Less the sign with which we print a rounded number."""
    return text.replace("≈", "")


def parse_rational(text: str) -> Fraction:
    """Read a decimal or ``p/q`` exactly."""
    if len(text) > MAX_DIGITS:
        raise InputError(f"a number is longer than the limit of {MAX_DIGITS:,} digits")
    if len(text) < 20 and text.removeprefix("-").isdigit() and text.isascii():
        return Fraction(int(text))
    top, slash, bottom = unmarked(text).partition("/")
    numerator = _parse_decimal(top.strip(), text)
    if not slash:
        return numerator
    denominator = _parse_decimal(bottom.strip(), text)
    if not denominator:
        raise InputError(f"{quoted(text)} divides by zero")
    return numerator / denominator


def _parse_decimal(text: str, whole: str) -> Fraction:
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise InputError(f"{quoted(whole)} is not a number")
    sign, units, decimals, exponent = match.groups("")
    if len(exponent) > 20 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {quoted(whole)} is past the limit of {MAX_EXPONENT:,}")
    digits = units + decimals
    # flint has no limit on digits, where int() stops at 4,300.
    mantissa = int(digits) if len(digits) < 600 else int(fmpz(digits))
    if sign == "-":
        mantissa = -mantissa
    shift = int(exponent or 0) - len(decimals)
    return Fraction(mantissa * 10**shift) if shift >= 0 else Fraction(mantissa, 10**-shift)


def rational(value: Number) -> Fraction:
    """The exact value of a user's number. A float means its shortest decimal."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Decimal | numbers.Real):
        return parse_rational(str(value))
    raise InputError(f"{quoted(value)} is not a number")


def extended(value: Number) -> Extended:
    """Like :func:`rational`, but infinity is allowed."""
    if not isinstance(value, numbers.Rational) and (
        match := _INFINITY.fullmatch(str(value).strip())
    ):
        return -math.inf if match[1] == "-" else math.inf
    return rational(value)


def exact(value: Fraction | int) -> fmpq:
    """As flint's rational, whose arithmetic is faster."""
    return fmpq(value.numerator, value.denominator)


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def listed(values: Number | Iterable[Number]) -> list[Number]:
    """One number stands for a vector of length one."""
    return [values] if isinstance(values, str) or not isinstance(values, Iterable) else [*values]


def vector(values: Number | Iterable[Number], length: int, what: str) -> Vector:
    entries = tuple(map(rational, listed(values)))
    if len(entries) != length:
        raise InputError(f"{what} needs {counted(length, 'number')}, not {len(entries)}")
    return entries


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def exact_text(value: Extended | int) -> str:
    """``"5"``, ``"-73/6"`` or ``"inf"``, however many digits it has."""
    if isinstance(value, float):
        return str(value)
    top, bottom = int(value.numerator), int(value.denominator)
    if top.bit_length() + bottom.bit_length() < 2000:  # Python refuses far longer ones
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    return str(fmpz(top)) if bottom == 1 else f"{fmpz(top)}/{fmpz(bottom)}"


def order_key(value: Extended) -> tuple[float, Extended]:
    """In the same order, but an integer settles nearly every comparison, and far more quickly."""
    if isinstance(value, float):
        return value, 0
    ticks, rest = divmod(value.numerator << 64, value.denominator)
    return ticks, value if rest else -math.inf


def span(values: Sequence[Fraction]) -> tuple[Fraction, Fraction]:
    """The least and the greatest."""
    keys = [*map(order_key, values)]
    return values[keys.index(min(keys))], values[keys.index(max(keys))]


def decimal_text(value: Extended | int, digits: int = 6) -> str:
    """A rounded decimal to show beside an exact number. It works past the range of floats."""
    if isinstance(value, float):
        return str(value)
    context = Context(prec=digits)
    rounded = context.normalize(context.divide(value.numerator, value.denominator))
    return format(rounded, "f" if -5 <= rounded.adjusted() < digits + 3 else "e")


def percent_text(share: Extended) -> str:
    """A finite share, rounded up so that it stays a bound."""
    return f"{decimal_text(Fraction(math.ceil(share * 10**6), 10**4), 12)}%"


def with_decimal(value: Extended) -> str:
    exact, decimal = exact_text(value), decimal_text(value)
    if "/" not in exact:
        return exact
    return f"{exact} {'=' if Decimal(decimal) == value else '≈'} {decimal}"


def brief_text(value: Extended | int) -> str:
    """Exact if that is short. Otherwise ≈ and six digits, or as many as come before the point."""
    if "/" not in (exact := exact_text(value)):
        return exact
    if Decimal(decimal := decimal_text(value, _MOST_EXACT_DIGITS)) == value:
        return decimal
    if len(exact.lstrip("-")) <= _LONGEST_FRACTION:
        return exact
    return "≈" + decimal_text(value, min(max(6, Decimal(decimal).adjusted() + 1), 20))


def point_text(point: Iterable[Extended | int]) -> str:
    return f"({', '.join(map(exact_text, point))})"


@contextmanager
def unlimited_digits() -> Iterator[None]:
    """Lift Python's limit on int-to-text conversion, for libraries that go through text."""
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(limit)


def dot(left: Iterable[Fraction | int], right: Iterable[Fraction | int]) -> Fraction:
    """In integers, since each sum and product of fractions would reduce its result."""
    top, bottom = 0, 1
    for a, b in zip(left, right, strict=True):
        if a and b:
            p, q = a.numerator * b.numerator, a.denominator * b.denominator
            common = math.gcd(q, bottom)
            top, bottom = top * (q // common) + p * (bottom // common), bottom * (q // common)
    return Fraction(top, bottom)


def integer_dot(left: Iterable[int], right: Iterable[int]) -> int:
    total: int = sum(map(mul, left, right))
    return total


def scaled(values: Sequence[Fraction | int]) -> tuple[IntegerVector, int]:
    """Integers, and the least positive denominator that they share."""
    if (common := math.lcm(*[value.denominator for value in values])) == 1:
        return tuple([value.numerator for value in values]), 1
    return tuple([v.numerator * (common // v.denominator) for v in values]), common


def has_short_scale(points: Iterable[Sequence[Fraction]]) -> bool:
    """Whether their common denominator is short, as that of an LP's many vertices is not."""
    common = 1
    for denominator in {a.denominator for point in points for a in point}:
        if (common := math.lcm(common, denominator)) >> 256:
            return False
    return True


def primitive(values: Sequence[Fraction | int]) -> IntegerVector:
    """The shortest integer vector with the same direction."""
    integers, _ = scaled(values)
    divisor = math.gcd(*integers)
    return integers if divisor <= 1 else tuple([value // divisor for value in integers])


def homogeneous(point: Sequence[Fraction | int]) -> IntegerVector:
    """The point as integers, with their denominator last."""
    integers, denominator = scaled(point)
    return (*integers, denominator)


def affine(generator: Sequence[int]) -> Vector:
    """The point that :func:`homogeneous` encodes."""
    if generator[-1] == 1:
        return tuple(map(Fraction, generator[:-1]))
    return tuple([Fraction(value, generator[-1]) for value in generator[:-1]])


def unit(length: int, index: int, value: int = 1) -> IntegerVector:
    return (0,) * index + (value,) + (0,) * (length - index - 1)


def signed(signs: Iterable[int], values: Iterable[Fraction]) -> Vector:
    """Negate the entries whose sign is -1. This maps maximising to minimising, and back."""
    return tuple([value if sign > 0 else -value for sign, value in zip(signs, values, strict=True)])


def along(point: Sequence[Fraction], step: Fraction, direction: Sequence[Fraction | int]) -> Vector:
    return tuple([a + step * d for a, d in zip(point, direction, strict=True)])
