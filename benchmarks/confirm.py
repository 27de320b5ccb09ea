"""Confirming a finding in plain fractions. Only the model's numbers come from rvf_exact.

Minimised objectives are negated here, so that more is always better.
"""

import csv
from fractions import Fraction

NOISE = Fraction(1, 10**9)  # the published numbers are doubles


def maximised(model, point):
    return [
        y if goal.sense == "max" else -y for goal, y in zip(model.objectives, point, strict=True)
    ]


def published_segments(model, path):
    """Each row, joined to the next if it is connected, and else to itself."""
    with path.open() as file:
        rows = list(csv.DictReader(file))
    points = [maximised(model, [Fraction(row[n]) for n in model.objective_names]) for row in rows]
    return [(points[i], points[i + int(float(row["connected"]))]) for i, row in enumerate(rows)]


def image_of_feasible(model, solution):
    def value(terms):
        return sum(coefficient * solution[variable.name] for variable, coefficient in terms)

    def is_within(x, limits):
        return (limits.lower is None or x >= limits.lower) and (
            limits.upper is None or x <= limits.upper
        )

    assert all(is_within(solution[v.name], v) for v in model.variables)
    assert all(solution[v.name].denominator == 1 for v in model.variables if v.integer)
    assert all(is_within(value(row.terms), row) for row in model.constraints)
    return maximised(model, [value(goal.terms) + goal.constant for goal in model.objectives])


def reaches(start, end, point):
    """Whether some start + t (end - start), with 0 <= t <= 1, is at least the point."""
    low, high = 0, 1
    for a, b, y in zip(start, end, point, strict=True):
        if a < y and b < y:
            return False
        if a < y:
            low = max(low, (y - a) / (b - a))
        elif b < y:
            high = min(high, (y - a) / (b - a))
    return low <= high


def confirm_missing(model, segments, solution, margins):
    """Nothing published is as good as the solution, even if it is made better by the margins."""
    eased = [y - m for y, m in zip(image_of_feasible(model, solution), margins, strict=True)]
    assert not any(reaches(start, end, eased) for start, end in segments)


def confirm_dominated(model, segments, solution, point, margins):
    """The point is published. The solution is no worse, and better by more than one margin."""
    point = maximised(model, point)
    gains = [a - b for a, b in zip(image_of_feasible(model, solution), point, strict=True)]
    assert min(gains) >= -NOISE and any(g > m for g, m in zip(gains, margins, strict=True))
    assert any(reaches(start, end, point) and _is_on(start, end, point) for start, end in segments)


def _is_on(start, end, point):
    t = next(((y - a) / (b - a) for a, b, y in zip(start, end, point, strict=True) if a != b), 0)
    return 0 <= t <= 1 and [a + t * (b - a) for a, b in zip(start, end, strict=True)] == point
