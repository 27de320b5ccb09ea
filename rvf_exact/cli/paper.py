"""The commands about the paper itself: claims and subproblem."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from rvf_exact.claims.verdicts import Verdict, check_claims
from rvf_exact.cli.common import (
    AsJson,
    First,
    ModelFile,
    Upto,
    load,
    numbers,
    progress_line,
    require_outputs,
    show,
    table,
)
from rvf_exact.export.subproblem import subproblem as subproblem_of
from rvf_exact.formats.text import write_text


def _report(verdicts: Sequence[Verdict], negated: bool) -> Iterator[str]:
    rows = [
        (v.id, v.verdict if v.cases else "no cases", str(v.cases), v.statement) for v in verdicts
    ]
    yield from table(("claim", "verdict", "cases", "statement"), rows)
    yield ""
    yield '"Holds" means that none of the cases was a counterexample. It is not a proof.'
    yield from (f"{v.id}: {v.note}" for v in verdicts if v.note)
    if any(v.witness for v in verdicts):
        yield ""
        yield "Counterexamples" + ", with maximised objectives negated" * negated + ":"
    for verdict in verdicts:
        if verdict.witness:
            details = (f"{key.replace('_', ' ')} = {text}" for key, text in verdict.witness.items())
            yield f"  {verdict.id}: {'; '.join(details)}"


def claims(
    path: Annotated[
        Path | None, typer.Argument(metavar="MODEL", help="By default, the paper's examples.")
    ] = None,
    upto: Upto = None,
    first: First = None,
    as_json: AsJson = False,
) -> None:
    """Try each of the paper's statements against its definition."""
    model = None if path is None else load(path, first)
    with progress_line() as update:
        verdicts = check_claims(
            model, upto=numbers(upto, "--upto"), progress=lambda name: update(lambda: name)
        )
    negated = model is not None and -1 in model.signs
    show(as_json, lambda: {"claims": list(map(asdict, verdicts))}, _report(verdicts, negated))


def subproblem(
    path: ModelFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The LP file.")],
    iteration: Annotated[int, typer.Option(metavar="K", help="How many parts are known.")] = 1,
    upto: Upto = None,
    first: First = None,
    as_json: AsJson = False,
) -> None:
    """Write the paper's bilinear subproblem as an LP file with quadratic rows."""
    require_outputs([output], [path])
    found = subproblem_of(load(path, first), iteration, upto=numbers(upto, "--upto"))
    write_text(output, found.lp_text())
    show(as_json, lambda: {"output": str(output), "known": found.known}, [f"Wrote {output}."])
