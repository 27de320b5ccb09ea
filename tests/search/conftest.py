import pytest

from rvf_exact.search.branch_and_bound import driver
from rvf_exact.search.branch_and_bound.cuts import rounds
from rvf_exact.search.branch_and_bound.heuristics import proposals


@pytest.fixture
def at_once(monkeypatch):
    """Small models take the path that only long runs would."""
    monkeypatch.setattr(driver, "_WORK_BEFORE_PREPARING", 0)
    monkeypatch.setattr(driver, "_NODES_TO_JUDGE_BY", 0)
    monkeypatch.setattr(proposals, "_MOST_MILPS", 4)
    monkeypatch.setattr(driver, "_FEW_NODES", 2)
    monkeypatch.setattr(rounds, "_WEAK", -1)


@pytest.fixture
def without(monkeypatch):
    """Switches techniques off."""

    def switch_off(*techniques):
        kept = tuple(each for each in driver.TECHNIQUES if each not in techniques)
        monkeypatch.setattr(driver, "TECHNIQUES", kept)

    return switch_off
