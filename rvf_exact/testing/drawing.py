"""Solved models of a family and a shape."""

import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, islice

from rvf_exact.errors import InputError, quoted
from rvf_exact.functions.result import Result
from rvf_exact.model.model import Model
from rvf_exact.model.sampling import sample_model
from rvf_exact.model.shape import ANY, Shape, limits_text
from rvf_exact.solving import result_of_parts, solve_whole, solved_within
from rvf_exact.testing.families import FAMILIES
from rvf_exact.testing.family import Family, Form, enlarged, fitted, is_enlarged
from rvf_exact.testing.ordinary.applied import APPLIED
from rvf_exact.testing.ordinary.magnitudes import MAGNITUDES
from rvf_exact.testing.ordinary.sizes import SIZES
from rvf_exact.testing.ordinary.statements import STATEMENTS
from rvf_exact.testing.strains import STRAINS

CATALOGUE = FAMILIES | STATEMENTS | MAGNITUDES | APPLIED | SIZES | STRAINS
STRAINING = ("tiny-gaps", *STRAINS)

_STORED_ATTEMPTS, _ATTEMPTS, _MISSES_AT_A_LIMIT, _RANDOM_ATTEMPTS = 200, 60, 8, 500
_USUAL_STEPS = 4000  # of a search. A model that needs more is drawn again, unless a size is asked
_KIND_OPTIONS = {"linear": "--max-integers 0", "binary": "--binary", "integer": "integer variables"}


class Unmet(InputError):
    """The family has no model of the shape. It names the limit that is in the way."""


def family_names(names: Iterable[str], known: Iterable[str]) -> list[str]:
    options = [*known]
    for name in (chosen := [*dict.fromkeys([names] if isinstance(names, str) else names)]):
        if name not in options:
            raise InputError(f"no family is named {quoted(name)}; there are {', '.join(options)}")
    return chosen


def objections(shape: Shape, result: Result) -> Iterator[str]:
    """The options that rule out a model with this result."""
    frontier = result.frontier
    ends = zip(frontier.ideal or (), frontier.nadir or (), strict=True)
    holds = {
        "--cells": shape.cells[0] <= len(frontier) <= shape.cells[1],
        "--no-faces": shape.faces or all(len(cell.vertices) <= 2 for cell in frontier),
        "--no-constant-objectives": shape.constant_objectives or all(a != b for a, b in ends),
    }
    yield from shape.objections(result.model)
    yield from (option for option, is_met in holds.items() if not is_met)


def form_of(family: Family, shape: Shape, number: int, growth: int = 0) -> Form:
    """A family's models take turns at the kinds of variables and the numbers of objectives."""
    kinds = [kind for kind in family.kinds if kind in shape.kinds][: 1 if family.is_natural else 3]
    if not kinds:
        raise Unmet(f"it has no model with {_KIND_OPTIONS[shape.kinds[0]]}")
    if (shape.objectives or math.inf) < family.least_objectives:
        raise Unmet(f"it has no model with --objectives {shape.objectives}")
    if option := family.ruled_out(shape):
        raise Unmet(f"it has no model with {option}")
    counts = [shape.objectives] if shape.objectives else family.objectives
    turn = number + number // len(kinds) * (len(kinds) % 2 == 0)
    kind, count = kinds[number % len(kinds)], counts[turn % len(counts)]
    has_faces = shape.faces and count > 2 and kind in ("mixed", "linear")
    share = Fraction(4, 2 + max(count, 2)) * Fraction(4 - has_faces, 4) * Fraction(8 + growth, 8)
    size = max(math.ceil(family.size * share), min(family.size, 4))
    return Form(shape, kind, count, size, number)


def built(
    family: Family, rng: random.Random, form: Form, doublings: int = 0, span: Fraction = Fraction(0)
) -> Model:
    model = fitted(rng, form, family.build(rng, form))
    return enlarged(form, model, doublings, form.shape.variables[0], span)


def drawn(family: Family, rng: random.Random, shape: Shape, number: int, growth: int = 0) -> Result:
    """It tries other sizes, or repeats the frontier, until that has as many cells as are wanted."""
    form, (low, high) = form_of(family, shape, number, growth), shape.variables
    if family.size and shape.variables != ANY:
        most = int(min(high, max(2 * low, form.size)))
        form = replace(form, size=rng.randint(max(low, min(form.size, most) // 2, 1), most))
    steps = (
        _USUAL_STEPS * (1 + growth) if (shape.variables, shape.cells) == (ANY, ANY) else math.inf
    )
    misses, doublings, span = Counter[str](), 0, Fraction(0)
    for _ in range(_ATTEMPTS):
        model, size, is_tight = built(family, rng, form, doublings, span), form.size, True
        if len(model.variables) > high:
            miss, size = "--cells and --variables" if doublings else "--variables", size - 1
        elif (result := _solved(family, model, steps, shape)) is None:
            miss, size = "--cells" if steps == math.inf else "a short search", size - 1 - size // 8
        elif len(result.frontier) > shape.cells[1]:
            miss, size, doublings = "--cells", size - 1 - size // 8, max(doublings - 1, 0)
        elif len(result.frontier) < shape.cells[0]:
            miss = "--cells and --variables" if high < math.inf else "--cells"
            size = size + 1 + size // 4
            if result.frontier and not 0 < family.size < 6 * family.size - form.size:
                doublings += _doublings(form, shape.cells[0], len(result.frontier))
                span, is_tight, size = span or _span(result), False, form.size
        elif not family.has_feature(result):
            miss, is_tight = "its feature", False
        elif not (miss := next(objections(shape, result), "")):
            return result
        size = int(min(max(size, low, 1), high)) if family.size else 0
        misses[miss] += 1 if size == form.size and is_tight else 0
        if misses[miss] >= _MISSES_AT_A_LIMIT:
            break
        form = replace(form, size=size)
    raise Unmet(f"none of its models met {_spelled(miss, shape)}")


def _solved(family: Family, model: Model, steps: float, shape: Shape) -> Result | None:
    if family.all_parts is None or not model.integer_variables or is_enlarged(model):
        return solved_within(model, steps, 5 * shape.cells[1] + 50)
    return result_of_parts(model, family.all_parts(model))


def _spelled(miss: str, shape: Shape) -> str:
    for name, limits in (("--cells", shape.cells), ("--variables", shape.variables)):
        miss = miss.replace(name, f"{name} {limits_text(limits)}")
    return miss


def _doublings(form: Form, wanted: int, cells: int) -> int:
    return wanted - cells if form.kind == "linear" else math.ceil(math.log2(wanted / cells))


def _span(result: Result) -> Fraction:
    """Well beyond the frontier's range, as a power of ten."""
    ends = zip(result.frontier.ideal or (), result.frontier.nadir or (), strict=True)
    width = max(abs(Fraction(a) - Fraction(b)) for a, b in ends)
    return Fraction(10 ** len(str(math.ceil(4 * width))))


def stored_model(family: Family, rng: random.Random, shape: Shape) -> Result | None:
    """The model that every release gives for this state of the generator, if it has the shape."""
    if (build := family.stored) is None:
        return None
    models = filter(shape.admits, (build(rng) for _ in range(_STORED_ATTEMPTS)))
    results = (solve_whole(model) for model in models)
    result = next(filter(family.stored_has_feature, results), None)
    return None if result is None or any(objections(shape, result)) else result


def random_shape(shape: Shape, objectives: int) -> Shape:
    """Where a size is asked for, the counts of each kind of variable follow from it."""
    (low, high), is_mixed = shape.variables, "mixed" in shape.kinds
    integers, reals = shape.max_integers, 0 if shape.binary else shape.max_continuous
    least = max(low, math.ceil(2 * math.log2(shape.cells[0] or 1)))
    if integers + reals < (count := int(min(least * 3 // 2, high * 4 / 3))):
        reals = reals if is_mixed or not reals else count * (not integers) or reals
        integers = integers and count - reals
    most = max(shape.max_coefficient, min(shape.cells[0], 99))
    return replace(
        shape,
        objectives=objectives,
        max_integers=integers,
        max_continuous=reals,
        max_coefficient=most,
    )


def random_results(
    shape: Shape, rng: random.Random, counts: Iterable[int] = (2, 3), least: float = 1
) -> Iterator[Result]:
    """Small random models, with so many objectives in turn, and at least so many cells."""
    shapes = [random_shape(shape, n) for n in ([shape.objectives] if shape.objectives else counts)]
    models = (sample_model(rng.choice, each) for each in cycle(shapes))
    while True:
        misses = Counter[str]()
        for model in islice(models, _RANDOM_ATTEMPTS // (1 + shape.cells[0] // 4)):
            if (miss := next(shape.objections(model), None)) is None:
                result = solved_within(model, parts=5 * shape.cells[1] + 50)
                miss = "--cells" if result is None else next(objections(shape, result), None)
                if result is not None and miss is None and len(result.frontier) >= least:
                    yield result
                    break
            misses[miss or "--cells"] += 1
        else:
            worst = _spelled(max(misses, key=misses.__getitem__, default="--cells"), shape)
            raise Unmet(f"no random model fits these options together; few or none meet {worst}")
