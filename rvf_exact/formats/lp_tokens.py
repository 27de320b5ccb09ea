"""The sections and tokens of an LP file."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import numbered_lines, plain

_KEYWORDS = {
    "min": r"minimi[sz]e|minimum|min",
    "max": r"maximi[sz]e|maximum|max",
    "general constraints": r"general\s+constraints?|general\s+constrs?|gen\s*cons|genconstrs?",
    "constraints": r"subject\s+to|such\s+that|s\.t\.?|st\.?|lazy\s+constraints|user\s+cuts",
    "bounds": r"bounds?",
    "integers": r"generals?|gen|integers?|int(?=\s*$)",
    "binaries": r"binary|binaries|bin",
    "semicontinuous variables": r"semi-continuous|semis?",
    "SOS constraints": r"sos[12]?",
    "piecewise-linear objectives": r"pwlobj|pwl",
    "scenarios": r"scenario",
    "end": r"end",
}
_SECTION = re.compile(
    r"\s*(?:" + "|".join(f"({words})" for words in _KEYWORDS.values()) + r")(?:\s*:\s*$|(?=\s|$))",
    re.IGNORECASE,
)
_COMMENT = re.compile(r"\\\*[^\\]*\*\\|\\.*")
_MULTIPLE = re.compile(r"\s*multi-?\s?objectives?(?=\s|$)", re.IGNORECASE)
_USED_AS_NAME = re.compile(r"\s*(?:[:<>=+-]|free\s*$)", re.IGNORECASE)
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>{_NUMBER}(?:\s*/\s*{_NUMBER})?)
    |(?P<indicator><?->)
    |(?P<relation><=|=<|>=|=>|==|[<>=])
    |(?P<sign>[+-])
    |(?P<colon>:)
    |(?P<times>\*)
    |(?P<quadratic>[\[\]^])
    |(?P<name>[^\s.,;(/](?:[^\s+\-*^<>=:\[\]]|\[[^\s\[\]:]*\])*)
    |(?P<other>\S))""",
    re.VERBOSE,
)
_REFUSED = {"indicator": "indicator constraints", "quadratic": "quadratic terms"}


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Section(NamedTuple):
    kind: str
    line: int
    tokens: list[Token]
    says_multiple: bool


def is_plain_name(name: str) -> bool:
    """Whether the name reads back as itself, wherever it stands."""
    match = _TOKEN.fullmatch(name)
    return (
        match is not None
        and match["name"] == name == plain(name)
        and name.isprintable()
        and not re.search(r"[\\/]", name)
        and not _SECTION.match(name)
        and name.lower()
        not in ("inf", "infinity", "free", "nan", "subject", "such", "lazy", "user")
    )


def sections(text: str, source: str) -> list[Section]:
    """Everything up to End, which must be there: without it the file may be truncated."""
    found: list[Section] = []
    number = 0
    for number, line in _uncommented(text):
        rest = line
        if found and found[-1].kind == "end":
            raise InputError(f"there is text after End: {quoted(line.strip())}", source, number)
        if match := _SECTION.match(line):
            after = line[match.end() :]
            if not found or len(match[0].split()) > 1 or not _USED_AS_NAME.match(after):
                kind = list(_KEYWORDS)[(match.lastindex or 1) - 1]
                header = _MULTIPLE.match(after) if kind in ("min", "max") else None
                rest = after[header.end() :] if header else after
                found.append(Section(kind, number, [], header is not None))
        if not found:
            cause = f"an LP file starts with Minimize or Maximize, not {quoted(line.strip())}"
            raise InputError(cause, source, number)
        found[-1].tokens.extend(_tokens(rest, number, source))
    if not found:
        raise InputError("the file has no model in it", source)
    if found[-1].kind != "end":
        raise InputError("the file stops without End; is it truncated?", source, number)
    return found


def _uncommented(text: str) -> Iterator[tuple[int, str]]:
    """A backslash comments out the rest of its line, unless it opens a comment that closes."""
    for number, line in numbered_lines(text):
        if code := _COMMENT.sub(" ", line).strip():
            yield number, code


def _tokens(line: str, number: int, source: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(line):
        kind = match.lastgroup or "other"
        if kind in _REFUSED:
            raise InputError(f"{_REFUSED[kind]} are not supported", source, number)
        if kind == "other":
            hint = "; write numbers with a decimal point, and no commas" * (match[kind] == ",")
            raise InputError(f"unexpected {quoted(match[kind])}{hint}", source, number)
        yield Token(kind, match[kind], number)
