"""The command that computes a function of right-hand sides."""

import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from rvf_exact.cli.common import (
    PARTIAL,
    fitted,
    load,
    note,
    progress_line,
    require_outputs,
    show,
    table,
)
from rvf_exact.cli.computing import notation_of, require_table, write_proof_or_stop, write_views
from rvf_exact.cli.options import (
    AsJson,
    CertificateFile,
    Exact,
    First,
    Jobs,
    LastRows,
    ModelFile,
    OutputFile,
    PlotFile,
    Scheduler,
    Senses,
    TimeLimit,
    Vary,
    flag,
    option,
)
from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.function_json import function_document
from rvf_exact.formats.text import at
from rvf_exact.functions.algebra import outside
from rvf_exact.functions.function import Function
from rvf_exact.functions.part_names import part_texts, shortened
from rvf_exact.geometry.printing import Notation, affine_text, cell_text
from rvf_exact.geometry.rational import counted, with_decimal
from rvf_exact.opening import write_result
from rvf_exact.parallel import workers
from rvf_exact.pictures import plots
from rvf_exact.queries import function as queries
from rvf_exact.stopping import catching_interrupt

_WIDTH_OF_A_PART, _MOST_PIECES_SHOWN = 44, 200


def function(
    path: ModelFile,
    vary: Vary = None,
    convex: Annotated[
        bool, flag("Give the convex envelope; concave, for a maximum.", "--convex")
    ] = False,
    output: OutputFile = None,
    table_file: Annotated[
        Path | None, option("Write the pieces' vertices: .csv or .xlsx.", "FILE", "--table")
    ] = None,
    exact: Exact = False,
    plot: PlotFile = None,
    certificate: CertificateFile = None,
    time_limit: TimeLimit = None,
    first: First = None,
    last_rows: LastRows = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compute the optimum as an exact function of right-hand sides, or of variables.

    Only the first objective counts.
    """
    require_outputs([output, table_file, certificate, plot], [path])
    require_table(table_file)
    if not vary:
        raise InputError("name a row or a variable with --vary NAME, or --vary NAME=LOW:HIGH")
    if plot is not None and plots.picture_format(plot) and len(vary) > 2:
        raise InputError("--plot draws one or two parameters")
    if convex and certificate is not None:
        raise InputError("a certificate proves the function itself, so leave out --convex")
    model = load(path, senses, first, last_rows)
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    with catching_interrupt() as interrupted:  # a stop ends the search, but not the saving of it
        with (
            at(str(path)),
            workers(jobs, scheduler) as (executor, count),
            progress_line() as update,
        ):
            found = queries.function(
                model,
                vary,
                convex=convex,
                time_limit=time_limit,
                executor=executor,
                jobs=count,
                progress=lambda state: update(
                    lambda: f"{counted(state.steps, 'step')}, {counted(state.parts, 'part')}"
                ),
            )
        if output is not None:
            with surviving_failed_write():
                write_result(found, output)
        show(
            as_json,
            lambda: function_document(found),
            fitted(_lines(found, convex, notation_of(exact))),
        )
    write_views(found, table_file, plot, interrupted, exact=exact)
    if certificate is not None and found.status == "partial":
        note("warning: no certificate is written, as certificates do not cover partial results")
    elif certificate is not None:
        write_proof_or_stop(found, certificate, -math.inf if interrupted.is_set() else deadline)
    raise typer.Exit(PARTIAL if found.status == "partial" else 0)


def _lines(found: Function, is_envelope: bool, notation: Notation) -> Iterator[str]:
    names = found.parameters
    if found.status == "infeasible":
        yield "Infeasible: the model has no solution anywhere in the window."
        return
    if found.status == "partial":
        yield "PARTIAL: stopped early. Better solutions may exist, also where there is no piece."
        gap = f"No value is better than its piece by more than {with_decimal(found.gap)}."
        yield gap if found.gap != math.inf else "The error has no finite bound yet."
    else:
        yield f"Complete: {counted(len(found.pieces), 'piece')}."
    shape = f"{'convex' if found.sense == 'min' else 'concave'} envelope of " * is_envelope
    yield f"The {shape}{found.sense} {found.objective}, for {', '.join(names)} in " + cell_text(
        found.window, names, notation
    )
    pieces = found.pieces[:_MOST_PIECES_SHOWN]
    parts = sorted({piece.integer_part or () for piece in pieces})
    shared, texts = (
        part_texts(found.integer_variables, parts, _WIDTH_OF_A_PART) if parts else ("", [])
    )
    described, columns = dict(zip(parts, texts, strict=True)), 2 + bool(found.integer_variables)
    rows = (
        [
            cell_text(p.cell, names, notation),
            affine_text(p.slope, p.intercept, names, notation),
            described[p.integer_part or ()],
        ][:columns]
        for p in pieces
    )
    yield from (
        "",
        *table([", ".join(names), found.objective, "nonzero integer variables"][:columns], rows),
    )
    if len(pieces) < len(found.pieces):
        yield f"... and {len(found.pieces) - len(pieces):,} more; --table or --json has them all."
    if shared:
        yield from ("", f"All these parts also have {shortened(shared, 150)}.")
    is_thin = all(p.cell.affine_dimension < found.window.affine_dimension for p in found.pieces)
    if found.status == "complete" and (is_thin or any(outside(found.window, found.pieces))):
        yield from ("", "Elsewhere in the window, the model is infeasible.")
