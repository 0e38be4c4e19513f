"""Runs of tiles as strings, which numpy sorts and looks up exactly."""

import numpy as np
from numpy.typing import NDArray

from levelgraph.metrics.batch import Tiles
from levelgraph.movement.kernels import Mask

Words = NDArray[np.str_]


def words(tiles: Tiles) -> Words:
    """One string for each run along the last axis."""
    letters = np.add(tiles, 1, dtype=np.uint32, order="C")  # numpy drops zeros from the end of a string.
    return letters.view(f"U{tiles.shape[-1]}")[..., 0]


def among(found: Words, known: Words) -> Mask:
    """Which words are in the sorted array `known`."""
    if not len(known):
        return np.zeros(found.shape, np.bool_)
    present: Mask = known.take(np.searchsorted(known, found), mode="clip") == found
    return present
