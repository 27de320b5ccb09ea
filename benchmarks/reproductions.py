"""The faults of docs/solvers.md again, through each peer's own interface and without rvf_exact.

PYTHONPATH=benchmarks/.peers/PEER ./run python benchmarks/reproductions.py PEER
"""

import contextlib
import io
import sys
import tempfile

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


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # for their logs
        {peer.__name__: peer for peer in (pyaugmecon, ppopt, bensolve)}[sys.argv[1]]()
