"""The face that every generator has."""

from abc import ABC
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from statistics import median_low
from typing import NamedTuple, Self, TypeVar

import numpy as np

from generators.base.batches import Batch, batch_of_game
from generators.base.climbing import climb
from generators.base.infilling import Rectangle, Span, mend, redraw_span, require_within
from generators.base.parameters import Tunable
from generators.base.requirements import Requirements
from levelgraph.api.inputs import CorpusLike, LevelLike, as_corpus, as_level
from levelgraph.base import limits
from levelgraph.base.errors import InputError, RequestError, require_at_least
from levelgraph.base.files import PathLike
from levelgraph.model.corpus import Corpus, aligned_to_model, of_game
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.play.verdicts import last_foothold

Seed = int | np.random.Generator | None
_T = TypeVar("_T")

_PROPOSALS = 50
"""After so many stuck levels, the last one is mended."""


class _Shape(NamedTuple):
    game: Game
    breadth: int
    length: int


class Generator(Tunable, ABC):
    """Learns from a corpus, and samples new levels of its game.

    A generator of your own defines `learn` and `propose`. It then has `fit`, `sample` with its checks and
    requirements, and `infill`, and `remix` takes it. `get_params`, `set_params` and `clone` work if
    `__init__` keeps each parameter in an attribute of that name. `save` and `load` are optional.

    scikit-learn's searches can tune a generator that has a `score`. If the levels differ in breadth, search
    on `corpus.aligned()`. A seed gives the same levels within one release. A later release may derive others,
    also from a stored model.

    Examples
    --------
    >>> class Shuffler(Generator):
    ...     def learn(self, corpus):
    ...         self.slices = [tiles for level in corpus for tiles in corpus.game.slices(level)]
    ...
    ...     def propose(self, length, rng):
    ...         return self.game.join(self.slices[at] for at in rng.integers(len(self.slices), size=length))
    >>> from levelgraph import check
    >>> (level,) = Shuffler().fit("meadows").sample(length=20, seed=1, require="enemy=0")
    >>> level.width, bool(check(level))
    (20, True)
    """

    _corpus_shape: _Shape | None = None

    def fit(self, corpus: CorpusLike, y: None = None) -> Self:
        """Learn from levels, and forget what was learned before.

        Parameters
        ----------
        corpus : Corpus, list of levels, path or corpus name
        y : None
            It is ignored. scikit-learn may pass it.

        Returns
        -------
        This generator.

        Raises
        ------
        InputError
            If the levels cannot be read, or a parameter is out of range.
        RequestError
            If the corpus is too small for the model.
        """
        corpus = as_corpus(corpus).aligned()
        game, length = corpus.game, median_low(map(corpus.game.length_of, corpus))
        self._corpus_shape = _Shape(game, game.breadth_of(corpus[0]), length)
        try:
            self.learn(corpus)
        except BaseException:
            self._corpus_shape = None  # What is half learned must not pass for a model.
            raise
        return self

    def __sklearn_is_fitted__(self) -> bool:
        # Subclasses keep what they learn in their own ways, and all of them tell its game.
        with suppress(InputError):
            return self.game is not None
        return False

    def learn(self, corpus: Corpus) -> None:
        """What a subclass defines to learn. Users call `fit`, which calls this.

        Parameters
        ----------
        corpus : Corpus
            Its levels are strips of one breadth. `game`, `breadth` and `usual_length` are already set.
            An editor's maps come as slices, without a closed room's end walls. Pass `game` to `write_levels`
            to get maps again.
        """
        raise NotImplementedError(
            f"{type(self).__name__} defines no `learn`, which `fit` calls in a subclass"
        )

    def propose(self, length: int, rng: np.random.Generator) -> LevelLike:
        """What a subclass defines to make one level. Users call `sample`, which calls this.

        The level need not be completable. `sample` and `infill` ask again, and take parts of further ones.

        Parameters
        ----------
        length : int
            The slices that it must have, each of `breadth` tiles.
        rng : numpy.random.Generator
            Take all chance from it, so that a seed gives the same levels.

        Returns
        -------
        Level, list of rows, or 2-D array of characters
        """
        raise NotImplementedError(
            f"{type(self).__name__} defines no `propose`, which `sample` calls in a subclass"
        )

    def save(self, path: PathLike) -> None:
        """Write all that `sample` needs, the game included, to one file.

        Parameters
        ----------
        path : path

        Raises
        ------
        InputError
            If it has learned nothing, or the file cannot be written.
        """
        raise InputError(f"{type(self).__name__} cannot be saved", file=path, fix="Give the class a `save`.")

    @classmethod
    def load(cls, path: PathLike) -> Self:
        """Read a file that `save` wrote.

        Parameters
        ----------
        path : path

        Returns
        -------
        A generator that is ready to sample.

        Raises
        ------
        InputError
            If the file is damaged, or holds another kind of model.
        """
        raise InputError(f"{cls.__name__} cannot be loaded", file=path, fix="Give the class a `load`.")

    @property
    def game(self) -> Game:
        """The game that it has learned."""
        return learned(self._corpus_shape).game

    @property
    def breadth(self) -> int:
        """The tiles in a slice of its levels."""
        return learned(self._corpus_shape).breadth

    @property
    def usual_length(self) -> int:
        """The median length of the levels that it has learned from."""
        return learned(self._corpus_shape).length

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
        """Generate levels of an exact length.

        Parameters
        ----------
        count : int
        length : int, optional
            The slices in each level. By default it is `usual_length`.
        size : (width, height), optional
            It stands in for `length`.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.
        checked : bool
            Make every level completable.
        require : str or list of str
            Clauses that each level must meet, such as "pipe>=5" or "0.1<leniency<0.2".
        corpus : Corpus, list of levels, path or corpus name, optional
            It serves the metrics in `require` that compare with a corpus.

        Returns
        -------
        Batch

        Raises
        ------
        InputError
            If it has learned nothing, a clause is wrong, or the game's levels cannot be checked.
        RequestError
            If no such level is found.
        """
        if size is not None:
            length = self._length_for(size, length)
        length = self.usual_length if length is None else length
        rngs = self._streams(count, length, seed)
        self._require_playable(checked)
        if not require:
            return batch_of_game(self._sample(rngs, length, checked), self.game)
        requirements = Requirements(require, self.game, corpus)
        return batch_of_game(self._steer(rngs, length, checked, requirements), self.game)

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
        level: LevelLike,
        span: Span | None = None,
        *,
        spans: Iterable[Span] = (),
        boxes: Iterable[Rectangle] = (),
        keep_placed: bool = False,
        seed: Seed = None,
        checked: bool = True,
    ) -> Level:
        """Redraw parts of a level, and keep every other tile.

        With no span, box or `keep_placed`, it mends each place where the player is stuck. A pipe that a span
        or a box cuts stays whole.

        Parameters
        ----------
        level : Level, path, list of rows, or 2-D array of characters
        span : (start, end), optional
            The first slice to redraw, and the one after the last.
        spans : list of (start, end)
            More such spans.
        boxes : list of (x, y, width, height)
            Rectangles to redraw, counted from the top left.
        keep_placed : bool
            Redraw only background, by default in the whole level.
        seed : int or numpy.random.Generator, optional
            The same seed gives the same result.
        checked : bool
            Let the player get through what is redrawn.

        Returns
        -------
        Level

        Raises
        ------
        InputError
            If the level does not fit the model, or a part is not within it.
        RequestError
            If nothing new is found that fits.
        """
        spans, boxes = [*([] if span is None else [span]), *spans], list(boxes)
        is_mending = not (spans or boxes or keep_placed)
        # A VAE can check single segments of a game with no course, but this is a whole level.
        Generator._require_playable(self, checked or is_mending)
        level = level_for(level, self.game)
        self.game.validate(level)
        require_within(level, self.game, spans, boxes)
        height, level = level.height, aligned_to_model(level, self.game, self.breadth)
        if (breadth := self.game.breadth_of(level)) != self.breadth:
            cause = f"the level is {breadth} tiles across, and the model's levels are {self.breadth}"
            raise InputError(cause, file=level.source, fix="Use a model that has learned from such levels.")
        redraws = partial(self._redraws, rng=np.random.default_rng(seed))
        if is_mending:
            return of_game(mend(level, self.game, redraws), self.game)
        if len(spans) == 1 and not (boxes or keep_placed):
            return of_game(redraw_span(level, self.game, spans[0], redraws, checked=checked), self.game)
        from generators.base.patches import (  # They need scipy, which sampling does without.
            free_cells,
            tiles_of,
        )
        from generators.base.patching import patch

        boxes = [(x, y + level.height - height, wide, high) for x, y, wide, high in boxes]
        free = free_cells(tiles_of(level), self.game, spans, boxes, keep_placed)
        return of_game(patch(level, self.game, free, redraws, checked=checked), self.game)

    def _sample(self, rngs: list[np.random.Generator], length: int, checked: bool) -> Batch:
        """One level from each random stream."""
        batch = Batch()
        for rng in rngs:
            level, attempts = self._sound_proposal(length, rng, checked)
            batch.append(level)
            batch.attempts += attempts
        return batch

    def _sound_proposal(self, length: int, rng: np.random.Generator, checked: bool) -> tuple[Level, int]:
        for attempts in range(1, _PROPOSALS + 1):
            if self._is_sound(level := self._proposal(length, rng), checked):
                return level, attempts
        with suppress(RequestError):
            return mend(level, self.game, partial(self._redraws, rng=rng)), _PROPOSALS
        fix = "Ask for shorter levels, or pass checked=False."
        raise RequestError(f"found no completable level of length {length}", fix=fix)

    def _proposal(self, length: int, rng: np.random.Generator) -> Level:
        game = self.game
        level = level_for(self.propose(length, rng), game)
        game.validate(level)
        if (found := (game.length_of(level), game.breadth_of(level))) != (length, self.breadth):
            cause = f"{type(self).__name__}.propose gave {found[0]} slice(s) of {found[1]} tiles"
            raise InputError(cause, fix=f"Return {length} slice(s) of {self.breadth} tiles.")
        return level

    def _redraws(
        self, level: Level, start: int, end: int, rng: np.random.Generator
    ) -> Iterator[Sequence[str]]:
        """Offers of new slices, to stand from `start` to before `end`, for as long as there are any."""
        while True:
            yield self.game.slices(self._proposal(self.game.length_of(level), rng))[start:end]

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


def level_for(level: LevelLike, game: Game) -> Level:
    """A level in any form, read as one of a model's game."""
    return level if isinstance(level, Level) else as_level(level, game)[0]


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
