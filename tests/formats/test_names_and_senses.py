"""Senses that a file has lost, and names that could merge or pass for headings."""

import pulp
import pyomo.environ as pyomo
import pytest

import rvf_exact as rvf
from rvf_exact.cli.main import EXAMPLES as COMMANDS
from rvf_exact.formats.files import parse_model
from tests.support import FAULTS, points_of

LOST = FAULTS / "max_lost.mps"
RIGHT = {(3, 2), (5, 4), (8, 6), (10, 8)}


def test_senses_take_the_place_of_the_files(cli, tmp_path):
    assert "--senses" in cli("solve", LOST).err
    assert points_of(rvf.solve(rvf.read(LOST, senses=["min", "max"]))) == RIGHT
    stored, proof, senses = tmp_path / "r.json", tmp_path / "proof", ("--senses", "min,max")
    run = cli("solve", LOST, *senses, "--first", "seats", "-o", stored, "--certificate", proof)
    assert not run.err and points_of(rvf.read_result(stored)) == {p[::-1] for p in RIGHT}
    assert cli("verify", LOST, stored, proof, *senses, "--first", "seats").status == 0
    assert "other senses" in cli("check", stored, stored, *senses).err
    (tmp_path / "max_lost.csv").write_text("".join(f"{a},{b}\n" for a, b in RIGHT))
    (tmp_path / "max_lost.mps").write_text(LOST.read_text())
    stored.unlink()
    assert cli("check", tmp_path, *senses).status == 0
    assert cli("convert", LOST, tmp_path / "m.lp", *senses).status == 0
    assert rvf.read(tmp_path / "m.lp").signs == (1, -1)
    for wrong in ("min", "min,up", ""):
        assert "min or max for each of: spend, seats" in cli("solve", LOST, "--senses", wrong).err


def test_each_command_that_reads_a_model_takes_senses():
    for command in COMMANDS:
        arguments = command.__annotations__
        assert ("senses" in arguments) >= bool({"path", "inputs"} & {*arguments})


@pytest.mark.parametrize("name", ["bin", "gen", "bounds", "st", "max", "end", "int", "semi"])
@pytest.mark.parametrize("label", ["cost:", "cost: Priority=1 Weight=1 AbsTol=0 RelTol=0"])
def test_a_keyword_alone_as_an_objective(name, label):
    text = (FAULTS / "keyword_alone.lp").read_text().replace("bin", name).replace("cost:", label)
    assert points_of(rvf.solve(parse_model(text, "m.lp"))) == {(0, 0), (1, -1), (2, -2)}


def test_an_indented_heading_after_an_empty_objective():
    model = parse_model("Minimize\n obj:\n st\n c: x >= 1\n end\n", "m.lp")
    assert not model.objectives[0].terms and len(model.constraints) == 1


def test_two_variables_with_one_name_are_refused():
    problem = pulp.LpProblem()
    x, y = problem.add_variable("ship A", 0, 3), problem.add_variable("ship A", 0, 3)
    problem += x + y <= 3
    with pytest.raises(rvf.InputError, match="two variables are named 'ship_A'"):
        rvf.from_pulp(problem, [x, y])
    ours, other = pyomo.ConcreteModel(), pyomo.ConcreteModel()
    ours.x, other.x = pyomo.Var(bounds=(0, 1)), pyomo.Var(bounds=(0, 1))
    ours.cost = pyomo.Objective(expr=ours.x - other.x)
    with pytest.raises(rvf.InputError, match="two variables are named 'x'"):
        rvf.from_pyomo(ours)


GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.lp", f"{GUROBI}Minimize\n a\nSubject To\n r: a >= 1\nBounds\n a <= 1\n a <= 1\nEnd"),
        ("m.lp", f"{GUROBI}Minimize\n a + a\nEnd"),
        ("m.lp", "Minimize\n x1 + x\uff11\nEnd"),
        ("m.mps", "ROWS\n N f\n G r\nCOLUMNS\n a f 1\n b f 1\n a r 1\nENDATA"),
        ("m.mps", "ROWS\n N f\n G r\nCOLUMNS\n A-B f 1\n A\u2013B r 1\nENDATA"),
    ],
)
def test_names_that_merge_in_a_file_get_a_warning(name, text):
    with pytest.warns(rvf.InputWarning, match=r"m\.\w+:\d: .*(become one|read as the same)"):
        parse_model(text, name)
