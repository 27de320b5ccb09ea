"""The times of sensitivity and of judging cuts, and what real solvers' prices and cuts are worth.

    ./run python benchmarks/sensitivity.py [times] [prices] [cuts]

Gurobi, GLPK's glpsol and mpi-sppy are used where they are installed.
"""

import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import highspy
import numpy as np

import rvf_exact as rvf


def degenerate(seed):
    """A transport problem whose partial sums tie, or many rows through one vertex."""
    rng = random.Random(seed)
    unit = rng.choice([1, Fraction(1, 10)])
    if seed % 2:
        size = rng.randint(3, 6)
        x = [[rvf.continuous(f"x{i}_{j}") for j in range(size)] for i in range(size)]
        amounts = [unit * rng.choice([10, 10, 20, 30]) for _ in x]
        rows = [sum(row) <= a for row, a in zip(x, amounts, strict=True)]
        rows += [sum(c) == a for c, a in zip(zip(*x, strict=True), amounts[::-1], strict=True)]
        cost = sum(unit * rng.randint(1, 40) * v for row in x for v in row)
        return rvf.Model([rvf.minimize(cost)], rows)
    x = [rvf.continuous(f"x{j}", 0, 9) for j in range(rng.randint(2, 6))]
    vertex, rows, gain = [rng.randint(0, 4) for _ in x], [], 0
    for _ in range(len(x) + rng.randint(1, 4)):
        entries = [unit * rng.randint(-3, 7) or unit for _ in x]
        total, level = (sum(map(Fraction.__mul__, map(Fraction, entries), vertex)), rng.random())
        left = sum(a * v for a, v in zip(entries, x, strict=True))
        rows.append(left <= total if level < 0.5 else -left >= -total - (level > 0.85))
        gain += rng.randint(0, 3) * left
    return rvf.Model([rvf.maximize(gain + x[0] / 4) if seed % 4 else rvf.minimize(-gain)], rows)


def highs_report(path):
    """The prices, each binding row's range, and each variable's value and range of costs."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    lp, found, ranging = highs.getLp(), highs.getSolution(), highs.getRanging()[1]
    ends = zip(ranging.row_bound_dn.value_, ranging.row_bound_up.value_, strict=True)
    rows = zip(lp.row_names_, ends, highs.getBasis().row_status, strict=True)
    costs = zip(
        found.col_value, ranging.col_cost_dn.value_, ranging.col_cost_up.value_, strict=False
    )
    return (
        dict(zip(lp.row_names_, found.row_dual, strict=True)),
        {name: ends for name, ends, state in rows if state != highspy.HighsBasisStatus.kBasic},
        dict(zip(lp.col_names_, costs, strict=True)),
    )


def gurobi_report(path):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as lp:
        lp.optimize()
        return (
            {r.ConstrName: r.Pi for r in lp.getConstrs()},
            {r.ConstrName: (r.SARHSLow, r.SARHSUp) for r in lp.getConstrs() if r.CBasis},
            {v.VarName: (v.X, v.SAObjLow, v.SAObjUp) for v in lp.getVars()},
        )


def glpk_report(path):
    """All from its printed report, which has five decimals and a dot for 0."""
    out = path.with_suffix(".txt")
    subprocess.run(["glpsol", "--lp", path, "--ranges", out], capture_output=True, check=True)
    prices, rows, costs = {}, {}, {}
    for page in out.read_text().split("SENSITIVITY ANALYSIS REPORT"):
        for name, state, *lines in re.findall(
            r"^ +\d+ (\S+) +([BN][SLUF]) +(.*)\n(.*)", page, re.M
        ):
            top, bottom = (
                [0.0 if a == "." else float(a) for a in line.split()[:count]]
                for line, count in zip(lines, (5, 4), strict=True)
            )
            if "Row name" not in page:
                costs[name] = top[0], top[4], bottom[3]
                continue
            prices[name] = bottom[0]
            rows |= {name: (top[3], bottom[2])} if state != "BS" else {}
    return prices, rows, costs


SOLVERS = {
    "HiGHS": (highs_report, True),
    "Gurobi": (gurobi_report, bool(find_spec("gurobipy"))),
    "GLPK": (glpk_report, bool(shutil.which("glpsol"))),
}


def _compared(own, true):
    if np.allclose(own, true := [*map(float, true)], rtol=1e-4, atol=1e-4):
        return "equal"
    slack = [1e-4 * (1 + min(abs(a), 1e9)) for a in true]
    return "narrower" if true[0] - slack[0] <= own[0] and own[1] <= true[1] + slack[1] else "wider"


def tally(solver, models, folder):
    """A row's true range is that in which the solver's own price is the slope."""
    counts = Counter()
    for model in models:
        prices, rows, costs = SOLVERS[solver][0](rvf.write(model, folder / "model.lp")[0])
        counts["passed" if rvf.check(model, prices, kind="prices").ok else "failed"] += 1
        true = rvf.sensitivity(model)
        for row in (row for row in true.rows if row.name in rows):
            sides = (row.left, row.low), (row.right, row.high)
            is_near = [np.isclose(float(a), prices[row.name], 1e-4, 1e-4) for a, _ in sides]
            ends = [end if near else row.rhs for near, (_, end) in zip(is_near, sides, strict=True)]
            counts["row", _compared(rows[row.name], ends)] += 1
            counts["kinks"] += row.left != row.right
        if all(np.isclose(costs[c.name][0], float(c.value), 1e-4, 1e-4) for c in true.costs):
            for c in true.costs:
                counts["cost", _compared(costs[c.name][1:], (c.low, c.high))] += 1
    return counts


def prices(folder):
    header = "solver", "LPs passed", "failed", "binding rows at a kink"
    header += tuple(f"{k} ranges: equal, narrower, wider" for k in ("row", "cost"))
    for solver, (_, is_there) in SOLVERS.items():
        if not is_there:
            print(f"{solver} is not installed")
            continue
        c = tally(solver, map(degenerate, range(300)), folder)
        ranges = (
            ", ".join(str(c[k, w]) for w in ("equal", "narrower", "wider")) for k in ("row", "cost")
        )
        record(
            "Real solvers' prices", header, [solver, c["passed"], c["failed"], c["kinks"], *ranges]
        )


def times(folder):
    header = "model", "what", "seconds", "target"
    for name in ("dispatch 24", "lotsizing 12"):
        seconds, _ = timed_once("sensitivity", written(folder, name))
        record("Sensitivity and cuts", header, [name, "the whole report", f"{seconds:.1f}", 10])
    model, rng, names = model_of("cflp 8"), random.Random(0), ["demand0", "demand1", "demand2"]
    highs, lines = peers.in_highs(model.relaxed())[0], [",".join(["intercept", *names])]
    rows = [[row.name for row in model.constraints].index(name) for name in names]
    for _ in range(100):  # Benders cuts, at random demands
        for row, a in zip(rows, point := [rng.uniform(0, 60) for _ in rows], strict=True):
            highs.changeRowBounds(row, a, a)
        highs.run()
        slopes = np.array(highs.getSolution().row_dual)[rows]
        lines.append(",".join(map(str, [highs.getObjectiveValue() - slopes @ point, *slopes])))
    (cuts := folder / "cuts.csv").write_text("\n".join(lines))
    vary = [word for name in names for word in ("--vary", f"{name}=0:60")]
    seconds, _ = timed_once("check", written(folder, "cflp 8"), cuts, *vary)
    record(
        "Sensitivity and cuts", header, ["cflp 8", "100 cuts in 3 demands", f"{seconds:.1f}", 30]
    )


def _recourse(seed, scenario, is_integer):
    """Sizes are bought first. Then a demand is met from them, in lots, or at a penalty."""
    rng, rows, cost = random.Random(seed), [], 0
    sizes = [rvf.continuous(f"size{i}", 0, 60) for i in range(3)]
    made = [rvf.continuous(f"made{i}") for i in range(3)]
    for i in range(3):
        lots = (rvf.integer if is_integer else rvf.continuous)(f"lots{i}", 0, 20)
        rows += [made[i] <= sizes[i] * Fraction(rng.randint(6, 12), 10), made[i] <= 7 * lots]
        cost += Fraction(rng.randint(10, 50), 10) * made[i] + rng.randint(3, 11) * lots
    demand, short = random.Random(100 * seed + scenario).randint(20, 110), rvf.continuous("short")
    return rvf.Model([rvf.minimize(cost + 17 * short)], [*rows, sum(made) + short >= demand])


def l_shaped(seed, is_integer, count=4):
    """Each scenario's recourse, with the cuts that mpi-sppy gives for it."""
    import pyomo.environ as pyo
    from mpisppy.opt.lshaped import LShapedMethod
    from mpisppy.utils.sputils import attach_root_node
    from pyomo.repn import generate_standard_repn

    models, names = (
        [_recourse(seed, s, is_integer) for s in range(count)],
        ["size0", "size1", "size2"],
    )

    def scenario(name):
        block = models[int(name[4:])].to_pyomo()
        sizes = [block.x[each] for each in names]
        (goal,) = block.obj_list.values()
        first, second = 2 * sum(sizes), goal.expr
        block.del_component(block.obj_list)
        block.cost = pyo.Objective(expr=first + second)
        attach_root_node(block, first, sizes)
        block._mpisppy_probability = 1 / count
        return block

    scenarios = [f"scen{s}" for s in range(count)]
    options = {"root_solver": "gurobi_persistent", "sp_solver": "gurobi_persistent"}
    options |= {"valid_eta_lb": dict.fromkeys(scenarios, 0), "max_iter": 50, "verbose": False}
    (method := LShapedMethod(options, scenarios, scenario)).lshaped_algorithm()
    cuts = [[] for _ in models]
    for row in method.root.bender.cuts.values():  # each is body <= upper, with -eta in the body
        linear = generate_standard_repn(row.body - row.upper)
        entries = dict(zip(map(id, linear.linear_vars), linear.linear_coefs, strict=True))
        for own, eta in zip(cuts, method.root.eta.values(), strict=True):
            if id(eta) in entries:
                terms = linear.constant, *(entries.get(id(v), 0) for v in method.root_vars)
                own.append([-a * count / entries[id(eta)] for a in terms])
    return zip(models, cuts, strict=True)


def cuts(_):
    if not (find_spec("mpisppy") and find_spec("gurobipy")):
        return print("mpi-sppy or Gurobi is not installed")
    for is_integer in (False, True):
        counts, vary = Counter(), [f"size{i}=0:60" for i in range(3)]
        for model, own in (pair for seed in range(10) for pair in l_shaped(seed, is_integer)):
            counts.update(c.verdict for c in rvf.check(model, own, kind="cuts", vary=vary).cuts)
        row = [
            "integer" if is_integer else "linear",
            *(counts[w] for w in ("tight", "valid", "invalid")),
        ]
        record(
            "mpi-sppy's L-shaped cuts", ("recourse", "tight", "valid with slack", "invalid"), row
        )
    return None


if __name__ == "__main__":
    import peers
    from structured import model_of, written
    from timing import record, timed_once

    with tempfile.TemporaryDirectory() as scratch:
        for table in (times, prices, cuts):
            if table.__name__ in (sys.argv[1:] or [table.__name__]):
                table(Path(scratch))
