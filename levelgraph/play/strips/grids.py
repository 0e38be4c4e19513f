"""Levels of a batch as the grids that the searches run on."""

from levelgraph.base.compiling import helper
from levelgraph.model.batch import Tiles
from levelgraph.play.strips.kernels import BLOCKS, Flags, is_standing


@helper
def lay_out(tiles: Tiles, table: Flags, vertical: bool, flags: Flags) -> None:
    length, lanes = tiles.shape
    top = flags.shape[0] - 1
    for index in range(length):
        for lane in range(lanes):
            flag = table[tiles[index, lane]]
            if vertical:
                flags[top - index, lane] = flag
            else:
                flags[top - lane, index] = flag


@helper
def start_cell(flags: Flags, vertical: bool, column: int, one_jump: int) -> int:
    """The cell of `Terrain.start`, or -1."""
    height, width = flags.shape
    start, least = -1, (height + 1) * (width + column + 1)
    top = max(height - 2 - one_jump, 0) if vertical else 0
    left, right = (0, width) if vertical else (max(column - one_jump, 0), min(column + one_jump + 1, width))
    for y in range(height - 2, top - 1, -1):
        for x in range(left, right):
            if abs(x - column) < least and not flags[y, x] & BLOCKS and is_standing(flags, x, y):
                start, least = y * width + x, abs(x - column)
        if least == 0 or (vertical and start >= 0):
            break
    return start
