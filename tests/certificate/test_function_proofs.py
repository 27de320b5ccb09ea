"""A function's certificate proves that function, and no other."""

import json
import shutil
import subprocess
import sys
from copy import deepcopy
from functools import cache

import pytest

import rvf_exact as rvf
from rvf_exact.formats.document import json_text
from rvf_exact.formats.function_json import function_document
from tests.parametric import failure, proof_lines
from tests.support import FAULTS, ROOT, SAMPLES


@cache
def proved(name, vary):
    f = rvf.function(rvf.read(FAULTS / f"{name}.lp"), vary)
    return function_document(f), [json.loads(line) for line in proof_lines(f)]


SLOPED, STEPS = ("envelope", "parcels=0:12"), ("budget", "budget=0:12")


def put(*path):
    def change(root):
        for key in path[:-2]:
            root = root[key]
        root[path[-2]] = path[-1]

    return change


def rule(name, change):
    def on_lines(lines):
        change(next(line for line in lines[1:] if line[0] == name))

    return on_lines


def without(name):
    def on_lines(lines):
        lines[1:] = (line for line in lines[1:] if line[0] != name)

    return on_lines


def keep(_):
    pass


def overlap(document):
    for piece in document["pieces"]:
        for row in piece["constraints"]:
            row["relation"] = "<="


def no_prisms(lines):
    del next(line for line in lines[1:] if line[0] == "prisms")[1][0]


def lower_image(line):
    line[1][0][-1] -= 1


FORGERIES = [
    (SLOPED, put("status", "partial"), keep, "the status is wrong"),
    (SLOPED, put("guarantee", "0"), keep, "the status is wrong"),
    (SLOPED, put("sense", "max"), keep, "the objective is another"),
    (SLOPED, put("objective", "other"), keep, "the objective is another"),
    (SLOPED, put("parameters", ["other"]), keep, "a parameter's name is wrong"),
    (SLOPED, put("integer_variables", ["other"]), keep, "names are wrong"),
    (SLOPED, put("window", []), keep, "the window is not that of the parameters"),
    (SLOPED, put("vary", 0, "upper", "13"), keep, "the window is not that of the parameters"),
    (SLOPED, put("vary", 0, "kind", "upper"), keep, "no one side to vary"),
    (SLOPED, put("pieces", 0, "intercept", "-1"), keep, "a piece is not attained"),
    (SLOPED, put("pieces", 0, "intercept", "1"), keep, "a point is in no prism"),
    (SLOPED, put("pieces", 1, "integer_part", [0]), keep, "a solution is infeasible"),
    (SLOPED, put("pieces", 1, "integer_part", [1, 0]), keep, "a part is malformed"),
    (SLOPED, put("pieces", 0, "vertices", [["0"], ["1"]]), keep, "a piece has other vertices"),
    (SLOPED, put("pieces", 0, "vertices", [["0"], ["9"]]), keep, "a piece has other vertices"),
    (SLOPED, put("pieces", 0, "constraints", []), keep, "a piece leaves the window"),
    (SLOPED, overlap, keep, "two pieces overlap"),
    (SLOPED, keep, without("piece"), "a piece has no solutions"),
    (SLOPED, keep, rule("piece", put(1, 0, ["-1"])), "a solution is infeasible"),
    (SLOPED, keep, no_prisms, "a point is in no prism"),
    (SLOPED, keep, without("prisms"), "this rule cannot come here"),
    (STEPS, keep, rule("pose", put(1, 0, ["1", "-1"])), "slack in a row could improve"),
    (SLOPED, keep, rule("clear", put(1, [])), "a solution may be in the prism"),
    (SLOPED, keep, without("clear"), "the node still has a zone"),
    (SLOPED, keep, rule("grid", put(0, "facets")), "this rule cannot come here"),
    (SLOPED, keep, put(0, {"format": "rvf-certificate/3"}), "the format is not"),
    (STEPS, keep, rule("image", lower_image), "it meets a prism"),
    (STEPS, keep, rule("image", put(1, 0, [1, 0, 0])), "it is malformed"),
    (STEPS, keep, list.pop, "the proof is not finished"),
]


@pytest.mark.parametrize(("case", "on_function", "on_proof", "reason"), FORGERIES)
def test_a_forgery_is_rejected(case, on_function, on_proof, reason):
    document, lines = deepcopy(proved(*case))
    assert failure(None, [*map(json.dumps, lines)], document) is None
    on_function(document)
    on_proof(lines)
    assert reason in failure(None, [*map(json.dumps, lines)], document)


def test_a_function_that_misses_a_solution_has_no_proof(tmp_path):
    """Each piece is attained, so only the tree can tell."""
    model = rvf.read(FAULTS / "envelope.lp")
    poorer = rvf.function(model.fixed(trucks=1), "parcels=0:12")
    document = function_document(poorer) | {"model": proved(*SLOPED)[0]["model"]}
    assert failure(None, proof_lines(poorer), document) is not None
    (tmp_path / "f.json").write_text(json_text(document))
    with pytest.raises(rvf.InputError, match="lacks a piece"):
        rvf.write_certificate(rvf.read_function(tmp_path / "f.json"), tmp_path / "proof")
    rvf.write_certificate(poorer, tmp_path / "proof")
    assert "another model" in rvf.verify(model, poorer, tmp_path / "proof").step


def test_the_checker_runs_alone(tmp_path):
    for name in ("checker.py", "function_checker.py"):
        shutil.copy(ROOT / "rvf_exact" / "certificate" / name, tmp_path)
    stored = SAMPLES / "function-1.json"
    (tmp_path / "model.json").write_text(json.dumps(json.loads(stored.read_text())["model"]))
    words = "function_checker.py", "model.json", stored, SAMPLES / "function-certificate-1"
    done = subprocess.run([sys.executable, "-S", "-E", *words], cwd=tmp_path, capture_output=True)
    assert done.stdout.startswith(b"VERIFIED: the function is exact, with 'hours' from 0 to 80")


@pytest.mark.parametrize("window", ["3:6", "3:9", "7:"])
def test_a_window_that_begins_among_the_steps(window):
    a, b, c = map(rvf.binary, "abc")
    model = rvf.Model([rvf.maximize(5 * a + 4 * b + 3 * c)], [4 * a + 3 * b + 2 * c <= 5])
    assert failure(rvf.function(model, f"c0={window}")) is None
