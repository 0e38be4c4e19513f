"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import logging
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from levelgraph.catalogue import NamedCorpus, corpus_files, corpus_names, named_corpus
from levelgraph.errors import InputError, suggest
from levelgraph.files import PathLike, natural_order, read_text
from levelgraph.formats.levels import SUFFIX, read_level
from levelgraph.game import Game
from levelgraph.games import GameLike, game_for
from levelgraph.level import Level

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

    def aligned(self) -> "Corpus":
        """The same levels with one breadth: smaller ones get background away from the floor."""
        game = self.game
        breadths = sorted({game.breadth_of(level) for level in self})
        if len(breadths) == 1:
            return self
        _log.warning(
            "The levels are %d to %d tiles across. The smaller ones are padded with background.",
            breadths[0],
            breadths[-1],
        )

        def pad(level: Level) -> Level:
            padded = game.join(tiles.ljust(breadths[-1], game.background) for tiles in game.slices(level))
            first_line = level.first_line - (padded.height - level.height)
            return Level(padded.rows, source=level.source, first_line=first_line)

        return Corpus(tuple(map(pad, self)), game)


CorpusLike = Corpus | PathLike


def load_corpus(*sources: PathLike | Level, game: GameLike | None = None) -> Corpus:
    """Gather levels from any mix of files, folders, corpus names and `Level` objects.

    A path that exists wins over a name. Without `game`, a name gives its own game; if there is no
    name, the game is recognised from the tiles. Nothing is downloaded: see `fetch_corpus`.

    >>> corpus = load_corpus("meadows")
    >>> len(corpus), corpus.game.name
    (10, 'mario')
    """
    if not sources:
        raise InputError("the corpus is empty", fix="Name at least one file, folder or corpus.")
    resolved = [source if isinstance(source, Level) else _resolve(source) for source in sources]
    if game is None:
        game = _implied_game([source for source in resolved if isinstance(source, NamedCorpus)])
    levels = [level for source in resolved for level in _levels_of(source)]
    return Corpus(tuple(levels), game_for(levels, game))


def as_corpus(corpus: CorpusLike) -> Corpus:
    return corpus if isinstance(corpus, Corpus) else load_corpus(corpus)


def _resolve(source: PathLike) -> PathLike | NamedCorpus:
    """The corpus that a word names, or else the path as it came."""
    word = os.fspath(source)
    if os.path.lexists(word):
        return source
    if word in corpus_names():
        corpus = named_corpus(word)
        if corpus.game is None:
            fix = "Name a corpus that has a game in `levelgraph corpus list`."
            raise InputError(f"the corpus {word} holds graphs, not tile levels", fix=fix)
        return corpus
    if re.fullmatch(r"[\w-]*", word):
        raise InputError(
            f"there is no file, folder or corpus named {word!r}", fix=suggest(word, corpus_names())
        )
    return source


def _implied_game(corpora: list[NamedCorpus]) -> str | None:
    if len({corpus.game for corpus in corpora}) > 1:
        listed = ", ".join(dict.fromkeys(f"{corpus.name} ({corpus.game})" for corpus in corpora))
        fix = "Name corpora of one game, or give --game a game that has all of their tiles."
        raise InputError(f"these corpora belong to different games: {listed}", fix=fix)
    return corpora[0].game if corpora else None


def _levels_of(source: PathLike | Level | NamedCorpus) -> list[Level]:
    if isinstance(source, Level):
        return [source]
    if isinstance(source, NamedCorpus):
        return [read_level(path) for path in corpus_files(source.name)]
    if os.path.isdir(source):  # noqa: PTH112  Unlike Path.is_dir, it never raises.
        return _read_folder(Path(source))
    return [read_level(source)]


def _read_folder(folder: Path) -> list[Level]:
    try:
        entries = sorted(sorted(folder.iterdir()), key=natural_order)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=folder, fix="Check the path.") from None
    paths = [path for path in entries if holds_level(path)]
    if not paths:
        fix = f"Put one {SUFFIX} file in it for each level, or name another folder."
        raise InputError("this folder holds no level", file=folder, fix=fix)
    skipped = sorted(path.name for path in set(entries).difference(paths))
    if skipped:
        more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        _log.warning("%s: skipped what is not a level: %s%s.", folder, ", ".join(skipped[:5]), more)
    return [read_level(path) for path in paths]


def holds_level(path: Path) -> bool:
    if path.suffix.lower() != SUFFIX or path.name.startswith(".") or not path.is_file():
        return False
    return path.stem.lower() not in ("readme", "license", "licence") and not _is_prose(read_text(path))


def _is_prose(text: str) -> bool:
    """Tell notes and legends from levels. A level with a faulty row is no prose, and must be reported."""
    lines = [line for line in text.split("\n") if line.strip()]
    wordy = sum(bool(re.search(r" (?!(.)\1)[a-z]{3}", line)) for line in lines)
    return 2 * wordy > len(lines) and (len(lines) == 1 or len(set(map(len, lines))) > 1)
