"""Which point of a frontier is meant by one that is typed in decimals."""

import numbers
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from rvf_exact.geometry.cell import Cell, box_between
from rvf_exact.geometry.nearest import nearest_point
from rvf_exact.geometry.rational import Number, Vector, along, exact_text, rational, unmarked
from rvf_exact.geometry.region import Region

_FEWEST_DIGITS, _USUAL_DIGITS = 3, 6
_NOISE = Fraction(1, 10**9)


def rounding(number: Number, size: Fraction = Fraction(0)) -> Fraction:
    """Half a unit of the last digit, and a solver's noise. 0.5 and 12 count as six digits."""
    is_whole = isinstance(number, numbers.Integral)
    text = exact_text(rational(number)) if isinstance(number, numbers.Rational) else str(number)
    if isinstance(number, Fraction) or "/" in text:
        return Fraction(0)
    shown = Decimal(unmarked(text).strip())
    digits = len("".join(map(str, shown.as_tuple().digits)).rstrip("0"))
    if digits < _FEWEST_DIGITS or rational(number).denominator == 1:
        digits = max(digits, _USUAL_DIGITS)
    half = bool(shown) * Fraction(10) ** (shown.adjusted() + 1 - digits) / 2
    return min(half, Fraction(1, 2)) if is_whole else half + _NOISE * size


def point_meant(region: Region[Cell], typed: Sequence[Number]) -> Vector | None:
    """A point of the region's closure that may have been rounded to these numbers.

    That is the point itself if it can be, else a vertex, else the nearest.
    """
    point = tuple(map(rational, typed))
    if any(point in cell.closed() for cell in region.cells_near(Cell.point(point))):
        return point
    axes = zip(point, *(vertex for cell in region for vertex in cell.vertices), strict=True)
    room = [rounding(a, max(map(abs, axis))) for a, axis in zip(typed, axes, strict=True)]
    # A short whole number is more likely a limit that was typed than a figure that was rounded.
    less = [
        r * (a.denominator > 1 or r >= Fraction(1, 2)) for a, r in zip(point, room, strict=True)
    ]
    box, smaller = (
        box_between(*(along(point, Fraction(sign), r) for sign in (-1, 1))) for r in (room, less)
    )
    near = region.cells_near(box)
    options = [vertex for cell in near for vertex in cell.vertices if vertex in box]
    for each in (smaller, box):
        shares = (cell.closed().where(each.constraints) for cell in near)
        options = options or [
            nearest_point(s.inequalities(), point) for s in shares if not s.is_empty
        ]

    def distance(option: Vector) -> Fraction:
        return sum(((a - b) ** 2 for a, b in zip(option, point, strict=True)), Fraction(0))

    return min(options, key=distance, default=None)
