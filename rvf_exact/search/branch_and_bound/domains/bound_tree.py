"""A tree in which a node is only its bounds: it propagates rows, and solves no LP.

Such a node costs a twentieth of one with an LP. The variable to branch on is the one whose branches
have failed, moved bounds or cost the objectives most, after Refalo, "Impact-based search strategies
for constraint programming" (2004).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rvf_exact.search.branch_and_bound.form import IntegerRow
from rvf_exact.stopping import poll

_KEPT_BY_A_MOVE = 0.9  # the share of the work that is left when a bound moves (benchmark: docks)
_MOST_TRIALS = 100  # at one node (benchmark: partitioning)
_LONGEST_QUEUE = 3000  # a cycle of rows can creep on for as long as its bounds are wide


class Box(NamedTuple):
    """``ends`` has minus each lower bound and then each upper one, so that all only fall.

    A row's slack is by how much it holds at best. ``trail`` has each end that a row has moved,
    with its new value and that row. If a row has ``failed``, the box is empty.
    """

    ends: list[int]
    slacks: list[int]
    trail: list[tuple[int, int, int]]
    failed: int | None


class BoundTree:
    """The first ``size`` rows are the objectives'."""

    def __init__(
        self, rows: Sequence[IntegerRow], sides: Sequence[int], ends: Sequence[int], size: int
    ) -> None:
        self.count = count = len(ends) // 2
        self._sides, self._size, self.effort = sides, size, 0
        self._uses: list[list[tuple[int, int]]] = [[] for _ in ends]
        self.terms: list[list[tuple[int, int, int, int]]] = []
        """For each row, widest first: a term's range and size, the end it uses, and the other."""
        for i, row in enumerate(rows):
            entries = [(abs(a), j + count * (a > 0), j + count * (a < 0)) for j, a in row]
            terms = [(a * (ends[k] + ends[other]), a, k, other) for a, k, other in entries]
            self.terms.append(sorted(terms, reverse=True))
            for a, k, _ in entries:
                self._uses[k].append((i, a))
        self._widest = [terms[0][0] for terms in self.terms]
        self._impacts, self._trials = [0.0] * len(ends), [0] * len(ends)
        self._scores = [2.0] * count  # more than any that has been tried

    def root(self, ends: list[int], limits: Sequence[int]) -> Box:
        """Where each objective is at most its limit."""
        pairs = zip(self.terms, self._sides, strict=True)
        slacks = [sum([a * ends[k] for _, a, k, _ in terms]) - side for terms, side in pairs]
        for k, limit in enumerate(limits):
            slacks[k] += limit
        self.effort += len(slacks)
        return self._propagated(ends, slacks, [*range(len(slacks))])

    def _propagated(self, ends: list[int], slacks: list[int], queue: list[int]) -> Box:
        uses, widest, trail = self._uses, self._widest, list[tuple[int, int, int]]()
        for done, i in enumerate(queue):
            if (slack := slacks[i]) < 0:
                self.effort += done
                return Box(ends, slacks, trail, i)
            for reach, a, k, other in self.terms[i] if done < _LONGEST_QUEUE else ():
                if reach <= slack:
                    break
                if (fall := ends[other] + ends[k] - slack // a) > 0:
                    ends[other] -= fall
                    trail.append((other, ends[other], i))
                    for row, size in uses[other]:
                        slacks[row] = left = slacks[row] - size * fall
                        if left < widest[row]:
                            if left < 0:
                                self.effort += done
                                return Box(ends, slacks, trail, row)
                            queue.append(row)
        self.effort += len(queue)
        return Box(ends, slacks, trail, None)

    def _half(self, box: Box, end: int, value: int) -> Box:
        ends, slacks, queue = box.ends[:], box.slacks[:], []
        fall, ends[end] = ends[end] - value, value
        for row, size in self._uses[end]:
            slacks[row] -= size * fall
            if slacks[row] < self._widest[row]:
                queue.append(row)
        half = self._propagated(ends, slacks, queue)
        kept = _KEPT_BY_A_MOVE ** len(half.trail)
        for k in range(self._size):
            kept *= 0 if half.failed is not None else (slacks[k] + 1) / (box.slacks[k] + 1)
        self._trials[end] += 1
        self._impacts[end] += (1 - kept - self._impacts[end]) / self._trials[end]
        return half

    def _halves(self, box: Box, j: int) -> tuple[int, Box, Box]:
        middle, count = (box.ends[self.count + j] - box.ends[j]) // 2, self.count
        down, up = self._half(box, count + j, middle), self._half(box, j, -middle - 1)
        self._scores[j] = (self._impacts[j] + 0.01) * (self._impacts[count + j] + 0.01)
        self.effort += 20 + (len(box.slacks) + count) // 50 + len(down.trail) + len(up.trail)
        return middle, down, up

    def _branch(self, box: Box, free: Sequence[int]) -> tuple[int, int, Box, Box]:
        """A variable that was never tried is tried first, and taken only if a half fails."""
        for _ in range(_MOST_TRIALS):
            j = max(free, key=self._scores.__getitem__)
            is_known, (middle, down, up) = self._trials[j], self._halves(box, j)
            if is_known or down.failed is not None or up.failed is not None:
                break
        return j, middle, down, up

    def nodes(self, root: Box, axis: int) -> Iterator[tuple[Box, tuple[int, int, int] | None]]:
        """Depth first, with the half first that leaves this objective more room.

        A branch is a variable, the top of its lower half, and 1 if the upper half comes first. A
        box that has none has failed, or is a solution.
        """
        stack, count = [(root, [*range(self.count)])], self.count
        while stack:
            box, among = stack.pop()
            ends = box.ends
            if box.failed is not None or not (
                free := [j for j in among if ends[j] + ends[count + j]]
            ):
                yield box, None
                continue
            poll()
            self.effort += len(among) // 8
            j, middle, down, up = self._branch(box, free)
            is_up_first = up.slacks[axis] > down.slacks[axis]
            yield box, (j, middle, int(is_up_first))
            stack += ((down, free), (up, free)) if is_up_first else ((up, free), (down, free))
