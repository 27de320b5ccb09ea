"""The figures that the paper prints for its examples. Each check has its own model."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import product

from rvf_exact.claims.probed_model import Case, Claims, ProbedModel, case
from rvf_exact.geometry.rational import Extended, Vector, extended, parse_rational

EXAMPLE_1, EXAMPLE_3, EXAMPLE_4 = Claims(), Claims(), Claims()


def _numbers(text: str) -> Vector:
    return tuple(map(parse_rational, text.split()))


def _agrees(exact: Iterable[Extended | int], printed: str) -> bool:
    """Within one unit of the last printed decimal, since the paper both rounds and truncates."""

    def close(value: Extended | int, word: str) -> bool:
        places = len(word.partition(".")[2])
        slack = Fraction(1, 10**places) if places else 0
        return extended(word) - slack <= value <= extended(word) + slack

    values, words = list(exact), printed.split()
    return len(values) == len(words) and all(map(close, values, words))


def _same_lists(exact: Sequence[Sequence[Extended | int]], printed: str) -> Iterator[Case]:
    entries = printed.split(",")
    yield case(len(exact) == len(entries), count=len(exact), printed=len(entries))
    for entry in entries:
        yield case(any(_agrees(item, entry) for item in exact), printed=entry.strip(), exact=exact)


def _is_on_frontier(probed: ProbedModel, point: Vector, claimed: bool = True) -> bool:
    """Whether the definition and the library's frontier both agree with the claim."""
    return probed.definitions.is_nondominated(point) == (point in probed.result.frontier) == claimed


@EXAMPLE_1.add("ex.MILPVF/domain", "Figure 1", "PiecewiseAffine.domain")
def domain_of_example_1(probed: ProbedModel) -> Iterator[Case]:
    """The domain of z is [−57⅔, ∞)."""
    start = parse_rational("-173/3")
    yield case(probed.definitions.value((start,)) < math.inf, zeta=start)
    yield case(probed.definitions.leaves_domain((start,), (-1,)), zeta=start)
    yield case(str(probed.z.domain) == "[-173/3, ∞)", domain=probed.z.domain)


def _graph_over_frontier(probed: ProbedModel) -> Iterator[tuple[Vector, Fraction]]:
    """Up to the frontier's last point, beyond which z is flat in any bounded model."""
    corners = (vertex for found in probed.slices.values() for vertex in found.image.vertices)
    _, last = min(corners)
    return ((zeta, value) for zeta, value in probed.graph() if zeta[0] <= last)


@EXAMPLE_1.add("ex.MILPVF/graph", "Example 1", "Result.frontier", alias=True)
def graph_of_example_1(probed: ProbedModel) -> Iterator[Case]:
    """In Figure 1, the graph and the frontier differ only from ζ = −10 to −47/6."""
    for zeta, value in _graph_over_frontier(probed):
        flat = -10 < zeta[0] <= Fraction(-47, 6)
        yield case(_is_on_frontier(probed, (value, *zeta), not flat), zeta=zeta, value=value)


@EXAMPLE_1.add("ex.MILPVF/derivatives", "Section 4, after Theorem 2", "ValueFunction.dominance")
def derivatives_of_example_1(probed: ProbedModel) -> Iterator[Case]:
    """z rises to the left of −11, and (−10, 5) dominates the graph at −9."""
    yield case(probed.definitions.derivative(_numbers("-11"), (-1,)) > 0, zeta=-11)
    yield case(probed.z.dominance(-9).dominated_by == _numbers("5 -10"), zeta=-9)


@EXAMPLE_1.add("Fig:stabRegions", "Example 2", "Result.regions")
def regions_of_example_2(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The four regions of Example 2 are as listed, starting at −55.464.

    Corrected: They are, starting at −173/3.
    """
    ends = {
        (1, 1): "-12.167 -10",
        (0, 1): "-10 -7.833",
        (1, 0): ("-55.464" if printed else "-173/3") + " -12.167 -7.833 -6.4",
        (0, 0): "-6.4 inf",
    }
    yield case(set(probed.parts) == set(probed.result.description) == set(ends), parts=probed.parts)
    for part, text in ends.items():
        region = probed.result.regions[part]
        found = [end for cell in region for end in (-cell.supremum([-1]), cell.supremum([1]))]
        opens = [
            e
            for e in found
            if isinstance(e, Fraction) and part not in probed.definitions.active((e,))
        ]
        holds = _agrees(found, text) and _agrees(
            opens, {(1, 1): "-10", (1, 0): "-12.167"}.get(part, "")
        )
        yield case(holds, part=part, printed=text, region=region)


@EXAMPLE_1.add("Fig:algoInstance", "Example 5", "Result.trace")
def run_of_example_5(probed: ProbedModel) -> Iterator[Case]:
    """The algorithm adds four parts, at ζ = 40/9, −55.5 (a limit), −73/6 and −10."""
    steps = probed.run.trace
    found = [[*(step.zeta or ()), *map(Fraction, step.integer_part or ())] for step in steps]
    printed = ["40/9 0 0", "-55.5 1 0", "-73/6 1 1", "-10 0 1", ""]
    yield case(len(found) == len(printed) and all(map(_agrees, found, printed)), steps=found)


@EXAMPLE_1.add("Fig:RLPVF", "Example 6", "dual")
def dual_of_example_6(probed: ProbedModel) -> Iterator[Case]:
    """The dual's vertices and rays, and the five slopes of z_LP, are as listed."""
    yield from _same_lists(
        probed.dual.vertices,
        "-0.15 0.16 0 0, 0 0 0 0, -2.35 -2.41 -4.59 0, -1.33 -1.22 0 0, -1.61 -1.97 0 0, 0 -1 0 0",
    )
    rays = [[Fraction(a, -next(filter(None, ray))) for a in ray] for ray in probed.dual.rays]
    yield from _same_lists(
        rays, "0 0 0 -1, 0 -1 0 -10, -1 -2.66 0 -20.66, -1 -1.166 -4.5 -5.66, 0 0 -1 0"
    )
    pieces = probed.dual.lp_value_function(probed.dual.beta((0, 0))).pieces
    yield from _same_lists([piece.gradient for piece in pieces], "0, -2.35, -1.61, -1.33, -0.15")


@EXAMPLE_1.add("ex.non-differ/domain", "Example 6", "DualPolyhedron.lp_value_function")
def domain_of_example_6(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The domain of z_LP starts at −55.464.

    Corrected: It starts at −111/2.
    """
    start = probed.dual.lp_value_function(probed.dual.beta((0, 0))).domain.cells[0].vertices[0]
    holds = _agrees(start, "-55.464" if printed else "-111/2")
    yield case(holds and probed.definitions.leaves_domain(start, (-1,), [(0, 0)]), start=start)


@EXAMPLE_1.add("fig:fullEx1", "Figures 8 and 9", "PiecewiseAffine.breakpoints")
def slices_in_figures(probed: ProbedModel) -> Iterator[Case]:
    """The four LP frontiers are as drawn, in full and truncated."""
    drawn = {
        (0, 0): "-55.5 98, -33.4 46, -10.66667 9.33333, -4.66667 1.33333, 4.444444 0",
        (1, 0): "-57.6667 100.3, -35 47, -14.3333 13.66667, -6.83333 3.66667, 4.5555556 2",
        (1, 1): "-9.88889 7, -12.1667 7.33333",
        (0, 1): "-10 5",
    }
    for part, text in drawn.items():
        corners = [(*zeta, value) for zeta, value in probed.bounding(part).breakpoints]
        yield from _same_lists(corners, text)
    for part, text in (((0, 0), "16.32258"), ((1, 0), "14.74194")):
        yield case(_agrees([probed.definitions.bounding(part, _numbers("-15"))], text), part=part)


@EXAMPLE_1.add("Fig:completeFrontier", "Figure 7", "Result.frontier")
def frontier_in_figure(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """The frontier runs on to ζ = 5, as drawn.

    Corrected: It ends at ζ = 40/9.
    """
    end = _numbers("0 5" if printed else "0 40/9")
    yield case(_is_on_frontier(probed, end), zeta=end[1], value=end[0])


@EXAMPLE_3.add("notConvexNotCompact", "Example 3", "ValueFunction.stability_region")
def formulas_of_example_3(probed: ProbedModel) -> Iterator[Case]:
    """z, and the region of x1 = 1, are as given."""
    region = probed.z.stability_region([1])
    for zeta in product(_numbers("0 1 2 5/2 3 4 5 6"), _numbers("0 1 2 3")):
        if 2 <= zeta[0] <= 3 and zeta[1] >= 2:
            formula = Fraction(2)
        else:
            formula = max(5 - zeta[0], Fraction(0))
        inside = zeta[0] < 2 or zeta[0] >= 3 or zeta[1] < 2
        holds = formula == probed.definitions.value(zeta) and inside == (zeta in region)
        yield case(holds and inside == ((1,) in probed.definitions.active(zeta)), zeta=zeta)


@EXAMPLE_4.add("Ex:discont", "Example 4", "PiecewiseAffine.derivative", alias=True)
def example_4_falls(probed: ProbedModel) -> Iterator[Case]:
    """In Example 4, z is strictly decreasing everywhere."""
    for zeta, _ in _graph_over_frontier(probed):
        slope = probed.z.derivative(zeta, [-1])
        yield case(slope == probed.definitions.derivative(zeta, [-1]) > 0, zeta=zeta, slope=slope)


@EXAMPLE_4.add("Fig:sameEF_RVF", "Example 4", "Result.frontier", alias=True)
def example_4_is_all_frontier(probed: ProbedModel) -> Iterator[Case]:
    """The frontier of Example 4 is the graph of z."""
    for zeta, value in _graph_over_frontier(probed):
        yield case(_is_on_frontier(probed, (value, *zeta)), zeta=zeta, value=value)
