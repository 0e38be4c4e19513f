"""A corpus: levels of one game."""

import copy
import logging
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import SupportsIndex, overload

from levelgraph.base import limits
from levelgraph.base.errors import InputError, suggest
from levelgraph.base.hooks import hook, picture
from levelgraph.base.reprs import short_repr
from levelgraph.model.game import Game, Role
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)


@dataclass(frozen=True, repr=False)
class Corpus:
    """Levels and their game. Get one from `load_corpus`.

    An index or a name gives a level, and a slice, a list of indices or a mask gives a corpus. A level that
    is taken out remembers the game, so a list of such levels serves as a corpus too.

    Parameters
    ----------
    levels : tuple of Level
    game : Game

    Examples
    --------
    >>> from levelgraph import load_corpus
    >>> corpus = load_corpus("meadows")
    >>> corpus[:8], corpus[0] == corpus[corpus[0].name]
    (<Corpus game='mario', levels=8>, True)
    """

    levels: tuple[Level, ...]
    game: Game

    def __post_init__(self) -> None:
        object.__setattr__(self, "levels", tuple(of_game(level, self.game) for level in self.levels))

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Level: ...
    @overload
    def __getitem__(self, key: slice | Sequence[int]) -> "Corpus": ...
    def __getitem__(self, key: SupportsIndex | str | slice | Sequence[int]) -> "Level | Corpus":
        if isinstance(key, str):
            named = {level.name: level for level in reversed(self.levels)}
            if key not in named:
                raise InputError(f"the corpus has no level named {key!r}", fix=suggest(key, sorted(named)))
            return named[key]
        if isinstance(key, slice):
            return Corpus(self.levels[key], self.game)
        if isinstance(key, Iterable):
            return Corpus(tuple(map(self._level_at, self._indices(key))), self.game)
        return self._level_at(key)

    def _indices(self, key: Iterable[int]) -> Iterable[int]:
        """Truth values are a mask, as in numpy."""
        chosen = key.tolist() if hasattr(key, "tolist") else list(key)
        if not chosen or not all(type(one).__name__ == "bool" for one in chosen):
            return chosen
        if len(chosen) != len(self):
            raise IndexError(f"the mask has {len(chosen)} values, and the corpus {len(self)} levels")
        return compress(range(len(self)), chosen)

    def _level_at(self, index: SupportsIndex) -> Level:
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no level {index}: the corpus has {len(self)}")
        return self.levels[index]

    def __repr__(self) -> str:
        return short_repr(self, game=self.game.name, levels=len(self))

    def __iter__(self) -> Iterator[Level]:
        return iter(self.levels)

    def __len__(self) -> int:
        return len(self.levels)

    def _repr_html_(self) -> str | None:
        html: str | None = picture("levels_html", self.levels, self.game)
        return html

    @cached_property
    def _strips(self) -> "Corpus":
        return Corpus(*hook("strips_of")(self.levels, self.game))

    def aligned(self) -> "Corpus":
        """The same levels with one breadth: smaller ones get background away from the floor.

        The walls of closed rooms are made thicker instead, or the player could walk on their roofs.
        Places are first made into strips that run from edge to edge.

        Returns
        -------
        Corpus

        Raises
        ------
        InputError
            If the padded levels pass the limit on a corpus's tiles.

        Examples
        --------
        >>> from levelgraph import load_corpus
        >>> uneven = load_corpus(Level(["XX"]), Level(["--", "XX"]), game="mario")
        >>> [level.height for level in uneven.aligned()]
        [2, 2]
        """
        if self.game.roles is not None:
            return self._strips.aligned()
        game = self.game
        breadths = sorted({game.breadth_of(level) for level in self})
        if len(breadths) == 1:
            return self
        limits.CORPUS_TILES.require(breadths[-1] * sum(map(game.length_of, self)))
        _log.warning(
            "The levels are %d to %d tiles across. They are aligned on the %s, and padded with %s.",
            breadths[0],
            breadths[-1],
            "left" if game.vertical else "floor",
            "more of their walls" if game.has_rooms else "background",
        )
        return Corpus(tuple(padded_to(level, game, breadths[-1]) for level in self), game)


@dataclass(frozen=True, repr=False)
class Blend(Corpus):
    """The levels of several games, rewritten in one legend. Get one from `blend`.

    Examples
    --------
    >>> from levelgraph.segments import blend
    >>> [source.game.name for source in blend(["meadows", "towers"]).sources]
    ['mario', 'icarus']
    """

    sources: tuple[Corpus, ...]
    legends: tuple[str, ...]
    """For each source, what its tiles are in the blend, in the order of its own legend."""


def as_strips(corpus: Corpus) -> Corpus:
    """A corpus of places as strips that run from edge to edge, for the generators that work on slices.

    Its game has one tile for each stack of layers, and writes maps. A corpus of strips stays as it is.
    """
    return corpus if corpus.game.roles is None else corpus._strips


def aligned_to_model(level: Level, game: Game, breadth: int) -> Level:
    """A level that is smaller across than a model's is padded as the model's corpus was, with a notice."""
    if game.breadth_of(level) >= breadth:
        return level
    message = "%s is %d tiles across, and is padded to the model's %d."
    _log.warning(message, level.source or "The level", game.breadth_of(level), breadth)
    return padded_to(level, game, breadth)


def padded_to(level: Level, game: Game, breadth: int) -> Level:
    """The level with more lanes, away from the floor. Its tiles keep their places in its file."""
    lasting = game.platform_tiles | game.tiles_with(Role.CLIMBABLE) if game.has_rooms else frozenset()
    padded = game.join(
        tiles.ljust(breadth, tiles[-1] if tiles[-1] in lasting else game.background)
        for tiles in game.slices(level)
    )
    return replace(level, rows=padded.rows, first_line=level.first_line - (padded.height - level.height))


def of_game(level: Level, game: Game) -> Level:
    """The level, remembering its game for when it is taken out of its corpus or batch."""
    if vars(level).get("_game") is not game:
        level = copy.copy(level)
        vars(level)["_game"] = game
    return level


def game_of(levels: Iterable[Level]) -> Game | None:
    """The game that these levels remember, if those that remember one agree."""
    games: list[Game] = [vars(level)["_game"] for level in levels if "_game" in vars(level)]
    if len(names := dict.fromkeys(game.name for game in games)) > 1:
        message = (
            "The levels come from different games (%s), so the tiles decide. Name a game, or blend them."
        )
        _log.warning(message, ", ".join(names))
    return games[0] if games and all(game is games[0] or game == games[0] for game in games) else None
