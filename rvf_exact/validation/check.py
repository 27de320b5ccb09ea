"""Comparing a solver's output with the exact answer, over whole cells."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.algorithms.cutting_plane import default_bound, largest_gap
from rvf_exact.algorithms.result import Result, problem_of, require_complete, slices_of
from rvf_exact.algorithms.solve import feasibility_problem, solve_whole
from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.candidate import Candidate, Kind, candidate_from
from rvf_exact.formats.candidate_table import Value
from rvf_exact.functions.description import minimal_description, nondominated_cells
from rvf_exact.functions.slices import Slice, Slicer
from rvf_exact.functions.value_function import efficient_below
from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.index import CellIndex
from rvf_exact.geometry.rational import Extended, Number, Vector, along, rational, signed
from rvf_exact.geometry.region import Region
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Model, Part
from rvf_exact.model.problem import Problem
from rvf_exact.validation.distances import Target, neighbours
from rvf_exact.validation.report import Finding, Report
from rvf_exact.validation.slips import find_slips

Only: TypeAlias = Literal["supported", "extreme"]


def check(
    truth: Model | Result,
    candidate: object,
    *,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    only: Only | None = None,
    kind: Kind | None = None,
    upto: Number | Iterable[Number] | None = None,
) -> Report:
    """Find what a solver's output misses, and what in it is dominated or unattainable.

    The candidate is a file name, a list of points, or data shaped like a candidate's JSON.
    ``tol`` is absolute, in the maximum norm, and 0 compares exactly. ``rel_tol`` is relative to
    each objective's largest magnitude on the frontier, and by default about 1e-4. With ``only``,
    just the supported or the extreme points are required.
    """
    if only not in (None, *get_args(Only)):
        raise InputError(f"only is 'supported' or 'extreme', not {quoted(only)}")
    absolute, relative = (Fraction(0) if t is None else rational(t) for t in (tol, rel_tol))
    if min(absolute, relative) < 0:
        raise InputError("a tolerance cannot be negative")
    if not isinstance(truth, Model | Result):
        raise InputError(f"expected a Model or a Result, not {quoted(truth)}")
    if isinstance(truth, Result) and upto is not None:
        raise InputError("a result has its own window, so upto does not apply")
    claimed = candidate_from(candidate, truth if isinstance(truth, Model) else truth.model, kind)
    if claimed.kind == "values" and not claimed.values:
        raise InputError("the table has no values to compare")
    result = require_complete(
        truth if isinstance(truth, Result) else solve_whole(Problem.of(truth, upto))
    )
    tolerance = tuple(
        _default_tolerance(result, k)
        if tol is None and rel_tol is None and claimed.kind != "parts"
        else max(absolute, relative * _extent(result, k)[0])
        for k in range(result.frontier.dimension)
    )
    judge = _Judge(result, tolerance)
    if claimed.kind == "values":
        return judge.report(filter(None, map(judge.value, claimed.values)))
    return (
        judge.parts(claimed.parts, only)
        if claimed.kind == "parts"
        else judge.frontier(claimed, only)
    )


def _extent(result: Result, objective: int) -> tuple[Fraction, Fraction]:
    """An objective's largest magnitude on the frontier (1 if that is 0), and its range."""
    values = [v[objective] for cell in result.frontier for v in cell.vertices] or [Fraction(0)]
    return max(max(values), -min(values)) or Fraction(1), max(values) - min(values)


def _default_tolerance(result: Result, objective: int) -> Fraction:
    """1e-4 of the magnitude, like the usual MIP gap, but not so much that it hides a point."""
    size, width = _extent(result, objective)
    step = problem_of(result).lattice_step(objective) or Fraction(0)
    coarse = step > (width or size / 100) / 10**7
    caps = [width / 100] * bool(width) + [step / 4] * coarse
    return max(min([size / 10**4, *caps]), size / 10**15)  # a double resolves no more


def assert_frontier(truth: Model | Result, candidate: object, **options: Any) -> None:
    """For a test suite: raise AssertionError, with the report, unless :func:`check` passes."""
    __tracebackhide__ = True
    if not (report := check(truth, candidate, **options)).ok:
        raise AssertionError(f"the candidate is not the model's frontier.\n{report}")


@dataclass(frozen=True)
class _Judge:
    """Works in minimised form, and turns its findings back to the objectives' own senses."""

    result: Result
    tolerance: Vector

    @property
    def signs(self) -> tuple[int, ...]:
        return self.result.model.signs

    @cached_property
    def truth(self) -> Target:
        return Target([cell.reflected(self.signs) for cell in self.result.frontier])

    def report(self, findings: Iterable[Finding], **details: Any) -> Report:
        worst_first = sorted(findings, key=lambda finding: -finding.distance)
        return Report(tuple(worst_first), self.tolerance, **details)

    def required(self, only: Only | None) -> list[tuple[Part, Cell]]:
        cells = [
            (own.integer_part, cell)
            for own, cell in zip(self.result.frontier, self.truth.cells, strict=True)
        ]
        if only is None or not cells:
            return cells
        hull = UpperImage.of(vertex for _, cell in cells for vertex in cell.vertices)
        faces = hull.efficient_faces if only == "supported" else [*map(Cell.point, hull.vertices)]
        index = CellIndex(faces)
        shares = (
            (part, cell.where(faces[i].constraints))
            for part, cell in cells
            for i in index.near(cell)
        )
        return list(
            dict.fromkeys((part, cell.reduced()) for part, cell in shares if not cell.is_empty)
        )

    def merged(
        self, labelled: Sequence[tuple[object, Cell]], finding: Callable[[Sequence[Cell]], Finding]
    ) -> Iterator[Finding]:
        pieces = [piece for _, piece in labelled]
        margin = tuple(4 * slack for slack in self.tolerance)
        for group in neighbours(pieces, [label for label, _ in labelled], margin):
            members = [pieces[i] for i in group]
            yield replace(finding(members), pieces=tuple(p.reflected(self.signs) for p in members))

    def missing(self, claimed: Target, sound: Target, only: Only | None) -> Iterator[Finding]:
        """What is not near the candidate, nor matched within the tolerance by its sound cells."""

        def finding(pieces: Sequence[Cell]) -> Finding:
            # The most convincing witness is the one that the candidate is furthest from matching.
            _, point = max(map(sound.largest_gap, pieces))
            return self.missing_at(point, claimed.distance(point))

        unmatched = [
            (part, piece)
            for part, cell in self.required(only)
            for far in claimed.far_from(cell, self.tolerance)
            for piece in remainder(far, sound.reaching(far, self.tolerance))
        ]
        return self.merged(unmatched, finding)

    def missing_at(self, point: Vector, distance: Extended) -> Finding:
        own = signed(self.signs, point)
        return Finding("missing", own, distance, self.result.frontier.solution(own))

    def dominated_at(self, point: Vector) -> Finding:
        """A point that is attainable only up to the tolerance is dominated only up to it, too."""
        eased = along(point, Fraction(max(self.truth.gap(point), 0)), (1,) * len(point))
        _, better = efficient_below(
            (Slice((), image) for image in self.truth.images_below(eased)), eased
        )
        own, best = signed(self.signs, point), signed(self.signs, better)
        return Finding(
            "dominated", own, self.truth.distance(point), self.result.frontier.solution(best), best
        )

    def wrong(self, cells: Sequence[Cell]) -> tuple[list[Finding], set[int]]:
        """The dominated and the unattainable, and which cells hold something unattainable."""
        beyond: list[tuple[int, Cell]] = []
        behind: list[tuple[int, Cell]] = []
        window = self.window((Fraction(0),) * len(self.signs))
        for i, cell in enumerate(cells):
            for piece in self.truth.far_from(
                cell.where(window) if window else cell, self.tolerance
            ):
                outside = list(remainder(piece, self.truth.reaching(piece, self.tolerance)))
                beyond += [(i, rest) for rest in outside]
                behind += [
                    (i, rest) for rest in remainder(piece, [c.inequalities() for c in outside])
                ]

        def unattainable(pieces: Sequence[Cell]) -> Finding:
            _, point = max(map(self.truth.largest_gap, pieces))
            return Finding("unattainable", signed(self.signs, point), self.truth.gap(point))

        def dominated(pieces: Sequence[Cell]) -> Finding:
            return self.dominated_at(
                max(map(self.truth.most_distant, pieces), key=self.truth.distance)
            )

        findings = [*self.merged(beyond, unattainable), *self.merged(behind, dominated)]
        return findings, {i for i, _ in beyond}

    def window(self, slack: Vector) -> list[Condition]:
        """What lies beyond the window is not known, and so not judged."""
        limits = zip(self.signs[1:], self.result.upto or (), slack[1:], strict=False)
        room = [_plus(sign * limit, extra) for sign, limit, extra in limits]
        return at_most([math.inf, *room])

    def wrong_ends(self, cells: Sequence[Cell], only: Only | None) -> Iterator[Finding]:
        """Where the closures agree, a candidate that marks its ends can still have them wrong."""
        size = len(self.signs)
        claimed, wanted = (
            Region(size, tuple(cells)),
            Region(size, tuple(c for _, c in self.required(only))),
        )
        if (point := wanted.point_outside(claimed)) is not None:
            yield self.missing_at(point, Fraction(0))
        if (point := claimed.point_outside(Region(size, tuple(self.truth.cells)))) is not None:
            yield self.dominated_at(point)

    def frontier(self, candidate: Candidate, only: Only | None) -> Report:
        cells = [cell.reflected(self.signs) for cell in candidate.cells]
        if window := self.window(self.tolerance):
            cells = [inside for cell in cells if not (inside := cell.where(window)).is_empty]
        claimed = Target(cells)
        wrong, unsound = self.wrong(cells)
        judged = self.window((Fraction(0),) * len(self.signs))
        unjudged = sum(
            any(own.reflected(self.signs).meets([c.negated()]) for c in judged)
            for own in candidate.cells
        )
        kept = (c.where(judged) if judged else c for i, c in enumerate(cells) if i not in unsound)
        sound = Target([c for c in kept if not c.is_empty]) if unsound or judged else claimed
        missing = list(self.missing(claimed, sound, only))
        if candidate.marks_ends and not (missing or wrong or any(self.tolerance)):
            wrong = list(self.wrong_ends(cells, only))
        epsilon = claimed.indicator([cell for _, cell in self.required(only)])
        slips = (
            self.slips(candidate)
            if wrong
            else self.shortfall(claimed)
            if missing and not only
            else {}
        )
        return self.report([*missing, *wrong], epsilon=epsilon, slips=slips, unjudged=unjudged)

    def slips(self, candidate: Candidate) -> dict[str, str]:
        def fits(point: Vector) -> bool:
            return not any(
                self.truth.far_from(Cell.point(signed(self.signs, point)), self.tolerance)
            )

        return find_slips(
            self.result.model, [v for cell in candidate.cells for v in cell.vertices], fits
        )

    def shortfall(self, claimed: Target) -> dict[str, str]:
        """Whether the candidate is just the supported points, or the extreme ones."""
        supported = Target([cell for _, cell in self.required("supported")])
        if not any(any(supported.far_from(cell, self.tolerance)) for cell in claimed.cells):
            for only in get_args(Only):
                if not any(
                    any(claimed.far_from(c, self.tolerance)) for _, c in self.required(only)
                ):
                    points = "supported" if only == "supported" else "extreme supported"
                    text = (
                        f"these are only the {points} points. If that was meant, use --only {only}."
                    )
                    return {only: text}
        return {}

    def parts(self, parts: Sequence[Part], only: Only | None) -> Report:
        problem, truth = problem_of(self.result), slices_of(self.result)
        known = Slicer(problem).slices(dict.fromkeys(parts))
        anywhere = Slicer(feasibility_problem(Problem.of(problem.model)))  # also beyond a window
        feasible = {found.part for found in anywhere.slices(dict.fromkeys(parts))}
        needed = minimal_description(known)
        claimed = Target([cell for _, cell in nondominated_cells(needed)])
        findings = list(self.missing(claimed, claimed, only))
        infeasible = [part for part in dict.fromkeys(parts) if part not in feasible]
        findings += [
            Finding("unattainable", None, math.inf, integer_part=part) for part in infeasible
        ]
        cap = default_bound(problem, truth) if truth else Fraction(0)
        gaps = filter(None, (largest_gap(candidate, needed, cap) for candidate in truth))
        redundant = [part for part in parts if part in feasible]
        for found in needed:
            redundant.remove(found.part)
        return self.report(
            findings,
            epsilon=claimed.indicator([cell for _, cell in self.required(only)]),
            theta=max((gap.supremum for gap in gaps), default=Fraction(0)),
            redundant=tuple(redundant),
        )

    def value(self, entry: Value) -> Finding | None:
        """The tolerance applies to ζ too, so either side of a jump within it will do."""
        (zeta, claimed), z, sign = entry, self.result.value_function, self.signs[0]
        slack = signed(self.signs[1:], self.tolerance[1:])
        looser, tighter = along(zeta, Fraction(1), slack), along(zeta, Fraction(-1), slack)
        if self.result.upto is not None:
            pairs = zip(self.signs[1:], looser, self.result.upto, strict=True)
            looser = tuple(a if s * a <= s * limit else Fraction(limit) for s, a, limit in pairs)
        true = z(zeta)
        if claimed == true:
            return None
        distance = (
            sign * (claimed - true)
            if isinstance(claimed, Fraction) and isinstance(true, Fraction)
            else math.inf
        )
        if sign * claimed < _plus(sign * z(looser), -self.tolerance[0]):
            return Finding("unattainable", (claimed, *zeta), max(distance, -distance))
        if sign * claimed <= _plus(sign * z(tighter), self.tolerance[0]):
            return None
        solution = z.solution(zeta) or {}
        image = self.result.model.image(solution)
        if not isinstance(claimed, Fraction):
            return Finding("missing", image, distance, solution)
        return Finding("dominated", (claimed, *zeta), distance, solution, image)


def _plus(value: Extended, amount: Fraction) -> Extended:
    return value + amount if isinstance(value, Fraction) else value
