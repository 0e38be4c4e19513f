"""The one place that turns paths, names, lists and arrays into levels and corpora."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from levelgraph.api.corpora import load_corpus, load_level, loaded
from levelgraph.base.errors import InputError
from levelgraph.base.files import PathLike
from levelgraph.formats.game_finding import GameLike, game_for, load_game
from levelgraph.formats.place_tiles import sketch_of
from levelgraph.model.corpus import Corpus, as_strips
from levelgraph.model.game import Game
from levelgraph.model.level import Level

LevelLike = Level | PathLike | Sequence[str] | NDArray[Any]
CorpusLike = Corpus | Level | PathLike | Iterable[Level | PathLike | NDArray[Any]]


def as_level(level: LevelLike, game: GameLike | None) -> tuple[Level, Game]:
    """One level, and a game that knows all of its tiles."""
    if isinstance(level, str | os.PathLike):
        level, game = load_level(level, game)
    elif not isinstance(level, Level):
        level = Level(level)
    return level, game_for([level], game)


def as_corpus(corpus: CorpusLike, *, places: bool = False) -> Corpus:
    """A corpus to learn from. Places are made into strips, unless `places` says that they are welcome."""
    found = corpus if isinstance(corpus, Corpus) else load_corpus(*_sources(corpus))
    return found if places else as_strips(found)


def gather(levels: CorpusLike, game: GameLike | None) -> Corpus:
    """A corpus to measure. A `Corpus` keeps its game unless `game` is given.

    Places stay sketches, so that all sets of one game have the same tiles, whatever their art.
    """
    game = game or (levels.game if isinstance(levels, Corpus) else None)
    known = None if game is None else load_game(game)
    found = loaded(_sources(levels), known)
    if known is not None and known.roles is not None and found.game.roles is None:
        found = Corpus(tuple(sketch_of(level, found.game) for level in found), known)
    if found.game.roles is None:
        return found
    return Corpus(found.levels, replace(found.game, is_measured=True))


def _sources(given: CorpusLike) -> list[Level | PathLike]:
    if isinstance(given, Level | str | os.PathLike):
        return [given]
    if isinstance(given, np.ndarray) and given.ndim == 2:
        return [Level(given)]
    if not isinstance(given, Iterable):
        fix = "Pass a Corpus, a folder, a corpus name, or a list of levels."
        raise InputError(f"a value of the type {type(given).__name__} is no corpus", fix=fix)
    return [one if isinstance(one, Level | str | os.PathLike) else Level(one) for one in given]
