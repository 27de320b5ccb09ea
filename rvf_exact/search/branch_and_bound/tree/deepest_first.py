"""Under a weak relaxation, the open node that reaches deepest into a zone comes after each dive."""

from rvf_exact.search.branch_and_bound.integer_form import IntegerForm
from rvf_exact.search.branch_and_bound.technique import Technique
from rvf_exact.search.branch_and_bound.tree.node import Node

_MOST_OPEN_NODES = 1000
_DEEP = 0.03


class DeepestFirst(Technique):
    @staticmethod
    def applies(form: IntegerForm) -> bool:
        return form.is_weak

    def reorder(self, stack: list[Node]) -> None:
        if 1 < len(stack) < _MOST_OPEN_NODES:
            depths = [node.depth for node in stack]
            if (deepest := max(depths)) > max(_DEEP, 1.5 * depths[-1]):
                stack.append(stack.pop(depths.index(deepest)))
