"""The ``cli`` fixture, and how much is tried.

``--thorough`` adds seeds and the tests marked ``slow``. ``--hypothesis-profile long`` goes further.
"""

import json
import os
from contextlib import ExitStack
from dataclasses import dataclass

import hypothesis
import pytest

from rvf_exact.cli.main import main
from rvf_exact.search.branch_and_bound.settings import configured

hypothesis.settings.register_profile(
    "quick",
    max_examples=100,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.register_profile(
    "long", hypothesis.settings.get_profile("quick"), max_examples=1500
)
hypothesis.settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="more seeds, and the slow tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with --thorough")
    os.environ.setdefault("RVF_SEEDS", "40" if config.getoption("thorough") else "8")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("thorough"):
        pytest.skip("runs with --thorough")


@pytest.fixture
def settings():
    """Changes the search's settings for the rest of the test."""
    with ExitStack() as stack:
        yield lambda **changes: stack.enter_context(configured(**changes))


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run ``rvf`` in this process. An uncaught error fails the test, as a traceback should."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
