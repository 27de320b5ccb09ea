"""Each model of a folder gets the report on its own candidate, or the reason for none."""

import gzip

import pytest

import rvf_exact as rvf
from tests.judging.test_check import three_points

RIGHT = "1,2\n4,3\n5,9\n"


def written(folder, files):
    """A file without a text gets the model."""
    folder.mkdir(exist_ok=True)
    for name, text in files.items():
        if text is None:
            rvf.write(three_points(), folder / name)
        else:
            (folder / name).write_text(text)
    return folder


def test_each_model_is_judged_alone(tmp_path):
    models = dict.fromkeys(["right.lp", "short.lp", "absent.lp", "warned.lp"])
    answers = {"right.csv": RIGHT, "short.csv": "1,2\n5,9\n", "right.values.csv": "0,0\n"}
    answers["warned.csv"] = "cost,gain,seconds\n1,2,0\n4,3,0\n5,9,0\n"
    others = dict.fromkeys(["manifest.json", "right.result.json"], "{}")
    absent, right, short, warned = rvf.check_folder(written(tmp_path, models | answers | others))
    assert (absent.name, absent.report) == ("absent", None)
    assert absent.error == f"{tmp_path}: there is no candidate file such as absent.csv"
    assert right.report.ok and (right.error, right.warnings) == (None, ())
    assert [finding.point for finding in short.report.findings] == [(4, 3)]
    assert right.report.indicators is None and short.report.indicators.hypervolume_ratio < 1
    assert warned.report.ok and ["seconds" in text for text in warned.warnings] == [True]


def test_candidates_in_a_folder_of_their_own_and_options(tmp_path):
    models = written(tmp_path / "models", {"a.lp": None, "b.lp": None, "a.csv": RIGHT})
    answers = written(tmp_path / "answers", {"a.json": "[[1, 2]]"})
    (answers / "b.CSV.gz").write_bytes(gzip.compress(RIGHT.encode()))
    assert [each.report.ok for each in rvf.check_folder(models, answers)] == [False, True]
    a, b = rvf.check_folder(models, answers, promise="nondominated", indicators=True)
    assert a.report.ok and b.report.indicators.hypervolume_ratio == 1
    with pytest.raises(rvf.InputError, match="no model in this folder"):
        rvf.check_folder(written(tmp_path / "empty", {}))
    with pytest.raises(rvf.InputError, match="not a folder"):
        rvf.check_folder(models, models / "a.csv")


def test_the_records_of_a_fault_are_no_models(tmp_path):
    written(tmp_path, {"model.lp": None, "report.json": "{}"})
    assert [each.name for each in rvf.check_folder(tmp_path)] == ["model", "report"]
    written(tmp_path, {"truth.json": "{}"})
    assert [each.name for each in rvf.check_folder(tmp_path)] == ["model"]
