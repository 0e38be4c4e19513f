"""From the side: what an arrangement of boxes costs. Each fault costs `strict` or more.

A platform's box has the player's body and the row of ground under it. A way has one leg: the air of its jump.
"""

from generators.from_places.given.boxes import (
    BOTTOM,
    LEFT,
    RIGHT,
    SHAPE,
    WALL,
    Puzzle,
    is_end,
    overlap,
    set_box,
)
from levelgraph.base.compiling import folded, helper

JUMP, LADDER = range(2)
"""The shapes of a way's second leg, which has no cells."""
LANDING = 2
"""How far a platform must stand out from under the next."""
SILL = 1
"""The ground on each side of a lock."""
_OTHER_STRIDE, _LADDER, _RUNG = 0.5, 1.0, 0.15
"""What a way costs for each cell by which it is not as it would like, for a ladder, and for its height."""
_PIT = 1.0
"""Between walls, what each cell of a gap costs. The player walks through it, so it is no challenge."""
_LOW, _SHARED_AIR, _BREACH = 1.0, 1.0, 3.0
"""What it costs that a platform hangs low over another, that two ways share air, and that the rock between
two spaces is too thin."""
_FALL = 0.4
"""A short cut that only falls counts for this much of one. Many cannot be helped."""
_NEARER = 0.06
"""The share of a short cut's cost that is added for each cell to spare, which leads the search out."""
_DEEPER = 0.3
"""The fault of each further line that two boxes share."""


@helper
def route_jump(puzzle: Puzzle, way: int, strict: float) -> float:
    """Set the leg of a way, which passes an end of the higher platform, and return its cost."""
    boxes, rules, leg = puzzle.boxes, puzzle.rules, len(puzzle.sizes) + 2 * way
    high, low, is_drop = puzzle.ends[way, 0], puzzle.ends[way, 1], puzzle.is_drop[way]
    if boxes[high, BOTTOM] > boxes[low, BOTTOM] and not is_drop:
        high, low = low, high
    rise = boxes[low, BOTTOM] - boxes[high, BOTTOM]
    right, left = boxes[low, RIGHT] - boxes[high, RIGHT], boxes[high, LEFT] - boxes[low, LEFT]
    gap = max(0, -overlap(boxes, high, low, 0))
    faults, cost = max(0, LANDING - max(left, right)), 0.0
    above, length = min(rules.jump, (gap + 1) // 2), max(LANDING, gap + 1)
    boxes[leg + 1, SHAPE] = JUMP
    if is_drop:
        faults += max(0, rules.jump + 1 - rise)
        cost += _RUNG * abs(rise)
    if puzzle.zones[leg] < 0:
        faults += abs(-overlap(boxes, high, low, 0) - rules.door_across - 2 * SILL) + (0 if is_drop else rise)
        above, length = rules.door_height + rules.jump, gap + LANDING
    elif is_drop:
        faults += gap
    elif len(puzzle.gaps) <= rise <= rules.ladder and not gap:
        boxes[leg + 1, SHAPE] = LADDER
        cost += (_LADDER if rules.jump else 0) + _RUNG * rise
    else:
        most = min(rise, len(puzzle.gaps) - 1)
        faults += rise - most + max(0, gap - puzzle.gaps[most]) + (not rise and not gap)
        cost += _OTHER_STRIDE * (abs(gap - puzzle.strides[way, 0]) + abs(rise - puzzle.strides[way, 1]))
        cost += 0 if rules.is_open else _PIT * gap
    start = boxes[high, RIGHT] - 1 if right >= left else boxes[high, LEFT] - length
    floor = boxes[high, BOTTOM] - 1
    set_box(boxes, leg, 0, start, start + length + 1, floor - rules.body - above, floor + max(0, rise))
    return float(cost + strict * faults)


@folded
def clash_from_the_side(puzzle: Puzzle, one: int, other: int, strict: float) -> float:
    """Of two boxes, the lower number first."""
    boxes, count, rules = puzzle.boxes, len(puzzle.sizes), puzzle.rules
    across, down = overlap(boxes, one, other, 0), overlap(boxes, one, other, 1)
    depth, cost = min(across, down), 0.0
    is_parted = puzzle.zones[one] != puzzle.zones[other] or puzzle.zones[one] < 0
    if other < count and not is_parted:
        cost = _short_cut(puzzle, one, other, max(0, -across))
    if depth <= -WALL or (one < count <= other and is_end(puzzle, one, other)):
        return cost
    if is_parted:
        return strict * (1 + _DEEPER * (depth + WALL))
    if other < count:
        if depth > 0 or (not across and boxes[one, BOTTOM] == boxes[other, BOTTOM]):
            return cost + strict * (1 + _DEEPER * depth)
        is_stranger = puzzle.short_cuts[one, other] > 0 and not rules.is_open
        return cost + _LOW * (across > 0) * (WALL + down) + _BREACH * is_stranger * (depth > -LANDING)
    if depth <= 0:
        return 0.0 if rules.is_open or one >= count else _SHARED_AIR
    if one < count:
        return strict * (1 + _DEEPER * depth)
    # A ladder would lead back up a drop, and would stand in the way of a jump.
    return strict if LADDER in (boxes[one + 1, SHAPE], boxes[other + 1, SHAPE]) else _SHARED_AIR


@folded
def _short_cut(puzzle: Puzzle, high: int, low: int, gap: int) -> float:
    boxes, rules = puzzle.boxes, puzzle.rules
    if boxes[high, BOTTOM] > boxes[low, BOTTOM]:
        high, low = low, high
    rise = boxes[low, BOTTOM] - boxes[high, BOTTOM]
    spare, cost = rules.leap - gap, 0.0
    if rise <= rules.jump and spare >= rise:
        cost += puzzle.short_cuts[low, high] * (1 + _NEARER * (spare - rise))
    if spare + rise >= 0 and (rules.is_open or rise <= rules.jump):
        cost += _FALL * puzzle.short_cuts[high, low] * (1 + _NEARER * min(spare + rise, rules.leap))
    return cost if rules.is_open else _FALL * cost
