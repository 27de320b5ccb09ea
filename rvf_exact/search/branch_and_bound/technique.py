"""The one shape of a technique. The search is right without any of them, only slower."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeAlias

from rvf_exact.geometry.rational import Interval
from rvf_exact.model.problem import Problem
from rvf_exact.model.whole import Scales
from rvf_exact.search.branch_and_bound.integer_form import IntegerForm, IntegerRow, Integers
from rvf_exact.search.branch_and_bound.tree.node import Node, Share
from rvf_exact.search.branch_and_bound.tree.visit import Visit
from rvf_exact.search.lp.highs import Floats

if TYPE_CHECKING:
    from rvf_exact.search.branch_and_bound.driver import Run
    from rvf_exact.search.branch_and_bound.tree.expansion import Search


class Technique:
    """A subclass fills in the hooks that it needs. They come here in the order of their calls."""

    def __init__(self, search: "Search") -> None:
        self.search, self.form = search, search.form

    @staticmethod
    def sums(problem: Problem, bounds: Sequence[Interval]) -> tuple[IntegerRow, ...]:
        """Sums of integer variables that are to become variables themselves."""
        return ()

    @staticmethod
    def scales(problem: Problem, bounds: Sequence[Interval]) -> Scales:
        """Continuous variables that are to be taken as whole."""
        return ()

    @staticmethod
    def applies(form: IntegerForm) -> bool:
        """If not, the search of this form goes without the hooks that take ``self``."""
        return True

    def before_tree(self, share: Share) -> Iterator[Share]:
        """What is still open, after each node of its own."""
        return iter(())

    def divided(self, visit: Visit) -> list[Node]:
        """Children, without an LP."""
        return []

    def tighten(self, visit: Visit) -> bool:
        """Before each LP. Says whether it moved a bound."""
        return False

    def removes_zone(self, visit: Visit, corner: Sequence[int], depth: float) -> bool:
        """Instead of a branch, where the LP reaches so deep into a zone."""
        return False

    def narrowed(self, visit: Visit, x: Floats, columns: Integers, depth: float) -> Integers:
        """Of these fractional columns, those that are best to branch on."""
        return columns

    def closed(self, visit: Visit) -> None:
        """After a node that has no zone left."""

    def after_part(self, stamp: int) -> None:
        """After a new part, whose points are the incumbent's from the stamp on."""

    @staticmethod
    def before_restart(run: "Run") -> None:
        """Once the relaxation has shown itself weak."""

    @staticmethod
    def stronger(form: IntegerForm) -> IntegerForm:
        """The form with which the tree then starts again."""
        return form

    @staticmethod
    def after_restart(run: "Run") -> None:
        """It may take turns with the new tree."""


Techniques: TypeAlias = Sequence[type[Technique]]
