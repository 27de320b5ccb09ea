"""The equality form z′, in which the other objectives must equal ζ, and the classical one."""

from collections.abc import Sequence
from fractions import Fraction

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.envelope import envelope
from rvf_exact.functions.piecewise import Argument, PiecewiseAffine
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.rational import counted, extended, listed
from rvf_exact.model.expression import Constraint
from rvf_exact.model.model import Model
from rvf_exact.model.parameters import Parametric, parameter
from rvf_exact.queries.function import branches, searched
from rvf_exact.run import Control
from rvf_exact.stopping import Stopped


def equality_value_function(
    model: Model, lower: Argument | None = None, upper: Argument | None = None
) -> PiecewiseAffine:
    """z′(ζ): the best first objective where the others equal ζ.

    With ``lower`` and ``upper``, the result is that of the model with these limits on the others,
    and so infinite outside them. They are needed where integer variables can grow without end.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x", upper=2)
    >>> print(rvf.equality_value_function(rvf.Model([rvf.minimize(3 * x), rvf.minimize(x)])))
    3 ζ  on [0, 2]
    """
    others = model.objectives[1:]
    posed = model.with_constraints(
        Constraint(goal.terms, Fraction(0), Fraction(0)) for goal in others
    )
    names = [row.name for row in posed.constraints[len(model.constraints) :]]
    constants = [goal.constant for goal in others]
    found = _epigraphs(posed, names, lower, upper, constants)
    return PiecewiseAffine(model.signs, tuple(e.reflected((1, *model.signs[1:])) for e in found))


def classical_value_function(
    model: Model, lower: Argument, upper: Argument, rows: Sequence[str] | None = None
) -> PiecewiseAffine:
    """The first objective's optimum as a function of right-hand sides, from lower to upper.

    ``rows`` names the constraints that vary, by default all. Each keeps its relation. The
    function is infinite outside the window, as if that were part of the model. :func:`function`
    gives the same values, in a form that can be stored, drawn and added up.

    >>> import rvf_exact as rvf
    >>> n = rvf.integer("n", upper=9)
    >>> print(rvf.classical_value_function(rvf.Model([rvf.minimize(n)], [2 * n >= 0]), 0, 4))
    0  on {0}
    1  on (0, 2]
    2  on (2, 4]
    """
    known = [row.name for row in model.constraints]
    names = known if rows is None else [rows] if isinstance(rows, str) else list(rows)
    for name in names:
        if name not in known:
            raise InputError(f"no constraint is named {quoted(name)}")
    found = _epigraphs(model, names, lower, upper, [Fraction(0)] * len(names))
    return PiecewiseAffine((model.signs[0], *[1] * len(names)), found)


def _epigraphs(
    model: Model,
    rows: Sequence[str],
    lower: Argument | None,
    upper: Argument | None,
    offsets: Sequence[Fraction],
) -> tuple[Cell, ...]:
    """Over the minimised cost, and each row's right-hand side plus its offset."""
    ends = [
        [None] * len(rows) if limits is None else [*map(extended, listed(limits))]
        for limits in (lower, upper)
    ]
    for limits in ends:
        if len(limits) != len(rows):
            raise InputError(f"a window needs {counted(len(rows), 'number')}, not {len(limits)}")
    parameters = (
        parameter(model, "row", name, name, [end if end is None else end - offset for end in pair])
        for name, offset, *pair in zip(rows, offsets, *ends, strict=True)
    )
    problem, slices, is_whole = searched(Parametric(model, tuple(parameters)), Control())
    if not is_whole:
        raise Stopped
    found = list(branches(problem, slices))
    assert problem.graph is not None
    needed = {patch.part for patch in envelope(problem.graph.window, found)}
    moved = (cell.translated([Fraction(0), *offsets]) for part, cell in found if part in needed)
    return tuple(cell.reduced() for cell in moved)
