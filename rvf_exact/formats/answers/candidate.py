"""Another solver's output: a frontier, a list of integer parts, or a table of ζ and z(ζ)."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate_json import CandidateDocument
from rvf_exact.formats.answers.candidate_table import (
    Kind,
    Solved,
    Value,
    frontier_from_table,
    guess_kind,
    parts_from_table,
    values_from_table,
)
from rvf_exact.formats.answers.digits import Digits
from rvf_exact.formats.answers.table import Row, Table, counts_from, parse_table
from rvf_exact.formats.answers.workbook import is_workbook, read_workbook
from rvf_exact.formats.document import Node, parse_json
from rvf_exact.formats.text import read_text, warn
from rvf_exact.functions.table import MARKS, titles_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import exact_text
from rvf_exact.geometry.region import Region
from rvf_exact.model.model import Constraint, Model, Part, Terms

TABLE_SUFFIXES = ".csv", ".tsv", ".txt", ".out", ".dat", ".xlsx"


@dataclass(frozen=True)
class Candidate:
    """What a solver claims, in the objectives' own senses. Reading fills only its kind's field.

    ``digits`` says how each objective's numbers are written, if they may have been rounded.
    """

    kind: Kind
    cells: tuple[Cell, ...] = ()
    parts: tuple[Part, ...] = ()
    values: tuple[Value, ...] = ()
    marks_ends: bool = False
    digits: tuple[Digits, ...] = ()
    solutions: tuple[Solved, ...] = ()
    solution_digits: Digits = field(default_factory=Digits)
    doubt: "tuple[tuple[Constraint, ...], Candidate] | None" = None
    """If the first row may be a header: what a solution with it meets, and the rest without it."""


def read_candidate(given: object, model: Model, kind: Kind | None = None) -> Candidate:
    """From a file name, a region, a DataFrame, or Python data shaped like a candidate's JSON."""
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"the kind is frontier, parts or values, not {quoted(kind)}")
    if isinstance(given, Candidate):
        return given
    if isinstance(given, Region):
        if given.dimension != len(model.objectives):
            raise InputError("the candidate and the model differ in their number of objectives")
        if any(cell.directions for cell in given):
            raise InputError("a candidate cannot have rays")
        return Candidate("frontier", given.cells, marks_ends=True)
    if isinstance(given, str | os.PathLike):
        if is_workbook(given):
            return _from_rows(read_workbook(given), model, kind)
        return parse_candidate(read_text(given), os.fspath(given), model, kind)
    if titles := _titles(given):
        rows = (_cells(_plain_data(each)) for each in _records(given))
        numbered = tuple(Row(number, cells) for number, cells in enumerate(rows, 2))
        return _from_table(Table("candidate", ",", (Row(1, titles),), numbered), model, kind)
    return _from_document(Node(_plain_data(given), "candidate"), model, kind)


def parse_candidate(text: str, source: str, model: Model, kind: Kind | None = None) -> Candidate:
    named_json = source.lower().removesuffix(".gz").endswith(".json")
    if named_json or re.match(r"\s*(?:\{|\[\s*[\[\]{])", text):
        root = parse_json(text, source, keep_digits=True)
        return _from_document(replace(root, value=_plain_data(root.value)), model, kind)
    return _from_rows(parse_table(text, source), model, kind)


def _from_rows(table: Table, model: Model, kind: Kind | None) -> Candidate:
    """A file's rows, of which it is not yet known whether the first is a header."""
    if not table.headings and len(table.rows) > 1 and (sign := _header_sign(table, model, kind)):
        headed = _from_table(
            replace(table, headings=table.rows[:1], rows=table.rows[1:]), model, kind
        )
        if not isinstance(sign, tuple):
            return headed
        with suppress(InputError):
            return replace(_from_table(table, model, kind), doubt=(sign, headed))
        return headed
    names = {*model.objective_names, *model.integer_variables}
    if table.headings and not table.rows and not any(names & {*h.cells} for h in table.headings):
        last = table.headings[-1]
        skipped = quoted(table.delimiter.join(last.cells))
        warn(f"there is no row of numbers, only text such as {skipped}", table.source, last.line)
    return _from_table(table, model, kind)


def _header_sign(table: Table, model: Model, kind: Kind | None) -> bool | tuple[Constraint, ...]:
    """Whether the first row is the model's own names, or else 0, 1, ..., as pandas names columns.

    That may also be a point, if a solution meets the rows that are then given.
    """
    first, (_, variables) = table.rows[0], titles_of(model)
    if [cell for cell in first.cells if cell not in MARKS] == [*model.objective_names, *variables]:
        return bool(variables)
    if len(first.cells) < 2 or not counts_from(0, first.cells):
        return False
    forms: list[tuple[Terms, Fraction]] = [(o.terms, o.constant) for o in model.objectives]
    if kind == "parts":
        forms = [(((v, Fraction(1)),), Fraction(0)) for v in model.variables if v.integer]
    elif kind == "values":
        forms = [*forms[1:], forms[0]]
    if len(forms) != len(first.cells):  # then the first column counts rows, or the last is a flag
        return len(first.cells) > 2 and not counts_from(0, [row.cells[0] for row in table.rows])
    return tuple(Constraint(terms, k - shift, k - shift) for k, (terms, shift) in enumerate(forms))


def _from_table(table: Table, model: Model, kind: Kind | None) -> Candidate:
    match kind or guess_kind(table, model):
        case "parts":
            return Candidate("parts", parts=parts_from_table(table, model))
        case "values":
            values, digits = values_from_table(table, model)
            return Candidate("values", values=values, digits=digits)
        case _:
            cells, digits, solved, shown = frontier_from_table(table, model)
            return Candidate("frontier", cells, (), (), False, digits, solved, shown)


def _from_document(root: Node, model: Model, kind: Kind | None) -> Candidate:
    document = CandidateDocument(root, model, kind)
    match document.kind:
        case "parts":
            candidate = Candidate("parts", parts=document.parts())
        case "values":
            candidate = Candidate("values", values=document.values())
        case _:
            cells = document.cells()
            strict = any(c.relation == "<" for cell in cells for c in cell.constraints)
            candidate = Candidate("frontier", cells, marks_ends=strict or "format" in root)
            solved, shown = document.solutions(cells)
            candidate = replace(candidate, solutions=solved, solution_digits=shown)
    return replace(candidate, digits=document.finish())


def _titles(given: Any) -> tuple[str, ...]:
    """The names of the columns of a DataFrame, a record array, or a list of named tuples."""
    if isinstance(given, list | tuple):
        return tuple(getattr(given[0], "_fields", ())) if given else ()
    names = getattr(getattr(given, "dtype", None), "names", None) or getattr(given, "columns", ())
    return tuple(map(str, names))


def _records(given: Any) -> Iterable[Any]:
    """Column by column, since one array would turn whole numbers into floats."""
    if hasattr(given, "columns"):
        columns = (c for _, c in given.items()) if hasattr(given, "items") else given.get_columns()
        return zip(*columns, strict=True)
    return (tuple(row) for row in given)


def _cells(values: Iterable[Any]) -> tuple[str, ...]:
    spelled = (
        f"{exact_text(a.numerator)}/{a.denominator}" if isinstance(a, Fraction) else a
        for a in values
    )
    return tuple("" if a in (None, "nan", "<NA>") else str(a) for a in spelled)


def _plain_data(value: Any) -> Any:
    """Floats become the text that shows their digits, and True and False become 1 and 0."""
    if isinstance(value, Mapping):
        return {str(key): _plain_data(item) for key, item in value.items()}
    if _titles(value) and hasattr(value, "columns"):
        titles = _titles(value)
        rows = [_plain_data(row) for row in _records(value)]
        return rows if counts_from(0, titles) else [dict(zip(titles, r, strict=True)) for r in rows]
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain_data(item) for item in value]
    if value is None or isinstance(value, Fraction):
        return value
    text = exact_text(value) if isinstance(value, int) else str(value)
    return {"True": "1", "False": "0"}.get(text, text)
