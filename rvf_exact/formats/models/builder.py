"""A model while a reader gathers it, with variables known by name."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import warn
from rvf_exact.geometry.rational import Extended, extended
from rvf_exact.model.expression import Constraint, Objective, Sense, Terms, Variable, interval
from rvf_exact.model.model import Model

SOLVERS_INFINITY = 10**20

_ZERO = Fraction(0)


@dataclass
class VariableBuilder:
    lower: Extended = _ZERO
    upper: Extended = math.inf
    integer: bool = False
    has_lower: bool = False
    upper_line: int | None = None

    def make_binary(self) -> None:
        """Bounds that it has already still hold, as when it is fixed."""
        self.lower, self.upper = max(self.lower, _ZERO), min(self.upper, Fraction(1))
        self.integer = True


@dataclass
class RowBuilder:
    """A constraint, or with a sense an objective."""

    name: str
    line: int | None = None
    coefficients: dict[str, Fraction] = field(default_factory=dict)
    lower: Extended = -math.inf
    upper: Extended = math.inf
    sense: Sense = "min"
    constant: Fraction = _ZERO

    def limited(self, lower: Extended | None, upper: Extended | None) -> "RowBuilder":
        """Set limits on the whole expression, whose constant then moves across."""
        if lower is not None:
            self.lower = lower if isinstance(lower, float) else lower - self.constant
        if upper is not None:
            self.upper = upper if isinstance(upper, float) else upper - self.constant
        return self

    def add(self, name: str, value: Fraction) -> None:
        known = self.coefficients.get(name)
        self.coefficients[name] = value if known is None else known + value


@dataclass
class ModelBuilder:
    source: str
    variables: dict[str, VariableBuilder] = field(default_factory=dict)
    objectives: list[RowBuilder] = field(default_factory=list)
    constraints: list[RowBuilder] = field(default_factory=list)
    warnings: dict[str, tuple[str, int | None]] = field(default_factory=dict)

    def variable(self, name: str) -> VariableBuilder:
        if name not in self.variables:
            self.variables[name] = VariableBuilder()
        return self.variables[name]

    def bound(self, text: str, line: int, what: str = "bound") -> Extended:
        """Solvers write 1e20 or more for infinity. With all its digits, a number stays finite."""
        value = extended(text)
        if re.search("[eE]", text) and not -SOLVERS_INFINITY < value < SOLVERS_INFINITY:
            self.warn("infinity", f"the {what} {quoted(text)} is read as infinite", line)
            return math.inf if value > 0 else -math.inf
        return value

    def side(self, row: RowBuilder, text: str, line: int) -> Extended:
        """A right-hand side is like a bound, unless the row's own numbers are huge too."""
        value, sizes = extended(text), map(abs, row.coefficients.values())
        if -SOLVERS_INFINITY < value < SOLVERS_INFINITY or max(sizes, default=0) > 10**10:
            return value
        return self.bound(text, line, "right-hand side")

    def limit(self, name: str, lower: Extended | None, upper: Extended | None, line: int) -> None:
        """Set a variable's bounds, where None leaves one as it is."""
        if lower == math.inf or upper == -math.inf:
            raise InputError("a lower bound cannot be +inf, nor an upper bound -inf")
        variable = self.variables[name]
        given = variable.has_lower, variable.upper_line is not None
        sides = zip(given, (variable.lower, variable.upper), (lower, upper), strict=True)
        if any(
            was and isinstance(old, Fraction) and new not in (None, old) for was, old, new in sides
        ):
            self.warn(
                "twice", f"{quoted(name)} has this bound twice, and the last one counts", line
            )
        if lower is not None:
            variable.lower, variable.has_lower = lower, True
        if upper is not None:
            variable.upper, variable.upper_line = upper, line

    def warn(self, kind: str, text: str, line: int | None = None) -> None:
        """Only the first of each kind is told, and only if the whole file can be read."""
        self.warnings.setdefault(kind, (text, line))

    def warn_of_merging(self, name: str, line: int) -> None:
        text = f"{quoted(name)} is listed twice; if two variables have this name, they become one"
        self.warn("merged", text, line)

    def model(self) -> Model:
        for name, variable in self.variables.items():
            if variable.upper_line and not variable.has_lower and variable.upper < 0:
                text = f"{quoted(name)} has a negative upper bound, and its lower bound stays 0"
                self.warn("negative", text, variable.upper_line)
        model = self._build()
        for text, line in self.warnings.values():
            warn(text, self.source, line)
        return model

    def _build(self) -> Model:
        line, names = None, set()
        try:
            variables = {
                name: Variable(name, *interval(builder.lower, builder.upper), builder.integer)
                for name, builder in self.variables.items()
            }

            def terms(row: RowBuilder) -> Terms:
                return tuple((variables[name], a) for name, a in row.coefficients.items())

            objectives, constraints = [], []
            for row in self.objectives:
                line = row.line
                if row.name and row.name in names:
                    raise InputError(f"two objectives are named {quoted(row.name)}")
                names.add(row.name)
                objectives.append(Objective(terms(row), row.sense, row.constant, row.name))
            for row in self.constraints:
                line = row.line
                constraints.append(
                    Constraint(terms(row), *interval(row.lower, row.upper), row.name)
                )
            line = None
            return Model(objectives, constraints, variables.values())
        except InputError as error:
            raise InputError(error.cause, self.source, line) from None


def opposite(sense: Sense) -> Sense:
    return "max" if sense == "min" else "min"
