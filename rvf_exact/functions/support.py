"""The supported and the extreme points of a frontier, in minimised form."""

from collections.abc import Sequence

from rvf_exact.geometry.cell import Cell
from rvf_exact.geometry.index import CellIndex
from rvf_exact.geometry.upper_image import UpperImage
from rvf_exact.model.model import Part

Labelled = list[tuple[Part, Cell]]


def convex_hull(cells: Labelled) -> UpperImage:
    """Its vertices are the extreme points, and its efficient faces hold the supported ones."""
    return UpperImage.of(vertex for _, cell in cells for vertex in cell.vertices)


def on_faces(cells: Labelled, faces: Sequence[Cell]) -> Labelled:
    """What the cells share with each face. The shares of neighbouring faces may touch."""
    index = CellIndex(faces)
    shares = (
        (part, cell.where(faces[i].constraints)) for part, cell in cells for i in index.near(cell)
    )
    return [*dict.fromkeys((part, cell.reduced()) for part, cell in shares if not cell.is_empty)]
