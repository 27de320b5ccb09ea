"""Timing a whole command, and keeping tables of results."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

from rvf_exact.formats.text import write_text

ROOT = Path(__file__).parent.parent
RESULTS = ROOT / "benchmarks" / "results.md"
_HEAD = """# Benchmark results

The scripts in this folder write this file. [Its README](README.md) defines the columns.
"""


def timed_once(*arguments):
    """Wall seconds and peak megabytes of a whole ``rvf`` command."""
    command = [sys.executable, "-m", "rvf_exact", *map(str, arguments)]
    # A small launcher does the measuring, since a child inherits its parent's peak memory.
    launcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "assert subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL).returncode in (0, 1, 3);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    done = subprocess.run(
        [sys.executable, "-c", launcher, *command], capture_output=True, check=True
    )
    seconds, peak = map(float, done.stdout.split())
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def processor_seconds():
    """Of this process and its finished children. Other work on the machine changes it little."""
    return time.process_time() + sum(os.times()[2:4])


def line(cells):
    return f"| {' | '.join(map(str, cells))} |"


def markdown(header, rows):
    return "\n".join(map(line, (header, ["---"] * len(header), *rows)))


def record(title, header, row):
    """Print a row, and put it in results.md, in place of that table's row with the same name."""
    print(f"{title}: {line(row)}", flush=True)
    text = RESULTS.read_text(encoding="utf-8") if RESULTS.exists() else ""
    tables = {k: v.split("\n") for k, v in re.findall(r"## (.*)\n\n((?:\|.*\n)*\|.*)", text)}
    rows = {old.split(" | ")[0]: old for old in (*tables.get(title, [])[2:], line(row))}
    tables[title] = [markdown(header, []), *rows.values()]
    sections = (f"\n## {k}\n\n" + "\n".join(v) + "\n" for k, v in tables.items())
    write_text(RESULTS, _HEAD + "".join(sections))
