"""A sample of each versioned format. They are never rewritten: later releases must open them."""

import pytest

import rvf_exact as rvf
from tests.support import FAULTS, SAMPLES, example, points_of


def test_model_1():
    assert rvf.read(SAMPLES / "model-1.json") == example(1)


def test_result_1():
    stored, fresh = (
        rvf.read_result(SAMPLES / "result-1.json"),
        rvf.solve(example(1), method="cutting-plane"),
    )
    assert stored == fresh and stored.value_function(-9) == 5


def test_partial_result_1():
    stored = rvf.read_result(SAMPLES / "result-1-partial.json")
    assert (stored.status, stored.guarantee.kind, stored.upto, stored.model) == (
        "partial",
        "theta",
        (6,),
        example(4),
    )


def test_checkpoint_1(tmp_path):
    (path := tmp_path / "state.json").write_bytes((SAMPLES / "checkpoint-1.json").read_bytes())
    assert rvf.solve(example(1), checkpoint=path).frontier == rvf.solve(example(1)).frontier


@pytest.mark.parametrize("name", ["checkpoint-1-totals", "checkpoint-2"])
def test_checkpoints_with_totals(name, tmp_path):
    (path := tmp_path / "state.json").write_bytes((SAMPLES / f"{name}.json").read_bytes())
    model = rvf.read(FAULTS / "wide_bounds_1000.lp")
    assert points_of(rvf.solve(model, checkpoint=path)) == {(0.5, 0), (0, 0.5)}


def test_fixtures_1():
    folder = SAMPLES / "fixtures-1"
    truth = rvf.read_result(folder / "open-ends.result.json")
    assert [each.report.ok for each in rvf.check_folder(folder)] == [True]
    assert rvf.check(truth, folder / "open-ends.values.json", tol=0).ok
    assert all(
        rvf.read(folder / f"open-ends{suffix}") == truth.model
        for suffix in (".lp", ".mop", ".json")
    )


def test_certificate_1():
    assert rvf.verify(example(1), SAMPLES / "result-1.json", SAMPLES / "certificate-1.jsonl").ok


@pytest.mark.parametrize("name", ["2-linear", "2-mixed", "2-split", "2-totals", "3-witness"])
def test_later_certificates(name):
    stored = SAMPLES / f"certificate-{name}"
    result = rvf.read_result(stored / "result.json")
    assert rvf.verify(result.model, result, stored / "proof.jsonl").ok
