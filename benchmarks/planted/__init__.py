"""Correct floating-point solvers, and a way to plant one fault at a time in them.

``solver("dichotomic")`` is a function from a model to a candidate for ``rvf.check``, and
``solver(fault.method, fault)`` is the same with one of ``faults.FAULTS`` in its source.
"""

import itertools
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from types import ModuleType

import rvf_exact as rvf

Edits = tuple[tuple[str, str], ...]
Solve = Callable[[rvf.Model], object]


@dataclass(frozen=True)
class Method:
    """``scope`` holds keywords for ``rvf.conform``. It ``uses`` the modules of other methods."""

    promise: str
    scope: dict[str, object]
    uses: tuple[str, ...] = ()


@dataclass(frozen=True)
class Fault:
    """``edits`` are pairs of old and new source text, and the fault shows on ``witness()``.

    ``source`` is a public report of this kind of fault, usually in another program.
    """

    name: str
    method: str
    edits: Edits
    witness: Callable[[], rvf.Model]
    source: str = ""


METHODS: dict[str, Method] = {
    "epsilon_constraint": Method("all", {"objectives": 2, "max_continuous": 0}),
    "search_region": Method("all", {"max_continuous": 0}),
    "dichotomic": Method("extreme", {"objectives": 2}),
    "benson": Method("extreme", {"max_integers": 0, "faces": True}),
    "lexicographic": Method("lexicographic", {"faces": True}),
    "slices": Method("all", {"objectives": 2}, uses=("dichotomic",)),
}

_copies = itertools.count()


@cache
def _load(method: str, edits: Edits) -> Solve:
    paths = {
        name: Path(__file__).with_name(f"{name}.py")
        for name in ("reading", "engine", *METHODS[method].uses, method)  # in order of import
    }
    texts = {name: path.read_text(encoding="utf-8") for name, path in paths.items()}
    for old, new in edits:
        count = sum(text.count(old) for text in texts.values())
        if count != 1:
            raise ValueError(f"{old!r} occurs {count} times in the source of {method}")
        texts = {name: text.replace(old, new) for name, text in texts.items()}
    # In a package of their own, the copies' relative imports find only each other.
    package = f"{__name__}._copy{next(_copies)}"
    sys.modules[package] = ModuleType(package)
    for name, text in texts.items():
        module = sys.modules[f"{package}.{name}"] = ModuleType(f"{package}.{name}")
        module.__package__ = package
        exec(compile(text, paths[name], "exec"), vars(module))
    return module.solve


def _solve(method: str, edits: Edits, model: rvf.Model) -> object:
    return _load(method, edits)(model)


def solver(method_name: str, fault: Fault | None = None) -> Solve:
    """The method's ``solve``, with the fault if there is one. It can be pickled."""
    edits = tuple((old, new) for old, new in fault.edits) if fault else ()
    _load(method_name, edits)  # so that a stale edit is an error here, and not a solver's crash
    return partial(_solve, method_name, edits)
