"""What ``conform`` finds: as data, for a terminal, as JSON, as JUnit XML and as Markdown."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rvf_exact.errors import surviving_failed_write
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.text import printable, write_text
from rvf_exact.geometry.rational import counted
from rvf_exact.judging.promises import Promise
from rvf_exact.testing.ownership import sealed
from rvf_exact.testing.trial import Failure, failure_document

COUNTS = "passed", "failed", "crashed", "declined"


@dataclass(frozen=True)
class Score:
    """``strains`` floating point, or not. ``faults`` number the scorecard's failures from 1."""

    name: str
    passed: int
    failed: int
    crashed: int
    declined: int
    strains: bool
    faults: tuple[int, ...]


@dataclass(frozen=True)
class Scorecard:
    """How a solver fared under its ``promise``. It is true if some model passed, and none failed.

    Each of the ``families`` has its ``name``, and how many models ``passed``, ``failed``,
    ``crashed`` or were ``declined``. ``failures`` has a shrunk one for each distinct fault.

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

    def __str__(self) -> str:
        return "\n".join(_markdown(self))


def headline(card: Scorecard) -> str:
    totals = {word: sum(getattr(score, word) for score in card.families) for word in COUNTS}
    verdict = f"FAULTS: {len(card.failures)} distinct" if card.failures else "NOTHING JUDGED"
    verdict = "OK" if card.ok else verdict
    strained = {number for score in card.families if score.strains for number in score.faults}
    verdict += f", {len(strained)} under floating-point strain" * bool(strained)
    counts = ", ".join(f"{count:,} {word}" for word, count in totals.items())
    return f"{verdict}. Under the promise {card.promise}: {counts}."


def score_tables(card: Scorecard) -> Iterator[tuple[tuple[str, ...], list[list[str]]]]:
    """The families that strain floating point come apart."""
    for title, strains in (("family", False), ("strains floating point", True)):
        if rows := [
            [s.name, *(str(getattr(s, word)) for word in COUNTS), ", ".join(map(str, s.faults))]
            for s in card.families
            if s.strains == strains
        ]:
            yield (title, *COUNTS, "fault"), rows


def fault_title(number: int, failure: Failure) -> str:
    return f"Fault {number}: {failure.fault}, in {counted(failure.count, 'model')}"


def scorecard_document(card: Scorecard) -> dict[str, Any]:
    return {
        "ok": card.ok,
        "promise": card.promise,
        "families": [*map(asdict, card.families)],
        "failures": [*map(failure_document, card.failures)],
    }


def _text(failure: Failure) -> str:
    return "\n".join(map(printable, f"{lp_text(failure.model)}\n{failure}".split("\n")))


def _markdown(card: Scorecard) -> Iterator[str]:
    """What the solver wrote stays inside fences that are longer than any of its own."""
    yield from ("# Scorecard", "", headline(card))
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
        counts = ", ".join(f"{getattr(score, word)} {word}" for word in COUNTS)
        if score.faults or not score.passed:
            tag = "failure" if score.failed else "error" if score.crashed else "skipped"
            texts = (_text(card.failures[number - 1]) for number in score.faults)
            SubElement(case, tag, message=counts).text = "\n\n".join(texts)
    for name, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(name, str(len(suite.findall(f"testcase/{tag}"))))
    (root := Element("testsuites")).append(suite)
    indent(root)
    return tostring(root, "unicode", xml_declaration=False) + "\n"


def write_scorecard(card: Scorecard, folder: Path) -> None:
    with surviving_failed_write():
        write_text(folder / "junit.xml", sealed(_junit(card)))
        write_text(folder / "report.md", sealed(f"{card}\n\n"))
