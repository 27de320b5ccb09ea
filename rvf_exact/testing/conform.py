"""A solver's scorecard: models of every family that makes sense in its scope."""

import random
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from rvf_exact.errors import InputError, InputWarning, located
from rvf_exact.formats.files import read
from rvf_exact.formats.text import PathLike, make_folder
from rvf_exact.functions.result import Result
from rvf_exact.judging.folder import model_files
from rvf_exact.judging.promises import POINTWISE
from rvf_exact.model.shape import Shape
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import solve_whole
from rvf_exact.testing import ownership
from rvf_exact.testing.drawing import (
    CATALOGUE,
    STRAINING,
    Unmet,
    drawn,
    family_names,
    objections,
    random_results,
    stored_model,
)
from rvf_exact.testing.faults import fault_of, numbered
from rvf_exact.testing.runner import Solver
from rvf_exact.testing.scorecard import Scorecard, score_of, write_scorecard
from rvf_exact.testing.trial import Attempt, Trial

_USUAL_COUNT = 40
_DRAWS_FOR_THE_SCOPE = 8  # the stored models come after so many draws at most


def conform(
    solver: Solver,
    *,
    seed: int = 0,
    count: int = _USUAL_COUNT,
    families: Sequence[str] | None = None,
    exclude: Sequence[str] = (),
    strain: bool = True,
    models: PathLike | None = None,
    out: PathLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Scorecard:
    """Try a solver on every family of models and on ``count`` random ones, and keep the score.

    Each family gets two to four models for every 40 random ones, and the small ones run first.
    Without ``strain``, the families that strain floating point are left out. The folder ``models``
    adds your own. The solver and the other options are as for :func:`hunt`. ``out`` gets
    ``junit.xml``, ``report.md`` and a folder for each fault.

    >>> import rvf_exact as rvf
    >>> card = rvf.conform(lambda model: rvf.solve(model).frontier, count=2, families=["random"])
    >>> card.ok, card.families[0].passed
    (True, 2)
    """
    trial, names = Trial.of(solver, **options), chosen_families(families, exclude, strain)
    if count < 1 or not (names or models):
        raise InputError("there is no model to try; check the count and the families")
    if (folder := None if out is None else make_folder(out)) is not None:
        own = ownership.own_scorecard_files(folder)
        ownership.require_replaceable(folder, ownership.SCORECARD_FILES, own)
        ownership.require_room_for_faults(ownership.fault_folders(folder))
    attempts, tasks = {name: list[Attempt]() for name in names}, list[tuple[str, Result]]()
    if models is not None:
        attempts["models"], yours = _from_folder(trial.shape, Path(models), progress)
        tasks += (("models", truth) for truth in yours)
    generated, reasons = suite(trial, names, seed, count, executor, progress)
    if not (tasks := sorted([*tasks, *generated], key=effort)) and (
        trial.shape.variables,
        trial.shape.cells,
    ) != (Shape.variables, Shape.cells):
        raise InputError(
            "; ".join(f"{name}: {reason}" for name, reason in islice(reasons.items(), 3))
        )
    outcomes = ordered_map(trial, (truth for _, truth in tasks), executor)
    for number, ((name, _), attempt) in enumerate(zip(tasks, outcomes, strict=True), 1):
        progress(f"model {number} of {len(tasks)}")
        attempts[name].append(attempt)
    alike = _by_fault(attempts)
    passed = [a for each in attempts.values() for a in each if a.verdict == "passed"]
    faults = (fault_of(trial, each, passed, executor, progress) for each in alike.values())
    numbers = {key: number for number, key in enumerate(alike, 1)}
    scores = (
        score_of(name, each, name in STRAINING, numbers, reasons.get(name))
        for name, each in attempts.items()
    )
    card = Scorecard(trial.standard.promise, tuple(scores), numbered(trial, faults, folder))
    if folder is not None:
        write_scorecard(card, folder)
    return card


def chosen_families(
    families: Sequence[str] | None, exclude: Sequence[str], strain: bool
) -> list[str]:
    known = sorted([*CATALOGUE, "random"], key=STRAINING.__contains__)
    unwanted = {*family_names(exclude, known), *(() if strain else STRAINING)}
    return [name for name in family_names(families or known, known) if name not in unwanted]


def effort(task: tuple[str, Result]) -> int:
    return len(task[1].frontier) + len(task[1].model.variables)


def suite(
    trial: Trial,
    names: Sequence[str],
    seed: int,
    count: int,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> tuple[list[tuple[str, Result]], dict[str, str]]:
    """The solved models with their families, and why the other families have none."""
    tasks, reasons = list[tuple[str, Result]](), dict[str, str]()
    if trial.standard.promise in ("lexicographic", *POINTWISE) and "thousands" in names[1:]:
        reasons["thousands"] = "the promise needs no large answer"
    wanted = [name for name in names if name not in reasons]
    made = ordered_map(partial(_models, trial.shape, seed, count), wanted, executor)
    for name, (results, reason) in zip(wanted, made, strict=True):
        progress(f"making the models, at {name}")
        tasks += ((name, result) for result in results)
        reasons |= {} if results else {name: reason}
    return tasks, reasons


def _models(shape: Shape, seed: int, count: int, name: str) -> tuple[list[Result], str]:
    """Each form is tried, since a limit on the size may leave a family only some."""
    results, reason = list[Result](), ""
    if name == "random":
        try:
            results += islice(random_results(shape, random.Random(seed)), count)
        except Unmet as error:
            reason = error.cause
        return results, reason
    family = CATALOGUE[name]
    for k in range(max(1, family.each * count // _USUAL_COUNT)):
        rng, found = random.Random(f"{seed} {name} {k}"), None
        if family.stored and any(
            shape.admits(family.stored(rng)) for _ in range(_DRAWS_FOR_THE_SCOPE)
        ):
            found = stored_model(family, rng, shape)
        try:
            results.append(found or drawn(family, rng, shape, k))
        except Unmet as error:
            reason = error.cause
    return results, reason


def _from_folder(
    shape: Shape, folder: Path, progress: Callable[[str], None]
) -> tuple[list[Attempt], list[Result]]:
    """Those that are out of the solver's scope are declined, each with a warning."""
    faults = ownership.fault_folders(folder) if folder.is_dir() else []
    if not (
        paths := [
            p
            for each in (folder, *sorted(faults))
            if each.is_dir()
            for p in model_files(each).values()
        ]
    ):
        raise InputError(
            "there is no model in this folder" if folder.is_dir() else "it is not a folder",
            str(folder),
        )
    declined, results = list[Attempt](), list[Result]()
    for path, model in [(path, read(path)) for path in paths]:
        progress(f"solving {path.name}")
        if (reason := next(shape.objections(model), None)) is None:
            truth = solve_whole(model)
            reason = (
                "an unbounded objective"
                if truth.status == "unbounded"
                else next(objections(shape, truth), None)
            )
        if reason is None:
            results.append(truth)
        else:
            text = located(f"it is not tried, because of {reason}", str(path), None)
            warnings.warn(text, InputWarning, stacklevel=3)
            declined.append(Attempt("declined", len(model.variables), 0))
    return declined, results


def _by_fault(attempts: dict[str, list[Attempt]]) -> dict[tuple[bool, str], list[Attempt]]:
    """Faults come in the order of the families, and each one's smallest model first."""
    alike: dict[tuple[bool, str], list[Attempt]] = {}
    for name, each in attempts.items():
        for attempt in each:
            if attempt.failure is not None:
                alike.setdefault((name in STRAINING, attempt.failure.fault), []).append(attempt)
    return {key: sorted(each, key=lambda a: a.cells + a.variables) for key, each in alike.items()}
