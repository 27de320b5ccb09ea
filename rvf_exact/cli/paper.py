"""The commands about the paper itself: claims and subproblem."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from rvf_exact.claims.causes import CAUSES, UNEXPLAINED
from rvf_exact.claims.verdicts import Verdict, check_claims
from rvf_exact.cli.common import load, numbers, progress_line, require_outputs, show, table
from rvf_exact.cli.options import AsJson, First, ModelFile, Senses, Upto, option
from rvf_exact.errors import InputError, quoted
from rvf_exact.export.subproblem import subproblem as subproblem_of
from rvf_exact.formats.text import write_text
from rvf_exact.geometry.rational import counted


def _report(verdicts: Sequence[Verdict], negated: bool) -> Iterator[str]:
    """The causes lead, since one slip can be in several statements."""
    corrected = {v.id.removesuffix("/corrected"): v for v in verdicts if "/corrected" in v.id}
    printed = [v for v in verdicts if "/corrected" not in v.id]
    counts = Counter(v.verdict for v in printed)
    causes = [c for c in (UNEXPLAINED, *CAUSES) if any(v.cause == c.name for v in verdicts)]
    held = f"{counts['holds']} hold as printed, and {counts['untested']} met no case"
    rest = f" The others come down to {counted(len(causes), 'cause')}." * bool(causes)
    yield f"Of {counted(len(printed), 'statement')}, {held}.{rest}"
    groups = {group: [*members] for group, members in groupby(causes, lambda c: c.group)}
    for group, members in groups.items():
        yield f"  {group.capitalize()}: {'; '.join(cause.name for cause in members)}."
    yield '"Holds" means that none of the cases was a counterexample. It is not a proof.'
    standing = (v for v in printed if v.verdict != "fails")
    rows = [(v.reference, v.id, v.verdict, str(v.cases), v.statement) for v in standing]
    if rows:
        yield ""
        yield from table(("in the paper", "claim", "verdict", "cases", "statement"), rows)
    yield from (f"{v.id}: {v.note}" for v in printed if v.note and v.verdict != "fails")
    label = "counterexample" + ", with maximised objectives negated" * negated
    for cause in causes:
        yield ""
        yield f"Cause: {cause.name} ({cause.group}). {cause.explanation}"
        for failure in (v for v in verdicts if v.cause == cause.name):
            details = (
                f"{k.replace('_', ' ')} = {text}" for k, text in (failure.witness or {}).items()
            )
            yield f"  {failure.reference} ({failure.id}), as printed: {failure.statement}"
            yield f"    {label}: {'; '.join(details)}"
            yield from [f"    note: {failure.note}"] * bool(failure.note)
            if repair := corrected.get(failure.id):
                cases = counted(repair.cases, "case")
                yield f"    corrected ({repair.verdict}, {cases}): {repair.statement}"


def _chosen(verdicts: Sequence[Verdict], name: str) -> tuple[Verdict, ...]:
    """By id or by number, with all of its items and their corrected forms."""
    pattern = re.compile(rf"{re.escape(name.strip())}(?!\w)", re.I)
    ids = {v.id for v in verdicts if pattern.match(v.id) or pattern.match(v.reference)}
    if not ids:
        raise InputError(f"no claim here is called {quoted(name)}; without --claim, all are listed")
    return tuple(v for v in verdicts if ids & {v.id, v.id.removesuffix("/corrected")})


def claims(
    path: Annotated[
        Path | None, typer.Argument(metavar="MODEL", help="By default, the paper's examples.")
    ] = None,
    claim: Annotated[str | None, option('Show only this one, such as "Theorem 2".', "ID")] = None,
    upto: Upto = None,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Try each of the paper's statements against its definition."""
    model = None if path is None else load(path, senses, first)
    with progress_line() as update:
        verdicts = check_claims(
            model, upto=numbers(upto, "--upto"), progress=lambda name: update(lambda: name)
        )
    verdicts = verdicts if claim is None else _chosen(verdicts, claim)
    negated = model is not None and -1 in model.signs
    show(as_json, lambda: {"claims": list(map(asdict, verdicts))}, _report(verdicts, negated))


def subproblem(
    path: ModelFile,
    output: Annotated[Path, option("The LP file.", "FILE", "--output", "-o")],
    iteration: Annotated[int, option("How many parts are known.", "K")] = 1,
    upto: Upto = None,
    first: First = None,
    senses: Senses = None,
    as_json: AsJson = False,
) -> None:
    """Write the paper's bilinear subproblem as an LP file with quadratic rows."""
    require_outputs([output], [path])
    found = subproblem_of(load(path, senses, first), iteration, upto=numbers(upto, "--upto"))
    write_text(output, found.lp_text())
    show(as_json, lambda: {"output": str(output), "known": found.known}, [f"Wrote {output}."])
