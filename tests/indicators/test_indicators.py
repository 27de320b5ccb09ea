"""Hypervolume and IGD+, against moocore, against integration, and against each other."""

import math
import random
from fractions import Fraction
from itertools import combinations

import moocore
import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.spatial import ConvexHull

import rvf_exact as rvf
from rvf_exact.geometry.cell import Cell, at_most
from rvf_exact.geometry.nearest import nearest_point
from rvf_exact.geometry.rational import fraction
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.indicators import summary as indicators
from rvf_exact.indicators.hypervolume import hypervolume
from tests.support import CORPUS, EXAMPLES, SEEDS, example, needs_corpus, python, tiny_model


def random_points(rng, count, size):
    return [tuple(Fraction(rng.randint(0, 8)) for _ in range(size)) for _ in range(count)]


def by_inclusion_and_exclusion(shapes, reference):
    """Qhull's volumes of all the intersections."""
    facets, total = [UpperImage.of(shape).facets for shape in shapes], 0
    for count in range(1, len(shapes) + 1):
        for group in combinations(facets, count):
            common = Cell(len(reference), (*sum(group, ()), *at_most(reference)))
            if common.affine_dimension == len(reference):
                total -= (-1) ** count * ConvexHull(np.array(common.vertices, float)).volume
    return total


@pytest.mark.parametrize("seed", range(3 * SEEDS))
def test_the_volume_of_segments_and_faces(seed):
    rng, size = random.Random(seed), 2 + seed % 3
    shapes = [random_points(rng, rng.randint(1, 3), size) for _ in range(7 - size)]
    if seed % 2:  # level in one objective, as where that has only integer variables
        shapes = [[(v[0], shape[0][1], *v[2:]) for v in shape] for shape in shapes]
    reference = tuple(Fraction(rng.randint(5, 10)) for _ in range(size))
    volume = fraction(hypervolume([sorted(set(shape)) for shape in shapes], reference))
    assert float(volume) == pytest.approx(by_inclusion_and_exclusion(shapes, reference))


@pytest.mark.parametrize("objectives", [2, 3, 4, 5])
def test_points_agree_with_moocore(objectives):
    result, rng = rvf.solve(rvf.knapsack(11, objectives, 3)), random.Random(objectives)
    truth = [cell.vertices[0] for cell in result.frontier]
    rough = [[a - rng.choice([0, 0, 7, 90]) for a in point] for point in truth[::2]]
    found = rvf.check(result, rough).indicators
    points, best, corner = (np.array(a, float) for a in (rough, truth, found.reference_point))
    own, whole = (moocore.hypervolume(each, corner, maximise=True) for each in (points, best))
    assert [float(found.hypervolume), float(found.frontier_hypervolume)] == pytest.approx(
        [own, whole]
    )
    assert found.hypervolume_ratio == found.hypervolume / found.frontier_hypervolume < 1
    assert float(found.igd_plus) == pytest.approx(moocore.igd_plus(points, best, maximise=True))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_frontier_has_all_of_its_own_volume(seed, monkeypatch):
    """Its volume comes from the slices, and the candidate's from the cells."""
    monkeypatch.setattr(indicators, "_SAMPLE_SIZE", 40)
    result = rvf.solve(tiny_model(seed, 2 + seed % 3))
    found = rvf.check(result, result.frontier).indicators
    assert (found.hypervolume_ratio, found.igd_plus) == (1, 0) if result.frontier else not found


def test_a_segment_counts_whole(cli, tmp_path):
    x = rvf.continuous("x", upper=1)
    (path,) = rvf.write(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), tmp_path / "m.lp")
    (tmp_path / "c.csv").write_text("0,0\n1/2,1/2\n1,1\n")
    found = cli("check", path, tmp_path / "c.csv", "--reference-point", "1,0", "--json").json
    figures = found["indicators"]
    assert (figures["hypervolume"], figures["frontier_hypervolume"]) == ("1/4", "1/2")
    assert figures["hypervolume_ratio"] == "1/2" and found["complete"]
    assert float(Fraction(figures["igd_plus"])) == pytest.approx(1 / 8, rel=5e-3)
    assert cli("check", path, tmp_path / "c.csv", "--reference-point", "1").status == 2
    assert "IGD+" not in cli("check", path, tmp_path / "c.csv", "--no-indicators").out


def test_samples_approach_the_volume_of_faces_from_below(monkeypatch):
    monkeypatch.setattr(indicators, "_SAMPLE_SIZE", 100)
    result = rvf.solve(rvf.mixed_binary(12, 3, 2))
    assert any(cell.affine_dimension == 2 for cell in result.frontier)
    coarse, fine = (rvf.check(result, [*result.frontier.sample(n)]).indicators for n in (10, 40))
    assert coarse.hypervolume_ratio < fine.hypervolume_ratio < 1
    assert coarse.igd_plus > fine.igd_plus > 0


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_nearest_point_of_a_polyhedron(seed):
    rng = random.Random(seed)
    corners, (point,) = random_points(rng, 4, 3), random_points(rng, 1, 3)
    found = nearest_point(UpperImage.of(corners).facets, point)
    offsets = np.array(corners, float) - np.array(point, float)
    best = minimize(
        lambda weights: (np.maximum(weights @ offsets, 0) ** 2).sum(),
        np.full(4, 0.25),
        bounds=[(0, 1)] * 4,
        constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1},
        tol=1e-12,
    )
    assert math.dist(found, point) ** 2 == pytest.approx(best.fun, abs=1e-6)


def test_a_long_computation_waits_to_be_asked_for(monkeypatch):
    monkeypatch.setattr(indicators, "_MOST_STEPS_UNASKED", 3)
    result = rvf.solve(rvf.knapsack(10, 4))
    report = rvf.check(result, result.frontier)
    assert report.ok and report.indicators.hypervolume is None and "--indicators" in str(report)
    assert rvf.check(result, result.frontier, indicators=True).indicators.hypervolume_ratio == 1


def test_an_empty_candidate_has_no_volume():
    found = rvf.check(example(1), []).indicators
    assert (found.hypervolume, found.hypervolume_ratio, found.igd_plus) == (0, 0, math.inf)


@needs_corpus
def test_the_pymoo_example():
    printed = python(EXAMPLES / "nsga2.py", CORPUS / "integer" / "mobkp_2D_50_1.lp").decode()
    assert 0.8 < float(printed.split("Hypervolume ratio: ")[1].split()[0]) <= 1
    assert "unattainable" not in printed


def test_a_folder_has_indicators_where_it_fails_or_is_asked(tmp_path):
    x = rvf.integer("x", upper=1)
    for name, rows in {"half": "0,0\n", "whole": "0,0\n1,1\n"}.items():
        rvf.write(rvf.Model([rvf.minimize(x), rvf.maximize(x)]), tmp_path / f"{name}.lp")
        (tmp_path / f"{name}.csv").write_text(rows)

    def volumes(**options):
        checked = rvf.check_folder(tmp_path, reference_point=(2, -1), **options)
        return [each.report.indicators and each.report.indicators.hypervolume for each in checked]

    assert volumes() == [2, None]
    assert volumes(indicators=True) == [2, 3]
    assert volumes(indicators=False) == [None, None]


def test_the_report_hides_nothing_in_its_figures():
    x, y = rvf.continuous("x", upper=1), rvf.binary("y")
    model = rvf.Model([rvf.minimize(x), rvf.maximize(x), rvf.minimize(5 * y + 7)])
    text = str(rvf.check(model, [(0, 0, 7), (1, 1, 9)], rel_tol="0.1", reference_point=(2, -1, 8)))
    assert "Tolerance: 0.1, 0.1, 0.7 " in text and "without volume: 1 cell " in text
    far = rvf.check(example(1), [(5, -10)], reference_point=(10**30, 10**30))
    assert "Hypervolume ratio: ≈1\n" in str(far)


def test_a_crash_message_is_not_silently_an_empty_candidate(cli, tmp_path):
    (tmp_path / "c.csv").write_text("Segmentation fault\n")
    run = cli("check", EXAMPLES / "lots.lp", tmp_path / "c.csv")
    assert run.status == 1 and "c.csv:1" in run.err and "Segmentation fault" in run.err
    (tmp_path / "c.csv").write_text("cost,co2\n")
    assert "warning" not in cli("check", EXAMPLES / "lots.lp", tmp_path / "c.csv").err
