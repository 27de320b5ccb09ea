"""Running the claims."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from rvf_exact.claims import (
    algorithm_claims,
    example_claims,
    frontier_claims,
    linear_claims,
    value_claims,
)
from rvf_exact.claims.causes import NOTES, Gravity, Group, cause_of
from rvf_exact.claims.examples import standard_models
from rvf_exact.claims.probed_model import Claim, ProbedModel, Untestable
from rvf_exact.frozen import freeze
from rvf_exact.geometry.rational import Number
from rvf_exact.model.model import Model
from rvf_exact.model.problem import Problem, window_rows
from rvf_exact.stopping import without_catching

GENERAL = (
    *linear_claims.CLAIMS,
    *value_claims.CLAIMS,
    *frontier_claims.CLAIMS,
    *algorithm_claims.CLAIMS,
)


@dataclass(frozen=True)
class Verdict:
    """Whether one statement of the paper held on the cases that were tried.

    ``holds`` means only that none of the ``cases`` was a counterexample, and ``untested`` that
    there was no case. ``reference`` is the paper's own number or section. A failure has a
    ``witness``, with every objective minimised, and a ``cause`` with its ``group`` and ``gravity``.
    ``note`` says how the statement is read, why a model gave no cases, or that it is outside the
    paper's assumptions.

    >>> import rvf_exact as rvf
    >>> verdicts = rvf.check_claims(rvf.knapsack(2))
    >>> next((v.reference, v.verdict) for v in verdicts if v.id == "thm:Relationship/1")
    ('Theorem 2, part 1', 'holds')
    """

    id: str
    statement: str
    verdict: Literal["holds", "fails", "untested"]
    cases: int
    witness: Mapping[str, str] | None = None
    note: str | None = None
    reference: str = ""
    cause: str | None = None
    gravity: Gravity | None = None
    group: Group | None = None

    def __post_init__(self) -> None:
        freeze(self, "witness")


def judge(claim: Claim, models: Mapping[str, ProbedModel]) -> Verdict:
    """Stop at the first counterexample."""
    note = NOTES.get(claim.id.removesuffix("/corrected"))
    verdict = Verdict(claim.id, claim.statement, "untested", 0, None, note, claim.reference)
    for name, probed in models.items():
        try:
            for witness in claim.check(probed):
                verdict = replace(verdict, verdict="holds", cases=verdict.cases + 1)
                if witness is not None:
                    return _failure(verdict, ({"model": name} if name else {}) | witness, probed)
        except Untestable as reason:
            verdict = replace(verdict, note=_both(note, f"{name}: {reason}" if name else reason))
    return verdict


def _failure(verdict: Verdict, witness: Mapping[str, str], probed: ProbedModel) -> Verdict:
    cause = cause_of(verdict.id)
    outside = None if probed.is_bounded else "this model is unbounded, which the paper excludes"
    return replace(
        verdict,
        verdict="fails",
        witness=witness,
        note=_both(NOTES.get(verdict.id), outside),
        cause=cause.name,
        gravity=cause.gravity,
        group=cause.group,
    )


def _both(*notes: object) -> str | None:
    return "; ".join(map(str, filter(None, notes))) or None


def standard_work(effort: int = 48) -> list[tuple[Claim, Mapping[str, ProbedModel]]]:
    """Each claim, with the models that it is tried on when the user gives none."""
    models = {name: ProbedModel.of(each, effort) for name, each in standard_models().items()}
    own = (example_claims.EXAMPLE_1, example_claims.EXAMPLE_3, example_claims.EXAMPLE_4)
    examples = [(c, {n: models[n]}) for n, claims in zip(models, own, strict=False) for c in claims]
    return [*((claim, models) for claim in GENERAL), *examples]


@without_catching()
def check_claims(
    model: Model | None = None,
    *,
    upto: Number | Iterable[Number] | None = None,
    progress: Callable[[str], None] = lambda _: None,
) -> tuple[Verdict, ...]:
    """Try the paper's statements on a small model, or by default on the paper's own examples.

    A statement that fails as printed comes twice; the second id ends in ``/corrected``.

    >>> import rvf_exact as rvf
    >>> verdicts = {v.id: v.verdict for v in rvf.check_claims(rvf.knapsack(2))}
    >>> verdicts["thm:Dis_Representation"]
    'holds'
    """
    if model is None:
        work = standard_work()
    else:
        rows = (*model.constraints, *window_rows(model, Problem.of(model, upto).upto or ()))
        models = {"": ProbedModel.of(Model(model.objectives, rows, model.variables), 24)}
        work = [(claim, models) for claim in GENERAL]
    verdicts = []
    for claim, among in work:
        progress(claim.id)
        verdicts.append(judge(claim, among))
    return tuple(verdicts)
