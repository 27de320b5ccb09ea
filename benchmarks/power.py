"""How many planted faults ``conform`` finds with its defaults, and what that costs.

    ./run python -m benchmarks.power [METHOD ...] [--seed 0] [--set first|fresh|later] [--jobs 1]

Each correct solver runs on all the ordinary models of its scope. Each faulty one runs until its
first failure on a model that the correct one passed. The families under strain do not count.
"""

import argparse
import importlib
import time
from collections import Counter
from functools import partial

from benchmarks.planted import METHODS, plain, solver
from rvf_exact.parallel import ordered_map, workers
from rvf_exact.testing.conform import chosen_families, effort, suite
from rvf_exact.testing.trial import Trial

SETS = {"first": "faults", "fresh": "fresh_faults", "later": "later_faults"}


def measured(sets, seed, name):
    """The correct solver's row, and each fault's set and name, and the family that found it."""
    options = {"promise": METHODS[name].promise, **METHODS[name].scope}
    trial, start = Trial.of(solver(name), **options), time.monotonic()
    tasks = sorted(suite(trial, chosen_families(None, (), False), seed, 40)[0], key=effort)
    attempts = [trial(truth) for _, truth in tasks]
    theirs = sum(attempt.seconds for attempt in attempts)
    ours = time.monotonic() - start - theirs
    fair = [task for task, a in zip(tasks, attempts, strict=True) if a.verdict == "passed"]
    alarms = Counter(task[0] for task, a in zip(tasks, attempts, strict=True) if a.failure)
    if name == "epsilon_constraint":
        control = Trial.of(plain.solve, **options)
        alarms.update(f"{family} (plain)" for family, truth in tasks if control(truth).failure)
    found = []
    for title in sets:
        for fault in importlib.import_module(f"benchmarks.planted.{SETS[title]}").FAULTS:
            if fault.method == name:
                faulty = Trial.of(solver(name, fault), **options)
                finders = (family for family, truth in fair if faulty(truth).failure)
                found.append((title, f"{name}: {fault.name}", next(finders, None)))
    failed = ", ".join(f"{count} of {family}" for family, count in alarms.items()) or "none"
    return f"| {name} | {len(tasks)} | {failed} | {ours:.0f} | {theirs:.0f} |", found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("methods", nargs="*", help=", ".join(METHODS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--set", choices=[*SETS, "none"], help="by default, all")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    sets, faults = [title for title in SETS if options.set in (None, title)], []
    print("| correct solver | models | failed | our seconds | its seconds |")
    print("| --- | --- | --- | --- | --- |")
    with workers(options.jobs) as (executor, _):
        task = partial(measured, sets, options.seed)
        for row, found in ordered_map(task, options.methods or METHODS, executor):
            print(row, flush=True)
            faults += found
    for title in sets:
        own = [(name, family) for each, name, family in faults if each == title]
        print(f"\nThe {title} set: {sum(bool(f) for _, f in own)} of {len(own)} found.")
        print("".join(f"- missed: {name}\n" for name, family in own if not family), end="")
    finders = Counter(family for *_, family in faults if family).most_common()
    print("\nFirst found by:", ", ".join(f"{family} {count}" for family, count in finders))


if __name__ == "__main__":
    main()
