"""Hypothesis strategies for small models, for your own property tests."""

from hypothesis import strategies as st

from rvf_exact.model.model import Model
from rvf_exact.model.sampling import Shape, sample_model

__all__ = ["models"]


def models(
    objectives: int = 2,
    *,
    max_integers: int = 3,
    max_continuous: int = 3,
    max_rows: int = 3,
    max_coefficient: int = 3,
    senses: bool = True,
) -> st.SearchStrategy[Model]:
    """A Hypothesis strategy for the small random models that ``hunt`` draws.

    They are feasible and bounded, and have tiny whole numbers. With ``senses``, an objective may be
    maximised and may have a constant.

    >>> from hypothesis import find
    >>> from rvf_exact.strategies import models
    >>> len(find(models(objectives=3), lambda model: True).objectives)
    3
    """
    shape = Shape(objectives, max_integers, max_continuous, max_rows, max_coefficient, senses)

    @st.composite
    def drawn(draw: st.DrawFn) -> Model:
        return sample_model(lambda options: draw(st.sampled_from(options)), shape)

    return drawn()
