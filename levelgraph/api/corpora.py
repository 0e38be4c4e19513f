"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import contextlib
import logging
import os
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.base.file_options import reading_files
from levelgraph.base.files import PathLike
from levelgraph.formats import levels as level_formats
from levelgraph.formats.drawn_paths import PATH_MARK, without_paths
from levelgraph.formats.editors.files import is_map
from levelgraph.formats.editors.translation import levels_of_map
from levelgraph.formats.game_finding import GameLike, changed, fitted, game_for, load_game, recognise
from levelgraph.formats.levels import first_level, level_of
from levelgraph.formats.strip_games import file_of, files_of, map_entries
from levelgraph.model.corpus import Corpus, game_of
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map, text_map
from levelgraph.sources.catalogue import NamedCorpus
from levelgraph.sources.finding import corpus_named, find_sources, with_maps, with_stacks
from levelgraph.sources.strips import sliced_maps
from levelgraph.sources.unmatched import report, unmatched

_log = logging.getLogger(__name__)


def load_corpus(
    *sources: PathLike | Level | Iterable[PathLike | Level],
    game: GameLike | None = None,
    encoding: str | None = None,
    fit_rows: bool = False,
) -> Corpus:
    """Gather levels from any mix of files, folders, corpus names and `Level` objects.

    Parameters
    ----------
    *sources : path, corpus name, Level, or list of them
        A path that exists wins over a name. Nothing is downloaded: see `fetch_corpus`.
    game : Game, built-in name or TOML file, optional
        By default a name gives its own game, and so do levels that came from a corpus. Otherwise the game is
        recognised from the tiles, or guessed from an editor's maps.
    encoding, fit_rows
        As for `read_level`.

    Returns
    -------
    Corpus
        In a game of places, a level that was read from a map has it as its `map`, and its rows are a sketch.

    Raises
    ------
    InputError
        If a source is missing or damaged, holds no level, or has a tile that the game lacks.

    Examples
    --------
    >>> corpus = load_corpus("meadows")
    >>> len(corpus), corpus.game.name
    (10, 'mario')
    """
    lists = ([one] if isinstance(one, str) or not isinstance(one, Iterable) else one for one in sources)
    flat = list(chain.from_iterable(lists))
    for one in flat:
        if not isinstance(one, Level | str | os.PathLike):
            fix = "Pass files, folders, corpus names or `Level`s."
            raise InputError(f"a value of the type {type(one).__name__} is no source of levels", fix=fix)
    return loaded(flat, game, encoding, fit_rows, may_be_sliced=True)


def loaded(
    sources: Sequence[PathLike | Level],
    game: GameLike | None,
    encoding: str | None = None,
    fit_rows: bool = False,
    *,
    may_be_sliced: bool = False,
) -> Corpus:
    named = list(filter(None, map(corpus_named, sources)))
    if game is None:
        game = _implied_game(named) or game_of(one for one in sources if isinstance(one, Level))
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


def read_level(
    path: PathLike, game: GameLike | None = None, *, encoding: str | None = None, fit_rows: bool = False
) -> Level:
    """Read a level, without the title, comments and blanks around it.

    Parameters
    ----------
    path : path
        A text level, or a map of Tiled, LDtk or CSV.
    game : Game, built-in name or TOML file, optional
        It says what a map's cells are, and without one they are guessed. With a game, a path drawn into a
        text level is erased.
    encoding : str, optional
        For files that are not Unicode.
    fit_rows : bool
        Pad or trim uneven rows.

    Returns
    -------
    Level

    Raises
    ------
    InputError
        If the file is missing or damaged, or its rows are uneven.

    Notes
    -----
    UTF-8, UTF-16 and UTF-32 with a byte-order mark are read. Any other file is tried in the code pages of
    Windows, DOS and East Asia, and is read if all those that give tiles of the game give the same rows. A
    letter and an accent that is stored apart from it are one tile, if Unicode has one character for them.

    A line above the level is skipped if it has characters that are no tiles. If it is about as long as the
    rows, at least half of it must be such, or it may be a row with a slip in it. Rules such as `=====` go
    with the title that they frame. With no game, the tiles are those of the rows below.

    The space is a tile if the game declares it or, with no game, if one stands before another tile. If an
    editor has stripped trailing spaces, empty lines above the level are sky: as many as make up the game's
    `breadth`, or else all of them unless the top row is a closed roof. Empty rows below the lowest tile, and
    empty columns right of the last, cannot be restored.

    With `fit_rows`, a short row that ends in two equal tiles goes on with that tile. Others get background.

    Examples
    --------
    >>> from levelgraph import corpus_files
    >>> read_level(corpus_files("meadows")[0]).height
    14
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
