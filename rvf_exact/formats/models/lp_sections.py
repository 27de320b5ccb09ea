"""The sections of an LP file. A variable may have a keyword's name, so the layout counts too."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import numbered_lines

Writer: TypeAlias = Literal["Gurobi", "CPLEX"] | None

_KEYWORDS = {
    "min": r"minimi[sz]e|minimum|min",
    "max": r"maximi[sz]e|maximum|max",
    "general constraints": r"general\s+constraints?|general\s+constrs?|gen\s*cons|genconstrs?",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?|user\s+cuts"
    r"|lazy\s+constraints(?:\s+-?\d(?=\s*$))?",
    "bounds": r"bounds?",
    "generals": r"generals?|gen",
    "integers": r"integers?|int(?=\s*$)",
    "binaries": r"binary|binaries|bin",
    "semicontinuous variables": r"semi-continuous|semis?",
    "SOS constraints": r"sos[12]?",
    "piecewise-linear objectives": r"pwlobj|pwl",
    "scenarios": r"scenario",
    "end": r"end",
}
DECLARING = ("generals", "integers", "binaries")
_SUPPORTED = ("min", "max", "constraints", "bounds", *DECLARING)
KEYWORD = re.compile(
    r"\s*(?:" + "|".join(f"({words})" for words in _KEYWORDS.values()) + r")(?:\s*:\s*$|(?=\s|$))",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"\\\*[^\\]*\*\\|\\.*")
_COMMENT_BETWEEN_WORDS = re.compile(rf"(?<!\S)(?:{_COMMENT.pattern})")
_MULTIPLE = re.compile(r"\s*multi-?\s?objectives?(?=\s|$)", re.IGNORECASE)
_AWAITS_A_TERM = re.compile(r"(?:[:+-]|(?:priority|weight|abstol|reltol)\s*=\s*\S+)$", re.I)
_USED_AS_NAME = re.compile(r"\s*(?:[:<>=+-]|free\s*$)", re.IGNORECASE)


class Section(NamedTuple):
    kind: str
    line: int
    lines: list[tuple[int, str]]
    says_multiple: bool


def writer_of(text: str) -> Writer:
    """The solver whose opening comment the file has."""
    if re.search(r"^\s*\\\s+LP\s+format\s+-\s+for\s+model\s+browsing", text[:2000], re.M | re.I):
        return "Gurobi"
    return "CPLEX" if re.match(r"\s*\\(?:ENCODING=|Problem\s+name:)", text, re.I) else None


def sections(text: str, source: str, writer: Writer) -> list[Section]:
    """Everything up to End, which must be there: without it the file may be truncated."""
    found: list[Section] = []
    words: set[str] = set()
    heading, number, lines = "", 0, list(_uncommented(text, source, writer))
    inner = {word for _, line in lines for word in line.split()[1:]}
    for (_, before), (number, line) in pairwise([(0, ""), *lines]):
        if found and found[-1].kind == "end":
            raise InputError(f"there is text after End: {quoted(line.strip())}", source, number)
        match = KEYWORD.match(line)
        if match and found and number != lines[-1][0] and _continues(match, heading, before, inner):
            match = None
        if match and not (found and _is_name(match, heading, words, writer)):
            kind, line = list(_KEYWORDS)[(match.lastindex or 1) - 1], line[match.end() :]
            multiple = _MULTIPLE.match(line) if kind in ("min", "max") else None
            heading, line = match[0], line[multiple.end() :] if multiple else line
            found.append(Section(kind, number, [], multiple is not None))
        if not found:
            cause = f"an LP file starts with Minimize or Maximize, not {quoted(line.strip())}"
            raise InputError(cause, source, number)
        if line.strip():
            if found[-1].kind == "end":
                raise InputError(f"there is text after End: {quoted(line.strip())}", source, number)
            if found[-1].kind not in _SUPPORTED:
                raise InputError(f"{found[-1].kind} are not supported", source, number)
            found[-1].lines.append((number, line))
            words.update(line.split())
    if not found:
        raise InputError("the file has no model in it", source)
    if found[-1].kind != "end":
        raise InputError("the file stops without End; is it truncated?", source, number)
    return found


def _continues(match: re.Match[str], heading: str, before: str, inner: set[str]) -> bool:
    """Whether an indented keyword is the term that the line before it waits for."""
    word, *more = match[0].split()
    if more or _indent(match[0]) <= _indent(heading) or not _AWAITS_A_TERM.search(before):
        return False
    return word in inner or not re.fullmatch(_KEYWORDS["constraints"], word, re.IGNORECASE)


def _is_name(match: re.Match[str], heading: str, words: set[str], writer: Writer) -> bool:
    """Whether a keyword that starts a line is a name, given the last heading and the words so far.

    Solvers indent names and not headings. PuLP indents neither, but capitalises its headings.
    """
    word, *more = match[0].split()
    indented = _indent(match[0]) > _indent(heading)
    if indented and word in words and (not more or more[0] in words):
        return True
    if more and more != [":"]:
        return False
    if _USED_AS_NAME.match(match.string, match.end()):
        return True
    capitalised = heading.strip().istitle() and not word.istitle()
    if writer is not None and indented and not word.istitle():
        return True
    return word in words and capitalised and not match.string[match.end() :].strip()


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _uncommented(text: str, source: str, writer: Writer) -> Iterator[tuple[int, str]]:
    """A backslash comments out the rest of its line, unless it opens a comment that closes."""
    comment = _COMMENT_BETWEEN_WORDS if writer == "Gurobi" else _COMMENT
    for number, line in numbered_lines(text, source):
        if code := comment.sub(" ", line).rstrip():
            yield number, code
