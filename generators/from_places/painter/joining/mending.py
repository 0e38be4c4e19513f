"""Choosing other art for single cells where a join still shows. The terrain stays as it is."""

from generators.from_places.painter.joining.costs import UNSEEN_TILES, art_cost, pattern_at
from generators.from_places.painter.joining.tables import BY_FOOTING, BY_STACK, CELL_LOCK, Atlas, Board
from levelgraph.base.compiling import helper, inlined, lean
from levelgraph.model.arrays import Floats, Ints32

_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0))


@helper
def _clashes(atlas: Atlas, source: Ints32, y: int, x: int, stack: int) -> int:
    count = 0
    for down, across in _AROUND:
        other = atlas.stack[source[y + down, x + across]]
        first, second = (stack, other) if down + across > 0 else (other, stack)
        count += art_cost(atlas, first, second, abs(down))
    return count


@inlined
def _differences(one: int, other: int) -> int:
    """Between two patterns. The cells at the sides count twice."""
    count = 0
    for cell in range(9):
        if (one ^ other) >> 3 * cell & 7:
            count += 1 + (cell & 1)
    return count


@inlined
def _nearest(patterns: Ints32, pattern: int) -> int:
    low, high = 0, len(patterns) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if patterns[middle] < pattern else (low, middle)
    return low


@lean
def mend(atlas: Atlas, board: Board, bias: Floats, chances: Floats, heat: float) -> int:
    """Go once over the cells whose art clashes, and count them. Each row of `chances` is a try."""
    source, pitch, count = board.source, atlas.pitch, 0
    for y in range(1, len(source) - 1):
        for x in range(1, source.shape[1] - 1):
            own = source[y, x]
            clashes = _clashes(atlas, source, y, x, atlas.stack[own])
            if clashes < UNSEEN_TILES or board.lock[y, x] == CELL_LOCK:
                continue
            count += 1
            pattern, _ = pattern_at(atlas, source, y, x)
            alike = _nearest(atlas.patterns, pattern)
            least = clashes + _differences(pattern, atlas.pattern[own]) - 1.0
            for attempt in range(len(chances)):
                way = attempt % 6
                down, across = _AROUND[way & 3]
                beside, step = source[y + down, x + across], down * pitch + across
                group = atlas.group[BY_STACK, beside]
                if way >= 4 or not beside:
                    group, step = alike if way == 4 else atlas.group[BY_FOOTING, own], 0
                first, end = atlas.bounds[group], atlas.bounds[group + 1]
                new = (
                    atlas.docks[first + int((chances[attempt, 0] + 0.618 * count) % 1 * (end - first))] - step
                )
                if (
                    atlas.pattern[new] < 0
                    or atlas.terrain[new] != atlas.terrain[own]
                    or bias[new // pitch**2] > 1e8
                ):
                    continue
                cost = _clashes(atlas, source, y, x, atlas.stack[new])
                cost += _differences(pattern, atlas.pattern[new])
                # A step that mends nothing may free a neighbour, so early rounds take some.
                if (
                    atlas.stack[new] != atlas.stack[own]
                    and cost - heat * chances[(attempt + count) % len(chances), 1] < least
                ):
                    least, source[y, x] = cost, new
    return count
