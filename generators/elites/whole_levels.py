"""`playmapper`: a genome is a whole level, which changes, grows and shrinks.

The paper is Warriar, Ugarte, Woodward and Tokarchuk's PlayMapper (2019).
"""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from generators.elites.axes import Axis, UsualMap
from generators.elites.emitter import USABLE, Emitter, Genomes, Population
from levelgraph.base.errors import InputError
from levelgraph.metrics import playmapper
from levelgraph.metrics.completion import verdicts
from levelgraph.metrics.registry import find_metric
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import LevelBatch, Tiles, encode, tile_mask
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Role

_log = logging.getLogger(__name__)

CHANGE_CHANCE = 0.005
RESIZE_CHANCE = 0.05
# The paper allows 146 to 444 columns around levels of 149 to 373. Any corpus gets the same margins.
_PAPERS_BOUNDS, _PAPERS_CORPUS = (146, 444), (149, 373)

FRONTIER, REPEATED, REACHABLE = "frontier-parents", "repeated-mutation", "reachable-items"
EXTRAS = (FRONTIER, REPEATED, REACHABLE)
_REPEAT_CHANCE = 0.7
_NEIGHBOURS = 8
_ROOM_POWER = 4


def size_bounds(corpus: Corpus) -> tuple[int, int]:
    lengths = [corpus.game.length_of(level) for level in corpus]
    low = max(min(lengths) * _PAPERS_BOUNDS[0] // _PAPERS_CORPUS[0], 1)
    return low, max(max(lengths) * _PAPERS_BOUNDS[1] // _PAPERS_CORPUS[1], low + 1)


def usual_map(corpus: Corpus) -> UsualMap:
    """The paper's map. Its ranges follow the bounds on size, and widen until they hold the corpus."""
    game, batch = corpus.game, LevelBatch.of(list(corpus), corpus.game)
    if game.dungeon is not None:
        cause = f"the algorithm playmapper is for platformers, and {game.name} is a dungeon game"
        raise InputError(cause, fix="Choose gram-elites or guided.")
    metrics = {metric.name: metric for metric in playmapper.METRICS if not metric.obstacle(game)}
    ranges = {}
    for name, metric in metrics.items():
        span, values = np.array(metric.range_in(game), np.float64), metric(batch)
        if name in ("size", "time"):
            span = span * size_bounds(corpus) / _PAPERS_BOUNDS
        ranges[name] = min(span[0], values.min()), max(span[1], values.max())
    behaviours = [name for name in ("size", "jump_entropy") if name in metrics]
    return UsualMap(behaviours, ranges, 20, playmapper.SET)


def seams(rooted: Bools) -> Bools:
    """For each slice, whether a cut before it lies within the level and breaks no rooted object."""
    return np.concatenate(([False], ~(rooted[:-1] & rooted[1:]).any(axis=1)))


@dataclass(frozen=True, eq=False)
class Whole:
    """One object, which numpy does not take for a row of values."""

    tiles: Tiles
    """Indexed [slice, lane]."""


class TileMutators(Emitter):
    """The paper's three mutators, on a population that starts as the corpus.

    The paper does not say how parents and mutators are chosen. As in plain MAP-Elites, every elite is as
    likely a parent as any other, usable or not. A child gets one of the mutators, once.
    """

    per_iteration = 1
    batch_size = 8
    former_extras = frozenset({FRONTIER, REPEATED})
    """Those of a saved search that does not list its extras."""

    def __init__(self, corpus: Corpus, axes: Sequence[Axis], extras: Iterable[str] = ()) -> None:
        self.extras = frozenset(extras)
        self.game = corpus.game
        self.shortest, self.longest = size_bounds(corpus)
        for axis in axes:
            if axis.name in ("size", f"{playmapper.SET}.size"):
                self.shortest, self.longest = max(int(np.ceil(axis.low)), 1), int(axis.high)
        if self.shortest > self.longest:
            raise InputError("no level has a size in the range of size", fix="Give a wider range.")
        self.rooted = tile_mask(self.game, self.game.tiles_with(Role.ROOTED))
        self.seeds = [self._fitted(encode(self.game.slices(level), self.game)) for level in corpus]
        self.first_count = len(self.seeds)
        self._symbols = np.unique(np.concatenate(self.seeds))
        self._ranges = np.array([(axis.low, axis.high) for axis in axes]).T
        self._stranded = lru_cache(maxsize=1024)(self._count_stranded)

    def _fitted(self, tiles: Tiles) -> Tiles:
        """A level within the bounds: repeated if too short, and cut if too long, at a seam if it has one."""
        tiles = np.tile(tiles, (-(-self.shortest // len(tiles)), 1))
        if len(tiles) <= self.longest:
            return tiles
        cuts = np.flatnonzero(seams(self.rooted[tiles])[: self.longest + 1])
        return tiles[: max(cuts[cuts >= self.shortest], default=self.longest)]

    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        return np.array([Whole(tiles) for tiles in self.seeds[:count]], object)

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        if FRONTIER in self.extras:
            parents = rng.choice(elites.genomes, count, p=self._chances(elites))
        else:
            parents = elites.draw(count, rng)
        return np.array([Whole(self.child(parent.tiles, rng)) for parent in parents], object)

    def _chances(self, elites: Population) -> Floats:
        """Usable elites breed, and those furthest from their nearest usable neighbours breed most."""
        from scipy.spatial import KDTree  # It is slow to import.

        usable = elites.scores >= USABLE
        breeds = usable if usable.any() else ~usable
        low, high = self._ranges
        places = np.clip((elites.behaviours[breeds] - low) / (high - low), 0, 1)
        room = KDTree(places).query(places, [min(_NEIGHBOURS, len(places))])[0][:, 0]
        chances = np.zeros(len(usable))
        chances[breeds] = room**_ROOM_POWER if room.any() else 1
        chances /= chances.sum()
        return chances

    def child(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        mutator, child = (self.changed, self.grown, self.shrunk)[rng.integers(3)], tiles
        for _ in range(rng.geometric(1 - _REPEAT_CHANCE) if REPEATED in self.extras else 1):
            child = mutator(child, rng)
        if REACHABLE in self.extras and self._stranded(child.tobytes()) > self._stranded(tiles.tobytes()):
            return tiles
        return child

    def _count_stranded(self, data: bytes) -> float:
        """The collectibles that the player cannot touch. Tiles come as bytes, which a cache can keep."""
        metric = find_metric("graph.unreachable_items")
        tiles = np.frombuffer(data, np.uint16).reshape(1, -1, self.seeds[0].shape[1]).copy()
        batch = LevelBatch(self.game, tiles, np.array([tiles.shape[1]]))
        return 0 if metric.obstacle(self.game) else float(metric(batch)[0])

    def changed(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        """Each tile may become another of the corpus's."""
        child, hit, count = tiles.copy(), rng.random(tiles.shape) < CHANGE_CHANCE, len(self._symbols)
        shifts = rng.integers(1, max(count, 2), hit.sum())
        child[hit] = self._symbols[(np.searchsorted(self._symbols, tiles[hit]) + shifts) % count]
        return child

    def grown(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        """Each slice may be copied to the end."""
        return np.concatenate((tiles, tiles[self._some(tiles, self.longest - len(tiles), rng)]))

    def shrunk(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        """Each slice may be deleted."""
        return np.delete(tiles, self._some(tiles, len(tiles) - self.shortest, rng), axis=0)

    @staticmethod
    def _some(tiles: Tiles, most: int, rng: np.random.Generator) -> Ints:
        count = min(rng.binomial(len(tiles), RESIZE_CHANCE), most)
        return np.sort(rng.choice(len(tiles), count, replace=False))

    def decode(self, genomes: Genomes) -> LevelBatch:
        lengths = np.array([len(genome.tiles) for genome in genomes], np.int64)
        tiles = np.zeros((len(genomes), lengths.max(), self.seeds[0].shape[1]), np.uint16)
        for row, genome in zip(tiles, genomes, strict=True):
            row[: len(genome.tiles)] = genome.tiles
        return LevelBatch(self.game, tiles, lengths)

    def score(self, levels: LevelBatch) -> Floats:
        """By `check`. The behaviours' player is quicker, but cuts corners and need not land at the end."""
        if not self.game.is_playable:
            return super().score(levels)
        return np.array([verdict.progress for verdict in verdicts(levels)], np.float64)

    def memory(self) -> Any:
        return sorted(self.extras)

    def recall(self, memory: Any) -> None:
        """A search goes on as it began, so that its map is the work of one algorithm."""
        saved = self.former_extras if memory is None else frozenset(memory)
        if not saved.issubset(EXTRAS):
            raise ValueError("an extra is unknown")
        if saved != self.extras:
            _log.warning("This search began with the extras %s, and keeps them.", ", ".join(sorted(saved)))
        if memory is None:
            _log.warning("A more lenient player judged its first levels, so `check` may fail some of them.")
        self.extras = saved

    def to_json(self, genomes: Genomes) -> Any:
        return [self.game.slices(level) for level in self.decode(genomes).levels()]

    def from_json(self, value: Any) -> Genomes:
        for slices in value:
            if not set("".join(slices)) <= set(self.game.tiles):
                raise ValueError("a tile is unknown")
            if not self.shortest <= len(slices) <= self.longest:
                raise ValueError("a level's size is out of bounds")
            if set(map(len, slices)) != {self.seeds[0].shape[1]}:
                raise ValueError("a slice has another breadth")
        return np.array([Whole(encode(slices, self.game)) for slices in value], object)
