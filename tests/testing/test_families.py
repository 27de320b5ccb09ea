"""Every family is made for every scope that it makes sense in, and the stored ones never change."""

import json
import random

import pytest

import rvf_exact as rvf
from benchmarks import planted
from benchmarks.planted import faults
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.model.shape import Shape
from rvf_exact.testing.conform import chosen_families, suite
from rvf_exact.testing.drawing import CATALOGUE, Unmet, drawn, objections
from rvf_exact.testing.ownership import digest
from rvf_exact.testing.trial import Trial
from tests.oracle import Oracle
from tests.support import SAMPLES, SEEDS, probes

SMALL = [name for name in CATALOGUE if name not in ("hundreds", "thousands")]
SCOPES = [
    {"objectives": 2, "max_continuous": 0},
    {"objectives": 3, "binary": True, "senses": False},
    {"objectives": 2, "max_integers": 0, "bounded": True},
    {"objectives": 3, "max_integers": 0, "faces": True},
    {"objectives": 4, "whole_objectives": True, "constant_objectives": False},
    {"objectives": 3},
    {"objectives": 1},
]


@pytest.mark.parametrize("scope", SCOPES, ids=str)
def test_each_scope_gets_most_families(scope):
    shape, made = Shape(**scope), []
    for name in SMALL:
        try:
            result = drawn(CATALOGUE[name], random.Random(name), shape, SEEDS)
        except Unmet as error:
            assert "it has no model with" in error.cause, name
            continue
        made.append(name)
        assert not [*objections(shape, result)]
        assert "End" in lp_text(result.model)  # and with no warning of a changed name or number
    assert len(made) >= 22 and {"rows", "names", "infeasible", "millions"} <= {*made}


@pytest.mark.parametrize("name", ["rows", "decimals", "infeasible", "millions", "units", "steep"])
def test_small_models_agree_with_brute_force(name):
    shape = Shape(2, max_continuous=0, variables=(5, 7))
    result = drawn(CATALOGUE[name], random.Random(SEEDS), shape, SEEDS)
    oracle = Oracle(result.model)
    assert bool(oracle.slices) == (name != "infeasible")
    for point in probes(oracle, result.frontier, 0):
        assert (point in result.frontier) == oracle.is_nondominated(point)


@pytest.mark.parametrize("number", range(4))
def test_an_answer_by_construction_is_that_of_the_search(number):
    result = drawn(CATALOGUE["tens"], random.Random(number), Shape(), number)
    assert result.frontier == rvf.solve(result.model).frontier


@pytest.mark.parametrize("scope", [{"binary": True}, {"max_integers": 0}, {}], ids=str)
def test_each_scope_has_a_frontier_of_over_a_thousand(scope):
    assert len(drawn(CATALOGUE["thousands"], random.Random(0), Shape(**scope), 0).frontier) > 1000


def test_the_released_families_keep_their_models():
    """The digests are those of the LP files that the release gave to a solver, or wrote."""
    stored = json.loads((SAMPLES / "generated-models.json").read_text())
    for entry in stored["conform"]:
        trial = Trial.of(print, **entry["options"])
        tasks, _ = suite(trial, [*entry["models"]], entry["seed"], 40)
        for name, digests in entry["models"].items():
            found = [digest(lp_text(truth.model))[:8] for own, truth in tasks if own == name]
            assert [each for each in found if each in digests] == digests, (entry["options"], name)
    found = {f.name: digest(lp_text(f.model))[:8] for f in rvf.fixtures(seed=3)}
    assert found == stored["fixtures"]


@pytest.mark.slow
@pytest.mark.parametrize("method", planted.METHODS)
def test_a_correct_solver_passes_and_a_planted_fault_is_found(method):
    options = {"promise": planted.METHODS[method].promise, **planted.METHODS[method].scope}
    trial = Trial.of(planted.solver(method), timeout=100, **options)
    names = chosen_families(None, ["hundreds", "thousands", "branching"], strain=False)
    tasks, _ = suite(trial, names, 0, 10)
    assert [name for name, truth in tasks if trial(truth).verdict != "passed"] == []
    own = (fault for fault in faults.FAULTS if fault.method == method)  # the benchmark scores all
    faulty = (Trial.of(planted.solver(method, fault), timeout=100, **options) for fault in own)
    assert any(each(truth).failure for each in faulty for _, truth in tasks)
