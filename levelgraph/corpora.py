"""A corpus: levels of one game, gathered from files, folders and corpus names."""

import logging
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from levelgraph.errors import InputError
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

    Without `game`, the game is recognised from the tiles.
    """
    if not sources:
        raise InputError("the corpus is empty", fix="Name at least one file, folder or corpus.")
    levels = [level for source in sources for level in _levels_of(source)]
    return Corpus(tuple(levels), game_for(levels, game))


def as_corpus(corpus: CorpusLike) -> Corpus:
    return corpus if isinstance(corpus, Corpus) else load_corpus(corpus)


def _levels_of(source: PathLike | Level) -> list[Level]:
    if isinstance(source, Level):
        return [source]
    if os.path.isdir(source):  # noqa: PTH112  Unlike Path.is_dir, it never raises.
        return _read_folder(Path(source))
    return [read_level(source)]


def _read_folder(folder: Path) -> list[Level]:
    try:
        entries = sorted(sorted(folder.iterdir()), key=natural_order)
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror})", file=folder, fix="Check the path.") from None
    paths = [path for path in entries if _holds_level(path)]
    if not paths:
        fix = f"Put one {SUFFIX} file in it for each level, or name another folder."
        raise InputError("this folder holds no level", file=folder, fix=fix)
    skipped = sorted(path.name for path in set(entries).difference(paths))
    if skipped:
        more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        _log.warning("%s: skipped what is not a level: %s%s.", folder, ", ".join(skipped[:5]), more)
    return [read_level(path) for path in paths]


def _holds_level(path: Path) -> bool:
    if path.suffix.lower() != SUFFIX or path.name.startswith(".") or not path.is_file():
        return False
    return path.stem.lower() not in ("readme", "license", "licence") and not _is_prose(read_text(path))


def _is_prose(text: str) -> bool:
    """Tell notes and legends from levels. A level with a faulty row is no prose, and must be reported."""
    lines = [line for line in text.split("\n") if line.strip()]
    wordy = sum(bool(re.search(r" (?!(.)\1)[a-z]{3}", line)) for line in lines)
    return 2 * wordy > len(lines) and (len(lines) == 1 or len(set(map(len, lines))) > 1)
