"""Reading a candidate, from whatever holds it."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate, Kind, Unjudged, leaving, listing
from rvf_exact.formats.answers.candidate_json import CandidateDocument
from rvf_exact.formats.answers.candidate_table import (
    frontier_from_table,
    guess_kind,
    names_known,
    parts_from_table,
    values_from_table,
)
from rvf_exact.formats.answers.table import (
    Row,
    Table,
    counts_from,
    note_runs,
    parse_table,
    without_count,
)
from rvf_exact.formats.answers.workbook import is_workbook, read_workbook
from rvf_exact.formats.document import Node, parse_json
from rvf_exact.formats.text import read_text, warn
from rvf_exact.functions.table import MARKS, titles_of
from rvf_exact.geometry.rational import exact_text
from rvf_exact.geometry.region import Region
from rvf_exact.model.expression import Constraint, Terms
from rvf_exact.model.model import Model

TABLE_SUFFIXES = ".csv", ".tsv", ".txt", ".out", ".dat", ".xlsx"


def read_candidate(given: object, model: Model, kind: Kind | None = None) -> Candidate:
    """From a file name, a region, a DataFrame, or Python data shaped like a candidate's JSON."""
    if kind not in (None, *get_args(Kind)):
        raise InputError(f"the kind is frontier, parts, values, cuts or prices, not {quoted(kind)}")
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
            return _from_sheets(read_workbook(given), model, kind)
        return parse_candidate(read_text(given), os.fspath(given), model, kind)
    if (table := frame_table(given)) is not None:
        return _from_table(table, model, kind)
    return _from_document(Node(plain_data(given), "candidate"), model, kind)


def frame_table(given: object) -> Table | None:
    """None unless the data has named columns."""
    if not (titles := _titles(given)):
        return None
    rows = (cells_of_values(plain_data(each)) for each in _records(given))
    numbered = tuple(Row(number, cells) for number, cells in enumerate(rows, 2))
    return Table("candidate", ",", (Row(1, titles),), numbered)


def is_json(text: str, source: str) -> bool:
    is_named = source.lower().removesuffix(".gz").endswith(".json")
    return is_named or bool(re.match(r"\s*(?:\{|\[\s*[\[\]{])", text))


def parse_candidate(text: str, source: str, model: Model, kind: Kind | None = None) -> Candidate:
    if is_json(text, source):
        root = parse_json(text, source, keep_digits=True)
        return _from_document(replace(root, value=plain_data(root.value)), model, kind)
    return _from_rows(parse_table(text, source), model, kind)


def _from_sheets(sheets: Mapping[str, Table], model: Model, kind: Kind | None) -> Candidate:
    """The first sheet with numbers under the model's names, or else with numbers."""

    def fitness(name: str) -> tuple[bool, int]:
        return bool(sheets[name].rows), names_known(sheets[name], model)

    table, others = sheets[chosen := max(sheets, key=fitness)], [*sheets]
    others.remove(chosen)
    if not others:
        return _from_rows(table, model, kind)
    which = f"only the sheet {quoted(chosen)} is read, and not {listing(others)}"
    try:
        found = _from_rows(table, model, kind)
    except InputError as error:
        raise InputError(f"{error.cause} ({which})", error.source, error.line) from None
    warn(which, table.source)
    return leaving(found, Unjudged("sheets", len(others), listing(others)))


def _from_rows(table: Table, model: Model, kind: Kind | None) -> Candidate:
    """A file's rows, of which it is not yet known whether the first is a header."""
    if kind in (None, "frontier") and sum(bool(goal.terms) for goal in model.objectives) > 1:
        table = without_count(table, may_be_alone=True)
    elif not table.headings:
        table = without_count(table, may_be_alone=False)
    note_runs(table)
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
    readers = {
        "frontier": frontier_from_table,
        "parts": parts_from_table,
        "values": values_from_table,
    }
    return readers[kind or guess_kind(table, model)](table, model)


def _from_document(root: Node, model: Model, kind: Kind | None) -> Candidate:
    return CandidateDocument(root, model, kind).candidate()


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


def cells_of_values(values: Iterable[Any]) -> tuple[str, ...]:
    spelled = (
        f"{exact_text(a.numerator)}/{a.denominator}" if isinstance(a, Fraction) else a
        for a in values
    )
    return tuple("" if a in (None, "nan", "<NA>") else str(a) for a in spelled)


def plain_data(value: Any) -> Any:
    """Floats become the text that shows their digits, and True and False become 1 and 0."""
    if isinstance(value, float):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): plain_data(item) for key, item in value.items()}
    if _titles(value) and hasattr(value, "columns"):
        titles = _titles(value)
        rows = [plain_data(row) for row in _records(value)]
        return rows if counts_from(0, titles) else [dict(zip(titles, r, strict=True)) for r in rows]
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [plain_data(item) for item in value]
    if value is None or isinstance(value, Fraction):
        return value
    text = exact_text(value) if isinstance(value, int) else str(value)
    return {"True": "1", "False": "0"}.get(text, text)
