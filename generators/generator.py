"""The face that every generator has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Self, TypeVar

import numpy as np

from levelgraph.corpora import CorpusLike
from levelgraph.errors import InputError, require_at_least
from levelgraph.files import PathLike
from levelgraph.game import Game
from levelgraph.level import Level

Seed = int | np.random.Generator | None
_T = TypeVar("_T")


class Batch(list[Level]):
    """Generated levels. `attempts` counts the whole levels that were drawn, rejected ones included."""

    def __init__(self, levels: Iterable[Level] = (), attempts: int = 0) -> None:
        super().__init__(levels)
        self.attempts = attempts


class Generator(ABC):
    """Learns from a corpus, and samples new levels of its game."""

    @abstractmethod
    def fit(self, corpus: CorpusLike) -> Self:
        """Learn from a `Corpus`, a folder or a corpus name, and return this generator."""

    @abstractmethod
    def save(self, path: PathLike) -> None:
        """Write all that `sample` needs, the game included, to one file."""

    @classmethod
    @abstractmethod
    def load(cls, path: PathLike) -> Self:
        """Read a file that `save` wrote."""

    @property
    @abstractmethod
    def game(self) -> Game:
        """The game that it has learned."""

    @property
    @abstractmethod
    def usual_length(self) -> int:
        """The median length of the levels that it has learned from."""

    def sample(
        self, count: int = 1, *, length: int | None = None, seed: Seed = None, checked: bool = True
    ) -> Batch:
        """Generate `count` levels of exactly `length` slices, by default `usual_length`.

        With `checked`, every level is completable. Raises `RequestError` if no such level is found.
        """
        length = self.usual_length if length is None else length
        require_at_least("count", count, 1)
        require_at_least("length", length, 1)
        if checked and not self.game.is_playable:
            raise InputError(
                f"the game {self.game.name} does not say how it is played, so its levels cannot be checked",
                fix="Pass --unchecked, or give its definition [movement] and [course] and learn it again.",
            )
        # A stream for each level: asking for more levels leaves the first ones as they were.
        return self._sample(np.random.default_rng(seed).spawn(count), length, checked)

    @abstractmethod
    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        """One level from each random stream."""


def learned(value: _T | None) -> _T:
    """A generator's learned state, which must be there."""
    if value is None:
        raise InputError("this generator has learned nothing yet", fix="Call `fit`, or use `load`.")
    return value
