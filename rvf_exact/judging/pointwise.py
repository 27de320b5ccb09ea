"""Judging each point by an exact question of its own, where the frontier is out of reach.

All that bears on a point lies in the box below it, and that box is small if the point is good.
"""

import math
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from operator import add, lt, sub

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.functions.result import problem_of, require_bounded
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.judging.comparison import Judge, plus
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.promises import Promise, implied_by
from rvf_exact.judging.refutation import beaten, relaxed_shortfall
from rvf_exact.judging.report import Report
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Solution, distinct_names, minimised
from rvf_exact.model.problem import window_rows
from rvf_exact.queries.evaluate import optimum
from rvf_exact.run import Control
from rvf_exact.solving import solve_whole
from rvf_exact.stopping import Stopped

# Of the ranges. A solution that beats a point by so much ends the search.
_CLEAR_DEPTH = Fraction(1, 1000)


def judge_pointwise(judge: Judge, candidate: Candidate, promise: Promise) -> Report:
    """The judge's result is partial. A stop leaves the cells that are still to come undecided."""
    inside = (c for c in candidate.cells if c.reflected(judge.signs).meets(judge.judged))
    claimed, findings = judge.claimed(inside), list[Finding]()
    undecided = Counter(zip(claimed.cells, claimed.margins, strict=True))
    is_complete = False
    with suppress(Stopped):
        if not candidate.cells:
            findings += _any_point(judge)
        for cell, margin in list(undecided):
            findings += _faults(judge, cell, margin, promise)
            del undecided[cell, margin]
        is_complete = True
    kinds, kept = {finding.kind for finding in findings}, promise if not findings else None
    return judge.report(
        findings,
        judge.widest(claimed.margins),
        complete=is_complete,
        undecided=undecided.total(),
        keeps=implied_by("feasible" if kinds == {"dominated"} else kept) if is_complete else (),
        notices=("Each point was judged alone, without the frontier, and by this promise only.",),
        _has_frontier=False,
    )


def _deepest(judge: Judge, corner: Vector, floor: Fraction, top: Fraction) -> Solution | None:
    """A solution with the least t from floor to top that keeps its point to corner + t·ranges."""
    model, ranges = judge.result.model, judge.result.ranges or ()
    name = distinct_names([*(variable.name for variable in model.variables), ""], "t")[-1]
    t, rows = Variable(name, floor, top), []
    for goal, limit, width in zip(minimised(model).objectives, corner, ranges, strict=True):
        rows.append(Constraint((*goal.terms, (t, -width)), None, limit - goal.constant))
    solution = optimum(model, Objective(((t, Fraction(1)),)), rows)
    return solution and {variable.name: solution[variable.name] for variable in model.variables}


def _any_point(judge: Judge) -> list[Finding]:
    model = judge.result.model
    solution = optimum(model, Objective(()), window_rows(model, judge.result.upto or ()))
    return (
        [] if solution is None else [Finding("missing", model.image(solution), math.inf, solution)]
    )


def _faults(judge: Judge, cell: Cell, margin: Vector, promise: Promise) -> list[Finding]:
    model, alone, zero = judge.result.model, Target([cell], [margin]), Fraction(0)
    top = tuple(map(add, map(max, zip(*cell.vertices, strict=True)), margin))
    own = signed(judge.signs, point := cell.vertices[0])

    def unattainable() -> list[Finding]:
        shortfall = relaxed_shortfall(problem_of(judge.result))(top)
        return [Finding("unattainable", own, plus(shortfall, min(margin)))]

    if len(cell.vertices) == 1:
        if promise != "feasible":
            # The frontier below a bad point would be large, so such a point is ruled out first.
            known = judge.wrong(alone, "weak")[0] if promise == "weak" else beaten(judge, alone)
            if known := [finding for finding in known if finding.kind == "dominated"]:
                return known
            low = tuple(map(sub, point, margin))
            if (best := _deepest(judge, low, -_CLEAR_DEPTH, zero)) is not None:
                if all(map(lt, signed(judge.signs, image := model.image(best)), low)):
                    return [
                        Finding("dominated", own, min(map(abs, map(sub, own, image))), best, image)
                    ]
                if promise == "weak":
                    return []
        if promise != "nondominated":
            is_matched = judge.truth.attains(top) or _deepest(judge, top, zero, zero) is not None
            return [] if is_matched else unattainable()
    rows = window_rows(model, signed(judge.signs, top), first=0)
    # A limit on steps asks for the tree, whose LPs see at once how little is in so tight a window.
    below = solve_whole(model.with_constraints(rows), Control(max_steps=sys.maxsize))
    window = require_bounded(below, "check")
    if not window.frontier:
        return unattainable()
    return Judge.of(window, judge.tolerance).wrong(alone, promise)[0]
