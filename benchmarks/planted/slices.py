"""After Soylu, "The search-and-remove algorithm for biobjective mixed-integer linear programming
problems", European Journal of Operational Research 268 (2018).

The whole frontier, with two objectives and any variables. A slice is the LP that is left when the
integer variables are fixed. The method keeps the lower envelope of the known slices' polylines,
and asks for a solution below each of its segments and in each of its gaps. A small margin takes
the place of no-good cuts, which general integers do not have.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rvf_exact import Model

from .dichotomic import corners, normal
from .engine import Engine
from .reading import read

Point = tuple[float, float]
Piece = tuple[Point, Point]  # its left end and its right end, which are equal for a point


def uncovered(piece: Piece, cover: Piece, noise: np.ndarray) -> list[Piece]:
    """What is left of the piece without the points that the cover matches."""
    if piece[1][0] < cover[0][0] - noise[0] or piece[0][1] < cover[1][1] - noise[1]:
        return [piece]
    (a, b), (c, d) = np.array(piece), np.array(cover)
    sides = [(np.array([1, 0]), c), (np.array([0, 1]), d)]
    if cover[0] != cover[1]:
        sides.append((normal(c, d), c))
    start, end = 0.0, 1.0  # the covered share of the way from a to b
    for side, corner in sides:
        at_a, at_b = side @ (a - corner + noise), side @ (b - corner + noise)
        if at_a < 0 and at_b < 0:
            return [piece]
        if at_a < 0:
            start = max(start, at_a / (at_a - at_b))
        elif at_b < 0:
            end = min(end, at_a / (at_a - at_b))
    if start > end:
        return [piece]
    rests = [(a, a + start * (b - a)), (b - (1 - end) * (b - a), b)]
    return [(tuple(p), tuple(q)) for p, q in rests if (np.abs(q - p) > 4 * noise).all()]


def without(pieces: list[Piece], covers: list[Piece], noise: np.ndarray) -> list[Piece]:
    for cover in covers:
        pieces = [rest for piece in pieces for rest in uncovered(piece, cover, noise)]
    return pieces


def zones(envelope: list[Piece]) -> Iterator[tuple[Point, Piece | None]]:
    """Each point that is not yet matched is below one of these corners, and its segment if any."""
    rights = [(-np.inf, np.inf), *(b for _, b in envelope)]
    lefts = [*(a for a, _ in envelope), (np.inf, -np.inf)]
    for b, a in zip(rights, lefts, strict=True):
        if a != b:
            yield (a[0], b[1]), None
    for a, b in envelope:
        if a != b:
            yield (b[0], a[1]), (a, b)


def search(
    engine: Engine, corner: Point, segment: Piece | None, margin: np.ndarray
) -> np.ndarray | None:
    """A solution that is inside the zone by the margin."""
    weights = np.ones(2) if segment is None else normal(*np.array(segment))
    x = engine.minimise(weights, corner - margin)
    if x is None or segment is None:
        return x
    return x if weights @ (segment[0] - engine.value(x) - margin) > 0 else None


def solve(model: Model) -> object:
    problem = read(model)
    engine = Engine(problem)
    ends = [engine.lexmin(order) for order in ((0, 1), (1, 0))]
    if ends[0] is None:
        return []
    noise = 10 * np.maximum(*map(engine.noise, ends))
    margin = np.where(engine.discrete, 0.5, 1e-5 + 10 * noise)
    envelope, parts, cleared = [], set(), set()
    while zone := next((zone for zone in zones(envelope) if zone not in cleared), None):
        # A known slice comes back only through HiGHS's tolerances, so widen the margin.
        for factor in (1, 10, 100, 1000, 10_000):
            x = search(engine, *zone, np.where(engine.discrete, 1, factor) * margin)
            if x is None or tuple(x[problem.integer]) not in parts:
                break
        if x is None or tuple(x[problem.integer]) in parts:
            cleared.add(zone)
            continue
        parts.add(tuple(x[problem.integer]))
        engine.fix(x)
        line = [tuple(engine.value(corner)) for corner in corners(engine)]
        engine.fix(None)
        new = without(list(pairwise(line)) or [(point, point) for point in line], envelope, noise)
        envelope = sorted(without(envelope, new, noise) + new)

    def shown(point: Point) -> list[float]:
        return (problem.signs * engine.units * point + problem.constants).tolist()

    return {
        "points": [shown(a) for a, b in envelope if a == b],
        "segments": [[shown(a), shown(b)] for a, b in envelope if a != b],
    }
