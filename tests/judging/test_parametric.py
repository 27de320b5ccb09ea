"""The judges of cuts, of a function's values and of prices."""

import json
import math
import random
from fractions import Fraction

import pandas
import pytest

import rvf_exact as rvf
from benchmarks.sensitivity import SOLVERS, degenerate, highs_report, tally
from tests.oracle import Oracle
from tests.parametric import at, optimum, probes, varied
from tests.support import EXAMPLES, SEEDS, example, python, tiny_model

RECOURSE, BOTH = EXAMPLES / "recourse.lp", ["--vary", "north=0:1", "--vary", "south=0:1"]
x = rvf.continuous("x")
KINK = rvf.Model([rvf.minimize(3 * x)], [(x >= 0).named("b")])  # 3 max(b, 0)


def height(cut, point):
    return cut[0] + sum(a * b for a, b in zip(cut[1:], point, strict=True))


def verdicts(truth, cuts, **options):
    return [cut.verdict for cut in rvf.check(truth, cuts, kind="cuts", **options).cuts]


def bounded(seed):
    """The next random function that exists."""
    while True:
        try:
            model, vary = varied(seed)
            if (f := rvf.function(model, vary)).pieces:
                return model, vary, f
        except rvf.InputError:
            pass
        seed += 1000


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_cuts_against_brute_force_and_the_function(seed):
    (model, vary, f), rng = bounded(seed), random.Random(seed)
    sign, points = model.signs[0], probes(f, seed, 5)
    cuts = [(p.intercept - sign * rng.randint(0, 2), *p.slope) for p in f.pieces[:2]]
    cuts += [[rng.randint(-3, 3) for _ in range(len(vary) + 1)] for _ in range(2)]
    solved, known = rvf.check(model, cuts, kind="cuts", vary=vary), rvf.check(f, cuts, kind="cuts")
    assert [c.slack for c in solved.cuts] == [c.slack for c in known.cuts]
    values = {p: optimum(model, vary, p) for p in points}
    for report in (solved, known):
        assert {each.cut for each in report.findings} == {
            k for k, c in enumerate(report.cuts) if c.slack < 0
        }
        for cut, judged in zip(cuts, report.cuts, strict=True):
            assert all(sign * (values[p] - height(cut, p)) >= judged.slack for p in points)
            value, *point = judged.point
            gap = sign * (value - height(cut, point))
            assert value == optimum(model, vary, point) and tuple(point) in f.window
            assert gap == judged.slack or judged.slack == -math.inf < gap < 0
            assert judged.verdict == ("invalid", "tight", "valid")[(gap >= 0) + (gap > 0)]
        for finding in report.findings:
            assert at(model, vary, finding.point[1:]).is_feasible(finding.solution)
            assert model.image(finding.solution)[0] == finding.point[0]
    gaps = [min(sign * (values[p] - height(cut, p)) for cut in cuts) for p in points]
    assert all(gap <= known.gap for gap in gaps if gap != math.inf)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_cuts_on_z(seed):
    model, rng = tiny_model(seed, 2 + seed % 2), random.Random(seed)
    if not (corners := Oracle(model).corners()):
        return
    sign = model.signs[0]
    slopes = [-sign * s * rng.randint(0, 3) for s in model.signs[1:]]
    least = min(sign * (y[0] - height((0, *slopes), y[1:])) for y in corners)
    cuts = [(sign * (least + shift), *slopes) for shift in (-1, 0, Fraction(1, 10**12))]
    cuts.append((-sign * 10**6, *(sign * s for s in model.signs[1:])))
    for truth in (model, rvf.solve(model)):
        report = rvf.check(truth, cuts, kind="cuts")
        assert [c.slack for c in report.cuts] == [1, 0, -Fraction(1, 10**12), -math.inf]
        assert all([*f.solution] == [v.name for v in model.variables] for f in report.findings)
        assert all(model.is_feasible(f.solution) for f in report.findings)


def test_the_gaps_of_all_cuts_together():
    n = rvf.integer("n")
    f = rvf.function(rvf.Model([rvf.minimize(n)], [(2 * n >= 0).named("b")]), "b=0:4")
    report = rvf.check(f, [(0, 0), (-2, 1)], kind="cuts")
    assert (report.ok, report.gap, report.envelope_gap) == (True, 2, 1)


@pytest.mark.parametrize("as_function", [False, True])
def test_noise_in_cuts(as_function):
    def judged(cuts, window="b", **options):
        if as_function:
            return verdicts(rvf.function(KINK, window), cuts, **options)
        return verdicts(KINK, cuts, vary=window, **options)

    assert judged([(1e-12, 3.0000000001), (0.0, -1e-17), (-0.5, 3.0)]) == [
        "tight",
        "tight",
        "valid",
    ]
    assert judged([(-8.0, 3.0000000000002)]) == ["valid"]
    assert judged([(0.0, 3.0000000001)], tol=0) == ["invalid"]
    assert judged([(0.0, 3.0010001), (0.0001000001, 3.0)]) == ["invalid"] * 2
    # Far out, noise in the slope would excuse the intercept's fault.
    assert judged([(0.0100001, 3.0000000001)], "b=0:1e9") == ["invalid"]
    assert judged([(1, 3)], tol=1) == judged([(0, "31/10")], rel_tol="1/10") == ["tight"]
    assert judged([(0, Fraction(3 * 10**9 + 1, 10**9))]) == ["invalid"]


def test_few_digits_count_only_if_they_explain_a_fault():
    third = rvf.Model([rvf.minimize(20 * x / 3)], [(x >= 0).named("b")])
    rounded, plain = (rvf.check(third, [(0, a)], kind="cuts", vary="b=0:9") for a in (6.67, 6.25))
    assert rounded.ok and "3 significant" in rounded.reason
    assert plain.ok and "6 significant" in plain.reason
    assert verdicts(third, [(0, 6.68)], vary="b=0:9") == ["invalid"]


def test_the_example_catches_the_classic_invalid_cut():
    lines = python(EXAMPLES / "benders.py").decode().splitlines()[:4]
    assert ["invalid" in line for line in lines] == [False, False, False, True]


def test_a_cut_that_holds_only_for_binaries(cli, tmp_path):
    (path := tmp_path / "cuts.csv").write_text("intercept,b\n0,1\n")
    b, n = rvf.binary("b"), rvf.continuous("n")
    rvf.write(rvf.Model([rvf.minimize(n)], [n >= 2 * b - 1]), model := tmp_path / "m.lp")
    loose = cli("check", model, path, "--vary", "b=0:1", "--json")
    (finding,) = loose.json["findings"]
    assert (loose.status, finding["point"], finding["distance"]) == (1, ["0", "1/2"], "1/2")
    assert [slip["kind"] for slip in loose.json["slips"]] == ["undeclared"]
    assert cli("check", model, path, "--vary", "b", "--as-declared").status == 0


@pytest.mark.parametrize("suffix", ["png", "html"])
@pytest.mark.parametrize("count", [1, 2])
def test_cuts_are_drawn(count, suffix, cli, tmp_path):
    cut = {"intercept": 20, "round": 1} | dict.fromkeys(["north", "south"][:count], 0)
    (path := tmp_path / "cuts.json").write_text(json.dumps([cut]))
    picture = tmp_path / f"cuts.{suffix}"
    found = cli("check", RECOURSE, path, *BOTH[: 2 * count], "--plot", picture, "--json").json
    assert found["ok"] and Fraction(found["gap"]) > 0 and picture.stat().st_size
    assert [each["what"] for each in found["not_judged"]] == ["columns"]


def test_a_stop_or_an_empty_window_gives_no_ok():
    stopped = rvf.check(KINK, [(0, 0)], kind="cuts", vary="b", time_limit=0)
    assert (stopped.ok, stopped.complete, stopped.undecided) == (False, False, 1)
    never = rvf.Model([rvf.minimize(x)], [x <= 0])
    assert "NOTHING JUDGED" in str(rvf.check(never, [(5, 0)], kind="cuts", vary="c0=-2:-1"))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_values_against_brute_force(seed):
    model, vary, f = bounded(seed)
    sign, rows = model.signs[0], [(*p, optimum(model, vary, p)) for p in probes(f, seed, 3)]
    *point, value = next(row for row in rows if abs(row[-1]) != math.inf)
    wrong = {value - sign: "unattainable", value + sign: "dominated", sign * math.inf: "missing"}
    for truth, options in ((model, {"vary": vary}), (f, {})):
        assert rvf.check(truth, rows, **options).judged == {"values": len(rows)}
        assert rvf.check(truth, rows, **options).ok
        for claimed, kind in wrong.items():
            report = rvf.check(truth, [*rows, (*point, claimed)], **options)
            assert [each.kind for each in report.findings] == [kind]


def test_values_at_a_jump_and_our_own_table(cli, tmp_path):
    n = rvf.integer("n")
    model = rvf.Model([rvf.minimize(n)], [(3 * n >= 0).named("b")])
    assert rvf.check(model, [(3.0000000001, 1)], vary="b=0:9").ok
    assert not rvf.check(model, [(3.0010000001, 1)], vary="b=0:9").ok
    assert not rvf.check(model, [(3.0, 2.0)], vary="b").ok
    assert not rvf.check(model, [(3e6, 1e6 + 1)], vary="b").ok
    assert not rvf.check(model, [(3, 2)], vary="b=0:3", tol="1e-9").ok
    assert rvf.check(model, [(3, 1), (10, 0)], vary="b=0:9").not_judged[0][:2] == ("values", 1)
    assert cli("function", RECOURSE, *BOTH, "--table", table := tmp_path / "t.csv").status == 0
    assert cli("check", RECOURSE, table, *BOTH).status == 0


def dual_gap(model, prices):
    """By the Lagrangian: prices are optimal just if it attains the optimum."""
    sign, total = model.signs[0], model.objective(model.objective_names[0])
    for row, price in zip(model.constraints, prices, strict=True):
        if price and (side := row.lower if sign * price > 0 else row.upper) is None:
            return math.inf
        total += price * (side - rvf.Expression(row.terms)) if price else 0
    relaxed = rvf.Model([rvf.minimize(sign * total)], [], model.variables)
    return sign * Oracle(model).value(()) - Oracle(relaxed).value(())


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_prices_against_the_lagrangian(seed):
    model, rng = tiny_model(seed, 1).relaxed(), random.Random(seed)
    if not model.constraints or len(model.variables) > 4 or not Oracle(model).slices:
        return
    names = [row.name for row in model.constraints]
    prices = [Fraction(rng.randint(-2, 2), rng.randint(1, 2)) for _ in names]
    report = rvf.check(model, dict(zip(names, prices, strict=True)), kind="prices")
    assert report.ok == (dual_gap(model, prices) == 0)
    mended = dict(zip(names, prices, strict=True)) | {
        f.constraint: f.image[0] for f in report.findings
    }
    assert dual_gap(model, mended.values()) == 0 and rvf.check(model, {"prices": mended}).ok


def test_prices_that_are_each_possible_but_not_together():
    model = rvf.Model([rvf.minimize(3 * x)], [x >= 1, 2 * x >= 2])
    assert rvf.check(model, {"c0": 1, "c1": 1}, kind="prices").ok
    assert not rvf.check(model, {"c0": 3, "c1": "3/2"}, kind="prices").ok


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_real_solver_is_failed(solver, tmp_path):
    if not SOLVERS[solver][1]:
        pytest.skip(f"{solver} is not installed")
    counts = tally(solver, map(degenerate, range(1000, 1000 + SEEDS)), tmp_path)
    assert counts["passed"] == SEEDS and counts["kinks"] and counts["row", "equal"]
    assert not counts["row", "wider"] and not counts["cost", "wider"]


def test_a_reversed_sign_is_named(cli, tmp_path):
    (model,) = rvf.write(degenerate(1), tmp_path / "m.lp")
    frame = pandas.DataFrame(highs_report(model)[0].items(), columns=["Name", "Price"])
    assert rvf.check(rvf.read(model), frame).ok
    frame.assign(Price=-frame.Price).to_excel(path := tmp_path / "p.xlsx", index=False)
    found = cli("check", model, path, "--json")
    assert found.status == 1 and [slip["kind"] for slip in found.json["slips"]] == ["sign"]
    frame.assign(Price=frame.Price * 2).to_csv(path := tmp_path / "p.csv")
    found = cli("check", model, path, "--kind", "prices", "--json")
    assert found.status == 1 and not found.json["slips"]


@pytest.mark.parametrize(
    "text, options, message",
    [
        ("name,price\nb,1\nb,2\n", [], "txt:3: the row 'b' has two prices"),
        ("name,price\nb,1\nd,2\n", [], "txt:3: no row is named 'd'"),
        ("name,price\nb,one\n", [], "txt:2: 'one' is not a number"),
        ("name,price\n", [], "no prices"),
        ("name,price\nb,1\n", ["--vary", "b"], "its own right-hand sides"),
        ("intercept,b\n1,inf\n", ["--vary", "b"], "txt:2: expected a finite number"),
        ("intercept,b\n1,1\n1\n", ["--vary", "b"], "txt:3: this row has 1 column"),
        ("intercept,b\nnp.float64(9.0),np.float64(1.0)\n0,0\n", ["--vary", "b"], "txt:2: "),
        ("intercept,b,x\n1,1,1\n", ["--vary", "b"], "name it with --vary"),
        ("intercept,b\n1,1\n", [], "say with --vary"),
        ("intercept,b\n1,1\n", ["--vary", "b", "--promise", "weak"], "about a frontier"),
        (json.dumps({"cuts": 3}), ["--kind", "cuts", "--vary", "b"], "a list of rows"),
    ],
)
def test_bad_input(text, options, message, cli, tmp_path):
    (path := tmp_path / "given.txt").write_text(text)
    found = cli("check", *rvf.write(KINK, tmp_path / "m.lp"), path, *options)
    assert found.status == 2 and message in found.err


def test_a_large_cost_elsewhere_excuses_no_price():
    y = rvf.continuous("y")
    model = rvf.Model([rvf.minimize(x + 5000 * y)], [x >= 1, x >= 0.999, y >= 200000])
    assert not rvf.check(model, {"c0": 0.0, "c1": 1.0, "c2": 5000.0}, kind="prices").ok


def test_a_tie_that_doubles_break():
    model = rvf.Model([rvf.minimize(x)], [x >= 0.1 + 0.2, x >= 0.3])
    assert rvf.check(model, {"c0": 0.0, "c1": 1.0}, kind="prices").ok
    assert not rvf.check(model, {"c0": 0, "c1": 1}, kind="prices").ok


def test_prices_need_an_lp():
    with pytest.raises(rvf.InputError, match="integer variables"):
        rvf.check(example(1), {"c0": 0}, kind="prices")
