"""``--method reference``: the paper's objects, by plain enumeration of the integer parts."""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.geometry.rational import Vector, exact_text
from rvf_exact.linear.simplex import Simplex
from rvf_exact.model.box import search_box
from rvf_exact.model.problem import Problem
from rvf_exact.reference.algorithm import iterations, relaxation_bound, vertex_bound
from rvf_exact.reference.bounding import DualSlicer
from rvf_exact.reference.frontier import nondominated_cells
from rvf_exact.reference.integer_parts import feasible_parts
from rvf_exact.reference.subproblem import Subproblem
from rvf_exact.reference.value_function import minimal_description
from rvf_exact.run import Control, Guarantee, Iteration, Outcome, Progress, Slice, Toolkit
from rvf_exact.stopping import Stopped

TOOLKIT = Toolkit(Simplex, DualSlicer, minimal_description, nondominated_cells)


def run(problem: Problem, ideal: Vector, control: Control, tools: Toolkit = TOOLKIT) -> Outcome:
    """List S_I, get each bounding function, and let the RVF Algorithm choose among them.

    The paper avoids that list, and so does ``--method cutting-plane``. It assumes that X_MO is
    bounded. Here only the objectives must be bounded below, by ``ideal``: integer variables without
    bounds get a box that loses no nondominated point.
    If the run is stopped, the last θ bounds its error (Section 5.3).
    """
    slicer, upper_bound = tools.slicer(problem), control.upper_bound
    slices: list[Slice] = []
    trace: list[Iteration] = []

    def guarantee() -> Guarantee:
        first = math.inf if upper_bound is None else max(upper_bound - ideal[0], Fraction(0))
        return Guarantee("theta", trace[-1].theta if trace else first)

    with suppress(Stopped):
        if upper_bound is None:
            upper_bound = relaxation_bound(problem, tools.relaxation(problem))
        box = search_box(problem, tools.simplex)
        for part in feasible_parts(tools.relaxation(problem, box.bounds), problem.integers):
            slices += slicer.slices([part])
            control.report(Progress(0, len(slices), guarantee))
        if not slices:
            return Outcome(())
        if control.upper_bound is not None:
            require_upper_bound(problem, slices, control.upper_bound, tools)
        upper_bound = vertex_bound(slices) if upper_bound is None else upper_bound
        steps = iterations(problem, Subproblem(slices, upper_bound))
        while not control.exhausted(len(trace)) and (step := next(steps, None)):
            trace.append(step)
            control.report(Progress(len(trace), len(trace), guarantee))
    added = {step.integer_part for step in trace}  # the last iteration adds None
    known = [candidate for candidate in slices if candidate.part in added]
    return Outcome(known, None if None in added else guarantee(), tuple(trace), upper_bound)


def run_with_rays(problem: Problem, control: Control) -> Outcome:
    """For unbounded objectives. U or θ may then be infinite, so all of S_I is the description."""
    slicer, slices = DualSlicer(problem), list[Slice]()
    unknown = Guarantee("epsilon", math.inf)
    with suppress(Stopped):
        for part in feasible_parts(problem.relaxation(), problem.integers):
            if control.exhausted(len(slices)):
                raise Stopped
            slices += slicer.slices([part])
            control.report(Progress(len(slices), len(slices), lambda: unknown))
        return Outcome(slices)
    return Outcome(slices, unknown)


def require_upper_bound(
    problem: Problem, slices: Sequence[Slice], upper_bound: Fraction, tools: Toolkit
) -> None:
    """The algorithm's input must have z(ζ) ≤ U on the whole domain."""
    cells = tools.nondominated_cells(slices)
    if (worst := max(vertex[0] for _, cell in cells for vertex in cell.vertices)) > upper_bound:
        given, reached = (exact_text(problem.model.signs[0] * a) for a in (upper_bound, worst))
        raise InputError(f"U = {given} must be no better than any z, but z reaches {reached}")
