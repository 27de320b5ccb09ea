"""The ``cli`` fixture, and how much is tried.

``--thorough`` adds seeds and the tests marked ``slow``. ``--hypothesis-profile long`` goes further.
"""

import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from rvf_exact.cli.main import main

settings.register_profile(
    "quick",
    max_examples=100,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=1500)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="more seeds, and the slow tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with --thorough")
    os.environ.setdefault("RVF_SEEDS", "40" if config.getoption("thorough") else "8")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("thorough"):
        pytest.skip("runs with --thorough")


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
