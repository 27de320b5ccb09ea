"""Mutation testing: the small changes to a part of the code that its tests do not notice.

    ./run mutants TARGET [--sample N]

mutmut makes the mutants, with the extra operators below. They are run here, since mutmut's runner
starts pytest for each and skips properties. Each gets a fork of one pytest, in which the function's
code is replaced, and only the tests that reach its statement. New interpreters do not see it.
"""

import __future__

import argparse
import ast
import contextlib
import difflib
import gc
import hashlib
import importlib
import mmap
import os
import pickle
import random
import re
import resource
import shutil
import signal
import sys
import tempfile
import threading
import time
import tomllib
import types
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import libcst as cst
import pytest
from mutmut.mutation import file_mutation

ROOT = Path(__file__).resolve().parent.parent
EXPLAINED = ROOT / "benchmarks" / "mutants.toml"
TARGETS = {
    "checker": (
        "rvf_exact/certificate/checker.py",
        [f"tests/certificate/test_{n}.py" for n in ("rejections", "rules", "geometry", "alone")],
    ),
    "reference": ("rvf_exact/reference", ["tests/reference"]),
    "presolve": (
        "rvf_exact/search/branch_and_bound/presolve",
        ["tests/search/test_presolve.py", "tests/search/test_totals.py"],
    ),
    "judging": ("rvf_exact/judging", ["tests/judging"]),
}
OPPOSITES = {"floor": "ceil", "min": "max", "all": "any", "le": "lt"}
OPPOSITES |= {b: a for a, b in OPPOSITES.items()}
WRAPPERS = {"abs", "ceil", "floor", "number", "sorted", "whole"}


def opposite(node):
    if node.value in OPPOSITES:
        yield node.with_changes(value=OPPOSITES[node.value])


def one_operand(node):
    for kept in (node.left, node.right):
        yield kept.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def no_statement(node):
    if isinstance(node, cst.AugAssign) or isinstance(node.value, cst.Call):
        yield cst.Pass()


def no_wrapper(node):
    if getattr(node.func, "value", None) in WRAPPERS and not node.args[0].star:
        yield node.args[0].value.with_changes(lpar=[cst.LeftParen()], rpar=[cst.RightParen()])


def blank_element(node):
    """For tuples that are compared, where each element is a conjunct."""
    for k, element in enumerate(node.elements if len(node.elements) > 2 else ()):
        blank = element.with_changes(value=cst.Name("None"))
        yield node.with_changes(elements=[*node.elements[:k], blank, *node.elements[k + 1 :]])


def no_minus(node):
    if isinstance(node.operator, cst.Minus):
        yield node.with_changes(operator=cst.Plus())


# Ways to forget a condition, which mutmut lacks.
OPERATORS = [
    (cst.Name, "name", opposite),
    (cst.BooleanOperation, "operator", one_operand),
    ((cst.Expr, cst.AugAssign), "operator", no_statement),
    (cst.Call, "operator", no_wrapper),
    (cst.Tuple, "operator", blank_element),
    (cst.UnaryOperation, "operator", no_minus),
]


class Visitor(file_mutation.MutationVisitor):
    """Also forces each ``if`` both ways, and enters decorated functions."""

    def _create_mutations(self, node):
        super()._create_mutations(node)
        for value in ("True", "False") if isinstance(node, cst.If | cst.CompIf) else ():
            span = self._source_span(node.test)
            self.mutations.append(file_mutation.Mutation(node.test, cst.Name(value), None, span))

    def _skip_node_and_children(self, node):
        return not isinstance(node, cst.FunctionDef) and super()._skip_node_and_children(node)


@dataclass
class Mutant:
    name: str  # stays the same until its own lines change
    path: Path
    function: ast.FunctionDef
    lines: range  # of its statement
    source: str  # of the changed function
    diff: str

    def install(self, functions):
        first = min(node.lineno for node in (self.function, *self.function.decorator_list))
        live, scope = functions[str(self.path), first], {}
        source = f"class Holder:\n{self.source}" if self.function.col_offset else self.source
        flags = __future__.annotations.compiler_flag
        exec(compile(source, self.path, "exec", flags), live.__globals__, scope)
        new = (vars(scope["Holder"]) if self.function.col_offset else scope)[self.function.name]
        live.__code__, live.__defaults__ = new.__code__, new.__defaults__
        live.__kwdefaults__ = new.__kwdefaults__


def mutants_of(path):
    text = path.read_text(encoding="utf-8")
    lines, tree, seen = text.splitlines(keepends=True), ast.parse(text), Counter()
    module, mutations, *_ = file_mutation.create_mutations(str(path), text)
    members = (n for top in tree.body for n in (top.body if type(top) is ast.ClassDef else [top]))
    functions, statements, sources = {}, {}, set()
    for function in (node for node in members if isinstance(node, ast.FunctionDef)):
        for node in (node for node in ast.walk(function) if isinstance(node, ast.stmt)):
            for line in (span := range(node.lineno, node.end_lineno + 1)):
                functions[line], statements[line] = function, span
    for mutation in mutations:
        if not (span := mutation.source_span) or not (function := functions.get(span.start_line)):
            continue
        first, last = span.start_line - 1, span.end_line - 1
        code = module.code_for_node(mutation.mutated_node)
        new = lines[first][: span.start_column] + code + lines[last][span.end_column :]
        source = "".join(
            [*lines[function.lineno - 1 : first], new, *lines[last + 1 : function.end_lineno]]
        )
        # mutmut has three ways to turn a strict zip off.
        plain = re.sub(r",?strict=(None|False)|,(?=\))", "", re.sub(r"\s", "", source))
        if (function.lineno, plain) in sources:
            continue
        sources.add((function.lineno, plain))
        try:
            ast.parse(f"class Holder:\n{source}" if function.col_offset else source)
        except SyntaxError:
            continue
        old, new = (
            [line.strip() for line in each] for each in (lines[first : last + 1], new.splitlines())
        )
        diff = "\n".join([*difflib.unified_diff(old, new, n=0, lineterm="")][3:])
        seen[function.name, diff] += 1
        digest = hashlib.sha256(f"{diff}{seen[function.name, diff]}".encode()).hexdigest()[:6]
        name = f"{function.name}:{digest}"
        yield Mutant(name, path, function, statements[span.start_line], source, diff)


def in_a_fork(work):
    """Whether the work ran to its end. Any processes that it started end with it."""
    if not (child := os.fork()):
        try:
            os.setpgid(0, 0)
            work()
            os._exit(0)
        finally:
            os._exit(1)
    try:
        return os.waitpid(child, 0)[1] == 0
    finally:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(child, signal.SIGKILL)


class Runner:
    """A pytest plugin, which takes over once the tests are collected."""

    def __init__(self, mutants):
        self.mutants, self.survivors, self.ran = mutants, [], False
        self.failed = self.mutated = False

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call):
        if self.mutated and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)  # before pytest spends time on a traceback

    def pytest_runtest_logreport(self, report):
        self.failed |= not report.passed

    def survey(self, items):
        """The time of each test that passes, and the tests that reach each line."""
        paths, times, reach = {str(m.path) for m in self.mutants}, {}, defaultdict(set)
        own, forked = os.getpid(), Path("forked").resolve()
        forked.touch()

        def trace(frame, *_):
            if (path := frame.f_code.co_filename) in paths:
                if k not in (tests := reach[path, frame.f_lineno]) and os.getpid() != own:
                    with forked.open("a", encoding="utf-8") as file:  # a child's memory is lost
                        file.write(f"{k} {frame.f_lineno} {path}\n")
                tests.add(k)
                return trace
            return None

        for k, item in enumerate(items):
            for value in vars(item.module).values():  # or only its first user would reach the code
                if hasattr(type(value), "cache_clear"):
                    value.cache_clear()
            self.failed, start = False, time.perf_counter()
            threading.settrace(trace)
            sys.settrace(trace)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            sys.settrace(None)
            if not self.failed:
                times[k] = time.perf_counter() - start
            elif item.session.testsfailed:
                raise RuntimeError(item.nodeid)
        for line in forked.read_text(encoding="utf-8").splitlines():
            test, number, path = line.split(" ", 2)
            reach[path, int(number)].add(int(test))
        Path("survey").write_bytes(pickle.dumps((times, reach)))

    def pytest_runtestloop(self, session):
        items, current = session.items, memoryview(mmap.mmap(-1, 4)).cast("i")
        for path in {mutant.path for mutant in self.mutants}:
            parts = path.relative_to(Path.cwd()).with_suffix("").parts
            importlib.import_module(".".join(parts).removesuffix(".__init__"))
        functions = {
            (f.__code__.co_filename, f.__code__.co_firstlineno): f
            for f in gc.get_objects()
            if type(f) is types.FunctionType and "<" not in f.__code__.co_qualname
        }
        gc.freeze()
        if session.testsfailed or not items or not in_a_fork(lambda: self.survey(items)):
            return True
        times, reach = pickle.loads(Path("survey").read_bytes())
        kills = defaultdict(Counter)
        for count, mutant in enumerate(self.mutants, 1):
            tests = set().union(*(reach[str(mutant.path), line] for line in mutant.lines))
            killers = kills[mutant.function]
            order = sorted(tests & times.keys(), key=lambda k: times[k] / (1 + 100 * killers[k]))

            def attempt(mutant=mutant, order=order):
                self.mutated = True
                with contextlib.suppress(ValueError, OSError):
                    resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
                mutant.install(functions)
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                for k in order:
                    current[0] = k
                    # Processor time, so that a busy machine kills no mutant.
                    signal.setitimer(signal.ITIMER_PROF, 1 + 10 * times[k])
                    signal.alarm(int(60 + 30 * times[k]))
                    items[k].ihook.pytest_runtest_protocol(item=items[k], nextitem=None)

            if in_a_fork(attempt):
                self.survivors.append(mutant)
            else:
                killers[current[0]] += 1
            if count % 100 == 0:
                print(f"{count} run, {len(self.survivors)} survive", file=sys.stderr)
        self.ran = True
        return True


def report(mutants, survivors, explained, everything):
    classes = Counter(explained[m.name]["class"] for m in survivors if m.name in explained)
    for mutant in survivors:
        if not (group := explained.get(mutant.name)) or everything:
            why = f" {group['class']}: {group['reason']}" if group else ""
            print(f"{mutant.path.name}:{mutant.lines[0]} {mutant.name}{why}\n{mutant.diff}\n")
    killed, unexplained = len(mutants) - len(survivors), len(survivors) - classes.total()
    counts = "".join(f"{count} {name}, " for name, count in sorted(classes.items()))
    print(f"{killed} of {len(mutants)} mutants killed ({killed / len(mutants):.1%}).")
    print(f"Survivors: {counts}{unexplained} unexplained.")
    return int(unexplained > 0)


def main():
    parser = argparse.ArgumentParser(prog="./run mutants", description=__doc__.splitlines()[0])
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--sample", type=int, metavar="N", help="a seeded sample of N mutants")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", metavar="REGEX", default="", help="by FILE:FUNCTION:HASH")
    parser.add_argument("--tests", nargs="+", metavar="PATH", help="in place of the target's")
    parser.add_argument("--all", action="store_true", help="show the explained survivors too")
    options = parser.parse_args()
    code, tests = TARGETS[options.target]
    groups = tomllib.loads(EXPLAINED.read_text(encoding="utf-8")).get(options.target, [])
    explained = {name: group for group in groups for name in group["mutants"].split()}
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up
    with tempfile.TemporaryDirectory(prefix="mutants-") as folder, contextlib.chdir(folder):
        scratch = Path.cwd()
        ignore = shutil.ignore_patterns(".*", "*.egg-info", "build", "dist")
        shutil.copytree(ROOT, scratch, ignore=ignore, dirs_exist_ok=True)
        sys.path[0] = os.environ["PYTHONPATH"] = str(scratch)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads do not survive a fork
        file_mutation.mutation_operators = [*file_mutation.mutation_operators, *OPERATORS]
        file_mutation.MutationVisitor = Visitor
        paths = sorted((scratch / code).rglob("*.py")) or [scratch / code]
        every = [mutant for path in paths for mutant in mutants_of(path)]
        mutants = [m for m in every if re.search(options.only, f"{m.path.name}:{m.name}")]
        if options.sample is not None and options.sample < len(mutants):
            chosen = random.Random(options.seed).sample(range(len(mutants)), max(options.sample, 0))
            mutants = [mutants[k] for k in sorted(chosen)]
        if not mutants:
            parser.error("no mutant is chosen")
        print(f"Running {len(mutants)} of {len(every)} mutants.", file=sys.stderr)
        runner, tests = Runner(mutants), options.tests or tests
        quiet = ["-p", "no:terminal", "-p", "no:cacheprovider", "-p", "no:logging", "--capture=sys"]
        pytest.main([*quiet, f"--basetemp={scratch / 'temporary'}", *tests], [runner])
    if not runner.ran:
        print(f"Interrupted, or this fails unmutated: pytest {' '.join(tests)}", file=sys.stderr)
        return 2
    stale = explained.keys() - {m.name for m in every}
    stale |= explained.keys() & {m.name for m in mutants} - {m.name for m in runner.survivors}
    if stale:
        print(f"Listed in {EXPLAINED.name}, but killed or gone: {' '.join(sorted(stale))}\n")
    return report(mutants, runner.survivors, explained, options.all)


if __name__ == "__main__":
    sys.exit(main())
