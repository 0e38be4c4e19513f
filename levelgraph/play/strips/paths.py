"""The shortest way through a strip, for one level or a whole batch.

The search is Dijkstra's with a ring of buckets for a queue. It runs on a flat grid with a blocked
margin, where a move is two table look-ups. Leaving the ground costs extra, so that the player walks
where walking will do.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import helper, lean
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import Tiles
from levelgraph.play.strips.grids import lay_out, start_cell
from levelgraph.play.strips.kernels import (
    BLOCKS,
    CLIMBABLE,
    STRICT,
    SUPPORTS,
    Flags,
    Physics,
    has_way,
    is_standing,
    jump_reach,
)

EXIT = 8
"""Beside the movement flags: a goal tile."""
_GOAL = 64
_UNSEEN = np.iinfo(np.int64).max
_at = np.uint64
"""An unsigned index, which spares the check for counting from the end."""


class _Search(NamedTuple):
    keys: Ints
    """For each cell, its best move so far: by total cost, then by the parent's cost, then by the parent."""
    steps: NDArray[np.int32]
    """The step of a jump arc that led to each cell, or -1."""
    buckets: NDArray[np.int32]
    sizes: Ints
    grid: Flags
    """The level's flags, with one blocked column after them and one blocked row."""
    rows: Ints
    columns: Ints
    """The cell at (x, y), even a move outside the level, is `rows[y + span] + columns[x + span]`."""


def _new_search(height: int, width: int, physics: Physics) -> _Search:
    """For levels up to this size."""
    cells, ring = (height + 1) * (width + 1), 1 << (physics.span + 1).bit_length()
    return _Search(
        keys=np.empty(cells, np.int64),
        steps=np.empty(cells, np.int32),
        buckets=np.empty((ring, cells), np.int32),
        sizes=np.empty(ring, np.int64),
        grid=np.empty(cells, np.uint8),
        rows=np.empty(height + 2 * physics.span, np.int64),
        columns=np.empty(width + 2 * physics.span, np.int64),
    )


def shortest_path(flags: Flags, start: int, goals: Bools, physics: Physics) -> Ints:
    """The cells of the shortest path to any goal, those along jump arcs included. Empty if there is none."""
    height, width = flags.shape
    search = _new_search(height, width, physics)
    end = _explore(np.ascontiguousarray(flags | goals * np.uint8(_GOAL)), start, physics, search)
    if end < 0:
        return np.empty(0, np.int64)
    found = np.empty((search.keys[end] // search.buckets.size + 1, 3), np.int64)
    cells: Ints = found[: _trace(end, width + 1, physics, search, found), 0][::-1]
    cells -= cells // (width + 1)  # Without the margin.
    return cells


def paths(
    tiles: Tiles,
    lengths: Ints,
    tile_flags: Flags,
    before: int,
    after: int,
    vertical: bool,
    start_column: int,
    physics: Physics,
) -> tuple[Ints, Ints, Floats]:
    """All paths as rows of (slice, lane, whether a jump took off to get there), their ends, and progress.

    The paths leave out the padding, which is the first `before` slices of each level and the last `after`.
    """
    _, length, lanes = tiles.shape
    search = _new_search(*((length, lanes) if vertical else (lanes, length)), physics)
    one_jump = jump_reach(physics, vertical)
    levels = tiles, lengths, tile_flags, before, after, vertical, start_column, one_jump, physics
    found = np.empty(((len(tiles) + 1) * 2 * length, 3), np.int64)
    ends, progress = np.zeros(len(tiles), np.int64), np.zeros(len(tiles))
    space, done = np.empty(length * lanes, np.uint8), 0
    while (done := _enter_paths(*levels, search, space, done, found, ends, progress)) < len(tiles):
        found = np.concatenate((found, found))
    return found[: ends.max(initial=0)], ends, progress


@lean
def _enter_paths(
    tiles: Tiles,
    lengths: Ints,
    tile_flags: Flags,
    before: int,
    after: int,
    vertical: bool,
    start_column: int,
    one_jump: int,
    physics: Physics,
    search: _Search,
    space: Flags,
    done: int,
    found: Ints,
    ends: Ints,
    progress: Floats,
) -> int:
    """Go on after `done` levels for as long as `found` has room, and return how many are done then."""
    lanes, unit, size = tiles.shape[2], search.buckets.size, ends[done - 1] if done else 0
    for level in range(done, len(tiles)):
        length = lengths[level]
        height, width = (length, lanes) if vertical else (lanes, length)
        flags = space[: length * lanes].reshape((height, width))
        lay_out(tiles[level, :length], tile_flags, vertical, flags)
        start = start_cell(flags, vertical, start_column, one_jump)
        if start >= 0:
            _mark_goals(flags, vertical)
            end = _explore(flags, start, physics, search)
            progress[level] = 1.0
            if end < 0:
                end, furthest = _last_foothold(flags, vertical, search.keys, unit)
                progress[level] = furthest / (length - 1)
            most = search.keys[end] // unit + 1
            if size + 2 * most > len(found):
                return level
            backwards = found[size + most :]
            for at in range(_trace(end, width + 1, physics, search, backwards) - 1, -1, -1):
                y, x = divmod(backwards[at, 0], width + 1)
                index, lane = (height - 1 - y, x) if vertical else (x, height - 1 - y)
                if before <= index < length - after:
                    found[size, 0], found[size, 1] = index - before, lane
                    found[size, 2] = backwards[at, 2]
                    size += 1
        ends[level] = size
    return len(tiles)


@helper
def _mark_goals(flags: Flags, vertical: bool) -> None:
    """Mark what `Terrain.goals` does."""
    height, width = flags.shape
    for y in range(min(width, height) if vertical else height):
        for x in range(0 if vertical else max(width - height, 0), width):
            if flags[y, x] & EXIT:
                for beside in range(max(x - 1, 0), min(x + 2, width)):
                    flags[y, beside] |= _GOAL
            if y == 0 if vertical else x == width - 1:
                flags[y, x] |= _GOAL


@lean
def _explore(level: Flags, start: int, physics: Physics, search: _Search) -> int:
    """Fill in the search, and return the nearest goal or -1. Its cells count the blocked column."""
    keys, steps, buckets, sizes, flags, rows, columns = search
    arcs, arc_starts, falls, wraps, common, margin = physics
    height, width = level.shape
    ring, cells = buckets.shape
    unit, stride, bottom = ring * cells, width + 1, height - 1
    for y in range(-margin, height + margin):
        rows[y + margin] = min(max(y, 0), height) * stride
    for x in range(-margin, width + margin):
        columns[x + margin] = x if 0 <= x < width else x % width if wraps else width
    for cell in range(cells):
        keys[_at(cell)], flags[_at(cell)] = _UNSEEN, BLOCKS
    for y in range(height):
        for x in range(width):
            flags[_at(y * stride + x)] = level[y, x]
    for bucket in range(ring):
        sizes[bucket] = 0
    start += start // width
    keys[start], buckets[0, 0], sizes[0] = start, start, 1

    def offer(cell: int, cost: int, target: int, price: int, step: int) -> None:
        total = cost + price
        key, old = total * unit + (ring - 1 - price) * cells + cell, keys[_at(target)]
        if key < old:
            keys[_at(target)], steps[_at(target)] = key, step
            if old >= (total + 1) * unit:
                due = _at(total & (ring - 1))
                buckets[due, _at(sizes[due])] = target
                sizes[due] += 1

    cost, idle, goal = 0, 0, -1
    while idle < ring and goal < 0:
        now = cost & (ring - 1)
        idle = 0 if sizes[now] else idle + 1
        for entry in range(sizes[now]):
            cell = buckets[_at(now), _at(entry)]
            if keys[_at(cell)] < cost * unit:
                continue
            here = flags[_at(cell)]
            if here & _GOAL and (goal < 0 or cell < goal):
                goal = cell
            y = int(np.int64(np.uint32(cell) // np.uint32(stride)))
            if y == bottom:
                continue
            x, is_plain = cell - y * stride, not here & STRICT
            row, column = y + margin, x + margin
            if not (flags[_at(cell + stride)] & (SUPPORTS | CLIMBABLE) or here & CLIMBABLE):
                for fall in range(len(falls)):
                    dx, dy = falls[fall, 0], falls[fall, 1]
                    target = rows[_at(row + dy)] + columns[_at(column + dx)]
                    is_open = not flags[_at(target)] & (BLOCKS | SUPPORTS)
                    if is_open and (is_plain or has_way(level, x, y, dx, dy, wraps)):
                        offer(cell, cost, target, dy, -1)
                continue
            for dy in range(-1, 2):
                for dx in range(-1, 2):
                    target = rows[_at(row + dy)] + columns[_at(column + dx)]
                    there = flags[_at(target)]
                    climbs = there & CLIMBABLE or (here & CLIMBABLE and dx == 0)
                    is_open = (dy == 0 or climbs) and not there & (BLOCKS | SUPPORTS if dy > 0 else BLOCKS)
                    if is_open and (is_plain or has_way(level, x, y, dx, dy, wraps)):
                        offer(cell, cost, target, 1, -1)
            free = 0
            for arc in range(len(common)):
                if common[arc] > free:
                    continue
                first, free = arc_starts[arc], common[arc]
                last_dx = arcs[first + free - 1, 0] if free else 0
                last_dy = arcs[first + free - 1, 1] if free else 0
                for step in range(first + free, arc_starts[arc + 1]):
                    dx, dy = arcs[_at(step), 0], arcs[_at(step), 1]
                    target = rows[_at(row + dy)] + columns[_at(column + dx)]
                    if flags[_at(target)] & (BLOCKS | SUPPORTS if dy > last_dy else BLOCKS):
                        break
                    if not is_plain and not has_way(
                        level, x + last_dx, y + last_dy, dx - last_dx, dy - last_dy, wraps
                    ):
                        break
                    offer(cell, cost, target, step - first + 2, step)
                    last_dx, last_dy, free = dx, dy, free + 1
        sizes[now] = 0
        cost += 1
    return goal


@helper
def _last_foothold(flags: Flags, vertical: bool, keys: Ints, unit: int) -> tuple[int, int]:
    """The nearest place to stand in the last slice that has one, and the furthest slice reached at all."""
    height, width = flags.shape
    end, furthest, nearest = -1, -1, _UNSEEN

    for index in range((height if vertical else width) - 1, -1, -1):
        for lane in range(width if vertical else height):
            x, y = (lane, height - 1 - index) if vertical else (index, lane)
            cell = y * (width + 1) + x
            if keys[cell] != _UNSEEN:
                furthest = max(furthest, index)
                if is_standing(flags, x, y) and keys[cell] // unit < nearest:
                    end, nearest = cell, keys[cell] // unit
        if end >= 0:
            break
    return end, furthest


@lean
def _trace(cell: int, stride: int, physics: Physics, search: _Search, out: Ints) -> int:
    """Write the cells from this one back to the start, marking each jump's first, and count them."""
    cells, margin, count = len(search.keys), physics.span, 1
    out[0, 0], out[0, 2] = cell, 0
    while search.keys[cell] % cells != cell:
        parent, step = search.keys[cell] % cells, search.steps[cell]
        if step >= 0:
            y, x, arc = parent // stride + margin, parent % stride + margin, 0
            while physics.arc_starts[arc + 1] <= step:
                arc += 1
            for earlier in range(step - 1, physics.arc_starts[arc] - 1, -1):
                dx, dy = physics.steps[earlier, 0], physics.steps[earlier, 1]
                passed = search.rows[y + dy] + search.columns[x + dx]
                if passed != out[count - 1, 0]:
                    out[count, 0], out[count, 2] = passed, 0
                    count += 1
            out[count - 1, 2] = 1
        if parent != out[count - 1, 0]:
            out[count, 0], out[count, 2] = parent, 0
            count += 1
        cell = parent
    return count
