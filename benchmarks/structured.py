"""The benchmark's tables on textbook models: large LPs, MILPs, and runs that are stopped."""

import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
from functools import cache, partial
from pathlib import Path

import families
import peers
from timing import ROOT, timed_once

import rvf_exact as rvf
from rvf_exact.functions.result import telling_gap

SEED, LONGEST, LONGEST_OF_ALL = int(os.environ.get("RVF_SEED", "1")), 60, 180
LINEAR = [*(f"dispatch {hours}" for hours in (24, 48, 96, 168, 240)), "dispatch3 6", "capacity_72h"]
STOPPED = ["dispatch 672", "dispatch3 12", "uflp 40", "commitment 30", "lots12"]
MILPS = [
    *("lotsizing 24", "fctp 6", "scheduling 8", "gap 25", "uflp 20", "portfolio 30"),
    *("mixed_uflp_16_1", "packing_2mis100_300A", "packing_2spp100_300A"),
    *("partitioning_sppnw29", "partitioning_sppnw41", "assignment 25"),
    *("lots12", "two_wide_integers", "wide_bounds_1000"),
]
SHAPES = "bins 10", "centdian 30", "items 8", "roster 24", "scheduling 8", "assignment 25"
SHAPES += "bottleneck 15", "regression 12", "reserve 7", "ovens 11", "exams 14", "docks 7"
SMALL = ["crews_span", "port_stay", *(f"{name} {seed}" for name in SHAPES for seed in (1, 2, 3))]
RACED = [
    f"{name} {k}" for name in ("scheduling 8", "centdian 30", "roster 24") for k in (11, 12, 13)
]
BINARIES = ["seven_goals", *(f"binaries{p} 20" for p in (2, 4, 6, 8)), "decimals8 20", "rows8 20"]
LONG = ["commitment 6", "cflp 30", "portfolio 40", "lotsizing 52", "sentries 400", "storage 1500"]
UNSEEN = [
    f"{name} {seed}"
    for name in ("stations 16", "dispersion 30", "classifier 30")
    for seed in (1, 2, 3)
]
GENERATORS = {each.__name__: each for each in (rvf.assignment, rvf.knapsack, rvf.mixed_binary)}


def _binaries(kind, count, objectives, seed):
    """A knapsack; the same with 17-digit data; or profits of both signs under 30 loose rows."""
    rng, x = random.Random(seed), [rvf.binary(f"x{j}") for j in range(count)]

    def total(low, high):
        return sum((rng.uniform if kind == "decimals" else rng.randint)(low, high) * v for v in x)

    if kind == "rows":
        goals, rows = [total(-20, 80) for _ in range(objectives)], [total(0, 30) for _ in range(30)]
        return rvf.Model(map(rvf.maximize, goals), [row <= 11 * count for row in rows])
    return rvf.Model(
        [rvf.maximize(total(1, 99)) for _ in range(objectives)], [total(1, 59) <= 15 * count]
    )


def written(folder, name):
    """A family with its size and perhaps a seed, or a file of tests/faults or of the corpus."""
    family, size, seed, *_ = *name.split(), "", ""
    seed = int(seed or SEED)
    path = folder / f"{family}_{size}.lp"
    if generator := GENERATORS.get(family.removesuffix("3")):
        return rvf.write(generator(int(size), 2 + family.endswith("3"), seed), path)[0]
    if family[-1].isdigit() and family[:-1] in ("binaries", "decimals", "rows"):
        return rvf.write(_binaries(family[:-1], int(size), int(family[-1]), seed), path)[0]
    if size:
        path.write_text(families.generate(family, int(size), seed))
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


def small(path, folder, limit=30):
    """Against twice the replay and 3 seconds. CP-SAT is asked wherever the cells are points."""
    stored, other = folder / "result.json", folder / "other.json"
    seconds, _ = timed_once("solve", path, "-o", stored, "--time-limit", limit)
    result, second = rvf.read_result(stored), ""
    replayed, _ = peers.replay(result.model, result.frontier.cells)
    is_finite = all(len(cell.vertices) == 1 for cell in result.frontier)
    if is_finite and not path.name.startswith(
        ("regression", "classifier")
    ):  # whose variables are not whole
        taken, _ = timed_once(
            "solve", path, "-o", other, "--time-limit", limit, "--method", "cp-sat"
        )
        again = rvf.read_result(other)
        assert "partial" in (result.status, again.status) or again.frontier == result.frontier
        second = "unfinished" if again.status == "partial" else f"{taken:.1f}"
    is_done, target = result.status == "complete", 2 * replayed + 3
    own = f"{seconds:.1f}" if is_done else "unfinished"
    verdict = "yes" if is_done and seconds <= target else "no"
    return len(result.frontier), own, f"{replayed:.1f}", f"{target:.1f}", verdict, second


def timed(path, folder, limit=LONGEST):
    seconds, megabytes = timed_once(
        "solve", path, "-o", folder / "result.json", "--time-limit", limit
    )
    result = rvf.read_result(folder / "result.json")
    own = f"{seconds:.1f}" if result.gap is None else f"> {limit}, gap {float(result.gap):.1%}"
    return (
        result,
        seconds if result.gap is None else math.inf,
        [len(result.frontier), own, f"{megabytes:.0f}"],
    )


def listed(path, folder):
    _, seconds, row = timed(path, folder)
    return *row, "yes" if seconds < 3 else "no"


def raced(path, folder):
    """Against half the replay on exact SCIP and 1 second. SCIP must agree at each sampled cell."""
    result, seconds, row = timed(path, folder)
    if not shutil.which("scip"):
        return *row, "scip is not on the PATH", ""
    replayed = peers.exact_replay(result.model, result.frontier.cells, folder)
    return *row, f"{replayed:.1f}", "yes" if seconds <= replayed / 2 + 1 else "no"


def long(path, folder):
    result, seconds, row = timed(path, folder, LONGEST_OF_ALL * (1 + ("storage" in path.name)))
    replayed, _ = peers.replay(result.model, result.frontier.cells, count=10)
    return *row, f"{replayed:.1f}", "yes" if seconds <= replayed else "no"


def answers(path, folder):
    """Each command starts from the stored result, except that of the table."""
    stored, points = folder / "result.json", folder / "points.csv"
    solving, _ = timed_once("solve", path, "-o", stored)
    tabling, _ = timed_once("solve", path, "--table", folder / "table.csv")
    cells = rvf.read_result(stored).frontier.cells
    corners = (cell.vertices[0] for cell in cells[:: -(-len(cells) // 30)])
    points.write_text("".join(",".join(str(float(a)) for a in p) + "\n" for p in corners))
    checking, choosing = timed_once("check", stored, points)[0], timed_once("choose", stored)[0]
    return len(cells), *(f"{a:.1f}" for a in (solving, tabling, checking, choosing))


def confirmed(path, folder, limit=20):
    """The seconds that z3 takes on the result's SMT-LIB script."""
    rvf.write_smt(result := rvf.solve(rvf.read(path)), script := folder / "claims.smt2")
    command = [Path(sys.executable).parent / "z3", f"-T:{limit}", script]
    start, answer = (
        time.perf_counter(),
        subprocess.run(command, capture_output=True, text=True).stdout,
    )
    assert answer.strip() in ("unsat", "timeout")
    seconds = f"{time.perf_counter() - start:.1f}" if "unsat" in answer else f"> {limit}"
    return (
        len(result.model.variables),
        len(result.frontier),
        f"{script.stat().st_size / 1e3:.0f}",
        seconds,
    )


def stopped(path, folder, limit=2):
    stored = folder / "result.json"
    seconds, megabytes = timed_once("solve", path, "-o", stored, "--time-limit", limit)
    loading, _ = timed_once("solve", path, "--time-limit", 0)
    result = rvf.read_result(stored)
    gap = "complete" if result.gap is None else f"ε ≤ {float(result.guarantee.bound):.3g}"
    gap = f"{float(result.gap):.1%}" if telling_gap(result) is not None else gap
    gap = gap if result.frontier else "none"
    late = max(seconds - loading - limit, 0)
    return f"{loading:.1f}", f"{late:.1f}", f"{megabytes:.0f}", len(result.frontier), gap


SOLVED = "cells", "seconds", "MB", "replay", "÷ replay", "faults in replay"
COMPLETE = *SOLVED, "proving", "verifying"
STOPS = "start-up and reading", "seconds late", "MB", "cells", "gap"
TARGET = "cells", "seconds", "replay", "2 × replay + 3", "within it", "cp-sat"
SCRIPTS = (
    "depots",
    "energy",
    "knapsack 20",
    "knapsack 30",
    "knapsack3 15",
    "mixed_binary 20",
    "mixed_binary 40",
)
TABLES = {
    "Small MILPs": (TARGET, SMALL, small),
    "Small MILPs that no technique was tried on": (TARGET, UNSEEN, small),
    "Structured MILPs": (COMPLETE, MILPS, complete),
    "Large LPs": (COMPLETE, LINEAR, complete),
    "Stopped at 2 seconds": (STOPS, STOPPED, stopped),
    "Few binaries": ((*SOLVED[:3], "under 3 seconds"), BINARIES, listed),
    "Against exact SCIP": ((*SOLVED[:3], "its replay", "within half + 1"), RACED, raced),
    "Long runs": ((*SOLVED[:4], "within it"), LONG, long),
    "Using a large result": (
        ("cells", "solve", "solve with a table", "check of 30 points", "choose"),
        ["dispatch 168", "two_wide_integers"],
        answers,
    ),
    "SMT-LIB scripts": (("variables", "cells", "kB", "z3"), SCRIPTS, confirmed),
}
