"""The state of a branch-and-bound run, ``rvf-checkpoint/2``. All values are in minimised form.

Version 1 is the same without ``totals``.
"""

import hashlib
import json
import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from rvf_exact.errors import InputError, surviving_failed_write
from rvf_exact.formats.document import Node, json_text, parse_json, texts
from rvf_exact.formats.models.model_json import model_document, model_from
from rvf_exact.formats.text import PathLike, read_text, require_writable, write_text
from rvf_exact.geometry.rational import unlimited_digits
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.expression import interval
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control, OpenNode, SearchState, Slice

FORMAT = "rvf-checkpoint/2"

# A large state is saved less often, so that saving stays a small share of the run.
_SECONDS_BETWEEN_SAVES, _SHARE_FOR_SAVING = 2, 1 / 30


def _digest(document: dict[str, Any]) -> str:
    """A changed node or vertex would give a wrong answer that looks complete."""
    content = {key: value for key, value in document.items() if key != "sha256"}
    with unlimited_digits():
        return hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()


def write_checkpoint(path: PathLike, problem: Problem, state: SearchState) -> None:
    document = {
        "format": FORMAT,
        "model": model_document(problem.model),
        "upto": None if problem.upto is None else texts(problem.upto),
        "bounds": [
            texts((-math.inf if low is None else low, math.inf if high is None else high))
            for low, high in state.bounds
        ],
        "slices": [
            {
                "integer_part": texts(found.part),
                "vertices": [texts(v) for v in found.image.vertices],
            }
            for found in state.slices
        ],
        "totals": [[texts(entry) for entry in row] for row in state.totals],
        "nodes": [
            {"lower": texts(n.lower), "upper": texts(n.upper), "zones": [texts(z) for z in n.zones]}
            for n in state.nodes
        ],
    }
    write_text(path, json_text(document | {"sha256": _digest(document)}))


def read_checkpoint(path: PathLike, problem: Problem) -> SearchState:
    root = parse_json(read_text(path), os.fspath(path))
    if root.get("format", "").value != "rvf-checkpoint/1":
        root.require_format(FORMAT)
    if root["sha256"].text() != _digest(root.value):
        raise InputError("this checkpoint has been changed or damaged", root.source)
    upto = tuple(limit.extended() for limit in root["upto"].items()) if "upto" in root else None
    if model_from(root["model"]) != problem.model or upto != problem.upto:
        raise InputError("this checkpoint is of another model, or another window", root.source)
    size, integers = len(problem.objectives), problem.integers
    sums = ([entry.integers(2) for entry in row.items()] for row in root.get("totals", []).items())
    totals = tuple(tuple((j, a) for j, a in row) for row in sums)

    def limits(node: Node, length: int) -> tuple[Fraction | float, ...]:
        return tuple(entry.extended() for entry in node.items(length))

    return SearchState(
        tuple(interval(*limits(pair, 2)) for pair in root["bounds"].items(len(problem.columns))),
        tuple(
            Slice(
                node["integer_part"].integers(integers),
                UpperImage.of(vertex.vector(size) for vertex in node["vertices"].items()),
            )
            for node in root["slices"].items()
        ),
        tuple(
            OpenNode(
                node["lower"].integers(len(totals) + integers),
                node["upper"].integers(len(totals) + integers),
                tuple(limits(zone, size) for zone in node["zones"].items()),
            )
            for node in root["nodes"].items()
        ),
        totals,
    )


def with_checkpoint(control: Control, path: PathLike, problem: Problem) -> Control:
    """Resume from the file if it is there, and save to it now and then."""
    require_writable(path)
    resume = read_checkpoint(path, problem) if Path(path).exists() else None
    return replace(control, resume=resume, save=_saver(path, problem))


def _saver(path: PathLike, problem: Problem) -> Callable[[Callable[[], SearchState], bool], None]:
    due, failed = time.monotonic(), False

    def save(state: Callable[[], SearchState], last: bool) -> None:
        nonlocal due, failed
        if (start := time.monotonic()) >= due or last:
            # The run goes on without its checkpoint, and tries again the next time.
            with surviving_failed_write(), suppress(*[InputError] * (failed and not last)):
                failed = True
                write_checkpoint(path, problem, state())
                failed = False
            end = time.monotonic()
            due = end + max(_SECONDS_BETWEEN_SAVES, (end - start) / _SHARE_FOR_SAVING)

    return save
