"""SMT-LIB scripts, in z3 and cvc5: right results are unsat, and false edits sat."""

import json
from dataclasses import replace
from fractions import Fraction

import cvc5
import pytest
import z3

import rvf_exact as rvf
from rvf_exact.certificate.smt import smt_text
from rvf_exact.testing.families import FAMILIES
from rvf_exact.testing.strains import STRAINS
from tests.support import EXAMPLES, FAULTS, SEEDS, example, tiny_model


def verdict(text):
    """What both solvers answer."""
    first = z3.Z3_eval_smtlib2_string((context := z3.Context()).ref(), text).strip()
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", "120000")  # so that a search without end is a failure
    parser, second = cvc5.InputParser(solver), ""
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "script")
    while not (command := parser.nextCommand()).isNull():
        second += command.invoke(solver, parser.getSymbolManager())
    assert context and first == second.strip()
    return first


def with_cells(result, cells):
    return replace(result, frontier=replace(result.frontier, cells=tuple(cells)))


def like(cell, shape):
    return rvf.FrontierCell(cell.dimension, shape.constraints, cell.integer_part)


@pytest.mark.parametrize("family", [*FAMILIES, *STRAINS])
def test_every_family(family):
    (fixture,) = rvf.fixtures(count=0, families=[family])
    assert verdict(smt_text(fixture.truth)) == "unsat"
    assert verdict(smt_text(with_cells(fixture.truth, fixture.truth.frontier.cells[1:]))) == "sat"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_random_result_and_its_edits(seed):
    result = rvf.solve(model := tiny_model(seed), upto=None if seed % 3 else [1] * (seed % 4))
    assert verdict(smt_text(result)) == "unsat"
    if cells := list(result.frontier):
        cell = cells.pop(seed % len(cells))
        shifts = ([Fraction(sign, 10**12)] * len(model.signs) for sign in (1, -1))
        for shape in (*map(cell.translated, shifts), cell.closed()):
            is_same = shape.reduced().constraints == cell.reduced().constraints
            edited = with_cells(result, [*cells, like(cell, shape)])
            assert verdict(smt_text(edited)) == ("unsat" if is_same else "sat")


def test_bounds_without_a_whole_number_hide_no_fault():
    def model(upper):
        n = rvf.integer("n", lower=Fraction(1, 3), upper=upper)
        return rvf.Model([rvf.minimize(n), rvf.maximize(n)])

    empty, cells = rvf.solve(model(Fraction(2, 3))), rvf.solve(model(1)).frontier
    assert verdict(smt_text(with_cells(replace(empty, status="complete"), cells))) == "sat"


def test_each_fault_is_found_by_its_own_claim():
    result = rvf.solve(rvf.read(EXAMPLES / "lots.lp"))
    first, middle, last = result.frontier
    opened = rvf.Cell.segment(*first.vertices, (False, False))
    edits = {
        "unattained": [first, middle, replace(last, integer_part=(1, 1, 1))],
        "dominated": [like(first, first.closed()), middle, last],
        "uncovered": [first, middle],
        "wrongly-open": [like(first, opened), middle, last],
        "malformed": [first, middle, last, last],
    }
    for name, cells in edits.items():
        text = smt_text(with_cells(result, cells))
        assert verdict(text.replace("(check-sat)", f"(assert {name}) (check-sat)")) == "sat"


def test_the_commands_and_names_that_stay_text(cli, tmp_path):
    stored, script = tmp_path / "result.json", tmp_path / "claims.smt2"
    x = rvf.binary("|\\)\n(assert false)\r;")
    for model in (
        rvf.read(FAULTS / "cjk_tofu.json"),
        rvf.Model([rvf.minimize(x, "a\nb"), rvf.maximize(x)]),
    ):
        rvf.write_result(result := rvf.solve(model), stored)
        assert cli("convert", stored, script).status == 0
        assert verdict(script.read_text("ascii")) == "unsat"
        assert verdict(smt_text(with_cells(result, result.frontier.cells[1:]))) == "sat"
    rvf.write_result(rvf.solve(example(1), max_iterations=1), stored)
    run = cli("convert", stored, script)
    assert run.status == 2 and "partial" in run.err
    cli("fixtures", "--out", tmp_path, "--count", 0, "--family", "plateaus", "--smt")
    assert verdict((tmp_path / "plateaus.smt2").read_text()) == "unsat"


@pytest.mark.parametrize(
    "edit",
    [
        {"status": "infeasible"},
        {"status": "unbounded"},
        {"frontier": [], "description": [], "ideal": None, "nadir": None},
        {"nadir": ["770", "401"]},
        {"nadir": []},
        {"ideal": []},
        {"description": [[1, 0, 0]]},
        {"senses": ["min", "max"]},
        {"objectives": ["co2", "cost"]},
        {"gap": "1/10"},
    ],
    ids=str,
)
def test_an_edited_result_gets_no_script_and_no_verification(edit, cli, tmp_path):
    model, stored, proof = EXAMPLES / "lots.lp", tmp_path / "result.json", tmp_path / "proof"
    document = cli("solve", model, "--json", "--certificate", proof).json
    stored.write_text(json.dumps(document | edit))
    assert cli("convert", stored, tmp_path / "claims.smt2").status == 2
    assert cli("verify", model, stored, proof).status == 1
