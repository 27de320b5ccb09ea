"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rvf_exact.judging.promises import Promise


def option(text: str, metavar: str | None = None, *names: str, **more: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **more)


def flag(text: str, name: str) -> Any:
    """One that has no negative form."""
    return typer.Option(name, help=text)


ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="The model file.")]
AsJson = Annotated[bool, flag("Print one JSON object.", "--json")]
First = Annotated[str | None, option("Make this objective the first, the paper's c0.", "NAME")]
Upto = Annotated[
    str | None, option("The worst value of interest for each later objective.", "ZETA")
]
Rays = Annotated[bool, flag("Solve a model with unbounded objectives too.", "--rays")]
Exact = Annotated[bool, flag("Give fractions, however long, and no decimals.", "--exact")]
LastRows = Annotated[bool, flag("The file's last rows are its objectives.", "--last-rows")]
Senses = Annotated[
    str | None, option("Each objective's sense, in place of the file's.", "min,max,...")
]
PlotFile = Annotated[Path | None, option("Draw to .png, .svg, .pdf or .html.", "FILE")]
Jobs = Annotated[int, option("Use this many processes.", "N", min=1)]
Scheduler = Annotated[str | None, option("Use this Dask cluster.", "ADDRESS")]
Tolerance = Annotated[str | None, option("Absolute, in the maximum norm; 0 compares exactly.", "T")]
RelativeTolerance = Annotated[str | None, option("Relative to each objective's size.", "R")]
FeasibilityTolerance = Annotated[
    str | None, option("Relative to a row's terms; 1e-6 by default.", "F")
]
PromiseOption = Annotated[Promise | None, option("What the solver claims; all by default.")]
OnlyOption = Annotated[Promise | None, option("Another name for --promise.")]
AllParts = Annotated[bool, flag("Every efficient integer part counts, ties too.", "--all-parts")]
OutputFile = Annotated[Path | None, option("Also write the JSON here.", "FILE", "--output", "-o")]
CertificateFile = Annotated[Path | None, option("Write a proof, for rvf verify.", "FILE")]
TimeLimit = Annotated[float | None, option("Stop after this many seconds.", "S", min=0)]
Vary = Annotated[
    list[str] | None,
    option("A row's right-hand side or a variable; once for each.", "NAME[=LOW:HIGH]"),
]
