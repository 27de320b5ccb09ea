"""Files as they are really saved, cut short, or mangled."""

import contextlib
import gzip
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rvf_exact as rvf
from rvf_exact.formats import text as text_files
from rvf_exact.formats.answers.reading import parse_candidate
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import result_from
from rvf_exact.formats.files import model_text, parse_model
from rvf_exact.opening import candidate_from
from rvf_exact.solving import toolkit
from tests.support import SAMPLES, exact, example

x, y = rvf.continuous("x", -1, 2.5), rvf.continuous("y")
MODEL = rvf.Model(
    [rvf.minimize(x - y, "cost"), rvf.minimize(y, "risk")], [(x + 2 * y <= 4).named("cap")]
)
SUFFIXES = [".lp", ".mps", ".vlp", ".mof.json", ".json"]
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
lenient = pytest.mark.filterwarnings("ignore::rvf_exact.InputWarning")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_models_however_saved(suffix, tmp_path):
    text, path = model_text(MODEL, suffix), tmp_path / f"M{suffix.upper()}"
    for save in SAVINGS.values():
        path.write_bytes(save(text))
        assert rvf.read(path) == parse_model(text, suffix)


def test_a_legacy_code_page(tmp_path):
    (path := tmp_path / "m.lp").write_bytes("min\n coût – 2 größe\nend".encode("cp1252"))
    with pytest.warns(rvf.InputWarning, match="m.lp:2: .*Windows-1252"):
        assert rvf.read(path) == rvf.Model(
            [rvf.minimize(rvf.continuous("coût") - 2 * rvf.continuous("größe"))]
        )


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_truncated_model_is_never_read(suffix, tmp_path):
    text = model_text(MODEL, suffix).rstrip()
    for length in range(len(text)):
        with pytest.raises(rvf.InputError):
            parse_model(text[:length], suffix)
    (path := tmp_path / f"m{suffix}.gz").write_bytes(gzip.compress(text.encode())[:-4])
    with pytest.raises(rvf.InputError, match="truncated"):
        rvf.read(path)


def test_the_size_limit_counts_unpacked_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(text_files, "MAX_BYTES", 2**20)
    (path := tmp_path / "m.lp.gz").write_bytes(gzip.compress(b" " * 2**22))
    with pytest.raises(rvf.InputError, match="limit of 1 MiB"):
        rvf.read(path)


def test_a_failed_write_loses_nothing(tmp_path):
    (path := tmp_path / "kept").write_text("before")
    with pytest.raises(KeyboardInterrupt), text_files.replacing(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_text() == "before" and list(tmp_path.iterdir()) == [path]


def cells(text, model=MODEL):
    return [cell.vertices for cell in parse_candidate(text, "c.csv", model).cells]


@pytest.mark.parametrize(
    "text",
    [
        "cost,risk,connected\n-1.5,2,1\n3,0.25,0\n",
        "RISK , Cost,connected\n2,-3/2,True\n\n2.5e-1,3,\n",
        "Front of run 7\n\ncost;risk;connected\n-1,5;2;1\n;;\n3;0,25;0\n",
        "sep=;\ncost;risk;connected;\n−1,5;2;1;\n3;0,25;0;\n",
        ",cost,risk,connected\n0,-1.5,2.0,1.0\n1,3.0,0.25,0.0\n",
        '"cost" "risk" "connected"\n"1" -1.5 2 1\n"2" 3 0.25 0\n',
        "y,cost,risk,connected\n0,-1.5,2,1\n1,3,0.25,0\n",
        "-1.5 2\t1\n3\t0.25 0\n",
        "0,1,2\n-1.5,2,True\n3,0.25,False\n",
        "# cost risk connected\n  -1.5   2  1 \n 3 0.25 0 \n---\n0.4 CPU seconds",
        "-1,5 2 1\n3 0,25 0",
        "-1.5\t2\t1\t\n3\t0.25\t0\t\n",
        'cost,risk,connected\n"-1,5",2,1\n3,"0,25",0\n',
        "(-1.5, 2, 1)\n(3, 0.25, 0)\n",
        "[[[-1.5, 2], [3, 0.25]]]",
        '{"objectives": ["risk", "cost"], "cells": [{"vertices": [[2, "-3/2"], [0.25, 3]]}]}',
    ],
)
def test_one_segment_in_many_spellings(text):
    assert cells(text) == [(exact("3 1/4"), exact("-3/2 2"))]


@pytest.mark.parametrize("row", ['"1,047.5",2', "1.047,5;2", "1 047,5;2", "1'047.5,2"])
def test_thousands_separators_that_leave_no_doubt(row):
    assert cells(f"cost{row[-2]}risk\n{row}") == [(exact("2095/2 2"),)]


def test_a_constant_objective_may_be_left_out():
    model = rvf.Model([rvf.minimize(7, "fixed"), *MODEL.objectives])
    for text in ("1 5 1\n3 4 0\n", "cost,risk,connected\n1,5,1\n3,4,0\n", "7 1 5 1\n7 3 4 0"):
        assert cells(text, model) == [((7, 3, 4), (7, 1, 5))]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cost,risk\n1,2\n3", "c.csv:3: .*truncated"),
        ("cost,risk,connected\n1,2,1\n", "c.csv:2: .*connected to nothing"),
        ("cost,risk\n1,2\n3,\n", "c.csv:3: a number is missing"),
        ("cost,risk\n1,2\n#N/A,4\n", "c.csv:3: '#N/A' is not a number"),
        ("1,abc\n3,4\n", "c.csv:1: 'abc' is not a number"),
        ("cost,risk\n1,5,2,5\n", "c.csv:2: this row has 4 columns"),
        ('cost,risk\n"1,234",5\n', "c.csv:2: .*thousands separator"),
        ("cost;risk\n1,5;1.234\n", "thousands separator"),
        ("cost,cost,risk\n1,2,3\n", "two columns are named"),
        ("risk,other\n1,2\n", "no column is named 'cost'"),
        (",1,2\n1,5,\n2,7,\n", "expected a column for each"),
        ("0 5 1\n1 4 0\n", "add a header"),
        ("cost,risk\n1,nan\n", "'nan' is not a number"),
    ],
)
def test_doubtful_candidates_are_refused(text, message):
    with pytest.raises(rvf.InputError, match=message):
        cells(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cost,risk,conected\n1,2,0\n", "'conected' is ignored"),
        ("status,cost,risk\nok,1,2\n", "c.csv:1: the column 'status' is ignored"),
        ('{"points": [[1, 2]], "seconds": 3}', "the key 'seconds' is ignored"),
        ('[{"cost": 1, "risk": 2, "gap": 0}]', "the key 'gap' is ignored"),
        ('{"objectives": ["a", "b"], "points": [[1, 2]]}', "go by order"),
        ("1,2\n---\n3,4\n", "c.csv:3: .*left out"),
    ],
)
def test_what_is_left_out_is_named(text, message):
    with pytest.warns(rvf.InputWarning, match=message):
        assert cells(text) == [((1, 2),)]


def test_names_stay_text_in_a_spreadsheet():
    model = rvf.Model([rvf.minimize(x, "=1+1"), rvf.maximize(x, "@a")])
    text = frontier_csv(model, rvf.solve(model).frontier)
    assert text.startswith("'=1+1,'@a,") and cells(text, model) == [
        ((-1, -1), (Fraction(5, 2),) * 2)
    ]


PIECES = [
    "",
    " ",
    "\n",
    "0",
    "-",
    "1e9",
    "inf",
    "-inf",
    "nan",
    "[]",
    "{}",
    "null",
    '"',
    ",",
    ":",
    "x",
    "=",
    "²",
    "1/0",
    "true",
    "\\",
    "e",
]


@st.composite
def mangled(draw, text):
    tokens = re.findall(r"\w+|\s+|.", text)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(tokens) - 1))
        new = draw(st.sampled_from(PIECES) | st.sampled_from(tokens) | st.text(max_size=3))
        tokens[start : start + draw(st.integers(0, 3))] = [new]
    return "".join(tokens)


@lenient
@pytest.mark.parametrize(
    "path", [*sorted(SAMPLES.glob("fuzz*")), SAMPLES / "result-1.json"], ids=lambda p: p.name
)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_only_our_own_error_comes_out(path, data):
    text = data.draw(mangled(path.read_text(encoding="utf-8")))
    with contextlib.suppress(rvf.InputError):
        if "candidate" in path.name:
            kind = data.draw(st.sampled_from([None, "parts", "values"]))
            assert parse_candidate(text, path.name, example(1), kind).kind == kind or kind is None
        elif not isinstance(found := parse_model(text, path.name), rvf.Model):
            assert isinstance(result_from(found, toolkit), rvf.Result)


@given(
    st.recursive(
        st.none() | st.floats() | st.text(max_size=2),
        lambda inner: (
            st.lists(inner, max_size=3)
            | st.dictionaries(
                st.sampled_from(["points", "vertices", "constraints", "values", "zeta"]), inner
            )
        ),
    )
)
def test_any_python_data_is_a_candidate_or_our_error(data):
    with contextlib.suppress(rvf.InputError):
        assert candidate_from([data], MODEL).kind == "frontier"
