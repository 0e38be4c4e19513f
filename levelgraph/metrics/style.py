"""What metrics know of a corpus when they compare levels with it."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from levelgraph.graphs.priors.graph import Priors
from levelgraph.metrics import kernels
from levelgraph.model.arrays import Bools, Floats
from levelgraph.model.batch import LevelBatch, Tiles, encode, shared
from levelgraph.model.corpus import Corpus, padded_to


class Style:
    """A corpus and its unpruned n-gram."""

    def __init__(self, corpus: Corpus, n: int) -> None:
        self.source = corpus
        self.n = n

    @cached_property
    def corpus(self) -> Corpus:
        """The source, with all levels of one breadth."""
        return self.source.aligned()

    @cached_property
    def priors(self) -> Priors:
        return Priors.of(self.corpus, self.n)

    @cached_property
    def _trie(self) -> NDArray[np.int32]:
        game = self.corpus.game
        nodes = [[-1] * len(game.tiles)]
        for number, (*tiles, last) in enumerate(encode(self.priors.slices, game).tolist()):
            node = nodes[0]
            for tile in tiles:
                if node[tile] < 0:
                    node[tile] = len(nodes)
                    nodes.append([-1] * len(game.tiles))
                node = nodes[node[tile]]
            node[last] = number
        return np.array(nodes, np.int32)

    @shared
    def grids(self, breadth: int) -> list[Tiles]:
        """Each level as [slice, lane], cut to this breadth or padded with background away from the floor."""
        game = self.corpus.game
        return [
            encode([tiles[:breadth].ljust(breadth, game.background) for tiles in game.slices(level)], game)
            for level in self.corpus
        ]

    @shared
    def _widened(self, breadth: int) -> "Style":
        game = self.corpus.game
        return Style(Corpus(tuple(padded_to(level, game, breadth) for level in self.corpus), game), self.n)

    def chances(self, batch: LevelBatch) -> tuple[Floats, Bools]:
        """The chance of each n-gram's last slice after its prior, and which lie within their level."""
        found, wanted = batch.tiles.shape[2], len(self.priors.slices[0])
        if found > wanted:
            return self._widened(found).chances(batch)
        tiles, game = batch.tiles, self.corpus.game
        if found < wanted:
            sky = encode([game.background], game)[0, 0]
            tiles = np.pad(tiles, ((0, 0), (0, 0), (0, wanted - found)), constant_values=sky)
        numbers = kernels.slice_numbers(tiles, batch.lengths, self._trie)
        chances = kernels.ngram_chances(numbers, self.priors.arrays)
        return chances, np.arange(chances.shape[1]) + self.n <= batch.lengths[:, None]
