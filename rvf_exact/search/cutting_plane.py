"""``cutting-plane``: the paper's RVF Algorithm, with its subproblem solved by branch and bound."""

import math
from contextlib import suppress
from fractions import Fraction

from rvf_exact.geometry.rational import Extended, Vector
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.problem import Problem
from rvf_exact.reference import method
from rvf_exact.reference.algorithm import iterations, relaxation_bound
from rvf_exact.run import Control, Guarantee, Iteration, Outcome, Progress, Slice, ranges_of
from rvf_exact.search.auto import is_small
from rvf_exact.search.branch_and_bound.pipeline import SUBPROBLEM
from rvf_exact.search.branch_and_bound.subproblem import TreeSubproblem
from rvf_exact.search.toolkit import TOOLKIT
from rvf_exact.stopping import Stopped, stop_when


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    cap, trace = control.upper_bound, list[Iteration]()
    tree: TreeSubproblem | None = None

    def known() -> list[Slice]:
        added = {step.integer_part for step in trace}
        return [found for found in (tree.slices if tree else ()) if found.part in added]

    def guarantee() -> Guarantee:
        first = math.inf if cap is None else max(cap - ideal[0], Fraction(0))
        return Guarantee("theta", trace[-1].theta if trace else first)

    def error(direction: Vector) -> Extended:
        with stop_when(None):
            return tree.error(trace[-1].theta, direction) if tree and trace else math.inf

    def so_far() -> Outcome:
        return Outcome(known(), guarantee(), tuple(trace), cap, error=error)

    def report() -> None:
        def gap() -> Extended:
            return error(ranges_of(v for member in known() for v in member.image.vertices))

        control.report(Progress(len(trace), len(trace), guarantee, gap, so_far))

    with suppress(Stopped):
        if cap is None:
            cap = relaxation_bound(problem, TOOLKIT.relaxation(problem))
        box = search_box(problem, TOOLKIT.simplex, continuous=True)
        if (relaxation := TOOLKIT.relaxation(problem, box.bounds)).minimize({}) == "infeasible":
            return Outcome(())
        if cap is None and not is_small(problem, box):
            cap = relaxation_bound(problem, relaxation)
        if cap is None:  # only the slices' own vertices can give a U
            return method.run(problem, ideal, control, TOOLKIT)
        if crosses((form := SUBPROBLEM.presolved(problem, box.bounds)).sides):
            return Outcome(())
        steps = iterations(problem, tree := TreeSubproblem(form, cap, report))
        while not control.exhausted(len(trace)) and (step := next(steps)).integer_part is not None:
            trace.append(step)
            tree.learn(known())
            report()
        if not control.exhausted(len(trace)):
            if not tree.slices:
                return Outcome(())
            if control.upper_bound is not None:
                method.require_upper_bound(problem, tree.slices, cap, TOOLKIT)
            return Outcome(known(), None, (*trace, step), cap)
    return so_far()
