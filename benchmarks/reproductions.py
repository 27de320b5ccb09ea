"""The faults of docs/solvers.md again, through each peer's own interface.

PYTHONPATH=benchmarks/.peers/PEER ./run python benchmarks/reproductions.py PEER
"""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np


def pyaugmecon():
    import pyomo.environ as pe
    from pyaugmecon import PyAugmecon

    def choose(points, count=1, **options):
        """One of some points, with every objective minimised."""
        m = pe.ConcreteModel()
        m.x = pe.Var(range(len(points)), within=pe.Binary, initialize=0)
        m.one, m.obj_list = pe.Constraint(expr=sum(m.x.values()) == count), pe.ObjectiveList()
        for values in zip(*points, strict=True):
            m.obj_list.add(sum(a * m.x[j] for j, a in enumerate(values))).deactivate()
        options |= {"grid_points": 13, "cpu_count": 1, "output_excel": False}
        with contextlib.redirect_stdout(io.StringIO()):
            (solver := PyAugmecon(m, options)).solve()
        return sorted(tuple(map(float, point)) for point in solver.get_pareto_solutions())

    points = (0, 3, 1), (2, 1, 2), (1, 2, 3)
    print("all three of", points, "are nondominated; found", choose(points))
    print("with the nadir given:", choose(points, nadir_points=[-3, -3]))
    try:
        print(choose([(0, 0), (1, 1)]))
    except IndexError as error:
        print("a frontier of one point: IndexError:", error)
    try:
        print(choose([(0, 1), (1, 0)], count=3))
    except IndexError as error:
        print("an infeasible model: IndexError:", error)


def ppopt():
    from ppopt.mp_solvers.solve_mpmiqp import solve_mpmiqp
    from ppopt.mpmilp_program import MPMILP_Program

    def value(costs, rows, limited, at, **options):
        """One binary and then one variable in [0, 1]. A row is its entries and its upper side."""
        data = np.array([*rows, [0, 1, 1], [0, -1, 0], [*limited, 0]], float)
        f, box = np.eye(len(data))[:, -1:], (np.array([[1.0], [-1.0]]), np.array([[5.0], [5.0]]))
        costs = np.array(costs, float)[:, None]
        program = MPMILP_Program(data[:, :2], data[:, 2:], costs, np.zeros((2, 1)), *box, f, [0])
        return solve_mpmiqp(program, num_cores=1, **options).evaluate_objective(np.array([[at]]))

    for options in ({}, {"reduce_overlap": False}):
        found = value([1, -3], [], [-1, 2], 1.5, **options)
        print("min n - 3x with 2x - n <= 1.5 is -2.25; found", found, options)
    print("min n with 2n >= 1 is 1; found", value([1, 0], [[-2, 0, -1]], [0, 1], 0.5))


def bensolve():
    import benpy

    def vertices(costs, rows, lower, upper):
        """Every variable is in [0, 1]."""
        p = benpy.vlpProblem()
        p.P, p.B, p.a, p.b = (np.array(a, float) for a in (costs, rows, lower, upper))
        p.l, p.s = np.zeros(len(costs[0])), np.ones(len(costs[0]))
        p.options = p.default_options | {"message_level": 0}
        found = benpy.solve(p).Primal
        return np.array(found.vertex_value)[np.array(found.vertex_type) == 1].tolist()

    found = vertices([[0, 68359], [0.00008, 0.00004]], [[1, 1]], [1], [np.inf])
    print("the vertices are (0, 0.00008) and (68359, 0.00004); found", found)
    costs = [[59, 13, 44, 2, 14, 14, 58, 6, 19, 23], [7, 68, 41, 71, 58, 62, 8, 56, 44, 66]]
    rows = [[1] * 10, [24, 21, 19, 19, 6, 8, 24, 23, 20, 20]]
    for unit in (1, 1e-5):
        found = vertices(np.array(costs) * unit, rows, [4, -np.inf], [4, 60])
        print(f"with costs in units of {unit}, it finds {len(found)} vertices")
    for _ in range(50):  # it does not crash every time
        print("x + y >= 3 is infeasible, and it may crash now", flush=True)
        vertices(np.eye(2), [[1, 1]], [3], [np.inf])


def cplex():
    import cplex

    cents = (
        [770821, 770838, 770832, 770855, 770854, 770842, 770817, 770819],
        [295452, 295436, 295436, 295408, 295425, 295421, 295462, 295469],
    )
    costs, columns = np.array(cents) / 100, [*range(8)]
    for presolve in (1, 0):
        with cplex.Cplex() as c:
            c.set_results_stream(None), c.set_log_stream(None)
            c.variables.add(types="B" * 8)
            rows = [(columns, [1] * 8), (columns, [7, 23, 21, 13, 16, 12, 10, 25])]
            c.linear_constraints.add(rows, "EL", [4, 60])
            c.multiobj.set_num(2)
            for k, cost in enumerate(costs):
                c.multiobj.set_definition(k, (columns, cost.tolist()), 0.0, 1.0, 2 - k, 0.0, 0.0)
            c.parameters.mip.tolerances.mipgap.set(0)
            c.parameters.mip.tolerances.absmipgap.set(0)
            c.parameters.preprocessing.presolve.set(presolve)
            c.solve()
            found = round(costs[0] @ c.solution.get_values(), 2)
        print(f"the first objective's least is 30832.99; found {found}, with {presolve=}")


def highs():
    import highspy

    costs = np.array([[3, 0, -1, 2, -3], [-2, 2, 1, 1, 6]], float)
    for tolerance in (1e-9, 1e-6):
        h = highspy.Highs()
        h.setOptionValue("output_flag", False)
        h.setOptionValue("blend_multi_objectives", False)
        h.setOptionValue("mip_rel_gap", 0.0), h.setOptionValue("mip_abs_gap", 0.0)
        h.setOptionValue("mip_feasibility_tolerance", tolerance)
        a, b, c = (h.addIntegral(0, 2) for _ in range(3))
        x, y = h.addVariable(0, 2), h.addVariable(0, 3)
        h.addConstr(a + b - 2 * c - x - y == -3), h.addConstr(-2 * a + b - c + 2 * y <= 0)
        for k, cost in enumerate(costs):
            goal = highspy.HighsLinearObjective()
            goal.coefficients, goal.priority, goal.weight = cost, 2 - k, 1
            goal.offset = goal.abs_tolerance = goal.rel_tolerance = 0
            h.addLinearObjective(goal)
        h.run()
        found = (costs @ h.getSolution().col_value).tolist()
        print(f"the optimum is (-2, 4); found {found}, with {tolerance=}")


def paper():
    """A copy of its script, with our data after its own."""
    import pulp

    script = (Path(os.environ["RVF_PAPER"]) / "RVF_IP_LinearVersion.py").read_text()
    os.environ["PATH"] += os.pathsep + str(Path(pulp.PULP_CBC_CMD().path).parent)

    def frontier(first, *others):
        """Every variable is binary. The slack is in the one row, which cuts nothing off."""
        n = len(first)
        entries = {(k, j): a for k, row in enumerate(others) for j, a in enumerate([*row, 0])}
        data = f"""
numVars, numIntVars, numConsFixed, numConsVar = {n + 1}, {n}, 1, {len(others)}
INTVARS, SLACKVARS = range({n}), range({n}, {n + 1})
CONSVARRHS, CONSFIXEDRHS = range({len(others)}), range(1)
OBJ, MAT = {[*first, 0]}, {entries}
MATFixed, RHS = {{(0, j): 1 for j in range({n + 1})}}, {{0: {n}}}
"""
        Path("script.py").write_text(script.replace("\nlistTemp =", data + "listTemp =", 1))
        subprocess.run([sys.executable, "script.py"], check=True, timeout=30)
        return Path("Results_IP_Linear.txt").read_text().splitlines()[0]

    print("(0, 0, 0) and (0, 1, -1) are nondominated; found", frontier([0], [1], [-1]))
    print("(0, -1) and (2, -2) are nondominated; found", frontier([0, 2], [-1, -1]))


def momilp():
    """Its own program, on LP files laid out as its models with two objectives are."""
    from momilp import APP, LAUNCHER

    root = Path(os.environ["RVF_MOMILP"])

    def frontier(first, second, rest, discrete="0"):
        goals = enumerate(("", first, second))
        heads = (f" z_{k}: Priority={3 - k} Weight=1 AbsTol=0 RelTol=0\n  {g}\n" for k, g in goals)
        Path("m.lp").write_text(
            f"Maximize multi-objectives\n{''.join(heads)}Subject To\n{rest}\nEnd\n"
        )
        command = [sys.executable, "-c", LAUNCHER, root, root / APP]
        command += ["-d", discrete, "-m", ".", "-w", ".", "-s", "gurobi", "-n", "1"]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=30)
        except subprocess.TimeoutExpired:
            return "no answer in 30 s"
        return (
            done.stderr.split("\n")[-2]
            if done.returncode
            else Path("m_nds.csv").read_text().split()
        )

    rest = "n - 3 x - 2 y <= -1\nBounds\n x <= 1\n y <= 1\nBinaries\n n"
    print("(0, -1/3) is nondominated; found", frontier("n + y", "- x - y", rest))
    rest = "2 x - y <= 1\n n >= 1\nBounds\n x <= 1\n y <= 1\nBinaries\n n"
    print("(0, 0) is nondominated; found", frontier("- x - y", "2 x", rest))
    print("one segment:", frontier("x", "- x", "n >= 0\nBounds\n x <= 1\nBinaries\n n"))
    rest = "Bounds\n m <= 2\nBinaries\n n\nGenerals\n m"
    print("four points:", frontier("3 n - 3 m", "- 2 n + 4 m", rest, "0, 1, 2"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # for their logs
        peers = cplex, highs, bensolve, pyaugmecon, momilp, ppopt, paper
        {peer.__name__: peer for peer in peers}[sys.argv[1]]()
