"""Claims that relate the value function, and its equality form, to the efficient frontier."""

from collections.abc import Iterator
from fractions import Fraction

from rvf_exact.claims.linear_claims import LinearCase
from rvf_exact.claims.probed_model import Case, Claims, ProbedModel, case
from rvf_exact.claims.value_claims import necessary_active
from rvf_exact.geometry.cell import at_most
from rvf_exact.geometry.rational import Vector, dot, primitive, unit
from rvf_exact.geometry.region import Region
from rvf_exact.queries.evaluate import evaluate
from rvf_exact.solving import solve, solve_whole

CLAIMS = Claims()


def _candidates(probed: ProbedModel) -> list[Vector]:
    """Corners of slices and of cells, which include the open ends, and points inside cells."""
    points = [vertex for found in probed.slices.values() for vertex in found.image.vertices]
    ends = [p for cell in probed.result.frontier for p in (*cell.vertices, cell.interior_point())]
    return [*probed.sample(points, probed.effort), *probed.sample(ends, 2 * probed.effort)]


@CLAIMS.add("thm:Relationship/1", "Theorem 2, part 1", "Result.frontier")
def frontier_is_on_graph(probed: ProbedModel) -> Iterator[Case]:
    """Every nondominated point is on the graph of z."""
    for point in _candidates(probed):
        efficient = probed.definitions.is_nondominated(point)
        holds = sum(point in cell for cell in probed.result.frontier) == efficient
        yield case(holds and (not efficient or probed.z(point[1:]) == point[0]), point=point)


@CLAIMS.add("thm:Relationship/2", "Theorem 2, part 2", "ValueFunction.dominance")
def graph_is_nearly_frontier(probed: ProbedModel) -> Iterator[Case]:
    """An efficient solution attains z(ζ), at ζ itself exactly if z rises along every d ≤ 0."""
    for zeta, value in probed.graph():
        solution, standing = probed.z.solution(zeta) or {}, probed.z.dominance(zeta)
        image = probed.model.image(solution)
        holds = probed.model.is_feasible(solution) and probed.definitions.is_nondominated(image)
        holds = holds and image[0] == value and all(map(Fraction.__le__, image[1:], zeta))
        rises = probed.definitions.rises_towards_less(zeta)
        holds = holds and (image[1:] == zeta) == rises == (standing.standing == "nondominated")
        if standing.direction is not None:
            holds = (
                holds and probed.definitions.derivative(zeta, primitive(standing.direction)) == 0
            )
        yield case(holds, zeta=zeta, efficient=image, derivatives_positive=rises)


@CLAIMS.add("sec:intro/boundary", "Section 1", "ValueFunction.solution", alias=True)
def boundary_points(probed: ProbedModel) -> Iterator[Case]:
    """A frontier point of the same value matches or dominates each point of the graph.

    The paper's first paragraph defines the boundary of the epigraph to be the graph.
    """
    for zeta, value in probed.graph():
        first, *others = probed.model.image(probed.z.solution(zeta) or {})
        toward = primitive([a - b for a, b in zip(others, zeta, strict=True)])
        holds = first == value and probed.definitions.is_nondominated((first, *others))
        holds = holds and max(toward, default=0) <= 0
        holds = holds and probed.definitions.derivative(zeta, toward) == 0
        yield case(holds, zeta=zeta, value=value, efficient=(first, *others))


@CLAIMS.add("sec:Relationship/duals", "Section 4, after Theorem 2", "ValueFunction.dominance")
def negative_duals(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """(ζ, z(ζ)) is nondominated exactly if all optimal duals have u < 0.

    Corrected: It is nondominated exactly if each active part has some optimal u < 0.
    """
    negative = at_most([Fraction(0)] * probed.size, "<")
    for zeta, value in probed.graph():
        faces = [
            LinearCase.at(probed, part, zeta).face() for part in necessary_active(probed, zeta)
        ]
        if printed:
            condition = not any(face.meets([c.negated()]) for face in faces for c in negative)
        else:
            condition = all(face.meets(negative) for face in faces)
        efficient = probed.definitions.is_nondominated((value, *zeta))
        holds = condition == efficient == (probed.z.dominance(zeta).standing == "nondominated")
        yield case(holds, zeta=zeta, nondominated=efficient, optimal_u=faces)


@CLAIMS.add("sec:Relationship/rebuild", "Section 4, after Example 4", "Frontier.value_function")
def rebuilt_from_frontier(probed: ProbedModel) -> Iterator[Case]:
    """z(ζ) is the least first objective on the frontier within ζ."""
    rebuilt = probed.result.frontier.value_function()
    for zeta in probed.points:
        yield case(
            rebuilt(zeta) == probed.definitions.value(zeta), zeta=zeta, rebuilt=rebuilt(zeta)
        )


@CLAIMS.add("sec:Relationship/description", "Section 4, after Example 4", "Frontier.solution")
def description_gives_frontier(probed: ProbedModel) -> Iterator[Case]:
    """The parts of a minimal description attain the whole frontier."""
    for point in filter(probed.definitions.is_nondominated, _candidates(probed)):
        solution = probed.result.frontier.solution(point)
        part = tuple(solution[name] for name in probed.model.integer_variables)
        holds = probed.model.is_feasible(solution) and probed.model.image(solution) == point
        yield case(holds and part in probed.result.description, point=point)


@CLAIMS.add(
    "sec:Relationship/posing", "Section 4, after Example 4", "Model.with_weighted_sum_first"
)
def either_way_of_posing(probed: ProbedModel) -> Iterator[Case]:
    """Any objective first, or a weighted sum first, gives the same frontier."""
    size = probed.size + 1
    axes = [unit(size + 1, k) for k in range(size)]
    weights = [(probed.seed + k) % 3 for k in range(size)]
    posings = {
        "last objective first": (probed.model.with_first(size - 1), [axes[-1], *axes[:-1]]),
        f"weights {weights} first": (
            probed.model.with_weighted_sum_first(weights),
            [(*weights, 0), *axes],
        ),
    }
    for name, (model, rows) in posings.items():
        cells = (cell.pulled_back(size, rows) for cell in solve_whole(model).frontier)
        yield case(Region(size, tuple(cells)) == probed.result.frontier, posing=name)


@CLAIMS.add("thm:Relationship_appendix/a", "Theorem 4 (a)", "equality_value_function")
def frontier_is_on_equality_graph(probed: ProbedModel) -> Iterator[Case]:
    """Every nondominated point is on the graph of z′."""
    for point in filter(probed.definitions.is_nondominated, _candidates(probed)):
        holds = (
            probed.equality_form(point[1:])
            == probed.equality_definitions.value(point[1:])
            == point[0]
        )
        yield case(holds, point=point)


def _equality_graph(probed: ProbedModel) -> Iterator[tuple[Vector, Fraction]]:
    for zeta in probed.aimed(probed.equality_form, probed.effort):
        if isinstance(value := probed.equality_definitions.value(zeta), Fraction):
            yield zeta, value


@CLAIMS.add("thm:Relationship_appendix/b", "Theorem 4 (b)", "evaluate")
def equality_condition(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """(ζ, z′(ζ)) is nondominated if z′ rises along every d ≤ 0.

    Corrected: So it is if also z′(ζ) = z(ζ), and z rises along every d ≤ 0.
    """
    evaluated = 0
    for zeta, value in _equality_graph(probed):
        condition = probed.equality_definitions.rises_towards_less(zeta)
        if not printed:
            condition = (
                condition
                and value == probed.z(zeta)
                and probed.definitions.rises_towards_less(zeta)
            )
        if condition:
            holds = probed.definitions.is_nondominated((value, *zeta))
            if (evaluated := evaluated + 1) <= 2:  # each takes several solves
                found = evaluate(probed.model, zeta, equality=True)
                holds = holds and (found.value, found.dominance.standing) == (value, "nondominated")
            yield case(holds, zeta=zeta, equality_value=value, value=probed.z(zeta))


@CLAIMS.add("MVF_Pro_appendix", "Proposition 8", "equality_value_function")
def equality_structure(probed: ProbedModel) -> Iterator[Case]:
    """z′ is lower semicontinuous, piecewise affine, and falls where its gradient is negative."""
    function = probed.equality_form
    for zeta, value in _equality_graph(probed):
        heights = [dot(p.gradient, zeta) + p.constant for p in function.pieces if zeta in p.cell]
        yield case(
            heights == [value] == [function(zeta)], zeta=zeta, value=value, by_pieces=heights
        )
        slopes = function.subdifferential(zeta)
        for d in probed.directions:
            quotient = probed.equality_definitions.derivative(zeta, d)
            holds = quotient == function.derivative(zeta, d)
            if min(d) >= 0 and (slope := function.gradient(zeta)) and max(slope) < 0:
                holds = holds and quotient < 0
            yield case(
                holds and slopes.supremum(d) <= quotient, zeta=zeta, direction=d, quotient=quotient
            )


@CLAIMS.add("appendix-relationship_equality/algorithm", "Appendix D, after Proposition 8", "solve")
def equality_algorithm(probed: ProbedModel) -> Iterator[Case]:
    """With the equality form and u ≤ 0, the algorithm is unchanged and gives the frontier.

    The equality form's dual with u <= 0 is P_D, from which the reference method works.
    """
    for part, zeta in probed.part_points:
        lp = LinearCase.at(probed, part, zeta)
        by_duals = lp.offset + probed.dual.cell.supremum((*lp.local, *lp.beta))
        least = probed.equality_definitions.least_within(part, zeta)
        yield lp.outcome(by_duals == least, by_duals=by_duals, decreasing_part=least)
    frontier = solve(probed.model, method="reference").frontier
    for point in _candidates(probed):
        on_graph = probed.equality_definitions.value(point[1:]) == point[0]
        wanted = on_graph and probed.definitions.is_nondominated(point)
        yield case((point in frontier) == wanted, point=point)
