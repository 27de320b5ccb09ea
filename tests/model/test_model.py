import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import rvf_exact as rvf
from tests.support import example, points_of


@pytest.mark.parametrize(
    "tenth", [0.1, "0.1", "1/10", Decimal("0.1"), np.float32(0.1), np.float64(0.1)]
)
def test_a_float_means_its_shortest_decimal(tenth):
    x = rvf.integer("x")
    assert points_of(rvf.solve(rvf.Model([rvf.maximize(x)], [x * tenth <= 0.3]))) == {(3,)}


@pytest.mark.parametrize("wrap", [list, np.array, scipy.sparse.csr_matrix])
def test_matrices_and_expressions_build_the_same_model(wrap):
    x1, x2 = rvf.integer("x1", upper=3), rvf.continuous("x2", None)
    goals = [rvf.minimize(x1 / 2 + 1), rvf.maximize(x2 - x1)]
    assert rvf.Model(goals, [x1 + x2 <= 4, x2 >= -1]) == rvf.from_matrices(
        wrap([[0.5, 0], [-1, 1]]),
        wrap([[1, 1], [0, 1]]),
        row_lower=[-np.inf, -1],
        row_upper=[4, None],
        lower=[0, None],
        upper=[3, np.inf],
        integer=[True, False],
        senses=["min", "max"],
        constants=[1, 0],
    )


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda x: rvf.Model([]), "at least one objective"),
        (lambda x: rvf.Model([x]), "from minimize"),
        (lambda x: rvf.Model([rvf.minimize(x)], [True]), "Constraint items"),
        (lambda x: rvf.solve("a.lp"), "expected a Model"),
        (lambda x: x != 1, "not a linear"),
        (lambda x: rvf.Model([rvf.minimize(x + rvf.integer("x"))]), "variables are named 'x'"),
        (lambda x: rvf.Model([rvf.minimize(x, "a")] * 2), "objectives are named 'a'"),
        (lambda x: x * x, "not linear"),
        (lambda x: x * float("nan"), "not a number"),
        (lambda x: rvf.from_matrices([[1, 2]], [[1]], row_upper=1), "needs 2 entries"),
        (lambda x: rvf.from_matrices([[1, 2]], integer=[0, 2]), "mask"),
        (lambda x: rvf.solve(rvf.Model([rvf.minimize(x)]), upto=1), "needs 0 numbers"),
    ],
)
def test_mistakes_are_named(build, message):
    with pytest.raises(rvf.InputError, match=message):
        build(rvf.binary("x"))


def test_a_chained_comparison_is_refused():
    with pytest.raises(TypeError, match="between"):
        _ = 0 <= rvf.binary("x") <= 1


def test_models_and_results_are_immutable_values():
    result = rvf.solve(example(1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.model.objectives = ()
    assert hash(result.model) == hash(example(1))
    assert result.value_function.solution(-9)["x2"] == 1
    assert result.frontier.solution((5, -10))["x2"] == 1
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_model_without_variables():
    assert points_of(rvf.solve(rvf.Model([rvf.minimize("1/3")]))) == {(Fraction(1, 3),)}
