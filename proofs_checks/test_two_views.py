"""The frontier and the classical value function are one object, seen in two ways."""

from dataclasses import replace

from hypothesis import given, settings

import rvf_exact as rvf
from rvf_exact.strategies import models


def with_limits(model, relation):
    """The later objectives as rows, and their names. Their constants are left out."""
    goals = [replace(goal, constant=0) for goal in model.objectives]
    rows = [relation(goal.sense, goal.terms, f"limit{k}") for k, goal in enumerate(goals[1:])]
    plain = rvf.Model(goals, model.constraints, model.variables)
    return plain, plain.with_constraints(rows), [row.name for row in rows]


def no_worse(sense, terms, name):
    return rvf.Constraint(terms, *((None, 0) if sense == "min" else (0, None)), name)


def equal(_, terms, name):
    return rvf.Constraint(terms, 0, 0, name)


def as_branches(function, signs):
    """As the paper writes a value function: the best of convex ones."""
    epigraphs = []
    for piece in function.pieces:
        cell = piece.cell.closed()
        points = [
            (sum(map(lambda a, x: a * x, piece.slope, v)) + piece.intercept, *v)
            for v in cell.vertices
        ]
        rays = [(sum(map(lambda a, x: a * x, piece.slope, r)), *r) for r in cell.directions]
        graph = rvf.Cell.hull(len(signs), points, [*rays, (signs[0], *[0] * len(signs[1:]))])
        epigraphs.append(rvf.Cell(len(signs), graph.reflected(signs).inequalities()))
    return rvf.PiecewiseAffine(signs, tuple(epigraphs))


@settings(max_examples=settings().max_examples // 5)
@given(models(2) | models(3))
def test_z_is_the_value_function_of_the_objectives_as_rows(model):
    plain, posed, names = with_limits(model, no_worse)
    z = rvf.solve(plain, method="reference").value_function
    assert as_branches(rvf.function(posed, names), plain.signs) == z


@settings(max_examples=settings().max_examples // 5)
@given(models(2) | models(3))
def test_the_frontier_is_on_the_graph_of_both_forms(model):
    plain, posed, names = with_limits(model, equal)
    exact, loose = rvf.function(posed, names), rvf.function(with_limits(model, no_worse)[1], names)
    assert loose <= exact if exact.sense == "min" else loose >= exact
    for cell in rvf.solve(plain, method="reference").frontier:
        value, *zeta = cell.interior_point()
        assert exact(zeta) == loose(zeta) == value


@settings(max_examples=settings().max_examples // 5)
@given(models(2))
def test_the_envelope_has_the_extreme_points_for_its_vertices(model):
    plain, posed, names = with_limits(model, no_worse)
    hull = rvf.function(posed, names, convex=True)
    vertices = {(hull(v), *v) for piece in hull.pieces for v in piece.cell.vertices}
    assert vertices == set(rvf.extreme_points(plain))
