"""Judging an LP's prices, by their distance from its optimal dual solutions.

A dual solution writes the costs as a sum of multiples of rows and bounds, each with the sign that
its side allows. It is optimal just if it uses only sides that one optimal solution is on. So one LP
in those multiples finds the nearest.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice

from rvf_exact.errors import InputError
from rvf_exact.geometry.rational import Vector
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.parametric.allowance import Allowance
from rvf_exact.judging.report import Report
from rvf_exact.model.expression import Constraint, Objective, Variable
from rvf_exact.model.model import Model, Solution
from rvf_exact.queries.evaluate import least

_Terms = list[tuple[Variable, Fraction]]
_ONE, _HAIR = Fraction(1), Fraction(1, 10**14)


def require_linear(model: Model) -> None:
    if model.integer_variables:
        raise InputError(
            "prices are judged for an LP, and this model has integer variables. Fix or relax "
            "them, or see rvf sensitivity for the MILP's own slopes"
        )


def judge_prices(model: Model, allowance: Allowance) -> Report:
    """A price is the change in the first objective for a unit more on the right-hand side."""
    value, best = least(model, model.objectives[0], [])
    if best is None:
        state = "infeasible" if model.signs[0] * value > 0 else "unbounded"
        raise InputError(f"the model is {state}, so it has no prices")
    given, is_exact = allowance.numbers, all(allowance.numbers.is_exact)
    prices = tuple(given.finite(k)[0] for k in range(len(given.rows)))
    sizes = (max((_ONE, *(abs(a) for _, a in row.terms))) for row in model.constraints)
    rooms = tuple(
        allowance.of_number(a, is_exact)
        if allowance.is_given or is_exact
        else allowance.of_factor(a, is_exact) + allowance.least / size
        for a, size in zip(prices, sizes, strict=True)
    )
    # Where data in doubles break a tie by a hair, a solver rightly takes either side of it.
    hair = _HAIR * max(map(abs, best.values()), default=_ONE) * (not is_exact)
    duals = _Duals(model, best, hair * (not allowance.is_given))
    nearest = duals.nearest(prices, rooms)
    findings = [
        Finding("invalid", (a,), abs(a - b), constraint=row.name, image=(b,))
        for row, a, b, room in zip(model.constraints, prices, nearest, rooms, strict=True)
        if abs(a - b) > room
    ]
    slips = (
        (key, text)
        for key, text, signs in (_conventions(model) if findings else ())
        if duals.holds([s * a for s, a in zip(signs, prices, strict=True)], rooms)
    )
    return Report(
        tuple(sorted(findings, key=lambda finding: -finding.distance)),
        (max(rooms),),
        reason=allowance.reason,
        slips=dict(islice(slips, 1)),
        judged={"prices": len(prices)},
        not_judged=given.unjudged,
    )


def _conventions(model: Model) -> Iterator[tuple[str, str, list[int]]]:
    meaning = "Here a price is the optimum's change for a unit more on the right-hand side."
    rows = model.constraints
    yield "sign", f"the sign convention is reversed. {meaning}", [-1] * len(rows)
    kinds = ["<=" if r.lower is None else ">=" if r.upper is None else "=" for r in rows]
    for flipped in (["<="], [">="], ["="], ["<=", "="], [">=", "="], ["<=", ">="]):
        if {*flipped} < {*kinds}:
            text = f"the sign convention is reversed for {' and '.join(flipped)} rows. {meaning}"
            yield "sign", text, [-1 if kind in flipped else 1 for kind in kinds]


class _Duals:
    def __init__(self, model: Model, best: Solution, hair: Fraction) -> None:
        self._sign, self._prices = model.signs[0], list[_Terms]()
        columns = defaultdict[Variable, _Terms](list)
        bounds = (Constraint(((v, _ONE),), v.lower, v.upper) for v in model.variables)
        for i, row in enumerate((*model.constraints, *bounds)):
            activity = sum((a * best[v.name] for v, a in row.terms), Fraction(0))
            self._prices.append([])
            near = hair * sum(abs(a) for _, a in row.terms)
            for side, sign in ((row.lower, _ONE), (row.upper, -_ONE)):
                if side is not None and abs(activity - side) <= near:
                    self._prices[-1].append((multiple := Variable(f"{i} {sign}"), sign))
                    for variable, a in row.terms:
                        columns[variable].append((multiple, sign * a))
        costs = {v: self._sign * a for v, a in model.objectives[0].terms}
        needs = ((columns[v], costs.get(v, Fraction(0))) for v in model.variables)
        self._rows = [Constraint(tuple(terms), cost, cost) for terms, cost in needs]

    def nearest(self, prices: Sequence[Fraction], rooms: Vector) -> Vector:
        """With the least total distance beyond the rooms, which leaves most prices as they are."""
        rows, misses = [*self._rows], _Terms()
        for i, (terms, price, room) in enumerate(zip(self._prices, prices, rooms, strict=False)):
            own = [(Variable(f"miss {i} {sign}"), sign) for sign in (_ONE, -_ONE)]
            centre = self._sign * price
            rows.append(Constraint((*terms, *own), centre - room, centre + room))
            misses += ((variable, _ONE) for variable, _ in own)
        dual = Model([Objective(tuple(misses))], rows)
        _, found = least(dual, dual.objectives[0], [])
        assert found is not None, "an LP that has an optimum has an optimal dual solution"
        return tuple(
            self._sign * sum((a * found[v.name] for v, a in terms), Fraction(0))
            for terms in self._prices[: len(prices)]
        )

    def holds(self, prices: Sequence[Fraction], rooms: Vector) -> bool:
        triples = zip(prices, self.nearest(prices, rooms), rooms, strict=True)
        return all(abs(a - b) <= room for a, b, room in triples)
