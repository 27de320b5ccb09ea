"""An exact bound on the error of a search that still has open nodes."""

import heapq
import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from rvf_exact.geometry.rational import Extended, Vector, scaled
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.lp.dual_bounds import BoundPool
from rvf_exact.search.branch_and_bound.lp.relaxations import FloatRelaxation, suits_floats
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Node

# These keep a bound to a fraction of a second (benchmark: stopped runs). Each only loosens it.
_MOST_LPS, _MOST_VISITS, _MOST_POINTS, _MOST_ZONES, _POINTS_AT_ONCE = 40, 400, 3000, 3000, 25


class _Gauge:
    """Measures zones along a direction, in whole ticks that are rounded up."""

    def __init__(self, form: IntegerForm, direction: Vector) -> None:
        steps = [scale * direction[k] for k, scale in zip(form.axes, form.scales, strict=True)]
        shares = list(map(Fraction, form.widths, steps))
        digits = math.ceil(10**30 * min(shares)).bit_length() * 30103 // 10**5
        self.tick = Fraction(10) ** (digits - 36)
        self.never = 1 << 4096 + form.unlimited.bit_length()
        whole, self._denominator = scaled([step * self.tick for step in steps])
        self._form, self._steps = form, np.array(whole, object)
        self._rough_steps = np.array([float(min(shares) / share) for share in shares])
        self._widths = np.array(form.widths, object)

    def ticks(self, node: Node, corners: Integers, cuts: Integers) -> Integers:
        """For each zone, by the ideal point or by the cut that looks best for it."""
        form, size = self._form, self._form.size
        limited, corners = corners != form.array(form.top), corners.astype(object)
        floors = np.array([math.floor(a) for a in form.ideal], object)
        best: Integers = self._ratio(corners - floors, limited * self._steps).min(1)
        if not len(cuts := cuts[(cuts[:, :size] != 0).any(1)]):
            return best
        weights, costs = cuts[:, :size].astype(object), cuts[:, size:-1]
        offsets = cuts[:, -1] + (costs * np.where(costs < 0, node.lower, node.upper)).sum(1)
        offsets = offsets + weights @ np.array(form.lattice) + 1  # undo the pool's rounding
        norms = weights @ self._widths
        rough = (weights * self._widths / norms[:, None]).astype(float).T
        slacks = (corners / self._widths).astype(float) @ rough + (offsets / norms).astype(float)
        chosen = (slacks / ((limited * self._rough_steps) @ rough + 1e-30)).argmin(1)
        weights = weights[chosen]
        rates = (weights * limited * self._steps).sum(1)
        rates[((corners == form.unlimited) & (weights > 0)).any(1)] = 0
        return np.minimum(best, self._ratio((weights * corners).sum(1) + offsets[chosen], rates))

    def _ratio(self, slacks: Integers, rates: Integers) -> Integers:
        steps = -(-slacks * self._denominator // np.maximum(rates, 1))
        return np.where(rates > 0, steps, np.array(self.never, object))


def epsilon(
    form: IntegerForm, incumbent: Incumbent, nodes: Sequence[Node], direction: Vector
) -> Extended:
    """An ε such that the incumbent covers y + ε·direction for every feasible y.

    Otherwise that point is in a zone of an open node that holds y. A cut w·y >= β on the node
    then gives ε < (w·corner - β) / w·direction. Along an axis where the zone has no limit, only y
    is below the corner. A limited effort goes to more points and cuts for the worst zone.
    """
    if not nodes:
        return Fraction(0)
    gauge, known = _Gauge(form, direction), incumbent.scratch()
    floats = FloatRelaxation(form) if suits_floats(form) else None
    pool, lps, points = BoundPool(form, _MOST_LPS), 0, 0
    zones, stamps = [node.corners for node in nodes], [node.stamp for node in nodes]

    def measured(i: int) -> tuple[int, int, int, int]:
        cuts = pool.rows(np.arange(lps))
        if (floors := nodes[i].floors) is not None:
            cuts = np.concatenate((cuts, floors))
        ticks = gauge.ticks(nodes[i], zones[i], cuts)
        return -int(ticks.max()), i, int(ticks.argmax()), lps

    heap = sorted(map(measured, range(len(nodes))))
    for _ in range(_MOST_VISITS + len(nodes)):
        _, i, zone, lps_then = heap[0]
        corner = zones[i][zone].tolist()
        if stamps[i] < len(known.owners) and points < _MOST_POINTS:
            fresh = known.since(stamps[i])
            zones[i], stamps[i] = _refined(known, zones[i], fresh), len(known.owners)
            points += len(fresh) * (form.size > 2)
        elif lps_then == lps and not (points < _MOST_POINTS and known.refine(corner, -1e-3)):
            if floats is None or lps == _MOST_LPS:
                break
            floats.move_to(nodes[i].lower, nodes[i].upper)
            far = [form.unlimited if a == b else a for a, b in zip(corner, form.top, strict=True)]
            if (cut := floats.solve(far)[1]) is None:
                break
            pool.add(cut)
            lps += 1
        again = measured(i)
        heapq.heapreplace(heap, (max(again[0], heap[0][0]), *again[1:]))
    return math.inf if -heap[0][0] >= gauge.never else max(-heap[0][0], 0) * gauge.tick


def _refined(known: Incumbent, corners: Integers, points: Integers) -> Integers:
    """The zones after an even sample of the points. In many objectives they multiply fast."""
    stride = len(points) // _POINTS_AT_ONCE + 1 if corners.shape[1] > 2 else 1
    for start in range(min(stride, _MOST_POINTS // _POINTS_AT_ONCE)):
        if len(corners) > _MOST_ZONES:
            break
        corners, _ = known.zones(corners, points[start::stride])
    return corners
