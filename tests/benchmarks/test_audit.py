"""The audit's verdicts on frontiers with known faults, and its plain confirmation."""

import json
from fractions import Fraction

import pytest

import rvf_exact as rvf
from benchmarks import confirm
from tests.support import CORPUS, EXAMPLES, ROOT, needs_corpus, python

RIGHT = "770,220,1\n740,280,0\n640,280,1\n610,400,0\n510,400,0\n"
PUBLISHED = {
    "agrees": RIGHT,
    "rounding only": RIGHT.replace("640,", "640.01,"),
    "1 missing, 1 dominated; 7.5%": RIGHT.replace("640,", "666,"),
}


def test_verdicts_and_resuming(tmp_path):
    for number, rows in enumerate(PUBLISHED.values()):
        for folder, name, text in (
            ("instances", f"m{number}.lp", (EXAMPLES / "lots.lp").read_text()),
            ("results", f"m{number}_nds.csv", f"cost,co2,connected\n{rows}"),
        ):
            (tmp_path / folder / "A").mkdir(parents=True, exist_ok=True)
            (tmp_path / folder / "A" / name).write_text(text)
    command = ROOT / "benchmarks" / "audit.py", tmp_path, "--out", tmp_path / "out"
    printed = python(*command).decode()
    for number, verdict in enumerate(PUBLISHED):
        assert f"| A-{number} | 3 | 3 | {verdict} |" in printed
    findings = json.loads((tmp_path / "out" / "A-2.json").read_text())["file"]["findings"]
    assert {finding["kind"] for finding in findings} == {"missing", "dominated"}
    (tmp_path / "instances" / "A" / "m2.lp").write_text("it is not read again")
    assert python(*command).decode() == printed


def test_false_findings_are_not_confirmed(tmp_path):
    model = rvf.read(EXAMPLES / "lots.lp")
    plan = rvf.solve(model).frontier.solution((640, 280))
    (tmp_path / "p.csv").write_text("cost,co2,connected\n" + [*PUBLISHED.values()][-1])
    segments = confirm.published_segments(model, tmp_path / "p.csv")
    confirm.confirm_missing(model, segments, plan, [25, 0])
    confirm.confirm_dominated(model, segments, plan, (666, 280), [25, 0])
    for wrong, margins in ((plan, [26, 0]), (plan | {"run_jun": Fraction(0)}, [0, 0])):
        with pytest.raises(AssertionError):
            confirm.confirm_missing(model, segments, wrong, margins)
    for point in ((610, 400), (667, 280)):
        with pytest.raises(AssertionError):
            confirm.confirm_dominated(model, segments, plan, point, [0, 0])


@needs_corpus
def test_the_worked_example():
    (path,) = (CORPUS / "momilp" / "instances" / "TOMILP" / "10" / "B1").glob("*_5.lp")
    (published,) = (CORPUS / "momilp" / "results" / "TOMILP" / "10" / "B1").glob("*_5_nds.csv")
    model, given = rvf.read(path), {"y[0]": 1, "x[0]": "0.8", "x[1]": "1.5", "x[3]": "1.75"}
    solution = {v.name: Fraction(given.get(v.name, 0)) for v in model.variables}
    assert model.image(solution) == (-149, Fraction("76.05"), Fraction("-13.6"))
    confirm.confirm_missing(model, confirm.published_segments(model, published), solution, [0] * 3)
    assert sum(cell.vertices[0][0] == -149 for cell in rvf.solve(model).frontier) == 2


@needs_corpus
@pytest.mark.slow
def test_a_whole_checkout_with_reruns(tmp_path):
    """As in the repository, some models have no results, and the largest knapsacks have."""
    pytest.importorskip("gurobipy")
    (tmp_path / "src").symlink_to(CORPUS / "solvers" / "momilp" / "src")
    for kind, pattern in (("instances", "*_5.lp"), ("results", "*_5_nds.csv")):
        (source,) = (CORPUS / "momilp" / kind / "TOMILP" / "10" / "B1").glob(pattern)
        for place in ("TOMILP/10/B1", "TOKP/100", *["TOMILP/10/I1"] * (kind == "instances")):
            (tmp_path / kind / place).mkdir(parents=True)
            (tmp_path / kind / place / source.name).symlink_to(source)
    printed = python(ROOT / "benchmarks" / "audit.py", tmp_path, "--out", tmp_path / "out").decode()
    row = "| TOMILP-10-B1-5 | 6 | 8 | 1 missing; 0.97% | rounding only | 1 missing; 0.97% |"
    assert printed.split("\n\n")[-1].splitlines()[2:] == [row]
