"""The commands that compute: solve, choose, value, regions, vertices and dual."""

import math
import threading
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
    entries,
    exit_interrupted,
    fitted,
    hurried,
    load,
    note,
    numbers,
    progress_line,
    require_outputs,
    show,
    table,
)
from rvf_exact.cli.documents import choice_document, dual_document, evaluation_document
from rvf_exact.cli.options import (
    AllParts,
    AsJson,
    CertificateFile,
    Exact,
    First,
    Jobs,
    LastRows,
    ModelFile,
    OutputFile,
    PlotFile,
    Rays,
    Scheduler,
    Senses,
    TimeLimit,
    Upto,
    flag,
    option,
)
from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.answers.result_csv import write_rows, write_table
from rvf_exact.formats.answers.result_json import regions_document, result_document
from rvf_exact.formats.answers.workbook import is_workbook, require_openpyxl
from rvf_exact.formats.document import texts
from rvf_exact.functions.choice import positive_weights
from rvf_exact.functions.dual import dual as dual_of
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result, table_of
from rvf_exact.functions.rounded import point_meant, rounding
from rvf_exact.geometry.printing import BRIEF, PLAIN, Notation, tuple_text
from rvf_exact.geometry.rational import counted, unmarked, vector
from rvf_exact.model.model import Model
from rvf_exact.opening import read_model_or_result, write_result
from rvf_exact.parallel import workers
from rvf_exact.pictures import plots
from rvf_exact.queries.evaluate import evaluate
from rvf_exact.queries.extreme_points import extreme_points, extreme_weights
from rvf_exact.run import Progress
from rvf_exact.stopping import Stopped, catching_interrupt, stop_at

_WORKBOOKS = (".xls", ".ods")
_SECONDS_OF_A_LONG_RUN = 15

MethodOption = Annotated[
    str,
    option(f"One of {', '.join(solver.METHODS)}. All give the same frontier.", "NAME", "--method"),
]


def notation_of(exact: bool) -> Notation:
    return PLAIN if exact else BRIEF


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
    hint_after: float = math.inf,
    **options: Any,
) -> Result:
    long = time.monotonic() + hint_after

    def report(state: Progress) -> None:
        update(lambda: reports.progress(state, time.monotonic() > long))
        progress(state)

    with workers(jobs, scheduler) as (executor, count), progress_line() as update:
        return solver.solve(model, executor=executor, jobs=count, progress=report, **options)


def require_table(path: Path | None) -> None:
    if path is not None and path.suffix.lower() in _WORKBOOKS:
        raise InputError("a table's name ends in .csv or .xlsx", str(path))
    if path is not None and is_workbook(path):
        require_openpyxl(path)


def write_views(
    result: Result | Function,
    table_file: Path | None,
    plot: Path | None,
    interrupted: threading.Event,
    exact: bool,
    sample: int | None = None,
) -> None:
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


def write_proof_or_stop(result: Result | Function, certificate: Path, deadline: float) -> None:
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


def solve(
    path: ModelFile,
    output: OutputFile = None,
    table_file: Annotated[
        Path | None, option("Write points and solutions: .csv or .xlsx.", "FILE", "--table")
    ] = None,
    exact: Exact = False,
    sample: Annotated[
        int | None, option("The table has N evenly spread points.", "N", min=1)
    ] = None,
    method: MethodOption = "auto",
    upto: Upto = None,
    rays: Rays = False,
    all_parts: AllParts = False,
    first: First = None,
    time_limit: TimeLimit = None,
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
    certificate: CertificateFile = None,
    plot: PlotFile = None,
    last_rows: LastRows = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compute the efficient frontier and a minimal description of the value function."""
    require_outputs([output, table_file, checkpoint, certificate, plot], [path])
    if table_file is None and sample:
        raise InputError("--sample shapes the table, so it needs --table FILE")
    require_table(table_file)
    if output is not None and output.name.lower().removesuffix(".gz").endswith(".csv"):
        note(f"warning: {output}: -o writes JSON, whatever the name; for CSV, use --table")
    if plot is not None:
        plots.picture_format(plot)
    model = load(path, senses, first, last_rows)
    deadline = time.monotonic() + (time_limit or math.inf)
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
            hint_after=_SECONDS_OF_A_LONG_RUN if gap is None else math.inf,
        )
        if certificate is not None and result.rests_on:
            options: dict[str, Any] = {"all_parts": all_parts, "jobs": jobs, "scheduler": scheduler}
            seconds = max(deadline - time.monotonic(), 0)
            own = solve_with_progress(model, upto=result.upto, time_limit=seconds, **options)
            result = solver.corrected(result, own)
        if output is not None:
            with surviving_failed_write():
                write_result(result, output)
        show(
            as_json,
            lambda: result_document(result),
            fitted(reports.result(result, rays, notation_of(exact))),
        )
    write_views(result, table_file, plot, interrupted, exact=exact, sample=sample)
    deadline = -math.inf if interrupted.is_set() else deadline
    if certificate is not None and (result.status == "partial" or result.unbounded_objectives):
        kind = "partial results" if result.status == "partial" else "unbounded objectives"
        note(f"warning: no certificate is written, as certificates do not cover {kind}")
    elif certificate is not None:
        write_proof_or_stop(result, certificate, deadline)
    if result.status == "partial":
        raise typer.Exit(PARTIAL)


def choose(
    path: Annotated[Path, typer.Argument(metavar="MODEL_OR_RESULT")],
    weights: Annotated[str | None, option("The best sum with these positive weights.", "W")] = None,
    knee: Annotated[bool, flag("Weigh each objective by one over its range.", "--knee")] = False,
    near: Annotated[str | None, option("The least shortfall from this point.", "POINT")] = None,
    table_file: Annotated[
        Path | None, option("Write the plan: .csv or .xlsx.", "FILE", "--table")
    ] = None,
    exact: Exact = False,
    upto: Upto = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Choose one nondominated point, and give its plan. By default it is the nearest to the ideal.

    A tie goes to the best first objective, then the second, and so on.
    """
    require_outputs([table_file], [path])
    require_table(table_file)
    if (weights is not None) + knee + (near is not None) > 1:
        raise InputError("give only one of --weights, --knee and --near")
    source = read_model_or_result(path, senses=senses)
    size = len((source if isinstance(source, Model) else source.model).objectives)
    factors, aim = numbers(weights, "--weights"), numbers(near, "--near")
    factors = None if factors is None else [*positive_weights(factors, size)]
    aim = None if aim is None else [*vector(aim, size, "--near")]
    result = complete_result(source, as_json, upto=numbers(upto, "--upto"))
    if not result.frontier:
        lines = [*reports.result(result, False, BRIEF), "There is no point to choose."]
        show(as_json, lambda: choice_document(result, None), fitted(lines))
        raise typer.Exit(PARTIAL if result.status == "partial" else 0)
    if near and near != unmarked(near):
        aim = [*(point_meant(result.frontier, entries(near)) or aim or ())]
    chosen = result.frontier.choose(factors, knee=knee, near=aim)
    rule = f"Nearest to {tuple_text(aim, BRIEF) if aim else 'the ideal'}"
    rule = "The knee" if knee else "The best for these weights" if factors else rule
    lines = [*fitted(reports.choice(result, chosen, rule, notation_of(exact)))]
    show(as_json, lambda: choice_document(result, chosen), lines)
    if table_file is not None:
        with surviving_failed_write():
            write_rows(table_file, *table_of(result, [chosen.point]), exact=exact)
    raise typer.Exit(PARTIAL if chosen.may_be_dominated else 0)


def value(
    path: ModelFile,
    at: Annotated[str, option("A limit for each objective after the first.", "ZETA")] = "",
    direction: Annotated[str | None, option("Also give the derivative along D.", "D")] = None,
    equality: Annotated[bool, flag("The other objectives must equal ZETA.", "--equality")] = False,
    exact: Exact = False,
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
    typed = zip(zeta, model.signs[1:], entries(at), strict=False)
    zeta = [
        a + sign * rounding(text) if text != unmarked(text) and not equality else a
        for a, sign, text in typed
    ]
    found = evaluate(model, zeta, numbers(direction, "--direction"), equality=equality)
    show(
        as_json,
        lambda: evaluation_document(found),
        fitted(reports.evaluation(model, zeta, found, equality, notation_of(exact))),
    )


def regions(
    path: ModelFile,
    method: MethodOption = "auto",
    upto: Upto = None,
    rays: Rays = False,
    exact: Exact = False,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compute the stability region of each integer part of a minimal description."""
    result = solve_with_progress(
        load(path, senses, first), method=method, upto=numbers(upto, "--upto"), rays=rays
    )
    show(
        as_json,
        lambda: regions_document(result),
        fitted(reports.regions(result, rays, notation_of(exact))),
    )
    if result.status == "partial":
        raise typer.Exit(PARTIAL)


def vertices(
    path: ModelFile,
    weights: Annotated[
        bool, flag("Also give the weights for which each is optimal.", "--weights")
    ] = False,
    plot: Annotated[Path | None, option("Draw those weights: .png, .svg or .pdf.", "FILE")] = None,
    upto: Upto = None,
    exact: Exact = False,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """List the points that are the only optimum of some weighted sum, without the frontier."""
    require_outputs([plot], [path])
    model, notation, window = load(path, senses), notation_of(exact), numbers(upto, "--upto")
    if plot is not None:
        plots.require_weights_picture(len(model.objectives), plot)
    sets = extreme_weights(model, upto=window) if weights or plot else None
    points = extreme_points(model, upto=window) if sets is None else tuple(sets)
    document: dict[str, Any] = {
        "objectives": model.objective_names,
        "vertices": [*map(texts, points)],
    }
    titles, rows = [*model.objective_names], [[*map(notation.number, p)] for p in points]
    if sets is not None:
        corners = [sorted(cell.vertices) for cell in sets.values()]
        pairs = zip(points, corners, strict=True)
        document["weights"] = [{"point": texts(p), "vertices": [*map(texts, c)]} for p, c in pairs]
        titles.append("is optimal for the weights between")
        for row, each in zip(rows, corners, strict=True):
            row.append(", ".join(tuple_text(corner, notation) for corner in each))
    lines = table(titles, rows) if points else ["Infeasible: there is no solution."]
    show(as_json, lambda: document, lines)
    if plot is not None and sets is not None:
        with surviving_failed_write():
            plots.plot_weights(model, sets, plot)


def dual(
    path: ModelFile, first: First = None, senses: Senses = None, as_json: AsJson = False
) -> None:
    """List the vertices, rays and lines of the dual polyhedron."""
    polyhedron = dual_of(load(path, senses, first))
    if polyhedron.is_large:
        note("warning: this dual polyhedron is large, and listing it may take very long")
    show(as_json, lambda: dual_document(polyhedron), reports.dual(polyhedron))
