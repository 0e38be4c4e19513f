"""From the top: what an arrangement of boxes costs. Each fault costs `strict` or more."""

from generators.from_places.given.boxes import (
    FIRST_DOOR,
    LEFT,
    RIGHT,
    SECOND_DOOR,
    SHAPE,
    TOP,
    WALL,
    Puzzle,
    is_end,
    overlap,
    set_box,
)
from levelgraph.base.compiling import folded, helper

_STEP, _TURN = 0.5, 3.0
"""What a corridor costs for each cell, and for a corner."""
_DEEPER = 0.3
"""The fault of each further line that two boxes share, which leads the search out of an overlap."""
_CROSSING = 2.0
"""The fault of a corridor in the way of something. It is the harder one to undo, so it counts for more."""


@helper
def route_corridor(puzzle: Puzzle, way: int, strict: float) -> float:
    """Set the legs of a corridor, which is straight if its rooms face each other, and return its cost."""
    boxes, width, leg = puzzle.boxes, puzzle.rules.body, len(puzzle.sizes) + 2 * way
    one, other = puzzle.ends[way, 0], puzzle.ends[way, 1]
    for axis in range(2):
        shared = overlap(boxes, one, other, 1 - axis)
        if shared < width:
            continue
        if boxes[one, axis] > boxes[other, axis]:
            one, other = other, one
        at = max(boxes[one, 1 - axis], boxes[other, 1 - axis]) + boxes[leg, FIRST_DOOR] % (shared - width + 1)
        start, end = boxes[one, axis + 2], boxes[other, axis]
        set_box(boxes, leg, axis, start, end, at, at + width)
        boxes[leg + 1, RIGHT] = boxes[leg + 1, LEFT]
        faults, door = max(0, 1 + start - end), puzzle.rules.door_down if axis else puzzle.rules.door_across
        if puzzle.zones[leg] < 0 and not 0 < door <= end - start:
            faults += 1
        doors = _door(puzzle, one, axis + 2, at) + _door(puzzle, other, axis, at)
        return float(_STEP * max(WALL, end - start) + doors + strict * faults)
    if boxes[leg, SHAPE] & 1:
        one, other = other, one
    y, x = (
        _line(puzzle, one, TOP, boxes[leg, FIRST_DOOR]),
        _line(puzzle, other, LEFT, boxes[leg, SECOND_DOOR]),
    )
    return _TURN + _leg(puzzle, leg, one, 0, x, y, strict) + _leg(puzzle, leg + 1, other, 1, y, x, strict)


@folded
def _line(puzzle: Puzzle, room: int, axis: int, choice: int) -> int:
    """A column or a row at which a corridor can leave a room."""
    first, end = puzzle.boxes[room, axis], puzzle.boxes[room, axis + 2]
    return int(first + choice % max(1, end - first - puzzle.rules.body + 1))


@folded
def _leg(puzzle: Puzzle, leg: int, room: int, axis: int, corner: int, at: int, strict: float) -> float:
    """From a room to the corner of its corridor."""
    boxes, width = puzzle.boxes, puzzle.rules.body
    if corner > boxes[room, axis]:
        side, start, end = axis + 2, boxes[room, axis + 2], corner + width
    else:
        side, start, end = axis, corner, boxes[room, axis]
    set_box(boxes, leg, axis, start, end, at, at + width)
    length = end - start - width
    return float(_STEP * max(WALL, length) + _door(puzzle, room, side, at) + strict * max(0, WALL - length))


@folded
def _door(puzzle: Puzzle, room: int, side: int, at: int) -> float:
    boxes = puzzle.boxes
    return float(puzzle.doors[room, boxes[room, SHAPE], side, at - boxes[room, 1 - side % 2]])


@folded
def clash_from_the_top(puzzle: Puzzle, one: int, other: int, strict: float) -> float:
    """Of two boxes, the lower number first."""
    boxes, count = puzzle.boxes, len(puzzle.sizes)
    depth = WALL + min(overlap(boxes, one, other, 0), overlap(boxes, one, other, 1))
    if depth <= 0:
        return 0.0
    if other < count:
        return strict * (1 + _DEEPER * depth)
    if one < count:
        return 0.0 if is_end(puzzle, one, other) else strict * (_CROSSING + _DEEPER * depth)
    way = (one - count) >> 1
    if way == (other - count) >> 1:
        return 0.0
    for end in range(2):
        room = puzzle.ends[way, end]
        # The corridors at a mere bend come close, since they are one.
        is_bend = boxes[room, RIGHT] - boxes[room, LEFT] <= puzzle.rules.body
        if is_bend and depth <= WALL and is_end(puzzle, room, other):
            return 0.0
    return strict * (_CROSSING + _DEEPER * depth)
