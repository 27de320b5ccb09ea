"""Judging a candidate without the whole frontier. Each finding is proved, but some may be unknown.

A feasible solution proves two things: that a point which it beats is dominated, and that a
candidate which nowhere matches it misses part of the frontier. A bound proves a point unattainable.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from operator import add, lt, sub

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.functions.result import Result, problem_of, slices_of, telling_gap
from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.index import upper_corner
from rvf_exact.geometry.rational import Vector, along, percent_text, signed
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.judging.comparison import Judge, plus
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.parts_and_values import cells_of, infeasible_parts, judge_value
from rvf_exact.judging.promises import POINTWISE, Promise, lexicographic_minima
from rvf_exact.judging.report import Report
from rvf_exact.linear.simplex import sparse
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem
from rvf_exact.run import Slice
from rvf_exact.solving import extended_result, is_bounded, seconds_of, toolkit
from rvf_exact.stopping import Stopped, catching_interrupt, stop_at, was_interrupted

# When each stage ends, as a share of the time. What is left is for listing and judging.
_END_OF_FIRST_TRY, _END_OF_AIMING, _END_OF_SEARCH = 0.1, 0.45, 0.9
_MOST_RELAXATIONS = 50


@catching_interrupt()
def best_known(
    truth: Model | Result, candidate: Candidate, seconds: float, solve: Callable[[float], Result]
) -> Result:
    """The complete result if there is time for it, or else all that was found.

    ``solve`` takes a time limit. It gets a short try, then the search is aimed at the candidate,
    and then it gets the rest. A stored partial result takes the place of the first try.
    """
    seconds = seconds_of(seconds)
    began, start = time.monotonic(), truth if isinstance(truth, Result) else None
    known = start or solve(seconds * _END_OF_FIRST_TRY)
    if known.status != "partial" or was_interrupted():
        return known
    problem, found = problem_of(known), list[Slice]()
    pause = began + seconds * (_END_OF_AIMING if start is None else _END_OF_SEARCH)
    with suppress(Stopped), stop_at(pause):
        if problem.integers and is_bounded(problem):
            from rvf_exact.search.aiming import aimed_slices

            cells = (cell.reflected(problem.model.signs) for cell in cells_of(candidate, known))
            for each in aimed_slices(problem, [v for cell in cells for v in cell.vertices]):
                found.append(each)
    if not was_interrupted() and (rest := began + seconds * _END_OF_SEARCH - time.monotonic()) > 0:
        if (later := solve(rest)).status != "partial":
            return later
        known, other = sorted(
            (later, known), key=lambda result: (result.gap is None, result.gap or 0)
        )
        found += slices_of(other)
    return extended_result(known, found, seconds)


def refute(judge: Judge, candidate: Candidate, promise: Promise) -> Report:
    """The judge's result is partial. Its cells are attainable, and that is all that is used."""
    result, problem = judge.result, problem_of(judge.result)
    if candidate.kind == "values":
        findings = list(filter(None, (judge_value(judge, entry) for entry in candidate.values)))
        undecided, claimed = len(candidate.values) - len(findings), Target([])
    elif candidate.kind == "parts":
        claimed, undecided = judge.claimed(candidate.cells), 0
        findings = [*_missing(judge, claimed, promise), *infeasible_parts(problem, candidate.parts)]
    else:
        claimed = judge.claimed(candidate.cells)
        behind, beyond = list(_beaten(judge, claimed)), dict(_unattainable(judge, claimed))
        findings = [
            *_missing(judge, claimed, promise),
            *_dominated(judge, behind),
            *beyond.values(),
        ]
        inside = sum(cell.meets(judge.judged) for cell in claimed.cells)
        undecided = inside - len({*beyond, *(i for i, _, _ in behind)})
    notices = []
    if (gap := telling_gap(result)) is not None:
        share = percent_text(gap)
        notices = [f"The solutions that this check found are within {share} of the frontier."]
    widest = judge.widest(claimed.margins)
    details = {"complete": False, "undecided": undecided, "_has_frontier": False}
    return judge.report(findings, widest, notices=(*notices,), **details)


def beaten(judge: Judge, claimed: Target) -> list[Finding]:
    """What the solutions of a partial result prove to be dominated."""
    return list(_dominated(judge, list(_beaten(judge, claimed))))


def _missing(judge: Judge, claimed: Target, promise: Promise) -> Iterator[Finding]:
    """What dominates an unmatched point is unmatched too, so a nondominated point is missing.

    If it is beyond the candidate's convex hull as well, then so is an extreme point.
    """
    matching = claimed
    if promise in POINTWISE:  # of a list of parts
        return iter(())
    pairs = zip(claimed.cells, claimed.margins, strict=True)
    corners = [tuple(map(sub, v, margin)) for cell, margin in pairs for v in cell.vertices]
    if promise == "lexicographic" and corners:  # it must be best in some objective alone
        best = [*map(min, zip(*corners, strict=True))]
        known = lexicographic_minima([v for cell in judge.truth.cells for v in cell.vertices])
        return (judge.missing_at(p, claimed.distance(p)) for p in known if any(map(lt, p, best)))
    if promise != "all" and corners:
        matching = Target(UpperImage.of(corners).efficient_faces)
    strict = replace(judge, tolerance=replace(judge.tolerance, given=True))
    return strict.missing(claimed, matching, judge.required("all"))


def _best_case(problem: Problem, cell: Cell, margin: Vector) -> Vector:
    """How much better than it says, in each objective, a cell that is meant to be feasible can be.

    That is its margin, unless the objective moves in whole steps.
    """

    def room(k: int, value: Fraction) -> Fraction:
        step, offset = problem.lattice_step(k), value - problem.constants[k]
        if any(vertex[k] != value for vertex in cell.vertices):
            return margin[k]
        if not any(problem.objectives[k]):
            return max(min(offset, margin[k]), -margin[k])
        if step is None:
            return margin[k]
        return max(offset - step * math.ceil((offset - margin[k]) / step), -margin[k])

    return tuple(room(k, value) for k, value in enumerate(cell.vertices[0]))


def _beaten(judge: Judge, claimed: Target) -> Iterator[tuple[int, Cell, Vector]]:
    """The pieces of the candidate's cells that are dominated even when made better by a shift."""
    problem, known = problem_of(judge.result), judge.truth
    continuous = [k for k, costs in enumerate(problem.objectives) if any(costs[problem.integers :])]

    def dominated(image: UpperImage) -> Iterable[Sequence[Condition]]:
        """A point that ties in a continuous objective may be an open end, which is no fault."""
        if not continuous:
            return image.dominated
        return [[Condition(f.row, "<") if is_continuous(f) else f for f in image.facets]]

    def is_continuous(facet: Condition) -> bool:
        return any(facet.row[k] for k in continuous)

    for i, (whole, margin) in enumerate(zip(claimed.cells, claimed.margins, strict=True)):
        if (cell := whole.where(judge.judged)).is_empty or not any(known.far_from(cell, margin)):
            continue
        shift = _best_case(problem, cell, margin)
        moved = cell.translated([-a for a in shift])
        images = known.images_below(upper_corner(moved))
        unbeaten = remainder(moved, [rows for image in images for rows in dominated(image)])
        for piece in remainder(moved, [each.inequalities() for each in unbeaten]):
            yield i, piece.translated(shift), shift


def _dominated(judge: Judge, beaten: Sequence[tuple[int, Cell, Vector]]) -> Iterator[Finding]:
    shifts = {piece: shift for _, piece, shift in beaten}

    def finding(pieces: Sequence[Cell]) -> Finding:
        options = ((judge.truth.most_distant(piece), shifts[piece]) for piece in pieces)
        point, shift = max(options, key=lambda option: judge.truth.distance(option[0]))
        proof = judge.dominated_at(along(point, Fraction(-1), shift))
        return replace(
            proof, point=signed(judge.signs, point), distance=judge.truth.distance(point)
        )

    return judge.merged([(i, piece) for i, piece, _ in beaten], finding)


def _unattainable(judge: Judge, claimed: Target) -> Iterator[tuple[int, Finding]]:
    """Vertices that are beyond the result's gap, or else beyond the LP relaxation."""
    result, problem = judge.result, problem_of(judge.result)
    doubtful = []
    for i, (cell, margin) in enumerate(zip(claimed.cells, claimed.margins, strict=True)):
        for vertex in cell.where(judge.judged).vertices:
            if not judge.truth.attains(eased := tuple(map(add, vertex, margin))):
                doubtful.append((i, vertex, eased, min(margin)))
    proved: dict[int, Finding] = {}

    def prove(i: int, vertex: Vector, distance: Fraction | float) -> None:
        proved.setdefault(i, Finding("unattainable", signed(judge.signs, vertex), distance))

    if isinstance(result.gap, Fraction) and result.ranges:
        for i, vertex, eased, least in doubtful:
            if not judge.truth.attains(hopeful := along(eased, result.gap, result.ranges)):
                prove(i, vertex, plus(judge.truth.gap(hopeful), least))
    doubtful = [entry for entry in doubtful if entry[0] not in proved]
    if doubtful:
        shortfall = relaxed_shortfall(problem)
        for i, vertex, eased, least in doubtful[:: len(doubtful) // _MOST_RELAXATIONS + 1]:
            if (distance := shortfall(eased)) > 0:
                prove(i, vertex, plus(distance, least))
    return iter(proved.items())


def relaxed_shortfall(problem: Problem) -> Callable[[Vector], Fraction | float]:
    """The least t >= 0 such that the relaxation has a point that is at most a given one plus t."""
    t, free = len(problem.columns), [(None, None)] * len(problem.objectives)
    goals = [sparse((*costs, -1)) for costs in problem.objectives]
    bounds = [*problem.bounds, (Fraction(0), None), *problem.row_bounds, *free]
    program = toolkit().simplex([*problem.rows, *goals], bounds)

    def shortfall(point: Vector) -> Fraction | float:
        limits = zip(problem.objective_variables, point, problem.constants, strict=True)
        program.set_bounds({k + 1: (None, a - constant) for k, a, constant in limits})
        return program.value(t) if program.minimize({t: 1}) == "optimal" else math.inf

    return shortfall
