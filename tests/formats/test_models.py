"""Every format round-trips, and what we write is what HiGHS and SCIP read."""

import gzip
import json
import warnings
from fractions import Fraction

import highspy
import pyscipopt
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rvf_exact as rvf
from rvf_exact.formats.files import model_text, parse_model
from rvf_exact.model.model import minimised
from tests.support import EXAMPLES, example, medium_model, points_of

lenient = pytest.mark.filterwarnings("ignore::rvf_exact.InputWarning")
decimals = st.builds(
    lambda a, k: Fraction(a, 10**k), st.integers(-(10**35), 10**35), st.integers(0, 20)
)
small = st.integers(-3, 3).map(Fraction) | decimals


@st.composite
def decimal_models(draw, names=None, whole=True, ranges=True):
    def limits(numbers):
        low, high = sorted([draw(numbers), draw(numbers)])
        return draw(
            st.sampled_from([(low, None), (None, high), (low, low), *[(low, high)] * ranges])
        )

    count = draw(st.integers(1, 4))
    labels = (
        draw(st.lists(names, min_size=count, max_size=count, unique=True))
        if names is not None
        else "wxyz"
    )
    variables = []
    for label in labels[:count]:
        is_integer = whole and draw(st.booleans())
        bounds = (
            limits(st.integers(-3, 3) if is_integer else small)
            if draw(st.booleans())
            else (None, None)
        )
        variables.append(rvf.Variable(label, *bounds, is_integer))

    def terms():
        return [(variable, draw(small)) for variable in variables]

    goals = [
        rvf.Objective(terms(), draw(st.sampled_from(["min", "max"])), draw(small))
        for _ in range(draw(st.integers(1, 3)))
    ]
    return rvf.Model(
        goals,
        [rvf.Constraint(terms(), *limits(small)) for _ in range(draw(st.integers(0, 3)))],
        variables,
    )


def again(model, suffix):
    return parse_model(model_text(model, f"m{suffix}"), f"m{suffix}")


def numbers_of(model):
    position = {variable: j for j, variable in enumerate(model.variables)}
    return (
        [(v.lower, v.upper, v.integer) for v in model.variables],
        [([(position[v], a) for v, a in o.terms], o.sense, o.constant) for o in model.objectives],
        [([(position[v], a) for v, a in c.terms], c.lower, c.upper) for c in model.constraints],
    )


@lenient
@pytest.mark.parametrize("suffix", [".lp", ".mps", ".mop", ".mof.json", ".json", ".vlp"])
@settings(max_examples=30)
@given(data=st.data())
def test_round_trips(suffix, data):
    odd = st.text(min_size=1, max_size=4) | st.sampled_from(
        ["end", "x[1]", "e1", "RHS", "inf", "st", "1a", "a b"]
    )
    names = data.draw(st.sampled_from([None, odd]))
    model = data.draw(decimal_models(names, whole=suffix != ".vlp", ranges=suffix != ".lp"))
    if suffix in (".vlp", ".mof.json"):
        model = minimised(model)
    if suffix == ".vlp":
        model = rvf.Model(
            [rvf.Objective(o.terms) for o in model.objectives], model.constraints, model.variables
        )
    assert numbers_of(again(model, suffix)) == numbers_of(model)
    if suffix.endswith(".json") or (names is None and suffix != ".vlp"):
        assert again(model, suffix) == model


@lenient
@pytest.mark.parametrize("suffix", [".lp", ".mps.gz", ".mop", ".mof.json", ".vlp"])
def test_thirds_are_not_rounded(suffix, tmp_path):
    x, y = rvf.continuous("x", "1/7", "22/7"), rvf.continuous("y", None)
    model = rvf.Model(
        [rvf.maximize(x / 3 + Fraction(1, 9)), rvf.maximize(y + 2)],
        [rvf.between("-1/3", x / 7 + y, "2/3")],
    )
    (path,) = rvf.write(model, tmp_path / f"m{suffix}")
    assert rvf.solve(rvf.read(path)).frontier == rvf.solve(model).frontier
    assert (
        "/"
        not in (
            gzip.decompress(path.read_bytes()) if suffix.endswith("gz") else path.read_bytes()
        ).decode()
    )


@lenient
@pytest.mark.parametrize(("suffix", "layout"), [(".lp", None), (".mps", None), (".mps", "fixed")])
@pytest.mark.parametrize("seed", range(4))
def test_highs_and_scip_read_the_same(suffix, layout, seed, tmp_path):
    n, m = rvf.integer("n[1]", None, -2), rvf.integer("inflow")
    x, y = rvf.continuous("a long name", None), rvf.continuous("e1", "-7/3", -1)
    rows = [
        rvf.between(-5 - seed, n + x, 2),
        m - n <= Fraction(31, 3),
        x + y <= seed,
        x - m >= -9.5,
    ]
    goal = (rvf.maximize if seed % 2 else rvf.minimize)(n - m * (-1) ** seed + 0.5 * x - y + 4.25)
    model = rvf.Model([goal], rows)
    ((value,),) = points_of(rvf.solve(model))
    (path,) = rvf.write(model, tmp_path / f"m{suffix}", layout)
    highs, scip = highspy.Highs(), pyscipopt.Model()
    highs.silent()
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert [highs.getObjectiveValue(), scip.getObjVal()] == pytest.approx([float(value)] * 2)


@lenient
@pytest.mark.parametrize("layout", ["split", "last-rows"])
def test_layouts(layout, tmp_path):
    model = minimised(medium_model(4))
    paths = rvf.write(model, tmp_path / "m.lp", layout)
    assert len(paths) == (len(model.objectives) if layout == "split" else 1)
    assert (
        rvf.solve(rvf.read(*paths, last_rows=layout == "last-rows")).frontier
        == rvf.solve(model).frontier
    )


def test_convert(cli, tmp_path):
    assert cli("convert", EXAMPLES / "example1.lp", tmp_path / "m.mof.json.gz").status == 0
    assert rvf.read(tmp_path / "m.mof.json.gz") == example(1)
    run = cli("convert", EXAMPLES / "example1.lp", tmp_path / "m.vlp")
    assert (
        run.status == 2 and "no integer variables" in run.err and not (tmp_path / "m.vlp").exists()
    )
    run = cli("convert", EXAMPLES / "example1.lp", EXAMPLES / "example3.lp", tmp_path / "m.lp")
    assert run.status == 2 and "differ" in run.err
    rvf.write(medium_model(0), tmp_path / "mixed.json")
    assert "--minimise" in cli("convert", tmp_path / "mixed.json", tmp_path / "m.mof.json").err
    assert (
        cli("convert", tmp_path / "mixed.json", tmp_path / "m.mof.json", "--minimise").status == 0
    )


def mps(rows=" L r", columns="", rest="", top=""):
    start = f"NAME m\n{top}ROWS\n N f\n{rows}\n"
    return f"{start}COLUMNS\n{columns} x f 1 r 1\nRHS\n b r 4\n{rest}ENDATA\n"


@pytest.mark.parametrize(
    ("kind", "span", "limits"),
    [("L", -3, (1, 4)), ("G", -3, (4, 7)), ("E", -3, (1, 4)), ("E", 3, (4, 7))],
)
def test_mps_ranges(kind, span, limits):
    (row,) = parse_model(mps(f" {kind} r", rest=f"RANGES\n s r {span}\n"), "m.mps").constraints
    assert (row.lower, row.upper) == limits


MARKER = " m 'MARKER' 'INTORG'\n"


@pytest.mark.parametrize(
    ("columns", "bound", "wanted", "warning"),
    [
        ("", "UP b x -3", (0, -3, False), "stays 0"),
        ("", "UP b x 0", (0, 0, False), None),
        ("", "MI b x", (None, None, False), None),
        ("", "UP x 1D2", (0, 100, False), "exponent"),
        ("", "BV b x 1", (0, 1, True), None),
        ("", "LI b x 2", (2, None, True), None),
        (MARKER, "", (0, 1, True), "read as binary"),
        (MARKER, "LO b x 1", (1, None, True), None),
    ],
)
def test_mps_bounds(columns, bound, wanted, warning):
    with pytest.warns(rvf.InputWarning, match=warning) if warning else warnings.catch_warnings():
        model = parse_model(mps(columns=columns, rest=f"BOUNDS\n {bound}\n"), "m.mps")
    assert model.variables == (rvf.Variable("x", *wanted),)


@pytest.mark.parametrize("top", ["OBJSENSE\n MAXIMIZE\n", "OBJSENSE MAX\n", "objsense\nmax\n"])
def test_mps_senses_weights_and_constants(top):
    model = parse_model(mps(" N g 1 -2 0 0\n L r", rest=" b g 5\n", top=top), "m.mps")
    assert [(o.sense, o.constant) for o in model.objectives] == [("max", 0), ("min", -5)]


def test_fixed_mps_with_spaces_in_names():
    text = "NAME\nROWS\n N  net cost\nCOLUMNS\n    my var    net cost           2.5\nENDATA\n"
    assert parse_model(text, "m.mps") == rvf.Model(
        [rvf.minimize(2.5 * rvf.continuous("my var"), "net cost")]
    )


def mof(function, chosen):
    constraint = {"function": {"type": function, "name": "x"}, "set": {"type": chosen}}
    start = {
        "version": {"major": 1},
        "variables": [{"name": "x"}],
        "objective": {"sense": "feasibility"},
    }
    return json.dumps(start | {"constraints": [constraint]})


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.mps", mps(rest="QUADOBJ\n x x 1\n"), "m.mps:9: quadratic terms"),
        ("m.mps", mps(rest="SOS\n"), "SOS constraints"),
        ("m.mps", mps(rest="INDICATORS\n"), "indicator constraints"),
        ("m.mps", mps(rest="BOUNDS\n SC b x 4\n"), "semicontinuous"),
        ("m.mps", mps(columns=" x f 2\n"), "m.mps:7: 'x' has two entries"),
        ("m.mps", mps(columns=" y q 2\n"), "m.mps:6: no row is named 'q'"),
        ("m.vlp", "p vlp min 1 1 0 1 0 cone 1 1\ne\n", "m.vlp:1: ordering cones"),
        ("m.vlp", "p vlp min 1 1 0 1 0\na 2 1 1\ne\n", "m.vlp:2: a row must be from 1 to 1"),
        ("m.vlp", "p vlp min 99999999999 1 0 1 0\ne\n", "a size must be"),
        (
            "m.mof.json",
            mof("ScalarQuadraticFunction", "LessThan"),
            r"constraints\[0\].function: quadratic",
        ),
        ("m.mof.json", mof("Variable", "Semicontinuous"), "semicontinuous"),
        ("m.json", '{"format": "rvf-model/2"}', "a newer release"),
        ("m.json", '{"format": 1, "format": 2}', "twice"),
        ("m.json", "[" * 100, "nests deeper"),
        ("m.json", "[1e999999999]", "exponent"),
        ("m.json", f"[{'1' * 1_000_001}]", "digits"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_their_cause(name, text, message):
    with pytest.raises(rvf.InputError, match=message):
        parse_model(text, name)


@pytest.mark.slow
def test_more_than_4300_digits(cli, tmp_path):
    huge = 10**5000 + 1
    n, x = rvf.integer("n", huge, huge + 1), rvf.continuous("x", upper=Fraction(1, huge))
    model = rvf.Model([rvf.minimize(n + x), rvf.maximize(n + 3 * x)])
    rvf.write(model, tmp_path / "m.json")
    assert cli("solve", tmp_path / "m.json", "-o", tmp_path / "r.json").out.count("0" * 4999) > 4
    assert rvf.read_result(tmp_path / "r.json") == rvf.solve(model)
    for command in (
        ["dual"],
        ["regions"],
        ["value", "--at", "1e5000"],
        ["check", tmp_path / "r.json"],
    ):
        assert cli(command[0], tmp_path / "m.json", *command[1:], "--json").status == 0
