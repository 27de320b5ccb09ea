"""Zones, and how points cut them."""

import random

import numpy as np
import pytest

import rvf_exact as rvf
from rvf_exact.search.branch_and_bound.tree import zones
from rvf_exact.search.branch_and_bound.tree.zones import without_points
from tests.support import SEEDS, assert_certified

SEARCH = {"method": "branch-and-bound"}
pytestmark = pytest.mark.usefixtures("at_once")


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_staircase_is_the_points_one_by_one(seed):
    rng = random.Random(seed)

    def falling(count):
        return np.array([sorted(rng.sample(range(16), count), reverse=r) for r in (0, 1)]).T

    corners, points = falling(rng.randint(1, 6)), falling(8)
    found, used = zones.without_points(corners, points)
    assert used == [i for i, point in enumerate(points) if (corners > point).all(1).any()]
    for point in points[used]:
        corners = zones.without_point(corners, point)
    assert sorted(found.tolist()) == sorted(corners.tolist())


def test_a_proof_may_take_its_points_in_batches(settings):
    settings(points_at_once=3)
    assert_certified(rvf.solve(rvf.knapsack(25, 2)))


@pytest.mark.parametrize("size", [2, 3, 4])
def test_zones_are_the_maximal_boxes_without_points(size):
    rng, top = random.Random(size), np.full((1, size), 5)
    points = np.array([[rng.randrange(5) for _ in range(size)] for _ in range(12)])
    free = {u for u in np.ndindex(*[6] * size) if not (points < u).all(1).any()}
    maximal = {u for u in free if not any(tuple(u + e) in free for e in np.eye(size, dtype=int))}
    assert sorted(map(tuple, without_points(top, points)[0])) == sorted(maximal)
