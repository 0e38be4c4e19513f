"""Level files: plain text with one line for each row of tiles, or an editor's map."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from levelgraph.base.documents import read_json
from levelgraph.base.errors import InputError, require_type
from levelgraph.base.file_options import reading_files
from levelgraph.base.files import PathLike, write_files
from levelgraph.base.projects import forcing
from levelgraph.formats.drawn_paths import without_paths
from levelgraph.formats.editors.files import extensions_like, is_map, read_map
from levelgraph.formats.editors.translation import levels_of_map, map_of_level
from levelgraph.formats.extensions import MAPS
from levelgraph.formats.game_finding import GameLike, fitted, load_game
from levelgraph.formats.level_text import read_text_level
from levelgraph.formats.map_files import map_files, read_maps, without_exports
from levelgraph.formats.place_tiles import SKETCH_TILES, START
from levelgraph.formats.strip_games import map_strips
from levelgraph.model.corpus import game_of
from levelgraph.model.game import Game
from levelgraph.model.level import Level
from levelgraph.model.maps import Map
from levelgraph.model.places import place_of
from levelgraph.model.roles import Roles

_log = logging.getLogger(__name__)

PLANS = "plans"
"""The folder, beside new maps, that has their plans."""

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
            known = _game_of_map(game, path)
            if known.roles is None:
                return first_level(levels_of_map(read_map(path), known))
            level = first_level([level_of(found, known.roles) for found in read_maps(path)])
            fitted(known, [level])
            return level
        if game is None:
            return read_as_text(path, None)
        known = load_game(game)
        level = read_as_text(path, known)
    return without_paths([level], fitted(known, [level]))[0]


def level_of(found: Map, roles: Roles) -> Level:
    """A map as a level of a game of places. Its rows are a sketch."""
    return Level(place_of(found, roles).sketch(), source=found.source, map=found)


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
    has_legend = game is not None and (game.roles is None or game.characters)
    return read_text_level(path, game if has_legend else None)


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
    if game.roles is None or game.characters:
        return (SUFFIX, *(extensions_like(game.editor.extension) if game.editor else ()))
    known = [suffix for path in game.maps if (suffix := Path(path).suffix.lower()) in MAPS]
    return (SUFFIX, *(extensions_like(known[0]) if known else MAPS))


def write_level(level: Level, path: PathLike, game: GameLike | None = None, *, force: bool = False) -> None:
    """Write a level as UTF-8 text or, if the name ends as a map's does, as a map of the game's editor.

    Parameters
    ----------
    level : Level
        One that has a `map` is written as that map, and needs no game. As text it is only a sketch.
    path : path
    game : Game, built-in name or TOML file, optional
        It says how tiles become a map's cells.
    force : bool
        Replace an LDtk project even by one that lacks its levels.

    Raises
    ------
    InputError
        If the file cannot be written, or a map is asked for and the game has no editor.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> write_level(Level(["-o", "XX"]), folder / "coin.txt")
    >>> (folder / "coin.txt").read_text().split()
    ['-o', 'XX']
    >>> scratch.cleanup()
    """
    require_type("the level", level, Level, "Make one with `Level(rows)`.")
    if Path(path).suffix.lower() in MAPS:
        rules = None if level.map else _game_of_map(game or game_of([level]), path)
        with forcing(force):
            write_files(_as_map(level, Path(path), rules))
        return
    write_files({Path(path): f"{level}\n"})
    if level.map:
        _log.warning("%s is only a sketch: it has the map's terrain, and none of its art or fields.", path)


def _as_map(level: Level, path: Path, game: Game | None) -> Mapping[Path, str | bytes]:
    if level.map:
        return map_files([level.map if level.map.source else replace(level.map, name=path.stem)], path)
    assert game
    if game.roles is None or game.characters:
        return {path: map_of_level(level, game, path)}
    strips = map_strips(game).game
    if strips.editor and SKETCH_TILES.keys() >= set("".join(level.rows)):
        # A sketch has its own walls and its own start.
        own = strips.editor
        start = tuple(sorted((dict(own.stacks[START]) | dict(own.start)).items()))
        strips = replace(
            strips, editor=replace(own, wall=None, start=(), stacks={**own.stacks, START: start})
        )
        _log.warning("%s shows each letter of the sketch as the most common cell of its role.", path)
    return {path: map_of_level(level, strips, path)}


def level_files(
    levels: Sequence[Level], folder: PathLike, game: Game | None = None
) -> dict[Path, str | bytes]:
    """The numbered files that hold `levels` in `folder`, ready for `write_files`. The texts come first."""
    paths = [Path(folder, name + SUFFIX) for name in _names(len(levels))]
    files: dict[Path, str | bytes] = {path: f"{level}\n" for path, level in zip(paths, levels, strict=True)}
    others = set(Path(folder).glob(f"*{SUFFIX}")).difference(files)
    if others:
        _log.warning("%s also holds %d other %s file(s), which stay.", folder, len(others), SUFFIX)
    for path, level in zip(paths, levels, strict=True):
        if (extension := _extension(level, game)) != SUFFIX:
            level = replace(level, map=without_exports(level.map)) if level.map else level
            files |= _as_map(level, path.with_suffix(extension), game)
    return files


def plan_files(levels: Sequence[Level], folder: PathLike) -> dict[Path, str | bytes]:
    """The plans of those levels that have one, named as by `level_files`."""
    plans = {name: level.plan for name, level in zip(_names(len(levels)), levels, strict=True) if level.plan}
    if not plans:
        return {}
    from levelgraph.formats.graphs import node_link_json  # Text levels are written sooner without it.

    return {Path(folder, PLANS, f"{name}.json"): node_link_json(plan) for name, plan in plans.items()}


def _names(count: int) -> list[str]:
    return [f"level-{number:0{max(3, len(str(count)))}}" for number in range(1, count + 1)]


def _extension(level: Level, game: Game | None) -> str:
    if level.map:
        return level.map.extension
    if game and game.editor:
        return game.editor.extension
    return Path(game.maps[0]).suffix.lower() if game and game.maps else SUFFIX


def write_levels(
    levels: Sequence[Level], folder: PathLike, game: GameLike | None = None, *, force: bool = False
) -> list[Path]:
    """Write `level-001.txt`, `level-002.txt`... into a folder, all or none.

    Parameters
    ----------
    levels : list of Level
    folder : path
    game : Game, built-in name or TOML file, optional
        A level that has a `map`, or whose game is one of an editor's maps, is also written as a map of the
        same name.
    force : bool
        As for `write_level`.

    Returns
    -------
    list of Path
        The files, with the maps last. Plans are written to `folder/plans`, and are not listed.

    Raises
    ------
    InputError
        If they cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> [path.name for path in write_levels([Level(["XX"]), Level(["X-"])], folder)]
    ['level-001.txt', 'level-002.txt']
    >>> scratch.cleanup()
    """
    require_type("the list of levels", levels, Iterable, "Pass a list, or use `write_level`.")
    files = level_files(levels, folder, None if game is None else load_game(game))
    with forcing(force):
        write_files(files | plan_files(levels, folder))
    return list(files)
