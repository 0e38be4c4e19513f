"""The cells of a piece: which it claims, which it only wishes for, and where it can be stretched."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.from_places.model import Cell
from generators.from_places.plans.cells import BEHIND, CLAIMED, LOCK, NONE, WALL, WEAK
from generators.from_places.plans.model import Area
from generators.from_places.plans.sources import Source
from generators.from_places.plans.territories import floors_of
from levelgraph.model.arrays import Bools, Bytes, Floats, Ints, Ints32
from levelgraph.model.places import EMPTY, SOLID

_THIN = 3
"""The air above a floor goes on behind a platform that is no thicker."""
_OTHER_TILES, _OTHER_MATERIAL, _MOTIF = 0.05, 0.4, 0.4
"""How much it shows, beside another terrain, that a doubled cell's neighbour has other tiles or another
material, and that the cell has a tile which never lies beside itself."""
_PLAIN, _SHORT_RUN, _OCCUPIED = 0.3, 0.4, 0.5
"""Below the first, a line is plain. The others are added for a plain line with no like one beside it, and for
a line where a thing stands or a way leaves."""


class Lines(NamedTuple):
    """A piece along one axis, counted within its window."""

    costs: Floats
    """How much it shows if each line is doubled or left out."""
    marks: Ints
    """As `span_kernels` describes them."""


@dataclass(frozen=True, eq=False)
class Window:
    """A piece's cells, in a rectangle with a rim of those that lay around it."""

    corner: Cell
    ranks: Bytes
    kinds: Bytes
    stacks: Ints32
    """0 where the art is left to the painter."""
    materials: Ints32
    feature_sizes: Ints32
    floor: Bools
    at_edge: Bools
    lines: tuple[Lines, ...]
    """Across and down."""


def window_of(source: Source, number: int, area: Area, ports: Sequence[Cell]) -> Window:
    """`ports` are where the ways to its children leave."""
    free = floors_of([area], source.kinds.shape, passages=True) == 0
    is_own = source.owners == number
    kinds, stacks = source.kinds.copy(), source.stacks.copy()
    ranks = (
        _from_the_side(source, area, is_own, free, kinds, stacks)
        if source.is_side
        else _from_the_top(source, is_own, free)
    )
    used = ranks < NONE
    used[area.port[::-1]] = True
    cut = tuple(
        slice(max(0, own.start - 1), own.stop + 1) for own in ndimage.find_objects(used.view(np.uint8))[0]
    )
    at_edge = np.ones(free.shape, bool)
    at_edge[1:-1, 1:-1] = False
    window = Window(
        corner=(cut[1].start, cut[0].start),
        ranks=ranks[cut].copy(),
        kinds=kinds[cut].copy(),
        stacks=stacks[cut].copy(),
        materials=source.materials[cut].copy(),
        feature_sizes=source.feature_sizes[cut].copy(),
        floor=source.floors[cut] == number,
        at_edge=at_edge[cut].copy(),
        lines=(),
    )
    kept = [*ports, *((x, y) for x, y, _ in source.props.get(number, ()))]
    return replace(
        window, lines=tuple(_lines(window, axis, source, area.port, free[cut], kept) for axis in (0, 1))
    )


def _from_the_top(source: Source, is_own: Bools, free: Bools) -> Bytes:
    far = ndimage.distance_transform_cdt(~free, "chessboard")
    ranks: Bytes = np.where(far <= WALL, far, np.minimum(WEAK + far, NONE - 1)).astype(np.uint8)
    ranks[~(is_own | (far == 1)) | source.interior] = NONE
    ranks[free] = CLAIMED
    return ranks


def _from_the_side(
    source: Source, area: Area, is_own: Bools, free: Bools, kinds: Bytes, stacks: Ints32
) -> Bytes:
    """It changes `kinds` and `stacks` where the piece wishes for air."""
    ranks, is_air = np.full(free.shape, NONE, np.uint8), source.interior & (source.terrain == EMPTY)
    columns = np.flatnonzero((is_own | free).any(0))
    cut = np.s_[:, columns[0] : columns[-1] + 1]
    far, (rows, _) = ndimage.distance_transform_cdt(~free[cut], "taxicab", return_indices=True)
    is_behind = ~source.interior[cut] & (np.arange(len(far))[:, None] <= rows)
    ranks[cut] = np.where(is_own[cut], np.minimum(far, BEHIND - 1) + BEHIND * is_behind, NONE)
    is_idle = is_own & (kinds == LOCK) & ~free
    kinds[is_idle], stacks[is_idle] = EMPTY, 0
    for x in np.flatnonzero(is_own.any(0)).tolist():
        if is_air[top := is_own[:, x].argmax(), x] and top:
            above = np.s_[top - 1 :: -1, x]
            _go_on_upwards(ranks[above], kinds[above], stacks[above], is_air[above])
    for x, y in area.cells:
        ranks[max(0, y - source.player.height + 1) : y + 1 + (source.terrain[y, x] == EMPTY), x] = CLAIMED
    ranks[free] = CLAIMED
    return ranks


def _go_on_upwards(ranks: Bytes, kinds: Bytes, stacks: Ints32, is_air: Bools) -> None:
    """Carry a column of air on to its roof, through other areas' thin platforms. It is given bottom first."""
    at = 0
    while at < len(ranks):
        end = at + (int(is_air[at:].argmax()) if is_air[at:].any() else len(ranks))
        is_thin = end < len(ranks) and ((kinds[at:end] < SOLID).all() or end - at <= _THIN)
        ranks[at : end + is_thin] = WEAK + (not is_thin)
        if not is_thin:
            return
        kinds[at:end], stacks[at : end + 1] = EMPTY, stacks[at : end + 1] * (at == end)
        at = end + 1


def _lines(window: Window, axis: int, source: Source, port: Cell, free: Bools, kept: Sequence[Cell]) -> Lines:
    def lines(grid: np.ndarray) -> np.ndarray:
        return grid if axis else grid.T

    def changes(grid: np.ndarray) -> np.ndarray:
        found: Bools = lines(grid)[1:] != lines(grid)[:-1]
        return found

    is_own, start, size = lines(window.ranks < NONE), window.corner[axis], source.kinds.shape[1 - axis]
    unlike = (
        changes(window.kinds)
        + _OTHER_TILES * changes(window.stacks)
        + _OTHER_MATERIAL * changes(window.materials)
    )
    between = np.pad((unlike * (is_own[1:] | is_own[:-1])).sum(1), 1, constant_values=is_own.shape[1])
    costs = np.minimum(between[1:], between[:-1])
    costs += _MOTIF * (is_own & ~source.painter.repeats[axis, lines(window.stacks)]).sum(1)
    runs, _ = ndimage.label(costs < _PLAIN)
    costs += _SHORT_RUN / np.where(runs, np.bincount(runs)[runs], 1)
    costs += _OCCUPIED * np.isin(np.arange(len(costs)) + start, [cell[axis] for cell in kept])
    costs[~is_own.any(1)] = np.inf

    first, last = np.flatnonzero(lines(free).any(1))[[0, -1]].tolist()
    low, high = np.flatnonzero((lines(window.kinds < SOLID) & is_own | lines(free)).any(1))[[0, -1]].tolist()
    above, below = (source.player.height + 1, 1) if source.is_side and axis else (0, 0)
    entry = port[axis] - start
    clearances = [start + low, size - 1 - start - high]
    # Only a doorway may come nearer to an edge than the walls are thick.
    margins = source.margins[2 * axis : 2 * axis + 2]
    clearances = [
        own if own < margin or not margin else size for own, margin in zip(clearances, margins, strict=True)
    ]
    # Rock fills the room between a cave or a dungeon and the map's edges, so those need not keep to them.
    is_anchored = source.is_open or source.is_hall or (source.is_side and axis)
    ends = not start and is_own[0].any(), start + len(costs) == size and is_own[-1].any()
    touches = [at_end and (is_anchored or own < size) for at_end, own in zip(ends, clearances, strict=True)]
    marks = (
        entry,
        first,
        last,
        min(first, entry) - above,
        max(last, entry) + below,
        low,
        high,
        *clearances,
        *touches,
    )
    return Lines(costs, np.array(marks, np.int64))
