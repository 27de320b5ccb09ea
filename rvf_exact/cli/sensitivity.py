"""The command that reports prices and ranges."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.cli.common import PARTIAL, fitted, load, progress_line, require_outputs, show, table
from rvf_exact.cli.computing import notation_of, require_table
from rvf_exact.cli.options import (
    AsJson,
    Exact,
    First,
    LastRows,
    ModelFile,
    Senses,
    TimeLimit,
    option,
)
from rvf_exact.errors import surviving_failed_write
from rvf_exact.formats.answers.candidate import listing
from rvf_exact.formats.answers.result_csv import write_table
from rvf_exact.formats.answers.result_json import solution_document
from rvf_exact.formats.text import at
from rvf_exact.functions.sensitivity import Sensitivity
from rvf_exact.geometry.printing import Notation
from rvf_exact.geometry.rational import Extended, exact_text
from rvf_exact.model.expression import Objective
from rvf_exact.queries import sensitivity as queries
from rvf_exact.stopping import catching_interrupt


def sensitivity(
    path: ModelFile,
    row: Annotated[list[str] | None, option("Only this row; once for each.", "NAME")] = None,
    variable: Annotated[
        list[str] | None, option("Only this variable's cost; once for each.", "NAME")
    ] = None,
    table_file: Annotated[
        Path | None, option("Write the report: .csv or .xlsx.", "FILE", "--table")
    ] = None,
    exact: Exact = False,
    time_limit: TimeLimit = None,
    first: First = None,
    last_rows: LastRows = False,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Report each row's left and right price and each cost's range, for an LP or a MILP.

    Only the first objective counts.
    """
    require_outputs([table_file], [path])
    require_table(table_file)
    model = load(path, senses, first, last_rows)
    with catching_interrupt():  # a stop ends the search, but not the saving of it
        with at(str(path)), progress_line() as update:
            report = queries.sensitivity(
                model,
                rows=row or None,
                variables=variable or None,
                time_limit=time_limit,
                progress=lambda done, count: update(lambda: f"{done:,} of {count:,} ranges"),
            )
        lines = _lines(report, model.objectives[0], notation_of(exact))
        show(as_json, lambda: _document(report, model.objectives[0]), fitted(lines))
        if table_file is not None:
            with surviving_failed_write():
                write_table(report, table_file, exact=exact)
    raise typer.Exit(PARTIAL if report.status == "partial" else 0)


def _document(report: Sensitivity, goal: Objective) -> dict[str, Any]:
    def entry(name: str, low: Extended, high: Extended, **more: Extended) -> dict[str, Any]:
        numbers = more | {"from": low, "to": high}
        return {"name": name} | {key: exact_text(a) for key, a in numbers.items()}

    return {
        "status": report.status,
        "objective": goal.name,
        "sense": goal.sense,
        "value": None if report.value is None else exact_text(report.value),
        "solution": solution_document(report.solution),
        "rows": [
            entry(r.name, r.low, r.high, activity=r.activity, rhs=r.rhs, left=r.left, right=r.right)
            | {"marks": r.marks}
            for r in report.rows
        ],
        "costs": [entry(c.name, c.low, c.high, value=c.value, cost=c.cost) for c in report.costs],
        "pending": report.pending,
    }


def _lines(report: Sensitivity, goal: Objective, notation: Notation) -> Iterator[str]:
    if report.status in ("infeasible", "unbounded"):
        yield f"The model is {report.status}, so it has no prices."
        return
    if report.status == "partial":
        yield "PARTIAL: stopped early. What is listed is exact."
    if report.value is not None:
        yield f"The {goal.sense} {goal.name} is {notation.number(report.value)}."
    rows = [
        [
            r.name,
            *map(notation.number, (r.activity, r.rhs, r.left, r.right, r.low, r.high)),
            ", ".join(r.marks),
        ]
        for r in report.rows
    ]
    titles = "row", "activity", "rhs", "left price", "right price", "from", "to", "marks"
    yield from ("", *table(titles, rows)) if rows else ()
    costs = [
        [c.name, *map(notation.number, (c.value, c.cost, c.low, c.high))] for c in report.costs
    ]
    yield from ("", *table(("variable", "value", "cost", "from", "to"), costs)) if costs else ()
    if report.pending:
        yield from ("", f"{len(report.pending):,} are not ranged: {listing(report.pending)}")
