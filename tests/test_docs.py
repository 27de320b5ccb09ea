"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import sys

import pytest

import rvf_exact as rvf
from rvf_exact.formats.files import parse_model
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language, containing=""):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return next(
        b for b in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL) if containing in b
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    links = re.findall(r"\]\(([\w./]+\.\w+)\)", page.read_text(encoding="utf-8"))
    assert all((page.parent / link).exists() for link in links)


def test_every_public_function_is_in_the_manual():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in rvf.__all__ if name.islower() and name not in text] == []


def test_the_sample_model():
    assert rvf.solve(parse_model(block("formats.md", "json"), "m.json")).status == "complete"


def test_the_worked_hunt(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    swaps = {"found": tmp_path, ".venv/bin/python": sys.executable}
    words = shlex.split(block("validating.md", "sh", "hunt"))[1:]
    assert cli(*(swaps.get(word, word) for word in words)).status == 1
    assert (tmp_path / "model.lp").read_text() == block("validating.md", "text")
