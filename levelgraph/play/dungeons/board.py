"""A dungeon as arrays, and what one turn does to it.

The grid has a wall all round it, and a *cell* is `y << shift | x` in that grid. A *state* is a row of
numbers: the fields named below, then each enemy's cell, then 1 for each item that is still there.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, helper, lean
from levelgraph.model.arrays import Ints32

FLOOR, WALL, SPIKE, ENEMY, SWITCH, FOOD, PLAYER, EXIT = range(8)
PARENT, MOVE, STAMINA, TAKEN, CELL, CLOCK, ENEMIES = range(7)
MOVES = ("wait", "up", "down", "left", "right")
FAR = 1 << 24
"""The distance to what cannot be reached, and the stamina of a player who never tires."""

Codes = NDArray[np.uint8]


class Rules(NamedTuple):
    """A game's `[dungeon]` table, as numbers."""

    chase_radius: float
    enemy_pace: int
    stamina: int
    food_stamina: int
    padding: int


class Census(NamedTuple):
    """What `lay_out` found. The items are the switches, then the food."""

    shift: int
    start: int
    exit: int
    enemies: int
    switches: int
    items: int


@lean
def shift_for(width: int) -> int:
    shift = 1
    while 1 << shift < width + 2:
        shift += 1
    return shift


@folded
def offset(move: int, shift: int) -> int:
    return (0, -(1 << shift), 1 << shift, -1, 1)[move]


@helper
def lay_out(codes: Codes, padding: int, grid: Codes, spawns: Ints32, items: Ints32) -> Census:
    """Fill `grid` from codes indexed [slice, lane], and list its enemies and items.

    A start or exit of 0 means that there is none: its corner is taken by something else.
    """
    length, height = codes.shape
    width = length + 2 * padding
    shift = shift_for(width)
    start = door = enemies = switches = 0
    for cell in range(len(grid)):
        grid[cell] = WALL
    for y in range(1, height + 1):
        for x in range(1, width + 1):
            cell, index = y << shift | x, x - 1 - padding
            code = codes[index, height - y] if 0 <= index < length else FLOOR
            if code == ENEMY:
                spawns[enemies] = cell
                enemies += 1
            elif code == SWITCH:
                items[switches] = cell
                switches += 1
            elif code == PLAYER and not padding and not start:
                start = cell
            elif code == EXIT and not padding:
                door = cell
            grid[cell] = FLOOR if code >= PLAYER else code
    count = switches
    for cell in range(len(grid)):
        if grid[cell] == FOOD:
            items[count] = cell
            count += 1
    first, last = 1 << shift | 1, height << shift | width
    if not start and grid[first] == FLOOR and first != door:
        start = first
    if not door and grid[last] == FLOOR and last != start:
        door = last
    if door:
        grid[door] = EXIT
    return Census(shift, start, door, enemies, switches, count)


@folded
def _item_at(items: Ints32, cell: int) -> int:
    item = 0
    while items[item] != cell:
        item += 1
    return item


@folded
def _chase(
    states: Ints32, node: int, grid: Codes, spawns: Ints32, items: Ints32, census: Census, radius: float
) -> bool:
    """Move every enemy, and return whether one catches the player."""
    shift, player = census.shift, states[node, CELL]
    mask, first_item = (1 << shift) - 1, ENEMIES + census.enemies
    for enemy in range(census.enemies):
        home, cell = spawns[enemy], states[node, ENEMIES + enemy]
        dx, dy = (player & mask) - (home & mask), (player >> shift) - (home >> shift)
        target = player if dx * dx + dy * dy <= radius * radius else home
        if target == cell:
            continue
        x, y = cell & mask, cell >> shift
        dx, dy = (target & mask) - x, (target >> shift) - y
        vertical_first = abs(dy) > abs(dx) or (abs(dy) == abs(dx) and (x + y) % 2 == 0)
        for attempt in range(2):
            step = cell + (np.sign(dy) << shift if vertical_first == (attempt == 0) else np.sign(dx))
            code = grid[step]
            free = code != WALL and code != SPIKE and code != EXIT
            if SWITCH <= code <= FOOD:
                free = states[node, first_item + _item_at(items, step)] == 0
            for other in range(census.enemies):
                free &= states[node, ENEMIES + other] != step
            if free:
                if step == player:
                    return True
                states[node, ENEMIES + enemy] = step
                break
    return False


@folded
def play_turn(
    states: Ints32,
    node: int,
    cell: int,
    grid: Codes,
    spawns: Ints32,
    items: Ints32,
    census: Census,
    rules: Rules,
) -> bool:
    """Change a state by a turn in which the player goes to `cell`, and return whether the player lives.

    The caller has ruled out walls, spikes and a locked exit.
    """
    states[node, CELL] = cell
    alive = True
    for enemy in range(census.enemies):
        alive &= states[node, ENEMIES + enemy] != cell
    if grid[cell] == SWITCH or grid[cell] == FOOD:
        field = ENEMIES + census.enemies + _item_at(items, cell)
        if states[node, field]:
            states[node, field] = 0
            if grid[cell] == SWITCH:
                states[node, TAKEN] += 1
            else:
                states[node, STAMINA] = min(states[node, STAMINA] + rules.food_stamina, rules.stamina)
    if alive and census.enemies:
        states[node, CLOCK] += 1
        if states[node, CLOCK] == rules.enemy_pace:
            states[node, CLOCK] = 0
            alive = not _chase(states, node, grid, spawns, items, census, rules.chase_radius)
    states[node, STAMINA] -= 1
    return bool(alive and (states[node, STAMINA] > 0 or cell == census.exit))
