"""Judging the candidates that list something other than points: integer parts, or values."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.candidate import Candidate, Value
from rvf_exact.functions.frontier import frontier_of
from rvf_exact.functions.result import Result, problem_of, slicer_of, slices_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import Vector, along, point_text, signed
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.judging.comparison import Judge, plus
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.promises import PROMISES, Promise
from rvf_exact.judging.report import Report
from rvf_exact.linear.simplex import UnboundedObjective
from rvf_exact.model.model import Part
from rvf_exact.model.problem import Problem, feasibility_problem
from rvf_exact.reference.algorithm import relaxation_bound, vertex_bound
from rvf_exact.reference.subproblem import largest_gap
from rvf_exact.run import Slice
from rvf_exact.solving import toolkit


def cells_of(candidate: Candidate, result: Result) -> Sequence[Cell]:
    """The points that a candidate of any kind stands for, in the objectives' own senses."""
    if candidate.kind == "values":
        return [Cell.point((z, *zeta)) for zeta, z in candidate.values if isinstance(z, Fraction)]
    if candidate.kind == "frontier" or candidate.cells:  # an unfinished check fills those of parts
        return candidate.cells
    problem, tools = problem_of(result), toolkit()
    try:
        needed = tools.minimal_description(tools.slicer(problem).slices(candidate.parts))
    except UnboundedObjective:  # a run that was stopped early has not noticed
        cause = "an objective can improve without end, and check needs bounded objectives"
        raise InputError(f"{cause}; give the variables bounds") from None
    return frontier_of(problem, tools.nondominated_cells(needed), tools.slicer).cells


def infeasible_parts(problem: Problem, parts: Sequence[Part]) -> list[Finding]:
    anywhere = toolkit().slicer(feasibility_problem(Problem.of(problem.model)))  # past a window too
    infeasible = (part for part in dict.fromkeys(parts) if anywhere.slice(part) is None)
    return [Finding("unattainable", None, math.inf, integer_part=part) for part in infeasible]


def judge_parts(judge: Judge, candidate: Candidate, promise: Promise) -> Report:
    problem, parts, tools = problem_of(judge.result), candidate.parts, toolkit()
    needed = tools.minimal_description(tools.slicer(problem).slices(dict.fromkeys(parts)))
    claimed = judge.target([cell for _, cell in tools.nondominated_cells(needed)])
    required = judge.required(promise) or judge.required("lexicographic")[: not parts]
    impossible = infeasible_parts(problem, parts)
    infeasible = {finding.integer_part for finding in impossible}
    listed = dict.fromkeys(part for part in parts if part not in infeasible)
    inefficient = [*filter(None, (_inefficient(judge, part) for part in listed))]
    findings = [*judge.missing(claimed, claimed, required), *impossible]
    if (wanted := judge.result.efficient_parts if promise == "all" else None) is not None:
        findings += (_omitted(judge, part) for part in wanted if part not in listed)
    findings += inefficient * (wanted is not None or promise == "nondominated")
    kept = _kept(judge, claimed, promise == "all" and not findings, not inefficient)
    is_sound = not impossible and (parts or not judge.truth.cells)
    redundant = [part for part in parts if part not in infeasible]
    for found in needed:
        redundant.remove(found.part)
    return judge.report(
        findings,
        judge.tolerance.slack,
        notices=() if parts else ("The candidate is empty: it lists no integer part.",),
        epsilon=Target(claimed.cells).indicator([cell for _, cell in required]),
        theta=_theta(judge.result, needed),
        redundant=tuple(redundant) if wanted is None else (),
        keeps=tuple(p for p in kept if p != promise or not findings) if is_sound else (),
    )


def _kept(judge: Judge, claimed: Target, is_whole: bool, is_efficient: bool) -> tuple[Promise, ...]:
    """By a list of feasible parts. It may hold all that is required, and inefficient parts too."""
    lacking = (
        k
        for k in (3, 2, 1, 0)
        if any(judge.unmatched(claimed, claimed, judge.required(PROMISES[k])))
    )
    first = 0 if is_whole else next(lacking, -1) + 1
    return (*PROMISES[first : 4 + is_efficient], PROMISES[-1])


def _theta(result: Result, parts: Sequence[Slice]) -> Fraction:
    problem, truth = problem_of(result), slices_of(result)
    if (cap := relaxation_bound(problem, toolkit().relaxation(problem))) is None:
        cap = vertex_bound(truth) if truth else Fraction(0)
    gaps = filter(None, (largest_gap(candidate, parts, cap) for candidate in truth))
    return max((gap.supremum for gap in gaps), default=Fraction(0))


def _shared_point(judge: Judge, image: UpperImage) -> Vector | None:
    """A nondominated point of a part's image."""
    cells = (cell for cell in judge.truth.cells if cell.meets(image.facets))
    return next((cell.where(image.facets).interior_point() for cell in cells), None)


def _inefficient(judge: Judge, part: Part) -> Finding | None:
    found = slicer_of(judge.result).slice(part)
    if found is None or _shared_point(judge, found.image) is not None:
        return None
    return replace(judge.dominated_at(found.image.vertices[0]), integer_part=part)


def _omitted(judge: Judge, part: Part) -> Finding:
    (found,) = (slicer := slicer_of(judge.result)).slices([part])
    if (point := _shared_point(judge, found.image)) is None:
        raise InputError(
            f"the result lists the part {point_text(part)} as efficient, but it is not"
        )
    own, solution = signed(judge.signs, point), slicer.solution(part, point)
    return Finding("missing", own, Fraction(0), solution, integer_part=part)


def judge_values(judge: Judge, candidate: Candidate, _: Promise) -> Report:
    findings = (judge_value(judge, entry) for entry in candidate.values)
    widest = judge.widest(_margin(judge, entry) for entry in candidate.values)
    return judge.report(filter(None, findings), widest)


def _margin(judge: Judge, entry: Value) -> Vector:
    zeta, value = entry
    return judge.tolerance.around([(value if isinstance(value, Fraction) else Fraction(0), *zeta)])


def judge_value(judge: Judge, entry: Value) -> Finding | None:
    """The tolerance applies to ζ too, so either side of a jump within it will do.

    A partial result has only a bound on z, which can show that a value is too bad.
    """
    (zeta, claimed), z, sign = entry, judge.value_function, judge.signs[0]
    is_known = judge.result.status != "partial"
    room, *others = _margin(judge, entry)
    slack = signed(judge.signs[1:], others)
    looser, tighter = along(zeta, Fraction(1), slack), along(zeta, Fraction(-1), slack)
    if judge.result.upto is not None:
        pairs = zip(judge.signs[1:], looser, judge.result.upto, strict=True)
        looser = tuple(a if s * a <= s * limit else Fraction(limit) for s, a, limit in pairs)
    true = z(zeta)
    if claimed == true:
        return None
    distance = (
        sign * (claimed - true)
        if isinstance(claimed, Fraction) and isinstance(true, Fraction)
        else math.inf
    )
    if is_known and sign * claimed < plus(sign * z(looser), -room):
        return Finding("unattainable", (claimed, *zeta), max(distance, -distance))
    if sign * claimed <= plus(sign * z(tighter), room):
        return None
    if is_known:
        solution = judge.result.value_function.solution(zeta) or {}
    else:
        solution = judge.dominated_at(signed(judge.signs, (Fraction(true), *zeta))).solution or {}
    image = judge.result.model.image(solution)
    if not isinstance(claimed, Fraction):
        return Finding("missing", image, distance, solution)
    return Finding("dominated", (claimed, *zeta), distance, solution, image)
