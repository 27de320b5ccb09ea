"""Judge the frontiers that are published with momilp. It prints the tables of docs/audit.md."""

import argparse
import gc
import json
import math
import re
import sys
from collections import Counter
from concurrent.futures import as_completed
from fractions import Fraction
from operator import truediv
from pathlib import Path

import confirm
from timing import markdown

import rvf_exact as rvf
from rvf_exact.formats.answers.candidate import candidate_from
from rvf_exact.formats.text import write_text
from rvf_exact.geometry.rational import signed
from rvf_exact.parallel import processes
from rvf_exact.run import ranges_of
from rvf_exact.validation.distances import Target

ROUNDING, DOUBLES = Fraction(1, 10**4), Fraction(1, 10**9)
VERDICTS = "agrees", "rounding only", "omits or misplaces", "undecided"
SIZES = {"at least 1%": Fraction(1, 100), "0.1% to 1%": Fraction(1, 1000), "under 0.1%": 0}


def instances(checkout):
    """Each instance's short name, its file, and its published frontier."""
    found = {}
    for path in checkout.glob("**/instances/**/*.lp"):
        root = next(parent for parent in path.parents if parent.name == "instances")
        folders = path.parent.relative_to(root)
        published = root.parent / "results" / folders / f"{path.stem}_nds.csv"
        if published.exists():
            found[*folders.parts, re.findall(r"\d+", path.stem)[-1]] = path, published
    ordered = sorted(found, key=lambda words: [word.zfill(4) for word in words])
    return {"-".join(words): found[words] for words in ordered}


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


def judge(name, path, published, seconds, out):
    gc.set_threshold(100_000, 50, 100)  # as the rvf command does
    model = rvf.read(path)
    result, candidate = rvf.solve(model, time_limit=seconds), candidate_from(published, model)
    more = {"time_limit": seconds / 2} if result.status == "partial" else {}
    if result.status == "complete":
        stored, proof = out / f"{name}.result.json.gz", out / f"{name}.certificate"
        rvf.write_result(result, stored)
        rvf.write_certificate(result, proof)
        assert rvf.verify(model, stored, proof).ok
    report = rvf.check(result, candidate, rel_tol=ROUNDING, **more)
    if report.findings:
        verdict = "omits or misplaces"
    elif result.status == "partial":
        verdict = "undecided"
    else:
        verdict = "agrees" if rvf.check(result, candidate, rel_tol=DOUBLES).ok else "rounding only"
    record = {
        "seconds": seconds,
        "verdict": verdict,
        "published_cells": len(candidate.cells),
        "exact_cells": len(result.frontier) if result.status == "complete" else None,
        "findings": list(confirmed(model, published, candidate, report)),
    }
    write_text(out / f"{name}.json", json.dumps(record, indent=1))
    return name, record


def earlier(path, seconds):
    """A stored verdict stands, unless it is unfinished and there is more time now."""
    record = json.loads(path.read_text()) if path.exists() else None
    return record if record and (record["exact_cells"] or record["seconds"] >= seconds) else None


def largest(record, kind):
    return max((Fraction(f["size"]) for f in record["findings"] if f["kind"] == kind), default=None)


def tables(records):
    counts = Counter((r["verdict"], bool(r["exact_cells"])) for r in records.values())
    rows = [
        (v, counts[v, True], counts[v, False], counts[v, True] + counts[v, False]) for v in VERDICTS
    ]
    yield markdown(("verdict", "certified", "unfinished", "all"), rows)
    sizes = filter(None, (largest(record, "missing") for record in records.values()))
    classes = Counter(next(k for k, least in SIZES.items() if size >= least) for size in sizes)
    yield markdown(("largest omission", "frontiers"), [(key, classes[key]) for key in SIZES])
    rows = []
    for name, record in records.items():
        kinds, size = Counter(f["kind"] for f in record["findings"]), largest(record, "missing")
        found = ", ".join(f"{count} {kind}" for kind, count in sorted(kinds.items(), reverse=True))
        cells = record["published_cells"], record["exact_cells"] or "unfinished"
        rows.append(
            (name, *cells, record["verdict"], found, f"{float(100 * size):g}%" if size else "")
        )
    header = "instance", "published cells", "exact cells", "verdict", "findings", "largest omission"
    yield markdown(header, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path, help="a folder with instances/ and results/")
    parser.add_argument("--out", type=Path, default=Path("audit"), help="kept, to resume from")
    parser.add_argument("--seconds", type=float, default=60, help="to solve each instance")
    parser.add_argument("--jobs", type=int, default=1, help="instances at a time")
    parser.add_argument("--only", default="", help="a regular expression for the names")
    options = parser.parse_args()
    chosen = {
        n: pair for n, pair in instances(options.checkout).items() if re.search(options.only, n)
    }
    if not chosen:
        parser.error(f"{options.checkout}: no such instance with a published frontier is there")
    options.out.mkdir(parents=True, exist_ok=True)
    records = {name: earlier(options.out / f"{name}.json", options.seconds) for name in chosen}
    tasks = [(n, *chosen[n], options.seconds, options.out) for n in chosen if records[n] is None]
    # Even one job gets a process of its own, so that Ctrl-C is not taken for a time limit.
    with processes(options.jobs) as executor:
        for future in as_completed([executor.submit(judge, *task) for task in tasks]):
            name, records[name] = future.result()
            print(f"{name}: {records[name]['verdict']}", file=sys.stderr, flush=True)
    print(*tables(records), sep="\n\n")


if __name__ == "__main__":
    main()
