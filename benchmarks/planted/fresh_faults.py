"""A second set of faults, written without sight of the generator of test models.

As in ``faults``, a source reports the same kind of fault, usually in another program.
"""

from fractions import Fraction

import rvf_exact as rvf

from . import Fault
from .faults import BENSON, DICHOTOMIC, EPSILON, HIGHS, LEXICOGRAPHIC, MOA, REGION, SLICES, fault
from .witnesses import Witness, choice, line, segments


def matrices(*arrays: object, **options: object) -> Witness:
    return lambda: rvf.from_matrices(*arrays, **options)


def wrapped_balance() -> rvf.Model:
    """Its row takes two lines of an LP file, and the second begins with a minus sign."""
    total = rvf.continuous("total_delivered_to_the_customers")
    parts = [rvf.continuous(f"delivered_from_warehouse_{j}", 0, 1) for j in range(4)]
    cost = sum((j + 1) * part for j, part in enumerate(parts))
    return rvf.Model([rvf.maximize(total), rvf.minimize(cost)], [total - sum(parts) == 0])


def fixed_charge() -> rvf.Model:
    """The big M is ten million times the demand."""
    built, made, bought = rvf.binary("built"), rvf.continuous("made"), rvf.continuous("bought")
    return rvf.Model(
        [rvf.minimize(100 * built + made + 50 * bought), rvf.minimize(bought)],
        [made + bought >= 1, made <= 10_000_000 * built],
    )


SMALL = (0, 4), (1, 1), (4, 0)
OPPOSED = [[1, 2], [-2, -3]]

BOUND = "bounds[name] = float(low), float(high)"
COLUMNS = "    return Problem(\n"
HOLD = "held[previous] = self.value(x)[previous]"
NEXT_STAGE = "x = self.improve(x, axes[k], held)"
STEP = "bound = engine.value(x)[1] - 0.5"
ANSWER = "return problem.answer(found)"
ENVELOPE = "envelope = sorted(without(envelope, new, noise) + new)"

READING = [
    fault(
        "a fixed binary gets the bounds 0 and 1 back",
        EPSILON,
        matrices(OPPOSED, lower=[1, 0], upper=1, integer=True),
        "    bounds |= dict.fromkeys(binaries",
        "    binaries += [v for v in generals if bounds.get(v) in ((0, 0), (1, 1))]\n"
        "    bounds |= dict.fromkeys(binaries",
        source=f"{HIGHS}/issues/987",
    ),
    fault(
        "upper bounds are derived from rows with positive entries, as if no variable were negative",
        REGION,
        matrices([[-1, 0], [0, -1]], [[1, 1]], row_upper=1, lower=-2, upper=3, integer=True),
        COLUMNS,
        "    for row, (_, _, high) in zip(dense([terms for terms, _, _ in rows]), rows):\n"
        "        if (row >= 0).all():\n"
        "            implied = np.floor(high / row[row > 0] + 1e-9)\n"
        "            upper[row > 0] = np.minimum(upper[row > 0], implied)\n" + COLUMNS,
    ),
    fault(
        "an upper bound of 0 is taken for no bound",
        BENSON,
        line(-3, 0, lambda x: x <= 2, integer=False),
        BOUND,
        f"{BOUND} or math.inf",
    ),
    fault(
        "a row with one variable becomes a bound, and replaces the declared one",
        DICHOTOMIC,
        line(0, 3, lambda x: 2 * x <= 10),
        "    def dense(",
        "    for terms, low, high in rows:\n"
        "        if len(terms) == 1 and all(terms.values()):\n"
        "            ((name, a),) = terms.items()\n"
        "            given = sorted((low / a, high / a))\n"
        "            declared = bounds.get(name, (0.0, math.inf))\n"
        "            bounds[name] = [g if math.isfinite(g) else d\n"
        "                            for g, d in zip(given, declared)]\n\n"
        "    def dense(",
    ),
    fault(
        "rows that are multiples of each other are merged, and a negative factor turns no sign",
        LEXICOGRAPHIC,
        matrices([[1, 0], [0, 1]], [[1, 1], [-1, -1]], row_upper=[5, -2]),
        "        low, high = limits.get(",
        "        for known in limits:\n"
        "            if left and [v for v, _ in known] == [v for v, _ in left] and left[0][1]:\n"
        "                factor = known[0][1] / left[0][1]\n"
        "                if factor and known == tuple((v, a * factor) for v, a in left):\n"
        "                    left, limit = known, float(limit * factor)\n"
        "                    break\n"
        "        low, high = limits.get(",
    ),
    fault(
        "a minus sign that begins a continuation line of a row is lost",
        BENSON,
        wrapped_balance,
        "statements[-1] += words",
        'statements[-1] += words[line.startswith("   - ") :]',
    ),
    fault(
        "a line that begins with a name such as gen_1 or end_time is taken for a heading",
        SLICES,
        matrices(OPPOSED, upper=1, integer=True, names=["gen_1", "gen_2"]),
        "if line[:1].isalpha():",
        'if line[:1].isalpha() or re.match(r"(?i) *(min|max|bound|bin|gen|end)[^:]*$", line):',
        source=f"{HIGHS}/issues/307",
    ),
    fault(
        "a model without rows is a crash",
        REGION,
        matrices(OPPOSED, upper=1, integer=True),
        "np.array(table).reshape(-1, len(names))",
        "np.vstack(table)",
        source="https://github.com/sharpbracket/qsopt-ex/pull/21",
    ),
    fault(
        "Weight=-1 is read as maximise, even under Maximize",
        DICHOTOMIC,
        choice((0, 0), (3, 1), (4, 4), senses=["max", "min"]),
        'sense * int(options.get("Weight", 1))',
        '-1 if options.get("Weight") == "-1" else sense',
    ),
    fault(
        "the Generals section is skipped if there is a Binaries section",
        SLICES,
        matrices(OPPOSED, upper=[1, 3], integer=True),
        'generals = " ".join(',
        'generals = [] if binaries else " ".join(',
    ),
    fault(
        "integer variables are counted, and taken to be the last columns",
        LEXICOGRAPHIC,
        matrices(OPPOSED, [[2, 2]], row_upper=5, integer=[True, False]),
        "np.array([name in binaries or name in generals for name in names])",
        "np.arange(len(names)) >= len(names) - len(binaries + generals)",
    ),
]

ENGINE = [
    fault(
        "integer variables are rounded by int(x + 0.5), which is wrong below 0",
        LEXICOGRAPHIC,
        line(-3, 2),
        "raw.round(), raw)",
        "np.trunc(raw + 0.5), raw)",
    ),
    fault(
        "the default integrality tolerance is trusted, so a big M leaks",
        DICHOTOMIC,
        fixed_charge,
        '    "mip_feasibility_tolerance": 1e-9,\n',
        "",
        "        j, holds = ",
        "        return x\n        j, holds = ",
    ),
    fault(
        "only nonzero costs are sent to the solver, so those of the last solve remain",
        LEXICOGRAPHIC,
        matrices([[-3, 0], [0, -1]], [[1, 1]], row_upper=1),
        "self.highs.changeColsCost(len(self.columns), self.columns, cost)",
        "self.highs.changeColsCost(np.count_nonzero(cost), cost.nonzero()[0], cost[cost != 0])",
    ),
    fault(
        "whole costs are held in 32-bit integers, whose sums overflow",
        DICHOTOMIC,
        matrices([[900_000_001, 700_000_000], [-2, -1]], upper=2, integer=True),
        "values = self.signs * (self.costs @ x) + self.constants",
        "totals = self.costs @ x\n"
        "        if self.integer.all() and (self.costs % 1 == 0).all():\n"
        "            totals = self.costs.astype(np.int32) @ x.astype(np.int32)\n"
        "        values = self.signs * totals + self.constants",
    ),
    fault(
        "an objective with whole costs is taken to have whole values, whatever its variables",
        SLICES,
        segments(((0, 4), (1, 3)), ((2, 1), (3, 0))),
        "~problem.costs[:, ~problem.integer].any(axis=1)",
        "(problem.costs[:, ~problem.integer] % 1 == 0).all(axis=1)",
    ),
    fault(
        "the limits of a row of integer variables are rounded, even if it has decimal entries",
        EPSILON,
        line(0, 9, lambda x: Fraction("0.5") * x <= Fraction("1.5")),
        "        (used,) = row.nonzero()\n",
        "        (used,) = row.nonzero()\n"
        "        if self.problem.integer[used].all():\n"
        "            low, high = np.ceil(low - 1e-9), np.floor(high + 1e-9)\n",
    ),
    fault(
        "entries below a millionth of their row's largest are dropped as noise",
        SLICES,
        fixed_charge,
        "(used,) = row.nonzero()",
        "(used,) = (np.abs(row) > 1e-6 * np.abs(row).max()).nonzero()",
    ),
]

EPSILON_CONSTRAINT = [
    fault(
        "the search ends when the second objective reaches 0, as if it could not change sign",
        EPSILON,
        line(-2, 2),
        STEP,
        f"{STEP}\n        if engine.value(x)[1] == 0:\n            break",
    ),
    fault(
        "the loop runs while ε is strictly above the ideal, so a last step of 1 is not taken",
        EPSILON,
        choice(*SMALL),
        "    found, bound = [], np.inf\n",
        "    found, bound, last = [], np.inf, engine.lexmin((1, 0))\n",
        STEP,
        f"{STEP}\n        if bound - 0.5 <= engine.value(last)[1]:\n            break",
    ),
    fault(
        "a decimal value is turned into steps by floor division, and 0.3 // 0.1 is 2",
        EPSILON,
        choice((0, "0.3"), (1, "0.2"), (2, "0.1")),
        STEP,
        "bound = (problem.costs[1] @ x) // problem.steps[1] - 0.5",
    ),
    fault(
        "the final dominance filter uses the first objective's sense for both",
        EPSILON,
        choice((0, 0), (1, 3), (4, 4), senses=["min", "max"]),
        ANSWER,
        "points = [problem.signs[0] * np.array(problem.point(x)) for x in found]\n"
        "    found = [x for x, p in zip(found, points)\n"
        "             if not any((q <= p).all() and (q < p).any() for q in points)]\n"
        f"    {ANSWER}",
        source=f"{MOA}/pull/21",
    ),
]

SEARCH_REGION = [
    fault(
        "a zone is split by a point on its boundary, as if no two points could tie",
        REGION,
        choice(
            (1, 3, 1), (4, 1, 0), (1, 1, 3), (3, 0, 4), (2, 2, 3), (2, 2, 0), (4, 0, 3), (2, 4, 4)
        ),
        "hit = (point < bounds).all(axis=1)",
        "hit = (point <= bounds).all(axis=1)",
    ),
    fault(
        "a zone is skipped if its projection lies in that of an empty one, whatever the last bound",
        REGION,
        choice((0, 0, 5), (1, 1, 1), (2, 2, 0)),
        "            empty.add(untried[-1])\n",
        "            kept = max(2, engine.size - 1)\n"
        "            inside = (np.array(untried) <= untried[-1])[:, :kept].all(axis=1)\n"
        "            empty.update(bound for bound, skip in zip(untried, inside) if skip)\n",
    ),
    fault(
        "zones are capped by the objectives' values at the variables' upper bounds",
        REGION,
        matrices([[3, -1], [-1, 3]], upper=2, integer=True, senses="max"),
        "    weights = np.ones(engine.size)",
        "    if np.isfinite([problem.lower, problem.upper]).all():\n"
        "        ends = engine.value(problem.lower), engine.value(problem.upper)\n"
        "        bounds[0] = np.ceil(np.maximum(*ends)) + 1\n"
        "    weights = np.ones(engine.size)",
    ),
    fault(
        "each objective is normalised by its best value, even if that is negative",
        REGION,
        matrices([[1, 1], [1, 3]], upper=1, integer=True, senses=["min", "max"]),
        "    found, empty = [], set()\n",
        "    for k, axis in enumerate(np.eye(engine.size)):\n"
        "        if (best := engine.minimise(axis)) is not None:\n"
        "            weights[k] = 1 / (engine.value(best)[k] or 1)\n"
        "    weights /= np.abs(weights).min()\n"
        "    found, empty = [], set()\n",
    ),
]

DICHOTOMY = [
    fault(
        "a solution counts as seen if its integer variables have been seen",
        DICHOTOMIC,
        matrices(
            [[0, 1, 3, 7, 1], [7, 3, 1, 0, 1]],
            [[1, 1, 1, 1, 0]],
            row_lower=1,
            upper=1,
            integer=[False] * 4 + [True],
        ),
        "        x = engine.minimise(weights)\n",
        "        x = engine.minimise(weights)\n"
        "        key = tuple(x[engine.integer] if engine.integer.any() else x.round(7))\n",
        "tuple(x.round(7)) not in seen",
        "key not in seen",
        "seen.add(tuple(x.round(7)))",
        "seen.add(key)",
    ),
    fault(
        "the new weighted sum includes the objectives' constants, but the old one does not",
        DICHOTOMIC,
        choice(*SMALL, constants=[10, 0]),
        "gain = weights @ (a - engine.value(x))",
        "offset = engine.problem.signs * engine.problem.constants / engine.units\n"
        "        gain = weights @ (a - engine.value(x) - offset)",
    ),
    fault(
        "a weighted sum must gain a whole unit, though its weights were scaled to fractions",
        DICHOTOMIC,
        choice((0, 7), (2, 4), (5, 0)),
        "        if gain > weights @",
        "        if engine.discrete.all() and gain < 1 - 1e-9:\n"
        "            gain = 0\n"
        "        if gain > weights @",
    ),
    fault(
        "collinear points are removed by an absolute test of their triangle's area",
        DICHOTOMIC,
        choice((0, "0.0004"), ("0.0001", "0.0001"), ("0.0004", 0)),
        "    return done\n",
        "    for i in range(len(done) - 2, 0, -1):\n"
        "        p, q, r = (engine.units * engine.value(x) for x in done[i - 1 : i + 2])\n"
        "        if abs(np.linalg.det([q - p, r - p])) < 1e-6:\n"
        "            del done[i]\n"
        "    return done\n",
    ),
]

OUTER_APPROXIMATION = [
    fault(
        "the optimum for a vertex with a weight of 0 is kept, though it may be only weakly best",
        BENSON,
        choice(
            *[(1, 2, 0), (0, 2, 2), (4, 1, 0), (1, 3, 2)],
            *[(4, 3, 1), (2, 0, 2), (0, 4, 2), (0, 1, 4)],
            integer=False,
        ),
        "if vertex.min() < 1e-7:",
        "if False:",
        source=f"{MOA}/issues/20",
    ),
    fault(
        "the answer is thinned by a convex hull, which fails if the points lie in a plane",
        BENSON,
        choice((0, 7, 1), (1, 3, 1), (3, 1, 1), (7, 0, 1), integer=False),
        "import HalfspaceIntersection",
        "import ConvexHull, HalfspaceIntersection",
        "    return [problem.point(x) for x in found]",
        "    if len(np.unique(points.round(9), axis=0)) > engine.size:\n"
        "        found = [found[i] for i in ConvexHull((points - ideal) / spread).vertices]\n"
        "    return [problem.point(x) for x in found]",
        source="https://github.com/RobotLocomotion/drake/issues/22218",
    ),
    fault(
        "the frontier is taken for one point if the first two objectives have the same optimum",
        BENSON,
        choice((0, 0, 4), (4, 4, 0), integer=False),
        "    # Qhull needs",
        "    if (np.abs(points[0] - points[1]) <= noise).all():\n"
        "        return [problem.point(found[0])]\n"
        "    # Qhull needs",
    ),
    fault(
        "weights for the normalised objectives are applied to the original ones",
        BENSON,
        choice((0, 100), (4, 50), (10, 0), integer=False),
        "weights = vertex / spread",
        "weights = vertex * engine.units",
    ),
]

LEXICOGRAPHIC_OPTIMA = [
    fault(
        "an optimum of 0 is taken for none, so that objective is not held",
        LEXICOGRAPHIC,
        choice((0, 4), (4, 1)),
        HOLD,
        f"{HOLD} or np.inf",
    ),
    fault(
        "an optimum is relaxed by a factor, which tightens it if it is negative",
        LEXICOGRAPHIC,
        matrices([[1, 0], [1, 1]], upper=5, senses="max"),
        HOLD,
        f"{HOLD} * (1 + 1e-9)",
        NEXT_STAGE,
        "better = self.minimise(axes[k], held + self.discrete / 2)\n"
        "            if better is None:\n"
        '                raise RuntimeError("a later stage is infeasible")\n'
        "            x = better",
        source="https://github.com/jump-dev/Gurobi.jl/issues/82",
    ),
    fault(
        "the integer variables stay as in the first stage, and later stages are LPs",
        LEXICOGRAPHIC,
        matrices([[1, 0, 1], [-1, -1, 1]], upper=1, integer=[True, True, False]),
        NEXT_STAGE,
        "if not self.problem.integer.all():\n"
        "                self.fix(x)\n"
        f"            {NEXT_STAGE}\n"
        "            self.fix(None)",
    ),
    fault(
        "a stage that leaves the solution as it was ends the order, as if the optimum were unique",
        LEXICOGRAPHIC,
        choice((2, 0, 1), (1, 0, 0), (1, 0, 1), (1, 0, 2)),
        NEXT_STAGE,
        f"before = x\n            {NEXT_STAGE}\n"
        "            if np.array_equal(x, before):\n"
        "                break",
    ),
]

MIXED = [
    fault(
        "a new segment is dropped if both its ends are dominated, though its middle is not",
        SLICES,
        segments(((1, 9), (9, 1)), ((0, 8), (0, 8)), ((8, 0), (8, 0))),
        f"        {ENVELOPE}",
        "        for piece in pairwise(line):\n"
        "            if not without([(end, end) for end in piece], envelope, noise):\n"
        "                new = without(new, [piece], noise)\n"
        f"        {ENVELOPE}",
    ),
    fault(
        "a slice that is one point is added, but removes nothing that it dominates",
        SLICES,
        segments(((4, 11), (8, 7)), ((6, 8), (6, 8)), ((7, 4), (11, 0))),
        ENVELOPE,
        "covers = [piece for piece in new if piece[0] != piece[1]]\n"
        "        envelope = sorted(without(envelope, covers, noise) + new)",
    ),
    fault(
        "segments are intersected by their slopes, and parallel ones divide by zero",
        SLICES,
        segments(((0, 8), (4, 4)), ((2, 5), (6, 1))),
        "    start, end = 0.0, 1.0",
        "    if piece[0] != piece[1] and cover[0] != cover[1]:\n"
        "        if max(a[0], c[0]) + noise[0] < min(b[0], d[0]):\n"
        "            m, n = (float((q - p)[1] / (q - p)[0]) for p, q in ((a, b), (c, d)))\n"
        "            crossing = float(c[1] - a[1] + m * a[0] - n * c[0]) / (m - n)\n"
        "    start, end = 0.0, 1.0",
    ),
]

FAULTS: list[Fault] = [
    *READING,
    *ENGINE,
    *EPSILON_CONSTRAINT,
    *SEARCH_REGION,
    *DICHOTOMY,
    *OUTER_APPROXIMATION,
    *LEXICOGRAPHIC_OPTIMA,
    *MIXED,
]
