"""The benchmark. It updates the rows that it measures in results.md.

    ./run python benchmarks/run.py [PATTERN ...]

RVF_CORPUS names a folder with integer/ and mixed/ instances, each NAME.lp with its published
NAME.csv. Generated instances run with or without it. Patterns choose instances by name, or a
whole table such as ``Large*``.
"""

import compileall
import os
import sys
import sysconfig
import tempfile
import time
import timeit
from concurrent.futures import ThreadPoolExecutor
from fnmatch import fnmatch
from functools import partial
from pathlib import Path

import peers
from structured import SOLVED, TABLES, written
from timing import ROOT, record, timed_once

import rvf_exact as rvf
from rvf_exact.judging.report import summary
from rvf_exact.opening import candidate_from

REPEATS, MOST_SECONDS_TO_REPEAT = 3, 5
PEER_SECONDS = 30
SECONDS_FOR_TWO_JOBS = 15
FEWEST_CELLS_TO_CERTIFY, MOST_SECONDS_TO_CERTIFY = 120, 15
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
FOR_AUGMECON = ("mobkp_2D_*", "*knapsack_3_10", "mobkp_3D_20_1", "knapsack_2_25")
FOR_SCIP = ("example1", "ceyhan_10_*")


def instances(folder):
    yield ROOT / "examples" / "example1.lp"
    if corpus := os.environ.get("RVF_CORPUS"):
        for kind in ("integer", "mixed"):
            paths = Path(corpus, kind).glob("*.lp")
            yield from sorted(paths, key=lambda path: [w.zfill(4) for w in path.stem.split("_")])
    growth = {
        rvf.knapsack: [(2, 25), (2, 50), (2, 100), (2, 150), (3, 20), (3, 30), (3, 40)],
        rvf.mixed_binary: [(2, 20), (2, 40), (2, 80), (3, 12), (3, 24), (3, 36)],
    }
    for generator, shapes in growth.items():
        for objectives, size in shapes:
            path = folder / f"{generator.__name__}_{objectives}_{size}.lp"
            rvf.write(generator(size, objectives), path)
            yield path


def best_of(run):
    """The fastest of a few runs, since whatever else the machine does can only add time."""
    start, first = time.perf_counter(), run()
    is_short = time.perf_counter() - start < MOST_SECONDS_TO_REPEAT
    return min([first, *(run() for _ in range((REPEATS - 1) * is_short))])


def timed(*arguments):
    return best_of(partial(timed_once, *arguments))


def side_by_side(path):
    """Seconds for two separate solves at once, which shows what a second core is worth."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(timed_once, ["solve"] * 2, [path] * 2, ["--json"] * 2))[0]


def verdict(report):
    return summary(report) + (f", ε = {float(report.epsilon):.3g}" if not report.ok else "")


def measure(path, folder, augmecon):
    """This instance's row of each table."""
    name, stored, published = path.stem, folder / "result.json", path.with_suffix(".csv")
    seconds, megabytes = timed("solve", path, "-o", stored)
    result = rvf.read_result(stored)
    model, cells, judged = result.model, result.frontier.cells, ""
    if published.exists():
        cells = candidate_from(published, model).cells
        exact = {"tol": 0} if path.parent.name == "integer" else {}
        judged = verdict(rvf.check(result, published, **exact))
    replayed, answer = best_of(partial(peers.replay, model, cells))
    faults = sum(finding.kind != "missing" for finding in rvf.check(result, answer).findings)
    size = len(result.frontier)
    yield (
        "Public and generated instances",
        (
            name,
            size,
            f"{seconds:.1f}",
            f"{megabytes:.0f}",
            f"{replayed:.2g}" if replayed < 1 else f"{replayed:.1f}",
            f"{seconds / replayed:.2f}" if replayed >= 0.5 else "",
            faults,
            judged,
        ),
    )
    if seconds > SECONDS_FOR_TWO_JOBS:
        shared, _ = timed("solve", path, "--jobs", 2, "-o", folder / "shared.json")
        assert rvf.read_result(folder / "shared.json").frontier == result.frontier
        halved = side_by_side(path) / 2
        gains = [f"{seconds / taken:.2f}" for taken in (shared, halved)]
        yield "Two jobs", (name, f"{seconds:.1f}", f"{shared:.1f}", *gains)
    if size >= FEWEST_CELLS_TO_CERTIFY and seconds < MOST_SECONDS_TO_CERTIFY:
        proof = folder / "proof"
        written = best_of(
            lambda: timeit.timeit(
                partial(rvf.write_certificate, rvf.read_result(stored), proof), number=1
            )
        )
        checked, _ = timed("verify", path, stored, proof)
        times = [f"{taken:.1f} ({taken / seconds:.1f}×)" for taken in (written, checked)]
        yield "Certificates", (name, f"{seconds:.1f}", *times, f"{proof.stat().st_size / 1e6:.2f}")
    if augmecon and any(fnmatch(name, pattern) for pattern in FOR_AUGMECON):
        taken, points = peers.augmecon(augmecon, model, folder, PEER_SECONDS)
        outcome = "no answer in time" if points is None else verdict(rvf.check(result, points))
        yield "Other methods", (name, "pyaugmecon", f"{taken:.1f}", f"{seconds:.1f}", outcome)
    if any(fnmatch(name, pattern) for pattern in FOR_SCIP):
        taken, parts = peers.bilinear(model, folder, PEER_SECONDS)
        outcome = verdict(rvf.check(result, parts, kind="parts"))
        yield "Other methods", (name, "bilinear on SCIP", f"{taken:.1f}", f"{seconds:.1f}", outcome)


def reading(folder):
    """Seconds to read ever larger models. The largest is ten times any public instance."""
    for size in (160, 320, 610):
        model, row = rvf.mixed_binary(size), [size]
        for suffix in (".lp", ".mps", ".json"):
            (path,) = rvf.write(model, folder / f"large{suffix}")
            start = time.perf_counter()
            rvf.read(path)
            row.append(f"{path.stat().st_size / 1e6:.2f} MB, {time.perf_counter() - start:.2f} s")
        yield row


HEADERS = {
    "Public and generated instances": ("instance", *SOLVED, "published frontier"),
    "Certificates": ("instance", "solve", "writing", "verifying", "MB"),
    "Two jobs": ("instance", "one job", "two jobs", "speed-up", "the machine's"),
    "Other methods": ("instance", "peer", "its seconds", "ours", "`rvf check` on its answer"),
}


def main(patterns):
    def is_wanted(*names):
        return any(fnmatch(name, pattern) for pattern in patterns or "*" for name in names)

    os.environ.update(ONE_THREAD)
    for folder in Path(rvf.__file__).parent, sysconfig.get_path("purelib"):
        compileall.compile_dir(folder, quiet=2)  # as pip does, and ./run does not
    if (augmecon := peers.augmecon_python()) is None:
        print("pyaugmecon is left out: it needs Python 3.12 or later on the PATH", file=sys.stderr)
    with tempfile.TemporaryDirectory() as name:
        for title, (header, models, row_of) in TABLES.items():
            for model in models:
                if is_wanted(title, model) and (path := written(Path(name), model)):
                    record(title, ("model", *header), [model, *row_of(path, Path(name))])
        for path in instances(Path(name)):
            for title, row in measure(path, Path(name), augmecon) if is_wanted(path.stem) else ():
                record(title, HEADERS[title], row)
        for row in reading(Path(name)) if is_wanted("Reading") else ():
            record("Reading", ("rows and columns", "LP", "MPS", "JSON"), row)


if __name__ == "__main__":
    main(sys.argv[1:])
