"""What ``conform`` finds: as data, for a terminal, as JSON, as JUnit XML and as Markdown."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rvf_exact.errors import surviving_failed_write
from rvf_exact.formats.answers.candidate import Unjudged
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.text import printable, write_text
from rvf_exact.geometry.rational import counted
from rvf_exact.judging.promises import Promise
from rvf_exact.judging.report import unjudged_document
from rvf_exact.testing.failure import Failure, failure_document
from rvf_exact.testing.ownership import sealed
from rvf_exact.testing.trial import Attempt

COUNTS = "passed", "failed", "crashed", "declined"
_SIZES = "variables", "cells"
_ONLY_STRAINED = "only under floating-point strain; --no-strain leaves those families out"


@dataclass(frozen=True)
class Score:
    """``strains`` floating point, or not. ``faults`` number the scorecard's failures from 1.

    ``variables`` and ``cells`` are the most that a judged model had, and ``seconds`` is all the
    solver's time. A family without models has the reason why it is ``skipped``.
    """

    name: str
    passed: int
    failed: int
    crashed: int
    declined: int
    strains: bool
    faults: tuple[int, ...]
    variables: int = 0
    cells: int = 0
    points: int = 0
    solutions: int = 0
    not_judged: tuple[Unjudged, ...] = ()
    skipped: str | None = None
    seconds: float = field(default=0, compare=False)


def score_of(
    name: str,
    attempts: Sequence[Attempt],
    strains: bool,
    numbers: Mapping[tuple[bool, str], int],
    skipped: str | None,
) -> Score:
    verdicts = Counter[str](attempt.verdict for attempt in attempts)
    judged = [attempt for attempt in attempts if attempt.verdict in ("passed", "failed")]
    return Score(
        name,
        verdicts["passed"],
        verdicts["failed"],
        verdicts["crashed"],
        verdicts["declined"],
        strains,
        faults=tuple(sorted({numbers[strains, a.failure.fault] for a in attempts if a.failure})),
        variables=max((attempt.variables for attempt in judged), default=0),
        cells=max((attempt.cells for attempt in judged), default=0),
        points=sum(attempt.given for attempt in judged),
        solutions=sum(attempt.solutions for attempt in judged),
        not_judged=summed(each for attempt in judged for each in attempt.not_judged),
        skipped=skipped,
        seconds=sum(attempt.seconds for attempt in attempts),
    )


def summed(unjudged: Iterable[Unjudged]) -> tuple[Unjudged, ...]:
    """One entry for each kind of thing, with the first reason."""
    found: dict[str, Unjudged] = {}
    for each in unjudged:
        first = found.setdefault(each.what, each._replace(number=0))
        found[each.what] = first._replace(number=first.number + each.number)
    return tuple(found.values())


@dataclass(frozen=True, repr=False)
class Scorecard:
    """How a solver fared under its ``promise``. It is true if some model passed, and none failed.

    Each of the ``families`` has its ``name``, and how many models ``passed``, ``failed``,
    ``crashed`` or were ``declined``. It has the most ``variables`` and ``cells`` of a judged model,
    and the solver's ``seconds``. ``failures`` has a shrunk one for each distinct fault.

    >>> import rvf_exact as rvf
    >>> card = rvf.conform(lambda model: [], count=1, families=["random"])
    >>> card.ok, card.failures[0].fault
    (False, 'missing')
    """

    promise: Promise
    families: tuple[Score, ...]
    failures: tuple[Failure, ...]

    @property
    def ok(self) -> bool:
        return not self.failures and any(score.passed for score in self.families)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return f"<Scorecard {headline(self)}>"

    def _repr_markdown_(self) -> str:
        return str(self)

    def __str__(self) -> str:
        return "\n".join(_markdown(self))


def _is_only_strained(card: Scorecard) -> bool:
    ordinary = [score for score in card.families if not score.strains]
    is_clean = any(s.passed for s in ordinary) and not any(s.faults for s in ordinary)
    return is_clean and bool(card.failures)


def headline(card: Scorecard) -> str:
    totals = {word: sum(getattr(score, word) for score in card.families) for word in COUNTS}
    verdict = f"FAULTS: {len(card.failures)} distinct" if card.failures else "NOTHING JUDGED"
    verdict = "OK" if card.ok else verdict
    strained = {number for score in card.families if score.strains for number in score.faults}
    if _is_only_strained(card):
        verdict += f", {_ONLY_STRAINED}"
    elif strained:
        verdict += f", {len(strained)} under floating-point strain"
    counts = ", ".join(f"{count:,} {word}" for word, count in totals.items())
    return f"{verdict}. Under the promise {card.promise}: {counts}."


def coverage(scores: Sequence[Score]) -> Iterator[str]:
    """What was judged, and what was not."""
    points, solutions = sum(s.points for s in scores), sum(s.solutions for s in scores)
    variables, cells = (max((getattr(s, k) for s in scores), default=0) for k in _SIZES)
    largest = f"up to {counted(variables, 'variable')} and {counted(cells, 'cell')}"
    amounts = f"{counted(points, 'point')} and {counted(solutions, 'solution')}"
    yield f"Judged: {amounts}, in models of {largest}."
    for what, number, reason in summed(each for score in scores for each in score.not_judged):
        yield f"Not judged: {counted(number, what[:-1])} (the first: {reason})."
    for reason in dict.fromkeys(score.skipped for score in scores if score.skipped):
        names = ", ".join(score.name for score in scores if score.skipped == reason)
        yield f"Not tried: {names} ({reason})."


def score_tables(card: Scorecard) -> Iterator[tuple[tuple[str, ...], list[list[str]]]]:
    """The families that strain floating point come apart."""

    def row(score: Score) -> list[str]:
        numbers = (f"{getattr(score, word):,}" for word in (*COUNTS, *_SIZES))
        return [score.name, *numbers, f"{score.seconds:.1f}", ", ".join(map(str, score.faults))]

    for title, strains in (("family", False), ("strains floating point", True)):
        if rows := [row(s) for s in card.families if s.strains == strains and not s.skipped]:
            yield (title, *COUNTS, *_SIZES, "seconds", "fault"), rows


def fault_title(number: int, failure: Failure) -> str:
    return f"Fault {number}: {failure.fault}, in {counted(failure.count, 'model')}"


def scorecard_document(card: Scorecard, times: bool = False) -> dict[str, Any]:
    """Times differ from run to run, so they must be asked for."""

    def family(score: Score) -> dict[str, Any]:
        entries = {key: value for key, value in asdict(score).items() if times or key != "seconds"}
        return entries | {"not_judged": unjudged_document(score.not_judged)}

    return {
        "ok": card.ok,
        "promise": card.promise,
        "families": [*map(family, card.families)],
        "failures": [*map(failure_document, card.failures)],
    }


def _text(failure: Failure) -> str:
    return "\n".join(map(printable, f"{lp_text(failure.model)}\n{failure}".split("\n")))


def _markdown(card: Scorecard) -> Iterator[str]:
    """What the solver wrote stays inside fences that are longer than any of its own."""
    yield from ("# Scorecard" + f": it fails {_ONLY_STRAINED}" * _is_only_strained(card), "")
    yield from (headline(card), "", "```text", *map(printable, coverage(card.families)), "```")
    for header, rows in score_tables(card):
        yield ""
        yield from (f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
    for number, failure in enumerate(card.failures, 1):
        text = f"{printable(fault_title(number, failure))}\n\n{_text(failure)}"
        fence = "`" * max(3, 1 + max(map(len, re.findall("`*", text))))
        yield from ("", f"## Fault {number}", "", f"{fence}text", text, fence)


def _junit(card: Scorecard) -> str:
    """A test case for each family."""
    suite = Element("testsuite", name=f"rvf conform, {card.promise}", tests=str(len(card.families)))
    for score in card.families:
        group = "rvf.floating-point" if score.strains else "rvf.families"
        case = SubElement(suite, "testcase", classname=group, name=score.name)
        case.set("time", f"{score.seconds:.3f}")
        counts = ", ".join(f"{getattr(score, word)} {word}" for word in COUNTS)
        if score.faults or not score.passed:
            tag = "failure" if score.failed else "error" if score.crashed else "skipped"
            texts = (_text(card.failures[number - 1]) for number in score.faults)
            SubElement(case, tag, message=score.skipped or counts).text = "\n\n".join(texts)
        properties = SubElement(case, "properties")
        for key in (*COUNTS, *_SIZES):
            SubElement(properties, "property", name=key, value=str(getattr(score, key)))
    for name, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(name, str(len(suite.findall(f"testcase/{tag}"))))
    suite.set("time", f"{sum(score.seconds for score in card.families):.3f}")
    (root := Element("testsuites")).append(suite)
    indent(root)
    return tostring(root, "unicode", xml_declaration=False) + "\n"


def write_scorecard(card: Scorecard, folder: Path) -> None:
    with surviving_failed_write():
        write_text(folder / "junit.xml", sealed(_junit(card)))
        write_text(folder / "report.md", sealed(f"{card}\n\n"))
