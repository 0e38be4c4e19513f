"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass

from levelgraph.catalogue import NamedCorpus
from levelgraph.drawing import notebook
from levelgraph.errors import InputError
from levelgraph.files import PathLike
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.editors.maps import Map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.levels import first_level, read_level
from levelgraph.game import Game, Role
from levelgraph.games import GameLike, game_for, load_game
from levelgraph.level import Level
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
        walls = game.platform_tiles if game.has_rooms else frozenset()
        _log.warning(
            "The levels are %d to %d tiles across. The smaller ones are padded with %s.",
            breadths[0],
            breadths[-1],
            "more of their walls" if walls else "background",
        )
        lasting = walls and walls | game.tiles_with(Role.CLIMBABLE)

        def pad(level: Level) -> Level:
            padded = game.join(
                tiles.ljust(breadths[-1], tiles[-1] if tiles[-1] in lasting else game.background)
                for tiles in game.slices(level)
            )
            first_line = level.first_line - (padded.height - level.height)
            return Level(
                padded.rows, source=level.source, first_line=first_line, first_column=level.first_column
            )

        return Corpus(tuple(map(pad, self)), game)


CorpusLike = Corpus | PathLike


def load_corpus(*sources: PathLike | Level, game: GameLike | None = None) -> Corpus:
    """Gather levels from any mix of files, folders, corpus names and `Level` objects.

    A path that exists wins over a name. Without `game`, a name gives its own game; if there is no
    name, the game is recognised from the tiles, or guessed from an editor's maps. Nothing is
    downloaded: see `fetch_corpus`.

    >>> corpus = load_corpus("meadows")
    >>> len(corpus), corpus.game.name
    (10, 'mario')
    """
    named = list(filter(None, map(corpus_named, sources)))
    if game is None:
        game = _implied_game(named)
    known = None if game is None else load_game(game)
    found = read_sources(sources, prefer_text=known is not None and known.editor is None)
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
    return Corpus(tuple(levels), game_for(levels, known))


def as_corpus(corpus: CorpusLike) -> Corpus:
    return corpus if isinstance(corpus, Corpus) else load_corpus(corpus)


def load_level(source: PathLike, game: GameLike | None = None) -> tuple[Level, GameLike | None]:
    """One level, and its game if that was given or had to be guessed to read a map."""
    if game is None and is_map(source):
        corpus = load_corpus(source)
        return first_level(corpus.levels), corpus.game
    return read_level(source, game), game


def _implied_game(corpora: list[NamedCorpus]) -> str | None:
    if len({corpus.game for corpus in corpora}) > 1:
        listed = ", ".join(dict.fromkeys(f"{corpus.name} ({corpus.game})" for corpus in corpora))
        fix = "Name corpora of one game, or give --game a game that has all of their tiles."
        raise InputError(f"these corpora belong to different games: {listed}", fix=fix)
    return corpora[0].game if corpora else None
