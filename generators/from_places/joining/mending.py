"""Choosing other art for single cells where a join still shows. The terrain stays as it is."""

import numpy as np

from generators.from_places.joining.costs import UNSEEN_TILES, pattern_at, unseen
from generators.from_places.joining.tables import BY_FOOTING, BY_STACK, CELL_LOCK, Atlas, Board
from levelgraph.compiling import inlined, kernel
from levelgraph.model.arrays import Floats, Ints

_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0))


@inlined
def _clashes(atlas: Atlas, source: Ints, y: int, x: int, stack: int) -> int:
    count = 0
    for down, across in _AROUND:
        other = atlas.stack[source[y + down, x + across]]
        first, second = (stack, other) if down + across > 0 else (other, stack)
        count += unseen(atlas.parts, atlas.channel, atlas.seen, first, second, abs(down), False)
    return count


@inlined
def _differences(one: int, other: int) -> int:
    """Between two patterns. The cells at the sides count twice."""
    count = 0
    for cell in range(9):
        if (one ^ other) >> 3 * cell & 7:
            count += 1 + (cell & 1)
    return count


@kernel
def mend(atlas: Atlas, board: Board, bias: Floats, chances: Floats, heat: float) -> int:
    """Go once over the cells whose art clashes, and return how many there were. Each row of `chances` is a try."""
    source, pitch, count = board.source, atlas.pitch, 0
    for y in range(1, len(source) - 1):
        for x in range(1, source.shape[1] - 1):
            own = source[y, x]
            clashes = _clashes(atlas, source, y, x, atlas.stack[own])
            if not clashes or board.lock[y, x] == CELL_LOCK:
                continue
            count += 1
            pattern = pattern_at(atlas, source, y, x)
            alike = min(np.searchsorted(atlas.patterns, pattern), len(atlas.patterns) - 1)
            least = UNSEEN_TILES * clashes + _differences(pattern, atlas.pattern[own]) - 1.0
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
                cost = UNSEEN_TILES * _clashes(atlas, source, y, x, atlas.stack[new])
                cost += _differences(pattern, atlas.pattern[new])
                # A step that mends nothing may free a neighbour, so early rounds take some.
                if (
                    atlas.stack[new] != atlas.stack[own]
                    and cost - heat * chances[(attempt + count) % len(chances), 1] < least
                ):
                    least, source[y, x] = cost, new
    return count
