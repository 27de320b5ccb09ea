"""CPLEX's lexicographic objectives, in each order."""

import cplex

from . import answer, decline, minimised, priorities


def solve(model):
    m, costs, _ = minimised(model)
    columns = [*range(len(m["names"]))]
    for order in priorities(model):
        with cplex.Cplex() as c:
            c.set_results_stream(None), c.set_log_stream(None)
            c.variables.add(lb=m["lower"].tolist(), ub=m["upper"].tolist())
            for j in m["integer"].nonzero()[0].tolist():
                c.variables.set_types(j, "I")
            for row, low, high in zip(m["rows"], m["row_lower"], m["row_upper"], strict=True):
                for sense, side in (("G", low), ("L", high)):
                    if abs(side) < cplex.infinity:
                        c.linear_constraints.add([(columns, row.tolist())], sense, [float(side)])
            c.multiobj.set_num(len(order))
            for k, priority in enumerate(order):
                c.multiobj.set_definition(
                    k, (columns, costs[k].tolist()), 0.0, 1.0, priority, 0.0, 0.0
                )
            c.parameters.mip.tolerances.mipgap.set(0)
            c.parameters.mip.tolerances.absmipgap.set(0)
            c.parameters.threads.set(1)
            try:
                c.solve()
            except cplex.exceptions.CplexSolverError as error:
                if error.args[2] == cplex.exceptions.error_codes.CPXERR_RESTRICTED_VERSION:
                    decline()
                raise
            status = c.solution.status  # conform has no unbounded model
            if c.solution.get_status() in (status.multiobj_infeasible, status.multiobj_inforunbd):
                return
            yield answer(m, c.solution.get_values())
