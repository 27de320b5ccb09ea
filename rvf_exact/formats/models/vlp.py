"""Bensolve's .vlp, for linear programs with the usual ordering."""

import math
from collections.abc import Sequence
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.models.builder import ModelBuilder, RowBuilder, VariableBuilder
from rvf_exact.formats.models.exact_decimals import decimal, require_one_sense, with_decimals
from rvf_exact.formats.text import at, numbered_lines
from rvf_exact.geometry.rational import Extended, parse_rational
from rvf_exact.model.model import Model

MAX_SIZE = 10**6

_VALUES_OF_KIND = {"f": 0, "l": 1, "u": 1, "s": 1, "d": 2}


def _count(text: str, most: int, what: str, least: int = 1) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 12 and least <= int(text) <= most):
        raise InputError(f"{what} must be from {least} to {most:,}, not {quoted(text)}")
    return int(text)


def _header(fields: Sequence[str], source: str) -> ModelBuilder:
    if len(fields) > 8 and fields[8] in ("cone", "dualcone"):
        raise InputError("ordering cones other than the usual one are not supported")
    if len(fields) != 8 or fields[:2] != ["p", "vlp"] or fields[2] not in ("min", "max"):
        raise InputError(
            "expected the header: p vlp min|max rows columns nonzeros objectives nonzeros"
        )
    # An undescribed row is free, and an undescribed column is fixed at 0.
    rows, columns = (_count(text, MAX_SIZE, "a size", 0) for text in fields[3:5])
    goals = range(_count(fields[6], MAX_SIZE, "the number of objectives"))
    return ModelBuilder(
        source,
        {f"x{j + 1}": VariableBuilder(upper=Fraction(0)) for j in range(columns)},
        [RowBuilder(f"f{k + 1}", sense="max" if fields[2] == "max" else "min") for k in goals],
        [RowBuilder(f"r{i + 1}") for i in range(rows)],
    )


def _limits(builder: ModelBuilder, fields: Sequence[str], line: int) -> tuple[Extended, Extended]:
    kind, values = fields[0], [builder.bound(text, line) for text in fields[1:]]
    if _VALUES_OF_KIND.get(kind) != len(values):
        raise InputError("a bound is f, or l, u or s and a number, or d and two numbers")
    return values[0] if kind in "lsd" else -math.inf, values[-1] if kind in "usd" else math.inf


def _entry(builder: ModelBuilder, fields: Sequence[str], line: int) -> None:
    kind, rows = fields[0], builder.objectives if fields[0] == "o" else builder.constraints
    if kind in ("a", "o") and len(fields) == 4:
        row = rows[_count(fields[1], len(rows), "a row") - 1]
        name = f"x{_count(fields[2], len(builder.variables), 'a column')}"
        if name in row.coefficients:
            raise InputError("this entry is given twice")
        row.add(name, parse_rational(fields[3]))
    elif kind == "i" and len(fields) > 2:
        row = rows[_count(fields[1], len(rows), "a row") - 1]
        row.line, (row.lower, row.upper) = line, _limits(builder, fields[2:], line)
    elif kind == "j" and len(fields) > 2:
        name = f"x{_count(fields[1], len(builder.variables), 'a column')}"
        builder.limit(name, *_limits(builder, fields[2:], line), line)
    elif kind == "k":
        raise InputError("ordering cones other than the usual one are not supported")
    else:
        raise InputError("expected a line of kind c, a, o, i, j or e, with all its fields")


def parse_vlp(text: str, source: str) -> Model:
    """The header's counts of nonzeros are ignored, since some writers put 0."""
    builder, ended, last = None, False, None
    for number, line in numbered_lines(text, source):
        fields = line.lower().split()
        if not fields or fields[0].startswith(("c", "#")):
            continue
        with at(source, last := number):
            if ended:
                raise InputError("there is text after the end line")
            if builder is None:
                builder = _header(fields, source)
            elif not (ended := fields[0] in ("e", "end")):
                _entry(builder, fields, number)
    if builder is None or not ended:
        raise InputError("the file stops without the line e; is it truncated?", source, last)
    return builder.model()


def _bound(lower: Fraction | None, upper: Fraction | None) -> str:
    if lower is None:
        return "f" if upper is None else f"u {decimal(upper)}"
    if upper is None or lower == upper:
        return f"{'l' if upper is None else 's'} {decimal(lower)}"
    return f"d {decimal(lower)} {decimal(upper)}"


def vlp_text(model: Model) -> str:
    """It has no names. Constants become the costs of a last column, which is fixed at 1."""
    if model.integer_variables:
        raise InputError(
            f".vlp has no integer variables, such as {quoted(model.integer_variables[0])}"
        )
    sense, model = require_one_sense(model, ".vlp"), with_decimals(model)
    position = {variable: j for j, variable in enumerate(model.variables, 1)}
    goals, rows = list(enumerate(model.objectives, 1)), list(enumerate(model.constraints, 1))
    matrix = [f"a {i} {position[v]} {decimal(a)}" for i, row in rows for v, a in row.terms]
    costs = [f"o {k} {position[v]} {decimal(a)}" for k, goal in goals for v, a in goal.terms]
    constants = [
        f"o {k} {len(position) + 1} {decimal(goal.constant)}" for k, goal in goals if goal.constant
    ]
    bounds = [f"j {j} {_bound(v.lower, v.upper)}" for v, j in position.items()]
    bounds += [f"j {len(position) + 1} s 1"] * bool(constants)
    sides = [f"i {i} {_bound(row.lower, row.upper)}" for i, row in rows]
    sizes = len(rows), len(bounds), len(matrix), len(goals), len(costs + constants)
    header = " ".join(["p vlp", sense, *map(str, sizes)])
    return "\n".join([header, *matrix, *costs, *constants, *sides, *bounds, "e", ""])
