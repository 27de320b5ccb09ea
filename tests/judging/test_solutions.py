"""The variables' values, where an answer gives them all."""

import json
from dataclasses import replace
from fractions import Fraction

import pandas as pd
import pytest

import rvf_exact as rvf
from tests.support import SEEDS, tiny_model

OPEN, FLOW = rvf.binary("open"), rvf.continuous("flow", upper=5)
LINK = (FLOW <= 10**8 * OPEN).named("link")
MODEL = rvf.Model([rvf.minimize(9 * OPEN, "cost"), rvf.maximize(FLOW, "served")], [LINK])
TITLES = "cost", "served", "open", "flow"


def forms(row, tmp_path):
    named, (point, values) = dict(zip(TITLES, row, strict=True)), (row[:2], row[2:])
    (tmp_path / "a.csv").write_text(f"{','.join(TITLES)}\n{','.join(map(str, row))}\n")
    (tmp_path / "a.json").write_text(json.dumps([{"point": point, "x": values}]))
    nested = [{"point": point, "solution": {"flow": row[3], "open": row[2]}}]
    return tmp_path / "a.csv", tmp_path / "a.json", pd.DataFrame([named]), [named], nested


@pytest.mark.parametrize(
    ("row", "wanted"),
    [
        ((9, 5, 1, 5), []),
        ((9, 5, 0.9999999, 5.000001), []),
        ((0, 0, 1e-7, 1e-9), []),
        ((9, 5, 1e-7, 5), [("infeasible", "link", 5), ("mismatch", None, 9)]),
        ((9, 5, 1, 6), [("infeasible", "flow", 1), ("mismatch", None, 1)]),
        ((4.5, 0, 0.5, 0), [("infeasible", "open", 0.5)]),
        ((9, 4, 1, 5), [("mismatch", None, 1)]),
    ],
)
def test_each_form_of_an_answer(row, wanted, tmp_path):
    for given in forms(row, tmp_path):
        report = rvf.check(MODEL, given, promise="feasible")
        assert sorted((f.kind, f.constraint, f.distance) for f in report.findings) == wanted
        assert bool(report.keeps) == (not wanted)


@pytest.mark.parametrize(
    ("values", "wanted"),
    [
        ((1, 2, 0, 3), []),
        ((-2, 5, 0, 3), [("x", 1)]),
        ((6, 0, 0, 3), [("x", 2)]),
        ((1, 0, 0, 3), [("ranged", 1)]),
        ((4, 5, 0, 3), [("ranged", 2)]),
        ((1, 2, -4, 3), [("above", 3)]),
        ((1, 2, 6, 3), [("below", 4)]),
        ((1, 2, 0, 2), [("equal", 1)]),
        ((1, 2, 0, 5), [("equal", 2)]),
    ],
)
def test_each_side_of_each_row_and_bound(values, wanted):
    x, y, z, w = rvf.integer("x", -1, 4), *(rvf.continuous(name, -9, 9) for name in "yzw")
    rows = [replace((x + y <= 7).named("ranged"), lower=Fraction(2))]
    rows += [(z >= -1).named("above"), (z <= 2).named("below"), (w == 3).named("equal")]
    model = rvf.Model([rvf.minimize(0 * x, "f"), rvf.minimize(0 * y, "g")], rows)
    given = [{"point": [0, 0], "solution": dict(zip("xyzw", values, strict=True))}]
    report = rvf.check(model, given, promise="feasible")
    assert [(f.constraint, f.distance) for f in report.findings] == wanted


def test_a_leak_through_a_big_m_names_its_row(cli, tmp_path):
    (model,), (answer, *_) = (
        rvf.write(MODEL, tmp_path / "m.lp"),
        forms((0, 0.1, 1e-7, 0.1), tmp_path),
    )
    assert "violates 'link' by 0.1" in cli("check", model, answer).out
    first = cli("check", model, answer, "--json").json["findings"][0]
    assert (first["kind"], first["constraint"], first["violation"]) == (
        "infeasible",
        "link",
        "1/10",
    )
    assert "infeasible" not in cli("check", model, answer, "--feasibility-tol", "0.2").out


@pytest.mark.parametrize("seed", range(SEEDS))
@pytest.mark.parametrize("style", ["%.4f", "%g", "%.17g"])
def test_our_own_tables_pass_however_rounded(seed, style, tmp_path):
    truth = rvf.solve(tiny_model(seed, objectives=2, scale=7))
    pd.DataFrame(truth.table()).to_csv(tmp_path / "t.csv", float_format=style, index=False)
    assert rvf.check(truth, tmp_path / "t.csv").ok


def test_values_that_are_no_numbers_get_a_warning(tmp_path):
    with pytest.warns(rvf.InputWarning, match=r"a\.csv:2: the solutions are not judged"):
        assert rvf.check(MODEL, forms((9, 5, "yes", 5), tmp_path)[0], promise="weak").ok
