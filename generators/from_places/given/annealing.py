"""Simulated annealing of boxes. A move changes one area, a branch of the plan, or half of the map."""

from typing import NamedTuple

import numpy as np

from generators.from_places.given.boxes import (
    BOTTOM,
    COLUMNS,
    FIRST_DOOR,
    LEFT,
    RIGHT,
    SECOND_DOOR,
    SHAPE,
    TOP,
    WALL,
    Puzzle,
    outside,
)
from generators.from_places.given.platform_costs import clash_from_the_side, route_jump
from generators.from_places.given.room_costs import clash_from_the_top, route_corridor
from levelgraph.base.compiling import folded, helper, lean
from levelgraph.model.arrays import Bools, Floats, Ints

_TRIES = 6
"""Moves that are tried on a group in a row, which share the reckoning of what it costs now."""
_SPRAWL, _OUT_OF_BAND = 0.004, 0.4
"""What an area costs for lying outside the band: from the top by the square, and from the side by the row."""
_OUT_OF_BOUNDS = 8.0
"""The most that a line outside the map costs. More would crush a drawing before it has had time to shrink."""
_SHIFT, _DOCK, _RESHAPE, _MOVES = 4, 7, 8, 10
"""Of so many moves, those below each number are of that sort. The rest change only the ways."""
_SETTLING = 0.05
"""The share of a run in which nothing docks, so that ways first find courses that keep to the drawing."""
_FARTHEST_SHIFT = 3
_CHOICES = 1 << 12
"""More than any wall has places for a door."""
_MULTIPLIER, _INCREMENT = 6364136223846793005, 1442695040888963407


class Groups(NamedTuple):
    """Areas that move together. Each group lists its areas, and then the legs of their ways."""

    boxes: Ints
    starts: Ints
    """Where each group begins, and where the last ends."""
    whole: int
    """The group that has all boxes, or -1."""


class Schedule(NamedTuple):
    """Each step of a run."""

    groups: Ints
    strictness: Floats
    slack: Floats
    """For each of its tries, by how much the cost may rise."""


def anneal(
    puzzle: Puzzle, groups: Groups, chosen: Ints, heats: Floats, strictness: Floats, rng: np.random.Generator
) -> Floats:
    """Move the `chosen` groups in turn, and return how much each box is then at fault."""
    schedule = Schedule(chosen, strictness, heats[:, None] * rng.exponential(size=(len(chosen), _TRIES)))
    count, seed = len(puzzle.boxes), rng.integers(1 << 62, size=1)
    faults = np.zeros(count)
    _run(puzzle, groups, schedule, seed, puzzle.boxes.copy(), np.zeros(count, bool), np.arange(count), faults)
    return faults.round(3)


@lean
def _run(
    puzzle: Puzzle,
    groups: Groups,
    schedule: Schedule,
    seed: Ints,
    saved: Ints,
    is_moved: Bools,
    everything: Ints,
    faults: Floats,
) -> None:
    members = groups.boxes
    for step in range(len(schedule.groups)):
        group, strict = schedule.groups[step], schedule.strictness[step]
        first, end = groups.starts[group], groups.starts[group + 1]
        for at in range(first, end):
            is_moved[members[at]] = True
        cost = _cost(puzzle, members, first, end, is_moved, strict, np.inf)
        _copy(puzzle.boxes, saved, members, first, end)
        for attempt in range(_TRIES):
            if group == groups.whole:
                _squeeze(puzzle, seed)
            else:
                _move(puzzle, members, first, end, seed, step > _SETTLING * len(schedule.groups))
            limit = cost + schedule.slack[step, attempt]
            new = _cost(puzzle, members, first, end, is_moved, strict, limit)
            if new <= limit:
                cost = new
                _copy(puzzle.boxes, saved, members, first, end)
            else:
                _copy(saved, puzzle.boxes, members, first, end)
        for at in range(first, end):
            is_moved[members[at]] = False
    for box in range(len(faults)):
        faults[box] = _cost(puzzle, everything, box, box + 1, is_moved, 1.0, np.inf)
        faults[box] -= _cost(puzzle, everything, box, box + 1, is_moved, 0.0, np.inf)


@helper
def _copy(source: Ints, target: Ints, members: Ints, first: int, end: int) -> None:
    for at in range(first, end):
        for column in range(COLUMNS):
            target[members[at], column] = source[members[at], column]


@helper
def _cost(
    puzzle: Puzzle, members: Ints, first: int, end: int, is_moved: Bools, strict: float, limit: float
) -> float:
    """Route the ways of some boxes, and add up their costs until these pass the limit."""
    boxes, cost, reach = puzzle.boxes, 0.0, WALL + 2 * puzzle.rules.leap
    for at in range(first, end):
        cost += _own_cost(puzzle, members[at], strict)
        if cost > limit:
            return cost
    for at in range(first, end):
        box = members[at]
        left, right = boxes[box, LEFT], boxes[box, RIGHT]
        top, bottom = boxes[box, TOP] - reach, boxes[box, BOTTOM] + reach
        for other in range(len(boxes) if left < right and cost <= limit else 0):
            # No branches here, since nearly all boxes are far away.
            is_near = (boxes[other, LEFT] < right + reach) & (boxes[other, RIGHT] > left - reach)
            is_near &= (boxes[other, TOP] < bottom) & (boxes[other, BOTTOM] > top)
            if not is_near & (boxes[other, LEFT] < boxes[other, RIGHT]):
                continue
            is_counted = other == box or (is_moved[other] and other < box)
            if is_counted or (puzzle.is_fixed[box] and puzzle.is_fixed[other]):
                continue
            if puzzle.rules.is_side:
                cost += clash_from_the_side(puzzle, min(box, other), max(box, other), strict)
            else:
                cost += clash_from_the_top(puzzle, min(box, other), max(box, other), strict)
    return cost


@helper
def _own_cost(puzzle: Puzzle, box: int, strict: float) -> float:
    boxes, count, is_side = puzzle.boxes, len(puzzle.sizes), puzzle.rules.is_side
    if puzzle.is_fixed[box] or (box >= count and (box - count) & 1):
        return 0.0
    if box >= count:
        way = (box - count) >> 1
        return route_jump(puzzle, way, strict) if is_side else route_corridor(puzzle, way, strict)
    cost: float = puzzle.prices[box, boxes[box, SHAPE]]
    for axis in range(2):
        far = outside(boxes, box, puzzle.band, axis)
        cost += min(strict, _OUT_OF_BOUNDS) * outside(boxes, box, puzzle.bounds, axis)
        cost += _OUT_OF_BAND * far if is_side else _SPRAWL * far**2
    return cost


@folded
def _below(seed: Ints, count: int) -> int:
    """A random number, by Knuth's linear congruence. The kernel cannot call NumPy's generator cheaply."""
    seed[0] = seed[0] * _MULTIPLIER + _INCREMENT
    return int((seed[0] >> 32 & 0x7FFFFFFF) * count >> 31)


@helper
def _move(puzzle: Puzzle, members: Ints, first: int, end: int, seed: Ints, may_dock: bool) -> None:
    boxes, count, head = puzzle.boxes, len(puzzle.sizes), members[first]
    legs = first
    while legs < end and members[legs] < count:
        legs += 1
    move = _MOVES if puzzle.is_fixed[head] else _below(seed, _MOVES)
    leg = members[legs + 2 * _below(seed, (end - legs) // 2)] if legs < end else -1
    if move < _SHIFT:
        far = (1 + _below(seed, _FARTHEST_SHIFT) * _below(seed, 2)) * (2 * _below(seed, 2) - 1)
        _shift(boxes, members, first, legs, _below(seed, 2), far)
    elif move < _DOCK and leg >= 0 and may_dock:
        if legs > first + 1:
            # A branch docks by the way into it, which is listed first.
            leg = members[legs]
            if _below(seed, 2):
                _mirror(boxes, members, first, legs, 0 if puzzle.rules.is_side else _below(seed, 2))
        way = (leg - count) >> 1
        other = puzzle.ends[way, 0] + puzzle.ends[way, 1] - head
        across, down = _docking(puzzle, head, other, seed)
        _shift(boxes, members, first, legs, 0, across)
        _shift(boxes, members, first, legs, 1, down)
    elif move < _RESHAPE:
        shape = boxes[head, SHAPE] = _below(seed, puzzle.sizes.shape[1])
        for axis in range(2):
            if _below(seed, 2):
                boxes[head, axis] = boxes[head, axis + 2] - puzzle.sizes[head, shape, axis]
            boxes[head, axis + 2] = boxes[head, axis] + puzzle.sizes[head, shape, axis]
    if leg >= 0 and (move >= _SHIFT or _below(seed, 2)):
        for column in (SHAPE, FIRST_DOOR, SECOND_DOOR):
            boxes[leg, column] = _below(seed, _CHOICES)


@helper
def _squeeze(puzzle: Puzzle, seed: Ints) -> None:
    """Move all areas beyond a line, which shortens corridors that run side by side."""
    boxes, count, axis = puzzle.boxes, len(puzzle.sizes), _below(seed, 2)
    line, side = boxes[_below(seed, count), axis], 2 * _below(seed, 2) - 1
    far = -side * (1 + _below(seed, _FARTHEST_SHIFT))
    for area in range(count):
        if side * (boxes[area, axis] - line) >= 0:
            boxes[area, axis] += far
            boxes[area, axis + 2] += far


@helper
def _docking(puzzle: Puzzle, area: int, other: int, seed: Ints) -> tuple[int, int]:
    """How far an area must move to lie next to another."""
    boxes, rules = puzzle.boxes, puzzle.rules
    if rules.is_side:
        axis, rise = 0, rules.jump + WALL
        gap = _below(seed, 2 * WALL + rules.door_across + 1) - WALL
        aside = boxes[other, BOTTOM] - boxes[area, BOTTOM] + _below(seed, 2 * rise + 1) - rise
    else:
        axis, gap = _below(seed, 2), WALL
        least = boxes[other, 1 - axis] - boxes[area, 3 - axis]
        aside = least + _below(seed, boxes[other, 3 - axis] - boxes[area, 1 - axis] - least)
    if _below(seed, 2):
        along = boxes[other, axis + 2] + gap - boxes[area, axis]
    else:
        along = boxes[other, axis] - gap - boxes[area, axis + 2]
    return (aside, along) if axis else (along, aside)


@helper
def _shift(boxes: Ints, members: Ints, first: int, end: int, axis: int, far: int) -> None:
    for at in range(first, end):
        boxes[members[at], axis] += far
        boxes[members[at], axis + 2] += far


@helper
def _mirror(boxes: Ints, members: Ints, first: int, end: int, axis: int) -> None:
    for at in range(first, end):
        box = members[at]
        boxes[box, axis], boxes[box, axis + 2] = -boxes[box, axis + 2], -boxes[box, axis]
