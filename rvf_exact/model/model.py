"""Multiobjective mixed integer linear programs, as people write them."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import Interval, Number, Vector, exact_text, rational, vector
from rvf_exact.model.exporting import to_matrices, to_pyomo
from rvf_exact.model.expression import Constraint, Expression, Objective, Terms, Variable, assign
from rvf_exact.model.showing import model_code, model_html

T = TypeVar("T")
Holder = TypeVar("Holder", Constraint, Objective)
Part: TypeAlias = tuple[int, ...]
"""An integer part: the values of the integer variables, in the model's order."""
Solution: TypeAlias = dict[str, Fraction]


def within(value: Fraction | int, lower: Fraction | None, upper: Fraction | None) -> bool:
    return (lower is None or lower <= value) and (upper is None or value <= upper)


def _all_of(kind: type[T], items: T | Iterable[T], hint: str) -> tuple[T, ...]:
    found = tuple(items) if isinstance(items, Iterable) else (items,)
    for item in found:
        if not isinstance(item, kind):
            raise InputError(
                f"expected {kind.__name__} items, from {hint}, not {type(item).__name__}"
            )
    return found


def _as_variable(item: Any) -> Any:
    """What ``binary`` and the like give is an expression in one variable."""
    is_alone = isinstance(item, Expression) and [a for _, a in item.terms] == [1]
    return item.terms[0][0] if is_alone and not item.constant else item


def require_known(kind: str, names: Iterable[str], known: Collection[str]) -> None:
    for name in names:
        if not isinstance(name, str) or name not in known:
            near = get_close_matches(str(name), known, 1)
            hint = f"; is it meant to be {quoted(near[0])}?" if near else ""
            raise InputError(f"no {kind} is named {quoted(name)}{hint}")


def _evaluate(terms: Terms, solution: Mapping[str, Number]) -> Fraction:
    return sum((a * rational(solution.get(v.name, 0)) for v, a in terms), Fraction(0))


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """A mixed integer linear program with one or more objectives.

    The first objective is the paper's c⁰. Variables that are not listed follow in their order of
    appearance.

    >>> import rvf_exact as rvf
    >>> n, x = rvf.binary("n"), rvf.continuous("x")
    >>> model = rvf.Model([rvf.minimize(n, "setups"), rvf.minimize(x, "overtime")], [n + x >= 1])
    >>> model.is_feasible({"n": 1}), model.image({"n": 1})
    (True, (Fraction(1, 1), Fraction(0, 1)))
    """

    objectives: tuple[Objective, ...]
    constraints: tuple[Constraint, ...]
    variables: tuple[Variable, ...]

    def __init__(
        self,
        objectives: Iterable[Objective],
        constraints: Iterable[Constraint] = (),
        variables: Iterable[Variable | Expression] = (),
    ) -> None:
        goals = _all_of(Objective, objectives, "minimize(...) or maximize(...)")
        rows = _all_of(Constraint, constraints, "comparisons of expressions")
        given = variables if isinstance(variables, Iterable) else [variables]
        listed: tuple[Variable, ...] = _all_of(
            Variable, [*map(_as_variable, given)], "Variable(...)"
        )
        if not goals:
            raise InputError("a model needs at least one objective")
        holders: tuple[Objective | Constraint, ...] = (*goals, *rows)
        used = (variable for holder in holders for variable, _ in holder.terms)
        position = {variable: i for i, variable in enumerate(dict.fromkeys((*listed, *used)))}
        _require_distinct([variable.name for variable in position], "different variables")
        _require_distinct([goal.name for goal in goals if goal.name], "objectives")

        def tidy(terms: Terms) -> Terms:
            return tuple(sorted((t for t in terms if t[1]), key=lambda term: position[term[0]]))

        assign(
            self,
            objectives=tuple(
                replace(goal, terms=tidy(goal.terms), name=name)
                for goal, name in zip(
                    goals, distinct_names([g.name for g in goals], "f"), strict=True
                )
            ),
            constraints=tuple(
                replace(row, terms=tidy(row.terms), name=name)
                for row, name in zip(rows, distinct_names([r.name for r in rows], "c"), strict=True)
            ),
            variables=tuple(position),
        )

    @property
    def objective_names(self) -> tuple[str, ...]:
        return tuple(objective.name for objective in self.objectives)

    @property
    def integer_variables(self) -> tuple[str, ...]:
        """Their names, in the order of every integer part."""
        return tuple(variable.name for variable in self.variables if variable.integer)

    @property
    def signs(self) -> tuple[int, ...]:
        """1 for each minimised objective, and -1 for each maximised one."""
        return tuple(1 if objective.sense == "min" else -1 for objective in self.objectives)

    def image(self, solution: Mapping[str, Number]) -> Vector:
        """The objectives' values. Variables that are left out are zero."""
        return tuple(_evaluate(o.terms, solution) + o.constant for o in self.objectives)

    def is_feasible(self, solution: Mapping[str, Number]) -> bool:
        values = [(v, rational(solution.get(v.name, 0))) for v in self.variables]
        return all(
            within(x, v.lower, v.upper) and (x.denominator == 1 or not v.integer) for v, x in values
        ) and all(within(_evaluate(c.terms, solution), c.lower, c.upper) for c in self.constraints)

    def to_matrices(self, *, exact: bool = False) -> dict[str, Any]:
        """The arguments of ``from_matrices``, as NumPy arrays of floats, or of exact numbers."""
        return to_matrices(self.objectives, self.constraints, self.variables, exact)

    def to_pyomo(self) -> Any:
        """A ConcreteModel in floats, with ``x`` and ``rows`` by name, and objectives ``obj_list``.

        All objectives but the first are deactivated, since most solvers take only one.
        """
        return to_pyomo(self.objectives, self.constraints, self.variables)

    def __repr__(self) -> str:
        return model_code(self.objectives, self.constraints, self.variables)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """Hypothesis and IPython would print the fields."""
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        return model_html(self.objectives, self.constraints, self.variables)

    @cached_property
    def _by_name(self) -> dict[str, Variable]:
        return {variable.name: variable for variable in self.variables}

    def variable(self, name: str) -> Expression:
        """The variable of this name, for use in new rows and objectives."""
        require_known("variable", [name], self._by_name)
        return Expression(((self._by_name[name], Fraction(1)),))

    def objective(self, name: str) -> Expression:
        """The value of the objective of this name, with its constant."""
        require_known("objective", [name], self.objective_names)
        goal = self.objectives[self.objective_names.index(name)]
        return Expression(goal.terms, goal.constant)

    def _own(self, holder: Holder) -> Holder:
        """A variable is known by its name, so an expression outlives a change of bounds."""
        terms = tuple((self._by_name.get(v.name, v), a) for v, a in holder.terms)
        return replace(holder, terms=terms)

    def with_constraints(self, *rows: Constraint | Iterable[Constraint]) -> "Model":
        """With these rows after its own. They may bring new variables."""
        added = [
            row for each in rows for row in _all_of(Constraint, each, "comparisons of expressions")
        ]
        _require_distinct([row.name for row in (*self.constraints, *added) if row.name], "rows")
        return Model(self.objectives, (*self.constraints, *map(self._own, added)), self.variables)

    def without_constraints(self, *names: str) -> "Model":
        require_known("row", names, {row.name for row in self.constraints})
        rows = (row for row in self.constraints if row.name not in names)
        return Model(self.objectives, rows, self.variables)

    def with_objectives(self, *goals: Objective | Iterable[Objective]) -> "Model":
        """With these objectives after its own."""
        added = [
            goal
            for each in goals
            for goal in _all_of(Objective, each, "minimize(...) or maximize(...)")
        ]
        return Model((*self.objectives, *map(self._own, added)), self.constraints, self.variables)

    def without_objectives(self, *names: str) -> "Model":
        require_known("objective", names, self.objective_names)
        goals = (goal for goal in self.objectives if goal.name not in names)
        return Model(goals, self.constraints, self.variables)

    def fixed(self, values: Mapping[str, Number] | None = None, /, **more: Number) -> "Model":
        """With both bounds of these variables at their values, which they must be able to take."""
        exact = {name: rational(a) for name, a in {**(values or {}), **more}.items()}
        require_known("variable", exact, self._by_name)
        changed = dict(self._by_name)
        for name, a in exact.items():
            if not within(a, (v := changed[name]).lower, v.upper) or (v.integer and a % 1):
                raise InputError(
                    f"{quoted(name)} cannot be {exact_text(a)}, by its bounds or its type"
                )
            changed[name] = replace(v, lower=a, upper=a)
        return with_variables(self, [*changed.values()])

    def relaxed(self, *names: str) -> "Model":
        """With these variables continuous, or all of them. That is the LP relaxation."""
        require_known("variable", names, self._by_name)
        wanted = set(names or self._by_name)
        return with_variables(
            self, [replace(v, integer=v.integer and v.name not in wanted) for v in self.variables]
        )

    def with_first(self, objective: str | int) -> "Model":
        """The same problem with this objective, by name or position, as c⁰."""
        names = self.objective_names
        if objective not in (*names, *range(len(names))):
            raise InputError(f"no objective is {quoted(objective)}; there are {', '.join(names)}")
        k = objective if isinstance(objective, int) else names.index(objective)
        goals = self.objectives
        return Model((goals[k], *goals[:k], *goals[k + 1 :]), self.constraints, self.variables)

    def with_weighted_sum_first(self, weights: Sequence[Number]) -> "Model":
        """The same efficient solutions, with a weighted sum as c⁰ and every objective in ζ.

        The sum is minimised, so maximised objectives enter it negated.
        """
        exact = vector(weights, len(self.objectives), "the weights")
        if min(exact) < 0:
            raise InputError("weights cannot be negative")
        total = combination(
            [w * s for w, s in zip(exact, self.signs, strict=True)], self.objectives
        )
        name = distinct_names([*self.objective_names, "weighted_sum"], "f")[-1]
        return Model(
            (replace(total, name=name), *self.objectives), self.constraints, self.variables
        )


def with_variables(model: Model, variables: Sequence[Variable]) -> Model:
    """The model with each variable replaced by the one at its position."""
    new = dict(zip(model.variables, variables, strict=True))

    def terms(old: Terms) -> Terms:
        return tuple((new[variable], a) for variable, a in old)

    return Model(
        (replace(goal, terms=terms(goal.terms)) for goal in model.objectives),
        (replace(row, terms=terms(row.terms)) for row in model.constraints),
        variables,
    )


def homogeneous_model(model: Model, frozen_integers: bool) -> Model:
    """Its solutions are the directions in which those of the relaxation can go on for ever."""

    def zeros(low: object, high: object) -> Interval:
        return None if low is None else Fraction(0), None if high is None else Fraction(0)

    variables = []
    for v in model.variables:
        low, high = zeros(
            *((Fraction(0),) * 2 if v.integer and frozen_integers else (v.lower, v.upper))
        )
        variables.append(replace(v, lower=low, upper=high, integer=False))
    model = with_variables(model, variables)
    rows = (Constraint(row.terms, *zeros(row.lower, row.upper)) for row in model.constraints)
    return Model((Objective(g.terms, g.sense) for g in model.objectives), rows, model.variables)


def combination(factors: Sequence[Fraction | int], objectives: Sequence[Objective]) -> Objective:
    """A linear combination of objectives' expressions, to be minimised."""
    pairs = list(zip(factors, objectives, strict=True))
    terms = tuple((v, factor * a) for factor, objective in pairs for v, a in objective.terms)
    return Objective(terms, "min", sum((f * o.constant for f, o in pairs), Fraction(0)))


def minimised(model: Model) -> Model:
    """The model with its maximised objectives negated."""
    pairs = zip(model.signs, model.objectives, strict=True)
    goals = (replace(combination([sign], [goal]), name=goal.name) for sign, goal in pairs)
    return Model(goals, model.constraints, model.variables)


def _require_distinct(names: Iterable[str], kind: str) -> None:
    for name, uses in Counter(names).items():
        if uses > 1:
            raise InputError(f"two {kind} are named {quoted(name)}")


def distinct_names(names: Sequence[str], prefix: str) -> list[str]:
    """Number the blank names, and the repeated ones after their first use."""
    taken, seen, result = set(names), set(), []
    for position, name in enumerate(names):
        fresh = name
        if not name or name in seen:
            fresh = f"{name}_{position}" if name else f"{prefix}{position}"
            while fresh in taken:
                fresh += "_"
            taken.add(fresh)
        seen.add(name)
        result.append(fresh)
    return result
