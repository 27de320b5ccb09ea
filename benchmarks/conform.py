"""Install real solvers, and run ``conform`` on each. It prints the table of docs/solvers.md.

    ./run python benchmarks/conform.py [PEER ...] [--count 40] [--out scorecards]

A peer whose pins may clash gets a folder of its own under benchmarks/.peers, which comes first on
its path. Bensolve compiles against GLPK's headers. momilp and the paper's script each need a
checkout, which RVF_MOMILP and RVF_PAPER name.
"""

import argparse
import importlib
import json
import os
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from timing import ROOT, line

import rvf_exact as rvf
from rvf_exact.testing.scorecard import COUNTS, scorecard_document

INTEGER = {"max_continuous": 0}
HEURISTIC = {"promise": "feasible", "bounded": True, **INTEGER}
SLOW = {"cells": (0, 12), "timeout": 3}
# For each run: its adapter, its package, what is installed apart, and the options of conform.
PEERS = {
    "gurobi": ("gurobi", "gurobipy", [], {"promise": "lexicographic"}),
    "cplex": ("cplex", "cplex", [], {"promise": "lexicographic"}),
    "highs": ("highs", "highspy", [], {"promise": "lexicographic"}),
    "z3": ("z3", "z3-solver", [], {"exclude": ["hundreds", "thousands"], "timeout": 3, **INTEGER}),
    "nsga2": ("nsga2", "pymoo", [], HEURISTIC),
    "platypus": ("platypus", "platypus-opt", ["platypus-opt==1.4.1"], HEURISTIC),
    "bensolve": (
        "bensolve",
        "benpy",
        ["benpy==1.0.3"],
        {"promise": "extreme", "max_integers": 0, "faces": True},
    ),
    "pyaugmecon": (
        "pyaugmecon",
        "pyaugmecon",
        ["pyaugmecon==1.0.8", "numpy<2"],
        {"whole_objectives": True, **INTEGER, **SLOW},
    ),
    "momilp": (
        "momilp",
        "gurobipy",
        [],
        {"rel_tol": "1e-4", "bounded": True, "constant_objectives": False, **SLOW, "timeout": 1},
    ),
    "ppopt": (
        "ppopt",
        "ppopt",
        ["ppopt==1.6.12"],
        {"objectives": 2, "bounded": True, "variables": (0, 6), "timeout": 3},
    ),
    "paper": (
        "paper",
        "pulp",
        [],
        {"binary": True, "whole_objectives": True, **SLOW, "exclude": ["infeasible"]},
    ),
}


def run_here(name, count, out):
    """The solver is imported once, and each model gets a fork of this process."""
    adapter, package, _, options = PEERS[name]
    solve = importlib.import_module(f"adapters.for_{adapter}").solve
    if name == "ppopt":  # it compiles on first use, which each fork would do again
        with suppress(SystemExit):
            solve(rvf.Model([rvf.minimize(x := rvf.continuous("x", upper=1)), rvf.maximize(x)]))
    card = rvf.conform(solve, count=count, out=out, **options)
    (out / "card.json").write_text(json.dumps(scorecard_document(card), indent=1))
    scores = [[s for s in card.families if s.strains == strains] for strains in (False, True)]
    counts = (
        " / ".join(str(sum(getattr(s, word) for s in each)) for word in COUNTS) for each in scores
    )
    print(line((name, f"{package} {version(package)}", card.promise, *counts)), flush=True)


def run_apart(name, count, out):
    """Its row, which may say why it could not be run."""
    folder, steps = ROOT / "benchmarks" / ".peers" / name, []
    if (pins := PEERS[name][2]) and not folder.exists():
        steps.append([sys.executable, "-m", "pip", "install", "-q", "--target", folder, *pins])
    steps.append([sys.executable, __file__, name, "--count", str(count), "--out", out, "--here"])
    path = os.pathsep.join([str(folder), *filter(None, [os.environ.get("PYTHONPATH")])])
    for step in steps:
        done = subprocess.run(
            step, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True
        )
        if done.returncode:
            return line((name, "not run: " + done.stderr.strip().rpartition("\n")[2]))
    return done.stdout.strip().rpartition("\n")[2]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peers", nargs="*", help=", ".join(PEERS))
    parser.add_argument("--count", type=int, default=40, help="random models for each")
    parser.add_argument("--out", type=Path, default=Path("scorecards"))
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := {*options.peers} - {*PEERS}:
        parser.error(f"no peer is named {', '.join(unknown)}")
    if options.here:
        run_here(options.peers[0], options.count, options.out.resolve() / options.peers[0])
        return
    print(line(("peer", "version", "promise", " / ".join(COUNTS), "the same, under strain")))
    print(line(["---"] * 5))
    for name in options.peers or PEERS:
        print(run_apart(name, options.count, options.out), flush=True)


if __name__ == "__main__":
    main()
