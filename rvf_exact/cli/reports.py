"""Results as lines for people."""

from collections.abc import Iterable, Iterator, Sequence

from rvf_exact.cli.common import table
from rvf_exact.functions.dual import DualPolyhedron
from rvf_exact.functions.result import Result, telling_gap, unbounded_advice
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import DECIMAL, PLAIN, cell_text, parameter_names, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    counted,
    decimal_text,
    exact_text,
    percent_text,
    point_text,
    with_decimal,
)
from rvf_exact.judging.findings import solution_text
from rvf_exact.model.model import Model, Part
from rvf_exact.queries.evaluate import Evaluation
from rvf_exact.run import Guarantee, Progress

_CELLS_ON_A_SCREEN = 15


def progress(state: Progress) -> str:
    counts = f"{counted(state.steps, 'step')}, {counted(state.parts, 'part')}"
    if (gap := state.gap()) <= 1:
        return f"{counts}, gap ≤ {percent_text(gap)}"
    guarantee = state.guarantee()
    return (
        f"{counts}, {'θ' if guarantee.kind == 'theta' else 'ε'} ≤ {decimal_text(guarantee.bound)}"
    )


def _guarantee(guarantee: Guarantee) -> str:
    bound = with_decimal(guarantee.bound)
    if guarantee.kind == "theta":
        return f"The upper approximation, capped at U, is within θ = {bound} of the value function."
    if not guarantee.bound:
        return "The parts found describe the whole frontier, but not all its cells may be listed."
    return f"The parts found come within ε = {bound} of every feasible point, in each objective."


def _part(model: Model, part: Part) -> str:
    """Long parts list only what is not zero."""
    if len(part) <= 12:
        return point_text(part)
    pairs = zip(model.integer_variables, part, strict=True)
    return " ".join(n if x == 1 else f"{n}={exact_text(x)}" for n, x in pairs if x) or "all zero"


def _heading(found: Result, rays: bool) -> Iterator[str]:
    model = found.model
    if found.status == "infeasible":
        yield "Infeasible: no solution meets the constraints" + (
            " within --upto." if found.upto else "."
        )
    elif found.status == "unbounded":
        advice = unbounded_advice(model, found.unbounded_objectives, rays, found.upto is not None)
        yield f"Unbounded: {advice}."
    elif found.guarantee is not None and found.efficient_parts is not None:
        yield "PARTIAL: the frontier is complete, but there may be more efficient parts than these."
    elif found.guarantee is not None:
        yield "PARTIAL: stopped early. Cells may be dominated, and others missing."
        if (gap := telling_gap(found)) is not None and found.ranges:
            widths = ", ".join(map(decimal_text, found.ranges))
            yield f"The gap is at most {percent_text(gap)} of the ranges ({widths})."
        yield _guarantee(found.guarantee)
    elif not found.frontier:
        yield "Complete: no point is nondominated, since every solution can be improved."
    else:
        parts = f" from {counted(len(found.description), 'integer part')}" * bool(
            model.integer_variables
        )
        yield f"Complete: {counted(len(found.frontier), 'cell')}{parts}."
    if found.description:
        yield f"Objectives: ({', '.join(f'{o.sense} {o.name}' for o in model.objectives)})"
        if found.upto is not None:
            yield f"Window: ζ up to {point_text(found.upto)}"
        if 0 < len(model.integer_variables) <= 12:
            yield f"Integer parts: ({', '.join(model.integer_variables)})"


def _cell_table(
    model: Model, cells: Iterable[tuple[Part, Cell]], names: Sequence[str]
) -> Iterator[str]:
    rows, shapes = [], set()
    for part, cell in cells:
        exact, decimal = (cell_text(cell, names, notation) for notation in (PLAIN, DECIMAL))
        shapes.add(2 if cell.directions and cell.dimension > 1 else cell.affine_dimension)
        corners = " ".join(tuple_text(v, DECIMAL) for v in cell.vertices)
        if cell.directions and cell.dimension > 1:
            decimal = f"closure: {corners} plus rays {' '.join(map(point_text, cell.directions))}"
        elif cell.affine_dimension > 1:
            decimal = f"corners {corners}"
        rows.append([exact, decimal if decimal != exact else "", _part(model, part)])
    wanted = [0] + [1] * any(row[1] for row in rows) + [2] * bool(model.integer_variables)
    header = ("cell", "in decimals", "integer part")
    yield ""
    yield from table([header[k] for k in wanted], ([row[k] for k in wanted] for row in rows))
    if 1 in shapes:
        yield ""
        yield "Square brackets are closed ends, and round ones open."
        yield "Braces hold one point" + (", or a face's conditions." if max(shapes) > 1 else ".")


def result(found: Result, rays: bool) -> Iterator[str]:
    yield from _heading(found, rays)
    model, ideal, nadir = found.model, found.frontier.ideal, found.frontier.nadir
    if ideal and nadir and ideal != nadir:
        among = " of these cells" * (found.status == "partial")
        yield f"Ideal{among}: {tuple_text(ideal, DECIMAL)}. Nadir: {tuple_text(nadir, DECIMAL)}."
    if found.frontier:
        cells = ((cell.integer_part, cell) for cell in found.frontier)
        yield from _cell_table(model, cells, model.objective_names)
    if found.trace and found.upper_bound is not None:
        yield ""
        yield f"The RVF Algorithm, with U = {with_decimal(found.upper_bound)}:"
        rows = [
            (
                with_decimal(step.theta),
                "yes" if step.attained else "no",
                "" if step.zeta is None else point_text(step.zeta),
                "" if step.integer_part is None else _part(model, step.integer_part),
                "" if step.point is None else point_text(step.point),
            )
            for step in found.trace
        ]
        yield from table(("θ", "attained", "at ζ", "adds", "proved nondominated"), rows)
    if found.efficient_parts is not None:
        yield ""
        header = counted(len(found.efficient_parts), "efficient integer part")
        yield from table([header], ([_part(model, part)] for part in found.efficient_parts))
    if found.status == "partial" and len(found.frontier) > _CELLS_ON_A_SCREEN:
        yield ""
        yield next(_heading(found, rays))


def regions(found: Result, rays: bool) -> Iterator[str]:
    if found.status == "partial":
        yield "PARTIAL: stopped early, so no region is known."
        return
    if found.status != "complete":
        yield from _heading(found, rays)
        return
    names = found.model.objective_names[1:]
    yield f"{counted(len(found.regions), 'stability region')} over ζ = ({', '.join(names)})."
    yield from list(_heading(found, rays))[1:]
    if not found.frontier and not found.value_function.pieces:
        yield "z has no finite value: the first objective improves without end, at any ζ."
    cells = ((part, cell) for part, region in found.regions.items() for cell in region)
    yield from _cell_table(found.model, cells, names)


def evaluation(
    model: Model, zeta: Sequence[Extended], found: Evaluation, equality: bool
) -> Iterator[str]:
    function = "z′" if equality else "z"
    yield f"{function}{point_text(zeta)} = {with_decimal(found.value)}"
    if found.solution is None:
        yield (
            "The first objective improves without end."
            if found.unbounded
            else "ζ is outside the domain."
        )
        return
    yield f"solution: {solution_text(found.solution)}"
    if model.integer_variables:
        shown = "; ".join(_part(model, part) for part in found.active[:10])
        yield f"active parts: {shown}" + "; and more" * (
            len(found.active) > 10 or not found.all_active
        )
    if found.dominance.dominated_by is None:
        yield "The point is nondominated."
    elif found._is_efficient:
        own = found.dominance.dominated_by
        pairs = zip(model.objective_names[1:], own[1:], zeta, strict=True)
        slack = ", ".join(name for name, value, limit in pairs if value != limit)
        yield f"The solution is efficient, at {point_text(own)}. The limit on {slack} is slack."
    else:
        better = point_text(found.dominance.dominated_by)
        yield f"The point is on the graph, but dominated by {better}."
    if found.derivative is not None:
        yield f"derivative: {with_decimal(found.derivative)}"
    if found.gradient:
        yield f"gradient: {point_text(found.gradient)}"
    elif zeta:
        names = [name.replace("ζ", "u") for name in parameter_names(len(zeta))]
        yield f"local subdifferential: {cell_text(found.subdifferential, names, PLAIN)}"


def dual(polyhedron: DualPolyhedron) -> Iterator[str]:
    if polyhedron.cell.is_empty:
        yield "The dual polyhedron is empty: the first objective has no bound where feasible."
        return
    split = polyhedron.parameters
    header = [f"{'u' if k < split else 'v'}[{name}]" for k, name in enumerate(polyhedron.names)]
    rows = [["vertex", *map(with_decimal, vertex)] for vertex in polyhedron.vertices]
    for kind, group in (("ray", polyhedron.rays), ("line", polyhedron.lines)):
        rows += [[kind, *map(exact_text, direction)] for direction in group]
    yield from table(["", *header], rows)
