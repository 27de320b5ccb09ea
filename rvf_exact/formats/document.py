"""JSON with exact numbers, and errors that say where in the document they are."""

import json
import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from typing import Any, NoReturn

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import at, plain
from rvf_exact.geometry.rational import (
    Extended,
    Vector,
    exact_text,
    extended,
    parse_rational,
    unlimited_digits,
)

MAX_NESTING = 64

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_STRUCTURE = re.compile(_STRING.pattern + r"|[\[\]{}]", re.DOTALL)
_NO_BRACKET, _STEPS = re.compile(r"[^\[\]{}]+"), {"[": 1, "{": 1, "]": -1, "}": -1}


@dataclass(frozen=True)
class Node:
    """A JSON value and its path. The accessors check its type."""

    value: Any
    source: str
    path: str = ""

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.path}: {cause}" if self.path else cause, self.source)

    def fields(self, allowed: Collection[str] | None = None) -> dict[str, "Node"]:
        if not isinstance(self.value, dict):
            self.fail("expected an object")
        for key in self.value:
            if allowed is not None and key not in allowed:
                self.fail(f"unknown key {quoted(key)}; expected {', '.join(allowed)}")
        return {key: self[key] for key in self.value}

    def __contains__(self, key: str) -> bool:
        return isinstance(self.value, dict) and self.value.get(key) is not None

    def __getitem__(self, key: str) -> "Node":
        if not isinstance(self.value, dict) or key not in self.value:
            self.fail(f"expected an object with the key {quoted(key)}")
        return self.get(key, None)

    def get(self, key: str, default: object) -> "Node":
        if not isinstance(self.value, dict):
            self.fail("expected an object")
        return Node(
            self.value.get(key, default), self.source, f"{self.path}.{key[:40]}".lstrip(".")
        )

    def items(self, length: int | None = None) -> list["Node"]:
        if not isinstance(self.value, list):
            self.fail("expected a list")
        if length is not None and len(self.value) != length:
            self.fail(f"expected {length} entries, not {len(self.value)}")
        return [Node(item, self.source, f"{self.path}[{i}]") for i, item in enumerate(self.value)]

    def text(self, choices: Collection[str] = ()) -> str:
        if not isinstance(self.value, str):
            self.fail("expected a string")
        word = self.value.strip().lower() if choices else self.value
        if choices and word not in choices:
            self.fail(f"expected one of {', '.join(choices)}, not {quoted(self.value)}")
        return word

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self.fail("expected true or false")
        return self.value

    def extended(self) -> Extended:
        if isinstance(self.value, bool) or not isinstance(self.value, str | int | float | Fraction):
            self.fail("expected a number")
        try:
            return extended(plain(self.value) if isinstance(self.value, str) else self.value)
        except InputError as error:
            self.fail(error.cause)

    def rational(self) -> Fraction:
        value = self.extended()
        if not isinstance(value, Fraction):
            self.fail("expected a finite number")
        return value

    def integer(self) -> int:
        value = self.rational()
        if value.denominator != 1:
            self.fail("expected a whole number")
        return value.numerator

    def vector(self, length: int) -> Vector:
        return tuple(item.rational() for item in self.items(length))

    def integers(self, length: int | None = None) -> tuple[int, ...]:
        is_plain = isinstance(self.value, list) and {*map(type, self.value)} <= {int}
        if is_plain and length in (None, len(self.value)):
            return tuple(self.value)
        return tuple(item.integer() for item in self.items(length))

    def require_format(self, name: str) -> None:
        """The ``format`` key must be ``name``, which ends in a version."""
        found = self["format"].text()
        if found != name:
            same_kind = found.partition("/")[0] == name.partition("/")[0]
            hint = "; a newer release may read it" * same_kind
            self.fail(f"expected the format {name}, not {quoted(found)}{hint}")


def parse_json(text: str, source: str, keep_digits: bool = False) -> Node:
    """With ``keep_digits``, numbers stay strings, which the accessors read as well."""
    depth, brackets = 0, _NO_BRACKET.sub("", _STRING.sub("", text))
    is_deep = max(accumulate(map(_STEPS.__getitem__, brackets)), default=0) > MAX_NESTING
    for match in _STRUCTURE.finditer(text) if is_deep else ():
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_NESTING:
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"it nests deeper than the limit of {MAX_NESTING}", source, line)
    try:
        with at(source):
            value = json.loads(
                text,
                parse_float=str if keep_digits else parse_rational,
                parse_int=str if keep_digits else _integer,
                parse_constant=lambda word: math.nan if word == "NaN" else float(word),
                object_pairs_hook=_object,
            )
    except json.JSONDecodeError as error:
        cut_short = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = f"{error.msg} at column {error.colno}" + "; is it truncated?" * cut_short
        raise InputError(f"it is not valid JSON: {cause}", source, error.lineno) from None
    return Node(value, source)


def _integer(text: str) -> int:
    return int(text) if len(text) < 20 else parse_rational(text).numerator


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"an object has the key {quoted(repeated)} twice")
    return found


def json_text(document: dict[str, Any]) -> str:
    """One line for each key, and for each entry of a list of objects, which diffs well."""

    def render(value: Any, indent: str) -> str:
        inner = indent + " "
        if isinstance(value, dict) and (not indent or "format" in value):
            rows = [
                f"{inner}{json.dumps(key)}: {render(item, inner)}" for key, item in value.items()
            ]
            return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(inner + json.dumps(item) for item in value) + f"\n{indent}]"
        return json.dumps(value)

    with unlimited_digits():
        return render(document, "") + "\n"


def texts(values: Iterable[Extended | int]) -> list[str]:
    return [*map(exact_text, values)]
