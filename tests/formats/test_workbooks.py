"""Candidates and tables in .xlsx."""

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
    with pytest.warns(rvf.InputWarning, match="only the sheet"), pytest.raises(rvf.InputError) as e:
        rvf.check(model, path)
    assert (e.value.line, e.value.cause) == (3, "a number is missing")


def test_columns_are_as_wide_as_their_names(cli, tmp_path):
    cli("solve", FAULTS / "long_names.lp", "--table", tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert all(sheet.column_dimensions[c.column_letter].width > len(c.value) for c in sheet[1])
