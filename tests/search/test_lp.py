"""The sparse simplex and the growing hull against the plain ones, and stops inside an LP."""

import random
import time
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact import solving
from rvf_exact.geometry import cones
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.search.lp import choice, image, sparse_simplex
from rvf_exact.stopping import Stopped, stop_when
from tests.support import FAULTS, SEEDS, assert_certified, assert_gap_holds, family, tiny_model


def sparse_lp(seed):
    """Degenerate, with equalities, free variables, and for some seeds 17-digit data."""
    rng = random.Random(seed)
    x = [rvf.continuous(f"x{j}", *rng.choice([(0, 1), (0, 2), (-1, 1)])) for j in range(12)]
    digits = rng.choice([0, 0, 17])

    def expression(count):
        noise = (Fraction(rng.randint(0, digits), 10**digits) for _ in range(count))
        return sum(
            (rng.randint(-2, 2) + a) * v for a, v in zip(noise, rng.sample(x, count), strict=True)
        )

    rows = [expression(3) <= rng.randint(0, 1) for _ in range(8)]
    rows += [expression(3) == 0, rvf.continuous("free", None) == expression(2)]
    return rvf.Model([rvf.minimize(expression(8)) for _ in range(2 + seed % 3)], rows)


@pytest.mark.parametrize("seed", range(SEEDS // 2))
def test_sparse_and_dense_give_the_same_image(seed, monkeypatch):
    monkeypatch.setattr(image, "_COLUMNS_PER_ANCHOR", 3)
    monkeypatch.setattr(sparse_simplex, "_EFFORT_OF_LOADING", [4000, 0][seed // 2 % 2])
    model, results = sparse_lp(seed) if seed % 4 else tiny_model(seed + 1), []
    for ratio in (10**9, 0):
        monkeypatch.setattr(choice, "_DENSE_ENTRIES_PER_NONZERO", ratio)
        results.append(rvf.solve(model))
    assert results[0].frontier.cells == results[1].frontier.cells
    for found in results[1]._slices:  # the library's own hull of those vertices
        assert UpperImage.of(found.image.vertices) == found.image
    assert_certified(results[1])


@pytest.mark.parametrize("model", [family("dispatch", 3), family("dispatch3", 1)], ids=["2", "3"])
@pytest.mark.parametrize("patience", [9, 0])
def test_a_stopped_lp_has_a_true_gap(model, patience, monkeypatch):
    monkeypatch.setattr(image, "_COLUMNS_PER_ANCHOR", 6)
    monkeypatch.setattr(solving, "_SECONDS_TO_WRAP_UP", patience)
    monkeypatch.setattr(solving, "_SHARE_TO_WRAP_UP", 0)
    truth, gaps = rvf.solve(model), []
    for steps in (1, 2, 4, 8, 12):
        left = iter(range(steps))

        def stop(_, left=left):
            if next(left, None) is None:
                raise Stopped

        result = rvf.solve(model, progress=stop)
        assert_gap_holds(result, truth)
        gaps.append(result.gap)
    assert gaps[-1] < (Fraction(1, 5) if patience else 1)


def test_models_that_once_stalled_on_their_bounds():
    assert len(rvf.solve(rvf.read(FAULTS / "capacity_72h.lp")).frontier) == 23
    assert_certified(rvf.solve(rvf.read(FAULTS / "lots12.lp")))


def test_a_long_conversion_hears_a_stop():
    rng, polls = random.Random(0), iter(range(3))
    rows = [(*(rng.randint(-99, 99) for _ in range(15)), -999) for _ in range(120)]
    with stop_when(lambda: next(polls, None) is None), pytest.raises(Stopped):
        cones.cone_generators(16, rows, preferred="cdd")


def test_a_forked_conversion_gives_the_same(monkeypatch):
    wanted = rvf.dual(rvf.paper_example(1)).vertices
    monkeypatch.setattr(cones, "_may_take_long", lambda *_: True)
    assert rvf.dual(rvf.paper_example(1)).vertices == wanted


def test_a_stop_while_proving_keeps_the_result(cli, tmp_path, monkeypatch):
    from rvf_exact.cli import computing

    solve, clock = computing.solve_with_progress, time.monotonic

    def use_up_the_time(*arguments, **options):
        result = solve(*arguments, **options)
        monkeypatch.setattr(time, "monotonic", lambda: clock() + 1000)
        return result

    monkeypatch.setattr(computing, "solve_with_progress", use_up_the_time)
    run = cli("solve", FAULTS / "tiny.lp", "--time-limit", 500, "--certificate", tmp_path / "p")
    assert run.status == 3 and run.out.startswith("Complete") and not (tmp_path / "p").exists()
