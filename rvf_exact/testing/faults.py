"""From the failures of a run to its distinct faults: each shrunk, explained and stored."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path

from rvf_exact.judging.causes import likely
from rvf_exact.testing.failure import Failure, stored
from rvf_exact.testing.ownership import fault_folders, forget_fault, own_fault_files
from rvf_exact.testing.shrink import shrunk
from rvf_exact.testing.trial import Attempt, Trial

_MOST_EXPLAINED = 4


def fault_of(
    trial: Trial,
    alike: Sequence[Attempt],
    passed: Sequence[Attempt],
    executor: Executor | None,
    progress: Callable[[str], None],
) -> Failure:
    """The first of the failures with one fault stands for them all."""
    failures = [attempt.failure for attempt in alike if attempt.failure is not None]
    small = shrunk(trial, replace(failures[0], count=len(failures)), executor, progress)
    if (report := (small := trial.explained(small)).report) is None:
        return small
    report = replace(report, slips=_cap(alike, passed) or _common_cause(trial, small, failures))
    return replace(small, report=report, detail=str(report))


def _cap(alike: Sequence[Attempt], passed: Sequence[Attempt]) -> dict[str, str]:
    count, *others = {attempt.given for attempt in alike}
    is_short = all(a.failure and a.failure.fault == "missing" and a.cells > count for a in alike)
    is_most = all(attempt.given <= count for attempt in passed)
    if others or not (count and is_short and is_most) or len({a.cells for a in alike}) < 3:
        return {}
    return {"cap": f"a cap or a grid, since no answer has more than {count:,} points or segments."}


def _common_cause(trial: Trial, small: Failure, failures: Sequence[Failure]) -> dict[str, str]:
    """Many causes fit a shrunk model by chance, so the models as they were drawn decide.

    A cause must fit most of those that are tried, and no other may fit as many.
    """
    last, count = len(failures) - 1, min(len(failures), _MOST_EXPLAINED)
    spread = (failures[last * i // max(count - 1, 1)] for i in range(count))
    reports = (trial.explained(failure).report for failure in spread)
    fits = [report._causes for report in reports if report is not None]
    votes = {key: sum(key in each for each in fits) for each in fits for key in each}
    most = max(votes.values(), default=0)
    texts = {key: text for each in fits for key, text in each.items() if votes[key] == most}
    own = small.report._causes if small.report else {}
    texts = {key: own.get(key) or f"before shrinking, {text}" for key, text in texts.items()}
    return likely(texts) if 2 * most > count else {}


def numbered(trial: Trial, faults: Iterable[Failure], folder: Path | None) -> tuple[Failure, ...]:
    """Each is stored at once under its number, so that a stop loses none."""
    if folder is None:
        return tuple(faults)
    found = tuple(
        stored(fault, folder / str(k), trial.solver, trial.standard)
        for k, fault in enumerate(faults, 1)
    )
    for stale in (each for each in fault_folders(folder) if int(each.name) > len(found)):
        if own_fault_files(stale):  # it would pass for a fault of this run
            forget_fault(stale)
            if not any(stale.iterdir()):
                stale.rmdir()
    return found
