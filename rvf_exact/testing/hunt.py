"""Hunting for small models on which someone's solver fails."""

import itertools
import math
import random
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import Any, Literal, overload

from rvf_exact.errors import InputError, InputWarning, NothingJudged
from rvf_exact.formats.text import PathLike, make_folder
from rvf_exact.functions.result import Result
from rvf_exact.geometry.rational import Number
from rvf_exact.judging.promises import Promise
from rvf_exact.parallel import ordered_map
from rvf_exact.solving import seconds_of
from rvf_exact.testing.drawing import (
    CATALOGUE,
    STRAINING,
    Unmet,
    drawn,
    family_names,
    random_results,
)
from rvf_exact.testing.failure import Failure, stored
from rvf_exact.testing.faults import fault_of, numbered
from rvf_exact.testing.ownership import fault_folders, require_room_for_faults
from rvf_exact.testing.runner import Solver
from rvf_exact.testing.trial import Attempt, Trial

_USUAL_COUNT = 100
_RANDOM_AT_FIRST, _RANDOM_IN_A_ROUND = 40, 8


@dataclass(frozen=True)
class Hunt:
    failures: tuple[Failure, ...]
    judged: tuple[Attempt, ...]
    declined: int


def _rounds(trial: Trial, names: Sequence[str], seed: int) -> Iterator[Result]:
    """Small random models, and then one of each family in turn, a little larger each time."""
    small, left = random_results(trial.shape, random.Random(seed)), dict.fromkeys(names)
    for number in itertools.count():
        for name in [*left]:
            try:
                if name == "random":
                    yield from islice(small, _RANDOM_IN_A_ROUND if number else _RANDOM_AT_FIRST)
                else:
                    rng = random.Random(f"{seed} {name} hunt {number}")
                    yield drawn(CATALOGUE[name], rng, trial.shape, number + seed, growth=number)
            except Unmet as error:
                del left[name]
                if not left:
                    raise Unmet(f"{name}: {error.cause}") from None


def hunted(
    solver: Solver,
    *,
    seed: int,
    count: int | None,
    time_limit: float | None,
    families: Sequence[str] | None = None,
    keep_going: bool,
    out: PathLike | None,
    executor: Executor | None,
    progress: Callable[[str], None],
    **options: Any,
) -> Hunt:
    deadline = time.monotonic() + (math.inf if time_limit is None else seconds_of(time_limit))
    if (
        count := _USUAL_COUNT if count is None and time_limit is None else count
    ) is not None and count < 1:
        raise InputError("the count and the timeout must be positive")
    trial = Trial.of(solver, **options)
    most = (options.get("max_integers"), options.get("max_continuous"))
    ordinary = ["random", *(name for name in CATALOGUE if name not in STRAINING)]
    names = family_names(families or ordinary, ["random", *CATALOGUE])
    if any(most) and not families:  # it says how large a model the solver can take
        names = ["random"]
    if (folder := None if out is None else make_folder(out)) is not None:
        require_room_for_faults(fault_folders(folder) if keep_going else [folder])
    models = takewhile(
        lambda _: time.monotonic() < deadline, islice(_rounds(trial, names, seed), count)
    )
    attempts, alike = list[Attempt](), dict[str, list[Attempt]]()
    with closing(ordered_map(trial, models, executor)) as outcomes:
        for attempt in outcomes:
            attempts.append(attempt)
            progress(f"model {len(attempts)}, of {attempt.variables} variables")
            if attempt.failure is not None:
                alike.setdefault(attempt.failure.fault, []).append(attempt)
            if (alike and not keep_going) or time.monotonic() >= deadline:
                break
    passed = [attempt for attempt in attempts if attempt.verdict == "passed"]
    faults = (fault_of(trial, each, passed, executor, progress) for each in alike.values())
    if keep_going or folder is None:
        failures = numbered(trial, faults, folder)
    else:
        failures = tuple(stored(fault, folder, solver, trial.standard) for fault in faults)
    judged = tuple(attempt for attempt in attempts if attempt.verdict != "declined")
    return Hunt(failures, judged, len(attempts) - len(judged))


@overload
def hunt(solver: Solver, *, keep_going: Literal[True], **options: Any) -> tuple[Failure, ...]: ...
@overload
def hunt(
    solver: Solver, *, keep_going: Literal[False] = False, **options: Any
) -> Failure | None: ...
def hunt(
    solver: Solver,
    *,
    objectives: int = 2,
    seed: int = 0,
    count: int | None = None,
    time_limit: float | None = None,
    families: Sequence[str] | None = None,
    keep_going: bool = False,
    max_integers: int | None = None,
    max_continuous: int | None = None,
    senses: bool = True,
    faces: bool = False,
    timeout: float = 10,
    tol: Number | None = None,
    rel_tol: Number | None = None,
    only: Promise | None = None,
    out: PathLike | None = None,
    executor: Executor | None = None,
    progress: Callable[[str], None] = lambda _: None,
    **options: Any,
) -> Failure | tuple[Failure, ...] | None:
    """Try a solver on ``count`` models, and shrink the first failure. None if all pass.

    The solver is a function from a model to a candidate, or a command as a list of words with
    ``{model}`` and ``{out}`` in it. It declines a model by exiting with 77. With ``keep_going``,
    all models are tried, and this gives one failure for each distinct fault.

    It draws from every ordinary family, or from ``families``: 100 models, or larger and larger ones
    for ``time_limit`` seconds. A positive ``max_integers`` or ``max_continuous`` keeps it to random
    models with so many. If no model was judged, it raises ``InputError``.

    Without ``faces``, frontiers hold only points and segments. The other options are ``promise``
    and ``feasibility_tol``, as for ``check``, and those that narrow the models: ``binary``,
    ``bounded``, ``whole_objectives``, ``constant_objectives=False``, ``variables`` and ``cells``.

    >>> import rvf_exact as rvf
    >>> rvf.hunt(lambda model: rvf.solve(model).frontier, count=3) is None
    True
    """
    given = {name: value for name, value in locals().items() if name not in ("solver", "options")}
    found = hunted(solver, **given, **options)
    if not found.judged:
        raise NothingJudged(f"nothing was judged: the solver declined {found.declined:,} models")
    if found.declined:
        text = f"the solver declined {found.declined} of the models"
        warnings.warn(text, InputWarning, stacklevel=2)
    return found.failures if keep_going else next(iter(found.failures), None)
