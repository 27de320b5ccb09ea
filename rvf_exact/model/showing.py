"""A whole model as Python that builds it again, and as a table for notebooks."""

import html
import keyword
from collections.abc import Iterator, Sequence
from fractions import Fraction

from rvf_exact.geometry.rational import counted
from rvf_exact.model.expression import Constraint, Objective, Terms, Variable
from rvf_exact.model.notation import (
    inert,
    number_code,
    relation_code,
    relation_html,
    rows_html,
    sum_code,
    sum_html,
)

_MOST_TERMS_AS_CODE, _WIDTH = 2000, 96
_TAKEN = {
    "Model",
    "Expression",
    "between",
    "binary",
    "continuous",
    "integer",
    "maximize",
    "minimize",
    "rvf",
}


def _symbols(variables: Sequence[Variable]) -> dict[Variable, str]:
    """A variable's own name, if Python can take it."""
    names, symbols = {variable.name for variable in variables}, {}
    for j, variable in enumerate(variables):
        symbol = name = variable.name
        if (
            not (name.isidentifier() and name.isascii())
            or keyword.iskeyword(name)
            or name in _TAKEN
            or name[:2] == "__"
        ):
            symbol = f"v{j}"
            while symbol in names:
                symbol += "_"
        symbols[variable] = symbol
    return symbols


def _declaration(variable: Variable) -> str:
    if variable.integer and variable.lower == 0 and variable.upper == 1:
        return f"binary({variable.name!r})"
    ends = [number_code(variable.lower), number_code(variable.upper)]
    ends = [] if ends == ["0", "None"] else ends[:1] if variable.upper is None else ends
    arguments = ", ".join([repr(variable.name), *ends])
    return f"{'integer' if variable.integer else 'continuous'}({arguments})"


def model_code(
    goals: Sequence[Objective], rows: Sequence[Constraint], variables: Sequence[Variable]
) -> str:
    """One expression, for use after ``from rvf_exact import *``. A large model gets a summary."""
    holders: tuple[Objective | Constraint, ...] = (*goals, *rows)
    if len(variables) + sum(len(each.terms) + 1 for each in holders) > _MOST_TERMS_AS_CODE:
        return f"<Model: {_summary(goals, rows, variables)}>"
    symbols = _symbols(variables)

    def spelled(terms: Terms) -> list[tuple[str, Fraction]]:
        return [(symbols[variable], a) for variable, a in terms]

    def objective(k: int, goal: Objective) -> str:
        name = f", {goal.name!r}" * (goal.name != f"f{k}")
        return f"{goal.sense}imize({sum_code(spelled(goal.terms), goal.constant)}{name})"

    def constraint(i: int, row: Constraint) -> str:
        code = relation_code(
            sum_code(spelled(row.terms)) if row.terms else "Expression()", row.lower, row.upper
        )
        code = code if row.name == f"c{i}" or code.startswith("between(") else f"({code})"
        return code + f".named({row.name!r})" * (row.name != f"c{i}")

    lists = {
        "variables": [f"{symbols[variable]} := {_declaration(variable)}" for variable in variables],
        "objectives": [objective(k, goal) for k, goal in enumerate(goals)],
        "constraints": [constraint(i, row) for i, row in enumerate(rows)],
    }
    return "\n".join(
        ["Model(", *(line for pair in lists.items() for line in _argument(*pair)), ")"]
    )


def _argument(name: str, items: Sequence[str]) -> Iterator[str]:
    if len(line := f"    {name}=[{', '.join(items)}],") <= _WIDTH:
        yield from [line] * bool(items)
        return
    yield f"    {name}=["
    lines = [""]
    for item in items:
        if lines[-1] and (name != "variables" or len(lines[-1] + item) > _WIDTH - 10):
            lines.append("")
        lines[-1] += f" {item},"
    yield from (f"       {line}" for line in lines)
    yield "    ],"


def _summary(
    goals: Sequence[Objective], rows: Sequence[Constraint], variables: Sequence[Variable]
) -> str:
    counts = (
        counted(len(goals), "objective"),
        counted(len(rows), "row"),
        counted(len(variables), "variable"),
    )
    return (
        f"{', '.join(counts)}, {sum(variable.integer for variable in variables):,} of them integer"
    )


def model_html(
    goals: Sequence[Objective], rows: Sequence[Constraint], variables: Sequence[Variable]
) -> str:
    def bounds(v: Variable) -> tuple[str, str]:
        return "integer" if v.integer else "continuous", relation_html(
            f"<i>{html.escape(v.name)}</i>", v.lower, v.upper
        )

    tables = (
        rows_html(
            ((f"{g.sense} {html.escape(g.name)}", sum_html(g._named, g.constant)) for g in goals),
            len(goals),
        ),
        rows_html(
            (
                (html.escape(r.name), relation_html(sum_html(r._named), r.lower, r.upper))
                for r in rows
            ),
            len(rows),
        ),
        rows_html(map(bounds, variables), len(variables)),
    )
    return inert(f"<p>Model: {_summary(goals, rows, variables)}</p>{''.join(tables)}")
