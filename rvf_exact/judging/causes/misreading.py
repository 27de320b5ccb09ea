"""Whether an answer is right for a model that differs in one way. Small models are solved again."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction

from rvf_exact.errors import quoted
from rvf_exact.formats.answers.candidate import Candidate
from rvf_exact.judging.comparison import Judge
from rvf_exact.judging.report import Report
from rvf_exact.model.expression import Constraint, Variable
from rvf_exact.model.model import Model, with_variables
from rvf_exact.solving import solved_within

_MOST_VARIABLES, _MOST_CELLS, _MOST_SOLVES, _MOST_STEPS = 16, 150, 24, 300
_ZERO = Fraction(0)

_Change = tuple[str, str, Model]


def _all_alike(model: Model) -> Iterator[_Change]:
    """What a reader does to every bound or row of one kind."""

    def variables(key: str, text: str, change: Callable[[Variable], Variable]) -> _Change:
        return key, text, with_variables(model, [*map(change, model.variables)])

    def rows(text: str, is_of_kind: Callable[[Constraint], bool], side: str) -> _Change:
        changed = (_without(r, side) if is_of_kind(r) else r for r in model.constraints)
        return "row", text, Model(model.objectives, changed, model.variables)

    def from_zero(text: str, is_lost: Callable[[Fraction | None], bool]) -> _Change:
        text = f"{text} lower bounds were 0."
        return variables(
            "bound", text, lambda v: replace(v, lower=_ZERO) if is_lost(v.lower) else v
        )

    yield from_zero("negative", lambda lower: lower is not None and lower < 0)
    yield from_zero("missing", lambda lower: lower is None)
    yield from_zero("negative and missing", lambda lower: lower is None or lower < 0)
    yield from_zero("all", lambda lower: True)
    yield variables(
        "bound",
        "integer variables were binary.",
        lambda v: replace(v, lower=_ZERO, upper=_ZERO + 1) if v.integer else v,
    )
    yield variables(
        "integrality",
        "integer variables were continuous.",
        lambda v: replace(v, integer=False),
    )
    for side in ("lower", "upper"):
        yield rows(
            f"ranged rows had no {side} side.",
            lambda r: None is not r.lower != r.upper is not None,
            side,
        )
        yield rows(f"equations had no {side} side.", lambda r: r.lower == r.upper, side)


def _without(row: Constraint, side: str) -> Constraint:
    return replace(row, lower=None) if side == "lower" else replace(row, upper=None)


def _one_lost(model: Model) -> Iterator[_Change]:
    goals, rows, variables = model.objectives, model.constraints, model.variables
    for i, row in enumerate(rows):
        yield (
            "row",
            f"the row {quoted(row.name)} were lost.",
            Model(goals, rows[:i] + rows[i + 1 :], variables),
        )
    for j, v in enumerate(variables):
        looser = with_variables(
            model, [*variables[:j], replace(v, upper=None), *variables[j + 1 :]]
        )
        yield "bound", f"the upper bound of {quoted(v.name)} were lost.", looser


def misreadings(judge: Judge, candidate: Candidate, report: Report) -> Iterator[tuple[str, str]]:
    model = judge.result.model
    size = max(len(judge.truth.cells), len(candidate.cells)) * (len(model.objectives) - 1)
    if len(model.variables) > _MOST_VARIABLES or size > _MOST_CELLS or judge.result.upto:
        return

    def fits(other: Model) -> bool:
        result = solved_within(other, steps=_MOST_STEPS, parts=3 * _MOST_CELLS)
        if result is None or result.status == "unbounded":
            return False
        return Judge.of(result, judge.tolerance).keeps(candidate, report.promise)

    is_beyond = any(finding.kind == "unattainable" for finding in report.findings)
    if not is_beyond and report.promise not in ("all", "supported", "extreme", "lexicographic"):
        return  # nearly any tighter model would fit
    tried = {model}
    for changes in (_all_alike(model), _one_lost(model) if is_beyond else ()):
        found = dict[str, list[str]]()
        for key, text, other in changes:
            if other not in tried and len(tried) <= _MOST_SOLVES:
                tried.add(other)
                if fits(other):
                    found.setdefault(key, []).append(text)
        for key, texts in found.items():
            yield (
                key,
                f"the answer would be right if {texts[0]}"
                if len(texts) == 1
                else f"a {key} is misread.",
            )
        if found:
            return
