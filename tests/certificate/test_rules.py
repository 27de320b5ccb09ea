"""Each rule changes a random state just as docs/certificates.md says, or rejects where it does.

A rule that concludes too much rejects nothing itself, so only its effect can show the fault.
"""

import copy
import random
from fractions import Fraction
from itertools import product
from math import ceil, floor, gcd, inf, lcm

import pytest

from rvf_exact.certificate import checker
from tests.certificate.tiny import result

HALF = Fraction(1, 2)


class Refused(Exception):
    pass


def need(condition):
    if not condition:
        raise Refused


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True) if a and b)


def times(factor, row):
    return [factor * a for a in row]


def sparse(row):
    return [[j, a] for j, a in enumerate(row) if a]


def rounded(pair):
    return [a if abs(a) == inf else f(a) for a, f in zip(pair, (ceil, floor), strict=True)]


def least(row, limits):
    ends = [low if a > 0 else high for a, (low, high) in zip(row, limits, strict=True)]
    need(all(abs(end) != inf for a, end in zip(row, ends, strict=True) if a))
    return dot(row, ends)


class State:
    """The page's state, with dense rows."""

    def __init__(self, rng, integers=2, count=4, rows=2, missing=0.1):
        self.rng, self.integers, self.count, self.missing = rng, integers, count, missing
        self.bounds = [self.limits(j < integers) for j in range(count)]
        self.rows = [self.vector(rng.choice([integers, count])) for _ in range(rows)]
        self.sides = [self.limits(self.is_whole(row)) for row in self.rows]
        self.costs = [self.vector(rng.choice([integers, count])) for _ in range(2)]
        self.constants = [rng.randint(-3, 3) for _ in self.costs]

    def vector(self, used=None, entries=(-2, -1, 0, 0, 1, 3)):
        used = self.count if used is None else used
        return [self.rng.choice(entries) * (j < used) for j in range(self.count)]

    def limits(self, is_whole):
        unit, low = 1 if is_whole else HALF, self.rng.randint(-5, 2)
        ends = (low * unit, -inf), ((low + self.rng.randint(0, 7)) * unit, inf)
        return [pair[self.rng.random() < self.missing] for pair in ends]

    def multipliers(self):
        return [self.rng.choice([0, 0, 0, 1, -1, HALF, -HALF]) for _ in self.rows]

    def is_whole(self, row):
        return not any(row[self.integers :])

    def axis(self, j, sign=1):
        return [sign * (k == j) for k in range(self.count)]

    def reduced(self, row, multipliers):
        return [a - dot(multipliers, [r[j] for r in self.rows]) for j, a in enumerate(row)]

    def bound(self, row, multipliers, bounds=None):
        reduced = self.reduced(row, multipliers)
        return least(multipliers, self.sides) + least(reduced, bounds or self.bounds)

    def lift(self, j, sign, value):
        value, (low, high) = ceil(value) if j < self.integers else floor(value), self.bounds[j]
        self.bounds[j] = [max(low, value), high] if sign > 0 else [low, min(high, -value)]

    def add(self, row, sides):
        scale = lcm(*(a.denominator for a in row))
        scale = Fraction(scale, gcd(*(int(a * scale) for a in row)) or 1)
        self.rows.append([int(a) for a in times(scale, row)])
        self.sides.append((rounded if self.is_whole(row) else list)(times(scale, sides)))

    def halves(self):
        return [
            (times(sign, row), sign * side)
            for row, pair in zip(self.rows, self.sides, strict=True)
            for sign, side in zip((1, -1), pair, strict=True)
            if abs(side) != inf
        ]

    def columns(self):
        return [[(i, a) for i, a in sparse(r[j] for r in self.rows)] for j in range(self.count)]

    def proof(self, stage="box", **more):
        proof = checker.Proof.__new__(checker.Proof)
        vars(proof).update(more, stage=stage, size=len(self.costs), integers=self.integers)
        for key in ("bounds", "sides", "costs"):
            setattr(proof, key, [list(each) for each in getattr(self, key)])
        proof.rows, proof.columns = [dict(sparse(row)) for row in self.rows], self.columns()
        proof.constants = list(self.constants)
        return proof

    def assert_is(self, proof):
        assert proof.rows == [dict(sparse(row)) for row in self.rows]
        assert proof.columns == self.columns()
        for key in ("integers", "bounds", "sides", "costs", "constants"):
            assert getattr(proof, key) == getattr(self, key), key


def written(multipliers):
    return [[i, m if type(m) is int else str(m)] for i, m in sparse(multipliers)]


# Each of these yields the checker and a line for it, and then does what the page says.


def implied(rng):
    s = State(rng)
    j, sign, multipliers = rng.randrange(4), rng.choice([1, -1]), s.multipliers()
    yield s, s.proof(), ["implied", j, sign, written(multipliers)]
    s.lift(j, sign, s.bound(s.axis(j, sign), multipliers))


def monotone(rng):
    s = State(rng, count=3, missing=0.4)
    j, sign = rng.randrange(3), rng.choice([1, -1])
    for costs in s.costs:
        costs[j] = sign * rng.choice([0, 0, 0, -1, -1, -2, HALF])
    if rng.random() < 0.7:
        s.bounds[j] = [-inf, inf]
    yield s, s.proof(), ["monotone", j, sign]
    need(all(sign * costs[j] <= 0 for costs in s.costs))
    value = max(times(sign, s.bounds[j]))
    for row, side in s.halves():
        if sign * row[j] < 0:
            worst = least([a * (k != j) for k, a in enumerate(row)], s.bounds)
            value = min(value, Fraction(worst - side) / abs(row[j]))
    s.lift(j, sign, 0 if value == inf else floor(value))


def retreat(rng):
    s = State(rng, count=3, rows=1, missing=0.5)
    j, sign, value = rng.randrange(3), rng.choice([1, -1]), rng.randint(-5, 1)
    ray = s.vector(entries=(0, 0, 0, 1, -1))
    ray[j] = -sign * rng.choice([1, 1, 2])
    s.costs = [times(-1, c) if dot(c, ray) < 0 and rng.random() < 0.9 else c for c in s.costs]
    functions, proofs = [*map(s.axis, range(3)), *s.rows], [s.multipliers() for _ in range(4)]
    lists = [[k, written(each)] for k, each in enumerate(proofs)]
    yield s, s.proof(), ["retreat", j, sign, value, sparse(ray), lists]
    need(all(dot(costs, ray) >= 0 for costs in s.costs))
    bounds = list(s.bounds)
    bounds[j] = sorted(times(sign, [-inf, value]))
    for f, (low, high), multipliers in zip(functions, s.bounds + s.sides, proofs, strict=True):
        turn, limit = (1, low) if (rate := dot(f, ray)) > 0 else (-1, high)
        if rate and abs(limit) != inf:
            level = s.bound(times(turn, f), multipliers, bounds)
            need((ceil(level) if s.is_whole(f) else level) >= turn * (limit + rate))
    s.lift(j, sign, value)


def totals(rng):
    s = State(rng)
    sums = [s.vector(2) for _ in range(rng.randint(1, 2))]
    yield s, s.proof(), ["totals", [sparse(row) for row in sums]]
    s.bounds[:0] = [[least(row, s.bounds), -least(times(-1, row), s.bounds)] for row in sums]
    s.rows, s.costs = ([[0] * len(sums) + row for row in rows] for rows in (s.rows, s.costs))
    s.rows += [[-(i == k) for i in range(len(sums))] + row for k, row in enumerate(sums)]
    s.sides += [[0, 0]] * len(sums)
    s.integers, s.count = s.integers + len(sums), s.count + len(sums)


def split(rng):
    s = State(rng, missing=0)
    row, pi, level = s.vector(rng.choice([2, 4])), s.vector(2), rng.randint(-2, 2)
    proofs = [(rng.choice([0, HALF, 1, 2]), s.multipliers()) for _ in range(2)]
    values = [
        s.bound([a + t * w * p for a, p in zip(row, pi, strict=True)], m) - t * w * k
        for t, k, (w, m) in zip((1, -1), (level, level + 1), proofs, strict=True)
    ]
    side, lists = floor(min(values)) + rng.randint(0, 1), [[str(w), written(m)] for w, m in proofs]
    listed = [[j, a] for j, a in enumerate(row) if a or j == 0]
    yield s, s.proof(), ["split", listed, side, sparse(pi), level, lists]
    need((ceil(min(values)) if s.is_whole(row) else min(values)) >= side)
    s.rows.append(row)
    s.sides.append([side, inf])


def empty(rng):
    s = State(rng, integers=1, count=2, rows=3)
    multipliers = s.multipliers()
    yield s, (proof := s.proof()), ["empty", written(multipliers)]
    need(s.bound([0, 0], multipliers) > 0)
    yield proof.stage == "done"


def rounding(rng):
    s = State(rng, integers=1, rows=1, missing=0.03)
    s.rows, s.sides = [s.vector(entries=(0, 0, 1, -1, 2, -2))], [s.limits(rng.random() < 0.8)]
    s.sides[0][k] = (-inf, inf)[k := rng.randint(0, 1)]
    scales = [0, *s.vector(entries=(0, 1, 1, -1, 2, -2))[1:]]
    for costs, (j, scale) in product(s.costs, sparse(scales)):
        costs[j] = scale * rng.choice([0, 1, 3] * 8 + [-HALF])
    yield s, s.proof(), ["witness", sparse(scales), [], []]
    need(all(costs[j] * scale >= 0 for costs in s.costs for j, scale in sparse(scales)))
    first = [j for j in range(4) if j == 0 or scales[j]]
    order = first + [j for j in range(4) if j not in first]

    def new(row):
        return [Fraction(row[j]) / (scales[j] or 1) for j in order]

    s.integers = len(first)
    for row, side in s.halves():
        if unit := sum(max(a, 0) for a in new(row)[1 : s.integers]):
            need(s.is_whole(new(row)) and all(a % unit == 0 for a in [*new(row), side]))
    for j, scale in sparse(scales):
        need(inf not in map(abs, s.bounds[j]))
        s.bounds[j] = sorted(map(floor, times(scale, s.bounds[j])))
    s.bounds, s.costs = [s.bounds[j] for j in order], [new(costs) for costs in s.costs]
    s.add(new(s.rows.pop()), s.sides.pop())


def swapping(rng):
    s = State(rng, integers=4, count=6, rows=0, missing=0)
    image = [*rng.sample(range(4), 4), *rng.sample([4, 5], 2)]
    s.bounds = [s.bounds[0]] * 4 + [s.bounds[4]] * 2
    s.costs = [[1] * 4 + [2] * 2, [0] * 6]
    row, sides = s.vector(), s.limits(True)
    for _ in range(rng.choice([12, 12, 12, 1])):
        if (row := [row[k] for k in image]) not in s.rows and gcd(*row) == 1:
            s.add(row, sides)
    order, length = rng.sample(range(4), rng.choice([4, 4, 4, 3])), rng.randint(0, 4)
    pairs = [[j, k] for j, k in enumerate(image) if j != k or rng.random() < 0.5]
    listed = order[-1:] * rng.randint(0, 1) + order  # a column counts where it is listed last
    yield s, s.proof(), ["witness", [], listed, [[pairs, length]]]
    need(all((j in order) == (k in order) for j, k in pairs))
    halves = s.halves()
    need(all(([row[k] for k in image], side) in halves for row, side in halves))
    kept = [
        j
        for at, j in enumerate(order)
        if image[j] != j and not (image[image[j]] == j and image[j] in order[:at])
    ]
    row, values = [0] * 6, s.bounds[0][1] - s.bounds[0][0] + 1
    for power, j in enumerate(reversed(kept[:length])):
        row[j] += values**power
        row[image[j]] -= values**power
    s.add(row, [0, inf])


def facets(rng):
    s = State(rng, integers=0, count=2, missing=0.12)
    s.rows = [s.vector() for _ in s.rows]
    s.costs = [s.vector(), s.vector(entries=(0, 1, HALF))]
    limits, rests, matrix = s.bounds + s.sides, [0] * 4, [[0, 0], [0, 0]]
    steps, halves, holds = [], [], True
    for weights in rng.sample([[1, 0], [0, 1], [1, 1], [2, 1]], 3):
        changes = {i: s.multipliers() for i in range(2) if rng.random() < 0.4}
        matrix = [changes.get(i, old) for i, old in enumerate(matrix)]
        multipliers = [dot(weights, entries) for entries in matrix]
        costs = [dot(weights, column) for column in zip(*s.costs, strict=True)]
        rates = s.reduced(costs, multipliers) + multipliers
        flips = [
            v
            for v, rate in enumerate(rates)
            if ((rate < 0) != rests[v] if rate else rng.random() < 0.3) != (rng.random() < 0.04)
        ]
        rests = [rest ^ (v in flips) for v, rest in enumerate(rests)]
        value = dot(weights, s.constants)
        for rate, rest, (low, high) in zip(rates, rests, limits, strict=True):
            end = high if rest else low
            holds &= not rate or (abs(end) != inf and (low == high or (rate < 0) == rest))
            value += 0 if abs(end) == inf else rate * end
        holds &= not (excess := Fraction(rng.random() < 0.1, 8))
        halves.append((checker.primitive([*times(-1, weights), value + excess]), False))
        steps.append([weights, [[i, [*map(str, new)]] for i, new in changes.items()], flips])
    yield s, (proof := s.proof(images=[checker.Area(halves, [], [])])), ["facets", steps]
    need(holds)
    yield proof.stage == "done"


def grid(rng):
    s = State(rng)
    s.costs = [times(HALF, s.costs[0]), [0] * 4, s.costs[1]]
    s.constants, axes = [*s.constants, 2], [k for k in range(3) if any(s.costs[k])] or [0]
    scales = {k: rng.choice([2, 2, 4, 6, 1, 3 * HALF]) for k in axes}
    row, low = (*s.vector()[:3], 5), [rng.randint(-9, 9) << 64 for _ in range(3)]
    proof = s.proof(images=[checker.Area([(row, False)], low, [inf] * 3)])
    yield s, proof, ["grid", [*map(str, scales.values())]]
    rows, top = [times(scale, s.costs[k]) for k, scale in scales.items()], []
    need(all(a.denominator == 1 for each in rows for a in each))
    need(all(abs(end) != inf for pair in s.bounds[:2] for end in pair))
    for each in rows:
        top.append(sum(max(times(a, s.bounds[j])) for j, a in sparse(each)))
    top = tuple(a if a == inf else floor(a) + 1 for a in top)
    half = [*(Fraction(row[k]) / a for k, a in scales.items()), dot(row, [*s.constants, 1])]
    low = [a * (low[k] - (s.constants[k] << 64)) for k, a in scales.items()]
    yield (
        (proof.grid, proof.lattice) == (rows, [s.is_whole(each) for each in rows])
        and proof.stack == [[[tuple(pair) for pair in s.bounds[:2]], [top]]]
        and proof.on_grid == [([(checker.primitive(half), False)], low, [inf] * len(axes), 0)]
    )


class Node(State):
    """The top of a stack of three, with two cuts."""

    def __init__(self, rng):
        super().__init__(rng, missing=0)
        self.box, self.lattice = (
            [tuple(self.limits(True)) for _ in range(2)],
            self.vector(2, (0, 1))[:2],
        )
        self.zones = [tuple(self.vector(entries=(-2, -1, 0, 1, 2, 3, inf))[:2]) for _ in range(3)]
        self.cuts = {
            slot: (
                tuple(self.vector(entries=(0, 1, 1, 2))[:2]),
                times(rng.choice([HALF, 3 * HALF]), self.vector()[:2]),
                rng.randint(-4, 12) * HALF,
            )
            for slot in (5, 7)
        }

    def proof(self, **more):
        stack = [None, None, [list(self.box), list(self.zones)]]
        more |= {"grid": self.costs, "lattice": self.lattice, "cuts": dict(self.cuts)}
        return super().proof("tree", stack=stack, **more)

    def level(self, slot):
        return self.cuts[slot][2] + least(self.cuts[slot][1], self.box)

    def slack(self, slot, zone):
        top = [u - step for u, step in zip(zone, self.lattice, strict=True)]
        return dot(self.cuts[slot][0], top) - ceil(self.level(slot))


def cut(rng):
    s = Node(rng)
    weights, multipliers = s.vector(entries=(0, 1, 2))[:2], s.multipliers()
    yield s, (proof := s.proof()), ["cut", 5, weights, written(multipliers)]
    reduced = s.reduced([dot(weights, c) for c in zip(*s.costs, strict=True)], multipliers)
    constant = least(multipliers, s.sides) + least(reduced[2:], s.bounds[2:])
    yield proof.cuts == s.cuts | {5: (tuple(weights), reduced[:2], constant)}


def apply(rng):
    s = Node(rng)
    yield s, (proof := s.proof()), ["apply", [5, 7]]
    zones = [zone for zone in s.zones if min(s.slack(5, zone), s.slack(7, zone)) >= 0]
    yield proof.stack[2:] == [[s.box, zones]]


def fix(rng):
    s = Node(rng)
    del s.zones[rng.choice([1, 1, 2]) :]
    lower, upper = rng.choice([([0], []), ([1], []), ([], [0]), ([], [1]), ([0], [1]), ([1], [1])])
    yield s, (proof := s.proof()), ["fix", [5, 7], lower, upper]
    box = list(s.box)
    for sign, j in [*product([1], lower), *product([-1], upper)]:
        for zone in s.zones:
            need(any(floor(sign * s.cuts[c][1][j]) > max(0, s.slack(c, zone)) for c in s.cuts))
        box[j] = (s.box[j][0 if sign > 0 else 1],) * 2
    yield proof.stack[2:] == [[box, s.zones]]


def branch(rng):
    s = Node(rng)
    j, value, up_first = rng.randint(0, 1), rng.randint(-3, 3), rng.randint(0, 1)
    yield s, (proof := s.proof()), ["branch", j, value, up_first]
    down, up = list(s.box), list(s.box)
    down[j], up[j] = (s.box[j][0], value), (value + 1, s.box[j][1])
    yield proof.stack[2:] == [[box, s.zones] for box in ((down, up) if up_first else (up, down))]


def divide(rng):
    s = Node(rng)
    k, level = rng.randint(0, 1), rng.randint(-1, 2)
    yield s, (proof := s.proof()), ["divide", k, level]
    high, low = [u for u in s.zones if u[k] > level], [u for u in s.zones if u[k] <= level]
    yield proof.stack[2:] == [[s.box, high], [s.box, low]]


def orthant(corner):
    rows = [(*(-(i == k) for i in range(len(corner))), a) for k, a in enumerate(corner)]
    return checker.Area([(r, False) for r in rows], [a << 64 for a in corner], [inf] * len(rows))


def covered(rng):
    s = Node(rng)
    corner, apex = s.zones[0], [rng.randint(-3, 1) for _ in range(2)]
    line = ["covered", [5, 7], [None if a == inf else a for a in corner]]
    yield s, (proof := s.proof(on_grid=[orthant(apex)])), line
    tiny = Fraction(1, 100)
    for k in range(2):  # the greatest point of the zone that is below the apex in coordinate k
        top = [u - (step or tiny) for u, step in zip(corner, s.lattice, strict=True)]
        top[k] = min(top[k], apex[k] - tiny)
        need(any(dot(s.cuts[slot][0], top) < s.level(slot) for slot in s.cuts))
    zones = [u for u in s.zones if u[0] > corner[0] or u[1] > corner[1]]
    yield proof.stack[2:] == [[s.box, zones]]


BOX = [implied, monotone, retreat, totals, split, empty, rounding, swapping, facets]
DRAWS = {
    swapping: 200,
    retreat: 400,
    fix: 200,
    rounding: 200,
    monotone: 150,
    facets: 100,
    covered: 100,
}


@pytest.mark.parametrize("rule", [*BOX, grid, cut, apply, fix, branch, divide, covered])
def test_a_rule_does_what_the_page_says(rule):
    rng, accepted = random.Random(0), 0
    for _ in range(DRAWS.get(rule, 60)):
        state, proof, line = next(page := rule(rng))
        try:
            proof.step(*line)
        except (checker.Rejected, OverflowError):
            with pytest.raises(Refused):
                next(page, None)
        else:
            assert next(page, True), line
            state.assert_is(proof)
            accepted += 1
    assert accepted >= 5


def test_points_leave_just_the_zones_of_what_they_do_not_cover():
    rng, cube = random.Random(0), list(product(range(-1, 4), repeat=3))
    for _ in range(12):
        stack = [None, None, [[], [(4, 4, 4)]]]
        proof = State(rng).proof("tree", stack=stack, grid=[[]] * 3, on_grid=[orthant([0] * 3)])
        left = set(cube)
        for _ in range(6):
            proof.step("point", 0, point := [rng.randint(0, 3) for _ in range(3)])
            left -= set(product(*(range(a, 4) for a in point)))
            tops = [
                (a + 1, b + 1, c + 1)
                for a, b, c in left
                if not left & {(a + 1, b, c), (a, b + 1, c), (a, b, c + 1)}
            ]
            assert sorted(stack[-1][1]) == sorted(tops)


@pytest.mark.parametrize(
    ("bounds", "rows", "sides", "after"),
    [
        # The vertices are (1/2, 0) and (0, 1/3), and the rays are the axes.
        ([[0, inf], [0, inf]], [[2, 3]], [[1, inf]], [[0, 1], [0, 2]]),
        # The vertex is (-3/2, -1), and the rays are (-3, -2) and (0, -1).
        (
            [[-inf, inf], [-inf, inf]],
            [[2, 0], [2, -3]],
            [[-inf, -3], [0, inf]],
            [[-4, -2], [-4, -1]],
        ),
        # The line is (2, 1), and the vertices are (3, 0) and (5, 0).
        ([[-inf, inf], [-inf, inf]], [[1, -2]], [[3, 5]], [[1, 7], [-1, 1]]),
        # There is no vertex.
        ([[-2, 2], [-2, 2]], [[1, 1]], [[5, inf]], [[0, 0], [0, 0]]),
    ],
)
def test_rays_leave_one_step_of_each_beyond_the_vertices(bounds, rows, sides, after):
    s = State(random.Random(0), integers=1, count=2)
    s.bounds, s.rows, s.sides, s.costs = bounds, rows, sides, [[0, 0]]
    (proof := s.proof()).step("rays")
    assert proof.bounds == after


def test_the_state_at_the_start():
    rng, numbers = random.Random(0), [0, 0, 1, -2, 4, HALF, Fraction(-2, 3)]

    def item(**keys):
        row = [rng.choice(numbers) * (name in "mn" or rng.random() < 0.6) for name in names]
        return row, keys | {"coefficients": dict(zip(names, map(str, row), strict=True))}

    def limited(document, low):
        """Each limit is given, null or left out."""
        pair = [low, inf]
        for k, (key, value) in enumerate(zip(("lower", "upper"), s.limits(False), strict=True)):
            if (draw := rng.random()) < 0.7:
                pair[k], document[key] = value, str(value).replace("inf", "+inf" if k else "inf")
            elif draw < 0.8:
                pair[k], document[key] = (-inf, inf)[k], None
        return pair

    for _ in range(25):
        s, order = State(rng, rows=0), rng.sample("mnxy", 4)
        names = sorted(order, key=lambda name: name in "xy")
        kinds = {"m": {"type": "binary"}, "n": {"type": "integer"}, "y": {"type": "continuous"}}
        variables = {name: {"name": name} | kinds.get(name, {}) for name in order}
        for j, name in enumerate(names):
            low, high = limited(variables[name], 0)
            pair = [max(low, 0), min(high, 1)] if name == "m" else [low, high]
            s.bounds[j] = rounded(pair) if j < 2 else pair
        model = {"format": "rvf-model/1", "variables": [*variables.values()], "objectives": []}
        for row, document in [item(name="row") for _ in range(rng.randint(0, 2))]:
            s.add(row, limited(document, -inf))
            model.setdefault("constraints", []).append(document)
        s.costs, s.constants, upto = [], [], []
        for k in range(3):
            sign, constant = rng.choice([1, -1]), rng.choice(numbers)
            row, document = item(name=f"f{k}", sense="min" if sign > 0 else "max")
            model["objectives"].append(document | ({"constant": str(constant)} if constant else {}))
            s.costs.append(times(sign, row))
            s.constants.append(sign * constant)
            upto.append(limit := rng.choice([sign * inf, 3, HALF]))
            if k and abs(limit) != inf:
                s.add(row, sorted([limit - constant, -sign * inf]))
        unnamed = copy.deepcopy(model)
        del unnamed["objectives"][1]["name"]
        stated = result(model) | {"upto": [*map(str, upto[1:])]}
        s.assert_is(checker.Proof(unnamed, stated | {"status": "complete"}))
        s.costs, s.constants = [[0] * 4], [0]
        s.assert_is(checker.Proof(model, stated))
