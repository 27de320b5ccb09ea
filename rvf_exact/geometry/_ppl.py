"""Cone conversion by the Parma Polyhedra Library."""

import importlib
import signal
import threading
from collections.abc import Sequence
from typing import Any

from rvf_exact.geometry.rational import IntegerVector
from rvf_exact.stopping import poll

_ROWS_BETWEEN_POLLS = 24


def _import_quietly() -> Any:
    """Importing ppl takes over signal handlers, and fails outside the main thread if it cannot."""
    if threading.current_thread() is not threading.main_thread():
        install = signal.signal
        signal.signal = lambda number, _: signal.getsignal(number)  # type: ignore[assignment]
        try:
            return importlib.import_module("ppl")
        finally:
            signal.signal = install
    numbers = (signal.SIGINT, signal.SIGALRM, signal.SIGHUP, signal.SIGTERM)
    handlers = {number: signal.getsignal(number) for number in numbers}
    try:
        return importlib.import_module("ppl")
    finally:
        for number, handler in handlers.items():
            if handler is not None:
                signal.signal(number, handler)


ppl = _import_quietly()


def generators(
    dimension: int, inequalities: Sequence[IntegerVector], equations: Sequence[IntegerVector]
) -> tuple[list[IntegerVector], list[IntegerVector]]:
    cone = ppl.C_Polyhedron(dimension, "universe")
    for row in equations:
        cone.add_constraint(ppl.Linear_Expression(row, 0) == 0)
    for count, row in enumerate(inequalities, 1):
        cone.add_constraint(ppl.Linear_Expression(row, 0) <= 0)
        if dimension > 4 and count % _ROWS_BETWEEN_POLLS == 0:
            cone.affine_dimension()  # converts what it has so far, so that a long run can stop
            poll()
    rays, lines = [], []
    for generator in cone.minimized_generators():
        if generator.is_ray():
            rays.append(tuple(map(int, generator.coefficients())))
        elif generator.is_line():
            lines.append(tuple(map(int, generator.coefficients())))
    return rays, lines
