"""--all-parts, against brute force and published counts, and lists that are judged by it."""

import csv

import pytest

import rvf_exact as rvf
from rvf_exact import solving
from rvf_exact.search import auto
from tests.oracle import Oracle
from tests.support import CORPUS, SEEDS, needs_corpus, probes, tiny_model

A, B, C, SPARE = map(rvf.binary, ("a", "b", "c", "spare"))
TIED = rvf.Model([rvf.minimize(A + B + 3 * SPARE), rvf.maximize(A + B - C)], [A + B <= 1])


@pytest.mark.parametrize("seed", range(2 * SEEDS))
def test_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr(auto, "_MOST_PARTS_TO_ENUMERATE", 64 * (seed % 2))
    model = tiny_model(seed, objectives=2 + seed % 3 // 2)
    result, oracle = rvf.solve(model, all_parts=True), Oracle(model)
    points = [p for p in probes(oracle, result.frontier, seed, 200) if oracle.is_nondominated(p)]
    attaining = {part for point in points for part in oracle.active(point[1:])}
    assert result.status != "partial" and {*result.efficient_parts} == attaining


@needs_corpus
@pytest.mark.parametrize("number", range(1, 11))
def test_published_counts(number):
    folder = CORPUS / "momilp_knapsacks"
    (path,) = folder.glob(f"instances/TOKP/10_alt*/*ins-{number}.lp")
    (published,) = folder.glob(f"results/TOKP/10_alt*/*ins-{number}_nds.csv")
    result = rvf.solve(model := rvf.read(path), all_parts=True)
    solutions = (dict(zip(model.integer_variables, p, strict=True)) for p in result.efficient_parts)
    rows = csv.DictReader(published.read_text().splitlines())
    points = (tuple(round(float(row[name])) for name in model.objective_names) for row in rows)
    assert sorted(map(model.image, solutions)) == sorted(points)


def test_too_many_parts_make_it_partial(monkeypatch):
    endless = rvf.Model([rvf.minimize(A), rvf.maximize(A)], [rvf.integer("n") >= A])
    assert rvf.solve(endless, all_parts=True).status == "partial"
    monkeypatch.setattr(solving, "MOST_PARTS", 2)
    result = rvf.solve(TIED, all_parts=True)
    assert (result.status, len(result.efficient_parts)) == ("partial", 2)
    monkeypatch.setattr(solving, "MOST_PARTS", 3)
    assert rvf.solve(TIED, all_parts=True).status == "complete"


def test_a_list_is_judged_with_its_ties(cli, tmp_path):
    (path,), stored, listed = (
        rvf.write(TIED, tmp_path / "m.lp"),
        tmp_path / "r.json",
        tmp_path / "p.csv",
    )
    run = cli("solve", path, "--all-parts", "-o", stored, "--json")
    assert run.json["efficient_parts"] == [[0, 0, 0, 0], [0, 1, 0, 0], [1, 0, 0, 0]]
    assert cli("check", stored, stored, "--kind", "parts").status == 0
    listed.write_text("a,b,spare,c\n0,0,0,0\n1,0,0,0\n1,0,1,0\n")
    assert cli("check", path, listed).status == 0
    for arguments in ([stored, listed], [path, listed, "--all-parts"]):
        findings = cli("check", *arguments, "--json").json["findings"]
        assert [(f["kind"], f["integer_part"]) for f in findings] == [
            ("dominated", [1, 0, 1, 0]),
            ("missing", [0, 1, 0, 0]),
        ]
    assert cli("check", path, listed, "--promise", "nondominated").status == 1
