"""What a corpus's levels keep to, beyond what a context-free grammar can say."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from statistics import fmean, pstdev
from typing import NamedTuple

from generators.from_grammar.scenery import Scenery, tiles_of
from generators.from_grammar.terminals import Cell, slice_of
from levelgraph.corpora import Corpus
from levelgraph.game import Game, Role


class Enemies(NamedTuple):
    total: int = 0
    airborne: int = 0


def count_enemies(cells: Iterable[Cell], tiles: Mapping[Cell, str], game: Game) -> Enemies:
    enemy_tiles = game.tiles_with(Role.ENEMY)
    enemies = [cell for cell in cells if tiles[cell] in enemy_tiles]
    airborne = sum(tiles.get((x, height - 1)) not in game.platform_tiles for x, height in enemies)
    return Enemies(len(enemies), airborne)


def airborne_share(corpus: Corpus) -> float:
    """The share of the enemies that have nothing under them."""
    counts = [
        count_enemies(tiles, tiles, corpus.game)
        for tiles in (tiles_of(level, corpus.game) for level in corpus)
    ]
    return sum(count.airborne for count in counts) / max(1, sum(count.total for count in counts))


def longest_lull(corpus: Corpus) -> int:
    """How long the frame may run on with nothing in it: the corpus's mean, plus one standard deviation.

    Each spacing is drawn on its own, so without a bound several long ones add up to dull stretches.
    """
    lulls = [lull for level in corpus for lull in _lulls(Scenery(level, corpus.game))] or [0]
    return round(fmean(lulls) + pstdev(lulls))


def _lulls(scenery: Scenery) -> Iterator[int]:
    busy = {slice_of(cell, scenery.game) for cell in scenery.tiles.keys() - scenery.frame.keys()}
    frames = (() if index in busy else bands for index, bands in enumerate(scenery.bands))
    return (len(list(run)) for bands, run in groupby(frames) if bands)
