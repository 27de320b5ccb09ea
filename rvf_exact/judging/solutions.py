"""Judging the values of the variables, where an answer gives them all."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from rvf_exact.formats.answers.candidate import INTEGRALITY, Candidate, Solved
from rvf_exact.formats.answers.digits import Digits, usual_digits
from rvf_exact.geometry.rational import dot, signed
from rvf_exact.judging.findings import Finding
from rvf_exact.judging.tolerance import Tolerance
from rvf_exact.model.model import Constraint, Model, Terms

FEASIBILITY = Fraction(1, 10**6)


def faulty_solutions(
    model: Model, candidate: Candidate, tolerance: Tolerance, relative: Fraction
) -> list[Finding]:
    """Worst first. As with points, a coarse format counts only once a right row has shown it."""
    bounds = (Constraint(((v, Fraction(1)),), v.lower, v.upper, v.name) for v in model.variables)
    rows = (*model.constraints, *bounds) if candidate.solutions else ()

    def faults(solutions: Sequence[Solved], digits: Digits) -> dict[Solved, list[Finding]]:
        found = ((s, [*_faults(model, rows, s, digits, tolerance, relative)]) for s in solutions)
        return {solved: findings for solved, findings in found if findings}

    digits = candidate.solution_digits
    doubtful = faults([*dict.fromkeys(candidate.solutions)], usual_digits(digits))
    faulty = faults([*doubtful], digits)
    if len(faulty) < len(doubtful) or tolerance.is_shown:
        faulty = faults([*faulty], digits.throughout())
    return sorted((f for each in faulty.values() for f in each), key=lambda f: -f.distance)


def _faults(
    model: Model,
    rows: Sequence[Constraint],
    solved: Solved,
    digits: Digits,
    tolerance: Tolerance,
    relative: Fraction,
) -> Iterator[Finding]:
    """Integers are rounded first, which shows a flow that leaks through a big M."""
    (point, given), values, doubts, broken = solved, {}, {}, []
    for variable, x in zip(model.variables, given, strict=True):
        if not variable.integer:
            doubts[variable.name] = relative * max(x, -x, Fraction(1)) + digits.rounding(x)
        elif (off := abs(x - round(x))) > max(relative, INTEGRALITY * bool(relative)):
            broken.append((Fraction(1), off, variable.name))
        else:
            x = Fraction(round(x))
        doubts.setdefault(variable.name, relative * abs(x))
        values[variable.name] = x
    for row in rows:
        value, doubt, size = _activity(row.terms, values, doubts)
        ends = ((row.lower, -1), (row.upper, 1))
        excess = max((sign * (value - end) for end, sign in ends if end is not None), default=0)
        if excess > doubt:
            broken.append((excess / (size + excess), Fraction(excess), row.name))
    if broken:
        _, excess, name = max(broken)
        yield Finding("infeasible", point, excess, constraint=name, violation=excess)
    image, margins = model.image(values), tolerance.around([signed(model.signs, point)])
    offsets = [abs(a - b) for a, b in zip(point, image, strict=True)]
    for goal, y, offset, margin in zip(model.objectives, point, offsets, margins, strict=True):
        if offset > _activity(goal.terms, values, doubts)[1] + margin + digits.rounding(y):
            yield Finding("mismatch", point, max(offsets), image=image)
            break


def _activity(
    terms: Terms, values: Mapping[str, Fraction], doubts: Mapping[str, Fraction]
) -> tuple[Fraction, Fraction, Fraction]:
    """A sum's value, how far that may be off, and the size of its terms."""
    sizes, names = [abs(a) for _, a in terms], [variable.name for variable, _ in terms]
    return (
        dot((a for _, a in terms), map(values.__getitem__, names)),
        dot(sizes, map(doubts.__getitem__, names)),
        dot(sizes, (abs(values[name]) for name in names)),
    )
