"""A place's areas: platforms and ladders from the side, and rooms, corridors and doors from the top."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from levelgraph.model.arrays import Bools, Bytes, Ints32
from levelgraph.model.places import BREAKABLE, CLIMBABLE, ONE_WAY, SOLID
from levelgraph.model.roles import Player
from levelgraph.play.places.moves import footholds, hops_between

_ALONG_ROWS = ((0, 0, 0), (1, 1, 1), (0, 0, 0))
_LARGEST_FURNITURE = 6
"""The longest side of an obstacle that does not split its room. A longer one is taken for a wall."""
_LARGEST_ROOM, _SMALLEST_PART = 200, 9
"""In cells. A room that is larger, about a screen, or that is most of its map, is open country."""


@dataclass(frozen=True)
class Areas:
    labels: Ints32
    """Each foothold's area, and -1 elsewhere. Areas are numbered by their first cells, in reading order."""
    kinds: list[str]
    reach: list[tuple[int, int]]
    """From one area to another: by one hop, or from the top by one step."""


def areas_of(terrain: Bytes, player: Player, doors: Bools | None = None) -> Areas:
    """Divide the footholds into areas. Those in the cells of `doors` are doors."""
    standing = footholds(terrain, player)
    doors = np.zeros_like(standing) if doors is None else doors & standing
    if player.view == "side":
        labels, kinds = _platforms_and_ladders(terrain, standing & ~doors)
        marked, count = ndimage.label(doors)
        labels, kinds = np.where(doors, marked + len(kinds), labels), kinds + ["door"] * count
    else:
        labels, kinds = _divided(*_rooms(standing, doors))
    used, firsts = np.unique(labels[standing], return_index=True)
    used = used[np.argsort(firsts)]
    numbers = np.full(len(kinds) + 1, -1, np.int32)
    numbers[used] = np.arange(len(used))
    labels = numbers[labels]
    if player.view == "side":
        sources, cells = hops_between(terrain, labels, player, standing).T
        pairs = _distinct(sources, labels.ravel()[cells])
    else:
        pairs = neighbours(labels)
    return Areas(labels, [kinds[label - 1] for label in used.tolist()], pairs)


def _platforms_and_ladders(terrain: Bytes, standing: Bools) -> tuple[Ints32, list[str]]:
    """Here and below, labels count from 1, and some may be unused."""
    climbable = terrain == CLIMBABLE
    runs, count = ndimage.label(standing & ~climbable, _ALONG_ROWS)
    # The top of a ladder belongs to the platform beside it, if there is one.
    grounded = np.zeros(count + 1, bool)
    grounded[runs[:-1][np.isin(terrain[1:], (ONE_WAY, SOLID, BREAKABLE))]] = True
    grounded[0] = False
    ladders, more = ndimage.label(standing & ~grounded[runs])
    return np.where(ladders > 0, ladders + count, runs), ["platform"] * count + ["ladder"] * more


def _rooms(free: Bools, doors: Bools) -> tuple[Ints32, list[str]]:
    """A room is where a square fits that is wider than the map's passages. The rest joins rooms."""
    furniture = furniture_of(free, doors)
    open_floor = (free | furniture) & ~doors
    clearance = ndimage.distance_transform_cdt(np.pad(open_floor, 1), "chessboard")[1:-1, 1:-1]
    margin = max(1, int(np.median(clearance[open_floor])) - 1) if open_floor.any() else 1
    labels, rooms = ndimage.label(clearance > margin)
    for _ in range(margin):
        labels = np.where(open_floor & (labels == 0), ndimage.maximum_filter(labels, 3), labels)
    passages, count = ndimage.label(open_floor & (labels == 0))
    marked, more = ndimage.label(doors)
    labels = labels + np.where(passages > 0, passages + rooms, 0) + np.where(doors, marked + rooms + count, 0)
    joined: dict[int, list[int]] = {}
    for one, other in neighbours(labels - 1):
        joined.setdefault(one + 1, []).append(other + 1)
    on_rim = {*labels[[0, -1]].ravel().tolist(), *labels[:, [0, -1]].ravel().tolist()}
    sizes = np.bincount(labels.ravel())
    kinds = ["room"] * rooms + ["corridor"] * count + ["door"] * more
    merged = np.arange(len(kinds) + 1)
    for label, (rows, columns) in enumerate(ndimage.find_objects(passages), rooms + 1):
        others = joined.get(label, [])
        depth, breadth = sorted((rows.stop - rows.start, columns.stop - columns.start))
        is_small = depth <= margin + 1 and breadth <= 2 * margin
        if is_small and len(others) + (label in on_rim) > 1:
            kinds[label - 1] = "door"
        elif len(others) == 1 and others[0] <= rooms and 4 * sizes[label] <= sizes[others[0]]:
            merged[label] = others[0]  # An alcove, or the way round a pillar.
    return (merged[labels] * free).astype(np.int32), kinds


def furniture_of(free: Bools, doors: Bools) -> Bools:
    """From the top: the small obstacles that the player can walk round, such as pillars and pools."""
    blocks, _ = ndimage.label(np.pad(~free | doors, 1, constant_values=True), np.ones((3, 3)))
    is_small = [
        max(rows.stop - rows.start, columns.stop - columns.start) <= _LARGEST_FURNITURE
        for rows, columns in ndimage.find_objects(blocks)
    ]
    is_furniture = np.array([False, False, *is_small[1:]])
    is_furniture[blocks[1:-1, 1:-1][doors]] = False
    found: Bools = is_furniture[blocks[1:-1, 1:-1]]
    return found


def _divided(labels: Ints32, kinds: list[str]) -> tuple[Ints32, list[str]]:
    """Each area in one piece, and open country cut into parts that a plan can tell apart."""
    spaces, _ = ndimage.label(labels > 0)
    floors = np.bincount(spaces.ravel())
    result, found = np.zeros_like(labels), []
    for label, window in enumerate(ndimage.find_objects(labels), 1):
        if window is None:
            continue
        cells = labels[window] == label
        floor = floors[spaces[window][cells]].max()
        is_field = kinds[label - 1] != "door" and cells.sum() > min(2 * floor / 3, _LARGEST_ROOM)
        for part in _parts(cells, min(max(floor / 4, _SMALLEST_PART), _LARGEST_ROOM) if is_field else floor):
            found.append(kinds[label - 1])
            result[window][part] = len(found)
    return result, found


def _parts(cells: Bools, largest: float) -> Iterator[Bools]:
    """The pieces, each cut straight through its narrowest middle for as long as it is too large."""
    pieces, count = ndimage.label(cells)
    for piece in (pieces == number for number in range(1, count + 1)):
        if (size := piece.sum()) <= largest:
            yield piece
            continue
        cuts = []
        for axis, lines in enumerate((piece, piece.T)):
            before = lines.sum(1).cumsum()[:-1]
            costs = ((lines[:-1] & lines[1:]).sum(1) + 1) / np.maximum(np.minimum(before, size - before), 0.1)
            cuts += [(cost, axis, at) for at, cost in enumerate(costs.tolist())]
        _, axis, at = min(cuts)
        is_before = np.indices(piece.shape)[axis] <= at
        yield from _parts(piece & is_before, largest)
        yield from _parts(piece & ~is_before, largest)


def neighbours(labels: Ints32) -> list[tuple[int, int]]:
    """The pairs of areas that touch, both ways round."""
    first = np.concatenate((labels[:-1].ravel(), labels[:, :-1].ravel()))
    second = np.concatenate((labels[1:].ravel(), labels[:, 1:].ravel()))
    return _distinct(np.concatenate((first, second)), np.concatenate((second, first)))


def _distinct(sources: Ints32, targets: Ints32) -> list[tuple[int, int]]:
    kept = (sources != targets) & (sources >= 0) & (targets >= 0)
    codes = np.unique(sources[kept].astype(np.int64) << 32 | targets[kept])
    return [(code >> 32, code & 0xFFFFFFFF) for code in codes.tolist()]
