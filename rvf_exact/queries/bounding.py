"""The bounding function of one integer part, by either of two routes."""

from typing import Literal

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.dual import dual
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.linear.simplex import UnboundedObjective
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.solving import toolkit


def bounding_function(
    model: Model, part: Argument = (), route: Literal["auto", "dual", "primal"] = "auto"
) -> PiecewiseAffine:
    """The value function with the integer part fixed, which is the paper's z̄(·; x_I).

    ``dual`` is the paper's route, through all of P_D's generators, whose number grows
    exponentially. ``primal`` follows the size of the answer, by a parametric LP or weighted
    sums, and needs every objective bounded. ``auto`` takes ``primal`` where it can.

    >>> import rvf_exact as rvf
    >>> print(rvf.bounding_function(rvf.paper_example(1), (1, 1)))
    -6/41 ζ + 683/123  on [-73/6, -89/9]
    7  on (-89/9, ∞)
    """
    if route not in ("auto", "dual", "primal"):
        raise InputError(f"the route is auto, dual or primal, not {quoted(route)}")
    problem = Problem.of(model)
    fixed = problem.part(part)
    if not problem.respects_bounds(fixed):
        return PiecewiseAffine(model.signs, ())
    if route != "dual":
        try:
            slices = toolkit().slicer(problem).slices([fixed])
            return PiecewiseAffine(model.signs, tuple(found.image.cell for found in slices))
        except UnboundedObjective:
            if route == "primal":
                raise InputError("an objective is unbounded; take the dual route") from None
    return PiecewiseAffine(model.signs, dual(model).bounding_epigraphs(fixed))
