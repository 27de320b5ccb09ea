"""Multiobjective mixed integer linear programs, as people write them."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypeVar

from rvf_exact.errors import InputError, quoted
from rvf_exact.geometry.rational import Interval, Number, Vector, extended, rational, vector

T = TypeVar("T")
Sense: TypeAlias = Literal["min", "max"]
Terms: TypeAlias = tuple[tuple["Variable", Fraction], ...]
Part: TypeAlias = tuple[int, ...]
"""An integer part: the values of the integer variables, in the model's order."""
Solution: TypeAlias = dict[str, Fraction]


def interval(lower: Number | None, upper: Number | None) -> Interval:
    """Exact bounds. None and infinity both mean that there is no bound."""
    low = -math.inf if lower is None else extended(lower)
    high = math.inf if upper is None else extended(upper)
    if low == math.inf or high == -math.inf:
        raise InputError("a lower bound cannot be +inf, nor an upper bound -inf")
    return low if isinstance(low, Fraction) else None, high if isinstance(high, Fraction) else None


def within(value: Fraction | int, lower: Fraction | None, upper: Fraction | None) -> bool:
    return (lower is None or lower <= value) and (upper is None or value <= upper)


def _assign(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def _all_of(kind: type[T], items: Iterable[T], hint: str) -> tuple[T, ...]:
    found = tuple(items) if isinstance(items, Iterable) else (items,)
    for item in found:
        if not isinstance(item, kind):
            raise InputError(
                f"expected {kind.__name__} items, from {hint}, not {type(item).__name__}"
            )
    return found


def _collected(terms: Iterable[tuple["Variable", Number]]) -> Terms:
    """Exact coefficients, with those of one variable added up."""
    total: dict[Variable, Fraction] = {}
    for variable, coefficient in terms:
        value = rational(coefficient)
        total[variable] = total[variable] + value if variable in total else value
    return tuple(total.items())


def _evaluate(terms: Terms, solution: Mapping[str, Number]) -> Fraction:
    return sum((a * rational(solution.get(v.name, 0)) for v, a in terms), Fraction(0))


@dataclass(frozen=True)
class Variable:
    """A variable's ``name``, its bounds, where None is no bound, and whether it is integer.

    >>> import rvf_exact as rvf
    >>> rvf.paper_example(1).variables[0]
    Variable(name='x1', lower=Fraction(0, 1), upper=Fraction(1, 1), integer=True)
    """

    name: str
    lower: Fraction | None = Fraction(0)
    upper: Fraction | None = None
    integer: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise InputError(f"a variable needs a name, not {quoted(self.name)}")
        lower, upper = interval(self.lower, self.upper)
        _assign(self, lower=lower, upper=upper, integer=bool(self.integer))

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Constraint:
    """A row of a model: ``lower`` <= the sum of its ``terms`` <= ``upper``, where None is no limit.

    >>> import rvf_exact as rvf
    >>> row = (2 * rvf.continuous("x") + 1 <= 4).named("capacity")
    >>> row.name, row.lower, row.upper
    ('capacity', None, Fraction(3, 1))
    """

    terms: Terms
    lower: Fraction | None = None
    upper: Fraction | None = None
    name: str = ""

    def __post_init__(self) -> None:
        lower, upper = interval(self.lower, self.upper)
        _assign(self, terms=_collected(self.terms), lower=lower, upper=upper)

    def __bool__(self) -> bool:
        raise TypeError("a constraint has no truth value; for a <= x <= b write between(a, x, b)")

    def named(self, name: str) -> "Constraint":
        return replace(self, name=name)


@dataclass(frozen=True)
class Objective:
    """A linear function to minimise or maximise: ``terms`` plus a ``constant``, with a ``sense``.

    >>> import rvf_exact as rvf
    >>> goal = rvf.maximize(3 * rvf.continuous("x") + 2, "profit")
    >>> goal.name, goal.sense, goal.constant
    ('profit', 'max', Fraction(2, 1))
    """

    terms: Terms
    sense: Sense = "min"
    constant: Fraction = Fraction(0)
    name: str = ""

    def __post_init__(self) -> None:
        if self.sense not in ("min", "max"):
            raise InputError(f"a sense is 'min' or 'max', not {quoted(self.sense)}")
        _assign(self, terms=_collected(self.terms), constant=rational(self.constant))


@dataclass(frozen=True, init=False)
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
        variables: Iterable[Variable] = (),
    ) -> None:
        goals = _all_of(Objective, objectives, "minimize(...) or maximize(...)")
        rows = _all_of(Constraint, constraints, "comparisons of expressions")
        listed = _all_of(Variable, variables, "Variable(...)")
        if not goals:
            raise InputError("a model needs at least one objective")
        holders: tuple[Objective | Constraint, ...] = (*goals, *rows)
        used = (variable for holder in holders for variable, _ in holder.terms)
        position = {variable: i for i, variable in enumerate(dict.fromkeys((*listed, *used)))}
        _require_distinct([variable.name for variable in position], "different variables")
        _require_distinct([goal.name for goal in goals if goal.name], "objectives")

        def tidy(terms: Terms) -> Terms:
            return tuple(sorted((t for t in terms if t[1]), key=lambda term: position[term[0]]))

        _assign(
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
        from rvf_exact.model.matrices import to_matrices

        return to_matrices(self, exact)

    def to_pyomo(self) -> Any:
        """A ConcreteModel in floats, with ``x`` and ``rows`` by name, and objectives ``obj_list``.

        All objectives but the first are deactivated, since most solvers take only one.
        """
        from rvf_exact.model.adapters import to_pyomo

        return to_pyomo(self)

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
