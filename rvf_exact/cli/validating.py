"""The commands that validate other solvers: check, hunt, fixtures and verify."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.certificate import files as certificates_of
from rvf_exact.certificate.checker import verdict
from rvf_exact.cli.common import (
    BAD_INPUT,
    FAULT,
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
from rvf_exact.cli.computing import require_own_window, solve_with_progress
from rvf_exact.cli.options import (
    AsJson,
    First,
    Jobs,
    LastRows,
    ModelFile,
    PlotFile,
    Scheduler,
    Senses,
    Upto,
    flag,
    option,
)
from rvf_exact.errors import InputError
from rvf_exact.formats.answers.candidate_table import Kind
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import counted, decimal_text, rational
from rvf_exact.indicators.summary import ratio_text
from rvf_exact.judging import check as checking
from rvf_exact.judging.comparison import Only
from rvf_exact.judging.folder import Checked, check_folder
from rvf_exact.judging.refutation import best_known
from rvf_exact.judging.report import Report, measured, report_document, report_lines, summary
from rvf_exact.opening import candidate_from, read_model_or_result
from rvf_exact.parallel import workers
from rvf_exact.pictures import plots
from rvf_exact.stopping import catching_interrupt
from rvf_exact.testing import hunt as hunting
from rvf_exact.testing.fixtures import write_fixtures

Tolerance = Annotated[str | None, option("Absolute, in the maximum norm; 0 compares exactly.", "T")]
RelativeTolerance = Annotated[str | None, option("Relative to each objective's size.", "R")]
OnlyOption = Annotated[Only | None, option("Require only these points.")]
Seed = Annotated[int, option("The same seed gives the same models.", "S")]
Out = Annotated[Path, option("The folder to write to.", "DIR")]


def _tolerances(tol: str | None, rel_tol: str | None) -> dict[str, Any]:
    """Read them before any solving, so that a typing error shows at once."""
    options = {}
    for name, text in (("tol", tol), ("rel_tol", rel_tol)):
        option = f"--{name.replace('_', '-')}"
        if (values := numbers(text, option)) is not None:
            if len(values) != 1 or not 0 <= values[0] < float("inf"):
                raise InputError(f"{option} is one finite number, which is not negative")
            options[name] = rational(values[0])
    return options


def _status(reports: Iterable[Report | None]) -> int:
    faults = [bool(each.findings) for each in reports if each is not None and not each.ok]
    return FAULT if any(faults) else PARTIAL if faults else 0


def _folder_lines(checked: Sequence[Checked]) -> Iterator[str]:
    def row(name: str, report: Report) -> tuple[str, ...]:
        ratio = report.indicators.hypervolume_ratio if report.indicators else None
        epsilon = "" if report.epsilon is None else decimal_text(report.epsilon)
        return name, summary(report), epsilon, "" if ratio is None else ratio_text(ratio)

    rows = [
        (each.name, f"error: {each.error}", "", "")
        if each.report is None
        else row(each.name, each.report)
        for each in checked
    ]
    yield from table(("model", "verdict", "ε-indicator", "hypervolume ratio"), rows)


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


def check(
    path: Annotated[
        Path, typer.Argument(metavar="MODEL", help="A model, a result, or a folder of models.")
    ],
    candidate: Annotated[
        Path | None,
        typer.Argument(metavar="CANDIDATE", help="The solver's output, or a folder of them."),
    ] = None,
    tol: Tolerance = None,
    rel_tol: RelativeTolerance = None,
    only: OnlyOption = None,
    kind: Annotated[Kind | None, option("What the candidate lists, if it does not say.")] = None,
    upto: Upto = None,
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
    """
    options, window = _tolerances(tol, rel_tol), numbers(upto, "--upto")
    corner = numbers(reference_point, "--reference-point")
    options |= {"only": only, "reference_point": corner, "indicators": indicators}
    if path.is_dir():
        if plot is not None:
            raise InputError("--plot draws one check, not a folder")
        with workers(jobs, scheduler) as (executor, _):
            options |= {"kind": kind, "upto": window, "time_limit": time_limit, "senses": senses}
            _check_folder(path, candidate, as_json, executor=executor, **options)
    if candidate is None:
        raise InputError("give the candidate file after the model")
    require_outputs([plot], [path, candidate])
    if plot is not None:
        plots.picture_format(plot)
    truth = read_model_or_result(path, last_rows, senses)
    model = truth.model if isinstance(truth, Result) else truth
    checking.reference_corner(model, corner)
    claimed = candidate_from(candidate, model, kind)
    require_own_window(truth, window)
    limits = truth.upto if isinstance(truth, Result) else window

    def solve(seconds: float | None) -> Result:
        return solve_with_progress(model, jobs, scheduler, upto=limits, time_limit=seconds)

    with catching_interrupt() as interrupted:
        if time_limit is not None:
            result = best_known(truth, claimed, time_limit, solve)
        else:
            result = truth if isinstance(truth, Result) else solve(None)
    try:
        with hurried(interrupted), progress_line() as update:
            update(lambda: "comparing")
            report = measured(checking.check(result, claimed, **options))
    except KeyboardInterrupt:
        exit_interrupted(as_json)
    document = {"status": "partial"} if result.status == "partial" else {}
    show(as_json, lambda: report_document(report) | document, report_lines(report))
    if plot is not None:
        with hurried(interrupted):
            plots.plot_check(result, claimed, report, plot)
    raise typer.Exit(_status([report]))


def hunt(
    command: Annotated[
        list[str],
        typer.Argument(
            metavar="-- COMMAND {model} {out}",
            help="Reads the LP file {model}, and writes a CSV to {out}. No shell runs it.",
        ),
    ],
    out: Out,
    objectives: Annotated[int, option("How many objectives.", "P", min=1)] = 2,
    seed: Seed = 0,
    count: Annotated[int, option("How many models to try.", "N", min=1)] = 100,
    max_integers: Annotated[int, option("Integer variables.", "N", min=0)] = 3,
    max_continuous: Annotated[int, option("Continuous variables.", "N", min=0)] = 3,
    senses: Annotated[bool, option("Include maximised objectives, and constants.")] = True,
    faces: Annotated[bool, option("Include frontiers with more than segments.")] = False,
    timeout: Annotated[float, option("Longer than this is a hang.", "S")] = 10,
    tol: Tolerance = None,
    rel_tol: RelativeTolerance = None,
    only: OnlyOption = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Run a solver on generated models, and shrink the first one that it gets wrong.

    COMMAND reads the LP file {model}, and writes its frontier to {out} as a candidate for check.
    """
    with workers(jobs, scheduler) as (executor, _), progress_line() as update:
        failure = hunting.hunt(
            command,
            objectives=objectives,
            seed=seed,
            count=count,
            max_integers=max_integers,
            max_continuous=max_continuous,
            senses=senses,
            faces=faces,
            timeout=timeout,
            only=only,
            out=out,
            executor=executor,
            progress=lambda text: update(lambda: text),
            **_tolerances(tol, rel_tol),
        )
    text = f"No fault in {counted(count, 'model')}."
    if failure is not None:
        text = f"The solver fails on {out / 'model.lp'}:\n\n{lp_text(failure.model)}\n{failure}"
    show(as_json, lambda: hunting.failure_document(failure), text.split("\n"))
    raise typer.Exit(0 if failure is None else FAULT)


def fixtures(
    out: Out,
    seed: Seed = 0,
    count: Annotated[int, option("How many random models, besides the families.", "N", min=0)] = 10,
    family: Annotated[
        list[str] | None, option("Only this family; may be repeated.", "NAME")
    ] = None,
    certificates: Annotated[bool, flag("Add a proof of each.", "--certificates")] = False,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """Write a reproducible suite of models with their exact answers."""
    with workers(jobs, scheduler) as (executor, _), progress_line() as update:
        manifest = write_fixtures(
            out,
            seed=seed,
            count=count,
            families=family or None,
            certificates=certificates,
            executor=executor,
            progress=lambda name: update(lambda: name),
        )
    show(
        as_json,
        lambda: manifest,
        [f"Wrote {counted(len(manifest['fixtures']), 'fixture')} to {out}."],
    )


def verify(
    path: ModelFile,
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="From rvf solve -o.")],
    certificate: Annotated[
        Path, typer.Argument(metavar="CERTIFICATE", help="From rvf solve --certificate.")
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
