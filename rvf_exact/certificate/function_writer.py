"""Writing a function's certificate: its pieces' solutions, its prisms, and then the tree."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from rvf_exact.certificate.function_checker import FORMAT, FunctionProof
from rvf_exact.certificate.writer import emitter, prove_box
from rvf_exact.formats.function_json import function_document
from rvf_exact.functions import algebra
from rvf_exact.functions.envelope import Patch
from rvf_exact.functions.function import Function
from rvf_exact.geometry.rational import affine, exact_text
from rvf_exact.model.box import search_box
from rvf_exact.model.model import Part, homogeneous_model
from rvf_exact.model.parameters import Parametric
from rvf_exact.model.problem import Problem
from rvf_exact.run import Control
from rvf_exact.search.branch_and_bound.pipeline import FRONTIER
from rvf_exact.search.branch_and_bound.prove import prove_tree
from rvf_exact.search.lp.choice import fast_simplex
from rvf_exact.search.posing import posed, ties
from rvf_exact.search.slices import PrimalSlicer, without_dominated_points
from rvf_exact.solving import run_method
from rvf_exact.stopping import Stopped


def write_function_proof(
    function: Function,
    source: Parametric,
    write: Callable[[str], object],
    progress: Callable[[int], None],
) -> None:
    emit, document = emitter(write, FORMAT), function_document(function)
    proof = FunctionProof(document["model"], document)
    for solutions in _solutions(function, source, proof):
        emit("piece", solutions)
    patches = [*map(algebra.patch_of, function._minimised)]
    patches += map(Patch, algebra.outside(source.window, function.pieces))
    emit(
        "prisms",
        [[[c.row, int(c.relation == "<")] for c in p.prism.inequalities()] for p in patches],
    )
    problem = posed(source, is_feasibility=not function.pieces)
    assert problem.graph is not None
    proof.prisms, basis = [], [[*map(exact_text, row)] for row in problem.graph.basis]
    proof.rule_pose(basis, ties(source))
    emit("pose", basis, ties(source))
    parts = {piece.integer_part or () for piece in function.pieces}
    slices = PrimalSlicer(problem).slices(sorted(parts | _before_the_window(source, problem)))
    for found in slices:
        emit("image", [facet.row for facet in found.image.facets])
    if (bounds := prove_box(problem, proof, emit)) is not None:
        for nodes, _ in enumerate(prove_tree(problem, bounds, slices, emit, patches), 1):
            progress(nodes)


def _before_the_window(source: Parametric, problem: Problem) -> set[Part]:
    """Zones, unlike prisms, also hold what is efficient only before an inequality's window."""
    triples = zip(source.parameters, source.levels, ties(source), strict=True)
    if not any(
        (each.lower if level.lower is None else each.upper) is not None
        for each, level, is_tied in triples
        if not is_tied and level.lower != level.upper
    ):
        return set()
    bounds = search_box(problem, fast_simplex, continuous=True).bounds
    is_empty = problem.relaxation(bounds, fast_simplex).minimize({}) == "infeasible"
    if is_empty or FRONTIER.presolved(problem, bounds).has_prisms:
        return set()
    if (outcome := run_method(problem, "auto", Control())).guarantee is not None:
        raise Stopped
    return {found.part for found in without_dominated_points(outcome.slices)}


def _solutions(
    function: Function, source: Parametric, proof: FunctionProof
) -> Iterator[list[list[str]]]:
    """The continuous values at each generator that the checker finds, times its last entry."""
    problem = Problem.of(source.lifted)
    cone = Problem.of(homogeneous_model(source.lifted, frozen_integers=True))
    lps = [
        (each.relaxation(make_lp=fast_simplex), {v.name: j for j, v in enumerate(each.columns)})
        for each in (cone, problem)
    ]
    reals = [v.name for v in source.base.variables if not v.integer]
    for piece, (shape, *_) in zip(function.pieces, proof.unproved, strict=True):
        found = []
        for g in proof.generators(shape):
            (lp, columns), point = lps[g[-1] > 0], affine([*g[:-1], g[-1] or 1])
            fixed = {handle.name: a for handle, a in zip(source.handles, point, strict=True)}
            if g[-1]:
                part = map(Fraction, piece.integer_part or ())
                fixed |= dict(zip(function.integer_variables, part, strict=True))
            lp.set_bounds({columns[name]: (a, a) for name, a in fixed.items()})
            lp.minimize({problem.objective_variables[0]: 1})
            found.append([exact_text(lp.value(columns[name]) * (g[-1] or 1)) for name in reals])
        yield found
