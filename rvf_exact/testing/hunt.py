"""Hunting for small models on which someone's solver fails."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import fields, replace
from itertools import islice
from typing import Any, Literal, overload

from rvf_exact.errors import InputError, InputWarning, NothingJudged
from rvf_exact.formats.text import PathLike, make_folder
from rvf_exact.geometry.rational import Number
from rvf_exact.judging.check import Standard
from rvf_exact.judging.promises import POINTWISE, Promise
from rvf_exact.model.model import Model
from rvf_exact.parallel import ordered_map
from rvf_exact.testing.ownership import fault_folders, require_room_for_faults
from rvf_exact.testing.runner import Solver
from rvf_exact.testing.scope import Scope
from rvf_exact.testing.trial import Failure, Trial, tallied

_MOST_MISSES = 500  # random models in a row that are out of scope


def trial_of(solver: Solver, timeout: float = 10, **options: Any) -> Trial:
    """The options are the fields of a scope, and the arguments of a standard."""
    scope = Scope(**{f.name: options.pop(f.name) for f in fields(Scope) if f.name in options})
    standard = Standard.of(**options)
    if standard.promise in ("lexicographic", *POINTWISE):  # such answers need list no face
        scope = replace(scope, faces=True)
    return Trial(solver, timeout, scope, standard)


def fair_models(trial: Trial, seed: int, count: int) -> Iterator[Model]:
    models = trial.scope.random_models(seed)
    for _ in range(count):
        if (model := next(filter(trial.truth, islice(models, _MOST_MISSES)), None)) is None:
            raise InputError("no random model fits these options together")
        yield model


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
    count: int = 100,
    keep_going: bool = False,
    max_integers: int = 3,
    max_continuous: int = 3,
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

    Without ``faces``, frontiers hold only points and segments. The other options are ``promise``
    and ``feasibility_tol``, as for ``check``, and those that narrow the models: ``binary``,
    ``bounded``, ``whole_objectives`` and ``constant_objectives=False``.

    >>> import rvf_exact as rvf
    >>> rvf.hunt(lambda model: rvf.solve(model).frontier, count=3) is None
    True
    """
    if count < 1:
        raise InputError("the count and the timeout must be positive")
    options |= {"max_integers": max_integers, "max_continuous": max_continuous, "senses": senses}
    options |= {"objectives": objectives, "faces": faces, "tol": tol, "rel_tol": rel_tol}
    trial = trial_of(solver, timeout, only=only, **options)
    failures, declined = dict[str, Failure](), 0
    folder = None if out is None else make_folder(out)
    if folder is not None:
        require_room_for_faults(fault_folders(folder) if keep_going else [folder])
    with closing(ordered_map(trial, fair_models(trial, seed, count), executor)) as outcomes:
        for number, found in enumerate(outcomes, 1):
            progress(f"model {number}")
            declined += found == "declined"
            if isinstance(found, Failure):
                tallied(failures, found.fault, found)
                if not keep_going:
                    break
    if declined == count:
        raise NothingJudged(f"the solver declined all {count:,} models, so nothing was judged")
    if declined:
        warnings.warn(f"the solver declined {declined} of the models", InputWarning, stacklevel=2)
    if keep_going:
        return trial.numbered(failures.values(), folder, executor, progress)
    if not failures:
        return None
    (failure,) = failures.values()
    shrunk = trial.shrunk(failure, executor, progress)
    return shrunk if folder is None else trial.stored(shrunk, folder)
