"""Telling the files that we wrote from the user's, so that only ours are replaced.

A file is ours if a manifest beside it has its SHA-256, or if its last line has that of the rest.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from rvf_exact.errors import InputError
from rvf_exact.formats.text import encoded

FAULT_FILES = "report.json", "model.lp", "original.lp", "truth.json", "answer.csv", "report.txt"
SCORECARD_FILES = "report.md", "junit.xml"

_SEAL = re.compile(rb"<!-- rvf sha256 (\w+) -->\n")
_BEFORE_SEALS = re.compile(
    rb'# Scorecard\n\n.*\. Under the promise \w+: |<testsuites>\n *<testsuite name="rvf conform, '
)
_UNREADABLE = OSError, ValueError, LookupError, TypeError, AttributeError


def digest(content: str | bytes) -> str:
    return hashlib.sha256(encoded(content) if isinstance(content, str) else content).hexdigest()


def sealed(text: str) -> str:
    """For Markdown and XML."""
    return f"{text}<!-- rvf sha256 {digest(text)} -->\n"


def _unchanged(folder: Path, digests: Mapping[str, str]) -> set[str]:
    files = (path for path in folder.iterdir() if path.name in digests and path.is_file())
    return {path.name for path in files if digest(path.read_bytes()) == digests[path.name]}


def own_fixture_files(folder: Path) -> set[str]:
    try:
        entries = json.loads((folder / "manifest.json").read_bytes())["fixtures"]
        digests = {name: d for entry in entries for name, d in entry["sha256"].items()}
        return {"manifest.json", *_unchanged(folder, digests)}
    except _UNREADABLE:
        return set()


def own_fault_files(folder: Path) -> set[str]:
    """Earlier releases kept no digests, so their reports vouch for the whole set."""
    try:
        report = json.loads((folder / "report.json").read_bytes())
        if "sha256" in report:
            return {"report.json", *_unchanged(folder, report["sha256"])} & {*FAULT_FILES}
        return {*FAULT_FILES} if {"kind", "cause", "detail", "findings"} <= {*report} else set()
    except _UNREADABLE:
        return set()


def own_scorecard_files(folder: Path) -> set[str]:
    def is_ours(content: bytes) -> bool:
        if seal := _SEAL.search(content):
            return seal.end() == len(content) and seal[1].decode() == digest(
                content[: seal.start()]
            )
        return bool(_BEFORE_SEALS.match(content))

    paths = (folder / name for name in SCORECARD_FILES)
    return {path.name for path in paths if path.is_file() and is_ours(path.read_bytes())}


def require_replaceable(folder: Path, names: Iterable[str], own: set[str]) -> None:
    for name in names:
        if name not in own and (folder / name).exists():
            cause = "it exists, and is not as an earlier run left it; choose another folder"
            raise InputError(cause, str(folder / name))


def fault_folders(folder: Path) -> list[Path]:
    """Those that a run's numbered faults could go to: 1, 2, and so on."""
    return [path for path in folder.iterdir() if re.fullmatch(r"[1-9][0-9]{0,2}", path.name)]


def require_room_for_faults(folders: Iterable[Path]) -> None:
    for folder in folders:
        require_replaceable(folder, FAULT_FILES, own_fault_files(folder))


def forget_fault(folder: Path) -> None:
    """Other files stay."""
    for name in own_fault_files(folder):
        (folder / name).unlink(missing_ok=True)
