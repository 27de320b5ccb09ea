"""A sensitivity report, as a value."""

from dataclasses import dataclass
from fractions import Fraction

from rvf_exact.frozen import freeze
from rvf_exact.geometry.rational import Extended, counted
from rvf_exact.model.model import Solution
from rvf_exact.run import Status


@dataclass(frozen=True)
class RowRange:
    """The optimum's slopes ``left`` and ``right`` of a row's ``rhs``, and how far they hold.

    The left one holds down to ``low``, and the right one up to ``high``. A slope is infinite at a
    jump and where feasibility ends; ``marks`` says which, or that there is a kink.

    >>> import rvf_exact as rvf
    >>> x = rvf.continuous("x")
    >>> (row,) = rvf.sensitivity(rvf.Model([rvf.minimize(3 * x)], [x >= 0])).rows
    >>> row.left, row.right, row.marks
    (Fraction(0, 1), Fraction(3, 1), ('kink',))
    """

    name: str
    activity: Fraction
    rhs: Extended
    left: Extended
    right: Extended
    low: Extended
    high: Extended
    marks: tuple[str, ...] = ()


@dataclass(frozen=True)
class CostRange:
    """The solution stays optimal while this variable's ``cost`` is from ``low`` to ``high``.

    >>> import rvf_exact as rvf
    >>> a, b = rvf.binary("a"), rvf.binary("b")
    >>> rvf.sensitivity(rvf.Model([rvf.minimize(2 * a + 5 * b)], [a + b >= 1])).costs[0]
    CostRange(name='a', value=Fraction(1, 1), cost=Fraction(2, 1), low=-inf, high=Fraction(5, 1))
    """

    name: str
    value: Fraction
    cost: Fraction
    low: Extended
    high: Extended


@dataclass(frozen=True, repr=False)
class Sensitivity:
    """The optimum of the first objective, with the ranges of its ``rows`` and ``costs``.

    If ``status`` is ``partial``, what is listed is exact, and ``pending`` names the rest.
    ``value`` is None if not even the optimum was found in time.

    >>> import rvf_exact as rvf
    >>> rvf.sensitivity(rvf.Model([rvf.maximize(rvf.binary("a"))]))
    <Sensitivity complete: 0 rows, 1 cost>
    """

    status: Status
    value: Extended | None
    solution: Solution | None = None
    rows: tuple[RowRange, ...] = ()
    costs: tuple[CostRange, ...] = ()
    pending: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze(self, "solution")

    def __repr__(self) -> str:
        sizes = counted(len(self.rows), "row"), counted(len(self.costs), "cost")
        return f"<Sensitivity {self.status}: {', '.join(sizes)}>"


def sensitivity_table(report: Sensitivity) -> tuple[list[str], list[list[str | Extended]]]:
    titles = ["kind", "name", "value", "current", "left", "right", "from", "to", "marks"]
    rows: list[list[str | Extended]] = [
        ["row", r.name, r.activity, r.rhs, r.left, r.right, r.low, r.high, ", ".join(r.marks)]
        for r in report.rows
    ]
    rows += (["cost", c.name, c.value, c.cost, "", "", c.low, c.high, ""] for c in report.costs)
    rows += (["pending", name, *[""] * 7] for name in report.pending)
    return titles, rows
