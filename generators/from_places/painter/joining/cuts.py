"""Where a region gives way to what is on the board: along a minimum cut, as in graph-cut textures."""

import numpy as np

from generators.from_places.painter.joining.costs import join_cost, paste
from generators.from_places.painter.joining.tables import (
    CELL_LOCK,
    TERRAIN_LOCK,
    UNDERIVED,
    Atlas,
    Board,
    Site,
)
from levelgraph.base.compiling import helper, lean
from levelgraph.model.arrays import Bytes, Floats, Ints32

_FORCED = 1 << 20


@lean
def source_side(excess: Ints32, capacity: Ints32, pitch: int, work: Ints32, chosen: Bytes) -> None:
    """Mark the source's side of a minimum cut of a grid, by Dinic's algorithm. It uses up its inputs.

    `excess` is a node's capacity from the source, or if negative to the sink. `capacity[n, k]` leads right,
    left, down and up. `work` has four rows as long as the nodes are many.
    """
    size = len(excess)
    steps = (1, -1, pitch, -pitch)
    level, queue, tried, path = work[0], work[1], work[2], work[3]
    while True:
        count, is_open = 0, False
        for node in range(size):
            level[node], tried[node] = 0, 0
            if excess[node] > 0:
                level[node], queue[count], count = 1, node, count + 1
        roots, at = count, 0
        while at < count:
            node, at = queue[at], at + 1
            is_open |= excess[node] < 0
            for way in range(4):
                if capacity[node, way] > 0 and not level[node + steps[way]]:
                    level[node + steps[way]], queue[count], count = (
                        level[node] + 1,
                        node + steps[way],
                        count + 1,
                    )
        if not is_open:
            for node in range(size):
                chosen[node] = level[node] > 0
            return
        for at in range(roots):
            root, depth = queue[at], 0
            path[0] = root
            while depth >= 0 and excess[root] > 0:
                node = path[depth]
                way = tried[node]
                if excess[node] < 0:
                    flow = min(excess[root], -excess[node])
                    for on in range(depth):
                        flow = min(flow, capacity[path[on], tried[path[on]]])
                    for on in range(depth):
                        capacity[path[on], tried[path[on]]] -= flow
                        capacity[path[on + 1], tried[path[on]] ^ 1] += flow
                    excess[root], excess[node], depth = excess[root] - flow, excess[node] + flow, 0
                elif way == 4:
                    depth -= 1
                elif (
                    capacity[node, way] > 0
                    and level[node + steps[way]] == level[node] + 1
                    and tried[node + steps[way]] < 4
                ):
                    path[depth + 1], depth = node + steps[way], depth + 1
                else:
                    tried[node] += 1


@helper
def _weigh(
    atlas: Atlas, board: Board, site: Site, square: int, top: int, left: int, excess: Ints32, capacity: Ints32
) -> None:
    """Make the graph whose cuts cost what the joins would. The source's side is taken from the region."""
    pitch, source = atlas.pitch, board.source
    first_row, end_row = max(1, 1 - top), min(atlas.regions[square, 0] - 1, source.shape[0] - 1 - top)
    first_column, end_column = max(1, 1 - left), min(atlas.regions[square, 1] - 1, source.shape[1] - 1 - left)
    for row in range(first_row - 1, end_row):
        for column in range(first_column - 1, end_column):
            node, y, x = row * pitch + column, top + row, left + column
            old, new = source[y, x], square * pitch * pitch + node
            is_inside = row >= first_row and column >= first_column
            if is_inside:
                lock = board.lock[y, x]
                if lock == CELL_LOCK or (lock == TERRAIN_LOCK and atlas.terrain[new] != board.terrain[y, x]):
                    excess[node] -= _FORCED
                elif old == UNDERIVED or max(abs(y - site.y), abs(x - site.x)) < site.core:
                    excess[node] += _FORCED // 16
                else:
                    excess[node] += (
                        np.int32(board.oddness[y, x, atlas.terrain[old]])
                        - board.oddness[y, x, atlas.terrain[new]]
                    )
            for down in range(2):
                step, next_row, next_column = pitch if down else 1, row + down, column + 1 - down
                is_next_inside = first_row <= next_row < end_row and first_column <= next_column < end_column
                if not (is_inside or is_next_inside):
                    continue
                beside = source[top + next_row, left + next_column]
                neither = join_cost(atlas, old, beside, down)
                first = join_cost(atlas, new, beside, down) if is_inside else 0
                second = join_cost(atlas, old, new + step, down) if is_next_inside else 0
                if not is_next_inside:
                    excess[node] += neither - first
                elif not is_inside:
                    excess[node + step] += neither - second
                else:
                    # An old join is mended by taking either side of it, so both share its cost.
                    own = min(neither, second)
                    other = min(neither - own, first)
                    excess[node] += own
                    excess[node + step] += other
                    capacity[node, 2 * down] = first - other
                    capacity[node + step, 2 * down + 1] = second - own


@lean
def cuts(atlas: Atlas, board: Board, site: Site, places: Ints32, masks: Bytes, costs: Floats) -> None:
    """For each row of square, top and left: mark the cells to take, and enter what they cost."""
    excess, capacity = board.work[4], board.scratch
    for at in range(len(places)):
        for node in range(len(excess)):
            excess[node] = capacity[node, 0] = capacity[node, 1] = capacity[node, 2] = capacity[node, 3] = 0
        square, top, left = places[at, 0], places[at, 1], places[at, 2]
        _weigh(atlas, board, site, square, top, left, excess, capacity)
        source_side(excess, capacity, atlas.pitch, board.work, masks[at])
        costs[at] = paste(atlas, board, square, top, left, masks[at], False)


@lean
def overlay(grid: Bytes, cells: Bytes, mask: Bytes, pitch: int, top: int, left: int) -> None:
    """Put a square's masked cells on a grid, as far as they lie within it."""
    for row in range(max(0, -top), min(pitch, grid.shape[0] - top)):
        for column in range(max(0, -left), min(pitch, grid.shape[1] - left)):
            if mask[row * pitch + column]:
                grid[top + row, left + column] = cells[row * pitch + column]
