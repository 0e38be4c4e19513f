"""The paths of `check` for a whole batch, found several times sooner.

The search is Dijkstra's with a ring of buckets for a queue. It runs on a flat grid with a blocked
margin, where a move is two table look-ups. Ties fall as in `shortest_path`, so the paths are the same.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from levelgraph.compiling import inlined, kernel
from levelgraph.metrics.batch import Floats, Tiles
from levelgraph.metrics.kernels import lay_out, start_cell
from levelgraph.movement.kernels import BLOCKS, CLIMBABLE, SUPPORTS, Flags, Ints, Physics, is_standing

EXIT = 8
"""Beside the movement flags: a goal tile."""
_GOAL = 16
_UNSEEN = np.iinfo(np.int64).max


class _Search(NamedTuple):
    keys: Ints
    """For each cell, its best move so far: by total cost, then by the parent's cost, then by the parent."""
    steps: NDArray[np.int32]
    """The step of a jump arc that led to each cell, or -1."""
    buckets: NDArray[np.int32]
    sizes: Ints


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
    one_jump, margin, dearest = 0, 1, 1
    for dx, dy in physics.steps:
        one_jump, margin = max(one_jump, abs(dy if vertical else dx)), max(margin, abs(dx), abs(dy))
    for dx, dy in physics.falls:
        margin, dearest = max(margin, abs(dx), dy), max(dearest, dy)
    for arc in range(len(physics.arc_starts) - 1):
        dearest = max(dearest, physics.arc_starts[arc + 1] - physics.arc_starts[arc] + 1)
    ring = 2
    while ring <= dearest:
        ring *= 2
    search = _Search(
        np.empty(cells, np.int64),
        np.empty(cells, np.int32),
        np.empty((ring, cells), np.int32),
        np.empty(ring, np.int64),
    )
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
            y = int(np.uint32(cell) // np.uint32(stride))
            if y == bottom:
                continue
            row, column = y + margin, cell - y * stride + margin
            if not (flags[_at(cell + stride)] & (SUPPORTS | CLIMBABLE) or here & CLIMBABLE):
                for fall in range(len(falls)):
                    target = rows[_at(row + falls[fall, 1])] + columns[_at(column + falls[fall, 0])]
                    if not flags[_at(target)] & (BLOCKS | SUPPORTS):
                        offer(cell, cost, target, falls[fall, 1], -1)
                continue
            for dy in range(-1, 2):
                for dx in range(-1, 2):
                    target = rows[_at(row + dy)] + columns[_at(column + dx)]
                    there = flags[_at(target)]
                    climbs = there & CLIMBABLE or (here & CLIMBABLE and dx == 0)
                    if (dy == 0 or climbs) and not there & (BLOCKS | SUPPORTS if dy > 0 else BLOCKS):
                        offer(cell, cost, target, 1, -1)
            free = 0
            for arc in range(len(common)):
                if common[arc] > free:
                    continue
                first, free = arc_starts[arc], common[arc]
                last_dy = arcs[first + free - 1, 1] if free else 0
                for step in range(first + free, arc_starts[arc + 1]):
                    dy = arcs[_at(step), 1]
                    target = rows[_at(row + dy)] + columns[_at(column + arcs[_at(step), 0])]
                    if flags[_at(target)] & (BLOCKS | SUPPORTS if dy > last_dy else BLOCKS):
                        break
                    offer(cell, cost, target, step - first + 2, step)
                    last_dy, free = dy, free + 1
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
