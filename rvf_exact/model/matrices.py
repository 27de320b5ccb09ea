"""Models from matrices: nested lists, NumPy arrays or SciPy sparse matrices."""

from collections.abc import Iterable, Sequence
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.geometry.rational import rational
from rvf_exact.model.expression import Constraint, Objective, Terms, Variable, interval
from rvf_exact.model.model import Model


def from_matrices(
    objectives: Any,
    rows: Any = (),
    *,
    row_lower: Any = None,
    row_upper: Any = None,
    lower: Any = 0,
    upper: Any = None,
    integer: Any = False,
    senses: Any = "min",
    constants: Any = 0,
    names: Sequence[str] | None = None,
    objective_names: Sequence[str] | None = None,
) -> Model:
    """A model from lists, NumPy arrays or SciPy sparse matrices.

    It optimises ``objectives·x + constants`` over ``row_lower <= rows·x <= row_upper``. Each
    keyword takes one value for all, or one for each row, variable or objective. ``integer`` is a
    mask. A bound of None or infinity is no bound.

    >>> import rvf_exact as rvf
    >>> model = rvf.from_matrices([[1, 0], [0, 1]], [[1, 1]], row_lower=2, integer=True)
    >>> rvf.solve(model).frontier
    {(2, 0)} ∪ {(1, 1)} ∪ {(0, 2)}
    """
    goals, matrix = _dense(objectives, "objectives"), _dense(rows, "rows")
    size = len(goals[0]) if goals else 0
    if any(len(row) != size for row in (*goals, *matrix)):
        raise InputError(f"every objective and row needs {size} entries, like the first objective")
    if matrix and row_lower is None and row_upper is None:
        raise InputError("rows need row_lower or row_upper")
    mask = _each(size, integer=integer)
    if any(flag not in (0, 1) for (flag,) in mask):
        raise InputError("integer is a mask: give True or False for each variable")
    labels = [f"x{j + 1}" for j in range(size)] if names is None else names
    variables = [
        Variable(str(name), *interval(low, high), flag)
        for name, low, high, flag in _each(
            size, names=labels, lower=lower, upper=upper, integer=integer
        )
    ]
    if len({variable.name for variable in variables}) < size:
        raise InputError("names must be distinct")

    def terms(row: Sequence[Any]) -> Terms:
        return tuple((v, rational(a)) for v, a in zip(variables, row, strict=True) if a != 0)

    titles = "" if objective_names is None else objective_names
    details = _each(len(goals), senses=senses, constants=constants, objective_names=titles)
    limits = _each(len(matrix), row_lower=row_lower, row_upper=row_upper)
    return Model(
        (Objective(terms(row), *detail) for row, detail in zip(goals, details, strict=True)),
        (Constraint(terms(row), *limit) for row, limit in zip(matrix, limits, strict=True)),
        variables,
    )


def _dense(matrix: Any, what: str) -> list[list[Any]]:
    array = matrix.toarray() if hasattr(matrix, "toarray") else getattr(matrix, "A", matrix)
    if hasattr(array, "to_numpy"):
        array = array.to_numpy()
    try:
        return [list(row) for row in array]
    except TypeError:
        raise InputError(f"{what} must be a matrix, with one row for each") from None


def _each(count: int, **arguments: Any) -> list[tuple[Any, ...]]:
    """Broadcast single values, and zip the arguments."""
    columns = []
    for what, value in arguments.items():
        many = isinstance(value, Iterable) and not isinstance(value, str)
        columns.append(list(value) if many else [value] * count)
        if len(columns[-1]) != count:
            raise InputError(f"{what} needs {count} entries, not {len(columns[-1])}")
    return list(zip(*columns, strict=True))
