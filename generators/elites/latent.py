"""`vae`: a genome is a latent vector, varied as in VAE-MAP-Elites (Sarkar and Cooper, 2021)."""

from typing import Any

import numpy as np

from generators.elites.axes import UsualMap
from generators.elites.emitter import Emitter, Genomes, Population
from generators.neural.vae.model import VaeModel
from generators.neural.vae.shape import LATENT
from levelgraph.metrics import vae
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch
from levelgraph.model.corpus import Corpus
from levelgraph.segments import agent_names, play_segments

FARTHEST = 1e6
"""No coordinate goes past this, which keeps the decoder's sums finite."""
_MUTATION_CHANCE = 0.3


def usual_latent_map(corpus: Corpus) -> UsualMap:
    """Sarkar and Cooper's maps have a bin for each whole number: 257 by 65, 257 by 33, or 2 ** elements."""
    ranges = {"elements": (0, 2 ** len(corpus.game.search.elements) - 1)}
    return UsualMap(["density", "nonlinearity"], ranges, corpus.game.search.bins, vae.SET, whole=True)


class LatentOperators(Emitter):
    """Uniform crossover of two elites, then standard normal noise on each coordinate with a chance of 0.3.

    These operators and the first 100 vectors are those of the authors' program. It makes one child at a time,
    and here the 256 children of a batch all come from the same elites.
    """

    first_count = 100
    per_iteration = 1

    def __init__(self, model: VaeModel) -> None:
        self._model = model
        self.identity = model.digest
        names = agent_names(model.game)
        self.agents = names if len(names) > 1 else ()

    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        return rng.standard_normal((count, LATENT))

    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        from_mother, mutates = rng.random((2, count, LATENT))
        children = np.where(from_mother < 0.5, elites.draw(count, rng), elites.draw(count, rng))
        noise = rng.standard_normal(children.shape) * (mutates < _MUTATION_CHANCE)
        return np.asarray(children + noise)

    def decode(self, genomes: Genomes) -> LevelBatch:
        return self._model.decode(genomes)

    def score(self, levels: LevelBatch) -> Floats:
        scores = play_segments(levels)
        return scores if self.agents else scores[:, 0]

    def to_json(self, genomes: Genomes) -> Any:
        return genomes.tolist()

    def from_json(self, value: Any) -> Genomes:
        genomes = np.array(value, np.float64)
        if genomes.shape[1:] != (LATENT,) or not (np.abs(genomes) <= FARTHEST).all():
            raise ValueError("a genome is no latent vector")
        return genomes
