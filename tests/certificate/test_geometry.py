"""The checker's own geometry, held to brute force."""

import random
from functools import cache, reduce
from itertools import combinations, product
from math import gcd, inf
from operator import and_, le

import pytest

from rvf_exact.certificate import checker
from rvf_exact.certificate.checker import Area

# Quarters meet every cell, edge and vertex that the lines of ``halves`` can make.
SAMPLES = list(product(range(-14, 15), range(-14, 15), [4]))


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def determinant(rows):
    if not rows:
        return 1
    return sum(
        (-1) ** k * a * determinant([row[:k] + row[k + 1 :] for row in rows[1:]])
        for k, a in enumerate(rows[0])
        if a
    )


def extreme_rays(rows):
    """Of the cone where each row is at most 0, if that holds no line."""
    found, size = set(), len(rows[0])
    for tight in combinations(rows, size - 1):
        g = [(-1) ** k * determinant([r[:k] + r[k + 1 :] for r in tight]) for k in range(size)]
        for scale in (gcd(*g), -gcd(*g)) if any(g) else ():
            if all(dot(row, g) * scale <= 0 for row in rows):
                found.add(tuple(a // scale for a in g))
    return found


@cache
def samples_in(half):
    return sum(1 << k for k, y in enumerate(SAMPLES) if dot(half[0], y) <= -half[1])


def inside(halves):
    return reduce(and_, map(samples_in, halves), (1 << len(SAMPLES)) - 1)


def halves(rng, most):
    rows = [tuple(rng.randint(-1, 1) for _ in range(3)) for _ in range(rng.randint(0, most))]
    return [(row, rng.random() < 0.5) for row in rows]


def axes(size):
    return [tuple(int(i == k) for i in range(size + 1)) for k in range(size)]


@pytest.mark.parametrize("size", [3, 4, 5])
def test_a_cone_has_just_its_extreme_rays(size):
    rng = random.Random(size)
    for _ in range(12):
        rows = [(*(rng.randint(-1, 1) for _ in range(size - 1)), -1) for _ in range(size + 2)]
        rows += [tuple(-a for a in rows[0])] * rng.randint(0, 1) + [rows[1]]
        rng.shuffle(rows)
        found = checker.cone(size, [(row, False) for row in rows])
        assert all(dot(row, line) == 0 for row in rows for line in found.lines)
        assert sorted(g for g, _ in found.rays) == sorted(extreme_rays(rows)) or found.lines
        for g, mask in found.rays:
            assert mask == sum(1 << k for k, row in enumerate(rows) if dot(row, g) == 0)


def test_emptiness_boxes_and_differences_in_the_plane():
    rng = random.Random(0)
    for _ in range(400):
        piece = checker.polyhedron(2, own := halves(rng, 4))
        assert piece.is_empty() == (not inside(own))
        others = [halves(rng, 3) for _ in range(rng.randint(0, 3))]
        left = reduce(and_, (~inside(other) for other in others), inside(own))
        areas = []
        for other in filter(inside, others):
            areas.append(Area(other, *checker.polyhedron(2, other).box()))
            if inside(own):
                assert checker.subtract(piece, other)[1] == bool(inside(own) & inside(other))
        rests = list(checker.uncovered(piece, areas))
        assert bool(rests) == bool(left)
        if left:
            *y, scale = SAMPLES[left.bit_length() - 1]
            y = [(a << 64) // scale for a in y]
            boxes = (rest.box() for rest in rests)
            assert any(all(map(le, low, y)) and all(map(le, y, high)) for low, high in boxes)


def test_a_box_is_tight():
    cone = checker.Cone([(0, 0, 0, 1, 0)], [((1, -2, 5, 0, 3), 0), ((1, -1, 0, 0, 0), 0)])
    third = 2**64 // 3
    assert cone.box() == (
        [third, -inf, 5 * 2**64 // 3, -inf],
        [inf, -2 * third, 5 * 2**64 // 3 + 1, inf],
    )


@pytest.mark.parametrize("size", [1, 2])
def test_an_index_finds_just_the_boxes_that_meet(size):
    rng = random.Random(0)
    lows = [[rng.randint(0, 9) for _ in range(size)] for _ in range(40)]
    areas = [Area([], low, [a + rng.randint(0, 2) for a in low], k) for k, low in enumerate(lows)]
    index = checker.Index(areas)
    for box in areas:
        met = [a for a in areas if all(map(le, a.low + box.low, box.high + a.high))]
        assert sorted(index.near(box)) == sorted(met)


@pytest.mark.parametrize(("size", "draws"), [(1, 5), (2, 25), (3, 40), (4, 25), (5, 8)])
def test_hulls_and_their_bounded_faces(size, draws):
    rng = random.Random(size)
    for _ in range(draws):
        points = [(*(rng.randint(0, 3) for _ in range(size)), 1) for _ in range(rng.randint(1, 8))]
        generators, facets = axes(size) + points, checker.hull(size, points)
        dual = checker.cone(size + 1, [(g, False) for g in generators])
        assert facets.keys() == {row for row, _ in dual.rays if any(row[:-1])}
        faces = list(checker.bounded_faces(size, facets))
        # The centre of two points or fewer is dominated if all its facets hold one axis.
        for chosen in [*combinations(points, 1), *combinations(points, 2)]:
            y = [sum(entries) for entries in zip(*chosen, strict=True)]
            tight = [row for row in facets if dot(row, y) == 0]
            is_efficient = all(any(row[k] for row in tight) for k in range(size))
            assert any(all(dot(row, y) <= 0 for row, _ in f) for f in faces) == is_efficient
        shapes = [checker.polyhedron(size, face) for face in faces]
        corners = [{g for g, _ in shape.rays} for shape in shapes]
        assert not any(shape.lines or shape.is_empty() for shape in shapes)
        assert all(each <= set(points) for each in corners)
        assert not any(a <= b or b <= a for a, b in combinations(corners, 2))
