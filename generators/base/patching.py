"""Generating around the tiles that are kept.

The model draws a proposal that ignores them. A screen at a time, it is then redrawn until what fits of it
lets the player through, and to the items.
"""

import logging
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from generators.base.infilling import STILL_STUCK, Redraws, Span, seams_of
from generators.base.patches import Tiles, among, floating, frame_of, level_of, patched, tiles_of, window
from generators.base.progress import counting
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Bools
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level
from levelgraph.play.strips.terrain import StrictTerrain
from levelgraph.play.verdicts import last_foothold

_log = logging.getLogger(__name__)

_PROPOSALS = 3
_OFFERS = 60
_WIDENINGS = 3


class _Flaws(NamedTuple):
    """The worst kind comes first."""

    slices_short: int
    strays: int
    """Items out of reach, and kept tiles that float."""
    is_bare: bool


def patch(level: Level, game: Game, free: Bools, redraws: Redraws, *, checked: bool) -> Level:
    """The level with new tiles in its `free` cells."""
    used = np.flip(free.any(axis=1)) if game.vertical else free.any(axis=0)
    runs = [(run.start, run.stop) for (run,) in ndimage.find_objects(ndimage.label(used)[0])]
    if not runs:
        fix = "Give a larger span or box, with some background in it."
        raise RequestError("every tile there is kept, or holds up one that is", file=level.source, fix=fix)
    patcher = _Patcher(level, game, free, redraws, checked)
    before = patcher.reached(patcher.tiles)
    for run in runs:
        for _ in range(_PROPOSALS):
            patcher.redraw(run)
            reached = patcher.reached(patcher.tiles)
            is_stuck = run[0] - 1 <= reached < run[1] or reached < min(before, run[1] + patcher.screen)
            if not is_stuck and patcher.has_changed(run):
                break
        else:
            cause = f"found nothing new for the slices {run[0]}:{run[1]}"
            fix = "Give a larger span or box."
            if is_stuck:
                cause = f"found no way on from slice {reached} around the tiles that are kept"
                fix = "Keep fewer tiles there, or pass --unchecked."
            raise RequestError(cause, file=level.source, fix=fix)
    if reached < game.length_of(level):
        _log.warning(STILL_STUCK, reached)
    return level_of(patcher.tiles)


class _Patcher:
    def __init__(self, level: Level, game: Game, free: Bools, redraws: Redraws, checked: bool) -> None:
        self._game, self._free, self._redraws, self._checked = game, free, redraws, checked
        self._old, self._length = tiles_of(level), game.length_of(level)
        self.screen = game.breadth_of(level)
        self.tiles, self._proposal = self._old.copy(), self._old.copy()
        self._frame = frame_of(self._old, game)
        self._spent = {
            tile for kind in _unique_kinds(game) if among(self._old[~free], kind).any() for tile in kind
        }

    def reached(self, tiles: Tiles) -> int:
        """The slice where the player is stuck, or else the level's length."""
        stuck = last_foothold(level_of(tiles), self._game) if self._checked else None
        return self._length if stuck is None else stuck

    def has_changed(self, run: Span) -> bool:
        return bool((self.tiles != self._old)[self._at(*run)].any())

    def redraw(self, run: Span) -> None:
        first, last = run
        self._proposal = next(self._proposals(first, last), self._proposal)
        self._frame = frame_of(np.where(self._free, self._proposal, self._old), self._game)
        self.tiles = self._fitted(self._proposal, run, run)
        starts = range(first, last, self.screen)
        with counting("Redrawing", len(starts)) as advance:
            for start in starts:
                end = min(start + self.screen, last)
                for widening in range(_WIDENINGS):
                    margin = widening * self.screen // 2
                    if not self._improve((start - margin, end + margin), end, run).slices_short:
                        break
                else:
                    if first <= self.reached(self.tiles) < start:
                        return
                advance()

    def _improve(self, span: Span, goal: int, run: Span) -> _Flaws:
        """Take the first offer with no flaw, or else the best."""
        seams = [
            run[0],
            *(at for at in seams_of(level_of(self._proposal), self._game) if run[0] < at < run[1]),
        ]
        start = max((seam for seam in seams if seam <= span[0]), default=run[0])
        end = min((seam for seam in seams if seam >= span[1]), default=run[1])
        goal = min(goal + self.screen * (goal == run[1]), self._length)
        best = None
        for proposal in chain([self._proposal], self._proposals(start, end)):
            tiles = self._fitted(proposal, (start, end), run)
            flaws = self._flaws(tiles, (start, end), goal)
            if best is None or flaws < best[0]:
                best = flaws, proposal, tiles
            if not any(flaws):
                break
        assert best
        flaws, self._proposal, self.tiles = best
        return flaws

    def _proposals(self, start: int, end: int) -> Iterator[Tiles]:
        """The proposal with other slices. An offer that might begin or end in half a pipe is passed over."""
        rooted = self._game.tiles_with(Role.ROOTED)
        for new in islice(self._redraws(level_of(self._proposal), start, end), _OFFERS):
            if rooted.isdisjoint(new[0] + new[-1]):
                proposal, part = self._proposal.copy(), tiles_of(self._game.join(new))
                proposal[self._at(start, end)] = np.where(
                    among(part, self._spent), self._game.background, part
                )
                yield proposal

    def _fitted(self, proposal: Tiles, span: Span, run: Span) -> Tiles:
        """The level so far, with the proposal in and around a span. The outer margin shows whole objects."""
        start, end = max(span[0] - self.screen, run[0]), min(span[1] + self.screen, run[1])
        seen, taken = self._at(start - self.screen, end + self.screen), self._at(start, end)
        tiles, fitted = self.tiles.copy(), self.tiles.copy()
        fitted[seen] = patched(
            self._old[seen], proposal[seen], self._free[seen], self._frame[seen], self._game
        )
        tiles[taken] = fitted[taken]
        return tiles

    def _flaws(self, tiles: Tiles, span: Span, goal: int) -> _Flaws:
        game, at, strays = self._game, self._at(*span), 0
        if game.movement:
            strays = int(floating(tiles[at], game).sum()) if not game.vertical else 0
            items = among(tiles[at], game.tiles_with(Role.COLLECTIBLE))
            if game.course and items.any() and (terrain := StrictTerrain(level_of(tiles), game)).start:
                touched = terrain.reach([terrain.start])
                # A block is struck from below.
                touched[:-1] |= touched[1:] & among(tiles[:-1], game.platform_tiles)
                strays += int((items & ~touched[at]).sum())
        is_new = (tiles[at] != self._old[at]) & (tiles[at] != game.background)
        has_room = (self._free[at] & ~self._frame[at]).any()
        is_bare = not (is_new & ~(self._frame[at] & has_room)).any()
        return _Flaws(max(0, goal - self.reached(tiles)), strays, is_bare)

    def _at(self, start: int, end: int) -> tuple[slice, slice]:
        return window(self._game, self._length, start, end)


def _unique_kinds(game: Game) -> Iterator[frozenset[str]]:
    """The starts and the ends. A level that keeps one of a kind gets no second."""
    yield game.tiles_with(Role.GOAL)
    if game.course:
        yield from (frozenset(game.course.start_tile), frozenset(game.course.end_tile))
    if game.dungeon:
        yield from (game.dungeon.player, game.dungeon.exit)
