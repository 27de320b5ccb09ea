"""The usual slips: a simple change to a faulty candidate that puts it all on the frontier."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, permutations

from rvf_exact.geometry.rational import Vector, signed
from rvf_exact.model.model import Model

_MOST_OF_A_KIND = 720
_Change = tuple[str, str, Callable[[Vector], Vector]]


def _changes(model: Model) -> Iterator[_Change]:
    names, size = model.objective_names, len(model.objectives)
    constants = [objective.constant for objective in model.objectives]

    def listing(positions: Sequence[int]) -> str:
        return ", ".join(names[k] for k in positions)

    def subsets(positions: Sequence[int]) -> Iterator[tuple[int, ...]]:
        sizes = (len(positions), *range(1, len(positions)))
        return islice((c for n in sizes if n for c in combinations(positions, n)), _MOST_OF_A_KIND)

    def shifting(chosen: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: tuple(a + (constants[k] if k in chosen else 0) for k, a in enumerate(y))

    def negating(chosen: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: signed([-1 if k in chosen else 1 for k in range(size)], y)

    def reordering(order: Sequence[int]) -> Callable[[Vector], Vector]:
        return lambda y: tuple(y[order.index(k)] for k in range(size))

    for chosen in subsets([k for k in range(size) if constants[k] != Fraction(0)]):
        yield "constant", f"the constant was forgotten in {listing(chosen)}.", shifting(chosen)
    for chosen in subsets(range(size)):
        yield "negated", f"the values of {listing(chosen)} are negated.", negating(chosen)
    for order in islice(permutations(range(size)), 1, _MOST_OF_A_KIND):
        yield (
            "swapped",
            f"the columns are swapped; they are in the order {listing(order)}.",
            reordering(order),
        )


def find_slips(
    model: Model, points: Sequence[Vector], fits: Callable[[Vector], bool]
) -> dict[str, str]:
    """``fits`` says whether a point is on the frontier, up to the tolerance."""
    slips: dict[str, str] = {}
    if not all(map(fits, points)):
        for kind, text, change in _changes(model):
            if kind not in slips and all(fits(change(point)) for point in points):
                slips[kind] = text
    return slips
