"""What a search may be told, and what it counts."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Settings:
    """None changes an answer. Tests lower them, so that small models take a long run's path."""

    without: tuple[str, ...] = ()
    """The names of the presolvers and techniques that are switched off."""
    work_before_preparing: float = 3000
    """About a second of the plain tree, which ends most small models and finds points."""
    work_before_exhausting: int = 100
    """Easy models end before, and the others have some points by then."""
    nodes_to_judge_by: int = 100
    """Where slices are dear, that second finds so few that any relaxation looks weak."""
    work_before_strengthening: int = 1500
    """The same for the subproblem."""
    weak: float = 0.01
    """Of a width in each objective. Knapsacks are below it, and big-M rows far above."""
    most_milps: int = 200
    """By then the tree finds the rest more cheaply."""
    many_objectives: int = 5
    """From so many on, a node takes only the points that it needs (benchmark: knapsacks)."""
    few_nodes: int = 60
    """The gap of so many is quick enough to measure for each direction."""
    points_at_once: int = 256
    """A proof's checker takes points times zones, so a node takes so many points at a time."""
    work_per_stint: int = 8000
    """About a second. Less is lost in setting up, and more in ignorance of new parts."""


@dataclass
class Statistics:
    """``work`` stands in for time: a node or a float LP is 1, and exact work more."""

    work: int = 0
    neighbours: int = 0
    """Parts that local search proposed."""
    is_lp_vain: bool = False
    """Whether the latest zone's LP said little more than the variables' bounds do."""


current = ContextVar("settings", default=Settings())  # noqa: B039


@contextmanager
def configured(**changes: Any) -> Iterator[None]:
    """For the forms that are made inside the block, which carry them to workers too."""
    token = current.set(replace(current.get(), **changes))
    try:
        yield
    finally:
        current.reset(token)
