"""The ``rvf`` program."""

import gc
import io
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version
from typing import Annotated

import typer

from rvf_exact.cli import computing, exchanging, functions, paper, sensitivity, testing, validating
from rvf_exact.cli.common import BAD_INPUT, note
from rvf_exact.errors import InputError, InputWarning, WriteFailure
from rvf_exact.stopping import handling

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
EXAMPLES: dict[Callable[..., None], str] = {
    computing.solve: "examples/lots.lp --table plans.csv --plot frontier.png",
    computing.choose: "examples/lots.lp --near 600,300 --table plan.csv",
    computing.value: "examples/lots.lp --at 300 --direction -1",
    functions.function: "examples/workshop.lp --vary hours=0:80 --plot hours.png",
    sensitivity.sensitivity: "examples/workshop.lp --row hours --table report.csv",
    computing.regions: "examples/lots.lp",
    computing.dual: "examples/example1.lp",
    computing.vertices: "examples/lots.lp",
    paper.claims: "examples/example3.lp",
    paper.subproblem: "examples/example1.lp --iteration 2 -o subproblem.lp",
    validating.check: "examples/lots.lp examples/lots_heuristic.csv",
    testing.conform: "--promise nondominated --out card -- python my_solver.py {model} {out}",
    testing.hunt: "--out found -- python my_solver.py {model} {out}",
    testing.fixtures: "--out suite --count 2 --family open-ends",
    validating.verify: "examples/lots.lp result.json proof",
    exchanging.convert: "examples/lots.lp lots.mps",
    exchanging.plot: "examples/lots.lp -o frontier.svg",
}
for command, example in EXAMPLES.items():
    # Without a short_help of its own, a summary is cut off. \b keeps a paragraph's line ends.
    app.command(
        short_help=(command.__doc__ or "").split("\n")[0],
        epilog=f"\b\nExample:\n  rvf {command.__name__} {example}",
    )(command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"rvf {version('rvf-exact')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Exact value functions and efficient frontiers of multiobjective MILPs.

    Exit status: 0 an answer, 1 a fault was found, 2 bad input or a failed write,
    3 a partial result, or nothing was judged.
    """


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Exact solves keep very many small objects, which the collector would scan again and again."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000, 50, 100)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    failed_writes: list[str] = []

    def tell(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
        if not issubclass(category, WriteFailure):
            note(f"warning: {message}")
        elif str(message) not in failed_writes:
            failed_writes.append(str(message))
            note(f"error: {message}")

    stops = {signal.SIGTERM: signal.default_int_handler}
    with warnings.catch_warnings(), handling(stops), _collecting_seldom():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = tell
        try:
            app(arguments, prog_name="rvf")
        except InputError as error:
            note(f"error: {error}")
            sys.exit(BAD_INPUT)
        except MemoryError as error:
            note(f"error: out of memory{f': {error}' * bool(error.args)}")
            sys.exit(BAD_INPUT)
        except OSError as error:  # such as a full disk, or a child that was killed
            note(f"error: {error}")
            sys.exit(BAD_INPUT)
        except SystemExit:
            if failed_writes:
                sys.exit(BAD_INPUT)
            raise
