"""Functions and sets as SymPy objects. SymPy is slow to load, so it is imported on use."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.frontier import Frontier
from rvf_exact.functions.piecewise import PiecewiseAffine
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import Extended
from rvf_exact.geometry.region import Region


def number(value: Extended | int) -> Any:
    import sympy

    if isinstance(value, float):
        return sympy.oo if value > 0 else -sympy.oo
    return sympy.Rational(value.numerator, value.denominator)


def _linear(coefficients: Iterable[Fraction | int], symbols: Sequence[Any]) -> Any:
    return sum((number(a) * x for a, x in zip(coefficients, symbols, strict=True)), number(0))


def _relation(cell: Cell, symbols: Sequence[Any]) -> Any:
    import sympy

    kinds = {"<=": sympy.Le, "<": sympy.Lt, "=": sympy.Eq}
    rows = (
        kinds[c.relation](_linear(c.coefficients, symbols), number(c.rhs)) for c in cell.constraints
    )
    return sympy.And(*(getattr(row, "canonical", row) for row in rows))


def _interval(cell: Cell) -> Any:
    import sympy

    ends = -cell.supremum([-1]), cell.supremum([1])
    opens = [not (isinstance(end, Fraction) and end in cell) for end in ends]
    return sympy.Interval(*map(number, ends), *opens)


def to_sympy(
    item: PiecewiseAffine | Region[Cell] | Cell, symbols: Sequence[Any] | None = None
) -> Any:
    """A function or a set as a SymPy object.

    A function becomes a ``Piecewise``, a set on the line a SymPy set, and any other set a relation.
    The symbols are real, and by default ``zeta`` or ``zeta1``, ``zeta2``, ..., with ``z`` first for
    a frontier. With ``symbols`` given, a set is always a relation. Beyond its window, a function is
    ``nan``.

    >>> import rvf_exact as rvf
    >>> rvf.to_sympy(rvf.regions(rvf.paper_example(1))[1, 1])
    Interval.Ropen(-73/6, -10)
    """
    import sympy

    if not isinstance(item, PiecewiseAffine | Region | Cell):
        raise InputError(f"{quoted(item)} is not a function, a region or a cell")
    given, value = symbols is not None, isinstance(item, Frontier)
    if symbols is None:
        count = item.dimension - value
        names = ["z"] * value + (["zeta"] if count == 1 else [f"zeta{k + 1}" for k in range(count)])
        symbols = [sympy.Symbol(name, real=True) for name in names]
    if len(symbols) != item.dimension:
        raise InputError(f"this needs {item.dimension} symbols, not {len(symbols)}")
    if isinstance(item, PiecewiseAffine):
        cases = [
            (_linear(p.gradient, symbols) + number(p.constant), _relation(p.cell, symbols))
            for p in item.pieces
        ]
        limits = zip(item.signs[1:], symbols, item.window or (), strict=False)
        known = sympy.And(*(sign * x <= sign * number(limit) for sign, x, limit in limits))
        cases += [(number(item.signs[0] * math.inf), known), (sympy.nan, True)]
        return sympy.Piecewise(*cases)
    cells = item.cells if isinstance(item, Region) else [item] * (not item.is_empty)
    if item.dimension == 1 and not given:
        return sympy.Union(*map(_interval, cells))
    return sympy.Or(*(_relation(cell, symbols) for cell in cells))
