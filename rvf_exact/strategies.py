"""Hypothesis strategies for small models, for your own property tests.

Coefficients are tiny, so ties, open ends and overlapping pieces are common. Models shrink towards
fewer variables and rows, and smaller numbers.
"""

from fractions import Fraction

from hypothesis import strategies as st

from rvf_exact.model.model import Constraint, Model, Objective, Terms, Variable

__all__ = ["models"]


@st.composite
def models(
    draw: st.DrawFn,
    objectives: int | st.SearchStrategy[int] = 2,
    *,
    max_integers: int = 3,
    max_continuous: int = 3,
    max_rows: int = 3,
    max_coefficient: int = 3,
    maximise: bool = False,
) -> Model:
    """Feasible models with bounded variables and whole numbers.

    With ``maximise``, each objective may be maximised and may have a constant.
    """
    count = objectives if isinstance(objectives, int) else draw(objectives)
    kinds = [True] * max_integers + [False] * max_continuous
    chosen = [kind for kind in kinds if draw(st.integers(0, 3))] or kinds[:1]
    variables = [
        Variable(
            f"{'n' if whole else 'x'}{j}",
            Fraction(0),
            Fraction(draw(st.integers(1, 3 - whole))),
            whole,
        )
        for j, whole in enumerate(chosen, 1)
    ]
    numbers = st.sampled_from(sorted(range(-max_coefficient, max_coefficient + 1), key=abs))
    inside = [draw(st.integers(0, int(variable.upper or 0))) for variable in variables]

    def terms() -> Terms:
        return tuple((variable, Fraction(draw(numbers))) for variable in variables)

    rows = []
    for _ in range(draw(st.integers(0, max_rows))):
        row = terms()
        level = sum((a * x for (_, a), x in zip(row, inside, strict=True)), Fraction(0))
        slack = draw(st.sampled_from([0, 1, 2, None]))
        rows.append(Constraint(row, *((level, level) if slack is None else (None, level + slack))))
    costs = [terms() for _ in range(count)]
    if count > 1 and draw(st.integers(0, 3)):  # objectives that conflict make richer frontiers
        against = [
            -sum((row[j][1] for row in costs[:-1]), Fraction(0)) for j in range(len(variables))
        ]
        costs[-1] = tuple(
            (v, a + draw(st.integers(-1, 1))) for v, a in zip(variables, against, strict=True)
        )
    goals = []
    for row in costs:
        constant = Fraction(draw(numbers) if maximise else 0)
        if maximise and draw(st.booleans()):
            goals.append(Objective(tuple((v, -a) for v, a in row), "max", constant))
        else:
            goals.append(Objective(row, "min", constant))
    return Model(goals, rows, variables)
