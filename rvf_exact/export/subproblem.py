"""The paper's bilinear subproblem, written out for SymPy or for a global solver."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.export.symbolic import number
from rvf_exact.formats.models.exact_decimals import one_sided, scaled_row, with_decimals, with_names
from rvf_exact.formats.models.lp_writer import plain_lp_text, term
from rvf_exact.formats.models.names import is_lp_name
from rvf_exact.geometry.rational import Number, counted, rational
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model, Part, distinct_names
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.model.standard import StandardForm
from rvf_exact.run import Control
from rvf_exact.solving import solve_until

_ONE = Fraction(1)


@dataclass(frozen=True)
class Subproblem:
    """The paper's bilinear subproblem, as data for another solver.

    Maximise θ over x, ζ = C x, and one (u, v) in P_D for each known part. Objectives are in
    minimised form. ``linear`` holds all but the bilinear terms: each entry (row, u, ζ) of
    ``products`` subtracts u·ζ from that row, by position.

    >>> import rvf_exact as rvf
    >>> rvf.subproblem(rvf.paper_example(1), 2).known
    ((0, 0), (1, 0))
    """

    known: tuple[Part, ...]
    linear: Model
    products: tuple[tuple[int, int, int], ...]

    def to_sympy(self) -> tuple[Any, list[Any]]:
        """The symbol θ, to be maximised, and the list of constraints and bounds."""
        import sympy

        variables = self.linear.variables
        symbols = {v: sympy.Symbol(v.name, real=True, integer=v.integer or None) for v in variables}
        sides = [
            sum((number(a) * symbols[v] for v, a in row.terms), number(0))
            for row in self.linear.constraints
        ]
        for row, u, zeta in self.products:
            sides[row] -= symbols[variables[u]] * symbols[variables[zeta]]
        limited: list[Constraint | Variable] = [*self.linear.constraints, *variables]
        relations = []
        for side, item in zip([*sides, *symbols.values()], limited, strict=True):
            if item.lower is not None and item.lower == item.upper:
                relations.append(sympy.Eq(side, number(item.lower)))
                continue
            relations += [] if item.lower is None else [side >= number(item.lower)]
            relations += [] if item.upper is None else [side <= number(item.upper)]
        return symbols[self.linear.objectives[0].terms[0][0]], relations

    def lp_text(self) -> str:
        """An LP file with quadratic rows, as SCIP, Gurobi and CPLEX read it."""
        model = with_decimals(self.linear)
        model = with_names(Model(model.objectives, one_sided(model), model.variables), is_lp_name)
        products: dict[str, list[str]] = {}
        for row, u, zeta in self.products:
            original = self.linear.constraints[row]
            factor = scaled_row(original).terms[0][1] / original.terms[0][1]
            product = f"{model.variables[u].name} * {model.variables[zeta].name}"
            products.setdefault(model.constraints[row].name, []).append(term(-factor, product))
        return plain_lp_text(model, products)


def subproblem(
    model: Model,
    iteration: int,
    *,
    upper_bound: Number | None = None,
    upto: Number | Iterable[Number] | None = None,
) -> Subproblem:
    """The subproblem that the RVF Algorithm faces when it knows ``iteration`` parts.

    >>> import rvf_exact as rvf
    >>> len(rvf.subproblem(rvf.paper_example(1), iteration=3).products)
    3
    """
    if iteration < 0:
        raise InputError("the iteration cannot be negative")
    problem = Problem.of(model, upto)
    cap = None if upper_bound is None else model.signs[0] * rational(upper_bound)
    run = solve_until(problem, "cutting-plane", Control(iteration + 1, upper_bound=cap))
    known = [step.integer_part for step in run.trace[:iteration] if step.integer_part is not None]
    if run.upper_bound is None:
        raise InputError(f"there is no subproblem: the result is {run.status}")
    if len(known) < iteration:
        raise InputError(f"the algorithm has found only {counted(len(known), 'part')} when it ends")
    return formulate(problem, known, model.signs[0] * run.upper_bound)


def formulate(problem: Problem, known: Sequence[Part], upper_bound: Fraction) -> Subproblem:
    form, model = StandardForm.of(problem), problem.model
    size, count = len(problem.objectives) - 1, len(form.rhs)
    wanted = ["theta", *(f"zeta{k + 1}" for k in range(size))]
    for i in range(1, len(known) + 1):
        wanted += [f"u{i}_{k + 1}" for k in range(size)] + [f"v{i}_{r + 1}" for r in range(count)]
    names = iter(
        distinct_names([*(v.name for v in model.variables), *wanted], "")[len(model.variables) :]
    )
    theta, *zetas = (Variable(next(names), None, None) for _ in range(size + 1))
    variables = [*model.variables, theta, *zetas]
    first, *others = (tuple(zip(problem.columns, row, strict=True)) for row in problem.objectives)
    gap = ((theta, _ONE), *first)
    cuts, rows, products = [], [], []
    for i, part in enumerate(known):
        duals = [
            Variable(next(names), None, Fraction(0) if k < size else None)
            for k in range(size + count)
        ]
        shift = form.shift(part)
        weights = zip(duals, (*shift[1:], *(-b for b in form.beta(part))), strict=True)
        cuts.append(
            Constraint((*gap, *weights), None, shift[0] - problem.constants[0], f"part{i + 1}")
        )
        products += [(i, len(variables) + k, len(model.variables) + 1 + k) for k in range(size)]
        variables += duals
        for j, column in enumerate(form.columns):
            entries = tuple(zip(duals, (*column.costs[1:], *column.entries), strict=True))
            rows.append(Constraint(entries, None, column.costs[0], f"dual{i + 1}_{j + 1}"))
    rows.append(Constraint(gap, None, upper_bound - problem.constants[0], "cap"))
    for zeta, terms, constant in zip(zetas, others, problem.constants[1:], strict=True):
        rows.append(
            Constraint((*terms, (zeta, -_ONE)), -constant, -constant, f"define_{zeta.name}")
        )
    rows += [*model.constraints, *window_rows(model, problem.upto or ())]
    linear = Model([Objective(((theta, _ONE),), "max", name="gap")], [*cuts, *rows], variables)
    return Subproblem(tuple(known), linear, tuple(products))
