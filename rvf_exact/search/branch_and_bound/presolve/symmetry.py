"""Among solutions that differ only by swapping like machines or bins, keep the greatest.

A *swap* is a permutation of the columns that leaves the problem as it is. igraph proposes them, as
automorphisms of a graph. The greatest solution, in a fixed lexicographic order of the integer
columns, is at least its image under each swap, and a row says so. After Liberti, "Reformulations
in mathematical programming: automatic symmetry detection and exploitation" (2012).
"""

import sys
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TypeAlias

from rvf_exact.children import proposed_in_child
from rvf_exact.model.implied_integers import half_rows
from rvf_exact.search.branch_and_bound.form import IntegerForm, IntegerRow, primitive_row
from rvf_exact.stopping import poll

Swap: TypeAlias = Mapping[int, int]
"""Where each column goes, if it moves."""
_Half: TypeAlias = tuple[frozenset[tuple[int, Fraction | int]], Fraction]

_LARGEST_WEIGHT = 2**12  # later columns seldom decide, and larger entries blunt the LP
_MOST_SWAPS = 500  # all the transpositions of 30 machines


def symmetry(form: IntegerForm) -> IntegerForm:
    if not (swaps := _swaps(form)):
        return form
    order, chosen = _order(form), dict[tuple[int, int], tuple[int, Swap, list[int]]]()
    rank = {j: k for k, j in enumerate(order)}
    for swap in swaps:  # for each first column, the nearest partner: so like machines chain
        moved = sorted(swap.keys() & rank, key=rank.__getitem__)
        firsts = [j for j in moved if swap[swap[j]] != j or rank[j] < rank[swap[j]]]
        if firsts:
            key, partner = (firsts[0], len(swap)), rank[swap[firsts[0]]]
            if key not in chosen or partner < chosen[key][0]:
                chosen[key] = partner, swap, firsts
    found = [(swap, *_row(form, swap, firsts)) for _, swap, firsts in chosen.values()]
    rows, sides = tuple(row for *_, row in found), ((Fraction(0), None),) * len(found)
    problem = replace(
        form.problem,
        rows=form.problem.rows + tuple(tuple((j, Fraction(a)) for j, a in r) for r in rows),
        row_bounds=form.problem.row_bounds + sides,
    )
    line = "witness", (), order, [[[*swap.items()], length] for swap, length, _ in found]
    return replace(
        form,
        problem=problem,
        rows=form.rows + rows,
        sides=form.sides + sides,
        proof=(*form.proof, line),
    )


def _order(form: IntegerForm) -> list[int]:
    """Large entries first. A checkpoint's closed nodes rest on this, so it must never change."""
    sizes = [0] * len(form.source.columns)
    for row in form.source.rows:
        for j, a in primitive_row(row)[0]:
            sizes[j] = max(sizes[j], abs(a))
    return [
        form.own.start + j for j in sorted(range(form.source.integers), key=lambda j: -sizes[j])
    ]


def _row(form: IntegerForm, swap: Swap, firsts: Sequence[int]) -> tuple[int, IntegerRow]:
    """Each column outweighs all the later ones."""
    entries, length = dict[int, int](), 0
    for j in firsts:
        low, high = (int(end or 0) for end in form.bounds[j])
        grown = defaultdict(int, {k: a * (high - low + 1) for k, a in entries.items()})
        grown[j] += 1
        grown[swap[j]] -= 1
        if max(grown.values()) > _LARGEST_WEIGHT:
            break
        entries, length = grown, length + 1
    return length, primitive_row([(j, a) for j, a in sorted(entries.items()) if a])[0]


def _swaps(form: IntegerForm) -> list[Swap]:
    """Generators of the group, each confirmed here, and their conjugates."""
    halves = {(frozenset(row), side): None for *_, row, side in half_rows(form.rows, form.sides)}
    own = range(len(form.bounds))[form.own]
    traits = [
        (j < form.problem.integers, j in own, pair, *(goal[j] for goal in form.goals))
        for j, pair in enumerate(form.bounds)
    ]
    if max(Counter(traits[form.own]).values(), default=0) < 2:
        return []
    proposed = proposed_in_child(partial(_automorphisms, traits, halves), list[list[int]]())
    generators = [
        {j: k for j, k in enumerate(image) if j != k}
        for image in proposed
        if sorted(image) == [*range(len(traits))]
        and [traits[k] for k in image] == traits
        and all((frozenset((image[j], a) for j, a in row), side) in halves for row, side in halves)
    ]
    swaps: list[Swap] = [*generators]
    seen = {frozenset(swap.items()) for swap in swaps}
    for swap in swaps:
        poll()
        for by in generators if len(swaps) < _MOST_SWAPS else ():
            other = {by.get(j, j): by.get(k, k) for j, k in swap.items()}
            if (key := frozenset(other.items())) not in seen:
                seen.add(key)
                swaps.append(other)
    return swaps


def _automorphisms(traits: Sequence[Hashable], halves: Iterable[_Half]) -> list[list[int]]:
    """The graph has a vertex for each column, each row, and each distinct entry of a row."""
    for name in ("matplotlib", "plotly") if sys.platform != "win32" else ():
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]  # slow to load; this is a fork
    import igraph

    labels, edges = list(traits), list[tuple[int, int]]()
    for row, side in halves:
        labels.append(("row", side))
        own, vertices = len(labels) - 1, dict[Fraction | int, int]()
        for j, a in sorted(row):
            if a not in vertices:
                vertices[a] = len(labels)
                labels.append(("entry", a))
                edges.append((own, vertices[a]))
            edges.append((j, vertices[a]))
    colours = {label: k for k, label in enumerate(labels)}
    found = igraph.Graph(len(labels), edges).automorphism_group(color=[*map(colours.get, labels)])
    return [image[: len(traits)] for image in found]
