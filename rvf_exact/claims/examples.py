"""The paper's examples, and the small models on which its other slips show."""

from fractions import Fraction

from rvf_exact.errors import InputError
from rvf_exact.model.expression import binary, continuous, integer, minimize
from rvf_exact.model.model import Model
from rvf_exact.model.problem import window_rows


def paper_example(number: int) -> Model:
    """The model of the paper's Example 1, 3 or 4. Its other examples are about the first.

    >>> import rvf_exact as rvf
    >>> rvf.paper_example(1).objective_names
    ('z', 'zeta')
    """
    if number == 1:
        x1, x2 = binary("x1"), binary("x2")
        x3, x4, x5, x6, x7, x8, x9 = (continuous(f"x{j}") for j in range(3, 10))
        goals = {
            "z": 2 * x1 + 5 * x2 + 7 * x4 + 10 * x5 + 2 * x6 + 10 * x7,
            "zeta": -x1 - 10 * x2 + 10 * x3 - 8 * x4 + x5 - 7 * x6 + 6 * x7,
        }
        rows = [
            -x1 + 4 * x2 + 9 * x3 + 3 * x4 + 2 * x5 + 6 * x6 - 10 * x7 == 4,
            5 * x2 + x4 + x8 == 5,
            5 * x2 + x7 + x9 == 5,
        ]
    elif number == 3:
        x1, (x2, x3, x4) = binary("x1"), (continuous(f"x{j}", upper=5) for j in (2, 3, 4))
        goals = {"z": x2, "zeta1": x3, "zeta2": x4}
        rows = [row for x in (x2, x3, x4) for row in (x >= 2 - 2 * x1, x <= 2 + 3 * x1)]
        rows.append(x2 + x3 >= 5 * x1)
    elif number == 4:
        x1, x2, y1, y2 = integer("x1"), integer("x2"), continuous("y1"), continuous("y2")
        goals = {"z": x1 + x2 / 4 + y1 / 2 - 3 * y2 / 4, "zeta": 4 * x1 / 5 + x2 / 2 + y1 / 3}
        rows = [3 * x1 / 5 + x2 / 3 + y1 / 4 - y2 / 5 == 4]
    else:
        raise InputError("the paper's models are those of Examples 1, 3 and 4")
    return Model((minimize(goal, name) for name, goal in goals.items()), rows)


def example_4_in_a_window() -> Model:
    model = paper_example(4)
    rows = (*model.constraints, *window_rows(model, [Fraction(11, 2)]))
    return Model(model.objectives, rows, model.variables)


def standard_models() -> dict[str, Model]:
    """What ``rvf claims`` runs on, by the names that its witnesses use. Each X_MO is bounded."""
    n, a, b, x = binary("n"), binary("a"), binary("b"), continuous("x")
    return {
        "Example 1": paper_example(1),
        "Example 3": paper_example(3),
        "Example 4, ζ ≤ 11/2": example_4_in_a_window(),
        "min (a + b, -a, -b), a + b ≤ 1, binary": Model(
            map(minimize, (a + b, -a, -b)), [a + b <= 1]
        ),
        "min (x, -x), x ≤ n, n = 1": Model([minimize(x), minimize(-x)], [x <= n, n == 1]),
        "min (x, -x), x ≤ n, n binary": Model([minimize(x), minimize(-x)], [x <= n]),
    }
