"""Candidates and tables in .xlsx."""

import resource
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

import rvf_exact as rvf
from rvf_exact.formats.answers import workbook
from tests.support import EXAMPLES, FAULTS, example


def test_a_workbook_is_read_like_its_rows():
    model = rvf.read(FAULTS / "grid_sample.lp")
    assert rvf.check(model, FAULTS / "points.xlsx") == rvf.check(model, [(20, 40), (50, 10)])


@pytest.mark.parametrize("exact", [False, True])
def test_a_table_goes_there_and_back(exact, cli, tmp_path):
    paths = tmp_path / "a.xlsx", tmp_path / "b.xlsx"
    for path in paths:
        assert cli("solve", EXAMPLES / "example1.lp", "--table", path, *["--exact"] * exact).out
    assert paths[0].read_bytes() == paths[1].read_bytes()
    result = rvf.solve(example(1))
    assert rvf.check(result, paths[0], tol=0 if exact else None).ok
    if not exact:
        frames = pd.read_excel(paths[0]), pd.DataFrame(result.table())
        pd.testing.assert_frame_equal(*frames, check_dtype=False)


def test_names_and_long_numbers_stay_text(tmp_path):
    names = "=1+1", "#N/A", "a\x07b"
    x = rvf.binary(names[2])
    model = rvf.Model([rvf.minimize(x + 10**18, names[0]), rvf.maximize(x, names[1])])
    rvf.write_table(rvf.solve(model), path := tmp_path / "t.xlsx")
    header, *rows = openpyxl.load_workbook(path).active.rows
    titles = *names[:2], "part", r"a\x07b"
    assert [(c.value, c.data_type) for c in header] == [(title, "s") for title in titles]
    assert {row[0].value for row in rows} == {str(10**18), str(10**18 + 1)}
    assert rvf.check(model, path, tol=0).ok


def test_bad_workbooks_are_refused_with_their_cause(tmp_path):
    model, path = rvf.read(FAULTS / "grid_sample.lp"), tmp_path / "c.xlsx"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(workbook.MAX_BYTES + 1))
    with pytest.raises(rvf.InputError, match="limit of 32 MiB"):
        rvf.check(model, path)
    path.write_bytes((FAULTS / "points.xlsx").read_bytes()[:900])
    with pytest.raises(rvf.InputError, match=r"c\.xlsx: .*damaged"):
        rvf.check(model, path)
    book = openpyxl.Workbook()
    for row in (["cost", "co2"], [20, 40], [50, "=5+5"]):
        book.active.append(row)
    book.create_sheet("notes").append(["run 2"])
    book.save(path)
    with pytest.raises(rvf.InputError, match=r"xlsx:3: a formula has no saved.*'Sheet'.*'notes'"):
        rvf.check(model, path)


def test_a_row_of_formulas_without_values_is_named(tmp_path):
    model, path = rvf.read(FAULTS / "grid_sample.lp"), tmp_path / "c.xlsx"
    for position in range(1, 4):
        book, rows = openpyxl.Workbook(), [["cost", "co2"], [20, 40], [50, 10]]
        for row in (*rows[:position], ["=1+4", "=1+4"], *rows[position:]):
            book.active.append(row)
        book.save(path)
        with pytest.raises(rvf.InputError, match=rf"xlsx:{position + 1}: a formula has no saved"):
            rvf.check(model, path)


def test_the_data_may_be_on_a_later_sheet(tmp_path):
    model, book = rvf.read(FAULTS / "grid_sample.lp"), openpyxl.Workbook()
    sheets = {
        "about": [["Run of Tuesday"]],
        "settings": [["seed", "threads"], [7, 4]],
        "points": [["cost", "co2"], [20, 40], [50, 10]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "c.xlsx")
    with pytest.warns(rvf.InputWarning, match="'points' is read, and not 'about', 'settings'"):
        assert rvf.check(model, path) == rvf.check(model, [(20, 40), (50, 10)])


def test_a_name_that_xml_cannot_hold(tmp_path):
    x = rvf.binary("a\uffffb\ufffe")
    model = rvf.Model([rvf.minimize(x), rvf.maximize(x)])
    rvf.write_table(rvf.solve(model), path := tmp_path / "t.xlsx")
    assert rvf.check(model, path).judged == {"points": 2, "solutions": 2}


@pytest.mark.parametrize("room", [0, 600, 3000])
def test_a_full_disk_is_an_error_without_a_traceback(room, tmp_path):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    command = sys.executable, "-B", "-m", "rvf_exact", "solve", FAULTS / "lots12.lp"
    options = {"preexec_fn": fill_the_disk, "capture_output": True, "text": True}
    run = subprocess.run([*command, "--table", tmp_path / "t.xlsx"], **options)
    assert run.returncode == 2 and "cannot write it" in run.stderr and "Traceback" not in run.stderr
    assert run.stdout.startswith("Complete") and not any(tmp_path.iterdir())


def test_columns_are_as_wide_as_their_names(cli, tmp_path):
    cli("solve", FAULTS / "long_names.lp", "--table", tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert all(sheet.column_dimensions[c.column_letter].width > len(c.value) for c in sheet[1])
