"""Output for people, on models with real names."""

import re
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.geometry.rational import brief_text
from tests.support import FAULTS, family

pytestmark = pytest.mark.filterwarnings("ignore:.*is an open end")


@pytest.mark.parametrize("width", [60, 100])
@pytest.mark.parametrize("name", ["depots", "energy", "long_names"])
def test_output_fits_the_terminal(name, width, cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", str(width))
    for words in (["solve"], ["solve", "--exact"], ["choose"], ["regions"], ["vertices"]):
        assert max(map(len, cli(*words, FAULTS / f"{name}.lp").out.split("\n"))) <= width


@pytest.mark.parametrize("name", ["depots", "energy"])
def test_printed_points_are_accepted_back(name, cli, tmp_path):
    result = rvf.solve(rvf.read(path := FAULTS / f"{name}.lp"))
    text = cli("solve", path).out.split("cell  ")[1]
    points = [found.split(", ") for found in re.findall(r"\(([≈\d][^()]*)\)", text)]
    assert len(points) == sum(len(cell.vertices) for cell in result.frontier) and "≈" in text
    for point in points:
        for typed in (point, [a.lstrip("≈") for a in point]):
            assert result.model.is_feasible(result.frontier.solution(typed))
    (tmp_path / "typed.csv").write_text("\n".join(map(",".join, points)), encoding="utf-8")
    assert rvf.check(result, tmp_path / "typed.csv", promise="weak").ok
    assert "≈" not in cli("solve", path, "--exact").out


def test_a_value_names_its_objectives_and_is_accepted_back(cli):
    out = cli("value", FAULTS / "depots.lp", "--at", 12).out
    assert out.startswith("z(12) ≈ 498453\nThat is the least cost_gbp with co2_tonnes ≤ 12.")
    result = rvf.solve(model := rvf.read(FAULTS / "depots.lp"))
    assert model.image(result.frontier.solution((498453, 12))) == (Fraction(172464735, 346), 12)
    with pytest.raises(rvf.InputError, match="not on the frontier"):
        result.frontier.solution((498455, 12))


def test_a_rounded_limit_admits_the_point_that_it_stands_for(cli, tmp_path):
    x = rvf.continuous("x", "100/303", 1)
    rvf.write(rvf.Model([rvf.maximize(x), rvf.minimize(x)]), tmp_path / "m.lp")
    assert brief_text(Fraction(100, 303)) == "≈0.330033"
    assert cli("value", tmp_path / "m.lp", "--at", "0.330033", "--json").json["value"] == "-inf"
    assert cli("value", tmp_path / "m.lp", "--at", "≈0.330033", "--json").json["value"] != "-inf"


def test_a_part_has_one_number(cli):
    result = rvf.solve(rvf.read(FAULTS / "long_names.lp"))
    out, labels = cli("solve", FAULTS / "long_names.lp").out, rvf.plot(result).legends[0].texts
    for row, label in zip(sorted(result.table(), key=lambda row: row["part"]), labels, strict=True):
        (name,) = (name for name in result.model.integer_variables if row[name])
        assert label.get_text() == f"{row['part']}: {name}"
        assert re.search(rf" {row['part']} +{name}\n", out)
    document = cli("solve", FAULTS / "long_names.lp", "--json").json
    assert (document["ideal"], document["nadir"]) == (["1", "1"], ["8", "64"])


def test_a_variable_named_part_keeps_its_column():
    part = rvf.binary("part")
    rows = rvf.solve(rvf.Model([rvf.minimize(part), rvf.maximize(part)])).table()
    assert [(row["part"], row["part (mark)"]) for row in rows] == [(0, 1), (1, 2)]


@pytest.mark.parametrize(("name", "size"), [("dispatch", 3), ("dispatch3", 2)])
def test_the_table_of_an_lp_by_one_walk(name, size):
    result = rvf.solve(model := family(name, size))
    assert len(result.frontier) > 30
    for row in result.table(exact=True):
        assert model.is_feasible(solution := {v.name: row[v.name] for v in model.variables})
        assert model.image(solution) == tuple(map(row.get, model.objective_names))


def test_the_legend_is_clear_of_the_panels_and_fonts_are_found(recwarn):
    figure = rvf.plot(rvf.solve(rvf.read(FAULTS / "long_names.lp")))
    figure.draw_without_rendering()
    legend = figure.legends[0].get_window_extent()
    assert not any(legend.overlaps(axes.get_tightbbox()) for axes in figure.axes)
    assert figure.bbox.contains(legend.x0, legend.y0) and figure.bbox.contains(legend.x1, legend.y1)
    x = rvf.binary("x")  # Matplotlib's own STIX fonts have this letter, and its usual one has not
    figure = rvf.plot(rvf.solve(rvf.Model([rvf.minimize(x, "𝒜"), rvf.maximize(x)])))
    figure.draw_without_rendering()
    assert not [each for each in recwarn if "Glyph" in str(each.message)]


def test_a_chosen_point_can_be_pasted_back(cli):
    point = rvf.solve(rvf.read(path := FAULTS / "energy.lp")).frontier.choose(knee=True).point
    for each in (point, rvf.solve(rvf.read(path)).frontier.cells[0].vertices[0]):
        typed = [*map(brief_text, each)]
        chosen = cli("choose", path, "--near", f"({', '.join(typed)})", "--json").json
        assert tuple(map(Fraction, chosen["point"])) == each
        assert cli("value", path, "--at", f"[{', '.join(typed[1:])}]").status == 0
