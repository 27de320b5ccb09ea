"""Answers by brute force and Fourier-Motzkin elimination. It shares no code with the product."""

import math
from fractions import Fraction
from itertools import combinations, product


def eliminate(rows, count):
    """Rows are (coefficients, rhs, strict). Project out the first ``count`` variables."""
    for _ in range(count):
        kept = {(a[1:], b, strict) for a, b, strict in rows if a[0] == 0}
        above, below = ([row for row in rows if sign * row[0][0] > 0] for sign in (1, -1))
        for (a, b, s), (c, d, t) in product(above, below):
            mixed = tuple(x / a[0] - y / c[0] for x, y in zip(a[1:], c[1:], strict=True))
            kept.add((mixed, b / a[0] - d / c[0], s or t))
        tightest = {}
        for a, b, strict in kept:
            scale = max(map(abs, a), default=0) or 1
            key, bound = tuple(x / scale for x in a), (b / scale, not strict)
            tightest[key] = min(tightest.get(key, bound), bound)
        rows = [(a, b, not weak) for a, (b, weak) in tightest.items()]
    return rows


def solvable(rows, count):
    return all(b > 0 or (b == 0 and not strict) for _, b, strict in eliminate(rows, count))


def solve_square(rows):
    matrix = [[*a, b] for a, b, _ in rows]
    for i in range(len(matrix)):
        k = next((k for k in range(i, len(matrix)) if matrix[k][i]), None)
        if k is None:
            return None
        matrix[i], matrix[k] = matrix[k], matrix[i]
        matrix[i] = top = [x / matrix[i][i] for x in matrix[i]]
        for k, row in enumerate(matrix):
            if k != i:
                matrix[k] = [x - row[i] * y for x, y in zip(row, top, strict=True)]
    return [row[-1] for row in matrix]


class Oracle:
    """Integer variables without bounds are tried within ``reach`` of zero."""

    def __init__(self, model, reach=6):
        self.signs = model.signs
        self.real = [v for v in model.variables if not v.integer]
        whole = [v for v in model.variables if v.integer]
        ranges = [
            range(
                -reach if v.lower is None else math.ceil(v.lower),
                1 + (reach if v.upper is None else math.floor(v.upper)),
            )
            for v in whole
        ]
        self.slices = {}
        for part in product(*ranges):
            fixed = dict(zip(whole, part, strict=True))
            rows = []
            limits = [(((v, 1),), v.lower, v.upper) for v in self.real]
            for terms, low, high in limits + [
                (c.terms, c.lower, c.upper) for c in model.constraints
            ]:
                for sign, limit in ((-1, low), (1, high)):
                    if limit is not None:
                        a, used = self._split(terms, fixed, sign)
                        rows.append((a, sign * limit - used, False))
            if solvable(rows, len(self.real)):
                goals = []
                for goal, sign in zip(model.objectives, self.signs, strict=True):
                    a, used = self._split(goal.terms, fixed, sign)
                    goals.append((a, used + sign * goal.constant))
                self.slices[part] = rows, goals

    def _split(self, terms, fixed, sign):
        entries = dict(terms)
        used = sum(entries.get(v, 0) * x for v, x in fixed.items())
        return tuple(Fraction(sign * entries.get(v, 0)) for v in self.real), Fraction(sign * used)

    def _reaches(self, part, point, strict=None):
        rows, goals = self.slices[part]
        limits = [
            (a, sign * y - d, k == strict)
            for k, ((a, d), y, sign) in enumerate(zip(goals, point, self.signs, strict=True))
        ]
        return solvable(rows + limits, len(self.real))

    def covering(self, point):
        """The parts with a solution that is at least as good as the point."""
        return {part for part in self.slices if self._reaches(part, point)}

    def is_nondominated(self, point):
        parts = self.covering(point)
        better = (self._reaches(part, point, k) for part in parts for k in range(len(point)))
        return bool(parts) and not any(better)

    def bounding(self, part, zeta, equality=False):
        """The part's best first objective at ζ, minimised."""
        rows, ((first, offset), *others) = self.slices[part]
        rows = [((*a, Fraction(0)), b, False) for a, b, _ in rows]
        rows.append(((*first, Fraction(-1)), -offset, False))
        for (a, d), y, sign in zip(others, zeta, self.signs[1:], strict=True):
            for turn in (1, -1) if equality else (1,):
                rows.append(((*(turn * x for x in a), Fraction(0)), turn * (sign * y - d), False))
        rest = eliminate(rows, len(self.real))
        if any(b < 0 for (a,), b, _ in rest if not a):
            return math.inf
        return max((b / a for (a,), b, _ in rest if a), default=-math.inf)

    def value(self, zeta, equality=False):
        values = (self.bounding(part, zeta, equality) for part in self.slices)
        return self.signs[0] * min(values, default=math.inf)

    def active(self, zeta, equality=False):
        values = {part: self.bounding(part, zeta, equality) for part in self.slices}
        best = min(values.values(), default=math.inf)
        return {part for part, value in values.items() if value == best != math.inf}

    def corners(self):
        """The images of all vertices of all slices."""
        found = set()
        for rows, goals in self.slices.values():
            for basis in combinations(rows, len(self.real)):
                x = solve_square(basis)
                if x is not None and all(_dot(a, x) <= b for a, b, _ in rows):
                    pairs = zip(goals, self.signs, strict=True)
                    found.add(tuple(sign * (_dot(a, x) + d) for (a, d), sign in pairs))
        return sorted(found)


def _dot(a, x):
    return sum(p * q for p, q in zip(a, x, strict=True))
