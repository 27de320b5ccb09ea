"""The commands that compute: solve, value, regions and dual."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact import solving as solver
from rvf_exact.certificate.files import write_certificate
from rvf_exact.cli import reports
from rvf_exact.cli.common import (
    PARTIAL,
    exit_interrupted,
    hurried,
    load,
    note,
    numbers,
    progress_line,
    require_outputs,
    show,
    table,
)
from rvf_exact.cli.documents import dual_document, evaluation_document
from rvf_exact.cli.options import (
    AllParts,
    AsJson,
    First,
    Jobs,
    LastRows,
    ModelFile,
    PlotFile,
    Rays,
    Scheduler,
    Senses,
    Upto,
    flag,
    option,
)
from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.answers.result_csv import write_table
from rvf_exact.formats.answers.result_json import regions_document, result_document, write_result
from rvf_exact.formats.answers.workbook import is_workbook, require_openpyxl
from rvf_exact.formats.document import texts
from rvf_exact.functions.dual import dual as dual_of
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import counted
from rvf_exact.model.model import Model
from rvf_exact.parallel import workers
from rvf_exact.pictures import plots
from rvf_exact.queries.evaluate import evaluate
from rvf_exact.queries.extreme_points import extreme_points
from rvf_exact.run import Progress
from rvf_exact.stopping import Stopped, catching_interrupt, stop_at

_WORKBOOKS = (".xls", ".ods")

MethodOption = Annotated[
    str,
    option(f"One of {', '.join(solver.METHODS)}. All give the same frontier.", "NAME", "--method"),
]


def complete_result(source: Model | Result, as_json: bool, **options: Any) -> Result:
    """A stored result as it is, or a model solved to the end."""
    if isinstance(source, Result):
        if options.get("upto") is not None:
            raise InputError("a result has its own window, so --upto does not apply")
        return source
    if (result := solve_with_progress(source, **options)).status == "partial":
        exit_interrupted(as_json)
    return result


def solve_with_progress(
    model: Model,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Progress], None] = lambda _: None,
    **options: Any,
) -> Result:
    def report(state: Progress) -> None:
        update(lambda: reports.progress(state))
        progress(state)

    with workers(jobs, scheduler) as (executor, count), progress_line() as update:
        return solver.solve(model, executor=executor, jobs=count, progress=report, **options)


def solve(
    path: ModelFile,
    output: Annotated[
        Path | None, option("Also write the JSON here.", "FILE", "--output", "-o")
    ] = None,
    table_file: Annotated[
        Path | None, option("Write points and solutions: .csv or .xlsx.", "FILE", "--table")
    ] = None,
    exact: Annotated[bool, flag("The table has fractions, not decimals.", "--exact")] = False,
    sample: Annotated[
        int | None, option("The table has N evenly spread points.", "N", min=1)
    ] = None,
    method: MethodOption = "auto",
    upto: Upto = None,
    rays: Rays = False,
    all_parts: AllParts = False,
    first: First = None,
    time_limit: Annotated[float | None, option("Stop after this many seconds.", "S", min=0)] = None,
    max_iterations: Annotated[
        int | None, option("Stop after this many parts, subproblems or nodes.", "K", min=0)
    ] = None,
    gap: Annotated[
        str | None, option("Stop once the proved gap is at most G, such as 0.05.", "G")
    ] = None,
    upper_bound: Annotated[
        str | None, option("For the RVF Algorithm: no z is worse than U.", "U")
    ] = None,
    checkpoint: Annotated[
        Path | None, option("Save progress here, and resume from it.", "FILE")
    ] = None,
    certificate: Annotated[Path | None, option("Write a proof, for rvf verify.", "FILE")] = None,
    plot: PlotFile = None,
    last_rows: LastRows = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compute the efficient frontier and a minimal description of the value function."""
    require_outputs([output, table_file, checkpoint, certificate, plot], [path])
    if table_file is None and (exact or sample):
        raise InputError("--exact and --sample shape the table, so they need --table FILE")
    if table_file is not None and table_file.suffix.lower() in _WORKBOOKS:
        raise InputError("a table's name ends in .csv or .xlsx", str(table_file))
    if table_file is not None and is_workbook(table_file):
        require_openpyxl(table_file)
    if output is not None and output.name.lower().removesuffix(".gz").endswith(".csv"):
        note(f"warning: {output}: -o writes JSON, whatever the name; for CSV, use --table")
    if plot is not None:
        plots.picture_format(plot)
    model, deadline = (
        load(path, senses, first, last_rows),
        time.monotonic() + (time_limit or math.inf),
    )
    with catching_interrupt() as interrupted:  # a stop ends the search, but not the saving of it
        result = solve_with_progress(
            model,
            method=method,
            upto=numbers(upto, "--upto"),
            rays=rays,
            all_parts=all_parts,
            time_limit=time_limit,
            max_iterations=max_iterations,
            gap=gap,
            upper_bound=upper_bound,
            checkpoint=checkpoint,
            jobs=jobs,
            scheduler=scheduler,
        )
        if output is not None:
            with surviving_failed_write():
                write_result(result, output)
        show(as_json, lambda: result_document(result), reports.result(result, rays))
    try:
        with hurried(interrupted):
            if table_file is not None:
                with surviving_failed_write(), progress_line() as update:
                    write_table(
                        result,
                        table_file,
                        exact=exact,
                        sample=sample,
                        progress=lambda rows: update(lambda: f"writing the table, row {rows:,}"),
                    )
            if plot is not None:
                with surviving_failed_write():
                    plots.plot(result, plot)
    except KeyboardInterrupt:
        note("warning: stopped before the table or the picture was written")
        raise typer.Exit(PARTIAL) from None
    deadline = -math.inf if interrupted.is_set() else deadline
    if certificate is not None and (result.status == "partial" or result.unbounded_objectives):
        kind = "partial results" if result.status == "partial" else "unbounded objectives"
        note(f"warning: no certificate is written, as certificates do not cover {kind}")
    elif certificate is not None:
        try:
            with surviving_failed_write(), progress_line() as update, stop_at(deadline):
                update(lambda: "proving")
                write_certificate(
                    result,
                    certificate,
                    progress=lambda nodes: update(lambda: f"proving, node {nodes:,}"),
                )
        except Stopped:
            note("warning: stopped early, so no certificate is written; the result is complete")
            raise typer.Exit(PARTIAL) from None
    if result.status == "partial":
        raise typer.Exit(PARTIAL)


def value(
    path: ModelFile,
    at: Annotated[str, option("A limit for each objective after the first.", "ZETA")] = "",
    direction: Annotated[str | None, option("Also give the derivative along D.", "D")] = None,
    equality: Annotated[bool, flag("The other objectives must equal ZETA.", "--equality")] = False,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate the value function at one point, without the whole frontier.

    That is the best first objective among the solutions whose others are no worse than ZETA.
    """
    model, zeta = load(path, senses, first), numbers(at, "--at") or []
    if len(zeta) != len(names := model.objective_names[1:]) or math.inf in map(abs, zeta):
        wanted = f"{counted(len(names), 'finite number')}, for: {', '.join(names) or 'nothing'}"
        raise InputError(f"--at needs {wanted}")
    found = evaluate(model, zeta, numbers(direction, "--direction"), equality=equality)
    show(
        as_json,
        lambda: evaluation_document(found),
        reports.evaluation(model, zeta, found, equality),
    )


def regions(
    path: ModelFile,
    method: MethodOption = "auto",
    upto: Upto = None,
    rays: Rays = False,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compute the stability region of each integer part of a minimal description."""
    result = solve_with_progress(
        load(path, senses, first), method=method, upto=numbers(upto, "--upto"), rays=rays
    )
    show(as_json, lambda: regions_document(result), reports.regions(result, rays))
    if result.status == "partial":
        raise typer.Exit(PARTIAL)


def vertices(
    path: ModelFile, upto: Upto = None, senses: Senses = None, as_json: AsJson = False
) -> None:
    """List the points that are the only optimum of some weighted sum, without the frontier."""
    model = load(path, senses)
    points = extreme_points(model, upto=numbers(upto, "--upto"))
    document = {"objectives": model.objective_names, "vertices": [texts(point) for point in points]}
    lines = table(model.objective_names, map(texts, points))
    show(as_json, lambda: document, lines if points else ["Infeasible: there is no solution."])


def dual(
    path: ModelFile, first: First = None, senses: Senses = None, as_json: AsJson = False
) -> None:
    """List the vertices, rays and lines of the dual polyhedron."""
    polyhedron = dual_of(load(path, senses, first))
    if polyhedron.is_large:
        note("warning: this dual polyhedron is large, and listing it may take very long")
    show(as_json, lambda: dual_document(polyhedron), reports.dual(polyhedron))
