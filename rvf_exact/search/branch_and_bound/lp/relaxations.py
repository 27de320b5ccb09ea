"""A node's LP, which looks along a line: the least t with Gx <= corner + t·direction."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import sub

import numpy as np

from rvf_exact.geometry.rational import Interval, Vector, primitive
from rvf_exact.search.branch_and_bound.form import IntegerForm, IntegerRow, Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import BoundMaker, DualBound
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.search.lp.highs import Entries, Floats, Proposal, Proposer, float_bounds

_FAR = 10**6  # widths. A limit further out is as good as none, and would spoil the scaling
_REWARD = 1e-8  # just above HiGHS's tolerance on reduced costs


def suits_floats(form: IntegerForm) -> bool:
    """Whether the data, once its rows are scaled, is well within the range of floats."""
    extents = [
        *form.widths,
        *(max((abs(a) for _, a in row), default=1) for row in form.rows),
    ]
    bounds = [math.ceil(abs(b)) for pair in form.bounds for b in pair if b is not None]
    ratios = [size // extent for size, extent in zip(form.magnitudes, extents, strict=True)]
    return max(*bounds, *ratios, 0) < 10**15 and form.unlimited // min(form.widths) < 10**200


def _rows(form: IntegerForm, direction: Sequence[int] = ()) -> list[IntegerRow]:
    goals = zip(form.all_rows, direction or form.direction, strict=False)
    return [
        *((*row, *[(len(form.bounds), -width)] * bool(width)) for row, width in goals),
        *form.rows,
    ]


def _bounds(form: IntegerForm) -> list[Interval]:
    return [*form.bounds, *[(None, None)] * (1 + form.size), *form.sides]


class FloatRelaxation:
    def __init__(self, form: IntegerForm, direction: Sequence[int] = ()) -> None:
        """It looks along another direction than the form's, if one is given."""
        self._form, self._maker = form, BoundMaker(form, form.dtype)
        rows, columns = _rows(form, direction), len(form.bounds) + 1
        # Powers of two, so that scaling rounds nothing.
        self._scales = [
            1 << max((abs(a) for _, a in row), default=0).bit_length() for row in form.all_rows
        ]
        lower, upper = float_bounds(_bounds(form), [*[1] * columns, *self._scales])
        matrix = Entries.of(
            [[(j, a / s) for j, a in row] for row, s in zip(rows, self._scales, strict=True)]
        )
        # A rounded dual is of no use if it gives a variable that lacks a bound the wrong sign.
        # A slight reward for moving that way keeps its reduced cost clear of zero.
        rewards = _REWARD * (np.isinf(lower) * 1.0 - np.isinf(upper))[: columns - 1]
        self.proposer = Proposer(np.append(rewards, 1), matrix, lower, upper)
        # A limit on an objective has a negative dual, which is minus its weight.
        self._signs = np.where(np.arange(len(rows)) < form.size, -1.0, 1.0)
        self._least = np.where(np.isinf(upper[columns:]), 0, -math.inf)
        self._most = np.where(np.isinf(lower[columns:]), 0, math.inf)
        self._least[: form.size], self._most[: form.size] = 0, math.inf
        self._sizes = np.array([m / s for m, s in zip(form.magnitudes, self._scales, strict=True)])
        largest = max(self._scales)
        self._factors = np.array([largest // s for s in self._scales], object)
        self._inverse = np.array([1 / s for s in self._scales])
        self._ceilings = [
            math.ceil(a) + _FAR * w for a, w in zip(form.ideal, form.widths, strict=True)
        ]

    def move_to(self, lower: Integers, upper: Integers) -> None:
        self.proposer.set_first_columns(lower.astype(float), upper.astype(float))

    def _propose(self, point: Iterable[Fraction | int]) -> Proposal | None:
        limits = zip(point, self._ceilings, self._scales, strict=False)
        self.proposer.limit_first_rows([float(min(a, far) / scale) for a, far, scale in limits])
        return self.proposer.solve()

    def basis_at(self, point: Vector) -> tuple[set[int], set[int]] | None:
        """Where the exact relaxation might start."""
        return self._propose(point) and self.proposer.basis()

    def solve(self, corner: Sequence[int]) -> tuple[Floats | None, DualBound | None]:
        """A proposed solution with t last, and a valid cut. Either may be lacking."""
        return self._confirmed(self._propose(map(sub, corner, self._form.lattice)))

    def _confirmed(self, proposal: Proposal | None) -> tuple[Floats | None, DualBound | None]:
        if proposal is None:
            return None, None
        duals = proposal.duals[: len(self._signs)] * self._signs
        duals = np.minimum(np.maximum(duals, self._least), self._most)
        total = abs(duals) @ self._sizes
        if not 1e-100 < total < 1e100:
            return proposal.values, None
        if self._form.dtype is object:
            whole = (
                np.rint(duals * (2.0**50 / abs(duals).max())).astype(np.int64).astype(object)
                * self._factors
            )
        else:
            whole = np.rint(duals * self._inverse * (self._form.budget / total)).astype(np.int64)
        return proposal.values, self._maker.cut(whole)


class ExactRelaxation:
    def __init__(self, form: IntegerForm) -> None:
        self._form, self._maker = form, BoundMaker(form, object)
        self.simplex = fast_simplex(_rows(form), _bounds(form))

    def move_to(self, lower: Integers, upper: Integers) -> None:
        self.simplex.set_bounds(dict(enumerate(zip(lower.tolist(), upper.tolist(), strict=True))))

    def solve(self, point: Sequence[Fraction | int]) -> Vector | DualBound:
        """A solution whose image is at most the point, or a cut that shows there is none."""
        simplex, step = self.simplex, len(self._form.bounds)
        simplex.set_bounds({step + 1 + k: (None, limit) for k, limit in enumerate(point)})
        if simplex.minimize({step: 1}) == "optimal" and simplex.value(step) <= 0:
            return simplex.solution()[:-1]
        found = simplex.multipliers()
        duals = [found.get(step + 1 + i, Fraction(0)) for i in range(len(self._form.all_rows))]
        signed = [-dual if i < self._form.size else dual for i, dual in enumerate(duals)]
        cut = self._maker.cut(np.array(primitive(signed), object))
        assert cut is not None, "an exact dual leans only on bounds that are there"
        return cut
