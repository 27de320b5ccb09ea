from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.formats.models.lp import parse_lp

x, y = rvf.continuous("x"), rvf.continuous("y")


def parse(body, objective="min\n x + y\nst\n"):
    return parse_lp(f"{objective}{body}\nend\n", "m.lp")


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("2x+0.1y<=3", 2 * x + y / 10 <= 3),
        ("1/3 x - - 2 * y => - 1e-2", x / 3 + 2 * y >= "-0.01"),
        ("x + 1 +\n y + x = 4", 2 * x + y == 3),
        ("-1 <= x - y <= 2", rvf.between(-1, x - y, 2)),
        ("2 >= x - y >= -inf", x - y <= 2),
        ("2 <= x + y", x + y >= 2),
        ("x − y ≤ 1 \\ pasted", x - y <= 1),
        ("x \\* a remark *\\ + y < 1e19", x + y <= 10**19),
        ("1e25 x <= 3e25", 10**25 * x <= 3 * 10**25),
        ("0 <= 5", 0 * x <= 5),
    ],
)
def test_rows(text, row):
    assert parse(text) == rvf.Model([rvf.minimize(x + y)], [row])


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("bounds\n x free", (None, None, False)),
        ("BOUNDS\n -INF <= x <= 2.5", (None, Fraction(5, 2), False)),
        ("bounds\n x = -3", (-3, -3, False)),
        ("bounds\n 4 >= x\n x >= 1\ngenerals x", (1, 4, True)),
        ("bounds\n x >= 1\nbinary\n x", (1, 1, True)),
        (f"bounds\n x <= {10**30 + 1}", (0, 10**30 + 1, False)),
    ],
)
def test_bounds(text, bounds):
    assert parse(text).variables[0] == rvf.Variable("x", *bounds)


def test_objectives():
    header = "Maximize multi-objectives\n a: Priority=2 Weight=-1 AbsTol=0 RelTol=0.1\n x + 3\n"
    model = parse("", f"{header} b:\n\n c: Priority=1\n - 2 \n d: y\nSubject To\n")
    wanted = [rvf.minimize(x + 3, "a"), rvf.maximize(0, "b"), rvf.maximize(-2, "c")]
    assert model == rvf.Model([*wanted, rvf.maximize(y, "d")])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x + y", "m.lp:4: expected .* but the section ends"),
        ("x <= 1\nx y <= 1", "m.lp:5: expected .* not 'y'"),
        ("x <= 2 y", "m.lp:4: .*right-hand side is one number"),
        ("1,5 x <= 2", "m.lp:4: .*decimal point"),
        ("2 (x + y) <= 2", "m.lp:4: unexpected"),
        ("1 <= x >= 0", "same way"),
        ("1/0 x <= 1", "m.lp:4: .*divides by zero"),
        ("1e999999999 x <= 1", "m.lp:4: .*limit"),
        ("[ x ^ 2 ] <= 1", "quadratic terms"),
        ("x * y <= 1", "quadratic terms"),
        ("y = 1 -> x <= 1", "indicator constraints"),
        ("SOS\n s: S1:: x:1 y:2", "SOS constraints"),
        ("Semi-Continuous\n x", "semicontinuous variables"),
        ("General Constraints\n g: x = ABS y", "general constraints"),
        ("end\n x <= 1", "m.lp:5: there is text after End"),
    ],
)
def test_errors_name_line_and_cause(text, message):
    with pytest.raises(rvf.InputError, match=message):
        parse(text)


@pytest.mark.parametrize(
    ("text", "message", "upper"),
    [
        ("bounds\n x <= -3", "m.lp:5: .*lower bound stays 0", -3),
        ("bounds\n x <= 1e+30", "read as infinite", None),
        ("bounds\n x <= 1e20", "read as infinite", None),
        ("x <= 1e+100", "right-hand side '1e\\+100' is read as infinite", None),
        ("a + x-z <= 1", "'x-z' may be one name or a difference", None),
        ("bounds\n x <= 2\n x <= 8", "m.lp:6: .*twice", 8),
        ("e1 + 2e1 <= 30", "m.lp:4: '2e1' is read as a number", None),
        ("generals\n X", "'X' is in no objective or constraint", None),
    ],
)
def test_doubtful_input_warns(text, message, upper):
    with pytest.warns(rvf.InputWarning, match=message):
        assert parse(text).variables[0] == rvf.Variable("x", 0, upper)


def test_unnamed_objectives_are_not_summed_silently():
    with pytest.warns(rvf.InputWarning, match="one objective"):
        assert len(parse("", "min multi-objectives\n x\n - y\n").objectives) == 1
