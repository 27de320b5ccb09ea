"""Zones: the open boxes below local upper bounds, as an array with one corner in each row."""

import numpy as np

from rvf_exact.geometry.cell import Condition
from rvf_exact.geometry.rational import unit
from rvf_exact.search.branch_and_bound.form import IntegerForm, Integers
from rvf_exact.stopping import poll


def below(form: IntegerForm, corner: Integers) -> tuple[Condition, ...]:
    """A zone as inequalities."""
    return tuple(
        Condition.of(unit(form.size, k), "<=" if step else "<", a - step)
        for k, (a, step) in enumerate(zip(corner.tolist(), form.lattice, strict=True))
        if a != form.unlimited
    )


def without_point(corners: Integers, point: Integers) -> Integers | None:
    """Zones that cover what the old ones do, less all that is at least the point.

    None if the point is in no zone. A zone that holds it gives one child for each axis, and a
    child is dropped if it lies in another zone (Klamroth, Lacour and Vanderpooten).
    """
    hit = (corners > point).all(1)
    if not hit.any():
        return None
    parents, others = corners[hit], corners[~hit]
    level = others[(others >= point).all(1)]
    size = len(point)
    # children[k, i] is parent i, lowered to the point along axis k.
    children = np.where(np.eye(size, dtype=bool)[:, None, :], point, parents)
    if len(parents) == 1 and not len(level):
        return np.concatenate((others, children[:, 0]))
    # Along the other axes, parent i is at most rival j if it exceeds it in none of them.
    rivals = np.concatenate((parents, level))
    exceeds = parents[:, None, :] > rivals
    alone = exceeds.sum(2) == 1
    redundant = (exceeds & alone[:, :, None]).any(1)
    return np.concatenate((others, children[~redundant.T]))


def without_points(corners: Integers, points: Integers) -> tuple[Integers, list[int]]:
    """The zones after all these points, and the positions of the points that mattered."""
    near, used = np.flatnonzero((points < corners.max(0)).all(1)), []
    if corners.shape[1] == 2 and len(near) > 2:
        corners, mattered = _lower_staircase(corners, points[near])
        return corners, near[mattered].tolist()
    for position in near.tolist():
        poll()
        if (fewer := without_point(corners, points[position])) is not None:
            corners = fewer
            used.append(position)
    return corners, used


def _lower_staircase(corners: Integers, points: Integers) -> tuple[Integers, Integers]:
    """In the plane, zones and points are each a falling staircase, and the lower one is left.

    The points are all left of the last corner. Also gives the positions of those that matter.
    """
    corners = corners[np.lexsort((-corners[:, 1], corners[:, 0]))]
    heights = np.maximum.accumulate(corners[::-1, 1])[::-1]
    order = np.lexsort((points[:, 1], points[:, 0]))
    x, y = points[order].T
    is_lowest = np.append(True, y[1:] < np.minimum.accumulate(y)[:-1])
    used = order[is_lowest & (y < heights[corners[:, 0].searchsorted(x, "right")])]
    points = points[used]
    edges = np.union1d(corners[:, 0], points[:, 0])
    ceilings = np.concatenate((heights[:1], points[:, 1]))[points[:, 0].searchsorted(edges)]
    tops = np.minimum(heights[corners[:, 0].searchsorted(edges)], ceilings)
    return np.column_stack((edges, tops))[np.append(tops[:-1] > tops[1:], True)], np.sort(used)
