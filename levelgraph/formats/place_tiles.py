"""A game of places as tiles and arcs, for all that sees only a level's rows: metrics, pictures and slices."""

from dataclasses import replace
from typing import Any

from levelgraph.model.game import Game
from levelgraph.model.jump_arcs import jump_arcs
from levelgraph.model.level import Level
from levelgraph.model.maps import text_map
from levelgraph.model.places import SPOT_LETTERS, TERRAIN_LETTERS, TERRAIN_NAMES, place_of
from levelgraph.model.roles import Roles, Selector

AIR, START = TERRAIN_LETTERS[0], SPOT_LETTERS["start"]
_LETTERS = dict(zip(TERRAIN_NAMES, TERRAIN_LETTERS, strict=True)) | SPOT_LETTERS
_ENTRIES: dict[str, dict[str, Any]] = {
    "empty": {"name": "air"},
    "solid": {"name": "ground", "roles": ["solid"], "look": "ground"},
    "breakable": {"name": "brick", "roles": ["solid"], "look": "brick"},
    "one-way": {"name": "ledge", "roles": ["one-way"]},
    "climbable": {"name": "ladder", "roles": ["climbable"]},
    "deadly": {"name": "hazard", "roles": ["deadly"]},
    "void": {"name": "void", "roles": ["void"]},
    "collectible": {"name": "collectible", "roles": ["collectible"]},
    "enemy": {"name": "enemy", "roles": ["enemy"]},
    "key": {"name": "key", "roles": ["collectible"], "look": "gem"},
    "lock": {"name": "lock", "roles": ["decoration"], "look": "door"},
    "goal": {"name": "goal", "roles": ["goal"], "look": "flag"},
    "start": {"name": "start", "roles": ["decoration"], "look": "player"},
}
SKETCH_TILES = {_LETTERS[part]: entry for part, entry in _ENTRIES.items()}
"""The entries under `[tiles]` for the letters of `Place.sketch`."""

_SKETCH_SELECTORS = {role: (Selector(tiles=(letter,)),) for role, letter in _LETTERS.items() if letter != AIR}


def row_roles(roles: Roles, characters: str) -> Roles:
    """The roles of a level's rows. Without `characters`, the rows are a sketch."""
    return roles if characters else replace(roles, selectors=_SKETCH_SELECTORS)


def sketch_of(level: Level, strips: Game) -> Level:
    """The sketch of a level in a game of strips that was derived from a game of maps."""
    letters = {entry["name"]: letter for letter, entry in SKETCH_TILES.items()}
    table = {ord(char): letters[tile.name] for char, tile in strips.tiles.items()}
    return replace(level, rows=tuple(row.translate(table) for row in level.rows))


def strip_table(roles: Roles, characters: str = "") -> dict[str, Any]:
    """The keys of a game file that lists tiles, for text levels of these characters, or else for sketches."""
    tiles = dict(SKETCH_TILES)
    if characters:
        [letters] = place_of(text_map([characters]), roles).sketch()
        tiles = {char: SKETCH_TILES[letter] for char, letter in zip(characters, letters, strict=True)}
    background = next((char for char, entry in tiles.items() if "roles" not in entry), None)
    if background is None:
        background = next(chr(code) for code in range(ord(AIR), 0x10000) if chr(code) not in tiles)
        tiles[background] = SKETCH_TILES[AIR]
    table = {"background": background, "recognise": False, "tiles": tiles}
    return table | moves_table(roles, tiles)


def moves_table(roles: Roles, tiles: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The `[movement]` and `[course]` that come nearest to the game's player."""
    player = roles.player
    jumps = player.view == "side" and player.jump_height > 0
    arcs = jump_arcs(player.jump_height, player.jump_distance) if jumps else []
    table: dict[str, Any] = {
        "movement": {"jumps": [list(map(list, arc)) for arc in arcs], "height": player.height}
    }
    floor = next((char for char, entry in tiles.items() if entry.get("roles") == ["solid"]), None)
    if floor is not None:
        table["course"] = {"floor": floor, "before": ["floor", "floor"], "after": ["floor", "floor"]}
    return table
