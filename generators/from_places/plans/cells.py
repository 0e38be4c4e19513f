"""The numbers by which a layout tells its cells apart."""

import numpy as np
from scipy import ndimage

from levelgraph.model.arrays import Ints32
from levelgraph.model.places import EMPTY

EXTERIOR, LOCK, UNSET = 8, 9, 10
"""Beside terrain, a cell's *kind* may be free space beyond the walls, a lock, or not known yet."""
CLAIMED, BEHIND, WEAK, NONE = 0, 100, 200, 255
"""Where pieces overlap, the lowest *rank* gets the cell. It grows with the distance from the floor. Walls and
roofs rank from `BEHIND`, and from `WEAK` what a piece would only like to have."""
WALL = 2
"""How far around the open space a wall is in sight."""


def features_of(kinds: np.ndarray, materials: Ints32, is_open: bool) -> Ints32:
    """Numbers for the connected parts of all but the commonest material of the sky, or of the walls."""
    is_ground = (kinds != EMPTY) != is_open
    plain = np.bincount(materials[is_ground], minlength=1).argmax()
    features: Ints32 = ndimage.label(materials != plain, np.ones((3, 3)))[0]
    return features
