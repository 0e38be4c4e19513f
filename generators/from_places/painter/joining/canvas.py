"""A map's ground while it is being derived."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation, label

from generators.from_places.model import OUTSIDE, Cell
from generators.from_places.painter.joining.costs import measure, paste, shift_key
from generators.from_places.painter.joining.cuts import cuts, overlay
from generators.from_places.painter.joining.docking import NO_OFFER, around, interface, shortlist
from generators.from_places.painter.joining.mending import mend
from generators.from_places.painter.joining.tables import (
    CELL_LOCK,
    SHIFTS,
    TERRAIN_LOCK,
    UNDERIVED,
    Atlas,
    Board,
    Site,
)
from levelgraph.model.arrays import Bools, Bytes, Floats, Ints32
from levelgraph.model.places import EMPTY, SOLID, VOID

INSIDE = np.s_[1:-1, 1:-1]
_TRIES = 480
_UNCHANGED = 4
_MENDING_HEATS = (0.0, 14.0, 14.0, 12.0, 8.0, 4.0, 0.0, 0.0)


class Offer(NamedTuple):
    """A region for a site."""

    rank: float
    """Lower is better. It counts the cost, the region's weight and chance."""
    cost: float
    """How much worse the map's joins get."""
    square: int
    top: int
    left: int
    mask: Bytes


class Canvas:
    """Its positions and grids count a rim of one cell around the map."""

    def __init__(self, atlas: Atlas, oddness: Bytes, allowance: Floats, rng: np.random.Generator) -> None:
        shape = oddness.shape[:2]
        source, terrain = np.zeros(shape, np.int32), np.full(shape, OUTSIDE, np.uint8)
        source[INSIDE], terrain[INSIDE] = UNDERIVED, VOID
        uses = np.zeros(SHIFTS, np.int32), np.zeros(atlas.regions[:, 2].max() + 1, np.int32)
        costs = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
        spare = np.zeros((atlas.pitch**2, 4), np.int32), np.zeros((5, atlas.pitch**2), np.int32)
        self.board = Board(
            source, terrain, np.zeros(shape, np.uint8), oddness, *costs, *uses, allowance, *spare
        )
        self.searches = 0
        """How many sites regions were sought for, as a measure of work."""
        self.atlas, self.rng = atlas, rng
        self.height, self.width = shape[0] - 2, shape[1] - 2

    @property
    def terrain(self) -> Bytes:
        return self.board.terrain

    @property
    def underived(self) -> Bools:
        found: Bools = self.board.source == UNDERIVED
        return found

    @property
    def stacks(self) -> Ints32:
        """0 where nothing is derived."""
        return self.atlas.stack[np.maximum(self.board.source, 0)]

    @property
    def overused(self) -> Bools:
        """The outline that has come, unmoved, from where much else has."""
        board = self.board
        found: Bools = (board.shift_use[board.shift] > 1.5 * board.allowance[0]) & (
            self.atlas.busy[board.source] > 0
        )
        return found

    def main_shift(self) -> tuple[int, int, int]:
        """The input that gave most open ground in one piece, and how far down and across that has moved."""
        ys, xs = (self.terrain < SOLID).nonzero()
        squares, cells = np.divmod(self.board.source[ys, xs], self.atlas.pitch**2)
        (frames, tops, lefts), (rows, columns) = (
            self.atlas.regions[squares, 2:].T,
            np.divmod(cells, self.atlas.pitch),
        )
        shifts = zip(
            frames.tolist(), (ys - 1 - tops - rows).tolist(), (xs - 1 - lefts - columns).tolist(), strict=True
        )
        return max(counts := Counter(shifts), key=counts.__getitem__, default=(0, 0, 0))

    def offers(self, site: Site, bias: Floats, count: int, effort: float = 1) -> list[Offer]:
        """The best regions for a site, the best first."""
        self.searches += 1
        rim = interface(self.board.source, self.board.lock, self.atlas.pitch, site)
        chances = self.rng.random((round(_TRIES * effort), 3))
        places, ranks = np.zeros((count, 3), np.int32), np.full((2, count), NO_OFFER)
        likelihoods, underived = around(self.board.source, self.atlas.busy, self.atlas.pitch, site, rim)
        shortlist(self.atlas, self.board, site, rim, bias, chances, likelihoods, underived, places, *ranks)
        found = ranks[0] < NO_OFFER
        return self.weigh(site, places[found], ranks[1, found])

    def weigh(self, site: Site, places: Ints32, merits: Floats) -> list[Offer]:
        """Each row of `places` is a square of the atlas, and the y and x of its corner."""
        masks, costs = np.empty((len(places), self.atlas.pitch**2), np.uint8), np.empty(len(places))
        cuts(self.atlas, self.board, site, places, masks, costs)
        rows = zip((costs + merits).tolist(), costs.tolist(), *places.T.tolist(), masks, strict=True)
        return sorted(map(Offer._make, rows), key=lambda offer: offer.rank)

    def take(self, offer: Offer) -> None:
        paste(self.atlas, self.board, offer.square, offer.top, offer.left, offer.mask, True)

    def lay(self, sources: Ints32, terrain: Bytes, free: Bools) -> None:
        """Start from a map, of which only the free cells are to be derived. These grids have no rim."""
        board = self.board
        board.source[INSIDE], board.terrain[INSIDE] = (
            np.where(free, UNDERIVED, sources),
            np.where(free, VOID, terrain),
        )
        board.lock[INSIDE] = ~free * CELL_LOCK
        # If the map is an input, its own regions would fit best where they were, and nothing would change.
        for frame in range(len(board.frame_use)):
            board.shift_use[shift_key(frame, -1, -1)] = board.allowance[0] + _UNCHANGED / board.allowance[2]
        measure(self.atlas, board, 1, 1, self.height + 1, self.width + 1, True)

    def pin(self, sources: Ints32, terrain: Bytes, free: Bools) -> None:
        """Start from a map whose terrain is fixed, and whose free cells may get other art, from anywhere."""
        board = self.board
        board.source[INSIDE], board.terrain[INSIDE] = sources, terrain
        board.lock[INSIDE], board.allowance[2] = np.where(free, TERRAIN_LOCK, CELL_LOCK), 0
        measure(self.atlas, board, 1, 1, self.height + 1, self.width + 1, True)

    def put(self, y: int, x: int, source: int) -> None:
        self.board.source[y, x], self.terrain[y, x] = source, self.atlas.terrain[source]

    def window(self, y: int, x: int, radius: int) -> tuple[slice, slice]:
        """The cells of the map near one."""
        rows = slice(max(1, y - radius), min(self.height + 1, y + radius + 1))
        return rows, slice(max(1, x - radius), min(self.width + 1, x + radius + 1))

    def preview(self, offer: Offer, window: tuple[slice, slice]) -> Bytes:
        """The terrain that a window around the offer would have."""
        pitch, terrain = self.atlas.pitch, self.terrain[window].copy()
        own = self.atlas.terrain[offer.square * pitch**2 : (offer.square + 1) * pitch**2]
        overlay(terrain, own, offer.mask, pitch, offer.top - window[0].start, offer.left - window[1].start)
        return terrain

    def keep_open(self, way: Iterable[Cell], *, above: int, below: int) -> None:
        """Fix the terrain along a way, with the player's headroom and footing."""
        for x, y in way:
            rows = np.s_[max(1, y - above) : y + 1, x]
            self.board.lock[rows] = np.maximum(self.board.lock[rows], TERRAIN_LOCK)
            if below and 0 < self.terrain[y + 1, x] < VOID:
                self.board.lock[y + 1, x] = max(self.board.lock[y + 1, x], TERRAIN_LOCK)

    def sweep(self) -> None:
        """Clear away the scraps of art that joins have left in the air."""
        stacks, board = self.stacks, self.board
        is_bare = (self.atlas.parts[stacks, 0] == 0) & (board.terrain == EMPTY)
        scraps, count = label(~is_bare, np.ones((3, 3)))
        is_held = np.bincount(scraps[board.terrain != EMPTY], minlength=count + 1) > 0
        is_cut = np.bincount(scraps[binary_dilation(board.cost > 0)], minlength=count + 1) > 0
        if is_bare.any():
            board.source[(is_cut & ~is_held)[scraps] & ~is_bare] = board.source[is_bare][0]

    def mend_art(self, bias: Floats) -> int:
        """Returns in how many cells the art clashed, before and after together."""
        counts = []
        for heat in _MENDING_HEATS:
            counts.append(mend(self.atlas, self.board, bias, self.rng.random((96, 2)), heat))
            if not counts[-1]:
                break
        measure(self.atlas, self.board, 1, 1, self.height + 1, self.width + 1, True)
        return counts[0] + counts[-1]
