"""Finding the game: by name, by file, or from the tiles of its levels."""

import os
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from levelgraph.bundled import DATA
from levelgraph.documents import Field, read_toml
from levelgraph.errors import InputError, suggest
from levelgraph.files import PathLike
from levelgraph.formats.drawn_paths import PATH_MARK
from levelgraph.formats.game_file import parse_game
from levelgraph.game import Game
from levelgraph.level import Level

GameLike = Game | PathLike


def built_in_names() -> list[str]:
    return sorted(path.stem for path in (DATA / "games").glob("*.toml"))


@cache
def _built_in(name: str) -> Game:
    return parse_game(read_toml(DATA / "games" / f"{name}.toml"))


def load_game(game: GameLike) -> Game:
    """Load a built-in game by its name, or any game from its TOML file.

    >>> load_game("icarus").vertical
    True
    """
    if isinstance(game, Game):
        return game
    if isinstance(game, str) and game in built_in_names():
        return _built_in(game)
    if Path(game).suffix or os.path.lexists(game):
        root = read_toml(game)
        tiles = root.value.get("tiles")
        # An accent that is stored apart from its letter makes a tile two characters long.
        if isinstance(tiles, dict) and any(len(char) > 1 for char in tiles):
            root = Field(
                {key: item if key == "editor" else _composed(item) for key, item in root.value.items()},
                root.file,
            )
        return parse_game(root)
    raise InputError(f"there is no game named {str(game)!r}", fix=suggest(str(game), built_in_names()))


def _composed(value: Any) -> Any:
    if isinstance(value, dict):
        return {_composed(key): _composed(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_composed, value))
    return unicodedata.normalize("NFC", value) if isinstance(value, str) else value


def game_for(levels: Sequence[Level], game: GameLike | None) -> Game:
    """The game that was named, or else the one that the tiles show. It knows all of the levels' tiles."""
    found = recognise(levels) if game is None else load_game(game)
    for level in levels:
        found.validate(level)
    return found


def recognise(levels: Sequence[Level]) -> Game:
    """The built-in game that fits the tiles best, though it may lack some."""
    counts = Counter("".join(row for level in levels for row in level.rows))
    del counts[PATH_MARK]
    games = [game for game in map(_built_in, built_in_names()) if game.recognisable]

    # A stray tile should be reported at its place, so the nearest game is chosen, not only a perfect one.
    def fit(game: Game) -> tuple[int, int]:
        known = sum(count for char, count in counts.items() if char in game.tiles)
        return known, sum(game.breadth_of(level) == game.breadth for level in levels)

    best = max(map(fit, games))
    candidates = [game for game in games if fit(game) == best]
    if len(candidates) == 1:
        return candidates[0]
    if best[0] < counts.total():
        cause = f"no built-in game has all of the tiles {' '.join(sorted(counts)[:40])}"
        fix = (
            "Declare them under [tiles] in a game file, and pass that with --game. "
            "`levelgraph game init` drafts one."
        )
    else:
        cause = f"these tiles fit several games: {', '.join(game.name for game in candidates)}"
        fix = "Choose one with --game."
    raise InputError(cause, file=levels[0].source, fix=fix)
