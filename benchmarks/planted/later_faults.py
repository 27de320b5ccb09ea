"""A third set of faults, written without sight of the generator of test models.

As in ``faults``, a source reports the same kind of fault, usually in another program.
"""

import rvf_exact as rvf

from . import Fault
from .faults import BENSON, DICHOTOMIC, EPSILON, LEXICOGRAPHIC, REGION, SLICES, fault
from .fresh_faults import matrices
from .witnesses import choice, line, segments


def full_line() -> rvf.Model:
    """Its row's terms fill a line of an LP file, so the right side is alone on the next."""
    parts = [rvf.continuous(f"hours_worked_at_the_plant_{j}", 0, 4) for j in range(3)]
    cost = sum((j + 1) * part for j, part in enumerate(parts))
    return rvf.Model([rvf.maximize(sum(parts)), rvf.minimize(cost)], [sum(parts) <= 10])


def free_choice_of_mode() -> rvf.Model:
    """The binary costs nothing, and only decides which product can be made."""
    mode, a, b = rvf.binary("mode"), rvf.continuous("a"), rvf.continuous("b")
    return rvf.Model([rvf.maximize(a), rvf.maximize(b)], [a <= 3 * mode, b <= 2 - 2 * mode])


TRADE = [[1, 2], [-2, -3]]

BOUND = "bounds[name] = float(low), float(high)"
COLUMNS = "    return Problem(\n"
ANSWER = "return problem.answer(found)"
ORDERS = "found = [engine.lexmin(order) for order in permutations(range(engine.size))]"

READING = [
    fault(
        "a coefficient of 0 is taken for one that was left out, which means 1",
        BENSON,
        matrices([[1, 0], [-1, -1]], upper=2),
        "terms.get(word, 0) + sign * size",
        "terms.get(word, 0) + sign * (size or Fraction(1))",
    ),
    fault(
        "a name is sought in the text of the integer sections, so x1 is found in x10",
        DICHOTOMIC,
        matrices(TRADE, [[2, 2]], row_upper=1, upper=1, integer=[False, True], names=["x1", "x10"]),
        "name in binaries or name in generals",
        'name in " ".join(binaries + generals)',
    ),
    fault(
        "a row with one integer variable becomes a bound by int(), so 2 x >= 3 allows 1",
        REGION,
        line(0, 4, lambda x: 2 * x >= 3),
        "    def dense(",
        "    for terms, low, high in list(rows):\n"
        "        if len(terms) == 1 and all(terms.values()):\n"
        "            ((name, a),) = terms.items()\n"
        "            if name in binaries + generals:\n"
        "                least, most = np.trunc(np.round(sorted((low / a, high / a)), 9))\n"
        "                declared = bounds.get(name, (0.0, math.inf))\n"
        "                bounds[name] = max(declared[0], least), min(declared[1], most)\n"
        "                rows.remove((terms, low, high))\n\n"
        "    def dense(",
        source="https://github.com/NVIDIA/cuopt/issues/148",
    ),
    fault(
        "a negative upper bound makes the lower bound -inf, even if one is given",
        LEXICOGRAPHIC,
        line(-4, -1, lambda x: x >= -9, integer=False),
        BOUND,
        "bounds[name] = -math.inf if float(high) < 0 else float(low), float(high)",
    ),
    fault(
        "a line without a name is skipped, so a right side that is alone on its line is lost",
        BENSON,
        full_line,
        '        elif line.startswith(" "):',
        '        elif re.search(r"^ .*[^-+<>=.\\d\\s]", line):',
        source="https://github.com/jump-dev/MathOptInterface.jl/pull/2184",
    ),
    fault(
        "constants are listed as they are met, so they go to the first objectives",
        EPSILON,
        choice((0, 4), (4, 0), constants=[0, 7]),
        "    return goals, signs, constants",
        "    constants = [constant for constant in constants if constant]\n"
        "    return goals, signs, constants + [0.0] * (len(goals) - len(constants))",
    ),
    fault(
        "a costless column of one equation is taken for a slack, and loses its upper bound",
        SLICES,
        matrices([[1, 0], [-1, 0]], [[1, 1]], row_lower=5, row_upper=5, upper=[5, 2]),
        COLUMNS,
        "    for j, name in enumerate(names):\n"
        "        uses = [low == high for terms, low, high in rows if terms.get(name)]\n"
        "        if uses == [True] and not any(goal.get(name) for goal in goals):\n"
        "            upper[j] = np.inf\n" + COLUMNS,
    ),
    fault(
        "a row is dropped as redundant by its largest activity, in which 0 * inf is nan",
        DICHOTOMIC,
        matrices([[1, 1], [-1, 1]], [[2, 0]], row_upper=3, upper=[4, None]),
        COLUMNS,
        "    def binds(terms, low, high):\n"
        "        row = dense([terms])[0].tolist()\n"
        "        box = list(zip(row, lower.tolist(), upper.tolist()))\n"
        "        most = sum(a * (u if a >= 0 else l) for a, l, u in box)\n"
        "        return low > -math.inf or most > high\n\n"
        "    rows = [row for row in rows if binds(*row)]\n" + COLUMNS,
    ),
]

ENGINE = [
    fault(
        "the costs' common denominator is taken to be the largest, as with 0.25 and 0.2",
        EPSILON,
        choice((0, "0.25"), (1, "0.2")),
        "math.lcm(*(value.denominator for value in values))",
        "max((value.denominator for value in values), default=1)",
    ),
    fault(
        "an objective is scaled by its largest cost, not its largest in size",
        DICHOTOMIC,
        matrices([[1, 3], [3, 1]], [[1, 1]], row_upper=2, senses="max"),
        "largest = np.abs(problem.costs).max(axis=1)",
        "largest = np.array([max(row[row != 0], default=0) for row in problem.costs])",
    ),
    fault(
        "solutions are cleaned by x < 1e-9 without abs, so negative continuous values become 0",
        BENSON,
        line(-2, 3, integer=False),
        "        raw = raw.clip(lower, upper)\n",
        "        raw = raw.clip(lower, upper)\n"
        "        raw[~self.problem.integer & (raw < 1e-9)] = 0\n",
    ),
    fault(
        "integer variables that were fixed are released to a lower bound of 0, not to their own",
        SLICES,
        matrices([[1, 1], [-2, -1]], lower=[2, 0], upper=[4, 1], integer=[True, False]),
        "        kinds = self.integer.astype(np.uint8)\n",
        '        if x is None and getattr(self, "was_fixed", False):\n'
        "            self.lower = np.where(problem.integer, 0.0, problem.lower)\n"
        "        self.was_fixed = x is not None\n"
        "        kinds = self.integer.astype(np.uint8)\n",
    ),
    fault(
        "only finite limits are sent to the solver, so those of the last order remain",
        LEXICOGRAPHIC,
        choice((0, 4), (4, 0)),
        "            self.highs.changeRowBounds(k, -np.inf, limit)",
        "            if np.isfinite(limit):\n"
        "                self.highs.changeRowBounds(k, -np.inf, limit)",
    ),
]

EPSILON_CONSTRAINT = [
    fault(
        "the bypass jumps by the slack from the new value, not from ε, so it counts twice",
        EPSILON,
        choice((0, 9), (1, 6), (2, 5), (3, 0)),
        "        bound = engine.value(x)[1] - 0.5",
        "        slack = np.floor(bound - engine.value(x)[1]) if len(found) > 1 else 0\n"
        "        bound = engine.value(x)[1] - slack - 0.5",
    ),
    fault(
        "the point is that of the second stage, but the solution is that of the first",
        EPSILON,
        matrices([[1, 0], [-1, -1]], upper=1, integer=True),
        "        found.append(x)\n",
        "        first = engine.minimise(np.array([1.0, 0.0]), np.array([np.inf, bound]))\n"
        '        found.append({"point": problem.point(x), "x": first[: problem.shown].tolist()})\n',
        ANSWER,
        "return found",
    ),
    fault(
        "a variable that only uses up room and harms the first objective is fixed at its bound",
        EPSILON,
        matrices([[-3, 1], [2, -4]], [[1, 1]], row_upper=2, upper=1, integer=True),
        "    engine = Engine(problem)\n",
        "    helps = (problem.matrix > 0) & np.isfinite(problem.row_lower)[:, None]\n"
        "    helps |= (problem.matrix < 0) & np.isfinite(problem.row_upper)[:, None]\n"
        "    idle = (problem.costs[0] > 0) & ~helps.any(axis=0) & np.isfinite(problem.lower)\n"
        "    problem.upper[idle] = np.ceil(problem.lower[idle])\n"
        "    engine = Engine(problem)\n",
    ),
]

SEARCH_REGION = [
    fault(
        "the final dominance filter is the sweep for two objectives, whatever their number",
        REGION,
        choice((0, 1, 5), (1, 2, 0)),
        ANSWER,
        "kept = []\n"
        "    for x in sorted(found, key=lambda x: tuple(engine.value(x))):\n"
        "        if not kept or engine.value(x)[1] < engine.value(kept[-1])[1]:\n"
        "            kept.append(x)\n"
        "    return problem.answer(kept)",
    ),
    fault(
        "empty zones are remembered by their hashes, and -1 has the hash of -2",
        REGION,
        choice((-4, 0, -3), (1, -3, -1), (-2, -2, -2), (-3, -3, -1), (-1, -1, -4), (0, -3, -2)),
        "if bound not in empty]",
        "if hash(bound) not in empty]",
        "empty.add(untried[-1])",
        "empty.add(hash(untried[-1]))",
    ),
    fault(
        "an objective that is a multiple of an earlier one is not split on, even a negative one",
        REGION,
        matrices([[1, 2], [-1, -2]], upper=1, integer=True),
        "            bounds = split(bounds, engine.value(x))",
        "            bounds = split(bounds, engine.value(x))\n"
        "            for k, row in enumerate(engine.costs):\n"
        "                if any((row == c).all() or (row == -c).all() for c in engine.costs[:k]):\n"
        "                    bounds = bounds[np.isinf(bounds[:, k])]",
    ),
    fault(
        "the test for redundant zones is the wrong way round, so the smaller of two is kept",
        REGION,
        choice((7, 8, 1), (2, 8, 6), (5, 7, 0), (7, 0, 4)),
        "(children[:, None] <= rivals)",
        "(children[:, None] >= rivals)",
    ),
]

DICHOTOMY = [
    fault(
        "ends that are at most 1 apart in an objective are neighbours, even if it is continuous",
        DICHOTOMIC,
        choice((0, 40), ("0.25", 10), (1, 0), integer=False),
        "        weights = normal(a, b)\n",
        "        if (np.abs(a - b) * np.where(engine.discrete, 1, engine.units) <= 1).any():\n"
        "            done.append(waiting.pop())\n"
        "            continue\n"
        "        weights = normal(a, b)\n",
    ),
    fault(
        "the weights come from the values as reported, so one is negative if the senses differ",
        DICHOTOMIC,
        choice((0, 0), (1, 3), (4, 4), senses=["min", "max"]),
        "        weights = normal(a, b)\n",
        "        signs = engine.problem.signs\n"
        "        weights = normal(a, b) * signs[0] * signs[::-1]\n",
    ),
]

OUTER_APPROXIMATION = [
    fault(
        "the flag for a new cut is overwritten at each vertex, so only the last one counts",
        BENSON,
        choice((2, 7, 4), (9, 5, 3), (4, 9, 3), (0, 9, 6), (5, 6, 3), integer=False),
        "    while known < len(found):\n",
        "    cut = True\n    while cut:\n        cut = False\n",
        "            if gain > weights @ (noise + engine.noise(x)):",
        "            if cut := gain > weights @ (noise + engine.noise(x)):",
    ),
    fault(
        "a vertex on more facets than there are objectives is skipped as singular",
        BENSON,
        choice((4, 3, 3, 2), (3, 2, 0, 4), (4, 4, 4, 2), (3, 4, 0, 1), (1, 4, 4, 1), integer=False),
        "    return np.where(weights < 1e-12, 0, weights)",
        "    sums = weights @ np.unique(points.round(9), axis=0).T\n"
        "    facets = (sums < sums.min(axis=1, keepdims=True) + 1e-9).sum(axis=1)\n"
        "    weights = weights[facets + (weights < 1e-12).sum(axis=1) <= size]\n"
        "    return np.where(weights < 1e-12, 0, weights)",
    ),
]

LEXICOGRAPHIC_OPTIMA = [
    fault(
        "stages are cached by the set of earlier objectives, not by their order",
        LEXICOGRAPHIC,
        choice((0, 1, 5), (1, 0, 5), (5, 5, 0)),
        ORDERS,
        "found, stages = [], {}\n"
        "    for order in permutations(range(engine.size)):\n"
        "        if (key := (frozenset(order[:-1]), order[-1])) not in stages:\n"
        "            stages[key] = engine.lexmin(order)\n"
        "        found.append(stages[key])",
    ),
    fault(
        "an order is one weighted sum, with weights from the payoff table's ranges",
        LEXICOGRAPHIC,
        choice((0, 1, 2), (5, 0, 5), (5, 5, 0), (0, 50, 1)),
        "from itertools import permutations\n",
        "from itertools import permutations\n\nimport numpy as np\n",
        ORDERS,
        "axes = np.arange(engine.size)\n"
        "    found = [engine.lexmin(np.roll(axes, -k)) for k in axes]\n"
        "    if found[0] is not None and engine.discrete.all():\n"
        "        ranges = np.ptp([engine.value(x) for x in found], axis=0) + 1\n"
        "        found = []\n"
        "        for order in map(list, permutations(axes)):\n"
        "            weights = np.ones(engine.size)\n"
        "            weights[order[-2::-1]] = np.cumprod(ranges[order[:0:-1]])\n"
        "            found.append(engine.minimise(weights))\n"
        "    else:\n"
        f"        {ORDERS}",
    ),
    fault(
        "a held optimum is written into its row with six significant digits",
        LEXICOGRAPHIC,
        choice((1_234_567, 9), (1_234_569, 1)),
        "held[previous] = self.value(x)[previous]",
        "unit = self.units[previous]\n"
        '            held[previous] = float(f"{unit * self.value(x)[previous]:g}") / unit',
    ),
]

MIXED = [
    fault(
        "slices are told apart only by the integer variables that have a cost",
        SLICES,
        free_choice_of_mode,
        "    envelope, parts, cleared =",
        "    priced = problem.integer & problem.costs.any(axis=0)\n    envelope, parts, cleared =",
        "tuple(x[problem.integer]) not in parts",
        "tuple(x[priced]) not in parts",
        "tuple(x[problem.integer]) in parts",
        "tuple(x[priced]) in parts",
        "parts.add(tuple(x[problem.integer]))",
        "parts.add(tuple(x[priced]))",
    ),
    fault(
        "old and new segments are filtered against each other at once, so a shared stretch is lost",
        SLICES,
        segments(((0, 8), (5, 3)), ((3, 5), (8, 0))),
        "without(envelope, new, noise)",
        "without(envelope, list(pairwise(line)) or new, noise)",
    ),
    fault(
        "a slice is traced only inside the zone where it was found, and never visited again",
        SLICES,
        segments(((0, 10), (10, 0)), ((4, 4), (4, 4))),
        "        envelope = sorted(",
        "        outside = [((zone[0][0], -1e18),) * 2, ((-1e18, zone[0][1]),) * 2]\n"
        "        new = without(new, [c for c in outside if np.isfinite(c).all()], noise)\n"
        "        envelope = sorted(",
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
