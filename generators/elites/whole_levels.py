"""`playmapper`: a genome is a whole level, which changes, grows and shrinks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from generators.elites.axes import Axis, UsualMap
from generators.elites.emitter import USABLE, Emitter, Genomes, Population
from levelgraph.base.errors import InputError
from levelgraph.metrics import playmapper
from levelgraph.model.arrays import Bools, Floats, Ints
from levelgraph.model.batch import LevelBatch, Tiles, encode, tile_mask
from levelgraph.model.corpus import Corpus
from levelgraph.model.game import Role

CHANGE_CHANCE = 0.005
RESIZE_CHANCE = 0.05
# The paper allows 146 to 444 columns around levels of 149 to 373. Any corpus gets the same margins.
_PAPERS_BOUNDS, _PAPERS_CORPUS = (146, 444), (149, 373)
_NEIGHBOURS = 8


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
    """The paper's three mutators, on a population that starts as the corpus."""

    per_iteration = 1
    batch_size = 8
    listens = True  # The behaviours have already played every child.
    repeat_chance = 0.7
    room_power = 4

    def __init__(self, corpus: Corpus, axes: Sequence[Axis]) -> None:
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
        parents = rng.choice(elites.genomes, count, p=self._chances(elites))
        return np.array([Whole(self.child(parent.tiles, rng)) for parent in parents], object)

    def _chances(self, elites: Population) -> Floats:
        """Usable elites breed, and those with the most room around them breed most."""
        usable = elites.scores >= USABLE
        breeds = usable if usable.any() else ~usable
        low, high = self._ranges
        places = np.clip((elites.behaviours[breeds] - low) / (high - low), 0, 1)
        room = KDTree(places).query(places, [min(_NEIGHBOURS, len(places))])[0][:, 0]
        chances = np.zeros(len(usable))
        chances[breeds] = room**self.room_power if room.any() else 1
        chances /= chances.sum()
        return chances

    def child(self, tiles: Tiles, rng: np.random.Generator) -> Tiles:
        """One of the mutators, applied once or a few times."""
        mutator = (self.changed, self.grown, self.shrunk)[rng.integers(3)]
        for _ in range(rng.geometric(1 - self.repeat_chance)):
            tiles = mutator(tiles, rng)
        return tiles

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
        return playmapper.progress(levels) if self.game.is_playable else super().score(levels)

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
