"""Functions of right-hand sides against a sweep of cold HiGHS solves, and against PPOPT.

    ./run python benchmarks/functions.py [PATTERN ...]

Each parameter runs from 0 to twice the row's own right-hand side. A row marked = is made an
equation.
"""

import multiprocessing
import sys
import tempfile
import time
from dataclasses import replace
from fnmatch import fnmatch
from importlib.util import find_spec
from itertools import product
from pathlib import Path

import highspy
import numpy as np
import peers
from structured import model_of
from timing import record, timed_once

import rvf_exact as rvf

CASES = [
    *(("lotsizing 24", rows) for rows in ("balance5", "balance5 balance6")),
    *(("knapsack 40", rows) for rows in ("c0", "=c0")),
    *(("commitment 3", rows) for rows in ("load12", "up0_7", "load12 load13")),
    *(("cflp 8", rows) for rows in ("demand0", "demand0 demand1")),
    *(("fctp 4", rows) for rows in ("demand0", "supply0", "demand0 demand1", "supply0 supply1")),
    *(("gap 12", rows) for rows in ("agent0", "job0", "=agent0", "agent0 agent1")),
]
HEADER = (
    "model and rows",
    "pieces",
    "seconds",
    "sweep",
    "within sweep + 3",
    "sweep differs",
    "PPOPT",
)
LONGEST, PPOPT_SECONDS = 60, 20


def posed(name, rows):
    model, vary = model_of(name), {}
    for text in rows.split():
        own = next(row for row in model.constraints if row.name == text.lstrip("="))
        side = own.lower if own.upper is None else own.upper
        new = replace(own, lower=side) if text.startswith("=") else own
        changed = (new if row is own else row for row in model.constraints)
        model, vary[own.name] = rvf.Model(model.objectives[:1], changed, model.variables), 2 * side
    return model, vary


def sweep(model, vary):
    """Its seconds, and its value at each point of the grid."""
    highs, values, seconds = peers.in_highs(model)[0], {}, 0
    count, rows = 100 if len(vary) == 1 else 30, [row.name for row in model.constraints]
    for point in product(*([top * k / (count - 1) for k in range(count)] for top in vary.values())):
        for name, a in zip(vary, map(float, point), strict=True):
            row = model.constraints[rows.index(name)]
            ends = (-np.inf if row.lower is None else a), (np.inf if row.upper is None else a)
            highs.changeRowBounds(rows.index(name), *ends)
        highs.clearSolver()
        start = time.perf_counter()
        highs.run()
        seconds += time.perf_counter() - start
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values[point] = model.signs[0] * (highs.getObjectiveValue() if is_solved else np.inf)
    return seconds, values


def _ppopt(model, vary):
    from ppopt.mp_solvers.solve_mpmiqp import solve_mpmiqp
    from ppopt.mpmilp_program import MPMILP_Program

    m, names = model.to_matrices(), [row.name for row in model.constraints]
    moves = np.array([[float(name == own) for own in vary] for name in names])
    rows, moves = (
        np.vstack([m["rows"], np.eye(len(m["lower"]))]),
        np.vstack([moves, np.zeros((len(m["lower"]), len(vary)))]),
    )
    low, high = np.append(m["row_lower"], m["lower"]), np.append(m["row_upper"], m["upper"])
    is_equal, is_real = low == high, np.append(np.ones(len(names), bool), ~m["integer"])
    sides = [(1, high, is_equal), (1, high, ~is_equal), (-1, low, ~is_equal)]
    kept = [(sign, ends, chosen & is_real & np.isfinite(ends)) for sign, ends, chosen in sides]
    a, f = (np.vstack([sign * each[chosen] for sign, _, chosen in kept]) for each in (rows, moves))
    b = np.concatenate([sign * ends[chosen] for sign, ends, chosen in kept]) * ~f.any(1)
    box = (
        np.vstack([np.eye(len(vary)), -np.eye(len(vary))]),
        np.array([*map(float, vary.values()), *[0] * len(vary)])[:, None],
    )
    costs = model.signs[0] * m["objectives"][0][:, None]
    data = a, b[:, None], costs, np.zeros((len(costs), len(vary))), *box, f
    equations = [*range(kept[0][2].sum())]
    solve_mpmiqp(
        MPMILP_Program(*data, m["integer"].nonzero()[0].tolist(), equality_indices=equations),
        num_cores=1,
    )


def ppopt(model, vary):
    if find_spec("ppopt") is None:
        return "not installed"
    child, start = (
        multiprocessing.get_context("spawn").Process(target=_ppopt, args=(model, vary)),
        time.perf_counter(),
    )
    child.start()
    child.join(PPOPT_SECONDS)
    outcome = {None: f"over {PPOPT_SECONDS}", 0: f"{time.perf_counter() - start:.1f}"}
    text = outcome.get(child.exitcode, "raises")
    child.kill()
    return text


def measured(name, rows, folder):
    model, vary = posed(name, rows)
    (path,), stored = rvf.write(model, folder / "model.json"), folder / "function.json"
    options = [word for row, top in vary.items() for word in ("--vary", f"{row}=0:{top}")]
    seconds, _ = timed_once("function", path, *options, "-o", stored, "--time-limit", LONGEST)
    found, (swept, values) = rvf.read_function(stored), sweep(model, vary)
    if found.status == "partial":
        return "", f"over {LONGEST}", f"{swept:.1f}", "no", "", ppopt(model, vary)
    wrong = sum(not np.isclose(float(found(point)), a, rtol=1e-6) for point, a in values.items())
    verdict = "yes" if seconds <= swept + 3 else "no"
    return len(found.pieces), f"{seconds:.1f}", f"{swept:.1f}", verdict, wrong, ppopt(model, vary)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name, rows in CASES:
            if any(fnmatch(f"{name}: {rows}", pattern) for pattern in sys.argv[1:] or "*"):
                record(
                    "Functions", HEADER, [f"{name}: {rows}", *measured(name, rows, Path(scratch))]
                )
