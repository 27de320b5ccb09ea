"""The commands that turn one file into another: convert and plot."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.certificate.smt import smt_text
from rvf_exact.cli.common import PARTIAL, numbers, require_outputs, show
from rvf_exact.cli.computing import complete_result
from rvf_exact.cli.options import AsJson, First, LastRows, Rays, Senses, Upto, flag, option
from rvf_exact.errors import InputError
from rvf_exact.formats import files
from rvf_exact.formats.files import Layout
from rvf_exact.formats.text import at, write_text
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import unbounded_advice
from rvf_exact.model.model import Model
from rvf_exact.opening import read_any, read_model_or_result
from rvf_exact.pictures import plots


def convert(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="IN", help="A model, or one file for each objective.")
    ],
    output: Annotated[Path, typer.Argument(metavar="OUT", help="Its name gives the format.")],
    last_rows: LastRows = False,
    layout: Annotated[
        Layout | None,
        option("Write a file for each objective, objectives as last rows, or fixed MPS."),
    ] = None,
    minimise: Annotated[bool, flag("Negate maximised objectives.", "--minimise")] = False,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Write a model in another format, or a result's claims as a script for SMT solvers.

    A model's formats are .lp, .mps, .mop, .vlp, .mof.json and .json, perhaps with .gz. A script is
    .smt2, and z3 or cvc5 answers unsat if the result is right.
    """
    require_outputs([output], inputs)
    if output.suffix.lower() != ".smt2":
        options: dict[str, Any] = {"layout": layout, "minimise": minimise, "first": first}
        paths = files.convert(inputs, output, last_rows=last_rows, senses=senses, **options)
    elif inputs[1:] or layout or minimise or first:
        raise InputError(
            "a script states one result as it is; --layout, --minimise and --first do not apply"
        )
    else:
        result = complete_result(read_model_or_result(inputs[0], last_rows, senses), as_json)
        with at(str(inputs[0])):
            text = smt_text(result)
        write_text(output, text)
        paths = (output,)
    written = [str(path) for path in paths]
    show(as_json, lambda: {"written": written}, [f"Wrote {', '.join(written)}."])


def plot(
    path: Annotated[Path, typer.Argument(metavar="MODEL_OR_RESULT")],
    output: Annotated[Path, option(".png, .svg, .pdf or .html", "FILE", "--output", "-o")],
    kind: Annotated[plots.Picture, option("What to draw.")] = "overview",
    bounding: Annotated[bool, flag("Add the bounding functions.", "--bounding")] = False,
    zoom: Annotated[str | None, option("The range of the horizontal axis.", "LOW,HIGH")] = None,
    upto: Upto = None,
    rays: Rays = False,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Draw a frontier, a value function, the regions or the algorithm's iterations."""
    plots.picture_format(output)
    require_outputs([output], [path])
    result = read_any(path, senses)
    if not isinstance(result, Function):
        if first is not None:
            result = (result if isinstance(result, Model) else result.model).with_first(first)
        result = complete_result(result, as_json, upto=numbers(upto, "--upto"), rays=rays)
    elif first or upto or senses or rays:
        raise InputError("a function is drawn as it is stored, so only --zoom applies")
    if not isinstance(result, Function) and result.status == "unbounded":
        raise InputError(
            unbounded_advice(result.model, result.unbounded_objectives, rays), str(path)
        )
    plots.plot(result, output, kind=kind, bounding=bounding, zoom=numbers(zoom, "--zoom"))
    show(as_json, lambda: {"written": [str(output)], "status": result.status}, [f"Wrote {output}."])
    raise typer.Exit(PARTIAL if result.status == "partial" else 0)
