"""What pyproject.toml asks pip for."""

import tomllib

import pytest
from packaging.requirements import Requirement

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
REQUIRED = [Requirement(line) for line in PROJECT["dependencies"]]


@pytest.mark.parametrize("python", ["3.11", "3.13", "3.14", "3.15"])
@pytest.mark.parametrize(
    ("system", "machine", "backend"),
    [
        ("linux", "x86_64", "passagemath-ppl"),
        ("linux", "aarch64", "passagemath-ppl"),
        ("darwin", "x86_64", "passagemath-ppl"),
        ("darwin", "arm64", "passagemath-ppl"),
        ("win32", "AMD64", "pycddlib"),
        ("win32", "ARM64", "pycddlib"),
        ("win32", "x86", "pycddlib"),
    ],
)
def test_every_platform_requires_one_backend(system, machine, backend, python):
    platform = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    names = {each.name for each in REQUIRED if not each.marker or each.marker.evaluate(platform)}
    assert names & {"passagemath-ppl", "pycddlib"} == {backend}


def test_every_requirement_has_a_lowest_version():
    extras = [Requirement(a) for lines in PROJECT["optional-dependencies"].values() for a in lines]
    for each in REQUIRED + extras:
        assert each.name == PROJECT["name"] or ">=" in {a.operator for a in each.specifier}, each
