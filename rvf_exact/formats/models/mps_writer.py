"""Writing MPS. Fields stand in the fixed columns, and only long ones make it free MPS."""

import warnings
from collections.abc import Iterator
from fractions import Fraction
from itertools import groupby

from rvf_exact.errors import InputError, InputWarning
from rvf_exact.formats.models.exact_decimals import decimal, one_sided, with_decimals, with_names
from rvf_exact.formats.models.names import is_fixed_mps_name, is_mps_name
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model


def _line(kind: str, *fields: str) -> str:
    padded = (field.ljust(8) for field in fields)
    return f" {kind:2} {'  '.join(padded)}".rstrip()


def _bounds(variable: Variable) -> Iterator[tuple[str, ...]]:
    """Always explicit where readers have different defaults."""
    lower, upper, name = variable.lower, variable.upper, variable.name
    if lower is None and upper is None:
        yield "FR", "BND", name
    elif lower is not None and lower == upper:
        yield "FX", "BND", name, decimal(lower)
    elif variable.integer or lower != 0 or upper is not None:
        yield ("MI", "BND", name) if lower is None else ("LO", "BND", name, decimal(lower))
        yield ("PL", "BND", name) if upper is None else ("UP", "BND", name, decimal(upper))


def mps_text(model: Model, polyscip: bool = False, fixed: bool = False) -> str:
    """Several objectives get Gurobi's and CPLEX's four attributes, or for PolySCIP none."""
    model = with_decimals(model)
    model = Model(model.objectives, one_sided(model, keep_ranges=True), model.variables)
    model = with_names(model, is_fixed_mps_name if fixed else is_mps_name)
    goals, sense = model.objectives, model.objectives[0].sense
    mixed = len(set(model.signs)) > 1
    if polyscip and (mixed or any(goal.constant for goal in goals)):
        text = "PolySCIP may ignore this file's " + (
            "negative weights, which reverse a sense" if mixed else "constants"
        )
        warnings.warn(text, InputWarning, stacklevel=2)
    lines = ["NAME          model", *["OBJSENSE", "    MAX"] * (sense == "max"), "ROWS"]
    for goal in goals:
        # Within the name's eight columns, Gurobi would take the attributes for part of it.
        attributes = [f"1  {1 if goal.sense == sense else -1}  0  0"]
        weighted = mixed or (len(goals) > 1 and not polyscip)
        lines.append(_line("N", goal.name, *attributes * weighted))
    sides, ranges = [(goal.name, -goal.constant) for goal in goals], []
    for row in model.constraints:
        lines.append(
            _line("E" if row.lower == row.upper else "L" if row.lower is None else "G", row.name)
        )
        sides.append((row.name, (row.upper if row.lower is None else row.lower) or Fraction(0)))
        if row.lower is not None and row.upper is not None:
            ranges.append((row.name, row.upper - row.lower))
    columns: dict[Variable, list[tuple[str, Fraction]]] = {v: [] for v in model.variables}
    holders: tuple[Objective | Constraint, ...] = (*goals, *model.constraints)
    for holder in holders:
        for variable, value in holder.terms:
            columns[variable].append((holder.name, value))
    lines.append("COLUMNS")
    for whole, run in groupby(model.variables, lambda variable: variable.integer):
        marker = _line("", "MARKER", "'MARKER'").ljust(39)
        lines += [f"{marker}'INTORG'"] * whole
        for variable in run:
            entries = columns[variable] or [(goals[0].name, Fraction(0))]
            lines += (_line("", variable.name, row, decimal(a)) for row, a in entries)
        lines += [f"{marker}'INTEND'"] * whole
    for section, name, values in (("RHS", "RHS", sides), ("RANGES", "RNG", ranges)):
        entries_here = [_line("", name, row, decimal(a)) for row, a in values if a]
        lines += [section, *entries_here] * (section == "RHS" or bool(entries_here))
    lines += [
        "BOUNDS",
        *(_line(*bound) for variable in model.variables for bound in _bounds(variable)),
    ]
    if fixed and any(len(line) > 36 and "'MARKER'" not in line for line in lines):
        raise InputError("a number needs more than the 12 characters that fixed MPS has")
    return "\n".join([*lines, "ENDATA", ""])
