"""Floating-point methods to compare with. Each returns its seconds and its answer."""

import json
import shutil
import subprocess
import time
from pathlib import Path

import highspy
import pyscipopt
from exact_scip import exact_optimum

import rvf_exact as rvf
from rvf_exact.export.subproblem import formulate
from rvf_exact.formats.models.exact_decimals import with_names
from rvf_exact.formats.models.names import is_lp_name
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.reference.algorithm import relaxation_bound

HERE = Path(__file__).parent
SAMPLE = 30


def in_highs(model):
    """The model in HiGHS with zero gap, and its minimised objectives as the last rows."""
    highs, position = highspy.Highs(), {v: j for j, v in enumerate(model.variables)}
    for name, value in {
        "output_flag": False,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "threads": 1,
    }.items():
        highs.setOptionValue(name, value)

    def limits(item):
        return (
            sign * highspy.kHighsInf if b is None else float(b)
            for sign, b in ((-1, item.lower), (1, item.upper))
        )

    for v in model.variables:
        highs.addVar(*limits(v))
        highs.changeColIntegrality(position[v], highspy.HighsVarType(int(v.integer)))
    goals = [
        rvf.Constraint([(v, s * a) for v, a in o.terms])
        for o, s in zip(model.objectives, model.signs, strict=True)
    ]
    for row in (*model.constraints, *goals):
        highs.addRow(
            *limits(row),
            len(row.terms),
            [position[v] for v, _ in row.terms],
            [float(a) for _, a in row.terms],
        )
    first = next(k for k, goal in enumerate(goals) if goal.terms)
    for v, a in goals[first].terms:
        highs.changeColCost(position[v], float(a))
    return highs, first


def _sample(cells, count=SAMPLE):
    return [cells[i] for i in sorted({k * len(cells) // count for k in range(count)})]


def exact_replay(model, cells, folder):
    """The same on exact SCIP, less its start-up. It must give each cell's own first objective."""
    seconds, nothing = 0.0, rvf.Model([rvf.minimize(rvf.binary("x"))])
    for cell in (chosen := _sample(cells)):
        first, *levels = point = cell.interior_point()
        rows = window_rows(model, levels)
        start = time.perf_counter()
        exact_optimum(nothing, folder)
        middle = time.perf_counter()
        found = exact_optimum(model.with_constraints(rows), folder)
        seconds += max(time.perf_counter() - middle - (middle - start), 0)
        assert found == first, f"SCIP has {found} at {point}"
    return seconds * len(cells) / len(chosen)


def replay(model, cells, count=SAMPLE):
    """One ε-constraint MILP for each cell, told where it lies. A sample is extrapolated."""
    chosen = _sample(cells, count)
    seconds, answer = 0.0, []
    for cell in chosen:
        highs, first = in_highs(model)
        for k, (level, goal) in enumerate(
            zip(cell.interior_point(), model.objectives, strict=True)
        ):
            if k != first:
                limit = float(model.signs[k] * (level - goal.constant)) + 1e-6
                highs.changeRowBounds(len(model.constraints) + k, -highspy.kHighsInf, limit)
        start = time.perf_counter()
        highs.run()
        seconds += time.perf_counter() - start
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            values = zip(model.variables, highs.getSolution().col_value, strict=True)
            answer.append(model.image({v.name: x for v, x in values}))
    return seconds * len(cells) / len(chosen), answer


def augmecon_python():
    """pyaugmecon 2 needs Python 3.12, so it gets an environment of its own. None without one."""
    python = HERE / ".peers" / "augmecon2" / "bin" / "python"
    if python.exists() and not subprocess.run([python, "-c", "import pyaugmecon"]).returncode:
        return python
    for name in filter(shutil.which, ("python3.12", "python3.13", "python3.14")):
        if not subprocess.run(
            [name, "-m", "venv", python.parent.parent], capture_output=True
        ).returncode:
            install = [python, "-m", "pip", "install", "--quiet", "pyaugmecon[highs]>=2,<3"]
            return None if subprocess.run(install, capture_output=True).returncode else python
    return None


def augmecon(python, model, folder, limit):
    """The answer is None if the time runs out."""
    rvf.write(model, folder / "knapsack.json")
    command = [python, HERE / "augmecon.py", "knapsack.json", "points.json"]
    start = time.perf_counter()
    try:
        subprocess.run(command, cwd=folder, timeout=limit, check=True, capture_output=True)
    except subprocess.TimeoutExpired:
        return limit, None
    return time.perf_counter() - start, json.loads((folder / "points.json").read_text())


def bilinear(model, folder, limit):
    """The RVF Algorithm with its subproblem on SCIP. The duals get bounds, as SCIP needs."""
    model = with_names(model, is_lp_name)  # as SCIP will know them
    problem, parts, start = Problem.of(model), [], time.perf_counter()
    cap = relaxation_bound(problem, problem.relaxation()) + 1  # so that no point at U is lost
    while (left := limit - (time.perf_counter() - start)) > 0:
        (folder / "subproblem.lp").write_text(formulate(problem, parts, cap).lp_text())
        scip = pyscipopt.Model()
        scip.hideOutput()
        scip.readProblem(str(folder / "subproblem.lp"))
        variables = {v.name: v for v in scip.getVars()}
        for variable in variables.values():
            scip.chgVarLb(variable, max(variable.getLbOriginal(), -1e4))
            scip.chgVarUb(variable, min(variable.getUbOriginal(), 1e4))
        scip.setParam("limits/time", left)
        scip.setParam("limits/absgap", 1e-3)
        scip.optimize()
        if not scip.getNSols() or scip.getObjVal() <= 1e-3:
            break
        part = tuple(round(scip.getVal(variables[name])) for name in model.integer_variables)
        if part in parts:
            break
        parts.append(part)
    return time.perf_counter() - start, parts
