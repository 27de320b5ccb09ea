"""The commands that try a solver on many models: conform, hunt and fixtures."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.cli import options as shared
from rvf_exact.cli.common import FAULT, PARTIAL, progress_line, show, table, tolerances
from rvf_exact.cli.options import flag, option
from rvf_exact.errors import NothingJudged
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.geometry.rational import counted
from rvf_exact.parallel import workers
from rvf_exact.testing import conform as conforming
from rvf_exact.testing import hunt as hunting
from rvf_exact.testing.fixtures import write_fixtures
from rvf_exact.testing.scorecard import (
    Scorecard,
    fault_title,
    headline,
    score_tables,
    scorecard_document,
)
from rvf_exact.testing.trial import Failure, failure_document

Command = Annotated[
    list[str],
    typer.Argument(
        metavar="-- COMMAND {model} {out}",
        help="Reads the LP file {model}, and writes a CSV to {out}. No shell runs it.",
    ),
]
Seed = Annotated[int, option("The same seed gives the same models.", "S")]
Out = Annotated[Path, option("The folder to write to.", "DIR")]
Count = Annotated[int, option("How many random models to try.", "N", min=1)]
MaxIntegers = Annotated[int, option("Integer variables of a random model; 0 for LPs.", "N", min=0)]
MaxContinuous = Annotated[int, option("Its continuous variables; 0 for pure integer.", "N", min=0)]
Senses = Annotated[bool, option("Include maximised objectives, and constants.")]
Faces = Annotated[bool, option("Include frontiers with more than segments.")]
Binary = Annotated[bool, flag("Only binary variables.", "--binary")]
Bounded = Annotated[bool, flag("Only variables with both bounds.", "--bounded")]
Constant = Annotated[bool, option("Include objectives that are constant on the frontier.")]
Whole = Annotated[bool, flag("Only objectives that take whole values.", "--whole-objectives")]
Timeout = Annotated[float, option("Longer than this is a hang.", "S")]


def _run(function: Any, given: dict[str, Any]) -> Any:
    """The options have the names of the function's arguments."""
    jobs, scheduler, command, _ = map(given.pop, ("jobs", "scheduler", "command", "as_json"))
    given |= tolerances(*map(given.pop, ("tol", "rel_tol", "feasibility_tol")))
    with workers(jobs, scheduler) as (executor, _), progress_line() as update:
        return function(command, executor=executor, progress=lambda t: update(lambda: t), **given)


def _failure_lines(failure: Failure, folder: Path) -> list[str]:
    text = f"The solver fails on {folder / 'model.lp'}:\n\n{lp_text(failure.model)}\n{failure}"
    return text.split("\n")


def _scorecard_lines(card: Scorecard, out: Path) -> Iterator[str]:
    for header, rows in score_tables(card):
        yield from (*table(header, rows), "")
    for number, failure in enumerate(card.failures, 1):
        yield f"{fault_title(number, failure)}. See {out / str(number) / 'report.txt'}"
    yield headline(card)
    yield f"Wrote {out / 'report.md'} and {out / 'junit.xml'}."


def conform(
    command: Command,
    out: Out,
    promise: shared.PromiseOption = None,
    count: Count = 40,
    seed: Seed = 0,
    families: Annotated[
        list[str] | None, option("Only this one; may be repeated.", "NAME", "--family")
    ] = None,
    exclude: Annotated[
        list[str] | None, option("Not this family; may be repeated.", "NAME")
    ] = None,
    objectives: Annotated[int | None, option("Only so many objectives.", "P", min=1)] = None,
    max_integers: MaxIntegers = 3,
    max_continuous: MaxContinuous = 3,
    senses: Senses = True,
    faces: Faces = False,
    binary: Binary = False,
    bounded: Bounded = False,
    constant_objectives: Constant = True,
    whole_objectives: Whole = False,
    timeout: Timeout = 10,
    tol: shared.Tolerance = None,
    rel_tol: shared.RelativeTolerance = None,
    feasibility_tol: shared.FeasibilityTolerance = None,
    only: shared.OnlyOption = None,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    as_json: shared.AsJson = False,
) -> None:
    """Run a solver on every fixture family and on random models, and print a scorecard.

    COMMAND reads the LP file {model}, and writes its answer to {out} as a candidate for check. It
    may decline a model by exiting with 77. Each fault comes with a shrunk model.
    """
    card = _run(conforming.conform, locals() | {"exclude": exclude or ()})
    show(as_json, lambda: scorecard_document(card), _scorecard_lines(card, out))
    raise typer.Exit(0 if card.ok else FAULT if card.failures else PARTIAL)


def hunt(
    command: Command,
    out: Out,
    promise: shared.PromiseOption = None,
    count: Count = 100,
    seed: Seed = 0,
    keep_going: Annotated[
        bool, flag("Try all models, and shrink each fault.", "--keep-going")
    ] = False,
    objectives: Annotated[int, option("How many objectives.", "P", min=1)] = 2,
    max_integers: MaxIntegers = 3,
    max_continuous: MaxContinuous = 3,
    senses: Senses = True,
    faces: Faces = False,
    binary: Binary = False,
    bounded: Bounded = False,
    constant_objectives: Constant = True,
    whole_objectives: Whole = False,
    timeout: Timeout = 10,
    tol: shared.Tolerance = None,
    rel_tol: shared.RelativeTolerance = None,
    feasibility_tol: shared.FeasibilityTolerance = None,
    only: shared.OnlyOption = None,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    as_json: shared.AsJson = False,
) -> None:
    """Run a solver on generated models, and shrink the first one that it gets wrong.

    COMMAND reads the LP file {model}, and writes its answer to {out} as a candidate for check. It
    may decline a model by exiting with 77.
    """
    try:
        found = _run(hunting.hunt, dict(locals()))
    except NothingJudged as error:
        show(as_json, lambda: {"ok": False, "findings": []}, [f"NOTHING JUDGED: {error}."])
        raise typer.Exit(PARTIAL) from None
    failures = found if keep_going else [found] * (found is not None)
    document, lines = failure_document(next(iter(failures), None)), list[str]()
    for number, failure in enumerate(failures, 1):
        lines += [""] * (number > 1) + [fault_title(number, failure)] * keep_going
        lines += _failure_lines(failure, out / str(number) if keep_going else out)
    document |= {"failures": [*map(failure_document, failures)]} if keep_going else {}
    show(as_json, lambda: document, lines or [f"No fault in {counted(count, 'model')}."])
    raise typer.Exit(FAULT if failures else 0)


def fixtures(
    out: Out,
    seed: Seed = 0,
    count: Annotated[int, option("How many random models, besides the families.", "N", min=0)] = 10,
    family: Annotated[
        list[str] | None, option("Only this family; may be repeated.", "NAME")
    ] = None,
    certificates: Annotated[bool, flag("Add a proof of each.", "--certificates")] = False,
    smt: Annotated[bool, flag("Add an SMT-LIB script of each.", "--smt")] = False,
    jobs: shared.Jobs = 1,
    scheduler: shared.Scheduler = None,
    as_json: shared.AsJson = False,
) -> None:
    """Write a reproducible suite of models with their exact answers."""
    with workers(jobs, scheduler) as (executor, _), progress_line() as update:
        manifest = write_fixtures(
            out,
            seed=seed,
            count=count,
            families=family or None,
            certificates=certificates,
            smt=smt,
            executor=executor,
            progress=lambda name: update(lambda: name),
        )
    show(
        as_json,
        lambda: manifest,
        [f"Wrote {counted(len(manifest['fixtures']), 'fixture')} to {out}."],
    )
