"""Between a map's cells and a game's tiles."""

import json
import logging
import math
from pathlib import Path

from levelgraph.base.errors import InputError
from levelgraph.formats.editors.files import extensions_like, map_text
from levelgraph.formats.editors.maps import Cells, Map
from levelgraph.model.game import Editor, Game, Role, Stack
from levelgraph.model.level import Level

_log = logging.getLogger(__name__)


def stack_text(stack: Stack) -> str:
    """A cell's content as a TOML table."""
    pairs = (" = ".join(json.dumps(text, ensure_ascii=False) for text in thing) for thing in stack)
    return f"{{ {', '.join(pairs)} }}".replace("\x7f", "\\u007f") if stack else "{}"


def editor_for(game: Game, path: Path) -> Editor:
    if game.editor is None or path.suffix.lower() not in extensions_like(game.editor.extension):
        cause = f"the game {game.name} does not say what its tiles are in a {path.suffix} map"
        raise InputError(cause, file=path, fix="Draft a game from such a map with `levelgraph game init`.")
    return game.editor


def levels_of_map(found: Map, game: Game) -> list[Level]:
    try:
        return _levels(found, found.levels, game)
    except InputError as error:
        if found.earlier is None:
            raise
        try:
            earlier = found.earlier()
            levels = _levels(found, {name: earlier[name] for name in found.levels}, game)
        except InputError:
            raise error from None
    message = "%s: read without templates, rotation, alignment and offsets, as the game was drafted. %s"
    _log.warning(message, found.path, "Draft it again to have them.")
    return levels


def _levels(found: Map, grids: dict[str, Cells], game: Game) -> list[Level]:
    editor = editor_for(game, found.path)
    chars = {stack: char for char, stack in reversed(list(editor.stacks.items()))}
    levels = []
    for name, cells in grids.items():
        source = f"{found.path}#{name}" if name else str(found.path)
        source = found.originals[name].source if name in found.originals else source
        for y, row in enumerate(cells):
            for stack in sorted(set(row).difference(chars), key=row.index):
                rest = tuple(thing for thing in stack if thing not in editor.start)
                if rest and rest not in chars:
                    raise InputError(
                        f"the game {game.name} has no tile for {stack_text(rest)}",
                        file=source,
                        place=f"line {y + 1}, column {row.index(stack) + 1}",
                        fix="Add one under [tiles] and [editor.tiles], or draft the game from this map too.",
                    )
                chars[stack] = chars.get(rest, game.background)
        level = Level(("".join(map(chars.__getitem__, row)) for row in cells), source=source)
        levels.append(_without_walls(level, game) if editor.wall else level)
    return levels


def _without_walls(level: Level, game: Game) -> Level:
    """A room from its first place to stand to its last, since play runs from edge to edge."""
    blocked = game.tiles_with(Role.SOLID, Role.DEADLY, Role.VOID)
    floors = game.platform_tiles - game.tiles_with(Role.DEADLY) | game.tiles_with(Role.CLIMBABLE)
    places = [
        (x, y)
        for y in range(level.height - 1)
        for x, (tile, below) in enumerate(zip(level.rows[y], level.rows[y + 1], strict=True))
        if below in floors and tile not in blocked
    ]
    if not places:
        return level
    xs, ys = zip(*places, strict=True)
    if game.vertical:
        return Level(level.rows[min(ys) :], source=level.source, first_line=min(ys) + 1)
    rows = (row[min(xs) : max(xs) + 1] for row in level.rows)
    return Level(rows, source=level.source, first_column=min(xs) + 1)


def map_of_level(level: Level, game: Game, path: Path) -> str:
    """The text of a map at `path` that holds a level."""
    editor = editor_for(game, path)
    game.validate(level)
    if missing := sorted(set("".join(level.rows) + (editor.wall or "")).difference(editor.stacks)):
        cause = f"the game {game.name} does not say what {missing[0]!r} is in a map"
        raise InputError(cause, file=path, fix="Add it under [editor.tiles].")
    cells: Cells = [[editor.stacks[char] for char in row] for row in level.rows]
    if editor.start and game.movement and game.course:
        _place_start(cells, level, game, editor.start)
    if editor.wall:
        wall = editor.stacks[editor.wall]
        cells = [[wall] * level.width, *cells] if game.vertical else [[wall, *row, wall] for row in cells]
    return map_text(cells, editor, path)


def _place_start(cells: Cells, level: Level, game: Game, marker: Stack) -> None:
    """Put the marker where play starts, or at the nearest place to stand where it displaces nothing."""
    from levelgraph.play.strips.terrain import Terrain

    terrain = Terrain(level, game)
    if (start := terrain.start) is None:
        return
    places = terrain.positions((terrain.reach([start]) & terrain.standing).ravel().nonzero()[0])
    free = [(x, y) for x, y in places if dict(marker).keys().isdisjoint(dict(cells[y][x]))]
    x, y = min(free, key=lambda place: math.dist(place, start), default=start)
    cells[y][x] = tuple((dict(cells[y][x]) | dict(marker)).items())
