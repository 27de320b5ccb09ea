"""Models, probe points and a command runner that the tests share."""

import csv
import io
import math
import os
import random
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest

import rvf_exact as rvf
from benchmarks import families
from rvf_exact import solving
from rvf_exact.certificate.checker import verify
from rvf_exact.certificate.files import prove
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.document import json_text, parse_json
from rvf_exact.formats.files import parse_model
from rvf_exact.formats.models.model_json import model_document
from rvf_exact.geometry.cones import BACKENDS, _load
from rvf_exact.geometry.difference import is_covered
from rvf_exact.geometry.distances import Target

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SAMPLES = ROOT / "tests" / "samples"
FAULTS = ROOT / "tests" / "faults"
METHODS = tuple(method for method in solving.METHODS if method not in ("auto", "cp-sat"))
SEEDS = int(os.environ["RVF_SEEDS"])
CORPUS = Path(os.environ.get("RVF_CORPUS", "no corpus"))

needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="RVF_CORPUS names no folder")
needs_both_backends = pytest.mark.skipif(not all(map(_load, BACKENDS)), reason="needs cdd and ppl")


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    options = {"capture_output": True, "check": True, "cwd": ROOT, "env": os.environ | environment}
    return subprocess.run(command, **options).stdout


def example(number):
    return rvf.read(EXAMPLES / f"example{number}.lp")


def family(name, size, seed=0):
    return parse_model(families.generate(name, size, seed), f"{name}.lp")


def exact(text):
    """``"1/2 3"`` as a tuple of fractions."""
    return tuple(map(Fraction, text.split()))


def published_points(name):
    with (CORPUS / "integer" / f"{name}.csv").open() as file:
        return {tuple(map(Fraction, row)) for row in list(csv.reader(file))[1:]}


def points_of(result):
    assert result.status == "complete"
    assert all(len(cell.vertices) == 1 for cell in result.frontier)
    return {cell.vertices[0] for cell in result.frontier}


def proof_of(result):
    prove(result, (text := io.StringIO()).write)
    return text.getvalue().splitlines()


def assert_certified(result):
    stored = parse_json(json_text(result_document(result)), "result").value
    assert verify(model_document(result.model), stored, proof_of(result)) is None


def assert_gap_holds(partial, truth):
    """Every true point is matched by a listed one that is made better by gap × ranges."""
    corners = [vertex for cell in partial.frontier for vertex in cell.vertices]
    assert partial.status == "partial" and (corners or partial.gap == math.inf)
    if partial.gap != math.inf:
        assert partial.ranges == tuple(max(a) - min(a) or 1 for a in zip(*corners, strict=True))
        signs = truth.model.signs
        listed = Target([cell.reflected(signs) for cell in partial.frontier])
        room = tuple(partial.gap * width for width in partial.ranges)
        for cell in (cell.reflected(signs) for cell in truth.frontier):
            assert is_covered(cell, listed.reaching(cell, room))


def tiny_model(seed, objectives=None, scale=1):
    """Coefficients so small that ties are common. With a scale, each is near a multiple of it."""
    rng = random.Random(seed)
    count = objectives or 1 + seed % 4
    whole = [
        rvf.integer(f"n{j}", *rng.choice([(0, 1), (0, 1), (0, 2), (-1, 1)]))
        for j in range(rng.choice([0, 1, 2, 2, 3, 3]))
    ]
    real = [
        rvf.continuous(f"x{j}", *rng.choice([(0, 1), (0, 2), (0, 3), (-1, 2), ("1/2", 2)]))
        for j in range(rng.choice([0, 1, 2, 2, 3] if whole else [2, 3]))
    ]
    variables = whole + real

    def coefficient():
        return rng.randint(-2, 2) * scale + (rng.randint(-1, 1) if scale > 1 else 0)

    def expression():
        return sum(coefficient() * variable for variable in variables)

    goals = [expression() + rng.randint(-2, 2) for _ in range(count)]
    if count > 1 and rng.random() < 0.6:  # conflict, so that frontiers are large
        goals[-1] = rng.choice(variables) - sum(goals[:-1])
    if rng.random() < 0.1:
        goals[rng.randrange(count)] = rng.choice([goals[0], 0 * goals[0] + 3])
    rows = []
    for _ in range(rng.randint(0, 3)):
        left, right = expression(), rng.randint(0, 3) * scale
        kinds = [left <= right, left <= right, left >= -right, rvf.between(-scale, left, right)]
        rows.append(rng.choice([*kinds, left == right]))
    if rows and rng.random() < 0.1:
        rows.append(rows[0])
    senses = [rvf.maximize(-g) if rng.random() < 0.3 else rvf.minimize(g) for g in goals]
    return rvf.Model(senses, rows)


def probes(oracle, frontier, seed, most=45):
    """Points where a frontier can be wrong: corners, ends, and just either side of the ends."""
    rng = random.Random(seed)
    corners = oracle.corners()
    ends = sorted({vertex for cell in frontier for vertex in cell.vertices})
    points = {*corners, *ends, *(cell.interior_point() for cell in frontier)}
    pairs = [pair for cell in frontier for pair in combinations(cell.vertices, 2)]
    pairs += [(rng.choice(corners), rng.choice(corners)) for _ in corners]
    for a, b in pairs:
        for t in (Fraction(1, 2), Fraction(-1, 1000), Fraction(1, 1000), Fraction(1001, 1000)):
            points.add(tuple(x + t * (y - x) for x, y in zip(a, b, strict=True)))
    chosen = rng.sample(sorted(points), min(most, len(points)))
    return sorted({*chosen, *rng.sample(ends, min(most, len(ends)))})


def medium_model(seed):
    """Too large for the oracle. Some are badly scaled, and some have unbounded variables."""
    rng = random.Random(seed)
    whole = [rvf.integer(f"n{j}", *rng.choice([(0, 1), (0, 1), (0, 1), (-1, 2)])) for j in range(5)]
    real = [rvf.continuous(f"x{j}", upper=rng.choice([2, 5])) for j in range(rng.choice([0, 1, 3]))]
    digits = rng.choice([0, 0, 0, 9, 17])

    def expression(among):
        noise = [Fraction(rng.randint(-1, 1) * bool(digits), 10**digits) for _ in among]
        return sum((rng.randint(-6, 6) + a) * x for a, x in zip(noise, among, strict=True))

    goals = [
        expression(rng.choice([whole, whole + real, whole + real]))
        for _ in range(2 + seed % 3 // 2)
    ]
    rows = [expression(whole + real) <= Fraction(rng.randint(0, 20), 3) for _ in range(3)]
    if seed % 4 == 3:
        over, under = rvf.continuous("over"), rvf.continuous("under")
        rows.append(expression(whole + real) + under - over == 1)
        goals[0] += over + 2 * under
    scale = 10 ** rng.choice([0, 0, 12])
    return rvf.Model([rvf.minimize(goals[0] * scale + 7), *map(rvf.maximize, goals[1:])], rows)
