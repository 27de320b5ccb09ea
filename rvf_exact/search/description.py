"""From slices that cover the frontier to a minimal description and the nondominated cells.

An image {a·y ≥ b} dominates a union of p sets: for each objective k, the image with every facet
that has a_k > 0 made strict. Each bounded face loses those sets of the other slices.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rvf_exact.geometry.cell import Cell, Condition
from rvf_exact.geometry.difference import is_covered, merged, remainder
from rvf_exact.geometry.index import OrthantIndex, members, upper_corner
from rvf_exact.geometry.rational import homogeneous, primitive
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Part
from rvf_exact.run import Slice
from rvf_exact.search.envelope import plane_cells, plane_owners
from rvf_exact.search.slices import without_dominated_points
from rvf_exact.stopping import poll


def _all_points(slices: Iterable[Slice]) -> bool:
    return all(len(candidate.image.vertices) == 1 for candidate in slices)


def _varying(slices: Sequence[Slice]) -> list[int]:
    """The objectives that are not the same at every vertex."""
    axes = zip(*(vertex for s in slices for vertex in s.image.vertices), strict=True)
    return [k for k, values in enumerate(axes) if any(value != values[0] for value in values)]


def minimal_description(slices: Iterable[Slice]) -> list[Slice]:
    """Slices with the same union, none of which can be left out. They are sorted by part."""
    candidates = without_dominated_points(slices)
    if len(candidates) < 2 or _all_points(candidates):
        return candidates
    needed: set[Part] = set()
    if len(axes := _varying(candidates)) == 2:
        enough, needed = plane_owners(candidates, *axes)
        candidates = [candidate for candidate in candidates if candidate.part in enough]
    index = OrthantIndex([candidate.image.ideal for candidate in candidates])
    kept = set(range(len(candidates)))
    for i in reversed(range(len(candidates))):
        poll()
        if candidates[i].part in needed:
            continue
        kept.remove(i)
        image = candidates[i].image
        corners_covered = (
            any(
                j in kept and candidates[j].image.cell.holds_at(homogeneous(vertex))
                for j in index.below(vertex)
            )
            for vertex in image.vertices
        )
        if not all(corners_covered) or not all(
            is_covered(
                face,
                [candidates[j].image.facets for j in index.below(upper_corner(face)) if j in kept],
            )
            for face in image.efficient_faces
        ):
            kept.add(i)
    return [candidates[i] for i in sorted(kept)]


def nondominated_cells(slices: Sequence[Slice]) -> Iterator[tuple[Part, Cell]]:
    """Disjoint cells whose union is the nondominated set of the slices, in minimised form."""
    if _all_points(slices):
        points = without_dominated_points(slices)
        return ((point.part, Cell.point(point.image.vertices[0])) for point in points)
    axes = _varying(slices)
    return plane_cells(slices, *axes) if len(axes) == 2 else _face_cells(slices)


def _face_cells(slices: Sequence[Slice]) -> Iterator[tuple[Part, Cell]]:
    """Take from each efficient face what any slice dominates, and what an earlier face has."""
    index = OrthantIndex([candidate.image.ideal for candidate in slices])
    for i, candidate in enumerate(slices):
        for face in _disjoint_faces(candidate.image):
            poll()
            obstacles: list[Sequence[Condition]] = []
            for j in index.below(upper_corner(face)):
                other = slices[j].image
                if j != i and face.cutting(other.facets) is not None:
                    obstacles += [other.facets] if j < i else other.dominated
            cells = merged(remainder(face, obstacles)) if obstacles else [face]
            yield from ((candidate.part, cell) for cell in cells)


def _disjoint_faces(image: UpperImage) -> Iterator[Cell]:
    """Two faces meet in a face of each, which one strict inequality takes off the later one."""
    if len(image.vertices) == 1:
        yield from image.efficient_faces
        return
    at_vertex: defaultdict[int, list[int]] = defaultdict(list)
    supports: list[Condition] = []
    for mask in image.efficient_masks:
        face, earlier = image.face(mask), set()
        for vertex in members(mask):
            earlier.update(at_vertex[vertex])
            at_vertex[vertex].append(len(supports))
        yield face.where(supports[k] for k in sorted(earlier))._knowing(face.closure).reduced()
        rows = (condition.row for condition in face.constraints if condition.relation == "=")
        supports.append(Condition(primitive([*map(sum, zip(*rows, strict=True))]), "<"))
