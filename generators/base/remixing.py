"""Variations of one level, by redrawing parts of it until enough has changed."""

import logging
import math
from collections.abc import Callable

import numpy as np

from generators.base.batches import Batch, batch_of_game
from generators.base.generator import Seed
from generators.base.progress import counting
from levelgraph.base import limits
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.metrics.likeness import outline_of
from levelgraph.model.arrays import Bools
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.places.of_levels import place_of_level
from levelgraph.play.verdicts import verdict_of

_log = logging.getLogger(__name__)

Reroll = Callable[[Level, Bools, np.random.Generator], Level]
"""Redraws some cells and keeps the level won, or raises `RequestError`."""

_NEAR_ENOUGH = 0.04
_MISSES = 12
_FAILURES = 3


def variations(
    level: Level, game: Game, reroll: Reroll, amount: float, count: int, seed: Seed, side: int
) -> Batch:
    """`side` is about how large a part should be at most."""
    if not 0 < amount <= 1:
        raise InputError(f"the amount is {amount}", fix="Give a number above 0, and at most 1.")
    require_at_least("count", count, 1)
    limits.COUNT.require(count)
    limits.BATCH.require(count * level.width * level.height)
    if not verdict_of(level, game).completable:
        fix = "Mend it first, by hand or with `levelgraph infill`."
        raise RequestError("the player does not win this level", file=level.source, fix=fix)
    batch, failures, mixer = Batch(), 0, _Mixer(level, game, reroll, side)
    with counting("Remixing", count) as advance:
        for rng in np.random.default_rng(seed).spawn(count):
            new, changed = mixer.varied(amount, rng)
            if new == level or new in batch:
                if (failures := failures + 1) == _FAILURES:
                    break
            else:
                batch.append(new)
                batch.nearest.append((level.name, 1 - changed))
            advance()
    batch.attempts = mixer.attempts
    if not batch:
        raise RequestError("found no variation that is won", file=level.source, fix="Give a larger amount.")
    if len(batch) < count:
        _log.warning("Made %d of the %d variations: no further one was new.", len(batch), count)
    if (most := 1 - min(share for _, share in batch.nearest)) < 0.7 * amount:
        _log.warning("At most %.0f%% of the outline could be changed, with the level still won.", 100 * most)
    return batch_of_game(batch, game)


class _Mixer:
    def __init__(self, level: Level, game: Game, reroll: Reroll, side: int) -> None:
        self._level, self._game, self._reroll, self._side = level, game, reroll, side
        self._outline = self._outline_of(level)
        self.attempts = 0

    def _outline_of(self, level: Level) -> np.ndarray:
        return outline_of(np.pad(place_of_level(level, self._game).terrain, 1, "edge"))

    def varied(self, amount: float, rng: np.random.Generator) -> tuple[Level, float]:
        """A variation, with the share of the two outlines that is not common to both."""
        level, outline, changed, misses = self._level, self._outline, 0.0, 0
        total = max(1.0, self._outline.sum())
        while misses < _MISSES and (changed < amount - _NEAR_ENOUGH or level is self._level):
            kept = (outline * self._outline).sum(0)
            wanted = self._part(kept, (amount - changed) * total * (1.4 + 0.2 * misses), rng)
            self.attempts, misses = self.attempts + 1, misses + 1
            try:
                new = self._reroll(level, wanted, rng)
            except RequestError:
                continue
            own = self._outline_of(new)
            share = float(1 - 2 * (own * self._outline).sum() / (total + own.sum()))
            if abs(share - amount) < abs(changed - amount) - 0.005 or (
                level is self._level and share <= amount + 0.1
            ):
                level, outline, changed, misses = new, own, share, misses - 1
        return level, changed

    def _part(self, kept: np.ndarray, most: float, rng: np.random.Generator) -> Bools:
        """A square around some of the old outline that is left, with no more of it than `most`."""
        chances = kept.ravel() + 1e-3
        y, x = divmod(int(rng.choice(kept.size, p=chances.astype(float) / math.fsum(chances))), kept.shape[1])
        wanted = np.zeros((self._level.height, self._level.width), bool)
        for radius in range(2, max(2, self._side) + 1):
            square = np.s_[max(0, y - radius) : y + radius + 1, max(0, x - radius) : x + radius + 1]
            if kept[square].sum() > most:
                break
        wanted[square] = True
        return wanted
