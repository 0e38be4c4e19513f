"""What the loop asks of a search algorithm."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.metrics.completion import completability
from levelgraph.model.arrays import Floats
from levelgraph.model.batch import LevelBatch

Genomes = NDArray[Any]
"""One genome for each index of the first axis. Trees and ragged genomes are held as objects."""

USABLE = 1.0
"""The best score, and the one that makes a level usable."""


@dataclass(frozen=True)
class Population:
    """Genomes that have been evaluated."""

    genomes: Genomes
    behaviours: Floats
    """Indexed [genome, behaviour]."""
    scores: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Genomes:
        return self.genomes[rng.integers(len(self.genomes), size=count)]


class Emitter(ABC):
    """Makes genomes, and turns them into levels. All of its chance comes from the `rng` that it is given."""

    first_count = 500
    per_iteration = 2
    """The evaluations in one iteration."""
    batch_size = 256
    listens = False
    """Whether `tell` is called. If not, a child that cannot become an elite is not played."""
    identity = ""
    """The text of the model that it draws on. A search resumes only with the same one."""
    agents: tuple[str, ...] = ()
    """If several players try each level, their names. `score` then has a column for each; the best counts."""

    @abstractmethod
    def initial(self, count: int, rng: np.random.Generator) -> Genomes:
        """The first population."""

    @abstractmethod
    def vary(self, elites: Population, count: int, rng: np.random.Generator) -> Genomes:
        """`count` children of the elites, which come in the order of their bins."""

    @abstractmethod
    def decode(self, genomes: Genomes) -> LevelBatch:
        """The genomes' levels. A genome always gives the same one."""

    def score(self, levels: LevelBatch) -> Floats:
        """Up to `USABLE`, for each level by itself. Threads may call it side by side."""
        return completability(levels) if levels.game.is_playable else np.full(len(levels), USABLE)

    def tell(self, children: Population) -> None:  # noqa: B027  Most emitters have nothing to learn.
        """Learn how the last genomes fared."""

    @abstractmethod
    def to_json(self, genomes: Genomes) -> Any:
        """Genomes as plain lists and numbers."""

    @abstractmethod
    def from_json(self, value: Any) -> Genomes:
        """The inverse of `to_json`. Raises `ValueError` for anything else."""

    def memory(self) -> Any:
        """What `tell` has learned, as plain lists and numbers."""
        return None

    def recall(self, memory: Any) -> None:  # noqa: B027
        """The inverse of `memory`."""
