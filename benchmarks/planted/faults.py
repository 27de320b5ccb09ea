"""Realistic faults, each a small edit of a correct solver.

A fault of the shared reader or engine is planted in one method. A source reports the same kind of
fault in a real program, or in its use; it is not a claim that the program has the fault today.
"""

from fractions import Fraction

import rvf_exact as rvf

from . import Fault
from . import witnesses as w
from .witnesses import choice, knapsack, line, parabola, segments

MOA = "https://github.com/jump-dev/MultiObjectiveAlgorithms.jl"
MOI = "https://github.com/jump-dev/MathOptInterface.jl"
HIGHS = "https://github.com/ERGO-Code/HiGHS"

EPSILON, REGION = "epsilon_constraint", "search_region"
DICHOTOMIC, BENSON, LEXICOGRAPHIC, SLICES = "dichotomic", "benson", "lexicographic", "slices"


def fault(name: str, method: str, witness: w.Witness, *texts: str, source: str = "") -> Fault:
    """``texts`` are old and new source text in turn."""
    return Fault(name, method, tuple(zip(texts[::2], texts[1::2], strict=True)), witness, source)


THREE = (0, 4), (3, 3), (4, 0)  # the middle one is not supported
BENT = (0, 4), (1, 1), (4, 0)
CORNERS = (0, 9, 9), (9, 0, 9), (9, 9, 0)
CROSSING = segments(((0, 8), (6, 2)), ((2, 8), (5, 0)))
INFEASIBLE = line(0, 3, lambda x: 2 * x == 3)

BOUND = "bounds[name] = float(low), float(high)"
STEP = "bound = engine.value(x)[1] - 0.5"
GAP = '"mip_rel_gap": 0.0,'
HELD = "held[previous] = self.value(x)[previous]"
VALUES = "return values.tolist()"
MARGIN = "margin = np.where(engine.discrete, 0.5, 1e-5 + 10 * noise)"

READING = [
    fault(
        "negative lower bounds are read as 0",
        EPSILON,
        line(-2, 2),
        BOUND,
        "bounds[name] = max(0.0, float(low)), float(high)",
        source=f"{MOI}/pull/1810",
    ),
    fault(
        "a free variable keeps the default lower bound of 0",
        BENSON,
        line(None, None, lambda x: rvf.between(-2, x, 2), integer=False),
        "bounds[name] = -math.inf, math.inf",
        "bounds[name] = 0.0, math.inf",
        source=f"{MOI}/issues/2223",
    ),
    fault(
        "a lower bound of -inf is read as 0",
        DICHOTOMIC,
        line(None, 2, lambda x: x >= -2),
        BOUND,
        'bounds[name] = 0.0 if low == "-inf" else float(low), float(high)',
        source=f"{MOI}/issues/2223",
    ),
    fault(
        "a variable whose bounds are equal loses its lower bound",
        LEXICOGRAPHIC,
        line(2, 2),
        BOUND,
        "bounds[name] = 0.0 if low == high else float(low), float(high)",
    ),
    fault(
        "an infinite upper bound is replaced by 10,000",
        DICHOTOMIC,
        line(0, None, lambda x: x <= 25_000, integer=False),
        "upper=upper,",
        "upper=np.where(np.isinf(upper), 1e4, upper),",
    ),
    fault(
        "an integer variable without bounds is taken for a binary",
        REGION,
        w.no_upper_bound,
        "dict.fromkeys(binaries, (0.0, 1.0))",
        "dict.fromkeys([*binaries, *({*generals} - {*bounds})], (0.0, 1.0))",
    ),
    fault(
        "binaries get no upper bound",
        LEXICOGRAPHIC,
        line(0, 1, lambda x: x <= 3),
        "dict.fromkeys(binaries, (0.0, 1.0))",
        "{}",
        source="https://github.com/JuliaSmoothOptimizers/QPSReader.jl/issues/28",
    ),
    fault(
        "general integers are read as continuous",
        DICHOTOMIC,
        line(0, 5, lambda x: 2 * x <= 5),
        "name in binaries or name in generals",
        "name in binaries",
    ),
    fault(
        "a ranged row is read as one-sided",
        EPSILON,
        line(0, 5, lambda x: rvf.between(2, x, 4)),
        "limits.get(left, (-math.inf, math.inf))",
        "-math.inf, math.inf",
    ),
    fault(
        "an equation is read as <=",
        BENSON,
        choice(*BENT, integer=False),
        'if relation in (">=", "="):',
        'if relation == ">=":',
    ),
    fault(
        "a right-hand side loses its minus sign",
        SLICES,
        line(-5, 5, lambda x: x >= -2, integer=False),
        "float(right)",
        'float(right.lstrip("-"))',
    ),
    fault(
        "a row without variables is dropped, even if it cannot hold",
        LEXICOGRAPHIC,
        line(0, 2, lambda x: 0 * x >= 1),
        "in limits.items()]",
        "in limits.items() if any(a for _, a in left)]",
    ),
    fault(
        "Weight=-1 is ignored, so all objectives have the sense of the first",
        REGION,
        choice(*THREE, senses=["min", "max"]),
        'sense * int(options.get("Weight", 1))',
        "sense",
    ),
    fault(
        "objectives' constants are dropped",
        EPSILON,
        choice(*THREE, constants=[10, 0]),
        "constants=np.array(constants),",
        "constants=np.zeros(len(goals)),",
        source=f"{MOA}/issues/75",
    ),
    fault(
        "the constant of a maximised objective gets the wrong sign",
        DICHOTOMIC,
        choice(*THREE, constants=[10, 0], senses="max"),
        "self.signs * (self.costs @ x) + self.constants",
        "self.signs * (self.costs @ x + self.constants)",
    ),
    fault(
        "only the first line of the Binaries section is read",
        DICHOTOMIC,
        w.long_row,
        'sections.get("Binaries", [])',
        'sections.get("Binaries", [])[:1]',
        source=f"{MOI}/issues/2351",
    ),
    fault(
        "an expression is cut off after 255 characters",
        LEXICOGRAPHIC,
        knapsack(40),
        "    for word in words:\n",
        '    for word in (" ".join(words) + " ")[:256].rpartition(" ")[0].split():\n',
        source=f"{HIGHS}/issues/701",
    ),
    fault(
        "coefficients are kept to six significant digits",
        EPSILON,
        choice((1_000_001, 2), (1_000_002, 1)),
        "size = Fraction(word)",
        'size = Fraction(f"{float(word):g}")',
        source="https://github.com/coin-or/python-mip/issues/222",
    ),
    fault(
        "coefficients are kept to three decimals",
        BENSON,
        line(0, 5000, lambda x: Fraction("0.0014") * x <= 1, integer=False),
        "size = Fraction(word)",
        "size = round(Fraction(word), 3)",
        source="https://github.com/PyPSA/linopy/issues/111",
    ),
    fault(
        "x10 is sorted before x2, so the solutions are in the wrong order",
        EPSILON,
        parabola(12),
        "x[: self.shown].tolist()",
        "x[np.argsort(self.names[: self.shown])].tolist()",
        source="https://github.com/coin-or/pulp/issues/176",
    ),
    fault(
        "names that differ only in letter case are one variable",
        SLICES,
        w.names_in_two_cases,
        "lines.append(line)",
        'lines.append(re.sub(r"(?<!\\S)(?!Constant)[A-Z][^\\s=]*(?!\\S)", '
        "lambda name: name[0].lower(), line))",
    ),
    fault(
        "names are cut to eight characters, as in a fixed MPS file",
        SLICES,
        w.long_names,
        "lines.append(line)",
        'lines.append(re.sub(r"(?<!\\S)(?!Constant)[A-Za-z_][^\\s=:]*(?!\\S)", '
        "lambda name: name[0][:8], line))",
    ),
    fault(
        "a name with brackets is a syntax error",
        REGION,
        w.names_with_indices,
        "terms[word] = terms.get(word, 0) + sign * size",
        'terms[re.fullmatch(r"\\w+", word)[0]] = terms.get(word, 0) + sign * size',
    ),
    fault(
        "a variable that is in no row and not in the first objective is lost",
        DICHOTOMIC,
        w.unused_variable,
        "names = list(goals[0]) or",
        "names = [v for v, a in goals[0].items() if a or any(v in row[0] for row in rows)] or",
    ),
]

ENGINE = [
    fault(
        "the MIP gap is 1e-2",
        EPSILON,
        knapsack(10, seed=1, base=1000),
        GAP,
        '"mip_rel_gap": 1e-2,',
        source=f"{HIGHS}/issues/1864",
    ),
    fault(
        "the MIP gap is left at its default of 1e-4",
        EPSILON,
        knapsack(10, seed=1, base=1_000_000),
        GAP,
        "",
        source=f"{MOA}/issues/193",
    ),
    fault(
        "the weighted sums are solved with the default MIP gap of 1e-4",
        DICHOTOMIC,
        knapsack(10, seed=1, base=1_000_000),
        GAP,
        "",
        source=f"{MOA}/issues/193",
    ),
    fault(
        "a limit of 10 nodes is set, and what it leaves is taken for optimal",
        EPSILON,
        knapsack(18),
        GAP,
        f'{GAP} "mip_max_nodes": 10,',
        "        # At tight tolerances",
        "        if status == Status.kSolutionLimit:\n"
        "            found = self.highs.getSolution().value_valid\n"
        "            status = Status.kOptimal if found else Status.kInfeasible\n"
        "        # At tight tolerances",
    ),
    fault(
        "integer variables are truncated, not rounded",
        DICHOTOMIC,
        knapsack(10),
        "        raw = raw.clip(lower, upper)\n",
        "        return np.where(self.problem.integer, np.trunc(raw), raw)\n",
        source="https://github.com/CPMpy/cpmpy/pull/884",
    ),
    fault(
        "an objective is scaled by its costs' common divisor, which is 0 for a constant one",
        LEXICOGRAPHIC,
        choice((1, 0), (2, 0)),
        "_gcd(list(goal.values())) or 1",
        "_gcd(list(goal.values()))",
        "problem.costs / self.units[:, None]",
        "problem.costs * [[1 / unit] for unit in self.units.tolist()]",
    ),
    fault(
        "the output is rounded to whole numbers",
        BENSON,
        choice(("0.5", 4), (4, "0.25"), integer=False),
        VALUES,
        "return values.round().tolist()",
    ),
    fault(
        "the output is rounded to two decimals",
        REGION,
        choice(("0.0004", 2), ("0.0012", 1)),
        VALUES,
        "return values.round(2).tolist()",
    ),
    fault(
        "maximised objectives are reported negated",
        LEXICOGRAPHIC,
        choice(*THREE, senses="max"),
        "self.signs * (self.costs @ x)",
        "self.costs @ x",
    ),
    fault(
        "duplicates are removed at six significant digits",
        EPSILON,
        choice((2_000_001, 3_000_002), (2_000_002, 3_000_001)),
        "rows[tuple(point)]",
        'rows[tuple(f"{value:g}" for value in point)]',
    ),
    fault(
        "points that tie in the first objective are taken for duplicates",
        REGION,
        choice((1, 1, 2), (1, 2, 1)),
        "rows[tuple(point)]",
        "rows[point[0]]",
    ),
    fault(
        "every point is reported with the last solution",
        REGION,
        choice(*THREE),
        "x[: self.shown].tolist()",
        "solutions[-1][: self.shown].tolist()",
    ),
]

EPSILON_CONSTRAINT = [
    fault(
        "ε runs over a grid of 100 points",
        EPSILON,
        choice((0, 1000), (1, 503), (2, 502), (3, 501), (4, 0)),
        "        found.append(x)\n",
        "        found.append(x)\n"
        "        if len(found) == 1:\n"
        "            best = engine.value(engine.lexmin((1, 0)))[1]\n"
        "            grid = np.linspace(best, engine.value(x)[1], 100)\n",
        STEP,
        "bound = max(np.floor(grid[grid < engine.value(x)[1]]), default=best - 1) + 0.5",
    ),
    fault(
        "the search stops at 50 points",
        EPSILON,
        line(0, 55),
        "found.append(x)",
        "found.append(x)\n        if len(found) == 50:\n            break",
    ),
    fault(
        "the search stops at 1,000 points",
        EPSILON,
        line(0, 1005),
        "found.append(x)",
        "found.append(x)\n        if len(found) == 1000:\n            break",
    ),
    fault(
        "the first bound is 1e6, not infinity",
        EPSILON,
        choice((0, 2_000_000), (1, 500_000)),
        "found, bound = [], np.inf",
        "found, bound = [], 1e6 / engine.units[1]",
    ),
    fault(
        "the step is always 1, even with decimal costs",
        EPSILON,
        choice((0, "1.5"), (1, "1.25"), (2, 0)),
        STEP,
        "bound = engine.value(x)[1] - np.ceil(1 / engine.units[1] - 1e-9) + 0.5",
        source=f"{MOA}/pull/14",
    ),
    fault(
        "the step is 0.001, even with smaller costs",
        EPSILON,
        choice((0, "0.0008"), (1, "0.0004"), (2, 0)),
        STEP,
        "bound = engine.value(x)[1] - np.ceil(0.001 / engine.units[1] - 1e-9) + 0.5",
    ),
    fault(
        "the step is the smallest cost, not the costs' common divisor",
        EPSILON,
        choice((0, 5), (1, 4), (2, 3)),
        STEP,
        f"{STEP}\n"
        "        bound -= min(np.abs(engine.costs[1][engine.costs[1] != 0]), default=1) - 1",
    ),
    fault(
        "the step grows with the value, by 1e-6 of it",
        EPSILON,
        choice((0, 5_000_003), (1, 5_000_001), (2, 0)),
        STEP,
        f"{STEP}\n        bound -= np.floor(1e-6 * abs(bound))",
    ),
    fault(
        "ties in the first objective are not broken",
        EPSILON,
        w.unused_variable,
        "engine.lexmin((0, 1), ",
        "engine.lexmin((0,), ",
        source=f"{MOA}/issues/20",
    ),
    fault(
        "ties are broken by adding 0.001 of the second objective, whatever its range",
        EPSILON,
        choice((0, 5000), (1, 0)),
        "engine.lexmin((0, 1), ",
        "engine.minimise(engine.units * (1, 0.001) / engine.units[0], ",
    ),
    fault(
        "the bound on the second objective includes its constant, but the row does not",
        EPSILON,
        choice(*THREE, constants=[0, -2]),
        STEP,
        f"{STEP} + problem.signs[1] * problem.constants[1] / engine.units[1]",
        source=f"{MOA}/pull/76",
    ),
    fault(
        "an infeasible model is never checked for, so the first solve is always reported",
        EPSILON,
        INFEASIBLE,
        "return problem.answer(found)",
        "return problem.answer(found or [np.array(engine.highs.getSolution().col_value)])",
    ),
]

SEARCH_REGION = [
    fault(
        "the search starts below the worst values of the payoff table, which is not the nadir",
        REGION,
        choice((0, 5, 5), (5, 0, 5), (5, 5, 0), (1, 1, 9)),
        "bounds = np.full((1, engine.size), np.inf)",
        "axes = np.arange(engine.size)\n"
        "    table = [engine.lexmin(np.roll(axes, -k)) for k in axes]\n"
        "    if table[0] is None:\n"
        "        return []\n"
        "    bounds = np.max([engine.value(x) for x in table], axis=0, keepdims=True) + 1",
    ),
    fault(
        "the search starts strictly below each objective's worst value",
        REGION,
        choice(*THREE),
        "bounds = np.full((1, engine.size), np.inf)",
        "bounds = np.full((1, engine.size), np.inf)\n"
        "    for k, axis in enumerate(np.eye(engine.size)):\n"
        "        try:\n"
        "            worst = engine.minimise(-axis)\n"
        "        except RuntimeError:\n"
        "            continue\n"
        "        if worst is not None:\n"
        "            bounds[0, k] = engine.value(worst)[k]",
        source=f"{MOA}/issues/105",
    ),
    fault(
        "the first box needs each objective's worst value, which may not exist",
        REGION,
        w.no_upper_bound,
        "bounds = np.full((1, engine.size), np.inf)",
        "worst = [engine.minimise(-axis) for axis in np.eye(engine.size)]\n"
        "    if worst[0] is None:\n"
        "        return []\n"
        "    bounds = np.max([engine.value(x) for x in worst], axis=0, keepdims=True) + 1",
        source=f"{MOA}/issues/60",
    ),
    fault(
        "the first empty zone ends the search",
        REGION,
        choice(*BENT),
        "empty.add(untried[-1])",
        "break",
        source=f"{MOA}/issues/105",
    ),
    fault(
        "zones are split along the first three objectives only",
        REGION,
        choice((0, 0, 0, 1), (1, 1, 1, 0)),
        "for k in range(len(point)):",
        "for k in range(min(3, len(point))):",
    ),
    fault(
        "the zones' bounds are stored in single precision",
        REGION,
        choice((0, 40_000_001), (5, 40_000_000), (1, 50_000_000)),
        "np.full((1, engine.size), np.inf)",
        "np.full((1, engine.size), np.inf, dtype=np.float32)",
    ),
    fault(
        "the last objective has no weight, so dominated points get in",
        REGION,
        w.unused_variable,
        "weights = np.ones(engine.size)",
        "weights = np.append(np.ones(engine.size - 1), 0)",
        source=f"{MOA}/issues/20",
    ),
]

EXTREME = [
    fault(
        "the two ends are not lexicographic optima",
        DICHOTOMIC,
        w.unused_variable,
        "engine.lexmin((0, 1)), engine.lexmin((1, 0))",
        "engine.lexmin((0,)), engine.lexmin((1,))",
    ),
    fault(
        "a new point must improve the weighted sum by 0.1%",
        DICHOTOMIC,
        choice((10_000, 10_004), (10_001, 10_001), (10_004, 10_000)),
        "1e-14 * np.abs(a - b)",
        "1e-3 * np.abs(a)",
    ),
    fault(
        "points within 0.001 in either objective are taken for the same",
        DICHOTOMIC,
        choice(("0.0004", 2), ("0.0008", 1)),
        "b[0] - a[0] <= noise[0] or a[1] - b[1] <= noise[1]",
        "(np.abs(a - b) * engine.units <= 1e-3).any()",
    ),
    fault(
        "the list of open intervals has room for five",
        DICHOTOMIC,
        parabola(70),
        "waiting.append(x)",
        "(waiting if len(waiting) < 5 else done).append(x)",
    ),
    fault(
        "the weights are rounded to two decimals, after they are made to sum to 1",
        DICHOTOMIC,
        choice((0, 40_000), (1, 10_000), (4, 0)),
        "weights = normal(a, b)",
        "weights = normal(a, b) / engine.units\n"
        "        weights = (weights / weights.sum()).round(2) * engine.units",
    ),
    fault(
        "a frontier of one point makes a division by zero",
        DICHOTOMIC,
        choice((1, 1), (2, 3)),
        "        noise = engine.noise(done[-1])",
        "        slope = float(a[1] - b[1]) / float(a[0] - b[0])\n"
        "        noise = engine.noise(done[-1])",
    ),
    fault(
        "a vertex is accepted if it is within 1e-3, in units of the objectives' ranges",
        BENSON,
        choice((0, 10_000), (4999, 4999), (10_000, 0), integer=False),
        "gain > weights @ (noise + engine.noise(x))",
        "gain > 1e-3 * weights @ spread + weights @ (noise + engine.noise(x))",
    ),
    fault(
        "the approximation is refined for four rounds at most",
        BENSON,
        parabola(24, integer=False),
        "while known < len(found):",
        "for _ in range(4):",
    ),
    fault(
        "weights that agree to two decimals count as tested",
        BENSON,
        choice((0, 1000), (300, 698), (700, 299), (1000, 0), integer=False),
        "vertex.round(12)",
        "vertex.round(2)",
    ),
    fault(
        "vertices with a weight of 0 are not tested",
        BENSON,
        choice(*CORNERS, (4, 4, 100), integer=False),
        "if (key := tuple(vertex.round(12))) in tested:",
        "if (key := tuple(vertex.round(12))) in tested or vertex.min() == 0:",
    ),
    fault(
        "an objective is divided by its range, which may be 0",
        BENSON,
        choice((0, 4, 1), (4, 0, 1), integer=False),
        "spread = np.where(spread > 1000 * noise, spread, 1)",
        "spread = 1 / np.array([1 / width for width in spread.tolist()])",
    ),
    fault(
        "an infeasible LP is a crash",
        BENSON,
        line(0, 3, lambda x: x >= 4, integer=False),
        "    if found[0] is None:\n        return []\n",
        "",
    ),
]

LEXICOGRAPHIC_OPTIMA = [
    fault(
        "only the given order of the objectives is solved",
        LEXICOGRAPHIC,
        choice(*THREE),
        "permutations(range(engine.size))",
        "[range(engine.size)]",
        source=f"{MOA}/issues/58",
    ),
    fault(
        "only the rotations of the order are solved",
        LEXICOGRAPHIC,
        choice((0, 1, 2), (0, 2, 1), (5, 0, 5), (5, 5, 0)),
        "permutations(range(engine.size))",
        "[[(k + i) % engine.size for i in range(engine.size)] for k in range(engine.size)]",
    ),
    fault(
        "an earlier objective may get worse by 1%",
        LEXICOGRAPHIC,
        choice((200, 5), (201, 1)),
        HELD,
        f"{HELD} + 0.01 * abs(self.value(x)[previous])",
    ),
    fault(
        "an earlier objective may get worse by 0.001",
        LEXICOGRAPHIC,
        choice(("0.0004", 5), ("0.0008", 1)),
        HELD,
        f"{HELD} + 0.001 / self.units[previous]",
    ),
    fault(
        "only the last objective that was solved is held",
        LEXICOGRAPHIC,
        choice((0, 5, 5), (1, 1, 1)),
        HELD,
        f"held[:] = np.inf\n            {HELD}",
    ),
]

MIXED = [
    fault(
        "nothing is sought below a known segment",
        SLICES,
        segments(((0, 20), (4, 0)), ((1, 10), (1, 10)), ((100, -1), (100, -1))),
        "yield (b[0], a[1]), (a, b)",
        "pass",
    ),
    fault(
        "the margin is 0.001 in the objectives' own units",
        SLICES,
        segments(((0, "0.0009"), ("0.0002", "0.0007")), (("0.0006", "0.0001"), ("0.0008", 0))),
        MARGIN,
        f"{MARGIN}\n    margin = np.maximum(margin, 1e-3 / engine.units)",
    ),
    fault(
        "a slice is taken for the straight line between its ends",
        SLICES,
        choice(*BENT, integer=False),
        "        engine.fix(None)\n        new =",
        "        engine.fix(None)\n        line = line[:1] + line[1:][-1:]\n        new =",
    ),
    fault(
        "a segment that is partly dominated is kept whole",
        SLICES,
        CROSSING,
        "if start > end:",
        "if start > 0 or end < 1:",
    ),
    fault(
        "a segment that is cut in the middle loses its right part",
        SLICES,
        segments(((0, 8), (8, 0)), ((3, 3), (3, 3))),
        "for p, q in rests if (np.abs(q - p) > 4 * noise).all()]",
        "for p, q in rests if (np.abs(q - p) > 4 * noise).all()][:1]",
    ),
    fault(
        "only a segment's ends are used to dominate others",
        SLICES,
        CROSSING,
        "for cover in covers:",
        "for cover in [(end, end) for piece in covers for end in piece]:",
    ),
    fault(
        "isolated points are left out where there are segments",
        SLICES,
        segments(((0, 8), (3, 5)), ((6, 0), (6, 0))),
        "for a, b in envelope if a == b]",
        "for a, b in envelope if all(c == d for c, d in envelope)]",
    ),
    fault(
        "neighbouring segments are joined across a jump",
        SLICES,
        segments(((0, 8), (2, 6)), ((4, 3), (6, 0))),
        "[[shown(a), shown(b)] for a, b in envelope if a != b]",
        "[[shown(a), shown(b)] for a, b in envelope if a != b]\n"
        "        + [[shown(b), shown(c)] for (a, b), (c, d) in pairwise(envelope)\n"
        "           if a != b != c != d]",
    ),
    fault(
        "slices are told apart as by a no-good cut for binaries, though integers are general",
        SLICES,
        line(0, 3),
        "if x is None or tuple(x[problem.integer]) in parts:",
        "if x is None or any(((x[problem.integer] != 0) == (np.array(part) != 0)).all()\n"
        "                            for part in parts):",
    ),
]

FAULTS: list[Fault] = [
    *READING,
    *ENGINE,
    *EPSILON_CONSTRAINT,
    *SEARCH_REGION,
    *EXTREME,
    *LEXICOGRAPHIC_OPTIMA,
    *MIXED,
]
