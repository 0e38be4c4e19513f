"""Finding the game: by name, by file, or from the tiles of its levels."""

import contextlib
import logging
import os
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from levelgraph.base.bundled import DATA
from levelgraph.base.documents import Field, read_toml
from levelgraph.base.errors import InputError, require_type, suggest
from levelgraph.base.files import PathLike
from levelgraph.formats.drawn_paths import PATH_MARK, looks_like_path
from levelgraph.formats.game_file import parse_game
from levelgraph.formats.strip_games import map_strips
from levelgraph.model.corpus import game_of
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import TEXT_LAYER

if TYPE_CHECKING:
    import networkx as nx

_log = logging.getLogger(__name__)

GameLike = Game | PathLike


def built_in_names() -> list[str]:
    return sorted(path.stem for path in (DATA / "games").glob("*.toml"))


@cache
def _built_in(name: str) -> Game:
    return parse_game(read_toml(DATA / "games" / f"{name}.toml"))


def load_game(game: GameLike) -> Game:
    """Load a built-in game by its name, or any game from its TOML file.

    Parameters
    ----------
    game : Game, built-in name or TOML file

    Returns
    -------
    Game

    Raises
    ------
    InputError
        If there is no such game, or its file is wrong.

    Examples
    --------
    >>> load_game("icarus").vertical
    True
    """
    if isinstance(game, Game):
        return game
    require_type("the game", game, str | os.PathLike, "Pass a Game, a built-in name or a TOML file.")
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
    """The game that was named, or that the levels remember or show. It knows all of their tiles."""
    game = game_of(levels) if game is None else game
    found = recognise(levels) if game is None else fitted(load_game(game), levels)
    for level in levels:
        found.validate(level)
    return found


def fitted(game: Game, levels: Sequence[Level]) -> Game:
    """The form of a game of places that knows the characters of these levels. Any other game stays as it is.

    A game of text levels takes new characters in. A game of maps becomes its game of strips for text that was
    made of slices.
    """
    if game.roles is None:
        return game
    texts = [level for level in levels if level.map is None]
    if game.characters and len(texts) < len(levels):
        source = next(level.source for level in levels if level.map)
        fix = "Draft a game from the maps with `levelgraph game init`."
        raise InputError(f"this is a map, and {game.name} is a game of text levels", file=source, fix=fix)
    counts = Counter("".join(row for level in texts for row in level.rows))
    played = {char for char in counts if game.roles.of_tile(TEXT_LAYER, char, {})}
    if PATH_MARK in counts.keys() - played and (game.characters or game.maps or looks_like_path(texts)):
        del counts[PATH_MARK]
    new = [char for char, _ in counts.most_common() if char not in (game.characters or game.tiles)]
    if game.characters:
        if idle := [char for char in new if char not in played and char != game.background]:
            _log.warning("The game %s does not know %s, taken for empty space.", game.name, " ".join(idle))
        return changed(game, characters=game.characters + _printable(new)) if new else game
    if game.maps and new:
        with contextlib.suppress(InputError):
            strips = map_strips(game).game
            return strips if counts.keys() <= strips.tiles.keys() else game
    if not game.maps and len(texts) == len(levels) and (new or played):
        return changed(game, characters=_printable([char for char, _ in counts.most_common()]))
    return game


def characters_of(levels: Sequence[Level]) -> str:
    """The printable characters of text levels, the most common first."""
    counts = Counter("".join(row for level in levels for row in level.rows))
    return _printable([char for char, _ in counts.most_common()])


def _printable(characters: Sequence[str]) -> str:
    """The others stay unknown, and are reported at their places."""
    return "".join(filter(str.isprintable, characters))


def changed(game: Game, **entries: Any) -> Game:
    """The game with other entries in its definition."""
    return parse_game(Field({**game.definition, **entries}, ""))


def recognise(levels: Sequence[Level]) -> Game:
    """The built-in game that fits the tiles best, though it may lack some."""
    counts = Counter("".join(row for level in levels for row in level.rows))
    del counts[PATH_MARK]
    games = [game for game in map(_built_in, built_in_names()) if game.recognisable and not game.maps]

    # A stray tile should be reported at its place, so the nearest game is chosen, not only a perfect one.
    def fit(game: Game) -> tuple[int, int]:
        known = sum(count for char, count in counts.items() if char in game.tiles)
        return known, sum(game.breadth_of(level) == game.breadth for level in levels)

    best = max(map(fit, games))
    candidates = [game for game in games if fit(game) == best]
    # A game that only adds tiles to another is not chosen for levels that use none of them.
    candidates = [
        game for game in candidates if not any(other.tiles.keys() < game.tiles.keys() for other in candidates)
    ]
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


def game_of_graph(graph: "nx.Graph[Any]", level: Level, game: GameLike | None, file: PathLike = "") -> Game:
    """The game that was named, or else the built-in one that the graph names. It knows the level's tiles."""
    own = graph.graph.get("game")
    fix = "Name the graph's game, or its file, with --game."
    if game is None and own not in built_in_names():
        raise InputError(f"the graph's game, {own!r}, is not built in", file=file, fix=fix)
    found = load_game(str(own) if game is None else game)
    unknown = sorted(set().union(*level.rows).difference(found.tiles))
    if unknown:
        raise InputError(f"{unknown[0]!r} is not a tile of the game {found.name}", file=file, fix=fix)
    return found
