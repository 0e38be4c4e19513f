"""Level files: plain text with one line for each row of tiles, or an editor's map."""

import logging
from collections.abc import Sequence
from pathlib import Path

from levelgraph.documents import read_json
from levelgraph.errors import InputError
from levelgraph.files import PathLike, write_file, write_files
from levelgraph.formats.drawn_paths import without_paths
from levelgraph.formats.editors.files import extensions_like, is_map, read_map
from levelgraph.formats.editors.translation import levels_of_map, map_of_level
from levelgraph.formats.extensions import MAPS
from levelgraph.formats.level_text import read_text_level
from levelgraph.game import Game
from levelgraph.games import GameLike, load_game
from levelgraph.level import Level
from levelgraph.reading import reading_files

_log = logging.getLogger(__name__)

SUFFIX = ".txt"


def read_level(
    path: PathLike, game: GameLike | None = None, *, encoding: str | None = None, fit_rows: bool = False
) -> Level:
    """Read a level, without the title, comments and blanks around it.

    An editor's map needs the `game` that says what its cells are. With a game, a path drawn into a text
    level is erased. `encoding` is for files that are not Unicode, and `fit_rows` pads or trims uneven rows.
    """
    with reading_files(encoding=encoding, fit_rows=fit_rows):
        if is_map(path):
            return first_level(levels_of_map(read_map(path), _game_of_map(game, path)))
        known = None if game is None else load_game(game)
        level = read_as_text(path, known)
    return level if known is None else without_paths([level], known)[0]


def read_as_text(path: PathLike, game: Game | None) -> Level:
    """Read a file that is no map. A drawn path stays in it."""
    if Path(path).suffix.lower() == ".ldtkl":
        raise InputError(
            "this is one part of an LDtk project", file=path, fix="Name the project's .ldtk file."
        )
    if Path(path).suffix.lower() in (".json", ".tsj", ".tsx"):
        if Path(path).suffix.lower() == ".json":
            read_json(path)
        fix = "Name a text level or an editor's map. `levelgraph convert` makes a level from its graph."
        raise InputError("this is not a level or a Tiled map", file=path, fix=fix)
    return read_text_level(path, game)


def first_level(levels: Sequence[Level]) -> Level:
    """One level of a project, with a notice of how to choose another."""
    if len(levels) > 1:
        message = "Using the first of %d levels, %s. Name another in the same way."
        _log.warning(message, len(levels), levels[0].source)
    return levels[0]


def _game_of_map(game: GameLike | None, path: PathLike) -> Game:
    if game is None:
        fix = "Name one that `levelgraph game init` drafted from such a map."
        raise InputError("an editor's map needs a game", file=path, fix=fix)
    return load_game(game)


def level_extensions(game: Game) -> tuple[str, ...]:
    """The extensions under which a game's levels can be written."""
    return (SUFFIX, *(extensions_like(game.editor.extension) if game.editor else ()))


def write_level(level: Level, path: PathLike, game: GameLike | None = None) -> None:
    """Write a level as UTF-8 text or, if the name ends as a map's does, as a map of the game's editor."""
    if Path(path).suffix.lower() in MAPS:
        write_file(path, map_of_level(level, _game_of_map(game, path), Path(path)))
    else:
        write_file(path, f"{level}\n")


def level_files(levels: Sequence[Level], folder: PathLike, game: Game | None = None) -> dict[Path, str]:
    """The numbered files that hold `levels` in `folder`, ready for `write_files`."""
    digits = max(3, len(str(len(levels))))
    files = {
        Path(folder, f"level-{number:0{digits}}{SUFFIX}"): f"{level}\n"
        for number, level in enumerate(levels, start=1)
    }
    others = set(Path(folder).glob(f"*{SUFFIX}")).difference(files)
    if others:
        _log.warning("%s also holds %d other %s file(s), which stay.", folder, len(others), SUFFIX)
    if game and game.editor:
        paths = [path.with_suffix(game.editor.extension) for path in files]
        files |= {path: map_of_level(level, game, path) for path, level in zip(paths, levels, strict=True)}
    return files


def write_levels(levels: Sequence[Level], folder: PathLike, game: GameLike | None = None) -> list[Path]:
    """Write `level-001.txt`, `level-002.txt`... into a folder, all or none, and return their paths.

    If the `game` has an editor, each level is also written as a map of the same name. Those paths come last.
    """
    files = level_files(levels, folder, None if game is None else load_game(game))
    write_files(files)
    return list(files)
