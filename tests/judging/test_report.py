"""What a report says, on models whose every number can be worked out by eye."""

import html
import re
from dataclasses import replace
from fractions import Fraction

import pytest

import rvf_exact as rvf
from rvf_exact.judging.report import report_document
from rvf_exact.solving import result_of_parts
from tests.judging.test_check import staircase, three_points

MODEL = three_points()
TRUTH = rvf.solve(MODEL)
RIGHT = [(1, 2), (4, 3), (5, 9)]
FAULTY = [(1, 2), ("13/3", 3), (0, 9)]


def lines(truth, candidate, **options):
    return str(rvf.check(truth, candidate, indicators=False, **options)).split("\n")


def test_a_right_answer():
    assert lines(TRUTH, RIGHT, tol="1/3000") == [
        "OK: no fault.",
        "Judged: 3 points and 0 solutions.",
        "Keeps: all (the whole frontier).",
        "Tolerance: 0.000333 (as given).",
        "Additive ε-indicator: 0",
    ]


def test_each_kind_of_wrong_point():
    assert lines(TRUTH, FAULTY, tol=0) == [
        "FAULTS: 2 missing, 1 dominated, 1 unattainable.",
        "Judged: 3 points and 0 solutions.",
        "Tolerance: 0 (as given).",
        "missing: (5, 9), 5 from the candidate",
        "  solution: c = 1, others 0",
        "unattainable: (0, 9), 5 better than any solution",
        "missing: (4, 3), 1/3 ≈ 0.333333 from the candidate",
        "  solution: b = 1, others 0",
        "dominated: (13/3, 3), 1/3 ≈ 0.333333 from the frontier",
        "  dominated by (4, 3)",
        "  solution: b = 1, others 0",
        "Additive ε-indicator: 0",
    ]
    assert str(rvf.check(TRUTH, FAULTY)).endswith(
        "\nThese figures count the unattainable points too."
    )
    assert "These figures" not in str(rvf.check(TRUTH, FAULTY[:2]))


def test_the_json_and_the_notebook_say_the_same():
    report = rvf.check(TRUTH, [(1, 2), (4, 3), (6, 9)], tol=0, indicators=False)
    witness = {"distance": "1", "solution": {"a": "0", "b": "0", "c": "1"}}
    assert report_document(report) == {
        "ok": False,
        "promise": "all",
        "keeps": ["weak", "feasible"],
        "complete": True,
        "tolerance": ["0", "0"],
        "tolerance_reason": "as given",
        "notices": [],
        "epsilon": "1",
        "slips": [{"kind": "ties", "text": report.slips["ties"]}],
        "indicators": None,
        "judged": {"points": 3, "solutions": 0},
        "not_judged": [],
        "rests_on": None,
        "unjudged": 0,
        "undecided": 0,
        "findings": [
            {"kind": "missing", "point": ["5", "9"], "pieces": [[["5", "9"]]], **witness},
            {"kind": "dominated", "point": ["6", "9"], "pieces": [[["6", "9"]]], **witness}
            | {"dominated_by": ["5", "9"]},
        ],
    }
    head = "Report 1 missing, 1 dominated, under the promise all; judged 3 points"
    assert repr(report) == f"<{head}>"
    assert repr(report.findings[0]) == "<Finding missing: (5, 9), 1 from the candidate>"
    assert [*map(html.unescape, re.findall(">([^<]+)<", report._repr_html_()))] == [
        *(head, report.slips["ties"], "kind", "point", "distance"),
        *("missing", "(5, 9)", "1", "dominated", "(6, 9)", "1"),
    ]
    assert f"Likely cause: {report.slips['ties']}" in str(report).split("\n")


def test_only_the_four_worst_of_a_kind_are_printed():
    said = [line for line in lines(staircase(12), [(0, 12)], tol=0) if "missing" in line]
    assert said == [
        "FAULTS: 12 missing.",
        *(f"missing: ({k}, {12 - k}), {k} from the candidate" for k in (12, 11, 10, 9)),
        "and 8 more missing from (1, 11) to (8, 4)",
    ]


def test_the_pieces_of_a_finding_are_counted():
    x = rvf.continuous("x", upper=10)
    model = rvf.Model([rvf.minimize(x), rvf.minimize(10 - x)])
    said = lines(model, {"segments": [[(0, 10), (3, 7)], [(4, 6), (10, 0)]]}, tol=0)
    assert "Judged: 2 cells and 0 solutions." in said
    assert "  in 1 piece from (3, 7) to (4, 6)" in said
    assert "  one point, given 2 times" in lines(TRUTH, [*RIGHT, (9, 0), (9, 0)])


def test_a_list_of_parts():
    parts = [(1, 0, 0), (1, 0, 0), (0, 0, 1), (1, 1, 1)]
    assert lines(TRUTH, parts, kind="parts") == [
        "FAULTS: 1 missing, 1 unattainable.",
        "Judged: 4 parts and 0 solutions.",
        "Tolerance: 0 (parts are exact).",
        "unattainable: the integer part (1, 1, 1) is infeasible",
        "missing: (4, 3), 3 from the candidate",
        "  solution: b = 1, others 0",
        "The parts leave θ = 1.",
        "Redundant parts: (1, 0, 0)",
        "Additive ε-indicator: 1",
    ]
    document = report_document(rvf.check(TRUTH, parts, kind="parts"))
    assert (document["theta"], document["redundant"]) == ("1", ((1, 0, 0),))


def test_all_parts_must_be_just_the_efficient_ones():
    a, b = map(rvf.binary, "ab")
    model = rvf.Model([rvf.minimize(a + b), rvf.minimize(a + b)], [a + b >= 1])
    options = {"kind": "parts", "all_parts": True}
    assert rvf.check(model, [(0, 1), (1, 0)], **options).ok
    assert rvf.check(model, [(0, 1), (1, 1)], kind="parts").ok
    assert [line for line in lines(model, [(0, 1), (1, 1)], **options) if "integer" in line] == [
        "dominated: the integer part (1, 1) is not efficient, as at (2, 2)",
        "missing: the integer part (1, 0) attains (1, 1)",
    ]
    for wrong in ({"kind": "frontier"}, {"promise": "extreme"}):
        with pytest.raises(rvf.InputError, match="judges a list of integer parts"):
            rvf.check(model, [(0, 1)], **options | wrong)


def test_an_unfinished_check_says_what_it_left():
    report = rvf.check(MODEL, RIGHT[:2], promise="weak", time_limit=0)
    assert (report.ok, report.undecided, report.keeps) == (False, 2, ())
    assert repr(report) == "<Report undecided, under the promise weak; judged 0 of 2 points>"
    assert str(report).split("\n")[:4] == [
        "UNDECIDED: no fault is proved so far.",
        "Judged: 0 points and 0 solutions.",
        "Not judged: 2 points (undecided when the search was stopped).",
        "Promise: weak.",
    ]
    said = lines(rvf.solve(MODEL, method="enumerate", max_iterations=2), [(6, 1), (0, 99)], tol=0)
    assert said[0] == "FAULTS: at least 1 dominated, 1 unattainable."
    assert "The model was not solved to the end, so other points may be missing." in said


def test_another_solvers_word_convicts_nobody():
    lacking = replace(result_of_parts(MODEL, [(1, 0, 0), (0, 0, 1)]), method="cp-sat")
    agreeing = rvf.check(lacking, [(1, 2), (5, 9)])
    assert agreeing.ok and agreeing.rests_on == "CP-SAT" and "CP-SAT's word" in str(agreeing)
    with pytest.warns(rvf.InputWarning, match="CP-SAT's frontier is wrong"):
        report = rvf.check(lacking, RIGHT)
    assert report.ok and report.rests_on is None


def test_the_hypervolume_reaches_up_to_the_reference_point():
    figures = rvf.check(TRUTH, RIGHT[::2], reference_point=(7, 1)).indicators
    assert (figures.hypervolume, figures.frontier_hypervolume) == (4 * 1 + 2 * 8, 3 + 2 + 2 * 8)


@pytest.mark.parametrize(
    ("truth", "options", "message"),
    [
        ("m.lp", {}, "expected a Model or a Result, or a Function, not 'm.lp'"),
        (TRUTH, {"upto": 3}, "its own window"),
        (TRUTH, {"reference_point": [1]}, "the reference point"),
        (TRUTH, {"promise": "best"}, "one of all, supported, .*, not 'best'"),
        (TRUTH, {"only": "best"}, "not 'best'"),
        (TRUTH, {"promise": "all", "only": "weak"}, "give just one"),
        (TRUTH, {"rel_tol": Fraction(-1, 9)}, "cannot be negative"),
        (TRUTH, {"feasibility_tol": -1}, "cannot be negative"),
        (rvf.Model([rvf.maximize(rvf.continuous(n)) for n in "xy"]), {}, "improve without end"),
    ],
)
def test_what_cannot_be_checked_is_refused(truth, options, message):
    with pytest.raises(rvf.InputError, match=message):
        rvf.check(truth, RIGHT, **options)
