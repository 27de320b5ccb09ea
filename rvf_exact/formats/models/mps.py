"""Reading MPS, free or fixed, in which every N row is an objective."""

import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.models.builder import ModelBuilder, RowBuilder, opposite
from rvf_exact.formats.text import numbered_lines
from rvf_exact.geometry.rational import Extended, extended, parse_rational
from rvf_exact.model.expression import Sense
from rvf_exact.model.model import Model

_SECTIONS = ("ROWS", "LAZYCONS", "USERCUTS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_WITH_ARGUMENT = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "SOS constraints"),
    "CSECTION": "conic constraints",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
}
_PULP_4_NUMBER = re.compile(r"\d\.\d{12}e(?:\d+|-\d)\b")
_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_WITH_VALUE, _WITHOUT_VALUE = ("UP", "LO", "FX", "LI", "UI"), ("FR", "MI", "PL", "BV")


def parse_mps(text: str, source: str, is_multiple: bool) -> Model:
    """Only names with spaces need more than free MPS. The try that gets furthest is reported."""
    errors = []
    splits: list[Callable[[str], list[str]]] = [str.split, _fixed_fields, _wide_fields]
    for split in splits[: 2 + text.startswith("* ENCODING=")]:
        try:
            return _Reader(source, split, is_multiple).read(text)
        except InputError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.line or math.inf) from None


def _wide_fields(line: str) -> list[str]:
    """CPLEX widens the columns for long names, and keeps the spaces in them."""
    if goal := re.fullmatch(r" N  (.*?)((?: +\S+){4}) *", line):
        return ["N", goal[1], *goal[2].split()]
    return [field for field in (line[:3].strip(), *re.split(r"\s{2,}", line[3:].strip())) if field]


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:end].strip() for start, end in _FIELDS]
    if "".join("".join(fields).split()) != "".join(line[:72].split()):
        raise InputError("a field is outside the columns of fixed MPS")
    return [field for field in fields if field]


class _Reader:
    def __init__(self, source: str, split: Callable[[str], list[str]], is_multiple: bool) -> None:
        self._builder, self._split, self._line = ModelBuilder(source), split, 0
        self._rows: dict[str, tuple[str, RowBuilder]] = {}
        self._sides: dict[str, dict[str, Extended]] = {"RHS": {}, "RANGES": {}}
        self._set_names: dict[str, str] = {}
        self._sense: Sense | None = None
        self._first: str | None = None
        self._in_marker = self._says_maximize = False
        self._is_multiple, self._last_column = is_multiple, ""
        self._unbounded_markers: dict[str, int] = {}

    def read(self, text: str) -> Model:
        section = ""
        try:
            for number, line in numbered_lines(text, self._builder.source):
                if line.lstrip().startswith("*") and not self._is_entry(section, line):
                    self._says_maximize |= bool(re.match(r"(?i)\s*\*sense:\s*max", line))
                elif line.strip():
                    self._line, section = number, self._take(section, line, number)
            if section != "ENDATA":
                raise InputError("the file stops without ENDATA; is it truncated?")
        except InputError as error:
            raise InputError(error.cause, self._builder.source, self._line or None) from None
        if self._says_maximize and self._sense is None:
            self._sense = "max"
            if _PULP_4_NUMBER.search(text):
                self._undo_negation()
        return self._finish()

    def _is_entry(self, section: str, line: str) -> bool:
        """Solvers write a name that starts with a star as it is, indented unlike a comment."""
        fields = line.split()
        shaped = len(fields) in (3, 5) and len(fields[0]) > 1 and fields[1] in self._rows
        return section == "COLUMNS" and line.startswith("    *") and shaped

    def _undo_negation(self) -> None:
        """Under the same comment, PuLP 4 negates the objective, and PuLP 3 does not."""
        for goal in self._builder.objectives:
            goal.coefficients = {name: -a for name, a in goal.coefficients.items()}
        text = "PuLP 4 wrote this maximised objective negated, and it is read with its own signs"
        self._builder.warn("sense", f"{text}; with_objsense=True leaves no doubt")

    def _take(self, section: str, line: str, number: int) -> str:
        """Read one line, and say which section the next is in."""
        self._line = number
        word, *rest = line.split()
        key, flush_left = word.upper(), not line[0].isspace()
        if section == "ENDATA":
            raise InputError("there is text after ENDATA")
        if key in _REFUSED and len(rest) <= flush_left:
            raise InputError(f"{_REFUSED[key]} are not supported")
        is_level = key == "LAZYCONS" and flush_left and re.fullmatch(r"-?\d", "".join(rest))
        if key in _SECTIONS and (not rest or is_level):
            return key
        if key in _WITH_ARGUMENT and (not self._rows or (flush_left and len(rest) < 2)):
            if rest:
                self._preamble(key, " ".join(rest))
            return key
        if section in _WITH_ARGUMENT[1:]:
            self._preamble(section, line.strip())
        elif section in _SECTIONS:
            fields = self._split(re.split(r"\s\$\s", line)[0])
            if section in self._sides:
                self._side(section, fields)
            else:
                {"COLUMNS": self._column, "BOUNDS": self._bound}.get(section, self._row)(fields)
        else:
            raise InputError(f"expected a section such as NAME or ROWS, not {quoted(word)}")
        return section

    def _preamble(self, section: str, text: str) -> None:
        if section == "OBJNAME":
            self._first = text
        elif section != "NAME":
            if not re.fullmatch(r"(?i)(min|max)(imi[sz]e|imum)?", text):
                raise InputError(f"the sense is MIN or MAX, not {quoted(text)}")
            self._sense = "max" if text.lower().startswith("max") else "min"

    def _number(self, text: str) -> str:
        if re.fullmatch(r"[-+.\d]+[dD][-+]?\d+", text):
            self._builder.warn(
                "fortran", f"{quoted(text)} is read with D as its exponent", self._line
            )
            return text.lower().replace("d", "e")
        return text

    def _row(self, fields: Sequence[str]) -> None:
        kind = fields[0].upper() if fields else ""
        if kind not in ("N", "L", "G", "E") or len(fields) not in ((2, 6) if kind == "N" else (2,)):
            raise InputError("a row is N, L, G or E and a name; N may add its four attributes")
        if fields[1] in self._rows:
            raise InputError(f"two rows are named {quoted(fields[1])}")
        row = RowBuilder(fields[1], self._line)
        self._rows[row.name] = kind, row
        (self._builder.objectives if kind == "N" else self._builder.constraints).append(row)
        if attributes := [extended(field) for field in fields[2:]]:
            self._is_multiple, row.sense = True, "max" if attributes[1] < 0 else "min"

    def _pairs(self, fields: Sequence[str]) -> list[tuple[str, str]]:
        if len(fields) not in (2, 4):
            raise InputError("expected a name, and then one or two pairs of a row and a number")
        for name in fields[::2]:
            if name not in self._rows:
                raise InputError(f"no row is named {quoted(name)}")
        return list(zip(fields[::2], map(self._number, fields[1::2]), strict=True))

    def _column(self, fields: Sequence[str]) -> None:
        words = [field.strip("'\"").upper() for field in fields[1:]]
        if "MARKER" in words[:2] and fields[1] not in self._rows:
            if words[-1] not in ("INTORG", "INTEND"):
                raise InputError(
                    "SOS constraints, and markers other than integers', are not supported"
                )
            self._in_marker = words[-1] == "INTORG"
            return
        pairs, name = self._pairs(fields[1:]), fields[0]
        if name in self._builder.variables and name != self._last_column:
            self._builder.warn_of_merging(name, self._line)
        self._last_column = name
        if name not in self._builder.variables and self._in_marker:
            self._unbounded_markers[name] = self._line
        self._builder.variable(name).integer |= self._in_marker
        for row, text in pairs:
            if name in self._rows[row][1].coefficients:
                raise InputError(f"{quoted(name)} has two entries in row {quoted(row)}")
            self._rows[row][1].add(name, parse_rational(text))

    def _one_set(self, section: str, name: str) -> None:
        if self._set_names.setdefault(section, name) != name:
            raise InputError(f"{section} has a second set, {quoted(name)}; keep only one")

    def _side(self, section: str, fields: Sequence[str]) -> None:
        for name, text in self._pairs(fields[len(fields) % 2 :]):
            if name in self._sides[section]:
                raise InputError(f"{section} has two entries for row {quoted(name)}")
            if section == "RANGES" and self._rows[name][0] == "N":
                raise InputError(f"the objective {quoted(name)} cannot have a range")
            kind, row = self._rows[name]
            finite = kind in ("N", "E") or section == "RANGES"
            self._sides[section][name] = (
                parse_rational(text) if finite else self._builder.side(row, text, self._line)
            )
        if len(fields) % 2:
            self._one_set(section, fields[0])

    def _bound(self, fields: Sequence[str]) -> None:
        kind, rest = fields[0].upper() if fields else "", list(fields[1:])
        if kind in ("SC", "SI"):
            raise InputError("semicontinuous variables are not supported")
        if kind not in (*_WITH_VALUE, *_WITHOUT_VALUE):
            raise InputError(f"{quoted(kind)} is not a kind of bound")
        ignored = len(rest) == 3 or (
            len(rest) == 2
            and rest[1] not in self._builder.variables
            and rest[0] in self._builder.variables
        )
        text = rest.pop() if rest and (kind in _WITH_VALUE or ignored) else "0"
        if len(rest) not in (1, 2):
            raise InputError("a bound is a kind, a set's name, a column and a number")
        if (name := rest[-1]) not in self._builder.variables:
            raise InputError(f"no column is named {quoted(name)}")
        if len(rest) == 2:
            self._one_set("BOUNDS", rest[0])
        value = self._builder.bound(self._number(text), self._line)
        lower = {
            "LO": value,
            "LI": value,
            "FX": value,
            "FR": -math.inf,
            "MI": -math.inf,
        }
        upper = {
            "UP": value,
            "UI": value,
            "FX": value,
            "FR": math.inf,
            "PL": math.inf,
        }
        self._builder.limit(name, lower.get(kind), upper.get(kind), self._line)
        self._builder.variables[name].integer |= kind in ("LI", "UI")
        if kind == "BV":
            self._builder.variables[name].make_binary()
        self._unbounded_markers.pop(name, None)

    def _finish(self) -> Model:
        builder = self._builder
        for name, line in self._unbounded_markers.items():
            builder.variables[name].upper = Fraction(1)
            builder.warn(
                "marker", f"the integer {quoted(name)} has no bounds, so it is read as binary", line
            )
        if len(builder.objectives) > 1 and not self._is_multiple:
            text = f"every N row is read as an objective to {self._sense or 'min'}imise"
            builder.warn("rows", f"{text}; --senses gives each its own", builder.objectives[1].line)
        for name, (kind, row) in self._rows.items():
            side, span = self._sides["RHS"].get(name, Fraction(0)), self._sides["RANGES"].get(name)
            if kind == "N":
                row.constant = -Fraction(side)
                row.sense = opposite(row.sense) if self._sense == "max" else row.sense
            elif span is None:
                row.lower = -math.inf if kind == "L" else side
                row.upper = math.inf if kind == "G" else side
            else:
                width = max(span, -span)
                other = side + {"L": -width, "G": width, "E": span}[kind]
                row.lower, row.upper = min(side, other), max(side, other)
        if self._first is not None and self._rows.get(self._first, "?")[0] != "N":
            raise InputError(f"OBJNAME {quoted(self._first)} is not an N row", builder.source)
        builder.objectives.sort(key=lambda row: row.name != self._first)
        return builder.model()
