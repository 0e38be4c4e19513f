"""Game definitions: from a TOML table, or from the copy in a saved model, to a `Game`."""

import re

from levelgraph.documents import Field
from levelgraph.game import Adornment, Course, Game, Movement, Offset, Role, Tile

FORMAT = "levelgraph-game"
VERSION = 1

_LONGEST_MOVE = 100
_PADDINGS = ("floor", "empty", "repeat")
_PLAIN_FALLS = [[0, 1], [1, 1]]
# Ordinary in names, though Python does not count them as printable.
_JOINERS_AND_SPACES = re.compile("[\u200c\u200d\u00a0\u3000]")


def parse_game(root: Field) -> Game:
    if root.has("tiles") and not root.has("format"):
        root.fail("'format' is missing", f'Start the file with format = "{FORMAT}" and version = {VERSION}.')
    root.require_format(FORMAT, VERSION)
    root.allow(
        *("format", "version", "name", "direction", "wraps", "breadth", "background", "cluster_radius"),
        *("recognise", "tiles", "movement", "course", "adornments"),
    )
    tiles = {char: _tile(char, entry) for char, entry in root.get("tiles").entries()}
    background = root.get("background")
    if tiles[background.one_of(tiles)].roles:
        background.fail("the background tile has roles", "Name the tile that stands for empty space.")
    return Game(
        name=_name(root.get("name")),
        tiles=tiles,
        background=background.value,
        vertical=root.get("direction", "right").one_of(("right", "up")) == "up",
        wraps=root.get("wraps", False).of(bool),
        breadth=root.get("breadth").whole(1) if root.has("breadth") else None,
        cluster_radius=root.get("cluster_radius", 2).number(1),
        movement=_movement(root.get("movement")) if root.has("movement") else None,
        course=_course(root.get("course"), tiles) if root.has("course") else None,
        adornments=tuple(_adornment(entry, tiles) for entry in root.get("adornments", []).elements()),
        recognisable=root.get("recognise", True).of(bool),
        definition=root.value,
    )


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
    table.allow("jumps", "falls")
    falls = table.get("falls", _PLAIN_FALLS).elements()
    for fall in falls:
        if _offset(fall)[1] < 1:
            fall.fail("this fall does not go down", "y grows downward: give a second number of 1 or more.")
    return Movement(
        jumps=tuple(tuple(map(_offset, arc.elements())) for arc in table.get("jumps").elements()),
        falls=tuple(map(_offset, falls)),
    )


def _course(table: Field, tiles: dict[str, Tile]) -> Course:
    table.allow("start", "floor", "before", "after")
    floor = table.get("floor")
    if not tiles[floor.one_of(tiles)].is_platform:
        floor.fail(f"a player cannot stand on {floor.value!r}", "Name a solid or one-way tile.")
    return Course(
        start=table.get("start", 1).whole(0),
        floor=floor.value,
        before=tuple(item.one_of(_PADDINGS) for item in table.get("before", []).elements()),
        after=tuple(item.one_of(_PADDINGS) for item in table.get("after", []).elements()),
    )


def _adornment(table: Field, tiles: dict[str, Tile]) -> Adornment:
    table.allow("tile", "where", "chance")
    tile = table.get("tile")
    if tiles[tile.one_of(tiles)].roles != {Role.DECORATION}:
        tile.fail("an adornment must not change how a level plays", 'Give it roles = ["decoration"].')
    on_ground = table.get("where").one_of(("sky", "ground")) == "ground"
    return Adornment(tile.value, on_ground, table.get("chance").number(0, 1))
