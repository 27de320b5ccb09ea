"""The checker as a program, on stored proofs and tiny ones."""

import gzip
import json
import sys
from pathlib import Path

import pytest

from rvf_exact.certificate import checker
from tests.certificate.test_rejections import CROSS, NONE, STEP

SAMPLES = Path(__file__).parent.parent / "samples"
STORED = {
    "certificate-1": (SAMPLES / "result-1.json", SAMPLES / "certificate-1.jsonl"),
    **{p.parent.name: (p.with_name("result.json"), p) for p in SAMPLES.glob("*/proof.jsonl")},
}
MINIMAL = "that the description is minimal.\n"


@pytest.mark.parametrize("name", sorted(STORED))
def test_a_stored_proof_verifies(name):
    result = json.loads(STORED[name][0].read_bytes())
    assert checker.verify(result["model"], result, checker.lines_of(STORED[name][1])) is None


@pytest.fixture
def run(tmp_path, capsys):
    def run(claim, pack=bytes):
        texts = json.dumps(claim.model, indent=1), json.dumps(claim.result)
        paths = [tmp_path / name for name in ("model", "result", "proof")]
        for path, text in zip(
            paths, [*texts, "\n".join(map(json.dumps, claim.lines))], strict=True
        ):
            path.write_bytes(pack(text.encode()))
        return checker.main(paths), *capsys.readouterr()

    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)
    yield run
    sys.set_int_max_str_digits(digits)


def test_the_verdict_says_what_is_proved_and_what_is_not(run):
    absent = ["guarantee", "guarantee_kind", "unbounded_objectives", "gap", "ranges", "ideal"]
    claim = STEP.stating(**dict.fromkeys([*absent, "nadir", "rests_on"]), upto=[1], method="x")
    claim = claim.stating(**{"é é": 1}).cell(0, STEP.result["frontier"][0] | {"rays": [], "z": 1})
    window, others = "with 'f1' no worse than 1", r"method, '\xe9 \xe9', z"
    verdict = f"VERIFIED: the frontier is exact, {window}.\nNot covered: {others}, {MINIMAL}"
    assert run(claim, gzip.compress) == (0, verdict, "")
    assert run(NONE) == (0, f"VERIFIED: there is no solution.\nNot covered: {MINIMAL}", "")
    assert run(STEP.swap("apply")) == (
        1,
        "REJECTED at line 13 (done): the node still has a zone\n",
        "",
    )
    stated = {"objectives": list("abc"), "upto": [1, 2], "frontier": []}
    assert checker.claim(stated).endswith("'b' no worse than 1, with 'c' no worse than 2")


@pytest.mark.parametrize(
    "damage", [lambda text: text[1:], lambda text: gzip.compress(text)[:-9], lambda _: b"1e999999"]
)
def test_an_unreadable_file_is_no_verdict(run, damage):
    status, out, err = run(STEP, damage)
    assert (status, out) == (2, "") and err.startswith("usage: checker.py")


def test_a_malformed_line_is_named_briefly():
    start = f"line 14 ({'x' * 20}): it is malformed (AttributeError: "
    error = f"'Proof' object has no attribute 'rule_{'x' * 99}"
    assert STEP.swap("done", ["x" * 99]).failure() == f"{start}{error[:80]})"


def test_numbers_are_exact_and_of_any_length(run):
    decimal = STEP.edited("constraints", 0, coefficients={"n": 0.1, "x": 0.1}, lower="1E-1")
    assert run(decimal.but("cut", 2, [1, 1], [[0, 1.0]]))[0] == 0
    assert run(STEP.edited("variables", 1, upper="9" * 5000))[0] == 0


def test_a_maximised_objective_is_negated_in_the_cells():
    mirrored = CROSS.edited(
        "objectives", 1, sense="max", constant=-4, coefficients={"x": 1, "n": 3}
    )
    cells = json.loads(json.dumps(CROSS.result["frontier"]))
    for cell in cells:
        for row in (*cell["vertices"], *(item["coefficients"] for item in cell["constraints"])):
            row[1] = -int(row[1])
    claim = mirrored.stating(senses=["min", "max"], frontier=cells, ideal=[0, 0], nadir=[4, -4])
    assert claim.failure() is None
