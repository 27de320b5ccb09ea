"""Nodes of the search."""

import math
from dataclasses import dataclass, replace

import numpy as np

from rvf_exact.search.branch_and_bound.integer_form import IntegerForm, Integers
from rvf_exact.search.branch_and_bound.tree.pseudo_costs import Branch


@dataclass(frozen=True, eq=False, slots=True)
class Node:
    """Bounds on the integer variables, and zones that reflect the first ``stamp`` points.

    ``floors`` are its parent's best cuts, as rows of the pool, and ``depth`` is roughly how far
    those let it reach into a zone.
    """

    lower: Integers
    upper: Integers
    corners: Integers
    stamp: int = 0
    floors: Integers | None = None
    depth: float = math.inf
    origin: Branch | None = None


def root(form: IntegerForm) -> Node:
    pairs = form.bounds[: form.problem.integers]
    lower, upper = (form.array([int(pair[side] or 0) for pair in pairs]) for side in (0, 1))
    return Node(lower, upper, form.array([form.top]))


def divided(form: IntegerForm, node: Node) -> tuple[int, int, list[Node]]:
    """An axis, a level, and the node with the zones up to that level and with those beyond.

    Zones that are far apart need different branchings, so each half gets a tree of its own.
    """
    ordered, count = np.sort(node.corners, axis=0), len(node.corners)
    spreads = (ordered[3 * count // 4] - ordered[count // 4]) * 1024 // form.array(form.widths)
    k = int(np.where(ordered[0] < ordered[-1], spreads, -1).argmax())
    level = min(int(ordered[count // 2, k]), int(ordered[-1, k]) - 1)
    low = node.corners[:, k] <= level
    return k, level, [replace(node, corners=node.corners[side]) for side in (low, ~low)]
