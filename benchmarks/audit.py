"""Judge the frontiers that are published with momilp, and those of reruns of that solver.

It prints the tables of audit_results.md.
"""

import argparse
import gc
import json
import math
import re
import signal
import subprocess
import sys
import warnings
from collections import Counter
from concurrent.futures import as_completed
from fractions import Fraction
from operator import truediv
from pathlib import Path

import confirm
import momilp
from timing import markdown

import rvf_exact as rvf
from rvf_exact.formats.text import write_text
from rvf_exact.geometry.distances import Target
from rvf_exact.geometry.rational import signed
from rvf_exact.opening import candidate_from
from rvf_exact.parallel import processes
from rvf_exact.run import ranges_of

ROUNDING, DOUBLES, QUARTER = Fraction(1, 10**4), Fraction(1, 10**9), Fraction(1, 4)
VERDICTS = "agrees", "rounding only", "differs", "undecided"
SIZES = {"at least 1%": Fraction(1, 100), "0.1% to 1%": Fraction(1, 1000), "under 0.1%": 0}
RERUNS = {"default": (), "-e": ("-e",)}
# The knapsacks with 100 items are beyond an exact solve of a few minutes.
AUDITED = r"^(?!TOKP-100-)"


def instances(folders):
    """Each instance's short name, its file, and its published frontier."""
    found = {}
    for root in (folder / "instances" for folder in folders):
        for path in root.glob("*/**/*.lp"):
            place = path.parent.relative_to(root)
            published = root.parent / "results" / place / f"{path.stem}_nds.csv"
            if published.exists():
                found[*place.parts, re.findall(r"\d+", path.stem)[-1]] = path, published
    ordered = sorted(
        found, key=lambda words: [word.split("_")[0].zfill(4) + word for word in words]
    )
    return {"-".join(w).replace("_alternative_efficient_sols", "alt"): found[w] for w in ordered}


def rounded_down(share):
    """To two digits, and strictly less, so that a solution can be shown to exceed it."""
    unit = Fraction(10) ** (math.floor(math.log10(share)) - 1)
    return (math.ceil(share / unit) - 1) * unit


def confirmed(model, published, candidate, report):
    """The findings, each with its size as a share of the published ranges."""
    segments = confirm.published_segments(model, published)
    ranges = ranges_of(start for start, _ in segments)

    def scaled(point):
        return tuple(map(truediv, signed(model.signs, point), ranges))

    ends = ([*map(scaled, cell.vertices)] for cell in candidate.cells)
    target = Target([rvf.Cell.segment(*v) if v[1:] else rvf.Cell.point(*v) for v in ends])
    for finding in report.findings:
        entry = {"kind": finding.kind, "point": [*map(str, finding.point)]}
        if finding.kind == "missing":
            size = rounded_down(target.gap(scaled(finding.point)))
            confirm.confirm_missing(model, segments, finding.solution, [size * w for w in ranges])
        elif finding.kind == "dominated":
            pairs = zip(scaled(finding.point), scaled(finding.dominated_by), strict=True)
            size = rounded_down(max(a - b for a, b in pairs))
            margins = [size * width for width in ranges]
            confirm.confirm_dominated(model, segments, finding.solution, finding.point, margins)
        else:  # no solution can show this, so it rests on the certificate or on a bound
            size = finding.distance / max(ranges)
        solution = {name: str(x) for name, x in (finding.solution or {}).items() if x}
        yield entry | {"size": str(size), "solution": solution}


def judged(result, frontier, seconds):
    """The verdict on one file of momilp's, with its confirmed findings."""
    model, candidate = result.model, candidate_from(frontier, result.model)
    # A relative tolerance could hide a knapsack's point next to another.
    is_whole = len(model.integer_variables) == len(model.variables)
    options = {"tol": QUARTER} if is_whole else {"rel_tol": ROUNDING}
    more = {"time_limit": seconds / 2} if result.status == "partial" else {}
    report = rvf.check(result, candidate, **options, **more)
    if report.findings:
        verdict = "differs"
    elif result.status == "partial":
        verdict = "undecided"
    else:
        verdict = "agrees" if rvf.check(result, candidate, rel_tol=DOUBLES).ok else "rounding only"
    findings = list(confirmed(model, frontier, candidate, report))
    return {"verdict": verdict, "cells": len(candidate.cells), "findings": findings}


def rerun(result, path, frontier, switches, options):
    try:
        momilp.run(options.solver, result.model, path, frontier, *switches, seconds=options.seconds)
    except subprocess.TimeoutExpired:
        return {"verdict": "undecided", "findings": [], "cause": "out of time"}
    except subprocess.CalledProcessError as error:
        return {"verdict": "undecided", "findings": [], "cause": error.stderr.split("\n")[-2]}
    return judged(result, frontier, options.seconds)


def audited(name, path, published, options):
    gc.set_threshold(100_000, 50, 100)  # as the rvf command does
    warnings.simplefilter("ignore", rvf.InputWarning)  # about a rerun's column of row numbers
    model, out = rvf.read(path), options.out
    result, reruns = rvf.solve(model, time_limit=options.seconds), {}
    if result.status == "complete":
        stored, proof = out / f"{name}.result.json.gz", out / f"{name}.certificate"
        rvf.write_result(result, stored)
        rvf.write_certificate(result, proof)
        assert rvf.verify(model, stored, proof).ok
    if options.solver and len(model.variables) <= options.rerun_up_to:
        for key, switches in RERUNS.items():
            frontier = out / f"{name}.rerun{''.join(switches)}.csv"
            reruns[key] = rerun(result, path, frontier, switches, options)
    return name, {
        "limits": limits(options),
        "variables": len(model.variables),
        "exact_cells": len(result.frontier) if result.status == "complete" else None,
        "file": judged(result, published, options.seconds),
        "reruns": reruns,
    }


def limits(options):
    return [options.seconds, options.rerun_up_to if options.solver else 0]


def earlier(path, options):
    """A stored verdict stands, unless there is now time to finish it, or it now gets reruns."""
    if not path.exists() or "limits" not in (record := json.loads(path.read_text())):
        return None
    (seconds, size), (seconds_then, size_then) = limits(options), record["limits"]
    is_undone = not record["exact_cells"] or any("cause" in r for r in record["reruns"].values())
    is_stale = (is_undone and seconds > seconds_then) or size_then < record["variables"] <= size
    return None if is_stale else record


def largest(entry):
    sizes = (Fraction(f["size"]) for f in entry["findings"] if f["kind"] == "missing")
    return max(sizes, default=None)


def outcome(entry, is_finished=True):
    """The verdict, or the findings with the largest omission."""
    kinds, size = Counter(f["kind"] for f in entry["findings"]), largest(entry)
    found = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items(), reverse=True))
    share = f"; {'' if is_finished else '≥ '}{float(100 * size):g}%" if size else ""
    cause = re.sub(".*size-limited license.*", "beyond our licence", entry.get("cause", ""))
    return found + share or cause or entry["verdict"]


def tables(records):
    def tally(label, entries):
        counts = Counter(entry["verdict"] for entry in entries)
        return label, len(entries), *(counts[verdict] for verdict in VERDICTS)

    groups = {}
    for name, record in records.items():
        groups.setdefault("knapsacks" if name.startswith("TOKP") else "mixed", []).append(record)
    rows = [
        tally(f"{key}, {state}", files)
        for key, group in groups.items()
        for state, is_finished in (("certified", True), ("unfinished", False))
        if (files := [r["file"] for r in group if bool(r["exact_cells"]) == is_finished])
    ]
    yield markdown(("stored files", "models", *VERDICTS), rows)
    sizes = filter(None, (largest(record["file"]) for record in records.values()))
    classes = Counter(next(k for k, least in SIZES.items() if size >= least) for size in sizes)
    yield markdown(("largest omission found", "files"), [(key, classes[key]) for key in SIZES])
    rows = []
    for key, group in groups.items():
        if again := [record for record in group if record["reruns"]]:
            rows.append(tally(f"{key}, stored files", [record["file"] for record in again]))
            rows += [tally(f"{key}, {way}", [r["reruns"][way] for r in again]) for way in RERUNS]
    yield markdown(("models that were rerun", "models", *VERDICTS), rows)
    rows = [
        (
            name,
            record["file"]["cells"],
            record["exact_cells"] or "unfinished",
            outcome(record["file"], record["exact_cells"]),
            *(outcome(record["reruns"][way]) if record["reruns"] else "" for way in RERUNS),
        )
        for name, record in records.items()
    ]
    header = "instance", "stored cells", "exact cells", "stored file", "rerun", "rerun with `-e`"
    yield markdown(header, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="with instances/, results/ or src/")
    parser.add_argument("--out", type=Path, default=Path("audit"), help="kept, to resume from")
    parser.add_argument("--seconds", type=float, default=60, help="for each solve and rerun")
    parser.add_argument("--rerun-up-to", type=int, default=20, help="variables; 0 for no reruns")
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    parser.add_argument("--only", default=AUDITED, help="a regular expression for the names")
    options = parser.parse_args()
    options.solver = next((f for f in options.folders if (f / momilp.APP).exists()), None)
    chosen = {n: p for n, p in instances(options.folders).items() if re.search(options.only, n)}
    if not chosen:
        parser.error("no such instance with a published frontier is there")
    options.out.mkdir(parents=True, exist_ok=True)
    records = {name: earlier(options.out / f"{name}.json", options) for name in chosen}
    tasks = [(name, *chosen[name], options) for name in chosen if records[name] is None]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Even one job gets a process of its own, and only this one stores verdicts. So a stop ends the
    # work at once, and is never taken for a time limit.
    with processes(options.jobs) as executor:
        for future in as_completed([executor.submit(audited, *task) for task in tasks]):
            name, records[name] = future.result()
            write_text(options.out / f"{name}.json", json.dumps(records[name], indent=1))
            print(f"{name}: {outcome(records[name]['file'])}", file=sys.stderr, flush=True)
    print(*tables(records), sep="\n\n")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        print("Stopped. The same command goes on from here.", file=sys.stderr)
        sys.exit(130)
