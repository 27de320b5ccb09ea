"""Checking a folder of outputs against a folder of models."""

import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from rvf_exact.errors import InputError, InputWarning
from rvf_exact.formats.answers.reading import TABLE_SUFFIXES
from rvf_exact.formats.files import SUFFIXES, Senses, read
from rvf_exact.formats.text import PathLike
from rvf_exact.judging.check import check
from rvf_exact.judging.report import Report, measured
from rvf_exact.parallel import ordered_map
from rvf_exact.stopping import without_catching

_COMPANIONS = (".result", ".regions", ".values", ".mof")


@dataclass(frozen=True)
class Checked:
    """The report on one model's candidate, or the reason why there is none.

    >>> import rvf_exact as rvf
    >>> _ = rvf.write_fixtures("suite", count=0, families=["one-point"])
    >>> (checked,) = rvf.check_folder("suite")
    >>> checked.name, checked.report.ok, checked.error
    ('one-point', True, None)
    """

    name: str
    report: Report | None
    error: str | None = None
    warnings: tuple[str, ...] = ()


def _by_stem(folder: Path, suffixes: tuple[str, ...]) -> dict[str, Path]:
    """One file for each name, of the first suffix that it comes with."""
    if not folder.is_dir():
        raise InputError("it is not a folder", str(folder))
    found: dict[str, Path] = {}
    for suffix in suffixes:
        for path in sorted(folder.iterdir()):
            name = path.name[: len(path.name.lower().removesuffix(".gz"))]
            stem = name[: -len(suffix)]
            if (
                name.lower().endswith(suffix)
                and stem != "manifest"
                and not stem.endswith(_COMPANIONS)
            ):
                found.setdefault(stem, path)
    return found


def model_files(folder: Path) -> dict[str, Path]:
    """Less the results and reports that stand beside the models of a suite or a fault."""
    found = _by_stem(folder, SUFFIXES)
    is_fault = (folder / "report.json").is_file() and (folder / "truth.json").is_file()
    return {k: path for k, path in found.items() if not (is_fault and k in ("report", "truth"))}


def _check_pair(
    options: Mapping[str, Any], senses: Senses, folder: Path, pair: tuple[str, Path, Path | None]
) -> Checked:
    name, model, candidate = pair
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        try:
            if candidate is None:
                raise InputError(f"there is no candidate file such as {name}.csv", str(folder))
            with without_catching():  # or else a stop would end only this model's search
                report, error = check(read(model, senses=senses), candidate, **options), None
            # On a suite of small models, the indicators take several times as long as the verdicts.
            report = measured(report, not report.ok or bool(options.get("indicators")))
        except InputError as problem:
            report, error = None, str(problem)
    return Checked(name, report, error, tuple(str(warning.message) for warning in caught))


def check_folder(
    models: PathLike,
    candidates: PathLike | None = None,
    *,
    senses: Senses = None,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[Checked]:
    """Check ``NAME.csv`` against each model ``NAME.lp``, in order of name.

    Other formats work too. The options are those of :func:`check`. A report that is ``ok`` has
    no indicators, unless ``indicators`` is True.

    >>> import rvf_exact as rvf
    >>> _ = rvf.write_fixtures("suite", count=0, families=["open-ends", "plateaus"])
    >>> [(checked.name, checked.report.ok) for checked in rvf.check_folder("suite")]
    [('open-ends', True), ('plateaus', True)]
    """
    found = model_files(Path(models))
    if not found:
        raise InputError("there is no model in this folder", str(models))
    together = candidates is None or Path(candidates).resolve() == Path(models).resolve()
    outputs = _by_stem(Path(candidates or models), TABLE_SUFFIXES + (".json",) * (not together))
    pairs = [(name, found[name], outputs.get(name)) for name in sorted(found)]
    task = partial(_check_pair, options, senses, Path(candidates or models))
    return ordered_map(task, pairs, executor)
