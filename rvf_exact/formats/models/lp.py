"""Reading multiobjective LP files, as Gurobi and CPLEX write them."""

import math
import re
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.models.builder import ModelBuilder, RowBuilder, opposite
from rvf_exact.formats.models.lp_sections import DECLARING, Section, Writer, sections, writer_of
from rvf_exact.formats.models.lp_tokens import Token, tokens, whole_names
from rvf_exact.formats.models.lp_writer import CONSTANTS_COMMENT
from rvf_exact.geometry.rational import Extended, extended, parse_rational
from rvf_exact.model.expression import Sense
from rvf_exact.model.model import Model

_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
_RELATIONS = {"<=": -1, "=<": -1, "<": -1, "=": 0, "==": 0, ">=": 1, "=>": 1, ">": 1}


def parse_lp(text: str, source: str) -> Model:
    builder, writer = ModelBuilder(source), writer_of(text)
    found = sections(text, source, writer)
    parser, names = _Parser(builder, writer), whole_names(found, writer, builder)
    for section in found:
        parser.read(section, list(tokens(section, names, source)))
    if CONSTANTS_COMMENT in text:
        _take_in_constants(builder)
    return parser.finish()


def _take_in_constants(builder: ModelBuilder) -> None:
    """Undo the way in which ``lp_text`` writes the objectives' constants."""
    in_rows = {name for row in builder.constraints for name in row.coefficients}
    for name, variable in list(builder.variables.items()):
        is_one = variable.lower == variable.upper == 1 and not variable.integer
        if is_one and re.fullmatch(r"Constant\d*", name) and name not in in_rows:
            del builder.variables[name]
            for goal in builder.objectives:
                goal.constant += goal.coefficients.pop(name, 0)


class _Parser:
    def __init__(self, builder: ModelBuilder, writer: Writer) -> None:
        self._builder, self._writer = builder, writer
        self._tokens: list[Token] = []
        self._position = self._line = 0
        self._section = ""
        self._listed: set[tuple[str, object]] = set()
        self._binaries: list[str] = []
        self._integers: dict[str, int] = {}
        self._exponents: dict[str, tuple[str, int]] = {}

    def read(self, section: Section, tokens: list[Token]) -> None:
        self._tokens, self._position, self._line = tokens, 0, section.line
        self._section = section.kind
        try:
            if not self._builder.objectives and section.kind not in ("min", "max"):
                raise InputError("an LP file starts with Minimize or Maximize")
            if section.kind in ("min", "max"):
                self._objective("min" if section.kind == "min" else "max")
            while self._peek():
                self._statement()
            if section.says_multiple and [goal.name for goal in self._builder.objectives] == [""]:
                text = "this is read as one objective; each of several needs a name and a colon"
                self._builder.warn("unnamed", text, section.line)
        except InputError as error:
            raise InputError(error.cause, self._builder.source, self._line) from None

    def finish(self) -> Model:
        for name in self._binaries:
            self._builder.variables[name].make_binary()
        for name, line in self._integers.items():
            variable = self._builder.variables[name]
            if not variable.has_lower and variable.upper_line is None:
                text = f"{quoted(name)} is read as a general integer; CPLEX reads it as binary"
                self._builder.warn(
                    "integers", f"{text}, as it is under Integers with no bounds", line
                )
        for name in filter(self._builder.variables.__contains__, self._exponents):
            text, line = self._exponents[name]
            self._builder.warn(
                "exponent", f"{quoted(text)} is read as a number, not a multiple of {name}", line
            )
        return self._builder.model()

    def _statement(self) -> None:
        kind = self._section
        if kind in ("min", "max"):
            if not self._at_label():
                raise self._unexpected("+, -, an objective's name or Subject To")
            self._objective("min" if kind == "min" else "max")
        elif kind == "constraints":
            self._constraint()
        elif kind == "bounds":
            self._bound()
        else:
            assert kind in DECLARING
            name = self._declared()
            self._builder.variables[name].integer = True
            self._binaries += [name] * (kind == "binaries")
            if kind == "integers":
                self._integers[name] = self._line

    def _peek(self, ahead: int = 0) -> str:
        """The kind of a token to come, or "" past the last."""
        position = self._position + ahead
        return self._tokens[position].kind if position < len(self._tokens) else ""

    def _text(self, ahead: int = 0) -> str:
        return self._tokens[self._position + ahead].text if self._peek(ahead) else ""

    def _take(self, kind: str, wanted: str = "") -> str:
        if self._peek() != kind:
            raise self._unexpected(wanted or f"a {kind}")
        token = self._tokens[self._position]
        self._position, self._line = self._position + 1, token.line
        return token.text

    def _unexpected(self, wanted: str) -> InputError:
        if not self._peek():
            return InputError(f"expected {wanted}, but the section ends")
        self._line = self._tokens[self._position].line
        return InputError(f"expected {wanted}, not {quoted(self._text())}")

    def _on_same_line(self) -> bool:
        return bool(self._peek()) and self._tokens[self._position].line == self._line

    def _at_label(self) -> bool:
        return self._peek() in ("name", "number") and self._peek(1) == "colon"

    def _row(self) -> RowBuilder:
        """Start a row, with its label if it has one."""
        row = RowBuilder("", self._tokens[self._position].line if self._peek() else self._line)
        if self._at_label():
            row.name = self._take(self._peek())
            self._take("colon")
            if self._peek() == "name" and self._peek(1) == self._peek(2) == "colon":
                raise InputError("SOS constraints are not supported")
        return row

    def _sign(self) -> int:
        sign = 1
        while self._peek() == "sign":
            sign *= -1 if self._take("sign") == "-" else 1
        return sign

    def _at_constant(self, ahead: int) -> bool:
        return self._peek(ahead) == "number" or self._text(ahead).lower() in ("inf", "infinity")

    def _constant(self) -> str:
        sign = "-" if self._sign() < 0 else ""
        if not self._at_constant(0):
            raise self._unexpected("a number")
        return sign + self._take(self._peek())

    def _at_left_limit(self) -> bool:
        ahead = int(self._peek() == "sign")
        if self._writer and self._peek(ahead) == "name" and self._peek(ahead + 2) != "name":
            return False  # a solver writes "inf <= 3" only for a variable of that name
        return self._at_constant(ahead) and self._peek(ahead + 1) == "relation"

    def _relation(self) -> int:
        return _RELATIONS[self._take("relation", "+, -, <=, >= or =")]

    def _expression(self, row: RowBuilder) -> None:
        first = True
        while self._peek() == "sign" or (
            first and self._peek() in ("number", "name") and not self._at_label()
        ):
            first, value = False, Fraction(self._sign())
            if self._peek() == "number":
                value *= parse_rational(text := self._take("number"))
                if self._writer == "Gurobi" and self._peek() == "number":
                    self._declared()
                self._exponents.setdefault(text.lstrip("0123456789."), (text, self._line))
                if self._peek() == "times":
                    self._take("times")
                elif self._peek() != "name" or self._at_label():
                    self._doubt_constant(text)
                    row.constant += value
                    continue
            if self._at_label():
                raise InputError("a term is missing after the sign")
            name = self._take("name", "a number or a variable")
            if self._peek() == "times":
                raise InputError("quadratic terms are not supported; a coefficient comes first")
            if name.lower() in ("inf", "infinity", "nan") and not self._writer:
                raise InputError(f"{quoted(name)} can be neither a coefficient nor a name")
            if name not in self._builder.variables and re.search(r"/[0-9.]+$", name):
                text = f"{quoted(name)} is read as a name, not as a division"
                self._builder.warn("division", text, self._line)
            self._note_listing(name, len(self._builder.objectives) + len(self._builder.constraints))
            self._builder.variable(name)
            row.add(name, value)

    def _doubt_constant(self, text: str) -> None:
        if self._writer == "Gurobi":
            doubt = f"to Gurobi, which wrote this file, {quoted(text)} is a variable's name"
            if self._section == "constraints":
                raise InputError(f"{doubt}; rename it, or write MPS")
            self._builder.warn("constant", f"{doubt}; it is read as a constant", self._line)

    def _objective(self, sense: Sense) -> None:
        row = self._row()
        row.sense = sense
        while self._text().lower() in _ATTRIBUTES and self._text(1) == "=":
            attribute = self._take("name").lower()
            self._take("relation")
            if extended(self._constant()) < 0 and attribute == "weight":
                row.sense = opposite(sense)
        self._expression(row)
        self._builder.objectives.append(row)

    def _constraint(self) -> None:
        row, limits = self._row(), []
        left = self._position
        if self._writer != "Gurobi" and self._at_left_limit():
            limit, relation = self._constant(), self._relation()
            limits.append((-relation, limit))
            ahead = int(self._peek() == "sign")
            if self._at_constant(ahead) and not self._continues(ahead):
                self._position, limits = left, []  # "0 <= 5": a row without variables
        self._expression(row)
        if not limits or self._peek() == "relation":
            limits.append((self._relation(), self._constant()))
        if self._on_same_line() and not self._at_label():
            if self._peek() == "name" and self._text() in ("AND", "OR", "MIN", "MAX", "ABS"):
                raise InputError("general constraints are not supported")
            raise self._unexpected("the end of the line, as a right-hand side is one number")
        sides = [(relation, self._builder.side(row, text, self._line)) for relation, text in limits]
        self._builder.constraints.append(row.limited(*_limits(sides)))

    def _continues(self, ahead: int) -> bool:
        """Whether the line goes on after the token this far ahead, other than with a label."""
        following = self._tokens[self._position + ahead : self._position + ahead + 2]
        same_line = len(following) == 2 and following[0].line == following[1].line
        return same_line and self._peek(ahead + 2) != "colon"

    def _declared(self) -> str:
        if self._writer == "Gurobi" and self._peek() == "number":
            cause = f"a variable is named {quoted(self._take('number'))}, as if it were a number"
            raise InputError(f"{cause}; rename it, or write MPS")
        name = self._take("name", "a variable")
        if name not in self._builder.variables and not self._writer:
            text = f"{quoted(name)} is in no objective or constraint"
            self._builder.warn("unused", text, self._line)
        self._note_listing(name, self._section)
        self._builder.variable(name)
        return name

    def _note_listing(self, name: str, place: object) -> None:
        """Gurobi lists a variable once in each place, and lets several have one name."""
        if self._writer == "Gurobi":
            if (name, place) in self._listed:
                self._builder.warn_of_merging(name, self._line)
            self._listed.add((name, place))

    def _bound(self) -> None:
        limits = []
        if self._at_left_limit():
            limit = self._builder.bound(self._constant(), self._line)
            limits.append((-self._relation(), limit))
        name = self._declared()
        if not limits and self._text().lower() == "free":
            self._take("name")
            limits = [(1, -math.inf), (-1, math.inf)]
        elif not limits or self._peek() == "relation":
            relation = _RELATIONS[self._take("relation", "<=, >=, = or free")]
            limits.append((relation, self._builder.bound(self._constant(), self._line)))
        variable = self._builder.variables[name]
        is_bounded = variable.has_lower or variable.upper_line is not None
        if self._writer == "Gurobi" and is_bounded and re.fullmatch(r"Constant\d*", name):
            cause = f"Gurobi wrote {quoted(name)} both for a variable and for a constant"
            raise InputError(f"{cause}; rename the variable, or write MPS")
        self._builder.limit(name, *_limits(limits), self._line)


def _limits(limits: list[tuple[int, Extended]]) -> tuple[Extended | None, Extended | None]:
    """The lower and upper limit that one or two relations give; 1 stands for >=."""
    if len(limits) == 2 and limits[0][0] * limits[1][0] != -1:
        raise InputError("the two relations of a range must point the same way")
    lower = next((limit for relation, limit in limits if relation >= 0), None)
    upper = next((limit for relation, limit in limits if relation <= 0), None)
    return lower, upper
