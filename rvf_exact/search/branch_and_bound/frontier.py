"""The stages of a search for the frontier."""

import math
from contextlib import suppress
from functools import partial

from rvf_exact.geometry.rational import Vector
from rvf_exact.linear.simplex import crosses
from rvf_exact.model.box import search_box
from rvf_exact.model.problem import Problem
from rvf_exact.parallel import submitted
from rvf_exact.run import Control, Outcome
from rvf_exact.search.branch_and_bound.heuristics.proposals import after_restart, before_restart
from rvf_exact.search.branch_and_bound.pipeline import FRONTIER, is_weak
from rvf_exact.search.branch_and_bound.tree.node import Share, reopened, root, stored
from rvf_exact.search.branch_and_bound.tree.run import Run
from rvf_exact.search.branch_and_bound.workers.sharing import share_out
from rvf_exact.search.branch_and_bound.workers.stints import wake_up
from rvf_exact.search.toolkit import TOOLKIT
from rvf_exact.stopping import Stopped, stop_when

_SIZE_THAT_DOUBLES_AN_LP = 500
_COST_OF_PRISMS = 6  # their geometry is not counted as work
# Where local search works, the plain tree is quicker on all but the weakest (benchmark: packing).
_TOLERANCE_WITH_LOCAL_SEARCH = 8


def run(problem: Problem, ideal: Vector, control: Control) -> Outcome:
    bounds = (control.resume or search_box(problem, TOOLKIT.simplex, continuous=True)).bounds
    if TOOLKIT.relaxation(problem, bounds).minimize({}) == "infeasible":
        return Outcome(())
    form = FRONTIER.presolved(problem, bounds, control.resume.totals if control.resume else ())
    if crosses(form.sides):  # as for 2x + 2y = 7
        return Outcome(())
    state = Run(form, tuple(bounds), control, FRONTIER.techniques)
    with suppress(Stopped):
        if control.executor is not None:
            for _ in range(control.jobs):
                submitted(control.executor, wake_up)
        _prepare(state)
        if control.executor is not None and not state.search.statistics.is_lp_vain:
            share_out(state, control.executor)
        state.alone(math.inf)
    with stop_when(None):
        control.save(state.saved, True)
    return state.outcome()


def _prepare(state: Run) -> None:
    """A short plain tree, and a restart if its relaxation is weak.

    That comes early where bounds do much of the work, as under a min-max objective. HiGHS is then
    asked for parts only if the new tree does not end soon.
    """
    form = state.form
    size = len(form.bounds) + len(form.rows)
    work = form.settings.work_before_preparing / (1 + size / _SIZE_THAT_DOUBLES_AN_LP)
    work /= _COST_OF_PRISMS if form.has_prisms else 1
    is_early = form.is_bottleneck
    state.alone(work / (30 if is_early else 4))
    if not (is_early := is_early or state.search.statistics.is_lp_vain):
        state.alone(work * 3 / 4)
    if _restarts(state, is_early):
        state.alone(work * is_early)
        after_restart(state)


def _restarts(state: Run, is_early: bool) -> bool:
    """The small tree so far is dropped, unless it came from a checkpoint."""

    def tolerance() -> float | None:
        """Local search finds no move among many equalities, and a restart then always pays."""
        if is_early or not state.form.suits_local_search:
            return None if is_early else 1
        return _TOLERANCE_WITH_LOCAL_SEARCH if state.search.statistics.neighbours else None

    if not state.nodes or state.search.floats is None:
        return False
    enough = state.form.settings.nodes_to_judge_by * (not state.form.has_prisms and not is_early)
    if state.steps < enough:
        if not is_weak(state.incumbent, tolerance()):
            return False
        state.alone(math.inf, until=enough)
    first = (lambda: None) if is_early else partial(before_restart, state)
    if not (incumbent := state.nodes and FRONTIER.restarted(state.incumbent, tolerance(), first)):
        return False
    nodes = [root(incumbent.form)]
    if state.control.resume is not None:
        nodes = [reopened(incumbent.form, stored(state.form, node)) for node in state.nodes]
    state.start(incumbent, Share(tuple(nodes)))
    return True
