from fractions import Fraction

import pytest
from matplotlib.figure import Figure

import rvf_exact as rvf
from tests.support import EXAMPLES, FAULTS, example, tiny_model


def dots(axes, hollow):
    marked = (line for line in axes.lines if line.get_marker() == "o")
    return {
        tuple(line.get_xydata()[0])
        for line in marked
        if (line.get_markerfacecolor() == "white") == hollow
    }


def test_open_and_closed_ends_and_jumps():
    frontier, function = rvf.plot(rvf.solve(example(1))).axes
    jumps = {(-73 / 6, 97 / 9), (-10, 863 / 123)}
    assert dots(frontier, hollow=True) == jumps | {(-47 / 6, 5)}
    assert dots(function, hollow=True) == jumps and (-10, 5) in dots(function, hollow=False)


def test_open_borders_are_dashed_and_inner_ones_left_out():
    (axes,) = rvf.plot(rvf.solve(example(3)), kind="regions").axes
    dashed = {tuple(map(tuple, line.get_xydata())) for line in axes.lines if line.is_dashed()}
    assert dashed == {((2, 2), (2, 2.25)), ((2, 2), (3, 2))}
    assert not any(
        tuple(line.get_xydata()[0]) == (2, 0) and line.get_xdata()[1] == 2 for line in axes.lines
    )


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_files_are_reproducible(cli, tmp_path, suffix, start):
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    assert (
        cli("solve", EXAMPLES / "example1.lp", "--plot", first, "-o", tmp_path / "r.json").status
        == 0
    )
    assert cli("plot", tmp_path / "r.json", "-o", second).status == 0
    assert first.read_bytes().startswith(start) and first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize("seed", range(8))
def test_every_number_of_objectives(seed):
    model = tiny_model(seed)
    result, candidate = rvf.solve(model), [[Fraction(9)] * len(model.signs)]
    for figure in (
        rvf.plot(result, bounding=True),
        rvf.plot_check(result, candidate, rvf.check(result, candidate)),
    ):
        assert (figure.axes[0].name == "3d") == (sum(bool(o.terms) for o in model.objectives) == 3)
        assert figure.axes[0].lines or result.status == "infeasible"


def test_a_panel_for_each_iteration():
    figure = rvf.plot(rvf.solve(example(1)), kind="iterations", zoom=(-15, 5))
    assert [axes.get_title()[:12] for axes in figure.axes][::3] == ["1: θ = 327, ", "4: θ = 2.016"]
    assert figure.axes[0].get_xlim() == (-15, 5) and figure.axes[0].get_ylim()[1] < 20


def test_names_stay_text(tmp_path):
    x = rvf.binary("$\\oops{$")
    result = rvf.solve(rvf.Model([rvf.minimize(x, "$\\frac$ <b>"), rvf.maximize(x)]))
    rvf.plot(result, tmp_path / "p.svg")
    assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()


def test_one_panel_on_your_own_axes():
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert rvf.plot(rvf.paper_example(1), ax=right, kind="value", zoom=(-20, 0)) is figure
    assert right.get_xlim() == (-20, 0) and right.lines and not left.lines and len(figure.axes) == 2
    assert left.get_xlim() == (0, 1)
    with pytest.raises(rvf.InputError, match="projection='3d'"):
        rvf.plot(rvf.paper_example(3), ax=left)


def test_an_open_end_hides_no_closed_one():
    (axes, *_) = rvf.plot(rvf.read(FAULTS / "energy.lp"), kind="frontier").axes
    dots = [line for line in axes.lines if line.get_marker() == "o"]
    rings = [dot for dot in dots if dot.get_markerfacecolor() == "white"]
    closed = next(d for d in dots if [*map(min, d.get_data_3d())] == [27050, 35.5, 6945])
    assert rings and closed not in rings
    assert all(r.zorder < closed.zorder and r.get_ms() > closed.get_ms() for r in rings)


def test_the_iterations_have_a_key_and_a_shared_border_both_colours():
    legends = rvf.plot(rvf.paper_example(1), kind="iterations").legends
    assert "the value function z" in [text.get_text() for each in legends for text in each.texts]
    (axes,) = rvf.plot(rvf.paper_example(3), kind="regions").axes
    on_border = [line for line in axes.lines if {*line.get_xdata()} == {3} and line.zorder > 4]
    assert len({(line.get_color(), line.get_lw()) for line in on_border}) == 2
