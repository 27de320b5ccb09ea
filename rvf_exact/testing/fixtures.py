"""A reproducible suite of models with their exact answers."""

import io
import random
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from rvf_exact.certificate.files import prove
from rvf_exact.certificate.smt import smt_text
from rvf_exact.errors import InputWarning
from rvf_exact.formats.answers.result_csv import frontier_csv
from rvf_exact.formats.answers.result_json import regions_document, result_document
from rvf_exact.formats.document import json_text, texts
from rvf_exact.formats.files import model_text
from rvf_exact.formats.text import PathLike, encoded, make_folder, write_text
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import along, exact_text, unit
from rvf_exact.model.model import Model
from rvf_exact.model.sampling import Shape, sample_model
from rvf_exact.parallel import ordered_map
from rvf_exact.testing.families import FAMILIES, Family, family_names, instances
from rvf_exact.testing.ownership import digest, own_fixture_files, require_replaceable
from rvf_exact.testing.strains import STRAINS

FORMAT = "rvf-fixtures/1"

_MODEL_SUFFIXES = (".lp", ".mop", ".json")
_MOST_SAMPLES = 24


def _random_family(objectives: int) -> Family:
    return Family(
        f"random, with {objectives} objectives and several cells",
        lambda rng: sample_model(rng.choice, Shape(objectives)),
        lambda result: len(result.frontier) > 1,
    )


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


@dataclass(frozen=True, repr=False)
class Fixture:
    """A ``model`` with its exact result, ``truth``, and the ``feature`` that it was built for.

    >>> import rvf_exact as rvf
    >>> next(rvf.fixtures(families=["open-ends"])).feature
    'segments with open ends'
    """

    name: str
    feature: str
    truth: Result

    @property
    def model(self) -> Model:
        return self.truth.model

    def __repr__(self) -> str:
        return self.name


def fixtures(
    *, seed: int = 0, count: int = 10, families: Sequence[str] | None = None
) -> Iterator[Fixture]:
    """The fixtures of ``write_fixtures`` in memory, as for ``pytest.mark.parametrize``.

    >>> import rvf_exact as rvf
    >>> list(rvf.fixtures(count=1, families=["plateaus"]))
    [plateaus, random-000]
    """
    return (_fixture(name, random.Random(f"{seed} {name}")) for name in _names(families, count))


def _names(families: Sequence[str] | None, count: int) -> list[str]:
    """Those that strain floating point come only if they are asked for."""
    names = family_names(FAMILIES if families is None else families, [*FAMILIES, *STRAINS])
    return names + [f"random-{index:03}" for index in range(count)]


def _fixture(name: str, rng: random.Random) -> Fixture:
    family = (FAMILIES | STRAINS).get(name) or _random_family(2 + int(name.split("-")[1]) % 3)
    return Fixture(name, family.feature, next(instances(family, rng)))


def _files(
    seed: int, certificates: bool, smt: bool, name: str
) -> tuple[dict[str, Any], dict[str, str]]:
    """The manifest's entry, and the text of each file."""
    fixture = _fixture(name, rng := random.Random(f"{seed} {name}"))
    result = fixture.truth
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
        f"{name}.csv": frontier_csv(model.objective_names, result.frontier),
    }
    if certificates:
        prove(result, (proof := io.StringIO()).write)
        files[f"{name}.certificate"] = proof.getvalue()
    files |= {f"{name}.smt2": smt_text(result)} if smt else {}
    entry = {
        "name": name,
        "feature": fixture.feature,
        "objectives": len(model.objectives),
        "cells": len(result.frontier),
        "sha256": {file: digest(text) for file, text in files.items()},
    }
    return entry, files


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == encoded(text)


def write_fixtures(
    out: PathLike,
    *,
    seed: int = 0,
    count: int = 10,
    families: Sequence[str] | None = None,
    certificates: bool = False,
    smt: bool = False,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> dict[str, Any]:
    """Write one fixture of each family and ``count`` random ones, and return the manifest.

    It replaces only files that are as an earlier run left them.

    >>> import rvf_exact as rvf
    >>> manifest = rvf.write_fixtures("suite", count=0, families=["open-ends"])
    >>> [fixture["name"] for fixture in manifest["fixtures"]]
    ['open-ends']
    """
    names, folder = _names(families, count), make_folder(out)
    entries, files = [], dict[str, str]()
    for entry, written in ordered_map(partial(_files, seed, certificates, smt), names, executor):
        progress(entry["name"])
        entries.append(entry)
        files |= written
    manifest = {"format": FORMAT, "seed": seed, "fixtures": entries}
    files["manifest.json"] = json_text(manifest)
    different = (name for name, text in files.items() if not _holds(folder / name, text))
    require_replaceable(folder, different, own_fixture_files(folder))
    for name, text in files.items():
        write_text(folder / name, text)
    return manifest
