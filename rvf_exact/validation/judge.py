"""Judging a candidate frontier, over whole cells."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias, get_args

from rvf_exact.algorithms.result import Result
from rvf_exact.formats.candidate import Candidate
from rvf_exact.functions.slices import Slice
from rvf_exact.functions.value_function import efficient_below
from rvf_exact.geometry.cell import Cell, Condition, at_most
from rvf_exact.geometry.difference import remainder
from rvf_exact.geometry.index import CellIndex
from rvf_exact.geometry.rational import Extended, Vector, along, signed
from rvf_exact.geometry.region import Region
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Part
from rvf_exact.validation.distances import Target, neighbours
from rvf_exact.validation.report import Finding, Report
from rvf_exact.validation.slips import find_slips

Only: TypeAlias = Literal["supported", "extreme"]


@dataclass(frozen=True)
class Judge:
    """Works in minimised form, and turns its findings back to the objectives' own senses."""

    result: Result
    tolerance: Vector

    @property
    def signs(self) -> tuple[int, ...]:
        return self.result.model.signs

    @cached_property
    def truth(self) -> Target:
        return Target([cell.reflected(self.signs) for cell in self.result.frontier])

    @cached_property
    def judged(self) -> list[Condition]:
        return self.window((Fraction(0),) * len(self.signs))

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
        for i, cell in enumerate(cells):
            for piece in self.truth.far_from(cell.where(self.judged), self.tolerance):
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
        room = [plus(sign * limit, extra) for sign, limit, extra in limits]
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
        unjudged = sum(
            any(own.reflected(self.signs).meets([c.negated()]) for c in self.judged)
            for own in candidate.cells
        )
        kept = (c.where(self.judged) for i, c in enumerate(cells) if i not in unsound)
        sound = Target([c for c in kept if not c.is_empty]) if unsound or self.judged else claimed
        missing = list(self.missing(claimed, sound, only))
        if candidate.marks_ends and not (missing or wrong or any(self.tolerance)):
            wrong = list(self.wrong_ends(cells, only))
        epsilon = claimed.indicator([cell for _, cell in self.required(only)])
        slips = self.slips(candidate) if wrong else {}
        if missing and not wrong and not only:
            slips = self.shortfall(claimed)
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


def plus(value: Extended, amount: Fraction) -> Extended:
    """Adding a huge fraction to infinity would turn it into a float, and overflow."""
    return value + amount if isinstance(value, Fraction) else value
