"""For each way to reject: a valid proof, and a twin that is rejected for just that reason."""

import ast
from pathlib import Path

import pytest

from rvf_exact.certificate import checker
from tests.certificate.tiny import claim, condition, model, optimum, point, segment

START, WHOLE = "the model and the result", "a whole number is wrong"
CASES = {}


def case(name, valid, forged, where, reason):
    assert name not in CASES
    CASES[name] = valid, forged, where, reason


def line(name, valid, forged, reason):
    """The twin differs in one line."""
    case(f"{forged[0]}: {name}", valid, valid.but(*forged), forged[0], reason)


def malformed(error):
    return f"it is malformed ({error.__name__}"


STEP = claim(
    model("n:0..1 x:0..", "n, x", "n + x >= 1"),
    [point([0], 0, 1), point([1], 1, 0)],
    ["walk", [0], [[[1, 1]]]],
    ["slice", [1], [[0, 1]]],
    ["frontier"],
    ["grid", [1, 1]],
    ["point", 0, [0, 1]],
    ["point", 1, [1, 0]],
    ["cut", 2, [1, 1], [[0, 1]]],
    ["cut", 0, [1, 0], []],
    ["cut", 1, [0, 1], []],
    ["covered", [0, 1, 2], [1, 1]],
    ["covered", [1], [2, 0]],
    ["apply", [0]],
    ["done"],
)
# A point hides the middle of a segment.
CROSS = claim(
    model("n:0..1 x:0..4", "x + n, 4 - x - 3n", "x + 4n <= 4"),
    [segment([0], [0, 4], "[)", [1, 3]), point([1], 1, 1), segment([0], [3, 1], "(]", [4, 0])],
    ["walk", [0], [[], [[1, 4]]]],
    ["walk", [1], [[]]],
    ["frontier"],
    ["grid", [1, 1]],
    ["cut", 0, [1, 1], []],
    ["cut", 1, [1, 0], []],
    ["cut", 2, [0, 1], [[0, -1]]],
    ["branch", 0, 0, 0],
    *[["covered", [0, 1, 2], [None, None]], ["done"]] * 2,
)
AXES = [[1, 0], [], []], [[0, 1], [], []]
LINEAR = claim(
    model("x:0.. y:0..", "x, y", "x + 2y >= 2"),
    [segment([], [0, 1], "[]", [2, 0])],
    ["walk", [], [[[1, 1]], [[0, 2], [1, 0]]]],
    ["frontier"],
    ["facets", [*AXES, [[1, 2], [[0, [1, 0]]], []]]],
)
NONE = claim(model("x:0..1", "x", "x >= 2"), [], ["frontier"], ["empty", [[0, 1]]])

# The model.

for name, forged, reason in [
    ("format", STEP.of(STEP.model | {"format": "2"}), "the model's format is not rvf-model/1"),
    ("key", STEP.of(STEP.model | {"constraint": []}), "a key is unknown"),
    ("key of a variable", STEP.edited("variables", 1, uper=0), "a key is unknown"),
    ("key of an objective", STEP.edited("objectives", 1, offset=1), "a key is unknown"),
    ("key of a row", STEP.edited("constraints", 0, uper=0), "a key is unknown"),
    ("lower", STEP.edited("variables", 1, lower="inf"), "a limit is infinite on the wrong side"),
    ("upper", STEP.edited("variables", 1, upper="-inf"), "a limit is infinite on the wrong side"),
    ("variable", STEP.edited("constraints", 0, coefficients={"z": 1}), "a variable is unknown"),
    ("number", STEP.edited("constraints", 0, lower="1e999999"), "a number is wrong"),
    ("entry", STEP.edited("constraints", 0, coefficients={"n": "1_0"}), "a number is wrong"),
    ("constant", STEP.edited("objectives", 0, constant=True), "a number is wrong"),
    ("type", STEP.edited("variables", 1, type="real"), malformed(KeyError)),
    ("objective twice", STEP.edited("objectives", 1, name="f0"), "two objectives have one name"),
    (
        "variable twice",
        STEP.of(model("n:0..1 x:0.. x:0..", "n, x", "n + x >= 1")),
        "two variables have one name",
    ),
]:
    case(f"model: {name}", STEP.of(STEP.model | {"comment": ""}), forged, START, reason)

# The result's keys.

for name, other in {
    "bound": STEP.edited("variables", 1, lower=-1),
    "objective": STEP.edited("objectives", 1, constant=1),
    "row": STEP.edited("constraints", 0, lower=0),
}.items():
    forged = STEP._replace(model=other.model)
    case(f"another {name}", STEP, forged, START, "the result is of another model")
TURNED = STEP.model | {"objectives": STEP.model["objectives"][::-1]}
for key, right, wrong, reason in [
    ("format", "rvf-result/1", "rvf-result/2", "the result's format is not rvf-result/1"),
    ("status", "complete", "partial", "only a complete or infeasible result can be proved"),
    *(
        (key, right, ["1"], f"a complete result has no {key}")
        for key, right in [("guarantee", None), ("guarantee_kind", None), ("gap", None)]
    ),
    ("ranges", [], [1, 1], "a complete result has no ranges"),
    ("unbounded_objectives", [], ["f0"], "a complete result has no unbounded_objectives"),
    ("objectives", ["f0", "f1"], ["f1", "f0"], "the objectives are in another order"),
    ("model", STEP.model, TURNED, "the objectives are in another order"),
    ("integer_variables", ["n"], ["x"], "the integer variables' names are wrong"),
    ("senses", ["min", "min"], ["min", "max"], "a sense is wrong"),
    ("upto", ["inf"], ["-inf"], "the window is empty"),
]:
    valid, forged = (STEP.stating(**{key: value}) for value in (right, wrong))
    case(f"result: {key}", valid, forged, START, reason)

# The order of the lines.

for version in (1, 2, 3):
    valid, forged = (
        STEP._replace(lines=[{"format": f"rvf-certificate/{v}"}, *STEP.lines[1:]])
        for v in (version, (0, 4, "")[version - 1])
    )
    reason = "the format is not " + " or ".join(f"rvf-certificate/{k}" for k in (1, 2, 3))
    case(f"not version {version}", valid, forged, "line 1", reason)
EARLY, UNFINISHED = "this rule cannot come here", "the proof is not finished"
case("no frontier", STEP, STEP.swap("frontier"), "grid", EARLY)
case("no grid", STEP, STEP.swap("grid"), "point", EARLY)
case("late slice", STEP, STEP.swap("grid", STEP.lines[1]), "walk", EARLY)
case("late box", STEP, STEP.swap("done", ["rays"]), "rays", EARLY)
case("after the end", STEP, STEP.swap("done", ["done"], ["done"]), "done", EARLY)
case("no lines", STEP, STEP._replace(lines=[]), "the end, after 0 lines", UNFINISHED)
case("open root", STEP, STEP.swap("done"), "the end, after 13 lines", UNFINISHED)
forged = CROSS._replace(lines=CROSS.lines[:-2])
case("open sibling", CROSS, forged, "the end, after 11 lines", UNFINISHED)
case("no such rule", STEP, STEP.swap("done", ["trust"]), "trust", malformed(AttributeError))

# Slices.

INFEASIBLE = "a solution is infeasible"
line("part not whole", STEP, ["walk", [0.5], [[[1, 1]]]], WHOLE)
line("a value", STEP, ["walk", [0], [[[1, True]]]], "a number is wrong")
line("part too long", STEP, ["walk", [0, 1], [[]]], "the slice is malformed")
line("no step", STEP, ["walk", [0], []], "the slice is malformed")
line("moves an integer", STEP, ["walk", [0], [[[0, 1]]]], WHOLE)
line("moves an integer from the end", STEP, ["walk", [0], [[[-2, 1]]]], WHOLE)
line("no such column", STEP, ["walk", [0], [[[2, 1]]]], WHOLE)
line("part above its bound", STEP, ["walk", [2], [[]]], INFEASIBLE)
line("below a row", STEP, ["walk", [0], [[[1, "1/2"]]]], INFEASIBLE)
line("below a row later", STEP, ["walk", [0], [[[1, 1]], [[1, "1/2"]]]], INFEASIBLE)
line("below a bound later", CROSS, ["walk", [0], [[], [[1, -1]]]], INFEASIBLE)
line("above a row", CROSS, ["walk", [1], [[[1, 1]]]], INFEASIBLE)
line("a row that nothing moves", LINEAR, ["walk", [], [[]]], INFEASIBLE)
valid = optimum(model("x:1..2", "x"), [], [[0, 1]], 1)
line("a column that nothing moves", valid, ["walk", [], [[]]], INFEASIBLE)
forged = valid.of(model("x:1..2", "x", "0x >= 1"))
case("walk: a row with no column", valid, forged, "walk", INFEASIBLE)
valid = optimum(model("x:1/10..1", "x"), [], [[0, 0.1]], "1/10")
line("a decimal just below", valid, ["walk", [], [[[0, 0.09999999999999999]]]], INFEASIBLE)
line("negative denominator", STEP, ["slice", [1], [[0, -1]]], "it is malformed")
line("no denominator", STEP, ["slice", [1], [[0, 0]]], "it is malformed")
line("too short", STEP, ["slice", [1], [[1]]], "it is malformed")
line("infeasible", STEP, ["slice", [0], [[1, 2]]], INFEASIBLE)

# The frontier.

PARTS, VERTICES = "the description is not the slices' parts", "cell 0 has other vertices"
UNATTAINED = "cell 0 is not attained by its part, or that part dominates a point of it"
LEFT_OUT = "a nondominated point of the part [0] is left out"
FIRST, LAST = CROSS.result["frontier"][::2]
NOWHERE = FIRST | {"constraints": [*FIRST["constraints"], condition([1, 0], "<", 0)]}
WHOLE_LINE = FIRST | {"constraints": FIRST["constraints"][:1], "vertices": [[4, 0]]}
HALF_LINE = FIRST | {"constraints": FIRST["constraints"][:2], "vertices": [[0, 4]]}
HALVES = [segment([0], [0, 4], ends, ["1/2", "7/2"]) for ends in ("[)", "[]")]
REST = [segment([0], ["1/2", "7/2"], ends, [1, 3]) for ends in ("[)", "()")]
for name, forged, reason in [
    ("a slice with no cell", CROSS.cell(1), PARTS),
    ("a part not described", CROSS.stating(description=[[0]]), PARTS),
    ("a part described twice", CROSS.stating(description=[[0], [1], [1]]), PARTS),
    ("a part not whole", CROSS.cell(1, point([True], 1, 1)), WHOLE),
    ("empty cell", CROSS.cell(0, NOWHERE), "cell 0 is empty"),
    ("a line", CROSS.cell(0, WHOLE_LINE), VERTICES),
    ("a half line", CROSS.cell(0, HALF_LINE), VERTICES),
    ("a listed ray", CROSS.cell(0, FIRST | {"rays": [[1, -1]]}), VERTICES),
    ("a vertex missing", CROSS.cell(0, FIRST | {"vertices": [[0, 4]]}), VERTICES),
    ("a long vertex", CROSS.cell(0, FIRST | {"vertices": [[0, 4, 9]]}), malformed(ValueError)),
    ("too good", CROSS.cell(0, segment([0], [0, 3], "[)", [1, 3])), UNATTAINED),
    ("too poor", CROSS.cell(0, segment([0], [0, 5], "[)", [1, 3])), UNATTAINED),
    ("too long", CROSS.cell(0, segment([0], [-1, 5], "[)", [1, 3])), UNATTAINED),
    ("weakly dominated", CROSS.cell(0, point([0], 0, 5), FIRST), UNATTAINED),
    ("another's cell", CROSS.cell(0, FIRST | {"integer_part": [1]}), UNATTAINED),
    (
        "closed above a point",
        CROSS.cell(0, segment([0], [0, 4], "[]", [1, 3])),
        "cell 0 holds a dominated point",
    ),
    (
        "closed beside a point",
        CROSS.cell(2, segment([0], [3, 1], "[]", [4, 0])),
        "cell 2 holds a dominated point",
    ),
    ("a cell twice", CROSS.cell(0, FIRST, FIRST), "cell 1 overlaps another"),
    ("a shared end", CROSS.cell(0, HALVES[1], REST[0]), "cell 1 overlaps another"),
    ("a pinhole", CROSS.cell(0, HALVES[0], REST[1]), LEFT_OUT),
    ("an open end", CROSS.cell(0, segment([0], [0, 4], "()", [1, 3])), LEFT_OUT),
    ("a cell missing", CROSS.cell(2), LEFT_OUT),
    ("ideal", CROSS.stating(ideal=[0, 1]), "the ideal is wrong"),
    ("ideal as text", CROSS.stating(ideal="00"), "the ideal is wrong"),
    ("nadir", CROSS.stating(nadir=[4, 3]), "the nadir is wrong"),
]:
    valid = CROSS.cell(0, HALVES[0], REST[0]).stating(ideal=[0, 0], nadir=["4", "4"])
    case(f"frontier: {name}", valid, forged, "frontier", reason)
forged = STEP.swap("frontier", STEP.lines[1], ["frontier"])
valid = CROSS.swap("walk").swap("frontier", CROSS.lines[1], ["frontier"])  # in any order
case("frontier: a slice twice", valid, forged, "frontier", PARTS)
forged = CROSS.cell(1, point([1], 1, 1) | {"constraints": [condition([1, 0, 0], "=", 1)]})
case("frontier: a long condition", CROSS, forged, "frontier", malformed(ValueError))
case("complete, no cell", NONE, NONE.stating(status="complete"), "frontier", "the status is wrong")
valid = optimum(model("x:0..1", "x"), [], [], 0)
case(
    "infeasible, a cell",
    valid,
    valid.stating(status="infeasible"),
    "frontier",
    "the status is wrong",
)
MOST = optimum(model("x:0..3", "max x + 1"), [], [[0, 3]], 4).stating(ideal=[4], nadir=[4])
case("the sign of a maximum", MOST, MOST.cell(0, point([], -4)), "frontier", UNATTAINED)
valid = STEP.stating(upto=[1])
case("outside the window", valid, STEP.stating(upto=["1/2"]), "walk", INFEASIBLE)

# Facets.

SIGN, ONE_SLICE = "a multiplier has the wrong sign", "this needs one slice, and no integer"
case("facets: no slice", NONE, NONE.swap("empty", ["facets", []]), "facets", ONE_SLICE)
valid = optimum(model("n:0..1", "n"), [0], [], 0)
forged = claim(valid.model, [point([0], 0)], *valid.lines[1:3], ["facets", [[[1], [], []]]])
case("facets: an integer", valid, forged, "facets", ONE_SLICE)
for name, last, reason in [
    ("pulls off a bound", [[1, 2], [[0, [2, 0]]], []], SIGN),
    ("rests on no bound", [[1, 2], [[0, [2, 0]]], [0, 1]], SIGN),
    ("falls short", [[1, 2], [[0, ["1/2", 0]]], []], "a facet is not reached"),
    ("no such facet", [[1, 1], [], []], malformed(KeyError)),
    ("a facet twice", AXES[0], malformed(KeyError)),
    ("a row from the end", [[1, 2], [[-1, [1, 0]]], []], WHOLE),
    ("no such row", [[1, 2], [[1, [1, 0]]], []], WHOLE),
    ("a flip from the end", [[1, 2], [[0, [1, 0]]], [-1]], WHOLE),
    ("no such flip", [[1, 2], [[0, [1, 0]]], [3]], WHOLE),
    ("a long multiplier", [[1, 2], [[0, [1, 0, 0]]], []], malformed(ValueError)),
    ("weights not whole", [[1.0, 2], [[0, [1, 0]]], []], WHOLE),
    ("short weights", [[1], [], []], malformed(ValueError)),
]:
    line(name, LINEAR, ["facets", [*AXES, last]], reason)
valid = claim(
    model("x:1..1", "x"),
    [point([], 1)],
    ["walk", [], [[[0, 1]]]],
    ["frontier"],
    ["facets", [[[1], [], []]]],
)
case(
    "facets: a column that is not fixed",
    valid,
    valid.edited("variables", 0, lower=0),
    "facets",
    "a facet is not reached",
)
line("one missing", LINEAR, ["facets", AXES], "a facet has no proof")

# The box.

MISSING, WORSE = "it leans on a missing bound", "an objective would get worse"
IMPLIED = optimum(
    model("n:0..5 x:0..1", "n", "n + x >= 3/2"), [1], [[1, 1]], 1, ["implied", 0, 1, [[0, 1]]]
)
line("an infinite side", IMPLIED, ["implied", 0, 1, [[0, -1]]], MISSING)
line("an infinite multiplier", IMPLIED, ["implied", 0, 1, [[0, "inf"]]], malformed(OverflowError))
line("a row from the end", IMPLIED, ["implied", 0, 1, [[-1, 1]]], WHOLE)
line("no such row", IMPLIED, ["implied", 0, 1, [[1, 1]]], WHOLE)
line("a column from the end", IMPLIED, ["implied", -1, 1, []], WHOLE)
line("no such column", IMPLIED, ["implied", 2, 1, []], WHOLE)
line("a double sign", IMPLIED, ["implied", 0, 2, [[0, 2]]], "a sign is wrong")
line("a double minus", IMPLIED, ["implied", 0, -2, []], "a sign is wrong")
case(
    "implied: an infinite bound",
    IMPLIED,
    IMPLIED.edited("variables", 1, upper="inf"),
    "implied",
    MISSING,
)

MONOTONE = optimum(model("n:0.. x:0..1", "n", "n + x >= 1"), [0], [[1, 1]], 0, ["monotone", 0, -1])
line("uphill", MONOTONE, ["monotone", 0, 1], WORSE)
forged = MONOTONE.edited("variables", 1, lower="-inf")
case("monotone: no worst case", MONOTONE, forged, "monotone", MISSING)

# As a float, 1/HUGE is 0.
HUGE = 10**400
valid = optimum(
    model("x:0.. y:0..1", "y", f"{HUGE}x + y >= {HUGE}"), [], [[0, 1]], 0, ["monotone", 0, 1]
)
forged = valid.of(model("x:0.. y:0..", "y", f"{HUGE}x + y <= {HUGE}"))
case("monotone: a huge entry", valid, forged, "monotone", MISSING)

BACK = "a step back would break a limit"
RETREAT = optimum(
    model("n:0.. x:0..1", "n"), [0], [], 0, ["retreat", 0, -1, -1, [[0, 1]], [[0, []]]]
)
line("the other way", RETREAT, ["retreat", 0, -1, -1, [[0, -1]], []], "the ray goes the wrong way")
line("no way", RETREAT, ["retreat", 0, -1, -1, [[0, 0]], []], "the ray goes the wrong way")
line("uphill", RETREAT, ["retreat", 0, 1, 1, [[0, -1]], []], WORSE)
line("past a bound", RETREAT, ["retreat", 0, -1, 0, [[0, 1]], [[0, []]]], BACK)
line("no proof", RETREAT, ["retreat", 0, -1, -1, [[0, 1]], []], malformed(KeyError))
line("half a step", RETREAT, ["retreat", 0, -1, -1, [[0, 0.5]], [[0, []]]], WHOLE)
line("half a value upwards", RETREAT, ["retreat", 1, 1, -1.5, [[1, -1]], [[1, []]]], WHOLE)
line("half a value", RETREAT, ["retreat", 0, -1, -1.5, [[0, 1]], [[0, []]]], WHOLE)
line("a column from the end", RETREAT, ["retreat", 0, -1, -1, [[0, 1], [-1, 1]], [[0, []]]], WHOLE)

RAYS = optimum(model("n:0.. x:..", "n"), [0], [], 0, ["rays"])
for name, objective in {"ray": "-n", "line": "n + x", "line backwards": "n - x"}.items():
    forged = RAYS.of(model("n:0.. x:..", objective))
    case(f"rays: down a {name}", RAYS, forged, "rays", "an objective is unbounded")

ROUNDED, BREAK = "x:0..3 y:0..3 n:0..3", "rounding may break a row"
ROUND = optimum(model(ROUNDED, "x", "x - n >= 0"), [0], [], 0, ["witness", [[1, 1]], [], []])
line("a scale of 0", ROUND, ["witness", [[1, 0]], [], []], "a scale is wrong")
line("scales an integer", ROUND, ["witness", [[0, 1]], [], []], "a scale is wrong")
line("rounds uphill", ROUND, ["witness", [[1, -1]], [], []], WORSE)
line("orders a continuous column", ROUND, ["witness", [], [1], []], WHOLE)
line("orders from the end", ROUND, ["witness", [], [-1], []], WHOLE)
for name, row in {
    "an uneven side": "x + y >= -1",
    "an uneven entry": "2x - n >= 0",
    "an unscaled column": "x - y >= 0",
}.items():
    forged = ROUND.of(model(ROUNDED, "x", row))
    if "side" in name:
        forged = forged.but("witness", [[1, 1], [2, 1]], [], [])
    case(f"witness: {name}", ROUND, forged, "witness", BREAK)
forged = ROUND.edited("variables", 0, upper="inf")
case("witness: rounds no bound", ROUND, forged, "witness", malformed(OverflowError))

# With m >= n, the row m + n >= 1 gives m >= 1.
CHANGES, BOTH = "a swap changes the problem", [[0, 1], [1, 0]]
SWAP = optimum(
    model("m:0..1 n:0..1", "m + n", "m + n >= 1"),
    *([1, 0], [], 1),
    *(["witness", [], [0, 1], [[BOTH, 1]]], ["implied", 0, 1, [[0, "1/2"], [1, "1/2"]]]),
)
forged = SWAP.of(model("m:0..1 n:0..1", "m", "m + n >= 1"))  # its optimum is 0
case("witness: swaps unlike costs", SWAP, forged, "witness", CHANGES)
forged = SWAP.edited("variables", 1, upper=2)
case("witness: swaps unlike bounds", SWAP, forged, "witness", CHANGES)
forged = SWAP.edited("constraints", 0, coefficients={"m": 1, "n": 2})
case("witness: swaps unlike entries", SWAP, forged, "witness", CHANGES)
forged = SWAP.of(model("m:0..1 n:0..1", "m + n", "m + n >= 1", "m <= 1", "n <= 0"))
case("witness: swaps unlike sides", SWAP, forged, "witness", CHANGES)
valid = optimum(model("n:0..1 x:0..1", "n + x"), [0], [], 0, ["witness", [], [], []])
line("swaps unlike kinds", valid, ["witness", [], [], [[BOTH, 1]]], CHANGES)
line("swaps out of the order", SWAP, ["witness", [], [0], [[BOTH, 1]]], CHANGES)
valid = optimum(
    model("m:0..1 n:0..1", "m + n"), [0, 0], [], 0, ["witness", [], [0, 1], [[BOTH, 0]]]
)
line("no permutation", valid, ["witness", [], [0, 1], [[[[0, 1], [1, 1]], 1]]], CHANGES)
valid = SWAP.of(model("m:0..1 n:0..1", "m + n", "m + n >= 1", "m - n >= -1", "m - n <= 1"))
valid = valid.but("implied", 0, 1, [[0, "1/2"], [3, "1/2"]])
forged = valid.edited("constraints", 2, upper=2)
case("witness: swaps a lower side for an upper", valid, forged, "witness", CHANGES)
line("a negative length", SWAP, ["witness", [], [0, 1], [[BOTH, -1]]], WHOLE)
forged = SWAP.of(model("m:0.. n:0..", "m + n", "m + n >= 1"))
case("witness: orders unbounded columns", SWAP, forged, "witness", WHOLE)

TOTALS = optimum(model("m:0..1 n:0..1 x:0..1", "m"), [0, 0], [], 0, ["totals", [BOTH]])
line("a continuous column", TOTALS, ["totals", [[[2, 1]]]], WHOLE)
line("half a column", TOTALS, ["totals", [[[0, 0.5]]]], WHOLE)
case("totals: no bound", TOTALS, TOTALS.edited("variables", 0, upper="inf"), "totals", MISSING)

# x >= |2n - 1| is at least 1 where n <= 0, and where n >= 1.
BELOW, ABOVE, UNPROVED = [2, [[0, 1]]], [2, [[1, 1]]], "a case is not proved"
SPLIT = optimum(
    model("n:0..1 x:0..", "x", "x + 2n >= 1", "x - 2n >= -1"),
    *([0], [[1, 1]], 1, ["split", [[1, 1]], 1, [[0, 1]], 0, [BELOW, ABOVE]]),
    multipliers=[[2, 1]],
)
for name, *arguments, reason in [
    ("weak below", 1, [[0, 1]], 0, [["3/2", [[0, 1]]], ABOVE], UNPROVED),
    ("weak above", 1, [[0, 1]], 0, [BELOW, ["3/2", [[1, 1]]]], UNPROVED),
    ("a weight", 1, [[0, 1]], 0, [[True, []], ABOVE], "a number is wrong"),
    ("one case", 1, [[0, 1]], 0, [BELOW], malformed(ValueError)),
    ("negative below", 1, [[0, 1]], 0, [["-1/2", []], ABOVE], "a weight is negative"),
    ("negative above", 1, [[0, 1]], 0, [BELOW, ["-1/2", []]], "a weight is negative"),
    ("a continuous column", 1, [[1, 1]], 0, [BELOW, ABOVE], WHOLE),
    ("half a level", 1, [[0, 1]], 0.5, [BELOW, ABOVE], WHOLE),
    ("half a side", 0.5, [[0, 1]], 0, [BELOW, ABOVE], WHOLE),
]:
    line(name, SPLIT, ["split", [[1, 1]], *arguments], reason)

FARKAS = "this is no Farkas ray"
line("no multiplier", NONE, ["empty", []], FARKAS)
case("empty: one point", NONE, NONE.edited("constraints", 0, lower=1), "empty", FARKAS)
for name, valid, forged in [
    ("bounds", model("n:1/3..2/3", "n"), model("n:1/3..1", "n")),
    ("sides", model("n:..", "n", "2n = 1"), model("n:..", "n", "2n = 2")),
    ("sides of no column", model("x:..", "x", "0x = 1/2"), model("x:..", "x", "0x = 0")),
    ("huge sides", model("x:..", "x", "0x = 1/2"), model("x:..", "x", f"{HUGE}x >= 0")),
    ("sides of a mixed row", model("n:..", "n", "2n = 1"), model("n:.. x:..", "n", "2n + 2x = 1")),
]:
    valid, forged = (claim(each, [], ["frontier"], ["empty", []]) for each in (valid, forged))
    case(f"empty: {name} that do not cross", valid, forged, "empty", FARKAS)

# The tree.

BEYOND, REMAINS = "a point may be beyond the slices", "the node still has a zone"
line("a negative scale", STEP, ["grid", [1, -1]], "a scale is wrong")
line("a scale of 0", STEP, ["grid", [1, 0]], "a scale is wrong")
line("half a scale", STEP, ["grid", ["1/2", 1]], "a scale is wrong")
line("a scale missing", STEP, ["grid", [1]], malformed(ValueError))
case("grid: no bound", STEP, STEP.edited("variables", 0, upper="inf"), "grid", WHOLE)
valid = NONE.swap("empty", ["grid", [1]], ["cut", 0, [0], [[0, 1]]], ["apply", [0]], ["done"])
line("no axis", valid, ["grid", []], malformed(ValueError))
line("a weight missing", STEP, ["cut", 2, [1], []], "the weights are malformed")
line("a negative weight", STEP, ["cut", 2, [-1, 1], []], WHOLE)
line("a missing bound", STEP, ["cut", 2, [1, 1], [[0, 2]]], MISSING)
line("too short", STEP, ["point", 0, [0]], "the point is malformed")
line("not whole", STEP, ["point", 0, [0.5, 1]], WHOLE)
line("too good", STEP, ["point", 0, [0, 0]], "the slice does not cover the point")
line("another's", STEP, ["point", 1, [0, 1]], "the slice does not cover the point")
line("a cut missing", STEP, ["covered", [0, 1], [1, 1]], BEYOND)
line("not whole", STEP, ["covered", [0, 1, 2], [1.5, 1]], WHOLE)
line("too short", STEP, ["covered", [0, 1, 2], [1]], malformed(ValueError))
line("a wide corner", STEP, ["covered", [0, 1, 2], [2, 1]], BEYOND)
case("covered: a low corner", STEP, STEP.but("covered", [0, 1, 2], [1, 0]), "done", REMAINS)
case("apply: no slack to spare", STEP, STEP.swap("covered", ["apply", [2]]), "done", REMAINS)
case("done: too soon", STEP, STEP.swap("apply"), "done", REMAINS)
line("a continuous column", CROSS, ["branch", 1, 0, 0], WHOLE)
line("a column from the end", CROSS, ["branch", -1, 0, 0], WHOLE)
line("half a value", CROSS, ["branch", 0, 0.5, 0], WHOLE)
FIX = optimum(model("m:0..1 n:0..1 x:0..1", "2m + 2n + x"), [0, 0], [], 0).swap(
    "covered", ["point", 0, [1]], ["fix", [0], [0, 1], []], ["covered", [0], [1]]
)
line("at the wrong end", FIX, ["fix", [0], [], [0]], "a zone would remain")
line("no cut", FIX, ["fix", [], [0], []], "a zone would remain")
line("a continuous column", FIX, ["fix", [0], [2], []], WHOLE)
line("a column from the end", FIX, ["fix", [0], [-1], []], WHOLE)
forged = FIX.swap("point")
case("fix: slack to spare", FIX, forged, "fix", "a zone would remain")


@pytest.mark.parametrize("name", CASES)
def test_the_twin_is_accepted_and_the_forgery_rejected(name):
    valid, forged, where, reason = CASES[name]
    assert valid.failure() is None
    step, _, stated = forged.failure().partition(": ")
    assert step == where or step.endswith(f"({where})")
    assert stated.partition(": ")[0] == reason


class Watched(ast.NodeTransformer):
    """Passes the conjuncts of each ``require`` through ``watch``, and lists them."""

    def __init__(self):
        self.conjuncts = []

    def split(self, node):
        if isinstance(node, ast.BoolOp) and isinstance(node.op, ast.And):
            return [part for value in node.values for part in self.split(value)]
        if isinstance(node, ast.Compare):
            links = zip([node.left, *node.comparators], node.ops, node.comparators, strict=False)
            return [ast.Compare(a, [op], [b]) for a, op, b in links]
        return [node]

    def watched(self, node, number):
        entries = []
        for part in self.split(node):
            self.conjuncts.append(name := f"line {number}: {ast.unparse(part)}")
            if isinstance(part, ast.Call) and ast.unparse(part).startswith("all(("):
                part.args[0].elt = self.watched(part.args[0].elt, number)
            entries.append(f"{name!r}: lambda: ({ast.unparse(part)})")
        # An assignment must stay in its own scope.
        lone = f"watch({{{name!r}: ({ast.unparse(node)}).__bool__}})"
        is_lone = isinstance(node, ast.Compare) and len(entries) == 1
        return ast.parse(lone if is_lone else f"watch({{{', '.join(entries)}}})", mode="eval").body

    def visit_Call(self, node):
        if getattr(node.func, "id", None) == "require":
            node.args[0] = self.watched(node.args[0], node.lineno)
        return node


def test_each_conjunct_of_each_require_is_the_only_one_to_fail_in_some_case():
    watcher, fired = Watched(), set()

    def watch(conjuncts):
        failed = [name for name, holds in conjuncts.items() if not holds()]
        fired.update(failed if len(failed) == 1 else ())
        return not failed

    source = Path(checker.__file__).read_text(encoding="utf-8")
    scope = {"__name__": "watched", "watch": watch}
    exec(ast.unparse(watcher.visit(ast.parse(source))), scope)
    for _, forged, *_ in CASES.values():
        forged.failure(scope["verify"])
    assert len(watcher.conjuncts) > source.count("require(")
    assert [name for name in watcher.conjuncts if name not in fired] == []
