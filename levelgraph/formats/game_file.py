"""Game definitions: from a TOML table, or from the copy in a saved model, to a `Game`."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from levelgraph.base import limits
from levelgraph.base.documents import Field
from levelgraph.base.files import PathLike, write_file
from levelgraph.formats.editors.maps import relative_path
from levelgraph.formats.editors.section import parse_editor
from levelgraph.formats.place_tiles import row_roles, strip_table
from levelgraph.formats.role_file import PAIRING_KEYS, ROLE_KEYS, parse_roles
from levelgraph.model.game import (
    DIRECTIONS,
    Adornment,
    Agent,
    Course,
    Dungeon,
    Game,
    Movement,
    Offset,
    Role,
    SearchSettings,
    Tile,
)

FORMAT = "levelgraph-game"
VERSION = 1
"""That of a game of strips, which lists its tiles."""
PLACES_VERSION = 2
"""That of a game of places, which states roles."""
PAIRING_VERSION = 3
"""That of one which also states how keys and locks pair."""

_LONGEST_MOVE = 100
_PADDINGS = ("floor", "empty", "repeat")
_DUNGEON_PARTS = ("player", "exit", "switch", "spike", "enemy", "food")
_MOST_STAMINA = 10_000
_PLAIN_FALLS = [[0, 1], [1, 1]]
# Ordinary in names, though Python does not count them as printable.
_JOINERS_AND_SPACES = re.compile("[\u200c\u200d\u00a0\u3000]")


def parse_game(root: Field) -> Game:
    if root.has("tiles") and not root.has("format"):
        root.fail("'format' is missing", f'Start the file with format = "{FORMAT}" and version = {VERSION}.')
    if not root.has("format") and any(map(root.has, ROLE_KEYS)):
        version = PAIRING_VERSION if any(map(root.has, PAIRING_KEYS)) else PLACES_VERSION
        head = {"format": FORMAT, "version": version, "name": Path(root.file).stem.strip() or "game"}
        root = Field(head | root.value, root.file, root.place)
    root.require_format(FORMAT, PAIRING_VERSION)
    return _strips(root) if root.get("version").value == VERSION else _places(root)


def _places(root: Field) -> Game:
    if root.has("tiles"):
        fix = f'Set version = {VERSION}, or state roles such as solid = [{{ tiles = ["#"] }}] in its place.'
        root.get("tiles").fail(f"a game of version {root.get('version').value} has no [tiles]", fix)
    root.allow("format", "version", "name", "characters", "maps", *ROLE_KEYS)
    roles, stated = parse_roles(root), root.get("characters", "")
    characters = "".join(dict.fromkeys(stated.of(str)))
    if not characters.isprintable():
        stated.fail("a character is not printable", "List the characters of the levels in one string.")
    # Made absolute, so that a saved model still finds them.
    folder = os.path.realpath(Path(root.file).parent)
    entries = (entry.of(str).replace("\0", "") for entry in root.get("maps", []).elements())
    maps = [os.path.normpath(Path(folder, entry)) for entry in entries]
    table = {"name": _name(root.get("name")), **strip_table(roles, characters)}
    return replace(
        _strips(Field(table, root.file)),
        definition=root.value | ({"maps": maps} if maps else {}),
        roles=roles,
        characters=characters,
        maps=tuple(maps),
        row_roles=row_roles(roles, characters),
    )


def _strips(root: Field) -> Game:
    root.allow(
        *("format", "version", "name", "direction", "wraps", "breadth", "background", "cluster_radius"),
        "editor",
        *("recognise", "tiles", "movement", "course", "dungeon", "adornments", "search", "agents"),
    )
    tiles = {char: _tile(char, entry) for char, entry in root.get("tiles").entries()}
    background = root.get("background")
    if tiles[background.one_of(tiles)].roles:
        background.fail("the background tile has roles", "Name the tile that stands for empty space.")
    movement = root.get("movement", {}).allow("jumps", "falls", "directions", "height")
    return Game(
        name=_name(root.get("name")),
        tiles=tiles,
        background=background.value,
        vertical=root.get("direction", "right").one_of(("right", "up")) == "up",
        wraps=root.get("wraps", False).of(bool),
        breadth=root.get("breadth").whole(1) if root.has("breadth") else None,
        cluster_radius=root.get("cluster_radius", 2).number(1),
        movement=_movement(movement) if root.has("movement") else None,
        course=_course(root.get("course"), tiles) if root.has("course") else None,
        adornments=tuple(_adornment(entry, tiles) for entry in root.get("adornments", []).elements()),
        search=_search(root, tiles),
        recognisable=root.get("recognise", True).of(bool),
        definition=root.value,
        dungeon=_dungeon(root, tiles) if root.has("dungeon") else None,
        editor=parse_editor(root.get("editor"), tiles) if root.has("editor") else None,
        guests=tuple(map(_agent, root.get("agents", []).elements())),
        directions=_directions(movement.get("directions")) if movement.has("directions") else (),
    )


def stored_game(game: Game, path: PathLike | None) -> Mapping[str, Any]:
    """Its definition. The way to an editor's maps leads from `path`, so that both can move together."""
    if path is not None and game.maps:
        return {**game.definition, "maps": [relative_path(one, Path(path).parent) for one in game.maps]}
    if path is None or not (game.editor and game.editor.folder):
        return game.definition
    folder = relative_path(game.editor.folder, Path(path).parent)
    return {**game.definition, "editor": {**game.definition["editor"], "folder": folder}}


def write_game(game: Game, path: PathLike) -> None:
    """Save a game's definition as a TOML file that `load_game` reads.

    Parameters
    ----------
    game : Game
    path : path

    Raises
    ------
    InputError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> scratch = tempfile.TemporaryDirectory()
    >>> folder = pathlib.Path(scratch.name)
    >>> from levelgraph import load_game
    >>> write_game(load_game("icarus"), folder / "game.toml")
    >>> load_game(folder / "game.toml").vertical
    True
    >>> scratch.cleanup()
    """
    write_file(path, tomli_w.dumps(stored_game(game, path)))


def _name(field: Field) -> str:
    name = field.of(str)
    if not name.strip() or not _JOINERS_AND_SPACES.sub("", name).isprintable():
        field.fail("a name must be one line of text", "Say in a word or two what it is.")
    return name


def _tile(char: str, entry: Field) -> Tile:
    if len(char) != 1 or not char.isprintable():
        entry.fail(f"{char!r} is not one printable character", "Give each tile a character of its own.")
    entry.allow("name", "kind", "roles", "look", "colour")
    name = _name(entry.get("name"))
    kind, colour = _name(entry.get("kind", name)), entry.get("colour", "")
    if not re.fullmatch("(#[0-9a-fA-F]{6})?", colour.of(str)):
        colour.fail(f"{colour.value!r} is not a colour", 'Write it as "#rrggbb".')
    role_names = [role.value for role in Role]
    roles = frozenset(Role(role.one_of(role_names)) for role in entry.get("roles", []).elements())
    return Tile(name, kind, roles, entry.get("look", "").of(str), colour.value)


def _offset(pair: Field) -> Offset:
    dx, dy = (value.whole(-_LONGEST_MOVE, _LONGEST_MOVE) for value in pair.elements(2))
    return dx, dy


def _movement(table: Field) -> Movement:
    falls = table.get("falls", _PLAIN_FALLS).elements()
    for fall in falls:
        if _offset(fall)[1] < 1:
            fall.fail("this fall does not go down", "y grows downward: give a second number of 1 or more.")
    return Movement(
        jumps=tuple(tuple(map(_offset, arc.elements())) for arc in table.get("jumps").elements()),
        falls=tuple(map(_offset, falls)),
        height=table.get("height", 1).whole(1, _LONGEST_MOVE),
    )


def _directions(field: Field) -> tuple[str, ...]:
    if not field.elements():
        field.fail("there is no direction", f"List any of {', '.join(DIRECTIONS)}.")
    return tuple(dict.fromkeys(item.one_of(DIRECTIONS) for item in field.elements()))


def _agent(table: Field) -> Agent:
    table.allow("name", "jumps", "falls", "directions", "wraps", "climbs")
    return Agent(
        name=_name(table.get("name")),
        movement=_movement(table),
        directions=_directions(table.get("directions", ["right"])),
        wraps=table.get("wraps", False).of(bool),
        climbs=table.get("climbs", True).of(bool),
    )


def _course(table: Field, tiles: dict[str, Tile]) -> Course:
    table.allow("start", "floor", "before", "after", "start_tile", "end_tile")
    floor = table.get("floor")
    if not tiles[floor.one_of(tiles)].is_platform:
        floor.fail(f"a player cannot stand on {floor.value!r}", "Name a solid or one-way tile.")
    return Course(
        start=table.get("start", 1).whole(0, limits.LEVEL_TILES.most),
        floor=floor.value,
        before=tuple(item.one_of(_PADDINGS) for item in table.get("before", []).elements()),
        after=tuple(item.one_of(_PADDINGS) for item in table.get("after", []).elements()),
        start_tile=table.get("start_tile").one_of(tiles) if table.has("start_tile") else "",
        end_tile=table.get("end_tile").one_of(tiles) if table.has("end_tile") else "",
    )


def _dungeon(root: Field, tiles: dict[str, Tile]) -> Dungeon:
    table = root.get("dungeon")
    table.allow(*_DUNGEON_PARTS, "chase_radius", "enemy_pace", "stamina", "food_stamina", "padding")
    if root.has("movement") or root.has("course"):
        table.fail("a dungeon has no [movement] or [course]", "Remove those tables, or this one.")
    if root.has("agents"):
        table.fail("a dungeon has no [[agents]]", "Remove those tables, or this one.")
    if root.get("direction", "right").value != "right" or root.get("wraps", False).value:
        table.fail("a dungeon runs to the right and does not wrap", "Remove direction and wraps.")
    parts = {root.get("background").value: "background"}
    for part in _DUNGEON_PARTS:
        for tile in table.get(part, []).elements():
            if parts.setdefault(tile.one_of(tiles), part) != part:
                tile.fail(f"{tile.value!r} is already the {parts[tile.value]}", "Give each tile one part.")
    stamina = table.get("stamina", 40)
    if stamina.value is True:
        stamina.fail("true is not an amount of stamina", "Give a number of turns, or false for no limit.")
    return Dungeon(
        **{part: frozenset(char for char in parts if parts[char] == part) for part in _DUNGEON_PARTS},
        chase_radius=table.get("chase_radius", 3).number(0, _LONGEST_MOVE),
        enemy_pace=table.get("enemy_pace", 2).whole(1, _LONGEST_MOVE),
        stamina=None if stamina.value is False else stamina.whole(1, _MOST_STAMINA),
        food_stamina=table.get("food_stamina", 30).whole(0, _MOST_STAMINA),
        padding=table.get("padding", 2).whole(1, _LONGEST_MOVE),
    )


def _adornment(table: Field, tiles: dict[str, Tile]) -> Adornment:
    table.allow("tile", "where", "chance")
    tile = table.get("tile")
    if tiles[tile.one_of(tiles)].roles != {Role.DECORATION}:
        tile.fail("an adornment must not change how a level plays", 'Give it roles = ["decoration"].')
    on_ground = table.get("where").one_of(("sky", "ground")) == "ground"
    return Adornment(tile.value, on_ground, table.get("chance").number(0, 1))


def _search(root: Field, tiles: dict[str, Tile]) -> SearchSettings:
    def having(*roles: Role) -> str:
        return "".join(char for char, tile in tiles.items() if not tile.roles.isdisjoint(roles))

    def group(field: Field) -> str:
        for char in field.of(str):
            if char not in tiles:
                field.fail(f"{char!r} is not a tile", "Declare it under [tiles], or leave it out.")
        return field.of(str)

    def parts(field: Field) -> tuple[str, ...]:
        found = tuple(map(group, field.elements() if isinstance(field.value, list) else [field]))
        if not found or not all(found):
            field.fail("this element has no tiles", "Give a string of tiles, or a list of such strings.")
        return found

    table = root.get("search", {})
    table.allow(
        *("n", "length", "bins", "behaviours", "solid", "dangers", "gaps", "rewards", "hazards"),
        *("elements", "blend_elements"),
    )
    kinds: dict[str, str] = {}
    for char, tile in tiles.items():
        if tile.roles - {Role.VOID, Role.DECORATION}:
            kinds[tile.kind] = kinds.get(tile.kind, "") + char
    has_pits = root.has("movement") and root.get("direction", "right").value == "right"
    behaviours = table.get("behaviours", {"linearity" if has_pits else "density": [0, 1], "leniency": [0, 1]})
    dangers = table.get("dangers", [chars for chars in (having(Role.ENEMY), having(Role.DEADLY)) if chars])
    elements = table.get("elements", kinds)
    blend_elements = table.get("blend_elements", elements.value)
    return SearchSettings(
        n=table.get("n", 3).whole(2),
        length=table.get("length", 25).whole(2),
        bins=table.get("bins", 20).whole(1),
        behaviours={name: _range(pair) for name, pair in behaviours.entries()},
        solid=group(table.get("solid", having(Role.SOLID, Role.ONE_WAY))),
        dangers=tuple(map(group, dangers.elements())),
        gaps=table.get("gaps", has_pits).of(bool),
        rewards=group(table.get("rewards", having(Role.COLLECTIBLE))),
        hazards=group(table.get("hazards", having(Role.DEADLY))),
        elements={name: parts(field) for name, field in elements.entries()},
        blend_elements={name: parts(field) for name, field in blend_elements.entries()},
    )


def _range(pair: Field) -> tuple[float, float]:
    low, high = (value.number() for value in pair.elements(2))
    if low >= high:
        pair.fail("this range is empty", "Give the smaller number first.")
    return low, high
