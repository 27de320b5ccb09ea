"""A result's claims as an SMT-LIB script, so that a solver which is not ours can confirm them.

Where a claim says that something exists, the script gives it as an affine function of the point,
on each simplex of a cell. The solver checks those functions too, so nothing rests on them.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil

from flint import fmpq_mat

from rvf_exact.errors import InputError
from rvf_exact.formats.text import PathLike, write_text
from rvf_exact.functions.frontier import FrontierCell
from rvf_exact.functions.result import Result, require_bounded, require_fitting_status, slicer_of
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import (
    IntegerVector,
    Vector,
    affine,
    exact,
    exact_text,
    fraction,
    signed,
    unit,
)
from rvf_exact.geometry.simplices import simplicial_cones
from rvf_exact.model.expression import Constraint, Terms
from rvf_exact.model.problem import window_rows
from rvf_exact.run import Slicer

_HEAD = """\
; Is this the exact efficient frontier of this model? If so, and only then, the answer is unsat.
; Run it with z3 FILE or cvc5 FILE. After sat, (get-model) shows which fault is true, and where.
(set-option :produce-models true)
(set-logic QF_LIRA)"""


def write_smt(result: Result, path: PathLike) -> None:
    """Write an SMT-LIB script that is unsatisfiable if and only if a result's frontier is right.

    >>> import rvf_exact as rvf
    >>> from pathlib import Path
    >>> rvf.write_smt(rvf.solve(rvf.paper_example(1)), "claims.smt2")
    >>> Path("claims.smt2").read_text().split()[-1]
    '(check-sat)'
    """
    write_text(path, smt_text(result))


def smt_text(result: Result) -> str:
    if result.status != "complete":  # the script speaks only of the cells
        require_fitting_status(result)
    if require_bounded(result, "a script").status == "partial":
        raise InputError("a partial result claims no frontier, so it has no script")
    return "\n".join([_HEAD, *_model(result), *_frontier(result), *_faults(result), ""])


def _number(value: Fraction | int) -> str:
    top, _, bottom = exact_text(value).lstrip("-").partition("/")
    size = f"(/ {top}.0 {bottom}.0)" if bottom else f"{top}.0"
    return f"(- {size})" if value < 0 else size


def _call(name: str, arguments: Iterable[str], nothing: str = "") -> str:
    """``nothing`` is the value of a sum, an and or an or that has no arguments."""
    words = [*arguments]
    if not words or (nothing and len(words) == 1):
        return words[0] if words else nothing or name
    return f"({name} {' '.join(words)})"


def _linear(terms: Iterable[tuple[str, Fraction | int]], constant: Fraction | int = 0) -> str:
    words = [x if a == 1 else f"(* {_number(a)} {x})" for x, a in terms if a]
    return _call("+", words + [_number(constant)] * bool(constant), "0.0")


def _define(name: str, parameters: Sequence[str], body: str, sort: str = "Bool") -> str:
    return f"(define-fun {name} ({' '.join(f'({p} Real)' for p in parameters)}) {sort} {body})"


def _symbols(letter: str, count: int) -> list[str]:
    return [f"{letter}{k}" for k in range(count)]


def _model(result: Result) -> Iterator[str]:
    """Names occur only in comments, as JSON strings in ASCII."""
    model, size = result.model, len(result.model.objectives)
    own = dict(zip(model.variables, v := _symbols("v", len(model.variables)), strict=True))
    p, q = _symbols("p", size), _symbols("q", size)

    def linear(terms: Terms, constant: Fraction | int = 0) -> str:
        return _linear(((own[variable], a) for variable, a in terms), constant)

    yield "\n; The model. x is any solution, and y any point of the objectives."
    for j, variable in enumerate(model.variables):
        sort = "Int" if variable.integer else "Real"
        yield f"(declare-const x{j} {sort}) ; {json.dumps(variable.name)}"
        lower, upper = variable.lower, variable.upper
        # cvc5 can branch without end if it has no bounds. Empty ones would make anything unsat.
        if variable.integer and lower is not None and upper is not None and ceil(lower) <= upper:
            yield f"(assert (<= {_number(lower)} (to_real x{j}) {_number(upper)}))"
    for k, goal in enumerate(model.objectives):
        yield f"(declare-const y{k} Real) ; {goal.sense} {json.dumps(goal.name)}"
        yield _define(f"f{k}", v, linear(goal.terms, goal.constant), "Real")
    bounds = (Constraint(((x, Fraction(1)),), x.lower, x.upper) for x in model.variables)
    rows = [
        f"\n  ({relation} {linear(row.terms)} {_number(side)})"
        for row in (*model.constraints, *window_rows(model, result.upto or ()), *bounds)
        for relation, side in ((">=", row.lower), ("<=", row.upper))
        if side is not None
    ]
    yield _define("feasible", v, _call("and", rows, "true"))
    yield "; v gives the point y; p is no worse than q; p is also better in some objective."
    images = (f"(= y{k} {_call(f'f{k}', v)})" for k in range(size))
    yield _define("gives", v, _call("and", [_call("feasible", v), *images]))
    better = [f"({'<' if sign > 0 else '>'}= p{k} q{k})" for k, sign in enumerate(model.signs)]
    yield _define("matches", p + q, _call("and", better, "true"))
    yield _define(
        "dominates", p + q, f"(and {_call('matches', p + q)} (not {_call('matches', q + p)}))"
    )


def _map(generators: Sequence[IntegerVector], images: Sequence[Vector]) -> list[str]:
    """An affine function of y that takes each point to its image, and is level along each ray."""
    rows = [
        [*map(exact, g), *(exact(g[-1] * a) for a in image)]
        for g, image in zip(generators, images, strict=True)
    ]
    size = len(generators[0])
    # With the constant first, a point needs no y.
    solved, rank = fmpq_mat([[row[size - 1], *row[: size - 1], *row[size:]] for row in rows]).rref()
    pivots = [
        (next(k for k, a in enumerate(row) if a), row[size:]) for row in solved.tolist()[:rank]
    ]
    return [
        _linear(
            ((f"y{k - 1}", fraction(row[j])) for k, row in pivots[1:]), fraction(pivots[0][1][j])
        )
        for j in range(len(images[0]))
    ]


def _solution(result: Result, slicer: Slicer, cell: FrontierCell, vertex: Vector) -> Vector:
    """If the result is wrong there may be none, and the script then shows that."""
    model = result.model
    found = slicer.solution(cell.integer_part, signed(model.signs, vertex)) or {}
    whole = dict(zip(model.integer_variables, cell.integer_part, strict=True))
    return tuple(Fraction(whole.get(v.name, found.get(v.name, 0))) for v in model.variables)


def _frontier(result: Result) -> Iterator[str]:
    signs, slicer = result.model.signs, slicer_of(result)
    p, y = _symbols("p", size := len(signs)), _symbols("y", size)
    yield "\n; The cells. attained: a solution, with the cell's part, gives y. reached: a point of"
    yield "; the cell's closure is no worse than y. beaten: such a point dominates y."
    for i, cell in enumerate(result.frontier):
        yield f"; cell {i}, of the integer part ({', '.join(map(exact_text, cell.integer_part))})"
        rows = [
            (c.relation, _linear(zip(p, c.coefficients, strict=True)), _number(c.rhs))
            for c in cell.constraints
        ]
        yield _define(f"cell{i}", p, _call("and", (f"({r} {a} {b})" for r, a, b in rows), "true"))
        closed = (f"({'=' if r == '=' else '<='} {a} {b})" for r, a, b in rows)
        yield _define(f"closure{i}", p, _call("and", closed, "true"))
        solutions = {g: _solution(result, slicer, cell, affine(g)) for g in cell.closure.points}
        ways = (_call("gives", _map(s, [solutions[g] for g in s])) for s in simplicial_cones(cell))
        yield _define(f"attained{i}", [], _call("or", ways, "false"))
        worse = Cell.hull(
            size, cell.vertices, [unit(size, k, sign) for k, sign in enumerate(signs)]
        )
        below = [
            _map(s, [affine(g) if g[-1] else (Fraction(0),) * size for g in s])
            for s in simplicial_cones(worse)
        ]
        for name, relation in (("reached", "matches"), ("beaten", "dominates")):
            ways = (f"(and {_call(f'closure{i}', z)} {_call(relation, z + y)})" for z in below)
            yield _define(f"{name}{i}", [], _call("or", ways, "false"))


def _faults(result: Result) -> Iterator[str]:
    cells, model = range(len(result.frontier)), result.model
    x = [f"(to_real x{j})" if v.integer else f"x{j}" for j, v in enumerate(model.variables)]
    y = _symbols("y", len(model.signs))
    image = [_call(f"f{k}", x) for k in range(len(y))]

    def some(template: str) -> str:
        return _call("or", (template.format(i=i, y=" ".join(y)) for i in cells), "false")

    held = some("(cell{i} {y})")
    counts = _call("+", (f"(ite {_call(f'cell{i}', y)} 1.0 0.0)" for i in cells), "0.0")
    inside = (
        _call(f"cell{i}", map(_number, c.interior_point())) for i, c in enumerate(result.frontier)
    )
    faults = {
        "unattained": (
            "A point of a cell, or an open end, has no solution.",
            some("(and (closure{i} {y}) (not attained{i}))"),
        ),
        "dominated": (
            "A solution dominates a point of a cell.",
            f"(and {held} {_call('feasible', x)} {_call('dominates', image + y)})",
        ),
        "uncovered": (
            "No cell reaches a solution's point.",
            f"(and {_call('gives', x)} (not {some('reached{i}')}))",
        ),
        "wrongly-open": (
            "An end that no cell holds is not dominated.",
            f"(and {some('(closure{i} {y})')} (not {held}) (not {some('beaten{i}')}))",
        ),
        "malformed": (
            "Two cells share a point, or one is empty.",
            f"(or (> {counts} 1.0) (not {_call('and', inside, 'true')}))",
        ),
    }
    yield "\n; The faults that the result could have."
    for name, (meaning, body) in faults.items():
        yield from (f"(declare-const {name} Bool) ; {meaning}", f"(assert (=> {name} {body}))")
    yield from (f"(assert {_call('or', faults)})", "(check-sat)")
