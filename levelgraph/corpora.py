"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import contextlib
import logging
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from levelgraph import limits
from levelgraph.catalogue import NamedCorpus
from levelgraph.drawing import notebook
from levelgraph.errors import InputError
from levelgraph.files import PathLike
from levelgraph.formats.drawn_paths import PATH_MARK, without_paths
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.editors.maps import Map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.levels import first_level, read_level
from levelgraph.game import Game, Role
from levelgraph.games import GameLike, game_for, load_game, recognise
from levelgraph.level import Level
from levelgraph.reading import reading_files
from levelgraph.sources import corpus_named, read_sources

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Corpus:
    """Levels and their game. Get one from `load_corpus`."""

    levels: tuple[Level, ...]
    game: Game

    def __iter__(self) -> Iterator[Level]:
        return iter(self.levels)

    def __len__(self) -> int:
        return len(self.levels)

    def _repr_html_(self) -> str | None:
        return notebook.if_drawable(notebook.corpus_html, self)

    def aligned(self) -> "Corpus":
        """The same levels with one breadth: smaller ones get background away from the floor.

        The walls of closed rooms are made thicker instead, or the player could walk on their roofs.
        """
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


CorpusLike = Corpus | PathLike


def load_corpus(
    *sources: PathLike | Level,
    game: GameLike | None = None,
    encoding: str | None = None,
    fit_rows: bool = False,
) -> Corpus:
    """Gather levels from any mix of files, folders, corpus names and `Level` objects.

    A path that exists wins over a name. Without `game`, a name gives its own game; if there is no
    name, the game is recognised from the tiles, or guessed from an editor's maps. Nothing is
    downloaded: see `fetch_corpus`. `encoding` and `fit_rows` are those of `read_level`.

    >>> corpus = load_corpus("meadows")
    >>> len(corpus), corpus.game.name
    (10, 'mario')
    """
    named = list(filter(None, map(corpus_named, sources)))
    if game is None:
        game = _implied_game(named)
    with reading_files(encoding=encoding, fit_rows=fit_rows):
        known = None if game is None else load_game(game)
        found = read_sources(sources, known)
    if known is None and any(isinstance(one, Map) for one in found):
        from levelgraph.drafting.draft import draft_from

        known = draft_from(found).game
        _log.warning(
            "The game is guessed from the maps. To correct it, draft one with `levelgraph game init`."
        )
    levels: list[Level] = []
    for one in found:
        if isinstance(one, Level):
            levels.append(one)
        elif known:
            levels += levels_of_map(one, known)
    known = known or recognise(levels)
    levels = without_paths(levels, known)
    return Corpus(tuple(levels), game_for(levels, known))


def as_corpus(corpus: CorpusLike) -> Corpus:
    return corpus if isinstance(corpus, Corpus) else load_corpus(corpus)


def gather(levels: CorpusLike | Iterable[Level], game: GameLike | None) -> Corpus:
    """A corpus from one source or from levels. A `Corpus` keeps its own game unless `game` is given."""
    if isinstance(levels, str | os.PathLike):
        return load_corpus(levels, game=game)
    return load_corpus(*levels, game=game or (levels.game if isinstance(levels, Corpus) else None))


def load_level(source: PathLike, game: GameLike | None = None) -> tuple[Level, GameLike | None]:
    """One level, and its game if that was given or had to be guessed to read a map or erase a path."""
    if game is None and is_map(source):
        corpus = load_corpus(source)
        return first_level(corpus.levels), corpus.game
    level = read_level(source, game)
    if game is None and PATH_MARK in str(level):
        # A level of an unknown game can still be copied as it is.
        with contextlib.suppress(InputError):
            found = recognise([level])
            if set("".join(level.rows)) <= {*found.tiles, PATH_MARK}:
                return without_paths([level], found)[0], found
    return level, game


def _implied_game(corpora: list[NamedCorpus]) -> str | None:
    if len({corpus.game for corpus in corpora}) > 1:
        listed = ", ".join(dict.fromkeys(f"{corpus.name} ({corpus.game})" for corpus in corpora))
        fix = "Name corpora of one game, or give --game a game that has all of their tiles."
        raise InputError(f"these corpora belong to different games: {listed}", fix=fix)
    return corpora[0].game if corpora else None
