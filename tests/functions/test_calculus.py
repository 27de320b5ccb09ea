"""The calculus in the user's own senses, the equality forms, and SymPy."""

import math
from fractions import Fraction

import pytest
import sympy
from pyscipopt import Model as Scip

import rvf_exact as rvf
from tests.oracle import Oracle
from tests.support import EXAMPLES, exact, example, probes, tiny_model


def test_the_design_example():
    z = rvf.solve(example(1)).value_function
    assert (z(-9), z.derivative(-10, direction=-1), z.gradient(-11)) == (
        5,
        math.inf,
        exact("-6/41"),
    )
    assert z.subdifferential(-35).vertices == (exact("-40/17"), exact("-50/31"))
    assert str(z.leaving_directions("-173/3")) == "(-∞, 0)" and not z.leaving_directions(-10)


def test_a_maximised_objective_has_supergradients():
    x = rvf.continuous("x", upper=4)
    z = rvf.solve(rvf.Model([rvf.maximize(10 - 2 * x), rvf.maximize(x + 1)])).value_function
    assert (z(0), z(3), z(6)) == (10, 6, -math.inf)
    assert (z.derivative(3, 1), z.derivative(5, 1), z.gradient(3)) == (-2, -math.inf, (-2,))
    assert z.subdifferential(1).vertices == ((-2,), (0,))
    assert (z.subdifferential(5).vertices, z.subdifferential(5).rays) == (((-2,),), ((-1,),))
    assert z.dominance(0).dominated_by == (10, 1) and z.dominance(0).direction == (1,)


def test_one_subgradient_does_not_make_a_function_differentiable():
    """It is 0 on both axes and infinite between them."""
    flat = rvf.Cell.hull(3, [(0, 0, 0)], [(1, 0, 0)], [(0, 1, 0)])
    across = rvf.Cell.hull(3, [(0, 0, 0)], [(1, 0, 0)], [(0, 0, 1)])
    function = rvf.PiecewiseAffine((1, 1, 1), (flat, across))
    assert function.subdifferential((0, 0)).vertices == ((0, 0),)
    assert not function.is_differentiable((0, 0))


@pytest.mark.parametrize("seed", range(16))
def test_the_equality_form_and_sympy_against_brute_force(seed):
    model = tiny_model(seed, objectives=2 + seed % 2)
    oracle, result = Oracle(model), rvf.solve(model)
    symbols = sympy.symbols(f"s:{len(model.signs)}", real=True)
    equality = rvf.equality_value_function(model)
    formula = rvf.to_sympy(result.value_function, symbols[1:])
    relation = rvf.to_sympy(result.frontier, symbols)
    for point in probes(oracle, result.frontier, seed, 4):
        at = dict(zip(symbols, map(sympy.Rational, point), strict=True))
        assert equality(point[1:]) == oracle.value(point[1:], equality=True)
        assert formula.xreplace(at) == sympy.sympify(oracle.value(point[1:]))
        assert bool(relation.xreplace(at)) == oracle.is_nondominated(point)


def test_the_classical_value_function():
    n, x, y = rvf.integer("n"), rvf.continuous("x"), rvf.continuous("y")
    goal = rvf.minimize(3 * n + 2 * x + 5 * y)
    for relation in ("__eq__", "__ge__"):

        def model(rhs, relation=relation):
            return rvf.Model([goal], [getattr(4 * n + x - 2 * y, relation)(rhs)])

        function = rvf.classical_value_function(model(0), -3, 9)
        for rhs in (Fraction(k, 3) for k in range(-9, 28)):
            assert function(rhs) == Oracle(model(rhs)).value(())


def test_sets_and_latex():
    z = rvf.solve(example(1)).value_function
    left = sympy.Interval.Ropen(sympy.Rational(-173, 3), sympy.Rational(-73, 6))
    right = sympy.Interval(sympy.Rational(-47, 6), sympy.Rational(-1394, 219))
    assert rvf.to_sympy(z.stability_region((1, 0))) == left | right
    assert z.stability_region((1, 1)).latex() == r"\left[-\frac{73}{6}, -10\right)"
    assert r"5 & \text{on } \left[-10, -\frac{47}{6}\right" in z._repr_latex_()
    windowed = rvf.to_sympy(rvf.solve(example(4), upto=6).value_function)
    zeta = windowed.free_symbols.pop()
    assert [windowed.subs(zeta, a) for a in (5, 6, 7)] == [sympy.oo, 3, sympy.nan]


@pytest.mark.parametrize(("iteration", "theta"), [(0, 327), (2, 31 / 9), (3, 248 / 123)])
def test_scip_finds_theta_from_the_bilinear_subproblem(cli, tmp_path, iteration, theta):
    path = tmp_path / "subproblem.lp"
    assert (
        cli("subproblem", EXAMPLES / "example1.lp", "--iteration", iteration, "-o", path).status
        == 0
    )
    scip = Scip()
    scip.hideOutput()
    scip.readProblem(str(path))
    for variable in scip.getVars():  # a global solver needs finite ranges
        scip.chgVarLb(variable, max(variable.getLbOriginal(), -1000))
        scip.chgVarUb(variable, min(variable.getUbOriginal(), 1000))
    scip.setParam("limits/nodes", 3000)
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(theta, abs=0.02)


def test_the_symbolic_subproblem_holds_at_its_solution():
    theta, relations = rvf.subproblem(example(1), 1).to_sympy()
    names = {s.name: s for relation in relations for s in relation.free_symbols}
    at = dict.fromkeys(names.values(), 0) | {names["x2"]: 1, names["zeta1"]: -10}
    at |= {names["u1_1"]: sympy.Rational(-4, 3), names["v1_1"]: sympy.Rational(-11, 9)}
    gap = sympy.Rational(rvf.bounding_function(example(1), (0, 0))(-10) - 5)
    assert all(relation.subs(at | {theta: gap}) for relation in relations)
    assert not all(relation.subs(at | {theta: gap + 1}) for relation in relations)


def test_claims_on_a_users_model(cli):
    claims = {
        c["id"]: c
        for c in cli("claims", EXAMPLES / "example4.lp", "--upto", "5.4", "--json").json["claims"]
    }
    assert (claims["RVFDiff"]["verdict"], claims["RVFDiff"]["witness"]) == ("holds", None)
    assert (
        claims["lem:upifinactive"]["verdict"] == "fails" and claims["lem:upifinactive"]["witness"]
    )
    assert "--upto" in cli("claims", EXAMPLES / "example4.lp").err
