"""The shortest way through a strip, for one level or a whole batch.

The search is Dijkstra's with a ring of buckets for a queue. It runs on a flat grid with a blocked
margin, where a move is two table look-ups. Leaving the ground costs extra, so that the player walks
where walking will do.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.base.compiling import inlined, kernel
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
)

EXIT = 8
"""Beside the movement flags: a goal tile."""
_GOAL = 64
_UNSEEN = np.iinfo(np.int64).max


class _Search(NamedTuple):
    keys: Ints
    """For each cell, its best move so far: by total cost, then by the parent's cost, then by the parent."""
    steps: NDArray[np.int32]
    """The step of a jump arc that led to each cell, or -1."""
    buckets: NDArray[np.int32]
    sizes: Ints


@kernel
def _new_search(cells: int, physics: Physics) -> tuple[_Search, int]:
    """With the margin that the longest move needs."""
    margin, dearest = 1, 1
    for dx, dy in physics.steps:
        margin = max(margin, abs(dx), abs(dy))
    for dx, dy in physics.falls:
        margin, dearest = max(margin, abs(dx), dy), max(dearest, dy)
    for arc in range(len(physics.arc_starts) - 1):
        dearest = max(dearest, physics.arc_starts[arc + 1] - physics.arc_starts[arc] + 1)
    ring = 2
    while ring <= dearest:
        ring *= 2
    keys, steps = np.empty(cells, np.int64), np.empty(cells, np.int32)
    return _Search(keys, steps, np.empty((ring, cells), np.int32), np.empty(ring, np.int64)), margin


def shortest_path(flags: Flags, start: int, goals: Bools, physics: Physics) -> Ints:
    """The cells of the shortest path to any goal, those along jump arcs included. Empty if there is none."""
    height, width = flags.shape
    grid = np.full((height + 1, width + 1), BLOCKS, np.uint8)
    grid[:height, :width] = flags | goals * np.uint8(_GOAL)
    search, margin = _new_search(grid.size, physics)
    rows, columns = _tables(height, width, margin, physics.wraps)
    end = _explore(grid, start + start // width, rows, columns, margin, physics, search)
    if end < 0:
        return np.empty(0, np.int64)
    found = np.empty((search.keys[end] // search.buckets.size + 1, 3), np.int64)
    cells: Ints = found[: _trace(end, width + 1, rows, columns, margin, physics, search, found), 0][::-1]
    cells -= cells // (width + 1)  # Without the margin.
    return cells


@kernel
def paths(
    tiles: Tiles,
    lengths: Ints,
    tile_flags: Flags,
    before: Flags,
    after: Flags,
    vertical: bool,
    start_column: int,
    physics: Physics,
) -> tuple[Ints, Ints, Floats]:
    """All paths as rows of (slice, lane, whether a jump took off to get there), their ends, and progress."""
    lanes, extra = tiles.shape[2], len(before) + len(after)
    cells = (tiles.shape[1] + extra + 1) * (lanes + 1)
    one_jump = 0
    for dx, dy in physics.steps:
        one_jump = max(one_jump, abs(dy if vertical else dx))
    search, margin = _new_search(cells, physics)
    ring = len(search.sizes)
    found, ends, progress = np.empty((0, 3), np.int64), np.zeros(len(tiles), np.int64), np.zeros(len(tiles))
    size = 0
    for level in range(len(tiles)):
        length = lengths[level] + extra
        height, width = (length, lanes) if vertical else (lanes, length)
        grid = np.full((height + 1, width + 1), BLOCKS, np.uint8)
        flags = grid[:height, :width]
        lay_out(tiles[level, : lengths[level]], tile_flags, before, after, vertical, flags)
        start = start_cell(flags, vertical, start_column, one_jump)
        if start >= 0:
            _mark_goals(flags, vertical)
            rows, columns = _tables(height, width, margin, physics.wraps)
            end = _explore(grid, start + start // width, rows, columns, margin, physics, search)
            progress[level] = 1.0
            if end < 0:
                end, furthest = _last_foothold(flags, vertical, search.keys, ring * cells)
                progress[level] = furthest / (length - 1)
            most = search.keys[end] // (ring * cells) + 1
            if size + most > len(found):
                found = np.concatenate((found[:size], np.empty((size + 2 * most, 3), np.int64)))
            count = _trace(end, width + 1, rows, columns, margin, physics, search, found[size:])
            for cell, _, jumped in found[size : size + count][::-1].copy():
                y, x = divmod(cell, width + 1)
                index, lane = (height - 1 - y, x) if vertical else (x, height - 1 - y)
                if 0 <= index - len(before) < lengths[level]:
                    found[size, 0], found[size, 1], found[size, 2] = index - len(before), lane, jumped
                    size += 1
        ends[level] = size
    return found[:size], ends, progress


@kernel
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


@kernel
def _tables(height: int, width: int, margin: int, wraps: bool) -> tuple[Ints, Ints]:
    """The cell at (x, y), even outside the level, is `rows[y + margin] + columns[x + margin]`."""
    rows, columns = np.empty(height + 2 * margin, np.int64), np.empty(width + 2 * margin, np.int64)
    for y in range(-margin, height + margin):
        rows[y + margin] = min(max(y, 0), height) * (width + 1)
    for x in range(-margin, width + margin):
        columns[x + margin] = x if 0 <= x < width else x % width if wraps else width
    return rows, columns


@kernel
def _common_steps(physics: Physics) -> Ints:
    """How many first steps each arc shares with the arc before, which need not be tried again."""
    steps, starts = physics.steps, physics.arc_starts
    common = np.zeros(len(starts) - 1, np.int64)
    for arc in range(1, len(common)):
        for step in range(min(starts[arc] - starts[arc - 1], starts[arc + 1] - starts[arc])):
            own, other = starts[arc] + step, starts[arc - 1] + step
            if steps[own, 0] != steps[other, 0] or steps[own, 1] != steps[other, 1]:
                break
            common[arc] += 1
    return common


@inlined
def _at(index: int) -> np.uint64:
    """An unsigned index, which spares the check for counting from the end."""
    return np.uint64(index)


@kernel
def _is_free(grid: Flags, x: int, y: int, dx: int, dy: int, wraps: bool) -> bool:
    """Not inlined, so that searches with no strict tile stay small and quick."""
    return has_way(grid[:-1, :-1], x, y, dx, dy, wraps)


@kernel
def _explore(
    grid: Flags, start: int, rows: Ints, columns: Ints, margin: int, physics: Physics, search: _Search
) -> int:
    """Fill in the search, and return the nearest goal or -1."""
    keys, steps, buckets, sizes = search
    arcs, arc_starts, falls = physics.steps, physics.arc_starts, physics.falls
    flags, stride, bottom = grid.ravel(), grid.shape[1], grid.shape[0] - 2
    ring, cells = buckets.shape
    unit, common = ring * cells, _common_steps(physics)
    keys[:], sizes[:] = _UNSEEN, 0
    keys[start], buckets[0, 0], sizes[0] = start, start, 1

    def offer(cell: int, cost: int, target: int, price: int, step: int) -> None:
        total = cost + price
        key, old = total * unit + (ring - 1 - price) * cells + cell, keys[_at(target)]
        if key < old:
            keys[_at(target)], steps[_at(target)] = key, step
            if old >= (total + 1) * unit:
                bucket = _at(total & (ring - 1))
                buckets[bucket, _at(sizes[bucket])] = target
                sizes[bucket] += 1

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
                    if is_open and (is_plain or _is_free(grid, x, y, dx, dy, physics.wraps)):
                        offer(cell, cost, target, dy, -1)
                continue
            for dy in range(-1, 2):
                for dx in range(-1, 2):
                    target = rows[_at(row + dy)] + columns[_at(column + dx)]
                    there = flags[_at(target)]
                    climbs = there & CLIMBABLE or (here & CLIMBABLE and dx == 0)
                    is_open = (dy == 0 or climbs) and not there & (BLOCKS | SUPPORTS if dy > 0 else BLOCKS)
                    if is_open and (is_plain or _is_free(grid, x, y, dx, dy, physics.wraps)):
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
                    if not is_plain and not _is_free(
                        grid, x + last_dx, y + last_dy, dx - last_dx, dy - last_dy, physics.wraps
                    ):
                        break
                    offer(cell, cost, target, step - first + 2, step)
                    last_dx, last_dy, free = dx, dy, free + 1
        sizes[now] = 0
        cost += 1
    return goal


@kernel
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


@kernel
def _trace(
    cell: int,
    stride: int,
    rows: Ints,
    columns: Ints,
    margin: int,
    physics: Physics,
    search: _Search,
    out: Ints,
) -> int:
    """Write the cells from this one back to the start, marking each jump's first, and count them."""
    cells, count = len(search.keys), 1
    out[0, 0], out[0, 2] = cell, 0
    while search.keys[cell] % cells != cell:
        parent, step = search.keys[cell] % cells, search.steps[cell]
        if step >= 0:
            y, x = divmod(parent, stride)
            first = physics.arc_starts[np.searchsorted(physics.arc_starts, step, side="right") - 1]
            for dx, dy in physics.steps[first:step][::-1]:
                passed = rows[y + dy + margin] + columns[x + dx + margin]
                if passed != out[count - 1, 0]:
                    out[count, 0], out[count, 2] = passed, 0
                    count += 1
            out[count - 1, 2] = 1
        if parent != out[count - 1, 0]:
            out[count, 0], out[count, 2] = parent, 0
            count += 1
        cell = parent
    return count
