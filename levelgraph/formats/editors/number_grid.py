"""CSV grids, with each number as a stack of its own."""

from pathlib import Path

from levelgraph.formats.editors.maps import Cells, Clue, Map, Template
from levelgraph.formats.map_files import read_maps
from levelgraph.formats.number_grid import LAYER as LAYER


def read(path: Path) -> Map:
    (layer,) = read_maps(path)[0].layers
    cells: Cells = [[((LAYER, tile),) for tile in row] for row in layer.rows()]
    clues = {(LAYER, tile): Clue(f"tile {tile}") for tile in layer.tiles[1:]}
    return Map(path, levels={"": cells}, clues=clues, size=layer.cells.size)


def merge(template: Template, other: Template, file: Path) -> None:
    """A grid has nothing but its numbers."""


def document(cells: Cells, template: Template, name: str) -> str:
    return "".join(",".join(str(int(dict(stack)[LAYER])) for stack in row) + "\n" for row in cells)
