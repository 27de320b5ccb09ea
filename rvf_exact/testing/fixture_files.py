"""The files of one fixture."""

import io
import random
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from rvf_exact.certificate.files import prove
from rvf_exact.certificate.smt import smt_text
from rvf_exact.errors import InputWarning
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import regions_document, result_document
from rvf_exact.formats.document import json_text, texts
from rvf_exact.formats.files import model_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import along, exact_text, unit
from rvf_exact.testing.ownership import digest

_MODEL_SUFFIXES = (".lp", ".mop", ".json")
_MOST_SAMPLES = 24


def _samples(result: Result, rng: random.Random) -> Iterator[dict[str, Any]]:
    """At the cells' corners, just short of them, and inside the cells."""
    z, signs = result.value_function, result.model.signs[1:]
    corners = {vertex[1:] for cell in result.frontier for vertex in cell.vertices}
    short = {along(corner, Fraction(-1, 8), signs) for corner in corners}
    points = sorted(corners | short | {cell.interior_point()[1:] for cell in result.frontier})
    axes = [unit(z.dimension, k, sign) for k in range(z.dimension) for sign in (-1, 1)]
    for zeta in sorted(rng.sample(points, min(_MOST_SAMPLES, len(points)))):
        yield {
            "zeta": texts(zeta),
            "value": exact_text(z(zeta)),
            "point": z.dominance(zeta).standing,
            "derivatives": [
                {"direction": texts(d), "derivative": exact_text(z.derivative(zeta, d))}
                for d in axes
            ],
        }


def fixture_files(
    certificates: bool, smt: bool, task: tuple[str, str, Result, random.Random]
) -> tuple[dict[str, Any], dict[str, str]]:
    """The manifest's entry, and the text of each file."""
    name, feature, result, rng = task
    model = result.model
    with warnings.catch_warnings():  # about PolySCIP, which the docs explain
        warnings.simplefilter("ignore", InputWarning)
        files = {name + suffix: model_text(model, name + suffix) for suffix in _MODEL_SUFFIXES}
    files |= {
        f"{name}.result.json": json_text(result_document(result)),
        f"{name}.regions.json": json_text(regions_document(result)),
        f"{name}.values.json": json_text(
            {"format": "rvf-values/1", "values": [*_samples(result, rng)]}
        ),
        f"{name}.csv": frontier_csv(model, result.frontier, marks_ends=True),
    }
    if certificates:
        prove(result, (proof := io.StringIO()).write)
        files[f"{name}.certificate"] = proof.getvalue()
    files |= {f"{name}.smt2": smt_text(result)} if smt else {}
    entry = {
        "name": name,
        "feature": feature,
        "objectives": len(model.objectives),
        "variables": len(model.variables),
        "cells": len(result.frontier),
        "sha256": {file: digest(text) for file, text in files.items()},
    }
    return entry, files
