"""The gaps in the walls of a room that has no goal. A new room has them where its frame does."""

import numpy as np

from generators.from_places.model import Cell
from levelgraph.model.arrays import Bools, Bytes
from levelgraph.model.places import SOLID


def doorways_of(terrain: Bytes, width: int, height: int) -> Bools:
    """For a map of this size, the cells at its edges that are such gaps. Each keeps its breadth."""
    doorways = np.zeros((height, width), bool)
    for turn in range(4):
        old, new = np.rot90(terrain, turn)[0] < SOLID, np.rot90(doorways, turn)[0]
        runs = np.flatnonzero(np.diff(old, prepend=False, append=False)).reshape(-1, 2)
        for start, end in runs.tolist() if old.mean() < 0.5 else ():
            moved = max(1, round((start + end) / 2 * (len(new) / len(old) - 1)) + start)
            new[moved : min(moved + end - start, len(new) - 1)] = True
    return doorways


def sills_of(doorways: Bools) -> list[Cell]:
    """The lowest or the rightmost cell of each."""
    padded = np.pad(doorways, (0, 1))
    return [(x, y) for y, x in np.argwhere(doorways & ~padded[1:, :-1] & ~padded[:-1, 1:]).tolist()]
