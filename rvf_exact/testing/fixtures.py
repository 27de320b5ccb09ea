"""A reproducible suite of models with their exact answers."""

import os
import random
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from rvf_exact.errors import InputError, InputWarning, quoted
from rvf_exact.formats.document import json_text
from rvf_exact.formats.files import read, suffix_of
from rvf_exact.formats.text import PathLike, at, encoded, make_folder, warn, write_text
from rvf_exact.functions.result import Result, require_complete
from rvf_exact.model.model import Model
from rvf_exact.model.shape import Shape
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import solve_whole
from rvf_exact.testing.drawing import (
    CATALOGUE,
    Unmet,
    drawn,
    family_names,
    random_results,
    stored_model,
)
from rvf_exact.testing.families import FAMILIES
from rvf_exact.testing.fixture_files import fixture_files
from rvf_exact.testing.ownership import own_fixture_files, require_replaceable

FORMAT = "rvf-fixtures/1"

Sources: TypeAlias = Iterable[Model | PathLike] | Mapping[str, Model | PathLike]

_USUAL_COUNT, _MOST_REPEATS = 10, 20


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


@dataclass(frozen=True)
class _Order:
    """The user's ``model``, or else the ``number``-th of a ``family``."""

    name: str
    family: str = ""
    number: int = 0
    model: Model | None = None
    is_optional: bool = False


def fixtures(
    models: Sources = (),
    *,
    seed: int = 0,
    count: int | None = None,
    families: Sequence[str] | None = None,
    each: int | None = None,
    **shape: Any,
) -> Iterator[Fixture]:
    """The fixtures of ``write_fixtures`` in memory, as for ``pytest.mark.parametrize``.

    >>> import rvf_exact as rvf
    >>> list(rvf.fixtures(count=1, families=["plateaus"]))
    [plateaus, random-000]
    >>> list(rvf.fixtures(families=["knapsack"], each=2, objectives=2, cells=(5, 9)))
    [knapsack, knapsack-001]
    """
    made = _made(_orders(models, count, families, each, shape), seed, _shape_of(shape), None)
    return (fixture for fixture, _ in made)


def _shape_of(options: Mapping[str, Any]) -> Shape:
    rest = {"faces": True, **options}
    shape = Shape.taken_from(rest)
    if rest:
        raise TypeError(f"there is no option {quoted(next(iter(rest)))}")
    return shape


def _orders(
    models: Sources,
    count: int | None,
    families: Sequence[str] | None,
    each: int | None,
    shape: Mapping[str, Any],
) -> list[_Order]:
    """To ask for so many of a family, or for a size of it, is to ask for nothing else."""
    is_sized = any(shape.get(name) is not None for name in ("variables", "cells"))
    is_to_order = families is not None and (each is not None or is_sized)
    count = (0 if is_to_order else _USUAL_COUNT) if count is None else count
    if min(count, each := 1 if each is None else each) < 0:
        raise InputError("a number of fixtures cannot be negative")
    names = family_names(FAMILIES if families is None else families, [*CATALOGUE, "random"])
    count = max(count, each * ("random" in names))
    orders = [
        _Order(f"{name}-{k:03}" if k else name, name, k, is_optional=families is None)
        for name in names
        for k in range(each * (name != "random"))
    ]
    orders += (_Order(f"random-{k:03}", "random", k) for k in range(count))
    orders = [*_own(models), *orders]
    for name, uses in Counter(order.name.casefold() for order in orders).items():
        if uses > 1 or name == "manifest":
            raise InputError(
                f"two files of the suite would be named {quoted(name)}; rename a model"
            )
    return orders


def _own(models: Sources) -> Iterator[_Order]:
    """A file gives its name. A model that has none is numbered."""
    listed = [models] if isinstance(models, Model | str | os.PathLike) else models
    for key, given in listed.items() if isinstance(listed, Mapping) else enumerate(listed):
        if not isinstance(given, Model | str | os.PathLike):
            raise InputError(f"expected a Model or a file name, not {quoted(given)}")
        name = key if isinstance(key, str) else f"model-{key:03}"
        if not isinstance(given, Model) and not isinstance(key, str):
            file = Path(given).name
            name = file[: file.lower().rindex(suffix_of(file))]
        if not re.fullmatch(r"[^\x00-\x1f/\\.][^\x00-\x1f/\\]{0,199}", name):
            raise InputError(f"{quoted(name)} cannot be the name of a fixture's files")
        yield _Order(name, model=given if isinstance(given, Model) else read(given))


def _fixture(
    seed: int, shape: Shape, order: _Order, again: int = 0
) -> tuple[Fixture, random.Random] | str:
    """The generator goes on to choose the samples. Text says why there is no fixture."""
    rng = random.Random(f"{seed} {order.name}" + f" {again}" * bool(again))
    if order.model is not None:
        with at(order.name):
            truth = require_complete(solve_whole(order.model))
        return Fixture(order.name, "a model of your own", truth), rng
    try:
        if order.family == "random":
            count = shape.objectives or 2 + order.number % 3
            truth = next(random_results(shape, rng, [count], least=min(count, 2, shape.cells[1])))
            return Fixture(
                order.name, f"random, with {count} objectives and several cells", truth
            ), rng
        family = CATALOGUE[order.family]
        if (found := stored_model(family, rng, shape)) is not None:
            return Fixture(order.name, family.feature, found), rng
        feature = family.feature if family.stored is None or not family.size else order.family
        return Fixture(order.name, feature, drawn(family, rng, shape, order.number)), rng
    except Unmet as error:
        return error.cause


def _made(
    orders: Sequence[_Order], seed: int, shape: Shape, executor: Executor | None
) -> Iterator[tuple[Fixture, random.Random]]:
    """No two of one family are the same model."""
    seen, left_out = set[tuple[str, Model]](), dict[str, str]()
    for order, made in zip(
        orders, ordered_map(partial(_fixture, seed, shape), orders, executor), strict=True
    ):
        for again in range(1, _MOST_REPEATS + 1):
            if isinstance(made, str) or order.model or (order.family, made[0].model) not in seen:
                break
            made = (
                _fixture(seed, shape, order, again)
                if again < _MOST_REPEATS
                else "--each asks for more models than it has"
            )
        if not isinstance(made, str):
            seen.add((order.family, made[0].model))
            yield made
        elif order.is_optional:
            left_out.setdefault(order.family, made)
        else:
            raise InputError(f"{order.family}: {made}")
    if left_out and not seen:
        raise InputError("; ".join(f"{name}: {why}" for name, why in [*left_out.items()][-3:]))
    for name, why in left_out.items():
        warnings.warn(f"{name} is left out: {why}", InputWarning, stacklevel=3)


def write_fixtures(
    out: PathLike,
    models: Sources = (),
    *,
    seed: int = 0,
    count: int | None = None,
    families: Sequence[str] | None = None,
    each: int | None = None,
    certificates: bool = False,
    smt: bool = False,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
    **shape: Any,
) -> dict[str, Any]:
    """Write your ``models``, ``each`` of every family and ``count`` random ones as fixtures.

    It returns the manifest, and replaces only files that are as an earlier run left them. The
    models are files or ``Model`` objects, in a list or by name. ``each`` is 1 by default, and
    ``count`` is 10, or 0 if ``families`` come with a number or a size. The other options give the
    generated models' shape as for :func:`hunt`, such as ``variables`` and ``cells``.

    >>> import rvf_exact as rvf
    >>> manifest = rvf.write_fixtures("suite", count=0, families=["open-ends"])
    >>> [fixture["name"] for fixture in manifest["fixtures"]]
    ['open-ends']
    """
    orders, wanted = _orders(models, count, families, each, shape), _shape_of(shape)
    folder, entries, files = make_folder(out), [], dict[str, str]()
    made = _made(orders, seed, wanted, executor)
    tasks = ((fixture.name, fixture.feature, fixture.truth, rng) for fixture, rng in made)
    for entry, written in ordered_map(partial(fixture_files, certificates, smt), tasks, executor):
        entries.append(entry)
        progress(f"{entry['name']}, {len(entries)} of {len(orders)}")
        files |= written
    manifest = {"format": FORMAT, "seed": seed, "fixtures": entries}
    files["manifest.json"] = json_text(manifest)
    different = [name for name, text in files.items() if not _holds(folder / name, text)]
    require_replaceable(folder, different, own := own_fixture_files(folder))
    if unlisted := own - files.keys():
        warn(f"{len(unlisted)} files of an earlier suite stay, but not in the manifest", str(out))
    for name, text in files.items():
        write_text(folder / name, text)
    return manifest


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == encoded(text)
