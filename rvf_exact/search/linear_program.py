"""A problem with no integer variables is one slice, which can be stopped at any vertex."""

from rvf_exact.geometry.rational import Extended
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, Guarantee, Outcome, Progress, Slice, guarantee_of, ranges_of
from rvf_exact.search.lp.image import image_search
from rvf_exact.search.slices import PrimalSlicer
from rvf_exact.stopping import Stopped


def run(problem: Problem, control: Control) -> Outcome:
    """Its progress counts vertices, but a limit on steps takes the whole of it as one."""
    if control.exhausted(0):
        raise Stopped
    fixed = PrimalSlicer(problem).fixed(())
    if fixed is None or (search := image_search(*fixed, spread=True)) is None:
        return Outcome(())

    def guarantee() -> Guarantee:
        return guarantee_of(search.error, len(problem.objectives))

    def gap() -> Extended:
        return search.error(ranges_of(search.points))

    def so_far() -> Outcome:
        return Outcome([Slice((), search.image())], guarantee(), error=search.error)

    try:
        control.report(Progress(0, 0, guarantee, gap, so_far))
        for count, _ in enumerate(search.steps(), 1):
            control.report(Progress(count, 1, guarantee, gap, so_far))
    except Stopped:
        return so_far()
    return Outcome([Slice((), search.image())])
