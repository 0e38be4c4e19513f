"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import contextlib
import logging
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from levelgraph import limits
from levelgraph.catalogue import NamedCorpus
from levelgraph.drawing import notebook
from levelgraph.errors import InputError
from levelgraph.files import PathLike
from levelgraph.formats import levels as level_formats
from levelgraph.formats.drawn_paths import PATH_MARK, without_paths
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.levels import first_level, level_of
from levelgraph.formats.place_tiles import sketch_of
from levelgraph.formats.strip_games import file_of, files_of, map_entries
from levelgraph.game import Game, Role
from levelgraph.games import GameLike, changed, fitted, game_for, load_game, recognise
from levelgraph.level import Level
from levelgraph.model.maps import Map, text_map
from levelgraph.reading import reading_files
from levelgraph.sources import corpus_named, find_sources, with_maps, with_stacks
from levelgraph.strips import sliced_maps, strips_of
from levelgraph.unmatched import report, unmatched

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

    @cached_property
    def _strips(self) -> "Corpus":
        return Corpus(*strips_of(self.levels, self.game))

    def aligned(self) -> "Corpus":
        """The same levels with one breadth: smaller ones get background away from the floor.

        The walls of closed rooms are made thicker instead, or the player could walk on their roofs.
        Places are first made into strips, as by `as_strips`.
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

    In a game of places, a level that was read from a map has it as its `map`, and its rows are a sketch.

    >>> corpus = load_corpus("meadows")
    >>> len(corpus), corpus.game.name
    (10, 'mario')
    """
    return _load(sources, game, encoding, fit_rows, may_be_sliced=True)


def _load(
    sources: Sequence[PathLike | Level],
    game: GameLike | None,
    encoding: str | None = None,
    fit_rows: bool = False,
    *,
    may_be_sliced: bool = False,
) -> Corpus:
    named = list(filter(None, map(corpus_named, sources)))
    if game is None:
        game = _implied_game(named)
    with reading_files(encoding=encoding, fit_rows=fit_rows):
        known = None if game is None else load_game(game)
        found = find_sources(sources, known)
        if known is None and any(isinstance(one, Path) or one.map for one in found):
            return _with_guessed_game(found)
        if known is not None:
            known = fitted(known, [one for one in found if isinstance(one, Level)])
        if known is not None and known.roles is not None:
            if may_be_sliced and (sliced := sliced_maps(found, known)):
                return Corpus(*sliced)
            return _places(found, known, is_quiet=all(isinstance(one, Level) for one in sources))
        levels: list[Level] = []
        for one in with_stacks(found):
            if isinstance(one, Level):
                levels.append(one)
            elif known:
                levels += levels_of_map(one, known)
    known = known or recognise(levels)
    levels = without_paths(levels, known)
    return Corpus(tuple(levels), game_for(levels, known))


def _with_guessed_game(found: Sequence[Level | Path]) -> Corpus:
    from levelgraph.drafting.draft import guess_game

    game, levels = guess_game(found)
    _log.warning("The game is guessed from the maps. To correct it, draft one with `levelgraph game init`.")
    return Corpus(tuple(levels), game)


def _places(found: Sequence[Level | Path], game: Game, *, is_quiet: bool) -> Corpus:
    assert game.roles
    read = [level_of(one, game.roles) if isinstance(one, Map) else one for one in with_maps(found)]
    levels = without_paths(read, game)
    game = game_for(levels, game)
    maps = [level.map for level in levels if level.map]
    sources = [one.source for one in maps]
    if not is_quiet and game.roles and (maps or game.characters):
        # A part of a game's maps need not use every selector.
        is_whole = {file_of(one) for one in sources} == set(files_of(game)) and len(maps) > 1
        seen = maps or [text_map(level.rows, source=level.source) for level in levels]
        spare = unmatched(seen, game.roles)
        if (game.maps and not is_whole) or len(seen) == 1:
            fix = "Add it there, or correct the game file."
            spare = [one._replace(fix=fix) for one in spare if one.is_vital]
        report(spare)
    if any(sources) and not game.maps:
        game = changed(game, maps=map_entries(sources))
    return Corpus(tuple(levels), game)


def as_strips(corpus: Corpus) -> Corpus:
    """A corpus of places as strips that run from edge to edge, for the generators that work on slices.

    Its game has one tile for each stack of layers, and writes maps. A corpus of strips stays as it is.
    """
    return corpus if corpus.game.roles is None else corpus._strips


def as_corpus(corpus: CorpusLike, *, places: bool = False) -> Corpus:
    """A corpus from one source. Places are made into strips, unless `places` says that they are welcome."""
    loaded = corpus if isinstance(corpus, Corpus) else load_corpus(corpus)
    return loaded if places else as_strips(loaded)


def gather(levels: CorpusLike | Iterable[Level], game: GameLike | None) -> Corpus:
    """A corpus to measure, from one source or from levels. A `Corpus` keeps its game unless `game` is given.

    Places stay sketches, so that all sets of one game have the same tiles, whatever their art.
    """
    game = game or (levels.game if isinstance(levels, Corpus) else None)
    known = None if game is None else load_game(game)
    found = _load([levels] if isinstance(levels, str | os.PathLike) else list(levels), known)
    if known is not None and known.roles is not None and found.game.roles is None:
        found = Corpus(tuple(sketch_of(level, found.game) for level in found), known)
    if found.game.roles is None:
        return found
    return Corpus(found.levels, replace(found.game, is_measured=True))


def read_level(
    path: PathLike, game: GameLike | None = None, *, encoding: str | None = None, fit_rows: bool = False
) -> Level:
    """Read a level, without the title, comments and blanks around it.

    For an editor's map the `game` says what its cells are, and without one they are guessed. With a game, a
    path drawn into a text level is erased. `encoding` is for files that are not Unicode, and `fit_rows` pads
    or trims uneven rows.
    """
    if game is None and is_map(path):
        return first_level(load_corpus(path, encoding=encoding).levels)
    return level_formats.read_level(path, game, encoding=encoding, fit_rows=fit_rows)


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
