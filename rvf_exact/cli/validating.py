"""The commands that judge one answer: check and verify."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from rvf_exact.certificate import files as certificates_of
from rvf_exact.certificate.checker import verdict
from rvf_exact.cli.common import (
    BAD_INPUT,
    FAULT,
    PARTIAL,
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
    tolerances,
)
from rvf_exact.cli.computing import solve_with_progress
from rvf_exact.cli.options import (
    AllParts,
    AsJson,
    FeasibilityTolerance,
    First,
    Jobs,
    LastRows,
    ModelFile,
    OnlyOption,
    PlotFile,
    PromiseOption,
    RelativeTolerance,
    Scheduler,
    Senses,
    Tolerance,
    Upto,
    Vary,
    flag,
    option,
)
from rvf_exact.errors import InputError
from rvf_exact.geometry.rational import decimal_text
from rvf_exact.indicators.summary import ratio_text
from rvf_exact.judging.check import Question
from rvf_exact.judging.folder import Checked, check_folder
from rvf_exact.judging.parametric.question import AnyKind, ParametricQuestion
from rvf_exact.judging.report import (
    Report,
    measured,
    report_document,
    report_lines,
    summary,
    tally_text,
)
from rvf_exact.judging.standard import Standard
from rvf_exact.opening import read_any
from rvf_exact.parallel import workers
from rvf_exact.pictures import plots
from rvf_exact.stopping import catching_interrupt


def _status(reports: Iterable[Report | None]) -> int:
    faults = [bool(each.findings) for each in reports if each is not None and not each.ok]
    return FAULT if any(faults) else PARTIAL if faults else 0


def _folder_lines(checked: Sequence[Checked]) -> Iterator[str]:
    def row(name: str, report: Report) -> tuple[str, ...]:
        ratio = report.indicators.hypervolume_ratio if report.indicators else None
        epsilon = "" if report.epsilon is None else decimal_text(report.epsilon)
        return (
            name,
            summary(report),
            tally_text(report),
            "".join(report.keeps[:1]),
            epsilon,
            "" if ratio is None else ratio_text(ratio),
        )

    rows = [
        (each.name, f"error: {each.error}", "", "", "", "")
        if each.report is None
        else row(each.name, each.report)
        for each in checked
    ]
    yield from table(
        ("model", "verdict", "judged", "keeps", "ε-indicator", "hypervolume ratio"), rows
    )


def _check_folder(models: Path, candidates: Path | None, as_json: bool, **options: Any) -> None:
    checked = []
    with progress_line() as update:
        for each in check_folder(models, candidates, **options):
            checked.append(each)
            update(each.name.__str__)
            for warning in each.warnings:
                note(f"warning: {warning}")
    ok = all(each.report for each in checked)
    entries = (
        {"name": each.name}
        | (
            {"ok": False, "error": each.error}
            if each.report is None
            else report_document(each.report)
        )
        for each in checked
    )
    show(as_json, lambda: {"ok": ok, "models": list(entries)}, _folder_lines(checked))
    raise typer.Exit(
        BAD_INPUT
        if any(each.error for each in checked)
        else _status(each.report for each in checked)
    )


def _check_parametric(
    question: ParametricQuestion, time_limit: float | None, plot: Path | None, as_json: bool
) -> NoReturn:
    if plot is not None and (
        question.kind != "cuts" or len(question.allowance.numbers.rows[0]) > 3
    ):
        raise InputError("--plot draws a frontier, or cuts in one or two parameters")
    with catching_interrupt(), progress_line() as update:
        update(lambda: f"judging the {question.kind}")
        if plot is not None:  # the cuts keep half of the time
            time_limit = time_limit and time_limit / 2
            question = question.with_function(time_limit)
        report = question.report(time_limit)
    document = {"status": "partial"} if not report.complete else {}
    show(as_json, lambda: report_document(report) | document, fitted(report_lines(report)))
    if plot is not None and question.function is None:
        note("warning: stopped before the function was known, so no picture is written")
    elif plot is not None and question.function is not None:
        plots.plot_check(question.function, None, report, plot)
    raise typer.Exit(_status([report]))


def check(
    path: Annotated[
        Path, typer.Argument(metavar="MODEL", help="A model, result or function, or a folder.")
    ],
    candidate: Annotated[
        Path | None,
        typer.Argument(metavar="CANDIDATE", help="The solver's output, or a folder of them."),
    ] = None,
    promise: PromiseOption = None,
    tol: Tolerance = None,
    rel_tol: RelativeTolerance = None,
    feasibility_tol: FeasibilityTolerance = None,
    only: OnlyOption = None,
    kind: Annotated[AnyKind | None, option("What the candidate lists, if it does not say.")] = None,
    vary: Vary = None,
    as_declared: Annotated[
        bool, flag("Cuts need hold only within the variables' bounds and type.", "--as-declared")
    ] = False,
    upto: Upto = None,
    all_parts: AllParts = False,
    time_limit: Annotated[
        float | None, option("Search this long, then report what is proved.", "S", min=0)
    ] = None,
    reference_point: Annotated[
        str | None, option("The corner of the hypervolume.", "POINT")
    ] = None,
    indicators: Annotated[
        bool | None, option("Compute hypervolume and IGD+ however long it takes, or not.")
    ] = None,
    plot: PlotFile = None,
    last_rows: LastRows = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Compare another solver's output with the exact answer.

    CANDIDATE is a CSV file with a row for each point and a column for each objective. A 1 in the
    optional column "connected" joins a row to the next by a segment.

    Cuts have the column "intercept", and one for each parameter of --vary with its slope. An LP's
    prices have "name" and "price". A function's values have the parameters and "value".
    """
    options = tolerances(tol, rel_tol, feasibility_tol)
    options |= {"promise": promise, "only": only, "all_parts": all_parts}
    standard, window = Standard.of(**options), numbers(upto, "--upto")
    point = numbers(reference_point, "--reference-point")
    if path.is_dir():
        if plot is not None:
            raise InputError("--plot draws one check, not a folder")
        with workers(jobs, scheduler) as (executor, _):
            options |= {"reference_point": point, "indicators": indicators}
            options |= {"kind": kind, "upto": window, "time_limit": time_limit, "senses": senses}
            options |= {"vary": vary, "as_declared": as_declared}
            _check_folder(path, candidate, as_json, executor=executor, **options)
    if candidate is None:
        raise InputError("give the candidate file after the model")
    require_outputs([plot], [path, candidate])
    if plot is not None:
        plots.picture_format(plot)
    truth = read_any(path, senses, last_rows)
    if other := ParametricQuestion.of(truth, candidate, standard, kind, vary, as_declared, window):
        _check_parametric(other, time_limit, plot, as_json)
    question = Question.of(truth, candidate, standard, kind, window, point, indicators)
    with catching_interrupt() as interrupted:
        solve = partial(solve_with_progress, jobs=jobs, scheduler=scheduler)
        result, deadline = question.known(time_limit, solve)
    try:
        with hurried(interrupted), progress_line() as update:
            update(lambda: "comparing")
            report = measured(question.report(result, deadline))
    except KeyboardInterrupt:
        exit_interrupted(as_json)
    document = {"status": "partial"} if not report.complete else {}
    show(as_json, lambda: report_document(report) | document, fitted(report_lines(report)))
    if plot is not None:
        with hurried(interrupted):
            plots.plot_check(result, question.claimed, report, plot)
    raise typer.Exit(_status([report]))


def verify(
    path: ModelFile,
    result: Annotated[
        Path, typer.Argument(metavar="RESULT", help="From rvf solve -o, or rvf function -o.")
    ],
    certificate: Annotated[
        Path, typer.Argument(metavar="CERTIFICATE", help="From their --certificate.")
    ],
    first: First = None,
    last_rows: LastRows = False,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Check that a certificate proves a result, without any of the solver.

    Make the two files with: rvf solve MODEL -o RESULT --certificate CERTIFICATE
    """
    found = certificates_of.verify(load(path, senses, first, last_rows), result, certificate)
    lines = [f"REJECTED at {found.step}"]
    if found.claim is not None:
        lines = verdict(found.claim, found.not_covered).split("\n")
    show(as_json, lambda: asdict(found), lines)
    raise typer.Exit(0 if found.ok else FAULT)
