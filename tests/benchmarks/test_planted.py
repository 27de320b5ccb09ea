"""Each planted fault shows on its witness, which the correct solver gets right."""

import pickle
from dataclasses import replace

import pytest

import rvf_exact as rvf
from benchmarks.planted import METHODS, faults, fresh_faults, later_faults, solver

pytest.importorskip("scipy")

FAULT_LISTS = [faults.FAULTS, fresh_faults.FAULTS, later_faults.FAULTS]
FAULTS = [fault for listed in FAULT_LISTS for fault in listed]
SLOW = {"the search stops at 1,000 points"}


def in_scope(model, scope):
    integers = len(model.integer_variables)
    return (
        len(model.objectives) == scope.get("objectives", len(model.objectives))
        and integers <= scope.get("max_integers", integers)
        and len(model.variables) - integers <= scope.get("max_continuous", len(model.variables))
    )


def check(truth, answer, method):
    return rvf.check(truth, answer, promise=METHODS[method].promise, indicators=False)


@pytest.mark.parametrize(
    "fault",
    [pytest.param(f, id=f.name, marks=[pytest.mark.slow] * (f.name in SLOW)) for f in FAULTS],
)
def test_a_fault_shows_on_its_witness(fault):
    model, faulty = fault.witness(), solver(fault.method, fault)
    assert in_scope(model, METHODS[fault.method].scope)
    truth = rvf.solve(model)
    report = check(truth, solver(fault.method)(model), fault.method)
    assert report.ok, str(report)
    try:
        answer = faulty(model)
    except NameError:  # a slip in the edit, not the fault
        raise
    except Exception:
        return
    assert not check(truth, answer, fault.method).ok


@pytest.mark.parametrize("method", METHODS)
def test_a_correct_solver_passes_on_the_literature_s_models(method):
    models = [
        make(size, objectives, seed=1)
        for make, size in ((rvf.knapsack, 8), (rvf.assignment, 3), (rvf.mixed_binary, 6))
        for objectives in (2, 3)
    ]
    models.append(rvf.from_matrices([[1, 0, 2], [0, 3, 1], [2, 1, 0]], [[1, 2, 3]], row_lower=4))
    for model in models:
        if in_scope(model, METHODS[method].scope):
            report = check(model, solver(method)(model), method)
            assert report.ok, str(report)


def test_faults_are_distinct():
    assert len({fault.name for fault in FAULTS}) == len(FAULTS)
    assert len({(fault.method, fault.edits) for fault in FAULTS}) == len(FAULTS)


@pytest.mark.parametrize("old", ["not in the source", "import numpy"])
def test_an_edit_must_match_once(old):
    with pytest.raises(ValueError, match="times in the source"):
        solver(FAULTS[0].method, replace(FAULTS[0], edits=((old, ""),)))


def test_a_solver_can_go_to_another_process():
    fault = FAULTS[0]
    solve = solver(fault.method, fault)
    assert pickle.loads(pickle.dumps(solve))(fault.witness()) == solve(fault.witness())
