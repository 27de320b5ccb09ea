"""What the digits of printed numbers say about how they were rounded."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from rvf_exact.geometry.rational import parse_rational

_DECIMAL = re.compile(r"[+-]?(?=\.?[0-9])(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,5}))?", re.ASCII)
_USUAL_SIGNIFICANT = 6  # as %g prints
_FEWEST_SIGNIFICANT = 3


@dataclass(frozen=True)
class Digits:
    """The most significant digits and decimals that some numbers show.

    Either is None if the numbers cannot have been rounded that way. ``padded`` says that trailing
    zeros show a fixed format. The ``plain`` sizes were written whole or short, so that they show no
    format themselves, and count as having six digits.
    """

    significant: int | None = None
    decimals: int | None = None
    padded: bool = False
    plain: frozenset[Fraction] = frozenset()

    def rounding(self, value: Fraction) -> Fraction:
        """The most that printing may have changed a number that now reads as this value."""
        usual = _USUAL.rounding(value) if self.plain and abs(value) in self.plain else None
        places = [] if self.decimals is None else [self.decimals]
        if self.significant is not None and value:
            places.append(self.significant - 1 - _exponent(abs(value)))
        most = _half_unit(min(places)) if places else Fraction(0)
        return most if usual is None else min(most, usual)

    def throughout(self) -> "Digits":
        """For a file that has shown its format, which then holds for the plain numbers too."""
        return replace(self, plain=frozenset())


_USUAL = Digits(_USUAL_SIGNIFICANT)


def usual_digits(digits: Digits) -> Digits:
    """No coarser than six digits."""
    return (
        digits
        if digits.significant is None
        else Digits(max(digits.significant, _USUAL_SIGNIFICANT))
    )


@cache
def _half_unit(places: int) -> Fraction:
    return Fraction(10) ** -places / 2


def _exponent(value: Fraction) -> int:
    guess = (value.numerator.bit_length() - value.denominator.bit_length()) * 30103 // 100000 + 1
    while 2 * _half_unit(-guess) > value:
        guess -= 1
    return guess


def digits_of(texts: Iterable[str]) -> Digits:
    """Fractions are exact. So are short whole numbers, and one or two digits such as 0.5."""
    significant, decimals, padded, has_point, plain = 0, 0, False, False, set[str]()
    for text in texts:
        if "/" in text:
            return Digits()
        if match := _DECIMAL.fullmatch(text.strip()):
            units, fraction, exponent = match.groups("")
            own, places = len((units + fraction).lstrip("0")), len(fraction) - int(exponent or 0)
            significant, decimals = max(significant, own), max(decimals, places)
            padded |= len(fraction) > 1 and fraction.endswith("0")
            has_point |= bool(fraction)
            if not (fraction and own >= _FEWEST_SIGNIFICANT) and places < 2:
                plain.add(text)
    sizes = frozenset(abs(parse_rational(text)) for text in plain)
    if has_point and significant >= _FEWEST_SIGNIFICANT:
        return Digits(significant, decimals or None, padded, sizes)
    fixed = decimals if decimals > 1 else None
    return Digits(max(significant, _USUAL_SIGNIFICANT), fixed, padded, sizes)
