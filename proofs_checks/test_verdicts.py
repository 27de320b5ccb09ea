"""The verdicts on the paper's own examples, and each counterexample computed afresh."""

import math
import re
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.claims.causes import CAUSES
from rvf_exact.claims.examples import standard_models
from rvf_exact.claims.linear_claims import LinearCase
from rvf_exact.claims.probed_model import ProbedModel
from tests.support import ROOT, example


def test_the_table():
    verdicts = {verdict.id: verdict for verdict in rvf.check_claims()}
    page = (ROOT / "docs" / "claims.md").read_text(encoding="utf-8")
    table = (ROOT / "proofs_checks" / "verdicts.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([^|]+) \| `(\S+)` \|.*\| (holds|fails) \|$", table, re.MULTILINE)
    printed = [v for v in verdicts.values() if "/corrected" not in v.id]
    assert sorted(rows) == sorted((v.reference, v.id, v.verdict) for v in printed)
    failing = {v.id for v in verdicts.values() if v.verdict == "fails"}
    assert failing == {claim for cause in CAUSES for claim in cause.claims}
    assert all(cause.explanation in page for cause in CAUSES)
    for verdict in verdicts.values():
        assert verdict.cases > 0
        assert (verdict.id in failing) == bool(verdict.witness) == bool(verdict.cause)
        assert verdict.id not in failing or f"{verdict.id}/corrected" in verdicts


def test_every_witness_is_a_model_that_the_paper_allows():
    assert all(ProbedModel.of(model, 1).is_bounded for model in standard_models().values())


def test_a_claim_without_a_case_is_untested(cli, tmp_path):
    rvf.write(rvf.Model([rvf.minimize(rvf.continuous("x", upper=1))]), tmp_path / "m.lp")
    claims = cli("claims", tmp_path / "m.lp", "--json").json["claims"]
    assert {(c["verdict"], c["cases"] > 0) for c in claims} == {
        ("holds", True),
        ("untested", False),
    }
    text = cli("claims", tmp_path / "m.lp", "--claim", "proposition 4").out
    assert " hold as printed" in text.split("\n")[0] and "Theorem" not in text
    assert "RVFDirDev" in text


@pytest.mark.parametrize("number", [1, 3, 4])
def test_the_built_in_examples_are_those_in_the_files(number):
    built, read = (
        rvf.solve(m, upto=[6] * (len(m.signs) - 1))
        for m in (rvf.paper_example(number), example(number))
    )
    assert built.frontier == read.frontier and built.description == read.description


def test_the_conic_hull_holds_a_direction_that_stays_inside():
    lp = LinearCase.at(ProbedModel.of(rvf.paper_example(3), 8), (1,), (Fraction(0), Fraction(0)))
    assert lp.points_out((1, 1), printed=True) and not lp.points_out((1, 1), printed=False)
    assert lp.derivative((1, 1)) == -1


def test_a_nondominated_point_with_an_optimal_dual_of_zero():
    found = rvf.evaluate(example(1), "40/9")
    assert found.dominance.standing == "nondominated" and 0 in found.subdifferential


def test_the_equality_form_rises_at_a_dominated_point():
    found = rvf.evaluate(example(1), "-199/20", -1, equality=True)
    assert (found.value, found.derivative) == (Fraction(8621, 1230), Fraction(6, 41))
    assert found.dominance.dominated_by == (5, -10)


def test_z_is_finite_beside_a_jump_where_no_active_part_is():
    z, beside = rvf.solve(example(1)).value_function, Fraction(-10) - Fraction(1, 10**9)
    assert z.active(-10) == ((0, 1),)
    assert z(beside) < rvf.bounding_function(example(1), (0, 1))(beside) == math.inf
