"""Finding the regions whose interfaces fit a site."""

import numpy as np

from generators.from_places.model import OUTSIDE
from generators.from_places.painter.joining.costs import (
    OTHER_ART,
    OTHER_TERRAIN,
    art_cost,
    copy_price,
    shift_of,
)
from generators.from_places.painter.joining.tables import (
    BY_FOOTING,
    BY_PATTERN,
    BY_STACK,
    UNDERIVED,
    Atlas,
    Board,
    Site,
)
from levelgraph.base.compiling import helper, inlined, lean
from levelgraph.model.arrays import Bytes, Floats, Ints32

_RIM_WEIGHTS = (0, 4, 2, 1)
"""How much a cell of the interface counts, by its distance from what is to be derived."""
_FAR = len(_RIM_WEIGHTS)
_LOCK_WEIGHT = 6
_ON_WAY = 4.0
NO_OFFER = 1e8


def interface(source: Ints32, lock: Bytes, pitch: int, site: Site) -> Ints32:
    """Rows of y, x and weight: the derived cells around what a region at this site would derive."""
    distance, found = np.empty((2 * pitch, 2 * pitch), np.int32), np.empty((4 * pitch * pitch, 3), np.int32)
    distance.fill(_FAR)
    return found[: _interface(source, lock, pitch, site, distance, found)]


@lean
def _interface(source: Ints32, lock: Bytes, pitch: int, site: Site, distance: Ints32, found: Ints32) -> int:
    top, left = max(0, site.y - pitch + 2), max(0, site.x - pitch + 2)
    height, width = (
        min(len(source), site.y + pitch - 1) - top,
        min(source.shape[1], site.x + pitch - 1) - left,
    )
    for y in range(height):
        for x in range(width):
            is_core = max(abs(top + y - site.y), abs(left + x - site.x)) < site.core
            if source[top + y, left + x] == UNDERIVED or (is_core and source[top + y, left + x]):
                distance[y + 1, x + 1] = 0
            distance[y + 1, x + 1] = min(
                distance[y + 1, x + 1], min(distance[y, x + 1], distance[y + 1, x]) + 1
            )
    count = 0
    for y in range(height, 0, -1):
        for x in range(width, 0, -1):
            near = distance[y, x] = min(distance[y, x], min(distance[y + 1, x], distance[y, x + 1]) + 1)
            weight = _RIM_WEIGHTS[near] if near < _FAR else 0
            if near <= 1 and lock[top + y - 1, left + x - 1]:
                weight = _LOCK_WEIGHT
            if weight:
                found[count, 0], found[count, 1], found[count, 2] = top + y - 1, left + x - 1, weight
                count += 1
    return count


@helper
def _misfit(atlas: Atlas, board: Board, rim: Ints32, square: int, top: int, left: int, most: float) -> float:
    """How unlike the board's cells the region's are, on average. It stops at a sum of `most`."""
    pitch, stack, terrain = atlas.pitch, atlas.stack, atlas.terrain
    rows, columns = atlas.regions[square, 0], atlas.regions[square, 1]
    wrong, total = 0, 0
    for at in range(len(rim)):
        row, column = rim[at, 0] - top, rim[at, 1] - left
        if 0 <= row < rows and 0 <= column < columns:
            old, new = board.source[rim[at, 0], rim[at, 1]], (square * pitch + row) * pitch + column
            total += rim[at, 2]
            if old == UNDERIVED or stack[old] == stack[new]:
                continue
            if not old or terrain[new] == OUTSIDE:
                cost = OTHER_ART + (OTHER_TERRAIN if not old and atlas.busy[new] else 0)
            elif terrain[old] != terrain[new]:
                cost = 2 * OTHER_TERRAIN
            elif atlas.material[old] != atlas.material[new]:
                cost = OTHER_TERRAIN + OTHER_ART
            else:
                cost = (
                    OTHER_ART
                    + art_cost(atlas, stack[old], stack[new + 1 if column + 1 < columns else new], 0) // 3
                )
            wrong += cost * rim[at, 2]
            if wrong > most:
                return 1e9
    return (wrong + 2) / (total + 2)


def around(source: Ints32, busy: Bytes, pitch: int, site: Site, rim: Ints32) -> tuple[Floats, Ints32]:
    """Running sums of how likely each cell of `rim` is as a dock, and of the underived cells nearby."""
    sums, open_cells = np.zeros(len(rim) + 1), np.zeros((2 * pitch + 1, 2 * pitch + 1), np.int32)
    _sum_up(source, busy, pitch, site, rim, sums, open_cells)
    return sums, open_cells


@lean
def _sum_up(
    source: Ints32, busy: Bytes, pitch: int, site: Site, rim: Ints32, sums: Floats, open_cells: Ints32
) -> None:
    # A cell is a likelier dock if it is near, and if it says more.
    for at in range(len(rim)):
        own, far = source[rim[at, 0], rim[at, 1]], max(abs(rim[at, 0] - site.y), abs(rim[at, 1] - site.x))
        telling = 1 + 4 * (own > 0 and busy[own] > 0) + (own == 0)
        sums[at + 1] = (
            sums[at] + (own != UNDERIVED) * rim[at, 2] * telling / (1 + max(0, far - site.core)) ** 2
        )
    top, left = site.y - pitch, site.x - pitch
    for y in range(2 * pitch):
        for x in range(2 * pitch):
            is_inside = 0 <= top + y < len(source) and 0 <= left + x < source.shape[1]
            is_open = is_inside and source[top + y, left + x] == UNDERIVED
            open_cells[y + 1, x + 1] = (
                is_open + open_cells[y, x + 1] + open_cells[y + 1, x] - open_cells[y, x]
            )


@lean
def shortlist(
    atlas: Atlas,
    board: Board,
    site: Site,
    rim: Ints32,
    bias: Floats,
    chances: Floats,
    sums: Floats,
    open_cells: Ints32,
    places: Ints32,
    scores: Floats,
    merits: Floats,
) -> None:
    """Enter the best of some regions that dock at cells of `rim`, and what each is worth apart from its join.

    Each row of `chances` is one try, and `bias` is what each square costs. `scores` must start as `NO_OFFER`.
    """
    pitch, source, count = atlas.pitch, board.source, len(places)
    side, size, top, left = pitch - 2, pitch * pitch, site.y - pitch, site.x - pitch
    weight, worst, scale, at = 2, 0, 5.0 * side, 0
    for cell in range(len(rim)):
        weight += rim[cell, 2]
    for attempt in range(len(chances) if sums[-1] > 0 else 0):
        while sums[at + 1] < (attempt + 0.999 * chances[attempt, 0]) / len(chances) * sums[-1]:
            at += 1
        y, x = rim[at, 0], rim[at, 1]
        if source[y, x] == UNDERIVED:
            continue
        index = (BY_PATTERN, BY_STACK, BY_PATTERN, BY_FOOTING)[attempt & 3]
        if site.tip_y >= 0 and attempt & 4:
            y, x = site.tip_y, site.tip_x
        if source[y, x]:
            group = atlas.group[index, source[y, x]]
        else:
            edge = 0 if x == 0 else 1 if x == source.shape[1] - 1 else 2 if y == 0 else 3
            group = len(atlas.bounds) - 5 + edge
            y, x = min(max(y, 1), len(source) - 2), min(max(x, 1), source.shape[1] - 2)
        first, end = atlas.bounds[group], atlas.bounds[group + 1]
        if first == end:
            continue
        square, node = divmod(atlas.docks[first + int(chances[attempt, 1] * (end - first))], size)
        y, x = y - node // pitch, x - node % pitch
        rows, columns = atlas.regions[square, 0], atlas.regions[square, 1]
        # The region must hold the site and its core, as far as those lie inside the map.
        margin = max(site.core, 1)
        if bias[square] > NO_OFFER or y >= max(1, site.y - margin + 1) or x >= max(1, site.x - margin + 1):
            continue
        if y + rows - 1 < min(len(source) - 1, site.y + margin) or x + columns - 1 < min(
            source.shape[1] - 1, site.x + margin
        ):
            continue
        y0, y1, x0, x1 = y + 1 - top, y + rows - 1 - top, x + 1 - left, x + columns - 1 - left
        gained = open_cells[y1, x1] - open_cells[y0, x1] - open_cells[y1, x0] + open_cells[y0, x0]
        merit = bias[square] - 3.0 * gained / side + 2.0 * np.log(chances[attempt, 2] + 1e-9)
        if site.tip_y >= 0:
            if not (y < site.tip_y < y + rows - 1 and x < site.tip_x < x + columns - 1):
                continue
            merit -= _lead(atlas, site, square * size + (site.tip_y - y) * pitch + site.tip_x - x)
        score = merit + side * copy_price(board, shift_of(atlas, square, y, x), atlas.regions[square, 2])
        if score >= scores[worst]:
            continue
        score += scale * _misfit(atlas, board, rim, square, y, x, (scores[worst] - score) / scale * weight)
        if score >= scores[worst]:
            continue
        slot = worst
        for other in range(count):
            # Overlapping regions of one map in one place are much the same offer.
            if scores[other] < NO_OFFER and shift_of(
                atlas, places[other, 0], places[other, 1], places[other, 2]
            ) == shift_of(atlas, square, y, x):
                slot = other
        if score < scores[slot]:
            places[slot, 0], places[slot, 1], places[slot, 2] = square, y, x
            scores[slot], merits[slot] = score, merit
            for other in range(count):
                worst = other if scores[other] > scores[worst] else worst


@inlined
def _lead(atlas: Atlas, site: Site, dock: int) -> float:
    """How well a region's reach edges lead from the tip in the way that is wanted."""
    onward, side = atlas.onward, atlas.pitch - 2
    if onward[dock, 0] < 0:
        return -2.0 * side
    across = min(onward[dock, 1 if site.across > 0 else 0], abs(site.across))
    down = min(onward[dock, 3 if site.down > 0 else 2], abs(site.down))
    along = (across * abs(site.across) + down * abs(site.down)) / max(1.0, np.hypot(site.across, site.down))
    return float(4.0 * min(along, side / 2) + _ON_WAY * atlas.on_way[dock])
