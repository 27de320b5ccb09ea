"""Claims on the RVF Algorithm, tried at each of its iterations."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from rvf_exact.claims.probed_model import Case, Claims, ProbedModel, case
from rvf_exact.geometry.furthest import Reach
from rvf_exact.geometry.rational import Extended, Vector, along
from rvf_exact.model.model import Part
from rvf_exact.reference.subproblem import largest_gap
from rvf_exact.run import Iteration

CLAIMS = Claims()


@dataclass(frozen=True)
class _Stage:
    """An iteration, the parts known before it, and each slice whose gap is θ > 0."""

    probed: ProbedModel
    cap: Fraction
    known: tuple[Part, ...]
    step: Iteration
    optima: tuple[tuple[Part, Reach], ...]

    def approximation(self, zeta: Vector) -> Extended:
        return min(self.cap, self.probed.definitions.value(zeta, self.known))

    def gap(self, zeta: Vector) -> Extended:
        return self.approximation(zeta) - self.probed.definitions.value(zeta)

    def outcome(self, holds: bool, **witness: object) -> Case:
        return case(holds, iteration=len(self.known) + 1, theta=self.step.theta, **witness)


@lru_cache(maxsize=8)
def _stages(probed: ProbedModel) -> list[_Stage]:
    slices = list(probed.slices.values())
    cap, stages = probed.run.upper_bound or Fraction(0), []
    known: tuple[Part, ...] = ()
    for step in probed.run.trace:
        earlier = [probed.slices[part] for part in known]
        hopeful = (s for s in slices if 0 < step.theta <= cap - s.image.ideal[0])
        tried = {s.part: largest_gap(s, earlier, cap) for s in hopeful}
        optima = tuple(
            (p, r) for p, r in tried.items() if r is not None and r.supremum >= step.theta
        )
        stages.append(_Stage(probed, cap, known, step, optima))
        known += () if step.integer_part is None else (step.integer_part,)
    return stages


def _maximisers(probed: ProbedModel) -> Iterator[tuple[_Stage, Part, Vector]]:
    for stage in _stages(probed):
        yield from ((stage, part, reach.point) for part, reach in stage.optima if reach.attained)


@CLAIMS.add("lem:CRrearrange", "Lemma 5", "bounding_function")
def own_image(probed: ProbedModel) -> Iterator[Case]:
    """At a solution's own ζ, its part's bounding function is at most its value."""
    for part in probed.sample(probed.parts, probed.effort):
        for x in probed.sample(probed.solutions(part), 4):
            first, *zeta = probed.problem.image(x)
            yield case(probed.bounding(part)(zeta) <= first, part=part, point=(first, *zeta))


@CLAIMS.add("lem:thetaismaxoverzeta", "Lemma 6", "Result.trace")
def theta_is_largest_gap(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """θ is the maximum of the upper approximation less z.

    Corrected: θ is the supremum, so it bounds the error when the algorithm stops early.
    """
    near = Fraction(1, 10**12)
    for stage in _stages(probed):
        theta = stage.step.theta
        for zeta, _ in probed.graph():
            yield stage.outcome(stage.gap(zeta) <= theta, zeta=zeta, gap=stage.gap(zeta))
        gaps = [stage.gap(reach.limit[1:]) for _, reach in stage.optima]
        attained = theta == 0 or theta in gaps
        holds = attained == stage.step.attained and (attained or not printed)
        yield stage.outcome(
            holds and (theta == 0 or bool(gaps)), zeta=stage.step.zeta, gaps_there=gaps
        )
        for _, reach in stage.optima:
            inward = [a - b for a, b in zip(reach.point, reach.limit, strict=True)]
            zeta = along(reach.limit, near, inward)[1:]
            yield stage.outcome((1 - near) * theta <= stage.gap(zeta) <= theta, zeta=zeta)


@CLAIMS.add("lem:Subprobsolnnewimage", "Lemma 7", "Result.trace")
def new_part(probed: ProbedModel) -> Iterator[Case]:
    """While θ > 0, the part found is new."""
    for stage in _stages(probed):
        for part in {stage.step.integer_part, *(part for part, _ in stage.optima)} - {None}:
            yield stage.outcome(part not in stage.known, part=part)


@CLAIMS.add("lem:newitgivesvalue", "Lemma 8", "Result.trace")
def maximiser_is_on_graph(probed: ProbedModel) -> Iterator[Case]:
    """A maximiser of the subproblem is on the graph of z."""
    for stage, _, point in _maximisers(probed):
        yield stage.outcome(probed.definitions.value(point[1:]) == point[0], point=point)
    for stage in _stages(probed):
        if stage.step.attained and (zeta := stage.step.zeta) is not None:
            yield stage.outcome(stage.gap(zeta) == stage.step.theta, zeta=zeta)


@CLAIMS.add("lem:conversionstillopt", "Lemma 9", "ValueFunction.solution")
def conversion_keeps_gap(probed: ProbedModel) -> Iterator[Case]:
    """Converting a maximiser gives an efficient solution that is still a maximiser."""
    for stage, _, point in _maximisers(probed):
        efficient = probed.model.image(probed.z.solution(point[1:]) or {})
        holds = stage.approximation(efficient[1:]) - efficient[0] == stage.step.theta
        yield stage.outcome(
            holds and probed.definitions.is_nondominated(efficient), point=efficient
        )


@CLAIMS.add("prop:newitnonemptystab", "Proposition 9", "ValueFunction.stability_region")
def region_is_nonempty(probed: ProbedModel) -> Iterator[Case]:
    """Each added part has a nonempty stability region."""
    for stage in _stages(probed):
        if (part := stage.step.integer_part) is not None:
            inside = [cell.interior_point() for cell in probed.z.stability_region(part).cells[:1]]
            yield stage.outcome(
                any(part in probed.definitions.active(p) for p in inside), part=part
            )


@CLAIMS.add("Correctness", "Theorem 3", "solve")
def correctness(probed: ProbedModel, printed: bool) -> Iterator[Case]:
    """When θ = 0, the parts found describe z and the frontier.

    Corrected: They do once they also cover the domain, which takes finitely many iterations.

    As printed it stops at the first θ = 0, and adds one more part. That is a tie among many parts,
    so it fails only if it does whichever is added.
    """
    stages, definitions, graph = _stages(probed), probed.definitions, list(probed.graph())
    last = next(stage for stage in stages if stage.step.theta == 0) if printed else stages[-1]

    def lost(parts: tuple[Part, ...]) -> list[Vector]:
        return [(z, *zeta) for zeta, z in graph if definitions.value(zeta, parts) != z]

    options = [(*last.known, part) for part in probed.parts] if printed else [last.known]
    parts = min(options, key=lambda option: len(lost(option)))
    for zeta, value in graph:
        holds = definitions.value(zeta, parts) == value == last.approximation(zeta)
        yield case(holds, parts=parts, zeta=zeta, value=value)
    yield case(len(set(last.known)) == len(last.known), parts=last.known)


@CLAIMS.add("sec:RVFAlgCorrect/not-minimal", "Section 5.1, after Theorem 3", "Result.description")
def need_not_be_minimal(probed: ProbedModel) -> Iterator[Case]:
    """The algorithm's description need not be minimal.

    A model is a case only if the algorithm adds a part that its minimal description drops.
    """
    added = {step.integer_part for step in probed.run.trace} - {None}
    if needless := added - set(probed.run.description):
        for zeta, value in probed.graph():
            without = probed.definitions.value(zeta, [p for p in added - needless if p is not None])
            yield case(without == value, needless=sorted(filter(None, needless)), zeta=zeta)
