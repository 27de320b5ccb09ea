"""The commands that try a solver on many models: conform, hunt and fixtures."""

import inspect
from collections.abc import Callable, Iterator
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.cli import options as shared
from rvf_exact.cli.common import FAULT, PARTIAL, fitted, progress_line, show, table, tolerances
from rvf_exact.cli.options import flag, option
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.geometry.rational import counted
from rvf_exact.parallel import workers
from rvf_exact.testing import conform as conforming
from rvf_exact.testing.failure import Failure, failure_document
from rvf_exact.testing.fixtures import write_fixtures
from rvf_exact.testing.hunt import hunted
from rvf_exact.testing.scorecard import (
    Scorecard,
    coverage,
    fault_title,
    headline,
    score_of,
    score_tables,
    scorecard_document,
)

Command = Annotated[
    list[str],
    typer.Argument(
        metavar="-- COMMAND {model} {out}",
        help="Reads the LP file {model}, and writes a CSV to {out}. No shell runs it.",
    ),
]
Out = Annotated[Path, option("The folder to write to.", "DIR")]
_Function = Callable[..., None]


def _shape(
    seed: Annotated[int, option("The same seed gives the same models.", "S")] = 0,
    families: Annotated[
        list[str] | None, option("Only this family; may be repeated.", "NAME", "--family")
    ] = None,
    objectives: Annotated[int | None, option("Only so many objectives.", "P", min=1)] = None,
    variables: Annotated[str | None, option("The size of each model.", "LOW:HIGH")] = None,
    cells: Annotated[str | None, option("The size of its frontier.", "LOW:HIGH")] = None,
    max_integers: Annotated[
        int | None, option("Integer variables of a random model; 0 for LPs only.", "N", min=0)
    ] = None,
    max_continuous: Annotated[
        int | None, option("Its continuous variables; 0 for pure integer only.", "N", min=0)
    ] = None,
    senses: Annotated[bool, option("Include maximised objectives, and constants.")] = True,
    faces: Annotated[bool | None, option("Include frontiers with more than segments.")] = None,
    binary: Annotated[bool, flag("Only binary variables.", "--binary")] = False,
    bounded: Annotated[bool, flag("Only variables with both bounds.", "--bounded")] = False,
    constant_objectives: Annotated[
        bool, option("Include objectives that are constant on the frontier.")
    ] = True,
    whole_objectives: Annotated[
        bool, flag("Only objectives that take whole values.", "--whole-objectives")
    ] = False,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
) -> None:
    """The options of every command that generates models."""


def _standard(
    promise: shared.PromiseOption = None,
    timeout: Annotated[
        float, option("Longer than this is a hang. A large frontier gets more.", "S")
    ] = 10,
    tol: shared.Tolerance = None,
    rel_tol: shared.RelativeTolerance = None,
    feasibility_tol: shared.FeasibilityTolerance = None,
    only: shared.OnlyOption = None,
) -> None:
    """The options of every command that runs a solver."""


def _taking(*groups: _Function) -> Callable[[_Function], _Function]:
    """The command gets those of these groups' options that have a value, as ``**options``."""

    def decorate(command: _Function) -> _Function:
        own = [*inspect.signature(command).parameters.values()][:-1]
        more = [each for group in groups for each in inspect.signature(group).parameters.values()]

        @wraps(command)
        def call(**given: Any) -> None:
            absent = {each.name for each in more if given[each.name] in (None, [])}
            command(**{name: value for name, value in given.items() if name not in absent})

        call.__signature__ = inspect.Signature([*own, *more])  # type: ignore[attr-defined]
        call.__annotations__ = {each.name: each.annotation for each in (*own, *more)}
        return call

    return decorate


def _run(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """The options have the names of the function's arguments."""
    jobs, scheduler = options.pop("jobs"), options.pop("scheduler", None)
    options |= tolerances(*(options.pop(k, None) for k in ("tol", "rel_tol", "feasibility_tol")))
    with workers(jobs, scheduler) as (executor, _), progress_line() as update:
        return function(
            *arguments, executor=executor, progress=lambda t: update(lambda: t), **options
        )


def _failure_lines(failure: Failure, folder: Path) -> list[str]:
    text = f"The solver fails on {folder / 'model.lp'}:\n\n{lp_text(failure.model)}\n{failure}"
    return text.split("\n")


def _scorecard_lines(card: Scorecard, out: Path) -> Iterator[str]:
    yield headline(card)
    yield from (*fitted(coverage(card.families)), "")
    for header, rows in score_tables(card):
        yield from (*table(header, rows), "")
    for number, failure in enumerate(card.failures, 1):
        yield f"{fault_title(number, failure)}. See {out / str(number) / 'report.txt'}"
        causes = failure.report.slips.values() if failure.report is not None else ()
        yield from (f"  Likely cause: {text}" for text in causes)
    yield f"Wrote {out / 'report.md'} and {out / 'junit.xml'}."


@_taking(_standard, _shape)
def conform(
    command: Command,
    out: Out,
    count: Annotated[
        int, option("How many random models; the families keep pace.", "N", min=1)
    ] = 40,
    exclude: Annotated[
        list[str] | None, option("Not this family; may be repeated.", "NAME")
    ] = None,
    strain: Annotated[bool, option("Include the families that strain floating point.")] = True,
    models: Annotated[Path | None, option("Also run every model in this folder.", "DIR")] = None,
    times: Annotated[bool, flag("Put the solver's times in the JSON too.", "--times")] = False,
    as_json: shared.AsJson = False,
    **options: Any,
) -> None:
    """Run a solver on every family of models and on random ones, and print a scorecard.

    COMMAND reads the LP file {model}, and writes its answer to {out} as a candidate for check. It
    may decline a model by exiting with 77. Each fault comes with a shrunk model.
    """
    options |= {"count": count, "exclude": exclude or (), "strain": strain, "models": models}
    card = _run(conforming.conform, command, out=out, **options)
    show(as_json, lambda: scorecard_document(card, times), _scorecard_lines(card, out))
    raise typer.Exit(0 if card.ok else FAULT if card.failures else PARTIAL)


@_taking(_standard, _shape)
def hunt(
    command: Command,
    out: Out,
    count: Annotated[int | None, option("How many models; 100 by default.", "N", min=1)] = None,
    time_limit: Annotated[
        float | None, option("Draw models, of growing size, for so long.", "S", min=0)
    ] = None,
    keep_going: Annotated[
        bool, flag("Try all models, and shrink each fault.", "--keep-going")
    ] = False,
    as_json: shared.AsJson = False,
    **options: Any,
) -> None:
    """Run a solver on generated models, and shrink the first one that it gets wrong.

    COMMAND reads the LP file {model}, and writes its answer to {out} as a candidate for check. It
    may decline a model by exiting with 77. The models have two objectives by default.
    """
    options |= {"count": count, "time_limit": time_limit, "keep_going": keep_going}
    found = _run(hunted, command, out=out, **{"objectives": 2} | options)
    failures, lines = found.failures, list[str]()
    for number, failure in enumerate(failures, 1):
        lines += [""] * (number > 1) + [fault_title(number, failure)] * keep_going
        lines += _failure_lines(failure, out / str(number) if keep_going else out)
    document = failure_document(next(iter(failures), None))
    document |= {"failures": [*map(failure_document, failures)]} if keep_going else {}
    document |= {"models": len(found.judged), "declined": found.declined}
    declined = [f"The solver declined {counted(found.declined, 'model')}."] * bool(found.declined)
    if not found.judged:
        show(
            as_json,
            lambda: document | {"ok": False},
            ["NOTHING JUDGED: so there is no verdict.", *declined],
        )
        raise typer.Exit(PARTIAL)
    if not failures:
        lines = [f"No fault in {counted(len(found.judged), 'model')}.", *declined]
        lines += coverage([score_of("", found.judged, False, {}, None)])
    show(as_json, lambda: document, lines)
    raise typer.Exit(FAULT if failures else 0)


@_taking(_shape)
def fixtures(
    out: Out,
    models: Annotated[
        list[Path] | None, typer.Argument(metavar="[MODEL]...", help="Models of your own.")
    ] = None,
    each: Annotated[int | None, option("So many of each family; 1 by default.", "K", min=0)] = None,
    count: Annotated[
        int | None,
        option(
            "So many random models: 10, or 0 if a family comes with a number or size.", "N", min=0
        ),
    ] = None,
    certificates: Annotated[bool, flag("Add a proof of each.", "--certificates")] = False,
    smt: Annotated[bool, flag("Add an SMT-LIB script of each.", "--smt")] = False,
    as_json: shared.AsJson = False,
    **options: Any,
) -> None:
    """Write a reproducible suite of models with their exact answers."""
    options |= {"each": each, "count": count, "certificates": certificates, "smt": smt}
    manifest = _run(write_fixtures, out, models or (), **options)
    text = f"Wrote {counted(len(manifest['fixtures']), 'fixture')} to {out}."
    show(as_json, lambda: manifest, [text])
