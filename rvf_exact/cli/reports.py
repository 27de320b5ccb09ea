"""Results as lines for people."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from rvf_exact.cli.common import screen_width, table
from rvf_exact.functions.choice import Choice, TradeOff
from rvf_exact.functions.dual import DualPolyhedron
from rvf_exact.functions.part_names import part_numbers, part_texts, shortened
from rvf_exact.functions.result import Result, reliance, telling_gap, unbounded_advice
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.printing import BRIEF, Notation, cell_text, parameter_names, tuple_text
from rvf_exact.geometry.rational import (
    Extended,
    brief_text,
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

_NONZERO = "nonzero integer variables"
_CELLS_ON_A_SCREEN, _MOST_VARIABLES_OF_A_PLAN = 15, 60


def progress(state: Progress, is_long: bool) -> str:
    counts = f"{counted(state.steps, 'step')}, {counted(state.parts, 'part')}"
    if (gap := state.gap()) <= 1:
        return (
            f"{counts}, gap ≤ {percent_text(gap)}" + "; --gap G would stop at a gap of G" * is_long
        )
    guarantee = state.guarantee()
    return (
        f"{counts}, {'θ' if guarantee.kind == 'theta' else 'ε'} ≤ {decimal_text(guarantee.bound)}"
    )


def _guarantee(guarantee: Guarantee) -> str:
    bound = with_decimal(guarantee.bound) if brief_text(guarantee.bound)[0] != "≈" else ""
    bound = f"= {bound}" if bound else f"≈ {decimal_text(guarantee.bound)}"
    if guarantee.kind == "theta":
        return f"The upper approximation, capped at U, is within θ {bound} of the value function."
    if not guarantee.bound:
        return "The parts found describe the whole frontier, but not all its cells may be listed."
    return f"The parts found come within ε {bound} of every feasible point, in each objective."


def _is(value: Extended, notation: Notation) -> str:
    text = notation.number(value).replace("∞", "inf")
    return f"≈ {text[1:]}" if text[0] == "≈" else f"= {text}"


def _part_table(
    found: Result, header: Sequence[str], rows: Sequence[tuple[Sequence[str], Part | None]]
) -> Iterator[str]:
    """Each row ends with its part's number. The part is described there, or else below."""
    yield ""
    if not (names := found.model.integer_variables):
        yield from table(header, (texts for texts, _ in rows))
        return
    columns = zip(header, *(texts for texts, _ in rows), strict=True)
    room = screen_width() - len("part  ") - sum(2 + max(map(len, column)) for column in columns)
    numbers, parts = part_numbers(found.description), sorted({p for _, p in rows if p is not None})
    shared, texts = part_texts(names, parts, 10**9)
    longest = max(map(len, texts), default=0)
    is_beside = not header or (
        room >= len(_NONZERO)
        and (longest <= room or part_texts(names, parts, room) == (shared, texts))
    )
    if longest > (width := room if is_beside else screen_width() - len("part  ")):
        shared, texts = part_texts(names, parts, width)
    ends = {p: [str(numbers.get(p, "")), text] for p, text in zip(parts, texts, strict=True)}
    lines = (
        [*own, *(["", ""] if part is None else ends[part])[: 1 + is_beside]] for own, part in rows
    )
    yield from table([*header, "part", *[_NONZERO] * is_beside], lines)
    if not is_beside:
        yield from ("", *table(["part", _NONZERO], ends.values()))
    if shared:
        yield from ("", f"All these parts also have {shortened(shared, 2 * screen_width() - 50)}.")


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
    yield from reliance(found)
    if found.description:
        yield f"Objectives: ({', '.join(f'{o.sense} {o.name}' for o in model.objectives)})"
        if found.upto is not None:
            yield f"Window: ζ up to {point_text(found.upto)}"


def _cell_table(
    found: Result, cells: Iterable[tuple[Part, Cell]], names: Sequence[str], notation: Notation
) -> Iterator[str]:
    """A face is given by its corners, unless it is wanted exactly."""
    rows, shapes = list[tuple[list[str], Part]](), set[int | str]()
    corner_text = cache(lambda vertex: tuple_text(vertex, notation))  # faces share them
    for part, cell in cells:
        shape = "ray" if cell.directions and cell.dimension > 1 else min(len(cell.vertices) - 1, 2)
        shape = min(cell.affine_dimension, 2) if shape != "ray" and cell.directions else shape
        shapes.add(shape)
        if shape == 2 and notation is BRIEF:
            text = "face " + " ".join(map(corner_text, cell.vertices))
            text += ", partly open" * any(c.relation == "<" for c in cell.constraints)
        else:
            text = cell_text(cell, names, notation)
        rows.append(([text], part))
    yield from _part_table(found, ["cell"], rows)
    notes = []
    if 1 in shapes:
        notes.append("A square bracket includes its end. Braces hold one point.")
        notes.append("A round bracket is an open end, unless another cell includes that point.")
    if 2 in shapes and notation is BRIEF:
        notes.append("A face lists its corners; --exact gives its conditions.")
    if "ray" in shapes or (2 in shapes and notation is not BRIEF):
        notes.append("A face, or a cell without end, has its conditions in braces.")
    if any("≈" in text for (text,), _ in rows):
        notes.append("A figure with ≈ is rounded; --exact gives fractions.")
    yield from [""] * bool(notes) + notes


def result(found: Result, rays: bool, notation: Notation) -> Iterator[str]:
    yield from _heading(found, rays)
    model, ideal, nadir = found.model, found.frontier.ideal, found.frontier.nadir
    if ideal and nadir and ideal != nadir:
        among = " of these cells" * (found.status == "partial")
        yield f"Ideal{among}: {tuple_text(ideal, notation)}. Nadir: {tuple_text(nadir, notation)}."
    if found.frontier:
        cells = ((cell.integer_part, cell) for cell in found.frontier)
        yield from _cell_table(found, cells, model.objective_names, notation)
    if found.trace and found.upper_bound is not None:
        yield ""
        yield f"The RVF Algorithm, with U {_is(found.upper_bound, notation)}, adds these parts:"
        rows = [
            (
                (
                    notation.number(step.theta),
                    "yes" if step.attained else "no",
                    *(
                        "" if p is None else tuple_text(p, notation)
                        for p in (step.zeta, step.point)
                    ),
                ),
                step.integer_part,
            )
            for step in found.trace
        ]
        yield from _part_table(found, ("θ", "attained", "at ζ", "proved nondominated"), rows)
    if (parts := found.efficient_parts) is not None:
        yield from ("", f"{counted(len(parts), 'efficient integer part')}; --json has them whole.")
        yield from (
            _part_table(found, (), [((), part) for part in parts]) if parts and parts[0] else ()
        )
    if found.status == "partial" and len(found.frontier) > _CELLS_ON_A_SCREEN:
        yield ""
        yield next(_heading(found, rays))


def regions(found: Result, rays: bool, notation: Notation) -> Iterator[str]:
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
    yield from _cell_table(found, cells, names, notation)


def evaluation(
    model: Model, zeta: Sequence[Extended], found: Evaluation, equality: bool, notation: Notation
) -> Iterator[str]:
    first, *others = model.objectives
    yield f"{'z′' if equality else 'z'}{tuple_text(zeta, notation)} {_is(found.value, notation)}"
    relations = ("=" if equality else "≤" if goal.sense == "min" else "≥" for goal in others)
    limits = (
        f"{g.name} {r} {notation.number(a)}"
        for g, r, a in zip(others, relations, zeta, strict=True)
    )
    best = "least" if first.sense == "min" else "greatest"
    yield f"That is the {best} {first.name}{' with ' * bool(zeta)}{', '.join(limits)}."
    if found.solution is None:
        yield (
            "The first objective improves without end."
            if found.unbounded
            else "ζ is outside the domain."
        )
        return
    yield f"solution: {solution_text(found.solution, notation.number)}"
    if model.integer_variables:
        shown = (
            part_texts(model.integer_variables, [part], 80)[1][0] for part in found.active[:10]
        )
        yield f"active parts: {'; '.join(shown)}" + "; and more" * (
            len(found.active) > 10 or not found.all_active
        )
    if (better := found.dominance.dominated_by) is None:
        yield "The point is nondominated."
    elif found._is_efficient:
        pairs = zip(model.objective_names[1:], better[1:], zeta, strict=True)
        slack = ", ".join(name for name, value, limit in pairs if value != limit)
        own = tuple_text(better, notation)
        yield f"The solution is efficient, at {own}. The limit on {slack} is slack."
    else:
        yield f"The point is on the graph, but dominated by {tuple_text(better, notation)}."
    if found.derivative is not None:
        yield f"derivative: {notation.number(found.derivative).replace('∞', 'inf')}"
    if found.gradient:
        yield f"gradient: {tuple_text(found.gradient, notation)}"
    elif zeta:
        names = [name.replace("ζ", "u") for name in parameter_names(len(zeta))]
        yield f"local subdifferential: {cell_text(found.subdifferential, names, notation)}"


def choice(found: Result, chosen: Choice, rule: str, notation: Notation) -> Iterator[str]:
    model = found.model
    if chosen.may_be_dominated:
        yield "PARTIAL: the run was stopped early, so this point may be dominated."
    yield from reliance(found)
    values = zip(model.objective_names, chosen.point, strict=True)
    yield f"{rule}: {', '.join(f'{name} {_is(a, notation)}' for name, a in values)}"
    if model.integer_variables:
        yield f"It is in part {part_numbers(found.description).get(chosen.integer_part)}."
    plan = [(name, notation.number(x)) for name, x in chosen.solution.items() if x]
    yield from ("", *table(("variable", "value"), plan[:_MOST_VARIABLES_OF_A_PLAN])) if plan else ()
    if (rest := len(plan) - _MOST_VARIABLES_OF_A_PLAN) > 0:
        yield f"{rest:,} more are not 0; --table and --json have them all."
    elif len(plan) < len(model.variables):
        yield f"All {'other ' * bool(plan)}variables are 0."

    def side(t: TradeOff, is_better: bool) -> str:
        rate, end = (t.costs, t.next_better) if is_better else (t.saves, t.next_worse)
        if 0 < rate < math.inf:
            return f"{notation.number(rate)} {t.paid_in}"
        if end is None:
            return "not possible" if is_better else "nothing"
        k = model.objective_names.index(t.objective if is_better else t.paid_in)
        near = "" if end[k] != chosen.point[k] and end in found.frontier else "just past "
        return f"{'a jump to' if is_better else 'nothing until'} {near}{tuple_text(end, notation)}"

    rows = [(t.objective, side(t, True), side(t, False)) for t in chosen.trade_offs]
    if rows:
        yield from (
            "",
            *table(("objective", "one unit better costs", "one unit worse saves"), rows),
        )
        held = ", with the other objectives no worse" * (len(rows) > 2)
        yield f"A rate is that at this point{held}."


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
