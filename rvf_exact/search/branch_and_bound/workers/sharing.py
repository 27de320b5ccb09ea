"""The main process's side: it splits the open nodes among workers, and merges what they find."""

import math
import pickle
import warnings
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import replace

from rvf_exact.parallel import submitted
from rvf_exact.search.branch_and_bound.tree.incumbent import Incumbent
from rvf_exact.search.branch_and_bound.tree.node import Share, divided, up_to_date
from rvf_exact.search.branch_and_bound.tree.run import Run
from rvf_exact.search.branch_and_bound.workers.stints import Stint, merge, run_stint
from rvf_exact.stopping import Stopped, poll

_ENTRIES_THAT_DOUBLE_AN_LP = 12000  # so that a stint takes as long on a large model
_ZONES_TO_SHARE = 4  # fewer leave one half with next to nothing


def share_out(run: Run, executor: Executor) -> None:
    """Stints are merged in the order that they began, so timing changes nothing.

    If a worker fails, this returns, with its share and all the others still open.
    """
    control, running = run.control, deque[Future[Stint]]()
    wanted = control.jobs + 1  # one waits in the queue, so that no worker idles
    lp_cost = 1 + sum(map(len, run.form.all_rows)) / _ENTRIES_THAT_DOUBLE_AN_LP
    try:
        while run.nodes:
            if control.exhausted(run.steps):
                raise Stopped
            packed, idle = pickle.dumps(run.incumbent), _spread(run, len(running), wanted)
            work = math.ceil(
                run.form.settings.work_per_stint / lp_cost / (1 if len(run.shares) >= wanted else 4)
            )
            most = control.max_steps and -((run.steps - control.max_steps) // wanted)
            for share in idle:
                task = packed, run.techniques, share, work, most
                running.append(submitted(executor, run_stint, *task))
            while not (running[0].done() or wait([running[0]], timeout=0.05).done):
                poll()
            try:
                stint = running.popleft().result()
            except Exception as error:  # if it was the search's own, it comes again
                text = f"a worker failed ({type(error).__name__}); this process goes on alone"
                warnings.warn(text, RuntimeWarning, stacklevel=2)
                return
            merge(run.incumbent, stint)
            run.shares.popleft()
            run.shares.extend([stint.share] * bool(stint.share.nodes))
            run.steps += stint.steps
            run.report()
    finally:
        for future in running:
            future.cancel()


def _spread(run: Run, busy: int, wanted: int) -> Sequence[Share]:
    """The shares that are not running, split as long as workers lack one."""
    running, idle = list(run.shares)[:busy], list(run.shares)[busy:]
    for _ in range(wanted - busy - len(idle) if idle else 0):
        idle += _halves(run.incumbent, idle.pop(0))
    run.shares = deque(running + idle)  # only now, since a stop can come while splitting
    return idle


def _halves(incumbent: Incumbent, share: Share) -> list[Share]:
    if len(share.nodes) > 1:
        return [Share(share.nodes[0::2]), Share(share.nodes[1::2])]
    whole = up_to_date(incumbent, share.nodes[0])
    if len(whole.corners) < _ZONES_TO_SHARE:
        return [share]
    return [replace(share, nodes=(node,)) for node in divided(incumbent.form, whole)[2]]
