"""Claims that relate the value function, and its equality form, to the efficient frontier."""

import math
from collections.abc import Iterator
from fractions import Fraction

from rvf_exact.algorithms.solve import solve_whole
from rvf_exact.claims.linear_claims import LinearCase
from rvf_exact.claims.study import Case, Claim, Study, case
from rvf_exact.claims.value_claims import necessary_active
from rvf_exact.geometry.cell import Cell, at_most
from rvf_exact.geometry.rational import Vector, along, dot, primitive, unit
from rvf_exact.geometry.region import Region
from rvf_exact.model.problem import Problem


def _candidates(study: Study) -> list[Vector]:
    """Corners of slices and of cells, which include the open ends, and points inside cells."""
    points = [vertex for found in study.slices.values() for vertex in found.image.vertices]
    ends = [p for cell in study.result.frontier for p in (*cell.vertices, cell.interior_point())]
    return [*study.sample(points, study.effort), *study.sample(ends, 2 * study.effort)]


def frontier_is_on_graph(study: Study) -> Iterator[Case]:
    for point in _candidates(study):
        efficient = study.reference.is_nondominated(point)
        holds = sum(point in cell for cell in study.result.frontier) == efficient
        yield case(holds and (not efficient or study.z(point[1:]) == point[0]), point=point)


def graph_is_nearly_frontier(study: Study) -> Iterator[Case]:
    for zeta, value in study.graph():
        solution, standing = study.z.solution(zeta) or {}, study.z.dominance(zeta)
        image = study.model.image(solution)
        holds = study.model.is_feasible(solution) and study.reference.is_nondominated(image)
        holds = holds and image[0] == value and all(map(Fraction.__le__, image[1:], zeta))
        rises = study.reference.rises_towards_less(zeta)
        holds = holds and (image[1:] == zeta) == rises == (standing.standing == "nondominated")
        if standing.direction is not None:
            holds = holds and study.reference.derivative(zeta, primitive(standing.direction)) == 0
        yield case(holds, zeta=zeta, efficient=image, derivatives_positive=rises)


def boundary_points(study: Study, printed: bool) -> Iterator[Case]:
    """At a jump, the boundary of the epigraph also holds points just above the graph."""
    for zeta, value in study.graph():
        heights = [value]
        for d in study.axes if printed else ():
            beside = study.reference.value(along(zeta, study.reference.small_step(zeta, d), d))
            if study.reference.derivative(zeta, d) == math.inf and beside > value + 1:
                heights.append(value + 1)
        for height in heights:
            same = Cell(
                study.size + 1, (*at_most((height, *zeta)), at_most((height, *zeta), "=")[0])
            )
            holds = any(cell.meets(same.inequalities()) for cell in study.result.frontier)
            yield case(holds, zeta=zeta, height=height, value=value)


def negative_duals(study: Study, printed: bool) -> Iterator[Case]:
    negative = at_most([Fraction(0)] * study.size, "<")
    for zeta, value in study.graph():
        faces = [LinearCase.at(study, part, zeta).face() for part in necessary_active(study, zeta)]
        if printed:
            condition = not any(face.meets([c.negated()]) for face in faces for c in negative)
        else:
            condition = all(face.meets(negative) for face in faces)
        efficient = study.reference.is_nondominated((value, *zeta))
        yield case(condition == efficient, zeta=zeta, nondominated=efficient, optimal_u=faces)


def rebuilt_from_frontier(study: Study) -> Iterator[Case]:
    rebuilt = study.result.frontier.value_function()
    for zeta in study.points:
        yield case(rebuilt(zeta) == study.reference.value(zeta), zeta=zeta, rebuilt=rebuilt(zeta))


def description_gives_frontier(study: Study) -> Iterator[Case]:
    for point in filter(study.reference.is_nondominated, _candidates(study)):
        yield case(
            study.reference.value(point[1:], study.result.description) == point[0], point=point
        )


def either_way_of_posing(study: Study) -> Iterator[Case]:
    size = study.size + 1
    axes = [unit(size + 1, k) for k in range(size)]
    weights = [(study.seed + k) % 3 for k in range(size)]
    posings = {
        "last objective first": (study.model.with_first(size - 1), [axes[-1], *axes[:-1]]),
        f"weights {weights} first": (
            study.model.with_weighted_sum_first(weights),
            [(*weights, 0), *axes],
        ),
    }
    for name, (model, rows) in posings.items():
        cells = (cell.pulled_back(size, rows) for cell in solve_whole(Problem.of(model)).frontier)
        yield case(Region(size, tuple(cells)) == study.result.frontier, posing=name)


def frontier_is_on_equality_graph(study: Study) -> Iterator[Case]:
    for point in filter(study.reference.is_nondominated, _candidates(study)):
        holds = (
            study.equality_form(point[1:]) == study.equality_reference.value(point[1:]) == point[0]
        )
        yield case(holds, point=point)


def _equality_graph(study: Study) -> Iterator[tuple[Vector, Fraction]]:
    for zeta in study.aimed(study.equality_form, study.effort):
        if isinstance(value := study.equality_reference.value(zeta), Fraction):
            yield zeta, value


def equality_condition(study: Study, printed: bool) -> Iterator[Case]:
    for zeta, value in _equality_graph(study):
        condition = study.equality_reference.rises_towards_less(zeta)
        if not printed:
            condition = (
                condition and value == study.z(zeta) and study.reference.rises_towards_less(zeta)
            )
        if condition:
            holds = study.reference.is_nondominated((value, *zeta))
            yield case(holds, zeta=zeta, equality_value=value, value=study.z(zeta))


def equality_structure(study: Study) -> Iterator[Case]:
    function = study.equality_form
    for zeta, value in _equality_graph(study):
        heights = [dot(p.gradient, zeta) + p.constant for p in function.pieces if zeta in p.cell]
        yield case(
            heights == [value] == [function(zeta)], zeta=zeta, value=value, by_pieces=heights
        )
        slopes = function.subdifferential(zeta)
        for d in study.directions:
            quotient = study.equality_reference.derivative(zeta, d)
            holds = quotient == function.derivative(zeta, d)
            if min(d) >= 0 and (slope := function.gradient(zeta)) and max(slope) < 0:
                holds = holds and quotient < 0
            yield case(
                holds and slopes.supremum(d) <= quotient, zeta=zeta, direction=d, quotient=quotient
            )


CLAIMS = (
    Claim(
        "thm:Relationship/1",
        "Every nondominated point is on the graph of z.",
        "Result.frontier",
        frontier_is_on_graph,
    ),
    Claim(
        "thm:Relationship/2",
        "An efficient solution attains z(ζ), at ζ itself exactly if z rises along every d ≤ 0.",
        "ValueFunction.dominance",
        graph_is_nearly_frontier,
    ),
    *Claim.both(
        "sec:intro/boundary",
        "A frontier point of the same value matches or dominates each point of the boundary.",
        "That holds for the graph, without the epigraph's vertical faces.",
        "ValueFunction.solution",
        boundary_points,
    ),
    *Claim.both(
        "sec:Relationship/duals",
        "(ζ, z(ζ)) is nondominated exactly if all optimal duals have u < 0.",
        "It is nondominated exactly if each active part has some optimal u < 0.",
        "ValueFunction.dominance",
        negative_duals,
    ),
    Claim(
        "sec:Relationship/rebuild",
        "z(ζ) is the least first objective on the frontier within ζ.",
        "Frontier.value_function",
        rebuilt_from_frontier,
    ),
    Claim(
        "sec:Relationship/description",
        "The parts of a minimal description attain the whole frontier.",
        "Frontier.solution",
        description_gives_frontier,
    ),
    Claim(
        "sec:Relationship/posing",
        "Any objective first, or a weighted sum first, gives the same frontier.",
        "Model.with_weighted_sum_first",
        either_way_of_posing,
    ),
    Claim(
        "thm:Relationship_appendix/a",
        "Every nondominated point is on the graph of z′.",
        "equality_value_function",
        frontier_is_on_equality_graph,
    ),
    *Claim.both(
        "thm:Relationship_appendix/b",
        "(ζ, z′(ζ)) is nondominated if z′ rises along every d ≤ 0.",
        "So it is if also z′(ζ) = z(ζ), and z rises along every d ≤ 0.",
        "evaluate",
        equality_condition,
    ),
    Claim(
        "MVF_Pro_appendix",
        "z′ is lower semicontinuous, piecewise affine, and falls where its gradient is negative.",
        "equality_value_function",
        equality_structure,
    ),
)
