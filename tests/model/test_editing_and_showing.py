"""A model can be changed, and it and its kin read well."""

import html.parser
import pickle
from fractions import Fraction

import pytest
from hypothesis.vendor.pretty import pretty

import rvf_exact as rvf
from tests.support import EXAMPLES, FAULTS, SEEDS, family, medium_model, tiny_model

LOTS = rvf.read(EXAMPLES / "lots.lp")


def rebuilt(model):
    return eval(repr(model), dict(vars(rvf)))


def test_each_change_gives_the_model_that_one_would_write():
    a, b = rvf.binary("a"), rvf.integer("b", upper=3)
    goals, row = [rvf.minimize(a + b, "cost"), rvf.maximize(b + 1, "gain")], (a + b >= 1).named("r")
    model = rvf.Model(goals, [row])
    extra = model.objective("gain") - 2 * model.variable("a") <= 3
    assert model.with_constraints(extra) == rvf.Model(goals, [row, b - 2 * a <= 2])
    assert model.with_constraints([sum(model.variables) <= 2]) == rvf.Model(
        goals, [row, a + b <= 2]
    )
    assert model.without_constraints("r") == rvf.Model(goals)
    assert model.without_objectives("gain").with_objectives(goals[1]) == model
    assert (
        model.fixed(b=2).variables[1]
        == model.fixed({"b": 2}).variables[1]
        == rvf.Variable("b", 2, 2, True)
    )
    assert model.relaxed("a").integer_variables == ("b",) and not model.relaxed().integer_variables
    assert model.relaxed().with_constraints(a <= "1/2").variables == model.relaxed().variables
    assert model == rvf.Model(goals, [row]) == pickle.loads(pickle.dumps(model))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda: LOTS.variable("run_april"), "meant to be 'run_apr'"),
        (lambda: LOTS.without_constraints("july"), "no row is named 'july'"),
        (lambda: LOTS.without_objectives("cost", "co2"), "at least one objective"),
        (lambda: LOTS.fixed(run_apr=2), "cannot be 2"),
        (lambda: LOTS.fixed(run_apr=0.5), "cannot be 1/2"),
        (lambda: LOTS.relaxed("x"), "no variable"),
        (lambda: LOTS.with_constraints(LOTS.constraints[0]), "two rows are named 'april'"),
        (lambda: LOTS.with_constraints(LOTS.variables[0] == 1), "not bool"),
    ],
)
def test_a_change_that_cannot_be_made_says_why(change, cause):
    with pytest.raises(rvf.InputError, match=cause):
        change()


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_model_prints_as_python_that_builds_it(seed):
    for model in (tiny_model(seed), medium_model(seed), tiny_model(seed, scale=10**30)):
        assert rebuilt(model) == model and pretty(model) == repr(model)


def test_awkward_models_print_as_python_too():
    names = "if", "binary", "v0", "x[1]", "'); print(", "ζ", "__class__", "a\nb", "None"
    x = [
        rvf.continuous(name, lower, "1/3")
        for name, lower in zip(names, [None, 0, -1e-7] * 3, strict=True)
    ]
    rows = [
        rvf.Constraint((), None, 1),
        rvf.between(None, x[0], None),
        rvf.between(0, x[1] / 7, 1).named("'"),
    ]
    goals = [rvf.maximize(sum(x) - Fraction(2, 3), 'a"b'), rvf.minimize(Fraction(1, 3))]
    for model in (rvf.Model(goals, rows), family("portfolio", 4), rvf.read(FAULTS / "overflow.lp")):
        assert rebuilt(model) == model


class Texts(html.parser.HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(markup)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_large_objects_are_cut_off_and_names_stay_text():
    x = [rvf.binary(f"<script>${j}") for j in range(900)]
    total, pair = sum(x), [rvf.minimize(x[0] + x[1], "<b>"), rvf.maximize(x[0] + 2 * x[1])]
    large, small = rvf.Model([rvf.minimize(total)], [a <= 1 for a in x]), rvf.Model(pair)
    frontier = rvf.solve(small).frontier
    report = rvf.check(small, [(9, -k) for k in range(0, 900, 9)])
    for item in (
        large,
        total,
        total <= 1,
        large.objectives[0],
        frontier.choose(),
        report,
        rvf.dual(small),
    ):
        page = Texts(item._repr_html_())
        assert len(repr(item)) < 250 and len(page.text) < 3000 and not {"script", "b"} & page.tags
    assert "<script>$0" in Texts(large._repr_html_()).text
    assert repr(2 * x[0] - x[1] / 3 + 0.5) == "2*<script>$0 - <script>$1/3 + 0.5"
    cell = rvf.solve(LOTS).frontier.cells[0]
    assert (
        repr(cell) == "[(770, 220) → (740, 280)) of the part (1, 1, 1)"
        and r"\to" in cell._repr_latex_()
    )
    assert "<tr>" not in rvf.dual(family("dispatch", 4))._repr_html_()
