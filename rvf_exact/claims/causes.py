"""Why claims fail as printed. A few causes explain them all, and fall into three groups."""

from dataclasses import dataclass
from typing import Literal

Group = Literal[
    "needs a mathematical correction",
    "needs a further assumption",
    "typo, notation or figure",
    "unexplained",
]
Gravity = Literal["changes an answer", "boundary case", "rounded figure"]


@dataclass(frozen=True)
class Cause:
    """``gravity`` is the effect on a program that follows the printed text to the letter."""

    name: str
    group: Group
    gravity: Gravity
    explanation: str
    claims: tuple[str, ...]


CAUSES = (
    Cause(
        "a maximum that does not exist",
        "needs a mathematical correction",
        "changes an answer",
        "The upper approximation jumps, so the argmax in the algorithm's main step can be empty. "
        "It is empty in the second iteration on the paper's own Example 1, where the algorithm as "
        "printed cannot go on. It can with a supremum, and a point near the limit.",
        ("lem:thetaismaxoverzeta",),
    ),
    Cause(
        "a local condition",
        "needs a mathematical correction",
        "changes an answer",
        "z′ is not monotone, so its derivatives at ζ cannot rule out a better point further away.",
        ("thm:Relationship_appendix/b",),
    ),
    Cause(
        "jumps",
        "needs a mathematical correction",
        "boundary case",
        "Where a bounding function's domain ends, the parts that are active at ζ may be infeasible "
        "beside it.",
        ("lem:upifinactive",),
    ),
    Cause(
        "degenerate duals",
        "needs a mathematical correction",
        "boundary case",
        "The optimal v can vary while u does not, and at a kink one optimal u can be 0 while "
        "another is negative.",
        ("sec:RLPVF/interior", "cor-sec3", "sec:Relationship/duals"),
    ),
    Cause(
        "points at the upper bound",
        "needs a further assumption",
        "changes an answer",
        "A nondominated point whose first objective equals U leaves no gap, and only one such is "
        "added at the end. Any U above all values of z avoids this.",
        ("Correctness",),
    ),
    Cause(
        "a polyhedron with a line",
        "needs a further assumption",
        "boundary case",
        "It has no extreme point or ray. P_D has a line if A_C lacks full row rank, and the cone "
        "of Q has one if β = 0.",
        ("epiGraphConvex", "lem:epi_z_lp", "eq:dualoptfaceconvextr"),
    ),
    Cause(
        "a term left out of a display",
        "typo, notation or figure",
        "changes an answer",
        "The words around each display are right. The recession cone lacks e ≤ 0, and a part's "
        "optimal face lacks −c⁰_I x_I.",
        ("sec:RLPVF/domain", "sec:RVF/projection"),
    ),
    Cause(
        "the conic hull in δ⁻",
        "typo, notation or figure",
        "boundary case",
        "At a corner of the domain, the conic hull of two open half-spaces is everything. If "
        "cone(·) is meant as only the positive multiples, these hold as printed.",
        ("sec:RLPVF/leaving", "prop:differentiable_VF", "RVFDirDev"),
    ),
    Cause(
        "approximate numbers",
        "typo, notation or figure",
        "rounded figure",
        "−55.464 comes from rounded dual rays, and stands for two different ends. The frontier is "
        "drawn to 5 rather than to 40/9.",
        ("Fig:stabRegions", "ex.non-differ/domain", "Fig:completeFrontier"),
    ),
)
"""The gravest come first."""

UNEXPLAINED = Cause(
    "unexplained",
    "unexplained",
    "changes an answer",
    "No known cause explains this, so it may be a fault of this library. Please report it.",
    (),
)

NOTES = {
    **dict.fromkeys(
        (
            "sec:MINLPderivation",
            "appendix-relationship_equality/algorithm",
            "lem:Subprobsolnnewimage",
            "prop:newitnonemptystab",
            "Correctness",
            "sec:RVFAlgCorrect/not-minimal",
            "Fig:algoInstance",
        ),
        "the paper's max is read as a supremum",
    ),
    **dict.fromkeys(
        ("lem:newitgivesvalue", "lem:conversionstillopt"),
        "the paper's max is read as a supremum, and only iterations that attain it are cases",
    ),
    "ex.MILPVF/graph": "past the frontier's last point, at ζ = 40/9, the graph goes on at z = 0",
    "Ex:discont": "its feasible set is unbounded, against the paper's standing assumption, and "
    "z(100) = −185; it is checked for ζ ≤ 11/2",
}
"""How a statement is read, or what was seen beside it."""


def cause_of(claim_id: str) -> Cause:
    return next((cause for cause in CAUSES if claim_id in cause.claims), UNEXPLAINED)
