"""The floating-point methods that the benchmark compares with."""

import pytest

import rvf_exact as rvf
from benchmarks import peers

small, large = rvf.binary("open[0]"), rvf.binary("open[1]")
MODEL = rvf.Model([rvf.minimize(small + 3 * large), rvf.maximize(2 * small + 3 * large)])
FRONTIER = {(0, 0), (1, 2), (3, 3), (4, 5)}


def test_the_replay_finds_each_point():
    _, points = peers.replay(MODEL, rvf.solve(MODEL).frontier.cells)
    assert set(points) == FRONTIER


def test_the_bilinear_peer_reads_back_variables_that_an_lp_file_renames(tmp_path):
    with pytest.warns(rvf.InputWarning, match="is written as"):
        _, parts = peers.bilinear(MODEL, tmp_path, 60)
    assert set(parts) == {(0, 0), (1, 0), (0, 1), (1, 1)}
