"""Cuts, prices and values of a function: tables in which only the columns' names matter."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.answers.candidate import Candidate, Unjudged, listing
from rvf_exact.formats.answers.candidate_table import columns_of, finite, with_the_rest
from rvf_exact.formats.answers.digits import Digits, digits_of
from rvf_exact.formats.answers.reading import cells_of_values, frame_table, is_json, plain_data
from rvf_exact.formats.answers.table import Row, Table, parse_table
from rvf_exact.formats.answers.workbook import is_workbook, read_workbook
from rvf_exact.formats.document import parse_json
from rvf_exact.formats.models.names import folded, positions
from rvf_exact.formats.text import at, read_text
from rvf_exact.geometry.rational import Extended, Vector
from rvf_exact.model.model import Model

_MOST_BYTES_SNIFFED = 2**24


@dataclass(frozen=True)
class Numbers:
    """Rows of numbers. One ``is_exact`` if it has fractions, or if no row has decimals."""

    rows: tuple[tuple[Extended, ...], ...]
    is_exact: tuple[bool, ...]
    digits: Digits
    unjudged: tuple[Unjudged, ...]

    def finite(self, k: int) -> Vector:
        return tuple(Fraction(a) for a in self.rows[k])


def announced_kind(given: object, model: Model) -> Literal["cuts", "prices"] | None:
    """By a header, unless that names the objectives. A pipe is not read, as it would be empty."""
    if isinstance(given, str | os.PathLike):
        if not Path(given).is_file() or Path(given).stat().st_size > _MOST_BYTES_SNIFFED:
            return None
        if not is_workbook(given) and not re.search("(?i)intercept|price", read_text(given)[:4096]):
            return None
    elif isinstance(given, Mapping):
        return "cuts" if "cuts" in given else "prices" if "prices" in given else None
    elif not hasattr(given, "columns"):
        first = given[:1] if isinstance(given, list | tuple) else ()
        given = [each for each in first if isinstance(each, Mapping)]
    with suppress(InputError):  # the frontier's reader then says what is wrong
        for row in _table(given, "cuts", "prices")[0].headings:
            titles = set(map(folded, row.cells))
            if not titles.issuperset(map(folded, model.objective_names)):
                if "intercept" in titles:
                    return "cuts"
                if {"name", "price"} <= titles:
                    return "prices"
    return None


def _table(given: object, *keys: str) -> tuple[Table, tuple[Unjudged, ...]]:
    """Also what was left aside. In JSON, the rows may stand under one of the keys."""
    if isinstance(given, str | os.PathLike) and is_workbook(given):
        (_, table), *others = sorted(read_workbook(given).items(), key=lambda s: not s[1].rows)
        return table, (Unjudged("sheets", len(others), listing([name for name, _ in others])),)
    source, data = "candidate", given
    if isinstance(given, str | os.PathLike):
        if not is_json(text := read_text(given), source := os.fspath(given)):
            return parse_table(text, source), ()
        data = parse_json(text, source, keep_digits=True).value
    elif (framed := frame_table(given)) is not None:
        return framed, ()
    data, rest = plain_data(data), list[str]()
    if isinstance(data, dict) and (key := next((k for k in keys if k in data), None)):
        data, rest = data[key], [other for other in data if other != key]
    return _from_data(data, source), (Unjudged("keys", len(rest), listing(rest)),)


def _from_data(data: Any, source: str) -> Table:
    items: Any = [[*pair] for pair in data.items()] if isinstance(data, dict) else data
    is_named = isinstance(items, list) and all(isinstance(item, dict) for item in items)
    if not is_named and not (isinstance(items, list) and all(isinstance(r, list) for r in items)):
        raise InputError("expected a list of rows, each a list or an object", source)
    titles = tuple(dict.fromkeys(key for item in items for key in item)) if is_named else ()
    cells = (cells_of_values(map(item.get, titles) if is_named else item) for item in items)
    rows = tuple(Row(number, each) for number, each in enumerate(cells, 1))
    return Table(source, ",", (Row(0, titles),) * bool(titles), rows)


def _numbers(table: Table, columns: Sequence[int], *unjudged: Unjudged, free: int = 0) -> Numbers:
    """Only the first ``free`` columns may hold infinities."""
    rows = [(*row[:free], *finite(table, line, row[free:])) for line, row in table.numbers(columns)]
    texts = [*zip(*table.texts(columns), strict=True)]
    are_plain = [not re.search(r"[.eE]", "".join(row)) for row in texts]
    is_whole, pairs = all(are_plain), zip(are_plain, texts, strict=True)
    is_exact = tuple(is_whole or (is_plain and "/" in "".join(row)) for is_plain, row in pairs)
    digits = digits_of(text for row in texts for text in row if "/" not in text)
    return Numbers(tuple(rows), is_exact, digits, tuple(each for each in unjudged if each.number))


def _headed(table: Table, *titles: str) -> Table:
    """All below the header is a row, even if it is mostly text."""
    lines = (*table.headings, *table.rows)
    heads = (
        k for k, row in enumerate(lines) if {*map(folded, titles)} <= {*map(folded, row.cells)}
    )
    start = next(heads, len(table.headings) - 1) + 1
    return replace(table, headings=lines[:start], rows=lines[start:])


def _named(table: Table, model: Model, names: Sequence[str], what: str) -> dict[str, int]:
    if not table.rows:
        raise InputError(f"the table has no {what}", table.source)
    if len(set(names)) < len(names):
        raise InputError(f"a parameter has the name of another column: {listing(names)}")
    return columns_of(table, model, names)


def _rest(table: Table, model: Model, columns: Mapping[str, int]) -> tuple[Unjudged, ...]:
    return with_the_rest(Candidate("values"), table, model, [*columns], columns.values()).unjudged


def read_cuts(given: object, model: Model, parameters: Sequence[str]) -> Numbers:
    """Each row is an intercept, and then the slopes."""
    (table, aside), names = _table(given, "cuts"), ["intercept", *parameters]
    columns = _named(table := _headed(table, "intercept"), model, names, "cuts")
    known = {each.name for group in (model.variables, model.constraints) for each in group}
    for row in table.headings[-1:]:
        for k, title in enumerate(row.cells):
            if title in known and k not in columns.values():
                cause = f"the column {quoted(title)} would be a slope, but that is no parameter"
                raise InputError(f"{cause}; name it with --vary", table.source, row.line or None)
    return _numbers(table, [columns[n] for n in names], *aside, *_rest(table, model, columns))


def read_values(given: object, model: Model, parameters: Sequence[str]) -> Numbers:
    """Each row is a value, and then the parameters. Our own tables have other rows too."""
    table, aside = _table(given, "values")
    table = _headed(table, *parameters)
    for heading in table.headings[-1:]:
        marks = [k for k, title in enumerate(heading.cells) if title in ("open", "ray")]
        if "piece" in heading.cells and not {"open", "ray"} & {*parameters}:
            rows = tuple(row for row in table.rows if all(row.cell(k) != "1" for k in marks))
            aside += (Unjudged("values", len(table.rows) - len(rows), "open ends and rays"),)
            table = replace(table, rows=rows)
    titles = {folded(title) for row in table.headings for title in row.cells}
    options = [n for n in ("value", model.objective_names[0], "z", "value_") if n not in parameters]
    value = next((name for name in options if folded(name) in titles), options[0])
    columns = _named(table, model, [*parameters, value], "values")
    ordered = [columns[name] for name in (value, *parameters)]
    return _numbers(table, ordered, *aside, *_rest(table, model, columns), free=1)


def read_prices(given: object, model: Model, rows: Sequence[str]) -> Numbers:
    """One number for each of these rows, in their order."""
    table, aside = _table(given, "prices")
    columns = _named(table := _headed(table, "name", "price"), model, ["name", "price"], "prices")
    names, seen = [row.cells[columns["name"]] for row in table.rows], set[str]()
    for name, row in zip(names, table.rows, strict=True):
        if name in seen:
            raise InputError(f"the row {quoted(name)} has two prices", table.source, row.line)
        seen.add(name)
    with at(table.source):
        places = positions(rows, names, model)
    for k in sorted({*range(len(names))} - {*places.values()}):
        raise InputError(f"no row is named {quoted(names[k])}", table.source, table.rows[k].line)
    if lacking := [name for name in rows if name not in places]:
        raise InputError(f"there is no price for {listing(lacking)}", table.source)
    ordered = replace(table, rows=tuple(table.rows[places[name]] for name in rows))
    return _numbers(ordered, [columns["price"]], *aside, *_rest(table, model, columns))
