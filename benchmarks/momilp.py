"""Run the solver momilp, unchanged, from a checkout of its repository."""

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from rvf_exact.children import in_child

APP = Path("src", "apps", "momilp_solver")
# momilp indexes tupledict.values(), which was a list in the gurobipy of its day.
LAUNCHER = """
import gurobipy, runpy, sys
sys.dont_write_bytecode = True
gurobipy.tupledict.values = lambda self: list(dict.values(self))
sys.path.insert(0, sys.argv.pop(1))
runpy.run_path(sys.argv.pop(1), run_name="__main__")
"""


def run(checkout, model, path, out, *options, seconds=None):
    """Write its frontier of the model in ``path`` to ``out``. Raises what subprocess raises."""
    goals = enumerate(model.objectives)
    discrete = [str(k) for k, goal in goals if all(v.integer for v, _ in goal.terms)]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(path, Path(folder, "model.lp"))
        command = [sys.executable, "-c", LAUNCHER, checkout.resolve(), checkout.resolve() / APP]
        command += ["-d", ", ".join(discrete), "-m", ".", "-w", ".", "-s", "gurobi", "-n", "1"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        limits = {"timeout": seconds, "cwd": folder, "check": True}
        in_child(partial(subprocess.run, [*command, *options], **quiet, **limits))
        shutil.copy(Path(folder, "model_nds.csv"), out)
