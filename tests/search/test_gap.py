"""The proved gap of a run that is stopped."""

from fractions import Fraction

import pytest

import rvf_exact as rvf
from tests.search.test_cuts import big_m_model
from tests.support import FAULTS, SEEDS, assert_gap_holds, family

SEARCH = {"method": "branch-and-bound"}
pytestmark = pytest.mark.usefixtures("at_once")


@pytest.mark.parametrize(
    "model",
    [family("lotsizing", 5), family("gap", 5), big_m_model(3)],
    ids=["lots", "gap", "big M"],
)
def test_no_stop_gives_a_false_gap(model, settings):
    settings(without=("Proposals",))
    truth = rvf.solve(model, method="branch-and-bound")
    for steps in range(SEEDS // 2):
        if (result := rvf.solve(model, max_iterations=steps, **SEARCH)).status == "partial":
            assert_gap_holds(result, truth)
        else:
            assert result.frontier == truth.frontier


@pytest.mark.parametrize(("name", "size"), [("lotsizing", 9), ("dispatch3", 1)])
def test_a_run_stops_at_a_wanted_gap(name, size, cli, tmp_path):
    model = family(name, size)
    result = rvf.solve(model, gap="1/10")
    assert result.status == "partial" and result.gap <= Fraction(1, 10)
    assert_gap_holds(result, rvf.solve(model))
    (path,) = rvf.write(model, tmp_path / "model.lp")
    run = cli("solve", path, "--gap", "0.1", "--json")
    assert run.status == 3 and Fraction(run.json["gap"]) == result.gap
    assert cli("solve", path, "--gap", "-1").status == 2


def test_a_gap_with_numbers_too_long_for_int64():
    """Its arrays hold objects, and before NumPy 2 so does ``any`` of one along an axis."""
    model = rvf.read(FAULTS / "old_numpy.lp")
    result = rvf.solve(model, method="branch-and-bound", gap=5)
    assert result.gap <= 5
    assert_gap_holds(result, rvf.solve(model))
