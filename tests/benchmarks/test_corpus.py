"""Other people's instances. The benchmark runs the large ones."""

import pytest

import rvf_exact as rvf
from tests.support import CORPUS, METHODS, needs_corpus, points_of, published_points

pytestmark = needs_corpus

SMALL = [*(f"kirlik_knapsack_{p}_10" for p in (3, 4, 5)), "mobkp_5D_10_1", "mobkp_6D_10_1"]
OMITTED = {
    "boland_20_4": "x[1]=2.499973 x[2]=0.499985 x[3]=4.588189 x[4]=3.99996 x[7]=1.499989 "
    "y[2]=1 y[3]=1 y[7]=1",
    "ceyhan_10_B1_5": "y[0]=1 x[1]=1.285659 x[3]=2.571407",
    "ceyhan_20_B1_1": "y[0]=1 y[3]=1 y[7]=1 x[1]=0.533621 x[5]=0.000055 x[6]=2.52791 x[7]=1.620067",
    "ceyhan_20_B2_3": "y[3]=1 y[5]=1 y[6]=1 x[1]=1.177158 x[4]=0.425679 x[5]=2.165257",
    "ceyhan_20_I1_1": "y[0]=2 y[7]=1 x[6]=3.499965",
}


@pytest.mark.parametrize(
    ("name", "method"), [*((name, "auto") for name in SMALL), *((SMALL[1], m) for m in METHODS)]
)
def test_published_integer_sets(name, method):
    model = rvf.read(CORPUS / "integer" / f"{name}.lp")
    assert points_of(rvf.solve(model, method=method)) == published_points(name)


@pytest.mark.parametrize("name", OMITTED)
def test_omitted_solutions_are_covered(name):
    model = rvf.read(CORPUS / "mixed" / f"{name}.lp")
    solution = dict(entry.split("=") for entry in OMITTED[name].split())
    assert model.is_feasible(solution)
    first, *zeta = model.image(solution)
    assert model.signs[0] * (rvf.solve(model).value_function(zeta) - first) <= 0


@pytest.mark.parametrize("name", OMITTED)
def test_check_finds_the_omissions(name):
    model = rvf.read(CORPUS / "mixed" / f"{name}.lp")
    report = rvf.check(model, CORPUS / "mixed" / f"{name}.csv")
    missing = [finding for finding in report.findings if finding.kind == "missing"]
    assert missing and report.epsilon > 0.2
    assert all(
        model.is_feasible(f.solution) and model.image(f.solution) == f.point for f in missing
    )


@pytest.mark.parametrize(
    "name", ["boland_20_1", "boland_20_2", "ceyhan_10_B1_1", "ceyhan_20_B1_3", "ceyhan_20_B2_1"]
)
def test_check_passes_the_files_without_a_gap(name):
    rvf.assert_frontier(rvf.read(CORPUS / "mixed" / f"{name}.lp"), CORPUS / "mixed" / f"{name}.csv")


def test_check_catches_every_deletion():
    truth = rvf.solve(rvf.read(CORPUS / "integer" / "mobkp_5D_10_1.lp"))
    rvf.assert_frontier(truth, CORPUS / "integer" / "mobkp_5D_10_1.csv")
    points = published_points("mobkp_5D_10_1")
    for point in points:
        assert [(f.kind, f.point) for f in rvf.check(truth, points - {point}).findings] == [
            ("missing", point)
        ]


@pytest.mark.parametrize("name", ["mobkp_2D_50_1", "kirlik_knapsack_3_20", "kirlik_assignment_3_5"])
def test_larger_published_sets(name):
    assert points_of(rvf.solve(rvf.read(CORPUS / "integer" / f"{name}.lp"))) == published_points(
        name
    )


def in_formats(name):
    return CORPUS / "formats" / name


def test_published_answers_in_other_formats():
    rvf.assert_frontier(
        rvf.read(in_formats("2KP50-11.mof.json")), in_formats("2KP50-11.json"), tol=0
    )
    assignment = rvf.read(in_formats("3AP05.lp"), last_rows=True)
    rvf.assert_frontier(assignment, in_formats("3AP05.out"), tol=0)


@pytest.mark.parametrize(
    ("number", "status"), [(1, "unbounded"), (2, "infeasible"), (3, "unbounded"), (4, "unbounded")]
)
def test_bensolves_examples(number, status):
    assert rvf.solve(rvf.read(in_formats(f"ex0{number}.vlp"))).status == status


def test_one_objective_in_each_file():
    model = rvf.read(in_formats("bsw_60_objective1.lp"), in_formats("bsw_60_objective2.lp"))
    assert (len(model.objectives), len(model.integer_variables)) == (2, 30)


def test_the_vertices_of_a_problem_with_22_objectives(cli):
    lines = in_formats("22-8-25-a.res").read_text().splitlines()
    found = cli("vertices", in_formats("22-8-25-a.vlp"), "--json").json["vertices"]
    assert sorted(found) == sorted(line.split()[1:] for line in lines if line.startswith("V"))
