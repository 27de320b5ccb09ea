"""A solver's scorecard: every fixture family, and random models."""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

from rvf_exact.errors import InputError
from rvf_exact.formats.text import PathLike, make_folder
from rvf_exact.model.model import Model
from rvf_exact.parallel import ordered_map
from rvf_exact.testing.families import FAMILIES, family_names, instances
from rvf_exact.testing.hunt import fair_models, trial_of
from rvf_exact.testing.ownership import (
    SCORECARD_FILES,
    fault_folders,
    own_scorecard_files,
    require_replaceable,
    require_room_for_faults,
)
from rvf_exact.testing.runner import Solver
from rvf_exact.testing.scorecard import COUNTS, Score, Scorecard, write_scorecard
from rvf_exact.testing.strains import STRAINS
from rvf_exact.testing.trial import Failure, Trial, tallied

_RANDOM_MODELS_PER_FIXTURE = 20
_DRAWS_FOR_THE_SCOPE = 8  # some families come in an integer and a continuous form


def conform(
    solver: Solver,
    *,
    seed: int = 0,
    count: int = 40,
    families: Sequence[str] | None = None,
    exclude: Sequence[str] = (),
    out: PathLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Scorecard:
    """Try a solver on every fixture family and on ``count`` random models, and keep the score.

    Each family gets one model for every 20 random ones. The solver and the other options are as
    for :func:`hunt`. ``out`` gets ``junit.xml``, ``report.md`` and a folder for each fault.

    >>> import rvf_exact as rvf
    >>> card = rvf.conform(lambda model: rvf.solve(model).frontier, count=2, families=["random"])
    >>> card.ok, card.families[0].passed
    (True, 2)
    """
    trial, known = trial_of(solver, **options), [*FAMILIES, "random", *STRAINS]
    unwanted = family_names(exclude, known)
    names = [name for name in family_names(families or known, known) if name not in unwanted]
    if count < 1 or not names:
        raise InputError("there is no model to try; check the count and the families")
    folder = None if out is None else make_folder(out)
    if folder is not None:
        require_replaceable(folder, SCORECARD_FILES, own_scorecard_files(folder))
        require_room_for_faults(fault_folders(folder))
    tasks = [(name, model) for name in names for model in _models(trial, name, seed, count)]
    outcomes = ordered_map(trial, (model for _, model in tasks), executor)
    counts, failures = Counter[tuple[str, str]](), dict[tuple[bool, str], Failure]()
    faults: dict[str, dict[tuple[bool, str], None]] = {name: {} for name in names}
    for number, ((name, _), found) in enumerate(zip(tasks, outcomes, strict=True), 1):
        progress(f"model {number} of {len(tasks)}")
        if isinstance(found, Failure):
            tallied(failures, key := (_is_strain(name), found.fault), found)
            faults[name][key] = None
        kind = found.kind if isinstance(found, Failure) else found
        counts[name, {"wrong": "failed"}.get(kind, kind if kind in COUNTS else "crashed")] += 1
    shrunk = trial.numbered(failures.values(), folder, executor, progress)
    scores = (
        Score(
            name,
            **{word: counts[name, word] for word in COUNTS},
            strains=_is_strain(name),
            faults=tuple([*failures].index(key) + 1 for key in faults[name]),
        )
        for name in names
    )
    card = Scorecard(trial.standard.promise, tuple(scores), shrunk)
    if folder is not None:
        write_scorecard(card, folder)
    return card


def _is_strain(name: str) -> bool:
    return name in (*STRAINS, "tiny-gaps")


def _models(trial: Trial, name: str, seed: int, count: int) -> Iterator[Model]:
    if name == "random":
        yield from fair_models(trial, seed, count)
        return
    family = (FAMILIES | STRAINS)[name]
    for k in range(max(1, count // _RANDOM_MODELS_PER_FIXTURE)):
        rng = random.Random(f"{seed} {name} {k}")
        drawn = (family.build(rng) for _ in range(_DRAWS_FOR_THE_SCOPE))
        is_in_scope = any(map(trial.scope.admits, drawn))
        results = instances(family, rng, trial.scope.admits) if is_in_scope else iter(())
        yield next((result.model for result in results), None) or family.build(rng)
