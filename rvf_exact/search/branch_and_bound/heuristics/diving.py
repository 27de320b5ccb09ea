"""Short dives into one zone after another find most of the frontier before the tree is built.

Few slices are then wasted. It ends after some dives in a row have found nothing.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rvf_exact.search.branch_and_bound.form import IntegerForm
from rvf_exact.search.branch_and_bound.tree.node import Share, up_to_date
from rvf_exact.search.branch_and_bound.tree.search import Technique

# A dive that has met no new part by then is searching the zone, which the tree does better.
_NODES_PER_DIVE = 20


class Diving(Technique):
    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.size > 1  # with one zone, a dive is the start of the tree itself

    def before_tree(self, share: Share) -> Iterator[Share]:
        search, incumbent = self.search, self.search.incumbent
        # With few integer variables, the whole tree costs less than diving would.
        patience = min(20, self.form.problem.integers**2 // 40)
        while share.misses is not None and share.misses < patience and share.nodes:
            node = up_to_date(incumbent, share.nodes[0])
            corners = node.corners
            depths = np.zeros(len(corners))
            if search.floats is not None:
                depths = search.pool.rough_slacks(corners, node.lower, node.upper).min(1)
            deepest = np.argsort(-depths, kind="stable").tolist()
            zone = next((i for i in deepest if tuple(corners[i].tolist()) not in share.tried), None)
            if zone is None:
                return
            share = Share((node,), share.misses + 1, share.tried | {tuple(corners[zone].tolist())})
            dive, known = [replace(node, corners=corners[zone : zone + 1])], len(incumbent.slices)
            for _ in range(_NODES_PER_DIVE * (1 if known else 1 + len(node.lower))):
                dive[-1:] = search.expand(dive[-1])
                if not dive:  # the zone has been searched to the end
                    rest = replace(node, corners=np.delete(corners, zone, axis=0))
                    share = replace(share, nodes=(rest,) * bool(len(rest.corners)))
                if len(incumbent.slices) > known:
                    share = replace(share, misses=0)
                yield share
                if not dive or len(incumbent.slices) > known:
                    break
