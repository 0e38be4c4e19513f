"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.model.arrays import Bytes, Floats, Ints32

UNDERIVED = -1
TERRAIN_LOCK, CELL_LOCK = 1, 2
SHIFTS = 4096
BY_PATTERN, BY_STACK, BY_FOOTING = range(3)


class Atlas(NamedTuple):
    """All regions, each in a square of `pitch` cells a side. A *source* is a cell's number in it.

    Source 0 is the outside of a map, and lies in a square before the first region's.
    """

    pitch: int
    stack: Ints32
    terrain: Bytes
    pattern: Ints32
    """The 3 by 3 terrain around a source, in three bits a cell. It is -1 on a rim."""
    material: Ints32
    """A source's terrain, together with what fills it on each layer."""
    weave: Ints32
    """A hash of the 3 by 3 materials around it."""
    busy: Bytes
    """Whether the outline passes a source."""
    onward: NDArray[np.int8]
    """How far reach edges lead from a source to the left, the right, up and down. -1 off the level graph."""
    on_way: Bytes
    regions: Ints32
    """For each square: its rows and columns, its frame, and the y and x of its corner in that frame's map."""
    parts: Ints32
    """Each stack's parts in the order of their channels, and then zeros."""
    leans: Bytes
    """For each stack, bits for right, left, down and up: where one of its parts always has something firm."""
    channel: Ints32
    """For each part: its layer, or for an object's cell a number for that kind of object."""
    prices: Bytes
    """What two neighbouring parts cost, by their hash."""
    rarity: Bytes
    """What a pattern costs where a join has made it, by its hash."""
    group: Ints32
    """For each index and source, the group of sources that are like it."""
    bounds: Ints32
    """Where each group starts in `docks`. The last four lie at a map's left, right, top and bottom."""
    docks: Ints32
    patterns: Ints32
    """The distinct patterns in order, which is that of the first groups."""


class Board(NamedTuple):
    """A map that is being derived. Its grids have a rim of one cell."""

    source: Ints32
    terrain: Bytes
    """Void where nothing is derived yet."""
    lock: Bytes
    oddness: Bytes
    """What each terrain costs in each cell, for being unusual so near the edge."""
    cost: Ints32
    """What is wrong at each cell, and between it and the next ones to the right and down."""
    shift: Ints32
    """A hash of the input map that a cell came from, and of how far it has moved."""
    shift_use: Ints32
    frame_use: Ints32
    """How much outline each input map gave, as `shift_use` says of each shift."""
    allowance: Floats
    """How much outline a shift and a map may give for free, and what each further cell adds to the price."""
    scratch: Ints32
    """Four numbers for each cell of a region."""
    work: Ints32
    """Five rows with one for each."""


class Site(NamedTuple):
    """Where a region is wanted, counted with the rim."""

    y: int
    x: int
    core: int
    """The cells nearer than this are derived again."""
    tip_y: int = -1
    tip_x: int = -1
    """The route's last foothold, from which the region should lead on."""
    down: int = 0
    across: int = 0
    """How far it should lead."""
