"""The manual's examples run, and its links lead somewhere."""

import doctest
import inspect
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import rvf_exact as rvf
from rvf_exact import strategies
from rvf_exact.cli.main import EXAMPLES as HELP_EXAMPLES
from rvf_exact.formats.files import parse_model
from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PUBLIC = {name: getattr(rvf, name) for name in rvf.__all__} | {
    f"strategies.{name}": getattr(strategies, name) for name in strategies.__all__
}


def block(page, language, containing=""):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return next(
        b for b in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL) if containing in b
    )


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")  # as the pages show it


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, cli, beside_the_examples):
    text = page.read_text(encoding="utf-8")
    for console in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, shown in re.findall(r"\$ (.*)\n((?:(?!\$ ).*\n)*)", console):
            program, *words = shlex.split(command.removesuffix(" > /dev/null"))
            printed = Path(*words).read_text() if program == "cat" else cli(*words).out
            assert printed == shown or (printed and command.endswith("/dev/null"))
    assert doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed == 0
    for link, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
        target = page.parent / link if link else page
        assert target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_an_example_and_its_line(name, beside_the_examples):
    text = inspect.getdoc(PUBLIC[name])
    summary = " ".join(text.split("\n\n")[0].split()).replace("``", "`")
    assert f"| `{name}` | {summary} |" in (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, name, "", 0)
    )
    assert outcome.attempted and not outcome.failed


def test_the_listed_members_exist():
    members = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").split("## Members")[1]
    for owner, *names in (re.findall(r"`(\w+)`", row) for row in re.findall(r"\| `.*", members)):
        assert len(names) > 3 and {*names} <= {
            *dir(PUBLIC[owner]),
            *PUBLIC[owner].__dataclass_fields__,
        }


@pytest.mark.parametrize("command", HELP_EXAMPLES, ids=lambda command: command.__name__)
def test_each_command_has_a_whole_summary_and_an_example(command, cli, beside_the_examples):
    name, example = command.__name__, HELP_EXAMPLES[command]
    assert command.__doc__.split("\n")[0] in " ".join(cli("--help").out.split())
    assert f"rvf {name} {example}" in cli(name, "--help").out
    cli("solve", "examples/lots.lp", "-o", "result.json", "--certificate", "proof")
    if name not in ("hunt", "conform", "claims"):  # these run in other examples
        assert cli(name, *example.split()).status == (name == "check")


def test_the_readme_shows_the_scorecard_as_it_is():
    code = block("../README.md", "python", "conform")
    assert (EXAMPLES / "scorecard.py").read_text(encoding="utf-8").endswith(code)


def test_the_sample_model():
    assert rvf.solve(parse_model(block("formats.md", "json"), "m.json")).status == "complete"


@pytest.mark.slow
def test_the_worked_hunt(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    swaps = {"found": tmp_path, ".venv/bin/python": sys.executable}
    words = shlex.split(block("validating.md", "sh", "hunt"))[1:]
    assert cli(*(swaps.get(word, word) for word in words)).status == 1
    assert (tmp_path / "model.lp").read_text() == block("validating.md", "text")
