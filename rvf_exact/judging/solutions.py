"""Judging the values of the variables, where an answer gives them all."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from operator import mul

from rvf_exact.formats.answers.candidate import INTEGRALITY, Candidate, Solved
from rvf_exact.formats.answers.digits import Digits, usual_digits
from rvf_exact.geometry.rational import Vector, dot, scaled, signed
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.tolerance import Tolerance
from rvf_exact.model.expression import Terms
from rvf_exact.model.model import Model


def faulty_solutions(
    model: Model, candidate: Candidate, tolerance: Tolerance, relative: Fraction
) -> list[Finding]:
    """Worst first. As with points, a coarse format counts only once a right row has shown it."""
    if not candidate.solutions:
        return []
    limits, digits = _Limits(model, tolerance, relative), candidate.solution_digits

    def faults(solutions: Sequence[Solved], digits: Digits) -> dict[Solved, list[Finding]]:
        found = ((solved, [*limits.faults(*solved, digits)]) for solved in solutions)
        return {solved: findings for solved, findings in found if findings}

    doubtful = faults(candidate.solutions, usual_digits(digits))
    faulty = faults([*doubtful], digits)
    if len(faulty) < len(doubtful) or tolerance.is_shown:
        faulty = faults([*faulty], digits.throughout())
    return sorted((f for each in faulty.values() for f in each), key=lambda f: -f.distance)


class _Sum:
    """A linear function, in integers, since an answer may hold a million values."""

    def __init__(self, terms: Terms, places: dict[str, int]) -> None:
        self.columns = [places[variable.name] for variable, _ in terms]
        self.sizes = [abs(a) for _, a in terms]
        self._entries, self._scale = scaled([a for _, a in terms])

    def value(self, values: Sequence[int], scale: int) -> Fraction:
        total = sum(map(mul, self._entries, map(values.__getitem__, self.columns)))
        return Fraction(total, scale * self._scale)


class _Limits:
    def __init__(self, model: Model, tolerance: Tolerance, relative: Fraction) -> None:
        self._model, self._tolerance, self._relative = model, tolerance, relative
        self._places = places = {variable.name: j for j, variable in enumerate(model.variables)}
        self._rows = [(row, _Sum(row.terms, places)) for row in model.constraints]
        self._goals = [(goal, _Sum(goal.terms, places)) for goal in model.objectives]
        self._bounds = [
            (j, sign * end.denominator, sign * end.numerator)
            for j, v in enumerate(model.variables)
            for end, sign in ((v.lower, -1), (v.upper, 1))
            if end is not None
        ]

    def faults(self, point: Vector, given: Vector, digits: Digits) -> Iterator[Finding]:
        """Integers are rounded first, which shows a flow that leaks through a big M."""
        variables, relative, x, broken = self._model.variables, self._relative, [*given], []
        for j in [j for j, v in enumerate(variables) if v.integer and x[j].denominator > 1]:
            if (off := abs(x[j] - round(x[j]))) > max(relative, INTEGRALITY * bool(relative)):
                broken.append((Fraction(1), off, variables[j].name))
            else:
                x[j] = Fraction(round(x[j]))

        def doubt(j: int) -> Fraction:
            if variables[j].integer:
                return relative * abs(x[j])
            return relative * max(abs(x[j]), Fraction(1)) + digits.rounding(x[j])

        for name, total, excess in self._excesses(*(whole := scaled(x))):
            if excess > dot(total.sizes, map(doubt, total.columns)):
                size = dot(total.sizes, (abs(x[j]) for j in total.columns))
                broken.append((excess / (size + excess), excess, name))
        if broken:
            _, excess, name = max(broken)
            yield Finding("infeasible", point, excess, constraint=name, violation=excess)
        image = tuple(total.value(*whole) + goal.constant for goal, total in self._goals)
        offsets = [abs(a - b) for a, b in zip(point, image, strict=True)]
        margins = self._tolerance.around([signed(self._model.signs, point)])
        for (_, total), y, offset, margin in zip(self._goals, point, offsets, margins, strict=True):
            rest = offset - margin - digits.rounding(y)
            if rest > 0 and rest > dot(total.sizes, map(doubt, total.columns)):
                yield Finding("mismatch", point, max(offsets), image=image)
                break

    def _excesses(self, values: Sequence[int], scale: int) -> Iterator[tuple[str, _Sum, Fraction]]:
        """The rows and bounds that do not hold exactly, and by how much."""
        for row, total in self._rows:
            value, ends = total.value(values, scale), ((row.lower, -1), (row.upper, 1))
            for excess in (sign * (value - end) for end, sign in ends if end is not None):
                if excess > 0:
                    yield row.name, total, excess
        for j, a, b in self._bounds:
            if (over := a * values[j] - b * scale) > 0:
                variable = self._model.variables[j]
                alone = _Sum(((variable, Fraction(1)),), self._places)
                yield variable.name, alone, Fraction(over, abs(a) * scale)
