"""What a corpus's levels keep to, beyond what a context-free grammar can say."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from generators.from_grammar.copies import borrowings
from generators.from_grammar.scenery import Scenery, tiles_of
from generators.from_grammar.terminals import Band, Cell, Piece, Stretch, Terminal, slice_of
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level
from levelgraph.play.strips.kernels import BLOCKS
from levelgraph.play.strips.terrain import StrictTerrain

GAP, BUSY, BORROWED = "gap slices", "busy slices", "borrowed slices"
"""What a pace counts, beside the tiles of each kind."""
_DIGITS = 6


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


def first_stranded(level: Level, game: Game, margin: int = 0) -> int | None:
    """The first slice with a collectible that the player cannot touch.

    A part of a level needs a `margin`: so many slices at each end are not judged, and the player starts
    anywhere in the first ones.
    """
    items = game.tiles_with(Role.COLLECTIBLE) - game.platform_tiles
    if not (game.movement and game.course) or items.isdisjoint(str(level)):
        return None
    terrain = StrictTerrain(level, game)
    if margin:
        starts = terrain.standing
        terrain.by_slice(starts)[margin:] = False
        reached = terrain.reach(terrain.positions(np.flatnonzero(starts)))
        terrain.by_slice(reached)[:margin] = terrain.by_slice(reached)[-margin:] = True
    else:
        reached = terrain.reach([terrain.start] if terrain.start else [])
    lost = np.isin(terrain.codes, list(map(ord, items))) & ~reached & (terrain.flags & BLOCKS == 0)
    return next(iter(np.flatnonzero(terrain.by_slice(lost).any(axis=1)).tolist()), None)


def longest_empty_run(sceneries: Iterable[Scenery]) -> int:
    """The most slices in a row in which one frame runs on with nothing in it."""
    return max((run for scenery in sceneries for run in _empty_runs(scenery)), default=0)


def pace_of(sceneries: Sequence[Scenery], texts: Sequence[str]) -> dict[str, float]:
    """How much of each thing comes in a slice, on average. `texts` are the levels' checksums."""
    counts: Counter[str] = Counter()
    for scenery in sceneries:
        gaps = {index for index, bands in enumerate(scenery.bands) if is_gap(bands, scenery.game)}
        counts.update({GAP: len(gaps), BUSY: len(gaps | _with_objects(scenery))})
        for placed in (placed for root in scenery.objects for placed in root.walk()):
            counts[placed.piece.kind] += len(placed.cells)
    if (borrowed := borrowings(texts)) is not None:
        counts[BORROWED] = borrowed
    length = sum(scenery.length for scenery in sceneries)
    return {key: round(count / length, _DIGITS) for key, count in sorted(counts.items())}


def pace_count(terminal: Terminal, game: Game) -> tuple[str, int] | None:
    """What a node adds to one of those counts."""
    if isinstance(terminal, Piece):
        return terminal.kind, len(terminal.tiles) * terminal.height
    return (GAP, terminal.length) if isinstance(terminal, Stretch) and is_gap(terminal.bands, game) else None


def is_gap(bands: Sequence[Band], game: Game) -> bool:
    return not game.vertical and (not bands or bands[0].first > 0)


def _with_objects(scenery: Scenery) -> set[int]:
    return {slice_of(cell, scenery.game) for cell in scenery.tiles.keys() - scenery.frame.keys()}


def _empty_runs(scenery: Scenery) -> Iterator[int]:
    busy = _with_objects(scenery)
    frames = (() if index in busy else bands for index, bands in enumerate(scenery.bands))
    return (len(list(run)) for bands, run in groupby(frames) if bands)
