"""HiGHS's lexicographic objectives, in each order."""

import highspy
from highspy import HighsModelStatus as Status

from . import answer, minimised, priorities

SETTINGS = {
    "output_flag": False,
    "blend_multi_objectives": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,  # the LP's stay, or it cannot solve costs in the billions
}


def solve(model):
    m, costs, _ = minimised(model)
    count = len(m["names"])
    for order in priorities(model):
        h = highspy.Highs()
        for option in SETTINGS.items():
            h.setOptionValue(*option)
        h.addVars(count, m["lower"], m["upper"])
        h.changeColsIntegrality(count, range(count), m["integer"].astype("uint8"))
        for row, low, high in zip(m["rows"], m["row_lower"], m["row_upper"], strict=True):
            h.addRow(low, high, count, range(count), row)
        for cost, priority in zip(costs, order, strict=True):
            goal = highspy.HighsLinearObjective()
            goal.coefficients, goal.priority, goal.weight = cost, priority, 1
            goal.offset = goal.abs_tolerance = goal.rel_tolerance = 0
            h.addLinearObjective(goal)
        h.run()
        if (status := h.getModelStatus()) in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
            return  # conform has no unbounded model
        if status != Status.kOptimal:
            raise RuntimeError(h.modelStatusToString(status))
        yield answer(m, h.getSolution().col_value)
