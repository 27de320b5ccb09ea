"""The reference stands alone, takes unbounded objectives, and its values cannot be changed."""

import json
import pickle
import random
from fractions import Fraction
from itertools import product

import pytest

import rvf_exact as rvf
from tests.support import CORPUS, EXAMPLES, FAULTS, SEEDS, example, needs_corpus, python

ALONE = """
import json, sys
from rvf_exact.cli.main import main
try:
    main(["solve", {model!r}, "--method", "reference", "-o", {out!r}])
except SystemExit:
    import rvf_exact as rvf
    result = rvf.solve(rvf.read({model!r}), method="reference")
    result.regions, result.frontier.solution((5, -10)), result.value_function.solution(-9)
    fast = "numpy", "highspy", "rvf_exact.search"
    print(json.dumps([name for name in sys.modules if name.startswith(fast)]))
"""


def test_it_loads_nothing_of_the_search(tmp_path):
    program = ALONE.format(model=str(EXAMPLES / "example1.lp"), out=str(tmp_path / "r.json"))
    assert json.loads(python("-c", program).splitlines()[-1]) == []
    assert rvf.read_result(tmp_path / "r.json").frontier == rvf.solve(example(1)).frontier


@pytest.mark.parametrize(("number", "upto"), [(1, None), (3, None), (4, 6)])
def test_the_papers_examples(number, upto):
    plain, fast = (rvf.solve(example(number), method=m, upto=upto) for m in ("reference", "auto"))
    assert (plain.frontier, plain.description) == (fast.frontier, fast.description)
    assert plain.value_function == fast.value_function


def unbounded_mixed_model(seed):
    rng = random.Random(seed)
    whole = [rvf.binary(f"n{j}") for j in range(rng.randint(1, 2))]
    real = [rvf.continuous(f"x{j}", rng.choice([0, 0, None])) for j in range(rng.randint(1, 2))]

    def expression():
        return sum(rng.randint(-2, 2) * variable for variable in whole + real)

    goals = [expression() for _ in range(1 + (seed % 4 == 0))]
    goals.append(rng.choice([expression(), rng.choice(whole + real) * 2 - sum(goals)]))
    rows = [expression() <= rng.randint(0, 3) for _ in range(rng.randint(0, 2))]
    return rvf.Model([rng.choice([rvf.minimize(g), rvf.maximize(-g)]) for g in goals], rows)


def is_nondominated(model, point):
    """By the definition, with one single-objective solve that knows nothing of rays."""
    rows, total = list(model.constraints), []
    for goal, sign, level in zip(model.objectives, model.signs, point, strict=True):
        total += [(v, sign * a) for v, a in goal.terms]
        rows.append(rvf.Constraint(total[len(total) - len(goal.terms) :], None, sign * level))
    best = rvf.solve(rvf.Model([rvf.Objective(total)], rows, model.variables), method="enumerate")
    return [sum(map(Fraction.__mul__, point, model.signs))] in best.frontier


@pytest.mark.parametrize("seed", range(SEEDS))
def test_rays_agree_with_the_definition(seed, tmp_path):
    model, rng = unbounded_mixed_model(seed), random.Random(seed)
    result = rvf.solve(model, rays=True)
    assert result.status == "complete"
    assert (rvf.solve(model).status == "unbounded") == bool(result.unbounded_objectives)
    points = {
        model.image({v.name: rng.randint(0, 1 if v.integer else 4) for v in model.variables})
        for _ in range(8)
    }
    for cell in result.frontier:
        points |= {*cell.vertices, cell.interior_point()}
        for vertex, ray, t in product(cell.vertices, cell.directions, (Fraction(-1, 99), 10**9)):
            points.add(tuple(a + t * d for a, d in zip(vertex, ray, strict=True)))
    for point in sorted(points)[:: len(points) // 16 + 1]:
        assert sum(point in cell for cell in result.frontier) == is_nondominated(model, point)
        assert result.value_function(point[1:]) == rvf.evaluate(model, point[1:]).value
        if point in result.frontier:
            assert model.image(result.frontier.solution(point)) == point
    rvf.write_result(result, tmp_path / "r.json")
    stored = rvf.read_result(tmp_path / "r.json")
    assert stored == result and stored.value_function == result.value_function
    assert not result.frontier or result.frontier.value_function() == result.value_function


def test_a_ray_with_an_open_end(cli, tmp_path):
    n, x = rvf.binary("n"), rvf.continuous("x")
    model = rvf.Model([rvf.minimize(x + 4 * n), rvf.minimize(-x - 5 * n)])
    rvf.write(model, path := tmp_path / "m.lp")
    run = cli("solve", path, "--rays", "--json", "--plot", tmp_path / "p.png")
    assert [(c["vertices"], c.get("rays")) for c in run.json["frontier"]] == [
        ([["4", "-5"]], [["1", "-1"]]),
        ([["4", "-4"], ["0", "0"]], None),
    ]
    assert (4, -4) not in rvf.solve(model, rays=True).frontier and (tmp_path / "p.png").exists()
    assert "{f0 + f1 = -1, f1 ≤ -5}" in cli("solve", path, "--rays").out


def test_what_cannot_take_rays_says_so(cli, tmp_path):
    line, stored = FAULTS / "unbounded_line.lp", tmp_path / "r.json"
    run = cli("solve", line, "--rays", "-o", stored, "--certificate", tmp_path / "proof")
    assert run.status == 0 and "{f + g = 0}" in run.out and "no certificate" in run.err
    (tmp_path / "c.csv").write_text("1,-1\n")
    assert "cannot take a result with rays" in cli("check", stored, tmp_path / "c.csv").err
    assert "with rays" in cli("plot", stored, "--kind", "value", "-o", tmp_path / "p.png").err
    printed = cli("solve", EXAMPLES / "example4.lp", "--rays").out
    assert "infinitely many integer parts" in " ".join(printed.split())
    with pytest.raises(rvf.InputError, match="rays"):
        rvf.write_certificate(rvf.read_result(stored), tmp_path / "proof")


@needs_corpus
def test_bensolves_examples(cli):
    first, line = (
        rvf.solve(rvf.read(CORPUS / "formats" / f"ex0{k}.vlp"), rays=True) for k in (1, 3)
    )
    published = json.loads((CORPUS / "formats" / "ex01.json").read_text())["upper_image"]
    generators = {(tuple(entry["y"]), entry["isvertex"]) for entry in published}
    found = {(v, True) for cell in first.frontier for v in cell.vertices}
    found |= {(ray, False) for cell in first.frontier for ray in cell.rays}
    assert found == generators - {((1, 0), False)}  # that one is of the ordering cone
    assert line.frontier == rvf.Region(2, (rvf.Cell.hull(2, [(1, 0)], lines=[(1, -1)]),))
    assert "no point is nondominated" in cli("solve", CORPUS / "formats" / "ex04.vlp", "--rays").out


def test_values_cannot_be_changed():
    result, report = rvf.solve(example(1)), rvf.check(example(1), [(5, -10)])
    solution = rvf.evaluate(example(1), -9).solution
    for mapping in (result.regions, report.slips, report.findings[0].solution, solution):
        with pytest.raises(TypeError, match="cannot be changed"):
            mapping.clear()
        assert pickle.loads(pickle.dumps(mapping)) == mapping.copy()
    assert pickle.loads(pickle.dumps(result)) == result
