"""The figures by which papers compare heuristics, as data, as lines for people and as JSON."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import count
from operator import ge
from typing import Any

from rvf_exact.formats.document import texts
from rvf_exact.functions.result import Result, slices_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.printing import DECIMAL, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    counted,
    decimal_text,
    exact_text,
    fraction,
    signed,
    span,
)
from rvf_exact.geometry.spread import spread
from rvf_exact.indicators.hypervolume import hypervolume
from rvf_exact.indicators.igd_plus import igd_plus
from rvf_exact.stopping import Stopped, stop_when

_SAMPLE_SIZE = 500
_SHARE_BEYOND_THE_NADIR = Fraction(1, 10)
_MOST_STEPS_UNASKED = 300_000


@dataclass(frozen=True)
class Indicators:
    """The hypervolume and IGD+ of a candidate, which say how much of the frontier it achieves.

    ``hypervolume`` is the volume of the points that the candidate dominates and that are no worse
    than ``reference_point``, and ``hypervolume_ratio`` is that over ``frontier_hypervolume``.
    ``igd_plus`` is the mean distance from ``igd_points`` points of the frontier to what the
    candidate dominates. It has square roots, and is rounded; all else is exact. A figure that is
    not known is None.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper=1)
    >>> model = rvf.Model([rvf.minimize(x), rvf.maximize(x)])
    >>> rvf.check(model, [(0.5, 0.5)], reference_point=(1, 0)).indicators.hypervolume_ratio
    Fraction(1, 2)
    """

    reference_point: Vector
    hypervolume: Fraction | None
    frontier_hypervolume: Fraction | None
    hypervolume_ratio: Fraction | None
    igd_plus: Extended | None
    igd_points: int
    beyond_reference: int
    """How many of the candidate's cells are too bad in one objective to have any volume."""


def indicators_of(
    result: Result, claimed: Sequence[Cell], reference: Vector | None, is_patient: bool
) -> Indicators | None:
    """The claimed cells are in minimised form. Without patience, a hard volume is left out."""
    signs, is_known = result.model.signs, result.status != "partial"
    truth = [cell.reflected(signs) for cell in result.frontier] if is_known else []
    if reference is None and not truth:
        return None
    corner = _beyond_nadir(truth) if reference is None else signed(signs, reference)
    own = whole = None
    steps = count()
    with suppress(Stopped), stop_when(lambda: not is_patient and next(steps) > _MOST_STEPS_UNASKED):
        own = hypervolume([cell.vertices for cell in claimed], corner)
        if is_known:
            shapes = [cell.vertices for cell in truth]
            whole = hypervolume(shapes, corner, lambda: [s.image for s in slices_of(result)])
    points = [vertex for cell in truth for vertex in cell.vertices]
    points = points if len(points) == len(truth) else spread(truth, _SAMPLE_SIZE)
    return Indicators(
        signed(signs, corner),
        None if own is None else fraction(own),
        None if whole is None else fraction(whole),
        None if own is None or not whole else fraction(own / whole),
        igd_plus(points, Target(claimed)) if points else None,
        len(points),
        sum(any(map(ge, map(min, zip(*c.vertices, strict=True)), corner)) for c in claimed),
    )


def _beyond_nadir(cells: Sequence[Cell]) -> Vector:
    corners = [vertex for cell in cells for vertex in cell.vertices]
    spans = map(span, zip(*corners, strict=True))
    return tuple(high + ((high - low) * _SHARE_BEYOND_THE_NADIR or 1) for low, high in spans)


def _volume(value: Fraction) -> str:
    text = decimal_text(value, 9)
    return text if Decimal(text) == value else f"≈{text}"


def ratio_text(ratio: Fraction) -> str:
    """1 is to mean all of it."""
    texts = (decimal_text(ratio, digits) for digits in (6, 15))
    return next((text for text in texts if text != "1" or ratio == 1), "≈1")


def indicator_lines(found: Indicators) -> Iterator[str]:
    own, whole, ratio = found.hypervolume, found.frontier_hypervolume, found.hypervolume_ratio
    corner = f"up to {tuple_text(found.reference_point, DECIMAL)}"
    if own is None or (whole is None and found.igd_points):
        yield "Hypervolume: it would take long; ask for it with --indicators."
    elif whole is None or ratio is None:
        yield f"Hypervolume: {_volume(own)}, {corner}"
    else:
        yield f"Hypervolume: {_volume(own)} of the frontier's {_volume(whole)}, {corner}"
        yield f"Hypervolume ratio: {ratio_text(ratio)}"
    if found.beyond_reference and own is not None:
        cells = counted(found.beyond_reference, "cell")
        yield f"Beyond that corner, and so without volume: {cells} of the candidate."
    if found.igd_plus is not None:
        points = counted(found.igd_points, "point")
        yield f"IGD+: {decimal_text(found.igd_plus)}, over {points} of the frontier"


def indicators_document(found: Indicators) -> dict[str, Any]:
    """Exact volumes can have thousands of digits, so each also comes rounded."""
    names = "hypervolume", "frontier_hypervolume", "hypervolume_ratio", "igd_plus"
    figures: dict[str, Extended | None] = {name: getattr(found, name) for name in names}
    return {
        **{name: None if a is None else exact_text(a) for name, a in figures.items()},
        "reference_point": texts(found.reference_point),
        "igd_points": found.igd_points,
        "beyond_reference": found.beyond_reference,
        "rounded": {
            name: None if a is None else decimal_text(a, 15) for name, a in figures.items()
        },
    }
