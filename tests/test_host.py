"""Executors that break, and a host program that is left as it was."""

import json
from concurrent.futures import Executor, Future
from concurrent.futures.process import BrokenProcessPool

import pytest

from rvf_exact.parallel import ordered_map
from tests.support import python


def test_tasks_of_a_broken_pool_are_done_here():
    class Broken(Executor):
        def submit(self, function, item):
            if item > 1:
                raise BrokenProcessPool
            (future := Future()).set_exception(BrokenProcessPool())
            return future

    assert list(ordered_map(str, range(4), Broken())) == ["0", "1", "2", "3"]


HOST = """
import concurrent.futures, ctypes, faulthandler, json, signal, highspy
faulthandler.enable()
signal.signal(signal.SIGQUIT, print)

def handlers():
    found = []
    for number in sorted(signal.valid_signals()):
        ctypes.CDLL(None).sigaction(number, None, action := (ctypes.c_size_t * 128)())
        found.append((repr(signal.getsignal(number)), action[0]))
    return found

def own_solve(threads):
    (highs := highspy.Highs()).silent()
    highs.setOptionValue("threads", threads)
    highs.addVar(0, 1)
    return highs.run() == highspy.HighsStatus.kOk

before, first = handlers(), own_solve(3)
import rvf_exact as rvf
def ours():
    return len(rvf.solve(rvf.paper_example(1), method="branch-and-bound").frontier)
cells = {call}
print(json.dumps([cells, ours(), first, own_solve(4), handlers() == before]))
"""


@pytest.mark.parametrize(
    "call", ["ours()", "concurrent.futures.ThreadPoolExecutor().submit(ours).result()"]
)
def test_the_hosts_handlers_and_highs_are_left_as_they_were(call):
    assert json.loads(python("-c", HOST.format(call=call))) == [9, 9, True, True, True]
