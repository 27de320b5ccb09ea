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

    def choose(points, **options):
        """One of some points, with every objective minimised."""
        m = pe.ConcreteModel()
        m.x = pe.Var(range(len(points)), within=pe.Binary)
        m.one, m.obj_list = pe.Constraint(expr=sum(m.x.values()) == 1), pe.ObjectiveList()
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

    def vertices(costs, least):
        p, count = benpy.vlpProblem(), len(costs[0])
        p.B, p.a, p.P = np.ones((1, count)), np.array([least], float), np.array(costs, float)
        p.l, p.s, p.options = (
            np.zeros(count),
            np.ones(count),
            p.default_options | {"message_level": 0},
        )
        found = benpy.solve(p).Primal
        print(np.array(found.vertex_value)[np.array(found.vertex_type) == 1].tolist(), flush=True)

    print("the vertices are (0, 0.00008) and (68359, 0.00004); found", end=" ")
    vertices([[0, 68359], [0.00008, 0.00004]], 1)
    print("with costs near 2^53 there are vertices too; found", end=" ")
    vertices([[2**53 + a for a in (1, 3, 5, 7, 8)], [9, 6, 4, 3, 2]], 2)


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
        {peer.__name__: peer for peer in (pyaugmecon, ppopt, bensolve, momilp)}[sys.argv[1]]()
