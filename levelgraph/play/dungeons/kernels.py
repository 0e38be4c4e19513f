"""The compiled dungeon solver: weighted A* over whole game states.

The cost of a state is the stamina that it lacks, and the estimate is the length of a tour by the switches
that are left to the exit. A state is dropped if the same one was met with as much stamina. States that
could not win even without enemies go to the back of the queue, so to meet one proves the dungeon lost.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import folded, kernel
from levelgraph.model.arrays import Floats, Ints32
from levelgraph.play.dungeons.board import (
    CELL,
    ENEMIES,
    ENEMY,
    EXIT,
    FAR,
    FOOD,
    MOVE,
    PARENT,
    SPIKE,
    STAMINA,
    TAKEN,
    WALL,
    Codes,
    Rules,
    lay_out,
    offset,
    play_turn,
    shift_for,
)
from levelgraph.play.dungeons.estimates import least_steps, survey

SEGMENT_BUDGET = 4000
"""The turns that are tried on one segment of a batch before it counts as lost."""

_UNFINISHED = 0.9
_GREED = 2
# A queue entry is one number: from the top, whether it is hopeless, its priority, and its turn.
_HOPELESS = 1 << 62
_TURN_BITS = 28
_LAST_TURN = (1 << _TURN_BITS) - 1
_MIXER = 0x2545F4914F6CDD1D


class Scratch(NamedTuple):
    """Memory that serves one search after another."""

    grid: Codes
    spawns: Ints32
    items: Ints32
    useful: Ints32
    tour: Ints32
    queue: Ints32
    distances: Ints32
    states: Ints32
    seen: NDArray[np.int64]
    """A hash table with rows of (search, state's hash, most stamina)."""


def _scratch(segments: Codes, padding: int, budget: int) -> Scratch:
    _, length, height = segments.shape
    cells = (height + 2) << shift_for(length + 2 * padding)
    most = np.count_nonzero((segments >= ENEMY) & (segments <= FOOD), axis=(1, 2)).max(initial=0)
    return Scratch(
        np.empty(cells, np.uint8),
        np.empty(most, np.int32),
        np.empty(most, np.int32),
        np.empty(most, np.int32),
        np.empty(most + 1, np.int32),
        np.empty(cells, np.int32),
        np.empty((most + 1, cells), np.int32),
        np.empty((budget + 1, ENEMIES + most), np.int32),
        np.zeros((2 << shift_for(budget), 3), np.int64),
    )


@folded
def _is_new(states: Ints32, node: int, fields: int, seen: NDArray[np.int64], search: int) -> bool:
    """Record a state, unless it was met with as much stamina."""
    key = 0
    for field in range(CELL, fields):
        key = (key ^ key >> 29 ^ states[node, field]) * _MIXER
    slot = key >> 32 & len(seen) - 1
    while seen[slot, 0] == search and seen[slot, 1] != key:
        slot = slot + 1 & len(seen) - 1
    new = seen[slot, 0] != search or seen[slot, 2] < states[node, STAMINA]
    if new:
        seen[slot, 0], seen[slot, 1], seen[slot, 2] = search, key, states[node, STAMINA]
    return bool(new)


@kernel
def _search(
    codes: Codes, rules: Rules, budget: int, scratch: Scratch, frontier: list[int], search: int
) -> tuple[float, int, bool]:
    """The completability, the best state's row (-1 with no start), and whether the verdict is certain."""
    grid, spawns, items, useful, tour, queue, distances, states, seen = scratch
    census = lay_out(codes, rules.padding, grid, spawns, items)
    if not census.start:
        return 0.0, -1, True
    connected = survey(grid, items, census, rules, distances, useful, queue)
    width, goal = codes.shape[0] + 2 * rules.padding, census.items
    first_item = ENEMIES + census.enemies
    fields = first_item + census.items
    for field in range(fields):
        states[0, field] = field >= first_item
    for enemy in range(census.enemies):
        states[0, ENEMIES + enemy] = spawns[enemy]
    states[0, CELL], states[0, STAMINA] = census.start, rules.stamina

    frontier.clear()
    node = best = most_progress = turns = 0
    alive, lost = True, False
    while True:
        if alive and _is_new(states, node, fields, seen, search):
            here, stamina = states[node, CELL], states[node, STAMINA]
            if here == census.exit:
                return 1.0, node, True
            progress = states[node, TAKEN] * width + (here & (1 << census.shift) - 1)
            if progress > most_progress:
                best, most_progress = node, progress
            stops = rest = 0
            for item in range(census.switches):
                if states[node, first_item + item] and useful[item]:
                    tour[stops] = item
                    stops += 1
            tour[stops] = goal
            if lost and not stops and not distances[goal, here]:
                break
            for stop in range(stops):
                rest += distances[tour[stop + 1], items[tour[stop]]]
            for move in range(0 if census.enemies else 1, 5):
                cell = here + offset(move, census.shift)
                code = grid[cell]
                if WALL <= code <= SPIKE or (code == EXIT and states[node, TAKEN] < census.switches):
                    continue
                reserve, nearest_food = stamina, FAR
                for food in range(census.switches, goal):
                    if states[node, first_item + food] and useful[food]:
                        reserve += rules.food_stamina
                        nearest_food = min(nearest_food, distances[food, cell])
                least = least_steps(cell, tour, stops, items, distances, goal)
                hopeful = connected and least < (reserve if nearest_food < stamina else stamina)
                priority = _GREED * (distances[tour[0], cell] + rest) + rules.stamina - stamina
                # Of equal entries, the newest comes first.
                entry = priority << _TURN_BITS | _LAST_TURN - (node << 3 | move)
                heapq.heappush(frontier, entry if hopeful and not lost else entry | _HOPELESS)
            node += 1
        if len(frontier) == 0 or turns >= budget:
            break
        entry = heapq.heappop(frontier)
        if entry & _HOPELESS and not lost:
            # All that is left to learn is how far the player gets, which is worth a turn for each tile.
            lost, budget = True, min(budget, turns + width * codes.shape[1])
        turns += 1
        turn = _LAST_TURN - (entry & _LAST_TURN)
        parent, move = turn >> 3, turn & 7
        for field in range(fields):
            states[node, field] = states[parent, field]
        states[node, PARENT], states[node, MOVE] = parent, move
        cell = states[parent, CELL] + offset(move, census.shift)
        alive = play_turn(states, node, cell, grid, spawns, items, census, rules)
    return _UNFINISHED * most_progress / (width * (census.switches + 1)), best, lost or len(frontier) == 0


def completability(segments: Codes, rules: Rules, budget: int = SEGMENT_BUDGET) -> Floats:
    """Score segments of tile codes, indexed [segment, slice, lane]: 1 if won, and at most 0.9 if not."""
    scores = np.empty(len(segments))
    _search_all(segments, rules, budget, _scratch(segments, rules.padding, budget), scores)
    return scores


def best_play(codes: Codes, rules: Rules, budget: int) -> tuple[float, bool, Ints32]:
    """One level's score, whether it is certain, and rows of (move, x, y) from the start on."""
    scratch, scores = _scratch(codes[None], rules.padding, budget), np.empty(1)
    last, certain = _search_all(np.ascontiguousarray(codes[None]), rules, budget, scratch, scores)
    nodes = [last] if last >= 0 else []
    while nodes and nodes[-1] > 0:
        nodes.append(scratch.states[nodes[-1], PARENT])
    states = scratch.states[nodes[::-1]]
    ys, xs = np.divmod(states[:, CELL], 1 << shift_for(len(codes) + 2 * rules.padding))
    return float(scores[0]), certain, np.stack((states[:, MOVE], xs - 1 - rules.padding, ys - 1), axis=1)


@kernel
def _search_all(
    segments: Codes, rules: Rules, budget: int, scratch: Scratch, scores: Floats
) -> tuple[int, bool]:
    """Fill in the scores, and return the rest of what `_search` says of the last segment."""
    frontier, last, certain = [0], -1, True
    for index in range(len(segments)):
        scores[index], last, certain = _search(segments[index], rules, budget, scratch, frontier, index + 1)
    return last, certain
