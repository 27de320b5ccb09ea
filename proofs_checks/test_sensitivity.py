"""Each check exercises the function that is named beside it: break that, and the claim fails."""

import sys
from dataclasses import replace
from functools import cached_property

import pytest

import rvf_exact as rvf
from rvf_exact.claims.verdicts import judge, standard_work
from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.region import Region


def moved(cell):
    return cell.translated([1] * cell.dimension).reduced()


def moved_region(region):
    return Region(
        region.dimension, tuple(cell.translated([100] * cell.dimension) for cell in region)
    )


def raised(function):
    return replace(function, epigraphs=tuple(map(moved, function.epigraphs)))


def without_a_cell(frontier):
    return replace(frontier, cells=frontier.cells[1:-1])


def wrong_trace(trace):
    return (trace[0], *(replace(step, theta=step.theta + 1) for step in trace))


def cut_short(result):
    trace = (*result.trace[:1], *result.trace[-1:]) if result.method == "cutting-plane" else ()
    frontier = without_a_cell(result.frontier) if result.method == "reference" else result.frontier
    return replace(result, trace=trace, frontier=frontier)


def other_dual(polyhedron):
    return replace(polyhedron, _form=rvf.dual(rvf.paper_example(1).with_first(1))._form)


def reversed_first(model):
    first, second, *others = model.objectives
    turned = replace(second, terms=tuple((v, -a) for v, a in second.terms))
    return rvf.Model([first, turned, *others], model.constraints, model.variables)


FAULTS = {
    "DualPolyhedron.rays": lambda rays: (*rays, *(tuple(-a for a in ray) for ray in rays)),
    "DualPolyhedron.vertices": lambda vertices: vertices[:1],
    "DualPolyhedron.lp_value_function": raised,
    "DualPolyhedron.projected_face_by_rays": moved,
    "DualPolyhedron.projected_face": moved,
    "DualPolyhedron.optimal_face": lambda face: Cell.hull(face.dimension, face.vertices),
    "PiecewiseAffine.subdifferential": moved,
    "PiecewiseAffine.domain": moved_region,
    "PiecewiseAffine.leaving_directions": moved_region,
    "PiecewiseAffine.derivative": lambda slope: slope + 1,
    "PiecewiseAffine.gradient": lambda slopes: slopes and tuple(a + 1 for a in slopes),
    "PiecewiseAffine.pieces": lambda found: tuple(
        replace(p, constant=p.constant + 1) for p in found
    ),
    "PiecewiseAffine.breakpoints": lambda corners: corners[1:],
    "ValueFunction.stability_region": moved_region,
    "ValueFunction.active": lambda parts: parts[1:],
    "ValueFunction.dominance": lambda _: rvf.Dominance("nondominated"),
    "ValueFunction.solution": lambda solution: dict.fromkeys(solution, 1),
    "Frontier.value_function": raised,
    "Frontier.solution": lambda solution: dict.fromkeys(solution, 1),
    "Model.with_weighted_sum_first": reversed_first,
    "Result.value_function": raised,
    "Result.description": lambda parts: (*parts[1:], *((7,) * len(p) for p in parts[:1])),
    "Result.frontier": without_a_cell,
    "Result.trace": lambda trace: trace and wrong_trace(trace),
    "Result.regions": lambda regions: {part: moved_region(r) for part, r in regions.items()},
    "bounding_function": raised,
    "equality_value_function": raised,
    "evaluate": lambda found: replace(found, value=found.value + 1),
    "subproblem": lambda written: replace(written, products=()),
    "dual": other_dual,
    "solve": cut_short,
}
CLAIMS = [claim for claim, _ in standard_work(effort=1)]
IDS = {claim.id for claim in CLAIMS}


def break_function(name, monkeypatch):
    owner, _, member = name.rpartition(".")
    fault = FAULTS[name]
    if not owner:
        right = getattr(rvf, name)
        for module in [m for key, m in sys.modules.items() if key.startswith("rvf_exact.claims.")]:
            if getattr(module, name, None) is right:
                monkeypatch.setattr(module, name, lambda *a, **k: fault(right(*a, **k)))
        return
    kind = getattr(rvf, owner)
    right = vars(kind).get(member)
    if callable(right):
        wrong = lambda *a, **k: fault(right(*a, **k))  # noqa: E731
    elif isinstance(right, property | cached_property):
        wrong = property(lambda self: fault((getattr(right, "func", None) or right.fget)(self)))
    else:  # a field
        wrong = property(
            lambda self: fault(vars(self)[member]),
            lambda self, value: vars(self).update({member: value}),
        )
    monkeypatch.setattr(kind, member, wrong, raising=False)


@pytest.mark.parametrize("name", sorted({claim.function for claim in CLAIMS}))
def test_a_broken_function_flips_its_claims(name, monkeypatch):
    """``test_the_table`` shows that they hold with the function as it is."""
    break_function(name, monkeypatch)
    for claim, models in standard_work(effort=12):
        if claim.function == name and f"{claim.id}/corrected" not in IDS:
            assert judge(claim, models).verdict == "fails", claim.id
