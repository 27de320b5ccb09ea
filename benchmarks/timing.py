"""Timing a whole command, and printing a table."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def timed_once(*arguments):
    """Wall seconds and peak megabytes of a whole ``rvf`` command."""
    command = [sys.executable, "-m", "rvf_exact", *map(str, arguments)]
    # A small launcher does the measuring, since a child inherits its parent's peak memory.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "assert subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode in (0, 3);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    done = subprocess.run(
        [sys.executable, "-c", launcher, *command], capture_output=True, check=True
    )
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def processor_seconds():
    """Of this process and its finished children. Other work on the machine changes it little."""
    return sum(os.times()[:4])


def line(cells):
    return f"| {' | '.join(map(str, cells))} |"


def markdown(header, rows):
    return "\n".join(map(line, (header, ["---"] * len(header), *rows)))
