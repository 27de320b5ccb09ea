"""The extreme supported points, without the frontier."""

from collections.abc import Iterable

from rvf_exact.errors import InputError
from rvf_exact.functions.result import unbounded_advice
from rvf_exact.geometry.rational import Number, Vector, signed
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control
from rvf_exact.solving import run_method


def extreme_points(
    model: Model, *, upto: Number | Iterable[Number] | None = None
) -> tuple[Vector, ...]:
    """The extreme supported points: each is the only optimum of some weighted sum.

    They are the vertices of the upper image's convex hull. It skips the frontier's faces, of which
    a model with many objectives has very many.

    >>> import rvf_exact as rvf
    >>> [tuple(map(str, point)) for point in rvf.extreme_points(rvf.paper_example(3))]
    [('0', '5', '0'), ('2', '2', '2'), ('5', '0', '0')]
    """
    outcome = run_method(Problem.of(model, upto), "auto", Control())
    if outcome.unbounded:
        raise InputError(unbounded_advice(model, outcome.unbounded))
    images = [found.image for found in outcome.slices]
    if len(images) > 1:
        images = [UpperImage.of(vertex for image in images for vertex in image.vertices)]
    return tuple(
        sorted(signed(model.signs, vertex) for image in images for vertex in image.vertices)
    )
