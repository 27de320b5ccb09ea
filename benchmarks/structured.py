"""The benchmark's tables on textbook models: large LPs, MILPs, and runs that are stopped."""

import os
import tempfile
import timeit
from functools import cache, partial
from pathlib import Path

import families
import peers
from timing import ROOT, timed_once

import rvf_exact as rvf
from rvf_exact.functions.result import telling_gap

SEED, LONGEST = int(os.environ.get("RVF_SEED", "1")), 60
LINEAR = [*(f"dispatch {hours}" for hours in (24, 48, 96, 168, 240)), "dispatch3 6", "capacity_72h"]
STOPPED = ["dispatch 672", "dispatch3 12", "uflp 40", "commitment 30", "lots12"]
MILPS = [
    *("lotsizing 24", "fctp 6", "scheduling 8", "gap 25", "uflp 20", "portfolio 30"),
    *("mixed_uflp_16_1", "packing_2mis100_300A", "packing_2spp100_300A"),
    *("partitioning_sppnw29", "partitioning_sppnw41", "assignment 25"),
    *("lots12", "two_wide_integers", "wide_bounds_1000"),
]
ANYTIME = ["commitment 6", "cflp 30", "portfolio 40", "lotsizing 52"]
ANYTIME_SECONDS = 20
GENERATORS = {each.__name__: each for each in (rvf.assignment, rvf.knapsack, rvf.mixed_binary)}


def written(folder, name):
    """A family with its size, or a file of tests/faults or of the corpus, if it is there."""
    family, _, size = name.partition(" ")
    path = folder / f"{family}_{size}.lp"
    if generator := GENERATORS.get(family.removesuffix("3")):
        return rvf.write(generator(int(size), 2 + family.endswith("3"), SEED), path)[0]
    if size:
        path.write_text(families.generate(family, int(size), SEED))
        return path
    corpus = Path(os.environ.get("RVF_CORPUS", ""))
    places = ROOT / "tests" / "faults", corpus / "structured", corpus / "mixed"
    return next((path for place in places if (path := place / f"{name}.lp").exists()), None)


@cache
def model_of(name):
    with tempfile.TemporaryDirectory() as folder:
        return rvf.read(written(Path(folder), name))


def complete(path, folder):
    """One run of each command, since these take long."""
    stored, proof = folder / "result.json", folder / "proof"
    seconds, megabytes = timed_once("solve", path, "-o", stored, "--time-limit", LONGEST)
    result = rvf.read_result(stored)
    row = [len(result.frontier), f"{seconds:.1f}", f"{megabytes:.0f}"]
    replayed, answer = peers.replay(result.model, result.frontier.cells)
    row += [f"{replayed:.1f}", f"{seconds / replayed:.2f}" if replayed >= 0.5 else ""]
    if result.status == "partial":
        return [*row[:-1], f"unfinished, gap {float(result.gap):.1%}", "", "", ""]
    row.append(sum(f.kind != "missing" for f in rvf.check(result, answer, rel_tol=1e-6).findings))
    proving = timeit.timeit(partial(rvf.write_certificate, result, proof), number=1)
    return [*row, f"{proving:.1f}", f"{timed_once('verify', path, stored, proof)[0]:.1f}"]


def stopped(path, folder, limit=2):
    stored = folder / "result.json"
    seconds, megabytes = timed_once("solve", path, "-o", stored, "--time-limit", limit)
    loading, _ = timed_once("solve", path, "--time-limit", 0)
    result = rvf.read_result(stored)
    gap = "complete" if result.gap is None else f"ε ≤ {float(result.guarantee.bound):.3g}"
    gap = f"{float(result.gap):.1%}" if telling_gap(result) is not None else gap
    late = max(seconds - loading - limit, 0)
    return f"{loading:.1f}", f"{late:.1f}", f"{megabytes:.0f}", len(result.frontier), gap


SOLVED = "cells", "seconds", "MB", "replay", "÷ replay", "faults in replay"
COMPLETE = *SOLVED, "proving", "verifying"
STOPS = "start-up and reading", "seconds late", "MB", "cells", "gap"
TABLES = {
    "linear": (COMPLETE, LINEAR, complete),
    "stopped": (STOPS, STOPPED, stopped),
    "milps": (COMPLETE, MILPS, complete),
    "anytime": (STOPS, ANYTIME, partial(stopped, limit=ANYTIME_SECONDS)),
}
