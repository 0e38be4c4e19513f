"""A plan as boxes to be moved about: one for each area, and two *legs* for the way of each edge."""

from typing import NamedTuple

from levelgraph.base.compiling import folded
from levelgraph.model.arrays import Bools, Floats, Ints

LEFT, TOP, RIGHT, BOTTOM, SHAPE, FIRST_DOOR, SECOND_DOOR = range(7)
"""The columns of a table of boxes. The right and the bottom lie just outside, and an unused leg has no width.
An area's shape is one of its sizes. A first leg has the shape of its way, and where that meets its areas."""
COLUMNS = SECOND_DOOR + 1
WALL = 3
"""The cells between spaces that must stay apart. Each gets a wall of its own, and one may show its face."""


class Rules(NamedTuple):
    """What the game allows, in cells."""

    is_side: bool
    is_open: bool
    """Whether it lies under an open sky."""
    body: int
    """The width of a corridor, or the height of the player."""
    door_across: int
    door_down: int
    """How thick a lock is in a way that runs across, and in one that runs down. 0 if it never is in one."""
    door_height: int = 0
    jump: int = 0
    """The highest that the player can jump."""
    leap: int = 0
    """The widest gap that the player can clear."""
    ladder: int = 0
    """The longest ladder."""


class Puzzle(NamedTuple):
    rules: Rules
    boxes: Ints
    """The areas, and then the two legs of each way."""
    is_fixed: Bools
    """For each box."""
    zones: Ints
    """For each box, the part of the plan with no lock in it. It is -1 for a way with a lock."""
    ends: Ints
    """For each way, its source and its target."""
    is_drop: Bools
    bounds: Ints
    """The box that all must lie in."""
    band: Ints
    """The box that all are drawn towards."""
    sizes: Ints
    prices: Floats
    """For each area and shape: its width and height, and its cost."""
    doors: Floats
    """From the top: for each area, shape, side in the order of the columns, and place, what a door costs."""
    short_cuts: Floats
    """From the side: for each two areas, what it costs that the player can jump from one to the other."""
    gaps: Ints
    """From the side: for each rise, the widest gap that a way may have."""
    strides: Ints
    """From the side: for each way, the gap and the rise that it would like."""


@folded
def overlap(boxes: Ints, one: int, other: int, axis: int) -> int:
    """How many lines two boxes share. It is minus the gap if they share none."""
    return int(min(boxes[one, axis + 2], boxes[other, axis + 2]) - max(boxes[one, axis], boxes[other, axis]))


@folded
def outside(boxes: Ints, box: int, bounds: Ints, axis: int) -> int:
    return int(max(0, bounds[axis] - boxes[box, axis]) + max(0, boxes[box, axis + 2] - bounds[axis + 2]))


@folded
def set_box(boxes: Ints, box: int, axis: int, start: int, end: int, low: int, high: int) -> None:
    """It goes from `start` to `end` along the axis, and from `low` to `high` along the other."""
    boxes[box, axis], boxes[box, axis + 2] = start, end
    boxes[box, 1 - axis], boxes[box, 3 - axis] = low, high


@folded
def is_end(puzzle: Puzzle, area: int, leg: int) -> bool:
    way = (leg - len(puzzle.sizes)) >> 1
    return bool(puzzle.ends[way, 0] == area or puzzle.ends[way, 1] == area)
