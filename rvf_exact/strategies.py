"""Hypothesis strategies for models, for your own property tests and conjectures."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from hypothesis import HealthCheck, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample, Unsatisfiable

from rvf_exact.errors import InputError, NothingJudged
from rvf_exact.model.model import Model
from rvf_exact.model.sampling import sample_model, sample_network
from rvf_exact.model.shape import ANY, Shape
from rvf_exact.solving import solved_within
from rvf_exact.testing.drawing import (
    CATALOGUE,
    built,
    family_names,
    form_of,
    objections,
    random_shape,
)

__all__ = ["counterexample", "models"]

_SMALL = 8  # variables. Only the size shrinks, since to shrink each number takes minutes


def models(
    objectives: int = 2,
    *,
    max_integers: int = 3,
    max_continuous: int = 3,
    max_rows: int = 3,
    max_coefficient: int = 3,
    senses: bool = True,
    equations: bool = False,
    network: bool = False,
    family: str = "random",
    **shape: Any,
) -> st.SearchStrategy[Model]:
    """A Hypothesis strategy for small models, which shrink within the structure that is asked for.

    Random ones are feasible and bounded, and have tiny whole numbers. With ``senses``, an objective
    may be maximised and may have a constant. With ``equations`` every row is one, and with
    ``network`` the rows keep the flow at the nodes of a network. ``family`` names one of those of
    ``conform``. The other options are as for ``hunt``, such as ``binary`` and ``variables``.

    >>> from hypothesis import find
    >>> from rvf_exact.strategies import models
    >>> len(find(models(objectives=3), lambda model: True).objectives)
    3
    """
    counts = max_integers, max_continuous, max_rows, max_coefficient
    wanted = Shape(objectives, *counts, senses, **{"faces": True, **shape})
    family_names([family], ["random", *CATALOGUE])
    if family != "random" and (equations or network):
        raise InputError("a family has its own rows, so equations and network do not apply")
    unsolved = replace(wanted, cells=ANY, faces=True, constant_objectives=True)
    source = (
        _of_family(family, wanted) if family != "random" else _random(wanted, equations, network)
    )

    def fits(model: Model) -> bool:
        if wanted == unsolved or not wanted.admits(model):
            return wanted.admits(model)
        return (result := solved_within(model)) is not None and not any(objections(wanted, result))

    return source.filter(fits)


def _random(wanted: Shape, equations: bool, network: bool) -> st.SearchStrategy[Model]:
    shape = random_shape(wanted, wanted.objectives or 2)

    @st.composite
    def drawn(draw: st.DrawFn) -> Model:
        def choose(options: Sequence[int]) -> int:
            return draw(st.sampled_from(options))

        if network:
            return sample_network(choose, shape)
        return sample_model(choose, shape, is_feasible=True, equations=equations)

    return drawn()


def _of_family(name: str, shape: Shape) -> st.SearchStrategy[Model]:
    family = CATALOGUE[name]
    usual = form_of(family, shape, 0).size  # it also refuses a shape that the family cannot have
    low = max(min(usual, 2), shape.variables[0] * bool(usual))
    high = max(low, int(min(shape.variables[1], usual, _SMALL)))

    @st.composite
    def drawn(draw: st.DrawFn) -> Model:
        form = replace(
            form_of(family, shape, draw(st.integers(0, 11))), size=draw(st.integers(low, high))
        )
        return built(family, random.Random(draw(st.integers(0, 999))), form)

    return drawn()


def counterexample(
    claim: Callable[[Model], object], *, tries: int = 300, seed: int = 0, **structure: Any
) -> Model | None:
    """The simplest model that is found for which a claim is false, or None after so many tries.

    The options are those of ``models``. The same seed tries the same models. None proves nothing.

    >>> import rvf_exact as rvf
    >>> from rvf_exact.strategies import counterexample
    >>> model = counterexample(lambda m: len(rvf.solve(m).frontier) == 1, binary=True)
    >>> len(model.variables)
    1
    """

    judged = 0

    def is_false(model: Model) -> bool:
        nonlocal judged
        if (verdict := claim(model)) is None:
            raise InputError("the claim gave None; it must return True or False")
        judged += 1
        return not verdict

    try:
        search = settings(
            max_examples=tries,
            derandomize=False,
            database=None,
            deadline=None,
            suppress_health_check=[*HealthCheck],
        )
        return find(models(**structure), is_false, settings=search, random=random.Random(seed))
    except (NoSuchExample, Unsatisfiable):
        if not judged:
            raise NothingJudged("no model was drawn that fits these options together") from None
    return None
