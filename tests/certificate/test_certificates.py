"""Certificates verify, and no tampering makes a false claim pass."""

import copy
import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rvf_exact as rvf
from rvf_exact.certificate import checker
from rvf_exact.formats.answers.result_json import cell_document, result_document, result_from
from rvf_exact.formats.document import Node
from rvf_exact.functions.frontier import frontier_of
from rvf_exact.functions.result import problem_of, slices_of
from rvf_exact.model import box
from rvf_exact.search.description import nondominated_cells
from rvf_exact.solving import toolkit
from tests.support import EXAMPLES, assert_certified, example, family, medium_model, proof_of
from tests.test_conformance import unbounded_model

m, n, x = rvf.integer("m"), rvf.integer("n", None), rvf.continuous("x")
y, wide = rvf.continuous("y"), [rvf.integer(name, 0, 17) for name in "ab"]
CASES = {
    "example 1": lambda: rvf.solve(example(1)),
    "example 3": lambda: rvf.solve(example(3)),
    "example 4": lambda: rvf.solve(example(4), upto="5.5"),
    "knapsack": lambda: rvf.solve(rvf.knapsack(8, 3)),
    "mixed": lambda: rvf.solve(medium_model(6)),
    "monotone": lambda: rvf.solve(rvf.Model([rvf.minimize(m), rvf.minimize(x)], [2 * m + x >= 5])),
    "rays": lambda: rvf.solve(
        rvf.Model(
            [rvf.minimize(m + x), rvf.minimize(2 * m - n)],
            [m - n + x >= 1.5, rvf.between(-2, m - n, 3)],
        )
    ),
    "linear": lambda: rvf.solve(family("dispatch", 1)),
    "linear in three": lambda: rvf.solve(
        rvf.Model(map(rvf.minimize, (x, y, 3 - x + y)), [x + 2 * y >= 2, 3 * x + y >= 2, x <= 3])
    ),
    "retreat": lambda: rvf.solve(rvf.Model(map(rvf.minimize, (m + x, m - x)), [m - x == 1.5])),
    "totals": lambda: rvf.solve(
        rvf.Model(map(rvf.minimize, (x, y)), [wide[0] - wide[1] - x + y == 0.5])
    ),
    "witness": lambda: rvf.solve(family("bins", 5)),
    "split": lambda: rvf.solve(family("lotsizing", 3)),
    "no integer point": lambda: rvf.solve(
        rvf.Model([rvf.maximize(m)], [2 * m - 2 * n + x == 1, 2 * x <= 1])
    ),
    "no whole side": lambda: rvf.solve(
        rvf.Model([rvf.minimize(m)], [2 * m + 2 * n == 7, n >= 0]), method="branch-and-bound"
    ),
    "no real point": lambda: rvf.solve(rvf.Model([rvf.maximize(m)], [m + x <= n, m >= n + 1])),
}


@cache
def case(name):
    result = CASES[name]()
    return result_document(result), proof_of(result)


def failure(document, lines):
    return checker.verify(document["model"], document, lines)


def test_the_cases_verify_and_use_every_rule(monkeypatch, settings):
    assert all(failure(*case(name)) is None for name in CASES)
    settings(points_at_once=4)
    large = proof_of(CASES["knapsack"]())
    assert failure(case("knapsack")[0], large) is None
    used = {
        json.loads(line)[0]
        for lines in (large, *(case(name)[1] for name in CASES))
        for line in lines[1:]
    }
    monkeypatch.setattr(box._Bounding, "_retreats", lambda *_: False)  # leaves the last resort
    by_rays = proof_of(CASES["rays"]())
    assert failure(case("rays")[0], by_rays) is None
    used.update(json.loads(line)[0] for line in by_rays[1:])
    settings(work_before_exhausting=0)
    packed = rvf.solve(family("bins", 6), method="branch-and-bound")
    by_bounds = proof_of(packed)
    assert failure(result_document(packed), by_bounds) is None
    used.update(json.loads(line)[0] for line in by_bounds[1:])
    used.add("slice")  # of version 1, which its stored sample has
    assert used == {name[5:] for name in vars(checker.Proof) if name.startswith("rule_")}


@pytest.mark.parametrize("seed", range(40))
def test_models_with_unbounded_variables_in_a_window(seed):
    if (result := rvf.solve(unbounded_model(seed), upto=3)).status != "unbounded":
        assert_certified(result)
    else:
        with pytest.raises(rvf.InputError, match="no certificate"):
            proof_of(result)


@pytest.mark.parametrize("lower", [-1, 10**25, -(10**25)])
def test_a_stored_result_verifies_whatever_its_integers(lower, tmp_path):
    count = rvf.integer("count", lower, lower + 1)
    result = rvf.solve(rvf.Model([rvf.minimize(count), rvf.maximize(count)]))
    rvf.write_result(result, tmp_path / "result.json")
    rvf.write_certificate(result, tmp_path / "proof")
    assert rvf.verify(result.model, tmp_path / "result.json", tmp_path / "proof").ok


def is_true(document):
    """Judged by enumeration, not by the checker."""
    claimed = result_from(Node(document, "result"), toolkit)
    truth = rvf.solve(claimed.model, upto=claimed.upto, method="enumerate")
    attained = (
        rvf.bounding_function(claimed.model, c.integer_part)(v[1:]) == v[0]
        for c in claimed.frontier
        for v in c.vertices
    )
    return claimed.status == truth.status and claimed.frontier == truth.frontier and all(attained)


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from leaves(value[key], (*path, key))
    else:
        yield path


def nudge(data, root):
    """Change one number, relation, sense or type, anywhere in some JSON."""
    *path, key = data.draw(st.sampled_from(list(leaves(root))))
    for step in path:
        root = root[step]
    swaps = {
        "<": "<=",
        "<=": "<",
        "=": "<=",
        "min": "max",
        "max": "min",
        "integer": "continuous",
        "inf": "1",
        "-inf": "0",
    }
    change = data.draw(st.sampled_from([1, -1, 1000, -1000]))
    if root[key] in swaps:
        root[key] = swaps[root[key]]
    elif isinstance(root[key], int):
        root[key] += change
    elif isinstance(root[key], str) and root[key].lstrip("-")[:1].isdigit():
        root[key] = str(Fraction(root[key]) + Fraction(1, change))


@settings(max_examples=2 * settings().max_examples)
@given(st.sampled_from(sorted(CASES)), st.data())
def test_tampering_never_proves_a_false_claim(name, data):
    document, lines = copy.deepcopy(case(name))
    for target in data.draw(
        st.lists(st.sampled_from(["model", "frontier", "line", "drop"]), min_size=1, max_size=3)
    ):
        position = data.draw(st.integers(1, len(lines) - 1))
        if target == "line":
            nudge(data, entry := json.loads(lines[position]))
            lines[position] = json.dumps(entry)
        elif target == "drop" and len(lines) > 2:
            del lines[position]
        elif document.get(target):
            nudge(data, document[target])
    assert failure(document, lines) is not None or is_true(document)


@pytest.mark.parametrize("name", ["example 1", "example 3", "knapsack", "rays"])
def test_each_change_to_the_cells_is_rejected(name):
    document, lines = case(name)
    cells = document["frontier"]
    for i, cell in enumerate(cells):
        variants = [[], [cell, cell]]
        for k, row in enumerate(cell["constraints"]):
            flipped = copy.deepcopy(cell)
            flipped["constraints"][k]["relation"] = {"<": "<=", "<=": "<", "=": "<"}[
                row["relation"]
            ]
            variants.append([flipped])
        worse = [
            Fraction(a) + (1 if s == "min" else -1)
            for a, s in zip(cell["vertices"][0], document["senses"], strict=True)
        ]
        variants.append([cell, cell | cell_document(rvf.Cell.point(worse))])
        for variant in variants:
            assert failure(document | {"frontier": [*cells[:i], *variant, *cells[i + 1 :]]}, lines)


@pytest.mark.parametrize(
    "name", ["example 1", "example 3", "example 4", "knapsack", "monotone", "rays"]
)
@settings(max_examples=settings().max_examples // 5)
@given(data=st.data())
def test_a_part_cannot_be_hidden_by_a_consistent_forgery(name, data):
    """The result and the slices agree with each other, so only the tree can tell."""
    truth, lines = CASES[name](), case(name)[1]
    hidden = data.draw(st.integers(0, len(truth.description) - 1))
    slices = [s for i, s in enumerate(slices_of(truth)) if i != hidden]
    frontier = frontier_of(problem_of(truth), nondominated_cells(slices), None)
    forged = result_document(
        replace(truth, description=tuple(s.part for s in slices), frontier=frontier)
    )
    entries = [json.loads(line) for i, line in enumerate(lines) if i not in (0, hidden + 1)]
    entries = [e for e in entries if e[:2] != ["point", hidden]]
    for entry in entries:
        entry[1:2] = [entry[1] - (entry[1] > hidden)] if entry[0] == "point" else entry[1:2]
    step = failure(forged, [lines[0], *map(json.dumps, entries)])
    assert step is not None and "(frontier)" not in step
    for _ in range(data.draw(st.integers(1, 4))):
        nudge(data, data.draw(st.sampled_from(entries)))
    assert failure(forged, [lines[0], *map(json.dumps, entries)]) is not None


def test_a_removed_leaf_or_a_cut_short_proof_is_rejected():
    document, lines = case("knapsack")
    for i in [i for i, line in enumerate(lines) if line == '["done"]'][::5]:
        assert failure(document, lines[:i] + lines[i + 1 :])
        assert "not finished" in failure(document, lines[:i])
    assert "not finished" in failure(document, [])


def test_a_misspelt_key_in_the_model_is_not_ignored():
    document, lines = case("example 1")
    assert "unknown" in checker.verify(document["model"] | {"constraint": []}, document, lines)


def test_a_claim_that_says_nothing_never_passes():
    document, lines = case("example 1")
    empty = {"frontier": [], "description": [], "ideal": [], "nadir": []}
    assert "can be proved" in failure(document | {"status": "partial"}, lines)
    assert "status is wrong" in failure(document | empty, [lines[0], '["frontier"]'])
    assert "Farkas" in failure(
        document | empty | {"status": "infeasible"}, [lines[0], '["frontier"]', '["empty",[]]']
    )


def test_the_commands_and_the_checker_on_its_own(cli, tmp_path):
    model, result, proof = (tmp_path / name for name in ("m.json", "r.json", "proof.gz"))
    one = EXAMPLES / "example1.lp"
    assert cli("solve", one, "--first", "zeta", "-o", result, "--certificate", proof).status == 0
    assert cli("verify", one, result, proof, "--first", "zeta", "--json").json["ok"] is True
    assert "another order" in cli("verify", one, result, proof).out
    run = cli("verify", EXAMPLES / "example3.lp", result, proof, "--json")
    assert run.status == 1 and "another model" in run.json["step"]
    assert cli("verify", one, result, tmp_path / "nothing").status == 2
    cli("convert", one, model, "--first", "zeta")
    alone = [sys.executable, "-I", "-S", checker.__file__, model, result, proof]
    assert subprocess.run(alone, capture_output=True, check=True).stdout.startswith(b"VERIFIED")
