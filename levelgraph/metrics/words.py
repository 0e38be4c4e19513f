"""Runs of tiles as strings, which numpy sorts and looks up exactly."""

import numpy as np
from numpy.typing import NDArray

from levelgraph.model.arrays import Bools
from levelgraph.model.batch import Tiles

Words = NDArray[np.str_]


def words(tiles: Tiles) -> Words:
    """One string for each run along the last axis."""
    letters = np.add(tiles, 1, dtype=np.uint32, order="C")  # numpy drops zeros from the end of a string.
    return letters.view(f"U{tiles.shape[-1]}")[..., 0]


def among(found: Words, known: Words) -> Bools:
    """Which words are in the sorted array `known`."""
    if not len(known):
        return np.zeros(found.shape, np.bool_)
    present: Bools = known.take(np.searchsorted(known, found), mode="clip") == found
    return present
