"""Comparing a candidate with the whole frontier, over whole cells."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.functions.frontier import solver_of
from rvf_exact.functions.result import Result
from rvf_exact.functions.support import convex_hull, on_faces
from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.distances import Target, neighbours
from rvf_exact.geometry.rational import Extended, Vector, along, homogeneous, order_key, signed
from rvf_exact.geometry.region import Region
from rvf_exact.judging.findings import Finding, brief_point
from rvf_exact.judging.own_rows import without_own_row
from rvf_exact.judging.promises import POINTWISE, Promise, lexicographic_minima
from rvf_exact.judging.report import Report
from rvf_exact.judging.tolerance import Tolerance
from rvf_exact.model.model import Part, Solution
from rvf_exact.reference.frontier import efficient_below
from rvf_exact.run import Slice


@dataclass(frozen=True)
class Judge:
    """Works in minimised form, and turns its findings back to the objectives' own senses."""

    result: Result
    tolerance: Tolerance
    truth: Target
    _required: dict[Promise, list[tuple[Part, Cell]]] = field(default_factory=dict)

    @cached_property
    def signs(self) -> tuple[int, ...]:
        return self.result.model.signs

    @staticmethod
    def of(result: Result, tolerance: Tolerance) -> "Judge":
        signs = result.model.signs
        return Judge(result, tolerance, Target([c.reflected(signs) for c in result.frontier]))

    @cached_property
    def solution(self) -> Callable[[Vector], Solution]:
        solution_at = solver_of(self.result.frontier)
        alone = {c.closure.points[0]: c for c in self.result.frontier if not c.vertices[1:]}
        return lambda point: solution_at(point, alone.get(homogeneous(point)))

    @cached_property
    def value_function(self) -> Callable[[Vector], Extended]:
        if self.result.status == "partial":
            return self.result.frontier.value_function()
        return self.result.value_function

    @cached_property
    def judged(self) -> list[Condition]:
        return self.window((Fraction(0),) * len(self.signs))

    def report(self, findings: Iterable[Finding], widest: Vector, **details: Any) -> Report:
        worst_first = sorted(findings, key=lambda each: order_key(each.distance), reverse=True)
        return Report(tuple(worst_first), widest, reason=self.tolerance.reason, **details)

    def widest(self, margins: Iterable[Vector]) -> Vector:
        return tuple(map(max, zip(self.tolerance.slack, *margins, strict=True)))

    def target(self, cells: Sequence[Cell]) -> Target:
        """A candidate's cells, with the margins that their numbers have."""
        return Target(cells, [self.tolerance.around(cell.vertices) for cell in cells])

    def required(self, promise: Promise) -> list[tuple[Part, Cell]]:
        """What must be there. It is remembered, for judges with other tolerances too."""
        if promise not in self._required:
            self._required[promise] = [] if promise in POINTWISE else self._promised(promise)
        return self._required[promise]

    def _promised(self, promise: Promise) -> list[tuple[Part, Cell]]:
        pairs = zip(self.result.frontier, self.truth.cells, strict=True)
        cells = [(own.integer_part, cell) for own, cell in pairs]
        if promise == "all" or not cells:
            return cells
        if promise == "supported":
            return on_faces(cells, convex_hull(cells).efficient_faces)
        if promise == "extreme":
            return on_faces(cells, [*map(Cell.point, convex_hull(cells).vertices)])
        corners = [vertex for _, cell in cells for vertex in cell.vertices]
        minima = {homogeneous(point): Cell.point(point) for point in lexicographic_minima(corners)}
        return [
            (part, minima[corner])
            for part, cell in cells
            for corner in cell.closure.points
            if corner in minima and cell.holds_at(corner)
        ]

    def groups(self, labelled: Sequence[tuple[object, Cell]]) -> list[list[Cell]]:
        """Each gives one finding."""
        pieces = [piece for _, piece in labelled]
        margin = tuple(4 * slack for slack in self.tolerance.slack)
        found = neighbours(pieces, [label for label, _ in labelled], margin)
        return [[pieces[i] for i in group] for group in found]

    def _own(self, pieces: Sequence[Cell]) -> tuple[Cell, ...]:
        return tuple([piece.reflected(self.signs) for piece in pieces])

    def merged(
        self, labelled: Sequence[tuple[object, Cell]], finding: Callable[[Sequence[Cell]], Finding]
    ) -> Iterator[Finding]:
        return (replace(finding(each), pieces=self._own(each)) for each in self.groups(labelled))

    def unmatched(
        self, claimed: Target, sound: Target, required: Sequence[tuple[Part, Cell]]
    ) -> Iterator[tuple[Part, Cell]]:
        """What is not near the candidate, nor matched within the tolerance by its sound cells.

        By default, more is asked for an isolated point: see :func:`without_own_row`.
        """
        alone = [] if self.tolerance.given else [p for p in required if len(p[1].vertices) == 1]
        points = [cell.vertices[0] for _, cell in alone]
        yield from (alone[i] for i in without_own_row(points, claimed, self.truth, self.tolerance))
        for part, cell in required:
            if self.tolerance.given or len(cell.vertices) > 1:
                for far in claimed.far_from(cell):
                    yield from ((part, piece) for piece in remainder(far, sound.reaching(far)))

    def missing(
        self, claimed: Target, sound: Target, required: Sequence[tuple[Part, Cell]]
    ) -> Iterator[Finding]:
        def witness(pieces: Sequence[Cell]) -> Vector:
            """The most convincing is the one that the candidate is furthest from matching."""
            is_alone = len(pieces) == len(pieces[0].vertices) == 1
            return pieces[0].vertices[0] if is_alone else max(map(sound.largest_gap, pieces))[1]

        points = [*map(witness, groups := self.groups([*self.unmatched(claimed, sound, required)]))]
        return map(self.missing_at, points, claimed.distances(points), groups)

    def missing_at(self, point: Vector, distance: Extended, pieces: Sequence[Cell] = ()) -> Finding:
        own = signed(self.signs, point)
        return Finding("missing", own, distance, self.solution(own), pieces=self._own(pieces))

    def dominated_at(self, point: Vector, in_all: bool = False) -> Finding:
        """A point that is attainable only up to the tolerance is dominated only up to it, too."""
        gap = Fraction(self.truth.gap(point))
        eased = along(point, gap if in_all else max(gap, Fraction(0)), (1,) * len(point))
        _, better = efficient_below(
            (Slice((), image) for image in self.truth.images_below(eased)), eased
        )
        own, best = signed(self.signs, point), signed(self.signs, better)
        return Finding("dominated", own, self.truth.distance(point), self.solution(best), best)

    def faulty(self, claimed: Target, promise: Promise) -> Iterator[tuple[bool, int, Cell]]:
        """The pieces of each cell that break the promise, and whether they are attainable."""
        for i, (cell, margin) in enumerate(zip(claimed.cells, claimed.margins, strict=True)):
            for piece in self.truth.far_from(cell.where(self.judged), margin):
                spared = list(remainder(piece, self.truth.reaching(piece, margin)))
                yield from ((False, i, rest) for rest in spared)
                if promise == "weak":
                    beaten = self.truth.reaching(piece, tuple(-a for a in margin))
                    spared = [
                        *remainder(piece, [[replace(c, relation="<") for c in b] for b in beaten])
                    ]
                if promise != "feasible":
                    behind = remainder(piece, [each.inequalities() for each in spared])
                    yield from ((True, i, rest) for rest in behind)

    def wrong(self, claimed: Target, promise: Promise) -> tuple[list[Finding], set[int]]:
        """The dominated and the unattainable, and which cells hold something unattainable."""
        beyond: list[tuple[int, Cell]] = []
        behind: list[tuple[int, Cell]] = []
        for is_attainable, i, piece in self.faulty(claimed, promise):
            (behind if is_attainable else beyond).append((i, piece))

        def unattainable(pieces: Sequence[Cell]) -> Finding:
            _, point = max(map(self.truth.largest_gap, pieces))
            return Finding("unattainable", signed(self.signs, point), self.truth.gap(point))

        def dominated(pieces: Sequence[Cell]) -> Finding:
            point = max(map(self.truth.most_distant, pieces), key=self.truth.distance)
            return self.dominated_at(point, in_all=promise == "weak")

        findings = [*self.merged(beyond, unattainable), *self.merged(behind, dominated)]
        return findings, {i for i, _ in beyond}

    def window(self, slack: Vector) -> list[Condition]:
        """What lies beyond the window is not known, and so not judged."""
        limits = zip(self.signs[1:], self.result.upto or (), slack[1:], strict=False)
        room = [plus(sign * limit, extra) for sign, limit, extra in limits]
        return at_most([math.inf, *room])

    def wrong_ends(
        self, candidate: Candidate, claimed: Target, promise: Promise
    ) -> Iterator[Finding]:
        """Where the closures agree exactly, the ends can still be wrong, if they are marked.

        A solver that promises only some points means each of them, so those count as marked.
        """
        size, cells = len(self.signs), tuple(claimed.cells)
        if candidate.marks_ends:
            wanted = Region(size, tuple(cell for _, cell in self.required(promise)))
            if (point := wanted.point_outside(Region(size, cells))) is not None:
                yield self.missing_at(point, Fraction(0))
        elif promise in ("lexicographic", "nondominated"):
            cells = tuple(dict.fromkeys(cell for cell in cells if len(cell.vertices) == 1))
        else:
            return
        truth = Region(size, tuple(self.truth.cells))
        if promise not in POINTWISE[1:] and (point := Region(size, cells).point_outside(truth)):
            yield self.dominated_at(point)

    def claimed(self, cells: Iterable[Cell]) -> Target:
        """What a candidate's cells claim within the window, or within their margins of it."""
        whole = self.target([cell.reflected(self.signs) for cell in cells])
        if not self.judged:
            return whole
        pairs = zip(whole.cells, whole.margins, strict=True)
        cut = [(cell.where(self.window(margin)), margin) for cell, margin in pairs]
        kept = [pair for pair in cut if not pair[0].is_empty]
        return Target([cell for cell, _ in kept], [margin for _, margin in kept])

    def keeps(self, candidate: Candidate, promise: Promise) -> bool:
        """What :meth:`frontier` would say, without the work on its findings."""
        claimed = self.claimed(candidate.cells)
        if not candidate.cells:
            return not self.truth.cells
        return not (
            any(self.unmatched(claimed, self._sound(claimed, ()), self.required(promise)))
            or any(self.faulty(claimed, promise))
            or (
                not any(self.widest(claimed.margins))
                and any(self.wrong_ends(candidate, claimed, promise))
            )
        )

    def frontier(self, candidate: Candidate, promise: Promise) -> Report:
        claimed, required = self.claimed(candidate.cells), self.required(promise)
        if promise in POINTWISE and not candidate.cells:
            required = self.required("lexicographic")[:1]
        wrong, unsound = self.wrong(claimed, promise)
        sound, wanted = self._sound(claimed, unsound), [cell for _, cell in required]
        missing, widest = list(self.missing(claimed, sound, required)), self.widest(claimed.margins)
        if not (missing or wrong or any(widest)):
            wrong = list(self.wrong_ends(candidate, claimed, promise))
        notices = [] if candidate.cells else ["The candidate is empty: it claims no point."]
        return self.report(
            [*missing, *wrong],
            widest,
            epsilon=Target(claimed.cells).indicator(
                self.truth.cells if promise in POINTWISE else wanted
            ),
            notices=(*notices, *self._too_coarse(claimed, wanted)),
        )

    def _sound(self, claimed: Target, unsound: Collection[int]) -> Target:
        """What may stand in for a point that it matches: the attainable, within the window."""
        if not (unsound or self.judged):
            return claimed
        inside = [cell.where(self.judged) for cell in claimed.cells]
        kept = [i for i, cell in enumerate(inside) if i not in unsound and not cell.is_empty]
        return Target([inside[i] for i in kept], [claimed.margins[i] for i in kept])

    def _too_coarse(self, claimed: Target, required: Sequence[Cell]) -> Iterator[str]:
        """Whether one point of the candidate stands for two isolated points, or could."""
        alone = Target([cell for cell in required if len(cell.vertices) == 1])
        if self.tolerance.given:
            probes = [(cell, self.tolerance.slack) for cell in alone.cells]
        else:
            probes = [(c, self.tolerance.rounding(c.vertices)) for c in claimed.cells]
        for cell, margin in probes:
            if len(cell.vertices) == 1 and any(margin):
                near = alone.around(cell.vertices[0], margin)
                if len(near) > 1:
                    a, b = (
                        brief_point(signed(self.signs, alone.cells[i].vertices[0]))
                        for i in near[:2]
                    )
                    yield f"The tolerance is too coarse to tell the frontier's {a} from {b}."
                    return


def plus(value: Extended, amount: Fraction) -> Extended:
    """Adding a huge fraction to infinity would turn it into a float, and overflow."""
    return value + amount if isinstance(value, Fraction) else value
