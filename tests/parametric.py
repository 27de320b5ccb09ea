"""Random parameters of a model, and the optimum at one point by brute force."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import rvf_exact as rvf
from rvf_exact.certificate.checker import verify
from rvf_exact.certificate.files import prove
from rvf_exact.certificate.function_checker import FunctionProof
from rvf_exact.formats.function_json import function_document
from rvf_exact.model.model import with_variables
from tests.oracle import Oracle
from tests.support import medium_model, tiny_model


def varied(seed, is_medium=False):
    """A model with one objective, and one to three parameters of any kind, some without limits."""
    rng = random.Random(seed)
    model = medium_model(seed) if is_medium else tiny_model(seed, 1)
    variables = [
        replace(v, upper=None) if not v.integer and rng.random() < 0.25 else v
        for v in model.variables
    ]
    model = with_variables(model, variables).without_objectives(*model.objective_names[1:])
    names = [v.name for v in model.variables]
    for row in model.constraints * 3:
        is_ranged = None not in (row.lower, row.upper) and row.lower != row.upper
        names.append(f"{rng.choice(['lower', 'upper'])}:{row.name}" if is_ranged else row.name)
    vary = {}
    for name in rng.choices(names, k=rng.choice([1, 1, 2, 2, 3 - is_medium])):
        low = Fraction(rng.randint(-8, 3), rng.choice([1, 2]))
        high = low + rng.choice([0, 1, 3, 6, 12])
        vary[name] = tuple(None if rng.random() < 0.2 else end for end in (low, high))
    return model, vary


def at(model, names, point):
    """The model with these values, written without the product's own way to do so."""
    values = dict(zip(names, point, strict=True))
    model = with_variables(
        model,
        [
            rvf.Variable(v.name, values[v.name], values[v.name]) if v.name in values else v
            for v in model.variables
        ],
    )

    def moved(row):
        own = {"lower": row.lower, "upper": row.upper}
        return {
            side: old
            if old is None
            else values.get(row.name, values.get(f"{side}:{row.name}", old))
            for side, old in own.items()
        }

    rows = (replace(row, **moved(row)) for row in model.constraints)
    return rvf.Model(model.objectives[:1], rows, model.variables)


def optimum(model, names, point):
    return Oracle(at(model, names, point)).value(())


def probes(function, seed, most=12):
    """Vertices, points just beside them, and points of a grid, all in the window."""
    rng, size = random.Random(seed), len(function.parameters)
    cells = [function.window, *(piece.cell for piece in function.pieces)]
    corners = sorted({v for cell in cells for v in (*cell.vertices, cell.interior_point())})
    steps = [*product([-Fraction(1, 997), 0, Fraction(1, 991), -30, 30], repeat=size)]
    near = [tuple(map(sum, zip(v, step, strict=True))) for v in corners for step in steps]
    grid = [tuple(Fraction(rng.randint(-20, 30), 2) for _ in range(size)) for _ in range(200)]
    groups = ([p for p in group if p in function.window] for group in (corners, near, grid))
    return [p for group in groups for p in rng.sample(group, min(most, len(group)))]


def proof_lines(function):
    lines = []
    prove(function, lines.append)
    return lines


def failure(function, lines=None, document=None):
    document = document or function_document(function)
    return verify(document["model"], document, lines or proof_lines(function), FunctionProof)
