"""Deriving parts of a map again, where its joins show or its footholds are out of reach."""

import numpy as np
from scipy.ndimage import uniform_filter

from generators.from_places.model import Cell
from generators.from_places.painter.filling.brief import Brief
from generators.from_places.painter.filling.traits import OUTLINE, traits_of
from generators.from_places.painter.filling.winding import wind
from generators.from_places.painter.joining.canvas import INSIDE, Canvas, Offer
from generators.from_places.painter.joining.costs import UNSEEN_TILES
from generators.from_places.painter.joining.tables import CELL_LOCK, Site
from levelgraph.model.arrays import Bools, Bytes, Floats
from levelgraph.play.places.moves import footholds, reach

_ROUNDS = 5
_OFFERS = 5
_SITES_IN_A_REGION = 2.5
_OVERUSED = 3.0
_LIKENESS = 1.0
_LOST = 4.0
"""What a foothold out of reach costs. From the top there are many more, which cost a quarter each."""


class Repairer:
    def __init__(self, brief: Brief, canvas: Canvas, start: Cell, end: Cell | None = None) -> None:
        """Without an `end`, the route is left as straight as it is."""
        self._brief, self._canvas, self._start = brief, canvas, start
        self._end = end
        self._traits = traits_of(canvas.terrain[INSIDE], brief.habits.player)
        self._player = brief.habits.player
        self._reached: Bools = np.zeros(canvas.terrain.shape, bool)
        self._price = 0.0

    def repair(self) -> None:
        brief, canvas = self._brief, self._canvas
        for number in range(_ROUNDS):
            if number in (1, 3) and self._end:
                wind(brief, canvas, self._start, self._end)
            self._traits = traits_of(canvas.terrain[INSIDE], self._player)
            standing = footholds(canvas.terrain, self._player)
            self._reached = (reach(canvas.terrain, [self._start], self._player).steps >= 0) & standing
            is_short = np.count_nonzero(self._reached) < brief.reached * np.count_nonzero(standing)
            self._price = (
                _LOST * (1 if self._player.view == "side" else 0.25) * (1 + number if is_short else 0.5)
            )
            faults = canvas.board.cost + self._price * is_short * (standing & ~self._reached)
            faults += _OVERUSED * canvas.overused
            faults[canvas.board.lock == CELL_LOCK] = 0
            bias = brief.steered(canvas, is_filling=True)
            for y, x in self._worst(faults):
                self._redo(y, x, bias)

    def _worst(self, faults: Floats) -> list[tuple[int, int]]:
        """The cells with most wrong around them, kept apart, and no more than the map's size warrants."""
        canvas, side = self._canvas, self._brief.side
        sums = 9 * uniform_filter(faults.astype(float), 3, mode="constant")[1:-1, 1:-1]
        cells = np.argwhere((sums > UNSEEN_TILES) & (faults[1:-1, 1:-1] > 0))
        order = np.argsort(-sums[tuple(cells.T)].round(3) * canvas.rng.uniform(0.4, 1, len(cells)))
        taken, found = np.zeros(faults.shape, bool), list[tuple[int, int]]()
        most = 2 + _SITES_IN_A_REGION * np.count_nonzero(canvas.board.lock[1:-1, 1:-1] != CELL_LOCK) / side**2
        for y, x in (cells[order] + 1).tolist():
            if not taken[y, x] and len(found) < most:
                taken[canvas.window(y, x, max(1, side // 5))] = True
                found.append((y, x))
        return found

    def _redo(self, y: int, x: int, bias: Floats) -> None:
        canvas, side = self._canvas, self._brief.side
        core = int(canvas.rng.integers(1, max(3, side // 4) + 1))
        window = canvas.window(y, x, side + 3)
        starts, terrain = self._entries(window), canvas.terrain[window]
        is_bottom = window[0].stop > canvas.height
        before, _ = self._lost(terrain, starts)
        elsewhere, unlike = (
            self._traits - traits_of(terrain, self._player, is_bottom=is_bottom),
            self._brief.unlikeness(self._traits),
        )
        # Without this, mending would wear a map down to plain ground.
        worth = _LIKENESS * self._brief.traits[OUTLINE] * self._brief.area
        best: tuple[float, Offer, Bools, Floats] | None = None
        for offer in canvas.offers(Site(y, x, core), bias, _OFFERS):
            least = best[0] if best else 0
            if offer.cost - self._price * before - min(worth * unlike, side) < least:
                terrain = canvas.preview(offer, window)
                traits = elsewhere + traits_of(terrain, self._player, is_bottom=is_bottom)
                change = offer.cost + worth * (self._brief.unlikeness(traits) - unlike) - self._price * before
                if change < least:
                    lost, reached = self._lost(terrain, starts)
                    if change + self._price * lost < least:
                        best = change + self._price * lost, offer, reached, traits
        if best:
            _, offer, self._reached[window], self._traits = best
            canvas.take(offer)

    def _entries(self, window: tuple[slice, slice]) -> list[Cell]:
        """Where the player comes into a window: the start, and the footholds near its inner edges."""
        (rows, columns), canvas = window, self._canvas
        entries, band = self._reached[window].copy(), 3
        top, left = band * (rows.start > 1), band * (columns.start > 1)
        bottom, right = (
            len(entries) - band * (rows.stop <= canvas.height),
            entries.shape[1] - band * (columns.stop <= canvas.width),
        )
        entries[top:bottom, left:right] = False
        x, y = self._start[0] - columns.start, self._start[1] - rows.start
        if 0 <= y < len(entries) and 0 <= x < entries.shape[1]:
            entries[y, x] = True
        return [(x, y) for y, x in np.argwhere(entries).tolist()]

    def _lost(self, terrain: Bytes, starts: list[Cell]) -> tuple[int, Bools]:
        standing = footholds(terrain, self._player)
        reached = standing & (reach(terrain, starts, self._player).steps >= 0)
        return int(np.count_nonzero(standing) - np.count_nonzero(reached)), reached
