"""The one description of the models that are wanted, for fixtures, conform, hunt and Hypothesis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Literal, TypeAlias

from rvf_exact.errors import InputError, quoted
from rvf_exact.model.model import Model

Kind: TypeAlias = Literal["mixed", "integer", "binary", "linear"]
Limits: TypeAlias = tuple[int, float]
"""The least and the most of something, where the most may be infinite."""

ANY: Limits = 0, math.inf


@dataclass(frozen=True)
class Shape:
    """The counts that start with ``max`` are those of a random model, and 0 rules a kind out.

    With ``senses``, objectives may be maximised or have constants. With ``faces``, a frontier may
    have more than points and segments.
    """

    objectives: int | None = None
    max_integers: int = 3
    max_continuous: int = 3
    max_rows: int = 3
    max_coefficient: int = 3
    senses: bool = True
    faces: bool = False
    binary: bool = False
    bounded: bool = False
    constant_objectives: bool = True
    whole_objectives: bool = False
    variables: Limits = ANY
    cells: Limits = ANY

    def __post_init__(self) -> None:
        for name in ("variables", "cells"):
            object.__setattr__(self, name, _limits(getattr(self, name), name))
        counts = self.max_integers, self.max_continuous, self.max_rows
        sizes = self.objectives in (None, 1) or self.objectives, self.max_coefficient
        if min(*sizes, sum(counts[:2]), self.variables[1]) < 1 or min(counts) < 0:
            raise InputError("a model needs an objective and a variable, and no count is negative")
        if not self.kinds:
            raise InputError(
                "--binary and --whole-objectives need integers, but --max-integers is 0"
            )
        if self.objectives == 1 and self.cells[0] > 1:
            raise InputError("--cells cannot be met: with one objective, a frontier is one point")
        if self.objectives == 1 and not self.constant_objectives:
            raise InputError("no random model fits: one objective is constant on its frontier")
        if self.binary and self.variables[1] < math.log2(self.cells[0] or 1):
            most = f"{self.variables[1]} binary variables give {2 ** self.variables[1]} at most"
            raise InputError(f"--cells cannot be met within --variables: {most}")

    @staticmethod
    def taken_from(options: dict[str, Any]) -> "Shape":
        """It removes its fields from the options. One that is None keeps its default."""
        given = {field.name: options.pop(field.name, None) for field in fields(Shape)}
        return Shape(**{name: value for name, value in given.items() if value is not None})

    @property
    def kinds(self) -> tuple[Kind, ...]:
        """The kinds of variables that its models may have, in the order in which they are made."""
        if not self.max_integers:
            return () if self.binary or self.whole_objectives else ("linear",)
        if self.binary:
            return ("binary",)
        if self.whole_objectives or not self.max_continuous:
            return ("integer",)
        return "mixed", "integer", "linear"

    def objections(self, model: Model) -> Iterator[str]:
        """The options that rule this model out."""
        goals, variables = model.objectives, model.variables
        is_whole = all(v.integer and a.denominator == 1 for goal in goals for v, a in goal.terms)
        holds = {
            "--objectives": self.objectives in (None, len(goals)),
            "--max-integers": self.max_integers or not model.integer_variables,
            "--max-continuous": self.max_continuous or all(v.integer for v in variables),
            "--no-senses": self.senses or all(g.sense == "min" and not g.constant for g in goals),
            "--binary": not self.binary
            or all(v.integer and v.lower == 0 and v.upper == 1 for v in variables),
            "--bounded": not self.bounded or all(None not in (v.lower, v.upper) for v in variables),
            "--whole-objectives": not self.whole_objectives
            or (is_whole and all(goal.constant % 1 == 0 for goal in goals)),
            "--variables": self.variables[0] <= len(variables) <= self.variables[1],
        }
        return (option for option, is_met in holds.items() if not is_met)

    def admits(self, model: Model) -> bool:
        return not any(self.objections(model))


def _limits(given: object, name: str) -> Limits:
    """From a number, a pair, or text such as 10:20. A side that is left out has no limit."""
    ends = given.split(":") if isinstance(given, str) else given
    ends = [*ends] if isinstance(ends, list | tuple) else [ends]
    cause = (
        f"--{name} is LOW:HIGH, in whole numbers with LOW no more than HIGH, not {quoted(given)}"
    )
    sides: list[int | None] = []
    for end in ends * 2 if len(ends) == 1 else ends:
        if isinstance(end, Integral) or (isinstance(end, str) and end.strip()[:19].isdecimal()):
            sides.append(int(str(end).strip()[:19]))
        elif end in (None, "", math.inf):
            sides.append(None)
        else:
            raise InputError(cause)
    if len(sides) != 2:
        raise InputError(cause)
    low, high = sides[0] or 0, math.inf if sides[1] is None else sides[1]
    if not 0 <= low <= high:
        raise InputError(cause)
    return low, high


def limits_text(limits: Limits) -> str:
    return f"{limits[0] or ''}:{'' if limits[1] == math.inf else limits[1]}"
