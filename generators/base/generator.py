"""The face that every generator has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Self, TypeVar

import numpy as np

from generators.base.climbing import climb
from generators.base.infilling import Rectangle, Span, mend, redraw_span, require_within
from generators.base.requirements import Requirements
from levelgraph.api.inputs import CorpusLike
from levelgraph.base import limits
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike
from levelgraph.model.corpus import aligned_to_model
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold

Seed = int | np.random.Generator | None
_T = TypeVar("_T")


class Batch(list[Level]):
    """Generated levels. `attempts` counts the whole levels that were drawn, rejected ones included."""

    def __init__(self, levels: Iterable[Level] = (), attempts: int = 0) -> None:
        super().__init__(levels)
        self.attempts = attempts
        self.nearest: list[tuple[str, float]] = []
        """From a grammar: each level's nearest input, and the share of its outline that this has."""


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
    def breadth(self) -> int:
        """The tiles in a slice of its levels."""

    @property
    @abstractmethod
    def usual_length(self) -> int:
        """The median length of the levels that it has learned from."""

    def sample(
        self,
        count: int = 1,
        *,
        length: int | None = None,
        size: tuple[int, int] | None = None,
        seed: Seed = None,
        checked: bool = True,
        require: str | Iterable[str] = (),
        corpus: CorpusLike | None = None,
    ) -> Batch:
        """Generate `count` levels of exactly `length` slices, by default `usual_length`.

        `size` gives the width and the height instead.

        With `checked`, every level is completable. `require` takes clauses such as "pipe>=5", and
        `corpus` serves those of their metrics that compare with one. Raises `RequestError` if no
        such level is found.
        """
        if size is not None:
            length = self._length_for(size, length)
        length = self.usual_length if length is None else length
        rngs = self._streams(count, length, seed)
        self._require_playable(checked)
        if not require:
            return self._sample(rngs, length, checked)
        return self._steer(rngs, length, checked, Requirements(require, self.game, corpus))

    def _length_for(self, size: tuple[int, int], length: int | None) -> int:
        if length is not None:
            raise InputError("a length and a size were both given", fix="Leave one out.")
        length, breadth = size[:: -1 if self.game.vertical else 1]
        if breadth != self.breadth:
            fix = f"Give --length {length}, or learn for any size with `levelgraph induce --kind places`."
            raise RequestError(f"this model's levels are always {self.breadth} tiles across", fix=fix)
        return length

    def _streams(self, count: int, length: int, seed: Seed) -> list[np.random.Generator]:
        """A stream for each level: asking for more levels leaves the first ones as they were."""
        self._require_bounded(count, length, self.breadth)
        return np.random.default_rng(seed).spawn(count)

    def _require_bounded(self, count: int, length: int, breadth: int) -> None:
        require_at_least("count", count, 1)
        require_at_least("length", length, 1)
        limits.COUNT.require(count)
        limits.LENGTH.require(length)
        limits.LEVEL_TILES.require(length * breadth)
        limits.BATCH.require(count * length * breadth)

    def infill(
        self,
        level: Level,
        span: Span | None = None,
        *,
        spans: Iterable[Span] = (),
        boxes: Iterable[Rectangle] = (),
        keep_placed: bool = False,
        seed: Seed = None,
        checked: bool = True,
    ) -> Level:
        """Redraw the slices from `span[0]` to before `span[1]`, and keep every other tile.

        `spans` are more of those, and `boxes` are (x, y, width, height) from the top left. With `keep_placed`
        only background is redrawn, by default in the whole level. With none of these, mend each place where
        the player is stuck. A pipe that a span or a box cuts stays whole.
        """
        spans, boxes = [*([] if span is None else [span]), *spans], list(boxes)
        is_mending = not (spans or boxes or keep_placed)
        # A VAE can check single segments of a game with no course, but this is a whole level.
        Generator._require_playable(self, checked or is_mending)
        self.game.validate(level)
        require_within(level, self.game, spans, boxes)
        height, level = level.height, aligned_to_model(level, self.game, self.breadth)
        if (breadth := self.game.breadth_of(level)) != self.breadth:
            cause = f"the level is {breadth} tiles across, and the model's levels are {self.breadth}"
            raise InputError(cause, file=level.source, fix="Use a model that has learned from such levels.")
        redraws = partial(self._redraws, rng=np.random.default_rng(seed))
        if is_mending:
            return mend(level, self.game, redraws)
        if len(spans) == 1 and not (boxes or keep_placed):
            return redraw_span(level, self.game, spans[0], redraws, checked=checked)
        from generators.base.patches import (  # They need scipy, which sampling does without.
            free_cells,
            tiles_of,
        )
        from generators.base.patching import patch

        boxes = [(x, y + level.height - height, wide, high) for x, y, wide, high in boxes]
        free = free_cells(tiles_of(level), self.game, spans, boxes, keep_placed)
        return patch(level, self.game, free, redraws, checked=checked)

    @abstractmethod
    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        """One level from each random stream."""

    @abstractmethod
    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        """Offers of new slices, to stand from `start` to before `end`, for as long as there are any."""

    def _steer(
        self, rngs: list[np.random.Generator], length: int, checked: bool, requirements: Requirements
    ) -> Batch:
        batch = self._sample(rngs, length, checked)
        for number, rng in enumerate(rngs):
            batch[number], changes = climb(
                batch[number],
                vary=partial(self._with_span_redrawn, rng=rng),
                level_of=lambda level: level,
                is_sound=partial(self._is_sound, checked=checked),
                requirements=requirements,
            )
            batch.attempts += changes
        return batch

    def _with_span_redrawn(self, level: Level, rng: np.random.Generator) -> Level | None:
        slices = self.game.slices(level)
        width = min(int(rng.integers(1, self.breadth + 1)), len(slices))
        start = int(rng.integers(len(slices) - width + 1))
        new = next(self._redraws(level, start, start + width, rng), None)
        return None if new is None else self.game.join([*slices[:start], *new, *slices[start + width :]])

    def _is_sound(self, level: Level, checked: bool) -> bool:
        return not checked or last_foothold(level, self.game) is None

    def _require_playable(self, checked: bool) -> None:
        if checked and not self.game.is_playable:
            raise InputError(
                f"the game {self.game.name} does not say how it is played, so its levels cannot be checked",
                fix="Pass --unchecked, or give it [movement] and [course], or [dungeon], and learn it again.",
            )


def learned(value: _T | None) -> _T:
    """A generator's learned state, which must be there."""
    if value is None:
        raise InputError("this generator has learned nothing yet", fix="Call `fit`, or use `load`.")
    return value


def require_game(generator: Generator, game: Game, file: PathLike | None = None) -> None:
    """Refuse, by name, a game that a model has not learned."""
    if game.name != generator.game.name:
        cause = f"this model has learned the game {generator.game.name}, not {game.name}"
        raise InputError(cause, file=file, fix=f"Use a model that was trained on levels of {game.name}.")
