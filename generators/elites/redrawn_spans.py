"""`playmapper` with a model: the three mutators replace a span by a part that a grammar derives."""

import zlib
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import islice

import numpy as np

from generators.elites.axes import Axis
from generators.elites.whole_levels import FRONTIER, REACHABLE, REPEATED, TileMutators, seams
from generators.from_grammar.composer import Composer, slices_of
from generators.from_grammar.generator import StripGenerator, composer_of
from levelgraph.base.errors import RequestError
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import Tiles, encode, tile_mask
from levelgraph.model.corpus import Corpus

_RULES = 4
_VARIANTS = 20
"""Deriving is slow beside playing, so this many parts are kept for each rule and each length."""


class GrammarMutators(TileMutators):
    """Spans run from seam to seam and parts hold whole objects, so mutation cuts no pipe in two.

    A part is at most as long as the level is broad.
    """

    former_extras = frozenset({FRONTIER, REPEATED, REACHABLE})

    def __init__(
        self, corpus: Corpus, axes: Sequence[Axis], model: StripGenerator, extras: Iterable[str] = ()
    ) -> None:
        super().__init__(corpus, axes, extras)
        self.identity = model.text()
        self._model = model
        self._screen = model.breadth
        self._filled = ~tile_mask(self.game, self.game.background)
        self._kept_part = cache(self._part)

    @cached_property
    def _composer(self) -> Composer:
        """It is made at its first use, since resuming may change the extras.

        Unless strict, it refuses no part for a collectible out of reach, an awkward jump or a long empty run.
        The tile mutators refuse none of these either, so the two kinds of search can be compared on them.
        """
        usual = composer_of(self._model)
        return usual if REACHABLE in self.extras else Composer(usual.grammar, usual.setting, is_strict=False)

    def changed(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        length = self._up_to(self._screen, rng)
        return self._replaced(tiles, length, length, rng)

    def grown(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        length = self._up_to(self._screen, rng)
        growth = min(self._up_to(length, rng), self.longest - len(tiles))
        return self._replaced(tiles, length - growth, length, rng)

    def shrunk(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        length = self._up_to(self._screen, rng)
        loss = min(self._up_to(self._screen, rng), len(tiles) - self.shortest)
        return self._replaced(tiles, length + loss, length, rng)

    @staticmethod
    def _up_to(most: int, rng: np.random.Generator) -> int:
        return int(rng.random() * most) + 1

    def _replaced(self, tiles: Tiles, old: int, new: int, rng: np.random.Generator) -> Tiles:
        """A span of `old` slices gives way to a part of `new`, if there are such. Both ends stay."""
        clean = seams(self.rooted.take(tiles))
        starts = np.flatnonzero(clean[: max(len(tiles) - old, 0)] & clean[old:])
        if not len(starts):
            return tiles
        start, margin = starts[rng.integers(len(starts))], self._screen // 2
        rule = self._rule_like(tiles[max(start - margin, 0) : start + old + margin])
        part = self._kept_part(rule, new, self._up_to(_VARIANTS, rng) - 1)
        return tiles if part is None else np.concatenate((tiles[:start], part, tiles[start + old :]))

    def _rule_like(self, tiles: Tiles) -> str:
        """The rule whose parts fill the same lanes, so that a roof or a floor goes on."""
        rules, profiles = self._profiles
        return rules[int(np.abs(profiles - self._filled[tiles].mean(axis=0)).sum(axis=1).argmin())]

    @cached_property
    def _profiles(self) -> tuple[list[str], Floats]:
        """The most used rules that lead back to themselves, and how full their parts are in each lane."""
        offers = ((rule, self._screenfuls(rule)) for rule in self._composer.hubs)
        found = dict(islice(((rule, parts) for rule, parts in offers if parts), _RULES))
        if not found:
            fix = "Leave --model out, or learn from more or longer levels."
            raise RequestError("the grammar derives no part that could replace a span", fix=fix)
        profiles = [self._filled[np.concatenate(parts)].mean(axis=0) for parts in found.values()]
        return list(found), np.array(profiles)

    def _screenfuls(self, rule: str) -> list[Tiles]:
        parts = (self._kept_part(rule, self._screen, variant) for variant in range(_VARIANTS))
        return [part for part in parts if part is not None]

    def _part(self, rule: str, length: int, variant: int) -> Tiles | None:
        """It depends on its arguments alone, so a resumed search finds the same parts."""
        rng = np.random.default_rng([zlib.crc32(rule.encode()), length, variant])
        blocks = self._composer.part(rule, rule, length, rng)
        return encode(slices_of(blocks), self.game) if blocks else None
