"""A model while a reader gathers it, with variables known by name."""

import math
import re
from dataclasses import dataclass, field
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.text import warn
from rvf_exact.geometry.rational import Extended, extended
from rvf_exact.model.model import Constraint, Model, Objective, Sense, Terms, Variable, interval

_ZERO = Fraction(0)


@dataclass
class DraftVariable:
    lower: Extended = _ZERO
    upper: Extended = math.inf
    integer: bool = False


@dataclass
class DraftRow:
    """A constraint, or with a sense an objective."""

    name: str
    line: int | None = None
    coefficients: dict[str, Fraction] = field(default_factory=dict)
    lower: Extended = -math.inf
    upper: Extended = math.inf
    sense: Sense = "min"
    constant: Fraction = _ZERO

    def add(self, name: str, value: Fraction) -> None:
        known = self.coefficients.get(name)
        self.coefficients[name] = value if known is None else known + value


@dataclass
class Draft:
    source: str
    variables: dict[str, DraftVariable] = field(default_factory=dict)
    objectives: list[DraftRow] = field(default_factory=list)
    constraints: list[DraftRow] = field(default_factory=list)
    warned_of_infinity: bool = False

    def variable(self, name: str) -> DraftVariable:
        if name not in self.variables:
            self.variables[name] = DraftVariable()
        return self.variables[name]

    def bound(self, text: str, line: int) -> Extended:
        """Solvers write 1e30 for infinity. The same number with all its digits stays finite."""
        value = extended(text)
        if re.search("[eE]", text) and not -(10**30) < value < 10**30:
            if not self.warned_of_infinity:
                warn(f"the bound {quoted(text)} is read as infinite", self.source, line)
            self.warned_of_infinity = True
            return math.inf if value > 0 else -math.inf
        return value

    def model(self) -> Model:
        line, names = None, set()
        try:
            variables = {
                name: Variable(name, *interval(draft.lower, draft.upper), draft.integer)
                for name, draft in self.variables.items()
            }

            def terms(row: DraftRow) -> Terms:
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
